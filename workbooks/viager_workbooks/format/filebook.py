"""The reading half of a `Book`, on a saved workbook."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

from viager.cells import Area, Cell, Rows, cut_out
from viager.inputs.files.sizes import read_bytes
from viager.inputs.files.spreadsheet import Spreadsheet, is_spreadsheet
from viager.inputs.text.grid import Origin
from viager_workbooks.format.structure import FORMAT_NAME

_NO_TAB = ""
"""Where the format is read when its name is a constant rather than a cell."""
_TIMES = {datetime, time, timedelta}


class FileBook:
    """An .xlsx or .ods file. It is read once and closed; a tab is parsed when first asked for."""

    def __init__(self, path: str | Path) -> None:
        self._path = Path(path)
        data = read_bytes(self._path)
        if not is_spreadsheet(data):
            raise Origin(self.title).error(
                "ce n'est pas un classeur. Indiquez un classeur Viager au format .xlsx ; "
                "« viager new » en crée un."
            )
        self._file = Spreadsheet(self.title, data)
        self._tabs: dict[str, Rows] = {_NO_TAB: [[self._file.constants.get(FORMAT_NAME)]]}

    @property
    def title(self) -> str:
        return self._path.name

    @property
    def folder(self) -> Path:
        return self._path.absolute().parent

    @property
    def sheets(self) -> list[str]:
        return self._file.sheets

    def locate(self, name: str) -> Area | None:
        if name == FORMAT_NAME and name in self._file.constants:
            return Area(_NO_TAB, 1, 1)
        area = self._file.names.get(name.lower())
        return area if area and area.sheet in self.sheets else None

    def used(self, sheet: str) -> Area:
        rows = self._tab(sheet)
        return Area(sheet, 1, 1, max(len(rows), 1), max(1, max(map(len, rows), default=1)))

    def read(self, area: Area) -> Rows:
        return cut_out(self._tab(area.sheet), area)

    @contextmanager
    def reading_ahead(self, names: Iterable[str]) -> Iterator[None]:
        """Parse the tabs that hold those names on another core. Leave this book alone meanwhile.

        A tab that fails here is not kept, so it is refused when it is asked for.
        """
        with ThreadPoolExecutor(1) as reader:
            for sheet in dict.fromkeys(area.sheet for area in map(self.locate, names) if area):
                reader.submit(self._tab, sheet)
            yield

    def _tab(self, sheet: str) -> Rows:
        if sheet not in (*self.sheets, _NO_TAB):
            raise Origin(self.title).error(
                f"l'onglet « {sheet} » manque. Rétablissez-le, ou repartez d'un nouveau classeur."
            )
        if sheet not in self._tabs:
            self._tabs[sheet] = [
                [None if v == "" else _time(v) if type(v) in _TIMES else v for v in row]
                for row in self._file.rows(sheet)
            ]
        return self._tabs[sheet]


def _time(value: Any) -> Cell:
    """A time of day or a duration is no `Cell`: as text, it is refused where a number is due."""
    if not isinstance(value, datetime):
        return str(value)
    return value.date() if value.time() == time() else value
