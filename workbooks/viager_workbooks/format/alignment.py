"""Notices that a script has moved cells without moving the names that point at them.

Excel and LibreOffice keep names in step with insertions. openpyxl does not, and a parameter would
then be read from its neighbour's cell, or from an empty one.
"""

from collections.abc import Mapping

from viager.cells import Area, InputError
from viager_workbooks.sheet.book import ReadableBook

_VALUE_HEADER = "Valeur"
_MARGIN = 20


def check_alignment(book: ReadableBook, cells: Mapping[str, Area]) -> None:
    """Each parameter's name is printed on its row, and its column has a header."""
    for sheet in dict.fromkeys(area.sheet for area in cells.values()):
        _check_tab(book, sheet, {name: area for name, area in cells.items() if area.sheet == sheet})


def _check_tab(book: ReadableBook, sheet: str, own: Mapping[str, Area]) -> None:
    columns = {area.column for area in own.values()}
    height = max(area.row for area in own.values())
    rows = book.read(Area(sheet, 1, 1, height, min(columns) + _MARGIN))
    texts = [[cell.strip() if isinstance(cell, str) else "" for cell in row] for row in rows]
    printed: dict[str, set[int]] = {name: set() for name in own}
    for i, row in enumerate(texts, 1):
        for j, text in enumerate(row, 1):
            if text in own and j > own[text].column:
                printed[text].add(i)
    moved = [n for n, area in own.items() if printed[n] and area.row not in printed[n]]
    headers = {j for row in texts for j, text in enumerate(row, 1) if text == _VALUE_HEADER}
    if headers and headers.isdisjoint(columns):
        moved = list(own)
    # One cell that its user has cut and pasted elsewhere is no shift.
    if len(moved) > 1:
        raise InputError(
            f"{book.title} : le nom {moved[0]} désigne la cellule {own[moved[0]].address()} de "
            f"l'onglet « {sheet} », qui n'est plus la sienne. Un script a sans doute inséré ou "
            "supprimé des lignes ou des colonnes sans déplacer les noms définis. Refaites cette "
            "modification dans Excel ou LibreOffice, ou déplacez aussi les noms.",
            own[moved[0]],
        )
