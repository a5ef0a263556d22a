"""The workbench in QGIS: its pickers, the project that remembers it, and the layers that it follows."""

from __future__ import annotations

import shutil
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import QgsMapLayerProxyModel, QgsMessageLog, QgsProcessingUtils, QgsProject
from qgis.gui import QgsFieldComboBox, QgsFileWidget, QgsMapLayerComboBox
from qgis.PyQt.QtCore import Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QCloseEvent, QDesktopServices, QIcon
from qgis.PyQt.QtWidgets import QMainWindow, QMessageBox

from .. import catalog, first_run, memory
from ..algorithm import ICON
from ..engine.environment import child_environment
from ..engine.locating import lack_of_engine, remove_earlier_engines
from ..news import news
from ..reports import digest, pages_in
from ..wording import Wording
from .bench import Bench
from .reading import Reading
from .running import MapRun, files_of, tool_and_parameters
from .settings import Settings

_ENTRY = ("geointerp", "workbench")
_SIZE = (1180, 640)  # fits a screen of 1366 x 768 with its task bar
_QUIET_MILLISECONDS = 600  # after an edit of the layer, before it is read again
_LAYER_CHANGES = ("dataChanged", "layerModified", "afterRollBack", "subsetStringChanged", "crsChanged")


class Window(QMainWindow):
    def __init__(self, iface: Any) -> None:
        super().__init__(iface.mainWindow())
        self._iface, self._project = iface, QgsProject.instance()
        self.settings = Settings.restored(self._project.readEntry(*_ENTRY)[0])
        self.bench, self.is_closed = Bench(self.settings), False
        self.layers, self.fields, self.masks = QgsMapLayerComboBox(), QgsFieldComboBox(), QgsMapLayerComboBox()
        self.output = QgsFileWidget()
        self._scratch = Path(tempfile.mkdtemp(prefix="geointerp-", dir=QgsProcessingUtils.tempFolder()))
        self._reading: Reading | None = None
        self._run: MapRun | None = None
        self._ids: list[int] = []
        self._python = ""
        self._written: set[Path] = set()
        self._followed: Any = None
        self._pause = QTimer(self, singleShot=True, interval=_QUIET_MILLISECONDS)
        self._lay_out()
        self._restore()
        self._connect()
        self._read()

    def closeEvent(self, event: QCloseEvent) -> None:
        """A map that is being made goes on, and loads when it is done."""
        if not self.is_closed:
            self.is_closed = True
            self._stop_reading()
            self._follow(None)
            for picker in (self.layers, self.fields, self.masks):
                picker.blockSignals(True)
            self._project.layersWillBeRemoved.disconnect(self._lose_layers)
            self.bench.link.stop()
            shutil.rmtree(self._scratch, ignore_errors=True)
        super().closeEvent(event)

    def _restore(self) -> None:
        settings = self.settings
        layer = self._project.mapLayer(settings.layer)
        if layer is None or settings.field not in layer.fields().names():
            layer = memory.likely_samples(self._iface.activeLayer())
            settings.layer, settings.field = ("", "") if layer is None else (layer.id(), memory.likely_field(layer))
            settings.forget_model()
        self.layers.setLayer(layer)
        self.fields.setLayer(layer)
        self.fields.setField(settings.field)
        self.masks.setLayer(self._project.mapLayer(settings.mask))
        self.output.setFilePath(settings.output and self._project.readPath(settings.output))
        settings.output = self.output.filePath()
        self._follow(layer)

    def _remember(self) -> None:
        self.masks.setEnabled(self.settings.area == "mask")
        self.bench.map_page.make.setEnabled(self.bench.can_map or self._run is not None)
        self.bench.map_page.form.setEnabled(self.bench.can_map)
        # The project decides whether paths are relative, so that it can be moved with its maps.
        saved = replace(self.settings, output=self._project.writePath(self.settings.output)).saved()
        if self.bench.samples and saved != self._project.readEntry(*_ENTRY)[0]:
            self._project.writeEntry(*_ENTRY, saved)

    def _choose_layer(self, layer: Any) -> None:
        if ("" if layer is None else layer.id()) == self.settings.layer:
            return
        self.fields.blockSignals(True)
        self.fields.setLayer(layer)
        self.fields.setField("" if layer is None else memory.likely_field(layer))
        self.fields.blockSignals(False)
        self.settings.layer, self.settings.cell_size = "" if layer is None else layer.id(), None
        self._follow(layer)
        self._choose_field()

    def _choose_field(self) -> None:
        self.settings.field = self.fields.currentField()
        self.settings.forget_model()
        # The file was named for the last field's map, which this one's must not replace unasked.
        self._written.clear()
        self.bench.map_page.outcome.clear()
        self._read()

    def _choose_mask(self, layer: Any) -> None:
        if (id := "" if layer is None else layer.id()) != self.settings.mask:
            self.settings.mask = id
            self._read()

    def _choose_output(self, path: str) -> None:
        self.settings.output = path.strip()
        self._remember()

    def _follow(self, layer: Any) -> None:
        for name in _LAYER_CHANGES:
            if self._followed is not None:
                with suppress(RuntimeError, TypeError):
                    getattr(self._followed, name).disconnect(self._read_soon)
            if layer is not None:
                getattr(layer, name).connect(self._read_soon)
        self._followed = layer

    def _lose_layers(self, ids: list[str]) -> None:
        """A picker would move on to another layer by itself, and that is not the user's choice."""
        if self.settings.mask in ids:
            self.masks.setLayer(None)
        if self.settings.layer in ids:
            self.layers.setLayer(None)
            self.bench.tabs.setCurrentIndex(0)
            self.bench.banner.say("The layer of samples was removed from the project. Choose another.")

    def _read_soon(self, *_: object) -> None:
        self._pause.start()

    def _read(self) -> None:
        self._stop_reading()
        self.bench.clear()
        self._remember()
        layer = self.layers.currentLayer()
        if lack := lack_of_engine():
            self.bench.banner.say(lack, "Set up engine…", first_run.open_set_up)
        elif layer is None:
            self.bench.banner.say("Choose a layer of points, or a table with coordinates.")
        elif not self.settings.field:
            self.bench.banner.say("Choose the field that holds the measured values.")
        else:
            for earlier in self._scratch.iterdir():
                shutil.rmtree(earlier, ignore_errors=True)
            folder = Path(tempfile.mkdtemp(dir=self._scratch))
            self._reading = Reading(layer, self.masks.currentLayer(), folder, self._python, self._open)
            self._reading.start()
            self.bench.show_task("Reading the samples…")

    def _stop_reading(self) -> None:
        self._pause.stop()
        if self._reading is not None:
            self._reading.abandon()
            self._reading = None
            self.bench.show_task("")

    def _open(self, reading: Reading) -> None:
        self._reading = None
        self.bench.show_task("")
        if reading.error:
            remedy = (
                ("Set up engine…", first_run.open_set_up) if reading.is_engine_at_fault else ("Try again", self._read)
            )
            self.bench.banner.say(reading.error, *remedy)
            return
        self._python, self._ids = reading.python, reading.ids
        field, layer = self.settings.field, self.layers.currentLayer()
        memory.remember(layer.id(), [field])
        (tool,) = (each for each in catalog.tools() if each.id == "kriging")
        self.bench.reword = Wording(tool, {reading.samples.name: layer.name()}).for_form
        files = (str(reading.samples), reading.renamed.get(field, field), str(reading.mask or ""))
        self.bench.open(reading.python, child_environment(), *files)

    def _restart(self) -> None:
        self.bench.link.stop()
        self._python = ""
        self._read()

    def _report_stop(self, printed: str) -> None:
        if printed:
            QgsMessageLog.logMessage(printed, "geointerp", notifyUser=False)
        self.bench.clear()
        self._remember()
        details = " The details are in the Log Messages panel, under geointerp." * bool(printed)
        self.bench.banner.say(f"The engine stopped. Your settings are kept.{details}", "Start it again", self._restart)

    def _select(self, row: int) -> None:
        layer, canvas = self.layers.currentLayer(), self._iface.mapCanvas()
        feature = self._ids[row - 1]
        layer.selectByIds([feature])
        if layer.isSpatial():
            canvas.panToFeatureIds(layer, [feature], False)
            canvas.flashFeatureIds(layer, [feature])

    def _open_form(self) -> None:
        first_run.open_form(*tool_and_parameters(self.settings, self.bench.model_text()))

    def _make_map(self) -> None:
        if self._run is not None:
            self._run.cancel()
            return
        tool, parameters = tool_and_parameters(self.settings, self.bench.model_text())
        if not self._may_write(files_of(parameters)):
            return
        self._run = MapRun(tool, parameters)
        self._run.advanced.connect(self.bench.show_task)
        self._run.ended.connect(self._show_outcome)
        self.bench.map_page.make.setText("Cancel")
        self.bench.map_page.outcome.clear()
        self.bench.show_task("Making the map…")
        self._run.start()

    def _may_write(self, files: list[Path]) -> bool:
        """It asks once, since trying another model on the same file is the usual thing."""
        if names := [file.name for file in files if file.exists() and file not in self._written]:
            question = f"Replace {', '.join(names)} in {files[0].parent}?"
            if QMessageBox.question(self, "geointerp", question) != QMessageBox.StandardButton.Yes:
                return False
        self._written.update(files)
        return True

    def _show_outcome(self, results: dict[str, Any], error: str) -> None:
        self._run, page = None, self.bench.map_page
        page.make.setText("Make the map")
        self.bench.show_task("")
        if results:
            page.outcome.setHtml("".join(digest(each, 0) for each in pages_in(results)))
        else:
            page.outcome.setPlainText(error or "Cancelled. Nothing was written.")
        if not self.is_closed:
            self._remember()

    def _connect(self) -> None:
        bench = self.bench
        self.layers.layerChanged.connect(self._choose_layer)
        self.fields.fieldChanged.connect(self._field_picked)
        self.masks.layerChanged.connect(self._choose_mask)
        self.output.fileChanged.connect(self._choose_output)
        self._pause.timeout.connect(self._read)
        self._project.layersWillBeRemoved.connect(self._lose_layers)
        self._project.cleared.connect(self.close)
        news.engine_is_ready.connect(self._restart_if_open)
        bench.changed.connect(self._remember)
        bench.picked.connect(self._select)
        bench.link.stopped.connect(self._report_stop)
        bench.help.clicked.connect(lambda: QDesktopServices.openUrl(QUrl(catalog.help_address("qgis"))))
        bench.map_page.make.clicked.connect(self._make_map)
        bench.map_page.form.clicked.connect(self._open_form)
        bench.map_page.outcome.anchorClicked.connect(QDesktopServices.openUrl)

    def _field_picked(self, field: str) -> None:
        if field != self.settings.field:
            self._choose_field()

    def _restart_if_open(self) -> None:
        if not self.is_closed:
            self._restart()
            remove_earlier_engines()

    def _lay_out(self) -> None:
        kinds = QgsMapLayerProxyModel.Filter
        self.layers.setFilters(kinds.PointLayer | kinds.NoGeometry)
        self.masks.setFilters(kinds.PolygonLayer)
        for picker in (self.layers, self.masks):
            picker.setAllowEmptyLayer(True)
        self.fields.setAllowEmptyFieldName(True)
        self.output.setStorageMode(QgsFileWidget.StorageMode.SaveFile)
        self.output.setConfirmOverwrite(False)
        self.output.setFilter("GeoTIFF (*.tif *.tiff)")
        self.output.lineEdit().setPlaceholderText("A temporary file")
        self.output.setToolTip("The standard error and the report are saved beside it.")
        self.bench.samples_page.pickers.addRow("Layer", self.layers)
        self.bench.samples_page.pickers.addRow("Field", self.fields)
        self.bench.map_page.pickers.insertRow(1, "Polygons", self.masks)
        self.bench.map_page.pickers.addRow("Save as", self.output)
        self.setCentralWidget(self.bench)
        self.setWindowTitle("geointerp workbench")
        self.setWindowIcon(QIcon(ICON))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        room = self._iface.mainWindow().screen().availableGeometry()
        self.resize(min(_SIZE[0], room.width() - 20), min(_SIZE[1], room.height() - 40))
