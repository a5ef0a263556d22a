"""From options to a fitted simulator for each domain, and what those give at any places."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.options.borrowing import recast
from geointerp.commands.options.methods import SpaceMethodOptions
from geointerp.commands.options.simulation import SimulateOptions
from geointerp.commands.steps.by_domain import about_domain, domain_variograms, inputs_within
from geointerp.commands.steps.domains import NO_DOMAIN, Domains
from geointerp.commands.steps.estimating import NO_COVARIATE, exceedance_name, quantile_name
from geointerp.commands.steps.inputs import Inputs, fit_and_describe
from geointerp.commands.steps.methods import build_engine, choose_method
from geointerp.commands.steps.saved import with_saved_settings
from geointerp.engines.base import Engine
from geointerp.engines.bounded import Bounded
from geointerp.engines.kriging.estimator import Kriging
from geointerp.engines.trends.detrended import DetrendedKriging
from geointerp.errors import InputError
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.numerics.points import Points
from geointerp.simulation.conditional import Simulator, with_kriging, without_seams
from geointerp.simulation.reproduction import Reproduction, reproduction_of
from geointerp.variogram.fitting import MIN_SAMPLES
from geointerp.variogram.models import Variogram
from geointerp.variogram.templates import names_a_file

_OUTSIDE = "lay in no domain and got no value"
_BOUNDED = "had a realisation moved to a bound"


@dataclass(frozen=True)
class Model:
    """It refers to no file, so it can be sent to another machine."""

    simulators: list[Simulator]
    smoothers: list[Engine]  # kriging in the data's units, if there is a tonnage to compare
    constants: dict[int, float]  # of the domains whose samples are all alike, such as barren rock
    bounds: tuple[float | None, float | None]

    @property
    def realizations(self) -> int:
        return self.simulators[0].realizations

    def at(
        self, points: Points, domains: Integers, lattice: tuple[Floats, Floats, Integers | slice] | None = None
    ) -> tuple[Floats, Counter[str]]:
        """(realisations, points), NaN where there is no value."""
        usable, parts = self._usable(points), []
        counts = Counter({NO_COVARIATE: int((~usable).sum()), _OUTSIDE: int((domains == NO_DOMAIN).sum())})
        for simulator in self.simulators:
            if (own := usable & (domains == simulator.stream)).any():
                on = lattice if lattice is None or own.all() else (*lattice[:2], _among(lattice[2], own))
                scores, counted = simulator.scores_at(points if own.all() else points[own], on)
                parts.append((own, simulator.values_of(scores)))
                counts += counted
        if parts and parts[0][0].all():
            values = parts[0][1]
        else:
            values = np.full((self.realizations, len(points)), np.nan)
            for own, found in parts:
                values[:, own] = found
            for number, constant in self.constants.items():
                values[:, domains == number] = constant
        if self.bounds != (None, None):
            values, free = np.clip(values, *self.bounds), values
            counts[_BOUNDED] = int((np.abs(values - free) > 0).any(axis=0).sum())
        return values, +counts

    def smooth_at(self, points: Points, domains: Integers) -> Floats:
        usable, estimate = self._usable(points), np.full(len(points), np.nan)
        for number, constant in self.constants.items():
            estimate[domains == number] = constant
        for simulator, engine in zip(self.simulators, self.smoothers, strict=True):
            if (own := usable & (domains == simulator.stream)).any():
                estimate[own] = engine.evaluate(points[own], False).estimate
        return estimate if self.bounds == (None, None) else np.clip(estimate, *self.bounds)

    @staticmethod
    def _usable(points: Points) -> Flags:
        return np.isfinite(points.covariates.sum(axis=1))


@dataclass(frozen=True)
class Fit:
    model: Model
    summaries: dict[str, dict[str, Any]]  # by domain
    reproductions: dict[str, Reproduction]


def summarised(values: Floats, quantiles: tuple[float, ...], thresholds: tuple[float, ...]) -> dict[str, Floats]:
    """Over the realisations, which are the rows."""
    mean = values.mean(axis=0)
    found = {"estimate": mean, "std_error": values.std(axis=0, ddof=1) if len(values) > 1 else mean * np.nan}
    if quantiles:
        found |= zip(map(quantile_name, quantiles), quantiles_of(values, quantiles), strict=True)
    return found | {exceedance_name(each): (values > each).mean(axis=0) + 0 * mean for each in thresholds}


def quantiles_of(values: Floats, probabilities: tuple[float, ...]) -> Floats:
    """With Weibull's positions, a further realisation falls below each as often as it says, however few there are."""
    return np.quantile(values, probabilities, axis=0, method="weibull")


def as_method(options: SimulateOptions) -> SpaceMethodOptions:
    settings = recast(options, SpaceMethodOptions)
    is_detrended = any(p.methods == ("svr-kriging",) for p in settings.given())
    return replace(settings, method="svr-kriging" if is_detrended else "kriging")


def fit_model(options: SimulateOptions, inputs: Inputs, domains: Domains, *, smooth: bool) -> Fit:
    low, high = bounds = options.lower_bound, options.upper_bound
    if low is not None and high is not None and low >= high:
        raise InputError(f"The lower bound, {low}, must be below the upper, {high}.")
    fit, variograms = Fit(Model([], [], {}, bounds), {}, {}), domain_variograms(options.domain_variograms, domains)
    for number, name in enumerate(domains.names):
        is_member = domains.of_samples == number
        if name and is_member.sum() < MIN_SAMPLES:
            count = feedback.counted(int(is_member.sum()), "sample")
            feedback.warn(f"The domain {name!r} has {count}, too few to simulate, so its ground is left blank.")
            continue
        own = inputs_within(inputs, is_member)
        if name and np.ptp(own.survey.values) == 0:
            fit.model.constants[number] = float(own.survey.values[0])
            feedback.note(f"Every sample of the domain {name!r} is {own.survey.values[0]:g}, and so is its ground.")
            continue
        with about_domain(name):
            engine = _engine(replace(options, variogram=variograms.get(number, options.variogram)), own, number)
            summary, simulator = fit_and_describe(engine, own, "simulation"), engine.part(Simulator)
            with feedback.recording(quiet=True):
                is_own = domains.at(simulator.layout_.probes) == number
                fit.reproductions[name] = reproduction_of(simulator, is_own)
                fit.model.smoothers.extend([_smoother(simulator)] if smooth else [])
            for doubt in fit.reproductions[name].doubts():
                feedback.warn(doubt)
        fit.model.simulators.append(simulator)
        fit.summaries[name] = summary | {"reproduction": fit.reproductions[name].summary()}
    if not fit.model.simulators:
        raise InputError(f"No domain has {MIN_SAMPLES} samples that differ, so there is nothing to simulate.")
    return fit


def _engine(options: SimulateOptions, inputs: Inputs, stream: int) -> Engine:
    """A simulator, perhaps of trimmed or cut samples."""
    settings = _on_one_scale(as_method(options), inputs)
    plain = replace(settings, transform=None, offset=None, box_cox_power=None)
    built = build_engine(plain, choose_method(plain), inputs)
    simulator = Simulator(
        built.find(DetrendedKriging) or built.part(Kriging), realizations=options.realizations,
        transform=str(settings.transform), offset=settings.offset, power=settings.box_cox_power,
        decluster_size=options.decluster_size, seed=options.seed, stream=stream,
    )  # fmt: skip
    is_cut = options.trim or options.top_cut is not None
    return Bounded(simulator, trim=options.trim or 0, top_cut=options.top_cut) if is_cut else simulator


def _among(wanted: Integers | slice, own: Flags) -> Integers:
    return np.flatnonzero(own) if isinstance(wanted, slice) else wanted[own]


def _on_one_scale(settings: SpaceMethodOptions, inputs: Inputs) -> SpaceMethodOptions:
    """A saved variogram brings its transform, but a variogram of the raw values does not set normal scores aside."""
    saved = settings.variogram
    saved = Variogram.load(saved) if isinstance(saved, str) and names_a_file(saved) else saved
    fitted_to = saved.fitted_to if isinstance(saved, Variogram) else None
    if settings.transform is None and fitted_to and not fitted_to.transform:
        raise InputError(
            "The saved variogram is from another scale: it describes the raw values, and their normal scores are "
            "simulated. Fit it with --transform normal-score --decluster, or give --transform none."
        )
    if settings.transform is None and not fitted_to:
        settings = replace(settings, transform="normal-score")
    return with_saved_settings(settings, inputs, str(settings.method))


def _smoother(simulator: Simulator) -> Engine:
    core, kriging = simulator.estimator, simulator.estimator.part(Kriging)
    if simulator.transform == "none":
        kriging = replace(kriging, variogram=simulator.kriging_.variogram_)
    else:
        kriging = replace(kriging, variogram=None, mean=None)
    engine = with_kriging(core, without_seams(kriging, simulator.layout_))
    return engine.learn(simulator.samples_, simulator.y_, simulator.layout_)
