"""A distribution with a mass at the value that many samples share: zeros, a detection limit, or an upper limit."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.engines.base import fresh
from geointerp.engines.prediction import Distribution, Gamma, Prediction
from geointerp.engines.scales import tied_floor
from geointerp.engines.wrapper import Wrapper
from geointerp.engines.yardstick import yardstick
from geointerp.invariants import present
from geointerp.numerics.arrays import Floats
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.points import Points

_RIDGE = 0.3


def mass_of(values: Floats) -> tuple[float, float] | None:
    """The sign that puts the larger mass at the bottom, and where it then ends."""
    found = [(sign, floor) for sign in (1.0, -1.0) if (floor := tied_floor(sign * values)) is not None]
    return max(found, key=lambda each: np.count_nonzero(each[0] * values <= each[1]), default=None)


@dataclass(frozen=True)
class _Mixture:
    """With probability ``chance`` a gamma above the tied values, and otherwise one of those. All times ``sign``."""

    sign: float
    tied: Floats  # sorted
    chance: Floats
    rest: Gamma

    @property
    def mean(self) -> Floats:
        return self.sign * ((1 - self.chance) * self.tied.mean() + self.chance * self.rest.mean)

    def quantile(self, probability: float) -> Floats:
        level, mass = probability if self.sign > 0 else 1 - probability, 1 - self.chance
        with np.errstate(divide="ignore", invalid="ignore"):
            place = np.nan_to_num(np.minimum(level / mass * len(self.tied), len(self.tied) - 1)).astype(np.int64)
            above = self.rest.quantile(np.clip((level - mass) / self.chance, 0, 1))
        return self.sign * np.where(level <= mass, self.tied[place], above)

    def exceedance(self, threshold: float) -> Floats:
        if self.sign > 0:
            return (1 - self.chance) * np.mean(self.tied > threshold) + self.chance * self.rest.exceedance(threshold)
        return (1 - self.chance) * np.mean(-self.tied > threshold) + self.chance * (
            1 - self.rest.exceedance(-threshold)
        )


@dataclass(frozen=True)
class _Deferred:
    """Most maps ask for no quantile or probability, and then the indicator is never kriged."""

    build: Callable[[], Distribution]

    def quantile(self, probability: float) -> Floats:
        return self.build().quantile(probability)

    def exceedance(self, threshold: float) -> Floats:
        return self.build().exceedance(threshold)


@dataclass(eq=False, repr=False)
class Tied(Wrapper):
    """The chance of being off the mass comes from the kriged indicator and the estimate, by logistic regression on
    held-out samples. The rest is a gamma distribution that gives the whole the estimator's mean and standard error.

    No distribution has a mean below its lowest value. ``adjusts`` moves such estimates up to the distribution's mean.
    """

    _: KW_ONLY
    faults: Floats | None = None
    adjusts: bool = False

    def fit_model(self) -> None:
        layout = self.layout_
        self.estimator_ = fresh(self.estimator).learn(self.samples_, self.y_, layout)
        self._mass = mass_of(self.y_)
        if self._mass is None:
            return
        values, floor = self._mass[0] * self.y_, self._mass[1]
        self._tied, self._rest = np.sort(values[values <= floor]), values[values > floor] - floor
        self._least_height = float(np.quantile(self._rest, 0.1))
        self._indicator = yardstick(self.samples_.without_covariates(), 1.0 * (values > floor), layout, self.faults)
        matched = layout.matched(layout.gaps)
        holdout = matched.holdout
        clues = self._clues(self.estimator_.left_out(holdout).estimate, self._indicator.left_out(holdout).estimate)
        known = np.isfinite(clues).all(axis=1)
        weights = matched.independent * matched.weights[known]
        self._coefficients = _logistic(clues[known], self._indicator.y_[holdout.rows][known], weights)
        feedback.note(
            f"{len(self._tied) / len(values):.0%} of the samples are tied at {self._mass[0] * floor + 0.0:g}"
            f"{'' if self._tied[0] == floor else ' or beyond'}, so quantiles and probabilities have a mass there."
        )

    def _clues(self, estimate: Floats, indicator: Floats) -> Floats:
        sign, _ = present(self._mass)
        height = np.clip((sign * estimate - self._tied.mean()) / self._rest.mean(), 0, 2)
        return np.column_stack([np.ones(len(estimate)), 4 * (np.clip(indicator, 0, 1) - 0.5), 2 * np.sqrt(height) - 1])

    def _mixture(self, inner: Prediction, indicator: Floats) -> _Mixture:
        from scipy.special import expit

        sign, floor = present(self._mass)
        low = self._tied.mean()
        estimate = sign * inner.estimate
        variance = present(inner.std_error) ** 2
        chance = expit((self._clues(inner.estimate, indicator) * self._coefficients).sum(axis=1))
        # The mean off the mass can be no higher than the highest sample, unless the estimate is.
        chance = np.clip((estimate - low) / (floor + self._rest.max() - low), np.maximum(chance, 1e-9), 1)
        height = np.maximum((estimate - low) / chance + low - floor, self._least_height)
        spare = variance / chance - (1 - chance) * (floor + height - low) ** 2
        spread = np.sqrt(np.clip(spare, np.minimum(variance, (0.3 * height) ** 2), (3 * height) ** 2))
        at_sample = variance == 0
        chance = np.where(at_sample, estimate > floor + 1e-9 * self._rest.mean(), chance)
        return _Mixture(sign, self._tied, chance, Gamma(floor, np.where(at_sample, estimate, floor + height), spread))

    def _with_mass(self, inner: Prediction, indicator: Callable[[], Prediction]) -> Prediction:
        mixture = cache(lambda: self._mixture(inner, indicator().estimate))
        if not self.adjusts:
            return replace(inner, shape=_Deferred(mixture))
        return replace(inner, estimate=np.where(inner.std_error == 0, inner.estimate, mixture().mean), shape=mixture())

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        if self._mass is None or not (errors or self.adjusts):
            return self.estimator_.evaluate(targets, errors)
        inner = self.estimator_.evaluate(targets, True)
        return self._with_mass(inner, lambda: self._indicator.evaluate(targets.without_covariates(), False))

    def left_out(self, holdout: Holdout) -> Prediction:
        inner = self.estimator_.left_out(holdout)
        return inner if self._mass is None else self._with_mass(inner, lambda: self._indicator.left_out(holdout))

    def describe(self) -> dict[str, Any]:
        if self._mass is None:
            return self.estimator_.describe()
        ties = {"value": self._mass[0] * self._mass[1] + 0.0, "share": len(self._tied) / len(self.y_)}
        return {**self.estimator_.describe(), "ties": ties}


def _logistic(clues: Floats, outcomes: Floats, weights: Floats) -> Floats:
    """By Newton's method. A light pull toward the indicator as it stands keeps a clean split from running away."""
    from scipy.special import expit

    prior = np.array([0.0, 1.0, 0.0])
    coefficients = prior.copy()
    for _ in range(30):
        chance = expit(clues @ coefficients)
        slope = clues.T @ (weights * (outcomes - chance)) - _RIDGE * (coefficients - prior)
        curvature = (clues.T * weights * chance * (1 - chance)) @ clues + _RIDGE * np.eye(len(prior))
        coefficients += np.clip(np.linalg.solve(curvature, slope), -1, 1)
    return coefficients
