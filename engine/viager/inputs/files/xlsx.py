"""Looking into an .xlsx file, Strict OOXML included: names, extents, errors, bare formulas."""

import posixpath
import re
from collections.abc import Iterator
from itertools import islice
from xml.etree import ElementTree
from zipfile import ZipFile

from viager.cells import UNSAVED_FORMULA, Area, CellError
from viager.inputs.files.sizes import HARMLESS_CELLS
from viager.inputs.files.survey import Survey, area_between, column_number

WORKBOOK = "xl/workbook.xml"
_CORNER = r"\$?([A-Z]{0,3})\$?(\d*)"
_REFERENCE = re.compile(rf"(?:'((?:[^']|'')+)'|([^'!#(]+))!(?=.){_CORNER}(:{_CORNER})?")
_ADDRESS = re.compile(rb"""\sr=["']([A-Z]+)(\d+)""")
_FILLED = re.compile(rb"""<c [^>r]*+r=["']([A-Z]++)[^>/]*+>(?!</c>)""")
_PAST_AZ = re.compile(rb"""r=["'][A-Z][A-Z](?<!["']A.(?=\d))""")
_HARMLESS_ROWS = HARMLESS_CELLS // column_number("AZ")
_ERROR = re.compile(rb"""t=["']e["']""")
_FORMULA_END = rb"(?:</f>|<f(?: [^>]*)?/>)\s*"
_NO_VALUE = re.compile(_FORMULA_END + rb"(<v\s*/>|<v></v>)?\s*</c>")
_ZERO_VALUE = re.compile(_FORMULA_END + rb"<v>0</v>")
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]+)(\d+):([A-Z]+)(\d+)')
_CHUNK = 2**22


class Xlsx:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        book = ElementTree.fromstring(archive.read(WORKBOOK))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        self._parts = {
            sheet.get("name"): posixpath.normpath(posixpath.join("/xl", targets[value]))[1:]
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for attribute, value in sheet.items()
            if attribute.endswith("}id")
        }
        self.names = _names(book)
        self.constants = {
            name.get("name", "").lower(): (name.text or "").strip('=" ')
            for name in book.iterfind("{*}definedNames/{*}definedName")
            if "!" not in (name.text or "")
        }
        # Libraries that cannot calculate save 0 for every formula, and ask for a calculation.
        self._uncalculated = any(
            settings.get("fullCalcOnLoad") in ("1", "true")
            for settings in book.iterfind("{*}calcPr")
        )

    def survey(self, sheet: str) -> Survey:
        """The declared dimension is not used: it may be wrong, and it counts formatted blanks.

        Counting cells is slow, so it starts only once the sheet might be too large.
        """
        survey, part = Survey(), self._parts[sheet]
        uncounted, harmless = 0, True
        for xml in self._chunks(part):
            survey.rows = max(survey.rows, _last_filled_row(xml))
            harmless = harmless and survey.rows <= _HARMLESS_ROWS and not _PAST_AZ.search(xml)
            if harmless:
                uncounted += 1
            else:
                _count(xml, survey)
            for match in _ERROR.finditer(xml):
                start = xml.rfind(b"<", 0, match.start())
                if xml.startswith(b"<c ", start):
                    cell = xml[start : xml.find(b"</c>", start)]
                    shown = re.search(rb"<v>([^<]+)", cell)
                    error = CellError(shown[1].decode() if shown else "#N/A")
                    survey.errors[_position(cell)] = error
            for found in _MERGED.findall(xml):
                a, b, c, d = (part.decode() for part in found)
                survey.merged.append(area_between(sheet, (a, b), (c, d)))
            if b"<f" in xml:
                survey.errors.update(dict.fromkeys(self._unsaved(xml), UNSAVED_FORMULA))
        for xml in () if harmless else islice(self._chunks(part), uncounted):
            _count(xml, survey)
        return survey

    def _unsaved(self, xml: bytes) -> Iterator[tuple[int, int]]:
        for match in _NO_VALUE.finditer(xml):
            tag = _opening_tag(xml, match.start())
            if not (match[1] and b'"str"' in tag):  # A formula may well give an empty text.
                yield _position(tag)
        if self._uncalculated:
            for match in _ZERO_VALUE.finditer(xml):
                yield _position(_opening_tag(xml, match.start()))

    def _chunks(self, part: str) -> Iterator[bytes]:
        """The sheet's XML in pieces that end with a cell, and without namespace prefix."""
        with self._archive.open(part) as stream:
            xml = stream.read(_CHUNK)
            root = re.search(rb"<(\w+:)worksheet", xml[:2000])
            prefix = root[1] if root else b""
            while xml:
                more = stream.read(_CHUNK)
                cut = xml.rfind(b"<%sc " % prefix) if more else -1
                piece, xml = (xml[:cut], xml[cut:] + more) if cut > 0 else (xml, more)
                if prefix:
                    piece = piece.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
                yield piece


def _last_filled_row(xml: bytes) -> int:
    if not _FILLED.search(xml):
        return 0
    start = len(xml)
    while not _FILLED.match(xml, start):
        start = xml.rfind(b"<c ", 0, start)
    return _position(xml[start : start + 200])[0] + 1


def _count(xml: bytes, survey: Survey) -> None:
    letters = _FILLED.findall(xml)
    widest = max((column_number(column.decode()) for column in set(letters)), default=0)
    survey.add(0, widest, len(letters))


def _opening_tag(xml: bytes, inside: int) -> bytes:
    start = max(xml.rfind(b"<c", 0, inside), 0)
    return xml[start : xml.find(b">", start)]


def _position(cell: bytes) -> tuple[int, int]:
    address = _ADDRESS.search(cell)
    if address is None:
        raise ValueError("a faulty cell has no address")
    return int(address[2]) - 1, column_number(address[1].decode()) - 1


def _names(book: ElementTree.Element) -> dict[str, Area]:
    """Names of one sheet are left out: copying a tab makes such twins of the workbook's names."""
    names = {}
    for name in book.iterfind("{*}definedNames/{*}definedName"):
        found = _REFERENCE.fullmatch((name.text or "").strip().removeprefix("="))
        if found and name.get("localSheetId") is None:
            sheet = found[2] or found[1].replace("''", "'")
            first = (found[3], found[4])
            last = (found[6], found[7]) if found[5] else first
            names[name.get("name", "").lower()] = area_between(sheet, first, last)
    return names
