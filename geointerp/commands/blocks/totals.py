"""Sums over a model's blocks, by domain and by pass, gathered as the pieces go by."""

from collections import Counter
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.blocks.slabs import Piece
from geointerp.engines.prediction import report_counts
from geointerp.errors import InputError
from geointerp.geodata.grids.blocks import BlockGrid

_AVERAGED = ("estimate", "nearest", "std_error", "samples", "holes", "distance", "efficiency", "slope", "clipping")
_MOSTLY_FAR, _BIASED = 0.25, 0.1


class Totals:
    """Means are weighted by each block's share inside the model."""

    def __init__(self, grid: BlockGrid, domains: int, passes: int, reach: float) -> None:
        self._grid, self._reach, self._shape = grid, reach, (domains, passes)
        self._sums = {name: np.zeros((2, domains * passes)) for name in _AVERAGED}  # of the weights, and weighted
        self._blocks, self._counts = np.zeros(domains * passes, np.int64), Counter[str]()
        self._inside = self._measured = self._far = self._negative = 0
        self._least, self._most = np.inf, -np.inf

    def __call__(self, piece: Piece) -> None:
        self._inside, self._counts = self._inside + len(piece.inside), self._counts + piece.counts
        done = np.isfinite(piece.found["estimate"])
        found = {name: values[done] for name, values in piece.found.items()}
        cells, size = ((found["domain"] - 1) * self._shape[1] + found["pass"] - 1).astype(np.int64), len(self._blocks)
        self._blocks += np.bincount(cells, minlength=size)
        for name in self._sums.keys() & found.keys():
            weights = found["share"] * np.isfinite(found[name])
            self._sums[name] += [
                np.bincount(cells, each, size) for each in (weights, weights * np.nan_to_num(found[name]))
            ]
        self._measured += int(np.isfinite(found["distance"]).sum())
        self._far += int(np.count_nonzero(found["distance"] > self._reach))
        self._negative += int(np.count_nonzero(found["estimate"] < 0))
        self._least, self._most = found["estimate"].min(initial=self._least), found["estimate"].max(initial=self._most)

    def of(self, domain: int | slice = slice(None), search_pass: int | slice = slice(None)) -> dict[str, Any]:
        def total(values: np.ndarray) -> float:
            return float(values.reshape(self._shape)[domain, search_pass].sum())

        means = {name: total(sums[1]) / total(sums[0]) for name, sums in self._sums.items() if total(sums[0])}
        return {
            "estimated": int(total(self._blocks)),
            "volume": total(self._sums["estimate"][0]) * float(np.prod(self._grid.sides)),
            "mean": means.pop("estimate", None),
            "nearest_mean": means.pop("nearest", None),
            "mean_change_from_bounds": means.pop("clipping", 0.0),
            "averages": means,
        }

    def account(self, *, is_positive: bool, is_limited: bool) -> dict[str, Any]:
        """Say what happened, and return the model's part of the summary. ``is_limited`` if the search has a reach."""
        whole = self.of()
        if not self._inside:
            raise InputError("No block lies inside the outline and between the surfaces. Check them and the --extent.")
        if not whole["estimated"]:
            causes = (f"{feedback.counted(number, 'block')} {message}" for message, number in self._counts.items())
            raise InputError(f"No block has an estimate: {'; '.join(causes)}.")
        report_counts(self._counts, "block")
        if (far := self._far / max(self._measured, 1)) > _MOSTLY_FAR and not is_limited:
            feedback.warn(
                f"{far:.0%} of the blocks lie further from a sample than any ground between the holes, "
                f"{feedback.roughly(self._reach)}. They are extrapolated, and weigh in the mean. Limit the model with "
                "--footprint, --top, --base, --max-distance or --pass-radii."
            )
        if is_positive and self._negative:
            feedback.note(
                f"{feedback.counted(self._negative, 'block')} got an estimate below zero, from negative weights on "
                "rich samples. --lower-bound 0 would raise them."
            )
        if change := whole["mean_change_from_bounds"]:
            feedback.note(f"Keeping the estimates within bounds moved their mean by {change:+.4g}.")
        if is_positive and abs(whole["mean"] - whole["nearest_mean"]) > _BIASED * whole["nearest_mean"]:
            feedback.warn(
                f"The blocks average {whole['mean']:.4g}, and their nearest samples {whole['nearest_mean']:.4g}. "
                "Grades may be smeared across a contact or into undrilled ground: see the --report's swath plots."
            )
        passes = [{"pass": each + 1, **self.of(search_pass=each)} for each in range(self._shape[1])]
        extremes = {"min": self._least, "max": self._most, "extrapolated_share": far}
        return {
            "blocks": self._grid.count,
            "inside": self._inside,
            **whole,
            **extremes,
            "passes": passes,
            "counts": dict(self._counts),
        }
