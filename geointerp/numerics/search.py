"""The moving neighbourhood that every local method shares."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from geointerp.errors import InputError, LimitError
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.compiled import bare, inlined
from geointerp.numerics.faults import fault_between, fault_near, fault_tree
from geointerp.numerics.kdtree import Tree, build_tree, insert_sorted, nearest, squared_distance
from geointerp.numerics.lanes import LANES, count_above, load, no_counts, store
from geointerp.numerics.plane import ellipse_frame, hilbert_order
from geointerp.numerics.threads import in_parallel, slices

MAX_NEIGHBORS = 1000
# Sectors and faults pass samples over. The search gives up after this many times the count, and at least after 512.
_REACH = 16
_RANKED = 80  # more candidates than this are sorted by insertion
_SHIFT, _LANE = np.uint64(LANES.bit_length() - 1), np.uint64(LANES - 1)
_ENTRIES_PER_CHUNK = 100_000


@dataclass(frozen=True, kw_only=True)
class Neighborhood:
    """Which samples a local method uses for a target.

    ``count`` nearest samples (None: the method's default), no further than ``radius`` along the major axis of the
    ellipse that ``azimuth`` and ``ratio`` give (None: the variogram's, or a circle). With ``sectors``, each gives an
    equal share at most. ``taper`` fades samples out toward the edge. A target with fewer than ``minimum`` gets no
    estimate.
    """

    count: int | None = None
    minimum: int = 1
    radius: float | None = None
    sectors: int = 1
    azimuth: float | None = None
    ratio: float | None = None
    taper: bool = False

    def __post_init__(self) -> None:
        if self.count is not None and self.count > MAX_NEIGHBORS:
            raise LimitError(f"A neighbourhood holds at most {MAX_NEIGHBORS:,} samples, not {self.count:,}. Use fewer.")
        if min(self.minimum, self.sectors, 1 if self.count is None else self.count) < 1:
            raise InputError("The number of neighbours, their minimum and the number of sectors must be at least 1.")
        if self.count is not None and self.minimum > self.count:
            raise InputError(f"--min-neighbors {self.minimum} is more than the {self.count} neighbours searched for.")
        if (self.radius is not None and not self.radius > 0) or (self.ratio is not None and not 0 < self.ratio <= 1):
            raise InputError("The search radius must be above 0, and the search ratio (minor / major) in (0, 1].")
        if (self.azimuth is None) != (self.ratio is None):
            raise InputError("A search ellipse needs both --search-azimuth and --search-ratio.")
        if self.taper and self.sectors > 1:
            raise InputError("--taper cannot smooth the steps where samples change sector. Use it without --sectors.")


class Neighbors(NamedTuple):
    """For each target, its samples by distance. Entries past ``count`` mean nothing."""

    rows: Integers  # (targets, size)
    squared: Floats  # squared distances in the search metric
    count: Integers  # type: ignore[assignment]
    edge: Floats  # with a taper: where the next sample, or the radius, lies; infinite if there is neither


class Search:
    """Finds neighbours. The answer for a target never depends on which other targets are asked for."""

    def __init__(self, xy: Floats, neighborhood: Neighborhood, faults: Any = None) -> None:
        self.neighborhood = neighborhood
        self.size = min(neighborhood.count or MAX_NEIGHBORS, len(xy))
        self._origin = xy.min(axis=0)
        self._frame = (
            None if neighborhood.ratio is None else ellipse_frame(neighborhood.azimuth or 0, neighborhood.ratio)
        )
        self._tree = build_tree(self._reduced(xy))
        self._faults = fault_tree(faults)
        # Faults are tested in the map's own coordinates, where a point on a line is still exactly on it.
        self._xy = np.ascontiguousarray(xy[self._tree.rows]) if len(self._faults) else self._tree.points

    def query(self, targets: Floats, exclude: Integers | None = None, below: Integers | None = None) -> Neighbors:
        """Leave out row ``exclude`` of the samples, and the rows from ``below`` on. Fastest if targets are in order."""
        hood, many = self.neighborhood, len(targets)
        found = Neighbors(
            np.zeros((many, self.size), np.int32), np.empty((many, self.size)), np.empty(many, np.int64), np.empty(many)
        )
        barred = np.empty((many, 2), np.int64)
        barred[:, 0] = -1 if exclude is None else exclude
        barred[:, 1] = len(self._xy) if below is None else below
        rule = _Rule(
            radius=float(hood.radius or np.inf),
            sectors=int(hood.sectors),
            quota=-(-int(hood.count or self.size) // int(hood.sectors)),
            reach=min(len(self._xy), max(512, _REACH * self.size)),
            taper=bool(hood.taper),
        )
        targets = np.require(targets, float, ["C", "W"])
        scratch = (
            *(
                np.empty(rule.reach),
                np.empty(rule.reach, np.int64),
                np.empty(128, np.int64),
                np.empty(rule.sectors, np.int64),
            ),
            *(np.zeros((2 * _RANKED // LANES, LANES)), np.empty(rule.reach, np.int64)),
        )
        _search(self._tree, self._xy, self._faults, rule, self._reduced(targets), targets, barred, found, scratch)
        if hood.minimum > 1:
            found.count[found.count < hood.minimum] = 0
        return found

    def apply(
        self, targets: Floats, work: Callable[[Floats, Neighbors], Any], exclude: Integers | None = None
    ) -> Floats:
        """Call ``work(some targets, their neighbours)`` on all cores, and return its columns of results as rows.

        ``targets`` may have further columns after x and y.
        """
        order = hilbert_order(targets[:, :2])

        def solve(part: slice) -> Floats:
            some = targets.take(order[part], axis=0)
            return work(some, self.query(some[:, :2], None if exclude is None else exclude[order[part]]))

        parts = slices(len(targets), max(8, min(8192, _ENTRIES_PER_CHUNK // self.size))) or [slice(0, 0)]
        inverse = np.empty_like(order)
        inverse[order] = np.arange(len(order))
        return np.concatenate(in_parallel(solve, parts)).take(inverse, axis=0).T

    def _reduced(self, xy: Floats) -> Floats:
        if self._frame is None:
            return np.require(xy, float, ["C", "W"])
        dx, dy = xy[:, 0] - self._origin[0], xy[:, 1] - self._origin[1]
        return np.column_stack([dx * row[0] + dy * row[1] for row in self._frame])


class _Rule(NamedTuple):
    radius: float
    sectors: int
    quota: int
    reach: int
    taper: bool


@bare
def _search(
    tree: Tree,
    xy: Floats,
    faults: Floats,
    rule: _Rule,
    reduced: Floats,
    targets: Floats,
    barred: Integers,
    out: Neighbors,
    scratch: tuple[Floats, Integers, Integers, Integers, Floats, Integers],
) -> None:
    """Keep the candidates nearest to an anchor, and re-sort them for each target while they are sure to suffice.

    Every other sample is at least ``rim`` from the anchor, so at least ``rim - moved`` from the target.
    """
    points, rows = tree.points, tree.rows
    out_rows, out_squared, out_count, out_edge = out
    size, everything = out_rows.shape[1], len(points)
    squared, found, stack, taken, unsorted, candidates = scratch
    held, served, needed = 0, 1, size + 1
    anchor_x = anchor_y = rim = moved = 0.0
    faulted = False
    for target in range(len(targets)):
        x, y, map_x, map_y = reduced[target, 0], reduced[target, 1], targets[target, 0], targets[target, 1]
        moved = np.sqrt((x - anchor_x) ** 2 + (y - anchor_y) ** 2)
        fresh = not (held == everything or moved < rim)
        if not fresh:
            for i in range(held):
                candidates[i] = found[i]
            if held > _RANKED or not _rank(points, x, y, candidates, held, unsorted, squared, found):
                for i in range(held):
                    insert_sorted(squared, found, i, squared_distance(points, candidates[i], x, y), candidates[i])
        # Spare candidates pay only where targets are dense enough to share them.
        wanted = needed + 2 + (needed * 3 // 5 if served > 1 or target % 16 == 0 else 0)
        while True:
            if fresh:
                held, served, anchor_x, anchor_y, moved = min(wanted, rule.reach), 0, x, y, 0.0
                nearest(tree, x, y, held, squared, found, stack)
                rim = np.inf if held == everything else np.sqrt(squared[held - 1]) * (1 - 1e-12)
                faulted = fault_near(faults, map_x - rim, map_y - rim, map_x + rim, map_y + rim)
            sure = np.inf if fresh else (rim - moved) ** 2
            count, edge, complete, seen = 0, rule.radius, False, 0
            # Where nothing can be passed over, all but the last need no test.
            is_plain = rule.sectors == 1 and not faulted and barred[target, 0] < 0 and barred[target, 1] == everything
            if is_plain and size <= held and squared[size - 1] < min(sure, rule.radius**2):
                count = seen = size - 1
                for i in range(count):
                    out_rows[target, i], out_squared[target, i] = rows[np.uint64(found[i])], squared[i]
            for sector in range(rule.sectors):
                taken[sector] = 0
            while seen < held and squared[seen] < sure:
                point, distance = found[seen], squared[seen]
                seen += 1
                if distance > rule.radius**2:
                    complete = True
                    break
                row = rows[np.uint64(point)]
                if row == barred[target, 0] or row >= barred[target, 1]:
                    continue
                if faulted and fault_between(faults, map_x, map_y, xy[point, 0], xy[point, 1]):
                    continue
                if count == size:
                    edge, complete = np.sqrt(distance), True
                    break
                if rule.sectors > 1:
                    sector = _sector(points[point, 0] - x, points[point, 1] - y, rule.sectors)
                    if taken[sector] == rule.quota:
                        continue
                    taken[sector] += 1
                out_rows[target, count], out_squared[target, count] = row, distance
                count += 1
                if count == size and not rule.taper:
                    complete = True
                    break
            if complete or seen == rule.reach:
                break
            if fresh:
                wanted = 2 * held
            fresh = True
        out_count[target], out_edge[target] = count, edge
        served, needed = served + 1, max(seen, 1)


@inlined
def _rank(
    points: Floats, x: float, y: float, candidates: Integers, held: int, table: Floats, squared: Floats, found: Integers
) -> bool:
    """Sort by counting, for each candidate, those that are nearer. That has no branch to mispredict. False on a tie."""
    ranks, total = _RANKED // LANES, np.int64(0)
    for i in range(np.uint64(held)):
        table[i >> _SHIFT, i & _LANE] = squared_distance(points, candidates[i], x, y)
    for block in range(0, (held + LANES - 1) // LANES, 2):
        first, second = load(table, block), load(table, block + 1)
        first_ranks = second_ranks = no_counts()
        for j in range(np.uint64(held)):
            other = table[j >> _SHIFT, j & _LANE]
            first_ranks, second_ranks = count_above(first_ranks, first, other), count_above(second_ranks, second, other)
        store(table, ranks + block, first_ranks)
        store(table, ranks + block + 1, second_ranks)
    for i in range(np.uint64(held)):
        rank = np.float64(table[np.uint64(ranks) + (i >> _SHIFT), i & _LANE]).view(np.uint64)
        squared[rank], found[rank] = table[i >> _SHIFT, i & _LANE], candidates[i]
        total += np.int64(rank)
    return 2 * total == held * (held - 1)


@inlined
def _sector(dx: float, dy: float, sectors: int) -> int:
    if sectors == 4:
        return int(dx >= 0) + 2 * int(dy >= 0)
    if sectors == 8:
        return int(dx >= 0) + 2 * int(dy >= 0) + 4 * int(abs(dx) > abs(dy))
    return int((np.arctan2(dy, dx) / (2 * np.pi) + 1) * sectors) % sectors
