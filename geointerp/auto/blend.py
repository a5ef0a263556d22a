"""The chosen members, blended, and kept from inventing anything where there are no samples."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.auto.fading import FADES_FROM, Fading
from geointerp.auto.recipes import Choice, Recipe
from geointerp.auto.reliance import Reliance
from geointerp.auto.settings import ENOUGH_TO_CHOOSE, AutoSettings
from geointerp.auto.trial import Member, choose, fit_member
from geointerp.engines.base import Engine
from geointerp.engines.prediction import Prediction
from geointerp.engines.surroundings import Surroundings, limited
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.points import Points
from geointerp.remedies import option, remedy
from geointerp.variogram.fitting import NO_RESIDUAL_STRUCTURE, NO_STRUCTURE


@dataclass(eq=False, repr=False, kw_only=True)
class Blend(AutoSettings):
    """A weighted mean of members. Its standard error is the weighted mean of theirs, and is meant to be calibrated.

    Beyond the ground that the samples cover, the members hand their weight over to plain kriging. Across
    the gaps of lines and clusters the estimate keeps close to the range of the samples around, since two passes of a
    sensor that disagree look like a steep slope to a smooth model.

    With covariates it gives the layer 'novelty', and its error widens where that is above 1.
    """

    def fit_model(self) -> None:
        """Choose the members and fit them, and the kriging that takes over beyond the covered ground."""
        fitted = self._settle_choice()
        recipes = self.choice_.recipes
        self.members_ = [
            fitted.get(each) or fit_member(each, self, self.samples_, self.y_, self.layout_) for each in recipes
        ]
        is_fitted = recipes[0].method != "mean" and len(self.y_) >= ENOUGH_TO_CHOOSE and np.ptp(self.y_) > 0
        self._anchor = self._fit_anchor(fitted) if is_fitted else None
        is_limited = self._anchor and not self._anchor.recipe.covariates and self.layout_.has_wide_gaps
        is_limited = is_limited and self.samples_.dimensions == 2  # holes do not disagree as passes do
        self._surroundings = Surroundings(self.layout_, self.y_, self.faults) if is_limited else None
        self._fading = Fading(self.layout_, FADES_FROM)
        self._report()
        estimate = (lambda at: self._blended(at, None, False).estimate) if self._uses_covariates else None
        self._reliance = Reliance(self, estimate, self.seed)

    @property
    def _uses_covariates(self) -> bool:
        return any(recipe.covariates for recipe in self.choice_.recipes)

    def _fit_anchor(self, fitted: dict[Recipe, Member]) -> Member:
        """Kriging that returns to the ground's mean at its range. A back-transform would grow with the error instead.

        The mean is the declustered one. Ordinary kriging's leans on the outermost samples, which are often the highest.
        """
        plain = Recipe("shrunken-kriging", covariates=True) if self._uses_covariates else Recipe(variogram="spherical")
        if self.transform not in (None, "none"):
            plain = replace(plain, transform=self.transform, offset=self.offset, power=self.power)
        mean = None if plain.covariates or plain.transform else float(self.layout_.areas @ self.y_)
        return fitted.get(plain) or fit_member(plain, self, self.samples_, self.y_, self.layout_, mean)

    def _settle_choice(self) -> dict[Recipe, Member]:
        """Make the choice or read it, and return the members that were fitted on the way."""
        if self.choice is None:
            outcome = choose(self, self.samples_, self.y_, self.layout_)
            self.choice_ = outcome.choice
            self.trials_ = outcome.table
            self._covariate_gain = outcome.covariate_gain
            return outcome.fitted
        self.choice_ = self.choice if isinstance(self.choice, Choice) else Choice.load(self.choice)
        self.trials_ = []
        self._covariate_gain = None
        if not self.samples_.covariate_count and self._uses_covariates:
            raise InputError(
                "The saved choice uses covariates.",
                remedies=[remedy(f"give the same ones with {option('covariate')}", needs=["covariate"])],
            )
        return {}

    def _report(self) -> None:
        for member in self.members_:
            for text in member.heard.notes + member.heard.warnings:
                if text not in (NO_STRUCTURE, NO_RESIDUAL_STRUCTURE):
                    feedback.note(text)
        if self.choice_.recipes[0].method == "mean":
            feedback.warn(NO_STRUCTURE.replace("says little more than", "is"))

    def parts(self) -> list[Engine]:
        """Return the members' engines; none before the fit."""
        return [member.engine for member in vars(self).get("members_", [])]

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        """Return the blend at the targets. One that lies on a sample gets that sample's value."""
        blended = self._blended(targets, None, errors)
        layers, doubt = self._reliance.at(targets)
        blended.layers.update(layers)
        if doubt is not None and blended.std_error is not None:
            np.hypot(blended.std_error, self.y_.std() * doubt, out=blended.std_error)
        if not all(recipe.is_exact for recipe in self.choice_.recipes):
            # Kriging returns a sample at its own location. A blend with a member that smooths should do the same.
            on, rows = self.layout_.samples_under(targets.locations)
            blended.estimate[on] = self.y_[rows]
            if blended.std_error is not None:
                blended.std_error[on] = 0
        return blended

    def left_out(self, holdout: Holdout) -> Prediction:
        """Return the blend of the members' estimates of the held-out samples."""
        return self._blended(self.samples_[holdout.rows], holdout, True)

    def _blended(self, targets: Points, holdout: Holdout | None, errors: bool) -> Prediction:
        estimate = np.zeros(len(targets))
        std_error = np.zeros(len(targets))
        counts = Counter[str]()
        for member, weights in self._weights(targets, holdout):
            some = np.flatnonzero(weights)
            if holdout is None:
                part = member.engine.evaluate(member.recipe.seen(targets[some]), errors)
            else:
                part = member.engine.left_out(holdout[some])
            if member is self._anchor:
                part.estimate[:] = self._within_reach(
                    part.estimate, targets[some], None if holdout is None else holdout[some]
                )
            estimate[some] += weights[some] * part.estimate
            if errors:
                std_error[some] += weights[some] * np.asarray(part.std_error)
            counts |= part.counts
        if self._surroundings is not None:
            around = self._surroundings.at(targets, holdout)
            estimate[:] = limited(estimate, around.low, around.high)
        return Prediction(estimate, std_error if errors else None, counts=counts)

    def _within_reach(self, estimate: Floats, targets: Points, holdout: Holdout | None) -> Floats:
        """Kriging carries a slope on past the last samples. Keep to what the most extreme of them could say alone."""
        kriging = self._anchor and self._anchor.kriging
        if not kriging or kriging.mean is None or not (model := kriging.variogram_).structures:
            return estimate
        lost = model.semivariance(self.layout_.nearest.distances(targets.locations, holdout)) - model.nugget
        correlation = np.clip(1 - lost / ((model.total_sill - model.nugget) or 1), 0, 1)
        low, high = (kriging.mean + correlation * (end - kriging.mean) for end in (self.y_.min(), self.y_.max()))
        return limited(estimate, low, high)

    def _weights(self, targets: Points, holdout: Holdout | None) -> list[tuple[Member, Floats]]:
        """Return each member's weight at each target."""
        members = list(zip(self.members_, self.choice_.weights, strict=True))
        if self._anchor is None:
            return [(member, np.full(len(targets), weight)) for member, weight in members]
        faded = self._fading.at(targets, holdout)
        found = []
        handed = np.zeros(len(targets))
        for member, weight in members:
            is_unfixed = member.recipe.has_slope and not self.layout_.spans_the_plane
            lost = np.ones(len(targets)) if is_unfixed else faded
            found.append((member, weight * (1 - lost)))
            handed += weight * lost
        return [(member, weights) for member, weights in [*found, (self._anchor, handed)] if weights.any()]

    def describe(self) -> dict[str, Any]:
        """Return the choice, its members and the candidates' scores, for the summary."""
        members = [
            {"name": str(member.recipe), "weight": weight, **member.engine.describe()}
            for member, weight in zip(self.members_, self.choice_.weights, strict=True)
        ]
        structured = self.choice_.recipes[0].method != "mean"
        return {
            "auto": {
                "chosen": str(self.choice_),
                "structured": structured,
                "members": members,
                "candidates": self.trials_,
            },
            **self._reliance.describe(covariate_gain=self._covariate_gain),
        }
