"""What a ribbon button runs: `python -m viager_addin.excel.press KEY [WINDOW]`."""

import atexit
import sys
import tempfile
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

import xlwings

from viager_addin import menu
from viager_addin.excel.host import ExcelHost
from viager_addin.process import collect_less_often


def calling_app(window: str | None) -> xlwings.App:
    """The Excel that owns a window handle on Windows; the only Excel on macOS."""
    if window is None:
        # On leaving, xlwings would run any macro named CleanUp, in any open workbook.
        atexit.unregister(import_module("xlwings._xlmac").cleanup)
        return xlwings.apps.active or sys.exit("Viager ne trouve pas Excel. Relancez Excel.")
    from xlwings import _xlwindows

    # On leaving, xlwings would kill every Excel that has no workbook window, the user's too.
    atexit.unregister(_xlwindows.cleanup)
    return xlwings.App(impl=_xlwindows.App(xl=int(window)))


def main(arguments: Sequence[str]) -> None:
    collect_less_often()
    key, *window = arguments
    host = ExcelHost(calling_app(window[0] if window else None))
    if sys.platform == "win32":
        menu.press(key, host)
    else:
        # On macOS the VBA does not wait for the end of a press, so it cannot refuse the next one.
        import fcntl

        with Path(tempfile.gettempdir(), "viager.lock").open("wb") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                host.tell("Une commande de Viager est en cours. Attendez sa fin, puis recommencez.")
            else:
                menu.press(key, host)


if __name__ == "__main__":
    main(sys.argv[1:])
