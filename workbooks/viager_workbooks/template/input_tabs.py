"""The input tabs of the template: the parameters, and the empty input tables."""

from collections.abc import Sequence

from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from viager.cells import Area, column_letters
from viager.inputs.records.kind import InputKind
from viager.inputs.registry import INPUTS
from viager.limits import SHEET_ROWS
from viager.parameters.closing import REMARK
from viager.parameters.kinds import Kind, Section
from viager.parameters.registry import SECTIONS
from viager.parameters.settings import Settings
from viager_workbooks.format.structure import ADVANCED_TAB, HEADER_ROW, INPUT_TAB
from viager_workbooks.format.zones import tab_of, write_zone
from viager_workbooks.template.new_book import NewBook
from viager_workbooks.template.sheets import put, titled_sheet

_TAB_COLOUR = "E2B93B"
_PARAMETER_COLUMNS = (("Paramètre", 34), ("Valeur", 20), ("  Nom", 26), ("Aide", 64))
_SUBTITLE = (
    "Saisissez dans les cellules jaunes, ou utilisez « Importer ». Pour retirer une ligne d'un "
    "tableau, effacez ses cellules : supprimer la ligne entière toucherait ses voisins."
)
_LABEL = f'=IFERROR({REMARK.name}&"","")'
_PROMPT_CHARACTERS = 255
_AMOUNT_WIDTH = len("100 000 000,00 €")


def add_main_input_tab(book: NewBook) -> None:
    sheet = titled_sheet(book, INPUT_TAB, _SUBTITLE, _TAB_COLOUR)
    put(book, sheet, "A3", _LABEL, "avertissement")
    _add_parameters(sheet, book, [section for section in SECTIONS if section.main])
    column = len(_PARAMETER_COLUMNS) + 1
    zones = [kind for kind in INPUTS.values() if tab_of(kind) == INPUT_TAB]
    for kind in zones:
        sheet.column_dimensions[column_letters(column)].width = 3
        header = _add_zone(sheet, book, kind, column + 1)
        put(book, sheet, header.part(-1).address(), kind.label, "section")
        column = header.last_column + 1
    # Not links: LibreOffice fails to export a PDF whose links lead outside the printed range.
    labels = ", ".join(kind.label for kind in zones)
    put(book, sheet, "A4", f"À droite des paramètres → {labels}", "repere")


def add_advanced_tab(book: NewBook, settings: Settings) -> None:
    """A section starts folded, unless one of its parameters is off its default."""
    subtitle = "Dépliez une section par le signe + de la marge. Une cellule vide prend son défaut."
    sheet = titled_sheet(book, ADVANCED_TAB, subtitle, _TAB_COLOUR)
    sheet.sheet_properties.outlinePr.summaryBelow = False
    sheet.freeze_panes = f"A{HEADER_ROW + 1}"
    sections = [section for section in SECTIONS if not section.main]
    changed = settings.off_default()
    above = True
    for section, title in zip(sections, _add_parameters(sheet, book, sections), strict=True):
        folded = not any(parameter.name in changed for parameter in section.parameters)
        sheet.row_dimensions.group(title + 1, title + len(section.parameters), hidden=folded)
        # LibreOffice applies this flag to the section above, whatever `summaryBelow` says.
        sheet.row_dimensions[title].collapsed = folded and above
        above = folded


def add_other_input_tabs(book: NewBook) -> None:
    for kind in INPUTS.values():
        if tab_of(kind) != INPUT_TAB:
            sheet = titled_sheet(book, tab_of(kind), kind.help, _TAB_COLOUR)
            put(
                book, sheet, "A3", "Sélectionnez un en-tête pour lire l'aide de sa colonne.", "note"
            )
            put(book, sheet, "A4", _LABEL, "avertissement")
            sheet.row_dimensions[5].height = 4
            _add_zone(sheet, book, kind, 1)


def _add_parameters(sheet: Worksheet, book: NewBook, sections: Sequence[Section]) -> list[int]:
    """Gives the row of each section's title."""
    for column, (header, width) in zip("ABCD", _PARAMETER_COLUMNS, strict=True):
        put(
            book,
            sheet,
            f"{column}{HEADER_ROW}",
            header,
            "entete" if column == "B" else "entete gauche",
        )
        sheet.column_dimensions[column].width = width
    row, titles = HEADER_ROW, []
    for section in sections:
        titles.append(row := row + 1)
        for column in "ABCD":
            put(
                book, sheet, f"{column}{row}", section.title if column == "A" else "", "texte total"
            )
        for parameter in section.parameters:
            row += 1
            put(book, sheet, f"A{row}", parameter.label, "texte")
            put(book, sheet, f"C{row}", f"  {parameter.name}", "note")
            put(book, sheet, f"D{row}", parameter.help, "note")
            cell = Area(sheet.title, row, 2)
            book.define(parameter.name, cell)
            # A long text is cut by its neighbours: a label keeps its start, a path its end.
            look = "libre" if parameter is REMARK else parameter.kind.style
            book.paint([cell], f"{look} saisie")
            _validate(sheet, cell, _rule(parameter.kind), parameter.help)
    sheet.print_area = f"A1:D{row}"
    return titles


def _add_zone(sheet: Worksheet, book: NewBook, kind: InputKind, first_column: int) -> Area:
    columns = kind.columns
    header = Area(sheet.title, HEADER_ROW, first_column, 1, len(columns))
    book.define(kind.zone, header)
    book.paint([header], "entete")
    book.write(header, [[column.name for column in columns]])
    write_zone(book, kind, None)
    sheet.freeze_panes = f"A{HEADER_ROW + 1}"
    for i, column in enumerate(columns):
        sheet.column_dimensions[column_letters(first_column + i)].width = max(
            len(column.name) + 3, column.width, _AMOUNT_WIDTH * (column.style == "centimes")
        )
        _validate(sheet, header.part(0, i), DataValidation(), column.help)
        if column.choices:
            cells = header.part(1, i, SHEET_ROWS - HEADER_ROW)
            _validate(sheet, cells, _list(column.choices), "")
    return header


def _rule(kind: Kind[object]) -> DataValidation:
    if kind.choices:
        rule = _list(kind.choices)
        rule.showErrorMessage = kind.only_choices
    elif kind.bounds:
        rule = DataValidation("decimal", *map(repr, kind.bounds), operator="between")
        rule.showErrorMessage = True
    else:
        rule = DataValidation()
    rule.errorTitle, rule.error = "Viager", f"Saisissez {kind.expects}."[:_PROMPT_CHARACTERS]
    return rule


def _list(choices: tuple[str, ...]) -> DataValidation:
    return DataValidation("list", '"{}"'.format(",".join(choices)))


def _validate(sheet: Worksheet, cells: Area, rule: DataValidation, prompt: str) -> None:
    rule.allowBlank = True
    rule.showInputMessage, rule.prompt = bool(prompt), prompt[:_PROMPT_CHARACTERS] or None
    rule.add(cells.address())
    sheet.add_data_validation(rule)
