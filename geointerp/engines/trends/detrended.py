"""Fit a trend, krige its residuals, and add the trend back."""

from collections import Counter
from copy import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from geointerp import feedback
from geointerp.engines.base import Engine, Regression, fresh
from geointerp.engines.kriging.estimator import Kriging
from geointerp.engines.prediction import Prediction
from geointerp.engines.trends.base import Regressor, Training, Trend
from geointerp.engines.trends.svr import SVRTrend
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.folds import dealt, random_folds
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.points import BlockSize, Points
from geointerp.numerics.thinning import cell_numbers
from geointerp.remedies import choices_among, option, remedy
from geointerp.variogram.fitting import NO_RESIDUAL_STRUCTURE, NO_STRUCTURE

if TYPE_CHECKING:
    from sklearn.base import BaseEstimator

AXES = {"both": [0, 1], "x": [0], "y": [1], "none": []}


@dataclass(eq=False, repr=False, kw_only=True)
class DetrendedKriging(Regression):
    """Fit a trend, krige its residuals, and add the trend back.

    ``trend`` is an SVRTrend (the default), PolynomialTrend, SplineTrend, MedianPolishTrend or scikit-learn regressor.
    It sees the coordinates that ``axes`` names (both, x, y or none) and any further columns of X. ``kriging`` holds the
    settings for the residuals, and ``kriging_`` is fitted to them.

    The trend is also refitted with each of several folds left out. The jackknife variance of the whole prediction over
    those refits is added to the kriging variance. That variance is raised too, if it understates the errors at samples
    that the trend did not see, since the residuals of a tight fit are too small.
    """

    title: ClassVar[str] = "Detrended kriging"
    trend: "Trend | BaseEstimator | None" = None
    kriging: Kriging | None = None
    axes: str = "both"
    seed: int = 0

    def parts(self) -> list[Engine]:
        return [vars(self).get("kriging_") or self.kriging or Kriging()]

    def fit_model(self) -> None:
        if self.axes not in AXES:
            raise InputError(f"The trend's axes cannot be {self.axes!r}. Choose from: {', '.join(AXES)}.")
        if not AXES[self.axes] and not self.samples_.covariate_count:
            raise InputError(f"A trend on no axis needs a {option('covariate')}.")
        count = len(self.y_)
        if count < 5:
            simpler = f"use {option('method', 'kriging')} or {choices_among('method', 'idw')}"
            raise InputError(
                f"Too few samples to fit a trend: {count}, and it takes 5.",
                remedies=[remedy(simpler, needs=[("method", "kriging"), ("method", "idw")])],
            )
        folds = min(count, 10 if count <= 500 else 5)
        self._folds = self._dealt(folds)
        subsets = self._folds != np.arange(-1, self._folds.max() + 1)[:, None]
        trend = SVRTrend(seed=self.seed) if self.trend is None else self.trend
        training = Training(
            self._features(self.samples_), len(AXES[self.axes]), self.y_, self.samples_.locations, subsets
        )
        self._ensemble = (trend if isinstance(trend, Trend) else Regressor(trend)).ensemble(training)
        self.trends_ = self._ensemble(training.features)
        residuals = self.y_[:, None] - self.trends_
        if np.ptp(residuals[:, 0]) <= 1e-9 * np.abs(self.y_).max() < np.abs(residuals).max() * 1e-3:
            raise InputError(
                "The trend passes through every sample, which leaves nothing to krige. Use a smoother one."
            )
        with feedback.recording(quiet=True, show_progress=True) as heard:
            self.kriging_ = fresh(self.kriging or Kriging()).learn(
                self.samples_.without_covariates(), residuals[:, 0], self.layout_
            )
        for text in heard.notes:
            feedback.note(text)
        for text in heard.warnings:
            feedback.note(NO_RESIDUAL_STRUCTURE) if text == NO_STRUCTURE else feedback.warn(text)
        self.kriging_.carry(residuals[:, 1:])
        self._inflation = self._measure_inflation()

    def of_blocks(self, size: BlockSize) -> Self:
        """Return a fitted copy that gives the means of blocks of this size, with the same trend and variogram."""
        other = copy(self)
        other.kriging_ = self.kriging_.of_blocks(size)
        return other

    def _dealt(self, folds: int) -> Integers:
        """On lines and clusters a trend would learn a sample from its twins, so each held-out block is one fold's."""
        if self.layout_.has_wide_gaps and (side := self.layout_.matched(self.layout_.gaps).side):
            blocks = dealt(cell_numbers(self.samples_.locations, side), folds, self.seed)
            if np.bincount(blocks).max() <= len(blocks) / 2:
                return blocks
        return random_folds(len(self.y_), folds, self.seed)

    def _measure_inflation(self) -> float:
        holdout = self.layout_.matched(self.layout_.gaps).holdout
        estimate, kriging_variance, trend_variance, _ = self._held_out(holdout)
        known = kriging_variance > 0
        excess = ((estimate - self.y_[holdout.rows]) ** 2 - trend_variance)[known] / kriging_variance[known]
        return max(1.0, float(excess.mean())) if known.any() else 1.0

    def _held_out(self, holdout: Holdout) -> tuple[Floats, Floats, Floats, Counter[str]]:
        """Each sample from the others, with the trend that was fitted without its fold."""
        rows, (residuals, variance, counts, _) = holdout.rows, self.kriging_.solve_left_out(holdout)
        refits = (self.trends_[rows] + residuals)[:, 1:]
        return refits[np.arange(len(rows)), self._folds[rows]], np.asarray(variance), jackknife(refits), counts

    def left_out(self, holdout: Holdout) -> Prediction:
        estimate, kriging_variance, trend_variance, counts = self._held_out(holdout)
        return Prediction(estimate, np.sqrt(self._inflation * kriging_variance + trend_variance), counts=counts)

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        residuals, variance, counts, _ = self.kriging_.solve(targets.without_covariates(), errors)
        trends = self.trends_at(targets)
        totals = trends + residuals
        std_error = np.sqrt(self._inflation * variance + jackknife(totals[:, 1:])) if variance is not None else None
        return Prediction(totals[:, 0], std_error, {"trend": trends[:, 0], "residual": residuals[:, 0]}, counts)

    def trends_at(self, targets: Points) -> Floats:
        """Over a block, by the 2 x 2 Gauss rule, which is exact for a cubic."""
        if not (size := self.kriging_.block_size):
            return self._ensemble(self._features(targets))
        shifts = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]]) * size / np.sqrt(12)
        moved = (Points(targets.locations + shift, targets.covariates) for shift in shifts)
        return np.mean([self._ensemble(self._features(each)) for each in moved], axis=0)

    def _features(self, points: Points) -> Floats:
        return np.asfortranarray(np.hstack([points.locations[:, AXES[self.axes]], points.covariates]))

    def describe(self) -> dict[str, Any]:
        explained = 1 - np.var(self.y_ - self.trends_[:, 0]) / self.y_.var() if np.ptp(self.y_) else None
        trend = {
            **self._ensemble.description,
            "axes": self.axes,
            "explained": explained,
            "variance_factor": self._inflation,
        }
        return {**self.kriging_.describe(), "trend": trend}


def jackknife(refits: Floats) -> Floats:
    return (refits.shape[1] - 1) * refits.var(axis=1)
