"""What a fit returns."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from viager.arrays import Bools, Floats, Ints
from viager.mortality.fitting.models import ALL_MODELS, VARIANTS, Model
from viager.mortality.observations import Population


@dataclass(frozen=True, eq=False)
class Terms:
    """The predictor a(x) + Σ b_i(x)·k_i(t) + b0(x)·γ(t − x). Leading axes are draws.

    `ax` is (..., ages), zero in a model without it; `bx` is (..., ages, indices); `kt` is
    (..., indices, years), NaN in a year with no weight. `b0x` is (..., ages) and `gc` is
    (..., cohorts), NaN in a cohort with no weight; both are None without a cohort effect.
    """

    link: Literal["log", "logit"]
    ages: Ints
    years: Ints
    ax: Floats
    bx: Floats
    kt: Floats
    b0x: Floats | None = None
    gc: Floats | None = None

    @property
    def cohorts(self) -> Ints:
        return np.arange(self.years[0] - self.ages[-1], self.years[-1] - self.ages[0] + 1)

    def predictor(self) -> Floats:
        """ln μ or logit q, (..., ages, years). NaN where the year or the cohort has no estimate."""
        eta = self.ax[..., None] + self.bx @ self.kt
        if self.b0x is None or self.gc is None:
            return eta
        b0x = self.b0x[..., None]
        effect = b0x * self.gc.take(cohort_index(len(self.ages), len(self.years)), axis=-1)
        return eta + (effect if b0x.all() else np.where(b0x == 0, 0.0, effect))


@lru_cache(8)
def cohort_index(ages: int, years: int) -> Ints:
    """Each cell's cohort, (ages, years), counted from the oldest."""
    index = np.arange(years) + np.arange(ages)[::-1, None]
    index.flags.writeable = False
    return index


@dataclass(frozen=True)
class FitOptions:
    """The choices behind a fit, apart from its model and window. See `fit.fit`."""

    clip: int = 0
    skip_years: tuple[int, ...] = ()
    match_deaths: bool = False
    no_cohort_trend: bool = False
    xc: float | None = None
    stable: bool = False


@dataclass(frozen=True, eq=False)
class Fit:
    """A model fitted to `data`, a window of `source`. `weights` marks the cells that counted.

    `group` is the first stage of a Li-Lee fit.
    """

    model: str
    source: Population
    data: Population
    weights: Bools
    terms: Terms
    loglik: float
    deviance: float
    npar: int
    converged: bool
    warnings: tuple[str, ...] = ()
    options: FitOptions = FitOptions()
    group: "Fit | None" = None

    @property
    def declared(self) -> Model:
        """The model as it was fitted: its variant, if that was asked for."""
        return (ALL_MODELS | VARIANTS if self.options.stable else ALL_MODELS)[self.model]

    @property
    def nobs(self) -> int:
        return int(self.weights.sum())

    @property
    def aic(self) -> float:
        return -2 * self.loglik + 2 * self.npar

    @property
    def bic(self) -> float:
        return float(-2 * self.loglik + self.npar * np.log(self.nobs))
