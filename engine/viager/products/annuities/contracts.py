"""The distinct contracts of an annuity portfolio: its rows, once amount and count are set aside."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from viager.arrays import Bools, Floats, Ints
from viager.limits import MAX_AGE
from viager.products.annuities.policies import Annuities, has_spouse
from viager.valuation import payments
from viager.valuation.basis import Basis, Lives
from viager.valuation.curve import Curve
from viager.valuation.grouping import distinct, distinct_lives, slices
from viager.valuation.rows import Points

Amounts = tuple[Floats, Floats]

CONTRACTS_AT_ONCE = 512
"""Small enough for a block's arrays to stay in the processor's cache."""


class Schedule(NamedTuple):
    """Discounted payments, summed over the contracts of each couple and deferral.

    In year t they are worth own[0]·px(t) + own[1]·px(t+1) to the member, and to the spouse
    spouse[0]·r(t) + spouse[1]·r(t+1) + spouse[2]·dx·dy with r(t) = py(t)·(px(d) − px(t)).
    `own` is (2, couples, years) and `to_spouse` (3, couples, years). The guaranteed payments,
    `certain` (couples, years), are worth px(d) times their amount.
    """

    life: Ints
    spouse: Ints
    deferral: Ints
    own: Floats
    to_spouse: Floats
    certain: Floats | None


@dataclass(frozen=True, eq=False)
class Contracts:
    """One entry for each distinct contract, sorted by couple and deferral.

    `life` and `spouse` point into `lives`; without reversion `spouse` repeats `life`, and counts
    for nothing. `pattern` points into `patterns`, the pairs (frequency, in advance). `amount` is
    the total over the contract's points, and `heads` their number. `of_row`, `row_life` and
    `row_spouse` (−1 without reversion) have one entry for each point.
    """

    lives: Lives
    patterns: list[tuple[int, bool]]
    of_row: Ints
    row_life: Ints
    row_spouse: Ints
    life: Ints
    spouse: Ints
    pattern: Ints
    deferral: Ints
    term: Ints
    reversion: Floats
    growth: Floats
    arithmetic: Bools
    guarantee: Ints
    after_guarantee: Floats
    amount: Floats
    heads: Floats

    def horizons(self, basis: Basis) -> Ints:
        """The number of years after which each contract pays nothing more."""
        left = basis.years_left(self.lives)
        alive = np.maximum(left[self.life], left[self.spouse])
        return np.minimum(np.maximum(alive, self._certain_until), self.deferral + self.term)

    def width(self, basis: Basis) -> int:
        """The years that it takes for every life and every guarantee to end."""
        return int(
            max(basis.years_left(self.lives).max(initial=1), self._certain_until.max(initial=1))
        )

    def rates(self, basis: Basis) -> Floats:
        """The central q of each life over `width` years."""
        q = basis.central_rates(self.lives)
        return np.pad(q, ((0, 0), (0, self.width(basis) - q.shape[1])), constant_values=1.0)

    def costs(self, per_annuity: float, inflation: float) -> list["Contracts"]:
        """The yearly cost of each contract, as annuities paid in mid-year on the same lives.

        One runs with the payments, in full as long as anybody is paid, and one during the deferral.
        """
        if not per_annuity:
            return []
        zero, no = np.zeros_like(self.deferral), np.zeros_like(self.arithmetic)
        paying = replace(
            self,
            patterns=[(payments.MID_YEAR, True)],
            pattern=zero,
            reversion=(self.reversion > 0) * 1.0,
            growth=np.full(len(zero), inflation),
            arithmetic=no,
            after_guarantee=np.ones(len(zero)),
            amount=per_annuity * self.heads,
        )
        waiting = replace(
            paying, deferral=zero, term=self.deferral, guarantee=zero, reversion=zero * 0.0
        )
        return [paying, waiting] if self.deferral.any() else [paying]

    @property
    def _certain_until(self) -> Ints:
        return (self.deferral + self.guarantee) * (self.guarantee > 0)

    @cached_property
    def _one_alike(self) -> Ints:
        """For each contract, one that stands for all those with the same `payments.amounts`."""
        sample, group = distinct(self.deferral, self.term, self.growth, self.arithmetic)
        return sample[group]

    def last_payment(self, basis: Basis) -> Ints:
        """⌊u⌋ at each contract's last possible payment."""
        left = basis.years_left(self.lives)
        in_advance = np.array([advance for _, advance in self.patterns])[self.pattern]
        alive = np.maximum(left[self.life], left[self.spouse]) - 1
        alive = np.maximum(alive, self._certain_until - in_advance)
        return np.minimum(alive, self.deferral + self.term - in_advance)

    def blocks(self, basis: Basis) -> Iterator[tuple[slice, int]]:
        """A few contracts at a time, with the horizon that they need."""
        horizons = self.horizons(basis)
        for part in slices(len(horizons), CONTRACTS_AT_ONCE):
            yield part, int(horizons[part].max(initial=1))

    def timing(self, curve: Curve) -> Floats:
        """`payments.Timing` of each pattern, (3, patterns, 4, years)."""
        coefficients = [payments.timing(curve, *pattern) for pattern in self.patterns]
        return np.array(coefficients).reshape(-1, 3, 4, MAX_AGE + 1).swapaxes(0, 1)

    def amounts(self, part: slice, horizon: int) -> tuple[Amounts, Amounts | None]:
        """`payments.amounts` of a block of unit contracts: on the lives, then guaranteed."""
        alike, rank = np.unique(self._one_alike[part], return_inverse=True)
        during, at_end = (
            each[rank]
            for each in payments.amounts(
                self.deferral[alike, None],
                self.term[alike, None],
                self.growth[alike, None],
                self.arithmetic[alike, None],
                horizon,
            )
        )
        if not self.guarantee[part].any():
            return (during, at_end), None
        sure = np.arange(horizon) < (self.deferral[part] + self.guarantee[part])[:, None]
        later = ~sure * self.after_guarantee[part, None]
        return (during * later, at_end * later), (during * sure, at_end * sure)

    def terms(self, part: slice, horizon: int, member: Floats, spouse: Floats) -> list[Floats]:
        """`payments.reversionary_terms` of a block, on survival curves for each of `lives`."""
        return payments.reversionary_terms(
            member[self.life[part], : horizon + 1],
            spouse[self.spouse[part], : horizon + 1],
            self.reversion[part, None],
            self.deferral[part],
            *self.amounts(part, horizon),
        )

    def schedules(self, basis: Basis, loading: float) -> Iterator[Schedule]:
        """Block after block. A couple that spans two blocks has a share in each."""
        discounted = self.timing(basis.curve)[1].swapaxes(0, 1) * loading
        keys = np.array([self.life, self.spouse, self.deferral])
        for part, horizon in self.blocks(basis):
            (during, at_end), sure = self.amounts(part, horizon)
            start, end, both, last = discounted[:, self.pattern[part], :horizon]
            unit = np.array([during * start, during * end + at_end * last, during * both])
            unit *= self.amount[part, None]
            first = np.flatnonzero(np.diff(keys[:, part], prepend=-1).any(axis=0))
            life, spouse, deferral = keys[:, part][:, first]
            own = np.add.reduceat(unit[:2], first, axis=1)
            to_spouse = np.add.reduceat(unit * self.reversion[part, None], first, axis=1)
            certain = None
            if sure is not None:
                paid = (sure[0] * (start + end) + sure[1] * last) * self.amount[part, None]
                certain = np.add.reduceat(paid, first)
            yield Schedule(life, spouse, np.minimum(deferral, horizon), own, to_spouse, certain)


def distinct_contracts(rows: Annuities, points: Points) -> Contracts:
    """`rows` has one whole-number row for each of the `points`."""
    n = len(rows.age)
    couple = (rows.reversion > 0) & has_spouse(rows)
    shift, spouse_shift = (
        points.step("year") * (x != 0) for x in (rows.year_part, rows.spouse_year_part)
    )
    lives, index = distinct_lives(
        np.concatenate([rows.sex, rows.spouse_sex[couple]]),
        np.concatenate([rows.age + shift, (rows.spouse_age + spouse_shift)[couple]]),
        np.concatenate([shift, spouse_shift[couple]]),
    )
    life, spouse = index[:n], index[:n].copy()
    spouse[couple] = index[n:]
    kinds, pattern = distinct(rows.frequency, rows.in_advance)
    arithmetic = rows.arithmetic & (rows.growth != 0)
    options = (
        rows.term,
        arithmetic,
        rows.reversion,
        rows.growth,
        rows.guarantee,
        rows.after_guarantee,
    )
    sample, of_row = distinct(life, spouse, rows.deferral, pattern, *options)
    return Contracts(
        lives=lives,
        patterns=[(int(rows.frequency[i]), bool(rows.in_advance[i])) for i in kinds],
        of_row=of_row,
        row_life=life,
        row_spouse=np.where(couple, spouse, -1),
        life=life[sample],
        spouse=spouse[sample],
        pattern=pattern[sample],
        deferral=rows.deferral[sample].astype(np.intp),
        term=rows.term[sample].astype(np.intp),
        reversion=rows.reversion[sample],
        growth=rows.growth[sample],
        arithmetic=arithmetic[sample],
        guarantee=rows.guarantee[sample].astype(np.intp),
        after_guarantee=rows.after_guarantee[sample],
        amount=np.bincount(of_row, rows.amount * rows.count, len(sample)).astype(float),
        heads=np.bincount(of_row, rows.count, len(sample)).astype(float),
    )
