"""The kriging system that the global and the local solver both solve.

With C = L L' the samples' covariance, c their covariance with the target, F their drift terms and f the target's:

    estimate = c' C^-1 z + r' (F' C^-1 F)^-1 F' C^-1 z,   r = f - F' C^-1 c
    variance = c0 - c' C^-1 c + r' (F' C^-1 F)^-1 r

Simple kriging has no drift terms. For a block, c, f and c0 are averages over it. In co-kriging, z lists the samples of
every variable, ``mixing`` gives the sills between them, and F has a mean for each.
"""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geointerp.engines.kriging.drift import Drift
from geointerp.engines.kriging.support import Support
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.compiled import inlined
from geointerp.numerics.lookup import look_up
from geointerp.numerics.points import Points
from geointerp.numerics.vectors import (
    Vector,
    matrix_at,
    minus,
    plus,
    squared_length,
    transformed,
    vector_at,
)
from geointerp.variogram.covariance import Covariance, add_covariances
from geointerp.variogram.cross import Mixing, add_cross_covariances

# Variances below this share of the sill are rounding error.
ROUNDING = 1e-13


class Effects(NamedTuple):
    """The covariates' coefficients over the whole survey, per unit of their spread."""

    values: Floats
    variances: Floats


@dataclass(frozen=True)
class System:
    samples: Points
    values: Floats  # (samples, variables): all are kriged with the same weights
    covariance: Covariance
    drift: Drift
    effects: Effects | None = None
    mixing: Mixing | None = None


class Solution(NamedTuple):
    estimates: Floats  # (targets, variables)
    variance: Floats | None
    counts: Counter[str]
    shared: Floats | None = None  # for blocks in space: w'c, the covariance of the estimate with the block


@inlined
def target_covariances(
    covariance: Covariance, support: Support, at: Vector, points: Floats, count: int, out: Floats
) -> None:
    """c for a target centred on ``at``. A point on a sample shares its nugget too, so kriging returns that sample."""
    touches = False
    for i in range(count):
        out[i] = 0
    if len(at) == 3 and len(support.pairs):
        _add_box_covariances(covariance, support, at, points, count, out)
        return
    for node in range(len(support.shares)):
        place = plus(at, vector_at(support.offsets, node, at))
        touches = add_covariances(covariance, place, points, count, support.shares[node], out)
    for i in range(count if touches and support.size == 0 else 0):
        if vector_at(points, i, at) == at:
            out[i] += covariance.nugget


@inlined
def _add_box_covariances(
    covariance: Covariance, support: Support, at: Vector, points: Floats, count: int, out: Floats
) -> None:
    """|F (h ± o)|^2 is |F h|^2 + |F o|^2 ± 2 h'F'F o, so two opposite points of the box cost one dot product."""
    pairs = support.pairs
    fine, coarse = (
        (np.uint64(0), np.uint64(len(support.shares) // 2)),
        (np.uint64(len(support.shares) // 2), np.uint64(pairs.shape[1])),
    )
    for s in range(np.uint64(len(pairs))):
        frame = matrix_at(covariance.frames, s, at)
        for i in range(count):
            lag = minus(vector_at(points, i, at), at)
            centre, first, second = squared_length(transformed(frame, lag)), 0.0, 0.0
            is_smooth = support.coarse[s, 0] < centre < support.coarse[s, 1] or centre > support.coarse[s, 2]
            start, stop = coarse if is_smooth else fine
            for k in range(start, stop):
                even = centre + pairs[s, k, 3]
                odd = lag[0] * pairs[s, k, 0] + lag[1] * pairs[s, k, 1] + lag[-1] * pairs[s, k, 2]
                first += pairs[s, k, 4] * look_up(covariance.tables, s, abs(even + odd))
                second += pairs[s, k, 4] * look_up(covariance.tables, s, abs(even - odd))
            out[i] += first + second


@inlined
def cross_target_covariances(
    covariance: Covariance,
    mixing: Mixing,
    support: Support,
    at: Vector,
    points: Floats,
    rows: Integers,
    count: int,
    out: Floats,
) -> None:
    """c for the first variable, against the first ``count`` samples of ``rows``, which lie at ``points``."""
    for i in range(count):
        out[i] = 0
    for node in range(len(support.shares)):
        place, nugget_weight = plus(at, vector_at(support.offsets, node, at)), 1.0 * (support.size == 0)
        share = support.shares[node]
        first = int(np.int64(0))  # a literal 0 would compile the callee once more
        add_cross_covariances(covariance, mixing, first, place, points, rows, count, share, nugget_weight, out)
