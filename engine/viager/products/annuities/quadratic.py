"""The best estimate of annuities as a quadratic form in the survival probabilities.

Every payment is weighted by one probability or by the product of two, and p(0) = 1 turns the first
kind into the second. So BE = Σ M(i, j)·p(i)·p(j), where i and j run over (year, life). M is sparse
and does not depend on the table: each further draw costs one product, whatever the number of rows.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

import numpy as np

from viager.arrays import Floats, Ints
from viager.products.annuities.contracts import Schedule

QuadraticForm = Callable[[Floats], Floats]
"""From rates (draws, lives, horizon) to best estimates (draws,)."""

_ENTRIES_AT_ONCE = 4_000_000


def quadratic_form(schedules: Iterable[Schedule], shape: tuple[int, int]) -> QuadraticForm:
    """`shape` is (lives, horizon + 1)."""
    from scipy.sparse import csr_array

    lives, dates = shape
    size = lives * dates
    matrix = csr_array((size, size))
    for weight, i, j in _batches(schedules, lives):
        # All lives share p(0), and p(i)·p(j) is p(j)·p(i): each product needs one entry.
        i, j = (k * (k >= lives) for k in (i, j))
        cells = np.minimum(i, j), np.maximum(i, j)
        matrix = matrix + csr_array((weight, cells), shape=(size, size))

    def best_estimate(q: Floats) -> Floats:
        p = _survival(q, dates).reshape(size, len(q))
        p *= matrix @ p
        # Summed along rows, so that a draw's last digit does not depend on the number of draws.
        return np.ascontiguousarray(p.T).sum(axis=1)

    return best_estimate


def _survival(q: Floats, dates: int) -> Floats:
    """p as (dates, lives, draws): each year is then one product, over all lives and draws."""
    horizon = q.shape[-1]
    p = np.empty((dates, *q.T.shape[1:]))
    p[0], p[horizon + 1 :] = 1.0, 0.0  # A guarantee may outlast every life.
    np.subtract(1.0, q.T, out=p[1 : horizon + 1])
    for before, after in pairwise(p[1 : horizon + 1]):
        after *= before
    return p


def _batches(schedules: Iterable[Schedule], lives: int) -> Iterator[list[np.ndarray]]:
    """The entries of M that are not zero, as [weight, i, j], in batches of bounded size."""
    held: list[list[np.ndarray]] = []
    count = 0
    for schedule in schedules:
        for weight, i, j in _entries(schedule, lives):
            used = weight != 0
            cells = [np.broadcast_to(k, used.shape)[used].astype(np.int32) for k in (i, j)]
            held.append([weight[used], *cells])
            count += len(cells[0])
        if count > _ENTRIES_AT_ONCE:
            yield [np.concatenate(column) for column in zip(*held, strict=True)]
            held, count = [], 0
    if held:
        yield [np.concatenate(column) for column in zip(*held, strict=True)]


def _entries(schedule: Schedule, lives: int) -> Iterator[tuple[Floats, Ints, Ints]]:
    t = np.arange(schedule.own.shape[-1] + 1) * lives
    x, y = schedule.life[:, None] + t, schedule.spouse[:, None] + t
    deferred = x[:, :1] + schedule.deferral[:, None] * lives
    start, end, both = schedule.to_spouse
    reversion = _on_whole_years(start, end)
    yield _on_whole_years(*schedule.own), x[:, :1], x
    yield reversion, deferred, y
    yield _on_whole_years(both, both) - reversion, x, y
    yield -both, x[:, :-1], y[:, 1:]
    yield -both, x[:, 1:], y[:, :-1]
    if schedule.certain is not None:
        yield schedule.certain.sum(1, keepdims=True), x[:, :1], deferred


def _on_whole_years(start: Floats, end: Floats) -> Floats:
    """The weight at time t, as the start of year t and as the end of year t − 1."""
    weight = np.zeros((len(start), start.shape[1] + 1))
    weight[:, :-1] = start
    weight[:, 1:] += end
    return weight
