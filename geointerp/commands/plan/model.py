"""What is known before the plan: the samples and their kriging model, or only an outline."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.commands.options.borrowing import recast
from geointerp.commands.options.kriging import VariogramOptions
from geointerp.commands.options.methods import MethodOptions
from geointerp.commands.options.planning import PlanOptions
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.plan.site import read_outline
from geointerp.commands.steps.inputs import fit_and_describe, load_inputs
from geointerp.commands.steps.methods import build_engine
from geointerp.commands.steps.saved import with_saved_settings
from geointerp.engines.base import Engine
from geointerp.engines.kriging.drift import choose_drift
from geointerp.engines.kriging.estimator import Kriging
from geointerp.errors import InputError
from geointerp.fieldwork.sampling.aims import Aim, MeanError, WrongSide
from geointerp.fieldwork.sampling.posterior import Prior
from geointerp.geodata.survey.covariates import Covariate, declared
from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import diameter
from geointerp.numerics.points import Points
from geointerp.variogram.coregionalization import of_one_variable
from geointerp.variogram.covariance import covariance_of
from geointerp.variogram.models import Structure, Variogram
from geointerp.variogram.templates import names_a_file

if TYPE_CHECKING:
    from shapely import Geometry

_FAINT = 1e-3  # of the sill
_FOR_AN_OUTLINE_TOO = ("input", "crs", "target_crs", "layer", "variogram", "summary", "threads")


@dataclass(frozen=True, kw_only=True)
class Knowledge:
    survey: Survey  # empty before a first survey
    samples: Points
    covariates: list[Covariate]
    variogram: Variogram | None
    drift: str | None
    summary: dict[str, Any]
    engine: Engine | None = None
    outline: Geometry | None = None

    def prior(self, ground: Points) -> Prior:
        model = self.variogram
        assert model is not None
        if model.total_sill - model.nugget < _FAINT * model.total_sill:
            feedback.warn(
                "The variogram shows no spatial structure, so more samples will hardly lower the error. They are "
                "spread over the gaps; a few close pairs would show whether there is structure at short range."
            )
            faint = Structure("exponential", _FAINT * model.total_sill, diameter(ground.locations) / 10 or 1)
            model = Variogram(model.total_sill, (faint,))
        with feedback.recording(quiet=True):
            drift = choose_drift(self.samples if len(self.samples) else ground, self.drift, known_mean=False)
        return Prior(covariance_of(model), drift)

    def stretch(self, points: Points) -> Floats:
        """What takes a standard error from the scale of the kriging to that of the data."""
        if self.engine is None or isinstance(self.engine, Kriging):
            return np.ones(len(points))
        own, working = (each.evaluate(points, True).std_error for each in (self.engine, self.engine.part(Kriging)))
        assert own is not None and working is not None
        return np.nan_to_num(own / np.where(working > 0, working, np.inf))

    def aim(self, ground: Points, threshold: float | None) -> Aim:
        if threshold is None or self.engine is None:
            return MeanError(self.stretch(ground) ** 2)
        above = np.nan_to_num(self.engine.evaluate(ground, True).distribution.exceedance(threshold))
        wrong = np.minimum(above, 1 - above)
        if wrong.max() < 1e-4:
            raise InputError(
                f"All of the area is surely {'above' if above.mean() > 0.5 else 'below'} the --threshold of "
                f"{threshold:g}, so there is nothing to settle. The samples run from {self.survey.values.min():g} to "
                f"{self.survey.values.max():g}."
            )
        return WrongSide(wrong)

    def with_samples(self, new: Points) -> Kriging:
        """Kriging from the old samples and the new, for its errors alone."""
        both = Points.at(
            np.vstack([self.samples.locations, new.locations]), np.vstack([self.samples.covariates, new.covariates])
        )
        with feedback.recording(quiet=True):
            return Kriging(variogram=self.variogram, drift=self.drift).learn(both, np.zeros(len(both)))


def knowledge_of(options: PlanOptions) -> Knowledge:
    if options.value is None:
        return _before_any_sample(options)
    as_method = recast(options, MethodOptions, method="kriging")
    inputs = load_inputs(as_method, rasters_only=True)
    as_method = with_saved_settings(as_method, inputs, "kriging")
    engine = build_engine(as_method, "kriging")
    summary = fit_and_describe(engine, inputs, "kriging")
    kriging = engine.part(Kriging)
    if kriging.fitted_.method == "constant":
        raise InputError("Every sample has the same value, so no variogram can be fitted. Give one with --variogram.")
    return Knowledge(
        survey=inputs.survey, samples=inputs.samples, covariates=inputs.covariates, variogram=kriging.variogram_,
        drift=kriging.drift, summary=summary, engine=engine,
    )  # fmt: skip


def _before_any_sample(options: PlanOptions) -> Knowledge:
    outline, crs, own = read_outline(options)
    of_samples = {each.name for kind in (SampleOptions, VariogramOptions) for each in fields(kind)}
    of_samples = (of_samples | {"threshold", "transform", "offset", "box_cox_power"}).difference(_FOR_AN_OUTLINE_TOO)
    for parameter in options.given():
        if parameter.name in of_samples:
            raise InputError(f"{parameter.flag} needs samples, and without --value this is a first survey.")
        if parameter.name in ("target_error", "error", "drift") and options.variogram is None:
            raise InputError(f"Before any sample is taken, {parameter.flag} needs a whole --variogram.")
    covariates = declared(options.covariate, ())
    for each in covariates:
        if not each.is_raster:
            raise InputError(f"The covariate {each.source!r} is not a raster file.")
    nowhere = np.empty((0, 2))
    survey = Survey(
        name="", xy=nowhere, values=np.empty(0), rows=np.empty(0, int), columns=pd.DataFrame(), crs=crs, source_crs=own,
        summary={},
    )  # fmt: skip
    model = of_one_variable(options.variogram)
    if isinstance(model, str):
        model = Variogram.load(model) if names_a_file(model) else Variogram.parse(model)
    if model is not None and model.fitted_to is not None and model.fitted_to.transform:
        feedback.note(f"The errors are on the {model.fitted_to.transform} scale that the variogram was fitted on.")
    return Knowledge(
        survey=survey, samples=Points.at(nowhere, np.empty((0, len(covariates)))), covariates=covariates,
        variogram=model and replace(model, fitted_to=None), drift=options.drift, summary={}, outline=outline,
    )  # fmt: skip
