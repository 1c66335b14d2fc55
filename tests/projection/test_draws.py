import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from support.trending import fitted, force, population
from viager.errors import ViagerError
from viager.mortality.closure import LAWS, Closure
from viager.mortality.fitting.fit import fit
from viager.mortality.fitting.models import MODELS
from viager.mortality.projection import refits
from viager.mortality.projection.draws import METHODS, draw_tables
from viager.mortality.projection.options import Arima, ProjectionOptions
from viager.mortality.projection.project import project
from viager.mortality.projection.sampling import life_table_sizes, national_sizes

PROJECTION = project(fitted(), 2070)
TERMS = fitted()[0].terms
STEPS = np.diff(TERMS.kt[0])


def drawn(method, n, projection=PROJECTION, seed=1, first_year=2020, **options):
    """Each fit's table, with all the draws."""
    chunks = list(draw_tables(projection, method, n, seed, first_year=first_year, **options))
    columns = zip(*(chunk.tables for chunk in chunks), strict=True)
    return [replace(tables[0], q=np.concatenate([t.q for t in tables])) for tables in columns]


def annuity(table, year=2020):
    return np.cumprod(1 - table.diagonal(65, year), axis=-1) @ 0.98 ** np.arange(
        table.last_age - 64
    )


def index_move(table, sex=0, age=70):
    """By how much k departs from its central path, as read at one age: (draws, years)."""
    central = force(PROJECTION.tables[sex])[age, table.first_column - 1990 :]
    return np.log(force(table)[:, age] / central) / fitted()[sex].terms.bx[age, 0]


def test_default_sizes_are_the_survivors_of_100_000():
    mu = np.exp(TERMS.ax + TERMS.bx[:, 0] * TERMS.kt[0, -1])
    assert life_table_sizes(PROJECTION)[0] == pytest.approx(1e5 * np.exp(mu - np.cumsum(mu)))
    assert np.array_equal(national_sizes(PROJECTION)[1], population(1).exposure[:, -1])


def test_tables_multiplies_each_fitted_age_by_poisson_deaths_over_their_mean():
    projection = project(fitted(ages=(50, 95)), 2030)
    sizes = [np.r_[0.0, np.full(45, 500.0)]] * 2
    central = force(projection.tables[0])
    factor = force(drawn("tables", 2000, projection, sizes=sizes)[0]) / central[:, 30:]
    mean = 500 * central[51:96, 29]
    deaths = factor[:, 51:96, 0] * mean
    assert np.allclose(factor, factor[..., :1])
    assert np.allclose(factor[:, np.r_[:51, 96:110]], 1)
    assert np.allclose(deaths, deaths.round())
    assert deaths.min() == 0
    assert (np.abs(deaths.mean(axis=0) - mean) < 4 * np.sqrt(mean / 2000)).all()
    assert deaths.var(axis=0) == pytest.approx(mean, rel=0.15)


def test_tables_is_centred_and_four_times_the_lives_halve_the_spread():
    values = annuity(drawn("tables", 1000)[0])
    more = annuity(drawn("tables", 1000, sizes=[4 * s for s in life_table_sizes(PROJECTION)])[0])
    assert abs(values.mean() - annuity(PROJECTION.tables[0])) < 4 * values.std() / 1000**0.5
    assert more.std() / values.std() == pytest.approx(0.5, rel=0.1)


def test_tendance_draws_the_joint_random_walk():
    men, women = (index_move(table, sex) for sex, table in enumerate(drawn("tendance", 2000)))
    assert men.std(axis=0) == pytest.approx(STEPS.std(ddof=1) * np.sqrt(range(1, 52)), rel=0.06)
    assert abs(men[:, -1].mean()) < 4 * men[:, -1].std() / 2000**0.5
    past = np.corrcoef(STEPS, np.diff(fitted()[1].terms.kt[0]))[0, 1]
    assert np.corrcoef(men[:, 9], women[:, 9])[0, 1] == pytest.approx(past, abs=0.04)


def test_tendance_draws_the_cohorts_to_come():
    projection = project(fitted("M3", (60, 89), clip=3)[:1], 2040)
    log_mu = np.log(force(drawn("tendance", 1500, projection)[0]))
    cohort = projection.parts[0].indices.cohort
    assert (log_mu[:, 85, -1] - log_mu[:, 89, -1]).std() < 1e-12  # Both are estimated.
    assert (log_mu[:, 60, -1] - log_mu[:, 89, -1]).std() == pytest.approx(
        cohort.deviation[-1], rel=0.08
    )


def test_bootstrap_spread_is_that_of_fits_on_other_samples():
    rng, source = np.random.default_rng(5), population()
    expected = source.exposure * np.exp(TERMS.ax[:, None] + TERMS.bx @ TERMS.kt)
    samples = (replace(source, deaths=rng.poisson(expected).astype(float)) for _ in range(100))
    plain = np.array([annuity(project([fit(sample)], 2070).tables[0]) for sample in samples])
    values = annuity(drawn("bootstrap", 400)[0])
    assert values.std() == pytest.approx(plain.std(), rel=0.25)
    assert abs(values.mean() - annuity(PROJECTION.tables[0])) < 4 * values.std() / 400**0.5


def test_complet_adds_the_two_variances_and_exceeds_one_year():
    small = project([fit(population(0, 4000), ages=(60, 95))], 2070)
    var = {method: annuity(drawn(method, 1000, small)[0]).var() for method in METHODS[1:]}
    assert var["complet"] > max(var["tendance"], var["bootstrap"], var["un_an"])
    var = {method: annuity(drawn(method, 500)[0]).var() for method in METHODS[1:]}
    assert var["complet"] == pytest.approx(var["tendance"] + var["bootstrap"], rel=0.1)
    assert var["un_an"] < var["complet"] / 2


@pytest.mark.parametrize("first_year", [2020, 2026])
def test_un_an_is_one_innovation_then_the_level_and_drift_that_it_teaches(first_year):
    """With 30 steps seen, a surprise e moves k(T + 1 + h) by e·(1 + h/30), whatever the lag."""
    move = index_move(drawn("un_an", 600, first_year=first_year)[0])
    surprise = move[:, 0]
    assert surprise.std() == pytest.approx(STEPS.std(ddof=1), rel=0.1)
    for year in (first_year + 1, 2050):
        slope, bias = np.polyfit(surprise, move[:, year - first_year], 1)
        assert slope == pytest.approx(1 + (year - 2020) / 30, rel=0.03)
        assert abs(bias) < 0.1


OPTIONS = [
    ProjectionOptions("tendance_lineaire", closure=Closure("gavrilov")),
    ProjectionOptions("arima", Arima((1, 1, 1)), jump_off="observe"),
    ProjectionOptions("box_jenkins", closure=Closure("denuit_goderniaux")),
    ProjectionOptions("meilleure_pratique", closure=Closure(from_80=True)),
]


@pytest.mark.parametrize("options", OPTIONS, ids=lambda options: options.method)
def test_every_projection_can_be_drawn_around_its_central_table(options):
    projection = project(fitted(ages=(50, 95), skip_years=(2003, 2019)), 2070, options)
    for method in METHODS:
        values = annuity(drawn(method, 100, projection)[1])
        assert values.std() > 0
        assert abs(values.mean() - annuity(projection.tables[1])) < 0.5 * values.std(), method


@pytest.mark.parametrize("model", MODELS)
def test_a_seed_gives_the_same_tables_whatever_the_chunk(model):
    projection = project(fitted(model, (70, 89), clip=3, years=(2000, 2019)), 2040)
    for method in METHODS:
        whole, cut = (drawn(method, 4, projection, chunk=size) for size in (4, 1))
        assert whole[1].q.shape == (4, 111, 21)
        assert ((whole[1].q >= 0) & (whole[1].q <= 1)).all()
        assert np.allclose(whole[1].q, cut[1].q, rtol=1e-11, atol=0), method
    assert not np.allclose(whole[1].q, drawn(method, 4, projection, seed=2)[1].q)


NARROWED = [
    *(("M1", (0, 99), ProjectionOptions(closure=Closure(law))) for law in LAWS),
    ("M1", (0, 75), ProjectionOptions(jump_off="observe", half_year=True)),
    ("M1", (50, 95), ProjectionOptions(closure=Closure(from_80=True), excess_decay=0.5)),
    ("M3", (55, 89), ProjectionOptions(jump_off="observe")),
    ("M7", (55, 89), ProjectionOptions()),
]


@pytest.mark.parametrize(("model", "ages", "options"), NARROWED)
def test_leaving_out_young_ages_and_late_years_changes_no_other_rate(model, ages, options):
    projection = project(fitted(model, ages, clip=3), 2075, options).for_valuation
    for method in ("tables", "complet", "un_an"):
        whole = drawn(method, 2, projection)[1]
        for youngest in (52, 85):
            cut = drawn(method, 2, projection, youngest=youngest)[1]
            assert cut.first_age <= youngest
            assert cut.first_age > whole.first_age or youngest < ages[0]
            last_met = 2022 + whole.last_age - youngest
            same = whole.q[:, cut.first_age - whole.first_age :, : last_met + 1 - 2020]
            assert cut.q.shape == same.shape
            assert np.allclose(cut.q, same, rtol=1e-11, atol=0), method


def test_a_slow_model_comes_in_small_chunks():
    projection = project(fitted("M3", (70, 89), clip=3, years=(2000, 2019)), 2040)
    assert next(draw_tables(projection, "bootstrap", 1000, 1, first_year=2020)).count <= 10


def test_memory_does_not_grow_with_the_draws():
    tracemalloc.start()
    total = sum(d.count for d in draw_tables(PROJECTION, "tendance", 4000, 1, first_year=2020))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert total == 4000
    assert peak < 150e6  # All the draws together would take 360 MB.


def failing_when(monkeypatch, fails):
    real = refits.refit

    def refit(one, deaths, exposure):
        terms, converged = real(one, deaths, exposure)
        return terms, converged & ~fails(deaths.sum(axis=(1, 2)))

    monkeypatch.setattr(refits, "refit", refit)


def test_failed_refits_are_counted_and_drawn_again(monkeypatch):
    everything = drawn("bootstrap", 60)[0].q
    failing_when(monkeypatch, lambda total: total % 7 == 0)
    for size in (1, 8):
        chunks = list(draw_tables(PROJECTION, "bootstrap", 30, 1, first_year=2020, chunk=size))
        kept = np.concatenate([chunk.tables[0].q for chunk in chunks])
        failed = sum(chunk.failed for chunk in chunks)
        assert len(kept) == 30
        assert failed > 0
        assert np.allclose(kept[-1], everything[29 + failed], rtol=1e-11)


def test_mostly_failed_refits_are_refused(monkeypatch):
    failing_when(monkeypatch, lambda total: total > 0)
    with pytest.raises(ViagerError, match="n'ont pas convergé"):
        drawn("bootstrap", 30)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"method": "monte_carlo"}, "inconnue"),
        ({"n": 100_001}, "100 000"),
        ({"seed": -1}, "graine"),
        ({"first_year": 1985}, "sort des tables"),
        ({"method": "un_an", "first_year": 2012}, "la connaît déjà"),
        ({"sizes": [np.full(100, -1.0)] * 2}, "positifs"),
    ],
)
def test_refusals_come_before_any_draw(arguments, words):
    usual = {"method": "tables", "n": 10, "seed": 1, "first_year": 2020}
    with pytest.raises(ViagerError, match=words):
        draw_tables(PROJECTION, **usual | arguments)
