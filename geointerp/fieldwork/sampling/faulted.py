"""Add samples one by one on faulted ground, where each cell is kriged from the nearest samples that it sees.

Setting the covariance of hidden pairs to zero would give one system for the whole site, but near a fault's tip that
matrix is not positive definite. So each cell has a system of its own, as it has in a map: faults choose the cell's
samples, and the covariances among those are the variogram's. With P the covariance of the errors given those samples
and n the nugget, a sample at a candidate c that the cell g sees takes from its variance

    P(g, c)^2 / (P(c, c) + n)

A candidate's gain is the weighted sum of that over the cells. A new sample changes only the cells whose neighbourhood
it enters, so their parts of the gains are taken out, and put in again as they now are.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from geointerp.engines.kriging.estimator import DEFAULT_NEIGHBORS
from geointerp.engines.kriging.local import LocalSolver
from geointerp.engines.kriging.support import point_support
from geointerp.engines.kriging.system import System
from geointerp.fieldwork.sampling.objectives import Objective
from geointerp.fieldwork.sampling.posterior import Prior
from geointerp.fieldwork.sampling.sight import Sight
from geointerp.fieldwork.sampling.sites import Sites, joined
from geointerp.invariants import present
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.compiled import bare, kernel
from geointerp.numerics.faults import fault_between
from geointerp.numerics.points import Points
from geointerp.numerics.search import Neighborhood, Search, most_searched
from geointerp.numerics.selection import Neighbors
from geointerp.numerics.sharing import Topic, sharing
from geointerp.numerics.vectors import vector_at
from geointerp.variogram.covariance import Covariance, add_covariances

# Gains allow for this many of a cell's samples, which screen the others. Stated errors allow for all that a map uses.
_SCREENING = 16
# The prior variance of each term of the drift, in sills. Ground that sees no sample comes first, but a sliver does not.
_DRIFT_VARIANCE = 10.0
# The stated variance of a cell that sees no sample, in sills: what one sample beyond the range would leave.
_UNSEEN_VARIANCE = 2.0
# Where a neighbourhood holds more cells or candidates than this, an even share of them stands for all.
_MOST_CELLS = 1200
_MOST_CANDIDATES = 2500
_CELLS_AT_ONCE = 20_000


class _Places(NamedTuple):
    """The old samples, the candidates and the cells, one after another."""

    xy: Floats
    reduced: Floats  # in coordinates that make the search's ellipse a circle
    terms: Floats  # of the drift, each times its prior standard deviation


class _Offers(NamedTuple):
    """The candidates in order of their first reduced coordinate, so that those near a cell are quick to find."""

    rows: Integers  # among the places
    eastings: Floats
    northings: Floats
    ranks: Floats


class _Cells(NamedTuple):
    """What each cell's part of the gains was computed from."""

    rows: Integers  # among the places
    samples: Integers  # the nearest that it sees, among the places
    counts: Integers  # of those samples
    reach: Floats  # within which a candidate would be one of them
    weights: Floats  # zero if other cells stand for it
    last_rank: Floats  # of the candidates that it weighs


class FaultedInfill:
    """Chooses samples as ``Infill`` does, for a map that is kriged with these faults and this ``neighborhood``."""

    def __init__(
        self,
        prior: Prior,
        samples: Points,
        ground: Sites,
        candidates: Sites,
        objective: Objective,
        *,
        sight: Sight,
        neighborhood: Neighborhood,
        apart: float,
    ) -> None:
        self.chosen: list[int] = []
        self._prior = prior
        self._candidates = candidates
        self._objective = objective
        self._sight = sight
        self._neighborhood = neighborhood
        self._apart = apart
        self._free = np.ones(len(candidates), bool)
        self._first_candidate = len(samples)
        self._sample_rows = np.arange(len(samples))

        # A cell stands for the ground around its centre, which keeps its nugget when the centre is sampled.
        nudge = 1e-7 * (np.ptp(ground.xy, axis=0).max() or 1)
        self._ground = replace(ground, points=replace(ground.points, locations=ground.xy + nudge))
        self._points = joined(samples, candidates.points, self._ground.points)
        self._places = self._as_places(self._points)
        self._offers = self._as_offers(candidates)
        self._gains = np.zeros(len(self._points))

        count = len(ground)
        self._cells = _Cells(
            rows=len(samples) + len(candidates) + np.arange(count),
            samples=np.zeros((count, _SCREENING), np.int64),
            counts=np.zeros(count, np.int64),
            reach=np.zeros(count),
            weights=np.zeros(count),
            last_rank=np.zeros(count),
        )
        self._reduced_cells = self._places.reduced[self._cells.rows]
        self._cell_density = _density(self._reduced_cells)
        self._horizon = np.full(count, np.inf)  # beyond which a map's search has given up
        self._edge = np.full(count, np.inf)  # within which a new sample enters the cell's neighbourhood
        self._variance = np.full(count, _UNSEEN_VARIANCE * prior.covariance.sill)

        every_cell = np.arange(count)
        self._krige(every_cell, self._sample_rows)
        self._limit_to_horizon()
        self._before = self._variance.copy()
        self._losses = objective.losses(every_cell, self._before, self._variance)
        self._add_gains(every_cell)

    @property
    def error(self) -> float:
        """The objective's error, with the samples chosen so far."""
        return self._objective.error(float(self._losses.mean()))

    def add(self) -> bool:
        """Choose one more sample. Return False if no candidate is left."""
        if not self._free.any():
            return False
        gains = self._gains[self._first_candidate :][: len(self._candidates)]
        best = int(np.where(self._free, gains, -np.inf).argmax())
        row = self._first_candidate + best
        self.chosen.append(best)
        self._sample_rows = np.append(self._sample_rows, row)
        self._free &= self._candidates.clear_of(self._candidates.xy[best], self._apart)
        self._update_around(row)
        return True

    def _update_around(self, row: int) -> None:
        """Bring up to date the cells whose neighbourhoods the sample at this place enters."""
        centre = self._places.reduced[row]
        distances = _distances(self._reduced_cells, centre)
        near = np.flatnonzero(distances <= self._edge)
        entered = near[self._sight.sees(self._ground.xy[near], self._places.xy[row])]
        if not len(entered):
            return

        changed = entered[distances[entered] <= 1.000001 * self._cells.reach[entered]]
        if np.isinf(self._cells.reach[changed]).any():
            # Cells of unlimited reach are thinned together.
            changed = np.union1d(changed, np.flatnonzero(np.isinf(self._cells.reach)))
        self._sum_gains(changed, -1.0)

        in_reach = _distances(self._places.reduced[self._sample_rows], centre) <= 2.01 * self._edge[entered].max()
        self._krige(entered, self._sample_rows[in_reach])
        self._losses[entered] = self._objective.losses(entered, self._before[entered], self._variance[entered])
        self._add_gains(changed)

    def _krige(self, cells: Integers, sample_rows: Integers) -> None:
        """Find the neighbours of these cells among these samples, and the variance that a map would give them."""
        if not len(sample_rows):
            self._cells.reach[cells] = np.inf
            return
        samples = self._points[sample_rows]
        covariance = self._prior.covariance
        search = Search(samples.locations, self._neighborhood, self._sight.faults)
        system = System(samples, np.zeros((len(samples), 1)), covariance, self._prior.drift)
        solver = LocalSolver(system, search, None)
        for part in np.array_split(cells, 1 + len(cells) // _CELLS_AT_ONCE):
            targets = self._ground.points[part]
            # The solver makes the same search, which is the greater part of the work.
            with sharing(Topic.NEIGHBORS):
                variance = present(solver.solve(targets, point_support(covariance), True).variance)
                counts, reach, edge, *nearest = search.apply(targets, self._surroundings)
            self._variance[part] = np.nan_to_num(variance, nan=_UNSEEN_VARIANCE * covariance.sill)
            self._cells.samples[part, : len(nearest)] = sample_rows[np.array(nearest, int).T]
            self._cells.counts[part] = np.minimum(counts, _SCREENING)
            self._cells.reach[part] = np.minimum(reach, self._horizon[part])
            self._edge[part] = np.minimum(edge, self._horizon[part])

    def _surroundings(self, _: Points, found: Neighbors) -> Floats:
        """Return a row a cell: its number of neighbours, its reach, its edge, and the neighbours that screen it."""
        reach = _distance_to(found, _SCREENING)
        edge = _distance_to(found, self._map_count)
        return np.column_stack([found.count, reach, edge, found.rows[:, :_SCREENING]])

    @property
    def _map_count(self) -> int:
        return self._neighborhood.count or DEFAULT_NEIGHBORS

    def _limit_to_horizon(self) -> None:
        """Keep cells that see few samples from counting on one that a map's search would never come to."""
        from scipy.spatial import KDTree

        searched = most_searched(self._map_count)
        short = np.isinf(self._edge)
        if len(self._sample_rows) < searched or not short.any():
            return
        tree = KDTree(self._places.reduced[self._sample_rows])
        self._horizon[short] = tree.query(self._reduced_cells[short], k=[searched])[0][:, 0]
        np.minimum(self._edge, self._horizon, out=self._edge)
        np.minimum(self._cells.reach, self._horizon, out=self._cells.reach)

    def _add_gains(self, cells: Integers) -> None:
        """Thin these cells where their neighbourhoods are large, and add their parts to the candidates' gains."""
        reach = self._cells.reach[cells]
        cells_in_reach = np.clip(np.pi * reach**2 * self._cell_density, 1, len(self._ground))
        cells_in_reach[np.isinf(reach)] = np.isinf(reach).sum()
        share = np.minimum(_MOST_CELLS / cells_in_reach, 1)
        is_kept = self._ground.ranks[cells] <= share
        self._cells.weights[cells] = np.where(is_kept, self._objective.weights[cells] / share, 0)
        candidates_in_reach = cells_in_reach * len(self._candidates) / len(self._ground)
        self._cells.last_rank[cells] = _MOST_CANDIDATES / candidates_in_reach
        self._sum_gains(cells, 1.0)

    def _sum_gains(self, cells: Integers, sign: float) -> None:
        weighed = cells[self._cells.weights[cells] > 0]
        some = _Cells._make(column[weighed] for column in self._cells)
        prior = self._prior
        _sum_gains(prior.covariance, prior.noise, self._sight.tree, self._places, self._offers, some, sign, self._gains)

    def _as_places(self, points: Points) -> _Places:
        reduced = points.locations - points.locations.min(axis=0)
        ellipsoid = self._neighborhood.ellipsoid
        if ellipsoid is not None:
            reduced = np.einsum("ij,kj->ik", reduced, ellipsoid.frame(2))
        terms = self._prior.drift.design(points) * np.sqrt(_DRIFT_VARIANCE * self._prior.covariance.sill)
        return _Places(points.locations, np.ascontiguousarray(reduced), np.ascontiguousarray(terms))

    def _as_offers(self, candidates: Sites) -> _Offers:
        reduced = self._places.reduced[self._first_candidate :][: len(candidates)]
        order = np.argsort(reduced[:, 0], kind="stable")
        return _Offers(self._first_candidate + order, reduced[order, 0], reduced[order, 1], candidates.ranks[order])


def _distances(places: Floats, centre: Floats) -> Floats:
    return np.sqrt((places[:, 0] - centre[0]) ** 2 + (places[:, 1] - centre[1]) ** 2)


def _distance_to(found: Neighbors, number: int) -> Floats:
    """Return the distance to each target's neighbour of this number, counted from 1; infinite if it has fewer."""
    if found.squared.shape[1] < number:
        return np.full(len(found.count), np.inf)
    return np.sqrt(np.where(found.count >= number, found.squared[:, number - 1], np.inf))


def _density(cells: Floats) -> float:
    """Return about how many cells a unit of area holds, from the ring of cells around a typical one."""
    from scipy.spatial import KDTree

    count = min(len(cells), 25)
    distances = KDTree(cells).query(cells[:: 1 + len(cells) // 200], k=[count])[0]
    return count / (np.pi * float(np.median(distances)) ** 2 or 1)


@kernel
def _sum_gains(
    covariance: Covariance,
    noise: float,
    faults: Floats,
    places: _Places,
    offers: _Offers,
    cells: _Cells,
    sign: float,
    gains: Floats,
) -> None:
    """Add ``sign`` times each cell's part to the gains of the candidates that it sees.

    A cell's matrix has a row for each of its samples and then for itself. Its columns are those too, and then the
    candidates. Eliminating the samples leaves P(g, c) in the cell's row.
    """
    room = _SCREENING + 1 + len(offers.rows)
    columns = np.empty(room, np.int64)
    xy = np.empty((room, 2))
    terms = np.empty((places.terms.shape[1], room))
    matrix = np.empty((_SCREENING + 1, room))
    own = np.empty(room)  # P(c, c) + n
    for cell in range(len(cells.rows)):
        count = cells.counts[cell]
        for i in range(count):
            columns[i] = cells.samples[cell, i]
        columns[count] = cells.rows[cell]
        width = _append_candidates(faults, places, offers, cells, cell, columns, count + 1)

        for j in range(width):
            xy[j, 0] = places.xy[columns[j], 0]
            xy[j, 1] = places.xy[columns[j], 1]
            own[j] = covariance.sill - covariance.nugget + noise
            for term in range(len(terms)):
                terms[term, j] = places.terms[columns[j], term]
                own[j] += terms[term, j] ** 2

        for i in range(count + 1):
            row = matrix[i]
            row[:width] = 0
            add_covariances(covariance, vector_at(xy, i, covariance.axes), xy, width, 1.0, row)
            for term in range(len(terms)):
                _add_multiple(row, terms[term, i], terms[term], width)
            for earlier in range(i):
                _add_multiple(row, -matrix[earlier, i], matrix[earlier], width)
            if i < count:
                scale = 1 / np.sqrt(max(own[i], noise))
                for j in range(width):
                    row[j] *= scale
                    own[j] -= row[j] ** 2

        weight = sign * cells.weights[cell]
        for j in range(count + 1, width):
            gains[columns[j]] += weight * matrix[count, j] ** 2 / max(own[j], noise)


@kernel
def _append_candidates(
    faults: Floats, places: _Places, offers: _Offers, cells: _Cells, cell: int, columns: Integers, width: int
) -> int:
    """Put the candidates that a cell sees within its reach after the first ``width`` columns. Return the new width."""
    row = cells.rows[cell]
    reach = cells.reach[cell]
    east = places.reduced[row, 0]
    north = places.reduced[row, 1]
    for offer in range(np.searchsorted(offers.eastings, east - reach), np.searchsorted(offers.eastings, east + reach)):
        squared = (offers.eastings[offer] - east) ** 2 + (offers.northings[offer] - north) ** 2
        if squared > reach**2 or offers.ranks[offer] > cells.last_rank[cell]:
            continue
        other = offers.rows[offer]
        if not fault_between(faults, places.xy[row, 0], places.xy[row, 1], places.xy[other, 0], places.xy[other, 1]):
            columns[width] = other
            width += 1
    return width


@bare
def _add_multiple(row: Floats, factor: float, other: Floats, width: int) -> None:
    for j in range(width):
        row[j] += factor * other[j]
