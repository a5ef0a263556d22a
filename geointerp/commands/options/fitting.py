"""The options of ``geointerp.fit``, which only Python has: the command line and QGIS fit a model in each run."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from geointerp.commands.options.borrowing import borrowed
from geointerp.commands.options.mapping import PredictOptions
from geointerp.commands.options.methods import SpaceMethodOptions
from geointerp.commands.options.samples import several_values
from geointerp.commands.runner.declaration import Task

if TYPE_CHECKING:
    from geointerp.commands.options.objects import CrsLike, Layer


class FitOptions(SpaceMethodOptions):
    """All that belongs to a model, whatever it is then asked."""

    value: Any = several_values("The column that holds the measured value. Several get a model each.")
    at: Layer | None = borrowed(
        PredictOptions,
        "at",
        required=False,
        help="Points or polygons like those that the model will be asked about. The automatic method and calibrated "
        "errors are then suited to their distances from the samples, and the points' own secondary readings are used. "
        "Default: the ground that the samples cover.",
    )
    at_crs: CrsLike | None = borrowed(PredictOptions, "at_crs")


FIT = Task(
    command="fit",
    title="Fit a model",
    help="Fit a model once, to predict, map, fill blocks, simulate and validate with it, or to save it.",
    options=FitOptions,
    function="fit:fit",
    example="",
)
