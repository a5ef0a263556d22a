"""Any scikit-learn regressor as an engine, which sees the coordinates and then the covariates."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from geointerp.engines.base import Engine
from geointerp.engines.prediction import Prediction
from geointerp.errors import GeointerpError, InputError
from geointerp.numerics.arrays import Flags, Floats
from geointerp.numerics.folds import dealt
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.points import Points

_FOLDS = 10


@dataclass(eq=False, repr=False, kw_only=True)
class Foreign(Engine):
    """It has no error model, but can be calibrated or transformed like any other method."""

    works_in_space: ClassVar[bool] = True
    regressor: Any

    @property
    def title(self) -> str:  # type: ignore[override]
        """The name of the regressor's class."""
        return type(self.regressor).__name__

    @property
    def takes_covariates(self) -> bool:
        """Always, as further columns."""
        return True

    def fit_model(self) -> None:
        """Fit a copy of the regressor."""
        self.regressor_ = self._fitted(np.ones(len(self.y_), bool))

    def _fitted(self, kept: Flags) -> Any:
        from sklearn.base import clone

        regressor = clone(self.regressor, safe=False)
        with self._refusing("be fitted to the samples"):
            regressor.fit(self.samples_[kept].columns(), self.y_[kept])
        return regressor

    def _predicted(self, regressor: Any, targets: Points) -> Floats:
        with self._refusing("predict"):
            return np.array(regressor.predict(targets.columns()), float).reshape(len(targets))

    @contextmanager
    def _refusing(self, deed: str) -> Iterator[None]:
        """Turn the regressor's complaint about its settings or its data into an error that names it."""
        try:
            yield
        except GeointerpError:
            raise
        except (TypeError, ValueError) as error:
            raise InputError(f"{self.title} cannot {deed}: {error}") from error

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        """Return the regressor's estimates."""
        if not len(targets):
            return Prediction(np.empty(0))
        return Prediction(self._predicted(self.regressor_, targets))

    def left_out(self, holdout: Holdout) -> Prediction:
        """Predict the held-out samples from refits. Their groups are dealt into a few folds, to keep those few."""
        groupings = np.arange(len(self.y_))[None] if holdout.groups is None else holdout.groups
        chosen = np.zeros(len(holdout), np.int64) if holdout.grouping is None else holdout.grouping
        estimate = np.full(len(holdout), np.nan)
        for grouping in np.unique(chosen):
            groups = groupings[grouping]
            folds = dealt(groups, min(_FOLDS, len(np.unique(groups))), 0)
            for fold in np.unique(folds[holdout.rows[chosen == grouping]]):
                asked = (chosen == grouping) & (folds[holdout.rows] == fold)
                estimate[asked] = self._predicted(self._fitted(folds != fold), self.samples_[holdout.rows[asked]])
        return Prediction(estimate)

    def describe(self) -> dict[str, Any]:
        """Return the regressor as it prints itself."""
        return {"regressor": repr(self.regressor)}
