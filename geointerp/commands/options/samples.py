"""How samples are read: the options that every point task shares, and ``inspect``."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from geointerp.commands.options.space import SpaceOptions
from geointerp.commands.runner.declaration import Figure, Group, Kind, Options, Task
from geointerp.geodata.units import GRID_UNITS

if TYPE_CHECKING:
    from geointerp.commands.options.objects import CrsLike


class SampleOptions(Options):
    # Any, since a map takes several fields, and a lattice may be an array with no field.
    input: Any = Group.SAMPLES.option(
        Kind.POINTS, "Samples", "A point layer, or a table with coordinate columns.", required=True
    )
    value: Any = Group.SAMPLES.option(
        Kind.FIELD, "Value field", "The column that holds the measured value.", required=True
    )
    x: str | None = Group.READING.advanced(
        Kind.FIELD,
        "X column",
        "The column of eastings or longitudes. Default: the layer's geometry, or else found by name.",
    )
    y: str | None = Group.READING.advanced(
        Kind.FIELD,
        "Y column",
        "The column of northings or latitudes. Default: the layer's geometry, or else found by name.",
    )
    crs: CrsLike | None = Group.READING.advanced(
        Kind.CRS,
        "CRS of the samples",
        "The CRS that the coordinates are in, such as EPSG:32633, or 'none' for a local grid. "
        "Default: the layer's own; WGS 84 for longitude and latitude columns; otherwise none.",
    )
    grid_unit: str | None = Group.READING.advanced(
        Kind.CHOICE,
        "Unit of a local grid",
        "The unit of x and y where there is no CRS, for areas, volumes and tonnes. Default: what the file records, "
        "or its columns' names state, as x_ft does.",
        choices=GRID_UNITS,
    )
    target_crs: CrsLike | None = Group.GRID.advanced(
        Kind.CRS,
        "Output CRS",
        "The CRS of the result. Default: the samples' if it is projected, or else one that suits their extent.",
    )
    layer: str | None = Group.SAMPLES.advanced(
        Kind.TEXT, "Layer or sheet", "The layer or sheet of a file that has several.", metavar="NAME"
    )
    where: str | None = Group.SAMPLES.advanced(
        Kind.TEXT,
        "Row filter",
        "Use only the rows that meet this condition, such as: depth <= 0.3 and code in ('A', 'B').",
        metavar="CONDITION",
    )
    missing: tuple[str | float, ...] = Group.CLEANING.advanced(
        Kind.TEXT,
        "Missing codes",
        "A number or a word that stands for a missing value, or 'none' to take every number as it is. "
        "Default: codes such as -9999 and 1E31, where they lie far from the other values.",
        many=True,
        metavar="CODE",
    )
    below_limit: str = Group.CLEANING.advanced(
        Kind.CHOICE,
        "Results below the limit",
        "What a result such as <0.01 becomes: half the limit, the limit over the square root of 2, the limit, "
        "zero, or a skipped row.",
        choices=("half", "root2", "limit", "zero", "skip"),
        default="half",
    )
    above_limit: str = Group.CLEANING.advanced(
        Kind.CHOICE,
        "Results above the limit",
        "What a result such as >10000 becomes: the limit, or a skipped row.",
        choices=("limit", "skip"),
        default="limit",
    )
    detection_limit: float | None = Group.CLEANING.advanced(
        Kind.NUMBER,
        "Detection limit",
        "The limit of results such as n.d. and BDL, which do not state one. Without it they are skipped.",
        positive=True,
    )
    negatives: str | None = Group.CLEANING.advanced(
        Kind.CHOICE,
        "Negative values",
        "What a negative value means: itself, a result below the limit (-0.5 is <0.5), or a row to skip. "
        "Default: itself, with a warning if the negatives look like limits.",
        choices=("keep", "below-limit", "skip"),
    )
    duplicates: str = Group.CLEANING.advanced(
        Kind.CHOICE,
        "Repeated locations",
        "How the values at a repeated location become one.",
        choices=("mean", "median", "first", "last", "min", "max"),
        default="mean",
    )
    duplicate_tolerance: float = Group.CLEANING.advanced(
        Kind.DISTANCE,
        "Same-location distance",
        "Samples within this distance of an earlier one count as the same location.",
        default=0,
        minimum=0,
    )
    strays: str = Group.CLEANING.advanced(
        Kind.CHOICE,
        "Stray coordinates",
        "What to do with the odd sample that lies very far from all the others.",
        choices=("refuse", "drop", "keep"),
        default="refuse",
    )
    encoding: str | None = Group.READING.advanced(
        Kind.TEXT,
        "Text encoding",
        "The encoding of a text file or a shapefile's table, such as cp1256. Default: detected.",
        metavar="NAME",
    )
    delimiter: str | None = Group.READING.advanced(
        Kind.TEXT,
        "Column separator",
        "What separates the columns of a text file: comma, semicolon, tab, space, or a character. Default: detected.",
        metavar="NAME",
    )
    decimal: str | None = Group.READING.advanced(
        Kind.CHOICE,
        "Decimal mark",
        "The decimal mark of numbers written as text. Default: detected, and asked for if 1,234 could be either.",
        choices=("point", "comma"),
    )
    header_row: int | None = Group.READING.advanced(
        Kind.INTEGER,
        "Header row",
        "The row of a text file or a sheet that holds the column names; 0 if there is none, and the columns are "
        "then called 1, 2, 3 and so on. Default: detected.",
        minimum=0,
    )


def several_values(help: str) -> Any:
    """Declare the value of a command that takes more than one."""
    return Group.SAMPLES.option(Kind.FIELD, "Value field", help, required=True, many=True)


class InspectOptions(SpaceOptions, SampleOptions):
    pass


INSPECT = Task(
    command="inspect",
    title="Inspect samples",
    help="Say how a file was read and what needs a look. It lists skipped rows, censored values, repeated locations, "
    "stray coordinates, outliers, skew and spacing. Run it on a new file before mapping.",
    options=InspectOptions,
    function="inspect:inspect",
    example="samples.csv --value zinc",
    common=("x", "y", "crs", "layer"),
    figures=(
        Figure("count", "samples.count", "Usable values"),
        Figure("locations", "samples.locations", "Distinct locations"),
        Figure("skipped", "samples.skipped_count", "Rows skipped"),
        Figure("mean", "samples.mean", "Mean"),
        Figure("std", "samples.std", "Standard deviation"),
        Figure("skewness", "samples.skewness", "Skewness"),
        Figure("spacing", "spacing.median", "Median distance to the nearest sample"),
    ),
)

TASKS: tuple[Task, ...] = (INSPECT,)
