"""The cells of one sheet, text file or range, held by column, and where each one came from."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import chain, compress, count, islice, repeat, zip_longest
from operator import is_not
from typing import Any, NamedTuple

import numpy as np

from viager.arrays import Bools, Ints
from viager.cells import Area, Cell, InputError, column_letters, is_empty
from viager.french import number
from viager.limits import MAX_POLICIES

BATCH = 500
"""Rows turned into columns at a time: few enough to leave the garbage collector idle."""
_MANY = 40_000


@dataclass(frozen=True, eq=False)
class Cells:
    """A column whose row i holds `values[codes[i]]`, so that a repeated value is parsed once.

    Every empty cell has the code 0, whose value is None.
    """

    codes: Ints
    values: list[Any]

    def __getitem__(self, row: int) -> Cell:
        return self.values[self.codes[row]]

    def where(self, test: Callable[[Any], object]) -> Bools:
        return np.fromiter(map(test, self.values), bool, len(self.values))[self.codes]

    def filled(self) -> Bools:
        return self.codes != 0

    def take(self, rows: Ints) -> "Cells":
        """Those rows, and only the values that they hold."""
        codes = self.codes[rows]
        used = np.arange(len(self.values)) == 0
        used[codes] = True
        values = list(compress(self.values, used.tobytes()))
        return Cells((np.cumsum(used, dtype=np.int32) - 1)[codes], values)


class Coder:
    """Builds a column piece by piece. Past many distinct values, as with ids, it keeps all."""

    def __init__(self, blanks: int = 0) -> None:
        self._others: list[Any] = []
        self._pieces: list[Ints] = [np.zeros(blanks, np.int32)]
        self._index: dict[Any, int] = defaultdict(count(1).__next__)

    def add_blanks(self, height: int) -> None:
        self._pieces.append(np.zeros(height, np.int32))

    def add(self, cells: Sequence[Any]) -> None:
        if len(self._index) < _MANY:
            codes = np.fromiter(map(self._index.__getitem__, cells), np.int32, len(cells))
        else:
            first = 1 + len(self._index) + len(self._others)
            codes = np.arange(first, first + len(cells), dtype=np.int32)
            self._others += cells
        self._pieces.append(codes)

    def cells(self) -> Cells:
        found = chain([None], self._index, self._others)
        values = [(value.strip() or None) if type(value) is str else value for value in found]
        filled = np.fromiter(map(is_not, values, repeat(None)), bool, len(values))
        codes = np.concatenate(self._pieces)
        return Cells(codes * filled[codes], values)


class Mark(NamedTuple):
    """Cells that a reader has used, as the sheet numbers them. None is every row, or column.

    A `table` gives the row of its header and the row after its last. `unconverted` has the name
    and unit of each column that was read in Viager's unit.
    """

    rows: Ints | None
    columns: frozenset[int] | None
    table: tuple[int, int] | None = None
    unconverted: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, eq=False)
class Origin:
    """Where cells came from. `file` is None in the workbook, and `sheet` in a text file.

    `lines` numbers the rows of a text file in which a field spans several lines. `label` names
    cells that are in no file and on no known tab, such as a function's argument. The parts of one
    sheet share its `marks`.
    """

    file: str | None
    sheet: str | None = None
    first_row: int = 1
    first_column: int = 1
    lines: Ints | None = None
    label: str = ""
    marks: list[Mark] = field(default_factory=list, repr=False)

    def __str__(self) -> str:
        parts = [f"fichier « {self.file} »"] if self.file else []
        return ", ".join(parts + ([f"onglet « {self.sheet} »"] if self.sheet else [])) or self.label

    def line(self, row: int) -> int:
        return self.first_row + row if self.lines is None else int(self.lines[row])

    def letters(self, column: int) -> str:
        return column_letters(self.first_column + column) if self.sheet else str(column + 1)

    def spot(self, row: int, column: int | None = None) -> str:
        """`ligne 12`, or `ligne 12, cellule C12`."""
        if self.sheet is None or column is None:
            return f"ligne {self.line(row)}"
        return f"ligne {self.line(row)}, cellule {self.letters(column)}{self.line(row)}"

    def area(self, row: int, column: int | None = None) -> Area | None:
        """The cell to select, if it is in the workbook."""
        if self.file or not self.sheet:
            return None
        return Area(self.sheet, self.first_row + row, self.first_column + (column or 0))

    def error(self, message: str, row: int | None = None, column: int | None = None) -> InputError:
        place = str(self) if row is None else f"{self}, {self.spot(row, column)}"
        return InputError(f"{capital(place)} : {message}", self.area(row or 0, column))


@dataclass(frozen=True, eq=False)
class Grid:
    """Columns of equal height. Text is trimmed, and an empty cell is None.

    A text file also has its `delimiter` and the number of `fields` on each row, and a saved sheet
    its `merged` cells.
    """

    origin: Origin
    columns: list[Cells]
    notes: tuple[str, ...] = ()
    delimiter: str | None = None
    fields: Ints | None = None
    merged: Sequence[Area] = ()

    @classmethod
    def from_rows(cls, origin: Origin, rows: Iterable[Sequence[Any]]) -> "Grid":
        return cls(origin, to_columns(batches(rows), typed=True))

    @property
    def height(self) -> int:
        return len(self.columns[0].codes) if self.columns else 0

    def row(self, row: int) -> list[Cell]:
        return [column[row] for column in self.columns]

    def mark_read(
        self,
        rows: Sequence[int] | Ints | None = None,
        ranks: Iterable[int] | None = None,
        table: tuple[int, int] | None = None,
        unconverted: Iterable[tuple[str, str]] = (),
    ) -> None:
        """Record that those cells were used, or knowingly dropped. Others will be named."""
        top, left = self.origin.first_row, self.origin.first_column
        self.origin.marks.append(
            Mark(
                None if rows is None else np.asarray(rows, np.int32) + top,
                None if ranks is None else frozenset(rank + left for rank in ranks),
                table and (table[0] + top, table[1] + top),
                tuple(unconverted),
            )
        )

    def words(self, rows: Iterable[int]) -> str:
        """All the text of those rows, such as the titles above a table."""
        return " ".join(cell for row in rows for cell in self.row(row) if isinstance(cell, str))


def check_rows(origin: Origin, rows: int) -> None:
    if rows > MAX_POLICIES:
        raise origin.error(
            f"{number(rows)} lignes dépassent la limite de {number(MAX_POLICIES)}. Regroupez "
            "les lignes identiques avec la colonne effectif, ou scindez le fichier."
        )


def batches(rows: Iterable[Sequence[Any]]) -> Iterator[list[Sequence[Any]]]:
    remaining = iter(rows)
    while batch := list(islice(remaining, BATCH)):
        yield batch


def to_columns(pieces: Iterable[list[Sequence[Any]]], typed: bool) -> list[Cells]:
    """Columns from batches of rows of any length. `typed` rows may hold more than text."""
    coders: list[Coder] = []
    height = 0
    for batch in pieces:
        columns: list[Sequence[Any]] = list(zip_longest(*batch))
        coders += [Coder(height) for _ in range(len(columns) - len(coders))]
        for coder, cells in zip_longest(coders, columns, fillvalue=(None,) * len(batch)):
            assert isinstance(coder, Coder)
            if is_empty(cells):
                coder.add_blanks(len(cells))
            else:
                coder.add(_without_booleans(cells) if typed else cells)
        height += len(batch)
    return [coder.cells() for coder in coders]


def _without_booleans(cells: Sequence[Any]) -> Sequence[Any]:
    """True equals 1 in Python, and must not be read as an amount or a sex."""
    if bool not in set(map(type, cells)):
        return cells
    return [("VRAI" if cell else "FAUX") if type(cell) is bool else cell for cell in cells]


def as_text(cell: object) -> str:
    """A cell as its user sees it: `12`, not `12.0`."""
    if cell is None:
        return ""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
    if isinstance(cell, date | datetime):
        return f"{cell.day:02}/{cell.month:02}/{cell.year}"
    return str(getattr(cell, "text", cell))


def quoted(cell: object) -> str:
    """A cell in a message, cut if it is long."""
    text = " ".join(as_text(cell)[:200].split())
    return f"« {text if len(text) <= 60 else text[:60] + '…'} »"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def some(items: Sequence[object], shown: int = 8) -> str:
    """`a, b, c`, cut if there are many."""
    return ", ".join(map(str, items[:shown])) + ("…" if len(items) > shown else "")
