"""From files to a finished workbook, through the command line."""

import csv
from pathlib import Path

import openpyxl
import pytest

from support.closings import named, new, run, viager
from viager.mortality.legal import legal_table
from viager_workbooks.format import journal
from viager_workbooks.format.filebook import FileBook
from viager_workbooks.sheet.loading import without_charts

RATES = [0.01, 0.015, 0.02]


def plain_best_estimate(factor=1.0, tables=("TH00-02", "TF00-02"), ages=(40, 70)):
    """The workbook `small`, life by life."""
    total = 0.0
    for name, age, alive in zip(tables, ages, (10, 5), strict=True):
        for t, q in enumerate(legal_table(name).q[age:, 0]):
            deaths = alive * (1 if q == 1 else min(1, q * factor))
            alive -= deaths
            benefit, premium = (2000, 1) if age + t < 75 else (1000, 3)
            flow = deaths * benefit - premium * (12 * alive + 6 * deaths)
            total += flow * (1 + RATES[min(t, 2)]) ** -(t + 0.5)
    return total


def test_the_summary_and_the_json_hold_the_plain_loops_figures(small):
    before = small.read_bytes()
    result = run(small)
    assert small.read_bytes() == before
    for name, key, factor in (("be_deces", "", 1), ("be_choque", "shocked_", 1.15)):
        expected = pytest.approx(plain_best_estimate(factor), rel=1e-10)
        assert result["death"][f"{key}best_estimate"] == expected
        assert named(result["workbook"], f"viager_{name}")[0][0] == expected
    flows = {row[0]: row[1:] for row in named(result["workbook"], "viager_flux")}
    assert flows["Année"][0] == 2026
    assert sum(flows["Flux net actualisé"]) == pytest.approx(plain_best_estimate(), rel=1e-10)


def test_each_age_has_its_block_to_extinction(small):
    rows = named(run(small)["workbook"], "viager_detail")
    assert [row[0] for row in rows if " ans" in str(row[0])] == [
        "Garantie décès : hommes de 40 ans",
        "Garantie décès : femmes de 70 ans",
    ]
    deaths = [sum(filter(None, row[1:])) for row in rows if row[0] == "Décès"]
    assert deaths == pytest.approx([10, 5])


@pytest.mark.parametrize("typed", ["80% {}", "{} * 80 %", "80 % de {}"])
def test_a_percentage_of_a_table(small, typed):
    result = run(
        small, table_deces_h=typed.format("td88-90"), table_deces_f=typed.format("TV88-90")
    )
    expected = plain_best_estimate(0.8, ("TD88-90", "TV88-90"))
    assert result["death"]["best_estimate"] == pytest.approx(expected, rel=1e-10)


def test_an_imported_table_serves_both_sexes(small, file):
    rates = legal_table("TD88-90").q[:, 0].tolist()
    table = file("maison.csv", "age,qx\n" + "".join(f"{x},{q}\n" for x, q in enumerate(rates)))
    expected = pytest.approx(plain_best_estimate(tables=("TD88-90",) * 2), rel=1e-10)
    first = run(small, "--table", table)
    assert first["death"]["best_estimate"] == expected
    assert run(first["workbook"])["death"]["best_estimate"] == expected


def test_results_run_again_to_the_same_figures_and_the_journal_grows(small):
    first = run(small, frais_par_tete="12,50 €", frais_cotisations="2,5 %")
    second = run(first["workbook"])
    assert (second["death"], second["fingerprint"]) == (first["death"], first["fingerprint"])
    assert run(small)["fingerprint"] != first["fingerprint"]
    rows = journal.read(FileBook(second["workbook"]))
    assert [row[2] for row in rows] == ["Nouveau classeur", "viager run", "viager run"]
    assert rows[-1][4:6] == [first["fingerprint"], first["death"]["best_estimate"]]


def test_a_date_inside_a_year_mixes_the_two_year_ends_and_says_so(small, file):
    members = file("nés.csv", "sexe;date_naissance;effectif\nH;15/03/1985;10\nF;31/12/1955;5\n")
    result = run(small, "--members", members, date_inventaire="2026-03-31")
    gone = 90 / 365
    expected = (1 - gone) * plain_best_estimate() + gone * plain_best_estimate(ages=(41, 71))
    assert result["death"]["best_estimate"] == pytest.approx(expected, rel=1e-10)
    assert any("31/12/2025" in warning for warning in result["warnings"])
    assert "en cours d'année" in str(named(result["workbook"], "viager_hypotheses"))


def test_a_portfolio_of_one_sex_needs_no_table_for_the_other(small, file):
    members = file("hommes.csv", "sexe;age\nH;40\n")
    assert "death" in run(small, "--members", members, table_deces_f="PROSPECTIVE")


def test_real_files_give_a_finished_workbook(shared, tmp_path, file):
    data = shared / "data"
    members = file(
        "m.csv", "sexe;age;effectif;capital;cotisation\nH;45;900;5000;4\nF;62;700;3000;5\n"
    )
    book = new(
        tmp_path / "france.xlsx",
        *("--deaths", data / "hmd/FRATNP.Deaths_1x1.txt"),
        *("--exposures", data / "hmd/FRATNP.Exposures_1x1.txt"),
        *("--curve", data / "eiopa/EIOPA_RFR_20251231_Term_Structures.xlsx"),
        *("--members", members),
    )
    result = run(book)
    death, drawn = result["death"], result["simulation"]
    assert (result["valuation_date"], drawn["method"], drawn["draws"]) == (
        "2025-12-31",
        "tables",
        1000,
    )
    assert result["scr"]["mortality"] == pytest.approx(
        death["shocked_best_estimate"] - death["best_estimate"]
    )
    assert abs(drawn["mean"] - death["best_estimate"]) < 4 * drawn["std"] / 1000**0.5
    assert named(result["workbook"], "viager_scr_simule") == [[drawn["scr"]]]


def test_the_demo_says_what_is_simulated_and_spares_an_earlier_one(tmp_path):
    (tmp_path / "deces.xlsx").write_bytes(b"someone's work")
    done = viager("demo", tmp_path)
    assert (done.status, (tmp_path / "deces.xlsx").read_bytes()) == (0, b"someone's work")
    assert "simulés" in done.out
    assert "simulés" in named(tmp_path / "deces_2.xlsx", "viager_hypotheses")[0][0]
    assert "M1, ajusté de 0 à 98 ans" in str(named(tmp_path / "deces_2.xlsx", "viager_hypotheses"))
    workbook = openpyxl.load_workbook(tmp_path / "deces_2.xlsx")
    assert workbook.sheetnames[:2] == ["Sommaire", "Paramètres et inputs"]
    for name in ("Calculs et résultats", "Ajustement", "Projection", "Simulation"):
        assert workbook[name].sheet_state == "visible"
        assert workbook[name]._charts


def test_ids_that_look_like_formulas_stay_text(small, file):
    ids = ["=1+1", "+33", "-2", "@x", "007", "a<b&c"]
    annuities = file("r.csv", "id;sexe;age;montant\n" + "".join(f"{i};H;70;100\n" for i in ids))
    workbook = without_charts(run(small, "--annuities", annuities)["workbook"])
    found = [c for sheet in workbook for row in sheet.iter_rows() for c in row if c.value in ids]
    assert sorted(cell.value for cell in found) == sorted(2 * ids)
    assert {cell.data_type for cell in found} == {"s"}


def test_a_long_portfolio_stays_in_its_file_and_its_results_go_to_another(small, file, tmp_path):
    lines = "".join(f"=P{i};F;70;100\n" for i in range(50_001))
    first = run(small, "--annuities", file("longue.csv", "id;sexe;age;montant\n" + lines))
    assert named(first["workbook"], "fichier_rentes") == [["longue.csv"]]
    with Path(first["exports"][0]).open(encoding="utf-8-sig") as export:
        rows = list(csv.reader(export, delimiter=";"))
    assert len(rows) == 50_002
    assert "'=P0" in rows[1]
    (tmp_path / "ailleurs").mkdir()
    moved = run(first["workbook"], "--out", tmp_path / "ailleurs/x.xlsx")
    assert run(moved["workbook"])["annuities"] == first["annuities"]
