"""The self-test's report, as a workbook that a user can read and send."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from viager.cells import Area
from viager_workbooks.sheet.saving import replacing
from viager_workbooks.sheet.styles import NAVY
from viager_workbooks.template.new_book import NewBook
from viager_workbooks.template.sheets import titled_sheet

PASSED, FAILED, SKIPPED = "Réussi", "ÉCHEC", "Sans objet"
_WIDTHS = {"A": 36, "B": 12, "C": 10, "D": 110}
_CELL_CHARACTERS = 32_000


class Finding(NamedTuple):
    subject: str
    verdict: str
    seconds: float
    detail: str


def write_report(
    path: Path, setting: Sequence[tuple[str, str]], findings: Sequence[Finding]
) -> None:
    """`setting` is the machine's description, as labels and values. Failures come first."""
    book = NewBook(path)
    subtitle = "Chaque fonction et chaque bouton, essayés sur un exemple simulé."
    sheet = titled_sheet(book, "Autotest", subtitle, NAVY)

    def put(row: int, *cells: tuple[str | float, str]) -> None:
        for column, (value, style) in enumerate(cells, 1):
            book.put(Area(sheet.title, row, column), [[value]], style)

    for row, (label, value) in enumerate(setting, 4):
        put(row, (label, "texte"), (value, "texte"))
    top = len(setting) + 5
    put(
        top, *((title, "entete gauche") for title in ("Contrôle", "Résultat", "Secondes", "Détail"))
    )
    for row, found in enumerate(sorted(findings, key=lambda f: f.verdict != FAILED), top + 1):
        look = "alerte" if found.verdict == FAILED else "texte"
        detail = found.detail[:_CELL_CHARACTERS], "paragraphe"
        put(row, (found.subject, look), (found.verdict, look), (found.seconds, "decimal2"), detail)
    for letter, width in _WIDTHS.items():
        sheet.column_dimensions[letter].width = width
    with replacing(path) as file:
        book.save(file)
