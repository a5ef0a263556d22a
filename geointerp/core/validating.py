"""Validate a model: fit all of it again without some samples, with its domains and its passes, and predict those."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import reduce
from typing import ClassVar, Self

import numpy as np

from geointerp import feedback
from geointerp.core.aim import Aim
from geointerp.core.domains import Locator, about_domain
from geointerp.core.estimation import Estimation, Wanted
from geointerp.core.model import Method, Model, Submodel, fit_model
from geointerp.core.samples import Samples
from geointerp.engines.base import Engine
from geointerp.engines.cokriging.estimator import CoKriging
from geointerp.engines.cokriging.readings import readings_without
from geointerp.engines.prediction import Prediction, report_counts
from geointerp.errors import InputError
from geointerp.numerics.arrays import Integers
from geointerp.numerics.layout import Layout
from geointerp.numerics.points import Points
from geointerp.validation.accuracy import Accuracy, measure_accuracy
from geointerp.validation.crossvalidation import leave_one_out
from geointerp.validation.scores import HeldOut


@dataclass(eq=False, repr=False, kw_only=True)
class Procedure(Engine):
    """The fitting of a whole model, as an engine that learns from any part of ``whole``.

    ``locate`` gives the targets' domains. Without it they are found as a map's are, from the samples that were learned.
    """

    title: ClassVar[str] = "The model"
    works_in_space: ClassVar[bool] = True
    method: Method
    whole: Samples
    locate: Locator | None = None

    @property
    def has_errors(self) -> bool:
        """Whether the method gives standard errors."""
        return self.method.has_errors

    @property
    def takes_covariates(self) -> bool:
        """Always, since the method's own engines refuse them if they must."""
        return True

    def without(self, layout: Layout, hidden: Integers) -> Self:
        """Return an unfitted copy that lacks the secondary readings of the hidden samples."""
        secondary = readings_without(self.whole.secondary, layout, hidden)
        return replace(self, whole=replace(self.whole, secondary=secondary))

    def fit_model(self) -> None:
        """Fit the model to those samples of the whole that were given."""
        kept = np.zeros(len(self.whole.values), bool)
        kept[self.whole.layout.nearest_rows(self.samples_.locations)] = True
        samples = self.whole.among(kept)
        samples = replace(samples, domains=samples.domains.redrawn(samples.locations))
        self.model_ = fit_model(self.method, samples, self.layout_)

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        """Return the model's prediction."""
        locate = self.locate or self.model_.samples.domains.at
        return _predicted(self.model_, targets, locate(targets.locations))


def procedure(method: Method, samples: Samples, locate: Locator | None = None) -> Engine:
    """Return the unfitted engine that repeats a model's fit. With one domain and one pass, it is the method's own."""
    if samples.domains.is_divided or len(method.passes()) > 1:
        return Procedure(method=method, whole=samples, locate=locate)
    return method.for_domain(0, samples).passes()[0].engine(samples)


def procedure_of(submodel: Submodel) -> Engine:
    """Return the unfitted engine of points that repeats the fit of a submodel's last pass."""
    return submodel.method.passes()[-1].engine(submodel.samples)


def each_left_out(method: Method, samples: Samples, locate: Locator | None, *, refit: bool, label: str) -> HeldOut:
    """Return each sample's prediction from all the others; in closed form, domain by domain, where there is one."""
    is_plain = not samples.domains.is_divided and len(method.passes()) == 1
    if refit or is_plain:
        engine = procedure(method, samples, locate)
        return leave_one_out(engine, samples.points, samples.values, refit=refit, label=label)
    model = fit_model(method, samples)
    found = []
    for number, submodel in model.submodels.items():
        with about_domain(submodel.name):
            held = _left_out_of(submodel, label)
        rows = np.flatnonzero(samples.domains.of_samples == number)[held.rows]
        found.append(replace(held, rows=rows, fold=rows))
    unmodelled = np.flatnonzero(~np.isin(samples.domains.of_samples, list(model.submodels)))
    found.append(found[0].blank_at(unmodelled, samples.values[unmodelled]))
    return HeldOut.joined(found)


def _left_out_of(submodel: Submodel, label: str) -> HeldOut:
    """Return each of one domain's samples as the first pass that reaches it predicts it from the others."""
    own = submodel.samples
    engines = [each.engine(own) for each in submodel.method.passes()]
    passes = [leave_one_out(engine, own.points, own.values, refit=False, label=label) for engine in engines]
    return reduce(HeldOut.or_else, passes)


def tested(model: Model, test: Samples) -> HeldOut:
    """Return a model's predictions of samples that it never had."""
    prediction = _predicted(model, test.points, test.domains.of_samples)
    report_counts(prediction.counts, "test sample")
    distances = model.samples.layout.nearest.distances(test.points.locations)
    return HeldOut.of(prediction, test.values, np.arange(len(test.values)), 0, distances)


def accuracy_at(aim: Aim, model: Model, seed: int) -> Accuracy | None:
    """Return the accuracy of a model's point estimates at its targets, allowing for whatever it selects and tunes."""
    if not len(aim.targets):
        return None
    samples = model.samples
    cokriging = None
    if samples.domains.is_divided or len(model.first.passes) > 1:
        engine: Engine = Procedure(method=model.method, whole=samples)
    else:
        engine = procedure_of(model.first)
        found = model.first.engine.find(CoKriging)
        if found and len(found.y_) == len(samples.values):
            cokriging = found.of_blocks(None)
    try:
        return measure_accuracy(
            engine, samples.points, samples.values, aim.layout, aim.targets, aim.inside, seed, samples.faults, cokriging
        )
    except InputError as error:
        feedback.warn(f"The accuracy could not be measured. {error}")
        return None


def _predicted(model: Model, targets: Points, domains: Integers) -> Prediction:
    return Estimation.of(model, Wanted(errors=model.has_errors, novelty=False)).predict(targets, domains)
