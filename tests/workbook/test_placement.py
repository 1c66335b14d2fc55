"""Blocks replace their own cells, and no others."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from viager.cells import Area, InputError
from viager_workbooks.format.filebook import FileBook
from viager_workbooks.sheet import blocks, placement
from viager_workbooks.sheet.blocks import Block, Field
from viager_workbooks.sheet.layout import Slot
from viager_workbooks.template.new_book import NewBook

SLOT, ORIGIN = Slot("essai", "B2"), Area("l'onglet", 2, 2)


def blank_book(path):
    book = NewBook(path)
    book.workbook.create_sheet(ORIGIN.sheet)
    book.write(Area(ORIGIN.sheet, 1, 1), [["titre"]])
    book.define(SLOT.name, ORIGIN)
    return book


@pytest.fixture
def book(tmp_path):
    return blank_book(tmp_path / "essai.xlsx")


def put(book, rows, written=0):
    planned = placement.plan(book, SLOT, Block(rows), written)
    placement.place(book, [planned])
    return planned.filled


def test_a_shorter_block_leaves_nothing_of_a_longer_one(book):
    book.write(ORIGIN.part(0, 3), [["à moi"]])
    put(book, [[9]], put(book, [[1, 2, 3], [4, 5, 6]]))
    assert book.read(ORIGIN.part(height=2, width=4)) == [[9, None, None, "à moi"], [None] * 4]
    assert book.locate(SLOT.name) == ORIGIN


def test_a_users_cell_in_the_way_is_named(book):
    written = put(book, [[1]])
    book.write(ORIGIN.part(1, 1), [["à moi"]])
    with pytest.raises(InputError, match=r"cellule C3.*à moi"):
        put(book, [[1, 2], [3, 4]], written)


def test_a_users_cell_inside_a_block_is_not_wiped(book):
    written = put(book, [[1, None], [3, 4]])
    book.write(ORIGIN.part(0, 1), [["à moi"]])
    with pytest.raises(InputError, match="B2:C3"):
        put(book, [[5]], written)


@pytest.mark.parametrize("values", [np.array([1, np.nan]), [float("inf")], [np.float64("nan")]])
def test_a_nan_never_reaches_a_cell(values):
    with pytest.raises(ArithmeticError):
        blocks.table(Field("x", values))


texts = st.text(st.sampled_from("=+-@<&\"' é1x_\n\x07"), min_size=1).filter(str.strip)
numbers = st.floats(allow_nan=False, allow_infinity=False)


@given(st.lists(texts | numbers | st.just("_x0041_"), min_size=1, max_size=8))
def test_any_value_reads_back_from_the_file(tmp_path_factory, values):
    path = tmp_path_factory.getbasetemp() / "aller-retour.xlsx"
    book, area = blank_book(path), ORIGIN.part(width=len(values) + 1)
    book.paint([ORIGIN], "date")
    book.write(area, [[date(1950, 3, 1), *values]])
    with path.open("wb") as file:
        book.save(file)
    assert FileBook(path).read(area) == [[date(1950, 3, 1), *values]]
    assert FileBook(path).read(Area(ORIGIN.sheet, 1, 1)) == [["titre"]]


def test_a_later_look_covers_an_earlier_one_whatever_other_blocks_use(book, monkeypatch):
    other, looks = Slot("autre", "B9"), {}
    book.define(other.name, ORIGIN.part(7))
    monkeypatch.setattr(book, "paint", lambda areas, s: looks.update(dict.fromkeys(areas, s)))
    ratio = blocks.single(1.85, "taux")
    ratio.paints.append(blocks.Paint(0, 0, 1, 1, "pourcent"))
    pairs = (other, blocks.single(0.5, "pourcent")), (SLOT, ratio)
    placement.place(book, [placement.plan(book, slot, block, 0) for slot, block in pairs])
    assert looks[ORIGIN] == "pourcent"
