"""The settings of the processes that Viager starts."""

import atexit
import gc
import os
import sys

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # The options' numbers in malloc.h.


def use_one_blas_thread() -> None:
    """Call it before NumPy is loaded.

    Viager's matrices are small, and idle BLAS threads would spin on the cores that its own need.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def switch_threads_sooner() -> None:
    """A thread that parses or compresses needs Python's lock often, and only for an instant.

    At the usual pace it would wait 5 ms each time, on a core that has nothing else to do.
    """
    sys.setswitchinterval(0.0002)


def keep_freed_memory() -> None:
    """glibc would hand each large array back to the system, then fault in the next one."""
    if sys.platform == "linux":
        import ctypes

        if set_option := getattr(ctypes.CDLL(None), "mallopt", None):
            set_option(_MMAP_THRESHOLD, 2**25)
            set_option(_TRIM_THRESHOLD, 2**27)
            set_option(_ARENA_MAX, 1)  # What one thread has freed then serves the others.


def put_off_numpy_tools() -> None:
    """SciPy touches every name in NumPy, which would load its Fortran and testing tools.

    They are a quarter of SciPy's loading time. They still load if something uses them.
    """
    from importlib.util import LazyLoader, find_spec, module_from_spec

    import numpy

    for name in ("numpy.f2py", "numpy.testing"):
        if name not in sys.modules and (spec := find_spec(name)) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            module = sys.modules[name] = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name.removeprefix("numpy."), module)


def collect_less_often(objects_between: int = 2_000_000) -> None:
    """A run builds millions of rows that hold no cycle, which the usual pace would rescan."""
    gc.set_threshold(objects_between)
    atexit.register(gc.freeze)  # Nor need it free them one by one as the process ends.
