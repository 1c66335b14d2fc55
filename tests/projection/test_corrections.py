"""The half year of age, excess mortality, the centred one-year view, and the new warnings."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from support.national import annuity_book, hmd
from support.trending import fitted, force, population
from viager.closing.closing import Closing
from viager.closing.liabilities import with_projection
from viager.closing.projection import projection, valuing_projection
from viager.closing.studies.simulation import simulate, simulation
from viager.closing.summary import best_estimate, summary
from viager.closing.tables import base_table
from viager.errors import ViagerError
from viager.examples.small import small_closing
from viager.inputs.from_files import read_files
from viager.inputs.registry import read_rows
from viager.mortality.fitting.fit import fit
from viager.mortality.projection import one_year
from viager.mortality.projection.draws import draw_tables
from viager.mortality.projection.options import ProjectionOptions
from viager.mortality.projection.project import project
from viager.parameters.simulation import SEED
from viager.parameters.table_choice import PROSPECTIVE, TableChoice


def test_a_valued_life_has_the_geometric_mean_of_two_ages():
    plain = project(fitted(), 2060)
    older = project(fitted(), 2060, ProjectionOptions(half_year=True))
    mu = force(plain.tables[0])
    assert force(older.for_valuation.tables[0])[:-1] == pytest.approx(np.sqrt(mu[:-1] * mu[1:]))
    assert (older.tables[0].q == plain.tables[0].q).all()
    assert plain.for_valuation is plain


def test_sampling_noise_comes_after_the_half_year_and_has_no_bias():
    older = project(fitted(), 2021, ProjectionOptions(half_year=True)).for_valuation
    sizes = [np.full(100, 20.0)] * 2  # Most ages see no death.
    (draws,) = draw_tables(older, "tables", 2000, 1, first_year=2021, sizes=sizes, chunk=2000)
    ratio = force(draws.tables[0])[:, 60:80] / force(older.tables[0])[60:80, -1:]
    assert ratio.mean() == pytest.approx(1, abs=0.03)


def test_hmd_and_insee_agree_once_their_ages_do(shared):
    insee = read_files("national", [str(shared / "data/insee/3_Quotients_mortalite.xlsx#FM")])
    books = [annuity_book(data, annees="1990-2019") for data in (hmd(shared), insee)]
    now, before = (
        [best_estimate(book.variant(demi_age=answer)) for book in books]
        for answer in ("oui", "non")
    )
    assert now[1] == before[1]
    assert abs(now[0] / now[1] - 1) < 0.007 < 0.02 < before[0] / before[1] - 1

    by_hmd, by_insee = (
        force(base_table(book, TableChoice(PROSPECTIVE), 0, last_birthday=True)) for book in books
    )
    assert (by_hmd == force(projection(books[0]).tables[0])).all()
    assert (by_insee / by_hmd)[65:90, :30].mean() == pytest.approx(1, abs=0.015)


def epidemic():
    """Deaths of 2019 at exp(0.002·x) times the trend of the years before."""
    data = population()
    trend = project([fit(data, skip_years=[2019])], 2040).tables[0]
    deaths = data.deaths.copy()
    deaths[:, -1] = data.exposure[:, -1] * force(trend)[:100, 29] * np.exp(0.002 * data.ages)
    return replace(data, deaths=deaths), trend


@pytest.mark.parametrize("window", [{"skip_years": [2019]}, {"years": (1990, 2018)}])
def test_excess_mortality_fades_by_a_quarter_each_year(window):
    data, trend = epidemic()
    found = project([fit(data, **window)], 2040, ProjectionOptions(excess_decay=0.75))
    left = [0.75 ** (year - 2019) if year >= 2019 else 0 for year in range(1990, 2041)]
    ratio = (force(found.tables[0]) / force(trend))[:100]
    assert np.log(ratio) == pytest.approx(np.outer(0.002 * data.ages, left), abs=1e-6)
    assert any("les décès de 2019 s'écartent" in warning for warning in found.warnings)


def test_excess_mortality_is_not_read_after_the_valuation():
    options = ProjectionOptions(excess_decay=0.75, present_year=2018)
    (part,) = project([fit(epidemic()[0], years=(1990, 2017))], 2040, options).parts
    assert part.surface.excess.year == 2018


def test_covid_lowers_british_annuities_a_little(shared):
    book = annuity_book(hmd(shared, "GBR_NP"), annees_exclues="2020-2022")
    fading, lasting = (
        best_estimate(book.variant(surmortalite="oui", surmortalite_maintien=kept))
        for kept in (0.75, 1)
    )
    assert lasting < fading < best_estimate(book) < 1.02 * fading


class Calm:
    """A random generator with no randomness."""

    standard_normal = staticmethod(np.zeros)
    poisson = staticmethod(np.array)


@pytest.mark.parametrize("stable", ["non", "oui"])
def test_a_year_with_no_surprise_returns_the_central_best_estimate(shared, stable):
    book = annuity_book(
        hmd(shared),
        modele="M7",
        ages="60-95",
        date_inventaire="31/12/2019",
        cohortes_stables=stable,
    )
    tables, converged = one_year.sampler(valuing_projection(book), 2020, [Calm()] * 5)(1)
    assert converged.all()
    assert with_projection(book, tables).best_estimate() == pytest.approx(best_estimate(book))
    drawn = next(draw_tables(valuing_projection(book), "un_an", 30, 1, first_year=2020, chunk=30))
    values = with_projection(book, drawn.tables).best_estimate()
    assert abs(values.mean() - best_estimate(book)) < 3 * values.std() / 30**0.5


def test_the_one_year_view_is_shown_beside_the_tables_and_never_stops_them(shared):
    book = annuity_book(hmd(shared), ages="60-95", n_simulations=200)
    figures = simulation(book).to_json()["simulation"]
    assert figures["method"] == "tables"
    assert figures["one_year_scr"] == simulate(book, "un_an").distribution.scr > 5 * figures["scr"]
    assert simulation(book.variant(comparer_un_an="non")).one_year is None
    known = simulation(book.variant(date_inventaire="31/12/2015", annees="1990-2019"))
    assert known.one_year is None and any("vision à un an n'a pas" in w for w in known.warnings)


def test_a_slow_one_year_view_waits_to_be_asked_for(shared):
    book = annuity_book(hmd(shared), modele="M5", ages="80-90", annees="2012-2019")
    book = book.variant(n_simulations=200)
    for slow in (book, book.variant(modele="M1", n_simulations=2001)):
        found = simulation(slow)
        assert found.one_year is None and "mettez comparer_un_an à oui" in found.why_no_one_year
        assert found.why_no_one_year in found.warnings
    assert not simulation(book.variant(comparer_un_an="non")).why_no_one_year
    assert simulation(book.variant(comparer_un_an="oui")).one_year.method == "un_an"


def test_insee_quotients_that_lost_their_age_convention_are_recognised(shared):
    """A format 1 table has no `type_age`, and neither has its upgrade."""

    def doubted(national, **parameters):
        book = annuity_book(national, ages="60-90", annees="2005-2019", **parameters)
        projection(book)
        return any("type_age" in text for text in book.warnings)

    def stating(word):
        header, first, *others = insee.rows()
        first[header.index("type_age")] = word
        return read_rows("national", [header, first, *others], "test")

    insee = read_files("national", [str(shared / "data/insee/3_Quotients_mortalite.xlsx#FM")])
    assert doubted(stating(None))
    assert not doubted(stating(None), demi_age="non")
    revolu = read_rows("national", stating("revolu").rows(), "test")
    assert not any(map(doubted, (insee, stating("janvier"), revolu, hmd(shared))))


def test_men_who_die_less_than_women_are_named():
    def crossed(fits):
        return [w for w in project(fits, 2060).warnings if "meurent moins que les femmes" in w]

    men, women = fitted()
    assert "à 50 ans dès 2020 (46 âge(s)" in crossed([women, men])[0].replace("\u00a0", " ")
    assert not crossed([men, fit(replace(men.source, deaths=0.9 * men.source.deaths))])


def test_m2_always_warns_and_is_refused_from_young_ages():
    m2 = fit(population(), "M2", ages=(35, 50), years=(2005, 2019), no_cohort_trend=True, clip=3)
    assert any("pas de variante stable" in w for w in project([m2], 2021).warnings)
    with pytest.raises(ViagerError, match="inférieurs à 40 ans, or l'ajustement part de 35"):
        project([replace(m2, options=replace(m2.options, stable=True))], 2021)


def test_a_best_estimate_far_from_m1_is_named(shared):
    book = annuity_book(hmd(shared), modele="M6")
    far = [w for w in summary(book.variant(cohortes_stables="non")).warnings if "de M1" in w]
    assert len(far) == 1 and "au-dessous de celui de M1" in far[0]
    assert not [w for w in summary(book).warnings if "de M1" in w]


@pytest.mark.parametrize("day", ["31/12/2011", "31/03/2012", "30/09/2011"])
@pytest.mark.parametrize("table", ["PROSPECTIVE", "90% EXPERIENCE"])
def test_a_simulation_draws_every_rate_that_its_lives_meet(day, table):
    lives = [
        ["sexe", "date_naissance", "montant", "reversion", "sexe_conjoint", "naissance_conjoint"],
        ["H", "01/03/1935", 1000, 0.6, "F", "15/08/1958"],
        ["F", "01/11/1926", 1000, None, None, None],
    ]
    small = small_closing()
    data = {kind: small.data[kind] for kind in ("national", "curve", "experience")}
    data["annuities"] = read_rows("annuities", lives, "test")
    book = Closing(small.settings, data).variant(
        date_inventaire=day, table_rentes_h=table, table_rentes_f=table
    )
    first_year = (book.date + timedelta(days=1)).year
    whole = draw_tables(
        valuing_projection(book), "tendance", 200, book[SEED], first_year=first_year
    )
    wanted = np.concatenate([with_projection(book, each.tables).best_estimate() for each in whole])
    assert simulate(book, "tendance").distribution.values == pytest.approx(
        np.sort(wanted), rel=1e-13
    )
