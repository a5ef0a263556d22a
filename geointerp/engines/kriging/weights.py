"""The local solver's weights themselves, so that one solve serves any number of variables, or the mean of an area.

``local`` leaves L, L^-1 c and L^-1 F behind. The weights are L'^-1 (L^-1 c + L^-1 F m), for the multipliers m.
"""

from dataclasses import replace

import numpy as np

from geointerp.engines.kriging.local import (
    ESTIMATES,
    FLAGS,
    VARIANCE,
    LocalSolver,
    Parts,
    Places,
    Scratch,
    entry,
    krige,
)
from geointerp.engines.kriging.support import Support, point_support
from geointerp.engines.kriging.system import System
from geointerp.engines.kriging.terms import add_drift_terms
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.cholesky import new_systems
from geointerp.numerics.compiled import bare, inlined
from geointerp.numerics.lanes import LANES, load, minus_product, store, times
from geointerp.numerics.points import Points
from geointerp.numerics.search import Neighborhood, Search
from geointerp.numerics.selection import Neighbors
from geointerp.numerics.threads import slices
from geointerp.variogram.covariance import Covariance
from geointerp.variogram.cross import Mixing

# Up to this many variables are quicker to carry through the elimination.
CARRIED_UP_TO = 12


class WeighingSolver(LocalSolver):
    def __init__(self, system: System, neighborhood: Neighborhood | Search, faults: Floats | None) -> None:
        super().__init__(replace(system, values=system.values[:, :1]), neighborhood, faults)
        self._first, self._values = self._values, system.values - self._effects_at(system.samples)[:, None]

    def _answers(self, support: Support, targets: Points, neighbors: Neighbors) -> Floats:
        out = np.zeros((len(targets), ESTIMATES + self._values.shape[1]))
        weights, answers = self._weigh(targets, neighbors, support)
        _apply(weights, neighbors.rows, neighbors.count, self._values, answers, out)
        return out

    def summed_weights(self, targets: Points, shares: Floats) -> Floats:
        """Each sample's weight in the sum of ``shares`` times the targets' estimates."""
        total, support = np.zeros(len(self._values)), point_support(self._system.covariance)
        for part in slices(len(targets), 4096):
            neighbors = self._search.query(targets.locations[part])
            weights = self._weigh(targets[part], neighbors, support)[0] * shares[part, None]
            found = np.arange(weights.shape[1]) < neighbors.count[:, None]
            total += np.bincount(neighbors.rows[found], weights[found], len(total))
        return total

    def _weigh(self, targets: Points, neighbors: Neighbors, support: Support) -> tuple[Floats, Floats]:
        size, terms = self._layout.f, self._layout.c - self._layout.f
        weights, answers = np.zeros((len(targets), size)), np.full((len(targets), ESTIMATES + 1), np.nan)
        _weights(
            self._system.covariance, support, self._layout, bool(self._search.neighborhood.taper), self._samples,
            self._first, self._places(targets), neighbors, self._scratch(), answers,
            np.empty((2 * terms + 1, 2 * terms + 1)), np.empty(terms), new_systems(size), weights, self._system.mixing,
        )  # fmt: skip
        return weights, answers


@bare
def _weights(
    covariance: Covariance,
    support: Support,
    layout: Parts,
    taper: bool,
    samples: Places,
    values: Floats,
    targets: Places,
    neighbors: Neighbors,
    scratch: Scratch,
    answers: Floats,
    gram: Floats,
    multipliers: Floats,
    sides: Floats,
    weights: Floats,
    mixing: Mixing | None,
) -> None:
    for first in range(0, len(weights), LANES):
        last = min(first + LANES, len(weights))
        some = Places(targets.locations[first:last], targets.covariates[first:last])
        near = Neighbors(
            neighbors.rows[first:last],
            neighbors.squared[first:last],
            neighbors.count[first:last],
            neighbors.edge[first:last],
        )
        krige(covariance, support, layout, taper, samples, values, some, near, scratch, answers[first:last], mixing)
        for lane in range(last - first):
            _set_side(
                scratch, lane, layout, 1 + samples.covariates.shape[1], support.variance, gram, multipliers, sides
            )
        _substitute_back(scratch.systems, layout, sides)
        for lane in range(last - first):
            for i in range(near.count[lane]):
                weights[first + lane, i] = sides[i, lane]


@inlined
def _set_side(
    scratch: Scratch, lane: int, layout: Parts, singles: int, c0: float, gram: Floats, m: Floats, sides: Floats
) -> None:
    """The multiplier of term j is the estimate of a variable with F' C^-1 z = e_j and c' C^-1 z = 0."""
    systems, terms = scratch.systems, len(m)
    for i in range(len(gram)):
        for j in range(i + 1):
            is_term = 1.0 if i - terms - 1 == j else 0.0
            gram[i, j] = -systems[entry(layout, layout.f + i, layout.f + j), lane] if i <= terms else is_term
    add_drift_terms(gram, terms, singles, c0, scratch.lengths, scratch.effect_variances, m)
    for i in range(layout.f):
        side = systems[entry(layout, layout.c, i), lane]
        for j in range(terms):
            side += m[j] * systems[entry(layout, layout.f + j, i), lane]
        sides[i, lane] = side


@inlined
def _substitute_back(systems: Floats, layout: Parts, sides: Floats) -> None:
    for i in range(layout.f - 1, -1, -1):
        weight = times(load(sides, i), load(systems, i * layout.rows + i))
        store(sides, i, weight)
        for j in range(i):
            store(sides, j, minus_product(load(sides, j), load(systems, i * layout.rows + j), weight))


@bare
def _apply(weights: Floats, rows: Integers, counts: Integers, variables: Floats, answers: Floats, out: Floats) -> None:
    for t in range(len(out)):
        out[t, VARIANCE], out[t, FLAGS], estimates = answers[t, VARIANCE], answers[t, FLAGS], out[t, ESTIMATES:]
        for i in range(counts[t]):
            weight, values = weights[t, i], variables[rows[t, i]]
            for v in range(len(values)):
                estimates[v] += weight * values[v]
        for v in range(0 if counts[t] else len(estimates)):
            estimates[v] = np.nan
