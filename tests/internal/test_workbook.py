"""The internal model and the capital figures, from the command line to the written tabs."""

import shutil

import numpy as np
import pytest

from support.closings import named, new, run, viager
from support.workbooks import type_in
from viager.closing.liabilities import liabilities as liabilities_of
from viager.closing.running import run_steps
from viager.examples.registry import example_closing
from viager_workbooks.format.filebook import FileBook

PENSIONS = """sexe,age,montant,effectif,differe,reversion,sexe_conjoint,age_conjoint,croissance
H,52,1000,900,9,0.6,F,50,0.02
F,70,2000,800,,,,,0.02
H,85,1500,700,,0.6,F,82,0.02
"""
SCENARIO_HEADER = "inflation,rendement_actions,rendement_obligations,taux_10\n"


def write(path, text):
    path.write_text(text, encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    """Three rows of pensions on the legal tables, at a flat 3%."""
    folder = tmp_path_factory.mktemp("small")
    curve = write(folder / "c.csv", "maturite,taux\n1,0.03\n2,0.03\n")
    inputs = ("--annuities", write(folder / "a.csv", PENSIONS), "--curve", curve)
    values = {"date_inventaire": "31/12/2025", "modele_interne": "oui", "n_scenarios": 1000}
    return new(folder / "small.xlsx", *inputs, **values)


@pytest.fixture(scope="module")
def scheme(tmp_path_factory):
    path = new(tmp_path_factory.mktemp("scheme") / "retraite.xlsx", "--example", "retraite")
    return run(path, n_simulations=400, n_reechantillons=500, participation="non")


def test_the_example_has_its_active_members_and_its_pensioners():
    rows = liabilities_of(example_closing("retraite")).part("annuities").product.policies
    active = rows.deferral > 0
    assert (active.sum(), (~active).sum()) == (4700, 2750)
    assert (round(rows.age[active].mean()), round(rows.age[~active].mean())) == (52, 72)
    assert set(rows.age[active] + rows.deferral[active]) == {61}


def test_the_model_ties_to_the_closing(scheme):
    model, sheets = scheme["internal_model"], scheme["internal_model"]["balance_sheets"]
    assert model["closing_best_estimate"] == pytest.approx(scheme["annuities"]["best_estimate"])
    assert 1 < model["gross_best_estimate"] / model["closing_best_estimate"] < 1.01
    assert model["best_estimate"] == pytest.approx(model["gross_best_estimate"] / 2)
    tau, d = model["var_995"] / model["best_estimate"], model["duration"]
    scr = (tau - 1) * model["best_estimate"] / (1 + 0.06 * (d - tau * (d - 1)))
    assert model["scr"] == pytest.approx(scr)
    assert sheets["solvency_1"]["requirement"] == pytest.approx(5_127_200)
    assert sheets["standard"]["requirement"] == pytest.approx(scheme["solvency"]["scr"])
    assert scheme["solvency"]["life"]["total"] == pytest.approx(scheme["scr"]["life"] / 2)


def test_the_tab_shows_the_figures_and_calls_the_calibration_an_illustration(scheme):
    model, path = scheme["internal_model"], scheme["workbook"]
    forms = (model, model["lognormal"], model["no_financial_risk"])
    assert named(path, "viager_interne_capital")[3][1:] == pytest.approx([f["scr"] for f in forms])
    coverages = [sheet["coverage"] for sheet in model["balance_sheets"].values()]
    assert named(path, "viager_interne_bilan")[7][1:] == pytest.approx(coverages)
    closing, lowering, ceded, net = (row[1] for row in named(path, "viager_interne_passage")[:4])
    assert closing + lowering + ceded == pytest.approx(net)
    assert named(path, "viager_interne_cout")[7][:2] == pytest.approx([0.06, model["scr"]])
    gaps, *densities = np.array(named(path, "viager_interne_loi")[1:]).T
    assert np.trapezoid(densities, gaps) == pytest.approx([1, 1], abs=0.005)
    assert "illustration" in named(path, "viager_interne_source")[0][0]
    assert any("illustration" in warning for warning in scheme["warnings"])


def test_one_year_capital_is_below_that_of_the_whole_run_off(scheme):
    assert 0 < scheme["capitals"]["one_year"] < scheme["capitals"]["run_off"]


def test_every_capital_has_its_line_with_its_risks_and_horizon(scheme):
    capitals = scheme["capitals"]
    assert capitals["standard"] == scheme["scr"]["life"]
    assert capitals["simulated_tables"] == scheme["simulation"]["scr"]
    assert capitals["estimation"] == scheme["estimation_risk"]["capital"]
    assert capitals["internal"] == pytest.approx(2 * scheme["internal_model"]["scr"])
    assert capitals["after_swap"] == scheme["swap"]["scr_after"]["life"]
    _, *lines = named(scheme["workbook"], "viager_capitaux_montants")
    assert [line[1] for line in lines] == pytest.approx(list(capitals.values()))
    assert all(line[4] and line[5] for line in lines)


def test_the_button_runs_the_simulations_that_a_full_run_leaves_out():
    closing = example_closing("deces").variant(n_simulations=200)
    full = run_steps(closing).json
    assert full["capitals"]["run_off"] is None
    assert full["capitals"]["one_year"] == full["simulation"]["one_year_scr"]
    capitals = run_steps(closing, {"capitals"}).json["capitals"]
    assert 0 < capitals["one_year"] < capitals["run_off"]
    assert capitals["internal"] is None


def test_a_comparison_that_is_refused_does_not_stop_the_closing():
    """The national data run to 2009, so the year after this valuation is already known."""
    values = {"date_inventaire": "31/12/2005", "comparer_capitaux": "oui", "n_simulations": 200}
    found = run_steps(example_closing("deces").variant(**values)).json
    assert found["capitals"]["one_year"] is None
    assert found["capitals"]["run_off"] > 0
    assert any("un_an manque" in warning for warning in found["warnings"])


def test_a_missing_figure_says_how_to_get_it(small):
    found = run(small, modele_interne="non", comparer_capitaux="oui")
    assert "internal_model" not in found
    assert found["capitals"]["internal"] is found["capitals"]["run_off"] is None
    notes = " ".join(row[0] for row in named(found["workbook"], "viager_capitaux_lecture"))
    for remedy in ("modele_interne à oui", "données nationales", "part_swap"):
        assert remedy in notes


def test_a_death_cover_stays_out_of_the_balance_sheet(small, tmp_path):
    members = write(tmp_path / "m.csv", "sexe,age,effectif,capital,cotisation\nH,60,5000,9000,3\n")
    alone, both = run(small, regime=2027), run(small, "--members", members, regime=2027)
    assert both["scr"]["mortality"] > alone["scr"]["mortality"] == 0
    assert both["internal_model"] == alone["internal_model"]
    assert alone["internal_model"]["cost_of_capital"] == 0.0475
    scopes = named(both["workbook"], "viager_interne_perimetres")
    assert any("décès reste hors de ce bilan" in row[0] for row in scopes)


def test_imported_scenarios_take_the_place_of_the_generator(small, tmp_path):
    """One scenario in 100 has 6% inflation and assets down 10%; in the others nothing happens."""
    rows = "0.02,0.03,0.03,0.03\n" * 990 + "0.06,-0.1,-0.1,0.03\n" * 10
    path = write(tmp_path / "s.csv", SCENARIO_HEADER + rows)
    model = run(small, "--scenarios", path, rentes_indexees="oui")["internal_model"]
    assert (model["source"], model["scenarios"], model["illustrative"]) == ("imported", 1000, False)
    bad_year = model["best_estimate"] * 1.03 / 0.9 * 1.06 / 1.02
    assert model["var_995"] == pytest.approx(bad_year, rel=1e-9)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("0.02,0.03,0.03,0.03\n" * 50, "au moins 200"),
        ("0.02,0.03,0.03,0.03\n" * 250 + "0.02,0.03,0.03,2.5\n", "252"),
    ],
    ids=["too few", "a rate typed as 2.5"],
)
def test_bad_scenarios_are_refused_with_their_file(small, tmp_path, rows, words):
    done = viager("run", small, "--scenarios", write(tmp_path / "s.csv", SCENARIO_HEADER + rows))
    assert done.status == 2
    assert "s.csv" in done.err
    assert words in " ".join(done.err.split())


@pytest.mark.parametrize(
    ("typed", "blamed", "words"),
    [
        ({"poids_actions": 0.2}, "poids_obligations", "font 110 %"),
        ({"volatilite_actions": -0.18}, "volatilite_actions", "ne convient pas"),
        (
            {"correlation_inflation_long": 0.9, "correlation_court_long": 0.6},
            "correlation_inflation_long",
            "incompatibles",
        ),
        ({"n_scenarios": 100}, "n_scenarios", "200"),
        ({"cout_capital": 0.3, "volatilite_long": 0.03}, "cout_capital", "dénominateur"),
    ],
)
def test_bad_parameters_are_refused_with_their_cell(small, tmp_path, typed, blamed, words):
    book, bad = FileBook(small), shutil.copy(small, tmp_path / "bad.xlsx")
    for name, value in typed.items():
        type_in(bad, book.locate(name), value)
    done = viager("run", bad)
    message = " ".join(done.err.split())
    assert done.status == 2
    assert f"{blamed} ({book.locate(blamed)})" in message
    assert words in message
    assert [path.name for path in tmp_path.iterdir()] == ["bad.xlsx"]


def test_a_capital_line_names_only_the_lives_that_it_covers(tmp_path):
    values = {"n_simulations": 200, "n_reechantillons": 200, "comparer_capitaux": "non"}
    values |= {"modele_interne": "non", "participation": "non"}
    path = new(tmp_path / "r.xlsx", "--example", "retraite", **values)
    lines = named(run(path, table_rentes_f="TGF05")["workbook"], "viager_capitaux_montants")
    for label in ("Tables simulées (tables)", "Risque d'estimation"):
        (line,) = (line for line in lines if line[0] == label)
        assert (line[2], line[3].strip()) == (None, "rentes (H)")
    results = run(path, table_rentes_h="TGH05", table_rentes_f="TGF05")["workbook"]
    assert "si les rentes étaient" in named(results, "viager_capitaux_montants")[6][5]
