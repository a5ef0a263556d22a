"""Local radial basis functions, eight targets side by side, on kriging's tables, pair cache and elimination.

The kernel matrix K is positive definite only on weights that the polynomial terms P do not see. Adding a large multiple
of P P' makes it so on all, and changes no estimate. With C = K + a P P', the estimate is kriging's:

    c' C^-1 z + r' (P' C^-1 P)^-1 P' C^-1 z,   r = p - P' C^-1 c

A target whose system is anywhere near singular is left unanswered, for the general solver.
"""

from typing import NamedTuple

import numpy as np

from geointerp.engines.kriging.pairs import PairCache, queue_pairs, write_pairs
from geointerp.numerics.arrays import Floats
from geointerp.numerics.cholesky import eliminate, new_systems
from geointerp.numerics.compiled import bare, inlined
from geointerp.numerics.lanes import LANES, load, minus_product, spread, store, times
from geointerp.numerics.lookup import TABLE_ENDS, look_up
from geointerp.numerics.selection import Neighbors
from geointerp.numerics.vectors import vector_at
from geointerp.variogram.covariance import Covariance, add_covariances

_MULTIPLE = 20.0  # a, in units of the kernel's size across the neighbourhood
_LEAST_PIVOT = 1e-6  # of C, in those units
_LEAST_SPREAD = 1e-3  # the least pivot of P'P, for each neighbour


class _Scratch(NamedTuple):
    systems: Floats  # C, and below it P', c' and z'
    corners: Floats  # first P'P, and then the products of P, c and z with C^-1
    pairs: PairCache
    near: Floats  # the locations of one target's neighbours
    c: Floats
    units: Floats  # of each lane's kernel


def quick_estimates(
    radial: Covariance, terms: int, samples: Floats, values: Floats, targets: Floats, neighbors: Neighbors
) -> Floats:
    """Return the estimate at each target, or NaN for no answer.

    ``radial`` holds the kernel as its one structure, and the diagonal of K as its sill.
    """
    size = neighbors.rows.shape[1]
    out = np.full(len(targets), np.nan)
    systems = new_systems(size + terms + 2)
    corners = new_systems(terms + 2)
    pairs = PairCache.empty(size, 2)
    scratch = _Scratch(systems, corners, pairs, np.empty((size, 2)), np.empty(size), np.zeros((1, LANES)))
    _interpolate(radial, terms, samples, values, targets, neighbors, scratch, out)
    return out


@bare
def _interpolate(
    radial: Covariance,
    terms: int,
    samples: Floats,
    values: Floats,
    targets: Floats,
    neighbors: Neighbors,
    scratch: _Scratch,
    out: Floats,
) -> None:
    systems = scratch.systems
    corners = scratch.corners
    size = len(scratch.c)
    border = terms + 2
    rows = size + border
    for first in range(0, len(out), LANES):
        lanes = min(LANES, len(out) - first)
        for lane in range(lanes):
            t = first + lane
            queue_pairs(
                scratch.pairs, radial, None, samples, neighbors.rows[t], neighbors.count[t], systems, rows, lane
            )
            is_set = _set_border(radial, terms, samples, values, targets, neighbors, t, scratch, lane)
            out[t] = values[neighbors.rows[t, 0]] if is_set else np.nan
        write_pairs(scratch.pairs, systems, rows, lanes)
        for i in range(size):
            for entry in range(i * rows, i * rows + i + 1):
                store(systems, entry, times(load(systems, entry), load(scratch.units, 0)))
        _add_polynomial_products(systems, corners, size, terms)
        eliminate(corners, border, terms, _LEAST_SPREAD * size)
        eliminate(systems, rows, size, _LEAST_PIVOT)
        for lane in range(lanes):
            if _has_lost_a_pivot(corners, border, terms, lane) or _has_lost_a_pivot(systems, rows, size, lane):
                out[first + lane] = np.nan
        for i in range(border):
            for j in range(i + 1):
                store(corners, i * border + j, times(load(systems, (size + i) * rows + size + j), spread(-1.0)))
        eliminate(corners, border, terms, 0.0)
        for lane in range(lanes):
            out[first + lane] += corners[(terms + 1) * border + terms, lane]


@inlined
def _set_border(
    radial: Covariance,
    terms: int,
    samples: Floats,
    values: Floats,
    targets: Floats,
    neighbors: Neighbors,
    t: int,
    scratch: _Scratch,
    lane: int,
) -> bool:
    """Set c in units of the kernel's size, P about the target, and z less its first. Return whether it could."""
    systems = scratch.systems
    places = scratch.near
    c = scratch.c
    near = neighbors.rows[t]
    size = len(scratch.c)
    rows = size + terms + 2
    at = vector_at(targets, t, radial.axes)
    reach = 0.0
    if neighbors.count[t] < size:
        return False
    for i in range(size):
        places[i, 0], places[i, 1] = vector_at(samples, near[i], at)
        reach = max(reach, (places[i, 0] - at[0]) ** 2 + (places[i, 1] - at[1]) ** 2)
        c[i] = 0
    across = 4 * reach * radial.frames[0, 0, 0] ** 2
    if not 0 < across < TABLE_ENDS:
        return False
    far = look_up(radial.tables, 0, across)
    nearer = look_up(radial.tables, 0, across / 9)
    scratch.units[0, lane] = unit = 1 / (abs(far) + abs(nearer) + abs(radial.sill))
    add_covariances(radial, at, places, size, unit, c)
    column = np.uint64(lane)
    shrink = 1 / np.sqrt(reach)
    for i in range(size):
        u = (places[i, 0] - at[0]) * shrink
        w = (places[i, 1] - at[1]) * shrink
        monomials = (1.0, u, w, u * u, u * w, w * w)
        for k in range(terms):
            systems[np.uint64((size + k) * rows + i), column] = monomials[k]
        systems[np.uint64((rows - 2) * rows + i), column] = c[i]
        systems[np.uint64((rows - 1) * rows + i), column] = values[near[i]] - values[near[0]]
    for i in range(size, rows):
        for j in range(size, i + 1):
            systems[i * rows + j, column] = 0
    systems[(rows - 2) * rows + size, column] = 1  # p, since the target is the origin
    return True


@inlined
def _add_polynomial_products(systems: Floats, corners: Floats, size: int, terms: int) -> None:
    """Add a P P' to K, and put P'P in ``corners``."""
    rows = size + terms + 2
    for k in range(terms):
        term = (size + k) * rows
        for i in range(size):
            factor = times(load(systems, term + i), spread(-_MULTIPLE))
            for j in range(i + 1):
                store(
                    systems, i * rows + j, minus_product(load(systems, i * rows + j), factor, load(systems, term + j))
                )
        for other in range(k + 1):
            total = spread(0.0)
            for i in range(size):
                total = minus_product(total, load(systems, term + i), load(systems, (size + other) * rows + i))
            store(corners, k * (terms + 2) + other, times(total, spread(-1.0)))


@inlined
def _has_lost_a_pivot(systems: Floats, rows: int, size: int, lane: int) -> bool:
    lost = False
    for i in range(size):
        lost |= systems[i * rows + i, lane] == 0
    return lost
