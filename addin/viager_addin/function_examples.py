"""The template's tab with an example of each worksheet function.

Its formulas are entered only on request: a workbook that calls a function starts Python when it is
opened, and asks a reader without Viager about its link to the add-in.
"""

from functools import cache
from pathlib import Path
from statistics import median

from openpyxl.worksheet.worksheet import Worksheet

from viager.cells import Area, Cell, Rows, column_letters
from viager.errors import ViagerError
from viager_addin.host import Host
from viager_udfs.calls import call
from viager_udfs.declaration import Function, Sample
from viager_udfs.registry import FUNCTIONS, SAMPLES
from viager_workbooks.sheet.styles import GREY
from viager_workbooks.template.new_book import NewBook
from viager_workbooks.template.sheets import titled_sheet

TAB = "Fonctions"

_REFERENCE, _LIVE = "Référence", "En direct"


def add_tab(book: NewBook) -> dict[str, tuple[Area, Area]]:
    """Gives the cells of each formula and of Python's value."""
    subtitle = (
        f"« {_REFERENCE} » : valeur calculée à la création du classeur. « {_LIVE} » : le bouton "
        "« Essayer les fonctions » y saisit la formule. Les données sont fictives."
    )
    page = _Page(book, titled_sheet(book, TAB, subtitle, GREY))
    for sample in SAMPLES:
        if len(sample.rows) == 1:
            page.sample(sample)
    places = {}
    page.section("Fonctions qui donnent un nombre")
    page.put(1, [["Fonction"]], "entete gauche")
    page.put(2, [[_REFERENCE, _LIVE]], "entete")
    page.put(4, [["  Formule", *[None] * 8]], "entete gauche")
    page.row += 1
    for function in FUNCTIONS:
        if not function.returns_table:
            places[function.name] = page.number(function)
    page.section("Fonctions qui donnent un tableau")
    for function in FUNCTIONS:
        if function.returns_table:
            places[function.name] = page.table(function)
    page.section("Plages utilisées par les exemples")
    for sample in SAMPLES:
        if len(sample.rows) > 1:
            page.sample(sample)
    page.size_columns()
    return places


def example_places() -> dict[str, tuple[Area, Area]]:
    """What `add_tab` gives, which is the same in every new workbook."""
    return add_tab(NewBook(Path()))


def compute_examples() -> None:
    """Do now the slow part of `add_tab`, which loads SciPy."""
    for function in FUNCTIONS:
        _computed(function)


def live_name(function: Function) -> str:
    return f"viager_essai_{function.name.lower()}"


def enter_examples(host: Host) -> int:
    """Enter each example's formula in the active workbook, and return how many."""
    book = host.book
    places = [
        (area, function) for function in FUNCTIONS if (area := book.locate(live_name(function)))
    ]
    for sheet in {area.sheet for area, _ in places}:
        book.check_writable(sheet)
    for area, function in places:
        host.enter(area, f"={function.example_formula()}")
    return len(places)


class _Page:
    """Writes down the tab, from `row` on."""

    def __init__(self, book: NewBook, sheet: Worksheet) -> None:
        self.book, self.sheet = book, sheet
        self.row = 4

    def put(self, column: int, rows: Rows, style: str | Rows, down: int = 0) -> Area:
        area = Area(TAB, self.row + down, column, len(rows), len(rows[0]))
        self.book.write(area, rows)
        if isinstance(style, str):
            self.book.paint([area], style)
        else:
            for i, looks in enumerate(style):
                for j, look in enumerate(looks):
                    self.book.paint([area.part(i, j)], str(look))
        return area

    def section(self, title: str) -> None:
        self.put(1, [[title]], "section", down=1)
        self.row += 2

    def sample(self, sample: Sample) -> None:
        rows, alone = sample.rows, len(sample.rows) == 1
        self.put(1, [[sample.name]], "texte" if alone else "texte total")
        looks: Rows = [[_input_look(value) for value in row] for row in rows]
        if alone:
            self.put(3, [[f"  {sample.title}"]], "note")
        else:
            self.put(1, [[sample.title]], "note", down=1)
        if isinstance(rows[0][0], str):
            looks[0] = ["entete"] * len(rows[0])
        self.book.define(sample.name, self.put(2, rows, looks))
        self.row += len(rows) + (not alone)

    def number(self, function: Function) -> tuple[Area, Area]:
        value = _computed(function)
        look = _look(value[0])
        self.put(1, [[function.name]], "texte total")
        expected = self.put(2, value, f"{look} total")
        live = self.put(3, [[None]], f"{look} total")
        self.book.define(live_name(function), live)
        self.put(4, [[f"  ={function.example_formula(french=True)}", *[None] * 8]], "texte total")
        self.put(4, [[f"  {function.help}"]], "note", down=1)
        self.row += 2
        return live, expected

    def table(self, function: Function) -> tuple[Area, Area]:
        rows = _computed(function)
        width = len(rows[0])
        self.put(1, [[function.name]], "texte total")
        self.put(2, [[f" ={function.example_formula(french=True)}", *[None] * 10]], "texte total")
        self.put(2, [[function.help]], "note", down=1)
        self.put(2, [[_REFERENCE, *[None] * width, _LIVE]], "texte", down=2)
        by_column = [_look(list(column)) for column in zip(*rows[1:], strict=True)]
        looks: Rows = [["entete"] * width]
        for row in rows[1:]:
            pairs = zip(row, by_column, strict=True)
            looks.append(["droite" if isinstance(cell, int) else look for cell, look in pairs])
        expected = self.put(2, rows, looks, down=3)
        live = self.put(3 + width, [[None] * width] * len(rows), looks, down=3)
        self.book.define(live_name(function), live)
        self.row += len(rows) + 4
        return live, expected

    def size_columns(self) -> None:
        for column in range(1, self.book.used(TAB).width + 1):
            self.sheet.column_dimensions[column_letters(column)].width = 26 if column == 1 else 16
        self.sheet.freeze_panes = "A4"


@cache
def _computed(function: Function) -> Rows:
    outcome = call(function.name, function.example_values())
    if outcome.error:
        raise ViagerError(outcome.cause)
    return outcome.rows


def _look(values: list[Cell]) -> str:
    """The number format that suits a column."""
    amounts = [abs(value) for value in values if isinstance(value, float)]
    if not amounts:
        return "droite"
    return "decimal6" if 0 < median(amounts) < 50 else "decimal2"


def _input_look(value: Cell) -> str:
    return "pourcent saisie" if isinstance(value, float) and value < 0.1 else "droite saisie"
