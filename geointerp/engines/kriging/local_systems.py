"""The kernel of local kriging. It fills, eliminates and reads the systems that the header of ``local`` draws."""

from typing import NamedTuple

import numpy as np

from geointerp.engines.kriging.pairs import PairCache, queue_pairs, write_pairs
from geointerp.engines.kriging.support import Support
from geointerp.engines.kriging.system import ROUNDING, cross_target_covariances, target_covariances
from geointerp.engines.kriging.terms import add_drift_terms
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.cholesky import eliminate, new_systems
from geointerp.numerics.compiled import bare, inlined
from geointerp.numerics.lanes import LANES
from geointerp.numerics.selection import Neighbors
from geointerp.numerics.vectors import vector_at
from geointerp.variogram.covariance import Covariance, semivariance_along
from geointerp.variogram.cross import Mixing

VARIANCE, FLAGS, ESTIMATES = range(3)  # the columns of the results
# The bits of FLAGS.
IS_LOWERED = 1
IS_SINGULAR = 2


class Parts(NamedTuple):
    """Where each part of a system begins, by row. C begins at 0."""

    f: int
    c: int
    z: int
    rows: int
    order: int  # of the polynomial that ends F


class Places(NamedTuple):
    """Samples or targets, as the kernel needs them."""

    locations: Floats
    covariates: Floats  # those in the drift, in units of their spread


class Problem(NamedTuple):
    """All that the systems of some targets are filled from."""

    covariance: Covariance
    support: Support
    parts: Parts
    taper: bool
    samples: Places
    values: Floats  # a column for each variable
    targets: Places
    neighbors: Neighbors


class Scratch(NamedTuple):
    """The kernel's working arrays, since it makes none itself."""

    systems: Floats
    pairs: PairCache
    near: Floats  # the locations of one target's neighbours
    c: Floats
    gram: Floats
    lengths: Floats
    effect_variances: Floats

    @classmethod
    def for_problem(cls, problem: Problem, effect_variances: Floats | None) -> "Scratch":
        """Make room for the problem's systems. ``effect_variances`` are those of the whole survey's effects."""
        size = problem.parts.f
        border = problem.parts.rows - size
        dimensions = problem.samples.locations.shape[1]
        return cls(
            systems=new_systems(problem.parts.rows),
            pairs=PairCache.empty(size, dimensions),
            near=np.empty((size, dimensions)),
            c=np.empty(size),
            gram=np.empty((border, border)),
            lengths=np.empty(border),
            effect_variances=np.zeros(border) if effect_variances is None else np.append(0.0, effect_variances),
        )


@bare
def krige(problem: Problem, mixing: Mixing | None, scratch: Scratch, out: Floats) -> None:
    """Put each target's variance, flags and estimates in its row of ``out``.

    With no ``mixing``, the branches for co-kriging are not compiled.
    """
    covariance, support, parts, taper, samples, values, targets, neighbors = problem
    systems = scratch.systems
    pairs = scratch.pairs
    c = scratch.c
    for first in range(0, len(out), LANES):
        lanes = min(LANES, len(out) - first)
        _clear_corner(systems, parts)
        # Unsigned, so that numba does not test each index with it for being negative.
        for lane in range(np.uint64(lanes)):
            t = first + int(np.int64(lane))
            near = neighbors.rows[t]
            count = neighbors.count[t]
            at = vector_at(targets.locations, t, covariance.axes)
            queue_pairs(pairs, covariance, mixing, samples.locations, near, count, systems, parts.rows, t - first)
            for i in range(count):
                place = vector_at(samples.locations, near[i], at)
                for axis in range(len(at)):
                    scratch.near[i, axis] = place[axis]
            if mixing is None:
                target_covariances(covariance, support, at, scratch.near, count, c)
            else:
                cross_target_covariances(covariance, mixing, support, at, scratch.near, near, count, c)
            _set_ordinary_border(systems, lane, parts, c, values, near, count)
            if count and parts.c - parts.f > 1:
                reach = np.sqrt(neighbors.squared[t, count - 1]) + support.size + 1e-100
                _set_drift(systems, lane, parts, samples, near, count, targets, t, reach, support)
        write_pairs(pairs, systems, parts.rows, lanes)
        if taper:
            for lane in range(np.uint64(lanes)):
                t = first + int(np.int64(lane))
                edge = neighbors.edge[t]
                if edge < np.inf:
                    _add_taper(systems, lane, parts, covariance, neighbors.squared[t], neighbors.count[t], edge)
        eliminate(systems, parts.rows, parts.f, ROUNDING * covariance.sill)
        for lane in range(np.uint64(lanes)):
            t = first + int(np.int64(lane))
            out[t, FLAGS] = 0
            if neighbors.count[t]:
                singles = 1 + samples.covariates.shape[1]
                _read_answer(scratch, lane, parts, neighbors.count[t], singles, support.variance, out[t])


@inlined
def entry(parts: Parts, row: int, column: int) -> np.uint64:
    """Return where an entry of the systems is kept. It is unsigned, to spare numba's test for a negative index."""
    return np.uint64(row * parts.rows + column)


@inlined
def _clear_corner(systems: Floats, parts: Parts) -> None:
    for i in range(parts.f, parts.rows):
        for j in range(parts.f, i + 1):
            for lane in range(LANES):
                systems[entry(parts, i, j), lane] = 0


@inlined
def _set_ordinary_border(
    systems: Floats, lane: int, parts: Parts, c: Floats, values: Floats, near: Integers, count: int
) -> None:
    """Set c, z and the constant of F. A neighbour that was not found gets zeros, which the elimination passes over."""
    if parts.c > parts.f:
        for i in range(count):
            systems[entry(parts, parts.f, i), lane] = 1
    for v in range(values.shape[1]):
        for i in range(count):
            systems[entry(parts, parts.z + v, i), lane] = values[np.uint64(near[i]), v]
    for i in range(count):
        systems[entry(parts, parts.c, i), lane] = c[i]
    if parts.z + values.shape[1] < parts.rows:
        for i in range(count):
            systems[entry(parts, parts.rows - 1, i), lane] = c[i]
    for i in range(count, parts.f):
        for row in range(parts.f, parts.rows):
            systems[entry(parts, row, i), lane] = 0


@inlined
def _set_drift(
    systems: Floats,
    lane: int,
    parts: Parts,
    samples: Places,
    near: Integers,
    count: int,
    targets: Places,
    t: int,
    reach: float,
    support: Support,
) -> None:
    """Set the rest of F: each term less its mean over the target, with coordinates in units of ``reach``."""
    covariates = samples.covariates.shape[1]
    dimensions = samples.locations.shape[1]
    linear = parts.f + 1 + covariates
    for i in range(count):
        sample = np.uint64(near[i])
        for k in range(covariates):
            systems[entry(parts, parts.f + 1 + k, i), lane] = samples.covariates[sample, k] - targets.covariates[t, k]
        if parts.order:
            for k in range(dimensions):
                offset = samples.locations[sample, k] - targets.locations[t, k]
                systems[entry(parts, linear + k, i), lane] = offset / reach
    if parts.order < 2:
        return
    row = linear + dimensions
    for k in range(dimensions):
        for j in range(k + 1):
            mean = 0.0
            for node in range(len(support.shares)):
                mean += support.shares[node] * support.offsets[node, k] * support.offsets[node, j] / reach**2
            for i in range(count):
                u = systems[entry(parts, linear + k, i), lane]
                w = systems[entry(parts, linear + j, i), lane]
                systems[entry(parts, row, i), lane] = u * w - mean
            row += 1


@inlined
def _add_taper(
    systems: Floats, lane: int, parts: Parts, covariance: Covariance, squared: Floats, count: int, edge: float
) -> None:
    """Add noise that is zero in the inner half of the neighbourhood and unbounded at its edge.

    A sample then enters and leaves with no weight, so the surface is continuous (Rivoirard and Romary 2011).
    """
    noise = semivariance_along(covariance, edge)
    for i in range(count):
        share = np.sqrt(squared[i]) / edge
        systems[entry(parts, i, i), lane] += noise * (max(share - 0.5, 0.0) / max(1 - share, 1e-6)) ** 2


@inlined
def _read_answer(scratch: Scratch, lane: int, parts: Parts, count: int, singles: int, c0: float, out: Floats) -> None:
    systems = scratch.systems
    gram = scratch.gram
    for i in range(len(gram)):
        for j in range(i + 1):
            gram[i, j] = -systems[entry(parts, parts.f + i, parts.f + j), lane]
    variance, lowered = add_drift_terms(
        gram, parts.c - parts.f, singles, c0, scratch.lengths, scratch.effect_variances, out[ESTIMATES:]
    )
    sound = 0
    while sound < count and systems[entry(parts, sound, sound), lane] != 0:
        sound += 1
    out[VARIANCE] = variance
    out[FLAGS] = IS_LOWERED * lowered + IS_SINGULAR * (sound < count)
