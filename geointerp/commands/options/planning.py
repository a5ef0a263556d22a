"""The options of ``plan``."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from geointerp.commands.options.borrowing import borrowed
from geointerp.commands.options.kriging import MeanOptions, VariogramOptions
from geointerp.commands.options.mapping import MapOptions, PredictOptions
from geointerp.commands.options.methods import SearchOptions, ValueOptions
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.runner.declaration import Figure, Group, Kind, Task

if TYPE_CHECKING:
    from geointerp.commands.options.objects import CrsLike, Layer, Raster, Shapes

MOST_NEW = 5000
MOST_FOR_A_TARGET = 500


class PlanOptions(VariogramOptions, SampleOptions):
    """What is known, where samples may go, and how many are wanted."""

    input: Any = Group.SAMPLES.option(
        Kind.POINTS,
        "Samples, or an outline",
        "The samples so far; or, for a first survey, a polygon layer of the area.",
        required=True,
    )
    value: Any = Group.SAMPLES.option(
        Kind.FIELD, "Value field", "The column that holds the measured value. Leave it out for a first survey."
    )
    count: int | None = Group.PLAN.option(
        Kind.INTEGER,
        "Number of new samples",
        f"How many samples to add. With a wanted error it is the most to add, and {MOST_FOR_A_TARGET} by default.",
        minimum=1,
        maximum=MOST_NEW,
    )
    target_error: float | None = Group.PLAN.option(
        Kind.NUMBER,
        "Wanted error",
        "Stop once the map's root mean square standard error is this low; or, with a threshold, the share of the "
        "ground that is expected on the wrong side of it.",
        positive=True,
    )
    threshold: float | None = Group.PLAN.option(
        Kind.NUMBER, "Threshold", "Plan to settle which side of this value the ground is on, not for the mean error."
    )
    min_distance: float = Group.PLAN.option(
        Kind.DISTANCE,
        "Least distance apart",
        "Keep each new sample this far from every other, old or new.",
        default=0,
        minimum=0,
    )
    mask: Shapes | None = Group.GRID.option(
        Kind.POLYGONS, "Mask", "A polygon layer of the area to map and sample. Default: the ground the samples cover."
    )
    exclude: Shapes | None = Group.PLAN.option(
        Kind.POLYGONS, "Excluded ground", "A polygon layer of ground that is mapped but cannot be sampled."
    )
    faults: Shapes | None = borrowed(SearchOptions, "faults", group=Group.PLAN)
    clearance: float = Group.PLAN.advanced(
        Kind.DISTANCE,
        "Clearance",
        "Keep this far from excluded ground and from the edge of the area.",
        default=0,
        minimum=0,
    )
    candidates: Layer | None = Group.PLAN.option(
        Kind.POINTS, "Candidates", "Choose among these points, whose columns are kept. Default: any cell's centre."
    )
    candidates_crs: CrsLike | None = borrowed(PredictOptions, "at_crs", group=Group.PLAN, label="CRS of the candidates")
    extent: tuple[float, float, float, float] | None = Group.GRID.advanced(
        Kind.EXTENT, "Extent", "The area to map and sample, or the part of the mask."
    )
    extent_crs: CrsLike | None = borrowed(MapOptions, "extent_crs")
    cell_size: float | None = Group.GRID.advanced(
        Kind.DISTANCE,
        "Cell size",
        "New samples lie at the centres of cells of this size. Default: under half the spacing of the samples.",
        positive=True,
    )
    covariate: tuple[Raster, ...] = borrowed(
        MeanOptions,
        "covariate",
        help="A raster that helps to explain the value. Kriging uses it as external drift, and a first survey covers "
        "its range. May be repeated.",
        metavar="RASTER",
    )
    drift: str | None = borrowed(MeanOptions, "drift")
    transform: str | None = borrowed(
        ValueOptions, "transform", help="Krige skewed values on another scale. Errors stay in the data's units."
    )
    offset: float | None = borrowed(ValueOptions, "offset")
    box_cox_power: float | None = borrowed(ValueOptions, "box_cox_power")
    output: str | None = Group.OUTPUTS.option(
        Kind.OUT_LAYER, "New samples", "A row a sample, in order of worth, with the error after it.", required=True
    )
    plot: str | None = Group.OUTPUTS.option(Kind.OUT_PLOT, "Plot", "The plan, and error against the number added.")
    gpx: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_LAYER, "Waypoints", "The new samples as GPX, for a receiver or a phone.", metavar="FILE.gpx"
    )
    error: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_RASTER, "Standard error afterwards", "A GeoTIFF of the standard error to expect.", ramp="error"
    )


PLAN = Task(
    command="plan",
    title="Plan where to sample",
    help="Choose where to take the next samples or drill the next holes, in order of worth. They lower the map's error "
    "most, or settle which side of a threshold the ground is on. Given only an outline, it lays out a first survey.",
    options=PlanOptions,
    function="plan:plan",
    example="samples.csv --value zinc --count 20 --mask field.gpkg -o next.gpkg --plot next.png",
    common=("value", "count", "target_error", "threshold", "mask", "plot", "gpx"),
    figures=(
        Figure("planned", "plan.count", "New samples"),
        Figure("error_before", "plan.error_before", "Error now"),
        Figure("error_after", "plan.error_after", "Error afterwards"),
    ),
)
TASKS: tuple[Task, ...] = (PLAN,)
