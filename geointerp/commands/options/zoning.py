"""The options of ``zones``."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.runner.declaration import Figure, Group, Kind, Task

if TYPE_CHECKING:
    from geointerp.commands.options.objects import Raster, Shapes

MOST_ZONES = 20


class ZoneOptions(SampleOptions):
    input: Any = Group.ZONES.option(
        Kind.LATTICE, "First layer", "A raster; or samples, in any pattern, whose fields are mapped.", required=True
    )
    value: Any = Group.ZONES.option(
        Kind.FIELD, "Fields to map", "A column of the samples to krige and use as a layer. May be repeated.", many=True
    )
    raster: tuple[Raster, ...] = Group.ZONES.option(
        Kind.COVARIATE, "Further layers", "A raster, in any CRS. May be repeated.", many=True, metavar="RASTER"
    )
    count: int | None = Group.ZONES.option(
        Kind.INTEGER,
        "Number of zones",
        "How many zones to draw. Default: one for each rate, or else chosen from 2 to 6.",
        minimum=2,
        maximum=MOST_ZONES,
    )
    min_area: float | None = Group.ZONES.option(
        Kind.NUMBER,
        "Smallest patch",
        "Smaller patches join a neighbour. In hectares, or in the area unit. Default: a two-hundredth of the field.",
        minimum=0,
    )
    rates: tuple[float, ...] = Group.ZONES.option(
        Kind.NUMBER,
        "Rates",
        "What to apply to a hectare, or to the area unit, in each zone. Zone 1 has the lowest mean of the first layer.",
        many=True,
        minimum=0,
        metavar="R,R",
    )
    area_unit: str = Group.ZONES.advanced(
        Kind.CHOICE, "Area unit", "The unit of areas, and what rates are for.", choices=("ha", "acre"), default="ha"
    )
    mask: Shapes | None = Group.GRID.option(
        Kind.POLYGONS, "Field outline", "A polygon layer in any CRS. Default: where every layer has a value."
    )
    cell_size: float | None = Group.GRID.advanced(
        Kind.DISTANCE,
        "Cell size",
        "The side of the cells that zones are made of. Default: the first raster's, or that of a map of the samples.",
        positive=True,
    )
    output: str | None = Group.OUTPUTS.option(
        Kind.OUT_LAYER, "Zones", "A feature a zone, with its area and the mean of each layer.", required=True
    )
    plot: str | None = Group.OUTPUTS.option(Kind.OUT_PLOT, "Plot", "The zones, and what other numbers would explain.")
    prescription: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_LAYER,
        "Prescription",
        "Single polygons in WGS 84 with their rates. Rate controllers read a shapefile.",
        metavar="FILE.shp",
    )
    zone_raster: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_RASTER, "Zone numbers", "A GeoTIFF of each cell's zone.", ramp="count"
    )


ZONES = Task(
    command="zones",
    title="Draw management zones",
    help="Divide a field into a few zones that are alike in one or more maps. Given a rate for each zone, it writes a "
    "prescription for a rate controller and states the total needed.",
    options=ZoneOptions,
    function="zones:zones",
    example="yield.tif --raster conductivity.tif --rates 80,110,140 -o zones.gpkg --prescription nitrogen.shp",
    common=("raster", "value", "mask", "count", "min_area", "rates", "prescription"),
    figures=(
        Figure("zone_count", "zoning.count", "Zones"),
        Figure("explained", "zoning.explained", "Share of the variance explained"),
        Figure("total", "zoning.total", "Total needed"),
    ),
)
TASKS: tuple[Task, ...] = (ZONES,)
