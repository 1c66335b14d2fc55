"""From a model's terms to rates at every age: the jump-off, the young ages and the closure."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from viager.arrays import Floats, Ints
from viager.mortality.closure import Closure, close, death_probabilities
from viager.mortality.fitting.fit import fitted_mu
from viager.mortality.fitting.result import Fit, Terms
from viager.mortality.projection.excess import Excess
from viager.mortality.projection.options import ProjectionOptions
from viager.mortality.table import Table

NAME = "PROSPECTIVE"
RECENT_YEARS = 5


@dataclass(frozen=True, eq=False)
class Surface:
    """What turns one fit's terms, central or drawn, into a table.

    `young` is μ at each age below the fit over μ at the youngest fitted age. `jump` is observed
    over fitted rates in the jump-off year, at the fitted ages covered, NaN where nothing was
    observed; it is None when the projection starts from fitted rates. With `half_year`, the rates
    are those of lives half a year older than the data's. The rates stop at `last_year`, if there is
    one.
    """

    sex: int
    closure: Closure
    first_age: int
    young: Floats
    jump_off_year: int
    jump: Floats | None
    excess: Excess | None = None
    half_year: bool = False
    last_year: int | None = None

    @classmethod
    def of(cls, fit: Fit, terms: Terms, years: Ints, sex: int, options: ProjectionOptions) -> Self:
        """`terms` are the fit's, with their gaps filled; `years` are those with weight."""
        weighted = years - terms.years[0]
        mu = fitted_mu(terms)
        young = _young_ages(fit, mu[0], weighted)
        last = weighted[-1]
        jump = _jump(fit, mu[:, last], last) if options.jump_off == "observe" else None
        first_age = int(terms.ages[0]) - len(young)
        return cls(sex, options.closure, first_age, young, int(terms.years[last]), jump)

    def narrowed(self, fitted_ages: Ints, youngest: int, last_year: int) -> Self:
        """The same rates, from age `youngest` at the latest and up to `last_year`."""
        first_age = min(youngest, self.closure.first_used(int(fitted_ages[-1])))
        if (skipped := first_age - int(fitted_ages[0])) < 0:
            return replace(self, last_year=last_year)
        return replace(
            self,
            first_age=first_age,
            young=np.zeros(0),
            jump=None if self.jump is None else self.jump[skipped:],
            excess=self.excess and replace(self.excess, log_ratio=self.excess.log_ratio[skipped:]),
            last_year=last_year,
        )

    def model_mu(self, terms: Terms) -> Floats:
        """μ at the fitted ages that it covers, (..., ages, years), with its jump-off and excess."""
        terms = _from_age(terms, self.first_age)
        if self.last_year is not None and self.last_year < terms.years[-1]:
            terms = during(terms, int(terms.years[0]), self.last_year)
        mu = self._from_jump_off(terms)
        return mu * self.excess.factor(terms.years) if self.excess else mu

    def _from_jump_off(self, terms: Terms) -> Floats:
        mu = fitted_mu(terms)
        if self.jump is None:
            return mu
        factor = np.where(
            terms.years >= self.jump_off_year, np.nan_to_num(self.jump, nan=1.0)[:, None], 1.0
        )
        if terms.link == "log":
            return mu * factor
        return -np.log1p(-np.minimum(-np.expm1(-mu) * factor, 1 - 1e-12))

    def mu(self, terms: Terms) -> Floats:
        """μ from `first_age` to the closure's last age, (..., ages, years)."""
        first_fitted = self.first_age + len(self.young)
        closed = close(self.model_mu(terms), first_fitted, self.sex, self.closure)
        if len(self.young):
            closed = np.concatenate([self.young[:, None] * closed[..., :1, :], closed], axis=-2)
        if self.half_year:
            np.sqrt(closed[..., :-1, :] * closed[..., 1:, :], out=closed[..., :-1, :])
        return closed

    def table(self, terms: Terms) -> Table:
        return self.table_of(self.mu(terms), int(terms.years[0]))

    def table_of(self, mu: Floats, first_year: int) -> Table:
        """It takes over the memory of `mu`."""
        return Table(NAME, death_probabilities(mu, out=mu), self.first_age, "year", first_year)


def half_a_year_younger(table: Table) -> Table:
    """The table at √(μ(x − 1)·μ(x)). Its first age, and a q of 1, stay as they are."""
    q = table.q.copy()
    mu = -np.log1p(-np.where(q < 1, q, 0.0))
    between = -np.expm1(-np.sqrt(mu[..., :-1, :] * mu[..., 1:, :]))
    q[..., 1:, :] = np.where((q[..., 1:, :] < 1) & (q[..., :-1, :] < 1), between, q[..., 1:, :])
    return replace(table, q=q)


def during(terms: Terms, first_year: int, last_year: int | None = None) -> Terms:
    """The terms over those years only."""
    start = first_year - int(terms.years[0])
    stop = len(terms.years) if last_year is None else last_year + 1 - int(terms.years[0])
    gc = None if terms.gc is None else terms.gc[..., start : stop + len(terms.ages) - 1]
    return replace(terms, years=terms.years[start:stop], kt=terms.kt[..., start:stop], gc=gc)


def _from_age(terms: Terms, age: int) -> Terms:
    """The terms without the ages below, nor the last cohorts, which only those ages meet."""
    if (skipped := age - int(terms.ages[0])) <= 0:
        return terms
    return replace(
        terms,
        ages=terms.ages[skipped:],
        ax=terms.ax[..., skipped:],
        bx=terms.bx[..., skipped:, :],
        b0x=None if terms.b0x is None else terms.b0x[..., skipped:],
        gc=None if terms.gc is None else terms.gc[..., :-skipped],
    )


def _young_ages(fit: Fit, youngest_mu: Floats, weighted: Ints) -> Floats:
    """Observed over expected deaths below the fit, had each age had the youngest fitted age's μ.

    Taken on the last five years with weight, or on all of them where those saw no death. The
    result starts above the last age that has no death at all.
    """
    source = fit.source
    rows = slice(0, int(fit.terms.ages[0] - source.ages[0]))
    columns = weighted + (fit.terms.years[0] - source.years[0])
    deaths, exposure = source.deaths[rows, columns], source.exposure[rows, columns]
    usable = np.isfinite(deaths) & (exposure > 0)
    deaths = np.where(usable, deaths, 0)
    expected = np.where(usable, exposure, 0) * youngest_mu[weighted]
    recent = np.arange(len(weighted)) >= len(weighted) - RECENT_YEARS
    pooled = recent | (deaths[:, recent].sum(axis=1, keepdims=True) == 0)
    observed = (deaths * pooled).sum(axis=1)
    start = int(np.flatnonzero(observed == 0).max(initial=-1)) + 1
    return observed[start:] / (expected * pooled).sum(axis=1)[start:]


def _jump(fit: Fit, mu: Floats, column: int) -> Floats:
    """Observed over fitted rates: on μ for a log model, on q for a logit one."""
    deaths, exposure = fit.data.deaths[:, column], fit.data.exposure[:, column]
    deaths = np.where((deaths > 0) & (exposure > 0), deaths, np.nan)
    if fit.terms.link == "log":
        return deaths / exposure / mu
    return deaths / (exposure + deaths / 2) / -np.expm1(-mu)
