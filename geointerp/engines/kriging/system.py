"""The kriging system that the global and the local solver both solve.

With C = L L' the samples' covariance, c their covariance with the target, F their drift terms and f the target's:

    estimate = c' C^-1 z + r' (F' C^-1 F)^-1 F' C^-1 z,   r = f - F' C^-1 c
    variance = c0 - c' C^-1 c + r' (F' C^-1 F)^-1 r

Simple kriging has no drift terms. For a block, c, f and c0 are averages over it.
"""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geointerp.engines.kriging.drift import Drift
from geointerp.numerics.arrays import Floats
from geointerp.numerics.compiled import inlined
from geointerp.variogram.covariance import Covariance, add_covariances, lower_covariances

# Variances below this share of the sill are rounding error.
ROUNDING = 1e-13


class Support(NamedTuple):
    """What is estimated: a point, or the mean of a square block."""

    nodes: Floats  # dx, dy and weight
    variance: float  # c0
    size: float


def support_of(covariance: Covariance, block_size: float | None) -> Support:
    """A block is averaged by 4 x 4 Gauss-Legendre quadrature, as in gstat. The nugget averages out of it."""
    if not block_size:
        return Support(np.array([[0.0, 0.0, 1.0]]), covariance.sill, 0.0)
    nodes, weights = np.polynomial.legendre.leggauss(4)
    offsets = np.column_stack([np.repeat(nodes, 4), np.tile(nodes, 4)]) * block_size / 2
    shares = np.outer(weights, weights).ravel() / 4
    lower = lower_covariances(covariance, offsets)
    variance = 2 * shares @ np.tril(lower, -1) @ shares + (covariance.sill - covariance.nugget) * shares @ shares
    return Support(np.column_stack([offsets, shares]), float(variance), float(block_size))


@dataclass(frozen=True)
class System:
    X: Floats
    values: Floats  # (samples, variables): all are kriged with the same weights
    covariance: Covariance
    drift: Drift


class Solution(NamedTuple):
    estimates: Floats  # (targets, variables)
    variance: Floats | None
    counts: Counter[str]


@inlined
def target_covariances(
    structures: Floats,
    tables: Floats,
    nugget: float,
    nodes: Floats,
    x: float,
    y: float,
    points: Floats,
    count: int,
    out: Floats,
) -> None:
    """c for a target at (x, y). A point on a sample shares its nugget too, so kriging returns that sample."""
    touches = False
    for i in range(count):
        out[i] = 0
    for node in range(len(nodes)):
        dx, dy, weight = nodes[node, 0], nodes[node, 1], nodes[node, 2]
        touches = add_covariances(structures, tables, x + dx, y + dy, points, count, weight, out)
    for i in range(count if touches and len(nodes) == 1 else 0):
        if points[i, 0] == x and points[i, 1] == y:
            out[i] += nugget
