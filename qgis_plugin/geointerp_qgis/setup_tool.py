"""The tool "Set up engine"."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFile,
)
from qgis.PyQt.QtCore import QLockFile

from .algorithm import Algorithm
from .catalog import help_address
from .controls.base import absolute
from .engine.fetching import Sources
from .engine.installing import install
from .engine.locating import named_engine, profile_home
from .engine.process import EngineError
from .engine.proxy import proxy_variables
from .engine.targets import VERSIONS
from .news import news

_ANY = "All files (*)"  # the default filter refuses a name with no dot, such as python3
_VERSIONS = f"{min(VERSIONS)} to {max(VERSIONS)}"
_HELP = (
    "Installs the engine that does the work of every geointerp tool. Run it once, and again after the plugin is "
    "updated.\n"
    "It makes a Python environment in your QGIS profile folder, downloads the tested versions of the scientific "
    "libraries into it, adds the plugin's own copy of geointerp, compiles the kernels, and makes a test map. That "
    "takes a few minutes and about 1 GB of disk. An earlier engine stays until the new one works, and QGIS's own "
    "Python is not touched.\n"
    f"It looks for a Python of version {_VERSIONS}, and downloads one if none serves. It uses the proxy under "
    "Options > Network."
)


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Refuse to go on while another set-up, of this QGIS or of another, is working in the same folder."""
    folder.mkdir(parents=True, exist_ok=True)
    lock = QLockFile(str(folder / "engine.lock"))
    lock.setStaleLockTime(0)  # it is stale only when its process has gone
    if not lock.tryLock(0):
        raise EngineError("The engine is already being set up in this profile. Wait for that to finish.")
    try:
        yield
    finally:
        lock.unlock()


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

    def helpUrl(self) -> str:
        return help_address("qgis")

    def initAlgorithm(self, configuration: Any = None) -> None:
        helped = (
            (
                QgsProcessingParameterFile(
                    "WHEELS", "Folder of wheels", QgsProcessingParameterFile.Behavior.Folder, optional=True
                ),
                "For a computer with no connection: install the libraries from this folder, and download nothing.",
            ),
            (
                QgsProcessingParameterBoolean("DOWNLOAD_PYTHON", "Download a Python if none here serves", True),
                "Fetch uv from the package index, and have it fetch Python 3.12 into the profile folder.",
            ),
            (
                QgsProcessingParameterFile("PYTHON", "Python to build it with", optional=True, fileFilter=_ANY),
                f"The program of Python {_VERSIONS}, if it is not found by itself. The engine is then built afresh.",
            ),
            (
                QgsProcessingParameterBoolean("CLUSTER", "Add Dask, for mapping on a cluster", False),
                "Also install what the parameter “Dask scheduler” needs.",
            ),
            (
                QgsProcessingParameterBoolean("REBUILD", "Start afresh", False),
                "Build a new engine even if the present one is up to date and works.",
            ),
        )
        for definition, help in helped:
            definition.setHelp(help)
            definition.setFlags(definition.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
            self.addParameter(definition)
        self.addOutput(QgsProcessingOutputFile("ENGINE", "The engine's Python"))

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        self._proxy = proxy_variables()  # here, since QGIS may have to ask for its master password
        return True

    def perform(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        wheels = self.parameterAsFile(parameters, "WHEELS", context)
        sources = Sources(
            python=self.parameterAsFile(parameters, "PYTHON", context),
            wheels=wheels and absolute(wheels),
            may_download_python=self.parameterAsBoolean(parameters, "DOWNLOAD_PYTHON", context) and not wheels,
            proxy=self._proxy,
        )
        cluster = self.parameterAsBoolean(parameters, "CLUSTER", context)
        rebuild = self.parameterAsBoolean(parameters, "REBUILD", context)
        home = profile_home()
        with _alone_in(home.folder):
            python = install(feedback, home, sources, cluster=cluster, rebuild=rebuild)
        news.engine_is_ready.emit()
        feedback.pushInfo("The engine is ready.")
        if named := named_engine():
            feedback.pushWarning(f"The tools will still use {named.python}, until you clear {named.origin}.")
        return {"ENGINE": python}
