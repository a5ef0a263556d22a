"""Samples to predict from the others, each with what is hidden along with it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from geointerp.invariants import present
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.threads import slices


@dataclass(frozen=True)
class Holdout:
    """Row ``rows[i]`` is predicted without the samples that share its number in ``groups[grouping[i]]``.

    With no groups, each is left out alone. A row may come several times, under different groupings.
    """

    rows: Integers
    groups: Integers | None = None  # (groupings, samples), none negative
    grouping: Integers | None = None

    @classmethod
    def by(cls, groups: Integers, rows: Integers) -> "Holdout":
        """Return the hold-out that hides each of ``rows`` with the rest of its group."""
        return cls(rows, np.asarray(groups, np.int64)[None], np.zeros(len(rows), np.int64))

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, some: Integers) -> "Holdout":
        return replace(self, rows=self.rows[some], grouping=None if self.grouping is None else self.grouping[some])


def dual_errors(
    holdout: Holdout, diagonal: Floats, inverse: Callable[[], Floats], dual: Floats
) -> tuple[Floats, Floats]:
    """Return observed less predicted, and its variance, for an interpolator that is one linear system, with no refit.

    With P the samples' part of the inverse system and ``dual`` = P z, hiding the set S leaves the errors
    (P_SS)^-1 (P z)_S, whose covariance is (P_SS)^-1 (Dubrule 1983; Rippa 1999).
    """
    if holdout.groups is None:
        return dual[holdout.rows] / diagonal[holdout.rows, None], 1 / diagonal[holdout.rows]
    matrix = inverse()
    errors = np.empty((len(holdout), dual.shape[1]))
    variances = np.empty(len(holdout))
    for grouping in np.unique(present(holdout.grouping)):
        asked = np.flatnonzero(holdout.grouping == grouping)
        every_error = np.empty(dual.shape)
        every_variance = np.empty(len(dual))
        for members in _sets(holdout.groups[grouping], holdout.rows[asked]):
            blocks = matrix[members[:, :, None], members[:, None, :]]
            # Without the set, the rest may not fix the drift. The ridge then gives a huge variance and no failure.
            covariances = np.linalg.inv(blocks + 1e-13 * np.abs(blocks).max() * np.eye(members.shape[1]))
            every_error[members] = covariances @ dual[members]
            every_variance[members] = np.diagonal(covariances, axis1=1, axis2=2)
        errors[asked] = every_error[holdout.rows[asked]]
        variances[asked] = every_variance[holdout.rows[asked]]
    return errors, variances


def _sets(groups: Integers, rows: Integers) -> Iterator[Integers]:
    """Yield the members of the groups of ``rows``, in stacks of sets of one size."""
    order = np.argsort(groups, kind="stable")
    numbers, starts, sizes = np.unique(groups[order], return_index=True, return_counts=True)
    wanted = np.isin(numbers, groups[rows])
    for size in np.unique(sizes[wanted]):
        firsts = starts[wanted & (sizes == size)]
        for part in slices(len(firsts), max(1, 1_000_000 // size**2)):
            yield order[firsts[part, None] + np.arange(size)]
