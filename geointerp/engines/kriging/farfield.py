"""Global kriging of many cells, in which the far samples' covariances are interpolated across a box of cells.

Within a box, the covariance with a far sample is a smooth function of the target, and so close to a short Chebyshev
series. Then c = B g, where g holds the near samples' exact covariances and the series' terms at the target. Every
product in ``system`` becomes one with g, which is a tenth as long as c. A sample counts as near if its series has not
died out, so kinks, anisotropy and ill-conditioning need no rule of their own.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander2d

from geointerp.engines.kriging.estimator import Kriging
from geointerp.engines.kriging.support import Support, point_support
from geointerp.engines.kriging.system import Solution, System
from geointerp.engines.kriging.whole import GlobalSolver
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.blas import multiply_by_lower
from geointerp.numerics.compiled import bare, inlined
from geointerp.numerics.lanes import LANES, load, minus_product, new_lanes, spread, store, times
from geointerp.numerics.points import Points
from geointerp.numerics.threads import in_parallel
from geointerp.numerics.vectors import minus, vector_at, vectors_in
from geointerp.variogram.covariance import Covariance, covariances_at, set_covariances

_TERMS = 7  # along each axis
_SAMPLES_A_BOX = 18
_DOUBLINGS = 6  # of the boxes' width, beyond the samples
_WORTHWHILE = 200  # samples
# How much a far sample's last terms may move an estimate, in standard deviations of the values.
_TOLERANCE = 2e-4
_LEAST_VARIANCE = 1e-4  # as a share of the sill; a smaller one would drown in the approximation
_NODES = np.array(list(product(chebpts2(_TERMS), repeat=2)))
_IS_LAST = np.maximum.outer(np.arange(_TERMS), np.arange(_TERMS)).ravel() == _TERMS - 1


def _terms_at(places: Floats) -> Floats:
    return np.asarray(chebvander2d(places[:, 0], places[:, 1], [_TERMS - 1] * 2), float)


_TO_SERIES = np.linalg.inv(_terms_at(_NODES))


@dataclass(eq=False, repr=False, kw_only=True)
class QuickKriging(Kriging):
    """Kriging whose global estimates and errors are approximated, for a method that blends and calibrates them."""

    def _global_solver(self, system: System) -> GlobalSolver:
        is_worthwhile = self.layout_.has_many_targets and len(system.samples) >= _WORTHWHILE
        return FarFieldSolver(system) if is_worthwhile and system.samples.dimensions == 2 else GlobalSolver(system)


class _Box(NamedTuple):
    centre: Floats
    half: Floats
    near: Floats  # the locations of the near samples
    weights: Floats  # B' times each column of the dual weights and of the drift's projection
    triangle: Floats  # R, with R'R = B' C^-1 B


class _Scratch(NamedTuple):
    g: Floats  # a target in each lane
    results: Floats
    places: Floats
    terms: Floats  # of the series, along each axis

    @classmethod
    def for_box(cls, box: _Box) -> "_Scratch":
        return cls(
            new_lanes(len(box.triangle)), new_lanes(len(box.weights) + 1), new_lanes(2), np.ones((2 * _TERMS, LANES))
        )


class FarFieldSolver(GlobalSolver):
    """A solver whose boxes depend on the samples alone, so that no answer depends on the other targets."""

    def __init__(self, system: System) -> None:
        super().__init__(system)
        low = self._locations.min(axis=0)
        span = np.ptp(self._locations, axis=0)
        boxes = len(self._locations) / _SAMPLES_A_BOX
        side = max(np.sqrt(span.prod() / boxes), span.max() / boxes)
        self._edges = [_edges(start, length, side) for start, length in zip(low, span, strict=True)]
        self._boxes: dict[int, _Box] = {}
        # Each sample's pull on an estimate; and the pull that the model expects, which is that on the variance.
        pulls = np.abs(self._dual[:, 0]) / (system.values[:, 0].std() or 1)
        expected = np.sqrt(np.einsum("ij,ij->j", self._inverse, self._inverse) / system.covariance.sill)
        self._allowed = _TOLERANCE / np.maximum(pulls, expected)

    def solve(self, targets: Points, support: Support, errors: bool) -> Solution:
        """Return the estimates: approximate for points, and exact for blocks and wherever the series is in doubt."""
        if support.size:
            return super().solve(targets, support, errors)
        system = self._system
        variables = self._dual.shape[1]
        locations = targets.locations
        products = np.full((len(targets), variables + system.drift.terms + 1), np.nan)
        numbers = self._box_numbers(locations)
        order = np.argsort(numbers, kind="stable")

        def some(rows: Integers) -> None:
            if len(rows) and (number := int(numbers[rows[0]])) >= 0:
                box = self._boxes.get(number) or self._boxes.setdefault(number, self._box(number))
                _products(system.covariance, box, locations, rows, errors, _Scratch.for_box(box), products)

        in_parallel(some, np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1))
        f = system.drift.design(targets)
        variance = None
        estimates = products[:, :variables] + np.einsum("ij,jk", f, self._coefficients)
        if errors:
            unexplained = np.einsum("ij,jk", f, self._unmix) - products[:, variables:-1]
            variance = support.variance - products[:, -1] + np.einsum("ij,ij->i", unexplained, unexplained)
        unanswered = np.isnan(products[:, 0])  # on a sample, or beyond all boxes
        doubtful = unanswered if variance is None else ~(variance > _LEAST_VARIANCE * system.covariance.sill)
        if doubtful.any():
            exact = super().solve(targets[doubtful], support, errors)
            estimates[unanswered] = exact.estimates[unanswered[doubtful]]
            if variance is not None:
                variance[doubtful] = exact.variance
        return Solution(estimates, variance, Counter())

    def _box_numbers(self, locations: Floats) -> Integers:
        """Return the box of each location; -1 outside them all."""
        column, row = (np.searchsorted(edges, along) - 1 for edges, along in zip(self._edges, locations.T, strict=True))
        columns, rows = (len(edges) - 1 for edges in self._edges)
        is_inside = (column >= 0) & (column < columns) & (row >= 0) & (row < rows)
        return np.where(is_inside, row * columns + column, -1).astype(np.int16)

    def _box(self, number: int) -> _Box:
        (across, up) = self._edges
        covariance = self._system.covariance
        row, column = divmod(number, len(across) - 1)
        low, high = np.array([across[column : column + 2], up[row : row + 2]]).T
        centre = (low + high) / 2
        half = (high - low) / 2
        at_nodes = np.empty((len(_NODES), len(self._locations)))
        self._covariances(point_support(covariance), centre + half * _NODES, at_nodes)
        series = _TO_SERIES @ at_nodes
        # A short range can hide between the nodes, so each series is also checked where the box is nearest its sample.
        nearest = _nearest_on_rim(low, high, self._locations, covariance)
        there = np.einsum("ij,ji->i", _terms_at((nearest - centre) / half), series)
        misses = np.abs(there - covariances_at(covariance, nearest - self._locations))
        is_near = np.maximum(np.abs(series[_IS_LAST]).max(axis=0), misses) > self._allowed
        is_near |= ((low <= self._locations) & (self._locations <= high)).all(axis=1)
        series[:, is_near] = 0
        weights = np.hstack([self._dual, self._projection])
        reduced = np.vstack([weights[is_near], series @ weights]).T
        multiply_by_lower(self._inverse, series)
        white = np.vstack([self._inverse[:, is_near].T, series])
        gram = white @ white.T
        scales = np.sqrt(gram.diagonal()) + 1e-150
        triangle = np.linalg.cholesky(gram / scales / scales[:, None] + 1e-13 * np.eye(len(gram))).T * scales
        spare = -len(gram) % 4
        padded = np.pad(reduced, [(0, 0), (0, spare)]), np.pad(triangle, (0, spare))
        return _Box(centre, half, self._locations[is_near], *map(np.ascontiguousarray, padded))


def _nearest_on_rim(low: Floats, high: Floats, samples: Floats, covariance: Covariance) -> Floats:
    """Return the point of a box's rim nearest each sample, as the most elongated structure measures distance."""
    frame = max(covariance.frames, key=np.linalg.cond, default=np.eye(2))
    starts = np.array([low, low, high, high])
    sides = np.vstack([np.diag(high - low), np.diag(low - high)])
    offsets = (samples - starts[:, None]) @ frame.T
    along = (sides @ frame.T)[:, None]
    shares = np.clip((offsets * along).sum(axis=2) / np.square(along).sum(axis=2), 0, 1)
    best = np.square(offsets - shares[..., None] * along).sum(axis=2).argmin(axis=0)
    return starts[best] + shares[best, np.arange(len(samples)), None] * sides[best]


def _edges(start: float, length: float, side: float) -> Floats:
    """Return the edges of equal boxes over the samples, and beyond them of ever wider ones."""
    count = max(1, round(length / side))
    within = start + length / 2 + np.linspace(-0.5, 0.5, count + 1) * max(length, side) * 1.05
    beyond = side * (2.0 ** np.arange(1, _DOUBLINGS + 1) - 1)
    return np.concatenate([within[0] - beyond[::-1], within, within[-1] + beyond])


@bare
def _products(
    covariance: Covariance,
    box: _Box,
    targets: Floats,
    rows: Integers,
    errors: bool,
    scratch: _Scratch,
    out: Floats,
) -> None:
    """Each of these rows gets c' times the weights, and last c' C^-1 c. That of a target on a sample is left alone."""
    near = len(box.near)
    columns = len(box.weights)
    g, results, places, terms = scratch
    for first in range(0, len(rows), LANES):
        lanes = min(LANES, len(rows) - first)
        for lane in range(lanes):
            for axis in range(2):
                places[axis, lane] = targets[rows[first + lane], axis]
                terms[axis * _TERMS + 1, lane] = (places[axis, lane] - box.centre[axis]) / box.half[axis]
        at = vectors_in(places, 0, covariance.axes)
        for i in range(near):
            set_covariances(covariance, minus(at, vector_at(box.near, i, covariance.axes)), g, i)
        _set_series(terms, g, near)
        for column in range(columns):
            total = spread(0.0)
            for i in range(len(g)):
                total = minus_product(total, spread(box.weights[column, i]), load(g, i))
            store(results, column, total)
        if errors:
            _set_squared_product(box.triangle, g, results, columns)
        for lane in range(lanes):
            touches = False
            for i in range(near):
                touches |= (box.near[i, 0] == places[0, lane]) & (box.near[i, 1] == places[1, lane])
            if touches:
                continue
            for column in range(columns + 1):
                out[rows[first + lane], column] = -results[column, lane]


@inlined
def _set_series(terms: Floats, g: Floats, first: int) -> None:
    """From each axis's first two Chebyshev polynomials, 1 and u, to the products of them all."""
    for start in range(0, 2 * _TERMS, _TERMS):
        factor = times(load(terms, start + 1), spread(-2.0))
        for k in range(start + 2, start + _TERMS):
            store(terms, k, minus_product(times(load(terms, k - 2), spread(-1.0)), factor, load(terms, k - 1)))
    for j in range(_TERMS):
        for k in range(_TERMS):
            store(g, first + j * _TERMS + k, times(load(terms, j), load(terms, _TERMS + k)))


@inlined
def _set_squared_product(triangle: Floats, g: Floats, results: Floats, row: int) -> None:
    """Store -|R g|^2. Four rows of R at a time share the loads of g, so its size is a multiple of four."""
    total = spread(0.0)
    for r in range(0, len(g), 4):
        s0 = s1 = s2 = s3 = spread(0.0)
        for i in range(np.uint64(r), np.uint64(len(g))):
            entry = load(g, int(np.int64(i)))
            s0 = minus_product(s0, spread(triangle[r, i]), entry)
            s1 = minus_product(s1, spread(triangle[r + 1, i]), entry)
            s2 = minus_product(s2, spread(triangle[r + 2, i]), entry)
            s3 = minus_product(s3, spread(triangle[r + 3, i]), entry)
        total = minus_product(minus_product(minus_product(minus_product(total, s0, s0), s1, s1), s2, s2), s3, s3)
    store(results, row, total)
