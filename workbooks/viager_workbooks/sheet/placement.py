"""Puts blocks in their slots, after checking that no cell of the user's is in the way."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from viager.arrays import Progress
from viager.cells import Area, Cell, InputError, Rows, is_empty
from viager_workbooks.sheet.blocks import Block, Paint
from viager_workbooks.sheet.book import Book
from viager_workbooks.sheet.layout import Slot


@dataclass(frozen=True)
class Placement:
    """A block, the cells it takes, and the cells of the earlier block, `written` of them filled."""

    slot: Slot
    block: Block
    old: Area
    new: Area
    written: int

    @property
    def filled(self) -> int:
        """What to remember of the block, to notice later that the user has typed in it."""
        return sum(map(_filled, self.block.rows))


def plan(book: Book, slot: Slot, block: Block, written: int) -> Placement | None:
    """Where the block will go, or None if the user has deleted its slot. Nothing is written.

    `written` is how many cells the slot's present block filled.
    """
    if block.height > (slot.height or block.height) or block.width > (slot.width or block.width):
        raise OverflowError(f"a {block.height}x{block.width} block overflows slot {slot.key}")
    old = book.locate(slot.name)
    if old is None:
        return None
    book.check_writable(old.sheet)
    new = old.part(height=max(block.height, 1), width=max(block.width, 1))
    used = book.used(old.sheet)
    height = min(max(old.last_row, new.last_row), used.last_row) - old.row + 1
    width = min(max(old.last_column, new.last_column), used.last_column) - old.column + 1
    if height > 0 and width > 0:
        _check_free(book.read(old.part(height=height, width=width)), old, new, written)
    return Placement(slot, block, old, new, written)


def place(
    book: Book,
    placements: Sequence[Placement],
    absent: Area | None = None,
    progress: Progress = lambda done, total: None,
) -> None:
    """Write the blocks. Each call to a host is slow, so looks are pooled.

    The names of a slot's figures that its block does not have will point to `absent`.
    """
    areas = defaultdict(list)
    for placement in placements:
        # A block of the same shape covers every cell of the earlier one.
        if placement.written and (placement.old != placement.new or not placement.block.rows):
            book.clear(placement.old)
        for layer, (down, right, height, width, style) in _layers(placement.block):
            areas[layer, style].append(placement.new.part(down, right, height, width))
    for layer, style in sorted(areas):
        book.paint(areas[layer, style], style)
    for placement in placements:
        block, area = placement.block, placement.new
        book.define(placement.slot.name, area)
        for key in placement.slot.figures:
            at = block.names.get(key)
            if cell := area.part(at.down, at.right) if at else absent:
                book.define(Slot(key, "").name, cell)
    for done, placement in enumerate(placements):
        progress(done, len(placements))
        if placement.block.width:
            book.write(placement.new, placement.block.rows)


def _layers(block: Block) -> Iterator[tuple[int, Paint]]:
    """Each paint, in a layer above those that it covers.

    Totals and headers often cover plain looks, so they all start higher and stay in one pool.
    """
    top = np.zeros((block.height, block.width), np.int16)
    for paint in block.paints:
        down, right, height, width, style = paint
        if height and width:
            under = top[down : down + height, right : right + width]
            least = 3 if style.startswith(("entete", "alerte")) else 2 if "total" in style else 1
            under[:] = layer = max(least, int(under.max(initial=0)) + 1)
            yield layer, paint


def _filled(row: list[Cell]) -> int:
    return len(row) - row.count(None) - row.count("")


def _check_free(rows: Rows, old: Area, new: Area, written: int) -> None:
    inside = 0
    for i, row in enumerate(rows):
        if is_empty(row):
            continue
        own = row[: old.width] if i < old.height else []
        inside += _filled(own)
        for j in range(len(own), min(new.width, len(row)) if i < new.height else 0):
            if row[j] not in (None, ""):
                raise InputError(
                    f"{old.part(i, j)} : les résultats ont besoin de cette cellule, qui contient "
                    f"« {row[j]} ». Déplacez-la, puis relancez. Rien n'a été modifié.",
                    old.part(i, j),
                )
    if inside > written:
        raise InputError(
            f"{old} : cette zone de résultats contient des cellules que Viager n'a pas écrites. "
            "Déplacez-les hors de la zone, puis relancez. Rien n'a été modifié.",
            old,
        )
