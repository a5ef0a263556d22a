"""The options of ``blocks``."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from geointerp.commands.options.borrowing import borrowed
from geointerp.commands.options.domains import SpaceDomainOptions
from geointerp.commands.options.kriging import MeanOptions, VariogramOptions
from geointerp.commands.options.mapping import EstimationOptions, GridOptions
from geointerp.commands.options.methods import ModelOptions, SearchOptions, ValueOptions
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.options.secondary import SecondaryOptions
from geointerp.commands.options.space import SpaceSearchOptions
from geointerp.commands.options.volume import SurfaceOptions
from geointerp.commands.runner.declaration import Figure, Group, Kind, Parameter, Task

if TYPE_CHECKING:
    from geointerp.commands.options.objects import SavedSummary, Scheduler, Shapes

_METHODS = ("kriging", "idw", "nearest", "auto", "cokriging")
_WITH_PASSES = ("kriging", "idw", "nearest")
RASTER_SUFFIXES, TABLE_SUFFIX, VTK_SUFFIX = (".tif", ".tiff"), ".csv", ".vti"


class BlockOptions(
    SecondaryOptions,
    SpaceDomainOptions,
    SurfaceOptions,
    SpaceSearchOptions,
    ValueOptions,
    VariogramOptions,
    SearchOptions,
    SampleOptions,
):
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
    method: str = Group.METHOD.option(
        Kind.CHOICE,
        "Method",
        "Block kriging; inverse distance or the nearest sample at each centroid, as checks; the automatic blend, "
        "averaged over each block, which is much slower; or block co-kriging, with secondary variables.",
        choices=_METHODS,
        default="kriging",
    )
    mean: float | None = borrowed(MeanOptions, "mean", help="Use simple kriging about this mean.")
    drift: str | None = borrowed(MeanOptions, "drift")
    power: float | None = borrowed(ModelOptions, "power")
    lower_bound: float | None = borrowed(ModelOptions, "lower_bound")
    upper_bound: float | None = borrowed(ModelOptions, "upper_bound")
    domain_variograms: str | None = Group.DOMAINS.advanced(
        Kind.TEXT,
        "Variograms by domain",
        "For each domain that has one of its own, its name, = and a variogram, parted by semicolons: "
        "OXIDE=oxide.json; FRESH=spherical. The others take the variogram, or fit their own.",
        "kriging",
        metavar="NAME=MODEL;...",
    )
    pass_radii: tuple[float, ...] = Group.DOMAINS.advanced(
        Kind.DISTANCE,
        "Radii of the search passes",
        "The search radius of each pass, along the major axis. A block is estimated in the first pass that finds "
        "enough samples and holes, and records it.",
        *_WITH_PASSES,
        many=True,
        positive=True,
        metavar="R,R",
    )
    pass_min_neighbors: tuple[int, ...] = Group.DOMAINS.advanced(
        Kind.INTEGER, "Fewest samples by pass", "One number for each pass.", "kriging", "idw",
        many=True, minimum=1, metavar="N,N",
    )  # fmt: skip
    pass_min_holes: tuple[int, ...] = Group.DOMAINS.advanced(
        Kind.INTEGER, "Fewest holes by pass", "One number for each pass.", "kriging", "idw",
        many=True, minimum=1, metavar="N,N",
    )  # fmt: skip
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
        suffixes=(*RASTER_SUFFIXES, TABLE_SUFFIX, VTK_SUFFIX),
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
        """The shared options name methods that blocks does not have."""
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
