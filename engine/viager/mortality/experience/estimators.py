"""The estimators of logit q = θ0 + θ1·logit q_ref, on many sets of crude rates at once.

Each takes x = logit q_ref (cells,), R (cells,) and crude rates (n, cells), and gives θ (n, 2),
which is NaN where no estimate exists.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander

from viager.arrays import Bools, Floats

MAX_STEPS = 100
MAX_STEPS_TO_A_MAXIMUM = 5_000
"""Where the likelihood is known to have one. A step moves a logit by 1, and it may lie far off."""

LAST_STEP = 1e-6
"""Newton's method squares its error, so a step this small on the logits leaves about 1e-12."""

_NODES = 20

Derivatives = Callable[[Floats, Floats, Floats], tuple[Floats, Floats]]
"""From q, observations and R·(1, x, x²): a loss's gradient (n, 2) and Hessian entries (n, 3)."""


def logit(q: Floats) -> Floats:
    """ln(q / (1 − q)): −∞ at 0 and +∞ at 1."""
    with np.errstate(divide="ignore"):
        return np.log(q / (1 - q))


def logistic(x: Floats, intercept: Floats | float, slope: Floats | float) -> Floats:
    """The q whose logit is intercept + slope·x, in a single new array."""
    with np.errstate(over="ignore", invalid="ignore"):
        q = x * -slope
        q -= intercept
        np.exp(q, out=q)
    q += 1
    return np.reciprocal(q, out=q)


def likelihood(x: Floats, at_risk: Floats, crude: Floats) -> Floats:
    """Maximise Σ R·[q_crude·ln q + (1 − q_crude)·ln(1 − q)]."""
    theta = np.full((len(crude), 2), np.nan)
    exists, weights = _overlap(x, crude), at_risk[:, None] * _powers(x)
    deaths = crude @ weights[:, :2]  # Σ D and Σ D·x: all that the likelihood takes from the rates.
    if exists.any():
        # The batch's mean is fitted first: every set then starts a few steps from its own answer.
        mean = deaths[exists].mean(axis=0, keepdims=True)
        level = logit(mean[:, 0] / at_risk.sum()) - np.average(x, weights=at_risk)
        start = np.array([[level[0], 1.0]])
        theta[exists] = _newton(_binomial, x, weights, mean, start, MAX_STEPS_TO_A_MAXIMUM)
        if len(crude) > 1 and len(x) > 2 * _NODES:
            theta = _nearer(x, weights, deaths, theta)
    return _newton(_binomial, x, weights, deaths, theta, MAX_STEPS_TO_A_MAXIMUM)


def logits(x: Floats, at_risk: Floats, crude: Floats) -> Floats:
    """Minimise Σ (logit q_crude − logit q)² over the cells whose crude rate has a logit."""
    used = (crude > 0) & (crude < 1)
    powers = _powers(x)
    return _solve(used @ powers, logit(np.where(used, crude, 0.5)) @ powers[:, :2])


def weighted_squares(x: Floats, at_risk: Floats, crude: Floats) -> Floats:
    """Minimise Σ R·(q_crude − q)², starting from the maximum of the likelihood."""
    weights = at_risk[:, None] * _powers(x)
    return _newton(_squares, x, weights, crude, likelihood(x, at_risk, crude))


def _overlap(x: Floats, crude: Floats) -> Bools:
    """Whether no threshold on x parts the deaths from the survivors: only then is θ finite."""
    order = np.argsort(x)
    rising, died, lived = x[order], (crude > 0).take(order, 1), (crude < 1).take(order, 1)
    first_death, last_death = rising[died.argmax(1)], rising[::-1][died[:, ::-1].argmax(1)]
    first_life, last_life = rising[lived.argmax(1)], rising[::-1][lived[:, ::-1].argmax(1)]
    return died.any(1) & lived.any(1) & (first_death < last_life) & (first_life < last_death)


def _nearer(x: Floats, weights: Floats, deaths: Floats, start: Floats) -> Floats:
    """A start that mostly leaves a single step to take on all the cells.

    q is smooth in x, so its sums over the cells are nearly sums over a few Chebyshev nodes.
    """
    middle, half = (x.max() + x.min()) / 2, np.ptp(x) / 2
    nodes = chebpts2(_NODES)
    moments = chebvander((x - middle) / half, _NODES - 1).T @ weights
    on_nodes = np.linalg.solve(chebvander(nodes, _NODES - 1).T, moments)
    found = _newton(_binomial, middle + half * nodes, on_nodes, deaths, start)
    # Far from the batch's mean, q may be too steep for the nodes.
    return np.where(_reach(found - start, x)[:, None] < 2, found, start)


def _binomial(q: Floats, deaths: Floats, weights: Floats) -> tuple[Floats, Floats]:
    return q @ weights[:, :2] - deaths, (q * (1 - q)) @ weights


def _squares(q: Floats, crude: Floats, weights: Floats) -> tuple[Floats, Floats]:
    slope = q * (1 - q)
    pull = (q - crude) * slope
    gauss = (slope * slope) @ weights
    exact = gauss + (pull * (1 - 2 * q)) @ weights
    return pull @ weights[:, :2], np.where(_positive(exact)[:, None], exact, gauss)


def _newton(
    derivatives: Derivatives,
    x: Floats,
    weights: Floats,
    observed: Floats,
    start: Floats,
    max_steps: int = MAX_STEPS,
) -> Floats:
    """Newton steps from `start` (n, 2), each cut so that no logit moves by more than 1."""
    theta = start.copy()
    active = np.flatnonzero(np.isfinite(theta).all(axis=1))
    for _ in range(max_steps):
        if not active.size:
            break
        now = theta[active]
        now = now[:1] if (now == now[0]).all() else now  # A common start has one set of rates.
        q = logistic(x, now[:, :1], now[:, 1:])
        own = observed if len(active) == len(observed) else observed[active]
        gradient, hessian = derivatives(q, own, weights)
        step = _solve(hessian, gradient)
        size = _reach(step, x)
        theta[active] -= step / np.maximum(size, 1)[:, None]
        active = active[size > LAST_STEP]
    theta[active] = np.nan
    return theta


def _reach(step: Floats, x: Floats) -> Floats:
    """The most that each step on θ moves a logit."""
    intercept, slope = step.T
    return np.maximum(np.abs(intercept + slope * x.min()), np.abs(intercept + slope * x.max()))


def _powers(x: Floats) -> Floats:
    return np.vander(x, 3, increasing=True)


def _positive(matrix: Floats) -> Bools:
    a, b, c = matrix.T
    return (a > 0) & (a * c - b * b > 1e-12 * a * c) & (c > 0)


def _solve(matrix: Floats, right: Floats) -> Floats:
    """[[a, b], [b, c]]⁻¹·right for each row (a, b, c); NaN unless it is positive definite."""
    a, b, c = matrix.T
    u, v = right.T
    determinant = np.where(_positive(matrix), a * c - b * b, np.nan)
    return np.column_stack([c * u - b * v, a * v - b * u]) / determinant[:, None]
