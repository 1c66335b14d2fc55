"""A stand-in for Excel, placed under xlwings' own `App`, `Book`, `Range` and converters.

Calls therefore go through xlwings' real signatures. What lies below is a model of Excel's
documented behaviour: it parses typed text, rounds currency, and speaks French if asked.
`excel_apis` gives its objects the interface of Windows or of macOS.
"""

import re
from collections import Counter
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from types import SimpleNamespace

import xlwings
from xlwings import base_classes

from support.excel_apis import ExcelError, mac_api, windows_api
from viager.cells import Area, CellError
from viager_addin.excel.host import ExcelHost
from viager_addin.excel.native import Mac, Windows
from viager_workbooks.sheet.layout import area_at
from viager_workbooks.sheet.loading import without_charts

ERROR_CODES = {"#DIV/0!": -2146826281, "#N/A": -2146826246, "#SPILL!": -2146826243}
MISSING_VALUE = object()


class Part:
    """An object of Excel's, with the native interface of its platform."""

    @property
    def api(self):
        return (mac_api if self.excel.mac else windows_api)(self)


class Excel(Part, base_classes.App):
    pid, version = 1, "16.0"
    screen_updating, enable_events, calculation, status_bar = True, True, "automatic", False
    selection = None
    engine = SimpleNamespace(
        name="excel", type="desktop", prepare_xl_data_element=lambda x, _: "" if x is None else x
    )

    def __init__(self, mac=False, french=False):
        self.excel, self.mac, self.french = self, mac, french
        self.workbooks, self.alerts, self.answers, self.prompts = [], [], [], []
        self.expressions, self.calls = {}, Counter()

    def host(self):
        return ExcelHost(xlwings.App(impl=self), Mac() if self.mac else Windows())

    @property
    def books(self):
        return Books(self)

    def alert(self, prompt, title, buttons, mode, callback):
        self.alerts.append((prompt, mode))
        return self.answers.pop(0) if buttons == "yes_no" else "ok"

    def ask(self, prompt):
        self.prompts.append(prompt)
        return self.answers.pop(0)


class Books(base_classes.Books):
    def __init__(self, excel):
        self.app = excel

    @property
    def active(self):
        return self.app.workbooks[-1]

    def __len__(self):
        return len(self.app.workbooks)

    def __iter__(self):
        return iter(self.app.workbooks)

    def __call__(self, name):
        return {book.name: book for book in self}[name]

    def open(self, fullname, *options):
        source = without_charts(fullname)
        book = Workbook(self.app, fullname, source.sheetnames)
        book.styles |= {name: SimpleNamespace() for name in source.named_styles}
        for name, defined in source.defined_names.items():
            book.names.add(name, f"={defined.attr_text}")
        for sheet, tab in zip(book.sheets, source, strict=True):
            sheet.visible = -1 if tab.sheet_state == "visible" else 0
            for place, cell in tab._cells.items():
                if cell.data_type == "f":
                    sheet.formulas[place] = getattr(cell.value, "text", cell.value)
                elif cell.value is not None:
                    sheet.values[place] = float(cell.value) if cell.data_type == "n" else cell.value
        return book


class Workbook(Part, base_classes.Book):
    app = name = names = sheets = None
    locked = False

    def __init__(self, excel, path, tabs):
        self.app = self.excel = excel
        self.path, self.name = str(path), re.split(r"[\\/]", str(path))[-1]
        self.sheets, self.names = Sheets(Sheet(self, tab) for tab in tabs), Names()
        self.styles = {"Normal": SimpleNamespace(format="Standard" if excel.french else "General")}
        excel.workbooks.append(self)

    def close(self):
        self.excel.workbooks.remove(self)


class Sheets(list):
    def __call__(self, name):
        return {sheet.name: sheet for sheet in self}[name]


class Names(list):
    def snapshot(self):
        return [(name.name, name) for name in self]

    def add(self, name, refers_to):
        self.append(SimpleNamespace(name=name, refers_to=refers_to))
        return self[-1]


class Sheet(Part, base_classes.Sheet):
    book = name = None
    visible, protected, filtered = -1, False, False

    def __init__(self, book, name):
        self.book, self.excel, self.name = book, book.excel, name
        self.values, self.formulas, self.styles, self.arrays, self.entered = {}, {}, {}, [], []

    def range(self, arg1, arg2=None):
        if isinstance(arg1, Range):
            return self.range(f"{arg1.address}:{arg2.address}")
        if isinstance(arg1, tuple):
            return Range(self, Area(self.name, *arg1))
        return Range(self, area_at(self.name, arg1.replace("$", "")))

    @property
    def used_range(self):
        rows, columns = zip(*([*self.values, *self.formulas] or [(1, 1)]), strict=True)
        top, left = min(rows), min(columns)
        return self.range((top, left, max(rows) - top + 1, max(columns) - left + 1))

    def restyle(self, addresses, name):
        self.excel.calls["style"] += 1
        separator, wrong = ";," if self.excel.french else ",;"
        if wrong in addresses or len(addresses) > 255 or name not in self.book.styles:
            raise ExcelError(addresses, name)
        for address in addresses.split(separator):
            self.styles |= dict.fromkeys(self.range(address).places(), name)


class Range(Part, base_classes.Range):
    sheet = row = column = shape = address = None
    max_cells_per_read = max_cells_per_write = None

    def __init__(self, sheet, area):
        self.sheet, self.excel, self.area = sheet, sheet.excel, area
        self.row, self.column, self.shape = area.row, area.column, (area.height, area.width)
        self.address = area.address("$")

    def __call__(self, row, column):
        return Range(self.sheet, self.area.part(row - 1, column - 1))

    def __len__(self):
        return self.area.height * self.area.width

    def places(self):
        area = self.area
        columns = range(area.column, area.last_column + 1)
        return [(row, column) for row in range(area.row, area.last_row + 1) for column in columns]

    def block(self, value_at):
        """As Excel gives it: one cell bare, and on macOS one row flat."""
        self.excel.calls["read"] += 1
        flat, width = [value_at(place) for place in self.places()], self.area.width
        rows = tuple(tuple(flat[i : i + width]) for i in range(0, len(flat), width))
        return flat[0] if len(flat) == 1 else flat if self.excel.mac and len(rows) == 1 else rows

    def exact(self, place):
        value = self.sheet.values.get(place, "" if self.excel.mac else None)
        if isinstance(value, CellError):
            return MISSING_VALUE if self.excel.mac else ERROR_CODES[value.text]
        if isinstance(value, datetime):
            return float((value.date() - date(1899, 12, 30)).days)
        return value

    def shown(self, place):
        value = self.sheet.values.get(place, "")
        return value.text if isinstance(value, CellError) else str(value)

    def _typed(self, place):
        value = self.sheet.values.get(place)
        if isinstance(value, float) and "euros" in self.sheet.styles.get(place, ""):
            return round(value, 4) if self.excel.mac else round(Decimal(value), 4)
        return value if isinstance(value, datetime) else self.exact(place)

    @property
    def raw_value(self):
        return self.block(self._typed)

    @raw_value.setter
    def raw_value(self, data):
        self.excel.calls["write"] += 1
        flat = [value for row in data for value in row] if isinstance(data, list) else [data]
        too_long = isinstance(data, list) and any(len(str(value)) > 8203 for value in flat)
        if self.sheet.protected or too_long:
            raise ExcelError(self.address)
        self.clear_contents()
        for place, value in zip(self.places(), flat, strict=True):
            if isinstance(value, str) and value[:1] in ("=", "+", "@"):
                self.sheet.formulas[place] = value
            elif value != "":
                self.sheet.values[place] = _parsed(value) if isinstance(value, str) else value

    def clear_contents(self):
        for place in self.places():
            self.sheet.values.pop(place, None)
            self.sheet.formulas.pop(place, None)

    @property
    def formula(self):
        return self.block(lambda place: self.sheet.formulas.get(place) or self.shown(place))

    @property
    def formula2(self):
        return self.formula

    @formula2.setter
    def formula2(self, text):
        if self.has_array:
            raise ExcelError("part of an array")
        self._enter(text)

    @property
    def formula_array(self):
        return self.sheet.formulas[self.row, self.column]

    @formula_array.setter
    def formula_array(self, text):
        self._enter(text)

    @property
    def has_array(self):
        return self.array() is not None

    def array(self):
        arrays = map(self.sheet.range, self.sheet.arrays)
        return next((array for array in arrays if (self.row, self.column) in array.places()), None)

    def _enter(self, text):
        self.sheet.formulas |= dict.fromkeys(self.places(), text)
        self.sheet.entered.append((self.area.address(), text))


def _parsed(text):
    if text.startswith("'"):
        return text[1:]
    if match := re.fullmatch(r"(\d\d?)[-/](\d\d?)", text):
        with suppress(ValueError):
            return datetime(2026, *map(int, match.groups()))
    with suppress(ValueError):
        return float(text)
    return CellError(text) if text in ERROR_CODES else {"TRUE": True}.get(text, text)
