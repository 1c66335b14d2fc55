"""A model laid on a window of cells: its parameters, their derivatives and their constraints.

Parameters fall in two groups. Those of an age (a, and b or b0 where estimated) meet only that
age's cells. Those of time (each k, then γ) make one vector, which bears all the constraints.
While fitting, a year or cohort with no weight holds 0, and b and b0 are on any scale.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from viager.arrays import Bools, Floats, Ints
from viager.mortality.fitting.models import Model, free
from viager.mortality.fitting.result import FitOptions, Terms, cohort_index


@dataclass(frozen=True, eq=False)
class Design:
    model: Model
    ages: Ints
    years: Ints
    weights: Bools
    options: FitOptions

    @cached_property
    def blank(self) -> Terms:
        """The given age shapes, and 0 for everything else."""
        model, x = self.model, self.ages.astype(float)
        xc = x[-1] if self.options.xc is None else self.options.xc
        bx = np.column_stack([shape(x, xc) for shape in model.period])
        kt = np.zeros((len(model.period), len(self.years)))
        terms = Terms(model.likelihood.link, self.ages, self.years, np.zeros_like(x), bx, kt)
        if model.cohort is None:
            return terms
        return replace(terms, b0x=model.cohort(x, xc), gc=np.zeros(len(terms.cohorts)))

    @property
    def cohort_of(self) -> Ints:
        return cohort_index(*self.weights.shape)

    def by_cohort(self, cells: Floats) -> Floats:
        """The sum over each cohort's cells."""
        return np.bincount(self.cohort_of.ravel(), cells.ravel()).astype(float)

    @cached_property
    def live_years(self) -> Bools:
        return np.asarray(self.weights.any(axis=0))

    @cached_property
    def live_cohorts(self) -> Bools:
        """The cohorts whose γ moves a cell that counts. Empty without a cohort effect."""
        if self.blank.b0x is None:
            return np.zeros(0, dtype=bool)
        return self.by_cohort(np.where(self.weights, np.abs(self.blank.b0x)[:, None], 0.0)) > 0

    @cached_property
    def live(self) -> Bools:
        """Which entries of the time vector are estimated."""
        return np.concatenate([self.live_years] * len(self.model.period) + [self.live_cohorts])

    @cached_property
    def positions(self) -> list[Ints]:
        """For each k, then γ: where each cell's parameter is in the time vector, (ages, years)."""
        years = np.broadcast_to(np.arange(len(self.years)), self.weights.shape)
        found = [years + i * len(self.years) for i in range(len(self.model.period))]
        return found + [self.cohort_of + self.blank.kt.size] * (self.model.cohort is not None)

    @cached_property
    def free_terms(self) -> list[int]:
        """Which of these terms have an estimated age shape."""
        shapes = (*self.model.period, self.model.cohort)
        return [i for i, shape in enumerate(shapes) if shape is free]

    @property
    def per_age(self) -> int:
        return self.model.static + len(self.free_terms)

    @cached_property
    def npar(self) -> int:
        """Parameters less constraints: the model's rank, once it is known to be identified."""
        constraints = len(self.sums) + len(self.free_terms)
        return self.per_age * len(self.ages) + int(self.live.sum()) - constraints

    def time_vector(self, terms: Terms) -> Floats:
        return terms.kt.ravel() if terms.gc is None else np.append(terms.kt, terms.gc)

    def shapes(self, terms: Terms) -> Floats:
        """∂η/∂k_i, then ∂η/∂γ: (ages, terms)."""
        return terms.bx if terms.b0x is None else np.column_stack([terms.bx, terms.b0x])

    def regressors(self, terms: Terms) -> Floats:
        """∂η/∂(each parameter of an age): (ages, per_age, years)."""
        found = np.ones((len(self.ages), self.per_age, len(self.years)))
        vector = self.time_vector(terms)
        for row, term in enumerate(self.free_terms, start=self.model.static):
            found[:, row] = vector[self.positions[term]]
        return found

    def with_time(self, terms: Terms, vector: Floats) -> Terms:
        kt, gc = vector[: terms.kt.size], vector[terms.kt.size :]
        return replace(terms, kt=kt.reshape(terms.kt.shape), gc=gc if gc.size else None)

    def with_age_step(self, terms: Terms, step: Floats) -> Terms:
        """`step` is (ages, per_age)."""
        shapes = self.shapes(terms).copy()
        shapes[:, self.free_terms] += step[:, self.model.static :]
        indices = len(self.model.period)
        return replace(
            terms,
            ax=terms.ax + step[:, 0] if self.model.static else terms.ax,
            bx=shapes[:, :indices],
            b0x=None if terms.b0x is None else shapes[:, indices],
        )

    @cached_property
    def sums(self) -> Floats:
        """The model's constraints, as rows whose product with the time vector is 0."""
        model = self.model
        rows = [self._members[i] for i in range(len(model.period)) if model.static]
        if model.cohort is not None:
            degree = max(model.cohort_degree, model.has_ridge and self.options.no_cohort_trend)
            c = np.append(np.zeros(self.blank.kt.size), np.linspace(-1, 1, len(self.live_cohorts)))
            rows += [self._members[-1] * c**j for j in range(degree + 1)]
        return np.array(rows).reshape(len(rows), len(self.live))

    def constraints(self, terms: Terms) -> Floats:
        """Rows that a step must be orthogonal to: the sums, and no mere rescaling of b·k."""
        return np.vstack([self.sums, self._members[self.free_terms] * self.time_vector(terms)])

    def constrained(self, vector: Floats) -> Floats:
        """The nearest time vector that meets the constraints."""
        basis = np.linalg.qr(self.sums.T)[0]
        return (vector - basis @ (basis.T @ vector)) * self.live

    def published(self, terms: Terms) -> Terms:
        """Σb = Σb0 = 1, and NaN where nothing was estimated. Leading axes are draws."""
        bx, kt, b0x, gc = terms.bx, terms.kt, terms.b0x, terms.gc
        if self.model.bilinear:
            total = bx.sum(axis=-2, keepdims=True)
            bx, kt = bx / total, kt * total
        if b0x is not None and gc is not None:
            if self.model.cohort is free:
                total = b0x.sum(axis=-1, keepdims=True)
                b0x, gc = b0x / total, gc * total
            gc = np.where(self.live_cohorts, gc, np.nan)
        return replace(terms, bx=bx, kt=np.where(self.live_years, kt, np.nan), b0x=b0x, gc=gc)

    @cached_property
    def _members(self) -> Floats:
        """For each k, then γ: 1 on its estimated entries of the time vector."""
        rows = np.zeros((len(self.positions), len(self.live)))
        for row, positions in zip(rows, self.positions, strict=True):
            row[positions.min() : positions.max() + 1] = 1
        return rows * self.live
