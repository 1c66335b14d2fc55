"""Cell values, between UNO and JSON. A date is `{"date": ISO}` and an error `{"error": TEXT}`."""

from __future__ import annotations

import struct
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from com.sun.star.lang import Locale
from com.sun.star.util.NumberFormat import DATE, LOGICAL

ERROR_CODES = {
    "#NUM!": 503,
    "#VALUE!": 519,
    "#NULL!": 521,
    "#REF!": 524,
    "#NAME?": 525,
    "#DIV/0!": 532,
    "#N/A": 32767,
}
_ERROR_TEXTS = {code: text for text, code in ERROR_CODES.items()}


def error_value(text: str) -> float:
    """Calc stores an error as a NaN whose low bits are its code, and shows such a NaN as one."""
    code = ERROR_CODES.get(text, ERROR_CODES["#VALUE!"])
    return struct.unpack("<d", struct.pack("<Q", 0x7FF8_0000_0000_0000 | code))[0]


def function_result(rows: list) -> tuple:
    """What a Basic function hands back to its cell."""
    return tuple(tuple(_result(value) for value in row) for row in rows)


def _result(value: Any) -> float | str:
    if isinstance(value, dict):
        return error_value(value["error"])
    return "" if value is None else value if isinstance(value, str) else float(value)


class Formats:
    """What a document's number formats mean, and the day from which it counts dates."""

    def __init__(self, model: Any) -> None:
        zero = model.NullDate
        self.epoch = date(zero.Year, zero.Month, zero.Day)
        self._formats = model.NumberFormats
        self._types: dict[int, int] = {}

    def type_of(self, cells: Any) -> int:
        key = cells.NumberFormat
        if key not in self._types:
            self._types[key] = self._formats.getByKey(key).Type
        return self._types[key]

    def standard(self, kind: int) -> int:
        return self._formats.getStandardFormat(kind, Locale())


def read(formats: Formats, cells: Any) -> list:
    """A block's values. Only its number format tells a date or a truth value from a number."""
    found = cells.getDataArray()
    rows: list = [[None if value == "" else value for value in row] for row in found]
    for r, row in enumerate(found):
        for c, value in enumerate(row if None in row else ()):
            if value is None:
                code = cells.getCellByPosition(c, r).getError()
                rows[r][c] = {"error": _ERROR_TEXTS.get(code, f"Err:{code}")}
    epoch, corner = formats.epoch, cells.RangeAddress
    for group in cells.getUniqueCellFormatRanges():
        kind = formats.type_of(group) & (DATE | LOGICAL)
        for box in group.RangeAddresses if kind else ():
            for row in rows[box.StartRow - corner.StartRow : box.EndRow - corner.StartRow + 1]:
                for column in range(box.StartColumn, box.EndColumn + 1):
                    c = column - corner.StartColumn
                    row[c] = _typed(row[c], kind, epoch)
    return rows


def _typed(value: Any, kind: int, epoch: date) -> Any:
    if isinstance(value, float):
        if kind & LOGICAL:
            return bool(value) if value in (0, 1) else value
        with suppress(OverflowError):
            return {"date": (epoch + timedelta(days=value)).isoformat()}
    return value


def write(formats: Formats, cells: Any, rows: list) -> None:
    """`setDataArray` never parses text, so `=1+1` stays text. Any error is written as #N/A."""
    epoch = formats.epoch
    stored = ([v if type(v) is float else _stored(v, epoch) for v in row] for row in rows)
    cells.setDataArray(tuple(map(tuple, stored)))
    for column, first, last, kind in _runs_to_format(rows):
        run = cells.getCellRangeByPosition(column, first, column, last)
        for group in run.getUniqueCellFormatRanges():
            if not formats.type_of(group) & kind:
                group.NumberFormat = formats.standard(kind)


def _stored(value: Any, epoch: date) -> float | str | None:
    if isinstance(value, dict):
        return float((date.fromisoformat(value["date"]) - epoch).days) if "date" in value else None
    return _result(value)


def _runs_to_format(rows: list) -> list:
    """[column, first row, last row, format type] of each vertical run of dates or truth values."""
    runs: list = []
    for c, column in enumerate(zip(*rows)):  # noqa: B905
        if {bool, dict}.isdisjoint(map(type, column)):
            continue
        for r, value in enumerate(column):
            if isinstance(value, bool) or (isinstance(value, dict) and "date" in value):
                kind = LOGICAL if isinstance(value, bool) else DATE
                if runs and (runs[-1][0], runs[-1][2], runs[-1][3]) == (c, r - 1, kind):
                    runs[-1][2] = r
                else:
                    runs.append([c, r, r, kind])
    return runs
