"""Where a block model lies: its grid, its outline, and the surfaces that cut it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from geointerp import feedback
from geointerp.commands.steps.domains import surface_for
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import parse_crs
from geointerp.geodata.grids.blocks import BlockGrid, Slab, blocks_over
from geointerp.geodata.grids.footprint import Footprint
from geointerp.geodata.grids.masks import cells_inside, mapped_area
from geointerp.geodata.grids.shapes import read_polygons
from geointerp.geodata.grids.surfaces import Surface
from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.arrays import Floats
from geointerp.numerics.holes import hole_centres
from geointerp.numerics.layout import Layout
from geointerp.numerics.plane import diameter
from geointerp.numerics.spacing import spacing

if TYPE_CHECKING:
    from shapely import Geometry

_MOST_BY_DEFAULT, _MOST_LEVELS_BY_DEFAULT = 1_000_000, 100
_BEYOND_A_SURFACE = 0.5  # of the samples
_IN_THE_AIR = 0.15


@dataclass(frozen=True)
class Volume:
    grid: BlockGrid
    area: Geometry | None = None  # prepared
    top: Surface | None = None
    base: Surface | None = None
    partial: bool = False  # whether a block that the outline or a surface cuts is kept, wherever its centroid lies

    def shares(self, slab: Slab) -> Floats:
        """Of each block, in the order of ``grid.centres``: 0 outside, 1 inside, and with ``partial`` between."""
        xy, z = self.grid.plan.centres(slab.tile), self.grid.elevations[slab.level : slab.level + slab.levels, None]
        top = np.full(len(xy), np.inf) if self.top is None else self.top.at(xy)
        base = np.full(len(xy), -np.inf) if self.base is None else self.base.at(xy)
        if not self.partial:
            inside = True if self.area is None else cells_inside(self.area, xy)
            return 1.0 * (inside & (z <= top) & (z >= base)).ravel()
        half, in_plan = self.grid.height / 2, np.full(len(xy), float(self.area is None))
        if self.area is not None:
            from geointerp.geodata.grids.features import covered

            cells, covered_shares, _ = covered(self.area, xy, np.array(self.grid.sides[:2]))
            in_plan[cells] = covered_shares
        shares = in_plan * np.nan_to_num(np.minimum(top - z, half) + np.minimum(z - base, half)) / (2 * half)
        return np.where(shares > 1e-9, np.minimum(shares, 1), 0).ravel()


def volume_for(options: Any, survey: Survey, sides: Sequence[float] | None, extent: Sequence[float] | None) -> Volume:
    """``options`` has ``mask``, ``hull``, ``footprint``, ``all_touched``, ``top``, ``base`` and ``target_crs``."""
    if options.target_crs is not None and parse_crs(options.target_crs).is_geographic:
        raise InputError("Blocks are boxes, so --target-crs must be projected.")
    if extent is not None and not all(low < high for low, high in zip(extent[:3], extent[3:], strict=True)):
        raise InputError(
            f"--extent is XMIN YMIN ZMIN XMAX YMAX ZMAX, with each minimum below its maximum; not {tuple(extent)}."
        )
    area, locations = _outline(options, survey), survey.locations
    top, base = (_surface(getattr(options, role), role, survey) for role in ("top", "base"))
    if options.all_touched and area is None and top is None and base is None:
        raise InputError("--all-touched needs --mask, --hull, --footprint, --top or --base.")
    low, high = locations.min(axis=0), locations.max(axis=0)
    if area is not None:
        low[:2], high[:2] = np.reshape(area.bounds, (2, 2))
    sides = sides or _default_sides(survey, high - low if extent is None else np.subtract(extent[3:], extent[:3]))
    if extent is None:  # on multiples of the sides, so that levels are round benches
        extent = [*np.floor(low / sides) * sides, *np.maximum(np.ceil(high / sides), np.floor(low / sides) + 1) * sides]
    grid = blocks_over([float(each) for each in extent], sides, survey.crs)
    _check_overlap(grid, locations)
    feedback.note(f"The model has {grid}, from {', '.join(f'{each:.10g}' for each in grid.bounds[:3])}.")
    for surface in filter(None, (top, base)):
        _warn_of_gaps(surface, grid, area)
    if top is None:
        _warn_of_air(survey, grid)
    return Volume(grid, area, top, base, options.all_touched)


def _outline(options: Any, survey: Survey) -> Geometry | None:
    area = None
    if options.mask is not None or options.hull:
        mask = None if options.mask is None else read_polygons(options.mask, survey.crs, near=survey.xy)
        area = mapped_area(mask, survey.xy, hull=options.hull)
    if options.footprint:
        ground = Footprint(Layout(survey.locations), survey.crs).polygon
        area = ground if area is None else shapely.intersection(area, ground)
        if not area.area:
            raise InputError("The mask lies wholly outside the drilled ground, so --footprint leaves nothing.")
        shapely.prepare(area)
    return area


def _surface(source: Any, role: str, survey: Survey) -> Surface | None:
    if source is None:
        return None
    surface = surface_for(source, f"{role} surface", survey)
    rise = (survey.locations[:, 2] - surface.at(survey.xy)) * (1 if role == "top" else -1)
    if (share := np.mean(rise[np.isfinite(rise)] > 0)) > _BEYOND_A_SURFACE:
        feedback.warn(
            f"{share:.0%} of the samples lie {'above' if role == 'top' else 'below'} --{role}. Check that it is in "
            f"the unit and on the datum of {survey.summary['z']['column']!r}."
        )
    return surface


def _warn_of_air(survey: Survey, grid: BlockGrid) -> None:
    import pandas as pd

    z = survey.locations[:, 2]
    highest = pd.Series(z).groupby(survey.holes).max().to_numpy()
    if (
        len(highest) <= len(z) / 2
        and (share := np.mean(grid.elevations > highest[:, None] + grid.height)) > _IN_THE_AIR
    ):
        feedback.warn(
            f"On average, {share:.0%} of the model's height lies above a hole's highest sample. If that is air or "
            "cover, cut it off with --top, or it is given a grade."
        )


def _warn_of_gaps(surface: Surface, grid: BlockGrid, area: Geometry | None) -> None:
    rows, columns = (np.arange(0, count, -(-count // 200)) + 0.5 for count in grid.plan.shape)
    xy = np.column_stack(grid.plan.transform * tuple(each.ravel() for each in np.meshgrid(columns, rows)))
    xy = xy if area is None else xy[shapely.intersects_xy(area, *xy.T)]
    if len(xy) and (share := np.isnan(surface.at(xy)).mean()):
        feedback.warn(f"The {surface.role} has no value over {share:.1%} of the model's plan, so no blocks lie there.")


def _default_sides(survey: Survey, spans: Floats) -> tuple[float, ...]:
    """Half the spacing of the holes across, and about two samples high; larger where that gives too many blocks."""
    holes = np.unique(np.asarray(survey.holes), return_inverse=True)[1]
    across = max(spacing(hole_centres(survey.xy, holes)) / 2, spans[:2].max() / 200)
    up = min(max(2 * spacing(survey.locations), spans[2] / _MOST_LEVELS_BY_DEFAULT), spans[2] / 5)
    across = max(across, math.sqrt(spans.prod() / up / _MOST_BY_DEFAULT)) or up
    return _rounded(across), _rounded(across), _rounded(up)


def _rounded(size: float) -> float:
    decade = math.floor(math.log10(size))
    return min((float(f"{step}e{decade}") for step in (1, 2, 2.5, 5, 10)), key=lambda each: abs(math.log(each / size)))


def _check_overlap(grid: BlockGrid, locations: Floats) -> None:
    low, high = np.reshape(grid.bounds, (2, 3))
    gaps = np.maximum(low - locations.max(axis=0), locations.min(axis=0) - high)
    if gaps[:2].max() > diameter(locations) or gaps[2] > np.ptp(locations[:, 2]):
        corners = (
            f"({', '.join(f'{each:.8g}' for each in corner)})" for corner in (locations.min(0), locations.max(0))
        )
        raise InputError(
            f"The model misses the samples, which lie between {' and '.join(corners)}. Give --extent as "
            "XMIN YMIN ZMIN XMAX YMAX ZMAX in the output's CRS."
        )
    if gaps.max() > 0:
        feedback.warn("No sample lies inside the model, so all of it is extrapolated.")
