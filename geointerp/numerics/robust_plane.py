"""The plane through most of some points in space."""

from typing import NamedTuple

import numpy as np

from geointerp.numerics.arrays import Flags, Floats
from geointerp.numerics.plane import at_most

_TRIALS = 300
_MOST_POINTS = 2000
_FAR = 6  # times the median distance from the plane; four standard deviations
_THIN = 0.05  # a spread of this share of a larger one is none
_POOR = 0.25
_LEAST_RISE = 1e-6  # of a normal, so that a vertical plane has a slope


class Plane(NamedTuple):
    """A fitted plane."""

    slope: Floats  # its rise for each unit east and north
    off: Flags  # the points that were left out
    is_poor: bool  # many were left out, or the rest are not flat


def robust_plane(points: Floats) -> Plane | None:
    """Return the plane of least median distance, refitted to the points near it; None if those lie along a line."""
    centred = points - np.median(points, axis=0)
    some = centred[at_most(len(centred), _MOST_POINTS)]
    first, second, third = some[np.random.default_rng(0).integers(len(some), size=(3, _TRIALS))]
    normals = np.cross(second - first, third - first)
    sizes = np.linalg.norm(normals, axis=1)
    if not sizes.any():
        return None
    normals = normals[sizes > 0] / sizes[sizes > 0, None]
    offsets = (normals * first[sizes > 0]).sum(axis=1)
    # A trial passes through three points, so the middle of the others is a little further up the order.
    middle = min((len(some) + 3) // 2, len(some) - 1)
    misfits = np.partition(np.abs(some @ normals.T - offsets), middle, axis=0)[middle]
    best = misfits.argmin()
    extent = np.median(np.linalg.norm(centred, axis=1))
    off = np.abs(centred @ normals[best] - offsets[best]) > max(_FAR * misfits[best], _THIN * extent)

    near = centred[~off]
    _, spreads, axes = np.linalg.svd(near - near.mean(axis=0), full_matrices=False)
    if spreads[1] <= _THIN * spreads[0]:
        return None
    normal = axes[2] if axes[2, 2] >= 0 else -axes[2]
    is_poor = off.mean() > _POOR or spreads[2] > _POOR * spreads[1]
    return Plane(-normal[:2] / max(normal[2], _LEAST_RISE), off, bool(is_poor))
