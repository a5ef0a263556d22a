"""Standard errors and quantiles that are measured on held-out residuals rather than taken on trust."""

from dataclasses import KW_ONLY, dataclass, replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from geointerp.engines.base import fresh
from geointerp.engines.prediction import Prediction
from geointerp.engines.surroundings import Surroundings
from geointerp.engines.wrapper import Wrapper
from geointerp.engines.yardstick import ramp, yardstick
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.declustering import weighted_quantiles
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.layout import Layout
from geointerp.numerics.points import Points

MIN_SAMPLES = 10
# Held-out residuals flatter a model whose few parameters saw those samples; widen by about this many in n.
_OPTIMISM = 5
# A size that is measured on a few blocks is itself uncertain, as in Student's t; widen by this many in their number.
_FEW_BLOCKS = 3
# The residuals' own shape is mixed with the normal, which counts as this many of them.
_NORMAL_WEIGHT = 20
_Exponents = tuple[float, float]


@dataclass(frozen=True)
class _Measured:
    """Errors with one shape, given as standardised quantiles against normal deviates, and each target's own spread."""

    centre: Floats
    spread: Floats
    deviates: Floats
    shape: Floats

    def quantile(self, probability: float) -> Floats:
        from scipy.special import ndtri

        return self.centre + np.interp(ndtri(probability), self.deviates, self.shape) * self.spread

    def exceedance(self, threshold: float) -> Floats:
        from scipy.special import ndtr

        with np.errstate(divide="ignore", invalid="ignore"):
            chance = ndtr(-np.interp((threshold - self.centre) / self.spread, self.shape, self.deviates))
        return np.where(self.spread == 0, self.centre > threshold, chance)


class _Clues(NamedTuple):
    """What may tell a large error from a small one."""

    own: Floats  # the model's standard error
    local: Floats  # the standard deviation of the samples around
    distance: Floats  # to the nearest


@dataclass(eq=False, repr=False)
class Calibrated(Wrapper):
    """Leave the estimates of ``estimator`` as they are, and measure its uncertainty on held-out samples.

    They are held out as far from the rest as the targets lie. The standard error is c * s^a * v^b, where s is the
    estimator's own and v is the standard deviation of the samples around, with the exponents that fit the residuals
    best. Further out than any residual, it grows as s does. A method with no error
    model borrows s from kriging. Quantiles follow the shape of the standardised residuals, skew and tails included.
    """

    _: KW_ONLY
    faults: Floats | None = None

    @property
    def has_errors(self) -> bool:
        return True

    def fit_model(self) -> None:
        self.require_points("Calibration")
        layout = self.layout_
        self.estimator_ = fresh(self.estimator).learn(self.samples_, self.y_, layout)
        self._kriging = None if self.estimator.has_errors else yardstick(self.samples_, self.y_, layout, self.faults)
        self._surroundings = Surroundings(layout, self.y_, self.faults)
        matched = layout.matched_across(_distances_to_serve(layout))
        holdout = matched.holdout
        held = self.estimator_.left_out(holdout)
        clues, errors = self._clues(held, self.samples_[holdout.rows], holdout), self.y_[holdout.rows] - held.estimate
        known = np.isfinite(errors + clues.own)
        self._residuals, self._side = int(known.sum()), matched.side
        if self._residuals < MIN_SAMPLES:
            raise InputError(f"Calibration needs {MIN_SAMPLES} held-out residuals, and there are {self._residuals}.")
        weights = matched.needed_weights
        clues, weights = _Clues(*(clue[known] for clue in clues)), weights[known] / weights[known].sum()
        self._measure(errors[known], clues, weights, matched.independent * known.mean(), matched.blocks)

    def _measure(self, errors: Floats, clues: _Clues, weights: Floats, count: float, blocks: float) -> None:
        self._typical = (float(weights @ clues.own) or 1.0, float(weights @ clues.local) or 1.0)
        outer_edge, self._farthest = weighted_quantiles(clues.distance, weights, np.array([0.7, 0.95]))
        self._largest = weighted_quantiles(clues.own, weights, np.array([0.95]))[0] / self._typical[0]

        def misfit(exponents: _Exponents) -> float:
            """The Laplace deviance, which one wild residual cannot rule, plus a small price for changing the errors."""
            spread = np.maximum(self._spread(clues, exponents), 1e-6)
            deviance = 2 * count * (np.log(weights @ (np.abs(errors) / spread) + 1e-300) + weights @ np.log(spread))
            return float(deviance + 10 * (1 - exponents[0]) ** 2 + 5 * exponents[1] ** 2)

        powers = (1.0, 0.8, 0.6, *((1.2, 1.4, 1.7) if blocks < np.inf else ()))
        self._exponents = min(product(powers, (0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2)), key=misfit)
        spread = np.maximum(self._spread(clues, self._exponents), 1e-6)
        size = float(np.sqrt(weights @ (errors / spread) ** 2))
        self._factor = size * (1 + max(_OPTIMISM / count, _FEW_BLOCKS / blocks))
        self._deviates, self._shape = _shape_of(errors / spread / (size or 1), weights, count)
        outer = weights * (clues.distance >= outer_edge * (1 - 1e-9))
        self._far_factor = self._factor * float(np.sqrt(outer @ spread**2 / (outer @ clues.own**2 or 1.0)))

    def _clues(self, inner: Prediction, targets: Points, holdout: Holdout | None) -> _Clues:
        own = inner.std_error
        if self._kriging is not None:
            # An estimate that is not kriging's errs by kriging's error and by its own departure from it.
            best = self._kriging.evaluate(targets, True) if holdout is None else self._kriging.left_out(holdout)
            own = np.hypot(np.asarray(best.std_error), inner.estimate - best.estimate)
        local = self._surroundings.at(targets, holdout).spread
        return _Clues(np.asarray(own), local, self.layout_.nearest.distances(targets.locations, holdout))

    def _spread(self, clues: _Clues, exponents: _Exponents) -> Floats:
        own = clues.own / self._typical[0]
        # Beyond the largest that the residuals saw, the model's error keeps its own proportions.
        beyond = np.maximum(own / (self._largest or 1.0), 1)
        # Where a few neighbours happen to agree, the next sample still may not; hence the floor.
        return (own / beyond) ** exponents[0] * beyond * (0.05 + clues.local / self._typical[1]) ** exponents[1]

    def _calibrated(self, inner: Prediction, targets: Points, holdout: Holdout | None = None) -> Prediction:
        clues = self._clues(inner, targets, holdout)
        spread, edge = self._factor * self._spread(clues, self._exponents), min(self._farthest, self.layout_.reach)
        # Far out, quiet ground at the survey's edge is no promise of quiet ground beyond it.
        spread += ramp(clues.distance, edge, 2.5 * edge) * np.maximum(self._far_factor * clues.own - spread, 0)
        shape = _Measured(inner.estimate, spread, self._deviates, self._shape)
        return Prediction(inner.estimate, spread, inner.layers, inner.counts, shape)

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        inner = self.estimator_.evaluate(targets, errors and self.estimator.has_errors)
        return self._calibrated(inner, targets) if errors else replace(inner, std_error=None, shape=None)

    def left_out(self, holdout: Holdout) -> Prediction:
        return self._calibrated(self.estimator_.left_out(holdout), self.samples_[holdout.rows], holdout)

    def describe(self) -> dict[str, Any]:
        described = {
            "residuals": self._residuals,
            "held_out_block": self._side or None,
            **dict(zip(("model_exponent", "local_exponent"), self._exponents, strict=True)),
        }
        return {**self.estimator_.describe(), "calibration": described}


def _distances_to_serve(layout: Layout) -> Floats:
    """The covered ground, the targets, and a part of those beyond it, which few independent residuals can speak for."""
    if layout.asked is None:
        return layout.gaps
    count, beyond = len(layout.gaps), layout.asked[layout.asked > layout.reach]
    parts = ((layout.gaps, count // 2), (layout.focus, count), (beyond, len(beyond) * count // (3 * len(layout.asked))))
    return np.concatenate([_even_quantiles(some, size) for some, size in parts if size])


def _even_quantiles(values: Floats, count: int) -> Floats:
    """``np.quantile`` would partition the values once for each."""
    return np.interp((np.arange(count) + 0.5) / count, np.linspace(0, 1, len(values)), np.sort(values))


def _shape_of(standardised: Floats, weights: Floats, independent: float) -> tuple[Floats, Floats]:
    from scipy.special import ndtri

    count = len(standardised)
    deviates = ndtri(np.arange(1, count + 1) / (count + 1))
    ranked = weighted_quantiles(standardised, weights, (np.arange(count) + 0.5) / count)
    shape = (independent * ranked + _NORMAL_WEIGHT * deviates) / (independent + _NORMAL_WEIGHT)
    # Past the most extreme residual, each tail goes on at the slope of its outer tenth.
    inner = max(1, count // 10)
    ends = [
        shape[end] + (edge - deviates[end]) * max(1.0, (shape[end] - shape[near]) / (deviates[end] - deviates[near]))
        for end, near, edge in ((0, inner, -9.0), (-1, -1 - inner, 9.0))
    ]
    return np.concatenate([[-9.0], deviates, [9.0]]), np.concatenate([ends[:1], shape, ends[1:]])
