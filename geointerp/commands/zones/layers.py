"""Rasters and mapped fields on one grid."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import shapely

from geointerp import feedback
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.options.zoning import ZoneOptions
from geointerp.commands.steps.ground import cells_in, centres_of, covered_by
from geointerp.commands.steps.loading import load_survey
from geointerp.commands.zones.rasters import PLACES_AT_ONCE, RasterLayer
from geointerp.engines.kriging.estimator import Kriging
from geointerp.errors import InputError, LimitError
from geointerp.geodata.crs.projection import working_crs
from geointerp.geodata.crs.shifts import state_datum_shift
from geointerp.geodata.crs.systems import describe_bounds, describe_crs, means_no_crs, parse_crs, transform_xy
from geointerp.geodata.grids.grid import Grid, default_cell_size, grid_over
from geointerp.geodata.grids.rasters import crs_of, open_raster
from geointerp.geodata.grids.shapes import read_polygons
from geointerp.geodata.paths import split_layer
from geointerp.geodata.reading.names import unique_names
from geointerp.geodata.record import Record
from geointerp.geodata.survey.grid_unit import grid_unit_of
from geointerp.geodata.survey.survey import Survey
from geointerp.geodata.units import METRES
from geointerp.geodata.writing.layers import LAYER_SUFFIXES
from geointerp.numerics.arrays import Flags, Floats
from geointerp.numerics.points import Points
from geointerp.numerics.threads import slices
from geointerp.remedies import aside, option
from geointerp.variogram.fitting import VariogramFit

if TYPE_CHECKING:
    from pyproj import CRS
    from rasterio.io import DatasetReader
    from shapely import Geometry

MOST_CELLS = 4_000_000
_FOR_RASTERS_TOO = ("input", "value", "crs", "target_crs", "missing", "summary", "threads")
# QGIS names a temporary file after the tool's output, which is the option's name in capitals.
_QGIS_TEMPORARY = {
    *("OUTPUT", "ESTIMATE", "ERROR", "PROBABILITIES", "NOVELTY", "TREND_RASTER", "RESIDUAL_RASTER", "SUPPORT_SIZE"),
    *("SUPPORT_RADIUS", "REJECTED_SHARE", "ZONE_RASTER", "RESIDUALS", "FILLED"),
}


@dataclass(frozen=True)
class Layers:
    """The values of every layer, on the cells that they share."""

    grid: Grid
    inside: Flags  # the cells where every layer has a value
    values: Floats  # a row for each of them, and a column a layer
    names: list[str]
    units: dict[str, str]  # of the layers whose records state one
    grid_unit: str | None  # of a local grid, if a record states it
    outline_area: float | None  # of the mask, in the grid's units
    unfilled: float  # the share of the mask on which some layer has no value


@dataclass(frozen=True)
class _Source:
    name: str
    area: Geometry
    cell_size: float
    corner: tuple[float, float]  # of one of its cells
    at: Callable[[Floats], Floats]
    record: Record


def load_layers(options: ZoneOptions) -> Layers:
    """Read the rasters, and map the fields of samples, on one grid."""
    with ExitStack() as stack:
        surveys = _surveys(options)
        given = options.raster if surveys else (_first_raster(options), *options.raster)
        rasters = [stack.enter_context(open_raster(each, "layer")) for each in given]
        crs = surveys[0].crs if surveys else _working_crs(rasters[0], options)
        mask = None if options.mask is None else read_polygons(options.mask, crs)
        sources = [_mapped(survey, mask, options) for survey in surveys]
        sources += [_sampled(raster, _name_of(raster), crs, options) for raster in rasters]
        area = _shared_area(sources, mask)
        grid = _grid(area, sources[0], options.cell_size, crs)
        inside = cells_in(area, grid)
        xy = centres_of(inside, grid)
        if not len(xy):
            raise InputError(
                f"The layers share no whole cell of {grid.transform.a:g}. Give a smaller {option('cell_size')}."
            )
        values = np.column_stack([source.at(xy) for source in sources])
    names = unique_names([source.name for source in sources])
    whole = _require_values(np.isfinite(values), names, mask is not None)
    inside[inside] = whole
    units = {name: source.record.unit for name, source in zip(names, sources, strict=True) if source.record.unit}
    grid_unit = grid_unit_of(crs, options.grid_unit, _recorded_grid_unit(sources) if crs is None else None, None)
    outline_area = None if mask is None else mask.area
    # Not the area of the cells, which strays from the outline's along its edge even where they fill it.
    unfilled = 0.0 if mask is None else 1 - float(whole.mean()) * area.area / mask.area
    return Layers(grid, inside, values[whole], names, units, grid_unit, outline_area, unfilled)


def _is_table(source: object) -> bool:
    return hasattr(source, "columns") or (
        isinstance(source, str) and split_layer(source)[0].lower().endswith(LAYER_SUFFIXES)
    )


def _name_of(raster: DatasetReader) -> str:
    """Name a raster after its file; or after its recorded value, if nobody chose the file's name."""
    stem = Path(raster.name).stem
    is_unnamed = raster.name.startswith("/vsimem/") or stem in _QGIS_TEMPORARY
    if is_unnamed and raster.record.value is not None:
        return raster.record.value
    return stem


def _recorded_grid_unit(sources: list[_Source]) -> str | None:
    """Return the unit of the local grid that the layers' records agree on, as ``METRES`` spells it."""
    stated = {source.record.grid_unit.lower().replace(" ", "-") for source in sources if source.record.grid_unit}
    stated.discard("units")  # which says only that the unit is not known
    if len(stated) > 1:
        units = " and ".join(sorted(stated))
        raise InputError(f"The layers record grids in {units}, so they do not lie together. Make them on one grid.")
    for unit in stated - METRES.keys():
        feedback.warn(f"The layers record a grid in {unit!r}, which is not a known unit. Check the areas.")
    return next(iter(stated & METRES.keys()), None)


def _surveys(options: ZoneOptions) -> list[Survey]:
    surveys: list[Survey] = []
    for name in options.value:
        surveys.append(load_survey(options, value=str(name), crs=surveys[0].crs if surveys else None))
    return surveys


def _first_raster(options: ZoneOptions) -> str | DatasetReader:
    source = options.input
    if _is_table(source):
        raise InputError(
            f"Name the fields of the samples to map with {option('value')}, or give a raster as the input."
        )
    for_samples = {parameter.name for parameter in SampleOptions.parameters()}.difference(_FOR_RASTERS_TOO)
    for parameter in options.given():
        if parameter.name in for_samples:
            raise InputError(f"{option(parameter.name)} is for samples, so it needs {option('value')}.")
    return source


def _own_crs(raster: DatasetReader, options: ZoneOptions) -> CRS | None:
    """The option ``crs`` speaks for the rasters too if there are no samples."""
    if options.crs is None or options.value:
        return crs_of(raster)
    return None if means_no_crs(options.crs) else parse_crs(options.crs)


def _working_crs(raster: DatasetReader, options: ZoneOptions) -> CRS | None:
    own = _own_crs(raster, options)
    target = None if options.target_crs is None else parse_crs(options.target_crs)
    if own is None and target is not None:
        raise InputError(
            f"{raster.name} has no CRS to convert to {describe_crs(target)}. Give its own with {option('crs')}."
        )
    return working_crs(_rim(raster), own, target)


def _rim(raster: DatasetReader) -> Floats:
    """Points around it, from its first corner."""
    t = raster.transform
    rows, columns = raster.shape
    ring = shapely.linestrings([(0, 0), (columns, 0), (columns, rows), (0, rows), (0, 0)])
    across, down = shapely.get_coordinates(ring.segmentize(max(rows, columns) / 20)).T
    return np.column_stack([t.c + t.a * across + t.b * down, t.f + t.d * across + t.e * down])


def _sampled(raster: DatasetReader, name: str, crs: CRS | None, options: ZoneOptions) -> _Source:
    own = _own_crs(raster, options)
    if raster.count > 1:
        feedback.note(f"{name} has {raster.count} bands; band 1 is used.")
    if (own is None) != (crs is None):
        feedback.warn(f"Only one of {name} and the first layer has a CRS; both are taken to be in the same.")
    state_datum_shift(_rim(raster), own, crs, f"the layer {name}")
    rim = transform_xy(_rim(raster), own, crs)
    if np.isnan(rim).any():
        raise InputError(f"The layers do not overlap: {name} reaches outside {describe_crs(crs)}. Check its CRS.")
    area = shapely.make_valid(shapely.polygons(rim))
    cell_size = float(f"{math.sqrt(area.area / (raster.width * raster.height)):.9g}")
    if options.mask is None and raster.record.footprint is not None:
        area = _within_footprint(area, raster.record, own, crs, name)
    layer = RasterLayer(raster, options)
    return _Source(name, area, cell_size, tuple(rim[0]), lambda xy: layer.at(transform_xy(xy, crs, own)), raster.record)


def _within_footprint(rectangle: Geometry, record: Record, own: CRS | None, crs: CRS | None, name: str) -> Geometry:
    """Return the part of a raster that its record gives as sampled or mapped. The rest is extrapolation."""
    # The footprint is in the raster's coordinates, whichever CRS the user says that those are in.
    footprint = record.updated(footprint_crs=None).in_crs(own).in_crs(crs).footprint
    if footprint is None or not (area := rectangle.intersection(footprint)).area:
        feedback.warn(f"The footprint that {name} records lies outside it, so the whole raster is used{aside('mask')}.")
        return rectangle
    share = area.area / rectangle.area
    if share < 0.995:
        feedback.note(f"The zones keep to the footprint that {name} records, {share:.0%} of its extent{aside('mask')}.")
    beyond = 1 - area.area / footprint.area
    if beyond > 0.05:
        feedback.note(
            f"{beyond:.0%} of the footprint lies beyond the edges of {name}, and has no zone. "
            "To zone a whole field, make the map over its outline."
        )
    return area


def _mapped(survey: Survey, mask: Geometry | None, options: ZoneOptions) -> _Source:
    """A field is mapped over the mask, as ``map`` would, or else over the ground that its samples cover."""
    covered = covered_by(survey.xy)
    feedback.status(f"Mapping {survey.name}.")
    with feedback.recording(quiet=True) as said:
        kriging = Kriging(variogram=VariogramFit(anisotropy="none")).learn(Points.at(survey.xy), survey.values)
    for text in said.warnings:
        feedback.warn(f"{survey.name}: {text}")
    feedback.note(f"{survey.name} is kriged with {kriging.variogram_}.")
    area = mask if mask is not None and mask.intersects(covered) else covered
    return _Source(
        survey.name,
        area,
        default_cell_size(survey.xy, area.bounds),
        (0, 0),
        partial(_kriged, kriging),
        survey.record,
    )


def _kriged(kriging: Kriging, xy: Floats) -> Floats:
    parts = slices(len(xy), PLACES_AT_ONCE)
    return np.concatenate([kriging.evaluate(Points.at(xy[part]), False).estimate for part in parts])


def _shared_area(sources: list[_Source], mask: Geometry | None) -> Geometry:
    named = [(source.name, source.area) for source in sources]
    if mask is not None:
        named.append(("the mask", mask))
    shared = shapely.intersection_all([area for _, area in named])
    if not shared.area:
        places = "; ".join(f"{name} covers {describe_bounds(shapely.bounds(area))}" for name, area in named)
        raise InputError(f"The layers do not overlap: {places}. Check that each has its true CRS.")
    if mask is not None:
        return shared
    share = shared.area / sources[0].area.area
    if share < 0.95:
        feedback.warn(f"The layers share only {share:.0%} of {sources[0].name}; the rest has no zone.")
    elif share < 0.995:
        feedback.note(f"The layers share {share:.0%} of {sources[0].name}; the rest has no zone.")
    return shared


def _grid(area: Geometry, first: _Source, cell_size: float | None, crs: CRS | None) -> Grid:
    """The first layer's own cells, where they are few enough."""
    west, south, east, north = area.bounds
    size = cell_size or first.cell_size
    if (coarser := math.ceil(math.sqrt((east - west) * (north - south) / MOST_CELLS) / size - 1e-9)) > 1:
        if cell_size:
            raise LimitError(
                f"Zones are drawn on at most {MOST_CELLS:,} cells. Raise {option('cell_size')} to {size * coarser:g}."
            )
        size *= coarser
        feedback.note(f"The layers are read at one cell in {coarser} each way, to stay within {MOST_CELLS:,} cells.")
    x, y = first.corner
    west = x + size * math.floor((west - x) / size + 1e-6)
    north = y + size * math.ceil((north - y) / size - 1e-6)
    grid = grid_over((west, south + 1e-6 * size, east - 1e-6 * size, north), size, crs)
    feedback.note(f"The grid has {grid}.")
    return grid


def _require_values(known: Flags, names: list[str], masked: bool) -> Flags:
    """Return which cells have a value of every layer. A mask that is not filled is warned of later, with its area."""
    whole = np.asarray(known.all(axis=1))
    if not whole.any():
        raise InputError(f"The layers do not overlap: no cell has a value in all of {', '.join(names)}.")
    wanted = len(whole) if masked else int(known.any(axis=1).sum())
    if lost := wanted - int(whole.sum()):
        say = feedback.warn if lost > 0.05 * wanted and not masked else feedback.note
        say(f"{feedback.counted(lost, 'cell')} ({lost / wanted:.1%}) had no value in some layer, and got no zone.")
    return whole
