"""The workbook that is open in LibreOffice."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

from viager.cells import Area, Rows
from viager_addin.libreoffice.channel import Channel
from viager_addin.memory import Memory
from viager_addin.strips import strips
from viager_workbooks.sheet.styles import FONT, STYLES, style_name

_FEW_NAMES = 10
"""Past so many questions, it is quicker to fetch all the names at once."""


class CalcBook:
    """Whichever workbook the button is at work on."""

    def __init__(self, channel: Channel) -> None:
        self._ask = channel.ask
        self._still: Memory | None = None
        self._names: dict[str, Area | None] = {}
        self._asked = 0
        self._unsent: list[tuple[str, Area]] = []

    @contextmanager
    def still(self) -> Iterator[None]:
        """While Calc calculates nothing and its user waits, what was read stays true."""
        self._still, self._names, self._asked = Memory(), {}, 0
        try:
            yield
        finally:
            self._still = None
            self._send_names()

    @property
    def title(self) -> str:
        return str(self._ask("document.title"))

    @property
    def folder(self) -> Path | None:
        path = self._ask("document.path")
        return None if path is None else Path(path).parent

    def locate(self, name: str) -> Area | None:
        if self._still and name not in self._names:
            self._asked += 1
            if self._asked == _FEW_NAMES:
                plain = self._ask("document.plain_names")
                self._names = {key: Area(*area) for key, area in plain.items()} | self._names
        if not self._still or name not in self._names:
            found = self._ask("document.locate", name)
            self._names[name] = None if found is None else Area(*found)
        return self._names[name]

    def define(self, name: str, area: Area) -> None:
        """Names that are defined in a row go together, before the next change to a cell."""
        if not self._still or self._names.get(name) != area:
            self._names[name] = area
            self._unsent.append((name, area))
        if not self._still:
            self._send_names()

    def used(self, sheet: str) -> Area:
        known = self._still.used if self._still else {}
        if sheet not in known:
            known[sheet] = Area(*self._ask("document.used", sheet))
        return known[sheet]

    def read(self, area: Area) -> Rows:
        if self._still is None:
            return self._fetch(area)
        return self._still.read(area, self.used(area.sheet), self._fetch)

    def write(self, area: Area, rows: Rows) -> None:
        self._changing(area.sheet)
        for strip, part in strips(area):
            self._ask("document.write", strip, rows[part])

    def clear(self, area: Area) -> None:
        if area.height and area.width:
            self._changing(area.sheet)
            self._ask("document.clear", area)

    def paint(self, areas: Sequence[Area], style: str) -> None:
        """Tab by tab: given ranges on several tabs, Calc paints all of them on each tab."""
        filled = [area for area in areas if area.height and area.width]
        look = asdict(STYLES[style]) | {"font": FONT}
        for sheet in dict.fromkeys(area.sheet for area in filled):
            self._changing(sheet)  # Its number format makes a cell a date.
            own = [area for area in filled if area.sheet == sheet]
            self._ask("document.paint", own, style_name(style), look)

    def reveal(self, sheet: str) -> None:
        self._ask("document.reveal", sheet)

    def check_writable(self, sheet: str) -> None:
        known = self._still.writable if self._still else set()
        if sheet not in known:
            self._ask("document.check_writable", sheet)
            known.add(sheet)

    def _fetch(self, area: Area) -> Rows:
        return [row for strip, _ in strips(area) for row in self._ask("document.read", strip)]

    def _send_names(self) -> None:
        places, self._unsent = self._unsent, []
        if places:
            self._ask("document.define", places)

    def _changing(self, sheet: str) -> None:
        self._send_names()
        if self._still:
            self._still.forget(sheet)
