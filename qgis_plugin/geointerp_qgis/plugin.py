"""What QGIS loads: the provider, the menu, and the setting that names an engine."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from . import catalog
from .algorithm import ICON, ToolAlgorithm
from .engine.locating import PYTHON_SETTING, remove_earlier_engines
from .setup_tool import SetUpAlgorithm


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "geointerp"

    def name(self) -> str:
        return "geointerp"

    def versionInfo(self) -> str:
        return catalog.library().version

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def loadAlgorithms(self) -> None:
        for tool in catalog.tools():
            self.addAlgorithm(ToolAlgorithm(tool))
        self.addAlgorithm(SetUpAlgorithm())

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        """What QGIS 4 asks in place of the extensions alone."""
        return [("GTiff", extension) for extension in self.supportedOutputRasterLayerExtensions()]

    def supportedOutputVectorLayerExtensions(self) -> list[str]:
        return ["gpkg", "shp", "geojson", "fgb", "csv", "xlsx"]

    def defaultRasterFileExtension(self) -> str:
        return "tif"

    def defaultVectorFileExtension(self, hasGeometry: bool = True) -> str:
        return "gpkg"

    def supportsNonFileBasedOutput(self) -> bool:
        return False


class Plugin:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self.menu: Any = None
        self._provider: Provider | None = None
        self._has_setting = False

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        from processing.core.ProcessingConfig import ProcessingConfig, Setting

        from .menu import Menu

        ProcessingConfig.settingIcons["geointerp"] = QIcon(ICON)
        label = "Python that has the engine (blank: the one from Set up engine)"
        setting = Setting("geointerp", PYTHON_SETTING, label, "", valuetype=Setting.FILE)
        ProcessingConfig.addSetting(setting)
        setting.read()
        self._has_setting = True
        self.initProcessing()
        self.menu = Menu(self._iface)
        remove_earlier_engines()

    def unload(self) -> None:
        if self.menu is not None:
            self.menu.remove()
            self.menu = None
        if self._has_setting:
            from processing.core.ProcessingConfig import ProcessingConfig

            ProcessingConfig.removeSetting(PYTHON_SETTING)
            self._has_setting = False
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider("geointerp")
            self._provider = None
