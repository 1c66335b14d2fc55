"""A sheet scanned in pieces is refused for its extent exactly when a plain count says so."""

import pytest

from viager.cells import InputError
from viager.inputs.files.spreadsheet import Spreadsheet

ROWS, COLUMNS = 40, 3


@pytest.fixture
def loaded(files, monkeypatch):
    monkeypatch.setattr("viager.inputs.files.xlsx._CHUNK", 333)

    def load(*strays):
        def edit(book):
            for address in strays:
                book["Feuil1"][address] = 1

        path = files.workbook([[1] * COLUMNS] * ROWS, edit=edit)
        return next(Spreadsheet("a.xlsx", (files.folder / path).read_bytes()).rows("Feuil1"))

    return load


@pytest.mark.parametrize(
    ("strays", "column", "row"),
    [
        (["XFD300"], "XFD", 300),
        (["AAA1", "A6000"], "AAA", 6000),
        (["BA76000"], "BA", 76_000),
        (["AZ1", "A77000"], "AZ", 77_000),
    ],
)
def test_the_widest_cell_counts_in_whichever_piece_it_lies(loaded, strays, column, row):
    with pytest.raises(InputError, match=f"colonne {column} et la ligne {row},"):
        loaded(*strays)


def test_the_cells_of_the_first_pieces_count_as_filled(loaded, monkeypatch):
    """121 cells may take 20 times as much room, 2,420: 60 columns of 40 rows, and not 61."""
    monkeypatch.setattr("viager.inputs.files.sizes.HARMLESS_CELLS", 0)
    assert loaded("BH40")[:COLUMNS] == [1] * COLUMNS
    with pytest.raises(InputError, match="colonne BI et la ligne 40,"):
        loaded("BI40")
