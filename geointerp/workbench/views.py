"""What the window draws of the samples and of a fitted method."""

from typing import Any

import numpy as np
import shapely

from geointerp.commands.options.mapping import MapOptions
from geointerp.commands.steps.estimating import Estimation
from geointerp.commands.steps.frame import Frame
from geointerp.engines.base import Engine
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.layout import Layout
from geointerp.numerics.points import Points
from geointerp.validation.scores import HeldOut

_OUTLYING = 3  # standard errors


def histogram(values: Floats) -> dict[str, Any]:
    counts, edges = np.histogram(values, bins=int(np.clip(2 * np.sqrt(len(values)), 5, 40)))
    return {"counts": counts, "edges": edges}


def left_out(engine: Engine, rows: Integers, layout: Layout) -> dict[str, Any]:
    """Each of these samples from all the others, with the fitted settings kept, in the data's units."""
    distances = layout.nearest.distances(layout.locations[rows], Holdout(rows))
    held = HeldOut.of(engine.left_out(Holdout(rows)), engine.y_[rows], rows, 0, distances)
    outlying = np.abs(held.error) > _OUTLYING * held.std_error
    scores = {**held.scores(), "rmse_across_gaps": _rmse_across_gaps(engine, layout)}
    return {"scores": scores, "estimates": held.estimate, "outlying": outlying}


def _rmse_across_gaps(engine: Engine, layout: Layout) -> float | None:
    """With samples held out as far as the cells lie from them. None where leaving one out already does that."""
    matched = layout.matched(layout.focus)
    if matched.holdout.groups is None:
        return None
    errors = engine.left_out(matched.holdout).estimate - engine.y_[matched.holdout.rows]
    known = np.isfinite(errors)
    return float(np.sqrt(np.average(errors[known] ** 2, weights=matched.weights[known]))) if known.any() else None


def preview(engine: Engine, options: MapOptions, frame: Frame) -> dict[str, Any]:
    """The estimates on the frame's grid, which is small enough for one tile, row by row from the north."""
    grid = frame.grid
    (tile,) = grid.tiles()
    centres = grid.centres(tile)
    if (inside := frame.inside(centres)) is None:
        inside = np.ones(len(centres), bool)
    values = np.full(len(centres), np.nan)
    if inside.any():
        values[inside] = Estimation.of(engine, options, errors=False).at(Points.at(centres[inside]))[0]["estimate"]
    rings = [] if options.footprint else shapely.get_rings(shapely.get_parts(frame.footprint.polygon))
    footprint = [shapely.get_coordinates(ring) for ring in rings]
    return {"bounds": grid.bounds, "shape": grid.shape, "values": values, "footprint": footprint}
