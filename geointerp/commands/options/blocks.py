"""The options of ``blocks``."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from geointerp.commands.options.borrowing import borrowed
from geointerp.commands.options.kriging import MeanOptions, VariogramOptions
from geointerp.commands.options.mapping import EstimationOptions, GridOptions
from geointerp.commands.options.methods import InSpaceOptions, ModelOptions, SearchOptions, ValueOptions
from geointerp.commands.options.samples import SampleOptions, several_values
from geointerp.commands.options.secondary import SecondaryOptions
from geointerp.commands.options.volume import SurfaceOptions
from geointerp.commands.runner.declaration import GEOTIFF_SUFFIXES, Figure, Group, Kind, Parameter, Task

if TYPE_CHECKING:
    from geointerp.commands.options.objects import MethodLike, Raster, SavedSummary, Scheduler, Shapes

_METHODS = ("kriging", "idw", "nearest", "auto", "cokriging")
TABLE_SUFFIX = ".csv"
VTK_SUFFIX = ".vti"


class BlockOptions(
    SecondaryOptions,
    SurfaceOptions,
    InSpaceOptions,
    ValueOptions,
    VariogramOptions,
    SearchOptions,
    SampleOptions,
):
    """The options of ``blocks``."""

    value: Any = several_values(
        "The grade to estimate. If it is repeated, a table has a column named for each, with others such as "
        "cu_std_error, and each raster's name gains the grade's: model_cu.tif."
    )
    z: str | None = Group.SAMPLES.option(
        Kind.FIELD,
        "Elevation column",
        "The column of elevations. A column named like a depth counts downward. Default: z, or the height of 3-D "
        "points.",
    )
    cell_size: tuple[float, float, float] | None = Group.GRID.option(
        Kind.SIDES,
        "Block size",
        "The sides of a block: east, north and up. Default: round numbers near half the spacing of the holes, and "
        "two samples high.",
        positive=True,
    )
    extent: tuple[float, float, float, float, float, float] | None = Group.GRID.option(
        Kind.BOX,
        "Extent",
        "The model's origin and its opposite corner, as XMIN YMIN ZMIN XMAX YMAX ZMAX. It grows east, north and up to "
        "whole blocks. Default: around the outline or the samples, on multiples of the block size.",
    )
    mask: Shapes | None = borrowed(
        GridOptions, "mask", label="Outline", help="A polygon layer in any CRS. Blocks outside it in plan are left out."
    )
    hull: bool = borrowed(
        GridOptions, "hull", advanced=True, help="Leave out the blocks outside the samples' convex hull in plan."
    )
    footprint: bool = borrowed(
        GridOptions,
        "footprint",
        label="Only the drilled ground",
        help="Leave out the blocks beyond about half a hole spacing from the drilling in plan.",
    )
    all_touched: bool = borrowed(
        GridOptions,
        "all_touched",
        label="Keep partial blocks",
        help="Keep each block that the outline or a surface cuts, wherever its centroid lies, with the share of it "
        "that is inside.",
    )
    max_distance: float | None = borrowed(EstimationOptions, "max_distance")
    method: MethodLike = Group.METHOD.option(
        Kind.CHOICE,
        "Method",
        "Block kriging; inverse distance or the nearest sample at each centroid, as checks; the automatic blend, "
        "averaged over each block, which is much slower; or block co-kriging, with secondary variables. In Python "
        "also an estimator.",
        choices=_METHODS,
        takes_estimator=True,
        default="kriging",
    )
    covariate: tuple[Raster, ...] = borrowed(
        MeanOptions,
        "covariate",
        advanced=True,
        help="A raster that helps to explain the value at every level, averaged over each block's plan. Kriging uses "
        "it as external drift. May be repeated.",
        metavar="RASTER",
    )
    categorical: tuple[Raster, ...] = borrowed(MeanOptions, "categorical", metavar="RASTER")
    terrain: Raster | None = borrowed(MeanOptions, "terrain")
    mean: float | None = borrowed(MeanOptions, "mean", help="Use simple kriging about this mean.")
    drift: str | None = borrowed(MeanOptions, "drift")
    power: float | None = borrowed(ModelOptions, "power")
    lower_bound: float | None = borrowed(ModelOptions, "lower_bound")
    upper_bound: float | None = borrowed(ModelOptions, "upper_bound")
    quantiles: tuple[float, ...] = borrowed(
        EstimationOptions,
        "quantiles",
        help="Probabilities such as 0.05,0.95. They add q05, q95 and so on: columns, or rasters named after the model.",
    )
    exceed: tuple[float, ...] = borrowed(
        EstimationOptions,
        "exceed",
        help="Cut-offs such as 0.5. Each adds the probability that a block is richer, as above_0.5: a column, or a "
        "raster named after the model.",
    )
    no_validation: bool = Group.UNCERTAINTY.advanced(
        Kind.FLAG, "Skip validation", "Leave the accuracy out of the report. It takes five more fits of each domain."
    )
    composite_summary: SavedSummary | None = Group.HOLES.advanced(
        Kind.MODEL,
        "Summary of the compositing",
        "The summary that composite wrote for these samples; in Python also its result's summary. "
        "The report then opens with the database and its checks.",
    )
    scheduler: Scheduler | None = borrowed(GridOptions, "scheduler")
    output: str | None = Group.OUTPUTS.option(
        Kind.OUT_RASTER,
        "Estimate",
        "The model: a .tif with a band for each level, from the top down; a .csv of centroids; or a .vti for ParaView.",
        required=True,
        suffixes=(*GEOTIFF_SUFFIXES, TABLE_SUFFIX, VTK_SUFFIX),
        metavar="FILE",
    )
    error: str | None = Group.OUTPUTS.option(
        Kind.OUT_RASTER, "Standard error", "A GeoTIFF of the blocks' standard errors.", ramp="error"
    )
    table: str | None = Group.OUTPUTS.option(
        Kind.OUT_TABLE, "Centroids", "A CSV with a row for each block: its size, its estimate and its diagnostics."
    )
    vtk: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_LAYER, "VTK model", "The same as VTK image data.", suffixes=(VTK_SUFFIX,), metavar="FILE.vti"
    )
    diagnostics: bool = Group.OUTPUTS.advanced(
        Kind.FLAG,
        "Diagnostic rasters",
        "Write each diagnostic as a GeoTIFF too, named after the model: model_pass.tif, model_slope.tif and so on.",
        ramp="count",
    )
    report: str | None = Group.OUTPUTS.option(
        Kind.OUT_HTML, "Report", "One page with the samples, variograms, plans, sections, swath plots and parameters."
    )
    plot: str | None = Group.OUTPUTS.advanced(Kind.OUT_PLOT, "Preview", "A bench and three sections, with the holes.")
    save_variogram: str | None = borrowed(
        EstimationOptions, "save_variogram", help="Save the model; with domains, one for each, named after it."
    )

    @classmethod
    def parameters(cls) -> tuple[Parameter, ...]:
        """Return the parameters, without the methods that the shared ones name and ``blocks`` does not have."""
        return tuple(replace(p, methods=tuple(m for m in p.methods if m in _METHODS)) for p in super().parameters())


BLOCKS = Task(
    command="blocks",
    title="Estimate a block model",
    help="Estimate a 3-D block model from composites, with each block's standard error and diagnostics. Use it for "
    "a deposit that is too thick for one map. It takes domains with hard boundaries, search passes, and a topography.",
    options=BlockOptions,
    function="blocks:blocks",
    example="composites.gpkg --value cu --cell-size 20 20 10 --footprint -o cu.tif --report cu.html",
    common=("z", "cell_size", "top", "domain", "table", "report"),
    figures=(
        Figure("estimated", "model.estimated", "Blocks estimated"),
        Figure("model_mean", "model.mean", "Mean of the blocks"),
        Figure("nearest_mean", "model.nearest_mean", "Mean by nearest neighbour"),
        Figure("volume", "model.volume", "Volume estimated"),
    ),
)
TASKS: tuple[Task, ...] = (BLOCKS,)
