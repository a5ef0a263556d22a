"""The options of ``profiles``."""

from __future__ import annotations

from typing import TYPE_CHECKING

from geointerp.commands.options.logs import LogOptions, as_for_samples
from geointerp.commands.runner.declaration import Figure, Group, Kind, Task

if TYPE_CHECKING:
    from geointerp.commands.options.objects import CrsLike, Layer


class ProfileOptions(LogOptions):
    input: Layer = Group.PROFILES.option(
        Kind.POINTS, "Horizons", "A table or a point layer with a row for each horizon.", required=True
    )
    value: tuple[str, ...] = Group.PROFILES.option(
        Kind.FIELD, "Value fields", "The column of a soil property. Repeat it for several.", required=True, many=True
    )
    depths: tuple[float, ...] = Group.PROFILES.option(
        Kind.NUMBER,
        "Depths",
        "The boundaries of the layers to estimate.",
        default=(0, 5, 15, 30, 60, 100, 200),
        many=True,
        minimum=-98,
        maximum=100_000,
        unit="centimetres",
        metavar="D,D",
    )
    fit: str = Group.PROFILES.option(
        Kind.CHOICE,
        "Fit",
        "The equal-area spline, for a property that changes gradually; or the average of the horizons by thickness, "
        "for one that changes at their boundaries.",
        choices=("spline", "average"),
        default="spline",
    )
    smoothing: float = Group.PROFILES.advanced(
        Kind.NUMBER,
        "Smoothing",
        "The spline's lambda, for depths in centimetres. At 0 it keeps every horizon's mean exactly.",
        default=0.1,
        minimum=0,
        maximum=1_000_000,
    )
    min_coverage: float = Group.PROFILES.advanced(
        Kind.NUMBER,
        "Least coverage",
        "The share of a layer that a profile must reach for the layer to have a value. A stock needs all of it.",
        default=0.5,
        minimum=0,
        maximum=1,
    )
    bulk_density: str | None = Group.PROFILES.option(
        Kind.FIELD, "Bulk density column", "The fine earth's bulk density, in g/cm³ or kg/m³. It adds stocks in t/ha."
    )
    coarse_fragments: str | None = Group.PROFILES.advanced(
        Kind.FIELD, "Coarse fragments column", "The percentage of the volume that is stones, which holds no stock."
    )
    concentration_unit: str | None = Group.PROFILES.advanced(
        Kind.CHOICE,
        "Unit of the values",
        "The unit of the values, for stocks. Default: what each column's name states.",
        choices=("percent", "g/kg", "mg/kg"),
    )
    depth_unit: str | None = Group.PROFILES.advanced(
        Kind.CHOICE,
        "Unit of the horizons' depths",
        "Default: what the table states; else metres if no depth passes 3; else centimetres.",
        choices=("cm", "m", "mm", "in", "ft"),
    )
    profile: str | None = Group.READING.advanced(
        Kind.FIELD,
        "Profile column",
        "The column that names each profile. Default: found by name, or else each location is a profile.",
    )
    top: str | None = Group.READING.advanced(
        Kind.FIELD, "Top column", "The column of upper depths, or of text such as 0 - 12. Default: found by name."
    )
    bottom: str | None = Group.READING.advanced(
        Kind.FIELD, "Bottom column", "The column of lower depths. Default: found by name."
    )
    x: str | None = as_for_samples("x")
    y: str | None = as_for_samples("y")
    crs: CrsLike | None = as_for_samples("crs")
    grid_unit: str | None = as_for_samples("grid_unit")
    bad_rows: str = Group.CLEANING.advanced(
        Kind.CHOICE,
        "Rows that cannot be repaired",
        "What to do with a horizon that ends before it starts: stop and list them, or leave them out with a warning.",
        choices=("refuse", "skip"),
        default="refuse",
    )
    output: str | None = Group.OUTPUTS.option(
        Kind.OUT_LAYER, "Profiles", "A row for each profile and a column for each layer, to map.", required=True
    )
    plot: str | None = Group.OUTPUTS.option(
        Kind.OUT_PLOT, "Plot of the fits", "The horizons, the fit and the layers of a spread of the profiles."
    )


PROFILES = Task(
    command="profiles",
    title="Soil profiles to standard depths",
    help="Turn soil horizons of any thickness into values and stocks at standard depths. The result has a row for each "
    "profile, and one map command makes a raster of each depth.",
    options=ProfileOptions,
    function="profiles:profiles",
    example="horizons.csv --value carbon --depths 0,5,15,30 -o layers.gpkg",
    common=("depths", "fit", "bulk_density", "crs", "plot"),
    figures=(Figure("count", "profiles.count", "Profiles"),),
)

TASKS: tuple[Task, ...] = (PROFILES,)
