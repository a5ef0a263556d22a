"""Small facts about sets of points."""

from functools import cache

import numpy as np

from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.compiled import bare


def ellipse_frame(azimuth: float, ratio: float, dimensions: int = 2) -> Floats:
    """Return the matrix that takes (dx, dy) to (along, across / ratio), and leaves dz as it is.

    Azimuth is clockwise from north, in degrees.
    """
    sine = np.sin(np.radians(azimuth))
    cosine = np.cos(np.radians(azimuth))
    frame = np.eye(dimensions)
    frame[:2, :2] = [[sine, cosine], [cosine / ratio, -sine / ratio]]
    return frame


def diameter(locations: Floats) -> float:
    """Return the diagonal of the bounding box."""
    return float(np.hypot.reduce([np.ptp(column) for column in locations.T]))


def at_most(count: int, limit: int, seed: int = 0) -> Integers:
    """Return all of ``range(count)``, or a sorted random choice of ``limit``."""
    if count <= limit:
        return np.arange(count)
    return np.sort(np.random.default_rng(seed).choice(count, limit, replace=False))


def hilbert_order(xy: Floats) -> Integers:
    """Return an order in which each point lies near the one before it, in plan."""
    positions = np.empty(len(xy), np.uint16)
    _place_on_curve(np.require(xy, float, ["C", "W"]), _hilbert_curve(), positions)
    return np.argsort(positions, kind="stable")


@bare
def _place_on_curve(xy: Floats, curve: Integers, positions: Integers) -> None:
    west = south = np.inf
    east = north = -np.inf
    for i in range(len(xy)):
        west = min(west, xy[i, 0])
        east = max(east, xy[i, 0])
        south = min(south, xy[i, 1])
        north = max(north, xy[i, 1])
    scale = 255 / max(east - west, north - south, 1e-300)
    for i in range(len(xy)):
        positions[i] = curve[int((xy[i, 0] - west) * scale + 0.5), int((xy[i, 1] - south) * scale + 0.5)]


@cache
def _hilbert_curve() -> Integers:
    """Return the position of each cell of a 256 x 256 square along the curve."""
    curve = np.zeros((1, 1), np.int64)
    for _ in range(8):
        cells = curve.size
        curve = np.block([[curve.T, curve + cells], [curve[::-1, ::-1].T + 3 * cells, curve + 2 * cells]])
    return np.ascontiguousarray(curve, np.uint16)
