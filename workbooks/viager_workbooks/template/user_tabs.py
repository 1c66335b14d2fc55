"""Carries a user's own tabs and names into the upgraded copy of her workbook."""

import warnings
from collections.abc import Iterator
from copy import copy
from pathlib import Path

from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.worksheet import Worksheet

from viager.cells import Area
from viager.inputs.records.headers import column_named
from viager.inputs.records.kind import InputKind
from viager.inputs.registry import INPUTS
from viager.inputs.text.grid import some
from viager_workbooks.format import structure
from viager_workbooks.format.filebook import FileBook
from viager_workbooks.format.structure import later_names
from viager_workbooks.format.zones import zone_area
from viager_workbooks.sheet.loading import without_charts
from viager_workbooks.sheet.styles import FONT, INPUT_FILL, STYLES
from viager_workbooks.template.new_book import NewBook
from viager_workbooks.template.references import LOST, Translator

_STYLE = ("font", "fill", "border", "alignment", "number_format", "protection")
# openpyxl misreads the names of styles in a file that LibreOffice has saved.
_OWN_FONTS = {(FONT, look.size) for look in STYLES.values()}
_RETIRED = "ex_actif"  # A name of Viager's own, which only format 1 has.
_LAYOUT = ("freeze_panes", "sheet_state", "sheet_properties", "page_margins", "auto_filter")


def carry_over(saved: Path, book: NewBook) -> list[str]:
    """Add to `book` what the user put in the file `saved`, and say what could not follow."""
    old, target = FileBook(saved), book.workbook
    later = later_names(old)
    names = [name for name in target.defined_names if name not in later]
    ours = {area.sheet for name in names if (area := old.locate(name))}
    theirs = [sheet for sheet in old.sheets if sheet not in ours]
    if saved.suffix.lower() not in (".xlsx", ".xlsm"):
        return [
            f"D'un fichier {saved.suffix}, seuls données et journal sont repris. Pour garder "
            f"vos onglets ({some(theirs) or 'aucun'}), utilisez le bouton « Mettre à niveau »."
        ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About what openpyxl drops, which is said below.
        source = without_charts(saved)
    taken = {name.casefold() for name in target.sheetnames}
    renamed = {name: f"{name[:25]} (moi)" for name in theirs if name.casefold() in taken}
    translator = Translator(old, book, names, renamed, later)
    defined = [name for holder in (source, *source.worksheets) for name in holder.defined_names]
    moved = [translator.name(name) for name in defined if translator.name(name) != name]
    copied = [sheet for sheet in source.worksheets if sheet.title in theirs]
    broken: list[str] = []
    for sheet in copied:
        twin = target.create_sheet(renamed.get(sheet.title, sheet.title))
        broken += _copy_cells(sheet, twin, translator)
        _copy_layout(sheet, twin, translator)
    broken += _copy_names(source, target, translator)
    left = [
        place for s in source.worksheets if s.title in ours for place in _own_cells(s, old, names)
    ]
    said = {
        "Vos onglets sont repris avec leurs formules, calculées à l'ouverture, mais sans leurs "
        "graphiques, images, commentaires ni tableaux croisés": [sheet.title for sheet in copied],
        "Onglets renommés, car Viager emploie leur nom": list(renamed.values()),
        "Noms définis renommés, car Viager emploie le leur": moved,
        "Feuilles de graphique non reprises": [sheet.title for sheet in source.chartsheets],
        f"Formules à reprendre, qui affichent {LOST} car leurs cellules ont changé": broken,
        "Dans les onglets de Viager, vos ajouts ne sont pas repris, et une formule saisie dans une "
        "cellule jaune devient sa valeur": left,
        "Les macros ne sont pas reprises": [saved.suffix] * (saved.suffix.lower() == ".xlsm"),
    }
    return [f"{what} : {some(which, 20)}." for what, which in said.items() if which]


def _copy_cells(sheet: Worksheet, twin: Worksheet, translator: Translator) -> Iterator[str]:
    """Gives the cells whose formula has lost a reference."""
    for cell in (cell for row in sheet.iter_rows() for cell in row):
        if cell.value is None and not cell.has_style:
            continue
        new, value = twin.cell(cell.row, cell.column), cell.value
        for part in _STYLE if cell.has_style else ():
            setattr(new, part, copy(getattr(cell, part)))
        if cell.data_type == "f" and isinstance(value, str | ArrayFormula):
            before = value if isinstance(value, str) else value.text
            after = translator.formula(before)
            new.value = after if isinstance(value, str) else ArrayFormula(value.ref, after)
            if after.count(LOST) > before.count(LOST):
                yield f"{twin.title}!{cell.coordinate}"
        else:
            new.value = value
            new.data_type = cell.data_type  # A text such as `=1+1` stays a text.
        if cell.hyperlink:
            new._hyperlink = copy(cell.hyperlink)


def _copy_layout(sheet: Worksheet, twin: Worksheet, translator: Translator) -> None:
    for part in _LAYOUT:
        setattr(twin, part, copy(getattr(sheet, part)))
    twin.sheet_view.showGridLines = sheet.sheet_view.showGridLines
    for letter, column in sheet.column_dimensions.items():
        new = twin.column_dimensions[letter]
        new.min, new.max, new.width, new.hidden = (
            column.min,
            column.max,
            column.width,
            column.hidden,
        )
    for number, row in sheet.row_dimensions.items():
        twin.row_dimensions[number].height = row.height
        twin.row_dimensions[number].hidden = row.hidden
    for cells in sheet.merged_cells.ranges:
        twin.merge_cells(str(cells))
    for table in sheet.tables.values():
        twin.add_table(table)
    for check in sheet.data_validations.dataValidation:
        check.formula1 = check.formula1 and translator.formula(f"={check.formula1}")[1:]
        check.formula2 = check.formula2 and translator.formula(f"={check.formula2}")[1:]
        twin.add_data_validation(check)
    for formatting in sheet.conditional_formatting:
        for rule in formatting.rules:
            rule.formula = [translator.formula(f"={text}")[1:] for text in rule.formula]
            twin.conditional_formatting.add(str(formatting.sqref), rule)
    _copy_names(sheet, twin, translator)


def _copy_names(
    source: Workbook | Worksheet, target: Workbook | Worksheet, translator: Translator
) -> list[str]:
    """Gives the names that have lost their cells."""
    taken, broken = {name.casefold() for name in target.defined_names}, []
    for former, defined in source.defined_names.items():
        name = translator.name(former)
        if name.casefold() not in taken and not name.startswith("viager_") and name != _RETIRED:
            text = translator.formula(f"={defined.attr_text}")[1:]
            target.defined_names[name] = DefinedName(name, attr_text=text)
            broken += [name] * (LOST in text)
    return broken


def _columns_read(old: FileBook, kind: InputKind) -> list[Area]:
    """Those of Viager's columns that the table has, even when typed beside it, are carried."""
    table = zone_area(old, kind) or structure.required(old, kind.zone)
    titles = enumerate(old.read(table.part(width=table.width))[0])
    return [table.part(0, i, table.height) for i, title in titles if column_named(kind, title)]


def _own_cells(sheet: Worksheet, old: FileBook, names: list[str]) -> Iterator[str]:
    """What the user has added to one of Viager's tabs, whose own cells have Viager's fonts."""
    control = structure.required(old, structure.STATE).sheet
    areas = [at for name in names if (at := old.locate(name)) and at.sheet == sheet.title]
    for kind in INPUTS.values():
        header = old.locate(kind.zone) if kind.zone in names else None
        if header and header.sheet == sheet.title and not kind.wide:
            titles = filter(None, old.read(header)[0])
            yield from (f"colonne « {t} »" for t in titles if not column_named(kind, t))
            areas += _columns_read(old, kind)
    # `iter_rows` would make a cell for each gap.
    for _, cell in sorted(sheet._cells.items()) if sheet.title != control else ():
        if cell.value is None:
            continue
        if ((font := cell.font).name, font.sz) in _OWN_FONTS:
            theirs = cell.data_type == "f" and str(cell.fill.fgColor.rgb).endswith(INPUT_FILL)
        else:
            theirs = cell.data_type == "f" or not any(
                at.row <= cell.row <= at.last_row and at.column <= cell.column <= at.last_column
                for at in areas
            )
        if theirs:
            yield f"{sheet.title}!{cell.coordinate}"
