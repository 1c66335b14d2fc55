"""How a result tab is declared: the slots that commands fill, and the charts bound to them.

Rows 1 to 4 of every tab hold its title, its subtitle, when it was computed, and whether the inputs
have changed since. A slot's title goes in the row above it, so the first slots start on row 7.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal

from viager.cells import Area


@dataclass(frozen=True)
class Slot:
    """A place for one block, found by the defined name `viager_<key>` wherever the user moves it.

    `cell` is where the template starts it. `height` and `width` are the room kept for it; None
    means that nothing lies below it, or to its right. `figures` are the names that its block may
    give to single cells. An `optional` block is not missed in a workbook that has no place for it.
    """

    key: str
    cell: str
    title: str = ""
    height: int | None = None
    width: int | None = None
    figures: tuple[str, ...] = field(default=(), compare=False)
    optional: bool = False

    @property
    def name(self) -> str:
        return f"viager_{self.key}"

    def naming(self, *figures: str) -> "Slot":
        """The same slot, with the names that the report which fills it gives to its figures."""
        return replace(self, figures=figures)


@dataclass
class Stack:
    """Lays slots and charts down a tab from `row`, so that each starts where the last one ends."""

    row: int = 6
    column: str = "A"

    def slot(
        self, key: str, title: str, height: int | None, width: int | None, optional: bool = False
    ) -> Slot:
        top = self.row + bool(title)
        self.row = top + (height or 0) + 1
        return Slot(key, f"{self.column}{top}", title, height, width, optional=optional)

    def charts(self, height: int, *columns: str) -> list[str]:
        """The cells of charts side by side, each over `columns` such as `A:F`."""
        top, self.row = self.row, self.row + height + 1
        return [span.replace(":", f"{top}:") + str(top + height - 1) for span in columns]


@dataclass(frozen=True)
class Series:
    """Two columns of a slot's block, counted from 0, or two of its rows when `across`.

    The values start `skip` cells in, after the header. `length` is the most there can be: a
    scatter chart ignores the empty cells of a shorter run, while a bar chart needs the exact
    number. Without a `name`, the series takes its header. `colour` indexes `styles.SERIES`.
    In a waterfall, whose bars are stacked, a `hidden` series lifts the others off the axis.
    """

    slot: Slot
    x: int
    y: int
    length: int
    name: str | None = None
    across: bool = False
    skip: int = 1
    look: Literal["line", "dashed", "points", "hidden"] = "line"
    colour: int | None = None


@dataclass(frozen=True)
class Chart:
    """A native chart that covers `cells`, such as `H6:N22`."""

    title: str
    cells: str
    series: tuple[Series, ...]
    kind: Literal["scatter", "columns", "bars", "histogram", "waterfall"] = "scatter"
    x_title: str = ""
    y_title: str = ""
    x_format: str = "0"
    y_format: str = "General"
    log_y: bool = False


@dataclass(frozen=True)
class Tab:
    """A result tab. It stays hidden until a command fills it.

    `widths` are by column letter, in characters; other columns get `width`. `heat_maps` are ranges
    coloured from blue at −3 to red at +3. `printed` is the range to print, on one page wide.
    """

    key: str
    name: str
    subtitle: str
    slots: tuple[Slot, ...]
    charts: tuple[Chart, ...] = ()
    widths: Mapping[str, float] = field(default_factory=dict)
    width: float = 13
    heat_maps: tuple[str, ...] = ()
    freeze: str = "A5"
    printed: str | None = None

    @property
    def state_key(self) -> str:
        """Under which a run records whether the tab is filled."""
        return f"onglet {self.name}"

    @property
    def stamp(self) -> Slot:
        """The cell that says when the tab was computed, and from which inputs."""
        optional = all(slot.optional for slot in self.slots)
        return Slot(f"{self.key}_calcul", "A3", height=1, width=1, optional=optional)


@lru_cache(4096)
def area_at(sheet: str, cells: str) -> Area:
    """The area of an address such as `B7` or `B7:D9`."""
    corners = []
    for letters, row in re.findall(r"([A-Z]+)(\d+)", cells):
        column = 0
        for letter in letters:
            column = 26 * column + ord(letter) - ord("A") + 1
        corners.append((int(row), column))
    (top, left), (bottom, right) = corners[0], corners[-1]
    return Area(sheet, top, left, bottom - top + 1, right - left + 1)


@lru_cache(4096)
def referenced_area(reference: str) -> Area:
    """The reverse of `Area.reference`."""
    sheet, _, cells = reference.rpartition("!")
    return area_at(sheet[1:-1].replace("''", "'"), cells.replace("$", ""))
