"""Comparing what people type, whatever its case, accents and punctuation."""

import re
import unicodedata
from functools import lru_cache

from viager.inputs.text.grid import as_text

MEN, WOMEN, BOTH = 0, 1, 2
SEX_WORDS = (
    ("h", "m", "1", "homme", "hommes", "masculin", "male", "males", "man", "men", "mr",
     "monsieur", "hombre", "hombres"),
    ("f", "2", "femme", "femmes", "feminin", "female", "females", "woman", "women", "w", "mme",
     "madame", "mlle", "melle", "mademoiselle", "mujer", "mujeres"),
    ("t", "total", "ensemble", "mixte", "unisexe", "both", "tous"),
)  # fmt: skip
_LINKS = frozenset(("de", "du", "d", "des", "la", "le", "l", "of", "the", "en", "in"))
_WORD = re.compile(r"[^\W_]+")
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_OF_X = re.compile(r"\b([a-z])[ (_]+x(?![a-z])")
_TABLE_NAME = re.compile(r"\b(?:tg?([hf])|per([mf]))(?= ?\d|\b)")


@lru_cache(maxsize=4096, typed=True)
def plain(cell: object) -> str:
    """`date naissance` for `Date de naissance` or `DateNaissance`; `lx` for `l(x)`."""
    text = unicodedata.normalize("NFKD", as_text(cell)[:500])
    if not text.isascii():
        text = "".join(letter for letter in text if not unicodedata.combining(letter))
    text = _HUMP.sub(" ", text).casefold()
    words = _WORD.findall(_OF_X.sub(lambda found: f"{found[1]}x", text))
    return " ".join([word for word in words if word not in _LINKS] or words)


def key(cell: object) -> str:
    """`plain`, without spaces."""
    return plain(cell).replace(" ", "")


def sex_in(name: object) -> int | None:
    """The sex that a name such as `TGH05`, `FR-Femmes` or `qx_h` states, if it states just one."""
    text = plain(name)
    words = {word for word in text.split() if len(word) > 3}
    if not re.search(r"\b([hm] (et |and )?f|f (et |and )?[hm])$", text):
        words |= {text.rpartition(" ")[2]} & {"h", "f", "m", "men"}
    words |= {french or spanish for french, spanish in _TABLE_NAME.findall(text)}
    found = [sex for sex in (MEN, WOMEN) if words.intersection(SEX_WORDS[sex])]
    return found[0] if len(found) == 1 else None


def without_sex(name: str) -> str:
    """What the men's and the women's table have in common: `PER2000C`, `FR`, `T 00-02 vie`."""
    words = "|".join(word for sex in (MEN, WOMEN) for word in SEX_WORDS[sex] if len(word) > 3)
    name = re.sub(rf"(?i)(?<![^\W_])(?:{words}|[hfm]$)(?![^\W_])", "", name)
    return re.sub(r"(?i)\b(tg?|per)[hfm](?![a-z])", r"\1", name).strip(" -_")
