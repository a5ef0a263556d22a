"""The job that estimates: each target by its own domain's engine, in the first search pass that reaches it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from geointerp.core.batches import Batch, Piece
from geointerp.core.domains import NO_DOMAIN
from geointerp.core.model import Model, Submodel
from geointerp.core.passes import Pass
from geointerp.core.piecing import Answer, pieced
from geointerp.core.quantities import exceedance_name, quantile_name, some_of, usable_rows
from geointerp.core.support import covariate_block
from geointerp.engines.prediction import UNREACHED, Prediction
from geointerp.geodata.survey.covariates import Block
from geointerp.invariants import present
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.points import Points
from geointerp.remedies import option

SEARCH_LAYER = "pass"  # the number of the search pass that made each estimate
_OUT_OF_REACH = "had too few samples or holes in reach and got no estimate"
_MEASURED_EVERY = 13


class Diagnostics(IntEnum):
    """How much is recorded of each target's samples."""

    NONE = 0
    BRIEF = 1  # its pass and nearest sample's value, and some targets' distances: enough for a model's checks
    FULL = 2  # also its distance and its numbers of samples and holes, which takes a second search


@dataclass(frozen=True, kw_only=True)
class Wanted:
    """What is asked of a model at each target, besides the estimate."""

    errors: bool = False
    quantiles: tuple[float, ...] = ()
    thresholds: tuple[float, ...] = ()
    max_distance: float | None = None  # from a sample, beyond which there is no estimate
    diagnostics: Diagnostics = Diagnostics.NONE
    novelty: bool = True

    @property
    def needs_errors(self) -> bool:
        """Whether the engines must work out their errors."""
        return self.errors or bool(self.quantiles or self.thresholds)

    @property
    def derived_names(self) -> list[str]:
        """The names of the quantiles' and the thresholds' layers."""
        return [*map(quantile_name, self.quantiles), *map(exceedance_name, self.thresholds)]


@dataclass(frozen=True)
class Estimation:
    """A model's engines, and what is wanted of them."""

    passes: Mapping[int, tuple[Pass, ...]]  # by domain
    wanted: Wanted
    names: frozenset[str] = frozenset(["estimate"])  # the layers that a piece holds, with NaN where there is none

    @classmethod
    def of(cls, model: Model, wanted: Wanted) -> Estimation:
        """Return the job of a fitted model, with a warning of any threshold that it cannot speak for."""
        passes = {number: _passes_of(submodel, wanted) for number, submodel in model.submodels.items()}
        estimation = cls(passes, wanted)
        for threshold in wanted.thresholds:
            estimation.check_threshold(threshold)
        return estimation

    def check_threshold(self, threshold: float) -> None:
        """Warn if the probability of exceeding this would mislead."""
        for passes in self.passes.values():
            passes[-1].engine.check_threshold(threshold)

    def asking(
        self, names: Collection[str], quantiles: tuple[float, ...] = (), thresholds: tuple[float, ...] = ()
    ) -> Estimation:
        """Return the job that finds just these layers, which may be those of further quantiles and thresholds."""
        errors = "std_error" in names
        quantiles = tuple(each for each in (*self.wanted.quantiles, *quantiles) if quantile_name(each) in names)
        thresholds = tuple(each for each in (*self.wanted.thresholds, *thresholds) if exceedance_name(each) in names)
        wanted = replace(self.wanted, errors=errors, quantiles=quantiles, thresholds=thresholds)
        return replace(self, wanted=wanted, names=frozenset(names))

    @property
    def block(self) -> Block | None:
        """How covariates are to be averaged, if the targets are blocks: as finely as any domain needs."""
        blocks = [covariate_block(passes[-1].engine) for passes in self.passes.values()]
        return max(filter(None, blocks), key=lambda block: block.parts_a_side, default=None)

    def __call__(self, batch: Batch) -> Piece:
        layers, counts = self.at(batch.places(), batch.domains)
        if "share" in self.names:
            layers["share"] = np.ones(len(batch)) if batch.shares is None else batch.shares
        if "domain" in self.names:
            numbers = np.zeros(len(batch)) if batch.domains is None else batch.domains
            layers["domain"] = np.where(numbers == NO_DOMAIN, np.nan, numbers + 1.0)
        found = {name: layers[name] if name in layers else np.full(len(batch), np.nan) for name in self.names}
        return Piece(batch.window, batch.rows, found, counts)

    def at(self, targets: Points, domains: Integers | None = None) -> tuple[dict[str, Floats], Counter[str]]:
        """Return every quantity by name, and the counts of what happened."""
        prediction = self.predict(targets, domains)
        layers = {"estimate": prediction.estimate, **prediction.layers}
        if self.wanted.needs_errors and prediction.std_error is not None:
            layers["std_error"] = prediction.std_error
            for probability in self.wanted.quantiles:
                layers[quantile_name(probability)] = prediction.distribution.quantile(probability)
            for threshold in self.wanted.thresholds:
                layers[exceedance_name(threshold)] = prediction.distribution.exceedance(threshold)
        return layers, prediction.counts

    def predict(self, targets: Points, domains: Integers | None = None) -> Prediction:
        """Return the prediction at ``targets``, whose ``domains`` are None if the ground is not divided."""
        usable, counts = usable_rows(targets)
        distances = np.full(len(targets), np.nan) if self.wanted.diagnostics else None
        answers = []
        for number, rows in _by_domain(usable, domains):
            if number not in self.passes:
                where = "in no domain" if number == NO_DOMAIN else "in a domain with too few samples"
                counts[f"lay {where} and got no estimate"] += len(rows)
                continue
            rows = self._near_enough(self.passes[number][-1], targets, rows, distances, counts)
            answers += self._answers(self.passes[number], targets, rows, counts)
        errors = self.wanted.needs_errors and all(each.prediction.std_error is not None for each in answers)
        prediction = pieced(answers, len(targets), counts, errors)
        if distances is not None:
            prediction.layers["distance"] = distances
        return prediction

    def _near_enough(
        self, last: Pass, targets: Points, rows: Integers, distances: Floats | None, counts: Counter[str]
    ) -> Integers:
        """Return those of ``rows`` that are within the greatest distance, and record ``distances`` if there are any."""
        limit = self.wanted.max_distance
        if distances is None and not limit:
            return rows
        # Where no file holds them, some distances are enough to tell how much is extrapolated.
        measured = rows if limit or self.wanted.diagnostics is Diagnostics.FULL else rows[::_MEASURED_EVERY]
        found = last.engine.layout_.nearest.distances(targets.locations[measured])
        if distances is not None:
            distances[measured] = found
        if not limit:
            return rows
        too_far = found > limit
        samples = "every sample of their domain" if len(self.passes) > 1 else "every sample"
        counts[f"lay beyond {option('max_distance')} from {samples} and got no estimate"] += int(too_far.sum())
        return rows[~too_far]

    def _answers(self, passes: tuple[Pass, ...], targets: Points, rows: Integers, counts: Counter[str]) -> list[Answer]:
        """Return what one domain's passes find at ``rows``, and add what happened to ``counts``."""
        errors = self.wanted.needs_errors
        if passes[-1].census is None:
            prediction = passes[-1].predict(some_of(targets, rows), errors)
            counts.update(prediction.counts)
            return [Answer(rows, prediction)]
        answers = []
        is_full = self.wanted.diagnostics is Diagnostics.FULL
        for number, each in enumerate(passes, 1):
            if not len(rows):
                break
            # An earlier pass makes its own search, to hand on the targets that it would fail.
            census = present(each.census).at(some_of(targets, rows), is_full or number < len(passes))
            reached = np.flatnonzero(np.isfinite(census["nearest"]))
            if not len(reached):
                continue
            prediction = each.predict(some_of(targets, rows[reached]), errors)
            for name in census if is_full else ["nearest"]:
                prediction.layers[name] = census[name][reached]
            prediction.layers[SEARCH_LAYER] = np.full(len(reached), float(number))
            estimated = np.flatnonzero(np.isfinite(prediction.estimate))
            answers.append(Answer(rows[reached], prediction, estimated))
            counts.update(prediction.counts)
            rows = np.delete(rows, reached[estimated])
        del counts[UNREACHED]
        counts[_OUT_OF_REACH] += len(rows)
        return answers


def _passes_of(submodel: Submodel, wanted: Wanted) -> tuple[Pass, ...]:
    is_counted = bool(wanted.diagnostics) or len(submodel.passes) > 1
    faults = submodel.samples.faults
    return tuple(
        Pass.of(each, faults, is_counted=is_counted, judges_novelty=wanted.novelty) for each in submodel.passes
    )


def _by_domain(rows: Integers, domains: Integers | None) -> list[tuple[int, Integers]]:
    """Return each domain's number, with those of ``rows`` that are in it."""
    if domains is None:
        return [(0, rows)]
    numbers = domains[rows]
    return [(number, rows[numbers == number]) for number in np.unique(numbers).tolist()]
