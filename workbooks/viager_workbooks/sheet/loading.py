"""Opens a saved workbook with openpyxl, for its cells, looks and names."""

from pathlib import Path
from typing import Any
from zipfile import ZipFile

from openpyxl import Workbook
from openpyxl.reader.excel import ExcelReader


def without_charts(path: str | Path) -> Workbook:
    """Charts and images are left out: they can take openpyxl as long as all the cells."""
    reader = ExcelReader(path)
    reader.archive.close()
    with _EmptyDrawings(path) as reader.archive:
        reader.read()
    return reader.wb


class _EmptyDrawings(ZipFile):
    def read(self, name: Any, pwd: bytes | None = None) -> bytes:
        is_drawing = str(name).startswith("xl/drawings/") and str(name).endswith(".xml")
        return b"<wsDr/>" if is_drawing else super().read(name, pwd)
