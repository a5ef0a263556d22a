"""From options to an unfitted engine. The larger engines are imported when asked for, which shortens every start."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from geointerp import feedback
from geointerp.commands.options.methods import METHODS, MethodOptions, ModelOptions
from geointerp.commands.options.space import SpaceSearchOptions
from geointerp.commands.runner.declaration import flag
from geointerp.commands.steps.inputs import Inputs
from geointerp.engines.base import Engine
from geointerp.engines.blocks import BlockMeans
from geointerp.engines.bounded import Bounded
from geointerp.engines.cokriging.estimator import CoKriging, given_model
from geointerp.engines.cokriging.readings import SecondarySetting
from geointerp.engines.idw import IDW
from geointerp.engines.kriging.correction import BlockBootstrap
from geointerp.engines.kriging.estimator import Kriging
from geointerp.engines.mls import MLS, LocalPolynomial
from geointerp.engines.neighbors import NeighborsSetting
from geointerp.engines.rbf import RBF
from geointerp.engines.tied import Tied, mass_of
from geointerp.engines.transformed import Transformed
from geointerp.errors import InputError
from geointerp.geodata.survey.classes import check_classes
from geointerp.geodata.survey.survey import part_column
from geointerp.numerics.arrays import Floats
from geointerp.numerics.layout import Layout
from geointerp.numerics.points import BlockSize
from geointerp.numerics.search import Neighborhood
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
_HELD = ("partial_sill", "range", "smoothness", "azimuth", "ratio")
_WITHIN_RADIUS = 256
_LAGS = ("estimator", "lag", "max_lag")
_PUBLISHED_RMLS = {"degree": 2, "start": 6, "threshold": 0.05, "tolerance": 0.05, "prior": 0.0, "decay": 0.0}


def choose_method(options: MethodOptions) -> str:
    """The method that was named, or else the first that takes every option given."""
    if options.method is not None:
        require_used(options, [options.method])
        return options.method
    special = [parameter for parameter in options.given() if parameter.methods]
    fitting = [method for method in METHODS if all(method in parameter.methods for parameter in special)]
    if not fitting:
        raise InputError(f"No one method takes all of {', '.join(p.flag for p in special)}. Name one with --method.")
    blocks = next((parameter.flag for parameter in options.given() if parameter.name in ("block", "block_size")), None)
    if blocks and fitting[0] == "auto" and "kriging" in fitting and options.transform is None:
        feedback.note(f"Using --method kriging, because {blocks} was given. --method auto gives block means too.")
        return "kriging"
    if fitting[0] != "auto":
        reason = next(parameter.flag for parameter in special if "auto" not in parameter.methods)
        feedback.note(f"Using --method {fitting[0]}, because {reason} was given.")
    return fitting[0]


def require_used(options: ModelOptions, methods: Sequence[str]) -> None:
    for parameter in options.given():
        if parameter.methods and not set(parameter.methods) & set(methods):
            raise InputError(
                f"{parameter.flag} does nothing for {' or '.join(methods)}. It is for: {', '.join(parameter.methods)}."
            )


def build_engine(
    options: ModelOptions, method: str, inputs: Inputs | None = None, block_size: BlockSize | None = None
) -> Engine:
    """From the inside out: the transform, the calibration, ties or block means, and trimming, cuts and bounds."""
    o, faults = options, inputs.faults if inputs else None
    if inputs and inputs.survey.classes:
        from geointerp.auto.classes.classifier import Classifier

        check_classes(inputs.survey)
        return Classifier(classes=inputs.survey.classes, neighbors=_neighbors(o), faults=faults, seed=o.seed)
    if inputs and inputs.survey.parts:
        return _closed(o, method, inputs, block_size)
    is_transformed, decluster = o.transform not in (None, "none"), o.decluster_size or o.decluster
    if not is_transformed:
        _refuse(o, ("offset", "box_cox_power"), "needs --transform log or box-cox")
    if block_size and inputs and inputs.covariates and inputs.samples.dimensions == 3:
        raise InputError("In three dimensions, block means cannot have covariates. Estimate points, or use domains.")
    # Kriging has block means in closed form only where it is linear in the values and in the covariates.
    is_linear = method == "kriging" or (method == "svr-kriging" and not (inputs and inputs.covariates))
    kriges_blocks = is_linear and not (is_transformed or o.calibrate)
    calibrates = o.calibrate
    if method == "cokriging":
        from geointerp.auto.settings import ENOUGH_TO_CHOOSE

        if not (inputs.secondary if inputs else o.secondary):
            raise InputError("Co-kriging needs a usable --secondary: another column that goes with the value.")
        kriges_blocks = faults is None and not (is_transformed or o.calibrate)
        # A fit to few samples has so many sills that it flatters itself.
        is_fitted = given_model(o.variogram) is None and inputs is not None and len(inputs.samples) >= ENOUGH_TO_CHOOSE
        calibrates |= is_fitted and not (block_size and kriges_blocks)
    secondary = inputs.secondary if inputs and o.secondary else ()
    engine: Engine
    if method == "auto":
        from geointerp.auto.estimator import Auto

        if o.choice is not None:
            _refuse(o, ("transform",), "cannot change a saved --choice")
        engine = Auto(
            neighbors=_neighbors(o), faults=faults, transform=o.transform, offset=o.offset, power=o.box_cox_power,
            decluster=decluster, choice=o.choice, seed=o.seed, secondary=secondary,
        )  # fmt: skip
    else:
        engine = _core(o, method, faults, block_size if kriges_blocks else None, secondary)
        if is_transformed:
            engine = Transformed(
                engine, transform=str(o.transform), offset=o.offset, power=o.box_cox_power, decluster=decluster
            )
        if calibrates:
            engine = Calibrated(engine, faults=faults)
        if engine.has_errors and not block_size and inputs and mass_of(inputs.survey.values):
            engine = Tied(engine, faults=faults)
    if block_size and not kriges_blocks:
        engine = BlockMeans(engine, size=block_size, faults=faults)
    limits = _given(trim=o.trim, top_cut=o.top_cut, lower=o.lower_bound, upper=o.upper_bound)
    return Bounded(engine, **limits) if limits else engine


def _closed(o: ModelOptions, method: str, inputs: Inputs, block_size: BlockSize | None) -> Engine:
    from geointerp.engines.closed import Closed, Composition

    survey = inputs.survey
    values = survey.columns[[part_column(name) for name in survey.parts]].to_numpy(float)
    alone = (replace(inputs, survey=replace(survey, values=column, parts=())) for column in values.T)
    return Closed(
        composition=Composition(survey.parts, survey.whole, Layout(inputs.samples.locations), values),
        estimators=tuple(build_engine(o, method, each, block_size) for each in alone),
        own=survey.parts.index(survey.name),
    )


def _core(
    o: ModelOptions, method: str, faults: Floats | None, block_size: BlockSize | None, secondary: SecondarySetting
) -> Engine:
    search: dict[str, Any] = {"neighbors": _neighbors(o), "faults": faults}
    if method == "cokriging":
        return CoKriging(
            secondary=secondary, variogram=o.variogram, anisotropy=o.anisotropy, drift=o.drift, block_size=block_size,
            **search,
        )  # fmt: skip
    if method in ("kriging", "svr-kriging"):
        kriging = Kriging(variogram=_variogram(o), mean=o.mean, drift=o.drift, block_size=block_size, **search)
        if method == "kriging":
            return kriging
        from geointerp.engines.trends.detrended import DetrendedKriging

        return DetrendedKriging(trend=_trend(o), kriging=kriging, axes=o.trend_axes or "both", seed=o.seed)
    if method == "rmls":
        from geointerp.engines.rmls.estimator import RMLS

        tuning = _given(
            degree=o.degree, prior=o.rmls_prior, decay=o.rmls_decay, gate=o.rmls_gate, tolerance=o.rmls_tolerance,
            threshold=o.rmls_threshold, start=o.rmls_start,
        )  # fmt: skip
        return RMLS(**{**(_PUBLISHED_RMLS if o.rmls_published else {}), **tuning}, **search)
    if method == "rbf":
        return RBF(
            **_given(kernel=o.rbf_kernel, smoothing=o.rbf_smoothing, epsilon=o.rbf_epsilon, degree=o.degree), **search
        )
    if method == "nearest":
        _refuse(o, ("neighbors", "min_neighbors", "sectors"), "does nothing for nearest, which takes one sample")
        shape = search["neighbors"] or Neighborhood()
        return IDW(neighbors=replace(shape, count=1), faults=faults)
    if method == "idw":
        return IDW(**_given(power=o.power), **search)
    return (MLS if method == "mls" else LocalPolynomial)(**_given(degree=o.degree), **search)


def _neighbors(o: ModelOptions) -> NeighborsSetting:
    shape = _given(
        minimum=o.min_neighbors, radius=o.radius, sectors=o.sectors, azimuth=o.search_azimuth, ratio=o.search_ratio,
        taper=o.taper or None, thinning=o.thinning,
    )  # fmt: skip
    if isinstance(o, SpaceSearchOptions):
        shape |= _given(
            plunge=o.search_plunge, roll=o.search_roll, vertical_ratio=o.search_vertical_ratio,
            octants=o.octants or None, per_hole=o.max_per_hole, min_holes=o.min_holes,
        )  # fmt: skip
    if not shape:
        return o.neighbors
    if o.neighbors == "all" and o.radius is None:
        raise InputError("--neighbors all uses every sample, so there is no search to shape. Give it a number.")
    if o.neighbors == "all":
        feedback.note(f"Every sample within the radius is used, up to the nearest {_WITHIN_RADIUS}.")
    return Neighborhood(count=_WITHIN_RADIUS if o.neighbors == "all" else o.neighbors, **shape)


def _variogram(o: ModelOptions) -> VariogramFit | BlockBootstrap:
    template = _template(o)
    fit = VariogramFit(
        model=template, method=o.fit, estimator=o.estimator, lag=o.lag, max_lag=o.max_lag, anisotropy=o.anisotropy
    )
    if (
        o.anisotropy in ("auto", "fit")
        and template
        and all(term.ratio is not None for term in template.terms)
        and not getattr(o, "z", None)
    ):
        raise InputError("--anisotropy has nothing to fit, as the variogram states its own azimuth and ratio.")
    if is_given(fit):
        _refuse(o, ("fit", *_LAGS), "does nothing, as the variogram has nothing left to fit")
    if o.fit in ("ml", "reml"):
        _refuse(o, _LAGS, f"does nothing for --fit {o.fit}, which uses no lags")
    if not o.bootstrap:
        _refuse(o, ("blocks", "replicates"), "needs --bootstrap")
        return fit
    if o.anisotropy in ("auto", "fit"):
        raise InputError("The bootstrap corrects an isotropic variogram, so it cannot fit an --anisotropy.")
    return BlockBootstrap(fit=fit, blocks=o.blocks, seed=o.seed, **_given(replicates=o.replicates))


def _template(o: ModelOptions) -> Template | None:
    """The variogram, with the parameters that have options of their own held fixed."""
    stated_model = of_one_variable(o.variogram)
    held = _given(**{name: getattr(o, name) for name in _HELD})
    if not held and o.nugget is None:
        return None if stated_model is None else template_of(stated_model)
    family = "matern" if o.smoothness else "spherical"
    if stated_model is None:
        feedback.note(f"No variogram family was named, so the fixed parameters apply to a {family} model.")
    template = template_of(family if stated_model is None else stated_model)
    if held and len(template.terms) != 1:
        raise InputError(
            f"{flag(next(iter(held)))} needs a variogram of one structure. Write the value into the sum instead."
        )
    stated = {"nugget": template.nugget, **(vars(template.terms[0]) if held else {})}
    _refuse(o, [name for name in ("nugget", *held) if stated[name] is not None], "is already fixed by the variogram")
    terms: tuple[Term, ...] = (replace(template.terms[0], **held),) if held else template.terms
    return Template(template.nugget if o.nugget is None else o.nugget, terms)


def _trend(o: ModelOptions) -> Any:
    from geointerp.engines.trends.linear import PolynomialTrend, SplineTrend
    from geointerp.engines.trends.polish import MedianPolishTrend
    from geointerp.engines.trends.svr import SVRTrend

    if o.trend != "polynomial":
        _refuse(o, ("trend_degree",), "needs --trend polynomial")
    if o.trend is None or o.trend == "svr":
        return SVRTrend(seed=o.seed, **_given(**{name: getattr(o, option) for name, option in _SVR.items()}))
    _refuse(o, _SVR.values(), "is for --trend svr")
    if o.trend == "polynomial":
        return PolynomialTrend(degree=o.trend_degree or 1)
    return (
        {"spline": SplineTrend(), "median-polish": MedianPolishTrend()}[o.trend]
        if isinstance(o.trend, str)
        else o.trend
    )


def _given(**settings: Any) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if value is not None}


def _refuse(options: ModelOptions, names: Iterable[str], reason: str) -> None:
    for name in names:
        if getattr(options, name) is not None:
            raise InputError(f"{flag(name)} {reason}.")
