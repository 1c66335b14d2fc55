"""Keeps Viager's charts within the rows that they cover.

Painting shrinks the rows between its ranges, and a chart would then hide what follows it. Calc's
own `ResizeWithCell` does not hold for a chart whose data change.
"""

from __future__ import annotations

from typing import Any

from com.sun.star.awt import Size

_OWN = "Chart "
_SLACK = 50  # In hundredths of a millimetre.
_spans: dict[tuple[str, str], dict[str, int]] = {}
"""By workbook and tab, how many rows each chart covered before the tab was painted."""


def measure(model: Any, sheet: Any) -> None:
    key = model.RuntimeUID, sheet.Name
    if key not in _spans:
        _spans[key] = {shape.Name: _rows_covered(sheet, shape) for shape in _charts(sheet)}


def fit(model: Any, sheet: Any) -> None:
    spans = _spans.pop((model.RuntimeUID, sheet.Name), {})
    for shape in _charts(sheet) if spans else ():
        if rows := spans.get(shape.Name):
            room = _top(sheet, shape.Anchor.CellAddress.Row + rows) - shape.Position.Y
            if 0 < room < shape.Size.Height - _SLACK:
                shape.Size = Size(shape.Size.Width, room)


def _charts(sheet: Any) -> list:
    own = (shape for shape in sheet.DrawPage if shape.Name.startswith(_OWN))
    return [shape for shape in own if hasattr(shape.Anchor, "CellAddress")]


def _rows_covered(sheet: Any, shape: Any) -> int:
    first, bottom = shape.Anchor.CellAddress.Row, shape.Position.Y + shape.Size.Height - _SLACK
    rows = 1
    for stride in (4, 1):  # Each look at a row is slow.
        while _top(sheet, first + rows + stride - 1) < bottom:
            rows += stride
    return rows


def _top(sheet: Any, row: int) -> Any:
    return sheet.getCellByPosition(0, row).Position.Y
