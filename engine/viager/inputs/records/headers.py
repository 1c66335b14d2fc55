"""Finding a table's header row, and which column is which."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from viager.inputs.records.columns import Column
from viager.inputs.records.kind import InputKind
from viager.inputs.records.meanings import (
    as_yes_or_no,
    doubts,
)
from viager.inputs.records.naming import (
    choice_for,
    columns_of,
    grid_text,
    is_set_aside,
    is_unit,
    missing_columns,
    no_header,
    reads,
    resembles,
)
from viager.inputs.records.naming import column_named as column_named
from viager.inputs.records.remedies import ColumnNeeded, is_range, spelt_out
from viager.inputs.text.choices import Header
from viager.inputs.text.grid import Grid, as_text, quoted, some
from viager.inputs.text.numbers import number_in
from viager.inputs.text.reading import SEARCHED_ROWS as SEARCHED_ROWS
from viager.inputs.text.reading import Question, current
from viager.inputs.text.words import key


@dataclass(eq=False)
class Layout:
    """Where a table lies in a grid: its rows from `start` to before `end`, its columns by rank.

    The header of the columns in `in_percent` says `%`.
    """

    header: int
    start: int
    end: int
    columns: dict[int, Column]
    in_percent: set[int] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: dict[str, list[int]] = field(default_factory=dict)


def find_header(grid: Grid, kind: InputKind) -> int | None:
    """The first row that names every column that the input needs."""
    rows = range(min(grid.height, SEARCHED_ROWS))
    return next((row for row in rows if not missing_columns(grid, kind, row)), None)


def find_layout(grid: Grid, kind: InputKind) -> Layout:
    header = find_header(grid, kind)
    if header is None:
        raise no_header(grid, kind)
    layout = Layout(header, header + 1, grid.height, _named_columns(grid, kind, header))
    layout.in_percent = {rank for rank in layout.columns if "%" in grid_text(grid, header, rank)}
    _add_yes_or_no(grid, kind, layout)
    _report_others(grid, kind, layout)
    _note_titles(grid, layout)
    _note_synonyms(grid, layout)
    return layout


def _note_titles(grid: Grid, layout: Layout) -> None:
    """Rows above the header are ignored, unless one is data, as after a sort gone wrong."""
    titles = [row for row in range(layout.header) if any(c is not None for c in grid.row(row))]
    needed = {n: c for n, c in layout.columns.items() if c.required and c.form != "text"}
    for row in titles:
        if all(reads(column, grid.columns[rank][row]) for rank, column in needed.items()):
            message = "des données précèdent l'en-tête. Remettez l'en-tête au-dessus d'elles."
            raise grid.origin.error(message, row)
    if titles:
        layout.notes.append(f"{len(titles)} ligne(s) de titre ignorée(s)")


def _note_synonyms(grid: Grid, layout: Layout) -> None:
    """The journal names each header that is not Viager's. One whose unit is in doubt warns."""
    renamed, in_instalments = [], _has_instalments(grid, layout)
    for rank, column in layout.columns.items():
        cell, header = grid.columns[rank][layout.header], grid_text(grid, layout.header, rank)
        if not isinstance(cell, Header) and key(header) != key(column.name):
            renamed.append(f"{quoted(header)} pour {column.name}")
        for doubt, choice in doubts(cell, column, in_instalments):
            _doubt(grid, layout, header, doubt, choice)
    if renamed and grid.delimiter != " ":
        layout.notes.append(", ".join(renamed))


def _has_instalments(grid: Grid, layout: Layout) -> bool:
    """Whether a column of frequencies has any row paid more than once a year."""
    for rank, column in layout.columns.items():
        if column.name == "frequence":
            found = grid.columns[rank].take(np.arange(layout.start, layout.end)).values
            return any((column.word_in(cell) or number_in(cell) or 1) > 1 for cell in found)
    return False


def _doubt(grid: Grid, layout: Layout, header: str, doubt: str, choice: str) -> None:
    current().doubts.append(Question("doubt", header))
    remedy = spelt_out(grid.origin, header, choice)
    layout.warnings.append(f"{doubt}. Dites ce qu'il en est, par exemple {remedy}")


def _add_yes_or_no(grid: Grid, kind: InputKind, layout: Layout) -> None:
    """Read a column such as `echu`, which holds yes or no for one of another's two choices."""
    for rank, cell in enumerate(grid.row(layout.header)):
        header, known = grid_text(grid, layout.header, rank), layout.columns.get(rank)
        taken = {column.name for column in layout.columns.values()}
        if is_set_aside(as_text(cell)) or (known and not isinstance(cell, Header)):
            continue
        for column in [known] if known else (c for c in kind.columns if c.name not in taken):
            if key(header) not in column.words:
                continue
            rows = np.arange(layout.start, layout.end)
            if found := as_yes_or_no(header, column, grid.columns[rank].take(rows)):
                layout.columns[rank] = found
                if not known:
                    other = column.choices[int(found.words["non"])]
                    doubt = f"{quoted(header)} est lue comme {column.name} : non y vaut {other}"
                    _doubt(grid, layout, header, f"la colonne {doubt}", column.name)
                break


def _named_columns(grid: Grid, kind: InputKind, header: int) -> dict[int, Column]:
    """Two headers for one column are refused, except for a reference, which changes no figure."""
    ranks: dict[Column, int] = {}
    for rank, column in columns_of(kind, grid.row(header)).items():
        cell = grid_text(grid, header, rank)
        if column in ranks and column.name != "id":
            other = grid_text(grid, header, ranks[column])
            error = grid.origin.error(
                f"{quoted(other)} et {quoted(cell)} désignent tous deux la colonne {column.name}. "
                "Supprimez l'une, ou commencez son en-tête par _ pour qu'elle soit ignorée"
                f"{_or(grid, spelt_out(grid.origin, cell))}.",
                header,
                rank,
            )
            raise ColumnNeeded(error, [other, cell])
        if column not in ranks or key(cell) == "id":
            ranks[column] = rank
    return {rank: column for column, rank in ranks.items()}


def skip_units(grid: Grid, layout: Layout) -> None:
    """Step over a row of units under the header."""
    if layout.start == layout.end:
        return
    units = {r: text for r in layout.columns if (text := grid_text(grid, layout.start, r))}
    if units and all(map(is_unit, units.values())):
        layout.in_percent |= {rank for rank, text in units.items() if "%" in text}
        layout.notes.append(f"ligne d'unités ({grid.origin.spot(layout.start)})")
        grid.mark_read([layout.start], layout.columns, (layout.header, layout.end))
        grid.mark_read(
            [layout.start], [r for r, c in enumerate(grid.row(layout.start)) if is_unit(c)]
        )
        layout.start += 1


def _report_others(grid: Grid, kind: InputKind, layout: Layout) -> None:
    """The journal names the columns that are not read. One nearly named like ours is refused."""
    taken = {column.name for column in layout.columns.values()}
    absent = [column for column in kind.columns if column.watched and column.name not in taken]
    ignored = []
    for rank, header in _other_columns(grid, layout):
        name = quoted(header) if header else f"{grid.origin.letters(rank)} (sans en-tête)"
        ignored.append(name)
        if header in kind.labels:
            grid.mark_read(None, [rank])
            continue
        if is_set_aside(as_text(grid.columns[rank][layout.header])):
            continue
        if twin := next((column for column in absent if resembles(header, column)), None):
            error = grid.origin.error(
                f"la colonne {name} est inconnue, mais ressemble à {twin.name}, qui change le "
                f"résultat ({twin.help.rstrip('.')}). Nommez-la {twin.name} si c'est bien elle, "
                "après l'avoir convertie si son unité ou sa période diffère"
                f"{_or(grid, choice_for(grid.origin, header, twin))} ; sinon commencez son "
                f"en-tête par _ pour qu'elle soit ignorée"
                f"{_or(grid, spelt_out(grid.origin, header))}.",
                layout.header,
                rank,
            )
            raise ColumnNeeded(error, [header])
    if ignored:
        layout.notes.append(f"colonne(s) ignorée(s) : {some(ignored, 60)}")


def _or(grid: Grid, choice: str) -> str:
    return "" if is_range(grid.origin) else f" (ou {choice})"


def _other_columns(grid: Grid, layout: Layout) -> Iterator[tuple[int, str]]:
    for rank, cells in enumerate(grid.columns):
        if rank not in layout.columns and cells.filled()[layout.start : layout.end].any():
            yield rank, grid_text(grid, layout.header, rank)
