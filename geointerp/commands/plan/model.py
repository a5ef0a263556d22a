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
from geointerp.commands.plan.site import read_faults, read_outline
from geointerp.commands.steps.methods import ChosenMethod
from geointerp.commands.steps.samples import load_samples, require_rasters
from geointerp.core.model import fit_model
from geointerp.core.samples import Samples
from geointerp.core.summary import plain
from geointerp.engines.base import Engine
from geointerp.engines.kriging.drift import choose_drift
from geointerp.engines.kriging.estimator import Kriging
from geointerp.errors import InputError
from geointerp.fieldwork.sampling.objectives import MeanError, Objective, WrongSide
from geointerp.fieldwork.sampling.posterior import Prior
from geointerp.fieldwork.sampling.sites import joined
from geointerp.geodata.survey.covariates import declared
from geointerp.geodata.survey.survey import Survey
from geointerp.invariants import present
from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import diameter
from geointerp.numerics.points import Points
from geointerp.remedies import option
from geointerp.variogram.coregionalization import of_one_variable
from geointerp.variogram.covariance import covariance_of
from geointerp.variogram.models import Structure, Variogram
from geointerp.variogram.templates import names_a_file

if TYPE_CHECKING:
    from pyproj import CRS
    from shapely import Geometry

_FAINT = 1e-3  # of the sill
_OF_VALUES = ("threshold", "transform", "offset", "box_cox_power")
_FOR_AN_OUTLINE_TOO = ("input", "crs", "target_crs", "layer", "variogram", "summary", "threads")


@dataclass(frozen=True, kw_only=True)
class Knowledge:
    """The samples so far and their model. Before a first survey there is an outline, and perhaps a variogram."""

    samples: Samples  # none before a first survey, but with its CRS, covariates and faults
    variogram: Variogram | None
    drift: str | None
    summary: dict[str, Any]
    engine: Engine | None = None
    outline: Geometry | None = None

    def prior(self, ground: Points) -> Prior:
        """Return the covariance and the drift by which samples are chosen."""
        model = present(self.variogram)
        if model.total_sill - model.nugget < _FAINT * model.total_sill:
            feedback.warn(
                "The variogram shows no spatial structure, so more samples will hardly lower the error. They are "
                "spread over the gaps; a few close pairs would show whether there is structure at short range."
            )
            faint = Structure("exponential", _FAINT * model.total_sill, diameter(ground.locations) / 10 or 1)
            model = Variogram(model.total_sill, (faint,))
        with feedback.recording(quiet=True):
            drift = choose_drift(
                self.samples.points if len(self.samples.points) else ground, self.drift, known_mean=False
            )
        return Prior(covariance_of(model), drift)

    def stretch(self, points: Points) -> Floats:
        """Return the factors that take standard errors from the scale of the kriging to that of the data."""
        if self.engine is None or isinstance(self.engine, Kriging):
            return np.ones(len(points))
        kriging = self.engine.part(Kriging)
        own = present(self.engine.evaluate(points, True).std_error)
        working = present(kriging.evaluate(points, True).std_error)
        factors = np.nan_to_num(own / np.where(working > 0, working, np.inf))
        if self.samples.faults is not None:
            # Ground that sees no sample has no estimate yet, and is taken to vary as the whole survey does.
            factors[np.isnan(working)] = self.samples.values.std() / (kriging.y_.std() or 1)
        return factors

    def objective(self, ground: Points, threshold: float | None) -> Objective:
        """Return what the plan is to lower: the mean error, or the share on the wrong side of a threshold."""
        if threshold is None or self.engine is None:
            return MeanError(self.stretch(ground) ** 2)
        prediction = self.engine.evaluate(ground, True)
        above = np.nan_to_num(prediction.distribution.exceedance(threshold))
        if self.samples.faults is not None:
            # Ground that sees no sample may lie on either side.
            above[np.isnan(prediction.estimate)] = 0.5
        wrong = np.minimum(above, 1 - above)
        if wrong.max() < 1e-4:
            side = "above" if above.mean() > 0.5 else "below"
            raise InputError(
                f"All of the area is surely {side} the {option('threshold')} of {threshold:g}, so there is nothing "
                "to settle. "
                f"The samples run from {self.samples.values.min():g} to {self.samples.values.max():g}."
            )
        return WrongSide(wrong)

    def with_samples(self, new: Points) -> Kriging:
        """Return kriging from the old samples and the new, for its errors alone."""
        both = joined(self.samples.points, new)
        kriging = Kriging(variogram=self.variogram, drift=self.drift, faults=self.samples.faults)
        with feedback.recording(quiet=True):
            return kriging.learn(both, np.zeros(len(both)))


def knowledge_of(options: PlanOptions) -> Knowledge:
    """Read the samples and fit their model; or, without a value, read the outline of a first survey."""
    if options.value is None:
        return _before_any_sample(options)
    # A map warns of faults that pass beside the samples. For a plan they need only meet its area, as site_for checks.
    as_method = recast(options, MethodOptions, method="kriging", faults=None)
    samples = load_samples(as_method, rasters_only=True)
    samples = replace(samples, faults=read_faults(options, samples.crs))
    # A plan is about means over the ground, so it takes no account of a mass of tied samples.
    model = fit_model(ChosenMethod("kriging", as_method), samples, for_blocks=True)
    engine = model.first.engine
    kriging = engine.part(Kriging)
    if kriging.fitted_.method == "constant":
        raise InputError(
            f"Every sample has the same value, so no variogram can be fitted. Give one with {option('variogram')}."
        )
    return Knowledge(
        samples=samples,
        variogram=kriging.variogram_,
        drift=kriging.drift,
        summary=plain(model.describe()),
        engine=engine,
    )


def _before_any_sample(options: PlanOptions) -> Knowledge:
    outline, crs, source_crs = read_outline(options)
    _refuse_options_of_samples(options)
    covariates = declared(options.covariate, ())
    require_rasters(covariates)
    survey = _empty_survey(crs, source_crs)
    faults = read_faults(options, crs)
    return Knowledge(
        samples=Samples.of(survey, np.empty((0, len(covariates))), covariates=covariates, faults=faults),
        variogram=_given_variogram(options),
        drift=options.drift,
        summary={} if faults is None else {"faults": {"segments": len(faults)}},
        outline=outline,
    )


def _refuse_options_of_samples(options: PlanOptions) -> None:
    of_samples = {each.name for kind in (SampleOptions, VariogramOptions) for each in fields(kind)}
    of_samples = of_samples.union(_OF_VALUES).difference(_FOR_AN_OUTLINE_TOO)
    for parameter in options.given():
        if parameter.name in of_samples:
            raise InputError(
                f"{option(parameter.name)} needs samples, and without {option('value')} this is a first survey."
            )
        if parameter.name in ("target_error", "error", "drift") and options.variogram is None:
            raise InputError(
                f"Before any sample is taken, {option(parameter.name)} needs a whole {option('variogram')}."
            )


def _empty_survey(crs: CRS | None, source_crs: CRS | None) -> Survey:
    return Survey(
        name="",
        xy=np.empty((0, 2)),
        values=np.empty(0),
        rows=np.empty(0, int),
        columns=pd.DataFrame(),
        crs=crs,
        source_crs=source_crs,
        summary={},
    )


def _given_variogram(options: PlanOptions) -> Variogram | None:
    """Return the variogram of a similar site, if one is given, without its record of what it was fitted to."""
    model = of_one_variable(options.variogram)
    if model is None:
        return None
    if isinstance(model, str):
        model = Variogram.load(model) if names_a_file(model) else Variogram.parse(model)
    if model.fitted_to is not None and model.fitted_to.transform:
        feedback.note(f"The errors are on the {model.fitted_to.transform} scale that the variogram was fitted on.")
    return replace(model, fitted_to=None)
