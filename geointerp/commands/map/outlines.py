"""A map's contours and classes, with the area that each class is expected to have on the ground."""

from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.map.sheet import Drawn, MapSheet
from geointerp.core.estimation import Estimation
from geointerp.core.quantities import exceedance_name
from geointerp.geodata.survey.covariates import CovariateReader
from geointerp.numerics.arrays import Floats

_CELLS_FOR_AREAS = 20_000


def write_outlines(sheet: MapSheet, drawn: Drawn) -> tuple[list[float] | None, list[dict[str, Any]] | None]:
    """Write the layers that were asked for, and return the levels and the table of the classes between them."""
    canvas = drawn.outlined
    if canvas is None:
        return None, None
    from geointerp.geodata.grids.outlines import class_polygons, contour_lines, round_levels, with_expected_areas
    from geointerp.geodata.writing.layers import write_layer

    options = sheet.options
    if canvas.step > 1:
        feedback.note(f"Contours and classes are traced on one cell in {canvas.step} each way, to bound their size.")
    levels = sorted(set(options.levels)) or round_levels(canvas.values)
    if options.contours:
        lines = contour_lines(canvas.values, canvas.grid, levels)
        if not len(lines):
            feedback.warn("The map crosses none of the levels, so the layer of contours is empty.")
        write_layer(lines, options.contours, sheet.outputs)
    if not options.classes:
        return levels, None
    polygons = class_polygons(canvas.values, canvas.grid, levels)
    if sheet.model.has_errors:
        polygons = with_expected_areas(polygons, levels, _expected_shares(sheet, drawn.job, levels))
    write_layer(polygons[polygons["area"] > 0], options.classes, sheet.outputs)
    return levels, polygons.drop(columns="geometry").to_dict("records")


def _expected_shares(sheet: MapSheet, job: Estimation, levels: list[float]) -> Floats:
    """Return each class's share of the ground: the mean of the cells' probabilities of it.

    The map itself is smooth, and has too little of the lowest and the highest class.
    """
    samples = sheet.model.samples
    for level in levels:
        job.check_threshold(level)
    # A class includes its lower level, which matters where samples are tied at it.
    thresholds = tuple(level - 1e-9 * (abs(level) or float(np.ptp(samples.values))) for level in levels)
    names = [exceedance_name(each) for each in thresholds]
    locations = sheet.targets.some_cells(_CELLS_FOR_AREAS)
    with CovariateReader(samples.covariates, samples.crs) as reader:
        cells = reader.points(locations, block=job.block)
    found, _ = job.asking(names, thresholds=thresholds).at(cells, samples.domains.at(locations))
    return -np.diff([1.0, *(np.nanmean(found[name]) for name in names), 0.0])
