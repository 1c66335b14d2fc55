"""Reads and replaces the input tables of a workbook, wherever their user has moved them."""

from datetime import date
from itertools import groupby
from operator import itemgetter

from viager.cells import Area, Cell, InputError, Rows
from viager.inputs.column_choices import Choices
from viager.inputs.records.dataset import Dataset
from viager.inputs.records.headers import column_named
from viager.inputs.records.kind import InputKind
from viager.inputs.registry import INPUTS, read_area
from viager.inputs.text.choices import spelling
from viager.inputs.text.grid import as_text, quoted
from viager.limits import MAX_TABLE_COLUMNS
from viager.mortality.table import Table
from viager_workbooks.format.structure import FORMAT, INPUT_TAB, check_format, required
from viager_workbooks.sheet.book import Book, ReadableBook

BLANK_ROWS = 40
"""Rows that look like inputs under an empty or short table."""
_LAST_PARAMETER_HEADER = "Aide"


def tab_of(kind: InputKind) -> str:
    """The tab on which a new workbook has the input."""
    return kind.tab or kind.label


def zone_area(book: ReadableBook, kind: InputKind) -> Area | None:
    """From the table's header to the last row in use, or None if the user deleted the header."""
    header = book.locate(kind.zone)
    if header is None:
        return None
    used = book.used(header.sheet)
    width = header.width
    if kind.wide:
        width = max(width, min(used.last_column - header.column + 1, MAX_TABLE_COLUMNS))
    else:
        width += _overflow(book, kind, header, used.last_column)
    return header.part(height=max(used.last_row - header.row + 1, 1), width=width)


def _room(book: ReadableBook, header: Area, last_column: int) -> int:
    """How many columns there are from the table's first to the next table, or the tab's end."""
    others = filter(None, (book.locate(other.zone) for other in INPUTS.values()))
    walls = [a.column - 1 for a in others if a.sheet == header.sheet and a.column > header.column]
    return min([last_column, header.column + MAX_TABLE_COLUMNS, *walls]) - header.column + 1


def with_margins(book: ReadableBook, area: Area) -> Area:
    """The table, all that lies to its right, and the columns that the user has put on its left."""
    width = max(area.width, _room(book, area, book.used(area.sheet).last_column))
    others = filter(None, (book.locate(other.zone) for other in INPUTS.values()))
    left = 0
    if area.column > 1 and not any(
        a.sheet == area.sheet and a.column < area.column for a in others
    ):
        before = book.read(Area(area.sheet, area.row, 1, 1, area.column - 1))[0]
        if _LAST_PARAMETER_HEADER in before:
            before = before[before.index(_LAST_PARAMETER_HEADER) + 1 :]
        elif area.sheet == INPUT_TAB:
            before = []
        left = len(before)
    return area.part(0, -left, area.height, left + width)


def _overflow(book: ReadableBook, kind: InputKind, header: Area, last_column: int) -> int:
    """How far to the right of its name a wider paste, or a script, has put columns of the table."""
    width = _room(book, header, last_column)
    if width <= header.width:
        return 0
    named = [column_named(kind, c) for c in book.read(header.part(width=width))[0]]
    last = max((named.index(column) for column in named if column), default=0)
    return max(last + 1 - header.width, 0)


def read_zone(
    book: ReadableBook,
    kind: InputKind,
    day: date | None = None,
    tables: tuple[Table, Table] | None = None,
) -> Dataset | None:
    """With the valuation date and the tables, impossible ages join a portfolio's other faults."""
    area = zone_area(book, kind) or required(book, kind.zone)
    around = with_margins(book, area)
    return read_area(kind.key, book.read(around), around, day, tables, area)


def write_zone(book: Book, kind: InputKind, dataset: Dataset | None) -> None:
    """Replace the table. Columns that the user has inserted in it are left as they are."""
    area = zone_area(book, kind) or required(book, kind.zone)
    book.check_writable(area.sheet)
    if kind.wide:
        _write_tables(book, area, dataset.rows() if dataset else [])
        return
    rows = dataset.rows()[1:] if dataset else []
    header = book.read(area.part(width=area.width))[0]
    positions = _positions(book, kind, area, header, rows)
    for index, position in positions.items():
        # Under its user's header, a column would be converted a second time when it is read.
        if header[position] != (name := kind.columns[index].name):
            book.write(area.part(0, position), [[name]])
        first, style = area.part(1, position), kind.columns[index].style
        book.clear(first.part(height=area.height))
        book.paint([first.part(height=max(len(rows) + 5, BLANK_ROWS))], f"{style} saisie")
    # The last columns are options that most tables leave empty, and they have just been cleared.
    written = list(positions)
    while written and set(map(itemgetter(written[-1]), rows)) <= {None}:
        written.pop()
    # Columns that still lie side by side are written in one block.
    runs = groupby(enumerate(written), lambda at: _offsets(positions, *at))
    for _, run in runs:
        indices = [index for _, index in run]
        block = [row[indices[0] : indices[-1] + 1] for row in rows]
        book.write(area.part(1, positions[indices[0]], len(rows), len(indices)), block)


def _offsets(positions: dict[int, int], rank: int, index: int) -> tuple[int, int]:
    """The same for columns that follow one another both in the dataset and in the workbook."""
    return index - rank, positions[index] - rank


def _positions(
    book: ReadableBook, kind: InputKind, area: Area, header: list[Cell], rows: Rows
) -> dict[int, int]:
    """Where each column lies. An older table may lack those that `rows` leave empty."""
    named = [column_named(kind, cell) for cell in header]
    positions, lost = {}, []
    for index, column in enumerate(kind.columns):
        if column in named:
            exact = column.name in header
            positions[index] = header.index(column.name) if exact else named.index(column)
        elif column.dispensable and check_format(book) < FORMAT:
            continue
        elif column.required or any(row[index] is not None for row in rows):
            lost.append(f"« {column.name} »")
    if lost:
        remedy = "Rétablissez-le"
        if check_format(book) < FORMAT:
            remedy = "Utilisez « Mettre à niveau », ou insérez cette colonne dans le tableau"
        raise InputError(
            f"{area.part(width=area.width)} : l'en-tête {', '.join(lost)} manque. {remedy}, puis "
            "relancez l'import. Rien n'a été modifié.",
            area.part(),
        )
    return positions


def check_replaceable(book: ReadableBook, kind: InputKind, choices: Choices) -> None:
    """A column of the user's that is read would keep its old figures beside an import's rows."""
    area = zone_area(book, kind)
    if area is None or kind.wide:
        return
    around = with_margins(book, area)
    header = book.read(around.part(width=around.width))[0]
    meanings = {spelling(choice.theirs): choice.ours for choice in choices.holding_for(kind)}
    for rank, cell in enumerate(header):
        ours, named = meanings.get(spelling(as_text(cell))), column_named(kind, cell)
        rewritten = named and (named.name == cell or (named.name == ours and ours not in header))
        if ours and not rewritten:
            raise InputError(
                f"{around.part(0, rank)} : votre colonne {quoted(cell)} est lue comme {ours}, et "
                "l'import ne la remplacerait pas. Supprimez-la ou commencez son en-tête par _, "
                "puis relancez l'import.",
                around.part(0, rank),
            )


def _write_tables(book: Book, area: Area, rows: Rows) -> None:
    rows = rows or [[column.name for column in INPUTS["table"].columns]]
    width, height = len(rows[0]), max(len(rows), BLANK_ROWS + 1)
    if width > MAX_TABLE_COLUMNS:
        raise InputError(
            f"Table importée : {width - 1} années ou générations dépassent la limite de "
            f"{MAX_TABLE_COLUMNS - 1}. Retirez celles dont le portefeuille n'a pas besoin."
        )
    book.clear(area)
    book.paint([area.part(height=height)], "annee saisie")
    book.paint([area.part(0, 1, height, width - 1)], "decimal6 saisie")
    headers = [area.part(i, width=width) for i, row in enumerate(rows) if isinstance(row[0], str)]
    book.paint(headers, "entete")
    book.write(area.part(height=len(rows), width=width), rows)
