"""What calamine does not tell of a sheet, and must be known before it is loaded."""

from dataclasses import dataclass, field
from typing import Protocol

from viager.cells import Area, CellError


@dataclass
class Survey:
    """The extent of the cells that hold something, and the errors by (row, column) from 0.

    `columns` and `filled` may be left at 0 where the extent is known to be harmless.
    """

    rows: int = 0
    columns: int = 0
    filled: int = 0
    errors: dict[tuple[int, int], CellError] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)

    def add(self, last_row: int, last_column: int, filled: int = 1) -> None:
        self.rows, self.columns = max(self.rows, last_row), max(self.columns, last_column)
        self.filled += filled


class Surveyor(Protocol):
    """One file format's way to look into a file."""

    @property
    def names(self) -> dict[str, Area]:
        """The workbook's defined names that point at cells, in lower case."""

    def survey(self, sheet: str) -> Survey: ...


def column_number(letters: str) -> int:
    """1 for `A`, 27 for `AA`."""
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def area_between(sheet: str, first: tuple[str, str], last: tuple[str, str]) -> Area:
    """From two corners given as (letters, digits). A missing part means a whole row or column."""
    row, column = int(first[1] or 1), column_number(first[0] or "A")
    last_row, last_column = int(last[1] or 2**20), column_number(last[0] or "XFD")
    return Area(sheet, row, column, last_row - row + 1, last_column - column + 1)
