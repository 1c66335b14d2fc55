"""The terms of an annuity portfolio, grouped into distinct contracts and checked."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from viager.arrays import Bools, Floats
from viager.products.annuities.contracts import Contracts, Schedule, distinct_contracts
from viager.products.annuities.policies import Annuities, annuity_faults, negative_payments
from viager.products.annuities.quadratic import QuadraticForm, quadratic_form
from viager.valuation import checks, payments
from viager.valuation.basis import Basis
from viager.valuation.policies import Expenses
from viager.valuation.rows import Points, split

_FORMS_KEPT = 3
"""The closures end at 110, 120 or 130."""


@dataclass(frozen=True, eq=False)
class AnnuityTerms:
    """Annuities, which bear the expenses `on_benefits` and `per_annuity`.

    Rows are grouped on first use.
    """

    annuities: Annuities
    expenses: Expenses = Expenses()  # noqa: RUF009 (frozen)
    _forms: dict[bytes, QuadraticForm] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def points(self) -> Points:
        """A couple known by its birth dates moves from one year-end to the next together."""
        rows = self.annuities
        return split(
            rows.in_force,
            year=np.where(rows.year_part != 0, rows.year_part, rows.spouse_year_part),
            age=rows.age_part,
            spouse_age=rows.spouse_age_part,
            deferral=rows.deferral_part,
            term=rows.term_part,
        )

    @cached_property
    def whole(self) -> Annuities:
        """One row for each of the `points`, in whole years and with its share of the count."""
        points = self.points
        if points.are_rows:
            return self.annuities
        rows = self.annuities.take(points.row)
        names = ("age", "spouse_age", "deferral", "term")
        stepped = {name: getattr(rows, name) + points.step(name) for name in names}
        return replace(rows, count=rows.count * points.weight, **stepped)

    @cached_property
    def contracts(self) -> Contracts:
        return distinct_contracts(self.whole, self.points)

    @cached_property
    def costs(self) -> list[Contracts]:
        return self.contracts.costs(self.expenses.per_annuity, self.expenses.inflation)

    @property
    def is_plain(self) -> bool:
        """Whether every row is valued, in whole years, with no guarantee or cost per annuity."""
        return self.points.are_rows and not self.costs and not self.annuities.guarantee.any()

    def reweighted(self, factor: Floats | Bools) -> Self:
        """The same rows, with each count times its factor."""
        return replace(self, annuities=self.annuities.reweighted(factor))

    def subset(self, mask: Bools) -> Self:
        """The same rows, of which only those in `mask` are valued."""
        return self.reweighted(mask)

    def check(self, basis: Basis) -> None:
        """Refuse all the rows that cannot be valued on this basis."""
        checks.refuse("annuities", [*self._faults, *self._basis_faults(basis)])

    def schedules(self, basis: Basis) -> Iterator[Schedule]:
        """The discounted payments, expenses included, of each couple and deferral."""
        yield from self.contracts.schedules(basis, 1 + self.expenses.on_benefits)
        for contracts in self.costs:
            yield from contracts.schedules(basis, 1)

    def form(self, basis: Basis) -> QuadraticForm:
        """The best estimate as a function of the rates. The latest few are kept for later draws."""
        left = basis.years_left(self.contracts.lives)
        key = basis.curve.discount(payments.YEARS).tobytes() + left.tobytes()
        if key not in self._forms:
            if len(self._forms) >= _FORMS_KEPT:
                del self._forms[next(iter(self._forms))]
            shape = (len(left), self.contracts.width(basis) + 1)
            self._forms[key] = quadratic_form(self.schedules(basis), shape)
        return self._forms[key]

    @cached_property
    def _faults(self) -> list[checks.Fault]:
        checks.check_expenses(self.expenses)
        return list(annuity_faults(self.annuities))

    def _basis_faults(self, basis: Basis) -> Iterator[checks.Fault]:
        contracts, row = self.contracts, self.points.row
        for life, column in ((contracts.row_life, "age"), (contracts.row_spouse, "age_conjoint")):
            yield from checks.uncovered(basis, contracts.lives, life, row, column)
        falling = (contracts.arithmetic & (contracts.growth < 0)).any()
        if falling and np.isin(contracts.lives.sex, (0, 1)).all():
            last = np.zeros(self.points.rows, dtype=np.intp)
            np.maximum.at(last, row, contracts.last_payment(basis)[contracts.of_row])
            yield negative_payments(self.annuities, last)
