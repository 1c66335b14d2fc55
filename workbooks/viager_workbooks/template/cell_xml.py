"""How a tab's XML spells its cells."""

import re
from collections.abc import Sequence
from datetime import date
from functools import cache, partial
from html import escape
from itertools import zip_longest
from types import NoneType
from typing import Any

from pydantic_core import to_json

from viager.cells import Cell, Rows, column_letters, is_empty, serial

# XML cannot hold control characters. A workbook spells them _x0007_, so that form is escaped too.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff\ud800-\udfff]|_(?=x[0-9A-Fa-f]{4}_)")
_TEXT_START, _TEXT_END = ' t="inlineStr"><is><t xml:space="preserve">', "</t></is></c>"
_LONG_RUN = 10
_letters = cache(column_letters)

Styles = list[int | None]
"""The style number of each cell of a row, from column A on."""
_Piece = str | list[str]
"""A part of a row's XML: the same on every row of a table, or one for each."""


class Formula(str):
    """A formula without its `=`. Any other text stays text."""


def spelt_rows(numbers: Sequence[int], rows: Rows, styles: Styles, attributes: str) -> str:
    """Those `<row>` elements. They start at column A, and share their styles and attributes."""
    if len(rows) < _LONG_RUN:
        return "".join(
            f'<row r="{number}"{attributes}>{_cells(number, row, styles)}</row>'
            for number, row in zip(numbers, rows, strict=True)
        )
    # A long table goes column by column.
    labels = list(map(str, numbers))
    pieces: list[_Piece] = ['<row r="', labels, f'"{attributes}>']
    for i, (column, style) in enumerate(zip_longest(zip_longest(*rows), styles), 1):
        if style is not None:
            pieces += [f'<c r="{_letters(i)}', labels, f'" s="{style}"', *_contents(column or ())]
        elif column and not is_empty(column):
            pieces.append(list(map(partial(_cell, i, None), numbers, column)))
    return _interleaved([*pieces, "</row>"], len(rows))


def xml_text(text: str) -> str:
    return _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(text, quote=False))


def _cells(number: int, values: list[Cell], styles: Styles) -> str:
    pairs = enumerate(zip_longest(values, styles), 1)
    return "".join([_cell(i, style, number, value) for i, (value, style) in pairs])


def _cell(column: int, style: int | None, row: int, value: Cell) -> str:
    if value is None and style is None:
        return ""
    return f'<c r="{_letters(column)}{row}" s="{style or 0}"{_content(value)}'


def _contents(cells: Sequence[Any]) -> list[_Piece]:
    """`_content` for a whole column."""
    if is_empty(cells):
        return ["/>"]
    kinds = set(map(type, cells))
    if kinds <= {float, int}:
        return ["><v>", _numbers(cells), "</v></c>"]
    if len(kinds - {NoneType}) > 1:  # A dictionary would take True for 1, or a formula for a text.
        return [list(map(_content, cells))]
    distinct = set(cells)
    if kinds == {str} and "" not in distinct and xml_text(text := " ".join(distinct)) == text:
        return [_TEXT_START, list(cells), _TEXT_END]
    contents = {value: _content(value) for value in distinct}
    return [list(map(contents.__getitem__, cells))]


def _numbers(cells: Sequence[float]) -> list[str]:
    """The shortest digits that read back exactly. `repr` takes several times as long."""
    listed = f"{to_json(cells)[1:-1].decode()},"
    return listed.replace("-0.0,", "0.0,").split(",")[:-1]


def _interleaved(pieces: list[_Piece], height: int) -> str:
    """The pieces of the first row, then those of the second, and so on."""
    row: list[Any] = []
    for piece in pieces:
        if row and isinstance(row[-1], str) and isinstance(piece, str):
            row[-1] += piece
        else:
            row.append(piece)
    table = row * height
    for rank, piece in enumerate(row):
        if isinstance(piece, list):
            table[rank :: len(row)] = piece
    return "".join(table)


def _content(value: Cell) -> str:
    """The end of a `<c>` element. Plain text such as `=1+1` is never a formula."""
    # To Excel an empty text is not an empty cell: it cuts short the text on its left.
    if value is None or value == "":
        return "/>"
    if isinstance(value, bool):
        return f' t="b"><v>{int(value)}</v></c>'
    if isinstance(value, (float, int)):
        return f"><v>{value + 0}</v></c>"  # Adding 0 turns -0.0 into 0.0.
    if isinstance(value, Formula):
        return f"><f>{escape(value, quote=False)}</f></c>"
    if isinstance(value, date):
        return f"><v>{serial(value)}</v></c>"
    return f"{_TEXT_START}{xml_text(str(value))}{_TEXT_END}"
