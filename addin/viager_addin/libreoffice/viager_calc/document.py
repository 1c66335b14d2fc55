"""An open spreadsheet. An area is `[sheet, row, column, height, width]`, counted from 1."""

from __future__ import annotations

import re
from functools import cached_property
from typing import Any

import uno
from com.sun.star.lang import Locale
from com.sun.star.sheet import CellFlags
from com.sun.star.table import CellAddress, CellRangeAddress

from . import charts, values
from .link import Refusal

_CONTENT = CellFlags.VALUE | CellFlags.DATETIME | CellFlags.STRING | CellFlags.FORMULA
# Reset one by one: clearing all direct formats would take drop-down lists and conditions too.
_DIRECT_FORMATS = (
    "NumberFormat",
    "CharWeight",
    "CharPosture",
    "CharHeight",
    "CharColor",
    "CharFontName",
    "CellBackColor",
    "HoriJustify",
    "IsTextWrapped",
)
_PLAIN_RANGE = re.compile(r"\$(?:'((?:[^']|'')+)'|(\w+))\.\$([A-Z]+)\$(\d+)(?::\$([A-Z]+)\$(\d+))?")


class Document:
    """Each UNO object is slow to get, so it keeps them: the user must not edit during its life."""

    def __init__(self, model: Any) -> None:
        self.model = model
        self._sheets: dict[str, Any] = {}
        self._writable: set[str] = set()

    def title(self) -> str:
        return self.model.Title

    def path(self) -> str | None:
        url = self.model.URL
        return uno.fileUrlToSystemPath(url) if url.startswith("file:") else None

    def locate(self, name: str) -> list | None:
        names = self._names
        cells = names.getByName(name).getReferredCells() if names.hasByName(name) else None
        return None if cells is None else self.area(cells)

    def plain_names(self) -> dict:
        """The area of each name that is an absolute range, from its text: `locate` is slower."""
        names, found = self._names, {}
        for name in names.ElementNames:
            if match := _PLAIN_RANGE.fullmatch(names.getByName(name).Content):
                quoted, bare, left, top, right, bottom = match.groups()
                row, column = int(top), _column_number(left)
                height = int(bottom or top) - row + 1
                width = _column_number(right or left) - column + 1
                sheet = bare or quoted.replace("''", "'")
                if sheet in self._tab_names and height > 0 and width > 0:
                    found[name] = [sheet, row, column, height, width]
        return found

    def define(self, places: list) -> None:
        """Each `[name, area]`. Unlocked, Calc would compile its formulas again for each name."""
        names = self._names
        contents = [(name, self.cells(area).AbsoluteName) for name, area in places]
        names.addActionLock()
        try:
            for name, content in contents:
                if not names.hasByName(name):
                    names.addNewByName(name, content, CellAddress(), 0)
                elif names.getByName(name).Content != content:
                    names.getByName(name).setContent(content)
        finally:
            names.removeActionLock()

    def used(self, sheet: str) -> list:
        cursor = self._sheet(sheet).createCursor()
        cursor.gotoEndOfUsedArea(False)
        box = cursor.RangeAddress
        return [sheet, 1, 1, box.EndRow + 1, box.EndColumn + 1]

    def read(self, area: list) -> list:
        return values.read(self._formats, self.cells(area))

    def write(self, area: list, rows: list) -> None:
        values.write(self._formats, self._editable(area), rows)

    def clear(self, area: list) -> None:
        cells = self._editable(area)
        cells.clearContents(_CONTENT)
        _restyle(cells, "Default")

    def paint(self, areas: list, name: str, look: dict) -> None:
        if not self._styles.hasByName(name):
            style = self.model.createInstance("com.sun.star.style.CellStyle")
            self._styles.insertByName(name, style)
            self._describe(style, look)
        group = self.model.createInstance("com.sun.star.sheet.SheetCellRanges")
        sheets = {area[0] for area in areas}
        for sheet in sheets:
            self.check_writable(sheet)
            charts.measure(self.model, self._sheet(sheet))
        index = {sheet: self._sheet(sheet).RangeAddress.Sheet for sheet in sheets}
        boxes = (
            CellRangeAddress(
                index[sheet], column - 1, row - 1, column + width - 2, row + height - 2
            )
            for sheet, row, column, height, width in areas
        )
        group.addRangeAddresses(tuple(boxes), False)
        _restyle(group, name)

    def reveal(self, sheet: str) -> None:
        """Show a tab, once its blocks are written."""
        self._sheet(sheet).IsVisible = True
        charts.fit(self.model, self._sheet(sheet))

    def check_writable(self, sheet: str) -> None:
        if sheet in self._writable:
            return
        if self.model.isReadonly():
            raise Refusal(
                f"« {self.title()} » est ouvert en lecture seule. Enregistrez-en une copie, ou "
                "passez en mode Édition, puis recommencez."
            )
        if self._sheet(sheet).isProtected():
            raise Refusal(
                f"L'onglet « {sheet} » est protégé. Ôtez sa protection (Outils > Protéger la "
                "feuille), puis recommencez."
            )
        self._writable.add(sheet)

    def formulas(self, containing: str) -> list:
        """`[area, formula]` of each formula that holds a text. An array formula comes once."""
        found = []
        for sheet in self.model.Sheets:
            for block in sheet.queryContentCells(CellFlags.FORMULA):
                for r, row in enumerate(block.getFormulaArray()):
                    for c, formula in enumerate(row):
                        if containing in formula.upper():
                            found.append(self._formula(block.getCellByPosition(c, r)))
        return list({tuple(area): [area, formula] for area, formula in found}.values())

    def formula(self, area: list) -> list:
        """`[area, formula]` of a cell, or of the whole array that it is part of."""
        return self._formula(self.cells(area).getCellByPosition(0, 0))

    def enter(self, area: list, formula: str) -> None:
        """Enter and calculate a formula as `formula` gave it: in braces for an array."""
        cells = self._editable(area)
        first = cells.getCellByPosition(0, 0)
        if formula.startswith("{"):
            cells.setArrayFormula("")
            cells.setArrayFormula(formula[1:-1])
        else:
            first.setFormula(formula)
        first.getError()

    def cells(self, area: list) -> Any:
        name, row, column, height, width = area
        sheet = self._sheet(name)
        last_row, last_column = row + height - 1, column + width - 1
        if last_row > self._largest.EndRow + 1 or last_column > self._largest.EndColumn + 1:
            raise Refusal(
                f"L'onglet « {name} » est trop petit pour {last_row} lignes et {last_column} "
                "colonnes. Laissez ces données dans un fichier, hors du classeur."
            )
        return sheet.getCellRangeByPosition(column - 1, row - 1, last_column - 1, last_row - 1)

    def area(self, cells: Any) -> list:
        box = cells.RangeAddress
        height, width = box.EndRow - box.StartRow + 1, box.EndColumn - box.StartColumn + 1
        return [self._tab_names[box.Sheet], box.StartRow + 1, box.StartColumn + 1, height, width]

    def _formula(self, cell: Any) -> list:
        if not cell.getArrayFormula():
            return [self.area(cell), cell.Formula if cell.Type.value == "FORMULA" else ""]
        cursor = cell.Spreadsheet.createCursorByRange(cell)
        cursor.collapseToCurrentArray()
        # `getArrayFormula` speaks the user's language, which `setArrayFormula` does not read.
        return [self.area(cursor), cursor.getCellByPosition(0, 0).Formula]

    def _sheet(self, name: str) -> Any:
        if name not in self._sheets:
            if not self.model.Sheets.hasByName(name):
                raise Refusal(f"L'onglet « {name} » est introuvable. Rendez-lui son nom.")
            self._sheets[name] = self.model.Sheets.getByName(name)
        return self._sheets[name]

    @cached_property
    def _tab_names(self) -> tuple[str, ...]:
        return self.model.Sheets.ElementNames

    @cached_property
    def _largest(self) -> Any:
        """All the cells that a tab can have."""
        return self.model.Sheets[0].RangeAddress

    @cached_property
    def _names(self) -> Any:
        return self.model.NamedRanges

    @cached_property
    def _styles(self) -> Any:
        return self.model.StyleFamilies.getByName("CellStyles")

    @cached_property
    def _formats(self) -> values.Formats:
        return values.Formats(self.model)

    def _editable(self, area: list) -> Any:
        self.check_writable(area[0])
        return self.cells(area)

    def _describe(self, style: Any, look: dict) -> None:
        style.NumberFormat = self._local_format(look["number_format"])
        style.CharFontName, style.CharHeight = look["font"], float(look["size"])
        style.CharWeight = 150.0 if look["bold"] else 100.0
        slant = "ITALIC" if look["italic"] else "NONE"
        style.CharPosture = uno.Enum("com.sun.star.awt.FontSlant", slant)
        style.CharColor = int(look["ink"], 16)
        if look["fill"]:
            style.CellBackColor = int(look["fill"], 16)
        align = "STANDARD" if look["align"] == "general" else look["align"].upper()
        style.HoriJustify = uno.Enum("com.sun.star.table.CellHoriJustify", align)
        style.IsTextWrapped = look["wrap"]

    def _local_format(self, pattern: str) -> int:
        """The key of an English number format in the user's locale, to show 1 234,56 in France."""
        if pattern == "General":
            return 0
        # Calc converts only a format that it does not have yet: a passing mark makes it new.
        formats, mark = self.model.NumberFormats, "viager"
        key = formats.addNewConverted(f'{pattern}" {mark}"', Locale("en", "US", ""), Locale())
        local = formats.getByKey(key).FormatString.replace(f" {mark}", "").replace('""', "")
        formats.removeByKey(key)
        known = formats.queryKey(local, Locale(), True)
        return known if known >= 0 else formats.addNew(local, Locale())


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**rank for rank, letter in enumerate(reversed(letters)))


def _restyle(cells: Any, style: str) -> None:
    cells.CellStyle = style
    states = cells.getPropertyStates(_DIRECT_FORMATS)
    for name, state in zip(_DIRECT_FORMATS, states):  # noqa: B905
        if state.value != "DEFAULT_VALUE":
            cells.setPropertyToDefault(name)
