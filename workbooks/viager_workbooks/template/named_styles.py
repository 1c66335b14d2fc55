"""Viager's looks, as the named cell styles of a new workbook."""

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side

from viager_workbooks.sheet.styles import FONT, STYLES, style_name

# openpyxl writes a font's properties in an order that Microsoft's validator refuses.
_FONT_ORDER = "b i strike condense extend outline shadow u vertAlign sz color name family charset"
Font.__elements__ = (*_FONT_ORDER.split(), "scheme")

_INPUT_EDGE = Side("thin", color="E8DFC0")


def add_styles(workbook: Workbook) -> dict[str, int]:
    """Gives the number by which a cell takes each look. The workbook must have a tab."""
    numbers, sample = {}, Cell(workbook.active)
    for key, look in STYLES.items():
        style = NamedStyle(style_name(key), number_format=look.number_format)
        style.font = Font(FONT, look.size, look.bold, look.italic, color=look.ink)
        style.alignment = Alignment(look.align, "center", wrap_text=look.wrap, indent=look.indent)
        if look.fill:
            style.fill = PatternFill("solid", fgColor=look.fill)
        if key.endswith("saisie"):
            style.border = Border(_INPUT_EDGE, _INPUT_EDGE, _INPUT_EDGE, _INPUT_EDGE)
        workbook.add_named_style(style)
        sample.style = style.name
        numbers[key] = sample.style_id
    return numbers
