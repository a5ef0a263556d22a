"""The colours that results load with."""

from __future__ import annotations

import math
from typing import Any

from qgis.core import (
    QgsClassificationQuantile,
    QgsColorRampLegendNodeSettings,
    QgsColorRampShader,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsGraduatedSymbolRenderer,
    QgsProcessingLayerPostProcessorInterface,
    QgsRasterBandStats,
    QgsRasterLayer,
    QgsRasterShader,
    QgsSingleBandPseudoColorRenderer,
    QgsSymbol,
)
from qgis.PyQt.QtGui import QColor

# Spelt out, since a profile's style library may lack any named ramp.
_RAMPS = {
    "estimate": ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725"),
    "error": ("#fcfdbf", "#fc8961", "#b73779", "#51127c", "#000004"),
    "diverging": ("#2166ac", "#92c5de", "#f7f7f7", "#f4a582", "#b2182b"),
    "probability": ("#ffffcc", "#fed976", "#fd8d3c", "#e31a1c", "#800026"),
    "count": ("#f7fbff", "#c6dbef", "#6baed6", "#2171b5", "#08306b"),
}
_COLOURED_FIELDS = ("estimate", "level", "lower")
_SAMPLED_CELLS = 250_000
_TAIL = 0.02
_CLASSES = 7
_alive: list[_Styler] = []  # QGIS calls a post-processor after the algorithm has gone, and does not keep it alive


def styler(ramp: str, *, hidden: bool) -> Any:
    """``hidden`` unticks a raster that would cover the main result."""
    _alive.append(made := _Styler(ramp, hidden))
    return made


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, ramp: str, hidden: bool) -> None:
        super().__init__()
        self._ramp, self._hidden = ramp, hidden

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        (_colour_raster if isinstance(layer, QgsRasterLayer) else _colour_features)(layer, self._ramp)
        layer.triggerRepaint()
        node = context.project() and context.project().layerTreeRoot().findLayer(layer.id())
        if self._hidden and node is not None:
            node.setItemVisibilityChecked(False)


def _gradient(ramp: str) -> Any:
    colours = [QColor(code) for code in _RAMPS[ramp]]
    stops = [QgsGradientStop(place / (len(colours) - 1), colour) for place, colour in enumerate(colours)]
    return QgsGradientColorRamp(colours[0], colours[-1], False, stops[1:-1])


def _colour_raster(layer: Any, ramp: str) -> None:
    provider = layer.dataProvider()
    statistics = provider.bandStatistics(1, QgsRasterBandStats.Stats.All, layer.extent(), _SAMPLED_CELLS)
    least, most = statistics.minimumValue, statistics.maximumValue
    if not (math.isfinite(least) and least <= most):
        return
    low, high = _stretch(layer, ramp, least, most)
    colours = _RAMPS[ramp]
    values = [low + (high - low) * place / (len(colours) - 1) for place in range(len(colours))]
    function = QgsColorRampShader(low, high, _gradient(ramp))
    function.setColorRampItemList(
        [QgsColorRampShader.ColorRampItem(value, QColor(code), f"{value:.4g}") for value, code in zip(values, colours)]
    )
    legend = QgsColorRampLegendNodeSettings()
    legend.setMinimumLabel("≤ " * (least < low) + _short(low))
    legend.setMaximumLabel("≥ " * (most > high) + _short(high))
    function.setLegendSettings(legend)
    shader = QgsRasterShader(low, high)
    shader.setRasterShaderFunction(function)
    renderer = QgsSingleBandPseudoColorRenderer(provider, 1)
    renderer.setClassificationMin(low)
    renderer.setClassificationMax(high)
    renderer.setShader(shader)
    layer.setRenderer(renderer)


def _stretch(layer: Any, ramp: str, least: float, most: float) -> tuple[float, float]:
    """The ends of the ramp. An estimate's tails are left out, so that one high assay cannot flatten the map."""
    if ramp == "probability":
        return 0, 1
    if ramp == "diverging":
        reach = max(-least, most) or 1
        return -reach, reach
    if ramp != "count" and least < most:
        low, high = layer.dataProvider().cumulativeCut(1, _TAIL, 1 - _TAIL, layer.extent(), _SAMPLED_CELLS)
        if low < high:
            return low, high
    return least, most if most > least else least + 1


def _short(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0") if 1e3 <= abs(value) < 1e12 else f"{value:.4g}"


def _colour_features(layer: Any, ramp: str) -> None:
    numeric = [field.name() for field in layer.fields() if field.isNumeric()]
    field = next((name for name in _COLOURED_FIELDS if name in numeric), None)
    if field is None or not layer.isSpatial():
        return
    renderer = QgsGraduatedSymbolRenderer(field)
    renderer.setSourceSymbol(QgsSymbol.defaultSymbol(layer.geometryType()))
    renderer.setSourceColorRamp(_gradient(ramp))
    renderer.setClassificationMethod(QgsClassificationQuantile())
    renderer.updateClasses(layer, _CLASSES)
    if renderer.ranges():
        layer.setRenderer(renderer)
