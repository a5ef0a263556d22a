"""Interpolate on another scale, and come back without bias."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.engines.base import fresh
from geointerp.engines.prediction import Distribution, Normal, Prediction, tally
from geointerp.engines.scales import TRANSFORMS, BoxCox, NormalScore, likeliest_power, symmetrising_offset, tied_floor
from geointerp.engines.wrapper import Wrapper
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.declustering import decluster
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.points import Points
from geointerp.remedies import aside, option

# In standard errors. The wider limit serves only to remove a bias of over this share of the mean.
_USUAL_SHIFT, _MAX_SHIFT, _CLEAR_BIAS = 0.25, 1.5, 0.1
# On the working scale: how far an estimate may leave the samples' range, as a share of it, and the widest error, in
# standard deviations of the samples.
_MARGIN, _WIDEST = 0.1, 1.5
_HELD = "lay so far from the data that the estimate or its error was limited before the back-transform"


@dataclass(frozen=True)
class _Carried:
    """Quantiles pass through a monotone function unchanged."""

    inner: Distribution
    scale: BoxCox | NormalScore

    def quantile(self, probability: float) -> Floats:
        return self.scale.inverse(self.inner.quantile(probability))

    def exceedance(self, threshold: float) -> Floats:
        return self.inner.exceedance(float(self.scale.forward(threshold)))


@dataclass(eq=False, repr=False)
class Transformed(Wrapper):
    """Run ``estimator`` on the "log", "box-cox" or "normal-score" scale. Results are in the data's own units.

    The estimate is the mean, and not the median that a plain inverse gives: the inverse is averaged over the error on
    the working scale, and shifted by the share of that error that makes held-out estimates unbiased. For the
    median, ask for the 0.5 quantile. ``offset`` is added before a log or Box-Cox, and is chosen if some values are not
    positive. ``power`` is fitted if None. ``decluster`` (True, or a cell size) weights the normal scores.
    """

    _: KW_ONLY
    transform: str = "log"
    offset: float | None = None
    power: float | None = None
    decluster: bool | float = False

    def fit_model(self) -> None:
        self.require_points("The back-transform")
        self._scale = self._choose_scale()
        if isinstance(self._scale, NormalScore):
            scores: Floats = np.interp(self.y_, self._scale.values, self._scale.scores)
        else:
            scores = self._scale.forward(self.y_)
        margin = _MARGIN * np.ptp(scores)
        self._limits = (scores.min() - margin, scores.max() + margin, _WIDEST * scores.std(ddof=1))
        self.estimator_ = fresh(self.estimator).learn(self.samples_, scores, self.layout_)
        self._nodes, weights = np.polynomial.hermite_e.hermegauss(32 if isinstance(self._scale, NormalScore) else 12)
        self._weights = weights / weights.sum()
        # The survey's own gaps and not the targets', so that an estimate does not depend on what else is asked for.
        matched = self.layout_.matched(self.layout_.gaps)
        held, rows = self.estimator_.left_out(matched.holdout), matched.holdout.rows
        known = np.isfinite(held.estimate)
        weights = matched.needed_weights[known] / matched.needed_weights[known].sum()
        # A method with no error model is given the one spread of its held-out errors.
        self._spread = float(np.sqrt(weights @ (held.estimate - scores[rows])[known] ** 2))
        centre, spread = self._restrained(held)
        self._shift = self._unbiasing_shift(centre[known], spread[known], self.y_[rows][known], weights)

    def _choose_scale(self) -> BoxCox | NormalScore:
        if self.transform not in TRANSFORMS:
            raise InputError(f"Unknown transform {self.transform!r}. Choose from: {', '.join(TRANSFORMS)}.")
        if self.power is not None and not (self.transform == "box-cox" and self.power >= 0):
            raise InputError(
                f"{option('box_cox_power')} is for {option('transform', 'box-cox')}, and must be zero or more."
            )
        if self.transform == "normal-score":
            if self.offset is not None:
                raise InputError(
                    f"{option('offset')} is for {option('transform', 'log')} or box-cox; normal scores need none."
                )
            size = None if self.decluster is True else self.decluster
            return NormalScore.of(
                self.y_, decluster(self.samples_.locations, self.y_, size).weights if self.decluster else None
            )
        return self.box_cox_for(self.y_)

    def box_cox_for(self, values: Floats) -> BoxCox:
        """The log or Box-Cox scale that these settings give for the values."""
        offset = self.offset or 0.0
        if number := int(np.count_nonzero(values + offset <= 0)):
            unfit = feedback.counted(number, "value")
            if self.offset is not None:
                raise InputError(
                    f"With {option('offset', offset)}, {unfit} would be zero or less. It must be above "
                    f"{-values.min():g}."
                )
            offset = symmetrising_offset(values)
            feedback.note(
                f"The data have {unfit} of zero or less, so {offset:g} is added before the {self.transform} "
                f"transform{aside('offset')}."
            )
        power = (
            0.0 if self.transform == "log" else likeliest_power(values + offset) if self.power is None else self.power
        )
        return BoxCox(power, offset, values.min() if tied_floor(values) is not None else -np.inf)

    def _unbiasing_shift(self, centre: Floats, spread: Floats, truth: Floats, weights: Floats) -> float:
        def bias(shift: float) -> float:
            return float(weights @ (self._moments(centre + shift * spread, spread)[0] - truth))

        def root(limit: float) -> float:
            low, high = -limit, limit
            for _ in range(12):
                middle = (low + high) / 2
                low, high = (low, middle) if bias(middle) > 0 else (middle, high)
            return (low + high) / 2

        if not len(truth):
            return 0.0
        # Less than this could be the luck of a few extreme samples.
        clear = _CLEAR_BIAS * abs(weights @ truth) + truth.std() / np.sqrt(len(self.y_)) + 1e-9 * np.abs(truth).max()
        shift = root(_USUAL_SHIFT)
        if abs(bias(shift)) > clear:
            shift = root(_MAX_SHIFT)
        if abs(left := bias(shift)) > clear:
            feedback.warn(
                f"The {self.transform} scale does not suit these values: brought back, held-out estimates are off by "
                f"{left:+.3g} on average, against a mean of {weights @ truth:.4g}. Try another {option('transform')}, "
                "or none."
            )
        return shift

    def _restrained(self, inner: Prediction) -> tuple[Floats, Floats]:
        """An exponential would turn a mild extrapolation, or the wide error that goes with it, into an absurd grade."""
        low, high, widest = self._limits
        spread = np.full(len(inner.estimate), self._spread) if inner.std_error is None else inner.std_error
        return np.clip(inner.estimate, low, high), np.minimum(spread, widest)

    def _moments(self, centre: Floats, spread: Floats) -> tuple[Floats, Floats]:
        """The mean and standard deviation of the inverse of a normal variable, by Gauss-Hermite quadrature."""
        median = self._scale.inverse(centre)
        first, second = np.zeros(len(centre)), np.zeros(len(centre))
        for node, weight in zip(self._nodes, self._weights, strict=True):
            departure = self._scale.inverse(centre + node * spread) - median
            first += weight * departure
            second += weight * departure**2
        return median + first, np.sqrt(np.maximum(second - first**2, 0))

    def _brought_back(self, inner: Prediction) -> Prediction:
        centre, spread = self._restrained(inner)
        mean, std_error = self._moments(centre + self._shift * spread, spread)
        is_held = (np.abs(centre - inner.estimate) > 0) | (spread == self._limits[2]) & (spread > 0)
        counts = inner.counts + tally(**{_HELD: is_held})
        if inner.std_error is None:
            return Prediction(mean, None, inner.layers, counts)
        working = inner.shape or Normal(centre, spread)
        return Prediction(mean, std_error, inner.layers, counts, _Carried(working, self._scale))

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        return self._brought_back(self.estimator_.evaluate(targets, self.has_errors))

    def left_out(self, holdout: Holdout) -> Prediction:
        return self._brought_back(self.estimator_.left_out(holdout))

    def describe(self) -> dict[str, Any]:
        described: dict[str, Any] = {"name": self.transform, "estimate": "mean", "shift": self._shift}
        if isinstance(self._scale, BoxCox):
            described |= {"offset": self._scale.offset, "power": self._scale.power}
        return {**self.estimator_.describe(), "transform": described}
