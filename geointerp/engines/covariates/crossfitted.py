"""Detrended kriging for a trend so flexible that it must never see what is hidden along with a held-out sample."""

from collections import Counter
from copy import copy
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from geointerp.engines.trends.base import Training, Trend
from geointerp.engines.trends.detrended import DetrendedKriging, jackknife
from geointerp.invariants import of_kind
from geointerp.numerics.arrays import Floats, Integers, digest
from geointerp.numerics.folds import dealt
from geointerp.numerics.holdout import Holdout

_FOLDS = 5


@dataclass(eq=False, repr=False, kw_only=True)
class CrossFitted(DetrendedKriging):
    """The trend sees the covariates only. For each way of grouping, it is refitted on folds of whole groups."""

    works_in_space: ClassVar[bool] = True
    axes: str = "none"

    def fit_model(self) -> None:
        self._refits: dict[bytes, tuple[Integers, Floats]] = {}
        super().fit_model()

    def _held_out(self, holdout: Holdout) -> tuple[Floats, Floats, Floats, Counter[str]]:
        if holdout.groups is None or holdout.grouping is None:
            return super()._held_out(holdout)
        estimate, variance, trend_variance = np.empty((3, len(holdout)))
        counts = Counter[str]()
        for grouping in np.unique(holdout.grouping):
            asked = np.flatnonzero(holdout.grouping == grouping)
            rows, (folds, trends) = holdout.rows[asked], self._without_groups(holdout.groups[grouping])
            kriging = copy(self.kriging_)
            kriging.carry(self.y_[:, None] - trends)
            solution = kriging.solve_left_out(holdout[asked])
            refits = trends[rows] + solution.estimates[:, 1:]
            estimate[asked], trend_variance[asked] = refits[np.arange(len(rows)), folds[rows]], jackknife(refits)
            variance[asked] = solution.variance
            counts += solution.counts
        return estimate, variance, trend_variance, counts

    def _without_groups(self, groups: Integers) -> tuple[Integers, Floats]:
        """Each sample's fold, and at every sample the trend that was fitted without each fold."""
        if (key := digest(groups)) not in self._refits:
            trend = of_kind(self.trend, Trend)
            folds, covariates = dealt(groups, _FOLDS, self.seed), self.samples_.covariates
            subsets = folds != np.arange(-1, folds.max() + 1)[:, None]
            ensemble = trend.ensemble(Training(covariates, 0, self.y_, self.samples_.locations, subsets))
            self._refits[key] = folds, ensemble(covariates)[:, 1:]
        return self._refits[key]
