"""Assembles the template."""

from collections.abc import Callable, Sequence
from pathlib import Path

from viager.parameters.registry import PARAMETERS
from viager.parameters.settings import Settings
from viager_workbooks.format.structure import ABSENT, INPUT_TAB, required
from viager_workbooks.sheet.layout import Slot, Tab
from viager_workbooks.template.contents import add_contents
from viager_workbooks.template.input_tabs import (
    add_advanced_tab,
    add_main_input_tab,
    add_other_input_tabs,
)
from viager_workbooks.template.new_book import NewBook
from viager_workbooks.template.record_tabs import add_control_tab, add_journal
from viager_workbooks.template.result_tabs import add_result_tabs


def build_template(
    path: Path,
    settings: Settings,
    tabs: Sequence[Tab],
    add_examples: Callable[[NewBook], object],
) -> NewBook:
    """A workbook with these parameters and no data. The first of `tabs` is the summary."""
    book = NewBook(path)
    add_main_input_tab(book)
    add_advanced_tab(book, settings)
    add_result_tabs(book, tabs)
    add_other_input_tabs(book)
    add_examples(book)
    add_journal(book)
    help_and_journal = book.workbook.sheetnames[-2:]
    add_control_tab(book)
    add_contents(book, tabs, help_and_journal)
    for key in (key for tab in tabs for slot in tab.slots for key in slot.figures):
        book.define(Slot(key, "").name, required(book, ABSENT))
    for name, parameter in PARAMETERS.items():
        book.write(required(book, name), [[settings.cell(parameter)]])
    book.reveal(tabs[0].name)
    book.open_on(INPUT_TAB)
    return book
