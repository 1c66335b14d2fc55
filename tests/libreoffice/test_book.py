from datetime import date

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation

from viager.cells import Area, CellError
from viager.errors import ViagerError
from viager_workbooks.sheet.styles import STYLES


def saved(calc, folder):
    calc.save(str(folder / "saved.xlsx"))
    return openpyxl.load_workbook(folder / "saved.xlsx")["A"]


def test_every_kind_of_value_is_stored_as_it_is(calc, tmp_path):
    texts = ["=1+1", "+33", "'a", "1-12", "007", "#N/A", "é €\n2"]
    others = [0, -1 / 3, None, True, False, date(2025, 12, 31), date(1931, 2, 28)]
    area = Area("A", 1, 1, 2, 7)
    calc.book.write(area, [texts, others])
    assert repr(calc.book.read(area)) == repr([texts, [0.0, *others[1:]]])
    sheet = saved(calc, tmp_path)
    assert [(cell.value, cell.data_type) for cell in sheet[1]] == [(text, "s") for text in texts]
    assert (sheet["C2"].value, sheet["F2"].value.date()) == (None, date(2025, 12, 31))


def test_a_chart_stays_above_the_block_that_follows_it(calc, tmp_path):
    workbook = openpyxl.Workbook()
    sheet, chart = workbook.active, BarChart()
    sheet.title = "A"
    chart.add_data(Reference(sheet, 1, 1, 1, 2))
    chart.anchor = TwoCellAnchor("oneCell", AnchorMarker(row=4), AnchorMarker(col=5, row=44))
    sheet.add_chart(chart)
    workbook.save(tmp_path / "graphique.xlsx")
    calc.host.open(tmp_path / "graphique.xlsx")
    calc.book.paint([Area("A", 1, 1), Area("A", 46, 1)], "euros")
    calc.book.reveal("A")
    (kept,) = saved(calc, tmp_path)._charts
    assert kept.anchor.to.row in (43, 44)


def test_formulas_are_read_as_their_values(calc):
    formulas = ["=1/0", "=NA()", "=DATE(2024;2;29)", '=""', "=Y9", "=2>1"]
    expected = [CellError("#DIV/0!"), CellError("#N/A"), date(2024, 2, 29), None, 0, True]
    assert [calc.compute(f, f"A{row}") for row, f in enumerate(formulas, 1)] == expected


def test_a_block_larger_than_a_strip(calc):
    rows = [[float(100 * i + j) for j in range(100)] for i in range(1_100)]
    area = Area("A", 3, 2, 1_100, 100)
    calc.book.write(area, rows)
    assert calc.book.read(area) == rows
    assert calc.book.used("A") == Area("A", 1, 1, 1_102, 101)


def test_a_name_follows_insertions_and_can_be_moved(calc):
    calc.add_tab("L'an 1")
    calc.book.define("zone", Area("L'an 1", 2, 2, 3, 2))
    calc.insert("L'an 1", "Rows", 1, 4)
    assert calc.book.locate("zone") == Area("L'an 1", 6, 2, 3, 2)
    calc.book.define("zone", Area("A", 1, 1))
    assert (calc.book.locate("zone"), calc.book.locate("absent")) == (Area("A", 1, 1), None)


def test_missing_styles_are_made_and_show_french_numbers(calc):
    for row, style in enumerate(STYLES, 1):
        calc.book.paint([Area("A", row, 2)], style)
    for style, value, shown in [
        ("centimes total", 1234.5, "1 234,50 €"),
        ("taux", 0.025, "2,500%"),
        ("date", date(2025, 3, 1), "01/03/2025"),
    ]:
        cell = Area("A", list(STYLES).index(style) + 1, 2)
        calc.book.write(cell, [[value]])
        text, name = calc.look(cell, "String", "CellStyle")
        assert (" ".join(text.split()), name) == (shown, f"Viager {style}")


def test_clear_keeps_drop_down_lists_and_conditional_formats(calc, tmp_path):
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    sheet.title, sheet["A1"], sheet["B1"] = "A", date(2020, 1, 1), 2
    sheet["A1"].font = Font(bold=True)
    sheet.add_data_validation(DataValidation(type="list", formula1='"H,F"', sqref="A1"))
    sheet.conditional_formatting.add("A1", CellIsRule("lessThan", ["0"], font=Font(bold=True)))
    workbook.save(tmp_path / "given.xlsx")
    calc.host.open(tmp_path / "given.xlsx")
    assert (calc.book.title, calc.book.folder) == ("given.xlsx", tmp_path)
    calc.book.clear(Area("A", 1, 1))
    assert calc.values("A1:B1") == [[None, 2]]
    after = saved(calc, tmp_path)
    assert (after["A1"].font.bold, after["A1"].number_format) == (False, "General")
    assert len(after.data_validations.dataValidation) == len(after.conditional_formatting) == 1


def test_refusals_name_the_tab(calc):
    with pytest.raises(ViagerError, match="« A » est trop petit"):
        calc.book.write(Area("A", 1_048_576, 1, 2, 1), [[1], [2]])
    with pytest.raises(ViagerError, match="« B » est introuvable"):
        calc.book.used("B")
    calc.protect("A")
    with pytest.raises(ViagerError, match="« A » est protégé"):
        calc.book.check_writable("A")


def test_what_a_button_remembers_follows_its_own_changes(calc):
    book, cell = calc.book, Area("A", 2, 2)
    with book.still():
        assert (book.locate("mon_nom"), book.read(cell)) == (None, [[None]])
        book.define("mon_nom", cell)
        book.write(cell, [[45000.0]])
        assert (book.locate("mon_nom"), book.read(cell)) == (cell, [[45000]])
        # A worker that dies now leaves no cell outside its name.
        assert calc.book.locate("mon_nom") == cell
        book.paint([cell], "date")
        assert book.read(cell) == [[date(2023, 3, 15)]]
        book.define("mon_nom", cell.part(1))
    calc.insert("A", "Rows", 1, 1)
    assert book.locate("mon_nom") == cell.part(2)


def test_names_fetched_together_are_those_that_calc_gives_one_by_one(calc, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.title = "A"
    for title in ("L'an 1", "Été", "B.2", "A1"):
        workbook.create_sheet(title)
    texts = [
        "A!$B$3", "A!$Z$9:$AAB$70", "'L''an 1'!$C$2:$D$5", "Été!$A$1", "'B.2'!$XFD$1048576",
        "'A1'!$A$2", "A!$C:$D", "A!$2:$3", "A!B2", "A!#REF!", "2", "A!$B$3+1", "A:Été!$A$1",
        "A!$A$1,A!$C$1", "A!$D$9:$B$2", "Absent!$A$1",
    ]  # fmt: skip
    for i, text in enumerate(texts):
        workbook.defined_names.add(DefinedName(f"nom_{i}", attr_text=text))
    workbook.save(tmp_path / "noms.xlsx")
    calc.host.open(tmp_path / "noms.xlsx")
    names = [f"nom_{i}" for i in range(len(texts))] + ["NOM_1", "absent"]
    book = calc.book
    one_by_one = [book.locate(name) for name in names]
    assert one_by_one[1:3] == [Area("A", 9, 26, 62, 679), Area("L'an 1", 2, 3, 4, 2)]
    with book.still():
        book.define("nom_0", moved := Area("Été", 5, 5))
        assert not any(book.locate(f"inconnu_{i}") for i in range(50))
        assert [book.locate(name) for name in names] == [moved, *one_by_one[1:]]
