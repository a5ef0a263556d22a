"""One run of a tool: the project is read on the main thread, and the engine is run on the task's."""

from __future__ import annotations

import runpy
import shutil
import tempfile
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProcessingFeedback, QgsProcessingUtils

from . import catalog, memory, results
from .controls.base import Form
from .engine.job import run_job
from .engine.locating import checked_engine
from .engine.process import EngineError
from .reports import reword_report
from .wording import Wording


class Run:
    def __init__(self, algorithm: Any, parameters: dict[str, Any], context: Any, feedback: Any) -> None:
        """A fault is kept for ``perform``: a task that fails as it is prepared never says that it has ended."""
        self._tool, self._fault = algorithm.tool, ""
        scratch = Path(tempfile.mkdtemp(prefix="geointerp-", dir=QgsProcessingUtils.tempFolder()))
        self._form = form = Form(algorithm, parameters, context, feedback or QgsProcessingFeedback(), scratch)
        loading_before = set(context.layersToLoadOnCompletion())
        try:
            self._command = algorithm.command(form)
        except EngineError as error:
            self._fault = str(error)
            return
        finally:
            # Asking for an output's path queues it for loading, whether or not a file of that name gets written.
            queued = context.layersToLoadOnCompletion()
            context.setLayersToLoadOnCompletion({path: queued[path] for path in queued if path in loading_before})
        self._to_open = {
            details.outputName: results.Request(details.name, details.project)
            for path, details in queued.items()
            if path in form.targets.values()
        }
        self._samples = _samples_layer(form)
        self._script = algorithm.asPythonCommand(_changed(form), context)
        if self._samples:
            memory.remember(self._samples, [str(name) for name in form.items("FIELD")])

    def perform(self, context: Any, feedback: Any) -> dict[str, Any]:
        form = self._form
        wording = Wording(self._tool, form.names)
        try:
            python = checked_engine(feedback)
            if self._fault:
                raise EngineError(self._fault)
            for write in form.copies:
                write(feedback)
            for text in form.warnings:
                feedback.pushWarning(text)
            feedback.pushCommandInfo(_for_the_shell(["geointerp", *self._command]))
            result = run_job(python, self._command, form.scratch, form.targets.values(), feedback, wording.for_form)
        finally:
            shutil.rmtree(form.scratch, ignore_errors=True)
        result.summary["warnings"] += form.warnings
        for report in results.reports_of(self._tool, result.summary):
            reword_report(report, wording, self._script, form.warnings, keeps_command=not form.copies)
        return results.deliver(self._tool, result, self._to_open, self._samples, context, wording)


def _samples_layer(form: Form) -> str:
    """Its id, if it is a layer of the project."""
    value, project = form.raw("INPUT_POINTS") or form.raw("INPUT"), form.context.project()
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        value = value.source.staticValue()
    layer = QgsProcessingUtils.mapLayerFromString(value, form.context, False) if isinstance(value, str) else value
    return layer.id() if project and hasattr(layer, "fields") and project.mapLayer(layer.id()) else ""


def _changed(form: Form) -> dict[str, Any]:
    """The parameters that are not at their defaults."""
    defaults = {each.name(): each.defaultValue() for each in form.algorithm.parameterDefinitions()}
    return {id: value for id, value in form.parameters.items() if form.raw(id) not in (None, defaults.get(id))}


def _for_the_shell(words: list[str]) -> str:
    """Return a command as the reports quote it. That module of the library needs nothing but the standard library."""
    return runpy.run_path(str(catalog.FOLDER / "library" / "geointerp" / "shells.py"))["joined"](words)
