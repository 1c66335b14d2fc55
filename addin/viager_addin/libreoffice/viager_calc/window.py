"""The office as one press of a button sees it."""

from __future__ import annotations

from contextlib import ExitStack
from typing import Any

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.document.MacroExecMode import USE_CONFIG

from .dialogs import service
from .document import Document
from .link import Refusal


class Window:
    """Keeps to the workbook that was active at the press, whichever the user then looks at."""

    def __init__(self) -> None:
        self._desktop = service("frame.Desktop")
        self._models = [self._desktop.getCurrentComponent()]
        self._suspensions: list[ExitStack] = []
        self._progress: Any = None
        self._still: Document | None = None

    def document(self) -> Document:
        """The same one while its user waits, so that it can remember what it has looked up."""
        model = self._models[-1]
        if self._still and self._still.model is model:
            return self._still
        if not hasattr(model, "Sheets"):
            raise Refusal("Aucun classeur n'est ouvert. Ouvrez un classeur Viager, ou créez-en un.")
        return Document(model)

    def accept_typing(self) -> None:
        """A menu can be used in the middle of an entry, which the cell does not hold yet."""
        if hasattr(self._models[-1], "Sheets"):
            frame = self._models[-1].CurrentController.Frame
            service("frame.DispatchHelper").executeDispatch(frame, ".uno:AcceptFormula", "", 0, ())

    def version(self) -> str:
        node = (PropertyValue(Name="nodepath", Value="/org.openoffice.Setup/Product"),)
        product = service("configuration.ConfigurationProvider").createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationAccess", node
        )
        return f"{product.ooName} {product.ooSetupVersionAboutBox}"

    def suspend(self) -> None:
        """Stop input, calculating, drawing and recording what to undo, until `resume`."""
        undo = ExitStack()
        self._suspensions.append(undo)
        model = self._models[-1]
        if not hasattr(model, "Sheets"):
            return
        # Showing progress lets keys and clicks through, and the inputs must not change meanwhile.
        window = model.CurrentController.Frame.ContainerWindow
        undo.callback(window.setEnable, window.isEnabled())
        window.setEnable(False)
        model.lockControllers()
        undo.callback(model.unlockControllers)
        model.addActionLock()
        undo.callback(model.removeActionLock)
        undo.callback(model.enableAutomaticCalculation, model.isAutomaticCalculationEnabled())
        model.enableAutomaticCalculation(False)
        undo.callback(setattr, model, "IsUndoEnabled", model.IsUndoEnabled)
        model.IsUndoEnabled = False
        undo.callback(setattr, self, "_still", self._still)
        self._still = Document(model)

    def resume(self) -> None:
        self._suspensions.pop().close()
        self._end_progress()

    def restore(self) -> None:
        """Undo whatever is still suspended, even if the worker has died."""
        while self._suspensions:
            self.resume()
        self._end_progress()

    def status(self, text: str) -> None:
        if self._progress is not None:
            self._progress.setText(text)
        elif self._models[-1] is not None:
            self._progress = self._models[-1].CurrentController.Frame.createStatusIndicator()
            self._progress.start(text, 0)

    def select(self, area: list) -> None:
        self.accept_typing()
        document = self.document()
        document.model.CurrentController.select(document.cells(area))

    def active_cell(self) -> list:
        document = self.document()
        selection = document.model.CurrentSelection
        if not hasattr(selection, "RangeAddress"):
            raise Refusal("Sélectionnez une seule cellule, puis recommencez.")
        return document.area(selection.getCellByPosition(0, 0))

    def open(self, path: str) -> None:
        self._end_progress()
        how = (PropertyValue(Name="MacroExecutionMode", Value=USE_CONFIG),)
        model = self._desktop.loadComponentFromURL(uno.systemPathToFileUrl(path), "_blank", 0, how)
        if model is None:
            raise Refusal(
                f"LibreOffice n'a pas pu ouvrir {path}. S'il est déjà ouvert, fermez-le ; "
                "sinon, ouvrez-le par Fichier > Ouvrir."
            )
        self._models.append(model)
        model.CurrentController.Frame.activate()

    def save_copy(self, path: str) -> None:
        how = (PropertyValue(Name="FilterName", Value="Calc MS Excel 2007 XML"),)
        self.document().model.storeToURL(uno.systemPathToFileUrl(path), how)

    def close(self) -> None:
        self._end_progress()
        self.document().model.close(True)
        self._models = self._models[:-1] or [None]
        if self._models[-1] is not None:
            self._models[-1].CurrentController.Frame.activate()

    def _end_progress(self) -> None:
        progress, self._progress = self._progress, None
        if progress is not None:
            progress.end()
