"""The journal, and the hidden tab in which Viager keeps what it must remember between runs."""

from openpyxl.worksheet.worksheet import Worksheet

from viager.cells import Area, column_letters
from viager.inputs.registry import INPUTS
from viager.limits import MAX_TABLE_COLUMNS, SHEET_ROWS
from viager.parameters.registry import PARAMETERS
from viager_workbooks.format import freshness, journal, structure
from viager_workbooks.format.freshness import checksums, last_read
from viager_workbooks.format.structure import CONTROL_TAB, JOURNAL_TAB
from viager_workbooks.sheet.styles import GREY
from viager_workbooks.template.new_book import NewBook
from viager_workbooks.template.sheets import put, titled_sheet

_FIRST_CHECK_ROW = 8
_HEADERS = {"texte": "entete gauche", "paragraphe": "entete retrait"}


def add_journal(book: NewBook) -> None:
    subtitle = "Une ligne par calcul ou import. À version égale, même empreinte, mêmes résultats."
    sheet = titled_sheet(book, JOURNAL_TAB, subtitle, GREY)
    sheet.freeze_panes = "B5"
    header = Area(JOURNAL_TAB, 4, 1, 1, len(journal.COLUMNS))
    book.define(structure.JOURNAL, header)
    book.write(header, [[title for title, _, _ in journal.COLUMNS]])
    for i, (_, style, width) in enumerate(journal.COLUMNS):
        sheet.column_dimensions[column_letters(i + 1)].width = width
        book.paint([header.part(0, i)], _HEADERS.get(style, "entete"))


def add_control_tab(book: NewBook) -> None:
    """Columns A to D compare the inputs with those of the last run; F and G hold the state."""
    sheet = titled_sheet(book, CONTROL_TAB, "Tenu par Viager : n'y modifiez rien.", GREY)
    sheet.sheet_state = "hidden"
    for column in "ABCDFG":
        sheet.column_dimensions[column].width = 32
    for row, name in enumerate(
        (structure.FORMAT_NAME, structure.FINGERPRINT, structure.CHANGED), 4
    ):
        put(book, sheet, f"A{row}", name, "texte")
        book.define(name, Area(CONTROL_TAB, row, 2))
    book.write(Area(CONTROL_TAB, 4, 2), [[structure.FORMAT]])
    book.define(structure.ABSENT, Area(CONTROL_TAB, 7, 2))
    book.write(Area(CONTROL_TAB, 7, 1, 1, 2), [[structure.ABSENT, "–"]])
    book.define(structure.STATE, Area(CONTROL_TAB, 4, 6, 1, 2))

    copies = Area(CONTROL_TAB, _FIRST_CHECK_ROW, 1, len(PARAMETERS), 2)
    book.define(structure.PARAMETER_COPIES, copies)
    book.write(copies, [[name, None] for name in PARAMETERS])
    for row, name in enumerate(PARAMETERS, copies.row):
        put(book, sheet, f"D{row}", f"=IFERROR(IF({name}=B{row},0,1),1)", "annee")
    last_row = _add_checksums(sheet, book, copies.last_row + 1)
    put(book, sheet, "B6", f"=SUM(D{_FIRST_CHECK_ROW}:D{last_row})>0", "texte")


def _add_checksums(sheet: Worksheet, book: NewBook, row: int) -> int:
    for kind in INPUTS.values():
        header = structure.required(book, kind.zone)
        width = MAX_TABLE_COLUMNS if kind.wide else header.width
        columns = header.part(height=SHEET_ROWS - header.row + 1, width=width)
        book.define(last_read(kind), header)
        book.define(checksums(kind), Area(CONTROL_TAB, row, 2, freshness.CHECKSUMS))
        for formula in freshness.checksum_formulas(kind, columns):
            put(book, sheet, f"A{row}", kind.zone, "texte")
            put(book, sheet, f"C{row}", formula, "texte")
            same = f"ABS(C{row}-B{row})<=1E-12*ABS(B{row})"
            put(book, sheet, f"D{row}", f"=IFERROR(IF({same},0,1),1)", "annee")
            row += 1
    return row - 1
