"""Format 1 workbooks, run as they are and upgraded.

`format_1.json` holds what release 1.0.0 computed from `format_1.xlsx`.
"""

import json
import shutil
from dataclasses import replace
from pathlib import Path
from unittest import mock

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference

from support.closings import named, run, viager
from support.excel_standin import Excel
from viager.parameters.registry import PARAMETERS
from viager_addin.menu import press
from viager_workbooks.format import journal
from viager_workbooks.format.filebook import FileBook
from viager_workbooks.sheet.loading import without_charts

STORED = Path(__file__).with_name("format_1.xlsx")
RELEASED = json.loads(STORED.with_suffix(".json").read_text("utf-8"))


def assert_holds(found, expected, path=""):
    """Every released figure is still there; later releases may add others."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(found[key], value, f"{path}.{key}")
    elif isinstance(expected, list):
        for i, value in enumerate(expected):
            assert_holds(found[i], value, f"{path}[{i}]")
    elif isinstance(expected, float):
        assert found == pytest.approx(expected, rel=1e-6, abs=1e-9), path
    else:
        assert found == expected, path


@pytest.fixture
def old(tmp_path):
    return Path(shutil.copyfile(STORED, tmp_path / "ancien.xlsx"))


def upgraded(path):
    done = viager("upgrade", path)
    assert done.status == 0, done.err
    return path.with_name(f"{path.stem}_format2.xlsx"), done.out


def test_the_copy_has_the_figures_and_the_journal_and_the_original_is_untouched(old):
    copy, said = upgraded(old)
    assert old.read_bytes() == STORED.read_bytes()
    assert named(copy, "viager_format") == [[2]]
    for name in ("be_deces", "be_rentes", "scr_vie", "marge_risque", "scr_simule"):
        assert named(copy, f"viager_{name}")[0] == pytest.approx(named(old, f"viager_{name}")[0])
    earlier = journal.read(FileBook(old))
    assert journal.read(FileBook(copy))[: len(earlier)] == earlier
    assert "passe de" not in said and "vos ajouts" not in said and "#REF!" not in said
    before, after = run(old), run(copy)
    assert before["fingerprint"] == after["fingerprint"]
    assert_holds(before, RELEASED)
    assert_holds(after, RELEASED)
    assert viager("upgrade", old).status == viager("upgrade", copy).status == 2


def test_a_file_in_the_way_is_replaced_only_by_force_and_the_original_never(old):
    (mine := old.with_name("ancien_format2.xlsx")).write_text("mes notes")
    assert "--force" in viager("upgrade", old).err and mine.read_text() == "mes notes"
    assert viager("upgrade", old, "--out", old, "--force").status == 2
    assert viager("upgrade", old, "--force").status == 0
    assert named(mine, "viager_format") == [[2]] and old.read_bytes() == STORED.read_bytes()


def test_a_button_says_that_format_1_lacks_its_tab(old):
    excel = Excel()
    excel.host().open(old)
    press("quality", excel.host())
    assert "n'a pas l'onglet « Qualité des données »" in excel.alerts[-1][0]


def test_a_changed_default_is_written_in_the_copy_and_in_its_journal(old):
    changed = replace(PARAMETERS["cout_capital"], format_1_default=0.05)
    with mock.patch.dict(PARAMETERS, cout_capital=changed):
        copy, _ = upgraded(old)
    assert named(copy, "cout_capital") == [[0.05]]
    assert "cout_capital = 0.05" in str(journal.read(FileBook(copy))[-1])


def test_own_tabs_follow_and_what_cannot_is_named(old):
    workbook, book = openpyxl.load_workbook(old), FileBook(old)
    cell = {name: book.locate(name).part().reference for name in ("viager_be_rentes", "part_swap")}
    shock = book.locate("chocs").part(1, 1)
    mine = workbook.create_sheet("Sommaire")
    for formula in (
        f"={cell['viager_be_rentes']}*{cell['part_swap']}",
        f"={shock.reference}",
        "=SUM(Rentiers!D:D)",
        "='Calculs et résultats'!K3",
    ):
        mine.append([formula])
    workbook.create_sheet("Notes")["A1"] = "=Sommaire!A1+1"
    workbook["Formule standard"]["P2"] = "à revoir"
    for holder in (mine, workbook.create_chartsheet("Mon graphique")):
        (chart := BarChart()).add_data(Reference(mine, 1, 1, 1, 2))
        holder.add_chart(chart)
    workbook.save(old)

    copy, said = upgraded(old)
    new = without_charts(copy)
    total, factor, amounts, lost = (row[0].value for row in new["Sommaire (moi)"])
    assert total == "=viager_be_rentes*part_swap"
    assert factor == f"={FileBook(copy).locate('chocs').part(1, 1).reference}"
    assert amounts == "=SUM('Rentiers'!D:D)"
    assert lost == "=#REF!" and "Sommaire (moi)!A4" in said
    assert new["Notes"]["A1"].value == "='Sommaire (moi)'!A1+1"
    assert "Formule standard!P2" in said
    assert "non reprises : Mon graphique" in " ".join(said.split())


def test_a_known_column_beside_a_table_is_carried_and_not_called_lost(old):
    workbook, header = without_charts(old), FileBook(old).locate("rentiers")
    for right, cells in enumerate((("garantie", 7), ("remarque", "à voir")), 1):
        for down, value in enumerate(cells):
            workbook[header.sheet].cell(header.row + down, header.last_column + right, value)
    workbook.save(old)
    copy, said = upgraded(old)
    book = FileBook(copy)
    table = book.locate("rentiers")
    titles, first = book.read(table.part(height=2, width=table.width))
    assert first[titles.index("garantie")] == 7
    known, unknown = (header.part(1, header.width + i).address() for i in (0, 1))
    assert f"!{unknown}" in said and f"!{known}" not in said
