"""The contents tab: a link to each tab, and formulas that tell its state."""

from collections.abc import Sequence
from itertools import count

from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font

from viager.cells import Area
from viager.inputs.records.kind import InputKind
from viager.inputs.registry import INPUTS
from viager.limits import SHEET_ROWS
from viager.parameters.closing import FILES
from viager_workbooks.format import structure
from viager_workbooks.sheet.layout import Tab
from viager_workbooks.sheet.styles import NAVY, RED
from viager_workbooks.template.new_book import NewBook
from viager_workbooks.template.result_tabs import out_of_date
from viager_workbooks.template.sheets import put, titled_sheet

_STALE = "À recalculer"


def add_contents(book: NewBook, tabs: Sequence[Tab], last: Sequence[str]) -> None:
    """It comes first: parameters, inputs, the results `tabs`, then the tabs named in `last`."""
    subtitle = (
        "Dans l'ordre d'un inventaire. Un onglet de résultats n'apparaît qu'une fois calculé."
    )
    sheet = titled_sheet(book, structure.CONTENTS_TAB, subtitle, NAVY)
    book.workbook.move_sheet(sheet, 1 - len(book.workbook.sheetnames))
    for column, width in zip("ABC", (30, 17, 125), strict=True):
        sheet.column_dimensions[column].width = width
    rows = count(4)

    def heading(title: str) -> None:
        row = next(rows)
        for column, text in zip("ABC", (title, "État", "Contenu"), strict=True):
            put(book, sheet, f"{column}{row}", text, "bandeau")

    def line(label: str, target: Area, state: str, description: str) -> None:
        row = next(rows)
        put(book, sheet, f"A{row}", label, "lien")
        book.link(Area(sheet.title, row, 1), target)
        put(book, sheet, f"B{row}", state, "texte")
        put(book, sheet, f"C{row}", description, "note")

    heading("1. Hypothèses et données")
    line(
        structure.INPUT_TAB, Area(structure.INPUT_TAB, 1, 1), "", "Ce que demande tout inventaire."
    )
    line(structure.ADVANCED_TAB, Area(structure.ADVANCED_TAB, 1, 1), "", "Les autres réglages.")
    for kind in INPUTS.values():
        header = structure.required(book, kind.zone)
        line(kind.label, header.part(), _input_state(kind, header), kind.help)
    heading("2. Résultats")
    for tab in tabs:
        line(tab.name, Area(tab.name, 1, 1), _result_state(tab), tab.subtitle)
    heading("3. Aide et traces")
    for name in last:
        line(name, Area(name, 1, 1), "", str(book.read(Area(name, 2, 1))[0][0]))
    alarm = CellIsRule("equal", [f'"{_STALE}"'], font=Font(color=RED, bold=True))
    sheet.conditional_formatting.add(f"B4:B{next(rows)}", alarm)


def _input_state(kind: InputKind, header: Area) -> str:
    below = header.part(1, 0, SHEET_ROWS - header.row, header.width).reference
    empty = '"Vide"'
    if link := FILES.get(kind.key):
        empty = f'IF({link.name}="",{empty},"Dans un fichier")'
    return f'=IFERROR(IF(COUNTA({below})>0,"Rempli",{empty}),"Supprimé")'


def _result_state(tab: Tab) -> str:
    """Each run records whether the tab is filled; whether it is current is worked out live."""
    state = f'VLOOKUP("{tab.state_key}",{structure.STATE},2,FALSE)'
    current = f'IF({out_of_date(tab.stamp.name)},"{_STALE}","À jour")'
    return f'=IFERROR(IF({state}="Calculé",{current},{state}),"Non calculé")'
