"""The worker's end of the JSON lines exchanged with LibreOffice."""

import json
from datetime import date
from typing import Any, BinaryIO

import numpy as np

from viager.cells import Area, CellError
from viager.errors import ViagerError


class Channel:
    def __init__(self, incoming: BinaryIO, outgoing: BinaryIO) -> None:
        self._incoming, self._outgoing = incoming, outgoing

    def receive(self) -> dict[str, Any]:
        """The next message. The worker ends here once LibreOffice has gone."""
        line = self._incoming.readline()
        if not line:
            raise SystemExit
        return json.loads(line, object_hook=_decode)

    def send(self, **message: Any) -> None:
        self._outgoing.write(json.dumps(message, default=_encode).encode("ascii") + b"\n")
        self._outgoing.flush()

    def ask(self, method: str, *arguments: Any) -> Any:
        """Have LibreOffice run a method of `viager_calc`, such as `document.read`."""
        self.send(ask=method, arguments=arguments)
        reply = self.receive()
        if "refusal" in reply:
            raise ViagerError(reply["refusal"])
        return reply["result"]


def _encode(value: object) -> object:
    match value:
        case Area():
            return value.sheet, value.row, value.column, value.height, value.width
        case date():
            return {"date": value.isoformat()[:10]}
        case CellError():
            return {"error": value.text}
        case np.generic():
            return value.item()
    raise TypeError(f"a cell cannot hold {value!r}")


def _decode(fields: dict[str, Any]) -> object:
    match fields:
        case {"date": text}:
            return date.fromisoformat(text)
        case {"error": text}:
            return CellError(text)
    return fields
