"""The options of ``clean``."""

from __future__ import annotations

from typing import TYPE_CHECKING

from geointerp.commands.options.borrowing import borrowed
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.runner.declaration import Figure, Group, Kind, Options, Task
from geointerp.geodata.units import FLOW_UNITS

if TYPE_CHECKING:
    from geointerp.commands.options.objects import CrsLike, Layer, Shapes


class CleanOptions(Options):
    input: Layer = Group.SENSOR.option(
        Kind.POINTS, "Sensor log", "The readings of a yield monitor or a towed sensor, as logged.", required=True
    )
    value: str | None = Group.SENSOR.option(
        Kind.FIELD, "Value field", "The column to clean. Default: a yield, or else a flow, found by name."
    )
    flow: str | None = Group.SENSOR.option(
        Kind.FIELD, "Or a flow field", "The column of grain mass a second, from which the yield is derived."
    )
    time: str | None = Group.SENSOR.advanced(
        Kind.FIELD,
        "Time field",
        "The column of seconds, clock times or timestamps. Default: found by name, or else the order of the rows.",
    )
    delay: float | None = Group.SENSOR.option(
        Kind.NUMBER,
        "Delay",
        "How long a reading comes after its position: in seconds, or in readings if the log has no times. "
        "Default: what makes passes in opposite directions agree.",
        minimum=-600,
        maximum=600,
    )
    interval: str | None = Group.SENSOR.advanced(
        Kind.FIELD,
        "Interval field",
        "The column of seconds that each reading covers. Default: found by name, or else from the times.",
    )
    distance: str | None = Group.SENSOR.advanced(
        Kind.FIELD,
        "Distance field",
        "The column of distance that each reading covers. Default: found by name, or else from the positions.",
    )
    swath: str | float | None = Group.SENSOR.advanced(
        Kind.TEXT,
        "Swath",
        "The width cut, for a flow: a column or a number. Default: found by name, or else the spacing of the passes.",
        metavar="COLUMN|WIDTH",
    )
    moisture: str | None = Group.SENSOR.advanced(
        Kind.FIELD, "Moisture field", "The column of grain moisture in percent, for a flow. Default: found by name."
    )
    standard_moisture: float | None = Group.SENSOR.advanced(
        Kind.NUMBER,
        "Standard moisture",
        "The moisture that a derived yield is stated at. Default: 15.5.",
        unit="percent",
        minimum=0,
        maximum=99,
    )
    length_unit: str | None = Group.SENSOR.advanced(
        Kind.CHOICE,
        "Unit of distance and swath",
        "The unit of the distance and the swath, for a flow. Default: as named, or as fits the positions.",
        choices=("m", "cm", "mm", "ft", "in"),
    )
    flow_unit: str | None = Group.SENSOR.advanced(
        Kind.CHOICE,
        "Unit of flow",
        "The unit of the flow. Default: as its name states; else lb/s with lengths in feet or inches; else kg/s.",
        choices=FLOW_UNITS,
    )
    bushel: float | None = Group.SENSOR.advanced(
        Kind.NUMBER,
        "Weight of a bushel",
        "Derive bushels of this weight an acre, such as 56 for maize, and not tonnes a hectare.",
        unit="pounds",
        positive=True,
    )
    mask: Shapes | None = Group.FILTERS.option(
        Kind.POLYGONS, "Field outline", "A polygon layer. Default: the ground that the readings cover."
    )
    min_value: float | None = Group.FILTERS.option(
        Kind.NUMBER,
        "Least possible value",
        "Lower values are impossible. Default: zero and below, unless many are negative; and any far below the rest.",
    )
    max_value: float | None = Group.FILTERS.option(
        Kind.NUMBER, "Greatest possible value", "Higher values are impossible. Default: any far above the rest."
    )
    pass_ends: float | None = Group.FILTERS.advanced(
        Kind.DISTANCE,
        "Length of pass ends",
        "Flag this much of each end of a pass. Default: as far as the readings there depart from those further in.",
        minimum=0,
    )
    edge: float | None = Group.FILTERS.advanced(
        Kind.DISTANCE,
        "Width of the edge",
        "Flag readings this close to the field's edge. Default: one or two passes, if they differ from the next.",
        minimum=0,
    )
    speed_tolerance: float = Group.FILTERS.advanced(
        Kind.NUMBER,
        "Speed tolerance",
        "Flag a speed this share below the usual one, or as many times above it, or that changes by half this share.",
        default=0.5,
        positive=True,
        maximum=0.99,
    )
    outlier_limit: float = Group.FILTERS.advanced(
        Kind.NUMBER,
        "Outlier limit",
        "Flag a value this many robust standard deviations from the median of its 16 neighbours.",
        default=3.5,
        positive=True,
    )
    keep: tuple[str, ...] = Group.FILTERS.advanced(
        Kind.CHOICE,
        "Filters to switch off",
        "Do not flag readings for these reasons.",
        choices=("turn", "pass-end", "impossible", "speed", "edge", "outlier"),
        many=True,
    )
    no_levelling: bool = Group.FILTERS.advanced(
        Kind.FLAG, "Do not level the passes", "Leave the offsets between passes, as a strip trial needs."
    )
    output: str | None = Group.OUTPUTS.option(
        Kind.OUT_LAYER, "Cleaned log", "Every row in order, with pass, flag and cleaned added.", required=True
    )
    plot: str | None = Group.OUTPUTS.option(Kind.OUT_PLOT, "Before and after", "The log, its flags and what is kept.")
    x: str | None = borrowed(SampleOptions, "x")
    y: str | None = borrowed(SampleOptions, "y")
    crs: CrsLike | None = borrowed(SampleOptions, "crs")
    grid_unit: str | None = borrowed(SampleOptions, "grid_unit")
    layer: str | None = borrowed(SampleOptions, "layer")
    where: str | None = borrowed(SampleOptions, "where")
    missing: tuple[str | float, ...] = borrowed(SampleOptions, "missing", group=Group.READING)
    encoding: str | None = borrowed(SampleOptions, "encoding")
    delimiter: str | None = borrowed(SampleOptions, "delimiter")
    decimal: str | None = borrowed(SampleOptions, "decimal")
    header_row: int | None = borrowed(SampleOptions, "header_row")


CLEAN = Task(
    command="clean",
    title="Clean a yield or sensor log",
    help="Correct the delay of a yield monitor or a towed sensor, level its passes and flag its faulty readings. Run "
    "it before mapping such a log. Every row is kept, with the reason if it is flagged.",
    options=CleanOptions,
    function="clean:clean",
    example="harvest.csv --value yield -o cleaned.gpkg --plot cleaned.png",
    common=("value", "flow", "plot", "mask", "crs"),
    figures=(
        Figure("kept", "cleaning.kept", "Readings kept"),
        Figure("flagged", "cleaning.flagged", "Rows flagged"),
        Figure("passes", "cleaning.passes", "Passes"),
        Figure("delay_used", "cleaning.delay", "Delay"),
    ),
)
TASKS: tuple[Task, ...] = (CLEAN,)
