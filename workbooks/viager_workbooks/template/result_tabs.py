"""The result tabs of the template, empty."""

from collections.abc import Sequence

from openpyxl.formatting.rule import ColorScaleRule

from viager.cells import column_letters
from viager_workbooks.format.structure import CHANGED, FINGERPRINT
from viager_workbooks.sheet.layout import Tab, area_at
from viager_workbooks.sheet.styles import BLUE
from viager_workbooks.template.charts import add_chart
from viager_workbooks.template.new_book import NewBook
from viager_workbooks.template.sheets import put, titled_sheet

STALE = "Les données ont changé depuis ce calcul : relancez-le."
_SIZED_COLUMNS = 420


def out_of_date(stamp: str) -> str:
    """A formula: whether the tab whose stamp is in the cell `stamp` ran on other inputs."""
    return f"OR({CHANGED},ISERROR(FIND({FINGERPRINT},{stamp})))"


def add_result_tabs(book: NewBook, tabs: Sequence[Tab]) -> None:
    origins = {slot: area_at(t.name, slot.cell) for t in tabs for slot in (t.stamp, *t.slots)}
    for slot, origin in origins.items():
        if book.locate(slot.name):
            raise ValueError(f"two slots are named {slot.key}")
        book.define(slot.name, origin)
    for tab in tabs:
        sheet = titled_sheet(book, tab.name, tab.subtitle, BLUE)
        sheet.sheet_state = "hidden"
        sheet.freeze_panes = tab.freeze
        stale = out_of_date("A3")
        put(book, sheet, "A4", f'=IF(A3="","",IF({stale},"{STALE}",""))', "alerte")
        for slot in tab.slots:
            if slot.title:
                put(book, sheet, origins[slot].part(-1).address(), slot.title, "section")
        sized = max((area_at("", f"{letters}1").column for letters in tab.widths), default=0)
        for letters in map(column_letters, range(1, sized + 2)):
            sheet.column_dimensions[letters].width = tab.widths.get(letters, tab.width)
        others = sheet.column_dimensions[column_letters(sized + 1)]
        others.min, others.max = sized + 1, _SIZED_COLUMNS
        for chart in tab.charts:
            add_chart(sheet, chart, origins)
        for cells in tab.heat_maps:
            scale = ColorScaleRule("num", -3, "5B8FD0", "num", 0, "FFFFFF", "num", 3, "E0695A")
            sheet.conditional_formatting.add(cells, scale)
        if tab.printed:
            sheet.print_area = tab.printed
