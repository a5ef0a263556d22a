"""Where a map lies: its grid and its mask, settled and checked before anything is fitted."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from geointerp import feedback
from geointerp.commands.options.mapping import GridOptions
from geointerp.commands.runner.declaration import flag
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
from geointerp.geodata.grids.masks import cells_inside, cells_touched, mapped_area
from geointerp.geodata.grids.proportion import warn_if_out_of_proportion
from geointerp.geodata.grids.repair import around_longitude
from geointerp.numerics.arrays import Flags, Floats
from geointerp.numerics.layout import Layout
from geointerp.numerics.plane import at_most, diameter

if TYPE_CHECKING:
    from shapely import Geometry

_MOST_TRIED = 1_000_000


@dataclass(frozen=True)
class Frame:
    grid: Grid
    area: Geometry | None  # prepared, in the grid's CRS; None for all of it
    footprint: Footprint
    all_touched: bool = False

    def inside(self, centres: Floats) -> Flags | None:
        """Which of a tile's cells are mapped; None for all."""
        if self.area is None:
            return None
        if self.all_touched:
            return cells_touched(self.area, centres, self.grid.transform.a, -self.grid.transform.e)
        return cells_inside(self.area, centres)

    def for_samples(self, locations: Floats, options: GridOptions) -> Frame:
        """One field's own, since several on one grid need not cover the same ground."""
        footprint = self.footprint
        if (layout := footprint.layout.of(locations)) is not footprint.layout:
            footprint = Footprint(layout, footprint.crs)
        area = _within(self.area, footprint.in_crs(self.grid.crs)) if options.footprint else self.area
        return replace(self, area=area, footprint=footprint)

    def some_cells(self, count: int) -> Floats:
        """The centres of about ``count`` mapped cells drawn at random, or of all if there are no more."""
        grid, tries = self.grid, count
        while True:
            row, column = np.divmod(at_most(grid.cells, tries), grid.shape[1])
            centres = np.column_stack(grid.transform * (column + 0.5, row + 0.5))
            if self.area is not None:
                reach = grid.transform.a / 2 if self.all_touched else 0
                area = self.area.buffer(reach) if reach else self.area
                centres = centres[shapely.intersects_xy(area, centres[:, 0], centres[:, 1])]
            if 2 * len(centres) > count or tries >= min(grid.cells, _MOST_TRIED):
                return centres[at_most(len(centres), count)]
            tries *= 4


def template_grid(options: GridOptions) -> Grid | None:
    if options.extent_crs is not None and options.extent is None:
        raise InputError("--extent-crs needs --extent.")
    if options.like is None:
        return None
    for name in ("cell_size", "extent", "target_crs"):
        if getattr(options, name) is not None:
            raise InputError(f"--like sets the CRS, the extent and the cell size, so {flag(name)} cannot be given too.")
    return grid_like(options.like)


def frame_for(options: GridOptions, template: Grid | None, xy: Floats, survey_crs: Any) -> Frame:
    asked = template.crs if template else options.target_crs and parse_crs(options.target_crs)
    crs = asked if asked and asked.is_geographic else survey_crs
    if template and template.crs is None and crs is not None:
        feedback.warn("The template has no CRS, so it is taken to be in that of the samples.")
    if options.all_touched and options.mask is None and not (options.hull or options.footprint):
        raise InputError("--all-touched needs --mask, --hull or --footprint.")
    footprint = Footprint(Layout(xy), survey_crs)
    xy = in_one_piece(transform_xy(xy, survey_crs, crs), crs)
    if stated := template.bounds if template else options.extent if options.extent_crs is None else None:
        xy = on_the_turn_of(xy, crs, (stated[0] + stated[2]) / 2)
    samples: Bounds = (*xy.min(axis=0), *xy.max(axis=0))
    mask = area = None
    if options.mask is not None or options.hull:
        from geointerp.geodata.grids.shapes import read_polygons

        mask = None if options.mask is None else read_polygons(options.mask, crs, near=xy)
        area = mapped_area(mask, xy, hull=options.hull)
    if template:
        grid = Grid(template.transform, template.shape, crs)
    else:
        outline = None if mask is None else area
        if options.footprint:
            ground = footprint.in_crs(crs)
            outline = _within(area, around_longitude(ground, xy[:, 0].mean()) if crs and crs.is_geographic else ground)
        bounds = _extent(options, crs) or (samples if outline is None else outline.bounds)
        cell_size = options.cell_size or default_cell_size(xy, bounds, _widening(footprint.layout))
        grid = grid_over(around_points(bounds, cell_size) if bounds is samples else bounds, cell_size, crs)
    _check_overlap(grid, samples, diameter(xy))
    feedback.note(f"The grid has {grid}.")
    warn_if_out_of_proportion(grid, xy)
    return Frame(grid, area, footprint, options.all_touched)


def _within(area: Geometry | None, footprint: Geometry) -> Geometry:
    shared = footprint if area is None else shapely.intersection(area, footprint)
    if not shared.area:
        raise InputError(
            "The mask lies wholly outside the ground that the samples cover, so --footprint leaves nothing."
        )
    shapely.prepare(shared)
    return shared


def _widening(layout: Layout) -> float:
    """Lines are best mapped in cells of about a sixth of their spacing, and the median gap is a quarter of that."""
    if not layout.has_wide_gaps:
        return 1.0
    return max(1.0, 2 * float(np.median(layout.gaps) / np.median(layout.singly.distances)))


def _extent(options: GridOptions, crs: Any) -> Bounds | None:
    if options.extent is None:
        return None
    west, south, east, north = options.extent
    if not (west < east and south < north):
        raise InputError(f"--extent is XMIN YMIN XMAX YMAX, with each minimum below its maximum; not {options.extent}.")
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
        raise InputError(f"Part of the --extent lies outside {describe_crs(crs)}. Check it and --extent-crs.")
    return (*moved.min(axis=0), *moved.max(axis=0))


def _check_overlap(grid: Grid, samples: Bounds, span: float) -> None:
    west, south, east, north = grid.bounds
    turns = (0, 360) if grid.crs is not None and grid.crs.is_geographic else (0,)
    across = min(max(west + turn - samples[2], samples[0] - east - turn) for turn in turns)
    gap = max(across, south - samples[3], samples[1] - north)
    if gap > span:
        raise InputError(
            f"The grid misses the data: it covers {describe_bounds(grid.bounds)}, and the samples "
            f"{describe_bounds(samples)}. "
            "Give the extent in the output's CRS, or name its own with --extent-crs."
        )
    if gap > 0:
        feedback.warn("No sample lies inside the grid, so the whole map is extrapolated.")
