"""From options to an unfitted engine. The larger engines are imported when asked for, which shortens every start."""

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any

from geointerp import feedback
from geointerp.commands.options.kriging import OF_A_STRUCTURE, OF_THE_LAGS
from geointerp.commands.options.methods import ModelOptions
from geointerp.commands.options.space import SpaceSearchOptions
from geointerp.core.samples import Samples
from geointerp.engines.base import Engine, fresh
from geointerp.engines.bounded import Bounded
from geointerp.engines.cokriging.estimator import CoKriging, given_model
from geointerp.engines.idw import IDW
from geointerp.engines.kriging.correction import BlockBootstrap
from geointerp.engines.kriging.estimator import Kriging
from geointerp.engines.mls import MLS, LocalPolynomial
from geointerp.engines.neighbors import NeighborsSetting
from geointerp.engines.rbf import RBF
from geointerp.engines.tied import Tied, mass_of
from geointerp.engines.transformed import Transformed
from geointerp.engines.wrapper import Wrapper
from geointerp.errors import InputError
from geointerp.geodata.survey.survey import part_column
from geointerp.numerics.arrays import Floats
from geointerp.numerics.layout import Layout
from geointerp.numerics.search import Neighborhood
from geointerp.remedies import option
from geointerp.validation.calibration import Calibrated
from geointerp.variogram.coregionalization import of_one_variable
from geointerp.variogram.fitting import VariogramFit, is_given
from geointerp.variogram.models import template_of
from geointerp.variogram.templates import Template, Term

_SVR = {
    "kernel": "kernel",
    "C": "svr_c",
    "epsilon": "svr_epsilon",
    "gamma": "svr_gamma",
    "degree": "svr_degree",
    "constant": "svr_constant",
}
_WITHIN_RADIUS = 256
_PUBLISHED_RMLS = {"degree": 2, "start": 6, "threshold": 0.05, "tolerance": 0.05, "prior": 0.0, "decay": 0.0}


def build_engine(
    options: ModelOptions, method: str, samples: Samples | None = None, *, for_blocks: bool = False
) -> Engine:
    """Return an engine of points. From the inside out: the transform, the calibration, ties, and cuts and bounds.

    One that is ``for_blocks`` lacks what a change of support would take off again.
    """
    faults = None if samples is None else samples.faults
    if samples is not None and samples.classes:
        from geointerp.auto.classes.classifier import Classifier

        return Classifier(classes=samples.classes, neighbors=_neighbors(options), faults=faults, seed=options.seed)
    if samples is not None and samples.parts:
        return _closed(options, method, samples, for_blocks)
    is_transformed = options.transform not in (None, "none")
    if not is_transformed:
        _refuse(options, ("offset", "box_cox_power"), f"needs {option('transform', 'log')} or box-cox")

    if method == "auto" and estimator_of(options) is None:
        engine = _auto(options, samples)
    else:
        engine = _core(options, method, samples)
        if is_transformed:
            engine = Transformed(
                engine,
                transform=str(options.transform),
                offset=options.offset,
                power=options.box_cox_power,
                decluster=options.decluster_size or options.decluster,
            )
        is_linear = faults is None and not is_transformed
        if options.calibrate or (_flatters_itself(options, method, samples) and not (for_blocks and is_linear)):
            engine = Calibrated(engine, faults=faults)
        is_tied = samples is not None and mass_of(samples.values) is not None
        if is_tied and engine.has_errors and not for_blocks and method != "auto":
            engine = Tied(engine, faults=faults)
    limits = _given(trim=options.trim, top_cut=options.top_cut, lower=options.lower_bound, upper=options.upper_bound)
    return Bounded(engine, **limits) if limits else engine


def estimator_of(options: Any) -> Any:
    """Return the estimator that a Python caller gave as the method, or None."""
    method = getattr(options, "method", None)
    return None if isinstance(method, str) else method


def estimator_name(estimator: Any) -> str:
    """Return the name of the method that one of our estimators is, or else the name of its class."""
    from geointerp.auto.estimator import Auto
    from geointerp.engines.rmls.estimator import RMLS
    from geointerp.engines.trends.detrended import DetrendedKriging

    if isinstance(estimator, type) or not (hasattr(estimator, "fit") and hasattr(estimator, "predict")):
        raise InputError(
            f"{option('method')} takes the name of a method, or an estimator that has fit and predict; "
            f"not {estimator!r:.60}."
        )
    while isinstance(estimator, Wrapper):
        estimator = estimator.estimator
    kinds = {
        Auto: "auto",
        Kriging: "kriging",
        DetrendedKriging: "svr-kriging",
        CoKriging: "cokriging",
        RMLS: "rmls",
        MLS: "mls",
        LocalPolynomial: "lpi",
        IDW: "idw",
        RBF: "rbf",
    }
    return next((kinds[kind] for kind in type(estimator).__mro__ if kind in kinds), type(estimator).__name__)


def _flatters_itself(options: ModelOptions, method: str, samples: Samples | None) -> bool:
    """Return whether it is co-kriging with a fitted model, whose many sills make its errors too small."""
    if method != "cokriging" or samples is None or estimator_of(options) is not None:
        return False
    from geointerp.auto.settings import ENOUGH_TO_CHOOSE

    return given_model(options.variogram) is None and len(samples.values) >= ENOUGH_TO_CHOOSE


def _auto(options: ModelOptions, samples: Samples | None) -> Engine:
    from geointerp.auto.estimator import Auto

    if options.choice is not None:
        _refuse(options, ("transform",), f"cannot change a saved {option('choice')}")
    return Auto(
        neighbors=_neighbors(options),
        faults=None if samples is None else samples.faults,
        transform=options.transform,
        offset=options.offset,
        power=options.box_cox_power,
        decluster=options.decluster_size or options.decluster,
        choice=options.choice,
        seed=options.seed,
        secondary=samples.secondary if samples is not None and options.secondary else (),
    )


def _closed(options: ModelOptions, method: str, samples: Samples, for_blocks: bool) -> Engine:
    from geointerp.engines.closed import Closed, Composition

    values = samples.columns[[part_column(name) for name in samples.parts]].to_numpy(float)
    alone = [replace(samples, values=column, parts=()) for column in values.T]
    return Closed(
        composition=Composition(samples.parts, samples.whole, Layout(samples.points.locations), values),
        estimators=tuple(build_engine(options, method, each, for_blocks=for_blocks) for each in alone),
        own=samples.parts.index(samples.name),
    )


def _core(options: ModelOptions, method: str, samples: Samples | None) -> Engine:
    """Return the engine of a method other than the automatic one, with nothing around it."""
    faults = None if samples is None else samples.faults
    estimator = estimator_of(options)
    if estimator is not None:
        return _from_estimator(estimator, faults)
    search: dict[str, Any] = {"neighbors": _neighbors(options), "faults": faults}
    if method == "cokriging":
        if not (options.secondary if samples is None else samples.secondary):
            raise InputError(
                f"Co-kriging needs a usable {option('secondary')}: another column that goes with the value."
            )
        return CoKriging(
            secondary=() if samples is None else samples.secondary,
            variogram=options.variogram,
            anisotropy=options.anisotropy,
            drift=options.drift,
            **search,
        )
    if method in ("kriging", "svr-kriging"):
        kriging = Kriging(variogram=_variogram(options), mean=options.mean, drift=options.drift, **search)
        if method == "kriging":
            return kriging
        from geointerp.engines.trends.detrended import DetrendedKriging

        axes = options.trend_axes or "both"
        return DetrendedKriging(trend=_trend(options), kriging=kriging, axes=axes, seed=options.seed)
    if method == "rmls":
        return _rmls(options, search)
    if method == "rbf":
        shape = _given(kernel=options.rbf_kernel, smoothing=options.rbf_smoothing, epsilon=options.rbf_epsilon)
        return RBF(**shape, **_given(degree=options.degree), **search)
    if method == "nearest":
        _refuse(options, ("neighbors", "min_neighbors", "sectors"), "does nothing for nearest, which takes one sample")
        return IDW(neighbors=replace(search["neighbors"] or Neighborhood(), count=1), faults=faults)
    if method == "idw":
        return IDW(**_given(power=options.power), **search)
    kind = MLS if method == "mls" else LocalPolynomial
    return kind(**_given(degree=options.degree), **search)


def _from_estimator(estimator: Any, faults: Floats | None) -> Engine:
    """Return an unfitted copy of a caller's estimator that knows the faults."""
    if not isinstance(estimator, Engine):
        from geointerp.core.foreign import Foreign

        if faults is not None:
            raise InputError(f"{type(estimator).__name__} knows nothing of {option('faults')}. Use one of our methods.")
        return Foreign(regressor=estimator)
    if faults is None:
        return fresh(estimator)
    settings = {each.name for each in fields(estimator)}
    changes: dict[str, Any] = {}
    if "faults" in settings:
        changes["faults"] = faults
    for inner in settings & {"estimator", "kriging"}:
        changes[inner] = _from_estimator(getattr(estimator, inner) or Kriging(), faults)
    return replace(estimator, **changes)


def _rmls(options: ModelOptions, search: dict[str, Any]) -> Engine:
    from geointerp.engines.rmls.estimator import RMLS

    settings = _given(
        degree=options.degree,
        prior=options.rmls_prior,
        decay=options.rmls_decay,
        gate=options.rmls_gate,
        tolerance=options.rmls_tolerance,
        threshold=options.rmls_threshold,
        start=options.rmls_start,
    )
    if options.rmls_published:
        settings = _PUBLISHED_RMLS | settings
    return RMLS(**settings, **search)


def _neighbors(options: ModelOptions) -> NeighborsSetting:
    shape = _given(
        minimum=options.min_neighbors,
        radius=options.radius,
        sectors=options.sectors,
        azimuth=options.search_azimuth,
        ratio=options.search_ratio,
        taper=options.taper or None,
        thinning=options.thinning,
    )
    if isinstance(options, SpaceSearchOptions):
        shape |= _given(
            plunge=options.search_plunge,
            roll=options.search_roll,
            vertical_ratio=options.search_vertical_ratio,
            octants=options.octants or None,
            per_hole=options.max_per_hole,
            min_holes=options.min_holes,
        )
    if not shape:
        return options.neighbors
    if options.neighbors != "all":
        return Neighborhood(count=options.neighbors, **shape)
    if options.radius is None:
        raise InputError(
            f"{option('neighbors', 'all')} uses every sample, so there is no search to shape. Give it a number."
        )
    feedback.note(f"Every sample within the radius is used, up to the nearest {_WITHIN_RADIUS}.")
    return Neighborhood(count=_WITHIN_RADIUS, **shape)


def _variogram(options: ModelOptions) -> VariogramFit | BlockBootstrap:
    template = _template(options)
    fit = VariogramFit(
        model=template,
        method=options.fit,
        estimator=options.estimator,
        lag=options.lag,
        max_lag=options.max_lag,
        anisotropy=options.anisotropy,
    )
    fits_anisotropy = options.anisotropy in ("auto", "fit")
    states_anisotropy = template is not None and all(term.ratio is not None for term in template.terms)
    if fits_anisotropy and states_anisotropy and not getattr(options, "z", None):
        raise InputError(
            f"{option('anisotropy')} has nothing to fit, as the variogram states its own azimuth and ratio."
        )
    if is_given(fit):
        _refuse(options, ("fit", *OF_THE_LAGS), "does nothing, as the variogram has nothing left to fit")
    if options.fit in ("ml", "reml"):
        _refuse(options, OF_THE_LAGS, f"does nothing for {option('fit', options.fit)}, which uses no lags")
    if not options.bootstrap:
        _refuse(options, ("blocks", "replicates"), f"needs {option('bootstrap')}")
        return fit
    if fits_anisotropy:
        raise InputError(f"The bootstrap corrects an isotropic variogram, so it cannot fit an {option('anisotropy')}.")
    return BlockBootstrap(fit=fit, blocks=options.blocks, seed=options.seed, **_given(replicates=options.replicates))


def _template(options: ModelOptions) -> Template | None:
    """Return the variogram, with the parameters that have options of their own held fixed."""
    model = of_one_variable(options.variogram)
    held = _given(**{name: getattr(options, name) for name in OF_A_STRUCTURE})
    if not held and options.nugget is None:
        return None if model is None else template_of(model)
    if model is None:
        model = "matern" if options.smoothness else "spherical"
        feedback.note(f"No variogram family was named, so the fixed parameters apply to a {model} model.")
    template = template_of(model)
    if held and len(template.terms) != 1:
        raise InputError(
            f"{option(next(iter(held)))} needs a variogram of one structure. Write the value into the sum instead."
        )
    stated = {"nugget": template.nugget} | {name: getattr(template.terms[0], name) for name in held}
    _refuse(options, [name for name in stated if stated[name] is not None], "is already fixed by the variogram")
    terms: tuple[Term, ...] = (replace(template.terms[0], **held),) if held else template.terms
    return Template(template.nugget if options.nugget is None else options.nugget, terms)


def _trend(options: ModelOptions) -> Any:
    from geointerp.engines.trends.linear import PolynomialTrend, SplineTrend
    from geointerp.engines.trends.polish import MedianPolishTrend
    from geointerp.engines.trends.svr import SVRTrend

    trend = "svr" if options.trend is None else options.trend
    if trend != "polynomial":
        _refuse(options, ("trend_degree",), f"needs {option('trend', 'polynomial')}")
    if trend == "svr":
        settings = {setting: getattr(options, name) for setting, name in _SVR.items()}
        return SVRTrend(seed=options.seed, **_given(**settings))
    _refuse(options, _SVR.values(), f"is for {option('trend', 'svr')}")
    if trend == "polynomial":
        return PolynomialTrend(degree=options.trend_degree or 1)
    if trend == "spline":
        return SplineTrend()
    return MedianPolishTrend() if trend == "median-polish" else trend


def _given(**settings: Any) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if value is not None}


def _refuse(options: ModelOptions, names: Iterable[str], reason: str) -> None:
    for name in names:
        if getattr(options, name) is not None:
            raise InputError(f"{option(name)} {reason}.")
