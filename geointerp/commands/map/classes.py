"""A map's contours and classes, with the area that each class is expected to have on the ground."""

from dataclasses import replace
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.map.tiles import Mapper
from geointerp.commands.options.mapping import MapOptions
from geointerp.commands.steps.estimating import exceedance_name
from geointerp.geodata.grids.grid import Canvas
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Floats

_CELLS_FOR_AREAS = 20_000


def write_outlines(canvas: Canvas, mapper: Mapper, options: MapOptions, outputs: Outputs) -> dict[str, Any]:
    from geointerp.geodata.grids.outlines import class_polygons, contour_lines, round_levels, with_expected_areas
    from geointerp.geodata.writing.layers import write_layer

    if canvas.step > 1:
        feedback.note(f"Contours and classes are traced on one cell in {canvas.step} each way, to bound their size.")
    levels = sorted(set(options.levels)) or round_levels(canvas.values)
    found: dict[str, Any] = {"levels": levels}
    if options.contours:
        lines = contour_lines(canvas.values, canvas.grid, levels)
        if not len(lines):
            feedback.warn("The map crosses none of the levels, so the layer of contours is empty.")
        write_layer(lines, options.contours, outputs)
    if options.classes:
        polygons = class_polygons(canvas.values, canvas.grid, levels)
        if mapper.estimation.engine.has_errors:
            polygons = with_expected_areas(polygons, levels, _expected_shares(mapper, levels))
        write_layer(polygons[polygons["area"] > 0], options.classes, outputs)
        found["classes"] = polygons.drop(columns="geometry").to_dict("records")
    return found


def _expected_shares(mapper: Mapper, levels: list[float]) -> Floats:
    """A smooth map has too little of the lowest and the highest class. The mean of the cells' probabilities has not."""
    # A class includes its lower level, which matters where samples are tied at it.
    thresholds = tuple(level - 1e-9 * (abs(level) or float(np.ptp(mapper.estimation.engine.y_))) for level in levels)
    for level in levels:
        mapper.estimation.engine.check_threshold(level)
    asking = replace(mapper, estimation=replace(mapper.estimation, errors=True, quantiles=(), thresholds=thresholds))
    found = asking.at_some_cells(_CELLS_FOR_AREAS)
    return -np.diff([1.0, *(np.nanmean(found[exceedance_name(each)]) for each in thresholds), 0.0])
