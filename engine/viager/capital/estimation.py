"""What the sampling error of an experience table does to the best estimate, and its capital."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from viager.arrays import Floats, Ints
from viager.capital.distribution import Distribution
from viager.capital.internal.cost_of_capital import capital
from viager.capital.interpolation import values_at
from viager.capital.standard import standard_formula
from viager.errors import ViagerError
from viager.mortality.experience.positioning import AnyPositioning
from viager.mortality.experience.resampling import Interval, Resamples
from viager.mortality.table import Table
from viager.products.annuities.product import ANNUITIES
from viager.threads import two_by_two
from viager.valuation.basis import Basis, Lives
from viager.valuation.grouping import slices
from viager.valuation.liabilities import AnyPart, Liabilities

RESAMPLES_AT_ONCE = 256
_SHOWN_LEVELS = (0, 0.025, 0.975, 0.995, 1)


class Uncertain(NamedTuple):
    """A table that is `factor` times an experience table."""

    resamples: Resamples
    factor: float = 1.0

    def table(self, positioning: AnyPositioning, reference: Table) -> Table:
        table = positioning.apply(reference)
        return table if self.factor == 1 else table.scaled(self.factor)


@dataclass(frozen=True, eq=False)
class EstimationCapital:
    """The annuities' capital, with the terms of its formula and the standard figure beside it."""

    value: float
    duration: float
    cost_of_capital: float
    longevity_scr: float

    @property
    def ratio(self) -> float | None:
        return self.value / self.longevity_scr if self.longevity_scr else None


@dataclass(frozen=True, eq=False)
class EstimationRisk:
    """The best estimate over the resamples, by key of the products on an estimated table."""

    best_estimates: Mapping[str, Distribution] = field(default_factory=dict)
    capital: EstimationCapital | None = None
    warnings: tuple[str, ...] = ()


def interval(distribution: Distribution) -> Interval:
    return Interval.around(distribution.central, distribution.values)


def estimation_risk(
    liabilities: Liabilities,
    cost_of_capital: float,
    uncertain: Mapping[str, Mapping[int, Uncertain]],
) -> EstimationRisk:
    """`uncertain` gives, by product and sex, the tables that take the place of the product's own.

    All must have the same number of resamples.
    """
    central = liabilities.rebased(lambda part: _central(part.basis, uncertain.get(part.key, {})))
    drawn = {
        p.key: _distribution(p, uncertain[p.key]) for p in central.parts if uncertain.get(p.key)
    }
    annuities = central.part(ANNUITIES)
    if annuities is None or ANNUITIES not in drawn:
        return EstimationRisk(drawn)
    alone, on_annuities = Liabilities(annuities), drawn[ANNUITIES]
    duration = alone.valuation.duration or 0.0
    try:
        scr = capital(on_annuities.quantile, on_annuities.central, duration, cost_of_capital)
    except ViagerError as error:
        warning = f"Le capital du risque d'estimation n'est pas calculé. {error}"
        return EstimationRisk(drawn, None, (warning,))
    longevity = standard_formula(alone).longevity
    return EstimationRisk(drawn, EstimationCapital(scr, duration, cost_of_capital, longevity))


def _with_tables(basis: Basis, by_sex: Mapping[int, Table]) -> Basis:
    men, women = (by_sex.get(sex, table) for sex, table in enumerate(basis.tables))
    return replace(basis, tables=(men, women))


def _central(basis: Basis, uncertain: Mapping[int, Uncertain]) -> Basis:
    estimates = {sex: table.resamples.estimate for sex, table in uncertain.items()}
    return _with_tables(
        basis, {s: uncertain[s].table(e.positioning, e.reference) for s, e in estimates.items()}
    )


def _distribution(part: AnyPart, uncertain: Mapping[int, Uncertain]) -> Distribution:
    value, basis, lives = part.product.best_estimate, part.basis, part.product.lives
    central = float(value(basis))  # It also fills the product's caches, which threads then share.
    references = {
        sex: _met(table.resamples.estimate.reference, lives, basis.year)
        for sex, table in uncertain.items()
    }

    def at_once(rows: Ints) -> Floats:
        drawn = {
            sex: table.table(table.resamples.positioning(rows), references[sex])
            for sex, table in uncertain.items()
        }
        return value(_with_tables(basis, drawn))

    def valued(rows: Ints) -> Floats:
        batches = [rows[part] for part in slices(len(rows), RESAMPLES_AT_ONCE)]
        return np.concatenate(two_by_two(at_once, batches))

    parameters = np.hstack([table.resamples.draws for table in uncertain.values()])
    return Distribution.of(values_at(parameters, valued, _SHOWN_LEVELS), central)


def _met(table: Table, lives: Lives, year: int) -> Table:
    """The part of a table that these lives can meet, so that each resample positions no more."""
    youngest, oldest = int(lives.age.min()), int(lives.age.max())
    if table.axis == "generation":
        labels = [
            year - oldest + int(lives.shifts.min()),
            year - youngest + int(lives.shifts.max()),
        ]
    else:
        labels = [year + 1 + int(lives.shifts.min()), year + 2 + max(table.last_age - youngest, 0)]
    left, right = np.clip(np.array(labels) - table.first_column, 0, table.q.shape[1] - 1).tolist()
    top = min(max(youngest, table.first_age), table.last_age)
    q = table.q[top - table.first_age :, left : right + 1]
    return replace(table, q=q, first_age=top, first_column=table.first_column + left)
