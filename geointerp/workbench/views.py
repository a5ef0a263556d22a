"""What the window draws of the samples and of a fitted method."""

from typing import Any

import numpy as np
import shapely

from geointerp import feedback
from geointerp.commands.options.mapping import MapOptions
from geointerp.commands.steps.estimating import wanted_by
from geointerp.core.estimation import Estimation
from geointerp.core.grid_targets import GridTargets
from geointerp.core.model import Model
from geointerp.core.runner import Work, run
from geointerp.core.sinks import ToArray
from geointerp.engines.base import Engine
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.layout import Layout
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


def preview(model: Model, options: MapOptions, targets: GridTargets) -> dict[str, Any]:
    """Return the estimates on a small grid, row by row from the north, and the outline of the covered ground."""
    estimates = ToArray("estimate", targets.shape)
    with feedback.recording(quiet=True):
        run(Work(Estimation.of(model, wanted_by(options)), model.samples, [estimates]), targets, "Mapping")
    rings = [] if options.footprint else shapely.get_rings(shapely.get_parts(targets.footprint.polygon))
    footprint = [shapely.get_coordinates(ring) for ring in rings]
    grid = targets.grid
    return {"bounds": grid.bounds, "shape": grid.shape, "values": estimates.values.ravel(), "footprint": footprint}
