"""The protocol of every point engine: what the other layers call, and what users do.

Engines are dataclasses of their settings and follow scikit-learn's protocol. ``geointerp.estimators`` adds its base
classes, which the command line then need not spend a second importing.
"""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, Self, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from geointerp import feedback
from geointerp.engines.arrays import (
    checked_points,
    checked_size,
    checked_table,
    checked_values,
    keep_column_names,
    merged,
    require_same_columns,
    warn_of_unlike_repeats,
)
from geointerp.engines.prediction import Prediction, report_counts
from geointerp.engines.wording import caller_of, use_method
from geointerp.errors import InputError
from geointerp.invariants import present
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.layout import Layout
from geointerp.numerics.points import Points
from geointerp.numerics.sharing import Topic, sharing
from geointerp.numerics.threads import using_threads
from geointerp.remedies import by_default, option, remedy

_E = TypeVar("_E", bound="Engine")


@dataclass(eq=False, repr=False, kw_only=True)
class Engine:
    """A point method. Subclasses supply ``fit_model``, ``evaluate``, ``left_out`` and ``describe``."""

    title: ClassVar[str]
    works_in_space: ClassVar[bool] = False  # whether locations may have a third coordinate

    @property
    def has_errors(self) -> bool:
        """Whether it gives standard errors."""
        return False

    @property
    def takes_covariates(self) -> bool:
        """Whether it can use covariates."""
        return False

    @property
    def coordinate_count(self) -> int:
        """How many of the leading columns of a user's ``X`` are the location."""
        return 2

    # What the other layers call.

    def learn(self, samples: Points, values: Floats, layout: Layout | None = None) -> Self:
        """Fit to samples, which become ``samples_`` and ``y_``. Those at one location are averaged.

        ``layout`` brings the distances of the targets, and what is already known of how the samples lie.
        """
        self._require_suitable(samples)
        self.samples_, self.y_ = merged(checked_size(samples), checked_values(values, len(samples)))
        locations = self.samples_.locations
        holes = self.samples_.holes
        self.layout_ = layout.of(locations, holes) if layout else Layout(locations, holes=holes)
        self.n_features_in_ = samples.dimensions + samples.covariate_count
        if len(self.y_) < 2:
            raise InputError("There is only one sample location. Interpolation needs at least two.")
        if np.ptp(self.y_) == 0:
            feedback.note(f"Every sample has the value {self.y_[0]:g}, so the result is constant.")
        with using_threads(None), sharing(Topic.GEOMETRY):
            self.fit_model()
        return self

    def _require_suitable(self, samples: Points) -> None:
        in_space = samples.dimensions > 2
        if in_space and not self.works_in_space:
            raise InputError(
                f"{self.title} has no form in three dimensions.",
                remedies=[use_method("auto", "kriging", "idw", "nearest")],
            )
        if samples.dimensions < self.coordinate_count:
            raise InputError(
                f"{type(self).__name__} has dimensions=3, and the samples that reach it are planar.",
                remedies=[remedy(f"give {option('z')}", needs=["z"]), "leave dimensions at 2"],
            )
        if samples.covariate_count and not self.takes_covariates:
            axes = "x, y and z" if in_space else "x and y"
            columns = samples.dimensions + samples.covariate_count
            elevation = remedy(f"if the third is an elevation, give {option('z')}", needs=["z"])
            raise InputError(
                f"{self.title} takes {axes} only, and no covariates; X has {columns} columns.",
                remedies=[elevation] if columns == 3 else [],
            )

    def fit_model(self) -> None:
        """Fit to ``samples_`` and ``y_``."""
        raise NotImplementedError

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        """Return the prediction at the targets, with standard errors if ``errors``."""
        raise NotImplementedError

    def left_out(self, holdout: Holdout) -> Prediction:
        """Predict samples from those that are not hidden with them, with the fitted settings kept."""
        raise NotImplementedError

    def describe(self) -> dict[str, Any]:
        """The settings that were used and what was learned, for the summary."""
        return {}

    def without(self, layout: Layout, hidden: Integers) -> Self:
        """An unfitted copy for a fold that lacks these samples. It must not keep what else was measured with them."""
        return fresh(self)

    def parts(self) -> Sequence["Engine"]:
        """The engines directly inside this one: the fitted ones, once it is fitted."""
        return ()

    def find(self, kind: type[_E]) -> _E | None:
        """This engine if it is of that kind, or else the first such inside it."""
        if isinstance(self, kind):
            return self
        return next(filter(None, (part.find(kind) for part in self.parts())), None)

    def part(self, kind: type[_E]) -> _E:
        """``find``, for a caller who knows that there is one."""
        return present(self.find(kind))

    def check_threshold(self, threshold: float) -> None:
        """Warn if the probability of exceeding this would mislead."""
        for part in self.parts():
            part.check_threshold(threshold)

    def require_errors(self) -> None:
        """Refuse to go on if the method gives no standard errors."""
        if not self.has_errors:
            raise InputError(
                f"{self.title} has no error model, so it gives no standard errors, quantiles or probabilities.",
                remedies=[
                    remedy(f"add {option('calibrate')} for errors measured by cross-validation", needs=["calibrate"]),
                    use_method("kriging", "rmls"),
                ],
            )

    # What users call. ``X`` holds the coordinates and then any covariates.

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Learn from samples. Those at one location are averaged."""
        with self._called_directly():
            samples = checked_points(X, self.coordinate_count)
            values = checked_values(y, len(samples))
            keep_column_names(self, X)
            if self.takes_covariates:
                warn_of_unlike_repeats(samples)
            return self.learn(samples, values)

    @overload
    def predict(self, X: ArrayLike, return_std: Literal[False] = False) -> Floats: ...

    @overload
    def predict(self, X: ArrayLike, return_std: Literal[True]) -> tuple[Floats, Floats]: ...

    @overload
    def predict(self, X: ArrayLike, return_std: bool) -> Floats | tuple[Floats, Floats]: ...

    def predict(self, X: ArrayLike, return_std: bool = False) -> Floats | tuple[Floats, Floats]:
        """The estimates, and with ``return_std`` also their standard errors."""
        prediction = self._reported(X, return_std)
        return (prediction.estimate, np.asarray(prediction.std_error)) if return_std else prediction.estimate

    def predict_quantiles(self, X: ArrayLike, probabilities: ArrayLike) -> Floats:
        """A column for each probability."""
        wanted = np.atleast_1d(probabilities).tolist()
        if not all(0 < probability < 1 for probability in wanted):
            raise InputError(f"Quantiles need probabilities between 0 and 1, not {wanted}.")
        distribution = self._reported(X, True).distribution
        return np.column_stack([distribution.quantile(probability) for probability in wanted])

    def predict_exceedance(self, X: ArrayLike, threshold: float) -> Floats:
        """The probability that the true value is above ``threshold``."""
        distribution = self._reported(X, True).distribution
        with self._called_directly():
            self.check_threshold(threshold)
        return distribution.exceedance(threshold)

    def require_fitted(self) -> None:
        """Refuse to go on before ``fit``."""
        if not hasattr(self, "samples_"):
            raise InputError(f"This {type(self).__name__} is not fitted yet. Call fit(X, y) first.")

    def _reported(self, X: ArrayLike, errors: bool) -> Prediction:
        self.require_fitted()
        require_same_columns(self, X)
        dimensions = self.samples_.dimensions
        table = checked_table(X, dimensions)
        if table.shape[1] != self.n_features_in_:
            raise InputError(
                f"X has {table.shape[1]} features, but {type(self).__name__} is expecting {self.n_features_in_} "
                "features as input: the columns that the samples had."
            )
        targets = checked_points(table, dimensions)
        with self._called_directly(), using_threads(None):
            if errors:
                self.require_errors()
            prediction = self.evaluate(targets, errors)
            report_counts(prediction.counts, "target")
        return prediction

    def _called_directly(self) -> AbstractContextManager[None]:
        """Word the messages of the block with this estimator's own parameters."""
        caller = caller_of(
            self,
            dimensions=self.coordinate_count,
            takes_covariates=self.takes_covariates,
            works_in_space=self.works_in_space,
        )
        return by_default(caller)


class Regression(Engine):
    """An engine that gives standard errors, and can use covariates."""

    @property
    def has_errors(self) -> bool:
        return True

    @property
    def takes_covariates(self) -> bool:
        return True


def fresh(engine: _E) -> _E:
    """An unfitted engine with the same settings."""
    return replace(engine)
