"""The XML of each kind of chart and series, with holes for `str.format`.

openpyxl is slow to spell a chart, so it spells each kind only once.
"""

import re
from functools import cache
from typing import Any

from openpyxl.chart import BarChart, ScatterChart
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumFmt, NumRef, StrRef
from openpyxl.chart.series import Series as NativeSeries
from openpyxl.chart.series import SeriesLabel, XYSeries, attribute_mapping
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import (
    CharacterProperties,
    Font,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
)
from openpyxl.xml.functions import tostring

from viager_workbooks.sheet.styles import FONT, GREY, NAVY

_POINT = 12_700
_GRID = "D9D9D9"
_ANY_RANK, _ANY_COLOUR = 999, "ABCDEF"  # They stand for holes that openpyxl would refuse.


@cache
def chart_form(
    kind: str, has_x_title: bool, has_y_title: bool, log_y: bool, has_legend: bool
) -> str:
    """With holes for `series`, `title`, and each axis's title and format, such as `x_format`."""
    native = ScatterChart(scatterStyle="lineMarker") if kind == "scatter" else _bars(kind)
    native.series.append(NativeSeries())
    native.title = _title("{title}", 11, NAVY, bold=True)
    native.varyColors = native.roundedCorners = False
    native.graphical_properties = _outline(_GRID)
    _axis(native.x_axis, "{x_title}" * has_x_title, "{x_format}")
    _axis(native.y_axis, "{y_title}" * has_y_title, "{y_format}")
    native.x_axis.majorGridlines = None
    native.y_axis.crossBetween = "midCat" if kind == "scatter" else "between"
    native.x_axis.axPos = "l" if kind == "bars" else "b"
    native.y_axis.majorGridlines.spPr = _outline(_GRID)
    if kind == "bars":
        native.y_axis.tickLblPos, native.y_axis.axPos = "nextTo", "b"
    if kind == "scatter":
        native.y_axis.crosses, native.x_axis.crossBetween = "min", "midCat"
    if log_y:
        native.y_axis.scaling.logBase = 10
        native.x_axis.crosses = "min"
    if not has_legend:
        native.legend = None
    else:
        native.legend.position, native.legend.overlay = "b", False
        native.legend.txPr = _lettering()
    return re.sub("<ser>.*</ser>", "{series}", tostring(native._write()).decode())


@cache
def series_form(scatter: bool, look: str, has_name: bool) -> str:
    """With holes for `rank`, `colour`, the cells `x` and `y`, and a `name` or else its cell."""
    name = SeriesLabel(v="{name}") if has_name else SeriesLabel(StrRef("{name}"))
    sources = AxDataSource(NumRef("{x}")), NumDataSource(NumRef("{y}")), name
    native = (_points if scatter else _bar_series)(look, *sources)
    native.__elements__ = attribute_mapping["scatter" if scatter else "bar"]
    xml: str = tostring(native.to_tree("ser", _ANY_RANK)).decode()
    return xml.replace(f'"{_ANY_RANK}"', '"{rank}"').replace(_ANY_COLOUR, "{colour}")


def _bars(kind: str) -> BarChart:
    native = BarChart(barDir="bar" if kind == "bars" else "col")
    native.gapWidth = 8 if kind == "histogram" else 60
    if kind == "waterfall":
        native.grouping, native.overlap = "stacked", 100
    if kind == "bars":
        native.x_axis.scaling.orientation = "maxMin"
        native.y_axis.crosses = "max"
    return native


def _points(look: str, x: AxDataSource, y: NumDataSource, name: SeriesLabel) -> XYSeries:
    native = XYSeries(tx=name, xVal=x, yVal=y, smooth=False)
    if look == "points":
        native.spPr = GraphicalProperties(ln=LineProperties(noFill=True))
        native.marker.symbol, native.marker.size = "circle", 3
        native.marker.spPr = GraphicalProperties(
            solidFill=_ANY_COLOUR, ln=LineProperties(noFill=True)
        )
    else:
        dashed = look == "dashed"
        native.spPr = _outline(_ANY_COLOUR, 1 if dashed else 1.75)
        native.spPr.ln.prstDash = "dash" if dashed else "solid"
        native.marker.symbol = "none"
    return native


def _bar_series(look: str, x: AxDataSource, y: NumDataSource, name: SeriesLabel) -> NativeSeries:
    fill = GraphicalProperties(solidFill=_ANY_COLOUR, ln=LineProperties(noFill=True))
    if look == "hidden":
        fill = GraphicalProperties(noFill=True, ln=LineProperties(noFill=True))
    return NativeSeries(tx=name, cat=x, val=y, spPr=fill, invertIfNegative=False)


def _axis(axis: Any, title: str, number_format: str) -> None:
    axis.delete, axis.crosses = False, axis.crosses or "autoZero"
    axis.title = _title(title, 9, GREY) if title else None
    axis.numFmt = NumFmt(number_format, sourceLinked=False)
    axis.tickLblPos, axis.majorTickMark = "low", "none"
    axis.txPr, axis.spPr = _lettering(), _outline("A6A6A6")


def _outline(colour: str, points: float = 0.75) -> GraphicalProperties:
    return GraphicalProperties(ln=LineProperties(solidFill=colour, w=int(points * _POINT)))


def _font(size: int, colour: str, bold: bool = False) -> CharacterProperties:
    return CharacterProperties(sz=100 * size, b=bold, solidFill=colour, latin=Font(typeface=FONT))


def _lettering() -> RichText:
    font = _font(9, GREY)
    return RichText(p=[Paragraph(ParagraphProperties(defRPr=font), endParaRPr=font, r=[])])


def _title(text: str, size: int, colour: str, bold: bool = False) -> Title:
    font = _font(size, colour, bold)
    paragraph = Paragraph(ParagraphProperties(defRPr=font), r=[RegularTextRun(font, text)])
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)
