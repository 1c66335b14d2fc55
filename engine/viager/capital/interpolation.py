"""Thousands of values of a smooth function of a few parameters, from a few hundred of them."""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from viager.arrays import Floats, Ints

DEGREE, MAX_PARAMETERS = 6, 4
COMPUTED = 480
TOLERANCE = 1e-4
"""The largest error allowed on the points kept aside, in standard deviations of the values."""


def values_at(points: Floats, compute: Callable[[Ints], Floats], levels: Sequence[float]) -> Floats:
    """A function at each of `points` (n, parameters), which `compute` gives in full for some rows.

    A polynomial is fitted on the outermost points and some others, and checked on a sixth of them
    that it has not seen. If it passes, it stands for the rest, but for the points near the
    quantiles at `levels`. Otherwise every point is computed.
    """
    count, varying = len(points), points[:, np.ptp(points, axis=0) > 0]
    if count < 3 * COMPUTED or not 0 < varying.shape[1] <= MAX_PARAMETERS:
        return compute(np.arange(count))
    rounded = np.linalg.svd(varying - varying.mean(axis=0), full_matrices=False)[0]
    outward = np.argsort(-(rounded**2).sum(axis=1))
    spread = np.linspace(COMPUTED // 2, count - 1, COMPUTED // 2).astype(int)
    known = outward[np.append(np.arange(COMPUTED // 2), spread)]
    exact, terms = compute(known), _polynomials(rounded / np.abs(rounded).max(axis=0))
    aside = np.arange(COMPUTED) % 6 == 5
    values = terms @ np.linalg.lstsq(terms[known[~aside]], exact[~aside], rcond=None)[0]
    needed = np.arange(count)
    if (error := np.abs(values[known] - exact).max()) <= TOLERANCE * exact.std():
        ranks = (np.array(levels) * (count - 1)).astype(int)
        low, high = np.sort(values)[np.clip([ranks - 1, ranks + 2], 0, count - 1)][..., None]
        needed = needed[((values >= low - 10 * error) & (values <= high + 10 * error)).any(axis=0)]
    values[known], rest = exact, np.setdiff1d(needed, known)
    if rest.size:
        values[rest] = compute(rest)
    return values


def _polynomials(points: Floats) -> Floats:
    """The products of Chebyshev polynomials, one in each parameter, of total degree `DEGREE`."""
    powers = product(range(DEGREE + 1), repeat=points.shape[1])
    degrees = np.array([each for each in powers if sum(each) <= DEGREE]).T
    terms = np.ones((degrees.shape[1], len(points)))
    for column, own in zip(points.T, degrees, strict=True):
        terms *= np.polynomial.chebyshev.chebvander(column, DEGREE).T[own]
    return terms.T
