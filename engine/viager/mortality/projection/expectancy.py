"""Life expectancy read down a table's calendar years."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from viager.arrays import Floats, Ints
from viager.mortality.table import Table

BAND_AGE, BAND_YEARS, BAND_DRAWS = 65, 40, 1000


def period_expectancy(table: Table, age: int) -> Floats:
    """Σ hp from `age` at each year's own rates, in whole years: (..., years)."""
    # `cumprod` is several times slower along any axis but the last.
    alive, lived = np.ones_like(table.q[..., 0, :]), np.zeros_like(table.q[..., 0, :])
    for q in np.moveaxis(table.q[..., age - table.first_age :, :], -2, 0):
        alive *= 1 - q
        lived += alive
    return lived


def cohort_expectancy(table: Table, age: int, year: int) -> float:
    """Σ hp, in whole years, for a life of `age` in `year` who follows the table's diagonal."""
    return float(np.cumprod(1 - table.diagonal(age, year)).sum())


class ExpectancyBands:
    """Gathers, chunk by chunk, the period life expectancy of drawn tables in their first years.

    Only the first `BAND_DRAWS` count, so that memory does not grow with the draws.
    """

    def __init__(self, central: Mapping[str, Table]) -> None:
        self.central = central
        self.age = max(BAND_AGE, *(table.first_age for table in central.values()))
        self.years: Ints = np.zeros(0, dtype=int)
        self._drawn: dict[str, list[Floats]] = {sex: [] for sex in central}

    def add(self, tables: Sequence[Table]) -> None:
        """One table with draws for each of the central ones."""
        self.years = tables[0].columns[:BAND_YEARS]
        for drawn, table in zip(self._drawn.values(), tables, strict=True):
            if room := BAND_DRAWS - sum(map(len, drawn)):
                first = replace(table, q=table.q[:room, :, :BAND_YEARS])
                drawn.append(period_expectancy(first, self.age))

    def band(self, sex: str) -> tuple[Floats, Floats, Floats]:
        """By year: the 2.5% quantile, the central table's value, and the 97.5% quantile."""
        low, high = np.quantile(np.concatenate(self._drawn[sex]), [0.025, 0.975], axis=0)
        table = self.central[sex]
        return low, period_expectancy(table, self.age)[self.years - table.first_column], high
