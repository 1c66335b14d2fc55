"""Each module against the plain loops, and against figures worked out by hand."""

from datetime import date
from functools import cache
from math import sqrt

import numpy as np
import pytest
from pytest import approx

from support import solvency_loops as loops
from support.inventories import ANNUITIES, MEMBERS, TODAY, closing, line, position, random_lines
from viager.capital.assets.holdings import NOT_MODELLED, TYPE_NAMES, Type
from viager.capital.market import MarketRisk
from viager.capital.modules import Impact
from viager.capital.underwriting import LifeRisk
from viager.closing import standard
from viager.closing.curves import curves
from viager.closing.liabilities import liabilities
from viager.closing.running import run_steps
from viager.closing.solvency.result import own_position, solvency
from viager.valuation.curve import Curve

CASH = [line("tresorerie", 40e6, notation="AA")]


def rates(curve):
    return cache(lambda maturity: float(curve.spot(maturity)))


@pytest.mark.parametrize("seed", range(8))
def test_from_the_inventory_to_the_ratio(seed):
    rng = np.random.default_rng(seed)
    lines, regime = random_lines(rng, 20 + 8 * seed), ("2016", "2027")[seed % 2]
    adjustment, debts = round(rng.uniform(-0.1, 0.1), 4), (rng.uniform(0, 6e6, 3) // 1).tolist()
    made = closing(
        lines,
        annuities=ANNUITIES.assign(montant=ANNUITIES.montant / (1, 1, 30, 30)[seed % 4]),
        regime=regime,
        ajustement_symetrique=adjustment,
        provisions_sociales=25e6,
        cotisations_exercice=9e6,
        cotisations_precedentes=5e6,
        scr_sante=1e6,
        scr_non_vie=2e6,
        autres_passifs=3e5,
        **{f"subordonnees_{tier}": debt for tier, debt in enumerate(debts, 1)},
    )
    found, moved, owed = own_position(made), curves(made, regime), liabilities(made)
    best_estimate, basic = owed.valuation.best_estimate, rates(moved.basic)

    def interest(of_assets, of_liabilities):
        rise = owed.with_curve(of_liabilities).valuation.best_estimate - best_estimate
        return loops.interest(lines, TODAY, basic, rates(of_assets), rise)

    up, down = interest(moved.basic_up, moved.up), interest(moved.basic_down, moved.down)
    charges = {
        "interest": max(up, down),
        "equity": loops.equity(lines, adjustment),
        "property": loops.property_risk(lines),
        "spread": loops.spread(lines, TODAY, basic),
        "concentration": loops.concentration(lines),
        "currency": loops.currency(lines),
    }
    charges["market"] = loops.market(dict(charges), up >= down, regime)
    charges["type1"] = loops.default_type_1(loops.cash_exposures(lines))
    charges["type2"] = loops.default_type_2(lines)
    charges["default"] = loops.default(charges["type1"], charges["type2"])
    assert {key: found.modules[key].gross for key in charges} == approx(charges, rel=1e-9)

    bscr = loops.bscr(charges["market"], charges["default"], standard.scr(made).life, 1e6, 2e6)
    operational = loops.operational(bscr, best_estimate, 9e6, 5e6)
    held, book = (sum(x[name] for x in lines) for name in ("valeur_marche", "valeur_comptable"))
    provisions = best_estimate + standard.margin(made).value
    tax = loops.deferred_tax(0.25, held, book, provisions, 25e6)
    scr = bscr + operational + loops.adjustment_for_tax(0.25, bscr + operational, tax)
    mcr = loops.mcr(scr, 0, 0, best_estimate, 0)
    free = held - provisions - 3e5 - sum(debts) - max(tax, 0)
    funds = loops.eligible_funds(free, debts[0], debts[1], debts[2] + max(-tax, 0), scr, mcr)
    assert (found.bscr, found.scr, found.mcr.value) == approx((bscr, scr, mcr), rel=1e-9)
    assert (found.ratio, found.mcr_ratio) == approx((funds[0] / scr, funds[1] / mcr), rel=1e-9)


@pytest.mark.parametrize("regime", ["2016", "2027"])
def test_no_asset_escapes_every_module(regime):
    typed = {kind.name.lower(): 100.0 for kind in NOT_MODELLED}
    lines = [line(name, 1000, duration=5, charge=typed.get(name)) for name in TYPE_NAMES]
    found = position(lines, regime=regime)
    charged = sum(
        abs(loss) for name, loss in found.losses.by_line.items() if name != "concentration"
    )
    escaped = (charged == 0) & (found.default_exposure == 0)
    assert [Type(kind) for kind in found.assets.lines.type[escaped]] == [Type.INCORPOREL]
    assert found.bscr - found.modules.gross == approx(800)
    assert found.default.type_2 == approx(900 + 150 + 1000 * (regime == "2027"))
    assert found.losses.by_line["spread"][Type.PRET_DEFAUT] == approx(150 * (regime == "2016"))


def test_a_coupon_due_on_the_closing_date_is_paid_already():
    terms = {"nominal": 100, "coupon": 0.05}
    ends = date(2028, 12, 31), date(2028, 2, 29)
    flows = position([line("etat", 104, echeance=end, **terms) for end in ends]).assets.flows
    assert (flows.time * 365.25).tolist() == approx([1096, 730, 365, 790, 424, 59])
    assert flows.amount.tolist() == approx([105, 5, 5] * 2)


def test_a_floater_has_a_short_rate_duration_and_a_long_spread_duration():
    floater = line("obligation", 100, duration=6, duration_taux=1, notation="A")
    loss = position([floater], curve=0.02).losses
    assert loss.total("spread") == approx(7.7)
    assert loss.total("interest_up") == approx(100 - 100 * (1.02 / 1.034) ** 1.02)


@pytest.mark.parametrize("duration", [0, 0.4, 7, 24.3])
def test_a_bond_known_by_its_duration_has_that_sensitivity_to_rates(duration):
    held = position([line("etat", 100, duration=duration), *CASH]).assets
    up, down = (held.on(Curve(held.curve.rates + shift))[0] for shift in (1e-6, -1e-6))
    assert (down - up) / 2e-6 / 100 == approx(duration, rel=1e-5, abs=1e-6)


def test_unrated_insurers_and_local_authorities():
    insurer = line("obligation", 100, duration=4, ratio_emetteur=1.485)
    town = line("collectivite", 100, duration=12, emetteur="Ville")
    loss = position([insurer, town, line("etat", 800, duration=1)]).losses.by_line
    assert loss["spread"].tolist() == approx([4 * (1.4 + 2.5) / 2, 9.4, 0])
    assert loss["concentration"].sum() == approx(sqrt((0.27 * 85) ** 2 + (0.12 * 85) ** 2))


def test_the_symmetric_adjustment_has_a_wider_corridor_from_2027():
    made = closing([line("action_1", 100)], ajustement_symetrique=-0.12)
    falls = [found.modules["equity"].gross for found in solvency(made).regimes.values()]
    assert falls == approx([29, 27])
    assert any("borne l'ajustement" in text for text in made.warnings)


def test_a_quota_share():
    terms = {"quote_part": 0.4, "reassureur_notation": "BBB", "nantissement": 1e6}
    gross, net = position(CASH), position(CASH, **terms)
    valued = liabilities(closing(CASH)).valuation
    ceded, duration = 0.4 * valued.best_estimate, valued.duration
    modified = duration / (1.02 + 0.0005 * round(duration))
    recoverable = ceded * (1 - 0.5 * 0.0024 / 0.9976 * modified)
    assert net.provisions.recoverable.prudential == approx(recoverable)
    for risk in ("life", "interest"):
        assert net.modules[risk].gross == approx(0.6 * gross.modules[risk].gross)
    loss = loops.reinsurance_loss(recoverable, 0.4 * gross.modules["life"].gross, 1e6)
    assert net.default.type_1 == approx(
        loops.default_type_1([("B", 40e6, 1e-4), ("R", loss, 0.0024)])
    )
    assert net.operational.charge == approx(0.0045 * valued.best_estimate)
    assert net.mcr.bases.other == approx(valued.best_estimate - recoverable)


def test_the_margin_of_a_quota_share_holds_the_reinsurer_and_no_market_risk():
    terms = {"quote_part": 0.4, "reassureur_notation": "A"}
    expected = 0.0
    gross = standard.margin(closing(CASH))
    for then, discount in zip(gross.requirements, gross.discount, strict=True):
        loss = loops.reinsurance_loss(0.4 * then.best_estimate, 0.4 * then.life)
        bscr = loops.bscr(default=loops.default_type_1([("R", loss, 0.0005)]), life=0.6 * then.life)
        expected += 0.06 * (bscr + loops.operational(bscr, then.best_estimate, 0, 0)) * discount
    for assets in (CASH, [line("action_2", 40e6)]):
        assert position(assets, **terms).provisions.risk_margin == approx(expected, rel=1e-10)


def test_revision_and_typed_disability():
    made = closing(CASH, part_rentes_revisables=0.5, scr_invalidite=7e5, frais_prestations=0.03)
    today, life = standard.scr(made).requirement, own_position(made).modules["life"]
    charges = {"long": today.longevity, "exp": today.expense, "dis": 7e5}
    charges["rev"] = 0.015 * today.best_estimate
    rho = {("long", "exp"): 0.25, ("long", "rev"): 0.25, ("exp", "rev"): 0.5, ("exp", "dis"): 0.5}
    assert life.gross == approx(loops.aggregate(charges, rho))


def test_operational_risk_is_capped_on_the_bscr_and_counts_non_life():
    capped = position(CASH, cotisations_exercice=1e9)
    assert capped.operational.charge == approx(0.3 * capped.bscr)
    mixed = position(CASH, cotisations_non_vie=10e6, cotisations_non_vie_precedentes=5e6)
    assert mixed.operational.charge == approx(0.03 * 14e6)


def test_an_inventory_changes_no_figure_that_was_there_and_without_one_there_is_no_ratio():
    without, held = (run_steps(closing(a, members=MEMBERS)).json for a in (None, CASH))
    assert held.keys() - without.keys() == {"market", "default", "solvency", "templates"}
    for key in ("best_estimate", "scr", "risk_margin", "rate_shocks", "reporting"):
        assert held[key] == without[key]
    assert held["solvency"]["balance_sheet"]["risk_margin"] == approx(without["risk_margin"])
    assert held["solvency"]["life"]["total"] == approx(without["scr"]["life"])


def test_the_other_regime_is_what_a_closing_under_it_gives_and_the_causes_add_up():
    lines = random_lines(np.random.default_rng(3), 40)
    both = solvency(closing(lines, provisions_sociales=3e7))
    later = position(lines, regime="2027", recalculer_courbe="oui", provisions_sociales=3e7)
    assert both.regimes["2027"].ratio == approx(later.ratio, rel=1e-12)
    assert sum(both.ratio_changes.values()) == approx(later.ratio - both.ratio)
    steps = both.transition
    assert steps["rate_shocks"].scr != steps["curve"].scr
    assert steps["risk_margin"].own_funds > steps["correlations"].own_funds


def test_a_stress_is_what_a_closing_of_the_stressed_figures_gives():
    def lines(shares=10e6, building=5e6, bond=20e6, rate=0.03):
        durations = {"duration": 8, "duration_taux": 8.24 / (1 + rate)}  # Due in 8.24 years.
        return [
            line("action_1", shares, valeur_comptable=6e6),
            line("immobilier", building, valeur_comptable=4e6),
            line("obligation", bond, **durations, notation="A", valeur_comptable=19e6),
        ]

    def ratio(assets, rate=0.03):
        return position(assets, curve=rate, provisions_sociales=3e7).ratio

    after = solvency(closing(lines(), curve=0.03, provisions_sociales=3e7)).stresses
    assert {name: found.ratio for name, found in after.items()} == approx(
        {
            "rates_up": ratio(lines(bond=20e6 * (1.03 / 1.035) ** 8.24, rate=0.035), 0.035),
            "rates_down": ratio(lines(bond=20e6 * (1.03 / 1.025) ** 8.24, rate=0.025), 0.025),
            "equities": ratio(lines(shares=7.5e6)),
            "property": ratio(lines(building=4.25e6)),
            "spreads": ratio(lines(bond=20e6 * np.exp(-0.04))),
        }
    )


def test_scenarios_are_chosen_on_net_charges():
    found = position([line("action_1", 100)])
    rates = {"interest_up": Impact(loss=60), "interest_down": Impact(rise=100, response=-70)}
    market = MarketRisk({**found.market.impacts, **rates}, "2016").module
    assert (market["interest"].gross, market["interest"].net) == (60, 60)
    assert market.gross == approx(sqrt(60**2 + 39**2 + market["concentration"].gross ** 2))
    lapses = {"lapse_up": Impact(rise=5), "lapse_mass": Impact(rise=9, response=-8)}
    assert LifeRisk({**found.life.impacts, **lapses}).module["lapse"].gross == 5


def test_the_figures_that_the_package_solvency2_gave():
    """Its version 0.5.0, on this simulated inventory. No public report checks these modules."""
    columns = ("type", "valeur_marche", "emetteur", "notation", "duration", "ratio_emetteur")
    rows = [
        ("obligation", 210, "E0", None, 5, None),
        ("tresorerie", 116, "E0", 2, None, None),
        ("securisee", 481, "E0", 6, 5, None),
        ("etat_tiers", 694, "S0", 6, 5, None),
        ("obligation", 214, "E0", 2, 5, None),
        ("etat", 2262, "E0", None, 20, None),
        ("tresorerie", 99, "E0", 4, None, None),
        ("collectivite", 139, "C0", 4, 18.0, None),
        ("obligation", 282, "E1", 4, 5, None),
        ("immobilier", 1339, "E1", 0, None, None),
        ("tresorerie", 466, "E1", 0, None, None),
        ("obligation", 1176, "E0", None, 18.8, None),
        ("obligation", 267, "E1", None, 10, None),
        ("tresorerie", 145, "E1", 0, None, None),
        ("securisee", 452, "E1", 2, 5, None),
        ("etat_tiers", 326, "S1", 5, 20, None),
    ]
    expected = {
        "spread": 1110.2115999999999,
        "concentration": 1635.4467682928112,
        "type1": 50.017178481679146,
    }
    found = position([dict(zip(columns, row, strict=True)) for row in rows]).modules
    assert {key: found[key].gross for key in expected} == approx(expected, rel=1e-12)
