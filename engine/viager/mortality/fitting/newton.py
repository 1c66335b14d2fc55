"""The one fitter: damped Newton steps on all the parameters of any model.

The Hessian is block-diagonal in the parameters of each age, so these are eliminated and only the
system in k and γ is solved. After each move in k and γ, every age is regressed afresh on them.
That follows the curved ridge of M2 and M9, which a straight step would soon leave.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from viager.arrays import Floats
from viager.mortality.fitting.design import Design
from viager.mortality.fitting.likelihood import Likelihood
from viager.mortality.fitting.result import Terms

MAX_STEPS = 150
GAIN_TOLERANCE = 1e-5
STEP_TOLERANCE = 1e-4
"""Of the last undamped step, which leaves an error of about its square."""

LARGEST_LEVEL = 1_000
"""Of a(x), a log rate. Far along the ridge, a summit's terms merely cancel one another."""

LEAST_DAMPING, MOST_DAMPING = 1e-10, 1e6
RANK_TOLERANCE = 1e-11


class Solution(NamedTuple):
    terms: Terms
    loss: float
    converged: bool


@dataclass(frozen=True, eq=False)
class _System:
    """Newton's equations in the estimated k and γ, within the constraints, in units of `scale`."""

    hessian: Floats
    gradient: Floats
    scale: Floats

    def step(self, damping: float) -> Floats | None:
        """None unless the damped Hessian is positive definite."""
        # The packed routine takes one thread: SciPy's pool of threads would fight NumPy's.
        from scipy.linalg.lapack import dppsv

        size = len(self.scale)
        packed = self.hessian[np.tri(size, dtype=bool)]
        packed[np.arange(1, size + 1).cumsum() - 1] += damping
        step, fault = dppsv(size, packed, self.gradient[:, None])
        return None if fault or not np.isfinite(step).all() else self.scale * step[:, 0]


def maximise(
    design: Design, likelihood: Likelihood, start: Terms, max_steps: int = MAX_STEPS
) -> Solution:
    """Climb from `start`, which meets the constraints.

    The fit has converged when the Hessian is definite and an undamped step moves neither the
    likelihood nor the parameters. A ridge that rises for ever fails the last of these tests.
    """
    with np.errstate(all="ignore"):  # A wild trial step overflows, and is turned down.
        best = Solution(start, likelihood.loss(start.predictor()), False)
        damping = 0.0
        for _ in range(max_steps):
            try:
                terms, loss, damping = _advance(design, likelihood, best, damping)
            except np.linalg.LinAlgError:
                break
            flat = best.loss - loss < GAIN_TOLERANCE + likelihood.rounding
            if flat and damping == 0 and _is_close(design, best.terms, terms):
                return Solution(terms, loss, bool(np.abs(terms.ax).max() < LARGEST_LEVEL))
            best = Solution(terms, loss, False)
            damping = 0.0 if flat or damping < LEAST_DAMPING else damping / 8
    return best


def regress(design: Design, start: Terms, target: Floats, precision: Floats) -> Terms:
    """Weighted least squares on `target`, for a model that is linear in its parameters."""
    residual = precision * (target - start.predictor())
    system = _equations(design, start, residual, precision)
    step = system.scale * np.linalg.solve(system.hessian, system.gradient)
    return regress_ages(design, _moved(design, start, step), target, precision)


def regress_ages(design: Design, terms: Terms, target: Floats, precision: Floats) -> Terms:
    """Weighted least squares on `target` at each age, with k and γ held."""
    if not design.per_age:
        return terms
    regressors = design.regressors(terms)
    weighted = regressors * precision[:, None]
    gap = (target - terms.predictor())[..., None]
    step = np.linalg.solve(weighted @ regressors.mT, weighted @ gap)
    return design.with_age_step(terms, step[..., 0])


def is_identified(design: Design) -> bool:
    """Whether the cells and the constraints determine every parameter.

    The rank is taken at arbitrary parameters, so that a ridge cannot pass for a lack of data.
    """
    if design.npar > design.weights.sum():
        return False
    if design.model.cohort is None and design.weights.all():
        return True
    rng = np.random.default_rng(0)
    terms = design.with_time(design.blank, design.constrained(rng.normal(size=len(design.live))))
    terms = design.with_age_step(terms, rng.normal(size=(len(design.ages), design.per_age)))
    weights = design.weights.astype(float)
    try:
        return _equations(design, terms, 0 * weights, weights).step(-RANK_TOLERANCE) is not None
    except np.linalg.LinAlgError:
        return False


def _advance(
    design: Design, likelihood: Likelihood, best: Solution, damping: float
) -> tuple[Terms, float, float]:
    """The first step that does not worsen the fit, with its loss and the damping that it took."""
    eta = best.terms.predictor()
    residual, precision = likelihood.slopes(eta)
    system = _equations(design, best.terms, residual, precision)
    pull = np.divide(residual, precision, out=np.zeros_like(eta), where=precision > 0)
    while damping < MOST_DAMPING:
        if (step := system.step(damping)) is not None:
            terms = _moved(design, best.terms, step)
            terms = regress_ages(design, terms, eta + pull / (1 + damping), precision)
            loss = likelihood.loss(terms.predictor())
            if loss <= best.loss + likelihood.rounding:
                return terms, loss, damping
        damping = max(4 * damping, LEAST_DAMPING)
    raise np.linalg.LinAlgError("no step improves the fit")


def _moved(design: Design, terms: Terms, step: Floats) -> Terms:
    vector = design.time_vector(terms).copy()
    vector[design.live] += step
    return design.with_time(terms, vector)


def _is_close(design: Design, old: Terms, new: Terms) -> bool:
    pairs = (
        (old.ax, new.ax, 1.0),
        (design.shapes(old), design.shapes(new), 0.0),
        (design.time_vector(old), design.time_vector(new), 0.01),
    )
    return all(
        np.abs(after - before).max() <= STEP_TOLERANCE * max(np.abs(before).max(), floor)
        for before, after, floor in pairs
    )


def _equations(design: Design, terms: Terms, residual: Floats, precision: Floats) -> _System:
    """`residual` is −∂loss/∂η and `precision` is ∂²loss/∂η², both (ages, years)."""
    hessian, gradient = _time_block(design, terms, residual, precision)
    live = design.live
    scale = np.diag(hessian)[live] ** -0.5
    if design.per_age:
        regressors = design.regressors(terms)
        weighted = regressors * precision[:, None]
        whiten = np.linalg.inv(np.linalg.cholesky(weighted @ regressors.mT))
        cross = (whiten @ _cross_block(design, terms, residual, weighted)).reshape(-1, len(live))
        hessian -= cross.T @ cross
        gradient -= cross.T @ (whiten @ (regressors @ residual[..., None])).ravel()
    hessian = hessian if live.all() else hessian[live][:, live]
    hessian *= scale
    hessian *= scale[:, None]
    gradient = gradient[live] * scale
    # With P = I − N·Nᵀ the projection on the constraints, solve (P·H·P + N·Nᵀ)·step = P·g.
    normals = np.linalg.qr((design.constraints(terms)[:, live] * scale).T)[0]
    pulled = hessian @ normals
    pulled -= normals @ (normals.T @ pulled + np.eye(normals.shape[1])) / 2
    hessian -= np.hstack([normals, pulled]) @ np.hstack([pulled, normals]).T
    return _System(hessian, gradient - normals @ (normals.T @ gradient), scale)


def _time_block(
    design: Design, terms: Terms, residual: Floats, precision: Floats
) -> tuple[Floats, Floats]:
    """The Hessian and the gradient in the whole time vector."""
    size = len(design.live)
    shapes, positions = design.shapes(terms).T[..., None], np.array(design.positions)
    gradient = np.bincount(positions.ravel(), (shapes * residual).ravel(), size)
    pairs = positions * size + positions[:, None]
    products = shapes * shapes[:, None] * precision
    hessian = np.bincount(pairs.ravel(), products.ravel(), size**2).reshape(size, size)
    return np.asarray(hessian, dtype=float), np.asarray(gradient, dtype=float)


def _cross_block(design: Design, terms: Terms, residual: Floats, weighted: Floats) -> Floats:
    """The Hessian between each age's parameters and the time vector: (ages, per_age, time)."""
    ages, years = residual.shape
    cross = np.zeros((ages, design.per_age, len(design.live)))
    for term, shape in enumerate(design.shapes(terms).T):
        cells = weighted * shape[:, None, None]
        if term in design.free_terms:  # η is a product of two parameters here.
            cells[:, design.model.static + design.free_terms.index(term)] -= residual
        if term < len(design.model.period):
            cross[..., term * years : (term + 1) * years] = cells
        else:
            cross[np.arange(ages)[:, None], :, design.positions[term]] = cells.mT
    return cross
