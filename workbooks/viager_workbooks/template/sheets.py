"""What all tabs share: a title, a page set-up, and fixed labels."""

from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from viager_workbooks.sheet.layout import area_at
from viager_workbooks.template.cell_xml import Formula
from viager_workbooks.template.new_book import NewBook


def titled_sheet(book: NewBook, name: str, subtitle: str, colour: str) -> Worksheet:
    """A new tab with no grid lines, which prints one page wide."""
    sheet = book.workbook.create_sheet(name)
    put(book, sheet, "A1", name, "titre")
    sheet.row_dimensions[1].height = 24  # LibreOffice would clip the title.
    put(book, sheet, "A2", subtitle, "note")
    sheet.sheet_view.showGridLines = False
    sheet.sheet_properties.tabColor = colour
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", sheet.PAPERSIZE_A4
    sheet.page_setup.fitToHeight = 0
    sheet.page_margins.left = sheet.page_margins.right = 0.4
    sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&F · &A", "&P / &N"
    return sheet


def put(book: NewBook, sheet: Worksheet, address: str, content: str, style: str) -> None:
    """A fixed label, or a formula if it starts with `=`."""
    value = Formula(content[1:]) if content.startswith("=") else content
    book.put(area_at(sheet.title, address), [[value]], style)
