"""Evaluate a sum of kernels quickly.

A smooth trend in a few features is a sum over hundreds of support vectors, but its kernel matrix has low rank. An
interpolative decomposition picks the few that span the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from geointerp.engines.trends.base import Scaler
from geointerp.numerics.arrays import Floats
from geointerp.numerics.compiled import kernel
from geointerp.numerics.lookup import look_up
from geointerp.variogram.covariance import correlation_table

_PROBES = 1200
_TOLERANCE = 1e-4  # of the values' standard deviation; the SVR solver itself stops at 1e-3


@dataclass(frozen=True)
class SvrKernel:
    name: str
    gamma: float
    degree: int
    constant: float

    def __call__(self, points: Floats, centres: Floats) -> Floats:
        if self.name == "rbf":
            root, table = np.sqrt(self.gamma), correlation_table("gaussian", None)[None]
            return _gaussians(np.ascontiguousarray(points * root), np.ascontiguousarray(centres.T * root), table)
        if self.name == "linear":
            return points @ centres.T
        inner = points @ (self.gamma * centres.T) + self.constant
        if self.name == "sigmoid":
            return np.tanh(inner, out=inner)
        power = inner.copy()
        for _ in range(self.degree - 1):
            power *= inner
        return power


@kernel
def _gaussians(points: Floats, axes: Floats, table: Floats) -> Floats:
    out = np.zeros((len(points), axes.shape[1]))
    for i in range(len(points)):
        for axis in range(len(axes)):
            at = points[i, axis]
            for j in range(axes.shape[1]):
                out[i, j] += (at - axes[axis, j]) ** 2
        for j in range(axes.shape[1]):
            out[i, j] = look_up(table, 0, out[i, j])
    return out


@dataclass(frozen=True)
class KernelSum:
    scaler: Scaler
    kernel: SvrKernel
    centres: Floats
    weights: Floats
    offsets: Floats

    def __call__(self, features: Floats) -> Floats:
        return self.of_scaled(self.scaler(features))

    def of_scaled(self, points: Floats) -> Floats:
        return self.kernel(points, self.centres) @ self.weights + self.offsets


@dataclass(frozen=True)
class _Shortened:
    """The short sum inside the box where it was checked, and the whole one outside."""

    whole: KernelSum
    short: KernelSum
    low: Floats
    high: Floats

    def __call__(self, features: Floats) -> Floats:
        points = self.whole.scaler(features)
        values, outside = (
            self.short.of_scaled(points),
            ((points < self.low) | (points > self.high)).any(axis=1, keepdims=True),
        )
        return np.where(outside, self.whole.of_scaled(points), values) if outside.any() else values


def compressed(whole: KernelSum, samples: Floats, spread: float) -> Callable[[Floats], Floats]:
    """``samples`` are the scaled features, and ``spread`` is the values' standard deviation."""
    from scipy.linalg.interpolative import interp_decomp

    if len(whole.centres) < 100:
        return whole
    margin = 0.15 * np.ptp(samples, axis=0)
    low, high = samples.min(axis=0) - margin, samples.max(axis=0) + margin
    # The arcsine law crowds the probes toward the faces of the box, where interpolation errs most.
    probes = low + (high - low) * np.random.default_rng(0).beta(0.5, 0.5, (2 * _PROBES, len(low)))
    matrix, checks = whole.kernel(probes[:_PROBES], whole.centres), np.vstack([probes[_PROBES:], samples])
    wanted = whole.of_scaled(checks)
    for precision in (1e-6, 1e-8, 1e-10):
        rank, order, projection = interp_decomp(matrix, precision, rand=False)
        if rank > 0.7 * min(matrix.shape):
            break
        weights = whole.weights[order[:rank]] + projection @ whole.weights[order[rank:]]
        short = replace(whole, centres=whole.centres[order[:rank]], weights=weights)
        if np.abs(short.of_scaled(checks) - wanted).max() <= _TOLERANCE * spread:
            return _Shortened(whole, short, low, high)
    return whole
