"""What makes a command quicker takes nothing away from it."""

import subprocess
import sys

from viager.threads import two_by_two

LOADING = """
import sys
from viager_addin.process import put_off_numpy_tools
put_off_numpy_tools()
import scipy.optimize
print("numpy.f2py.rules" in sys.modules, "unittest" in sys.modules)
import numpy
from numpy.testing import assert_equal
print(assert_equal is numpy.testing.assert_equal, callable(numpy.f2py.get_include))
"""


def test_numpy_tools_load_when_used_and_not_with_scipy():
    done = subprocess.run([sys.executable, "-c", LOADING], capture_output=True, check=True)
    assert done.stdout.split() == [b"False", b"False", b"True", b"True"]


def test_work_done_two_by_two_keeps_its_order():
    for count in range(6):
        assert two_by_two(str, range(count)) == list("01234"[:count])
