"""What the tests do in the QGIS window."""

import gc
import os
import signal
import sys
from pathlib import Path

import hands
import processing
import pyplugin_installer
import qgis.gui
import qgis.utils
import scenarios
from hands import wait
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
)
from qgis.gui import QgsGui
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QDockWidget,
    QGroupBox,
    QLabel,
    QPushButton,
    QScrollArea,
    QSlider,
    QTabWidget,
    QTextBrowser,
    QTextEdit,
    QTreeView,
)
from qgis.utils import iface

PROJECT = QgsProject.instance()
forms = []


def menu():
    return qgis.utils.plugins["geointerp_qgis"].menu


def install(archive):
    iface.mainWindow().setGeometry(0, 0, 1366, 740)
    iface.mainWindow().findChild(QDockWidget, "Browser").hide()
    pyplugin_installer.instance().installFromZipFile(archive)
    wait(seconds=0.2)
    return {
        "offers": offers(iface.messageBar()),
        "toolbar": [action.text() for action in iface.pluginToolBar().actions()],
        "menu": [
            a.text() for top in iface.pluginMenu().actions() if top.text() == "geointerp" for a in top.menu().actions()
        ],
        "has_setting": "GEOINTERP_PYTHON" in ProcessingConfig.settings,
    }


def unload():
    qgis.utils.unloadPlugin("geointerp_qgis")
    left = [action.text() for action in [*iface.pluginToolBar().actions(), *iface.pluginMenu().actions()]]
    return {"provider": QgsApplication.processingRegistry().providerById("geointerp"), "actions": left}


def offers(bar):
    return [button.text() for item in bar.items() for button in item.findChildren(QPushButton)]


def accept_offer(text):
    (button,) = (b for item in iface.messageBar().items() for b in item.findChildren(QPushButton) if b.text() == text)
    button.click()
    wait(seconds=0.2)


def tidy():
    while forms:
        if not sip.isdeleted(form := forms.pop()):
            form.close()
    gc.collect()  # closed forms must not hear of the layers' removal
    for layer in PROJECT.mapLayers().values():
        if layer.isEditable():  # QGIS would ask whether to save
            layer.rollBack()
    PROJECT.clear()


def processing_folder():
    return Path(processing.__file__).parent


def activate(layer):
    iface.setActiveLayer(PROJECT.mapLayer(layer))


def viewer():
    return [result.name for result in resultsList.getResults()]


def last_in_history():
    if hasattr(QgsGui, "historyProviderRegistry"):
        return QgsGui.historyProviderRegistry().queryEntries()[-1].entry["python_command"]
    from processing.core.ProcessingLog import ProcessingLog

    return ProcessingLog.getLogEntries()[-1].text


def repeat_from_history():
    command = last_in_history()
    return eval(command[command.index("processing.run") :].strip(), {"processing": processing})["OUTPUT"]


def first_tool():
    toolbox = iface.mainWindow().findChild(QDockWidget, "ProcessingToolbox")
    toolbox.searchBox.setText("geointerp")
    model = toolbox.findChild(QTreeView).model()
    provider = model.index(model.rowCount() - 1, 0)
    return model.index(0, 0, model.index(0, 0, provider)).data()


def open_form(tool, **values):
    forms.append(form := processing.createAlgorithmDialog(f"geointerp:{tool}"))
    context = QgsProcessingContext()
    context.setProject(PROJECT)
    for name, value in values.items():
        form.mainWidget().wrappers[name].setParameterValue(scenarios.qgis_value(value), context)
    gc.collect()  # what the plugin adds to a form must outlive this
    form.resize(960, 680)
    form.show()
    wait(seconds=0.05)
    return describe_form()


def open_form_without(owner, name, tool, **values):
    """Open a form as a user of the public interface would, while a module or a class of QGIS lacks one name."""
    owner = getattr(qgis.gui, owner, None) or sys.modules[owner]
    getattr(owner, name)  # sip fills a class on first use
    kept = vars(owner)[name]
    delattr(owner, name)
    try:
        assert not hasattr(owner, name)
        forms.append(form := processing.createAlgorithmDialog(f"geointerp:{tool}", values))
    finally:
        setattr(owner, name, kept)
    gc.collect()
    form.show()
    wait(seconds=0.05)
    return describe_form()


def describe_form():
    form = forms[-1]
    wrappers = form.mainWidget().wrappers
    shown = {name: each for name, each in wrappers.items() if each.wrappedWidget().isVisible()}
    field = wrappers["FIELD"].wrappedWidget() if "FIELD" in wrappers else None
    picker = field if field is None or isinstance(field, QComboBox) else field.findChild(QComboBox)
    boxes = [box for box in form.findChildren(QGroupBox) if box.isVisible()]
    return {
        "offers": offers(form.messageBar()),
        "shown": list(shown),
        "labels": {name: each.wrappedLabel().text() for name, each in wrappers.items() if each.wrappedLabel()},
        "groups": {
            box.title(): [n for n, w in wrappers.items() if box.isAncestorOf(w.wrappedWidget())] for box in boxes
        },
        "input": wrappers["INPUT"].parameterValue() if "INPUT" in wrappers else None,
        "field": None if picker is None else picker.currentText(),
        "help": form.algorithm().helpUrl(),
    }


def pick_field(name):
    hands.choose(forms[-1].mainWidget().wrappers["FIELD"].wrappedWidget().findChild(QComboBox), name)
    return describe_form()


def unfold(title):
    (box,) = (box for box in forms[-1].findChildren(QGroupBox) if box.title() == title)
    box.setProperty("collapsed", False)
    wait(seconds=0.2)
    return describe_form()


def scroll_form_to_end():
    bar = forms[-1].mainWidget().findChild(QScrollArea).verticalScrollBar()
    bar.setValue(bar.maximum())


def command_of_form(folder):
    """Of each control that has what it needs."""
    from geointerp_qgis.controls.base import Form
    from geointerp_qgis.engine.process import EngineError

    context, algorithm, words = QgsProcessingContext(), forms[-1].algorithm(), []
    context.setProject(PROJECT)
    values = {name: wrapper.parameterValue() for name, wrapper in forms[-1].mainWidget().wrappers.items()}
    form = Form(algorithm, values, context, QgsProcessingFeedback(), Path(folder))
    for control in algorithm.controls:
        option = control.option
        try:
            said = control.words(form)
        except EngineError:
            assert option.required
        else:
            words += [] if option.required or option.made_by_default or option.id == "FIELD" else said
    return words


def run_form(form=None):
    form = form or forms[-1]
    form.runButton().click()
    wait(form.runButton().isEnabled, 0.3)
    tabs = form.findChild(QTabWidget)
    return {
        "tab": tabs.tabText(tabs.currentIndex()),
        "html": getattr(tabs.currentWidget(), "toHtml", str)(),
        "log": tabs.widget(1).findChild(QTextEdit).toPlainText()[-1000:],
    }


def run_batch(samples, fields, folder):
    dialog = BatchAlgorithmDialog(QgsApplication.processingRegistry().createAlgorithmById("geointerp:idw"))
    panel = dialog.mainWidget()
    panel.addRow(len(fields) - 1)
    columns = panel.parameter_to_column
    for row, field in enumerate(fields):
        for name, value in {"INPUT": samples, "FIELD": field, "CELL_SIZE": 100}.items():
            panel.wrappers[row][columns[name]].setParameterValue(value, QgsProcessingContext())
        panel.tblParameters.cellWidget(row + 1, columns["OUTPUT"]).setValue(f"{folder}/batch_{field}.tif")
    dialog.show()
    run_form(dialog)
    dialog.close()


def opens_in_modeler(tool):
    model, algorithm = (
        QgsProcessingModelAlgorithm(),
        QgsApplication.processingRegistry().createAlgorithmById(f"geointerp:{tool}"),
    )
    dialog = ModelerParametersDialog(algorithm, model)
    dialog.show()
    step = dialog.createAlgorithm()
    dialog.close()
    return step is not None


def step_to_band(layer, band):
    wait(seconds=0.2)
    (slider,) = (each for each in iface.layerTreeView().findChildren(QSlider) if each.isVisible())
    slider.setValue(band)
    (found,) = PROJECT.mapLayersByName(layer)
    return {"bands": found.renderer().usesBands(), "label": slider.parent().findChild(QLabel).text()}


# The workbench. Each of these waits for the engine, and returns what the user then sees.


def bench():
    return menu().window.bench


def look(page=None):
    hands.settle(bench())
    if page is not None:
        bench().tabs.setCurrentIndex(page)
        wait()
    window = menu().window
    return {**hands.seen(bench()), "field": window.fields.currentField(), "size": [window.width(), window.height()]}


def open_workbench(*, waiting=True):
    menu().actions[0].trigger()
    return look() if waiting else None


def close_workbench():
    menu().window.close()


def is_workbench_open():
    return not sip.isdeleted(menu().window) and menu().window.isVisible()


def choose_samples(layer=None, field=None):
    if layer:
        menu().window.layers.setLayer(PROJECT.mapLayer(layer))
    if field:
        menu().window.fields.setField(field)
    return look()


def type_number(name, text):
    page = bench().variogram_page
    hands.type_into({**page.boxes, **vars(page), "cell_size": bench().map_page.cell_size}[name], text)
    return look()


def choose(name, choice):
    hands.choose(getattr(bench().map_page if name == "area" else bench().variogram_page, name), choice)
    return look()


def choose_mask(layer):
    menu().window.masks.setLayer(PROJECT.mapLayer(layer))
    return look()


def drag(handle, right, down):
    look(1)
    behind = hands.drag(bench().variogram_page.chart, handle, right, down)
    return {**look(), "behind": max(behind)}


def point_on_variogram_map(east, north):
    rose = bench().variogram_page.rose
    hands.click(rose, rose.at(east, north))
    return look()


def press(button):
    buttons = {each.text(): each for each in menu().window.findChildren(QPushButton)}
    buttons[button].click()
    return look()


def click_ringed(page):
    """Returns the values of the features that are then selected."""
    look(page)
    chart = bench().variogram_page.scatter if page else bench().samples_page.plan
    hands.click(chart, chart.at(*max((chart.points[each] for each in chart.ringed), key=lambda point: point[0])))
    window = menu().window
    return [feature[window.fields.currentField()] for feature in window.layers.currentLayer().selectedFeatures()]


def make_map(path=""):
    look(2)
    menu().window.output.setFilePath(path)
    return press("Make the map")


def cancel_map():
    bench().map_page.make.click()
    wait(seconds=0.5)
    return press("Cancel")


def open_in_form():
    from geointerp_qgis import first_run

    bench().map_page.form.click()
    forms.append([*first_run._forms.values()][-1])
    return {name: str(each.parameterValue()) for name, each in forms[-1].mainWidget().wrappers.items()}


def kill_engine_midway():
    """It is frozen first, so that it dies with a request unanswered. Returns how long QGIS was ever held up."""
    os.kill(pid := bench().link.pid, signal.SIGSTOP)
    hands.type_into(bench().variogram_page.boxes["range"], "777")
    held_up = wait(seconds=0.3)
    assert bench().is_busy
    os.kill(pid, signal.SIGKILL)
    return {**look(), "held_up": held_up}


def remove_layer(layer):
    PROJECT.removeMapLayer(layer)
    return look()


def after_a_pause():
    wait(seconds=0.9)
    return look()


def save_and_reopen(path):
    assert PROJECT.write(path)
    PROJECT.clear()
    wait(seconds=0.1)
    was_closed = not is_workbench_open()
    assert PROJECT.read(path)
    return was_closed


def set_theme(name):
    QgsApplication.setUITheme(name)
    wait(seconds=0.5)


def photograph(what, path):
    if what == "canvas":
        iface.messageBar().clearWidgets()
        iface.mainWindow().findChild(QDockWidget, "ResultsViewer").findChild(QTextBrowser).hide()
    wait(lambda: not iface.mapCanvas().isDrawing(), 0.8)
    widget = forms[-1] if what == "form" else menu().window if what == "workbench" else iface.mainWindow()
    widget.grab().save(path)


def open_dialogs():
    return [each.windowTitle() for each in iface.mainWindow().findChildren(QDialog) if each.isVisible()]


def main_offers():
    return offers(iface.messageBar())


def id_of(name):
    return PROJECT.mapLayersByName(name)[0].id()


def finish_set_up(python):
    """As set-up ends, without its minutes of installing."""
    from geointerp_qgis.news import news

    os.environ["GEOINTERP_PYTHON"] = python
    news.engine_is_ready.emit()
    wait(seconds=0.3)


def open_sample_project():
    menu().open_sample()


def remove_results():
    PROJECT.removeMapLayers([id for id, layer in PROJECT.mapLayers().items() if layer.name().startswith("zinc")])
