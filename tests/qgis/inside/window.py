"""A new user's first session, in the QGIS window: install the zip, open every form, map, and run a batch.

It writes what it saw to seen.json in the folder WINDOW_OUTPUT, with the screenshots that the guide uses.
"""

import faulthandler
import gc
import json
import os
import time
import traceback
from pathlib import Path

import processing
import pyplugin_installer
import qgis.utils
from processing.core.ProcessingConfig import ProcessingConfig
from processing.core.ProcessingResults import resultsList
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.modeler.ModelerParametersDialog import ModelerParametersDialog
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QComboBox, QDockWidget, QTextBrowser, QTreeView
from qgis.utils import iface

OUTPUT, SAMPLES = Path(os.environ["WINDOW_OUTPUT"]), Path(os.environ["WINDOW_SAMPLES"])
PROJECT = QgsProject.instance()


def wait(until=lambda: True, seconds=0.5):
    end = time.monotonic() + seconds
    while time.monotonic() < end or not until():
        QgsApplication.processEvents()
        time.sleep(0.01)


def photograph(widget, name):
    wait()
    widget.grab().save(str(OUTPUT / f"qgis-{name}.png"))


def open_form(tool, **values):
    dialog = processing.createAlgorithmDialog(f"geointerp:{tool}")
    for name, value in values.items():
        dialog.mainWidget().wrappers[name].setParameterValue(value, QgsProcessingContext())
    dialog.resize(1000, 700)
    dialog.show()
    return dialog


def add_layer(source, name):
    return PROJECT.addMapLayer(QgsVectorLayer(str(source), name))


def untouched_commands(tools, points, raster):
    """What each form sends when only its field is chosen."""
    from geointerp_qgis.controls.base import Form

    commands = {}
    for tool in tools:
        iface.setActiveLayer(raster if tool.startswith("sar") else points)
        dialog = open_form(tool, **({} if tool.startswith("sar") else {"FIELD": "zinc"}))
        context = QgsProcessingContext()
        context.setProject(PROJECT)
        form = Form(dialog.algorithm(), dialog.createProcessingParameters(), context, QgsProcessingFeedback(), OUTPUT)
        commands[tool] = dialog.algorithm().command(form)
        dialog.close()
    return commands


def cell_size_unit(**values):
    dialog = open_form("idw", **values)
    wait(seconds=0.1)
    units = dialog.mainWidget().wrappers["CELL_SIZE"].wrappedWidget().findChild(QComboBox)
    shown = units.currentText() if units.isVisible() else None
    dialog.close()
    return shown


def run(dialog):
    dialog.runButton().click()
    wait(dialog.runButton().isEnabled)


def run_batch(fields):
    dialog = BatchAlgorithmDialog(QgsApplication.processingRegistry().createAlgorithmById("geointerp:idw"))
    panel = dialog.mainWidget()
    panel.addRow(len(fields) - 1)
    columns = panel.parameter_to_column
    for row, field in enumerate(fields):
        for name, value in {"INPUT": str(SAMPLES / "meuse.gpkg"), "FIELD": field, "CELL_SIZE": 100}.items():
            panel.wrappers[row][columns[name]].setParameterValue(value, QgsProcessingContext())
        panel.tblParameters.cellWidget(row + 1, columns["OUTPUT"]).setValue(str(OUTPUT / f"batch_{field}.tif"))
    dialog.show()
    run(dialog)
    dialog.close()


def modeler_forms(tools):
    """Whether each tool's form in the modeler yields a step."""
    model, accepted = QgsProcessingModelAlgorithm(), []
    for tool in tools:
        algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"geointerp:{tool}")
        dialog = ModelerParametersDialog(algorithm, model)
        dialog.show()
        accepted.append(dialog.createAlgorithm() is not None)
        dialog.close()
    return accepted


def show_toolbox():
    window = iface.mainWindow()
    window.resize(1280, 800)
    window.findChild(QDockWidget, "Browser").hide()
    toolbox = window.findChild(QDockWidget, "ProcessingToolbox")
    toolbox.show()
    toolbox.searchBox.setText("geointerp")
    model = toolbox.findChild(QTreeView).model()
    provider = model.index(model.rowCount() - 1, 0)
    return model.index(0, 0, model.index(0, 0, provider)).data()


def session():
    pyplugin_installer.instance().installFromZipFile(os.environ["WINDOW_ZIP"])
    tools = [each.name() for each in QgsApplication.processingRegistry().providerById("geointerp").algorithms()]
    seen = {"first": show_toolbox(), "has_setting": "GEOINTERP_PYTHON" in ProcessingConfig.settings}
    open_form("set_up_engine").close()
    wheat = iface.addRasterLayer(str(SAMPLES / "wheat.tif"))
    meuse = add_layer(SAMPLES / "meuse.gpkg", "meuse")
    seen["commands"] = untouched_commands(set(tools) - {"set_up_engine"}, meuse, wheat)
    gps = PROJECT.addMapLayer(QgsVectorLayer("Point?crs=EPSG:4326", "gps", "memory"))
    seen["units"] = [cell_size_unit(INPUT=gps), cell_size_unit(INPUT=gps, TARGET_CRS="EPSG:2263")]
    gc.collect()  # closed forms must not hear of the removal
    PROJECT.removeMapLayers([gps.id(), wheat.id()])
    PROJECT.setCrs(meuse.crs())
    outline = add_layer(SAMPLES / "meuse_outline.gpkg", "outline")
    PROJECT.layerTreeRoot().findLayer(outline).setItemVisibilityChecked(False)

    form = open_form("auto", INPUT=meuse, FIELD="zinc", CELL_SIZE=20, MASK=outline)
    photograph(form, "form")
    run(form)
    run(open_form("variogram", INPUT=meuse, FIELD="zinc"))
    seen["viewer"] = [result.name for result in resultsList.getResults()]
    seen["layers"] = sorted(layer.name() for layer in PROJECT.mapLayers().values())
    tree = PROJECT.layerTreeRoot()
    lower = tree.findLayer(meuse)
    tree.insertChildNode(0, lower.clone())
    tree.removeChildNode(lower)
    meuse.renderer().symbol().setColor(QColor("white"))
    iface.layerTreeView().refreshLayerSymbology(meuse.id())
    iface.layerTreeView().expandAllNodes()
    iface.mapCanvas().setExtent(outline.extent().buffered(200))
    iface.mapCanvas().refresh()
    iface.messageBar().clearWidgets()
    iface.mainWindow().findChild(QDockWidget, "ResultsViewer").findChild(QTextBrowser).hide()
    wait(lambda: not iface.mapCanvas().isDrawing(), 1)
    photograph(iface.mainWindow(), "result")

    seen["modeler"] = modeler_forms(set(tools) - {"set_up_engine"})
    run_batch(["zinc", "lead"])
    qgis.utils.unloadPlugin("geointerp_qgis")
    seen["unloaded"] = QgsApplication.processingRegistry().providerById("geointerp") is None
    return seen


def main():
    faulthandler.enable(2)
    problems = []
    qgis.utils.showException = lambda *error, **_: problems.append("".join(traceback.format_exception(*error[:3])))
    try:
        seen = session()
    except Exception:
        seen = {}
        problems.append(traceback.format_exc())
    (OUTPUT / "seen.json").write_text(json.dumps({**seen, "problems": problems}, indent=1))
    os._exit(0)


QTimer.singleShot(500, main)
