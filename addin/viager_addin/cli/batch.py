"""What `viager demo`, `new`, `run`, `audit` and `upgrade` do."""

from collections.abc import Sequence
from pathlib import Path

from viager.cells import Rows
from viager.closing.closing import Closing
from viager.closing.reading import Overrides
from viager.closing.running import run_steps
from viager.errors import ViagerError
from viager.examples.registry import example_closing
from viager.inputs.registry import INPUTS
from viager.parameters.closing import FILES
from viager_addin import headlines
from viager_addin.cli import terminal
from viager_workbooks.format import journal
from viager_workbooks.format.filebook import FileBook
from viager_workbooks.format.reading import read_closing
from viager_workbooks.sheet.saving import check_writable, protect_sources

_FORCE = "--force"


def demo(folder: Path) -> None:
    """An earlier demo may have become someone's work, so the new one takes another name."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ViagerError(f"Impossible de créer le dossier {folder} : changez de nom.") from error
    path, copies = folder / "deces.xlsx", 1
    while path.exists():
        copies += 1
        path = folder / f"deces_{copies}.xlsx"
    print("Exemple « deces » : les adhérents et les décès nationaux sont simulés.")
    _compute(example_closing("deces"), path, "viager demo", [], as_json=False)


def new(path: Path, example: str | None, overrides: Overrides, *, replace: bool) -> None:
    from viager_addin import files

    check_writable(path, force=True)
    if path.exists() and not replace:
        raise ViagerError(f"{path} existe déjà. Choisissez un autre nom, ou ajoutez --force.")
    closing = example_closing(example, overrides)
    _protect_sources(path, [], overrides, closing)
    files.write_inputs(path, closing)
    for dataset in closing.data.values():
        print(dataset.understood)
    terminal.print_warnings(closing.warnings)
    print(f"Classeur : {path}")


def run(
    source: Path, out: Path | None, overrides: Overrides, *, as_json: bool, force: bool
) -> None:
    book, out = FileBook(source), _destination(source, out, "resultats")
    zones = [kind.zone for key, kind in INPUTS.items() if not overrides.files.get(key)]
    with book.reading_ahead(zones):
        # What writes the results is slow to load, so it loads meanwhile.
        from viager_addin.function_examples import compute_examples

        compute_examples()
    closing = _read(book, source, out, overrides, force)
    _compute(closing, out, "viager run", journal.read(book), as_json=as_json, force=force)


def audit(
    source: Path, out: Path | None, policies: Sequence[str], overrides: Overrides, *, force: bool
) -> None:
    from viager_workbooks.audit.writing import write_audit

    book, out = FileBook(source), _destination(source, out, "audit")
    closing = _read(book, source, out, overrides, force)
    with closing.locating():
        print(write_audit(closing, out, policies))
    terminal.print_warnings(closing.warnings)


def upgrade(source: Path, out: Path | None, *, force: bool) -> None:
    from viager_addin import upgrade as upgrading

    book = FileBook(source)
    upgrading.check_older(book)
    out = out or source.with_name(upgrading.copy_name(book))
    protect_sources(out, [source])
    if out.exists() and not force:
        raise ViagerError(f"{out} existe déjà. Donnez un autre nom par --out, ou ajoutez --force.")
    with terminal.progress_bar() as status:
        said = upgrading.upgrade(book, source, out, status, force)
    print(*said, sep="\n")


def _destination(source: Path, out: Path | None, suffix: str) -> Path:
    out = out or source.with_name(f"{source.stem}_{suffix}.xlsx")
    check_writable(out, force=True)
    return out


def _read(book: FileBook, source: Path, out: Path, overrides: Overrides, force: bool) -> Closing:
    closing = read_closing(book, overrides)
    _protect_sources(out, [source], overrides, closing)
    check_writable(out, force, _FORCE)
    return closing


def _compute(
    closing: Closing, out: Path, command: str, earlier: Rows, *, as_json: bool, force: bool = False
) -> None:
    from viager_addin import files

    with terminal.progress_bar() as closing.status:
        outcome = run_steps(closing)
        exports = files.write_results(out, outcome, command, earlier, force)
    terminal.print_warnings(closing.warnings)
    if as_json:
        written = {"workbook": str(out), "exports": [str(path) for path in exports]}
        terminal.print_json(outcome.json | written)
        return
    terminal.print_figures(headlines.figures(outcome))
    for path in exports:
        print(f"Fichier joint : {path}")
    print(f"Classeur : {out}")


def _protect_sources(out: Path, books: list[Path], overrides: Overrides, closing: Closing) -> None:
    named = [file for given in overrides.files.values() for file in given]
    named += filter(None, (closing[link] for link in FILES.values()))
    protect_sources(out, [*map(str, books), *named, *closing.files])
