"""Saved variograms and choices: what they were fitted to, and whether that is what they are now given."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from geointerp import feedback
from geointerp.commands.options.kriging import OF_A_STRUCTURE
from geointerp.commands.options.methods import ModelOptions
from geointerp.core.samples import Samples
from geointerp.documents import FittedTo
from geointerp.engines.base import Engine
from geointerp.engines.cokriging.estimator import CoKriging, given_model
from geointerp.engines.kriging.estimator import Kriging
from geointerp.engines.scales import BoxCox, likeliest_power
from geointerp.engines.transformed import Transformed
from geointerp.errors import InputError
from geointerp.geodata.reading.names import listed, matches
from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import at_most
from geointerp.remedies import option
from geointerp.variogram.families import range_per_scale
from geointerp.variogram.models import Variogram, model_text
from geointerp.variogram.templates import names_a_file, parse_template

if TYPE_CHECKING:
    from geointerp.auto.recipes import Choice

_O = TypeVar("_O", bound=ModelOptions)
_FAR = 10  # the factor between two variances at which they cannot be of one quantity
_COMPARED = 2000


def labelled_variogram(engine: Engine, samples: Samples, options: ModelOptions) -> Variogram:
    """Return the fitted engine's variogram, knowing what it describes."""
    kriging = engine.part(Kriging)
    return replace(kriging.variogram_, fitted_to=_of_model(engine, kriging.drift, samples, options))


def saved_model_text(engine: Engine, samples: Samples, options: ModelOptions) -> str:
    """Return the text of a saved variogram, or of a saved coregionalisation."""
    if cokriging := engine.find(CoKriging):
        return replace(cokriging.model_, fitted_to=_of_model(engine, cokriging.drift, samples, options)).text()
    return model_text(labelled_variogram(engine, samples, options))


def _of_model(engine: Engine, drift: str | None, samples: Samples, options: ModelOptions) -> FittedTo:
    from geointerp.engines.trends.detrended import DetrendedKriging

    transformed = engine.find(Transformed)
    scale = transformed.describe()["transform"] if transformed else {}
    return replace(
        _of_samples(samples),
        transform=scale.get("name"),
        offset=scale.get("offset") or None,
        power=scale.get("power") if scale.get("name") == "box-cox" else None,
        drift=drift,
        trend=_trend_name(options) if engine.find(DetrendedKriging) else None,
    )


def labelled_choice(engine: Engine, samples: Samples) -> "Choice":
    """Return the automatic method's choice, knowing what it was made for."""
    from geointerp.auto.estimator import Auto

    return replace(engine.part(Auto).choice_, fitted_to=_of_samples(samples))


def _of_samples(samples: Samples) -> FittedTo:
    return FittedTo(
        field=samples.name,
        covariates=tuple(each.name for each in samples.covariates),
        unit=None if samples.metres is None else samples.distance_unit,
        metres_per_unit=samples.metres,
    )


def _trend_name(options: ModelOptions) -> str:
    trend = options.trend or "svr"
    return trend if isinstance(trend, str) else type(trend).__name__


def with_saved_settings(options: _O, samples: Samples, method: str) -> _O:
    """Return the options with what a saved variogram or choice implies. What contradicts it is refused."""
    if options.choice is not None:
        from geointerp.auto.recipes import Choice

        choice = Choice.load(options.choice) if isinstance(options.choice, str) else options.choice
        if isinstance(choice, Choice):
            _check_choice(choice, samples)
    model = options.variogram
    if method == "cokriging":
        return _with_saved_coregionalization(options, samples)
    if _is_coregionalization(model):
        raise InputError(
            f"That {option('variogram')} is a model for {option('method', 'cokriging')} with its "
            f"{option('secondary')}, "
            f"not for {method}."
        )
    if is_file := isinstance(model, str) and names_a_file(model):
        model = Variogram.load(model)
    if not isinstance(model, Variogram):
        return options
    fitted_to = model.fitted_to
    if fitted_to is not None:
        _require_same_field(model, fitted_to, samples)
        options = _on_the_same_scale(options, fitted_to)
        options = _with_the_same_mean(options, fitted_to, samples, method)
        model = _in_the_same_unit(model, fitted_to, samples)
    if is_file and samples.dimensions == 3 and all(each.ellipsoid.is_planar for each in model.structures):
        feedback.warn(
            "The saved variogram has no vertical ratio, so its range holds downward too. If it was fitted in plan, "
            f"fit it again with {option('z')}."
        )
    if is_file or fitted_to is not None:
        _check_sill(model, options, samples, method)
    return _overridden(options, model)


def _is_coregionalization(model: Any) -> bool:
    try:
        return given_model(model) is not None
    except InputError:
        return False


def _with_saved_coregionalization(options: _O, samples: Samples) -> _O:
    model = given_model(options.variogram)
    if model is None:
        return options
    for name in ("anisotropy", "secondary_transform"):
        if getattr(options, name):
            raise InputError(f"{option(name)} does nothing, as the saved model has nothing left to fit.")
    if (fitted_to := model.fitted_to) is not None:
        if not _is_same_field(fitted_to.field, samples.name):
            raise InputError(
                f"The saved model was fitted to {fitted_to.field!r}, not to {samples.name!r}. Fit another."
            )
        options = _with_the_same_mean(_on_the_same_scale(options, fitted_to), fitted_to, samples, "cokriging")
        model = replace(model, structures=_in_the_same_unit(model.direct(0), fitted_to, samples).structures)
    _check_sill(model.direct(0), options, samples, "cokriging")
    return replace(options, variogram=model)


def _is_same_field(saved: str | None, name: str) -> bool:
    """Zn is 'Zn (ppm)', and a shapefile cuts a name to ten characters."""
    if saved is None:
        return True
    return bool(matches(saved, [name]) or matches(name, [saved])) or name[:10] == saved or saved[:10] == name


def _require_same_field(model: Variogram, fitted_to: FittedTo, samples: Samples) -> None:
    if not _is_same_field(fitted_to.field, samples.name):
        raise InputError(
            f"The saved variogram was fitted to {fitted_to.field!r}, not to {samples.name!r}. Fit one to this field; "
            "or, if it is the same quantity under another name, give the model as text: "
            f"{option('variogram', str(model))}."
        )


def _on_the_same_scale(options: _O, fitted_to: FittedTo) -> _O:
    saved = {"transform": fitted_to.transform or "none", "offset": fitted_to.offset, "box_cox_power": fitted_to.power}
    if options.offset and fitted_to.transform and fitted_to.offset is None:
        saved["offset"] = 0.0
    return _adopted(options, saved)


def _with_the_same_mean(options: _O, fitted_to: FittedTo, samples: Samples, method: str) -> _O:
    """Return the options with the saved drift. What a drift, covariates or a trend leave has a variogram of its own."""
    covariates = [each.name for each in samples.covariates]
    if len(covariates) != len(fitted_to.covariates):
        raise InputError(
            f"The saved variogram was fitted with the covariates {listed(fitted_to.covariates)}, and this run has "
            f"{listed(covariates)}. Give the same {option('covariate')}, or fit the variogram again."
        )
    if set(covariates) != set(fitted_to.covariates):
        feedback.warn(
            f"The saved variogram was fitted with the covariates {listed(fitted_to.covariates)}. It holds for "
            f"{listed(covariates)} only if they are the same quantities."
        )
    trend = _trend_name(options) if method == "svr-kriging" else None
    if trend != fitted_to.trend:
        remedy = f"Give {option('method', 'kriging')}"
        if fitted_to.trend:
            remedy = f"Give {option('method', 'svr-kriging')} {option('trend', fitted_to.trend)}"
        raise InputError(
            f"The saved variogram describes {_residuals_of(fitted_to.trend)}, and this run would krige "
            f"{_residuals_of(trend)}. {remedy}, or fit the variogram again."
        )
    return _adopted(options, {"drift": fitted_to.drift or "none"})


def _residuals_of(trend: str | None) -> str:
    return f"the residuals of the {trend} trend" if trend else "values with no trend removed"


def _adopted(options: _O, saved: dict[str, Any]) -> _O:
    """Return the options, with the saved settings for those that were left out."""
    adopted = {}
    for name, value in saved.items():
        given = getattr(options, name)
        if given is None and value not in (None, "none"):
            adopted[name] = value
        elif given is not None and value is not None and not _agree(given, value):
            fitted = f"without {option(name)}" if value == "none" else f"with {option(name, value)}"
            raise InputError(
                f"The saved variogram was fitted {fitted}, so it does not hold for {option(name, given)}. "
                "Leave that option out, or fit the variogram again with it."
            )
    if adopted:
        settings = " ".join(f"{option(name, value)}" for name, value in adopted.items())
        feedback.note(f"Using {settings}, as the saved variogram was fitted so.")
    return replace(options, **adopted)


def _agree(given: str | float, saved: str | float) -> bool:
    return given == saved if isinstance(given, str) else bool(np.isclose(given, saved, rtol=1e-3, atol=0))


def _unit_factor(fitted_to: FittedTo, samples: Samples) -> float:
    """Return how many of the samples' units make one of the saved model's; 1 where either is unknown."""
    own = samples.metres
    return fitted_to.metres_per_unit / own if own and fitted_to.metres_per_unit else 1.0


def _in_the_same_unit(model: Variogram, fitted_to: FittedTo, samples: Samples) -> Variogram:
    unit = samples.distance_unit
    if (fitted_to.unit is None) != (samples.metres is None):
        feedback.note(
            "Only one of the saved variogram and the samples has a CRS or a unit, so the distances of both are taken "
            f"to be in {fitted_to.unit or unit}."
        )
    if (factor := _unit_factor(fitted_to, samples)) == 1:
        return model
    feedback.note(f"The saved variogram's ranges are converted from {fitted_to.unit} to {unit}.")
    return replace(model, structures=tuple(replace(each, scale=each.scale * factor) for each in model.structures))


def _overridden(options: _O, model: Variogram) -> _O:
    """Return the options with a complete model, in which a fixed nugget, range and so on replace what it states."""
    given = {name: value for name in ("nugget", *OF_A_STRUCTURE) if (value := getattr(options, name)) is not None}
    if changes := {name: value for name, value in given.items() if name != "nugget"}:
        if len(model.structures) != 1:
            raise InputError(
                f"{option(next(iter(changes)))} needs a variogram of one structure, and the saved one has "
                f"{len(model.structures)}. Edit its text and give that: {option('variogram', str(model))}."
            )
        reach = changes.pop("range", model.structures[0].range)
        structure = replace(model.structures[0], **changes)
        structure = replace(structure, scale=reach / range_per_scale(structure.family, structure.smoothness))
        model = replace(model, structures=(structure,))
    if given:
        model = replace(model, nugget=given.get("nugget", model.nugget))
        feedback.note(f"With {' and '.join(map(option, given))}, the saved variogram becomes {model}.")
    settled: dict[str, Any] = {**dict.fromkeys(given), "variogram": model}
    return replace(options, **settled)


def _check_sill(model: Variogram, options: ModelOptions, samples: Samples, method: str) -> None:
    """Warn if a saved model is of another size than the values.

    Its mean over the pairs of samples is the variance that it expects of them, however long its range.
    """
    rows = at_most(len(samples.values), _COMPARED)
    values = _on_working_scale(samples.values, options)
    xy = samples.locations[rows]
    if values is None or len(rows) < 10 or not np.ptp(values):
        return
    lags = xy - xy[np.random.default_rng(0).permutation(len(xy))]
    east, north = lags[:, :2].T
    up = lags[:, 2:].sum(axis=1)  # zero in the plane
    azimuth, plunge = np.degrees([np.arctan2(east, north), np.arctan2(-up, np.hypot(east, north))])
    expected = float(model.semivariance(np.linalg.norm(lags, axis=1), azimuth, plunge).mean())
    variance = float(values.var())
    # A mean that varies may explain nearly all of the variance.
    varying_mean = method == "svr-kriging" or options.drift or samples.covariates
    if not variance / _FAR ** (3 if varying_mean else 1) <= expected <= variance * _FAR:
        feedback.warn(
            f"The saved variogram has a sill of {model.total_sill:.4g}, far from the variance of "
            f"{samples.name!r}, {variance:.4g}, so the standard errors will be wrong. If it was fitted with "
            f"{option('transform')}, {option('drift')} or a trend, or in other units, give the same here; or fit it "
            "again."
        )


def _on_working_scale(values: Floats, options: ModelOptions) -> Floats | None:
    """Return the values as the variogram sees them; None where the scale is not known until the fit."""
    if options.trim is not None:
        return None
    values = values if options.top_cut is None else np.minimum(values, options.top_cut)
    if options.transform in (None, "none"):
        return values
    if options.transform == "normal-score":
        return np.array([-1.0, 1.0])
    offset = options.offset or 0.0
    if values.min() + offset <= 0:
        return None
    power = 0.0 if options.transform == "log" else options.box_cox_power
    return BoxCox(likeliest_power(values + offset) if power is None else power, offset).forward(values)


def _check_choice(choice: "Choice", samples: Samples) -> None:
    """Refuse a choice whose numbers do not suit the samples. All else in it is fitted afresh."""
    fitted_to = choice.fitted_to
    if fitted_to is None:
        return
    terms = [term for each in choice.recipes if each.variogram for term in parse_template(each.variogram).terms]
    if _unit_factor(fitted_to, samples) != 1 and any(term.has_length for term in terms):
        raise InputError(
            f"The saved choice holds a range in {fitted_to.unit}, and these distances are in {samples.distance_unit}. "
            f"Choose again without {option('choice')}."
        )
    if not _is_same_field(fitted_to.field, samples.name):
        text = f"The saved choice was made for {fitted_to.field!r}, not for {samples.name!r}"
        if any(term.partial_sill for term in terms) or any(each.offset for each in choice.recipes):
            raise InputError(
                f"{text}, and holds numbers on that field's scale. Choose again without {option('choice')}."
            )
        feedback.warn(f"{text}. Its methods are fitted afresh, but others may suit this field better.")
