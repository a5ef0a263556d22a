"""Which cells are mapped, and whether masks and faults lie where the samples do."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import shapely

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import describe_bounds
from geointerp.numerics.arrays import Flags, Floats
from geointerp.numerics.plane import diameter
from geointerp.remedies import has, option

if TYPE_CHECKING:
    from shapely import Geometry


def convex_hull(xy: Floats) -> Geometry:
    return shapely.convex_hull(shapely.linestrings(np.vstack([xy, xy[:1]])))


def mapped_area(mask: Geometry | None, xy: Floats, *, hull: bool) -> Geometry | None:
    """The mask, the samples' hull, or what they share."""
    outline = convex_hull(xy)
    if mask is not None and not shapely.intersects(mask, outline):
        raise InputError(
            f"The mask misses the data: it covers {describe_bounds(mask.bounds)}, and the samples "
            f"{describe_bounds(outline.bounds)}. "
            "Check its CRS."
        )
    if hull and not outline.area:
        raise InputError(
            "The samples lie on one line, so their hull has no area.",
            remedies=[
                f"use {option('max_distance')} instead of {option('hull')}"
                if has("max_distance")
                else f"leave out {option('hull')}"
            ],
        )
    area = mask if not hull else outline if mask is None else shapely.intersection(mask, outline)
    shapely.prepare(area)
    return area


def cells_inside(area: Geometry, centres: Floats) -> Flags:
    """A centre on the boundary is inside. ``centres`` are those of a tile, so the first and the last span it."""
    span = shapely.envelope(shapely.multipoints(centres[[0, -1]]))
    if span.area and (shapely.contains(area, span) or not shapely.intersects(area, span)):
        return np.full(len(centres), shapely.intersects(area, span))
    return shapely.intersects_xy(area, centres[:, 0], centres[:, 1])


def check_faults(segments: Floats, xy: Floats, *, of_samples: bool = True) -> None:
    """Refuse faults that lie far from ``xy``, and warn if they only miss it. It holds samples, or an area's outline."""
    lines = shapely.multilinestrings(segments.reshape(-1, 2, 2))
    outline = convex_hull(xy)
    gap = shapely.distance(lines, outline)
    ground = "the samples" if of_samples else "the area"
    if gap > diameter(xy) / 2:
        raise InputError(
            f"The fault layer misses the data: it covers {describe_bounds(lines.bounds)}, and {ground} "
            f"{describe_bounds(outline.bounds)}.",
            remedies=["check its CRS"],
        )
    if gap > 0:
        way = "between" if of_samples else "through"
        feedback.warn(f"The fault layer misses the data: no line passes {way} {ground}.")


def cells_touched(area: Geometry, centres: Floats, width: float, height: float) -> Flags:
    """The cells that overlap the area at all. One that only shares an edge with it does not."""
    touched, half = cells_inside(area, centres), (1 - 1e-9) * np.array([width, height]) / 2
    low, high = centres.min(axis=0) - 2 * half, centres.max(axis=0) + 2 * half
    near = shapely.intersection(area, shapely.box(*low, *high)).buffer(1.1 * float(np.hypot(*half)))
    shapely.prepare(near)
    doubtful = np.flatnonzero(~touched & shapely.intersects_xy(near, centres[:, 0], centres[:, 1]))
    touched[doubtful] = shapely.intersects(
        area, shapely.box(*(centres[doubtful] - half).T, *(centres[doubtful] + half).T)
    )
    return touched
