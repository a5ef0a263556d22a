"""A layer lets go of its file for the moment in which the engine replaces it, since Windows replaces no open file."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import QgsDataProvider, QgsMapLayerStyle, QgsProject, QgsProviderRegistry
from qgis.PyQt.QtCore import QObject, pyqtSignal, pyqtSlot


@dataclass(frozen=True)
class _Released:
    """What a layer had before it let go."""

    id: str
    source: str
    provider: str
    crs: Any
    style: Any


class _Releaser(QObject):
    """It is made with the plugin, so its slots run on the main thread whichever thread hears the engine."""

    held = pyqtSignal(str, str)  # a run's token, and a file
    passed = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self._released: dict[str, list[_Released]] = {}  # by run

    @pyqtSlot(str, str)
    def release(self, run: str, file: str) -> None:
        """Close each layer that reads this file. One that is being edited stays open, and the engine says so."""
        for layer in QgsProject.instance().mapLayers().values():
            if _reads(layer, Path(file)) and not layer.isEditable():
                style = QgsMapLayerStyle()
                style.readFromLayer(layer)
                before = _Released(layer.id(), layer.source(), layer.providerType(), layer.crs(), style)
                self._released.setdefault(run, []).append(before)
                layer.setDataSource("", layer.name(), before.provider, QgsDataProvider.ProviderOptions())

    @pyqtSlot(str)
    def restore(self, run: str) -> None:
        """Open again, with their styles, the layers that were closed for a run."""
        for before in self._released.pop(run, []):
            if layer := QgsProject.instance().mapLayer(before.id):
                layer.setDataSource(before.source, layer.name(), before.provider, QgsDataProvider.ProviderOptions())
                before.style.writeToLayer(layer)
                layer.setCrs(before.crs)
                layer.triggerRepaint()


_releaser = _Releaser()
_releaser.held.connect(_releaser.release)
_releaser.passed.connect(_releaser.restore)


def release_soon(run: str, file: str) -> None:
    """Have the project's layers let go of a file, on behalf of the run with this token."""
    _releaser.held.emit(run, file)


def restore_soon(run: str) -> None:
    """Put back the layers that let go for this run."""
    _releaser.passed.emit(run)


def _reads(layer: Any, file: Path) -> bool:
    """The file may also be one beside the layer's own, such as a shapefile's table or a raster's pyramids."""
    name = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    if not name:
        return False
    own = Path(name).resolve()
    if own.suffix.lower() == ".shp":
        return own.with_suffix(file.suffix) == file
    return any(file == own.with_name(own.name + ending) for ending in ("", ".ovr", ".msk", ".aux.xml"))
