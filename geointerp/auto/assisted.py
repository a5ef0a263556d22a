"""The automatic blend, mixed with co-kriging where that lowers its held-out errors by more than chance would."""

from collections import Counter
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.auto.fading import FADED_AT, FADES_FROM
from geointerp.auto.settings import AutoSettings
from geointerp.auto.stacking import blend_weights
from geointerp.auto.unseen import unseen_gain
from geointerp.engines.base import Engine, fresh
from geointerp.engines.cokriging.estimator import CoKriging
from geointerp.engines.cokriging.readings import Readings
from geointerp.engines.cokriging.screening import SKEWED
from geointerp.engines.prediction import Prediction
from geointerp.engines.scales import skewness
from geointerp.engines.transformed import Transformed
from geointerp.engines.wrapper import Wrapper
from geointerp.engines.yardstick import ramp
from geointerp.errors import GeointerpError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.matching import Matched
from geointerp.numerics.points import Points
from geointerp.variogram.fitting import NO_STRUCTURE
from geointerp.variogram.joint_fitting import shapes_of
from geointerp.variogram.templates import Template

# The model saw the held-out samples, so each secondary flatters it: by about this many in n, on the squared error.
_OPTIMISM = 3.0
# The normal scores of a few samples have coarse tails, which those of a secondary do not follow.
_ENOUGH_FOR_SCORES = 100
# The fall in deviance that unrelated secondaries seldom bring. Twice as much makes the relation sure.
_CHANCE, _CHANCE_OF_EACH = 5.0, 4.0
# Where the relation is sure, co-kriging is the better method in theory, so equal weights pull this many times less.
_SURER = 4
_CLEAR_GAIN = 0.03  # as a share of the mean squared error


@dataclass(frozen=True)
class _Candidate:
    name: str
    engine: Engine
    errors: Floats
    heard: feedback.Recorder


@dataclass(eq=False, repr=False)
class Assisted(Wrapper):
    """``estimator`` is the blend of the value alone. It takes over again beyond the reach of the ``secondary``."""

    estimator: AutoSettings
    _: KW_ONLY
    secondary: tuple[Readings, ...] = ()

    def fit_model(self) -> None:
        with feedback.recording(quiet=True, show_progress=True) as heard:
            self.estimator_ = fresh(self.estimator).learn(self.samples_, self.y_, self.layout_)
        matched = self.layout_.matched(self.layout_.focus)
        alone = self.estimator_.left_out(matched.holdout).estimate - self.y_[matched.holdout.rows]
        self._candidates = self._tried(matched.holdout)
        self._weigh(alone, matched)
        self._reaches = [max(self.layout_.reach, each.layout.reach) for each in self.secondary]
        for recorder in (heard, *(each.heard for each, _ in self._members)):
            for text in recorder.notes:
                feedback.note(text)
        feedback.note(self.verdict)
        for text in heard.warnings:
            # Without structure of its own, the value may still follow a secondary.
            if not (self._members and text.startswith(NO_STRUCTURE[:40])):
                feedback.warn(text)

    def _scales(self) -> list[str | None]:
        if transform := self.estimator.transform:
            return [None if transform == "none" else transform]
        if skewness(self.y_) <= SKEWED:
            return [None]
        return ["box-cox", None, *["normal-score"] * (len(self.y_) >= _ENOUGH_FOR_SCORES)]

    def _tried(self, holdout: Holdout) -> list[_Candidate]:
        """Co-kriging on each scale. The ranges hardly depend on the scale, so the first fit lends them to the rest."""
        found: list[_Candidate] = []
        shapes = None
        for scale in self._scales():
            name = f"co-kriging ({scale})" if scale else "co-kriging"
            try:
                with feedback.recording(quiet=True) as heard:
                    engine = self._engine(scale, shapes).learn(
                        self.samples_.without_covariates(), self.y_, self.layout_
                    )
                    errors = engine.left_out(holdout).estimate - self.y_[holdout.rows]
            except GeointerpError as error:
                feedback.note(f"Left out the candidate {name}. {error}")
                continue
            found.append(_Candidate(name, engine, errors, heard))
            shapes = shapes or shapes_of(engine.part(CoKriging).model_)
        return found

    def _engine(self, scale: str | None, shapes: Template | None) -> Engine:
        settings = self.estimator
        engine = CoKriging(
            secondary=[each.by_default(scale) if scale == "normal-score" else each for each in self.secondary],
            variogram=shapes, neighbors=settings.neighbors, faults=settings.faults,
        )  # fmt: skip
        if scale is None:
            return engine
        offset, power = (None, None) if scale == "normal-score" else (settings.offset, settings.power)
        return Transformed(engine, transform=scale, offset=offset, power=power, decluster=settings.decluster)

    def _weigh(self, alone: Floats, matched: Matched) -> None:
        errors = np.column_stack([alone, *(each.errors for each in self._candidates)])
        known = np.isfinite(errors).all(axis=1)
        errors, areas = errors[known], matched.weights[known] / matched.weights[known].sum()
        count, before = matched.independent * known.mean(), areas @ errors[:, 0] ** 2
        optimism = 1 + _OPTIMISM * len(self.secondary) / len(self.y_)
        models = [each.engine.part(CoKriging) for each in self._candidates]
        evidence = max((each.evidence_ or 0 for each in models), default=0) / (
            _CHANCE + _CHANCE_OF_EACH * len(self.secondary)
        )
        is_sure = evidence >= 2
        self._unseen = unseen_gain(models[0], matched) if is_sure else 0.0
        # The gain that no held-out sample can show enters as one more error, which only the value alone makes.
        rows = np.vstack([errors * np.sqrt(optimism), np.sqrt(self._unseen * before) * np.eye(errors.shape[1])[0]])
        rows[:-1, 0] = errors[:, 0]
        weights = blend_weights(rows, np.append(areas, 1), count * (_SURER if is_sure else 1))
        gains = errors[:, 0] ** 2 - optimism ** weights[1:].sum() * (errors @ weights) ** 2
        doubt = 0.0 if is_sure else np.sqrt(areas @ (gains - areas @ gains) ** 2 / count)
        gain = areas @ gains + self._unseen * before * (1 - weights[0] ** 2)
        if evidence < 1 or gain <= max(_CLEAR_GAIN * before, doubt):
            weights = np.eye(len(weights))[0]
        self._weights, self._rmse = weights, np.sqrt(areas @ np.column_stack([errors, errors @ weights]) ** 2)

    @property
    def _members(self) -> list[tuple[_Candidate, float]]:
        pairs = zip(self._candidates, self._weights[1:].tolist(), strict=True)
        return sorted(((each, weight) for each, weight in pairs if weight), key=lambda pair: -pair[1])

    def parts(self) -> list[Engine]:
        if "_weights" not in vars(self):
            return super().parts()
        return [self.estimator_, *(each.engine for each, _ in self._members)]

    @property
    def shown(self) -> Engine | None:
        """The co-kriging that has most weight, or else the first that was tried."""
        return next((each.engine for each in (*(each for each, _ in self._members), *self._candidates)), None)

    @property
    def cokriging_share(self) -> float:
        return float(self._weights[1:].sum())

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        return self._blended(targets, None, errors)

    def left_out(self, holdout: Holdout) -> Prediction:
        return self._blended(self.samples_[holdout.rows], holdout, True)

    def _blended(self, targets: Points, holdout: Holdout | None, errors: bool) -> Prediction:
        def ask(engine: Engine, points: Points) -> Prediction:
            return engine.evaluate(points, errors) if holdout is None else engine.left_out(holdout)

        alone = ask(self.estimator_, targets)
        if not self._members:
            return alone
        beyond = [
            each.layout.nearest.distances(targets.locations) / reach
            for each, reach in zip(self.secondary, self._reaches, strict=True)
        ]
        kept = 1 - ramp(np.min(beyond, axis=0), FADES_FROM, FADED_AT)
        estimate, std_error, counts = alone.estimate.copy(), alone.std_error, Counter(alone.counts)
        for member, weight in self._members:
            part = ask(member.engine, targets.without_covariates())
            estimate += weight * kept * np.nan_to_num(part.estimate - alone.estimate)
            if std_error is not None and part.std_error is not None:
                std_error = std_error + weight * kept * np.nan_to_num(part.std_error - np.asarray(alone.std_error))
            counts |= part.counts
        return replace(alone, estimate=estimate, std_error=std_error, counts=counts, shape=None)

    def describe(self) -> dict[str, Any]:
        names = ["the blend of the value alone", *(each.name for each in self._candidates)]
        rows = zip(names, self._rmse.tolist(), self._weights.tolist(), strict=False)
        gain = {
            "used": bool(self._members),
            "rmse_without": self._rmse[0],
            "rmse_with": self._rmse[-1],
            "unseen_gain": 1 - (1 + self._unseen) ** -0.5,
            "weight": self.cokriging_share,
            "verdict": self.verdict,
            "candidates": [{"name": name, "rmse": rmse, "weight": weight} for name, rmse, weight in rows],
            "members": [{"name": each.name, "weight": w, **each.engine.describe()} for each, w in self._members],
        }
        described = {**self.estimator_.describe(), "secondary_gain": gain}
        if shown := self.shown and self.shown.describe():
            scale = shown.get("transform", {}).get("name")
            described["coregionalization"] = {**shown["coregionalization"], "transform": scale}
        return described

    @property
    def verdict(self) -> str:
        names, (before, *_, after) = ", ".join(each.name for each in self.secondary), self._rmse
        if not self._members:
            return f"Co-kriging with {names} did not clearly lower the held-out errors, and is not used."
        change = f"{'lowers' if after < before else 'raises'} the held-out RMSE by {abs(1 - after / before):.0%}"
        text = f"Co-kriging with {names} {change}, from {before:.4g} to {after:.4g}, and has "
        text += f"{self.cokriging_share:.0%} of the weight."
        if self._unseen:
            text += (
                " The targets have readings where there is no sample to hold out, and the model expects a further gain "
                f"there of about {1 - (1 + self._unseen) ** -0.5:.0%}."
            )
        return text
