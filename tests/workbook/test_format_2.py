"""The contents, the two tabs of parameters, and a summary of only what is there."""

import subprocess
import sys

import pytest

from support.closings import named, new, run
from viager.parameters.registry import PARAMETERS
from viager_workbooks.format.filebook import FileBook
from viager_workbooks.sheet.loading import without_charts


@pytest.fixture(scope="module")
def annuities_only(tmp_path_factory):
    folder = tmp_path_factory.mktemp("format2")
    (folder / "r.csv").write_text("sexe;age;montant\nH;70;12000000\n")
    (folder / "c.csv").write_text("maturite;taux\n1;0,02\n")
    files = ("--annuities", folder / "r.csv", "--curve", folder / "c.csv")
    return run(new(folder / "a.xlsx", *files, date_inventaire="31/12/2025", stress_z=2))["workbook"]


def test_the_contents_link_to_every_tab(annuities_only):
    workbook = without_charts(annuities_only)
    links = {row[0].hyperlink.location for row in workbook["Sommaire"] if row[0].hyperlink}
    tabs = {link.rpartition("!")[0][1:-1].replace("''", "'") for link in links}
    assert tabs == set(workbook.sheetnames) - {"Sommaire", "Contrôle"}
    state = dict(named(annuities_only, "viager_etat"))
    assert [
        state[f"onglet {tab}"] for tab in ("Résultats rentes", "Modèle interne", "Ajustement")
    ] == [
        "Calculé",
        "Désactivé",
        "Sans données",
    ]


def test_the_first_list_is_short_and_only_untouched_sections_are_folded(annuities_only):
    book = FileBook(annuities_only)
    assert sum(book.locate(name).sheet == "Paramètres et inputs" for name in PARAMETERS) <= 35
    rows = without_charts(annuities_only)["Paramètres avancés"].row_dimensions
    assert rows[book.locate("theta0_h").row].hidden
    assert not rows[book.locate("stress_z").row].hidden


def test_the_summary_has_nothing_of_an_absent_product(annuities_only):
    panels = [cell for row in named(annuities_only, "viager_synthese") for cell in row]
    assert "Rentes" in panels and "–" not in panels and "Cotisations" not in panels
    assert named(annuities_only, "viager_be_deces") == [["–"]]
    for name in ("viager_flux", "viager_flux_graphique"):
        assert all(any(row[1:]) for row in named(annuities_only, name))
    assert "M€" in named(annuities_only, "viager_flux_graphique")[1][0]


def test_an_example_stops_calling_imported_data_simulated(tmp_path):
    (tmp_path / "m.csv").write_text("sexe;age\nH;70\n")
    book = new(tmp_path / "a.xlsx", "--example", "deces", "--members", tmp_path / "m.csv")
    [[label]] = named(book, "libelle")
    assert "Données nationales" in label and "dhérents" not in label


def test_a_tab_makes_room_for_more_models():
    code = """
from viager.mortality.fitting.models import ALL_MODELS as MODELS
MODELS.update({f"N{i}": MODELS["M1"] for i in range(5)})
from viager_workbooks.reports import comparison as tab
from viager_workbooks.sheet.layout import area_at
assert area_at("", tab.SUMMARY.cell).row + len(MODELS) < area_at("", tab.NOTES.cell).row
assert area_at("", tab.DETAILS.cell).row + 2 * len(MODELS) + 3 < area_at("", tab.REMARKS.cell).row
"""
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
