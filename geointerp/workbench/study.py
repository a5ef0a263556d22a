"""One field of one layer, held in memory while models are tried on it.

Settings are options of ``map``, and models are fitted by its steps, so a trial shows what ``map`` will make.
"""

from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, cast

import numpy as np

from geointerp import feedback
from geointerp.commands.inspect import inspect
from geointerp.commands.options.mapping import MapOptions
from geointerp.commands.runner.checking import checked_options
from geointerp.commands.steps.frame import for_samples, map_targets
from geointerp.commands.steps.methods import ChosenMethod
from geointerp.commands.steps.samples import load_samples
from geointerp.core.aim import aim_at
from geointerp.core.cells import Cells
from geointerp.core.grid_targets import GridTargets
from geointerp.core.model import Model, fit_model
from geointerp.engines.kriging.estimator import Kriging
from geointerp.geodata.grids.grid import grid_over
from geointerp.numerics.layout import Layout
from geointerp.numerics.plane import at_most
from geointerp.workbench import views
from geointerp.workbench.structure import Structure, family_shapes, parameters_of

_SHOWN_SAMPLES = 3000
_PREVIEW_CELLS = 5000


@dataclass(frozen=True)
class _Ground:
    """The area that is to be mapped."""

    coarse: GridTargets
    cell_size: float  # that the map itself would get
    layout: Layout  # which knows how far its cells lie from the samples


class Study:
    def __init__(self, input: str, value: str) -> None:
        self._reading = {"input": input, "value": value}
        self._inspection = inspect(input, value).summary
        self._samples = survey = load_samples(self._options())
        outlying = np.isin(survey.rows, [each["row"] for each in self._inspection["values"]["outliers"]])
        self._shown = np.union1d(at_most(len(survey.values), _SHOWN_SAMPLES), np.flatnonzero(outlying))
        self._outlying = outlying[self._shown]
        # Kept for the life of the study, since a drag changes none of them.
        self._ground = lru_cache(8)(self._lay_out)
        self._automatic = lru_cache(2)(self._learn_automatic)
        self._structures: dict[str, Structure] = {}

    def overview(self) -> dict[str, Any]:
        """The samples as read. Of a large survey, some are listed for the plots, with every outlier."""
        survey = self._samples
        shown = self._shown
        return {
            "figures": {**self._inspection["samples"], "median": self._inspection["values"]["q50"]},
            "spacing": self._inspection["spacing"]["median"],
            "unit": survey.distance_unit,
            "histogram": views.histogram(survey.values),
            "x": survey.xy[shown, 0],
            "y": survey.xy[shown, 1],
            "values": survey.values[shown],
            "rows": survey.rows[shown],
            "outlying": self._outlying,
            "shapes": family_shapes(),
        }

    def automatic(self, area: dict[str, Any]) -> dict[str, Any]:
        """The automatic method's answer, and the transform on which it puts most weight."""
        model, heard = self._automatic(**area)
        for text in heard.warnings:
            feedback.warn(text)
        described = model.first.engine.describe()["auto"]
        weights = Counter[str]()
        for member in described["members"]:
            weights[member.get("transform", {}).get("name", "none")] += member["weight"]
        return {"chosen": described["chosen"], "transform": weights.most_common(1)[0][0], **self._judged(model, area)}

    def fit(self, options: dict[str, Any]) -> dict[str, Any]:
        """Return the parameters of the variogram that these options fit."""
        kriging = self._learned("kriging", options, {}).first.engine.part(Kriging)
        return parameters_of(kriging.variogram_, self._samples.xy)

    def trial(self, options: dict[str, Any], lags: dict[str, float | None], area: dict[str, Any]) -> dict[str, Any]:
        """Kriging with a given model: its curves beside the lags, its leave-one-out errors and its preview."""
        model = self._learned("kriging", options, area)
        kriging = model.first.engine.part(Kriging)
        scale = options.get("transform") or "none"
        if scale not in self._structures:
            self._structures[scale] = Structure(kriging.samples_.locations, kriging.residuals())
        return {**self._structures[scale].beside(kriging.variogram_, **lags), **self._judged(model, area)}

    def _options(self, **options: Any) -> MapOptions:
        return cast(MapOptions, checked_options(MapOptions, {**self._reading, **options}))

    def _learned(self, method: str, options: dict[str, Any], area: dict[str, Any]) -> Model:
        return fit_model(ChosenMethod(method, self._options(**options)), self._samples, self._ground(**area).layout)

    def _learn_automatic(self, **area: Any) -> tuple[Model, feedback.Recorder]:
        with feedback.recording() as heard:
            return self._learned("auto", {}, area), heard

    def _lay_out(self, **area: Any) -> _Ground:
        samples = self._samples
        options = self._options(**area)
        with feedback.recording(quiet=True):
            targets = for_samples(map_targets(options, None, samples.layout, samples.crs), samples, options)
        west, south, east, north = targets.grid.bounds
        size = max(np.sqrt((east - west) * (north - south) / _PREVIEW_CELLS), max(east - west, north - south) / 200)
        coarse = replace(targets, cells=Cells(grid_over(targets.grid.bounds, size, samples.crs), samples.crs))
        aim = aim_at(targets, samples, options.max_distance, targets.footprint)
        return _Ground(coarse, targets.grid.transform.a, aim.layout)

    def _judged(self, model: Model, area: dict[str, Any]) -> dict[str, Any]:
        ground = self._ground(**area)
        return {
            "left_out": views.left_out(model.first.engine, self._shown, ground.layout),
            "preview": views.preview(model, self._options(**area), ground.coarse),
            "cell_size": ground.cell_size,
        }
