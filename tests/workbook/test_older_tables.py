"""Importing into a table that was laid out before some of its columns were declared."""

from pathlib import Path

import pytest

from viager.cells import Area, InputError
from viager.inputs.registry import INPUTS, read_rows
from viager_workbooks.format.structure import FORMAT_NAME
from viager_workbooks.format.zones import read_zone, write_zone
from viager_workbooks.template.new_book import NewBook

KIND = INPUTS["annuities"]
HEADER = ["sexe", "age", "montant", "Durée restante", "id"]


@pytest.fixture
def book():
    book = NewBook(Path("ancien.xlsx"))
    book.define(FORMAT_NAME, Area("T", 1, 1))
    book.write(Area("T", 1, 1), [[1]])
    book.define(KIND.zone, Area("T", 6, 1, 1, 5))
    book.write(Area("T", 6, 1, 3, 5), [HEADER, ["F", 60, 1, 5, "a"], ["F", 61, 2, 5, "b"]])
    return book


def test_columns_that_the_table_lacks_may_be_empty(book):
    data = read_rows("annuities", [["id", "sexe", "age", "montant"], ["x", "H", 70, 900]], "essai")
    write_zone(book, KIND, data)
    assert book.read(Area("T", 7, 1, 2, 5)) == [["H", 70, 900, None, "x"], [None] * 5]
    assert read_zone(book, KIND).fingerprint == data.fingerprint


def test_a_filled_one_is_refused_and_nothing_is_written(book):
    data = read_rows("annuities", [["sexe", "age", "montant", "differe"], ["H", 50, 9, 3]], "essai")
    with pytest.raises(InputError, match=r"« differe » manque.*Mettre à niveau"):
        write_zone(book, KIND, data)
    assert book.read(Area("T", 7, 1, 1, 5)) == [["F", 60, 1, 5, "a"]]


def test_format_1_takes_shifted_quotients_without_their_age_convention(book):
    national = INPUTS["national"]
    book.define(national.zone, Area("T", 20, 1, 1, 3))
    book.write(Area("T", 20, 1, 1, 3), [["annee", "age", "taux_t"]])
    rows = [["annee", "age", "taux", "type_age"], [2020, 60, 0.01, "janvier"]]
    write_zone(book, national, read_rows("national", rows, "essai"))
    assert book.read(Area("T", 21, 1, 1, 3)) == [[2020, 60, 0.01]]
