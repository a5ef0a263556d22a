"""The options of ``map`` and ``predict``."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from geointerp.commands.options.kriging import ANY_KRIGING, KRIGING
from geointerp.commands.options.methods import InSpaceOptions, MethodOptions
from geointerp.commands.options.samples import SampleOptions, several_values
from geointerp.commands.runner.declaration import Figure, Group, Kind, Task
from geointerp.geodata.units import SQUARE_METRES

if TYPE_CHECKING:
    from geointerp.commands.options.objects import CrsLike, Layer, Raster, Scheduler, Shapes


class EstimationOptions(MethodOptions):
    """What a map and a set of points can both be asked for."""

    by: str | None = Group.SAMPLES.advanced(
        Kind.FIELD,
        "Divide by",
        "Interpolate the samples of each value of this column apart, such as each year, depth or domain. Maps share "
        "one grid and gain the value in their names: out_2019.tif. Targets that have the column are estimated from "
        "their own part, and others get columns such as estimate_2019.",
    )
    max_distance: float | None = Group.GRID.advanced(
        Kind.DISTANCE, "Greatest distance", "Give no estimate further than this from the nearest sample.", positive=True
    )
    block_size: float | None = Group.GRID.advanced(
        Kind.DISTANCE,
        "Block size",
        "Estimate the mean of a square of this side, or in three dimensions of a cube.",
        positive=True,
    )
    quantiles: tuple[float, ...] = Group.UNCERTAINTY.advanced(
        Kind.NUMBER,
        "Quantiles",
        "Probabilities such as 0.05,0.95; 0.5 is the median. They add q05, q95 and so on: columns of a prediction, or "
        "rasters named after a map.",
        many=True,
        positive=True,
        maximum=1,
        metavar="P,P",
    )
    exceed: tuple[float, ...] = Group.UNCERTAINTY.advanced(
        Kind.NUMBER,
        "Thresholds",
        "Cut-offs such as 500. Each adds the probability of a higher value, as above_500: a column of a prediction, "
        "or a raster named after a map.",
        many=True,
        metavar="V,V",
        ramp="probability",
    )
    no_validation: bool = Group.UNCERTAINTY.advanced(
        Kind.FLAG,
        "Skip validation",
        "Do not measure the accuracy, which takes five to eight more automatic choices. The estimates are the same.",
        "auto",
    )
    support_at: tuple[float, float] | None = Group.RMLS.advanced(
        Kind.POINT, "Support plot location", "Where the support plot is drawn.", "rmls"
    )
    support_at_crs: CrsLike | None = Group.RMLS.advanced(
        Kind.CRS, "CRS of the support plot location", "Default: the output's.", "rmls"
    )
    support_plot: str | None = Group.RMLS.advanced(
        Kind.OUT_PLOT, "Support plot", "The samples accepted and rejected at one location.", "rmls"
    )
    trend_plot: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_PLOT,
        "Trend plot",
        "The values against each axis and covariate, and the variogram before and after detrending.",
        "svr-kriging",
    )
    save_variogram: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_JSON, "Saved variogram", "Save the model, for use as a variogram.", *ANY_KRIGING
    )
    save_choice: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_JSON, "Choice to save", "Save the automatic choice, to run it again.", "auto"
    )


class GridOptions(SampleOptions):
    """Where a raster lies, and where its tiles are computed."""

    cell_size: float | None = Group.GRID.option(
        Kind.DISTANCE,
        "Cell size",
        "The side of a cell, in the output CRS's units. Default: a round number near a third of the sample spacing, "
        "or a sixth of the distance between survey lines.",
        positive=True,
    )
    extent: tuple[float, float, float, float] | None = Group.GRID.option(
        Kind.EXTENT,
        "Extent",
        "The area to map; it grows east and south to whole cells. Default: the mask's or the samples'.",
    )
    mask: Shapes | None = Group.GRID.option(
        Kind.POLYGONS, "Mask", "A polygon layer in any CRS. Cells whose centres lie outside it are NoData."
    )
    hull: bool = Group.GRID.option(
        Kind.FLAG, "Only inside the samples' hull", "Leave NoData outside the convex hull of the samples."
    )
    footprint: bool = Group.GRID.option(
        Kind.FLAG,
        "Only the ground that the samples cover",
        "Leave NoData beyond about half a sample spacing from the survey, and in its bays and large gaps.",
    )
    all_touched: bool = Group.GRID.advanced(
        Kind.FLAG,
        "Keep every cell that the mask touches",
        "Map each cell that the mask, hull or footprint overlaps at all, and not only those whose centres are inside.",
    )
    extent_crs: CrsLike | None = Group.GRID.advanced(
        Kind.CRS, "CRS of the extent", "The CRS that the extent is given in. Default: the output's."
    )
    like: Raster | None = Group.GRID.advanced(
        Kind.RASTER, "Template raster", "Take the CRS, the extent and the cells from this raster."
    )
    block: bool = Group.GRID.advanced(Kind.FLAG, "Cell averages", "Estimate each cell's mean, not its centre.")
    scheduler: Scheduler | None = Group.RUN.advanced(
        Kind.SCHEDULER, "Dask scheduler", "Send the tiles to the Dask cluster at this address; in Python also a Client."
    )


class MapOptions(GridOptions, EstimationOptions):
    """The options of ``map``."""

    value: Any = several_values(
        "The column to map. If it is repeated, each output's name gains the column's: out_zinc.tif, out_lead.tif."
    )
    levels: tuple[float, ...] = Group.OUTPUTS.advanced(
        Kind.NUMBER,
        "Contour and class levels",
        "The values at which contours run and classes part. Default: about seven round numbers.",
        many=True,
        metavar="V,V",
    )
    output: Any = Group.OUTPUTS.option(Kind.OUT_RASTER, "Estimate", "The GeoTIFF of estimates.", required=True)
    error: str | None = Group.OUTPUTS.option(
        Kind.OUT_RASTER, "Standard error", "A GeoTIFF of standard errors, in the data's units.", ramp="error"
    )
    report: str | None = Group.OUTPUTS.option(
        Kind.OUT_HTML, "Report", "One page that shows the data, the method, its held-out accuracy and the maps."
    )
    plot: str | None = Group.OUTPUTS.advanced(Kind.OUT_PLOT, "Preview", "A picture of the estimate and its error.")
    contours: str | None = Group.OUTPUTS.advanced(Kind.OUT_LAYER, "Contours", "A line layer of contours.")
    classes: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_LAYER,
        "Classes",
        "A polygon layer of the classes between the levels, or of the value's own, with their mapped and "
        "expected areas.",
    )
    footprint_outline: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_LAYER, "Footprint", "A polygon layer of the ground that the samples cover."
    )
    probabilities: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_RASTER,
        "Class probabilities",
        "With --as-classes, a GeoTIFF with a band for each class. The bands sum to 1.",
        "auto",
        ramp="probability",
    )
    novelty: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_RASTER,
        "Novelty",
        "A GeoTIFF of how unlike any sample each cell's covariates are. Above 1 they lie outside what was sampled.",
        "auto",
        *KRIGING,
        ramp="count",
    )
    trend_raster: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_RASTER, "Trend", "A GeoTIFF of the trend alone.", "svr-kriging"
    )
    residual_raster: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_RASTER, "Kriged residual", "A GeoTIFF of the kriged residuals.", "svr-kriging", ramp="diverging"
    )
    support_size: str | None = Group.RMLS.advanced(
        Kind.OUT_RASTER, "Support size", "How many samples each cell used.", "rmls", ramp="count"
    )
    support_radius: str | None = Group.RMLS.advanced(
        Kind.OUT_RASTER,
        "Support radius",
        "The distance to the farthest sample that each cell used.",
        "rmls",
        ramp="count",
    )
    rejected_share: str | None = Group.RMLS.advanced(
        Kind.OUT_RASTER,
        "Share rejected",
        "The share of the samples offered that each cell rejected: a map of the breaks.",
        "rmls",
        ramp="probability",
    )


class PredictOptions(InSpaceOptions, EstimationOptions):
    """The options of ``predict``."""

    value: Any = several_values(
        "The column to estimate. If it is repeated, each new column gains its name: estimate_zinc, estimate_lead."
    )
    at: Layer = Group.TARGETS.option(
        Kind.POINTS,
        "Target points or polygons",
        "Where to estimate: a point layer or a table. With a polygon layer, each polygon gets its mean and its total.",
        required=True,
    )
    area_unit: str | None = Group.TARGETS.advanced(
        Kind.CHOICE,
        "Area unit",
        "A polygon's total is its mean times its area in this unit, so ha suits values in t/ha. Default: m2.",
        choices=tuple(SQUARE_METRES),
    )
    at_layer: str | None = Group.TARGETS.advanced(
        Kind.TEXT, "Targets' layer or sheet", "The layer or sheet of the targets.", metavar="NAME"
    )
    at_x: str | None = Group.TARGETS.advanced(
        Kind.FIELD, "Targets' X column", "Default: as for the samples, or found by name.", parent="at"
    )
    at_y: str | None = Group.TARGETS.advanced(
        Kind.FIELD, "Targets' Y column", "Default: as for the samples, or found by name.", parent="at"
    )
    at_z: str | None = Group.TARGETS.advanced(
        Kind.FIELD, "Targets' elevation column", "In three dimensions. Default: as for the samples, or z.", parent="at"
    )
    at_crs: CrsLike | None = Group.TARGETS.advanced(
        Kind.CRS, "CRS of the targets", "Default: the layer's own, or else that of the samples."
    )
    output: str | None = Group.OUTPUTS.option(
        Kind.OUT_LAYER, "Predictions", "The targets' rows in order, with estimate and std_error added.", required=True
    )
    report: str | None = Group.OUTPUTS.option(
        Kind.OUT_HTML, "Report", "One page that shows the data, the method, its held-out accuracy and the estimates."
    )


VARIOGRAM_FIGURES = (
    Figure("variogram_model", "variogram.text", "Variogram model", is_text=True, methods=KRIGING),
    Figure("fitted_nugget", "variogram.nugget", "Nugget", methods=KRIGING),
    Figure("fitted_partial_sill", "variogram.partial_sill", "Partial sill", methods=KRIGING),
    Figure("fitted_range", "variogram.range", "Practical range", methods=KRIGING),
)
_FIGURES = (
    Figure("sample_count", "samples.count", "Usable samples"),
    *VARIOGRAM_FIGURES,
    Figure("support_vectors", "trend.support_vectors", "Support vectors", methods=("svr-kriging",)),
    Figure("chosen", "auto.chosen", "Chosen methods", is_text=True, methods=("auto",)),
    Figure("rmse", "validation.rmse", "Held-out RMSE", methods=("auto",)),
    Figure("class_accuracy", "validation.accuracy", "Share of classes right", methods=("auto",)),
    Figure("coverage_90", "validation.coverage_90", "Coverage of the 90% intervals", methods=("auto",)),
)

MAP = Task(
    command="map",
    title="Interpolate samples to a GeoTIFF",
    help="Interpolate a point layer to a GeoTIFF, with its standard error. A layer and a field are enough: the method, "
    "the CRS and the cell size are then chosen and stated.",
    options=MapOptions,
    function="map:interpolate",
    example="samples.csv --value zinc --footprint -o zinc.tif --error zinc_error.tif",
    common=("error", "report", "footprint", "cell_size", "mask", "crs"),
    figures=(*_FIGURES, Figure("map_mean", "map.mean", "Mean of the map")),
)
PREDICT = Task(
    command="predict",
    title="Predict at points or for polygons",
    help="Estimate the value, and its standard error, at the points or for the polygons of another layer. Use it "
    "for planned holes or block centres, and for the mean and the total of each field, plot or pit.",
    options=PredictOptions,
    function="predict:predict",
    example="samples.csv --value zinc --at planned.csv -o predicted.csv",
    common=("crs", "method", "quantiles", "report"),
    figures=_FIGURES,
)
TASKS = (MAP, PREDICT)
