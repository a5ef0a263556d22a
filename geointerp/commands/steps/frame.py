"""From a command's options to the targets of a map: its grid and its mask, checked before anything is fitted."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from geointerp import feedback
from geointerp.commands.options.mapping import GridOptions
from geointerp.core.cells import Cells
from geointerp.core.grid_targets import GridTargets
from geointerp.core.samples import Samples
from geointerp.errors import InputError
from geointerp.geodata.crs.shifts import state_datum_shift
from geointerp.geodata.crs.systems import (
    describe_bounds,
    describe_crs,
    in_one_piece,
    on_the_turn_of,
    parse_crs,
    same_crs,
    transform_xy,
)
from geointerp.geodata.grids.footprint import Footprint
from geointerp.geodata.grids.grid import Bounds, Grid, around_points, default_cell_size, grid_like, grid_over
from geointerp.geodata.grids.masks import mapped_area
from geointerp.geodata.grids.proportion import warn_if_out_of_proportion
from geointerp.geodata.grids.repair import around_longitude
from geointerp.numerics.arrays import Floats
from geointerp.numerics.layout import Layout
from geointerp.numerics.plane import diameter
from geointerp.remedies import option, options_among

if TYPE_CHECKING:
    from shapely import Geometry


def template_grid(options: GridOptions) -> Grid | None:
    """Return the grid of the template raster, if there is one."""
    if options.extent_crs is not None and options.extent is None:
        raise InputError(f"{option('extent_crs')} needs {option('extent')}.")
    if options.like is None:
        return None
    for name in ("cell_size", "extent", "target_crs"):
        if getattr(options, name) is not None:
            raise InputError(
                f"{option('like')} sets the CRS, the extent and the cell size, so {option(name)} cannot be given too."
            )
    return grid_like(options.like)


def map_targets(options: GridOptions, template: Grid | None, layout: Layout, model_crs: Any) -> GridTargets:
    """Return the cells of a map of the samples in ``layout``. Each value then takes its own with ``for_samples``."""
    crs = _grid_crs(options, template, layout.locations, model_crs)
    if options.all_touched and options.mask is None and not (options.hull or options.footprint):
        raise InputError(f"{option('all_touched')} needs {options_among('mask', 'hull', 'footprint')}.")
    footprint = Footprint(layout, model_crs)
    xy = in_one_piece(transform_xy(layout.locations, model_crs, crs), crs)
    stated = template.bounds if template else None
    if options.extent is not None and options.extent_crs is None:
        stated = options.extent
    if stated:
        xy = on_the_turn_of(xy, crs, (stated[0] + stated[2]) / 2)
    area = outline_of(options, xy, crs)
    grid = Grid(template.transform, template.shape, crs) if template else _grid(options, xy, area, footprint, crs)
    _check_overlap(grid, xy)
    feedback.note(f"The grid has {grid}.")
    warn_if_out_of_proportion(grid, xy)
    return GridTargets(Cells(grid, model_crs), footprint, area, all_touched=options.all_touched)


def for_samples(targets: GridTargets, samples: Samples, options: GridOptions) -> GridTargets:
    """Return one value's own targets, since several on one grid need not cover the same ground."""
    footprint = targets.footprint
    layout = footprint.layout.of(samples.points.locations)
    if layout is not footprint.layout:
        footprint = Footprint(layout, footprint.crs)
    area = targets.area
    if options.footprint:
        area = within_footprint(area, footprint.in_crs(targets.grid.crs))
    return replace(targets, area=area, footprint=footprint)


def outline_of(options: Any, xy: Floats, crs: Any) -> Geometry | None:
    """Return the mask, the hull of the samples at ``xy``, or what they share; None if neither was asked for."""
    if options.mask is None and not options.hull:
        return None
    from geointerp.geodata.grids.shapes import read_polygons

    mask = None if options.mask is None else read_polygons(options.mask, crs, near=xy)
    return mapped_area(mask, xy, hull=options.hull)


def within_footprint(area: Geometry | None, footprint: Geometry) -> Geometry:
    """Return the part of an outline that the samples cover."""
    shared = footprint if area is None else shapely.intersection(area, footprint)
    if not shared.area:
        raise InputError(
            f"The mask lies wholly outside the ground that the samples cover, so {option('footprint')} leaves nothing."
        )
    shapely.prepare(shared)
    return shared


def _grid_crs(options: GridOptions, template: Grid | None, xy: Floats, model_crs: Any) -> Any:
    """Return the CRS that was asked for, or else that of the model."""
    asked = None if options.target_crs is None else parse_crs(options.target_crs)
    if template is not None:
        asked = template.crs
        if asked is None and model_crs is not None:
            feedback.warn("The template has no CRS, so it is taken to be in that of the samples.")
    if asked is None or asked.is_engineering or same_crs(asked, model_crs):
        return model_crs
    if model_crs is None:
        raise InputError(f"The samples have no CRS, so their map cannot be in {describe_crs(asked)}.")
    if not asked.is_geographic:  # a model that was fitted beforehand; any other is fitted in this CRS
        state_datum_shift(xy, model_crs, asked, "the results", are_samples=True)
    return asked


def _grid(options: GridOptions, xy: Floats, area: Geometry | None, footprint: Footprint, crs: Any) -> Grid:
    """Return the grid over the extent, or else over the mask or the footprint, or else around the samples."""
    outline = None if options.mask is None else area
    if options.footprint:
        ground = footprint.in_crs(crs)
        if crs is not None and crs.is_geographic:
            ground = around_longitude(ground, xy[:, 0].mean())
        outline = within_footprint(area, ground)
    bounds = _extent(options, crs)
    if bounds is None and outline is not None:
        bounds = outline.bounds
    of_samples: Bounds = (*xy.min(axis=0), *xy.max(axis=0))
    cell_size = options.cell_size or default_cell_size(xy, bounds or of_samples, _widening(footprint.layout))
    return grid_over(bounds or around_points(of_samples, cell_size), cell_size, crs)


def _widening(layout: Layout) -> float:
    """Return the factor on the samples' spacing for a default cell.

    Lines are best mapped in cells of about a sixth of their spacing, and the median gap is a quarter of that.
    """
    if not layout.has_wide_gaps:
        return 1.0
    return max(1.0, 2 * float(np.median(layout.gaps) / np.median(layout.singly.distances)))


def _extent(options: GridOptions, crs: Any) -> Bounds | None:
    """Return the extent that was asked for, in ``crs``."""
    if options.extent is None:
        return None
    west, south, east, north = options.extent
    if not (west < east and south < north):
        raise InputError(
            f"{option('extent')} is XMIN YMIN XMAX YMAX, with each minimum below its maximum; not {options.extent}."
        )
    if options.extent_crs is None:
        return options.extent
    own = parse_crs(options.extent_crs)
    if crs is None:
        feedback.note("The samples have no CRS, so the extent is used as it stands.")
    if crs is None or same_crs(own, crs):
        return options.extent
    points = np.stack(np.meshgrid(np.linspace(west, east, 21), np.linspace(south, north, 21)), axis=-1).reshape(-1, 2)
    moved = in_one_piece(transform_xy(points, own, crs), crs)
    state_datum_shift(points, own, crs, "the extent")
    if not np.isfinite(moved).all():
        raise InputError(
            f"Part of the {option('extent')} lies outside {describe_crs(crs)}. Check it and {option('extent_crs')}."
        )
    return (*moved.min(axis=0), *moved.max(axis=0))


def _check_overlap(grid: Grid, xy: Floats) -> None:
    west, south, east, north = grid.bounds
    low = xy.min(axis=0)
    high = xy.max(axis=0)
    turns = (0, 360) if grid.crs is not None and grid.crs.is_geographic else (0,)
    across = min(max(west + turn - high[0], low[0] - east - turn) for turn in turns)
    gap = max(across, south - high[1], low[1] - north)
    if gap > diameter(xy):
        raise InputError(
            f"The grid misses the data: it covers {describe_bounds(grid.bounds)}, and the samples "
            f"{describe_bounds((*low, *high))}.",
            remedies=["give the extent in the output's CRS", f"name its own with {option('extent_crs')}"],
        )
    if gap > 0:
        feedback.warn("No sample lies inside the grid, so the whole map is extrapolated.")
