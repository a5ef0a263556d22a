"""What every point engine shares: checked input, merged duplicates, and one shape of answer.

Engines are dataclasses of their settings and follow scikit-learn's protocol. ``geointerp.estimators`` adds its base
classes, which the command line then need not spend a second importing.
"""

from collections import Counter
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import Any, ClassVar, Protocol, Self

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.threads import using_threads

UNREACHED = "had too few samples in reach (radius, faults, minimum) and got no estimate"
_LARGEST = 1e60


class Distribution(Protocol):
    """What may be true at each target."""

    def quantile(self, probability: float) -> Floats: ...

    def exceedance(self, threshold: float) -> Floats: ...


@dataclass(frozen=True)
class Normal:
    mean: Floats
    spread: Floats

    def quantile(self, probability: float) -> Floats:
        return self.mean + NormalDist().inv_cdf(probability) * self.spread

    def exceedance(self, threshold: float) -> Floats:
        from scipy.special import ndtr

        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.spread == 0, self.mean > threshold, ndtr((self.mean - threshold) / self.spread))


@dataclass(frozen=True)
class Prediction:
    estimate: Floats  # NaN where there is none
    std_error: Floats | None = None
    layers: dict[str, Floats] = field(default_factory=dict)  # by-products, such as the trend
    counts: Counter[str] = field(default_factory=Counter)  # keys complete the sentence "12 cells ..."
    shape: Distribution | None = None  # where it is not normal

    @property
    def distribution(self) -> Distribution:
        assert self.std_error is not None
        return self.shape or Normal(self.estimate, self.std_error)


def tally(**flags: Any) -> Counter[str]:
    """Count the set flags under each message."""
    return +Counter({message: int(np.count_nonzero(flag)) for message, flag in flags.items()})


def report_counts(counts: Counter[str], noun: str) -> None:
    for message, number in counts.items():
        feedback.note(f"{feedback.counted(number, noun)} {message}.")


@dataclass(eq=False, repr=False, kw_only=True)
class Engine:
    """``X`` holds x, y and then any covariates. Subclasses supply ``_fit`` and ``_evaluate``."""

    title: ClassVar[str]

    @property
    def has_errors(self) -> bool:
        return False

    @property
    def takes_covariates(self) -> bool:
        return False

    def fit(self, X: Any, y: Any) -> Self:
        """Learn from samples. Those at one location are averaged."""
        X, y = _checked_samples(X, y)
        if X.shape[1] > 2 and not self.takes_covariates:
            raise InputError(f"{self.title} takes x and y only, and no covariates; X has {X.shape[1]} columns.")
        self.n_features_in_ = X.shape[1]
        self.X_, self.y_ = _merged(X, y)
        self.xy_ = np.ascontiguousarray(self.X_[:, :2])
        if len(self.y_) < 2:
            raise InputError("There is only one sample location. Interpolation needs at least two.")
        if np.ptp(self.y_) == 0:
            feedback.note(f"Every sample has the value {self.y_[0]:g}, so the result is constant.")
        with using_threads(None):
            self._fit()
        return self

    def predict(self, X: Any, return_std: bool = False) -> Any:
        """The estimates, and with ``return_std`` also their standard errors."""
        prediction = self._reported(X, return_std)
        return (prediction.estimate, prediction.std_error) if return_std else prediction.estimate

    def predict_quantiles(self, X: Any, probabilities: Any) -> Floats:
        """A column for each probability."""
        wanted = np.atleast_1d(probabilities).tolist()
        if not all(0 < probability < 1 for probability in wanted):
            raise InputError(f"Quantiles need probabilities between 0 and 1, not {wanted}.")
        distribution = self._reported(X, True).distribution
        return np.column_stack([distribution.quantile(probability) for probability in wanted])

    def predict_exceedance(self, X: Any, threshold: float) -> Floats:
        """The probability that the true value is above ``threshold``."""
        return self._reported(X, True).distribution.exceedance(threshold)

    def _reported(self, X: Any, errors: bool) -> Prediction:
        if not hasattr(self, "X_"):
            raise InputError(f"This {type(self).__name__} is not fitted yet. Call fit(X, y) first.")
        X = _checked_matrix(X)
        if X.shape[1] != self.n_features_in_:
            raise InputError(f"X has {X.shape[1]} columns, and the samples had {self.n_features_in_}.")
        if errors:
            self._require_errors()
        with using_threads(None):
            prediction = self._evaluate(X, errors)
        report_counts(prediction.counts, "target")
        return prediction

    def _require_errors(self) -> None:
        if not self.has_errors:
            raise InputError(
                f"{self.title} has no error model, so it gives no standard errors, quantiles or probabilities. "
                "Add --calibrate for errors measured by cross-validation, or use kriging or rmls."
            )

    def _fit(self) -> None:
        raise NotImplementedError

    def _evaluate(self, X: Floats, errors: bool) -> Prediction:
        raise NotImplementedError

    def _left_out(self, rows: Integers) -> Prediction:
        """Predict these samples, each from all the others, with the fitted settings kept."""
        raise NotImplementedError

    def _describe(self) -> dict[str, Any]:
        """The settings that were used and what was learned, for the summary."""
        return {}


def fresh(engine: Engine) -> Any:
    """An unfitted engine with the same settings."""
    return replace(engine)


def _checked_matrix(X: Any) -> Floats:
    try:
        X = np.array(X, float, order="C")
    except (TypeError, ValueError):
        raise InputError("X must hold numbers: x, y and then any covariates.") from None
    if X.ndim != 2 or X.shape[1] < 2:
        raise InputError(
            f"X needs a row for each point and columns x, y and then any covariates; its shape is {X.shape}."
        )
    if not (np.abs(X) < _LARGEST).all():
        raise InputError(f"X has NaN or infinite numbers in {np.count_nonzero(~(np.abs(X) < _LARGEST).all(1))} rows.")
    return X


def _checked_samples(X: Any, y: Any) -> tuple[Floats, Floats]:
    X = _checked_matrix(X)
    try:
        y = np.array(y, float).reshape(len(X))
    except (TypeError, ValueError):
        raise InputError(f"y must hold one number for each of the {len(X)} rows of X.") from None
    if not len(y):
        raise InputError("There are no samples.")
    if not (np.abs(y) < _LARGEST).all():
        raise InputError(f"{np.count_nonzero(~(np.abs(y) < _LARGEST))} of the values are NaN or infinite. Remove them.")
    return X, y


def _merged(X: Floats, y: Floats) -> tuple[Floats, Floats]:
    # Equal locations have equal keys, and sorting one column is much quicker than finding the distinct rows.
    if np.diff(np.sort(X[:, 0] + 0.7548776662466927 * X[:, 1])).all():
        return X, y
    _, first, place, repeats = np.unique(
        X[:, 0] + 1j * X[:, 1], return_index=True, return_inverse=True, return_counts=True
    )
    if len(first) == len(y):
        return X, y
    feedback.note(f"Averaged {feedback.counted(len(y) - len(first), 'sample')} with another at the same location.")
    means = np.column_stack([X[first, :2], *(np.bincount(place, column) / repeats for column in (*X.T[2:], y))])
    means = means[np.argsort(first)]
    return np.ascontiguousarray(means[:, :-1]), means[:, -1].copy()
