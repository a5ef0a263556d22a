"""What the plugin borrows from the Python of QGIS's Processing plugin, and what it does where that is gone.

None of it is a stable interface. QGIS 4.2 renames the form, and 4.4 moves its panel and the loading of results to C++.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

from qgis.core import QgsProcessingUtils


def _find(module: str, name: str) -> Any:
    try:
        return getattr(import_module(f"processing.{module}"), name, None)
    except ImportError:
        return None


def form_class() -> Any:
    """Return the class of a tool's form, or None."""
    return _find("gui.algorithm_widget", "AlgorithmWidget") or _find("gui.AlgorithmDialog", "AlgorithmDialog")


def results_list() -> Any:
    """Return the list behind the results viewer, or None."""
    return _find("core.ProcessingResults", "resultsList")


def results_group() -> str | None:
    """Return the name of the group in which the user has asked Processing to put all results, or None."""
    settings = _find("core.ProcessingConfig", "ProcessingConfig")
    if settings is None:
        return None
    return settings.getSetting("RESULTS_GROUP_NAME") or None


def load_results(algorithm: Any, context: Any, feedback: Any) -> None:
    """Add a finished tool's layers to the project, styled and in their places."""
    handle = _find("gui.Postprocessing", "handleAlgorithmResults")
    if handle is not None:
        handle(algorithm, context, feedback)
        return
    for source, details in context.layersToLoadOnCompletion().items():
        layer = QgsProcessingUtils.mapLayerFromString(source, context, True, details.layerTypeHint)
        if layer is None:
            feedback.reportError(f"QGIS cannot open {source}.")
            continue
        details.setOutputLayerName(layer)
        # A layer that was in the project before this run is not the context's to hand over.
        if context.temporaryLayerStore().mapLayer(layer.id()) is not None:
            details.project.addMapLayer(context.takeResultLayer(layer.id()))
        if details.postProcessor() is not None:
            details.postProcessor().postProcessLayer(layer, context, feedback)
