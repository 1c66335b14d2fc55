"""A table's rows as checked columns of figures. Every reader goes through here."""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from viager.arrays import Bools, Floats, Ints
from viager.inputs.records.column_reader import ColumnReader
from viager.inputs.records.columns import Column, texts_of
from viager.inputs.records.headers import Layout, skip_units
from viager.inputs.records.naming import HeaderRow
from viager.inputs.records.non_data_rows import find_non_data_rows
from viager.inputs.records.problems import Places, Problems
from viager.inputs.text.dates import day_text
from viager.inputs.text.grid import Cells, Grid, capital, check_rows, quoted


@dataclass(eq=False)
class Records:
    """`figures` and `texts` hold the columns found. Add to `problems`, then check them."""

    places: Places
    figures: dict[str, Floats]
    texts: dict[str, list[str | None]]
    problems: Problems
    notes: list[str]
    warnings: list[str]
    left_out: dict[str, list[int]] = field(default_factory=dict)
    """The lines that are no data, by nature: `total`, `note`…"""
    header: HeaderRow | None = None

    def __len__(self) -> int:
        return len(self.places.rows)

    def __getitem__(self, name: str) -> Floats:
        """An absent column is all blank."""
        return self.figures[name] if name in self.figures else np.broadcast_to(np.nan, len(self))

    def given(self, name: str) -> Bools:
        return ~np.isnan(self[name])

    def require(self, label: str, *columns: Column) -> None:
        """Refuse a table that lacks a column which only some of its forms need."""
        if missing := [column.name for column in columns if column.name not in self.figures]:
            header = self.header or HeaderRow(self.places.origin, 0, {}, (), [])
            raise header.refusal(label, missing, columns)

    def warn(self, text: str) -> None:
        self.warnings.append(capital(f"{self.places.origin} : {text}."))

    def flag_repeats(self, *names: str) -> None:
        """Refuse a row that has the same whole numbers as an earlier one in those columns."""
        code = np.zeros(len(self))
        for name in names:
            code = code * 10_000 + self[name]
        _, first, same = np.unique(code, return_index=True, return_inverse=True, equal_nan=False)
        self.problems.flag(
            (first[same] != np.arange(len(self))) & self.problems.sound(*names),
            names[-1],
            lambda row: (
                f"doublon de la ligne {self.places.line(first[same[row]])} (même "
                f"{', '.join(names)}). Supprimez l'une des deux, ou regroupez-les."
            ),
        )

    def flag_earlier(self, name: str, other: str, label: str) -> None:
        """Refuse a date before that of the `other` column, which the message calls `label`."""
        self.problems.flag(
            self[name] < self[other],
            name,
            lambda row: (
                f"le {day_text(self[name][row])} précède {label}, le {day_text(self[other][row])}. "
                "Corrigez l'une des deux dates."
            ),
        )

    def flag_unexposed(self) -> None:
        """Refuse deaths among nobody."""
        unexposed = (self["deces"] > 0) & (self["exposition"] == 0)
        message = "il y a des décès, mais aucune exposition. Corrigez l'un des deux."
        self.problems.flag(unexposed, "exposition", message)

    def keep(self, rows: Ints) -> None:
        """Keep those rows, in that order, of a table that is checked and has no text."""
        self.figures = {column: figures[rows] for column, figures in self.figures.items()}
        self.places = replace(self.places, rows=self.places.rows[rows])
        self.problems = Problems(self.places)

    def sort(self, name: str) -> None:
        self.keep(np.argsort(self[name], kind="stable"))

    def check_consecutive(self, name: str, label: str, first: int | None = None) -> None:
        """Refuse a hole among the whole numbers of a column, at the row that follows it."""
        values, rows = np.unique(self[name], return_index=True)
        before = np.append(values[0] - 1 if first is None else first - 1, values[:-1])
        steps = values - before
        holes = np.zeros(len(self), bool)
        holes[rows[steps > 1]] = True
        if first is None and (steps == 5).sum() > max(1, holes.sum() // 2):
            holes[rows[np.argmax(steps == 5) + 1 :]] = False
            cause = (
                "les valeurs vont de 5 en 5 : ce sont des tranches quinquennales. Viager demande "
                "des âges et des années simples ; chez HMD, prenez les fichiers 1x1."
            )
            self.problems.flag(holes, name, cause)

        def hole(row: int) -> str:
            start, end = before[np.searchsorted(values, self[name][row])] + 1, self[name][row] - 1
            rest = f" (et la suite jusqu'à {end:.0f})" if end > start else ""
            return f"il manque {label} {start:.0f}{rest}. Complétez le tableau, sans trou."

        self.problems.flag(holes, name, hole)
        self.problems.check()


def read_records(grid: Grid, layout: Layout) -> Records:
    skip_units(grid, layout)
    rows = _filled_rows(grid, layout)
    cells = {rank: grid.columns[rank].take(rows) for rank in layout.columns}
    figures, bad = {}, {}
    reader = ColumnReader(grid, layout, cells)
    for rank in layout.columns:
        figures[rank], bad[rank] = reader.read(rank)
    unreadable = np.logical_or.reduce([*bad.values(), np.zeros(len(rows), bool)])
    kept = ~find_non_data_rows(grid, layout, rows, unreadable, figures)
    check_rows(grid.origin, int(kept.sum()))
    keep = slice(None) if kept.all() else np.flatnonzero(kept)

    ranks = {column.name: rank for rank, column in layout.columns.items()}
    places = Places(grid.origin, rows[keep], ranks)
    records = Records(places, {}, {}, Problems(places), [*grid.notes, *layout.notes], [])
    records.left_out = layout.left_out
    records.header = HeaderRow.of(grid, layout.header, layout.columns)
    unconverted = [(c.name, c.unit) for n, c in layout.columns.items() if reader.is_plain(n)]
    used = np.append(layout.header, places.rows)
    grid.mark_read(used, layout.columns, (layout.header, layout.end), unconverted)
    for warning in layout.warnings:
        records.warn(warning)
    _check_fields(grid, layout, records)
    _check_merged(grid, layout, records)
    for rank, column in layout.columns.items():
        own = Cells(cells[rank].codes[keep], cells[rank].values)
        values, refused = figures.pop(rank)[keep], bad[rank][keep]
        why = partial(_why, column, own, values, reader.factors[rank] != 1)
        records.problems.flag(refused, column.name, why)
        if column.form == "text":
            records.texts[column.name] = texts_of(own)
        else:
            values[refused] = np.nan
            records.figures[column.name] = values
    return records


def _why(column: Column, cells: Cells, figures: Floats, converted: bool, row: int) -> str:
    figure = float(figures[row])
    if converted and figure == figure:
        return f"une fois {quoted(cells[row])} converti, {column.why_not(figure, figure)}"
    return column.why_not(cells[row], figure)


def _filled_rows(grid: Grid, layout: Layout) -> Ints:
    """A row with nothing in the columns that are read is no row, but the journal says so."""
    filled = [cells.filled()[layout.start : layout.end] for cells in grid.columns]
    read = np.logical_or.reduce([filled[rank] for rank in layout.columns])
    aside = layout.start + np.flatnonzero(np.logical_or.reduce(filled) & ~read)
    if len(aside):
        lines = Places(grid.origin, aside, {}).lines(np.ones(len(aside), bool))
        layout.notes.append(f"rien n'est repris, {lines}, car les colonnes lues y sont vides")
        layout.left_out["colonnes lues vides"] = [grid.origin.line(row) for row in aside.tolist()]
    return layout.start + np.flatnonzero(read)


def _check_merged(grid: Grid, layout: Layout, records: Records) -> None:
    """A cell merged down shows its value beside several rows, and holds it in the first only."""
    rows = records.places.rows
    for rank, column in layout.columns.items():
        covered = np.zeros(grid.height, bool)
        for area in grid.merged:
            if area.column == rank + 1 and area.row > layout.start and column.form != "text":
                covered[area.row : area.last_row] = True
        message = "cellule fusionnée avec celle du dessus. Séparez-les et remplissez chaque ligne."
        records.problems.flag(covered[rows], column.name, message)


def _check_fields(grid: Grid, layout: Layout, records: Records) -> None:
    """In a text file, a field too many or too few shifts the others into the wrong columns."""
    if grid.fields is None or not len(records):
        return
    rows, expected = records.places.rows, grid.fields[layout.header]
    fields = grid.fields[rows]
    beyond = [cells.filled()[rows] for cells in grid.columns[expected:]]
    long = np.logical_or.reduce([*beyond, np.zeros(len(rows), bool)])
    if grid.delimiter == ",":
        long |= fields > max(expected, fields.min())
    short = fields <= max(layout.columns)
    records.problems.flag(
        long | (short & (grid.delimiter == " ")),
        "",
        lambda row: (
            f"{fields[row]} champs pour {expected} en-têtes. Une valeur manque, ou contient "
            "le séparateur (virgule décimale ?) : enregistrez le fichier avec des points-virgules."
        ),
    )
    if short.any():
        records.warn(
            f"{records.places.lines(short)} avec moins de champs que l'en-tête ; les derniers sont "
            "lus comme vides, vérifiez que le fichier n'est pas tronqué"
        )
