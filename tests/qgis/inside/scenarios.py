"""What the tests do inside QGIS."""

import os
import signal
import sys
import time
from pathlib import Path

import processing
from processing.gui.Postprocessing import handleAlgorithmResults
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsGeometry,
    QgsHillshadeRenderer,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsProperty,
    QgsRasterLayer,
    QgsRasterRange,
    QgsSettings,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize, QVariant
from qgis.PyQt.QtGui import QColor

PROJECT = QgsProject.instance()
STARTING_ENVIRONMENT = dict(os.environ)
SETTING = "Processing/Configuration/GEOINTERP_PYTHON"


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.heard = {"errors": [], "warnings": [], "notes": [], "commands": [], "stages": [], "progress": []}
        self.progressChanged.connect(self.heard["progress"].append)

    def reportError(self, text, fatalError=False):
        self.heard["errors"].append(text)

    def pushWarning(self, text):
        self.heard["warnings"].append(text)

    def pushInfo(self, text):
        self.heard["notes"].append(text)

    def pushConsoleInfo(self, text):
        self.heard["notes"].append(text)

    def pushCommandInfo(self, text):
        self.heard["commands"].append(text)

    def setProgressText(self, text):
        self.heard["stages"].append(text)


def reset():
    PROJECT.clear()
    QgsSettings().remove(SETTING)
    QgsSettings().remove("proxy")
    os.environ.clear()
    os.environ.update(STARTING_ENVIRONMENT)


def set_environment(**variables):
    for name, value in variables.items():
        os.environ.pop(name, None) if value is None else os.environ.update({name: value})


def set_engine_setting(python):
    QgsSettings().setValue(SETTING, python)


def child_environment():
    from geointerp_qgis.engine.environment import child_environment

    return child_environment()


def imported_modules():
    return sorted({name.split(".")[0] for name in sys.modules})


def toolbox():
    def parameter(definition):
        return {
            "type": definition.type(),
            "help": definition.help(),
            "optional": bool(definition.flags() & definition.FlagOptional),
            "advanced": bool(definition.flags() & definition.FlagAdvanced),
            "choices": definition.metadata()["geointerp"]["choices"] if definition.type() == "enum" else None,
            "labels": definition.options() if definition.type() == "enum" else None,
            "made": definition.isDestination() and definition.createByDefault(),
        }

    return {
        algorithm.name(): {
            "place": [algorithm.group(), algorithm.displayName()],
            "help": algorithm.shortHelpString(),
            "parameters": {each.name(): parameter(each) for each in algorithm.parameterDefinitions()},
            "outputs": {each.name(): each.type() for each in algorithm.outputDefinitions()},
        }
        for algorithm in QgsApplication.processingRegistry().providerById("geointerp").algorithms()
    }


def add_vector(source, name, provider="ogr", *, crs=None, subset=None, selected=None, virtual=None):
    layer = QgsVectorLayer(source, name, provider)
    assert layer.isValid()
    if crs:
        layer.setCrs(QgsCoordinateReferenceSystem(crs))
    if subset:
        layer.setSubsetString(subset)
    for field, expression in (virtual or {}).items():
        layer.addExpressionField(expression, QgsField(field, QVariant.Double))
    if selected:
        layer.selectByExpression(selected)
    return PROJECT.addMapLayer(layer).id()


def add_memory(name, geometry, fields, rows):
    """Each row is WKT followed by its numbers."""
    layer = QgsVectorLayer(geometry, name, "memory")
    layer.dataProvider().addAttributes([QgsField(field, QVariant.Double) for field in fields])
    layer.updateFields()
    for wkt, *values in rows:
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromWkt(wkt))
        feature.setAttributes(values)
        layer.dataProvider().addFeature(feature)
    return PROJECT.addMapLayer(layer).id()


def add_raster(source, name, nodata):
    layer = QgsRasterLayer(source, name)
    layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(nodata, nodata)])
    return PROJECT.addMapLayer(layer).id()


def edit_unsaved(layer_id, feature, field, value):
    layer = PROJECT.mapLayer(layer_id)
    layer.startEditing()
    assert layer.changeAttributeValue(feature, layer.fields().indexOf(field), value)


def qgis_value(given):
    """{"selected": layer}, {"open": path} and {"expression": text} stand for QGIS's own objects."""
    if not isinstance(given, dict):
        return given
    if "selected" in given:
        return QgsProcessingFeatureSourceDefinition(given["selected"], True)
    if "open" in given:
        return QgsProcessingOutputLayerDefinition(given["open"], PROJECT)
    return QgsProperty.fromExpression(given["expression"])


def _in_background(algorithm, parameters, watch=None):
    """As the dialog runs a tool: in a task, with its layers loaded afterwards."""
    context, log, ended = QgsProcessingContext(), Log(), []
    context.setProject(PROJECT)
    parameters = {name: qgis_value(value) for name, value in parameters.items()}
    assert algorithm.checkParameterValues(parameters, context)[0]
    before = set(PROJECT.mapLayers())
    task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, log)
    task.executed.connect(lambda _, results: ended.append(results))
    QgsApplication.taskManager().addTask(task)
    while not ended:
        QgsApplication.processEvents()
        time.sleep(0.01)
        if watch:
            watch(log)
    queued = len(context.layersToLoadOnCompletion())
    handleAlgorithmResults(algorithm, context, Log())
    loaded = {layer.name(): _described(layer) for id, layer in PROJECT.mapLayers().items() if id not in before}
    return {**log.heard, "results": ended[0], "loaded": loaded, "queued": queued}


def _described(layer):
    renderer = layer.renderer()
    is_raster = isinstance(layer, QgsRasterLayer)
    is_ramp = renderer is not None and renderer.type() == "singlebandpseudocolor"
    described = {
        "id": layer.id(),
        "source": layer.source(),
        "renderer": renderer and renderer.type(),
        "range": [renderer.classificationMin(), renderer.classificationMax()] if is_ramp else None,
        "visible": PROJECT.layerTreeRoot().findLayer(layer.id()).isVisible(),
    }
    if is_raster:
        statistics = layer.dataProvider().bandStatistics(1)
        legend = [label for label, _ in renderer.legendSymbologyItems()]
        return {**described, "legend": legend, "width": layer.width(), "greatest": statistics.maximumValue}
    return {**described, "legend": renderer and [item.label() for item in renderer.legendSymbolItems()]}


def describe(layer):
    return _described(PROJECT.mapLayer(layer))


def tree():
    return [node.name() for node in PROJECT.layerTreeRoot().findLayers()]


def colours_at(layers, points):
    """As the canvas would draw these layers, the first on top."""
    settings = QgsMapSettings()
    settings.setLayers([PROJECT.mapLayer(id) for id in layers])
    settings.setDestinationCrs(settings.layers()[-1].crs())
    settings.setExtent(settings.layers()[-1].extent().buffered(500))
    settings.setOutputSize(QSize(400, 400))
    settings.setBackgroundColor(QColor("black"))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    pixels = [settings.mapToPixel().transform(*point) for point in points]
    return [job.renderedImage().pixelColor(int(each.x()), int(each.y())).getRgb()[:3] for each in pixels]


def recolour(layer):
    """As a user who prefers another style."""
    found = PROJECT.mapLayer(layer)
    found.setRenderer(QgsHillshadeRenderer(found.dataProvider(), 1, 315, 45))


def load_as_result(path):
    from geointerp_qgis.layers.styling import Look, style

    layer = QgsRasterLayer(path, "result") if path.endswith(".tif") else QgsVectorLayer(path, "result")
    style(PROJECT.addMapLayer(layer), Look())
    return _described(layer)


def choose_transformation(source, target, operation):
    context = PROJECT.transformContext()
    context.addCoordinateOperation(*map(QgsCoordinateReferenceSystem, (source, target)), operation)
    PROJECT.setTransformContext(context)
    PROJECT.setCrs(QgsCoordinateReferenceSystem(target))


def set_proxy(**settings):
    for name, value in settings.items():
        QgsSettings().setValue(f"proxy/{name}", value)


def _algorithm(tool):
    return QgsApplication.processingRegistry().createAlgorithmById(f"geointerp:{tool}")


def run(tool, **parameters):
    return _in_background(_algorithm(tool), parameters)


def run_from_script(tool, **parameters):
    return processing.run(f"geointerp:{tool}", parameters)


def _children():
    tasks = Path("/proc/self/task").iterdir()
    return [int(pid) for task in tasks for pid in _read(task / "children").split()]


def _read(path):
    try:
        return path.read_text()
    except OSError:  # the thread has just ended
        return ""


def cancel(tool, folder, pattern, *, freeze=False, **parameters):
    """Cancel once ``pattern`` matches in ``folder``. A frozen engine cannot tidy up, like one deep in a long tile."""
    seen = []

    def watch(log):
        if not seen and any(Path(folder).glob(pattern)) and (children := _children()):
            if freeze:
                os.kill(children[0], signal.SIGSTOP)
            seen.extend(children)
            log.cancel()

    outcome = _in_background(_algorithm(tool), parameters, watch)
    assert seen, "the tool ended before it could be cancelled"
    return {**outcome, "alive": [pid for pid in seen if Path(f"/proc/{pid}").exists()]}


def save_model(path, samples):
    """A model that fits a variogram and kriges with it."""
    source = QgsProcessingModelChildParameterSource
    model = QgsProcessingModelAlgorithm("chain", "tests")
    shared = {"INPUT": source.fromStaticValue(samples), "FIELD": source.fromStaticValue("zinc")}
    steps = {
        "variogram": {"VARIOGRAM": source.fromStaticValue(1)},
        "kriging": {
            "VARIOGRAM_FILE": source.fromChildOutput("variogram", "OUTPUT"),
            "CELL_SIZE": source.fromStaticValue(100),
        },
    }
    for tool, own in steps.items():
        child = QgsProcessingModelChildAlgorithm(f"geointerp:{tool}")
        child.setChildId(tool)
        for name, value in {**shared, **own}.items():
            child.addParameterSources(name, [value])
        if tool == "kriging":
            output = QgsProcessingModelOutput("Zinc map")
            output.setChildId(tool)
            output.setChildOutputName("OUTPUT")
            child.setModelOutputs({"Zinc map": output})
        model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    assert model.toFile(path)


def save_model_of_one_step(path, tool, values):
    """A model whose one output is the summary of a tool that is given these fixed values."""
    model = QgsProcessingModelAlgorithm("one step", "tests")
    child = QgsProcessingModelChildAlgorithm(f"geointerp:{tool}")
    child.setChildId(tool)
    for name, value in values.items():
        child.addParameterSources(name, [QgsProcessingModelChildParameterSource.fromStaticValue(value)])
    output = QgsProcessingModelOutput("Summary")
    output.setChildId(tool)
    output.setChildOutputName("SUMMARY")
    child.setModelOutputs({"Summary": output})
    model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    assert model.toFile(path)


def run_model(path, parameters):
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(path)
    return _in_background(model, parameters)


def save_edits(layer_id):
    return PROJECT.mapLayer(layer_id).commitChanges()


def remove_unfinished(target, run):
    from geointerp_qgis.engine.job import _remove_unfinished

    _remove_unfinished([target], run)


def delete_unsaved(layer_id, feature):
    assert PROJECT.mapLayer(layer_id).deleteFeature(feature)
