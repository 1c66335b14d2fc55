"""Tries each function and each button in the user's own spreadsheet, and writes a report.

The expected figures come from Python alone, on inputs that have not been through the host.
"""

import math
import platform
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any, cast

from viager._version import __version__
from viager.cells import Area, Cell, Rows
from viager.closing.running import run_steps
from viager.errors import ViagerError
from viager.examples.small import small_closing
from viager.inputs.registry import INPUTS
from viager.inputs.remembered import explainable
from viager_addin import function_examples
from viager_addin.buttons import previous
from viager_addin.buttons.selftest_report import FAILED, PASSED, SKIPPED, Finding, write_report
from viager_addin.files import write_inputs
from viager_addin.host import Host
from viager_addin.menu import BUTTONS, Button, press
from viager_udfs.calls import call
from viager_udfs.registry import FUNCTIONS
from viager_udfs.samples import AGE
from viager_workbooks.format.filebook import FileBook
from viager_workbooks.format.reading import read_closing
from viager_workbooks.format.structure import FORMAT, FORMAT_NAME, required
from viager_workbooks.reports import summary
from viager_workbooks.reports.registry import REPORTS
from viager_workbooks.sheet.saving import check_writable

_TOLERANCE = 1e-9
_COMPUTING = {"run": (), "change": previous.STEPS}
"""The steps of the buttons that calculate through a command of their own."""
_AWKWARD: Rows = [["=1+1", "1-12", "007", "é€", date(2025, 12, 31), 1234.56789012, 0.0, None]]


class _MismatchError(Exception):
    """The spreadsheet does not hold what it should."""


def run(host: Host) -> None:
    path = host.choose_new_file("Enregistrer le rapport d'autotest", "autotest_viager.xlsx")
    if path is None:
        return
    check_writable(path)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        findings = _Trial(host, Path(folder)).findings()
    write_report(path, _setting(host), findings)
    failed = [finding.subject for finding in findings if finding.verdict == FAILED]
    passed = sum(finding.verdict == PASSED for finding in findings)
    verdict = f"{len(failed)} en échec ({', '.join(failed[:5])})" if failed else "aucun échec"
    host.tell(
        f"Autotest : {passed} contrôles réussis, {verdict}.\n\nLe rapport ne contient aucune de "
        f"vos données, et peut être transmis tel quel : {path}",
        failed=bool(failed),
    )


def _setting(host: Host) -> list[tuple[str, str]]:
    return [
        ("Date", f"{datetime.now():%d/%m/%Y %H:%M}"),
        ("Viager", __version__),
        ("Tableur", host.name),
        ("Système", platform.platform()),
        ("Python", f"{platform.python_version()} ({sys.executable})"),
        *((name, version(name)) for name in ("numpy", "scipy", "openpyxl", "xlwings")),
    ]


@dataclass
class _Script:
    """The host, with `answers` given to its dialogs in the user's place."""

    host: Host
    answers: list[Any]
    told: str = ""
    failed: bool = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self.host, name)

    def tell(self, text: str, *, failed: bool = False) -> None:
        self.told, self.failed = text, self.failed or failed

    def choose(self, *question: object) -> Any:
        return self.answers.pop(0)

    choose_file = choose_new_file = choose


class _Trial:
    def __init__(self, host: Host, folder: Path) -> None:
        self._host, self._folder = host, folder
        self._found: list[Finding] = []
        self._example = small_closing()
        self._title = "autotest_exemple.xlsx"

    def findings(self) -> list[Finding]:
        # Nothing may be pressed unless the example, and not the user's workbook, is the active one.
        if self._check("Ouverture de l'exemple", self._open):
            try:
                self._check("Textes, dates et montants", self._round_trip)
                self._functions()
                # The upgrade is quickest with no result yet; the import changes an input.
                rank = {"upgrade": -1, "import": 1}
                for button in sorted(BUTTONS, key=lambda button: rank.get(button.key, 0)):
                    if button.key != "selftest":
                        self._button(button)
            finally:
                self._check("Fermeture de l'exemple", self._host.close)
        return self._found

    def _check(self, subject: str, trial: Callable[[], str | None]) -> bool:
        self._host.status(f"Viager : autotest, {subject}")
        started = time.monotonic()
        try:
            verdict, detail = PASSED, trial() or ""
        except (ViagerError, _MismatchError) as error:
            verdict, detail = FAILED, str(error)
        except Exception:
            verdict, detail = FAILED, traceback.format_exc()
        self._found.append(Finding(subject, verdict, time.monotonic() - started, detail))
        return verdict == PASSED

    def _open(self) -> None:
        write_inputs(self._folder / self._title, self._example)
        # The workbook lays some inputs out otherwise, which changes the counts of rows read.
        self._example = read_closing(FileBook(self._folder / self._title))
        self._host.open(self._folder / self._title)

    def _round_trip(self) -> None:
        book = self._host.book
        area = Area(function_examples.TAB, 1, 100, 1, len(_AWKWARD[0]))
        book.paint([area.part(0, 5)], "euros")
        book.write(area, _AWKWARD)
        if (found := book.read(area)) != _AWKWARD:
            raise _MismatchError(f"Écrit : {_AWKWARD[0]}. Relu : {found[0]}.")

    def _functions(self) -> None:
        if not self._host.has_functions:
            self._found.append(Finding("Fonctions VG_", SKIPPED, 0, "Absentes de ce tableur."))
            return
        places = function_examples.example_places()
        self._check(
            "Saisie des formules",
            lambda: f"{function_examples.enter_examples(self._host)} formules",
        )
        for function in FUNCTIONS:
            expected = call(function.name, function.example_values()).rows
            self._check(function.name, partial(self._compare, places[function.name][0], expected))

    def _button(self, button: Button) -> None:
        subject = f"Bouton « {button.label} »"
        if button.key in ("explain", "reenter", "examples") and not self._host.has_functions:
            self._found.append(Finding(subject, SKIPPED, 0, "Ce tableur n'a pas les fonctions."))
        elif (steps := button.steps or _COMPUTING.get(button.key)) is not None:
            self._check(subject, partial(self._compute, button.key, steps))
        else:
            special: dict[str, Callable[[], str]] = {
                "new": partial(self._make_file, "new", 0),
                "audit": partial(self._make_file, "audit"),
                "import": self._import,
                "upgrade": self._upgrade,
                "explain": self._explain,
            }
            self._check(subject, special.get(button.key, partial(self._press, button.key)))

    def _press(self, key: str, *answers: object) -> str:
        if self._host.book.title != self._title:
            raise _MismatchError("Le classeur d'exemple n'est plus le classeur actif.")
        script = _Script(self._host, list(answers))
        press(key, cast(Host, script))
        if script.failed:
            raise _MismatchError(script.told)
        return script.told

    def _compute(self, key: str, steps: tuple[str, ...]) -> str:
        self._press(key)
        closing = self._example.variant()
        outcome = run_steps(closing, steps)
        drawn = (r.draw(result, closing) for r in REPORTS if (result := outcome.of(r.step)))
        blocks = [(slot, block) for each in drawn for slot, block in each.items() if block.rows]
        # The summary's notes hold no figure, and also repeat the warnings of earlier buttons.
        blocks = [(slot, block) for slot, block in blocks if slot != summary.NOTES]
        book = self._host.book
        with self._host.busy():  # So that each tab is read once.
            for slot, block in blocks:
                self._compare(required(book, slot.name), block.rows, texts=False)
        return f"{sum(b.height * b.width for _, b in blocks)} cellules égales à celles de Python"

    def _make_file(self, key: str, *choices: int) -> str:
        path = self._folder / f"autotest_{key}.xlsx"
        told = self._press(key, *choices, path)
        if self._host.book.title != path.name:
            raise _MismatchError(f"{path.name} ne s'est pas ouvert.")
        self._host.close()
        return told

    def _upgrade(self) -> str:
        """The example is already current, so it passes for a format 1 workbook meanwhile."""
        book = self._host.book
        book.write(required(book, FORMAT_NAME), [[1]])
        try:
            return self._make_file("upgrade")
        finally:
            book.write(required(book, FORMAT_NAME), [[FORMAT]])

    def _import(self) -> str:
        position, zone = explainable(INPUTS).index(INPUTS["curve"]), INPUTS["curve"]
        path = self._folder / "courbe été.csv"
        path.write_text("Maturité;Taux\n1;1,5 %\n2;2 %\n3;2,25 %\n", encoding="cp1252")
        self._press("import", position, path)
        rates: Rows = [[1, 0.015], [2, 0.02], [3, 0.0225], [None, None]]
        return self._compare(required(self._host.book, zone.zone).part(1, 0, 4, 2), rates)

    def _explain(self) -> str:
        """Spoil the examples' age, and expect to be told."""
        book, spoilt = self._host.book, "inconnu"
        cell = function_examples.example_places()["VG_QX"][0]
        book.write(required(book, AGE.name), [[spoilt]])
        self._host.select(cell)
        if spoilt not in (told := self._press("explain")):
            raise _MismatchError(f"L'explication ne nomme pas la valeur en cause : {told}")
        return told

    def _compare(self, area: Area, expected: Rows, texts: bool = True) -> str:
        """Without `texts`, any text will do for a text: some name the file that was read."""
        if (area.height, area.width) != (len(expected), len(expected[0])):
            raise _MismatchError(
                f"{area} : {len(expected)} × {len(expected[0])} cellules attendues."
            )
        for down, rows in enumerate(zip(self._host.book.read(area), expected, strict=True)):
            for right, (found, wanted) in enumerate(zip(*rows, strict=True)):
                if not _same(found, wanted, texts):
                    place = area.part(down, right)
                    raise _MismatchError(f"{place} : {found!r}, alors que Python donne {wanted!r}.")
        return f"{area.height * area.width} cellule(s) égale(s) à celles de Python"


def _same(found: Cell, wanted: Cell, texts: bool) -> bool:
    if isinstance(found, int | float) and isinstance(wanted, int | float):
        return math.isclose(found, wanted, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE)
    if wanted in (None, ""):
        return found is None
    return found == wanted or (not texts and isinstance(found, str) and isinstance(wanted, str))
