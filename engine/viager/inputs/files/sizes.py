"""Refusing a file that is too large before it fills the memory."""

import re
from pathlib import Path

from viager.cells import InputError, column_letters
from viager.french import number
from viager.inputs.text.grid import Origin, check_rows
from viager.limits import MAX_FILE_BYTES, MAX_POLICIES, MAX_UNPACKED_BYTES

MAX_COLUMNS = 2_000
MAX_TEXT_CELLS = 80_000_000
MAX_SHEET_CELLS = 25_000_000
HARMLESS_CELLS = 4_000_000
"""A sheet this small is loaded however few of its cells are filled."""
_SAMPLE, _END_LINES = 100_000, 50


def read_bytes(path: Path) -> bytes:
    """The whole file, which is then closed."""
    origin = Origin(path.name)
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"« {path} » n'est pas un fichier. Indiquez un fichier.")
        _check_bytes(origin, "il pèse", path.stat().st_size, MAX_FILE_BYTES)
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"Le fichier « {path} » est introuvable. Vérifiez son chemin.") from None
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"Le fichier « {path} » ne peut pas être ouvert ({getattr(error, 'strerror', error)}). "
            "Vérifiez son chemin et vos droits, et fermez-le s'il est ouvert ailleurs."
        ) from None
    if not data:
        raise origin.error("il est vide. Exportez-le de nouveau.")
    return data


def check_unpacked(origin: Origin, size: int) -> None:
    _check_bytes(origin, "décompressé, il pèse", size, MAX_UNPACKED_BYTES)


def check_lines(origin: Origin, data: bytes) -> None:
    """Before a text is split. Titles, header and totals are the end lines unlike those between."""
    end = len(data) - len(data[-1000:]) + len(data[-1000:].rstrip(b"\r\n\0"))
    lines = 1 + (data.count(b"\n", 0, end) or data.count(b"\r", 0, end))
    if lines <= MAX_POLICIES:
        return
    usual = set(_shapes(data[end // 2 : end // 2 + _SAMPLE])[1:-1])
    tail = data[max(end - _SAMPLE, 0) : end]
    ends = _shapes(data[:_SAMPLE])[:_END_LINES] + _shapes(tail)[-_END_LINES:]
    check_rows(origin, lines - sum(shape not in usual for shape in ends))


def _shapes(text: bytes) -> list[bytes]:
    """Each line with its figures as 9 and its words as a."""
    words = re.sub(rb"[^\d;,|\t\r\n]+", b"a", text.replace(b"\0", b""))
    return re.sub(rb"\d+", b"9", words).splitlines()


def check_text_cells(origin: Origin, cells: int, columns: int = 0) -> None:
    if cells > MAX_TEXT_CELLS or columns > MAX_COLUMNS:
        raise origin.error(
            f"il dépasse la limite de {number(MAX_COLUMNS)} colonnes ou de "
            f"{number(MAX_TEXT_CELLS)} cellules. Ne gardez que les colonnes utiles."
        )


def check_extent(origin: Origin, rows: int, columns: int, filled: int) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell far away can cost gigabytes."""
    check_rows(origin, rows - _END_LINES)
    if rows * columns > min(MAX_SHEET_CELLS, max(HARMLESS_CELLS, 20 * filled)):
        raise origin.error(
            f"son contenu s'étend jusqu'à la colonne {column_letters(columns)} et la ligne {rows}, "
            f"soit {number(rows * columns)} cellules, ce qui dépasse la limite. Supprimez les "
            "cellules isolées loin du tableau (Ctrl+Fin y mène), ou enregistrez-le en CSV."
        )


def _check_bytes(origin: Origin, what: str, size: int, limit: int) -> None:
    if size > limit:
        raise origin.error(
            f"{what} {number(size / 2**20, 0)} Mo, au-delà de la limite de "
            f"{number(limit / 2**20, 0)} Mo. Ne gardez que les onglets et les colonnes utiles."
        )
