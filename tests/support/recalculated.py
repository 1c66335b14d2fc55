"""The values that LibreOffice calculates for a workbook's formulas.

They come as CSV, with 15 digits, which Calc writes in half the time of a workbook.
"""

import csv
import re
import tempfile
from pathlib import Path

import openpyxl

from support import office

# Semicolons, UTF-8, unformatted values, and a file for each tab.
_EACH_TAB = "csv:Text - txt - csv (StarCalc):59,34,76,1,,0,false,true,false,false,false,-1"
_NUMBER = re.compile(r"-?\d+(,\d+)?(E[+-]\d+)?%?")
_ERROR = re.compile(r"#[A-Z]|Err ?:\d")


class Recalculated:
    """It is refused if a cell of any tab holds an error."""

    def __init__(self, path, folder):
        self._source = openpyxl.load_workbook(path, read_only=True)
        self._source.close()
        self._tabs = {}
        for tab in self._source.sheetnames:
            with Path(folder, f"{path.stem}-{tab}.csv").open(encoding="utf-8", newline="") as file:
                self._tabs[tab] = rows = list(csv.reader(file, delimiter=";"))
            errors = [text for row in rows for text in filter(_ERROR.match, row)]
            assert not errors, f"{path.name}, {tab}: {len(errors)} errors, such as {errors[0]}"

    def rows(self, tab):
        return [list(map(_value, row)) for row in self._tabs[tab]]

    def at(self, tab, address):
        row, column = openpyxl.utils.coordinate_to_tuple(address)
        return _value(self._tabs[tab][row - 1][column - 1])

    def named(self, name, tab=None):
        """The first cell of a name, which holds on that tab or in the whole workbook."""
        names = (self._source[tab] if tab else self._source).defined_names
        ((sheet, cells),) = names[name].destinations
        return self.at(sheet, cells.replace("$", "").split(":")[0])


def recalculated(path):
    return all_recalculated([path])[0]


def all_recalculated(paths):
    with tempfile.TemporaryDirectory() as folder:
        office.export(paths, _EACH_TAB, folder)
        return [Recalculated(path, folder) for path in paths]


def _value(text):
    if not _NUMBER.fullmatch(text):
        return text or None
    return float(text.removesuffix("%").replace(",", ".")) / (100 if text.endswith("%") else 1)
