"""The written workbooks, against the rules that Excel enforces and LibreOffice does not."""

import re
import zipfile
from xml.etree import ElementTree

import pytest

from viager.closing.running import run_steps
from viager.closing.steps import STEPS
from viager.examples.small import small_closing
from viager_addin.files import write_inputs, write_results
from viager_workbooks.audit.writing import write_audit
from viager_workbooks.sheet.layout import referenced_area
from viager_workbooks.sheet.loading import without_charts

CELL_REFERENCE = r"(?i)[a-z]{1,3}\d+|([rl]\d*)?(c\d*)?"
"""A1, R1C1, and the L1C1 of a French Excel."""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, closing = tmp_path_factory.mktemp("files"), small_closing()
    write_results(folder / "run.xlsx", run_steps(closing, [step.key for step in STEPS]), "run", [])
    write_inputs(folder / "new.xlsx", small_closing())
    write_audit(small_closing(), folder / "audit.xlsx")
    return folder


@pytest.fixture(scope="module", params=["new", "run", "audit"])
def parts(request, folder):
    return parsed(folder / f"{request.param}.xlsx")


def parsed(path):
    with zipfile.ZipFile(path) as package:
        return {name: ElementTree.fromstring(package.read(name)) for name in package.namelist()}


def each(parts, prefix, path):
    roots = (root for name, root in parts.items() if name.startswith(prefix))
    return [element for root in roots for element in root.iterfind(f".//{{*}}{path}")]


def test_names_are_legal_and_unique_whatever_their_case(parts):
    names = [(n.get("localSheetId"), n.get("name")) for n in each(parts, "xl/w", "definedName")]
    assert len({(tab, name.lower()) for tab, name in names}) == len(names) > 0
    for _, name in names:
        assert re.fullmatch(r"[A-Za-z_][\w.]{0,254}", name)
        assert not re.fullmatch(CELL_REFERENCE, name)
    for prefix, tag in (("xl/styles", "cellStyle"), ("xl/workbook", "sheet")):
        titles = [element.get("name").lower() for element in each(parts, prefix, tag)]
        assert len(set(titles)) == len(titles)
        assert all(re.fullmatch(r"[^\[\]:*?/\\]{1,31}", title) for title in titles)


def test_validations_and_formulas_fit(parts):
    for rule in each(parts, "xl/worksheets", "dataValidation"):
        texts = [rule.get("prompt", ""), rule.get("error", ""), *(part.text for part in rule)]
        assert max(map(len, texts)) <= 255
    for formula in each(parts, "xl/worksheets", "f"):
        assert len(formula.text) <= 8192 and not formula.text.startswith("=")
        assert all(len(text) <= 255 for text in re.findall(r'"([^"]*)"', formula.text))


def test_cells_are_in_order_with_finite_numbers_and_no_empty_text(parts):
    for row in each(parts, "xl/worksheets", "sheetData/{*}row"):
        addresses = [(len(cell.get("r")), cell.get("r")) for cell in row]
        assert addresses == sorted(set(addresses))
        for cell in row:
            if cell.get("t") == "inlineStr":
                assert 0 < len("".join(cell.itertext())) <= 32_767, cell.get("r")
            elif value := cell.findtext("{*}v"):
                assert re.fullmatch(r"-?\d+(\.\d+)?(e[+-]\d+)?", value)


def test_charts_carry_their_data_for_protected_view_and_plot_no_text(folder):
    """Excel plots a text as 0, and one text among the x values turns them all into 1, 2, 3…"""
    parts, book = parsed(folder / "run.xlsx"), without_charts(folder / "run.xlsx")
    points = 0
    for role in ("cat", "val", "xVal", "yVal"):
        for (source,) in each(parts, "xl/charts", role):
            area = referenced_area(source.findtext("{*}f"))
            corners = (area.row, area.last_row, area.column, area.last_column)
            rows = book[area.sheet].iter_rows(*corners, values_only=True)
            cells = {i: v for i, v in enumerate(v for row in rows for v in row) if v is not None}
            kind = str if source.tag.endswith("strRef") else float
            cached = {int(p.get("idx")): kind(p[0].text) for p in source.iterfind(".//{*}pt")}
            assert cached == {i: kind(value) for i, value in cells.items()}, area
            points += len(cached)
    assert points > 1000
