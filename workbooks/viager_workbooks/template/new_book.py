"""The `Book` of the command line: a template, the cells written over it, and its saving."""

import io
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from viager.cells import Area, Rows
from viager_workbooks.sheet.authorship import AUTHOR
from viager_workbooks.sheet.layout import referenced_area
from viager_workbooks.sheet.styles import STYLES
from viager_workbooks.template.chart_cache import with_caches
from viager_workbooks.template.named_styles import add_styles
from viager_workbooks.template.packing import Parts, packing
from viager_workbooks.template.sheet_data import SheetData

_LINE_POINTS, _TALLEST_ROW = 13, 409


class NewBook:
    """openpyxl lays out the tabs of `workbook`; their cells join its XML on saving.

    That is several times faster than a cell object for each value, and it keeps all 17 digits of
    a number, so that inputs read back exactly. A tab takes cells from here or from openpyxl, not
    from both.
    """

    def __init__(self, path: Path) -> None:
        self.title = path.name
        self.folder = path.parent
        self.workbook = Workbook()
        self.workbook.properties.creator = AUTHOR
        self._style_ids = add_styles(self.workbook)
        self.workbook.remove(self.workbook.active)
        self._sheets: dict[str, SheetData] = defaultdict(SheetData)
        self._links: dict[str, list[Hyperlink]] = defaultdict(list)

    def locate(self, name: str) -> Area | None:
        defined = self.workbook.defined_names.get(name)
        return referenced_area(defined.attr_text) if defined else None

    def define(self, name: str, area: Area) -> None:
        self.workbook.defined_names[name] = DefinedName(name, attr_text=area.reference)

    def used(self, sheet: str) -> Area:
        return Area(sheet, 1, 1, *self._sheets[sheet].extent())

    def read(self, area: Area) -> Rows:
        """Nothing is calculated here: a formula reads as its text."""
        return self._sheets[area.sheet].read(area)

    def write(self, area: Area, rows: Rows) -> None:
        self._sheets[area.sheet].write(area, rows)

    def clear(self, area: Area) -> None:
        self._sheets[area.sheet].clear(area)

    def paint(self, areas: Sequence[Area], style: str) -> None:
        for area in areas:
            self._sheets[area.sheet].paint(area, self._style_ids[style])

    def put(self, area: Area, rows: Rows, style: str) -> None:
        """Values that share one look."""
        self.paint([area], style)
        self.write(area, rows)

    def link(self, cell: Area, target: Area) -> None:
        """A click on `cell` leads to `target`."""
        place = target.reference.replace("$", "")
        self._links[cell.sheet].append(Hyperlink(cell.address(), location=place))

    def reveal(self, sheet: str) -> None:
        self.workbook[sheet].sheet_state = "visible"

    def check_writable(self, sheet: str) -> None:
        """A new workbook has no protected tab."""

    def open_on(self, sheet: str) -> None:
        """Choose the tab that shows when the file is opened."""
        self.workbook.active = self.workbook[sheet]
        for other in self.workbook.worksheets:
            other.sheet_view.tabSelected = other.title == sheet

    def save(self, file: BinaryIO) -> None:
        for sheet in self.workbook.worksheets:
            self._fit_rows(sheet)
        with packing(file) as parts:
            _MergingWriter(self.workbook, parts, self).write_data()

    def _fit_rows(self, sheet: Worksheet) -> None:
        """LibreOffice does not make room for wrapped text when it opens a file."""
        widths: dict[int, float] = {}
        for dimension in sheet.column_dimensions.values():
            dimension.reindex()
            widths |= dict.fromkeys(range(dimension.min, dimension.max + 1), dimension.width)
        wrapped = {self._style_ids[key] for key, look in STYLES.items() if look.wrap}
        for row, lines in self._sheets[sheet.title].text_lines(wrapped, widths).items():
            if lines > 1 and sheet.row_dimensions[row].height is None:
                sheet.row_dimensions[row].height = min(_LINE_POINTS * lines + 3, _TALLEST_ROW)


class _MergingWriter(ExcelWriter):
    """openpyxl's writer, with the cells added to each tab and chart, and no temporary file."""

    def __init__(self, workbook: Workbook, parts: Parts, book: NewBook) -> None:
        super().__init__(workbook, parts)
        self._book = book

    def _write_worksheets(self) -> None:
        """The longest tabs go first, to be compressed while the others are made."""
        sheets = self.workbook.worksheets
        for number, sheet in enumerate(sheets, 1):
            sheet._id = number
        for sheet in sorted(sheets, key=self._cell_count, reverse=True):
            self._write_with_cells(sheet)
        super()._write_worksheets()

    def write_worksheet(self, sheet: Worksheet) -> None:
        self.manifest.append(sheet)

    def _cell_count(self, sheet: Worksheet) -> int:
        used = self._book.used(sheet.title)
        return used.height * used.width

    def _write_with_cells(self, sheet: Worksheet) -> None:
        writer = WorksheetWriter(sheet, io.BytesIO())
        sheet._hyperlinks += self._book._links[sheet.title]
        sheet._drawing = SpreadsheetDrawing()
        sheet._drawing.charts = sheet._charts
        writer.write()
        sheet._rels = writer._rels
        xml, cells = writer.read().decode(), self._book._sheets[sheet.title]
        assert not (sheet._cells and cells), f"{sheet.title} has cells from both sides"
        pieces = cells.merged(xml) if cells else [xml]
        self._archive.writestr(sheet.path.lstrip("/"), b"".join(map(str.encode, pieces)))

    def _write_charts(self) -> None:
        spelt = with_caches((chart.xml for chart in self._charts), self._book)
        for chart, xml in zip(self._charts, spelt, strict=True):
            self._archive.writestr(chart.path.lstrip("/"), xml)
            self.manifest.append(chart)
