"""Held-out predictions and the figures that sum them up. An error is the estimate minus the observed value."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geointerp.engines.prediction import Prediction
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.numerics.declustering import weighted_quantiles
from geointerp.numerics.folds import block_folds

LEVELS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)


@dataclass(frozen=True)
class HeldOut:
    """NaN stands where a sample got no estimate, or the method has no errors."""

    rows: Integers  # positions among the samples
    fold: Integers
    observed: Floats
    estimate: Floats
    std_error: Floats
    lower: Floats  # (samples, LEVELS): the central intervals
    upper: Floats
    distance: Floats  # to the nearest sample that the fit had
    weight: Floats  # in the scores
    chances: Floats  # a column for each class; none if the value is a number

    @classmethod
    def of(
        cls, prediction: Prediction, observed: Floats, rows: Integers, fold: int | Integers, distance: Floats
    ) -> "HeldOut":
        std_error, lower = np.full(len(rows), np.nan), np.full((len(rows), len(LEVELS)), np.nan)
        upper, folds = lower, np.broadcast_to(fold, len(rows))
        if prediction.std_error is not None:
            std_error, quantile = prediction.std_error, prediction.distribution.quantile
            lower, upper = (np.column_stack([quantile(0.5 + side * level / 2) for level in LEVELS]) for side in (-1, 1))
        weight, chances = (
            np.ones(len(rows)),
            np.empty((len(rows), 0)) if prediction.chances is None else prediction.chances,
        )
        return cls(rows, folds, observed, prediction.estimate, std_error, lower, upper, distance, weight, chances)

    @classmethod
    def joined(cls, parts: list["HeldOut"]) -> "HeldOut":
        order = np.argsort(np.concatenate([part.rows for part in parts]), kind="stable")
        return cls(
            *(np.concatenate(columns)[order] for columns in zip(*(vars(part).values() for part in parts), strict=True))
        )

    def or_else(self, other: "HeldOut") -> "HeldOut":
        """Return these predictions, with those of ``other``, which is of the same samples, where there is none."""
        missed = np.isnan(self.estimate)
        columns = {name: np.array(column) for name, column in vars(self).items()}
        for name, column in columns.items():
            column[missed] = getattr(other, name)[missed]
        return HeldOut(**columns)

    def blank_at(self, rows: Integers, observed: Floats) -> "HeldOut":
        """Return predictions of the same kind for other samples, none of which got an estimate."""
        blanks: dict[str, Any] = {}
        for name, column in vars(self).items():
            blanks[name] = np.full((len(rows), *column.shape[1:]), np.nan)
        return replace(HeldOut(**blanks), rows=rows, fold=rows, observed=observed, weight=np.ones(len(rows)))

    @property
    def error(self) -> Floats:
        return self.estimate - self.observed

    def scores(self, among: Flags | None = None, factor: float = 1.0) -> dict[str, Any]:
        """``factor`` is the size of the errors that are described, over that of these."""
        known = np.isfinite(self.estimate) if among is None else among
        error, observed, std_error = self.error[known], self.observed[known], self.std_error[known]
        weights = self.weight[known] / self.weight[known].sum()
        # Rounding must not count against an interval of no width around an exact estimate.
        slack = 1e-9 * np.abs(observed).max()
        inside = (self.lower[known] - slack <= observed[:, None]) & (observed[:, None] <= self.upper[known] + slack)
        coverage = dict(zip((f"{100 * level:.0f}" for level in LEVELS), np.minimum(weights @ inside, 1), strict=True))
        uncertain, has_errors = std_error > 0, np.isfinite(std_error).all()
        mse, standardised = factor**2 * weights @ error**2, error[uncertain] / std_error[uncertain]
        return {
            "count": len(np.unique(self.rows[known])),
            "unpredicted": int(np.isnan(self.estimate).sum()),
            "rmse": np.sqrt(mse),
            "mae": factor * weights @ np.abs(error),
            "mean_error": weights @ error,
            "median_error": weighted_quantiles(error, weights, np.array([0.5]))[0],
            "r2": 1 - mse / (weights @ (observed - weights @ observed) ** 2) if np.ptp(observed) else None,
            "msse": np.average(standardised**2, weights=weights[uncertain]) if uncertain.any() else None,
            "coverage_90": coverage["90"] if has_errors else None,
            "coverage": coverage if has_errors else None,
        }

    def by_distance(self) -> list[dict[str, Any]]:
        """The errors in up to six bands of distance from the nearest sample, each with enough of them to judge."""
        known = np.flatnonzero(np.isfinite(self.estimate))
        bands = int(np.clip(len(known) // 25, 1, 6))
        edges = weighted_quantiles(self.distance[known], self.weight[known], np.arange(1, bands) / bands)
        band = np.searchsorted(edges, self.distance[known])
        return [
            {
                "distance": self.distance[some].mean(),
                "count": len(some),
                "rmse": np.sqrt(np.mean(self.error[some] ** 2)),
                "std_error": np.sqrt(np.mean(self.std_error[some] ** 2)),
            }
            for some in (known[band == each] for each in np.unique(band))
        ]


def within_noise(errors: Floats, best: Floats, xy: Floats) -> bool:
    """Whether the mean squared error is within two standard errors of the best method's, on the same samples.

    Neighbouring errors are alike, so the standard error is taken over spatial groups and not over single samples.
    """
    groups = min(30, len(np.unique(xy[:, 0] + 1j * xy[:, 1])))  # the samples of a vertical hole share one place
    if groups < 5:
        return True
    excess = errors**2 - best**2
    totals = np.bincount(block_folds(xy, groups), excess - excess.mean())
    return bool(excess.sum() <= 2 * np.sqrt(np.sum(totals**2) * groups / (groups - 1)) + 1e-12 * np.sum(best**2))
