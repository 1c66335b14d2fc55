"""A tab of the audit workbook, and tables whose formulas name their own columns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from openpyxl.workbook.defined_name import DefinedName

from viager.cells import Area, Cell, Rows, column_letters
from viager_workbooks.template.cell_xml import Formula
from viager_workbooks.template.new_book import NewBook
from viager_workbooks.template.sheets import titled_sheet

HEADER_ROW = 6
"""The row above it explains each column in symbols."""


@dataclass(frozen=True)
class Column:
    """A column of values, or of one formula, in Excel's English notation and without its `=`.

    In `formula`, `{q}` is the cell of column `q` on the same row, `{q_before}` the one above and
    `{q_after}` the one below. `first` replaces it on the rows that open a projection. `name` is a
    defined name for the column.
    """

    key: str
    label: str
    style: str
    formula: str = ""
    first: str = ""
    legend: str = ""
    name: str = ""
    width: float = 12


@dataclass(frozen=True)
class Line:
    """A labelled cell, with its defined name if it has one."""

    label: str
    value: Cell
    style: str
    name: str = ""


class Page:
    """The names that a `local` page defines hold on that tab only."""

    def __init__(self, book: NewBook, title: str, subtitle: str, colour: str, local: bool) -> None:
        self.title = title
        self.sheet = titled_sheet(book, title, subtitle, colour)
        self._book = book
        self._names = self.sheet.defined_names if local else book.workbook.defined_names

    def at(self, row: int, column: int = 1, height: int = 1, width: int = 1) -> Area:
        return Area(self.title, row, column, height, width)

    def put(self, area: Area, rows: Rows, style: str, name: str = "") -> None:
        self._book.put(area, rows, style)
        if name:
            self._names[name] = DefinedName(name, attr_text=area.reference)

    def say(self, row: int, text: str, style: str = "note", column: int = 1) -> None:
        self.put(self.at(row, column), [[text]], style)

    def widen(self, column: int, *widths: float) -> None:
        for i, width in enumerate(widths, column):
            self.sheet.column_dimensions[column_letters(i)].width = width

    def lines(self, top: int, title: str, lines: Sequence[Line]) -> int:
        """Labels in column A and cells in column B, under a header. Returns the next free row."""
        self.put(self.at(top, width=2), [[title, None]], "entete gauche")
        for row, line in enumerate(lines, top + 1):
            self.say(row, line.label, "texte total" if line.style.endswith("total") else "texte")
            self.put(self.at(row, 2), [[line.value]], line.style, line.name)
        self.widen(1, 38, 18, 3)
        return top + len(lines) + 2

    def table(
        self,
        columns: Sequence[Column],
        values: Mapping[str, Sequence[Cell]],
        left: int = 1,
        openings: Iterable[int] = (0,),
    ) -> None:
        """`values` fills the columns that have no formula; `openings` counts rows from 0.

        A key of `values` that is no column's is spelt out in the formulas, row by row.
        """
        height, opening = max(map(len, values.values())), set(openings)
        letters = {c.key: column_letters(i) for i, c in enumerate(columns, left)}
        spelt = [key for key in values if key not in letters]
        cells = {key: f"{letter}{{0}}" for key, letter in letters.items()}
        cells |= {f"{key}_before": f"{letter}{{1}}" for key, letter in letters.items()}
        cells |= {f"{key}_after": f"{letter}{{2}}" for key, letter in letters.items()}
        cells |= {key: f"{{{i}}}" for i, key in enumerate(spelt, 3)}
        rows = [
            (
                HEADER_ROW + 1 + k,
                HEADER_ROW + k,
                HEADER_ROW + 2 + k,
                *(values[key][k] for key in spelt),
            )
            for k in range(height)
        ]
        for i, column in enumerate(columns, left):
            content = values.get(column.key, [])
            if column.formula:
                usual = column.formula.format_map(cells)
                first = column.first.format_map(cells) or usual
                content = [
                    Formula((first if k in opening else usual).format(*row))
                    for k, row in enumerate(rows)
                ]
            self.say(HEADER_ROW, column.label, "entete", i)
            area = self.at(HEADER_ROW + 1, i, height)
            self.put(area, [[cell] for cell in content], column.style, column.name)
            self.widen(i, column.width)
        self.sheet.row_dimensions[HEADER_ROW].height = 42
        if any(column.legend for column in columns):
            legends = self.at(HEADER_ROW - 1, left, 1, len(columns))
            self.put(legends, [[column.legend or None for column in columns]], "entete")
            self.sheet.row_dimensions[HEADER_ROW - 1].height = 42
        self.freeze()

    def freeze(self, column: str = "A") -> None:
        self.sheet.freeze_panes = f"{column}{HEADER_ROW + 1}"
        self.sheet.print_title_rows = f"{HEADER_ROW}:{HEADER_ROW}"


@dataclass(frozen=True)
class Binder:
    """The workbook in the making."""

    book: NewBook

    def inputs(self, title: str, subtitle: str) -> Page:
        return Page(self.book, title, subtitle, "E2B93B", local=False)

    def workings(self, title: str, subtitle: str, local: bool = False) -> Page:
        return Page(self.book, title, subtitle, "2E75B6", local)
