"""Local kriging: a small system for each target, eight solved side by side."""

from typing import Any, NamedTuple

import numpy as np

from geointerp.engines.base import UNREACHED, tally
from geointerp.engines.kriging.system import ROUNDING, Solution, Support, System, support_of, target_covariances
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.cholesky import eliminate, new_systems
from geointerp.numerics.compiled import bare, inlined
from geointerp.numerics.lanes import LANES
from geointerp.numerics.search import Neighborhood, Neighbors, Search
from geointerp.variogram.covariance import Covariance, add_covariances, correlation

LOWERED = "had neighbours that could not fix every drift term, and used fewer terms"
SINGULAR = "had a neighbour too close to another to tell apart, and left it out"
_LOWERED, _SINGULAR = 1, 2
# A drift term is dropped where it would multiply the error variance by more than this.
_MAX_INFLATION = 400.0
_DIRECTORY = 4096


class _Terms(NamedTuple):
    constant: int
    order: int
    taper: bool


class _Room(NamedTuple):
    """Successive targets share most neighbours. Each keeps its seat in ``pairs``; only newcomers are evaluated."""

    systems: Floats
    c: Floats
    gram: Floats
    pairs: Floats  # the covariances between seats
    points: Floats
    seated: Integers  # the sample in each seat
    used: Integers  # the last target that used each seat
    seats: Integers  # the seat of each of the current target's neighbours
    directory: Integers  # the last seat of a sample, by the low bits of its row


def _new_room(size: int, extra: int) -> _Room:
    return _Room(
        new_systems(size + extra),
        np.empty(size),
        np.empty((extra, extra)),
        np.zeros((size, size)),
        np.zeros((size, 2)),
        np.full(size, -1),
        np.full(size, -1),
        np.zeros(size, np.uint64),
        np.zeros(_DIRECTORY, np.uint64),
    )


class LocalSolver:
    def __init__(self, system: System, neighborhood: Neighborhood, faults: Any) -> None:
        self._system, self._xy = system, np.ascontiguousarray(system.X[:, :2])
        self._search = Search(self._xy, neighborhood, faults)
        self._terms = _Terms(int(system.drift.constant), system.drift.order, bool(neighborhood.taper))
        self._covariates = self._standardised(system.X)

    def solve(self, X: Floats, support: Support, errors: bool, exclude: Integers | None = None) -> Solution:
        system = self._system
        drifts, variables = system.drift.design(system.X[:1]).shape[1], system.values.shape[1]

        def work(targets: Floats, neighbors: Neighbors) -> Floats:
            samples = (self._xy, system.values, self._covariates)
            out, size = np.full((len(targets), 2 + variables), np.nan), self._search.size
            room = _new_room(size, drifts + 1 + variables)
            _krige(
                system.covariance,
                support,
                self._terms,
                samples,
                targets,
                self._standardised(targets),
                neighbors,
                room,
                out,
            )
            return out

        variance, flags, *estimates = self._search.apply(X, work, exclude)
        flags = flags.astype(np.int8)
        counts = tally(**{UNREACHED: np.isnan(variance), LOWERED: flags & _LOWERED, SINGULAR: flags & _SINGULAR})
        return Solution(np.column_stack(estimates), variance if errors else None, counts)

    def left_out(self, rows: Integers) -> Solution:
        return self.solve(self._system.X[rows], support_of(self._system.covariance, None), True, rows)

    def _standardised(self, X: Floats) -> Floats:
        drift = self._system.drift
        return np.ascontiguousarray(X[:, drift.covariates] / drift.spread[drift.covariates])


@bare
def _krige(
    covariance: Covariance,
    support: Support,
    terms: _Terms,
    samples: tuple[Floats, Floats, Floats],
    targets: Floats,
    target_covariates: Floats,
    neighbors: Neighbors,
    room: _Room,
    out: Floats,
) -> None:
    """Put in ``out``, for each target: the variance, flags, and an estimate of each variable.

    Below C in each system come the rows F', c' and z'. Drift terms are centred on the target, so f is 1, 0, 0, ...
    """
    xy, values, covariates = samples
    structures, tables, nodes = covariance.structures, covariance.tables, support.nodes
    near, squared, counts, edges = neighbors
    size, variables = near.shape[1], values.shape[1]
    systems, c, gram, pairs, points, _, _, seats, _ = room
    rows = size + len(gram)
    c_row = rows - variables - 1
    drifts = c_row - size
    for first in range(0, len(targets), LANES):
        lanes = min(LANES, len(targets) - first)
        for i in range(size, rows):
            for j in range(size, i + 1):
                for lane in range(LANES):
                    systems[i * rows + j, lane] = 0
        for lane in range(np.uint64(lanes)):
            t = first + int(np.int64(lane))
            count, x, y = counts[t], targets[t, 0], targets[t, 1]
            _seat(covariance, xy, near[t], count, t, room)
            target_covariances(structures, tables, covariance.nugget, nodes, x, y, points, size, c)
            for i in range(count):
                seat, sample = seats[i], np.uint64(near[t, i])
                for j in range(i + 1):
                    systems[np.uint64(i * rows + j), lane] = pairs[seat, seats[j]]
                if terms.constant:
                    systems[np.uint64(size * rows + i), lane] = 1
                systems[np.uint64(c_row * rows + i), lane] = c[seat]
                for v in range(variables):
                    systems[np.uint64((c_row + 1 + v) * rows + i), lane] = values[sample, v]
            for i in range(count, size):
                for j in range(rows):
                    systems[max(i, j) * rows + min(i, j), lane] = 0
            if count and drifts > 1:
                reach = np.sqrt(squared[t, count - 1]) + support.size + 1e-100
                for i in range(count):
                    sample, row = np.uint64(near[t, i]), size + 1
                    for k in range(covariates.shape[1]):
                        systems[(row + k) * rows + i, lane] = covariates[sample, k] - target_covariates[t, k]
                    u, w = (xy[sample, 0] - x) / reach, (xy[sample, 1] - y) / reach
                    row += covariates.shape[1]
                    _polynomial(
                        systems, row * rows + i, rows, lane, terms.order, u, w, (support.size / reach) ** 2 / 12
                    )
            if terms.taper and edges[t] < np.inf:
                noise = _semivariance_at(covariance.sill, structures, tables, edges[t])
                for i in range(count):
                    systems[i * rows + i, lane] += noise * _fading(np.sqrt(squared[t, i]) / edges[t])
        eliminate(systems, rows, size, ROUNDING * covariance.sill)
        for lane in range(np.uint64(lanes)):
            t = first + int(np.int64(lane))
            flags = 0
            if counts[t]:
                for i in range(rows - size):
                    for j in range(i + 1):
                        gram[i, j] = -systems[(size + i) * rows + size + j, lane]
                flags = _resolve_drift(gram, drifts, 1 + covariates.shape[1], support.variance, out, t)
                for i in range(counts[t]):
                    flags |= _SINGULAR if systems[np.uint64(i * rows + i), lane] == 0 else 0
            out[t, 1] = flags


@inlined
def _seat(covariance: Covariance, xy: Floats, near: Integers, count: int, t: int, room: _Room) -> None:
    """Find or make a seat for each neighbour of target ``t``. A clash in the directory costs a fresh evaluation."""
    _, _, _, pairs, points, seated, used, seats, directory = room
    _, sill, structures, tables = covariance
    size, missing = len(seated), 0
    for i in range(count):
        seat = directory[np.uint64(near[i] & (_DIRECTORY - 1))]
        if seated[seat] == near[i]:
            seats[i], used[seat] = seat, t
        else:
            seats[i], missing = size, missing + 1
    free = 0
    for i in range(count if missing else 0):
        if seats[i] == size:
            while used[free] == t:
                free += 1
            sample = near[i]
            seats[i], seated[free], used[free], directory[sample & (_DIRECTORY - 1)] = free, sample, t, free
            points[free, 0], points[free, 1] = xy[sample, 0], xy[sample, 1]
            # Where all are new they fill the seats in order, and later ones will evaluate their own pairs.
            others = free if missing == size else size
            for j in range(others):
                pairs[free, j] = 0
            add_covariances(structures, tables, xy[sample, 0], xy[sample, 1], points, others, 1.0, pairs[free])
            for j in range(others):
                pairs[j, free] = pairs[free, j]
            pairs[free, free] = sill


@inlined
def _polynomial(
    systems: Floats, at: int, rows: int, lane: Any, order: int, u: float, w: float, block_mean: float
) -> None:
    if order >= 1:
        systems[at, lane], systems[at + rows, lane] = u, w
    if order == 2:
        systems[at + 2 * rows, lane], systems[at + 3 * rows, lane] = u * u - block_mean, u * w
        systems[at + 4 * rows, lane] = w * w - block_mean


@inlined
def _semivariance_at(sill: float, structures: Floats, tables: Floats, distance: float) -> float:
    for s in range(len(structures)):
        sill -= structures[s, 0] * correlation(tables, s, distance**2 * (structures[s, 1] ** 2 + structures[s, 2] ** 2))
    return sill


@inlined
def _fading(share: float) -> float:
    """Noise that is zero in the inner half of the neighbourhood and unbounded at its edge (Rivoirard and Romary 2011).

    A sample then enters and leaves with no weight, so the surface is continuous.
    """
    return (max(share - 0.5, 0.0) / max(1 - share, 1e-6)) ** 2


@inlined
def _resolve_drift(gram: Floats, drifts: int, singles: int, prior_variance: float, out: Floats, t: int) -> int:
    """Add the drift terms one by one to the simple-kriging answer. ``gram`` is B' C^-1 B for B = [F c z].

    After the first ``singles`` terms come the linear pair and the quadratic three, which stand or fall together.
    """
    size, flags = len(gram), 0
    variance = prior_variance - gram[drifts, drifts]
    for v in range(drifts + 1, size):
        out[t, v - drifts + 1] = gram[v, drifts]
    for j in range(drifts):
        # Row `drifts` now holds -r. The slots above the diagonal are free, and keep each term's first length.
        gram[drifts, j] -= j == 0
        gram[j, drifts] = gram[j, j]
    start = 0
    while start < drifts:
        stop = start + (1 if start < singles else 2 if start == singles else 3)
        added, usable = 0.0, True
        for j in range(start, stop):
            usable = gram[j, j] > 1e-9 * gram[j, drifts] + 1e-16 * gram[0, drifts]
            if not usable:
                break
            added += gram[drifts, j] ** 2 / gram[j, j]
            if j and added > _MAX_INFLATION * max(variance, ROUNDING * prior_variance):
                usable = False
                break
            for i in range(j + 1, size):
                for k in range(j + 1, min(i + 1, drifts)):
                    gram[i, k] -= gram[i, j] * gram[k, j] / gram[j, j]
        if usable:
            variance += added
            for j in range(start, stop):
                for v in range(drifts + 1, size):
                    out[t, v - drifts + 1] -= gram[drifts, j] * gram[v, j] / gram[j, j]
        elif start >= singles:
            flags = _LOWERED
            break
        elif gram[start, drifts] > 1e-16 * gram[0, drifts]:
            # A covariate that equals the target's at every neighbour needs no term, so only the others are flagged.
            flags = _LOWERED
        start = stop
    out[t, 0] = variance
    return flags
