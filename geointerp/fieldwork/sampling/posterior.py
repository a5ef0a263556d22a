"""What a sample at each candidate would take from the kriging variance of some cells.

With P the covariance of the kriging errors and n the nugget, a sample at c lowers the variance at g by

    P(g, c)^2 / (P(c, c) + n)

and then P(a, b) loses P(a, c) P(c, b) / (P(c, c) + n). Neither depends on the value that will be measured.
"""

from dataclasses import dataclass

import numpy as np

from geointerp.engines.kriging.drift import Drift
from geointerp.numerics.arrays import Floats
from geointerp.numerics.compiled import bare
from geointerp.numerics.points import Points
from geointerp.numerics.vectors import vector_at
from geointerp.variogram.covariance import Covariance, add_covariances

# An unknown drift is the limit of one whose coefficients have a wide prior. In this form it needs no samples to fix it.
_VAGUE = 1e4
_LEAST_NOISE = 1e-6  # of the sill


@dataclass(frozen=True)
class Prior:
    """The covariance of the values before any is measured: the variogram's, and that of an unknown drift."""

    covariance: Covariance
    drift: Drift

    @property
    def noise(self) -> float:
        """The nugget, or the least that keeps a system solvable."""
        return max(self.covariance.nugget, _LEAST_NOISE * self.covariance.sill)

    def terms(self, points: Points) -> Floats:
        """Return the terms of the drift, each times its prior standard deviation."""
        return self.drift.design(points) * np.sqrt(_VAGUE * self.covariance.sill)

    def between(self, first: Points, second: Points) -> Floats:
        """Return the covariances between two sets of points, without the nugget."""
        matrix = self.terms(first) @ self.terms(second).T
        _add_covariances(self.covariance, first.locations, second.locations, matrix)
        return matrix

    def at(self, points: Points) -> Floats:
        """Return the variance at each point, without the nugget."""
        return self.covariance.sill - self.covariance.nugget + np.square(self.terms(points)).sum(axis=1)


class Posterior:
    """The kriging errors of some cells and candidates, given the samples. ``variance`` is that of each cell."""

    def __init__(self, prior: Prior, samples: Points, cells: Points, weights: Floats, candidates: Points) -> None:
        from scipy.linalg import cholesky, solve_triangular

        self._prior = prior
        self._weights = weights
        self._candidates = candidates
        factor = cholesky(prior.between(samples, samples) + prior.noise * np.eye(len(samples)), lower=True)

        def explained(points: Points) -> Floats:
            if not len(samples):
                return np.empty((0, len(points)))
            return solve_triangular(factor, prior.between(points, samples).T, lower=True, check_finite=False)

        # P = prior - A'B, with A for the cells and B for the candidates. Each new sample adds a row to both.
        a = explained(cells)
        b = explained(candidates)
        self._old_b = b
        self._new_a = a[:0]
        self._new_b = b[:0]
        self._cross = prior.between(candidates, cells)  # P(c, g), given the old samples alone
        self._cross -= b.T @ a
        self.variance = prior.at(cells) - np.einsum("ij,ij->j", a, a) + prior.noise
        self._own = prior.at(candidates) - np.einsum("ij,ij->j", b, b) + prior.noise  # P(c, c) + n
        self._squares = np.einsum("cg,cg,g->c", self._cross, self._cross, weights)

    @property
    def gains(self) -> Floats:
        """What each candidate would take from the weighted sum of the cells' variances."""
        return self._squares.clip(0) / self._own.clip(self._prior.noise)

    def take(self, chosen: int) -> None:
        """Add a sample at this candidate."""
        root = np.sqrt(max(self._own[chosen], self._prior.noise))
        a = (self._cross[chosen] - self._new_b[:, chosen] @ self._new_a) / root
        b = self._prior.between(self._candidates[chosen : chosen + 1], self._candidates)[0]
        b = (b - self._old_b[:, chosen] @ self._old_b - self._new_b[:, chosen] @ self._new_b) / root

        weighted = self._weights * a
        overlap = self._cross @ weighted - (self._new_a @ weighted) @ self._new_b
        self._squares += b * (b * (a @ weighted) - 2 * overlap)
        self.variance = self.variance - a * a
        self._own = self._own - b * b
        self._new_a = np.vstack([self._new_a, a])
        self._new_b = np.vstack([self._new_b, b])


@bare
def _add_covariances(covariance: Covariance, first: Floats, second: Floats, matrix: Floats) -> None:
    for i in range(len(first)):
        add_covariances(covariance, vector_at(first, i, covariance.axes), second, len(second), 1.0, matrix[i])
