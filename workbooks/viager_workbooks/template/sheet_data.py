"""The cells of one tab of a new workbook, and their place in that tab's XML."""

import re
from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import pairwise
from textwrap import wrap
from typing import TypeVar

from viager.cells import Area, Cell, Rows, column_letters
from viager_workbooks.template.cell_xml import Styles, spelt_rows

T = TypeVar("T")

_SHEET_DATA = re.compile(r"<sheetData\s*/>|<sheetData>(.*)</sheetData>", re.DOTALL)
_ROW = re.compile(r'<row r="(\d+)"([^>]*?)/?>')
_DIMENSION = re.compile(r"<dimension [^>]*/>")
_CELLS_AT_ONCE = 20_000


class SheetData:
    """Values by row, as lists that start at column A, and the styles painted over them in turn."""

    def __init__(self) -> None:
        self._values: dict[int, list[Cell]] = {}
        self._paints: list[tuple[Area, int | None]] = []

    def __bool__(self) -> bool:
        return bool(self._values or self._paints)

    def extent(self) -> tuple[int, int]:
        return max(self._values, default=1), max(map(len, self._values.values()), default=1)

    def read(self, area: Area) -> Rows:
        columns, blank = slice(area.column - 1, area.last_column), [None] * area.width
        rows = [self._values.get(n, [])[columns] for n in range(area.row, area.last_row + 1)]
        for row in rows:
            row += blank[len(row) :]
        return rows

    def write(self, area: Area, rows: Rows) -> None:
        margin: list[Cell] = [None] * (area.column - 1)
        for number, row in enumerate(rows, area.row):
            if number in self._values:
                _put(self._values[number], len(margin), row)
            else:
                self._values[number] = [*margin, *row]

    def paint(self, area: Area, style: int) -> None:
        self._paints.append((area, style))

    def clear(self, area: Area) -> None:
        self._paints.append((area, None))
        for number in range(area.row, area.last_row + 1):
            if (row := self._values.get(number)) and len(row) >= area.column:
                end = min(len(row), area.last_column)
                row[area.column - 1 : end] = [None] * (end - area.column + 1)

    def text_lines(self, wrapped: Set[int], widths: Mapping[int, float]) -> dict[int, int]:
        """For each row, about how many lines its tallest text in a `wrapped` style takes."""
        lines = {}
        for numbers, styles in self._runs():
            for number in () if wrapped.isdisjoint(styles) else numbers:
                pairs = zip(self._values.get(number, ()), styles, strict=False)
                counts = [
                    _line_count(value, widths.get(column, 9))
                    for column, (value, style) in enumerate(pairs, 1)
                    if style in wrapped and isinstance(value, str)
                ]
                lines[number] = max(counts, default=1)
        return lines

    def merged(self, xml: str) -> Iterator[str]:
        """Piece by piece, the XML of a tab that has no cell yet, with these cells in it."""
        found = _SHEET_DATA.search(xml)
        assert found is not None
        # Heights and outline levels.
        attributes = {int(number): text for number, text in _ROW.findall(found[1] or "")}
        runs, width = [], self.extent()[1]
        for numbers, styles in self._runs(attributes):
            if any(style is not None for style in styles):
                runs.append((list(numbers), styles))
                width = max(width, len(styles))
            elif filled := [n for n in numbers if n in self._values or n in attributes]:
                runs.append((filled, []))
        corner = f"{column_letters(width)}{runs[-1][0][-1] if runs else 1}"
        yield _DIMENSION.sub(f'<dimension ref="A1:{corner}"/>', xml[: found.start()])
        yield "<sheetData>"
        step = _CELLS_AT_ONCE // width + 1
        for run, styles in runs:
            for some in (run[start : start + step] for start in range(0, len(run), step)):
                rows = [self._values.get(number, []) for number in some]
                yield spelt_rows(some, rows, styles, attributes.get(some[0], ""))
        yield f"</sheetData>{xml[found.end() :]}"

    def _runs(self, alone: Iterable[int] = ()) -> list[tuple[range, Styles]]:
        """All the rows in use, cut wherever a paint starts or ends, and around those `alone`."""
        edges = {row for area, _ in self._paints for row in (area.row, area.last_row + 1)}
        edges.update(row + after for row in alone for after in (0, 1))
        cuts = sorted({1, max(self._values, default=0) + 1, *edges})
        ranks = {row: rank for rank, row in enumerate(cuts)}
        runs: list[tuple[range, Styles]] = [(range(*ends), []) for ends in pairwise(cuts)]
        for area, style in self._paints:
            for _, styles in runs[ranks[area.row] : ranks[area.last_row + 1]]:
                _put(styles, area.column - 1, [style] * area.width)
        return runs


def _line_count(text: str, width: float) -> int:
    return sum(len(wrap(line, int(width * 1.1))) or 1 for line in text.split("\n"))


def _put(row: list[T | None], start: int, values: list[T | None]) -> None:
    if len(row) < start:
        row += [None] * (start - len(row))
    row[start : start + len(values)] = values
