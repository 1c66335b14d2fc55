"""Figures laid out as a grid, with ages one way and years the other."""

import re
from dataclasses import dataclass, replace

import numpy as np

from viager.arrays import Floats, Ints
from viager.cells import Cell
from viager.inputs.records.columns import Column, is_band
from viager.inputs.records.fields import AGE, OPEN_AGE, YEAR
from viager.inputs.records.headers import SEARCHED_ROWS, Layout
from viager.inputs.records.records import Records, read_records
from viager.inputs.text.grid import Grid, as_text, quoted
from viager.inputs.text.numbers import number_in
from viager.inputs.text.words import plain

_CORNER = re.compile(r"^(ages?|x|annees?|years?)\b")
_PER = (
    (100_000, r"(pour|per|/)\s*100\W?000|^100\W?000\W*q"),
    (10_000, r"(pour|per|/)\s*10\W?000"),
    (1_000, r"‰|(pour|per|/)\s*(1\W?000|mille|thousand)|^1\W?000\W*q"),
    (100, r"%|pour\s?cent"),
)


@dataclass(frozen=True, eq=False)
class Matrix:
    """`values` has shape (ages, years), both consecutive. NaN is a blank."""

    ages: Ints
    years: Ints
    values: Floats


def find_matrix(grid: Grid) -> int | None:
    """The header row: a corner and a run of years or ages. The longest wins."""
    counts = {row: len(labels_across(grid, row)) for row in range(grid.height)[:SEARCHED_ROWS]}
    best = max(counts, key=counts.__getitem__, default=None)
    return best if best is not None and counts[best] else None


def labels_across(grid: Grid, row: int) -> dict[int, float]:
    """The years or ages of a header row by rank, NaN for a band; nothing if it is no such row."""
    cells = {rank: cell for rank, cell in enumerate(grid.row(row)) if cell is not None}
    labels = {rank: label for rank, cell in cells.items() if (label := _label(cell)) is not None}
    if not labels or any(min(labels) < rank < max(labels) for rank in cells.keys() - labels):
        return {}
    corner = corner_rank(grid, row, labels)
    if corner < 0:
        return {}
    by_age = "age" in plain(cells.get(corner)).split() and min(labels.values()) >= YEAR.low
    return labels if by_age or len(labels) > 2 else {}


def corner_rank(grid: Grid, row: int, labels: dict[int, float]) -> int:
    """The column of the other labels: that which says so, or else the one before the figures."""
    cells = enumerate(grid.row(row))
    named = [n for n, cell in cells if n not in labels and _CORNER.search(plain(cell))]
    return named[0] if len(named) == 1 else min(labels) - 1


def read_matrix(grid: Grid, header: int, end: int, figure: Column) -> tuple[Matrix, Records]:
    labels = labels_across(grid, header)
    across = np.array(list(labels.values()))
    by_year = not (across < YEAR.low).all()
    side, top = (OPEN_AGE, YEAR) if by_year else (YEAR, OPEN_AGE)
    _check_labels(grid, header, labels, top)
    columns = {
        rank: replace(figure, name=f"{top.name} {label:.0f}") for rank, label in labels.items()
    }
    layout = Layout(header, header + 1, end, {corner_rank(grid, header, labels): side} | columns)
    for rank, cell in enumerate(grid.row(header)):
        if rank not in layout.columns and grid.columns[rank].filled()[header + 1 : end].any():
            name = f"{grid.origin.letters(rank)} ({quoted(cell) if cell else 'sans en-tête'})"
            layout.warnings.append(
                f"la colonne {name} n'est ni un âge ni une année, et est ignorée"
            )
    records = read_records(grid, layout)
    if not len(records):
        raise grid.origin.error("il n'y a aucun chiffre sous cet en-tête. Complétez-le.", header)
    records.flag_repeats(side.name)
    records.problems.check()
    records.sort(side.name)
    records.check_consecutive(side.name, "l'âge" if by_year else "l'année")
    values = np.column_stack([records[column.name] for column in columns.values()])
    values = values[:, np.argsort(across)]
    down, across = records[side.name].astype(int), np.sort(across).astype(int)
    matrix = Matrix(down, across, values) if by_year else Matrix(across, down, values.T)
    return matrix, records


def mark_credits(grid: Grid) -> bool:
    """Whether the sheet ends with Insee's credit. Its footnotes then need no warning."""
    foot = range(grid.height)[-8:]
    if credited := "Insee" in grid.words(foot):
        grid.mark_read(foot, None)
    return credited


def per_unit(text: str) -> int:
    """100,000 for a title or header that says `pour 100 000`; 1 if it states no unit."""
    text = re.sub(r"(?<![\d.,])\d{1,3}([.,]\d+)?\s*%", "", text)  # As in `abattus de 20 %`.
    return next((size for size, pattern in _PER if re.search(pattern, text, re.IGNORECASE)), 1)


def _label(cell: Cell) -> float | None:
    """R writes `X1950`, and the legal tables `lx1950`."""
    prefixed = re.fullmatch(r"(?i)(?:x|[lq]x? ?_?|g[ée]n[ée]ration )(\d{4})", as_text(cell))
    label = number_in(prefixed[1] if prefixed else cell, "open years")
    if label is None:
        return np.nan if is_band(cell) else None
    fits = any(column.low <= label <= column.high for column in (AGE, YEAR))
    return label if fits and label.is_integer() else None


def _check_labels(grid: Grid, header: int, labels: dict[int, float], column: Column) -> None:
    ordered = sorted(labels, key=labels.__getitem__)
    for before, rank in zip([None, *ordered], ordered, strict=False):
        label = labels[rank]
        step = 1 if before is None else label - labels[before]
        if not column.fits(np.array(label)):
            fault = column.why_not(grid.columns[rank][header], label)
        elif step == 0:
            fault = f"{label:.0f} figure deux fois dans l'en-tête. Supprimez l'une des colonnes."
        elif step != 1:
            bands = " (tranches quinquennales ?)" if step in (4, 5) else ""
            fault = (
                f"l'en-tête passe de {label - step:.0f} à {label:.0f}{bands}. Donnez une colonne "
                "par âge ou par année, sans trou."
            )
        else:
            continue
        raise grid.origin.error(fault, header, rank)
