"""Whole commands as a user waits for them, start-up, reading and writing included."""

import csv
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.harness import Result, whole_process
from viager.examples.rentes import annuitants
from viager.limits import MAX_DRAWS, MAX_POLICIES

_ROWS_AT_ONCE = 20_000
# A test tool installs defusedxml, which would slow openpyxl. Viager's users do not have it.
_LOAD = (
    "import os, sys; os.environ['OPENPYXL_DEFUSEDXML'] = 'False'; "
    "import openpyxl; openpyxl.load_workbook(sys.argv[1])"
)


def _viager(case: str, *arguments: object, **targets: float) -> Result:
    seconds, megabytes = whole_process(["-m", "viager_addin", *arguments])
    limits = targets.get("seconds"), targets.get("megabytes")
    return Result(case, seconds, limits[0], megabytes=megabytes, max_megabytes=limits[1])


def _against_openpyxl(book: Path) -> Result:
    """The best of three each, in turn. The run may take 0.6 of the peer's time."""
    load = ["-c", _LOAD, book]
    case = "`viager run` on `rentes`, 1,000 tables included"
    pairs = [(_viager(case, "run", book), whole_process(load)[0]) for _ in range(3)]
    return replace(
        min((ours for ours, _ in pairs), key=lambda ours: ours.seconds),
        peer="openpyxl, only loading that workbook",
        peer_seconds=min(theirs for _, theirs in pairs),
        min_ratio=round(1 / 0.6, 2),
    )


def _portfolio(path: Path, policies: int) -> Path:
    rng = np.random.default_rng(1)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        for start in range(0, policies, _ROWS_AT_ONCE):
            header, *rows = annuitants(rng, _ROWS_AT_ONCE)
            writer.writerows([] if start else [header])
            writer.writerows([f"P{start + i}", *row[1:]] for i, row in enumerate(rows))
    return path


def _tenfold(
    case: str, sizes: list[int], arguments_of: dict[int, list[object]], **top: float
) -> list[Result]:
    """Each size may take ten times as long as the one before."""
    results: list[Result] = []
    for size in sizes:
        targets = {"seconds": 10 * results[-1].seconds, **top} if results else {}
        results.append(_viager(case.format(size), *arguments_of[size], **targets))
    return results


def run() -> list[Result]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        deces, rentes, bare = folder / "deces.xlsx", folder / "rentes.xlsx", folder / "bare.xlsx"
        results = [
            _viager("`viager --version`", "--version"),
            _viager("`viager demo`", "demo", folder, seconds=5, megabytes=500),
            _viager("`viager new --example rentes`", "new", rentes, "--example", "rentes"),
            _against_openpyxl(rentes),
        ]
        draws = [MAX_DRAWS // 100, MAX_DRAWS // 10, MAX_DRAWS]
        runs: dict[int, list[object]] = {
            n: ["run", deces, "--set", f"n_simulations={n}"] for n in draws
        }
        results += _tenfold("`viager run` on `deces`, {:,} draws", draws, runs, megabytes=1024)

        curve = folder / "curve.csv"
        curve.write_text("maturite,taux\n1,0.02\n", encoding="utf-8")
        _viager("", "new", bare, "--curve", curve, "--set", "date_inventaire=2025-12-31")
        policies = [MAX_POLICIES // 100, MAX_POLICIES // 10, MAX_POLICIES]
        runs = {
            n: ["run", bare, "--annuities", _portfolio(folder / f"{n}.csv", n)] for n in policies
        }
        return results + _tenfold("`viager run` on a CSV file of {:,} annuities", policies, runs)
