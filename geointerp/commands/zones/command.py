"""The steps of ``zones``: classify, absorb, outline, prescribe."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, ClassVar

import geopandas
import numpy as np
import shapely
from pyproj import CRS

from geointerp import feedback
from geointerp.commands.options.zoning import MOST_ZONES, ZONES, ZoneOptions
from geointerp.commands.runner.running import runs, save_plot
from geointerp.commands.zones.layers import Layers, load_layers
from geointerp.commands.zones.summary import Trial, ZonesSummary, Zoning
from geointerp.core.raster_forms import RasterForms
from geointerp.core.result import TableResult
from geointerp.core.summary import plain
from geointerp.errors import InputError, OutputError
from geointerp.fieldwork.clustering import Classes, fuzzy_classes, standardised, suggested
from geointerp.geodata.crs.projection import WGS84
from geointerp.geodata.crs.shifts import state_datum_shift
from geointerp.geodata.crs.systems import parse_crs, transform_xy
from geointerp.geodata.grids.grid import Grid
from geointerp.geodata.grids.patches import absorbed, patch_sizes, valid_parts, zone_polygons
from geointerp.geodata.survey.grid_unit import metres_for_amounts
from geointerp.geodata.units import SQUARE_METRES
from geointerp.geodata.writing.geotiff import GeoTiffWriter
from geointerp.geodata.writing.layers import check_layer_target, write_layer
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.plane import at_most
from geointerp.remedies import option

if TYPE_CHECKING:
    from affine import Affine

_USUAL_MOST = 6
_DEFAULT_PATCH = 1 / 200
_NEGLIGIBLE = 0.005  # of an outline


@dataclass(kw_only=True)
class Zones(RasterForms, TableResult):
    """A polygon for each zone. As a raster, a Dataset or an array, it gives each cell's zone."""

    table: geopandas.GeoDataFrame = field(repr=False)
    _numbers: Integers = field(repr=False)  # 0 where there is no zone
    _grid: Grid = field(repr=False)

    _raster_dtype: ClassVar[str] = "uint8"
    _raster_nodata: ClassVar[float] = 0

    def _placement(self) -> tuple[Affine, CRS | None]:
        return self._grid.transform, self._grid.crs

    def _main_layer(self) -> Floats:
        return np.where(self._numbers > 0, self._numbers, np.nan)

    def _all_layers(self) -> dict[str, Floats]:
        return {"zone": self._main_layer()}


@runs(ZONES)
def zones(options: ZoneOptions, outputs: Outputs) -> Zones:
    """Returns a result whose ``table`` is a GeoDataFrame with a row for each zone."""
    wanted = _checked_count(options)
    layers = load_layers(options)
    if layers.grid.crs is None and options.prescription:
        raise InputError(
            f"A prescription is in WGS 84, and the layers have no CRS to convert. Give it with {option('crs')}."
        )
    metres = metres_for_amounts(layers.grid.crs, layers.grid_unit)
    cell_area = (layers.grid.transform.a * metres) ** 2 / SQUARE_METRES[options.area_unit]
    _warn_of_unfilled_outline(layers, cell_area, options.area_unit)

    features = _features(layers)
    trials, count = _trials(features, wanted)
    classes = _by_first_layer(trials[count].of(features) + 1, layers)
    numbers, smallest = _without_small_patches(classes, layers, cell_area, options)
    _account_for_lost_zones(count, len(np.unique(numbers[layers.inside])), smallest, options)
    numbers[layers.inside] = _by_first_layer(numbers[layers.inside], layers)
    table = _zone_table(numbers, layers, cell_area, options)

    summary = _summary(table, layers, trials, smallest, _explained(features, numbers[layers.inside]), options)
    outputs.describe(value="zone", next_column="zone", domain="zone", grid_unit=layers.grid_unit)
    result = Zones(
        summary=plain(summary),
        text=summary.text(),
        table=table,
        record=outputs.record,
        _numbers=numbers,
        _grid=layers.grid,
        _figure=("zones:zones_figure", numbers, layers.grid, plain(summary.zoning.choice), count, summary.legend()),
    )
    _write(table, numbers, layers, options, outputs)
    save_plot(result, options.plot, outputs)
    return result


def _warn_of_unfilled_outline(layers: Layers, cell_area: float, unit: str) -> None:
    """Warn if part of the user's outline gets no zone, and so no rate."""
    if layers.outline_area is None or layers.unfilled <= _NEGLIGIBLE:
        return
    zoned = len(layers.values) * cell_area
    outline = layers.outline_area / layers.grid.transform.a**2 * cell_area
    feedback.warn(
        f"The zones cover {zoned:,.4g} {unit} of the outline's {outline:,.4g} {unit}. Some layer has no value on the "
        f"rest, so it gets no zone and no rate. Map each layer with this outline as its {option('mask')}, or fill "
        "its gaps."
    )


def _account_for_lost_zones(asked: int, left: int, smallest: float, options: ZoneOptions) -> None:
    if left >= asked:
        return
    size = f"{feedback.roughly(smallest)} {options.area_unit}"
    problem = f"{asked - left} of the {asked} zones had no patch as large as {size}"
    if options.rates:
        raise InputError(f"{problem}, so the rates do not fit. Lower {option('min_area')}, or give fewer rates.")
    feedback.warn(f"{problem}, and {left} remain. Lower {option('min_area')} to keep them all.")


def _summary(
    table: geopandas.GeoDataFrame,
    layers: Layers,
    trials: dict[int, Classes],
    smallest: float,
    explained: float,
    options: ZoneOptions,
) -> ZonesSummary:
    choice = [
        Trial(zones=number, explained=each.explained, fpi=each.fuzziness, nce=each.entropy)
        for number, each in trials.items()
    ]
    zoning = Zoning(
        count=len(table),
        area=table[f"area_{options.area_unit}"].sum(),
        area_unit=options.area_unit,
        min_area=smallest,
        explained=explained,
        total=table["amount"].sum() if options.rates else None,
        choice=choice,
    )
    return ZonesSummary(
        layers=layers.names,
        layer_units=layers.units or None,
        grid=layers.grid.summary(),
        zoning=zoning,
        zones=table.drop(columns="geometry").to_dict("records"),
    )


def _checked_count(options: ZoneOptions) -> int | None:
    for target in filter(None, (options.output, options.prescription)):
        check_layer_target(target)
    if options.prescription and not options.rates:
        raise InputError(f"{option('prescription')} needs {option('rates')}, one for each zone.")
    if options.prescription and options.prescription.lower().endswith((".csv", ".xlsx")):
        raise OutputError(f"Cannot write {options.prescription}: a prescription is a layer, usually a .shp.")
    given = len(options.rates)
    if given and not 2 <= given <= MOST_ZONES:
        raise InputError(f"{option('rates')} takes one rate for each zone, so 2 to {MOST_ZONES} of them, not {given}.")
    if given and options.count not in (None, given):
        raise InputError(
            f"There are {given} {option('rates')} for a {option('count')} of {options.count}. Give one for each zone."
        )
    return options.count or given or None


def _features(layers: Layers) -> Floats:
    varies = np.ptp(layers.values, axis=0) > 1e-9 * np.abs(layers.values).max(axis=0)
    if not varies.any():
        raise InputError("No layer varies across the field, so there are no zones to draw.")
    for name in np.array(layers.names)[~varies]:
        feedback.warn(f"{name} is the same everywhere, so it does not shape the zones.")
    return standardised(layers.values[:, varies])


def _trials(features: Floats, wanted: int | None) -> tuple[dict[int, Classes], int]:
    """The classes for each number that is worth comparing, and the number to use."""
    distinct = len(np.unique(features[at_most(len(features), 8000)].round(9), axis=0))
    if distinct < (wanted or 2):
        raise InputError(f"The layers have only {distinct} distinct values, too few for {wanted or 2} zones.")
    counts = sorted({*range(2, min(_USUAL_MOST, distinct) + 1), wanted or 2})
    trials = {count: fuzzy_classes(features, count) for count in counts}
    if wanted:
        return trials, wanted
    count, reason = suggested(trials)
    feedback.note(f"Chose {count} zones, since {reason} ({option('count')}).")
    return trials, count


def _by_first_layer(members: Integers, layers: Layers) -> Integers:
    """The zones that have cells, numbered from 1 by their means of the first layer."""
    sizes = np.bincount(members)
    used = np.flatnonzero(sizes)
    means = np.bincount(members, layers.values[:, 0])[used] / sizes[used]
    numbers = np.zeros(len(sizes), np.uint8)
    numbers[used[np.argsort(means, kind="stable")]] = np.arange(1, len(used) + 1)
    return numbers[members]


def _without_small_patches(
    members: Integers, layers: Layers, cell_area: float, options: ZoneOptions
) -> tuple[Integers, float]:
    """The raster of zones, and the smallest area allowed."""
    whole = len(members) * cell_area
    unit = options.area_unit
    smallest = whole * _DEFAULT_PATCH if options.min_area is None else options.min_area
    if smallest > whole / 2:
        raise InputError(
            f"{option('min_area', smallest)} leaves no room for two zones in {whole:.4g} {unit}. It is in {unit}."
        )
    fewest = math.ceil(smallest / cell_area - 1e-9)
    before = np.zeros(layers.grid.shape, np.uint8)
    before[layers.inside] = members
    after = absorbed(before, fewest)
    if changed := np.count_nonzero(after != before):
        feedback.note(
            f"Patches under {feedback.roughly(smallest)} {unit} joined their neighbours, which moved "
            f"{changed / len(members):.1%} of the area ({option('min_area')})."
        )
    if islands := int((patch_sizes(after) < fewest).sum()):
        feedback.note(f"Kept {feedback.counted(islands, 'small patch', 'small patches')} with no large one to join.")
    return after, smallest


def _explained(features: Floats, members: Integers) -> float:
    """``features`` have a mean of zero."""
    sizes = np.bincount(members)[1:]
    between = sum((np.bincount(members, column)[1:] ** 2 / sizes).sum() for column in features.T)
    return float(between / np.square(features).sum())


def _zone_table(numbers: Integers, layers: Layers, cell_area: float, options: ZoneOptions) -> geopandas.GeoDataFrame:
    members = numbers[layers.inside]
    polygons = zone_polygons(numbers, layers.grid)
    sizes = np.bincount(members)[1:]
    columns = {"zone": list(polygons), f"area_{options.area_unit}": sizes * cell_area, "share": sizes / sizes.sum()}
    for name, values in zip(layers.names, layers.values.T, strict=True):
        columns[f"mean_{name}"] = np.bincount(members, values)[1:] / sizes
    if options.rates:
        rates = np.array(options.rates, float)
        columns |= {"rate": rates, "amount": rates * sizes * cell_area}
    table = geopandas.GeoDataFrame(columns, geometry=list(polygons.values()), crs=layers.grid.crs)
    return table if options.target_crs is None else _moved(table, parse_crs(options.target_crs), "the zones")


def _moved(table: geopandas.GeoDataFrame, crs: CRS, what: str) -> geopandas.GeoDataFrame:
    shapes = table.geometry.to_numpy()
    state_datum_shift(shapely.get_coordinates(shapes), table.crs, crs, what)
    moved = [
        shapely.multipolygons(valid_parts(each))
        for each in shapely.transform(shapes, partial(transform_xy, source=table.crs, target=crs))
    ]
    return geopandas.GeoDataFrame(table.drop(columns="geometry"), geometry=moved, crs=crs)


def _write(
    table: geopandas.GeoDataFrame, numbers: Integers, layers: Layers, options: ZoneOptions, outputs: Outputs
) -> None:
    if options.output:
        write_layer(table, options.output, outputs)
    if options.prescription:
        # Some controllers read neither polygons of several parts nor invalid ones.
        moved = _moved(table[["zone", "rate", "geometry"]], parse_crs(WGS84), "the prescription")
        outputs.describe_file(options.prescription, value="rate", next_column="rate")
        write_layer(moved.explode(ignore_index=True), options.prescription, outputs)
    if options.zone_raster:
        grid = layers.grid
        tags = {"layers": ", ".join(layers.names)}
        outputs.describe_file(options.zone_raster, next_column=None, domain=None)
        path = outputs.stage(options.zone_raster)
        with GeoTiffWriter(
            path, shape=grid.shape, transform=grid.transform, crs=grid.crs, description="zone", tags=tags
        ) as raster:
            raster.write(np.where(numbers > 0, numbers, np.nan))
