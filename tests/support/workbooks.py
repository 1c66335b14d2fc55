"""Editing a saved workbook, more quickly than by a whole load with openpyxl."""

import zipfile
from xml.etree import ElementTree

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
