"""How far readings lie from the edge of their field, and how wide a border differs from the rest."""

from itertools import pairwise

import numpy as np

from geointerp.fieldwork.sensors.robust import spread
from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import at_most
from geointerp.numerics.search import Neighborhood, Search

RINGS = 5  # each a pass spacing wide
_MOST_CELLS = 2_000_000
_FEWEST = 30  # readings in a ring
_BATCHES = 12
_ROUGHER = 1.3
_DEEP = 1.5  # pass spacings
_FEW_LONE = 0.05  # of the readings
_REACHES = (2, 4, 8, 16, 32)  # in pass spacings: half the widths of the gaps that are bridged in turn


def depth_in_coverage(xy: Floats, spacing: float) -> Floats:
    """Return each reading's distance to an edge half a spacing beyond the outermost readings.

    A gap over four spacings wide, such as a pond, has an edge too. But where many readings lie on lone lines, as in a
    walked survey, the gaps are the survey's own. They are bridged, and only the field's outer edge counts.
    """
    depth, lone = _depth(xy, spacing, 2 * spacing, fills_holes=False)
    if lone <= _FEW_LONE:
        return depth
    for reach in _REACHES:
        bridged, lone = _depth(xy, spacing, reach * spacing, fills_holes=True)
        if lone <= _FEW_LONE:
            return bridged
    return depth


def _depth(xy: Floats, spacing: float, reach: float, *, fills_holes: bool) -> tuple[Floats, float]:
    """Return each reading's depth once gaps of twice ``reach`` are closed, and the share that lie on lone lines."""
    from scipy.ndimage import binary_fill_holes, distance_transform_edt

    low = xy.min(axis=0)
    span = np.ptp(xy, axis=0) + 3 * reach
    cell = max(spacing / 4, np.sqrt(span.prod() / _MOST_CELLS))
    steps = max(reach / cell, 1.0)
    margin = int(steps) + 2
    cells = ((xy - low) / cell).astype(int) + margin
    empty = np.ones(cells.max(axis=0) + margin + 1, bool)
    empty[*cells.T] = False
    covered = distance_transform_edt(empty) <= steps
    if fills_holes:
        covered = binary_fill_holes(covered)
    depths = (distance_transform_edt(covered) - steps - 0.5).clip(0) * cell + spacing / 2

    # One or two passes alone have no ground this deep, and lie far from any that is.
    is_deep = depths > _DEEP * spacing
    if not is_deep.any():
        return depths[*cells.T], 1.0
    to_deep = distance_transform_edt(~is_deep)[*cells.T] * cell
    return depths[*cells.T], float(np.mean(to_deep > 2 * (_DEEP * spacing + cell)))


def depth_in_outline(xy: Floats, outline: Floats, furthest: float) -> Floats:
    """Return each reading's distance to the nearest of the points along an outline; infinite beyond ``furthest``."""
    found = Search(outline, Neighborhood(count=1, radius=furthest)).query(xy)
    return np.sqrt(np.where(found.count > 0, found.squared[:, 0], np.inf))


def border_width(xy: Floats, values: Floats, depth: Floats, spacing: float) -> float:
    """Return the width of the one or two outer rings, if they differ from the next more than the inner rings do."""
    ring = np.where(np.isfinite(values), np.minimum(depth / spacing, RINGS), RINGS).astype(int)
    members = [np.flatnonzero(ring == each) for each in range(RINGS)]
    if min(map(len, members)) < _FEWEST:
        return 0.0
    steps = []
    for outer, inner in pairwise(members):
        outer = outer[at_most(len(outer), 5000)]
        nearest = Search(xy[inner], Neighborhood(count=1)).query(xy[outer])
        # Where passes run across the rings, the nearest reading is the next one, which always agrees.
        across = nearest.squared[:, 0] > (0.7 * spacing) ** 2
        steps.append((values[outer] - values[inner[nearest.rows[:, 0]]])[across])
    if min(map(len, steps)) < _FEWEST:
        return 0.0
    cap = 5 * spread(np.concatenate(steps[2:]))
    sizes = [np.minimum(np.abs(step), cap) for step in steps]
    inside = np.concatenate(sizes[2:])
    # Readings in a row are far from independent, so chance is judged on long batches of them.
    chance = np.std([batch.mean() for batch in np.array_split(inside, _BATCHES)]) / np.sqrt(_BATCHES)
    rough = [size.mean() > max(_ROUGHER * inside.mean(), inside.mean() + 4 * chance) for size in sizes[:2]]
    if rough[1]:
        return 2 * spacing
    return spacing if rough[0] else 0.0
