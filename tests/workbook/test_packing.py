"""A workbook's zip file, whose large parts are compressed on another thread."""

import errno
import io
from zipfile import ZipFile

import numpy as np
import pytest

from viager_workbooks.template.packing import packing

LARGE = np.random.default_rng(0).bytes(1_200_000)


def test_large_and_small_parts_all_arrive():
    file, parts = io.BytesIO(), {"a": b"1", "b": LARGE, "c": b"", "d": LARGE[::-1]}
    with packing(file) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
        assert sorted(archive.namelist()) == list(parts)
    with ZipFile(file) as saved:
        assert {name: saved.read(name) for name in saved.namelist()} == parts


def test_a_write_that_fails_on_the_other_thread_is_not_lost():
    class Full(io.BytesIO):
        def write(self, content):
            if len(content) > 100_000:
                raise OSError(errno.ENOSPC, "full")
            return super().write(content)

    with pytest.raises(OSError, match="full"), packing(Full()) as archive:
        archive.writestr("large", LARGE)
