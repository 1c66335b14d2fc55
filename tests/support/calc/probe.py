"""The user's hands: a script that the tests put in the profile, and that runs inside the office."""

import json
import queue
import sys
import traceback
from contextlib import suppress
from pathlib import Path

import uno
import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.beans import PropertyValue

CONTEXT = uno.getComponentContext()
_PATHS = CONTEXT.getByName("/singletons/com.sun.star.util.thePathSettings")
_USER = Path(uno.fileUrlToSystemPath(_PATHS.UserConfig)).parent
sys.path.append(str(_USER / "Scripts" / "python" / "viager" / "pythonpath"))

from viager_calc import dialogs, link, session  # noqa: E402
from viager_calc.window import Window  # noqa: E402

WARNINGS = []
_show_warning = dialogs.warn
dialogs.warn = lambda text: (WARNINGS.append(text), _show_warning(text))


class _MainThread(unohelper.Base, XCallback):
    """Answers where a user's clicks are handled.

    On another thread, Python's lock and the office's can wait for each other for ever.
    """

    def __init__(self):
        self._events, self._answers = dialogs.service("awt.AsyncCallback"), queue.SimpleQueue()

    def ask(self, line):
        self._events.addCallback(self, line)
        return self._answers.get()

    def notify(self, line):
        self._answers.put(_answered(line))


_MAIN_THREAD = _MainThread()


def answer(line):
    return _MAIN_THREAD.ask(line)


def _answered(line):
    question = json.loads(line)
    owner, name = question["ask"].split(".")
    try:
        if owner == "probe":
            return json.dumps({"result": globals()[name](*question["arguments"])})
        return json.dumps(session.Session("")._answer(Window(), question))
    except Exception:
        return json.dumps({"refusal": traceback.format_exc()})
    finally:
        if name in ("enter", "write", "clear", "insert"):
            _settle()


def _settle():
    """Left to a repaint, Basic would let the next question read a cell in mid-calculation."""
    with suppress(link.Refusal):  # No workbook is open.
        if (model := _document().model).isAutomaticCalculationEnabled():
            model.calculate()


def _document():
    return Window().document()


def _properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def close_all():
    for model in list(dialogs.service("frame.Desktop").Components):
        model.close(True)


def new():
    desktop = dialogs.service("frame.Desktop")
    model = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, ())
    model.Sheets[0].Name = "A"
    model.CurrentController.Frame.activate()


def hide_formula_bar():
    """In this window and all later ones. Calc refills the bar's list of names at each change."""
    frame = _document().model.CurrentController.Frame
    hidden = _properties(InputLineVisible=False)
    dialogs.service("frame.DispatchHelper").executeDispatch(
        frame, ".uno:InputLineVisible", "", 0, hidden
    )


def save(path):
    kind = "calc8" if path.endswith(".ods") else "Calc MS Excel 2007 XML"
    _document().model.storeToURL(uno.systemPathToFileUrl(path), _properties(FilterName=kind))


def enter(area, formula):
    """As typed, with semicolons; as an array formula over several cells."""
    cells = _document().cells(area)
    if area[3:] == [1, 1]:
        cells.getCellByPosition(0, 0).setFormula(formula)
    else:
        cells.setArrayFormula(formula)
    cells.getCellByPosition(0, 0).getError()


def look(area, *names):
    cell = _document().cells(area).getCellByPosition(0, 0)
    return [getattr(cell, name) for name in names]


def insert(sheet, what, before, count):
    getattr(_document().model.Sheets.getByName(sheet), what).insertByIndex(before - 1, count)


def add_tab(name):
    _document().model.Sheets.insertNewByName(name, 0)


def tabs():
    return {sheet.Name: sheet.IsVisible for sheet in _document().model.Sheets}


def names():
    return list(_document().model.NamedRanges.ElementNames)


def protect(sheet):
    _document().model.Sheets.getByName(sheet).protect("")


def automatic(enabled):
    _document().model.enableAutomaticCalculation(enabled)


def state():
    model = _document().model
    return {
        "automatic": model.isAutomaticCalculationEnabled(),
        "locked": model.hasControllersLocked() or model.isActionLocked(),
        "input": model.CurrentController.Frame.ContainerWindow.isEnabled(),
        "undo": model.IsUndoEnabled,
    }


def menu():
    """The labels and commands of the Viager menu, as the office has read them."""
    node = dialogs.service("configuration.ConfigurationProvider").createInstanceWithArguments(
        "com.sun.star.configuration.ConfigurationAccess",
        _properties(nodepath="/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar/viager.menu"),
    )
    entries = [node.Submenu.getByName(name) for name in sorted(node.Submenu.ElementNames)]
    return {entry.Title: entry.URL for entry in entries if entry.Title}


def click(label, answers, kill_at=None):
    """Click a menu entry and give `answers` to its dialogs. Returns what was shown.

    The buttons' worker is killed when the status bar shows `kill_at`.
    """
    seen = {"told": [], "failed": [], "status": []}

    def choose(question, options):
        wanted = answers.pop(0)
        return wanted and next(i for i, text in enumerate(options) if wanted in text)

    def status(window, text, show=Window.status):
        seen["status"].append(text)
        show(window, text)
        if kill_at and kill_at in text:
            kill("buttons")

    stand_ins = [
        (dialogs, "tell", lambda text, failed: seen["failed" if failed else "told"].append(text)),
        (dialogs, "choose", choose),
        (dialogs, "choose_file", lambda question: answers.pop(0)),
        (dialogs, "choose_new_file", lambda question, suggested: answers.pop(0)),
        (Window, "status", status),
    ]
    originals = [(owner, name, getattr(owner, name)) for owner, name, _ in stand_ins]
    try:
        for change in stand_ins:
            setattr(*change)
        frame = _document().model.CurrentController.Frame
        dialogs.service("frame.DispatchHelper").executeDispatch(frame, menu()[label], "", 0, ())
    finally:
        for change in originals:
            setattr(*change)
    return seen


def _worker(which):
    (only,) = session._sessions.values()
    return getattr(only, which)


def kill(which):
    _worker(which)._process.kill()
    _worker(which)._process.wait()


def swap_python(which, python):
    previous, _worker(which)._python = _worker(which)._python, python
    return previous


def warnings():
    return WARNINGS
