"""The assumptions of a valuation: a table for each sex, a curve and a year."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from viager.arrays import Bools, Floats, Ints
from viager.errors import ViagerError
from viager.mortality.table import Table, scale_rates
from viager.valuation.curve import Curve
from viager.valuation.shock import Shock
from viager.valuation.tariff import TechnicalBasis

DRAWS_AT_ONCE = 32


class Lives(NamedTuple):
    """Lives by sex and age, each of shape (lives,).

    The age is that on 31 December, `shift` years after the valuation year. Only a closing inside
    a year has lives with a shift, of 1 or −1.
    """

    sex: Ints
    age: Ints
    shift: Ints | int = 0

    @property
    def shifts(self) -> Ints:
        return np.broadcast_to(self.shift, self.age.shape)

    def take(self, index: Ints | Bools) -> "Lives":
        return Lives(self.sex[index], self.age[index], self.shifts[index])


@dataclass(frozen=True, eq=False)
class Basis:
    """Valuation on 31 December of `year`. `tables` is (men, women) and may carry draws.

    Projection year t is calendar year `year` + 1 + t, which is when `shocks` apply. `tariff` is
    the contracts' own technical basis, if they have one, and no shock moves it.
    """

    tables: tuple[Table, Table]
    curve: Curve
    year: int
    shocks: tuple[Shock, ...] = ()
    tariff: TechnicalBasis | None = None

    @property
    def draws(self) -> tuple[int, ...]:
        """The shape of the tables' leading axes."""
        return np.broadcast_shapes(*(table.q.shape[:-2] for table in self.tables))

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(text for table in self.tables for text in table.warnings))

    def shocked(self, *shocks: Shock) -> Self:
        return replace(self, shocks=self.shocks + shocks)

    def covers(self, lives: Lives) -> Bools:
        men, women = (
            t.covers(lives.age, t.start_year(self.year) + lives.shifts) for t in self.tables
        )
        return np.where(lives.sex == 0, men, women)

    def why_not(self, sex: int, age: int, shift: int = 0) -> str:
        if age < 0:
            return (
                f"L'âge {age} est négatif : la naissance suit la date d'inventaire. "
                "Corrigez l'âge, la date de naissance ou la date d'inventaire."
            )
        table = self.tables[sex]
        return table.why_not(age, table.start_year(self.year) + shift)

    def years_left(self, lives: Lives) -> Ints:
        """How many years each life takes to reach its table's end."""
        return np.array([table.last_age for table in self.tables])[lives.sex] + 1 - lives.age

    def rates(self, lives: Lives) -> Floats:
        """q in each projection year, (..., lives, horizon), until the last life has died."""
        horizon = int(self.years_left(lives).max(initial=1))
        q: Floats = np.empty((*self.draws, len(lives.age), horizon))
        for sex, table in enumerate(self.tables):
            mine = lives.sex == sex
            years = table.start_year(self.year) + lives.shifts[mine]
            q[..., mine, :] = table.diagonal(lives.age[mine], years, horizon)
        if not self.shocks:
            return q
        t = np.arange(horizon)
        calendar = self.year + 1 + lives.shifts[:, None] + t
        factors = [s.factors(lives.age[:, None] + t, calendar) for s in self.shocks]
        # Capped once: a q that one shock takes to 1 may be lowered by the next.
        return scale_rates(q, np.prod(factors, axis=0))

    def central_rates(self, lives: Lives) -> Floats:
        """`rates`, for the results that have no axis of draws."""
        if self.draws:
            raise ViagerError("Ce calcul demande une seule table par sexe, pas des tirages.")
        return self.rates(lives)

    def over_draws(self, lives: Lives, value: Callable[[Floats], Floats]) -> Floats:
        """`value` of the rates (draws, lives, horizon), a few draws at a time."""
        shape = self.draws
        flat = [
            np.broadcast_to(t.q, shape + t.q.shape[-2:]).reshape(-1, *t.q.shape[-2:])
            for t in self.tables
        ]
        result = np.empty(len(flat[0]))
        for start in range(0, len(result), DRAWS_AT_ONCE):
            part = slice(start, start + DRAWS_AT_ONCE)
            men, women = (replace(t, q=q[part]) for t, q in zip(self.tables, flat, strict=True))
            result[part] = value(replace(self, tables=(men, women)).rates(lives))
        return result.reshape(shape)[()]


def survival_curve(q: Floats) -> Floats:
    """p(0) = 1, p(1), …, p(horizon) from the rates (..., horizon) of successive years."""
    p = np.empty((*q.shape[:-1], q.shape[-1] + 1))
    p[..., 0] = 1.0
    np.multiply.accumulate(1.0 - q, axis=-1, out=p[..., 1:])
    return p
