"""The co-kriging engine: stacks the samples of every variable, and hands them to the kriging solvers."""

import os
from collections.abc import Sequence
from copy import copy
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from geointerp.engines.base import Regression
from geointerp.engines.cokriging.readings import SecondarySetting, readings_of, readings_without
from geointerp.engines.cokriging.screening import at_shared_places, choose_scale, on_scale, usable
from geointerp.engines.cokriging.stack import Stack
from geointerp.engines.kriging.drift import choose_drift
from geointerp.engines.kriging.estimator import block_quality, describe_variogram
from geointerp.engines.kriging.system import ROUNDING, Solution
from geointerp.engines.neighbors import NeighborsSetting, describe_neighborhood
from geointerp.engines.prediction import Prediction
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.layout import Layout
from geointerp.numerics.points import BlockSize, Points
from geointerp.numerics.search import Neighborhood
from geointerp.remedies import option, remedy
from geointerp.variogram.coregionalization import Coregionalization, Variable
from geointerp.variogram.fitting import MIN_SAMPLES, Fitted
from geointerp.variogram.joint_fitting import JointFit, fit_coregionalization
from geointerp.variogram.joint_likelihood import Observed
from geointerp.variogram.models import ModelSetting, Variogram, template_of
from geointerp.variogram.templates import names_a_file

JointSetting = Coregionalization | ModelSetting | None


def given_model(setting: JointSetting) -> Coregionalization | None:
    """None if there is one to fit."""
    if isinstance(setting, os.PathLike) or (isinstance(setting, str) and names_a_file(setting)):
        return Coregionalization.load(setting)
    return setting if isinstance(setting, Coregionalization) else None


@dataclass(eq=False, repr=False, kw_only=True)
class CoKriging(Regression):
    """Ordinary co-kriging, from the samples and a list of ``Secondary`` variables, which may lie at other places.

    ``variogram`` is a Coregionalization, a saved one's path, the structures to fit ("spherical + exponential"), or None
    to choose them too. ``anisotropy`` is as for VariogramFit. ``neighbors`` holds for each variable; None means all
    of up to 1,000 readings in all. A ``drift``, and further columns of X, get coefficients of their own for each
    variable. ``block_size`` and ``faults`` are as for Kriging. The model that was used is ``model_``.
    """

    title: ClassVar[str] = "Co-kriging"
    works_in_space: ClassVar[bool] = True
    secondary: SecondarySetting = ()
    variogram: JointSetting = None
    anisotropy: str | None = None
    neighbors: NeighborsSetting = None
    drift: str | None = None
    block_size: BlockSize | None = None
    faults: Floats | None = None

    def without(self, layout: Layout, hidden: Integers) -> Self:
        return replace(self, secondary=readings_without(self.secondary, layout, hidden))

    def fit_model(self) -> None:
        if self.block_size is not None and not np.min(self.block_size) > 0:
            raise InputError(f"The block size must be above zero, not {self.block_size}.")
        if self.block_size and self.faults is not None:
            raise InputError("For blocks that faults may cut, put BlockMeans around CoKriging instead of a block_size.")
        samples, model = self.samples_, given_model(self.variogram)
        found = [each.like(samples) for each in readings_of(self.secondary, samples.dimensions)]
        self.readings_ = found = usable(found, samples.locations, self.y_, needed=True)
        model = model and model.among([each.name for each in found])
        variables = model.secondary if model else [choose_scale(each, self.y_) for each in found]
        values = [self.y_, *(on_scale(each.values, scale) for each, scale in zip(found, variables, strict=True))]
        self._take_out_means(values)
        self.evidence_: float | None = None
        if model is None:
            model, self.evidence_ = self._fitted(variables, values)
        self.model_ = model
        self._stack = Stack(self.observed_, self.layouts, self.model_, self.neighbors, self.faults, self.block_size)
        vars(self).pop("_owners", None)

    def _take_out_means(self, values: Sequence[Floats]) -> None:
        """A term that a neighbourhood cannot fix, such as a distant secondary's mean, keeps the effect found here."""
        points = [self.samples_, *(self._seen(each.points) for each in self.readings_)]
        drifts = [choose_drift(each, self.drift, known_mean=False) for each in points]
        designs = [drift.design(each) for drift, each in zip(drifts, points, strict=True)]
        effects = [np.linalg.lstsq(design, each, rcond=None)[0] for design, each in zip(designs, values, strict=True)]
        self._drift, self._effects = drifts[0], effects[0]
        self.observed_ = [
            Observed(layout.locations, value - design @ effect, design, layout.holes)
            for layout, value, design, effect in zip(self.layouts, values, designs, effects, strict=True)
        ]

    def _fitted(self, variables: Sequence[Variable], values: Sequence[Floats]) -> JointFit:
        if len(self.y_) < (least := MIN_SAMPLES + self._drift.terms - 1):
            raise InputError(f"Too few samples to fit a model for co-kriging: {len(self.y_)}, and it takes {least}.")
        for name, left, whole in zip(("The value", *map(str, variables)), self.observed_, values, strict=True):
            if left.values.std() <= 1e-10 * np.abs(whole).max():
                raise InputError(
                    f"{name} is constant, or its drift explains it exactly.",
                    remedies=[remedy(f"use {option('method', 'kriging')}", needs=[("method", "kriging")])],
                )
        if isinstance(self.variogram, Coregionalization):
            raise TypeError("A coregionalization that is given needs no fit.")
        template = None if self.variogram is None else template_of(self.variogram)
        rough = self.samples_.dimensions > 2 or any(each.has_wide_gaps for each in self.layouts)
        return fit_coregionalization(self.observed_, variables, template, self.anisotropy, self.faults, rough)

    def _seen(self, points: Points) -> Points:
        return points if self.samples_.covariate_count else points.without_covariates()

    @property
    def layouts(self) -> list[Layout]:
        """Of the samples, and of each secondary."""
        return [self.layout_, *(each.layout for each in self.readings_)]

    @property
    def variogram_(self) -> Variogram:
        """The value's own."""
        return self.model_.direct(0)

    @property
    def neighborhood_(self) -> Neighborhood | None:
        """The search among the value's samples; None if every reading is used."""
        return self._stack.search.neighborhood if self._stack.search else None

    def of_blocks(self, size: BlockSize | None) -> Self:
        """A fitted copy for blocks, or with None for points. A block that a fault cuts goes with its centre."""
        if size == self.block_size:
            return self
        other = copy(self)
        other.block_size = size
        other._stack = Stack(self.observed_, self.layouts, self.model_, self.neighbors, self.faults, size)
        return other

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        design = self._drift.design(self._seen(targets), self._stack.support.sides)
        return self._finished(self._stack.solve(targets.locations, design, errors), design)

    def error_variance(self, nodes: Points, factors: Floats) -> float:
        """Of the sum of ``factors`` times the estimates at ``nodes``, which stand for an area."""
        return self._stack.error_variance(nodes.locations, self._drift.design(self._seen(nodes)), factors)

    @cached_property
    def _owners(self) -> list[Integers]:
        return [np.arange(len(self.y_)), *(each.owners(self.layout_) for each in self.readings_)]

    def left_out(self, holdout: Holdout) -> Prediction:
        return self._finished(self._stack.left_out(holdout, self._owners), self.observed_[0].design[holdout.rows])

    def _finished(self, solution: Solution, design: Floats) -> Prediction:
        estimate, variance = solution.estimates[:, 0] + (design * self._effects).sum(axis=1), solution.variance
        if variance is not None:
            variance = np.where(variance < 10 * ROUNDING * self.variogram_.total_sill, 0.0, variance)
        quality = block_quality(solution._replace(variance=variance), self._stack.support)
        return Prediction(estimate, None if variance is None else np.sqrt(variance), quality, solution.counts)

    def describe(self) -> dict[str, Any]:
        model, locations = self.model_, self.samples_.locations
        secondary = [
            {
                **asdict(variable),
                "readings": len(each.values),
                "at_samples": len(at_shared_places(each, locations, self.y_)[0]),
                "correlation": correlation,
            }
            for variable, each, correlation in zip(model.secondary, self.readings_, model.correlations, strict=True)
        ]
        return {
            "variogram": describe_variogram(Fitted(self.variogram_, "given" if self.evidence_ is None else "ml")),
            "coregionalization": {**model.to_dict(), "secondary": secondary},
            "neighbors": describe_neighborhood(self.neighborhood_),
            "drift": (None, "linear", "quadratic")[self._drift.order],
            "block_size": self.block_size,
        }
