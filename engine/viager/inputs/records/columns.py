"""What an input table is made of, and how the cells of one column become figures."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from viager.arrays import Bools, Floats
from viager.cells import UNSAVED_FORMULA, Cell, CellError, gaps
from viager.french import number, percent
from viager.inputs.records.synonyms import SYNONYMS
from viager.inputs.text import dates
from viager.inputs.text.grid import Cells, as_text, quoted
from viager.inputs.text.numbers import Unit, is_doubtful, number_in
from viager.inputs.text.words import key, plain

MISSING = dict.fromkeys(("", "na", "nan", "nd"), np.nan)
"""The `words` of a column that may have gaps: HMD writes `.`, and R `NA`."""
_NEVER = ("31/12/9999", "12/31/9999", "9999-12-31", "99991231", "2958465")
_NOT_APPLICABLE = (*MISSING, "null", "none", "neant", "aucun", "sansobjet", "so", "nc")


@dataclass(frozen=True, eq=False)
class Column:
    """`name`, `help`, `style`, `choices` and `width` make the template; the rest, the reader.

    Whatever its `form`, a column but a text one is held as floats, with NaN for a blank: a date as
    its day number and a choice as its rank in `choices`. `words` gives the figure that a word
    stands for, and `aliases` replace the column's `SYNONYMS`.

    A `key` column says whose row it is, so a total row leaves it empty. A header that nearly names
    a `watched` column is refused, since its absence would change the result. An older
    workbook, which makes no use of a `dispensable` column, may take an import without it.
    """

    name: str
    help: str = ""
    style: str = "entier"
    choices: tuple[str, ...] = ()
    form: Literal["number", "choice", "date", "text"] = "number"
    aliases: str = ""
    required: bool = False
    key: bool = False
    watched: bool = False
    dispensable: bool = False
    unit: Unit = ""
    whole: bool = False
    low: float = 0
    high: float = 1e12
    remedy: str = "Corrigez cette valeur."
    banded: str = (
        "Viager demande une ligne par âge et par année, en nombres entiers ; chez HMD, prenez les "
        "fichiers 1x1."
    )
    words: Mapping[str, float] = field(default_factory=dict)
    width: int = 12

    def spellings(self) -> list[str]:
        others = self.aliases or SYNONYMS.get(self.name, "")
        return [plain(name) for name in (self.name, *others.split(",")) if name.strip()]

    def fits(self, figures: Floats) -> Bools:
        inside = (figures >= self.low) & (figures <= self.high)
        return inside & (figures == np.floor(figures)) if self.whole else inside

    def is_left_blank(self, cell: Any) -> bool:
        """`NA` or `-` for a spouse, or a death, that the row does not have; 9999 for no end."""
        if self.name in ("date_fin", "date_deces") and as_text(cell).startswith(_NEVER):
            return True
        may_lack = self.name.endswith("_conjoint") or self.name in ("reversion", "date_deces")
        return (
            may_lack and isinstance(cell, str) and "?" not in cell and key(cell) in _NOT_APPLICABLE
        )

    def word_in(self, cell: Any) -> float | None:
        """What a word stands for; `1.0` is the word `1`."""
        figure = number_in(cell)
        if figure is not None:
            return self.words.get(as_text(figure))
        return None if isinstance(cell, CellError) else self.words.get(key(cell))

    def cells(self, figures: Floats) -> list[Cell]:
        """Figures as the workbook shows them."""
        if np.isnan(figures).all():
            return [None] * len(figures)
        if self.form == "number" and not self.whole:
            return gaps(figures)
        distinct, codes = np.unique(figures, return_inverse=True)
        shown = np.array([self._cell(figure) for figure in distinct.tolist()], dtype=object)
        return shown[codes].tolist()

    def why_not(self, cell: Cell, figure: float) -> str:
        """Why a cell that reads as `figure`, or as NaN, is refused."""
        if cell is None:
            return "la valeur manque. Saisissez-la, ou supprimez la ligne."
        if cell == UNSAVED_FORMULA:
            return (
                "formule sans valeur enregistrée. Ouvrez le fichier dans Excel ou LibreOffice, "
                "recalculez-le et enregistrez-le."
            )
        if isinstance(cell, CellError):
            return f"la cellule affiche l'erreur {cell.text}. Corrigez sa formule."
        if self.form == "date":
            return dates.why_no_date(cell)
        if self.form == "choice":
            blank = "" if self.required else ", ou videz la cellule"
            other = "" if self.remedy == Column.remedy else f" {self.remedy}"
            return (
                f"{quoted(cell)} est inconnu. Saisissez {' ou '.join(self.choices)}{blank}.{other}"
            )
        return self._why_no_number(cell) if np.isnan(figure) else self._why_unfit(cell, figure)

    def _cell(self, figure: float) -> Cell:
        """A date, a choice or a whole number."""
        if figure != figure:
            return None
        if self.form == "date":
            return dates.date_cell(figure)
        if self.form == "choice":
            return self.choices[int(figure)]
        return int(figure)

    def _why_no_number(self, cell: Cell) -> str:
        if is_doubtful(cell, self.unit):
            return (
                f"{quoted(cell)} est ambigu : le séparateur peut être décimal ou de milliers. "
                "Écrivez les nombres sans séparateur de milliers, ou avec deux ou quatre décimales."
            )
        if self.unit.endswith("years") and is_band(cell):
            return f"{quoted(cell)} est une tranche (quinquennale ou autre). {self.banded}"
        hint = f"Saisissez {', '.join(self.choices)}." if self.choices else "Saisissez un nombre."
        if not self.required and key(cell) in (*MISSING, "eur", "null"):
            hint = f"S'il n'y a rien à saisir, videz la cellule ; sinon, {hint.lower()}"
        return f"{quoted(cell)} n'est pas un nombre lisible. {hint}"

    def _why_unfit(self, cell: Cell, figure: float) -> str:
        if self.low <= figure <= self.high:
            return f"{quoted(cell)} n'est pas un nombre entier. {self.remedy}"
        if self.unit == "ratio" and self.style in ("pourcent", "taux"):
            return (
                f"{quoted(cell)} se lit {percent(figure)}, hors de la plage admise "
                f"({percent(self.low)} à {percent(self.high)}). {self.remedy}"
            )
        if figure < 0 <= self.low:
            return f"{quoted(cell)} est négatif. {self.remedy}"
        bounds = f"{number(self.low)} et {number(self.high)}".replace("1e+12", "mille milliards")
        return f"{quoted(cell)} n'est pas entre {bounds}. {self.remedy}"


def texts_of(cells: Cells) -> list[str | None]:
    """A text column, row by row."""
    texts = cells.values
    if set(map(type, texts[1:])) != {str} or not _is_tidy("".join(texts[1:])):
        texts = [text if type(text) is str and _is_tidy(text) else _tidy(text) for text in texts]
    return np.array(texts, dtype=object)[cells.codes].tolist()


def _is_tidy(text: str) -> bool:
    return text.isascii() and text.isprintable()


def _tidy(cell: Cell) -> str | None:
    """Accents are composed, as macOS does not, and a workbook can hold no control character."""
    text = unicodedata.normalize("NFC", as_text(cell))
    return re.sub(r"[\x00-\x1f]+", " ", text).strip() or None


def is_band(cell: Cell) -> bool:
    """`60-64`, `[60;65[`, `60 à 64 ans`."""
    words = [word for word in plain(cell).split() if word not in ("a", "to", "an", "ans")]
    spaced = not any(mark in as_text(cell) for mark in ".,")
    return spaced and len(words) == 2 and all(word.isdigit() for word in words)
