"""The process that LibreOffice keeps alive to evaluate functions and to run buttons."""

import os
import sys
from collections.abc import Sequence
from typing import Any

from viager.cells import CellError
from viager.errors import ViagerError
from viager_addin.libreoffice.arguments import evaluate
from viager_addin.libreoffice.channel import Channel
from viager_addin.libreoffice.host import CalcHost
from viager_addin.process import collect_less_often


def serve(channel: Channel) -> None:
    while True:
        request = channel.receive()
        if "call" in request:
            channel.send(done=_cell_result(request["call"], request["arguments"]))
        else:
            # A worker that only evaluates functions never pays for this import.
            from viager_addin.menu import press

            press(request["press"], CalcHost(channel))
            channel.send(done=None)


def _cell_result(name: str, passed: Sequence[Any]) -> dict[str, Any]:
    try:
        _, outcome = evaluate(name, passed)
    except ViagerError as ambiguity:
        return {"rows": [[CellError("#VALUE!")]], "warnings": [str(ambiguity)]}
    rows = [[CellError(outcome.error)]] if outcome.error else outcome.rows
    return {"rows": rows, "warnings": outcome.warnings}


def main() -> None:
    collect_less_often(200_000)  # This process lives on, from one button to the next.
    # Whatever a library prints goes to standard error, and cannot pass for an answer.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    serve(Channel(sys.stdin.buffer, answers))


if __name__ == "__main__":
    main()
