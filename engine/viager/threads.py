"""Array work that shares nothing, on several cores: NumPy lets other threads run meanwhile."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import Any, TypeVar

T = TypeVar("T")


def side_by_side(work: Callable[..., T], *columns: Iterable[Any]) -> list[T]:
    """As `map`, with a thread for each of a few items, such as the two sexes.

    `work` must not ask a closing for a result, nor share a random generator between items.
    """
    first, *others = zip(*columns, strict=True)
    with ThreadPoolExecutor(max(len(others), 1)) as threads:
        started = [threads.submit(copy_context().run, work, *each) for each in others]
        return [work(*first), *(future.result() for future in started)]


def two_by_two(work: Callable[..., T], items: Sequence[Any]) -> list[T]:
    """`side_by_side` for any number of items, with the memory of only two in use at a time."""
    pairs = (items[first : first + 2] for first in range(0, len(items), 2))
    return [result for pair in pairs for result in side_by_side(work, pair)]
