"""Limits on the samples (trimming, a top-cut) and on the estimates (bounds). All are off unless asked for."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.engines.base import fresh
from geointerp.engines.prediction import Distribution, Prediction, tally
from geointerp.engines.wrapper import Wrapper
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.points import Points
from geointerp.remedies import option


@dataclass(frozen=True)
class _Clipped:
    inner: Distribution
    lower: float
    upper: float

    def quantile(self, probability: float) -> Floats:
        return np.clip(self.inner.quantile(probability), self.lower, self.upper)

    def exceedance(self, threshold: float) -> Floats:
        chance = self.inner.exceedance(threshold)
        return chance if self.lower <= threshold < self.upper else 0 * chance + (threshold < self.lower)


def checked_bounds(lower: float | None, upper: float | None) -> tuple[float, float]:
    """Return the bounds with infinity for one that is not set, or refuse them if they leave no room."""
    low = -np.inf if lower is None else lower
    high = np.inf if upper is None else upper
    if not low < high:
        raise InputError(f"The lower bound, {lower}, must be below the upper bound, {upper}.")
    return low, high


def clipped(inner: Prediction, lower: float, upper: float, reason: str = "bound") -> Prediction:
    """The layer 'clipping' is what each estimate gained, from which a map's change in mean follows."""
    estimate = np.clip(inner.estimate, lower, upper)
    raised, lowered = (
        f"had an estimate raised to the {reason} of {lower:g}",
        f"had an estimate lowered to the {reason} of {upper:g}",
    )
    return replace(
        inner,
        estimate=estimate,
        layers={**inner.layers, "clipping": estimate - inner.estimate + inner.layers.get("clipping", 0)},
        counts=inner.counts + tally(**{raised: inner.estimate < lower, lowered: inner.estimate > upper}),
        shape=None if inner.std_error is None else _Clipped(inner.distribution, lower, upper),
    )


@dataclass(eq=False, repr=False)
class Bounded(Wrapper):
    """``trim`` leaves out that share of each tail of the samples, and ``trimmed_`` lists their positions.

    ``top_cut`` lowers higher samples to that value. Estimates and quantiles are kept from ``lower`` to ``upper``.
    """

    _: KW_ONLY
    trim: float = 0.0
    top_cut: float | None = None
    lower: float | None = None
    upper: float | None = None

    def fit_model(self) -> None:
        self._bounds = checked_bounds(self.lower, self.upper)
        if not 0 <= self.trim < 0.5:
            raise InputError(f"The share to trim from each tail must be from 0 to below 0.5, not {self.trim}.")
        order, tail = np.argsort(self.y_, kind="stable"), int(np.ceil(self.trim * len(self.y_) - 1e-9))
        self._kept = np.sort(order[tail : len(order) - tail])
        self.trimmed_ = np.setdiff1d(order, self._kept)
        if len(self._kept) < 2:
            raise InputError(f"{option('trim', self.trim)} leaves fewer than two of the {len(order)} samples.")
        values = self.y_[self._kept]
        self._effects: dict[str, Any] = {}
        if tail:
            self._record(
                "trim", f"Trimmed {feedback.counted(tail, 'sample')} from each tail", 2 * tail, self.y_, values
            )
        if self.top_cut is not None:
            cut, before, values = int(np.count_nonzero(values > self.top_cut)), values, np.minimum(values, self.top_cut)
            self._record("top_cut", f"Cut {feedback.counted(cut, 'sample')} to {self.top_cut:g}", cut, before, values)
        if outside := int(np.count_nonzero((values < self._bounds[0]) | (values > self._bounds[1]))):
            feedback.warn(f"The bounds exclude the values of {feedback.counted(outside, 'sample')}.")
        self.estimator_ = fresh(self.estimator).learn(self.samples_[self._kept], values, self.layout_)

    def _record(self, name: str, done: str, count: int, before: Floats, after: Floats) -> None:
        self._effects[name] = {
            "value": getattr(self, name),
            "count": count,
            "mean_before": before.mean(),
            "mean_after": after.mean(),
        }
        feedback.note(f"{done}, which takes the samples' mean from {before.mean():.5g} to {after.mean():.5g}.")

    def check_threshold(self, threshold: float) -> None:
        kept = self.y_[self._kept]
        if self.top_cut is not None and self.top_cut <= threshold and self._effects["top_cut"]["count"]:
            feedback.warn(
                f"The threshold {threshold:g} is at or above the top-cut of {self.top_cut:g}, so its probabilities "
                f"are those of the cut values, and too low for the ground. Map them without {option('top_cut')}."
            )
        elif len(self.trimmed_) and not kept.min() <= threshold < kept.max():
            feedback.warn(
                f"The threshold {threshold:g} lies among the values that were trimmed, so its probabilities are not "
                f"those of the ground. Map them without {option('trim')}."
            )

    def _limited(self, inner: Prediction) -> Prediction:
        return inner if self.lower is None and self.upper is None else clipped(inner, *self._bounds)

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        return self._limited(self.estimator_.evaluate(targets, errors))

    def left_out(self, holdout: Holdout) -> Prediction:
        if not len(self.trimmed_):
            return self._limited(self.estimator_.left_out(holdout))
        raise InputError("Trim outside a transform or a calibration: Bounded(Calibrated(...), trim=...).")

    def describe(self) -> dict[str, Any]:
        return {**self.estimator_.describe(), **self._effects, "bounds": {"lower": self.lower, "upper": self.upper}}
