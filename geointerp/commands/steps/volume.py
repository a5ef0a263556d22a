"""From a command's options to the targets of a block model: its grid, its outline, and the surfaces that cut it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from geointerp import feedback
from geointerp.commands.steps.domains import horizon_for
from geointerp.commands.steps.frame import outline_of, within_footprint
from geointerp.core.cells import Cells
from geointerp.core.grid_targets import GridTargets
from geointerp.core.samples import Samples
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import describe_crs, parse_crs, same_crs
from geointerp.geodata.grids.blocks import BlockGrid, blocks_over
from geointerp.geodata.grids.footprint import Footprint
from geointerp.numerics.arrays import Floats
from geointerp.numerics.holes import hole_centres, infer_holes
from geointerp.numerics.plane import diameter
from geointerp.numerics.spacing import spacing
from geointerp.remedies import option, options_among

if TYPE_CHECKING:
    from shapely import Geometry

    from geointerp.geodata.grids.surfaces import Horizon

_MOST_BY_DEFAULT = 1_000_000
_MOST_LEVELS_BY_DEFAULT = 100
_BEYOND_A_SURFACE = 0.5  # of the samples
_IN_THE_AIR = 0.15


def block_targets(
    options: Any, samples: Samples, sides: Sequence[float] | None, extent: Sequence[float] | None
) -> GridTargets:
    """Return the blocks of a model.

    ``options`` has ``mask``, ``hull``, ``footprint``, ``all_touched``, ``top``, ``base`` and ``target_crs``.
    """
    _check(options, samples, extent)
    footprint = Footprint(samples.layout, samples.crs)
    area = outline_of(options, samples.xy, samples.crs)
    if options.footprint:
        area = within_footprint(area, footprint.polygon)
    top = _horizon(options.top, "top", samples)
    base = _horizon(options.base, "base", samples)
    if options.all_touched and area is None and top is None and base is None:
        raise InputError(f"{option('all_touched')} needs {options_among('mask', 'hull', 'footprint', 'top', 'base')}.")

    grid = _grid(samples, area, sides, extent)
    _check_overlap(grid, samples.locations)
    feedback.note(f"The model has {grid}, from {', '.join(f'{each:.10g}' for each in grid.bounds[:3])}.")
    for horizon in filter(None, (top, base)):
        _warn_of_gaps(horizon, grid, area)
    if top is None:
        _warn_of_air(samples, grid)
    return GridTargets(Cells(grid.plan, samples.crs, grid), footprint, area, top, base, options.all_touched)


def all_places(values: Sequence[Samples]) -> Samples:
    """Return samples at every place where one of several values has one, for laying out blocks that serve them all."""
    fullest = max(values, key=lambda each: len(each.values))
    locations = np.vstack([each.locations for each in (fullest, *values)])
    firsts = np.sort(np.unique(locations, axis=0, return_index=True)[1])
    if len(firsts) == len(fullest.values):
        return fullest
    locations = locations[firsts]
    places = replace(
        fullest,
        xy=np.ascontiguousarray(locations[:, :2]),
        z=locations[:, 2],
        holes=infer_holes(locations),
        values=np.zeros(len(locations)),
    )
    return Samples.of(places)


def _check(options: Any, samples: Samples, extent: Sequence[float] | None) -> None:
    asked = None if options.target_crs is None else parse_crs(options.target_crs)
    if asked is not None and asked.is_geographic:
        raise InputError(f"Blocks are boxes, so {option('target_crs')} must be projected.")
    if asked is not None and not asked.is_engineering and not same_crs(asked, samples.crs):
        raise InputError(
            f"Blocks are boxes in the CRS that the model was fitted in, which is not {describe_crs(asked)}.",
            remedies=[f"fit it with that {option('target_crs')}"],
        )
    if extent is not None and not np.less(extent[:3], extent[3:]).all():
        raise InputError(
            f"{option('extent')} is XMIN YMIN ZMIN XMAX YMAX ZMAX, with each minimum below its maximum; "
            f"not {tuple(extent)}."
        )


def _grid(
    samples: Samples, area: Geometry | None, sides: Sequence[float] | None, extent: Sequence[float] | None
) -> BlockGrid:
    """Return the blocks over the extent, or else around the outline or the samples."""
    # Samples that were read and then left out, as those in no domain are, still show where the ground is.
    heights = [samples.summary["z"]["min"], samples.summary["z"]["max"]]
    read = np.column_stack([np.reshape(samples.summary["bounds"], (2, 2)), heights])
    low = np.minimum(samples.locations.min(axis=0), read[0])
    high = np.maximum(samples.locations.max(axis=0), read[1])
    if area is not None:
        low[:2] = area.bounds[:2]
        high[:2] = area.bounds[2:]
    if sides is None:
        sides = _default_sides(samples, high - low if extent is None else np.subtract(extent[3:], extent[:3]))
    if extent is None:  # on multiples of the sides, so that levels are round benches
        first = np.floor(low / sides)
        last = np.maximum(np.ceil(high / sides), first + 1)
        extent = [*(first * sides), *(last * sides)]
    return blocks_over([float(each) for each in extent], sides, samples.crs)


def _horizon(source: Any, role: str, samples: Samples) -> Horizon | None:
    """Return the top or the base, with a warning if most samples lie beyond it."""
    if source is None:
        return None
    horizon = horizon_for(source, f"{role} surface", samples)
    rises = samples.locations[:, 2] - horizon.at(samples.xy)
    rises = rises[np.isfinite(rises)]
    share = np.mean(rises > 0 if role == "top" else rises < 0)
    if share > _BEYOND_A_SURFACE:
        feedback.warn(
            f"{share:.0%} of the samples lie {'above' if role == 'top' else 'below'} {option(role)}. Check that it is "
            f"in the unit and on the datum of {samples.summary['z']['column']!r}."
        )
    return horizon


def _warn_of_air(samples: Samples, grid: BlockGrid) -> None:
    import pandas as pd

    z = samples.locations[:, 2]
    highest = pd.Series(z).groupby(samples.holes).max().to_numpy()
    if len(highest) > len(z) / 2:  # the samples are not in holes
        return
    share = np.mean(grid.elevations > highest[:, None] + grid.height)
    if share > _IN_THE_AIR:
        feedback.warn(
            f"On average, {share:.0%} of the model's height lies above a hole's highest sample. If that is air or "
            f"cover, cut it off with {option('top')}, or it is given a grade."
        )


def _warn_of_gaps(horizon: Horizon, grid: BlockGrid, area: Geometry | None) -> None:
    rows, columns = (np.arange(0, count, math.ceil(count / 200)) + 0.5 for count in grid.plan.shape)
    across, down = np.meshgrid(columns, rows)
    xy = np.column_stack(grid.plan.transform * (across.ravel(), down.ravel()))
    if area is not None:
        xy = xy[shapely.intersects_xy(area, *xy.T)]
    share = np.isnan(horizon.at(xy)).mean() if len(xy) else 0
    if share:
        feedback.warn(f"The {horizon.role} has no value over {share:.1%} of the model's plan, so no blocks lie there.")


def _default_sides(samples: Samples, spans: Floats) -> tuple[float, ...]:
    """Return sides of half the holes' spacing and about two samples high, or more if that gives too many blocks."""
    holes = np.unique(np.asarray(samples.holes), return_inverse=True)[1]
    across = max(spacing(hole_centres(samples.xy, holes)) / 2, spans[:2].max() / 200)
    up = min(max(2 * spacing(samples.locations), spans[2] / _MOST_LEVELS_BY_DEFAULT), spans[2] / 5)
    across = max(across, math.sqrt(spans.prod() / up / _MOST_BY_DEFAULT)) or up
    return _rounded(across), _rounded(across), _rounded(up)


def _rounded(size: float) -> float:
    decade = math.floor(math.log10(size))
    round_sizes = [float(f"{step}e{decade}") for step in (1, 2, 2.5, 5, 10)]
    return min(round_sizes, key=lambda each: abs(math.log(each / size)))


def _check_overlap(grid: BlockGrid, locations: Floats) -> None:
    low = locations.min(axis=0)
    high = locations.max(axis=0)
    gaps = np.maximum(grid.bounds[:3] - high, low - grid.bounds[3:])
    if gaps[:2].max() > diameter(locations) or gaps[2] > high[2] - low[2]:
        first, second = (", ".join(f"{each:.8g}" for each in corner) for corner in (low, high))
        raise InputError(
            f"The model misses the samples, which lie between ({first}) and ({second}).",
            remedies=[f"give {option('extent')} as XMIN YMIN ZMIN XMAX YMAX ZMAX in the output's CRS"],
        )
    if gaps.max() > 0:
        feedback.warn("No sample lies inside the model, so all of it is extrapolated.")
