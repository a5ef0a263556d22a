"""The options of ``simulate``."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from geointerp.commands.options.borrowing import borrowed
from geointerp.commands.options.domains import SpaceDomainOptions
from geointerp.commands.options.kriging import MeanOptions, VariogramOptions
from geointerp.commands.options.mapping import VARIOGRAM_FIGURES, GridOptions, PredictOptions
from geointerp.commands.options.methods import SearchOptions, ValueOptions
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.options.space import SpaceSearchOptions
from geointerp.commands.options.volume import SurfaceOptions
from geointerp.commands.runner.declaration import Figure, Group, Kind, Options, Task
from geointerp.geodata.units import GRADES

if TYPE_CHECKING:
    from geointerp.commands.options.objects import CrsLike, Layer, Raster, TrendLike


class TonnageOptions(Options):
    cutoffs: tuple[float, ...] = Group.TONNAGE.option(
        Kind.NUMBER,
        "Cut-offs",
        "Count what lies above each of these values. Default: round values, if a table is asked for.",
        many=True,
        metavar="V,V",
    )
    density: float | None = Group.TONNAGE.option(
        Kind.NUMBER, "Density", "In tonnes a cubic metre. Tonnes need it.", unit="t/m³", positive=True, maximum=25
    )
    thickness: float | None = Group.TONNAGE.option(
        Kind.NUMBER, "Thickness", "Of the seam, bench or soil layer, in metres.", unit="m", positive=True
    )
    density_raster: Raster | None = Group.TONNAGE.advanced(
        Kind.RASTER, "Density raster", "The density in tonnes a cubic metre, where it varies."
    )
    thickness_raster: Raster | None = Group.TONNAGE.advanced(
        Kind.RASTER, "Thickness raster", "The thickness in metres, where it varies."
    )
    grade_unit: str | None = Group.TONNAGE.advanced(
        Kind.CHOICE,
        "Unit of the values",
        "With it, metal is in tonnes. oz/t is troy ounces a short ton. Default: metal is tonnes times the value.",
        choices=tuple(GRADES),
    )
    polygons: Layer | None = Group.TONNAGE.advanced(
        Kind.POINTS, "Polygons to count in", "Also count within each polygon of this layer, such as pits or fields."
    )
    polygon_field: str | None = Group.TONNAGE.advanced(
        Kind.FIELD,
        "Polygons' name field",
        "Polygons with the same name are counted together. Default: each by its row.",
        parent="polygons",
    )
    grade_tonnage: str | None = Group.OUTPUTS.option(
        Kind.OUT_TABLE,
        "Grade-tonnage table",
        "Share, area, volume, tonnes, grade and metal above each cut-off, with their 5%, 50% and 95% values and those "
        "of the kriged map.",
    )


class SimulateOptions(
    SpaceDomainOptions,
    SurfaceOptions,
    SpaceSearchOptions,
    TonnageOptions,
    GridOptions,
    ValueOptions,
    VariogramOptions,
    MeanOptions,
    SearchOptions,
):
    """The options of ``simulate``."""

    value: Any = borrowed(
        SampleOptions,
        "value",
        only_one="Realisations of each value alone would lose the correlation between them, so simulate one at a time.",
    )
    block_sides: tuple[float, float, float] | None = Group.GRID.advanced(
        Kind.SIDES,
        "Sides of the blocks",
        "In three dimensions, in place of the cell size. Default: half the spacing of the holes across, and about two "
        "samples high.",
        positive=True,
        longer_form_of="cell_size",
    )
    block_extent: tuple[float, ...] | None = Group.GRID.advanced(
        Kind.BOX,
        "Extent of the blocks",
        "In three dimensions, in place of the extent. Default: around the samples.",
        longer_form_of="extent",
    )
    top: Raster | None = borrowed(SurfaceOptions, "top", advanced=True)
    at_z: str | None = borrowed(PredictOptions, "at_z")
    realizations: int = Group.SIMULATION.option(
        Kind.INTEGER, "Realisations", "How many to draw.", default=100, minimum=1, maximum=10_000
    )
    block: bool = Group.SIMULATION.option(
        Kind.FLAG, "Cell averages", "Simulate each cell's mean, as for a mining block, and not the value at its centre."
    )
    block_points: int | None = Group.SIMULATION.advanced(
        Kind.INTEGER,
        "Points a side of a block",
        "How many points along each side of a cell are averaged. Default: from the range, 5 to 12; in space 3 to 6.",
        minimum=2,
        maximum=50,
    )
    transform: str | None = Group.VALUES.advanced(
        Kind.CHOICE,
        "Transform",
        "The scale on which the values are Gaussian, which a given variogram or mean must be on too. Default: "
        "normal-score, declustered.",
        choices=("none", "log", "box-cox", "normal-score"),
    )
    seed: int = Group.SIMULATION.advanced(
        Kind.INTEGER,
        "Random seed",
        "The same seed gives the same realisations, whatever the threads, the extent or their number.",
        default=0,
        minimum=0,
        maximum=2**31 - 1,
    )
    trend: TrendLike | None = Group.TREND.advanced(
        Kind.CHOICE,
        "Trend",
        "Simulate about this trend; in Python also about any scikit-learn regressor.",
        choices=("svr", "polynomial", "spline", "median-polish"),
        takes_estimator=True,
    )
    lower_bound: float | None = Group.VALUES.advanced(Kind.NUMBER, "Lower bound", "Raise lower values to this.")
    upper_bound: float | None = Group.VALUES.advanced(Kind.NUMBER, "Upper bound", "Cut higher values to this.")
    quantiles: tuple[float, ...] = borrowed(
        PredictOptions,
        "quantiles",
        help="Probabilities such as 0.05,0.95. They add q05, q95 and so on: rasters named after the realisations' or "
        "else the mean's, or columns of a table.",
    )
    exceed: tuple[float, ...] = borrowed(
        PredictOptions, "exceed", help="Values such as 500. Each adds the share of realisations above it, as above_500."
    )
    at: Layer | None = Group.TARGETS.advanced(
        Kind.POINTS, "Target points", "Simulate at the points of this layer or table, in place of a grid."
    )
    at_crs: CrsLike | None = borrowed(PredictOptions, "at_crs")
    at_output: str | None = Group.TARGETS.advanced(
        Kind.OUT_LAYER, "Simulated points", "The targets' rows with the summaries, and a column a realisation."
    )
    output: str | None = Group.OUTPUTS.option(
        Kind.OUT_RASTER,
        "Realisations",
        "A GeoTIFF with a band a realisation, or for each of its levels. The other outputs do not need it.",
    )
    estimate: str | None = Group.OUTPUTS.option(Kind.OUT_RASTER, "Mean", "A GeoTIFF of the realisations' mean.")
    error: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_RASTER, "Standard deviation", "A GeoTIFF of the realisations' standard deviation.", ramp="error"
    )
    centroids: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_TABLE, "Table of centroids", "A row for each cell or block, with its place and its summaries."
    )
    report: str | None = Group.OUTPUTS.option(
        Kind.OUT_HTML,
        "Report",
        "One page with some realisations, the grade-tonnage curves, and how well the histogram and the variogram are "
        "reproduced.",
    )
    plot: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_PLOT, "Plot", "The grade-tonnage curves, or with no cut-offs some realisations."
    )


_NO_PASSES = "A change of search would leave a seam in every realisation, so a simulation has one search."
SIMULATE = Task(
    command="simulate",
    title="Simulate, and count grade and tonnage",
    help="Draw equally likely maps that honour the samples and vary as much as the ground does. Use it for the tonnes "
    "or the area above a cut-off, with an interval: a kriged map is too smooth to count on.",
    options=SimulateOptions,
    function="simulate:simulate",
    example="samples.csv --value cu --cell-size 10 --block --cutoffs 0.3,0.5 --density 2.7 --thickness 5 "
    "--grade-tonnage table.csv",
    common=("output", "block", "cutoffs", "density", "thickness", "grade_tonnage"),
    refusals={
        **dict.fromkeys(["pass_radii", "pass_min_neighbors", "pass_min_holes"], _NO_PASSES),
        **dict.fromkeys(["secondary", "secondary_input"], "Realisations are conditioned on the value alone."),
    },
    figures=(
        Figure("simulated_mean", "simulation.mean", "Mean of the realisations"),
        *(Figure(each.name, each.path, each.label, each.is_text) for each in VARIOGRAM_FIGURES),
    ),
)
TASKS = (SIMULATE,)
