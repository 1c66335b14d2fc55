"""Lets the workbook tell, with no add-in, that its inputs have changed since the last run.

Each run copies the parameters to a hidden tab and stores checksums of each input table there.
Ordinary formulas compute the same checksums from the live cells and compare. This is a reminder,
not a proof: the proof is the fingerprint in the journal.
"""

from dataclasses import dataclass, field
from datetime import date
from itertools import compress, cycle, groupby, islice, zip_longest
from math import fsum
from operator import mul
from typing import Any, Self

from viager.cells import Area, Cell, Rows, is_empty, serial
from viager.inputs.records.kind import InputKind
from viager.inputs.registry import INPUTS
from viager_workbooks.format.structure import PARAMETER_COPIES, required
from viager_workbooks.format.zones import zone_area
from viager_workbooks.sheet.book import Book, ReadableBook

CHECKSUMS = 3
_ROW_STEP, _COLUMN_STEP, _MODULUS = 37, 101, 997


def last_read(kind: InputKind) -> str:
    """The name of the input's cells that the last run read."""
    return f"viager_lu_{kind.zone}"


def checksums(kind: InputKind) -> str:
    return f"viager_somme_{kind.zone}"


def checksum_formulas(kind: InputKind, columns: Area) -> list[str]:
    """Filled cells in the table's `columns`, then weighted sums of its numbers and of its texts."""
    cells, below = last_read(kind), columns.reference
    weight = (
        f"MOD((ROW({cells})-MIN(ROW({cells})))*{_ROW_STEP}"
        f"+(COLUMN({cells})-MIN(COLUMN({cells})))*{_COLUMN_STEP},{_MODULUS})+1"
    )
    letters = f'ISTEXT({cells})*(LEN({cells})>0)*(LEN({cells})+7*_xlfn.UNICODE({cells}&" "))'
    return [
        f"=ROWS({below})*COLUMNS({below})-COUNTBLANK({below})",
        f"=SUMPRODUCT({cells},{weight})",
        f"=SUMPRODUCT({letters},{weight})",
    ]


@dataclass
class Snapshot:
    """What the formulas will compare the inputs with: cells to write, and names to define.

    It is taken before the run, so that an input edited meanwhile shows as changed.
    """

    cells: dict[Area, Rows] = field(default_factory=dict)
    names: dict[str, Area] = field(default_factory=dict)

    @classmethod
    def take(cls, book: ReadableBook) -> Self:
        snapshot = cls()
        if copies := book.locate(PARAMETER_COPIES):
            areas = [book.locate(str(name)) for name, _ in book.read(copies)]
            snapshot.cells[copies.part(0, 1, copies.height)] = [
                [_comparable(book.read(area.part())[0][0]) if area else None] for area in areas
            ]
        for kind in INPUTS.values():
            area, stored = zone_area(book, kind), book.locate(checksums(kind))
            if area and stored:
                snapshot.names[last_read(kind)] = area
                counted = area.width if kind.wide else required(book, kind.zone).width
                sums = _checksums(book.read(area), counted)
                snapshot.cells[stored] = [[value] for value in sums]
        return snapshot

    def store(self, book: Book) -> None:
        for name, area in self.names.items():
            book.define(name, area)
        for area, rows in self.cells.items():
            book.write(area, rows)


def _comparable(cell: Cell) -> Cell:
    return serial(cell) if isinstance(cell, date) else cell


def _checksums(rows: Rows, counted: int) -> tuple[int, float, int]:
    """The formula counts the cells of the first `counted` columns only."""
    filled, texts = 0, 0
    numbers: list[float] = []
    for j, column in enumerate(zip_longest(*rows)):
        if is_empty(column[1:]):  # Most columns are options, with nothing under their header.
            column = column[:1]
        filled += (len(column) - column.count(None) - column.count("")) * (j < counted)
        period = range(min(len(column), _MODULUS))
        each = [(i * _ROW_STEP + j * _COLUMN_STEP) % _MODULUS + 1 for i in period]
        weights = compress(cycle(each), column)  # Of the cells that are neither 0 nor blank.
        for kind, run in groupby(filter(None, column), type):
            cells: list[Any] = list(run)
            own = list(islice(weights, len(cells)))
            if issubclass(kind, str):
                texts += sum(map(mul, [len(text) + 7 * ord(text[0]) for text in cells], own))
            elif issubclass(kind, (float, int)):
                numbers += map(mul, cells, own)
            elif issubclass(kind, date):
                numbers += map(mul, map(serial, cells), own)
    return filled, fsum(numbers), texts
