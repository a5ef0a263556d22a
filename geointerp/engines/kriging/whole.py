"""Global kriging: one factorisation serves every target."""

import threading
from collections import Counter
from functools import cached_property

import numpy as np

from geointerp.engines.kriging.support import Support
from geointerp.engines.kriging.system import ROUNDING, Solution, System, cross_target_covariances, target_covariances
from geointerp.errors import LimitError
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.blas import invert_factor
from geointerp.numerics.compiled import bare
from geointerp.numerics.holdout import Holdout, dual_errors
from geointerp.numerics.memory import require_memory
from geointerp.numerics.points import Points
from geointerp.numerics.threads import in_parallel, slices
from geointerp.numerics.vectors import (
    vector_at,
)
from geointerp.numerics.whitening import LARGEST_BATCH, Whitening, batch_size
from geointerp.remedies import option
from geointerp.variogram.covariance import Covariance, lower_covariances
from geointerp.variogram.cross import Mixing, lower_cross_covariances

MAX_GLOBAL = 20_000


class GlobalSolver:
    """Raises LinAlgError if the covariance matrix is singular to working precision."""

    def __init__(self, system: System) -> None:
        count = len(system.samples)
        remedy = f"Give {option('neighbors')} a number, such as 32."
        if count > MAX_GLOBAL:
            raise LimitError(f"Global kriging is limited to {MAX_GLOBAL:,} samples, and there are {count:,}. {remedy}")
        require_memory(9 * count**2, f"Global kriging of {count:,} samples", remedy)
        self._system, self._locations = system, system.samples.locations
        if system.mixing is None:
            matrix = lower_covariances(system.covariance, self._locations)
        else:
            matrix = lower_cross_covariances(system.covariance, system.mixing, self._locations)
        invert_factor(matrix, 10 * ROUNDING * system.covariance.sill)
        self._inverse = matrix
        white = self._inverse @ system.values
        basis, triangle = np.linalg.qr(self._inverse @ system.drift.design(system.samples))
        self._unmix = np.linalg.inv(triangle)  # its product with its transpose is (F' C^-1 F)^-1
        self._coefficients = self._unmix @ (basis.T @ white)
        self._dual = self._inverse.T @ (white - basis @ (basis.T @ white))
        self._projection = self._inverse.T @ basis

    def solve(self, targets: Points, support: Support, errors: bool) -> Solution:
        system = self._system
        variables = self._dual.shape[1]
        estimates = np.empty((len(targets), variables))
        variance = np.empty(len(targets))
        shared = np.empty(len(targets)) if errors and support.is_volume else None
        weights = self._dual.T
        whitening = None
        if errors:
            weights = np.vstack([weights, self._projection.T])
            whitening = self._whitening
        weights = np.ascontiguousarray(weights)

        batch = batch_size(len(self._locations))
        scratch = threading.local()  # fresh pages for every batch would cost as much as filling them

        def some(part: slice) -> None:
            # BLAS rounds the ragged edge of a matrix differently, so every part is padded to one size.
            padded = targets[np.minimum(part.start + np.arange(LARGEST_BATCH), part.stop - 1)]
            count = part.stop - part.start
            if not hasattr(scratch, "c"):
                scratch.c = np.empty((batch, len(self._locations)))
            c, products, explained = scratch.c, np.zeros((LARGEST_BATCH, len(weights))), np.zeros(LARGEST_BATCH)
            for start in range(0, count, batch):
                rows = slice(start, start + batch)
                self._covariances(support, padded.locations[rows], c)
                # For a column or two, a matrix product would spend its time packing c.
                products[rows] = np.transpose([c @ row for row in weights]) if len(weights) <= 3 else c @ weights.T
                if whitening is not None:
                    explained[rows] = whitening.squared_lengths(c)
            f = system.drift.design(padded, support.sides)
            estimates[part] = (products[:, :variables] + f @ self._coefficients)[:count]
            if errors:
                r = f @ self._unmix - products[:, variables:]
                variance[part] = (support.variance - explained + np.square(r).sum(axis=1))[:count]
                if shared is not None:
                    shared[part] = (explained + (r * products[:, variables:]).sum(axis=1))[:count]

        in_parallel(some, slices(len(targets), LARGEST_BATCH))
        return Solution(estimates, variance if errors else None, Counter(), shared)

    @cached_property
    def _whitening(self) -> Whitening:
        return Whitening(self._inverse)

    def summed_weights(self, targets: Points, shares: Floats) -> Floats:
        """Each sample's weight in the sum of ``shares`` times the targets' estimates."""
        system, c = self._system, np.empty((1, len(self._locations)))
        # Any size but zero keeps the nugget out, and no variance is asked for.
        area = Support(targets.locations, shares, np.nan, 1.0)
        self._covariances(area, np.zeros((1, targets.dimensions)), c)
        unexplained = shares @ system.drift.design(targets) @ self._unmix - c[0] @ self._projection
        return self._inverse.T @ (self._inverse @ c[0]) + self._projection @ unexplained

    def _covariances(self, support: Support, targets: Floats, c: Floats) -> None:
        covariance, mixing, samples = self._system.covariance, self._system.mixing, self._locations
        if mixing is None:
            _fill_covariances(covariance, support, targets, samples, c)
        else:
            _fill_cross_covariances(covariance, mixing, support, targets, samples, np.arange(len(samples)), c)

    def left_out(self, holdout: Holdout) -> Solution:
        plain = np.einsum("ij,ij->j", self._inverse, self._inverse)
        diagonal = plain - np.square(self._projection).sum(axis=1)
        with np.errstate(divide="ignore", invalid="ignore"):
            errors, variance = dual_errors(holdout, diagonal, self._precision, self._dual)
        # Samples that alone fix a drift term, such as the only ones of a class, cannot be predicted without themselves.
        unfixed = ~((variance > 0) & (variance * plain[holdout.rows] < 1e10)) | (diagonal < 1e-10 * plain)[holdout.rows]
        errors[unfixed], variance[unfixed] = np.nan, np.nan
        return Solution(self._system.values[holdout.rows] - errors, variance, Counter())

    def _precision(self) -> Floats:
        """The samples' part of the inverse of the whole system."""
        count = len(self._inverse)
        require_memory(
            16 * count**2, f"Holding out blocks of {count:,} samples", f"Give {option('neighbors')} a number."
        )
        return self._inverse.T @ self._inverse - self._projection @ self._projection.T


@bare
def _fill_covariances(covariance: Covariance, support: Support, targets: Floats, samples: Floats, c: Floats) -> None:
    for i in range(len(targets)):
        target_covariances(covariance, support, vector_at(targets, i, covariance.axes), samples, len(samples), c[i])


@bare
def _fill_cross_covariances(
    covariance: Covariance,
    mixing: Mixing,
    support: Support,
    targets: Floats,
    samples: Floats,
    rows: Integers,
    c: Floats,
) -> None:
    for i in range(len(targets)):
        at = vector_at(targets, i, covariance.axes)
        cross_target_covariances(covariance, mixing, support, at, samples, rows, len(rows), c[i])
