"""Local kriging: a small system for each target, eight solved side by side.

The formulas in ``system`` need only the products B' C^-1 B, for B = [F c z]. So each target fills the lower triangle

    C    .
    B'   0

and eliminating C leaves -B' C^-1 B in the corner. ``terms`` turns that into the estimate and its variance.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from geointerp.engines.kriging.pairs import PairCache, queue_pairs, write_pairs
from geointerp.engines.kriging.support import Support, point_support
from geointerp.engines.kriging.system import ROUNDING, Solution, System, cross_target_covariances, target_covariances
from geointerp.engines.kriging.terms import add_drift_terms
from geointerp.engines.prediction import UNREACHED, tally
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.cholesky import eliminate, new_systems
from geointerp.numerics.compiled import bare, inlined
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.lanes import LANES
from geointerp.numerics.points import Points
from geointerp.numerics.search import Neighborhood, Search
from geointerp.numerics.selection import Neighbors
from geointerp.numerics.vectors import vector_at
from geointerp.variogram.covariance import Covariance, semivariance_along
from geointerp.variogram.cross import Mixing

LOWERED = "had neighbours that could not fix every drift term, and used fewer, or the whole survey's effect"
SINGULAR = "had a neighbour too close to another to tell apart, and left it out"
_LOWERED, _SINGULAR = 1, 2
VARIANCE, FLAGS, ESTIMATES = range(3)  # the columns of the results


class Parts(NamedTuple):
    """Where each part of a system begins, by row. C begins at 0."""

    f: int
    c: int
    z: int
    rows: int
    order: int  # of the polynomial that ends F


class Places(NamedTuple):
    locations: Floats
    covariates: Floats  # those in the drift, in units of their spread


class Scratch(NamedTuple):
    systems: Floats
    pairs: PairCache
    near: Floats  # the locations of one target's neighbours
    c: Floats
    gram: Floats
    lengths: Floats
    effect_variances: Floats


class LocalSolver:
    def __init__(self, system: System, search: Neighborhood | Search, faults: Floats | None) -> None:
        self._system, samples = system, system.samples
        self._search = (
            search if isinstance(search, Search) else Search(samples.locations, search, faults, samples.holes)
        )
        self._samples = self._places(system.samples)
        # With the survey's effects taken out, a covariate that the neighbours cannot fix keeps those effects.
        self._values = system.values - self._effects_at(system.samples)[:, None]
        c = self._search.size + system.drift.terms
        self._layout = Parts(self._search.size, c, c + 1, c + 1 + system.values.shape[1], system.drift.order)

    def solve(self, targets: Points, support: Support, errors: bool, holdout: Holdout | None = None) -> Solution:
        found = self._search.apply(targets, partial(self._answers, support), holdout).T
        variance, flags, estimates = found[:, VARIANCE], found[:, FLAGS].astype(np.int8), found[:, ESTIMATES:]
        variables = self._values.shape[1]
        shared, estimates = estimates[:, -1] if estimates.shape[1] > variables else None, estimates[:, :variables]
        if self._system.effects is not None:
            estimates += self._effects_at(targets)[:, None]
        counts = tally(**{UNREACHED: np.isnan(variance), LOWERED: flags & _LOWERED, SINGULAR: flags & _SINGULAR})
        return Solution(estimates, variance if errors else None, counts, shared)

    def _answers(self, support: Support, targets: Points, neighbors: Neighbors) -> Floats:
        # With c as one more variable, its estimate is w'c.
        layout = self._layout._replace(rows=self._layout.rows + support.is_volume)
        out = np.full((len(targets), ESTIMATES + layout.rows - layout.z), np.nan)
        krige(
            self._system.covariance, support, layout, bool(self._search.neighborhood.taper), self._samples,
            self._values, self._places(targets), neighbors, self._scratch(support.is_volume), out, self._system.mixing,
        )  # fmt: skip
        return out

    def left_out(self, holdout: Holdout) -> Solution:
        return self.solve(self._system.samples[holdout.rows], point_support(self._system.covariance), True, holdout)

    def _places(self, points: Points) -> Places:
        used, spreads = self._system.drift.covariates, self._system.drift.spreads
        return Places(points.locations, np.ascontiguousarray(points.covariates[:, used] / spreads[used]))

    def _effects_at(self, points: Points) -> Floats:
        if self._system.effects is None:
            return np.zeros(1)
        drift = self._system.drift
        scaled = ((points.covariates - drift.centre.covariates) / drift.spreads)[:, drift.covariates]
        return (scaled * self._system.effects.values).sum(axis=1)

    def _scratch(self, spare_rows: int = 0) -> Scratch:
        size, border = self._layout.f, self._layout.rows + spare_rows - self._layout.f
        dimensions = self._system.samples.dimensions
        pairs, near = PairCache.empty(size, dimensions), np.empty((size, dimensions))
        effects, gram = self._system.effects, np.empty((border, border))
        variances = np.zeros(border) if effects is None else np.append(0.0, effects.variances)
        return Scratch(new_systems(size + border), pairs, near, np.empty(size), gram, np.empty(border), variances)


@bare
def krige(
    covariance: Covariance,
    support: Support,
    layout: Parts,
    taper: bool,
    samples: Places,
    values: Floats,
    targets: Places,
    neighbors: Neighbors,
    scratch: Scratch,
    out: Floats,
    mixing: Mixing | None,
) -> None:
    """With no ``mixing``, the branches for several variables are not compiled."""
    systems, pairs, c = scratch.systems, scratch.pairs, scratch.c
    for first in range(0, len(out), LANES):
        lanes = min(LANES, len(out) - first)
        _clear_corner(systems, layout)
        for lane in range(np.uint64(lanes)):
            t = first + int(np.int64(lane))
            near, count, at = neighbors.rows[t], neighbors.count[t], vector_at(targets.locations, t, covariance.axes)
            queue_pairs(pairs, covariance, mixing, samples.locations, near, count, systems, layout.rows, t - first)
            for i in range(count):
                place = vector_at(samples.locations, near[i], at)
                for axis in range(len(at)):
                    scratch.near[i, axis] = place[axis]
            if mixing is None:
                target_covariances(covariance, support, at, scratch.near, count, c)
            else:
                cross_target_covariances(covariance, mixing, support, at, scratch.near, near, count, c)
            _set_ordinary_border(systems, lane, layout, c, values, near, count)
            if count and layout.c - layout.f > 1:
                reach = np.sqrt(neighbors.squared[t, count - 1]) + support.size + 1e-100
                _set_drift(systems, lane, layout, samples, near, count, targets, t, reach, support)
        write_pairs(pairs, systems, layout.rows, lanes)
        for lane in range(np.uint64(lanes if taper else 0)):
            t = first + int(np.int64(lane))
            if neighbors.edge[t] < np.inf:
                _add_taper(
                    systems, lane, layout, covariance, neighbors.squared[t], neighbors.count[t], neighbors.edge[t]
                )
        eliminate(systems, layout.rows, layout.f, ROUNDING * covariance.sill)
        for lane in range(np.uint64(lanes)):
            t = first + int(np.int64(lane))
            out[t, FLAGS] = 0
            if neighbors.count[t]:
                singles = 1 + samples.covariates.shape[1]
                _read_answer(scratch, lane, layout, neighbors.count[t], singles, support.variance, out[t])


@inlined
def entry(layout: Parts, row: int, column: int) -> np.uint64:
    return np.uint64(row * layout.rows + column)


@inlined
def _clear_corner(systems: Floats, layout: Parts) -> None:
    for i in range(layout.f, layout.rows):
        for j in range(layout.f, i + 1):
            for lane in range(LANES):
                systems[entry(layout, i, j), lane] = 0


@inlined
def _set_ordinary_border(
    systems: Floats, lane: int, layout: Parts, c: Floats, values: Floats, near: Integers, count: int
) -> None:
    """c, z, and the constant of F. A neighbour that was not found gets zeros, which the elimination passes over."""
    for i in range(count if layout.c > layout.f else 0):
        systems[entry(layout, layout.f, i), lane] = 1
    for v in range(values.shape[1]):
        for i in range(count):
            systems[entry(layout, layout.z + v, i), lane] = values[np.uint64(near[i]), v]
    for i in range(count):
        systems[entry(layout, layout.c, i), lane] = c[i]
    for i in range(count if layout.z + values.shape[1] < layout.rows else 0):
        systems[entry(layout, layout.rows - 1, i), lane] = c[i]
    for i in range(count, layout.f):
        for row in range(layout.f, layout.rows):
            systems[entry(layout, row, i), lane] = 0


@inlined
def _set_drift(
    systems: Floats,
    lane: int,
    layout: Parts,
    samples: Places,
    near: Integers,
    count: int,
    targets: Places,
    t: int,
    reach: float,
    support: Support,
) -> None:
    """The rest of F: each term less its mean over the target, with coordinates in units of ``reach``."""
    covariates, dimensions = samples.covariates.shape[1], samples.locations.shape[1]
    linear = layout.f + 1 + covariates
    for i in range(count):
        sample = np.uint64(near[i])
        for k in range(covariates):
            systems[entry(layout, layout.f + 1 + k, i), lane] = samples.covariates[sample, k] - targets.covariates[t, k]
        for k in range(dimensions if layout.order else 0):
            systems[entry(layout, linear + k, i), lane] = (
                samples.locations[sample, k] - targets.locations[t, k]
            ) / reach
    row = linear + dimensions
    for k in range(dimensions if layout.order == 2 else 0):
        for j in range(k + 1):
            mean = 0.0
            for node in range(len(support.shares)):
                mean += support.shares[node] * support.offsets[node, k] * support.offsets[node, j] / reach**2
            for i in range(count):
                u, w = systems[entry(layout, linear + k, i), lane], systems[entry(layout, linear + j, i), lane]
                systems[entry(layout, row, i), lane] = u * w - mean
            row += 1


@inlined
def _add_taper(
    systems: Floats, lane: int, layout: Parts, covariance: Covariance, squared: Floats, count: int, edge: float
) -> None:
    """Noise that is zero in the inner half of the neighbourhood and unbounded at its edge (Rivoirard and Romary 2011).

    A sample then enters and leaves with no weight, so the surface is continuous.
    """
    noise = semivariance_along(covariance, edge)
    for i in range(count):
        share = np.sqrt(squared[i]) / edge
        systems[entry(layout, i, i), lane] += noise * (max(share - 0.5, 0.0) / max(1 - share, 1e-6)) ** 2


@inlined
def _read_answer(scratch: Scratch, lane: int, layout: Parts, count: int, singles: int, c0: float, out: Floats) -> None:
    systems, gram = scratch.systems, scratch.gram
    for i in range(len(gram)):
        for j in range(i + 1):
            gram[i, j] = -systems[entry(layout, layout.f + i, layout.f + j), lane]
    variance, lowered = add_drift_terms(
        gram, layout.c - layout.f, singles, c0, scratch.lengths, scratch.effect_variances, out[ESTIMATES:]
    )
    sound = 0
    while sound < count and systems[entry(layout, sound, sound), lane] != 0:
        sound += 1
    out[VARIANCE], out[FLAGS] = variance, _LOWERED * lowered + _SINGULAR * (sound < count)
