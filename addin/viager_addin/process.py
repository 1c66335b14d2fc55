"""The settings of the processes that Viager starts."""

import atexit
import gc
import os


def use_one_blas_thread() -> None:
    """Call it before NumPy is loaded.

    Viager's matrices are small, and idle BLAS threads would spin on the cores that its own need.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def collect_less_often(objects_between: int = 2_000_000) -> None:
    """A run builds millions of rows that hold no cycle, which the usual pace would rescan."""
    gc.set_threshold(objects_between)
    atexit.register(gc.freeze)  # Nor need it free them one by one as the process ends.
