"""Headers that say more than a column's name: a unit, a period, or one of its two choices."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from viager.inputs.records.columns import Column
from viager.inputs.records.hints import unit_hints
from viager.inputs.text.choices import Header
from viager.inputs.text.grid import Cells, as_text, quoted
from viager.inputs.text.units import (
    PERIODS,
    UNITS,
    YEARLY,
    StatedUnit,
    factor,
    measures,
    units_in,
    without_units,
)
from viager.inputs.text.words import key, plain

_YES, _NO = ("vrai", "true", "oui", "yes", "o", "y", "1"), ("faux", "false", "non", "no", "n", "0")


def stated_units(header: str, column: Column) -> list[StatedUnit]:
    """The units in a header that could be that column's."""
    return [u for u in units_in(header) if u.measure in measures(column.name, column.unit)]


def possible_units(column: Column) -> list[StatedUnit]:
    return [unit for unit in UNITS if unit.measure in measures(column.name, column.unit)]


def is_amount_for_its_period(header: str, column: Column) -> bool:
    """`Arrérages annuels` or `Montant (€/an)`: a name of the column, with its own period."""
    units = units_in(header)
    if PERIODS.get(column.name) not in units or stated_units(header, column) != units:
        return False
    names = {_singular(name) for name in column.spellings()}
    return factor(column.name, units) == 1 and _singular(header) in names


def _singular(text: str) -> frozenset[str]:
    return frozenset(word.removesuffix("s") for word in plain(without_units(text)).split())


def as_yes_or_no(header: str, column: Column, cells: Cells) -> Column | None:
    """The column as read under a header that is one of its two choices, as in `echu`: FAUX."""
    meant = column.words.get(key(header))
    if meant is None or column.form != "choice" or len(column.choices) != 2:
        return None
    answers = {key(as_text(value)) for value in cells.values[1:100]} - {key(header)}
    if column.choices[0] == "H" or len(key(header)) < 4 or not answers <= {*_YES, *_NO}:
        return None
    words = dict.fromkeys(_YES, meant) | dict.fromkeys(_NO, 1 - meant)
    return replace(column, words=words) if answers else None


def doubts(cell: object, column: Column, in_instalments: bool) -> Iterator[tuple[str, str]]:
    """Why a column may not be in the unit that it is read in, and the choice that settles it.

    `in_instalments` is whether the table says that some rows are paid several times a year.
    """
    given = cell.choice.units if isinstance(cell, Header) else ()
    header = cell.theirs if isinstance(cell, Header) else as_text(cell)
    told = {unit.measure for unit in given}
    stated = [unit for unit in stated_units(header, column) if unit.measure not in told]
    applied = "%" if column.unit == "ratio" else None
    other = [u for u in stated if u.name != applied and factor(column.name, [u]) != Fraction(1)]
    if not isinstance(cell, Header):  # A known name says no other unit, except by a symbol.
        other = [unit for unit in other if not plain(unit.name) and unit.name in header]
    if other:
        hints = unit_hints(" ".join(unit.name for unit in other), [(column.name, column.unit)])
        names = ",".join(unit.name for unit in (*given, *other))
        said = " ; ".join(hints) or f"la colonne {column.name} est lue sans conversion"
        yield f"l'en-tête dit {quoted(header)}, mais {said}", f"{column.name}:{names}"
    if column.unit == "money" and not isinstance(cell, Header) and set("$£¥") & set(header):
        yield f"l'en-tête dit {quoted(header)}, mais ses montants sont lus en euros", column.name
    period = PERIODS.get(column.name)
    known = "period" in told | {unit.measure for unit in stated}
    if period is None or known or _singular(header) == _singular(column.name):
        return
    unsaid = f"la colonne {quoted(header)} ne dit pas sa période, et est lue comme"
    if period is not YEARLY:
        yield f"{unsaid} une {column.name} {period.name}le", f"{column.name}:{YEARLY.name}"
    elif in_instalments:
        yield f"{unsaid} le total d'une année, non un versement", f"{column.name}:{YEARLY.name}"
