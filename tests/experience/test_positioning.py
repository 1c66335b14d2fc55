from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.simulated_experience import brass, gompertz, rows, simulate
from viager.errors import RowsError, ViagerError
from viager.mortality.experience.estimators import likelihood
from viager.mortality.experience.positioning import BRASS, METHODS, Positioning, estimate
from viager.mortality.legal import legal_table
from viager.mortality.table import Table

REFERENCE = gompertz()


def mejbar(q):
    return brass(q, -0.1, 1.05)


def theta(result):
    return result.positioning.intercept, result.positioning.slope


def plain_cells(experience):
    q_ref = REFERENCE.q[experience.age, experience.year - 1990]
    return q_ref, experience.exposure + experience.deaths / 2


@given(st.floats(-2, 2), st.floats(0.3, 2))
def test_apply_is_the_brass_formula_and_can_be_undone(intercept, slope):
    table = Positioning(intercept, slope).apply(REFERENCE)
    np.testing.assert_allclose(table.q[:-1], brass(REFERENCE.q[:-1], intercept, slope), rtol=1e-12)
    assert (table.q[-1] == 1).all()
    back = Positioning(-intercept / slope, 1 / slope).apply(table)
    np.testing.assert_allclose(back.q, REFERENCE.q, rtol=1e-9)


def test_a_ratio_is_capped_and_leaves_the_table_closed():
    table = Table.from_rates("T", [0, 0.2, 0.8, 1])
    assert Positioning(ratio=0.5).apply(table).q[:, 0].tolist() == [0, 0.1, 0.4, 1]
    assert Positioning(ratio=2).apply(table).q[:, 0].tolist() == [0, 0.4, 1, 1]


def test_a_generational_table_stays_generational_with_its_undefined_ages():
    legal = legal_table("TGH05")
    table = Positioning(-0.1, 1.05).apply(legal)
    assert (table.axis, table.first_column) == ("generation", legal.first_column)
    np.testing.assert_array_equal(np.isnan(table.q), np.isnan(legal.q))
    np.testing.assert_array_equal(table.q == 1, legal.q == 1)


def test_draws_of_the_table_or_of_theta_equal_one_at_a_time():
    tables = [REFERENCE.scaled(factor) for factor in (0.8, 1.1)]
    drawn = Positioning(-0.1, 1.05).apply(replace(REFERENCE, q=np.stack([t.q for t in tables])))
    for q, table in zip(drawn.q, tables, strict=True):
        np.testing.assert_allclose(q[:-1], mejbar(table.q[:-1]), rtol=1e-12)
    thetas = [(-0.1, 1.05), (-4.0, -0.2), (-3.0, 0.0)]
    drawn = Positioning(*np.array(thetas).T).apply(REFERENCE)
    for q, pair in zip(drawn.q, thetas, strict=True):
        np.testing.assert_allclose(q[:-1], brass(REFERENCE.q[:-1], *pair), rtol=1e-12)
        assert (q[-1] == 1).all()


@pytest.mark.parametrize("method", BRASS)
@given(st.floats(-1, 1), st.floats(0.6, 1.4))
def test_noiseless_deaths_give_the_parameters_back(method, intercept, slope):
    experience = simulate(REFERENCE, lambda q: brass(q, intercept, slope), 1000, None)
    found = theta(estimate(experience, 0, REFERENCE, method))
    assert found == pytest.approx((intercept, slope), abs=1e-9)


@pytest.mark.parametrize("axis", ["period", "year", "generation"])
@pytest.mark.parametrize("method", BRASS)
def test_simulated_deaths_recover_the_parameters(method, axis):
    reference = gompertz(axis)
    found = theta(estimate(simulate(reference, mejbar, 200_000, 1), 0, reference, method))
    assert found == pytest.approx((-0.1, 1.05), abs=0.01)


def test_the_likelihood_is_that_of_a_binomial_glm_even_with_many_empty_cells():
    from statsmodels.genmod.families import Binomial
    from statsmodels.genmod.generalized_linear_model import GLM

    experience = simulate(REFERENCE, mejbar, 8, 2)
    assert (experience.deaths == 0).mean() > 0.5
    q_ref, at_risk = plain_cells(experience)
    design = np.column_stack([np.ones_like(q_ref), np.log(q_ref / (1 - q_ref))])
    outcomes = np.column_stack([experience.deaths, at_risk - experience.deaths])
    expected = GLM(outcomes, design, Binomial()).fit(tol=1e-13).params
    assert theta(estimate(experience, 0, REFERENCE)) == pytest.approx(expected, abs=1e-9)


def test_logits_are_a_regression_on_the_cells_with_deaths_and_say_so():
    experience = simulate(REFERENCE, mejbar, 150, 3)
    q_ref, at_risk = plain_cells(experience)
    seen = experience.deaths > 0
    odds = experience.deaths[seen] / (at_risk - experience.deaths)[seen]
    expected = np.polyfit(np.log(q_ref / (1 - q_ref))[seen], np.log(odds), 1)[::-1]
    result = estimate(experience, 0, REFERENCE, "logits")
    assert theta(result) == pytest.approx(expected, abs=1e-10)
    assert "biaise" in result.warnings[0]


@pytest.mark.parametrize("lives", [3, 20, 500])
def test_weighted_squares_reach_the_minimum_that_scipy_finds(lives):
    from scipy.optimize import least_squares

    experience = simulate(REFERENCE, mejbar, lives + np.arange(432) % 7, 4)
    q_ref, at_risk = plain_cells(experience)

    def residuals(pair):
        return np.sqrt(at_risk) * (experience.deaths / at_risk - brass(q_ref, *pair))

    expected = least_squares(residuals, [0, 1], xtol=1e-15, ftol=1e-15, gtol=1e-15).x
    found = theta(estimate(experience, 0, REFERENCE, "moindres_carres"))
    assert found == pytest.approx(expected, abs=1e-6)


def test_the_ratio_is_actual_over_expected_on_the_number_at_risk():
    table = Table.from_rates("T", [0.01, 0.02, 1], first_age=60)
    experience = rows((60, 2, 99), (61, 4, 298))
    central = estimate(experience, 0, table, "ratio")
    assert central.positioning.ratio == pytest.approx(6 / (100 * 0.01 + 300 * 0.02))
    initial = estimate(experience, 0, table, "ratio", initial_exposure=True)
    assert initial.positioning.ratio == pytest.approx(6 / (99 * 0.01 + 298 * 0.02))


@pytest.mark.parametrize("method", METHODS)
def test_split_rows_empty_rows_and_ages_outside_the_window_change_nothing(method):
    clean = rows((70, 10, 900), (80, 30, 700), (90, 40, 300))
    messy = rows(
        (90, 40, 300), (70, 10, 0), (70, 0, 900), (129, 0, 0), (80, 30, 700), (50, 9, 10)
    )  # fmt: skip
    expected = estimate(clean, 0, REFERENCE, method).positioning
    assert estimate(messy, 0, REFERENCE, method, ages=(60, 130)).positioning == expected


def test_a_death_early_in_the_year_and_the_closing_age_are_reported():
    experience = rows((70, 10, 900), (80, 30, 700), (104, 1, 0.1), (115, 1, 0.5))
    result = estimate(experience, 0, REFERENCE)
    assert result.sample.at_risk.tolist() == [905, 715, 1]
    assert "115 ans" in result.warnings[0]
    assert "104 ans en 2005" in result.warnings[1]


def test_ages_that_look_like_five_year_bands_are_reported():
    bands = simulate(REFERENCE, mejbar, 500, 1, ages=range(60, 96, 5))
    assert "tranches" in estimate(bands, 0, REFERENCE).warnings[0]
    assert not estimate(simulate(REFERENCE, mejbar, 500, 1), 0, REFERENCE).warnings


@pytest.mark.parametrize(
    ("cells", "method", "cause"),
    [
        ([(70, 0, 50), (80, 0, 50)], "ratio", "aucun décès"),
        ([(70, 0, 50), (80, 0, 50)], "vraisemblance", "aucun décès"),
        ([(70, 0, 0)], "vraisemblance", "aucune exposition"),
        ([(70, 5, 0.1), (80, 9, 0.2)], "ratio", "tous les assurés décèdent"),
        ([(70, 5, 100)], "vraisemblance", "indéterminée"),
        ([(70, 0, 50), (75, 0, 50), (80, 3, 50)], "vraisemblance", "pas de solution finie"),
        ([(70, 3, 50), (75, 0, 50), (80, 0, 50)], "moindres_carres", "pas de solution finie"),
        ([(70, 0, 10), (80, 3, 50)], "logits", "pas de solution finie"),
        ([(70, 0, 500), (75, 1, 50), (80, 3, 50)], "logits", "logit n'existe pas"),
        ([(70, 30, 500), (80, 3, 500)], "vraisemblance", "baisserait"),
        ([(115, 1, 0.5)], "ratio", "vaut 0 ou 1"),
        ([(70, 1, 50)], "Brass", "inconnue"),
    ],
)
def test_data_that_give_no_estimate_name_the_cause(cells, method, cause):
    with pytest.raises(ViagerError, match=cause):
        estimate(rows(*cells), 0, REFERENCE, method)


@pytest.mark.parametrize(
    ("cell", "column"),
    [((80, 2, 0), "exposition"), ((80, -1, 9), "deces"), ((80, 1, np.nan), "exposition"),
     ((120, 0, 1), "age")],
)  # fmt: skip
def test_a_bad_row_is_refused_with_its_place(cell, column):
    with pytest.raises(RowsError) as refusal:
        estimate(rows((70, 5, 100), cell), 0, REFERENCE)
    assert [(p.row, p.column) for p in refusal.value.problems] == [(1, column)]


@pytest.mark.parametrize("method", METHODS)
@given(st.lists(st.tuples(st.integers(0, 115), st.integers(0, 4), st.integers(0, 30)), min_size=1))
def test_any_small_experience_gives_a_proper_table_or_a_message(method, cells):
    try:
        q = estimate(rows(*cells), 0, REFERENCE, method).table.q
    except ViagerError:
        return
    assert ((q > 0) & (q <= 1)).all()


@pytest.mark.parametrize(
    "typed", [{"slope": 0}, {"slope": 105}, {"intercept": np.nan}, {"ratio": 85}, {"ratio": 0}]
)
def test_an_implausible_typed_value_is_refused(typed):
    with pytest.raises(ViagerError, match="saisissez"):
        Positioning.typed(**typed)


def test_a_slope_from_a_few_ages_is_a_warning_and_a_ratio_is_not():
    narrow, wide = (simulate(REFERENCE, mejbar, 5000, 1, range(60, top)) for top in (66, 96))
    assert "étendue à tous les âges" in estimate(narrow, 0, REFERENCE).warnings[0]
    assert estimate(narrow, 0, REFERENCE, "ratio").warnings == ()
    assert estimate(wide, 0, REFERENCE).warnings == ()


def test_a_year_before_a_fitted_reference_points_at_the_fitted_years():
    experience = simulate(REFERENCE, mejbar, 100, 1)
    with pytest.raises(RowsError, match=r"annee : 2000 précède.*\(2003\).*paramètre annees"):
        estimate(experience, 0, replace(REFERENCE, first_column=2003))


@pytest.mark.parametrize(("lives", "spread"), [(2_000, 0.02), (30, 0.2), (30, 0.6), (30, 1.5)])
def test_each_set_of_a_batch_reaches_its_own_maximum(lives, spread):
    """In the wide batches, many sets are too far from the mean to start on the nodes."""
    rng = np.random.default_rng(5)
    x, at_risk = rng.uniform(-7, 1, 300), np.full(300, float(lives))
    slopes = np.exp(rng.normal(0, spread, (60, 1)))
    crude = rng.binomial(lives, 1 / (1 + np.exp(2 - slopes * (x + 2)))) / lives
    for (intercept, slope), rates in zip(likelihood(x, at_risk, crude), crude, strict=True):
        # The likelihood is concave, so it is at its maximum where its score is nil.
        gaps = rates - 1 / (1 + np.exp(-intercept - slope * x))
        assert [gaps.mean(), (gaps * x).mean()] == pytest.approx([0, 0], abs=1e-11)
