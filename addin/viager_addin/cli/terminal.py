"""How commands talk on a terminal: progress, figures, JSON and refusals."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from viager.closing.closing import Status


@contextmanager
def progress_bar() -> Iterator[Status]:
    """A bar on standard error, drawn only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda label, done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Lecture", total=None)
        yield lambda label, done, total: bar.update(
            task, description=label, completed=done, total=total
        )


def print_figures(figures: list[tuple[str, str]]) -> None:
    labels = max((len(label) for label, _ in figures), default=0)
    values = max((len(value) for _, value in figures), default=0)
    for label, value in figures:
        print(f"{label:<{labels}}  {value:>{values}}")


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"Avertissement : {warning}", file=sys.stderr)


def print_json(content: Mapping[str, Any]) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))
