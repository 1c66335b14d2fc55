"""Workbooks that a script has edited, and workbooks given as input files."""

import pytest
from openpyxl.workbook.defined_name import DefinedName

from support.closings import named, new, run, viager
from viager.examples.small import small_closing
from viager.inputs.from_files import read_files
from viager_addin.files import write_inputs
from viager_workbooks.format.structure import FORMAT_NAME, INPUT_TAB
from viager_workbooks.sheet.loading import without_charts

LONG = "sexe;age;montant\n" + "F;70;100\n" * 50_001


def edited(path, edit):
    workbook = without_charts(path)
    edit(workbook)
    workbook.save(path)
    return path


@pytest.mark.parametrize(
    ("change", "where"), [("insert_cols", 2), ("insert_rows", 16), ("delete_rows", 20)]
)
def test_parameters_moved_without_their_names_are_refused(small, change, where):
    done = viager("run", edited(small, lambda book: getattr(book[INPUT_TAB], change)(where)))
    assert done.status == 2 and "sans déplacer les noms" in done.err


def test_columns_pushed_out_of_a_tables_name_are_still_read(small, file, tmp_path):
    annuities = file("r.csv", "sexe;age;montant;croissance;id\nH;70;1000;2%;a\n")
    files = ["--annuities", annuities, "--curve", tmp_path / "curve.csv"]
    book = new(tmp_path / "r.xlsx", *files, date_inventaire="31/12/2025")
    before = run(book)
    after = run(edited(book, lambda book: book["Rentiers"].insert_cols(3, 4)))
    assert (after["annuities"], after["fingerprint"]) == (
        before["annuities"],
        before["fingerprint"],
    )


@pytest.mark.parametrize(("constant", "status"), [("2", 0), ("3", 2), ('"3"', 2)])
def test_the_format_may_be_a_constant(small, constant, status):
    name = DefinedName(FORMAT_NAME, attr_text=constant)
    done = viager("run", edited(small, lambda book: book.defined_names.add(name)))
    assert (done.status, "au format 3, plus récent" in done.err) == (status, bool(status))


def test_a_workbook_gives_its_inputs_and_its_projected_tables(tmp_path):
    closing = small_closing()
    write_inputs(tmp_path / "a.xlsx", closing)
    results = run(tmp_path / "a.xlsx", simuler="non")["workbook"]
    for kind, dataset in closing.data.items():
        assert read_files(kind, [results]).fingerprint == dataset.fingerprint
    for suffix in ("", "#Tables prospectives"):
        tables = read_files("table", [results + suffix]).tables
        assert [table.sex for table in tables] == [0, 1]
        for table, sex in zip(tables, "hf", strict=True):
            shown = named(results, f"viager_prospective_{sex}")[66]
            assert table.table.q[65].tolist() == pytest.approx(shown[1:], rel=1e-14)
    assert (
        "« Scénarios économiques » est vide" in viager("run", results, "--scenarios", results).err
    )


def test_a_workbook_gives_its_imported_table(small, file):
    table = str(file("t.csv", "age;qx\n" + "".join(f"{x};0,01\n" for x in range(100))))
    assert "sans table importée" in viager("run", small, "--table", small).err
    results = run(small, "--table", table)["workbook"]
    assert read_files("table", [results]).fingerprint == read_files("table", [table]).fingerprint


def test_results_by_policy_never_replace_a_file_of_the_users(small, file):
    portfolio = file("bilan_rentes.csv", LONG)
    out = small.with_name("bilan.xlsx")
    done = viager("run", small, "--annuities", portfolio, "--out", out)
    assert done.status == 2 and "Viager n'a pas écrit" in done.err
    assert portfolio.read_text(encoding="utf-8") == LONG and not out.exists()
    first, second = (run(small, "--annuities", portfolio) for _ in range(2))
    assert first["exports"] == second["exports"] != []


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--members", ""], "nom vide"),
        (["--out", "x" * 300 + ".xlsx"], "Impossible d'écrire"),
    ],
)
def test_a_doubtful_command_is_refused(small, arguments, said):
    done = viager("run", small, *arguments)
    assert done.status == 2 and said in done.err


def test_a_repeated_flag_says_which_file_is_read(small):
    done = viager(
        "run", small, "--members", "absent.csv", "--members", small.parent / "members.csv"
    )
    assert done.status == 0 and "members.csv est lu" in done.err


def test_a_table_too_wide_for_its_zone_is_refused_rather_than_cut(small, file):
    rows = [["age \\ annee", *range(1850, 2300)], *([x, *["0,01"] * 450] for x in range(99))]
    table = file("t.csv", "\n".join(";".join(map(str, row)) for row in rows))
    assert "limite de 399" in viager("run", small, "--table", table).err
