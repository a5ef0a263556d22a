"""The workbench's last step: a Processing tool, run as its form would run it, so that it enters the history."""

from __future__ import annotations

import time
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessing,
    QgsProcessingAlgRunnerTask,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
)
from qgis.gui import QgsGui
from qgis.PyQt.QtCore import QObject, pyqtSignal

from .. import borrowed
from ..controls.base import about
from ..reports import pages_in, title_of
from .settings import Settings

_running: set[MapRun] = set()  # a run outlives a window that is closed


def tool_and_parameters(settings: Settings, model: str) -> tuple[str, dict[str, Any]]:
    """The error, the outline and the report are named after the map, or are temporary if it is."""

    def target(tag: str, suffix: str) -> str:
        path = Path(settings.output)
        return str(path.with_name(f"{path.stem}{tag}{suffix}")) if settings.output else QgsProcessing.TEMPORARY_OUTPUT

    def opened(path: str) -> Any:
        return QgsProcessingOutputLayerDefinition(path, QgsProject.instance())

    areas: dict[str, Any] = {"footprint": {"FOOTPRINT": True}, "hull": {"HULL": True}, "mask": {"MASK": settings.mask}}
    is_tiff = Path(settings.output).suffix.lower() in (".tif", ".tiff")
    parameters = {
        "INPUT": settings.layer,
        "FIELD": [settings.field],
        **({"CELL_SIZE": settings.cell_size} if settings.cell_size else {}),
        **areas.get(settings.area, {}),
        "OUTPUT": opened(settings.output if is_tiff else target("", ".tif")),
        "ERROR": opened(target("_error", ".tif")),
        "REPORT": target("_report", ".html"),
    }
    if settings.area != "footprint":
        parameters["FOOTPRINT_OUTLINE"] = opened(target("_footprint", ".gpkg"))
    if settings.is_automatic:
        return "auto", parameters
    definition = QgsApplication.processingRegistry().algorithmById("geointerp:kriging").parameterDefinition("TRANSFORM")
    transform = about(definition)["choices"].index(settings.transform)
    return "kriging", {**parameters, "TRANSFORM": transform, "VARIOGRAM_TEXT": model}


def files_of(parameters: dict[str, Any]) -> list[Path]:
    """Those that a run would write and keep."""
    given = [parameters.get(id) for id in ("OUTPUT", "ERROR", "REPORT", "FOOTPRINT_OUTLINE")]
    paths = [each if isinstance(each, str) else each.sink.staticValue() for each in given if each is not None]
    return [Path(path) for path in paths if path != QgsProcessing.TEMPORARY_OUTPUT]


class _Log(QgsProcessingFeedback):
    def __init__(self) -> None:
        super().__init__()
        self.errors: list[str] = []
        self.stage = "Making the map"

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.errors.append(error)

    def setProgressText(self, text: str) -> None:
        self.stage = text


class MapRun(QObject):
    advanced = pyqtSignal(str, float)
    ended = pyqtSignal(dict, str)  # the results, and the error; neither after a cancel

    def __init__(self, tool: str, parameters: dict[str, Any]) -> None:
        from processing.tools.dataobjects import createContext

        super().__init__()
        self._algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"geointerp:{tool}")
        self._parameters, self._log = parameters, _Log()
        self._context = createContext(self._log)

    def start(self) -> None:
        _running.add(self)
        self._record()
        self._log.progressChanged.connect(self._advance)
        task = QgsProcessingAlgRunnerTask(self._algorithm, self._parameters, self._context, self._log)
        task.executed.connect(self._finish)
        QgsApplication.taskManager().addTask(task)

    def cancel(self) -> None:
        self._log.cancel()

    def _record(self) -> None:
        algorithm, given = self._algorithm, (self._parameters, self._context)
        command = algorithm.asPythonCommand(*given)
        QgsGui.processingRecentAlgorithmLog().push(algorithm.id())
        if hasattr(QgsGui, "historyProviderRegistry"):  # from QGIS 3.24
            entry = {"python_command": command, "algorithm_id": algorithm.id(), "parameters": algorithm.asMap(*given)}
            shell, is_possible = algorithm.asQgisProcessCommand(*given)
            QgsGui.historyProviderRegistry().addEntry(
                "processing", entry | ({"process_command": shell} if is_possible else {})
            )
        else:
            from processing.core.ProcessingLog import ProcessingLog

            ProcessingLog.addToLog(command)

    def _advance(self, percent: float) -> None:
        self.advanced.emit(f"{self._log.stage}…", percent)

    def _finish(self, is_done: bool, results: dict[str, Any]) -> None:
        _running.discard(self)
        if is_done and results:
            borrowed.load_results(self._algorithm, self._context, self._log)
            if (viewer := borrowed.results_list()) is not None:
                for page in pages_in(results):
                    viewer.addResult(self._algorithm.icon(), title_of(page), time.localtime(), str(page))
        self.ended.emit(results if is_done else {}, "\n".join(self._log.errors))
