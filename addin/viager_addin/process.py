"""The pace of Python's garbage collector, in the processes that Viager starts."""

import atexit
import gc

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def collect_less_often() -> None:
    """A run builds millions of rows that hold no cycle, which the usual pace would rescan."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # Nor need it free them one by one as the process ends.
