"""The best estimate of a death cover, and its projection by sex and age."""

from dataclasses import dataclass

import numpy as np

from viager.arrays import Floats, Ints
from viager.products.death.options import option_totals, option_values
from viager.products.death.terms import DeathTerms, Totals, unit_flows, yearly_flows
from viager.valuation.basis import Basis, survival_curve
from viager.valuation.flows import CashFlows, years_in_use
from viager.valuation.grouping import distinct
from viager.valuation.product import ProductValuation, on_demand


@dataclass(frozen=True, eq=False)
class DeathDetail:
    """The projection for each sex and age at the valuation date. Arrays are (lives, years).

    `members` are in force at the year's start and `survivors` at its end, before lapses.
    `benefit` and the monthly `premium_rate` are means over the members in force. Surrenders count
    among the benefits of the year that they end.
    """

    sex: Ints
    age: Ints
    q: Floats
    lapse: Floats
    members: Floats
    survivors: Floats
    deaths: Floats
    benefit: Floats
    premium_rate: Floats
    flows: CashFlows
    discounted: CashFlows


@dataclass(frozen=True, eq=False, kw_only=True)
class DeathValuation(ProductValuation):
    """With the present value of each kind of flow, and the projection by sex and age."""

    premiums: float
    benefits: float
    expenses: float
    detail: DeathDetail


def value_death(cover: DeathTerms, basis: Basis) -> DeathValuation:
    cover.check(basis)
    q = basis.central_rates(cover.lives)
    detail, surrenders = _project(cover, basis, q)
    discounted = detail.discounted.total()
    # Surrenders are paid half a year after the other flows of their year.
    timed = discounted.net @ (np.arange(discounted.horizon) + 0.5) + 0.5 * surrenders
    return DeathValuation(
        premiums=float(discounted.premiums.sum()),
        benefits=float(discounted.benefits.sum()),
        expenses=float(discounted.expenses.sum()),
        best_estimate=float(discounted.net.sum()),
        flows=detail.flows.total(),
        discounted=discounted,
        by_policy=on_demand(lambda: _by_policy(cover, basis, q)),
        time_weighted=float(timed),
        detail=_by_age(detail) if cover.lives.shifts.any() else detail,
        warnings=basis.warnings,
    )


def death_best_estimate(cover: DeathTerms, basis: Basis) -> Floats:
    """The best estimate for each draw of the tables, of shape `basis.draws`.

    A year's flow is linear in the survival probabilities at its two ends, so the whole portfolio
    comes down to one weight on each p(life, t).
    """
    cover.check(basis)
    horizon = int(basis.years_left(cover.lives).max(initial=1))
    tariff, costs = cover.tariff(horizon), cover.expenses
    totals, (others, surrenders) = cover.totals(tariff), option_totals(cover, basis)
    mid_year = basis.curve.mid_year(horizon)
    v = survival_curve(tariff.lapse)[:, :-1] * mid_year
    if_dead, if_alive = (
        yearly_flows(q, totals, costs).net * v + yearly_flows(q, others, costs).net * mid_year
        for q in (1.0, 0.0)
    )
    if_alive += _paid_out(surrenders, cover).net * basis.curve.discount(np.arange(horizon) + 1)
    weights = np.zeros((len(v), horizon + 1))
    weights[:, :-1] += if_dead
    weights[:, 1:] += if_alive - if_dead
    return basis.over_draws(
        cover.lives, lambda q: (survival_curve(q) * weights).reshape(len(q), -1).sum(axis=1)
    )


def _paid_out(surrenders: Floats, cover: DeathTerms) -> CashFlows:
    return CashFlows(np.zeros_like(surrenders), surrenders, cover.expenses.on_benefits * surrenders)


def _project(cover: DeathTerms, basis: Basis, q: Floats) -> tuple[DeathDetail, float]:
    """The projection of each life, and the present value of surrenders with their expenses."""
    tariff, alive = cover.tariff(q.shape[1]), survival_curve(q)[:, :-1]
    in_force = alive * survival_curve(tariff.lapse)[:, :-1]
    plain, (others, surrenders) = cover.totals(tariff), option_totals(cover, basis)
    members, benefit, premium = (
        a * in_force + b * alive for a, b in zip(plain, others, strict=True)
    )
    horizon = years_in_use(members.sum(axis=0))

    def cut(values: Floats) -> Floats:
        return values[:, :horizon]

    def flows(totals: Totals, weight: Floats) -> CashFlows:
        return yearly_flows(cut(q), Totals(*map(cut, totals)), cover.expenses).times(cut(weight))

    during = flows(plain, in_force) + flows(others, alive)
    at_end = _paid_out(cut(surrenders * alive * (1 - q)), cover)
    surrendered = at_end.times(basis.curve.discount(np.arange(horizon) + 1))
    detail = DeathDetail(
        sex=cover.lives.sex,
        age=cover.lives.age,
        q=cut(q),
        lapse=cut(tariff.lapse),
        members=cut(members),
        survivors=cut(members * (1 - q)),
        deaths=cut(members * q),
        benefit=cut(_mean(benefit, members)),
        premium_rate=cut(_mean(premium, members)),
        flows=during + at_end,
        discounted=during.times(basis.curve.mid_year(horizon)) + surrendered,
    )
    return detail, float(surrendered.net.sum())


def _mean(total: Floats, members: Floats) -> Floats:
    return np.divide(total, members, out=np.zeros_like(total), where=members > 0)


def _by_age(detail: DeathDetail) -> DeathDetail:
    """A closing inside a year meets an age at two year-ends: show them as one."""
    first, _ = distinct(detail.sex, detail.age)
    same = (detail.sex == detail.sex[first, None]) & (detail.age == detail.age[first, None])
    members = same @ detail.members

    def mean(values: Floats) -> Floats:
        return _mean(same @ (values * detail.members), members)

    def added(flows: CashFlows) -> CashFlows:
        return CashFlows(same @ flows.premiums, same @ flows.benefits, same @ flows.expenses)

    return DeathDetail(
        sex=detail.sex[first],
        age=detail.age[first],
        q=mean(detail.q),
        lapse=detail.lapse[first],
        members=members,
        survivors=same @ detail.survivors,
        deaths=same @ detail.deaths,
        benefit=mean(detail.benefit),
        premium_rate=mean(detail.premium_rate),
        flows=added(detail.flows),
        discounted=added(detail.discounted),
    )


def _by_policy(cover: DeathTerms, basis: Basis, q: Floats) -> Floats:
    """Each row's value. Without options, it is the unit flows of its life up to its term."""
    horizon, plain = q.shape[1], cover.without_options
    tariff = cover.tariff(horizon)
    in_force = (survival_curve(q) * survival_curve(tariff.lapse))[:, :-1]
    unit = unit_flows(q, tariff, cover.expenses) * (in_force * basis.curve.mid_year(horizon))
    up_to = np.cumsum(np.insert(unit, 0, 0.0, axis=-1), axis=-1)
    term = np.minimum(cover.whole.term[plain], horizon)
    per_head = option_values(cover, basis)
    per_head[plain] = np.einsum("rk,kr->r", cover.loadings, up_to[:, cover.life[plain], term])
    return cover.points.by_row(cover.whole.count * per_head)
