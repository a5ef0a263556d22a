"""The steps of ``zones``: classify, absorb, outline, prescribe."""

import math
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import geopandas
import numpy as np
import shapely
from pyproj import CRS

from geointerp import feedback
from geointerp.commands.options.zoning import MOST_ZONES, ZONES, ZoneOptions
from geointerp.commands.runner.running import Drawable, runs, save_plot
from geointerp.commands.steps.tables import text_table
from geointerp.commands.zones.layers import Layers, load_layers
from geointerp.errors import InputError, OutputError
from geointerp.fieldwork.clustering import Classes, fuzzy_classes, standardised, suggested
from geointerp.geodata.crs.projection import WGS84
from geointerp.geodata.crs.shifts import state_datum_shift
from geointerp.geodata.crs.systems import metres_per_unit, parse_crs, transform_xy
from geointerp.geodata.grids.patches import absorbed, patch_sizes, valid_parts, zone_polygons
from geointerp.geodata.writing.geotiff import GeoTiffWriter
from geointerp.geodata.writing.layers import check_layer_target, write_layer
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.plane import at_most
from geointerp.remedies import option

_SQUARE_METRES = {"ha": 10_000.0, "acre": 4046.8564224}
_USUAL_MOST, _DEFAULT_PATCH = 6, 1 / 200


@dataclass(kw_only=True)
class Zones(Drawable):
    table: geopandas.GeoDataFrame = field(repr=False)


@runs(ZONES)
def zones(options: ZoneOptions, outputs: Outputs) -> Zones:
    """Returns a result whose ``table`` is a GeoDataFrame with a row for each zone."""
    wanted, layers = _checked_count(options), load_layers(options)
    grid, unit = layers.grid, options.area_unit
    if grid.crs is None:
        if options.prescription:
            raise InputError(
                f"A prescription is in WGS 84, and the layers have no CRS to convert. Give it with {option('crs')}."
            )
        feedback.note("The layers have no CRS, so their coordinates are taken to be metres.")
    cell_area = (grid.transform.a * (metres_per_unit(grid.crs) or 1)) ** 2 / _SQUARE_METRES[unit]
    features = _features(layers)
    trials, count = _trials(features, wanted)
    classes = _by_first_layer(trials[count].of(features) + 1, layers)
    numbers, smallest = _without_small_patches(classes, layers, cell_area, options)
    if (lost := count - len(np.unique(numbers[layers.inside]))) > 0:
        problem = f"{lost} of the {count} zones had no patch as large as {feedback.roughly(smallest)} {unit}"
        if options.rates:
            raise InputError(f"{problem}, so the rates do not fit. Lower {option('min_area')}, or give fewer rates.")
        feedback.warn(f"{problem}, and {count - lost} remain. Lower {option('min_area')} to keep them all.")
    numbers[layers.inside] = members = _by_first_layer(numbers[layers.inside], layers)
    table = _zone_table(numbers, layers, cell_area, options)
    rows = table.drop(columns="geometry").to_dict("records")
    account = {
        "count": len(table),
        "area": table[f"area_{unit}"].sum(),
        "area_unit": unit,
        "min_area": smallest,
        "explained": _explained(features, members),
        "total": table["amount"].sum() if options.rates else None,
        "choice": [
            {"zones": number, "explained": each.explained, "fpi": each.fuzziness, "nce": each.entropy}
            for number, each in trials.items()
        ],
    }
    result = Zones(
        summary={"layers": layers.names, "grid": grid.summary(), "zoning": account, "zones": rows},
        text=_text(account, rows),
        table=table,
        _figure=("zones:zones_figure", numbers, grid, account["choice"], count, _legend(rows, unit)),
    )
    _write(table, numbers, layers, options, outputs)
    save_plot(result, options.plot, outputs)
    return result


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
    whole, unit = len(members) * cell_area, options.area_unit
    smallest = whole * _DEFAULT_PATCH if options.min_area is None else options.min_area
    if smallest > whole / 2:
        raise InputError(
            f"{option('min_area', smallest)} leaves no room for two zones in {whole:.4g} {unit}. It is in {unit}."
        )
    before, fewest = np.zeros(layers.grid.shape, np.uint8), math.ceil(smallest / cell_area - 1e-9)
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
    members, polygons = numbers[layers.inside], zone_polygons(numbers, layers.grid)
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
        write_layer(moved.explode(ignore_index=True), options.prescription, outputs)
    if options.zone_raster:
        grid, tags = layers.grid, {"layers": ", ".join(layers.names)}
        path = outputs.stage(options.zone_raster)
        with GeoTiffWriter(
            path, shape=grid.shape, transform=grid.transform, crs=grid.crs, description="zone", tags=tags
        ) as raster:
            raster.write(np.where(numbers > 0, numbers, np.nan))


def _legend(rows: list[dict[str, Any]], unit: str) -> list[str]:
    return [
        f"{row['zone']}: {row[f'area_{unit}']:,.4g} {unit}" + (f" at {row['rate']:g}" if "rate" in row else "")
        for row in rows
    ]


def _text(account: dict[str, Any], rows: list[dict[str, Any]]) -> str:
    lines = [
        text_table(account["choice"], {"zones": "zones", "explained": "explained", "fpi": "FPI", "nce": "NCE"}),
        "",
        text_table(rows, {name: name for name in rows[0]}),
        "",
        "{count} zones on {area:,.4g} {area_unit} explain {explained:.0%} of the layers' variance.".format(**account),
    ]
    if account["total"] is not None:
        mean = account["total"] / account["area"]
        lines.append(f"Total needed: {account['total']:,.1f}, a mean rate of {mean:.4g} per {account['area_unit']}.")
    return "\n".join(lines)
