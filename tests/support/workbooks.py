"""Reading and editing a saved workbook, more quickly than by a whole load with openpyxl."""

import io
import zipfile
from xml.etree import ElementTree

import openpyxl

from viager.cells import CellError
from viager_workbooks.format.filebook import FileBook


def type_in(path, cell, value):
    """Fill a cell that a workbook of Viager's has painted. A formula gets no saved value."""
    with zipfile.ZipFile(path) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    name = f"xl/worksheets/sheet{FileBook(path).sheets.index(cell.sheet) + 1}.xml"
    tab = ElementTree.fromstring(parts[name])
    element = tab.find(f".//{{*}}c[@r='{cell.address()}']")
    element[:], element.attrib["t"] = [], "n"

    def add(parent, tag):
        return ElementTree.SubElement(parent, element.tag.removesuffix("c") + tag)

    if isinstance(value, int | float):
        add(element, "v").text = repr(value)
    elif value and value.startswith("="):
        add(element, "f").text = value[1:]
        add(element, "v")
    elif value and value.startswith("#"):
        add(element, "v").text, element.attrib["t"] = value, "e"
    elif value:
        add(add(element, "is"), "t").text, element.attrib["t"] = value, "inlineStr"
    parts[name] = ElementTree.tostring(tab).replace(b"ns0:", b"").replace(b":ns0", b"")
    with zipfile.ZipFile(path, "w") as package:
        for name, content in parts.items():
            package.writestr(name, content)


def free_of_errors(path):
    """The values of a workbook, once no cell of any tab is found to hold an error."""
    book = FileBook(path)
    cells = (cell for tab in book.sheets for row in book.read(book.used(tab)) for cell in row)
    assert not [cell for cell in cells if isinstance(cell, CellError)], path.name
    return openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)
