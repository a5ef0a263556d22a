"""Hold samples out as far from the rest as a map's targets lie from the samples.

Leave-one-out measures how well a sample is predicted from its nearest twin. On lines and clusters the targets lie much
further away. So whole square blocks are hidden, of sizes mixed until the two distributions of distance to the nearest
sample agree (after Milà and others 2022, and Linnenbrink and others 2024).
"""

from dataclasses import dataclass

import numpy as np

from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.holdout import Holdout

# Samples that lie this share of the targets' mean distance from each other need nothing more hidden.
NEAR_ENOUGH = 0.75
_RESIDUALS = 4000
_LEAST_SHARE = 0.08
_QUANTILES = np.linspace(0.05, 0.95, 19)


@dataclass(frozen=True)
class Rung:
    """One way to hide samples, and how far that puts some of them from the rest."""

    side: float  # of the blocks; 0 for single samples
    groups: Integers
    rows: Integers
    distances: Floats
    weights: Floats  # the ground that each stands for, summing to 1

    def share_within(self, distances: Floats) -> Floats:
        """Return the share of the ground whose samples are left within each of these distances of another."""
        return self.weights @ (self.distances[:, None] <= distances)

    def is_near_enough(self, targets: Floats) -> bool:
        """Return whether the samples are left about as far from the rest as the targets lie, or further."""
        return bool(self.weights @ self.distances >= NEAR_ENOUGH * targets.mean())


@dataclass(frozen=True)
class Matched:
    """A hold-out whose distances are like the targets', and the weight of each of its errors."""

    holdout: Holdout
    distances: Floats
    weights: Floats  # summing to 1
    independent: float  # about how many of the errors are, since those within a block are alike
    side: float  # of the largest blocks
    blocks: float = np.inf  # about how many were hidden in turn

    @property
    def needed_weights(self) -> Floats:
        """The weights, or equal ones where single samples will do: others then add more noise than they remove bias."""
        return np.full(len(self.weights), 1 / len(self.weights)) if self.holdout.groups is None else self.weights


def mismatches(rungs: list[Rung], targets: Floats) -> Floats:
    """Return a column for each rung: its share of distances within each of the targets' quantiles, less their own."""
    marks = np.quantile(targets, _QUANTILES) * (1 + 1e-9)
    wanted = np.mean(targets[:, None] <= marks, axis=0)
    return np.column_stack([rung.share_within(marks) - wanted for rung in rungs])


def matched(rungs: list[Rung], targets: Floats) -> Matched:
    """Return the mixture of ``rungs``, the first of them single samples, whose distances are most like ``targets``."""
    if len(rungs) == 1:
        only = rungs[0]
        if (groups := len(np.unique(only.groups[only.rows]))) < len(only.rows):  # whole holes
            independent = np.sqrt(groups * len(only.rows))
            return Matched(Holdout.by(only.groups, only.rows), only.distances, only.weights, independent, 0.0)
        return Matched(Holdout(only.rows), only.distances, only.weights, len(only.rows), 0.0)
    shares = _shares(mismatches(rungs, targets))
    random = np.random.default_rng(0)
    parts = []
    used = [(rung, share) for rung, share in zip(rungs, shares, strict=True) if share]
    for number, (rung, share) in enumerate(used):
        some = np.sort(random.permutation(len(rung.rows))[: int(share * _RESIDUALS)])
        weights = share * rung.weights[some] / rung.weights[some].sum()
        parts.append((rung.rows[some], np.full(len(some), number), rung.distances[some], weights))
    rows, grouping, distances, weights = map(np.concatenate, zip(*parts, strict=True))
    return Matched(
        Holdout(rows, np.stack([rung.groups for rung, _ in used]), grouping),
        distances,
        reweighted(distances, weights, targets),
        sum(share * np.sqrt(len(np.unique(rung.groups[rung.rows])) * len(rung.rows)) for rung, share in used),
        used[-1][0].side,
        1 / sum(share / len(np.unique(rung.groups[rung.rows])) for rung, share in used),
    )


def reweighted(distances: Floats, weights: Floats, targets: Floats) -> Floats:
    """Return weights that give each fifth of the targets' distances its due, as far as a fourfold change allows."""
    edges = np.unique(np.quantile(targets, [0.2, 0.4, 0.6, 0.8]))
    band = np.searchsorted(edges, distances)
    bands = len(edges) + 1
    wanted = np.bincount(np.searchsorted(edges, targets), minlength=bands) / len(targets)
    found = np.bincount(band, weights / weights.sum(), bands)
    weights = weights * np.clip(wanted / np.maximum(found, 1e-12), 0.05, 4)[band]
    return weights / weights.sum()


def _shares(mismatch: Floats) -> Floats:
    from scipy.optimize import nnls

    count = mismatch.shape[1]
    # A heavy row makes the shares sum to 1, and a light one prefers the smaller blocks, which hide less.
    system = np.vstack([mismatch, np.full(count, 100.0), 0.03 * np.arange(count)])
    shares = nnls(system, np.append(np.zeros(len(mismatch)), [100.0, 0.0]))[0]
    shares[shares < _LEAST_SHARE] = 0
    return shares / shares.sum()
