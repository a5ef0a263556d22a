"""Fit the method to each domain's own samples, once for all the search passes."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.blocks.estimators import DomainEstimator, Pass
from geointerp.commands.blocks.secondary import readings_by_domain
from geointerp.commands.options.blocks import BlockOptions
from geointerp.commands.options.borrowing import recast
from geointerp.commands.options.mapping import EstimationOptions
from geointerp.commands.options.methods import SpaceMethodOptions
from geointerp.commands.runner.declaration import flag
from geointerp.commands.steps.by_domain import about_domain, domain_variograms, inputs_within
from geointerp.commands.steps.domains import Domains
from geointerp.commands.steps.estimating import Estimation
from geointerp.commands.steps.inputs import Inputs, fit_and_describe
from geointerp.commands.steps.methods import build_engine
from geointerp.commands.steps.saved import with_saved_settings
from geointerp.engines.base import Engine
from geointerp.engines.cokriging.estimator import CoKriging
from geointerp.engines.idw import IDW
from geointerp.engines.kriging.estimator import Kriging
from geointerp.errors import InputError
from geointerp.numerics.ellipsoid import Ellipsoid
from geointerp.numerics.points import BlockSize
from geointerp.numerics.search import Neighborhood, Search
from geointerp.variogram.coregionalization import of_one_variable
from geointerp.variogram.fitting import MIN_SAMPLES, is_given
from geointerp.variogram.models import Variogram, main_structure, scaled

_ENOUGH_FOR_AN_ELLIPSOID = 30  # samples
_BY_PASS = {"pass_radii": "radius", "pass_min_neighbors": "min_neighbors", "pass_min_holes": "min_holes"}
_OF_A_FIT = (
    *("fit", "estimator", "lag", "max_lag", "anisotropy"),
    *("nugget", "partial_sill", "range", "smoothness", "azimuth", "ratio"),
)


@dataclass(frozen=True)
class FittedDomain:
    name: str
    inputs: Inputs
    options: SpaceMethodOptions  # of the last pass
    engine: Engine
    estimator: DomainEstimator
    summary: dict[str, Any]


def search_passes(options: BlockOptions) -> list[dict[str, Any]]:
    """What each pass changes in the search."""
    given = {name: getattr(options, name) for name in _BY_PASS if getattr(options, name)}
    for name in given:
        if getattr(options, _BY_PASS[name]) is not None:
            raise InputError(f"{flag(name)} sets {flag(_BY_PASS[name])} for each pass. Give one of them.")
    if len({len(values) for values in given.values()}) > 1:
        raise InputError(f"{' and '.join(map(flag, given))} must each list one number for every pass.")
    passes = [
        dict(zip(map(_BY_PASS.__getitem__, given), row, strict=True)) for row in zip(*given.values(), strict=True)
    ]
    for number, (before, after) in enumerate(pairwise(passes), 2):
        if all(after[name] <= before[name] if name == "radius" else after[name] >= before[name] for name in after):
            raise InputError(f"Pass {number} asks no less than the one before it. List the strictest pass first.")
    return passes or [{}]


def fit_domains(options: BlockOptions, inputs: Inputs, domains: Domains, sides: BlockSize) -> dict[int, FittedDomain]:
    """By their numbers. One with too few samples is left out, with a warning."""
    counts, fitted = (
        np.bincount(domains.of_samples + 1, minlength=len(domains.names) + 1)[1:],
        dict[int, FittedDomain](),
    )
    variograms, largest = domain_variograms(options.domain_variograms, domains), int(counts.argmax())
    readings = readings_by_domain(options, inputs, domains)
    advance = feedback.progress("Fitting", int((counts > 1).sum()))
    for number in sorted(range(len(counts)), key=lambda number: number != largest):
        name = domains.names[number]
        if counts[number] < 2:
            feedback.warn(
                f"The domain {name!r} has {feedback.counted(counts[number], 'sample')}, and gets no estimates."
            )
            continue
        with about_domain(name):
            own = replace(inputs_within(inputs, domains.of_samples == number), secondary=readings[number]).toward(None)
            settings = recast(options, SpaceMethodOptions, variogram=variograms.get(number, options.variogram))
            settings = with_saved_settings(settings, own, options.method)
            is_small = counts[number] < _ENOUGH_FOR_AN_ELLIPSOID and number != largest and np.ptp(own.survey.values)
            if is_small and options.method == "kriging" and not is_given(of_one_variable(settings.variogram)):
                settings = _with_variogram(settings, _borrowed(fitted[largest], own, settings))
            fitted[number] = _fit(name, own, settings, options, sides)
        advance()
    if not fitted:
        raise InputError("No domain has two samples.")
    return dict(sorted(fitted.items()))


def _borrowed(lender: FittedDomain, own: Inputs, settings: SpaceMethodOptions) -> Variogram:
    kriging, values = lender.engine.part(Kriging), own.survey.values
    can_scale = len(values) >= MIN_SAMPLES and settings.transform in (None, "none") and kriging.y_.var() > 0
    feedback.warn(
        f"{len(values)} samples are too few for a variogram in three dimensions. Used that of {lender.name!r}"
        f"{', scaled to their variance' * bool(can_scale)}; --domain-variograms gives it another."
    )
    return scaled(kriging.variogram_, values.var(ddof=1) / kriging.y_.var() if can_scale else 1.0)


def _with_variogram(settings: SpaceMethodOptions, model: Variogram) -> SpaceMethodOptions:
    settled: dict[str, Any] = dict.fromkeys(_OF_A_FIT)
    return replace(settings, variogram=model, **settled)


def _fit(
    name: str, inputs: Inputs, settings: SpaceMethodOptions, options: BlockOptions, sides: BlockSize
) -> FittedDomain:
    *earlier, last = search_passes(options)
    size = None if options.method in ("idw", "nearest") else sides
    engine = build_engine(replace(settings, **last), options.method, inputs, size)
    summary, engines = fit_and_describe(engine, inputs, options.method), []
    del summary["samples"]
    kriging = engine.find(Kriging)
    settled = settings if kriging is None else _with_variogram(settings, kriging.variogram_)
    for changes in earlier:
        with feedback.recording(quiet=True):
            own = build_engine(replace(settled, **changes), options.method, inputs, size)
            engines.append(own.learn(inputs.samples, inputs.survey.values, engine.layout_))
    asked = recast(options, EstimationOptions, max_distance=None)
    passes = tuple(_pass(each, asked, inputs) for each in (*engines, engine))
    estimator = DomainEstimator(passes, engine.layout_.nearest, options.max_distance)
    return FittedDomain(name, inputs, replace(settings, **last), engine, estimator, summary)


def _pass(engine: Engine, asked: EstimationOptions, inputs: Inputs) -> Pass:
    core = engine.find(Kriging) or engine.find(CoKriging) or engine.part(IDW)
    samples, hood, search = core.samples_, core.neighborhood_, None
    closest = Neighborhood(count=1, radius=hood.radius if hood else None)
    if hood is not None:
        search = Search(samples.locations, hood, inputs.faults, samples.holes)
        closest = closest.shaped_like(hood.ellipsoid or Ellipsoid())
    elif not isinstance(core, IDW) and (main := main_structure(core.variogram_)):
        closest = closest.shaped_like(main.ellipsoid)
    # The core may have seen a transform, and fewer samples. The check is in the data's units, after any top-cut.
    values = engine.y_ if len(samples) == len(engine.y_) else engine.y_[engine.layout_.nearest_rows(samples.locations)]
    return Pass(
        Estimation.of(engine, asked, errors=engine.has_errors),
        search,
        Search(samples.locations, closest, inputs.faults),
        values if asked.top_cut is None else np.minimum(values, asked.top_cut),
        len(np.unique(np.asarray(samples.holes))),
    )
