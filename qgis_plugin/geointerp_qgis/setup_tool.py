"""The tool "Set up engine"."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFile,
)

from .algorithm import Algorithm
from .engine.installing import install
from .engine.locating import named_engine

_ANY = "All files (*)"  # the default filter refuses a name with no dot, such as python3
_HELP = (
    "Installs the engine that does the work of every geointerp tool. Run it once, and again after the plugin is "
    "updated.\n"
    "It makes a Python environment in your QGIS profile folder, downloads the scientific libraries into it, adds the "
    "plugin's own copy of geointerp, and compiles the kernels. That takes a few minutes and about 1 GB of disk. "
    "QGIS's own Python is not touched.\n"
    "It needs Python 3.11 or later, or uv, and looks for them itself."
)


class SetUpAlgorithm(Algorithm):
    def createInstance(self) -> SetUpAlgorithm:
        return SetUpAlgorithm()

    def name(self) -> str:
        return "set_up_engine"

    def displayName(self) -> str:
        return "Set up engine"

    def groupId(self) -> str:
        return "start"

    def tags(self) -> list[str]:
        return ["install", "setup", "update"]

    def shortHelpString(self) -> str:
        return _HELP

    def initAlgorithm(self, configuration: Any = None) -> None:
        helped = (
            (
                QgsProcessingParameterFile("PYTHON", "Python to build it with", optional=True, fileFilter=_ANY),
                "The program of Python 3.11 or later, if it is not found by itself. The engine is then built afresh.",
            ),
            (
                QgsProcessingParameterBoolean("CLUSTER", "Add Dask, for mapping on a cluster", False),
                "Also install what the parameter “Dask scheduler” needs.",
            ),
            (
                QgsProcessingParameterBoolean("REBUILD", "Start afresh", False),
                "Delete the engine's environment first, instead of bringing it up to date.",
            ),
        )
        for definition, help in helped:
            definition.setHelp(help)
            definition.setFlags(definition.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
            self.addParameter(definition)
        self.addOutput(QgsProcessingOutputFile("ENGINE", "The engine's Python"))

    def perform(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        python = install(
            feedback,
            base=self.parameterAsFile(parameters, "PYTHON", context),
            cluster=self.parameterAsBoolean(parameters, "CLUSTER", context),
            rebuild=self.parameterAsBoolean(parameters, "REBUILD", context),
        )
        feedback.pushInfo("The engine is ready.")
        if named := named_engine():
            feedback.pushWarning(f"The tools will still use {named.python}, until you clear {named.origin}.")
        return {"ENGINE": python}
