"""The stored checksums of an input table are what the workbook's formulas give, cell by cell."""

from datetime import date
from math import fsum
from pathlib import Path

import numpy as np
import pytest

from viager.examples.registry import example_closing
from viager.inputs.registry import INPUTS
from viager_addin.files import filled_template
from viager_workbooks.format.freshness import Snapshot, checksums, last_read

CELLS = [None, "", 0, 0.0, 3, -2.5, "H", "échu", date(2025, 12, 31)]
KIND = INPUTS["annuities"]


@pytest.mark.parametrize("longest_run", [1, 400])
def test_columns_of_any_mix_of_cells(longest_run):
    rng, book = np.random.default_rng(1), filled_template(Path("a.xlsx"), example_closing(None))
    height, header = 1_100, book.locate(KIND.zone)
    for column in (0, 1, 5):
        picks = rng.integers(len(CELLS), size=height)
        runs = np.repeat(picks, rng.integers(1, longest_run + 1, height))[:height]
        book.write(header.part(1, column, height), [[CELLS[pick]] for pick in runs])
    snapshot = Snapshot.take(book)

    filled, numbers, texts = 0, [], 0
    for i, row in enumerate(book.read(snapshot.names[last_read(KIND)])):
        for j, cell in enumerate(row):
            if cell in (None, ""):
                continue
            filled, weight = filled + 1, (37 * i + 101 * j) % 997 + 1
            if isinstance(cell, str):
                texts += (len(cell) + 7 * ord(cell[0])) * weight
            else:
                numbers.append((46_022 if isinstance(cell, date) else cell) * weight)
    assert snapshot.cells[book.locate(checksums(KIND))] == [[filled], [fsum(numbers)], [texts]]
