"""One field of one layer, held in memory while models are tried on it.

Settings are options of ``map``, and engines are built by its steps, so a trial shows what ``map`` will make.
"""

from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, cast

import numpy as np

from geointerp import feedback
from geointerp.commands.inspect import inspect
from geointerp.commands.map.coverage import aim_of_map
from geointerp.commands.options.mapping import MapOptions
from geointerp.commands.runner.checking import checked_options
from geointerp.commands.steps.frame import Frame, frame_for
from geointerp.commands.steps.inputs import load_inputs
from geointerp.commands.steps.methods import build_engine
from geointerp.engines.base import Engine
from geointerp.engines.kriging.estimator import Kriging
from geointerp.geodata.crs.systems import unit_name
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

    coarse: Frame
    cell_size: float  # that the map itself would get
    layout: Layout  # which knows how far its cells lie from the samples


class Study:
    def __init__(self, input: str, value: str) -> None:
        self._reading = {"input": input, "value": value}
        self._inspection = inspect(input, value).summary
        self._inputs = load_inputs(self._options())
        survey = self._inputs.survey
        outlying = np.isin(survey.rows, [each["row"] for each in self._inspection["values"]["outliers"]])
        self._shown = np.union1d(at_most(len(survey.values), _SHOWN_SAMPLES), np.flatnonzero(outlying))
        self._outlying = outlying[self._shown]
        # Kept for the life of the study, since a drag changes none of them.
        self._ground, self._automatic = lru_cache(8)(self._lay_out), lru_cache(2)(self._learn_automatic)
        self._structures: dict[str, Structure] = {}

    def overview(self) -> dict[str, Any]:
        """The samples as read. Of a large survey, some are listed for the plots, with every outlier."""
        survey, shown = self._inputs.survey, self._shown
        return {
            "figures": {**self._inspection["samples"], "median": self._inspection["values"]["q50"]},
            "spacing": self._inspection["spacing"]["median"],
            "unit": unit_name(survey.crs),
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
        engine, heard = self._automatic(**area)
        for text in heard.warnings:
            feedback.warn(text)
        described, weights = engine.describe()["auto"], Counter[str]()
        for member in described["members"]:
            weights[member.get("transform", {}).get("name", "none")] += member["weight"]
        return {"chosen": described["chosen"], "transform": weights.most_common(1)[0][0], **self._judged(engine, area)}

    def fit(self, options: dict[str, Any]) -> dict[str, Any]:
        return parameters_of(self._learned("kriging", options, {}).part(Kriging).variogram_, self._inputs.survey.xy)

    def trial(self, options: dict[str, Any], lags: dict[str, float | None], area: dict[str, Any]) -> dict[str, Any]:
        """Kriging with a given model: its curves beside the lags, its leave-one-out errors and its preview."""
        engine = self._learned("kriging", options, area)
        kriging, scale = engine.part(Kriging), options.get("transform") or "none"
        if scale not in self._structures:
            self._structures[scale] = Structure(kriging.samples_.locations, kriging.residuals())
        return {**self._structures[scale].beside(kriging.variogram_, **lags), **self._judged(engine, area)}

    def _options(self, **options: Any) -> MapOptions:
        return cast(MapOptions, checked_options(MapOptions, {**self._reading, **options}))

    def _learned(self, method: str, options: dict[str, Any], area: dict[str, Any]) -> Engine:
        engine = build_engine(self._options(**options), method, self._inputs)
        return engine.learn(self._inputs.samples, self._inputs.survey.values, self._ground(**area).layout)

    def _learn_automatic(self, **area: Any) -> tuple[Engine, feedback.Recorder]:
        with feedback.recording() as heard:
            return self._learned("auto", {}, area), heard

    def _lay_out(self, **area: Any) -> _Ground:
        survey, options = self._inputs.survey, self._options(**area)
        with feedback.recording(quiet=True):
            frame = frame_for(options, None, survey.xy, survey.crs).for_samples(self._inputs.samples.locations, options)
        west, south, east, north = frame.grid.bounds
        size = max(np.sqrt((east - west) * (north - south) / _PREVIEW_CELLS), max(east - west, north - south) / 200)
        coarse = replace(frame, grid=grid_over(frame.grid.bounds, size, frame.grid.crs))
        return _Ground(coarse, frame.grid.transform.a, aim_of_map(frame, self._inputs, options).layout)

    def _judged(self, engine: Engine, area: dict[str, Any]) -> dict[str, Any]:
        ground = self._ground(**area)
        return {
            "left_out": views.left_out(engine, self._shown, ground.layout),
            "preview": views.preview(engine, self._options(**area), ground.coarse),
            "cell_size": ground.cell_size,
        }
