"""The zip file of a workbook, compressed on a second core while its next parts are made."""

from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile

_LARGE_BYTES = 50_000


class Parts:
    """As much of a `ZipFile` as openpyxl's writer uses.

    Small parts wait until the end: on a thread, each would spend longer waiting for Python's lock
    than being compressed.
    """

    def __init__(self, archive: ZipFile, thread: ThreadPoolExecutor) -> None:
        self._archive, self._thread = archive, thread
        self._small: dict[str, bytes | str] = {}
        self._large: dict[str, Future[None]] = {}

    def writestr(self, name: str, content: bytes | str) -> None:
        if len(content) < _LARGE_BYTES:
            self._small[name] = content
        else:
            self._large[name] = self._thread.submit(self._archive.writestr, name, content)

    def namelist(self) -> list[str]:
        return [*self._large, *self._small]

    def finish(self) -> None:
        for written in self._large.values():
            written.result()
        for name, content in self._small.items():
            self._archive.writestr(name, content)


@contextmanager
def packing(file: BinaryIO) -> Iterator[Parts]:
    with (
        ZipFile(file, "w", ZIP_DEFLATED, compresslevel=2) as archive,
        ThreadPoolExecutor(1) as thread,
    ):
        yield (parts := Parts(archive, thread))
        parts.finish()
