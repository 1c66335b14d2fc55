"""Opening a workbook with openpyxl, for the tests that only read or edit its cells."""

import io
from unittest import mock

import openpyxl

from viager.cells import CellError
from viager_workbooks.format.filebook import FileBook


def without_charts(path):
    """A template's charts are half of openpyxl's time."""
    with mock.patch("openpyxl.reader.excel.find_images", lambda archive, drawing: ([], [])):
        return openpyxl.load_workbook(path)


def free_of_errors(path):
    """The values of a workbook, once no cell of any tab is found to hold an error."""
    book = FileBook(path)
    cells = (cell for tab in book.sheets for row in book.read(book.used(tab)) for cell in row)
    assert not [cell for cell in cells if isinstance(cell, CellError)], path.name
    return openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)
