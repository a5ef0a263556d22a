"""Sums over a model's blocks, by domain and by pass, gathered as the pieces go by."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.core.batches import Piece
from geointerp.core.quantities import nothing_found
from geointerp.core.sinks import Tally
from geointerp.core.summary import inlined, plain
from geointerp.engines.prediction import report_counts
from geointerp.errors import InputError
from geointerp.geodata.grids.blocks import BlockGrid
from geointerp.invariants import present
from geointerp.remedies import option, options_among

_AVERAGED = ("estimate", "nearest", "std_error", "samples", "holes", "distance", "efficiency", "slope", "clipping")
_MOSTLY_FAR = 0.25
_BIASED = 0.1
_EVERY = slice(None)


@dataclass(frozen=True, kw_only=True)
class Means:
    """The figures of some blocks. Means are weighted by each block's share inside the model."""

    estimated: int
    volume: float
    mean: float | None
    nearest_mean: float | None
    mean_change_from_bounds: float
    averages: Mapping[str, float]  # of the diagnostics


@dataclass(frozen=True, kw_only=True)
class ModelFigures:
    """The "model" part of a summary."""

    blocks: int
    inside: int
    means: Means = inlined()
    min: float
    max: float
    extrapolated_share: float
    passes: Sequence[Mapping[str, Any]]
    counts: Mapping[str, int]


class Totals:
    """A sink. Blocks further than ``reach`` from a sample count as extrapolated."""

    def __init__(self, grid: BlockGrid, domains: int, passes: int, reach: float) -> None:
        self._grid = grid
        self._reach = reach
        self._shape = (domains, passes)
        self._blocks = np.zeros(domains * passes, np.int64)
        self._weights = {name: np.zeros(domains * passes) for name in _AVERAGED}
        self._sums = {name: np.zeros(domains * passes) for name in _AVERAGED}
        self._estimates = Tally()
        self._inside = 0
        self._measured = 0  # blocks whose distance is known
        self._far = 0
        self._negative = 0

    def __call__(self, piece: Piece) -> None:
        estimated = np.isfinite(piece.found["estimate"])
        found = {name: values[estimated] for name, values in piece.found.items()}
        bins = ((found["domain"] - 1) * self._shape[1] + found["pass"] - 1).astype(np.int64)
        size = len(self._blocks)
        self._blocks += np.bincount(bins, minlength=size)
        for name in self._sums.keys() & found.keys():
            weights = found["share"] * np.isfinite(found[name])
            self._weights[name] += np.bincount(bins, weights, size)
            self._sums[name] += np.bincount(bins, weights * np.nan_to_num(found[name]), size)
        self._estimates.include(found["estimate"])
        self._inside += len(estimated)
        self._measured += int(np.isfinite(found["distance"]).sum())
        self._far += int(np.count_nonzero(found["distance"] > self._reach))
        self._negative += int(np.count_nonzero(found["estimate"] < 0))

    def of(self, domain: int | slice = _EVERY, search_pass: int | slice = _EVERY) -> Means:
        """Return the figures of one domain, of one pass, or of the whole."""

        def total(values: np.ndarray) -> float:
            return float(values.reshape(self._shape)[domain, search_pass].sum())

        weights = {name: total(each) for name, each in self._weights.items()}
        means = {name: total(self._sums[name]) / weight for name, weight in weights.items() if weight}
        return Means(
            estimated=int(total(self._blocks)),
            volume=weights["estimate"] * float(np.prod(self._grid.sides)),
            mean=means.pop("estimate", None),
            nearest_mean=means.pop("nearest", None),
            mean_change_from_bounds=means.pop("clipping", 0.0),
            averages=means,
        )

    def account(self, counts: Counter[str], *, is_positive: bool, is_limited: bool) -> ModelFigures:
        """Say what happened, and return the model's figures. It ``is_limited`` if its search has a reach."""
        whole = self.of()
        if not self._inside:
            raise InputError(
                f"No block lies inside the outline and between the surfaces. Check them and the {option('extent')}."
            )
        if not whole.estimated:
            raise nothing_found("No block has an estimate", counts, "block")
        report_counts(counts, "block")
        far = self._far / max(self._measured, 1)
        if far > _MOSTLY_FAR and not is_limited:
            feedback.warn(
                f"{far:.0%} of the blocks lie further from a sample than any ground between the holes, "
                f"{feedback.roughly(self._reach)}. They are extrapolated, and weigh in the mean. Limit the model with "
                f"{options_among('footprint', 'top', 'base', 'max_distance', 'pass_radii')}."
            )
        if whole.mean_change_from_bounds:
            feedback.note(
                f"Keeping the estimates within bounds moved their mean by {whole.mean_change_from_bounds:+.4g}."
            )
        if is_positive:
            self._check_grades(whole)
        return ModelFigures(
            blocks=self._grid.count,
            inside=self._inside,
            means=whole,
            min=self._estimates.least,
            max=self._estimates.most,
            extrapolated_share=far,
            passes=[{"pass": each + 1, **plain(self.of(search_pass=each))} for each in range(self._shape[1])],
            counts=counts,
        )

    def _check_grades(self, whole: Means) -> None:
        """Say if estimates of a value that is never negative are so, or are biased against the nearest samples."""
        if self._negative:
            feedback.note(
                f"{feedback.counted(self._negative, 'block')} got an estimate below zero, from negative weights on "
                f"rich samples. {option('lower_bound', 0)} would raise them."
            )
        nearest_mean = present(whole.nearest_mean)
        if abs(present(whole.mean) - nearest_mean) > _BIASED * nearest_mean:
            feedback.warn(
                f"The blocks average {whole.mean:.4g}, and their nearest samples {whole.nearest_mean:.4g}. Grades may "
                f"be smeared across a contact or into undrilled ground. See the swath plots that "
                f"{option('report')} draws."
            )
