"""Where a run's results go in the layer tree: under the samples, with nothing hidden by what could lie below it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from qgis.core import QgsProcessingLayerPostProcessorInterface, QgsRasterLayer, QgsWkbTypes

from .. import borrowed
from .styling import Look, style

_SEEN = "geointerp/placed"
_alive: list[_Loader] = []  # QGIS calls a post-processor after the algorithm has gone, and does not keep it alive


@dataclass(frozen=True)
class Arrival:
    """The layers of one run, which QGIS loads in an order of its own."""

    under: str  # the id of the samples' layer; blank if they are not in the project
    depths: dict[str, int] = field(default_factory=dict)  # of those placed so far, by id


def arrival_of(arrival: Arrival, look: Look, *, hidden: bool) -> Any:
    """The post-processor of one layer. ``hidden`` unticks a raster that would cover the main result."""
    _alive.append(made := _Loader(arrival, look, hidden))
    return made


class _Loader(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, arrival: Arrival, look: Look, hidden: bool) -> None:
        super().__init__()
        self._arrival, self._look, self._hidden = arrival, look, hidden

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        # After a rerun this is the layer that was already there, which has been refreshed and stays where it is.
        if layer.customProperty(_SEEN):
            if self._look.veiled:
                style(layer, self._look)
            return
        layer.setCustomProperty(_SEEN, True)
        style(layer, self._look)
        root = context.project() and context.project().layerTreeRoot()
        if root is not None and (node := root.findLayer(layer.id())) is not None:
            node.setItemVisibilityChecked(not self._hidden)
            self._place(root, node, self._depth(layer))

    def _depth(self, layer: Any) -> int:
        if isinstance(layer, QgsRasterLayer):
            return 5 if self._hidden else 4
        shapes = QgsWkbTypes.GeometryType
        return (
            1 if self._look.veiled else {shapes.LineGeometry: 2, shapes.PolygonGeometry: 3}.get(layer.geometryType(), 0)
        )

    def _place(self, root: Any, node: Any, depth: int) -> None:
        depths, samples = self._arrival.depths, root.findLayer(self._arrival.under)
        placed = [each for each in root.findLayers() if each.layerId() in depths]
        above = [each for each in placed if depths[each.layerId()] <= depth]
        depths[node.layerId()] = depth
        if above or placed:
            anchor, offset = (above[-1], 1) if above else (placed[0], 0)
        elif samples is not None and node.parent().name() != borrowed.results_group():
            anchor, offset = samples, 1
        else:
            return
        group, moved = anchor.parent(), node.clone()
        moved.setExpanded(not self._hidden)
        group.insertChildNode(group.children().index(anchor) + offset, moved)
        node.parent().removeChildNode(node)
