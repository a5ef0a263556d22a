"""The local solver's weights themselves, so that one solve serves any number of variables, or the mean of an area.

The elimination leaves L, L^-1 c and L^-1 F behind. The weights are L'^-1 (L^-1 c + L^-1 F m), for the multipliers m.
"""

import numpy as np

from geointerp.engines.kriging.local_systems import (
    ESTIMATES,
    FLAGS,
    VARIANCE,
    Parts,
    Places,
    Problem,
    Scratch,
    entry,
    krige,
)
from geointerp.engines.kriging.terms import add_drift_terms
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.cholesky import new_systems
from geointerp.numerics.compiled import bare, inlined
from geointerp.numerics.lanes import LANES, load, minus_product, store, times
from geointerp.numerics.selection import Neighbors
from geointerp.variogram.cross import Mixing


def weigh(problem: Problem, mixing: Mixing | None, scratch: Scratch) -> tuple[Floats, Floats]:
    """Return the weights of each target's neighbours, and what ``krige`` answers. The problem has one variable."""
    count = len(problem.targets.locations)
    size = problem.parts.f
    terms = problem.parts.c - size
    weights = np.zeros((count, size))
    answers = np.full((count, ESTIMATES + 1), np.nan)
    gram = np.empty((2 * terms + 1, 2 * terms + 1))
    _fill_weights(problem, mixing, scratch, gram, np.empty(terms), new_systems(size), answers, weights)
    return weights, answers


@bare
def _fill_weights(
    problem: Problem,
    mixing: Mixing | None,
    scratch: Scratch,
    gram: Floats,
    multipliers: Floats,
    sides: Floats,
    answers: Floats,
    weights: Floats,
) -> None:
    """Krige one set of lanes at a time, so that their factors are still in the scratch arrays."""
    singles = 1 + problem.samples.covariates.shape[1]
    for first in range(0, len(weights), LANES):
        last = min(first + LANES, len(weights))
        krige(_for_targets(problem, first, last), mixing, scratch, answers[first:last])
        for lane in range(last - first):
            _set_side(scratch, lane, problem.parts, singles, problem.support.variance, gram, multipliers, sides)
        _substitute_back(scratch.systems, problem.parts, sides)
        for lane in range(last - first):
            for i in range(problem.neighbors.count[first + lane]):
                weights[first + lane, i] = sides[i, lane]


@inlined
def _for_targets(problem: Problem, first: int, last: int) -> Problem:
    covariance, support, parts, taper, samples, values, targets, neighbors = problem
    some = Places(targets.locations[first:last], targets.covariates[first:last])
    near = Neighbors(
        neighbors.rows[first:last],
        neighbors.squared[first:last],
        neighbors.count[first:last],
        neighbors.edge[first:last],
    )
    return Problem(covariance, support, parts, taper, samples, values, some, near)


@inlined
def _set_side(
    scratch: Scratch, lane: int, parts: Parts, singles: int, c0: float, gram: Floats, m: Floats, sides: Floats
) -> None:
    """Put L^-1 c + L^-1 F m in a lane of ``sides``.

    The multiplier of term j is the estimate of a variable with F' C^-1 z = e_j and c' C^-1 z = 0.
    """
    systems = scratch.systems
    terms = len(m)
    for i in range(len(gram)):
        for j in range(i + 1):
            is_term = 1.0 if i - terms - 1 == j else 0.0
            gram[i, j] = -systems[entry(parts, parts.f + i, parts.f + j), lane] if i <= terms else is_term
    add_drift_terms(gram, terms, singles, c0, scratch.lengths, scratch.effect_variances, m)
    for i in range(parts.f):
        side = systems[entry(parts, parts.c, i), lane]
        for j in range(terms):
            side += m[j] * systems[entry(parts, parts.f + j, i), lane]
        sides[i, lane] = side


@inlined
def _substitute_back(systems: Floats, parts: Parts, sides: Floats) -> None:
    for i in range(parts.f - 1, -1, -1):
        weight = times(load(sides, i), load(systems, i * parts.rows + i))
        store(sides, i, weight)
        for j in range(i):
            store(sides, j, minus_product(load(sides, j), load(systems, i * parts.rows + j), weight))


@bare
def apply_weights(
    weights: Floats, rows: Integers, counts: Integers, variables: Floats, answers: Floats, out: Floats
) -> None:
    """Add each variable's estimate to the zeros of ``out``, and copy the variances and flags from ``answers``."""
    for t in range(len(out)):
        out[t, VARIANCE] = answers[t, VARIANCE]
        out[t, FLAGS] = answers[t, FLAGS]
        estimates = out[t, ESTIMATES:]
        for i in range(counts[t]):
            weight = weights[t, i]
            values = variables[rows[t, i]]
            for v in range(len(values)):
                estimates[v] += weight * values[v]
        if not counts[t]:
            for v in range(len(estimates)):
                estimates[v] = np.nan
