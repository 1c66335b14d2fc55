"""The template's tab of examples."""

import openpyxl
import pytest

import viager_udfs
from viager_addin.function_examples import TAB, add_tab
from viager_udfs.registry import FUNCTIONS, SAMPLES
from viager_workbooks.template.new_book import NewBook


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("tab") / "examples.xlsx"
    places = add_tab(book := NewBook(path))
    with path.open("wb") as file:
        book.save(file)
    return path, places


def values(sheet, address):
    cells = sheet[address.replace("$", "")]
    return [[c.value for c in row] for row in cells] if ":" in address else [[cells.value]]


def test_each_function_has_a_formula_of_the_size_of_pythons_value(saved):
    path, places = saved
    sheet = openpyxl.load_workbook(path)[TAB]
    for function in FUNCTIONS:
        live, reference = places[function.name]
        result = getattr(viager_udfs, function.name)(*function.example_values())
        rows = result if function.returns_table else [[result]]
        assert values(sheet, reference.address()) == [pytest.approx(row) for row in rows]
        assert (live.height, live.width) == (len(rows), len(rows[0]))
        assert len(function.example_formula()) < 255  # Or Excel could not enter it as an array.


def test_each_name_holds_its_sample(saved):
    workbook = openpyxl.load_workbook(saved[0])
    for sample in SAMPLES:
        ((tab, address),) = workbook.defined_names[sample.name].destinations
        assert values(workbook[tab], address) == sample.rows


def test_the_tab_has_no_formula_so_a_reader_without_viager_is_asked_nothing(saved):
    sheet = openpyxl.load_workbook(saved[0])[TAB]
    assert [cell.coordinate for row in sheet.rows for cell in row if cell.data_type == "f"] == []
