"""Cells, rectangles of cells, and the refusal that points at one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from viager.errors import ViagerError

SERIAL_ZERO = date(1899, 12, 30).toordinal()


@dataclass(frozen=True)
class CellError:
    """A cell that shows an error such as `#N/A`, or holds a formula with no saved value."""

    text: str


UNSAVED_FORMULA = CellError("formule sans valeur enregistrée")

Cell = float | int | str | bool | date | CellError | None
Rows = list[list[Cell]]


def serial(day: date) -> int:
    """A date as a spreadsheet counts it."""
    return day.toordinal() - SERIAL_ZERO


def column_letters(column: int) -> str:
    """`A` for 1, `AA` for 27."""
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


@dataclass(frozen=True)
class Area:
    """A rectangle of a tab. Rows and columns count from 1."""

    sheet: str
    row: int
    column: int
    height: int = 1
    width: int = 1

    @property
    def last_row(self) -> int:
        return self.row + self.height - 1

    @property
    def last_column(self) -> int:
        return self.column + self.width - 1

    def part(self, down: int = 0, right: int = 0, height: int = 1, width: int = 1) -> "Area":
        """The rectangle that starts so far from this one's first cell."""
        return Area(self.sheet, self.row + down, self.column + right, height, width)

    def address(self, fixed: str = "") -> str:
        """`B2:C5`, or `$B$2:$C$5` when `fixed` is `$`."""
        first = f"{fixed}{column_letters(self.column)}{fixed}{self.row}"
        last = f"{fixed}{column_letters(self.last_column)}{fixed}{self.last_row}"
        return first if first == last else f"{first}:{last}"

    @property
    def reference(self) -> str:
        """`'Tab'!$B$2:$C$5`, as an Excel formula has it."""
        return "'{}'!{}".format(self.sheet.replace("'", "''"), self.address("$"))

    def __str__(self) -> str:
        kind = "cellule" if self.height == self.width == 1 else "plage"
        return f"onglet « {self.sheet} », {kind} {self.address()}"


class InputError(ViagerError):
    """A refusal whose message names its place. `area` is set when that is in the open workbook."""

    def __init__(self, message: str, area: Area | None = None) -> None:
        super().__init__(message)
        self.area = area


Values = Sequence[Any] | np.ndarray
"""Cells, or a NumPy array. NaN is refused: say that a cell is empty with None or `gaps`."""


def cells(values: Values) -> list[Cell]:
    """Plain Python values. A NaN or an infinity is a fault of the program, never shown."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiu":
        plain, finite = values.tolist(), bool(np.isfinite(values).all())
    else:
        if set(map(type, values)) <= {str}:
            return list(values)
        plain = [v.item() if isinstance(v, np.generic) else v for v in values]
        finite = all(math.isfinite(v) for v in plain if isinstance(v, float))
    if not finite:
        raise ArithmeticError("a result is not a finite number")
    return plain


def gaps(values: np.ndarray) -> list[Any]:
    """The values, with an empty cell for each NaN that stands for "not defined here"."""
    return np.where(np.isnan(values), np.array(None), values).tolist()


def is_empty(column: Sequence[Any]) -> bool:
    """Whether every cell is None. The first cell mostly tells, and spares the count."""
    return not column or (column[0] is None and column.count(None) == len(column))


def cut_out(rows: Rows, area: Area) -> Rows:
    """The cells at `area` of a tab whose `rows` start at A1. Past their end, cells are empty."""
    columns = slice(area.column - 1, area.last_column)
    found = [row[columns] for row in rows[area.row - 1 : area.last_row]]
    found += [[] for _ in range(area.height - len(found))]
    for row in found:
        row += [None] * (area.width - len(row))
    return found
