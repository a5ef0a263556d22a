"""The options of ``composite``."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from geointerp.commands.options.logs import LogOptions, as_for_samples
from geointerp.commands.runner.declaration import Figure, Group, Kind, Task
from geointerp.geodata.units import GRID_UNITS

if TYPE_CHECKING:
    from geointerp.commands.options.objects import CrsLike, Layer


def _column(parent: str, label: str, holds: str) -> Any:
    return Group.READING.advanced(Kind.FIELD, label, f"The column of {holds}. Default: found by name.", parent=parent)


class HoleOptions(LogOptions):
    """A database of drill holes."""

    input: Layer = Group.HOLES.option(
        Kind.POINTS, "Assays", "A table of intervals: hole, from, to and the values.", required=True
    )
    value: tuple[str, ...] = Group.HOLES.option(
        Kind.FIELD, "Value fields", "The column to composite. Repeat it for several.", required=True, many=True
    )
    collars: Layer = Group.HOLES.option(
        Kind.POINTS,
        "Collars",
        "A table or a point layer: hole, x, y, z, and perhaps one azimuth and dip.",
        required=True,
        metavar="FILE",
    )
    surveys: Layer | None = Group.HOLES.option(
        Kind.POINTS,
        "Down-hole surveys",
        "A table of hole, depth, azimuth and dip. With no survey a hole follows its collar's dip, or is vertical.",
        metavar="FILE",
    )
    lithology: Layer | None = Group.HOLES.option(
        Kind.POINTS,
        "Lithology",
        "A table of hole, from, to and a rock code. No composite crosses a contact.",
        metavar="FILE",
    )
    domain: str | None = Group.HOLES.option(
        Kind.FIELD,
        "Rock code column",
        "The column of rock codes: in the lithology table, where it is found by name, or else among the assays.",
        parent="lithology",
    )
    density: str | None = Group.HOLES.option(
        Kind.FIELD,
        "Density column",
        "Weight by this column as well as by length. Where it is blank, the mean of the rock unit stands in.",
    )
    dip_down: str | None = Group.HOLES.advanced(
        Kind.CHOICE,
        "Dip of a hole that goes down",
        "Whether a hole that goes straight down has a positive dip (90), a negative one (-90), or zero (an "
        "inclination from the vertical). Default: the sign that most holes have.",
        choices=("positive", "negative", "zero"),
    )
    azimuth_correction: float = Group.HOLES.advanced(
        Kind.NUMBER,
        "Azimuth correction",
        "Add this to every azimuth, to turn magnetic or true north onto the grid's.",
        default=0,
        minimum=-360,
        maximum=360,
        unit="degrees",
    )
    depth_unit: str | None = Group.HOLES.advanced(
        Kind.CHOICE,
        "Unit of depths",
        "The unit of depths down the hole. Default: what the column's name states, or else the collars' unit.",
        choices=GRID_UNITS,
    )
    elevation_unit: str | None = Group.HOLES.advanced(
        Kind.CHOICE,
        "Unit of elevations",
        "The unit of the collars' elevations. Default: what the column's name states, or else that of x and y.",
        choices=GRID_UNITS,
    )
    grid_unit: str | None = as_for_samples("grid_unit", group=Group.HOLES)
    crs: CrsLike | None = as_for_samples("crs", label="CRS of the collars", group=Group.HOLES)
    target_crs: CrsLike | None = as_for_samples(
        "target_crs",
        group=Group.HOLES,
        help="The projected CRS of the results. Default: the collars' if it is projected, or else one that suits them.",
    )
    strays: str = as_for_samples("strays", help="What to do with the odd collar that lies very far from all others.")
    hole: str | None = _column("input", "Assays: hole", "hole names among the assays")
    from_depth: str | None = _column("input", "Assays: from", "depths at which assays start")
    to_depth: str | None = _column("input", "Assays: to", "depths at which assays end")
    collar_hole: str | None = _column("collars", "Collars: hole", "hole names among the collars")
    x: str | None = as_for_samples("x", label="Collars: x", parent="collars")
    y: str | None = as_for_samples("y", label="Collars: y", parent="collars")
    z: str | None = _column("collars", "Collars: z", "the collars' elevations")
    survey_hole: str | None = _column("surveys", "Surveys: hole", "hole names among the surveys")
    survey_depth: str | None = _column("surveys", "Surveys: depth", "the stations' depths")
    azimuth: str | None = _column("surveys", "Surveys: azimuth", "azimuths, among the collars if there are no surveys")
    dip: str | None = _column("surveys", "Surveys: dip", "dips, among the collars if there are no surveys")
    lithology_hole: str | None = _column("lithology", "Lithology: hole", "hole names in the lithology table")
    lithology_from: str | None = _column("lithology", "Lithology: from", "depths at which rocks start")
    lithology_to: str | None = _column("lithology", "Lithology: to", "depths at which rocks end")


class CompositeOptions(HoleOptions):
    length: float | None = Group.COMPOSITES.option(
        Kind.NUMBER,
        "Composite length",
        "Composite by this length down the hole, from the collar or a contact, in the unit of the depths. "
        "Default: the length at which most core was assayed.",
        minimum=0.001,
    )
    bench_height: float | None = Group.COMPOSITES.option(
        Kind.NUMBER, "Bench height", "Composite by level benches of this height, in the map's units.", minimum=0.001
    )
    bench_floor: float | None = Group.COMPOSITES.option(
        Kind.NUMBER,
        "Bench floor",
        "The elevation of one bench's floor. The others are counted from it, and the intercepts are of this bench. "
        "Default: floors at multiples of the height.",
    )
    by_unit: bool = Group.COMPOSITES.option(
        Kind.FLAG, "One composite a rock unit", "Make one composite each time a hole passes through a rock unit."
    )
    unit: tuple[str, ...] = Group.COMPOSITES.option(
        Kind.TEXT,
        "Seam or unit of the intercepts",
        "The rock code that the intercepts are of. Several codes, such as a seam's plies, count as one unit.",
        many=True,
        metavar="CODE",
    )
    unit_dip: float | None = Group.COMPOSITES.advanced(
        Kind.NUMBER,
        "Dip of the unit",
        "With the dip direction, corrects the top, base and thickness in inclined holes, and adds true_thickness. "
        "Default: level.",
        minimum=0,
        maximum=89,
        unit="degrees",
    )
    unit_dip_direction: float | None = Group.COMPOSITES.advanced(
        Kind.NUMBER,
        "Dip direction of the unit",
        "The azimuth toward which the unit descends.",
        minimum=0,
        maximum=360,
        unit="degrees",
    )
    top_cut: tuple[str | float, ...] = Group.COMPOSITES.option(
        Kind.TEXT,
        "Top-cut",
        "Cap the assays at this grade before compositing. With several values, name each: CU=2.5.",
        many=True,
        metavar="[COLUMN=]GRADE",
    )
    unsampled: str = Group.COMPOSITES.option(
        Kind.CHOICE,
        "Unsampled core",
        "Whether gaps and blank assays are left out of a composite's mean, or count as zero.",
        choices=("ignore", "zero"),
        default="ignore",
    )
    min_coverage: float = Group.COMPOSITES.advanced(
        Kind.NUMBER,
        "Least coverage",
        "The share of a composite's length that must be assayed for it to have a value.",
        default=0.5,
        minimum=0,
        maximum=1,
    )
    remainder: str = Group.COMPOSITES.advanced(
        Kind.CHOICE,
        "Short last piece",
        "What becomes of the piece left at a contact or the end of a hole: merged with the composite above if it is "
        "under half the length; kept; dropped if it is under half; or spread evenly over the run.",
        choices=("merge", "keep", "drop", "spread"),
        default="merge",
    )
    output: str | None = Group.OUTPUTS.option(
        Kind.OUT_LAYER, "Composites", "The composites, as 3-D points or a table.", required=True
    )
    traces: str | None = Group.OUTPUTS.option(Kind.OUT_LAYER, "Hole traces", "A 3-D line along each hole.")
    intercepts: str | None = Group.OUTPUTS.option(
        Kind.OUT_LAYER,
        "Intercepts",
        "One row a hole, to map: the top, base, thickness, grade and accumulation of a unit, of a bench, or with "
        "neither of the whole hole.",
    )
    report: str | None = Group.OUTPUTS.option(
        Kind.OUT_HTML, "Report", "The database checks, a plan, sections, and the grades before and after compositing."
    )


COMPOSITE = Task(
    command="composite",
    title="Composite drill holes",
    help="Turn collar, survey and assay tables into composites in three dimensions. It checks and repairs the tables, "
    "follows each hole by minimum curvature, and averages by length, bench or rock unit. Its intercepts give one row a "
    "hole for a seam or a bench, ready to map.",
    options=CompositeOptions,
    function="composite:composite",
    example="assays.csv --collars collars.csv --surveys surveys.csv --value cu --length 2 -o composites.gpkg",
    common=("surveys", "length", "lithology", "crs", "report"),
    figures=(
        Figure("holes", "composites.holes", "Holes with composites"),
        Figure("count", "composites.count", "Composites"),
    ),
)

TASKS: tuple[Task, ...] = (COMPOSITE,)
