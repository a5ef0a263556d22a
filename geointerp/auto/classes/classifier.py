"""The chance of each class: the members' blend, made as sure as held-out samples show that it may be."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, ClassVar

import numpy as np

from geointerp import feedback
from geointerp.auto.attempts import answered_by_all, attempted, note_failures
from geointerp.auto.classes.members import Evidence, Member, Vote, candidates
from geointerp.auto.fading import CLASSES_FADE_FROM, Fading
from geointerp.auto.recipes import blend_name
from geointerp.auto.reliance import Reliance
from geointerp.auto.settings import ENOUGH_TO_CHOOSE
from geointerp.auto.stacking import blend_weights
from geointerp.engines.base import Regression
from geointerp.engines.neighbors import NeighborsSetting
from geointerp.engines.prediction import UNREACHED, Prediction, chance_name, tally
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.points import Points

_VOTE = "vote of the nearest samples"
_POWERS = np.geomspace(0.25, 4, 17)
_FLOORS = (0.003, 0.01, 0.03, 0.1, 0.3, 1.0)


@dataclass(eq=False, repr=False, kw_only=True)
class Classifier(Regression):
    """The automatic method for classes. The values are the keys of ``classes``, which rise.

    The estimate is the likeliest class, the "standard error" the chance that it is wrong, and there is a layer with the
    probability of each class. Beyond the covered ground, and where covariates are novel, those return to the classes'
    shares of the ground.
    """

    title: ClassVar[str] = "The automatic method for classes"
    works_in_space: ClassVar[bool] = True
    classes: Mapping[int, str]
    neighbors: NeighborsSetting = None
    faults: Floats | None = None
    seed: int = 0

    def fit_model(self) -> None:
        """Choose the members and their weights, and calibrate their chances."""
        self._labels = labels = np.searchsorted(list(self.classes), self.y_)
        layout = self.layout_
        names = tuple(self.classes.values())
        evidence = Evidence(self.samples_, labels, names, layout, self.neighbors, self.faults, self.seed)
        # A class that a fold has lost counts as half a sample, and so is unlikely but not impossible.
        shares = np.bincount(labels, layout.areas, len(self.classes)) + 0.5 / len(labels)
        self.shares_ = shares / shares.sum()
        self._vote = Vote(evidence)
        self._fading = Fading(layout, CLASSES_FADE_FROM)
        self._members: dict[str, tuple[Member, float]] = {_VOTE: (self._vote, 1.0)}
        self._trials: list[dict[str, Any]] = []
        self._power = 1.0
        self._floor = 0.3
        if len(labels) < ENOUGH_TO_CHOOSE:
            feedback.warn(
                f"{len(labels)} samples are too few to compare methods or to check the probabilities. Used a vote of "
                "the nearest samples; take its probabilities as rough."
            )
        elif np.ptp(labels):
            self._choose(evidence)
        uses_covariates = any(member.uses_covariates for member, _ in self._members.values())
        self._reliance = Reliance(self, (lambda at: self._blended(at, None)) if uses_covariates else None, self.seed)

    def _choose(self, evidence: Evidence) -> None:
        matched = self.layout_.matched(self.layout_.focus)
        holdout = matched.holdout
        held = self.samples_[matched.holdout.rows]

        makers = {_VOTE: lambda: self._vote, **candidates(evidence)}

        def attempt(name: str) -> tuple[Member, Floats]:
            with feedback.recording(quiet=True):
                member = makers[name]()
            return member, _proper(member.chances(held, holdout))

        tried, failures = attempted(attempt, list(makers))
        note_failures(failures)
        chances = np.stack([found for _, found in tried.values()], axis=-1)
        known = answered_by_all(chances)
        chances = chances[known]
        labels = evidence.labels[holdout.rows][known]
        areas = matched.needed_weights[known]
        count = matched.independent * known.mean()
        errors = chances - np.eye(len(self.classes))[labels][:, :, None]
        weights = blend_weights(errors.reshape(-1, len(tried)), areas.repeat(len(self.classes)), count)
        scores = np.average(np.square(errors).sum(axis=1), axis=0, weights=areas)
        names = list(tried)
        self._trials = [{"name": names[i], "brier": scores[i], "weight": weights[i]} for i in np.argsort(scores)]
        self._members = {names[i]: (tried[names[i]][0], weights[i]) for i in np.argsort(-weights) if weights[i]}
        self._calibrate(chances @ weights, labels, count * areas / areas.sum())

    def _calibrate(self, chances: Floats, labels: Integers, weights: Floats) -> None:
        """An average of members is less sure than it should be in the middle, and too sure of what none has seen."""

        def misfit(settings: tuple[float, float]) -> float:
            given = self._sharpened(chances, *settings)[np.arange(len(labels)), labels]
            return float(-weights @ np.log(given) + 2 * np.log(settings[0]) ** 2 - 0.5 * np.log(settings[1]))

        self._power, self._floor = min(product(_POWERS.tolist(), _FLOORS), key=misfit)

    def _sharpened(self, chances: Floats, power: float, floor: float) -> Floats:
        """Each class's odds against its share are raised to a power, so with no evidence the shares come back."""
        return _proper(self.shares_ * (chances / self.shares_ + floor) ** power)

    def _blended(self, targets: Points, holdout: Holdout | None) -> Floats:
        faded = self._fading.at(targets, holdout)[:, None]
        votes = self._vote.chances(targets, holdout)
        blended = 0 * votes  # NaN where no sample is in reach
        for member, weight in self._members.values():
            own = votes if member is self._vote else _proper(member.chances(targets, holdout))
            blended += weight * (own if member.uses_covariates else own + faded * (self.shares_ - own))
        return self._sharpened(blended, self._power, self._floor)

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        """Return the classes' chances at the targets. One that lies on a sample is sure of that sample's class."""
        chances = self._blended(targets, None)
        layers, doubt = self._reliance.at(targets)
        if doubt is not None:
            chances += np.minimum(doubt, 1)[:, None] / 2 * (self.shares_ - chances)
        on, rows = self.layout_.samples_under(targets.locations)
        chances[on] = np.eye(len(self.classes))[self._labels[rows]]
        return self._prediction(chances, layers)

    def left_out(self, holdout: Holdout) -> Prediction:
        """Return the classes' chances at the held-out samples."""
        return self._prediction(self._blended(self.samples_[holdout.rows], holdout), {})

    def _prediction(self, chances: Floats, layers: dict[str, Floats]) -> Prediction:
        lost = np.isnan(chances.sum(axis=1))
        numbers = np.array(list(self.classes), float)
        layers = layers | dict(zip(map(chance_name, self.classes), chances.T, strict=True))
        likeliest = np.where(lost, np.nan, numbers[chances.argmax(axis=1)])
        return Prediction(likeliest, 1 - chances.max(axis=1), layers, tally(**{UNREACHED: lost}), chances=chances)

    def describe(self) -> dict[str, Any]:
        """Return the choice, the candidates' scores and the calibration, for the summary."""
        weights = [weight for _, weight in self._members.values()]
        return {
            "auto": {"chosen": blend_name(list(self._members), weights), "candidates": self._trials},
            "calibration": {"power": self._power, "floor": self._floor},
            **self._reliance.describe(),
        }


def _proper(chances: Floats) -> Floats:
    """Return chances that sum to 1 and are above zero, where kriging's negative weights can take them."""
    chances = np.maximum(chances, 1e-300)
    return chances / chances.sum(axis=1, keepdims=True)
