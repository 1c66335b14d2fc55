"""Native Excel charts, from their declarations."""

from collections.abc import Mapping
from html import escape

from openpyxl.chart._chart import ChartBase
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.worksheet.worksheet import Worksheet

from viager.cells import Area
from viager_workbooks.sheet.layout import Chart, Series, Slot, area_at
from viager_workbooks.sheet.styles import SERIES
from viager_workbooks.template.chart_forms import chart_form, series_form


class SpeltChart(ChartBase):
    """A chart whose `xml` is ready. openpyxl only places it on its tab."""

    def __init__(self, xml: str, cells: Area) -> None:
        self.xml = xml
        start = AnchorMarker(col=cells.column - 1, row=cells.row - 1)
        end = AnchorMarker(col=cells.last_column, row=cells.last_row)
        self.anchor = TwoCellAnchor("oneCell", start, end)


def add_chart(sheet: Worksheet, chart: Chart, origins: Mapping[Slot, Area]) -> None:
    """`origins` has the first cell of every slot, on any tab."""
    has_legend = len(chart.series) > 1 and chart.kind != "waterfall"
    form = chart_form(chart.kind, bool(chart.x_title), bool(chart.y_title), chart.log_y, has_legend)
    series = (_series(chart, i, each, origins[each.slot]) for i, each in enumerate(chart.series))
    texts = ("title", "x_title", "y_title", "x_format", "y_format")
    xml = form.format(series="".join(series), **{t: escape(getattr(chart, t)) for t in texts})
    sheet.add_chart(SpeltChart(xml, area_at("", chart.cells)))


def _series(chart: Chart, rank: int, series: Series, origin: Area) -> str:
    """Bound to cells from `origin`, the first of its slot."""

    def cells(index: int, skip: int, length: int) -> str:
        if series.across:
            return escape(origin.part(index, skip, 1, length).reference)
        return escape(origin.part(skip, index, length, 1).reference)

    return series_form(chart.kind == "scatter", series.look, bool(series.name)).format(
        rank=rank,
        colour=SERIES[(rank if series.colour is None else series.colour) % len(SERIES)],
        name=escape(series.name) if series.name else cells(series.y, max(series.skip - 1, 0), 1),
        x=cells(series.x, series.skip, series.length),
        y=cells(series.y, series.skip, series.length),
    )
