"""Bad input: a message with the place and the remedy, exit status 2, and no file changed."""

import openpyxl
import pytest

from support.closings import new, run, viager
from support.workbooks import type_in
from viager_workbooks.format.filebook import FileBook


def refused(folder, *arguments):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    done = viager(*arguments)
    assert (done.status, done.out) == (2, "")
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
    return done.err


def edit(path, name, value, down=0, right=0):
    cell = FileBook(path).locate(name).part(down, right)
    type_in(path, cell, value)
    return cell.address()


@pytest.mark.parametrize(
    ("option", "content", "said"),
    [
        ("members", "sexe;age\nH;40\nF;\n", ["ligne 3", "age"]),
        ("members", "sexe;age;effectif\nH;40;-3\n", ["ligne 2", "-3"]),
        ("members", "sexe;age\nX;40\n", ["ligne 2", "X"]),
        ("members", "sexe;age\nH;40\nH;119\n", ["ligne 3", "119", "TH00-02"]),
        ("table", "age;qx\n0;0,1\n1;1,2\n2;1\n", ["ligne 3", "1,2"]),
        ("curve", "maturite;taux\n1;2.5\n", ["ligne 2", "2,5 %"]),
        ("curve", "maturite;taux\n1;0,01\n1;0,02\n", ["ligne 3", "doublon"]),
        ("annuities", "sexe;age;montant;reversion\nH;70;100;0,6\n", ["ligne 2", "conjoint"]),
    ],
)
def test_a_bad_file(small, file, option, content, said):
    message = refused(small.parent, "run", small, f"--{option}", file("faux.csv", content))
    assert all(part in message for part in ["faux.csv", *said]), message


def test_all_bad_rows_come_at_once(small, file):
    rows = (
        "sexe;date_naissance;montant;reversion;sexe_conjoint;age_conjoint\n"
        "H;15/01/1950;100;0,6;;\nH;15/01/1950;100;60;F;70\nF;15/01/2030;100;;;\nH;15/01/1901;100;;;\n"
    )
    message = refused(small.parent, "run", small, "--annuities", file("r.csv", rows))
    assert all(f"ligne {line}" in message.lower() for line in (2, 3, 4, 5)), message


@pytest.mark.parametrize(
    ("name", "value", "said"),
    [
        ("table_deces_h", "TH99", "TH00-02"),
        ("table_deces_h", "PROSPECTIVE", "importez"),
        ("table_deces_h", "IMPORTEE", "importez"),
        ("frais_cotisations", 2.5, "0,025"),
        ("frais_cotisations", "=1/100", "enregistr"),
        ("frais_par_tete", "#N/A", "#N/A"),
        ("n_simulations", 50, "200"),
        ("n_simulations", 100_001, "100 000"),
        ("date_inventaire", None, "31/12/2025"),
        ("date_inventaire", "12/31/2025", "31/12/2025"),
    ],
)
def test_a_bad_parameter_is_named_with_its_cell(small, name, value, said):
    cell = edit(small, name, value)
    message = refused(small.parent, "run", small)
    assert all(part in message for part in (name, f"cellule {cell}", said)), message


def test_a_formula_with_no_saved_value_in_a_table(small):
    cell = edit(small, "courbe", "=1/100", down=2, right=1)
    assert cell in refused(small.parent, "run", small)


def test_a_misspelt_parameter(small):
    assert "graine" in refused(small.parent, "run", small, "--set", "grain=1")
    assert "NOM=VALEUR" in refused(small.parent, "run", small, "--set", "graine")


def test_files_that_are_no_viager_workbook(tmp_path, file):
    assert "texte.xlsx" in refused(tmp_path, "run", file("texte.xlsx", "bonjour"))
    assert "absent.xlsx" in refused(tmp_path, "run", tmp_path / "absent.xlsx")
    openpyxl.Workbook().save(tmp_path / "autre.xlsx")
    assert "viager new" in refused(tmp_path, "run", tmp_path / "autre.xlsx")


def test_a_newer_format(small):
    edit(small, "viager_format", 3)
    assert "plus récent" in refused(small.parent, "run", small)


def test_an_empty_workbook(tmp_path):
    assert "rien à calculer" in refused(tmp_path, "run", new(tmp_path / "vide.xlsx"))


def test_the_users_files_are_never_replaced(small):
    assert "ne modifie jamais" in refused(small.parent, "run", small, "--out", small)
    assert "--force" in refused(small.parent, "new", small)


def test_an_output_that_is_open_elsewhere(small, file):
    run(small)
    file("~$petit_resultats.xlsx", "")
    assert "ouvert" in refused(small.parent, "run", small)
