"""A COM server behind Excel's window classes, which xlwings' Windows layer takes for Excel.

It stores values and calculates nothing. `CALLS` counts the calls that it answers; `PROBES` those in
which pywin32, which has no type library here, tries a method as a property.
"""

import ctypes
import re
import shutil
from collections import Counter
from datetime import UTC, datetime
from pathlib import Path

import pythoncom
import win32con
import win32gui
import winerror
from win32com.server import policy, util
from win32com.server.exception import COMException

from viager.cells import Area
from viager_workbooks.sheet.layout import area_at
from viager_workbooks.sheet.loading import without_charts

CALLS, PROBES = Counter(), Counter()
_PUT = pythoncom.DISPATCH_PROPERTYPUT | pythoncom.DISPATCH_PROPERTYPUTREF
_NATIVE_OBJECT_MODEL = 0xFFFFFFF0


def exposed(value):
    return util.wrap(value, usePolicy=policy.DynamicPolicy) if isinstance(value, Object) else value


def stored(value):
    if isinstance(value, datetime):
        return value.replace(tzinfo=UTC)
    return float(value) if type(value) is int else value


class Object:
    def __init__(self, **members):
        vars(self).update(members)

    def _dynamic_(self, name, locale, flags, arguments):
        arguments = [util.unwrap(a) if type(a).__name__ == "PyIDispatch" else a for a in arguments]
        if flags & _PUT:
            CALLS[name] += 1
            return setattr(self, name, arguments[0])
        if name == "_NewEnum":
            CALLS[name] += 1 + len(self.items)
            return util.NewEnum([exposed(item) for item in self.items])
        member = getattr(self, "Item" if name == "_value_" else name, NotImplemented)
        if member is NotImplemented or (callable(member) and not flags & pythoncom.DISPATCH_METHOD):
            PROBES[name] += 1
            raise COMException(scode=winerror.DISP_E_MEMBERNOTFOUND)
        CALLS[name] += 1
        result = exposed(member(*arguments) if callable(member) else member)
        return (result,) if isinstance(result, tuple) else result


class Collection(Object):
    Count = property(lambda self: len(self.items))

    def Item(self, key):
        if not isinstance(key, str):
            return self.items[int(key) - 1]
        for item in self.items:
            if item.Name.lower() == key.lower():
                return item
        raise COMException(scode=winerror.DISP_E_BADINDEX)

    def Add(self, name, refers_to):
        self.items = [item for item in self.items if item.Name != name]
        self.items.append(Object(Name=name, RefersTo=refers_to))
        return self.items[-1]


class Workbooks(Collection):
    def Open(self, path, *options):
        file = without_charts(path)
        book = Workbook(Name=Path(path).name, FullName=str(path), ProtectStructure=False)
        book.Application = self.Application
        book.Styles = Collection(items=[Object(Name=name) for name in file.named_styles])
        book.Names = Collection(items=[])
        for name, defined in file.defined_names.items():
            book.Names.Add(name, f"={defined.attr_text}")
        book.Worksheets = book.Sheets = Collection(items=[Sheet.of(tab, book) for tab in file])
        self.items.append(book)
        return book


class Workbook(Object):
    def Close(self, *options):
        self.Application.Workbooks.items.remove(self)

    def SaveCopyAs(self, path):
        shutil.copyfile(self.FullName, path)


class Sheet(Object):
    ProtectContents = FilterMode = False

    @classmethod
    def of(cls, tab, book):
        cells = (cell for row in tab.rows for cell in row if cell.data_type != "f")
        values = {(c.row, c.column): stored(c.value) for c in cells if c.value is not None}
        visible = -1 if tab.sheet_state == "visible" else 0
        owners = {"Parent": book, "Application": book.Application}
        return cls(Name=tab.title, Visible=visible, values=values, formulas={}, **owners)

    @property
    def UsedRange(self):
        rows, columns = zip(*(self.values or [(1, 1)]), strict=True)
        return Range(Worksheet=self, area=Area(self.Name, 1, 1, max(rows), max(columns)))

    def Cells(self, row, column):
        return Range(Worksheet=self, area=Area(self.Name, row, column))

    def Range(self, first, last=None):
        address = first if last is None else f"{first.Address}:{last.Address}"
        return Range(Worksheet=self, area=area_at(self.Name, address.replace("$", "")))


class Range(Object):
    HasArray = False
    Row = property(lambda self: self.area.row)
    Column = property(lambda self: self.area.column)
    Rows = property(lambda self: Object(Count=self.area.height))
    Columns = property(lambda self: Object(Count=self.area.width))
    Count = property(lambda self: self.area.height * self.area.width)
    Address = property(lambda self: self.area.address("$"))

    def Item(self, row, column):
        return Range(Worksheet=self.Worksheet, area=self.area.part(row - 1, column - 1))

    def ClearContents(self):
        for row in self._places():
            for place in row:
                self.Worksheet.values.pop(place, None)

    def _places(self):
        columns = range(self.area.column, self.area.last_column + 1)
        return [[(row, c) for c in columns] for row in range(self.area.row, self.area.last_row + 1)]

    def _block(self, known, empty):
        rows = tuple(tuple(known.get(place, empty) for place in row) for row in self._places())
        return rows[0][0] if self.Count == 1 else rows

    def _write(self, block):
        self.ClearContents()
        rows = block if isinstance(block, tuple) else [[block]]
        for places, row in zip(self._places(), rows, strict=True):
            for place, value in zip(places, row, strict=True):
                if value != "":
                    typed = value.removeprefix("'") if isinstance(value, str) else stored(value)
                    self.Worksheet.values[place] = typed

    def _enter(self, formula):
        self.Worksheet.formulas[self.area.row, self.area.column] = formula

    Value = Value2 = property(lambda self: self._block(self.Worksheet.values, None), _write)
    Formula = property(lambda self: self._block(self.Worksheet.formulas, ""), _enter)
    Formula2 = FormulaArray = Formula
    HasFormula = property(lambda self: (self.Row, self.Column) in self.Worksheet.formulas)


class Excel(Object):
    """Its dialogs take their answers from `answers`."""

    Version, Calculation, StatusBar = "16.0", -4105, False
    ScreenUpdating = EnableEvents = True
    ActiveWorkbook = property(lambda self: self.Workbooks.items[-1])

    def __init__(self):
        self.Application, self.answers = self, []
        self.Workbooks = Workbooks(items=[], Application=self)
        self._dispatch = exposed(self)
        windows = [0]
        for name in ("XLMAIN", "XLDESK", "EXCEL7"):
            kind = win32gui.WNDCLASS()
            kind.lpszClassName, kind.lpfnWndProc = name, self._on_message
            win32gui.RegisterClass(kind)
            style = win32con.WS_CHILD if windows[-1] else 0
            windows.append(
                win32gui.CreateWindow(name, name, style, 0, 0, 9, 9, windows[-1], 0, 0, None)
            )
        self.Hwnd = windows[1]

    def Goto(self, cells):
        self.Selection = cells

    def InputBox(self, *question):
        return self.answers.pop(0)

    GetOpenFilename = GetSaveAsFilename = InputBox

    def _on_message(self, window, message, wparam, lparam):
        """Hand the object model to whoever asks the window for it, as Excel does."""
        if message != 0x3D or lparam & 0xFFFFFFFF != _NATIVE_OBJECT_MODEL:  # WM_GETOBJECT
            return win32gui.DefWindowProc(window, message, wparam, lparam)
        address = int(re.search(r"obj at (0x\w+)", repr(self._dispatch))[1], 16)
        marshal = ctypes.windll.oleacc.LresultFromObject
        marshal.restype = ctypes.c_int64
        interface = bytes(memoryview(pythoncom.IID_IDispatch))
        return marshal(interface, ctypes.c_uint64(wparam), ctypes.c_void_p(address))
