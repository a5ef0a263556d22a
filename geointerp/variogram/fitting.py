"""From samples to a variogram model: which fit is used, and what is said about the result."""

from dataclasses import dataclass, replace

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.ellipsoid import Ellipsoid
from geointerp.numerics.holes import infer_holes, without_twins
from geointerp.numerics.plane import diameter
from geointerp.numerics.spacing import spacing
from geointerp.numerics.threads import in_parallel
from geointerp.remedies import option, remedy
from geointerp.variogram import empirical
from geointerp.variogram.ellipsoids import fit_ellipsoids, shaped, unshaped, without_extremes
from geointerp.variogram.least_squares import fit_curves
from geointerp.variogram.likelihood import Effort, Likelihood, maximise
from geointerp.variogram.models import ModelSetting, Variogram, model_of, needs_space_error, template_of
from geointerp.variogram.single import SingleFit, is_single
from geointerp.variogram.space import Scales, Space
from geointerp.variogram.templates import Template, parse_template

METHODS = ("reml", "ml", "ols", "wls", "wls-distance", "gls")
ANISOTROPIES = ("auto", "fit", "none")
DIRECTIONS = (0.0, 45.0, 90.0, 135.0)
MIN_SAMPLES = 5
NO_STRUCTURE = (
    "The samples show no clear spatial structure: near samples are no more alike than far ones. "
    "The map says little more than the mean."
)
NO_RESIDUAL_STRUCTURE = "What the trend leaves shows no clear spatial structure, so kriging adds little to it."
_CANDIDATES = ("exponential", "spherical", "matern(smoothness=1.5)")
# The automatic method fits many models, each many times, and blends them, so it can spare some precision in each.
_WHEN_ASKED, _BY_DEFAULT, _FOR_CANDIDATES = Effort(1000), Effort(300), Effort(120, 16, 700, 900)
_IN_SPACE, _IN_SPACE_FOR_CANDIDATES = Effort(300, 24, 2000, 2000), Effort(120, 20, 1500, 1000)
_FIRST_LOOK = Effort(120, 16, 1000, 500)
# The fall in deviance that two more parameters must bring: the 5% point of chi-squared with two degrees of freedom.
_EVIDENCE = 6.0
# The rise in deviance that rejects a model of three parameters: the 1% point with three degrees of freedom.
_REJECTION = 11.3


@dataclass(frozen=True, kw_only=True)
class VariogramFit:
    """How to fit a variogram.

    ``model`` is a family name or a sum whose stated parameters are held fixed; None tries several families. ``method``
    is reml, ml, ols, wls (Cressie's N / gamma^2), wls-distance (gstat's N / h^2) or gls; None means reml (or
    wls-distance where that is about as likely), or wls if ``estimator``, ``lag`` or ``max_lag`` is given.
    ``anisotropy`` is "fit", "none", or "auto" for one kept only where the data support it; None means "auto" when no
    model is named, and otherwise "none". ``regularize`` adds to the likelihood a weak prior for isotropy and for a
    range within the survey; None means yes, unless a method is named or anisotropy is "fit". In space an ellipsoid is
    fitted, under that prior, unless the model states one or ``anisotropy`` is "none".
    """

    model: ModelSetting | None = None
    method: str | None = None
    estimator: str | None = None
    lag: float | None = None
    max_lag: float | None = None
    anisotropy: str | None = None
    regularize: bool | None = None

    def __post_init__(self) -> None:
        for value, choices in ((self.method, METHODS), (self.anisotropy, ANISOTROPIES)):
            if value is not None and value not in choices:
                raise InputError(f"Cannot fit a variogram with {value!r}. Choose from: {', '.join(choices)}.")

    @property
    def uses_lags(self) -> bool:
        return (self.estimator, self.lag, self.max_lag) != (None, None, None)

    @property
    def resolved_method(self) -> str:
        return self.method or ("wls" if self.uses_lags else "reml")


@dataclass(frozen=True)
class Fitted:
    model: Variogram
    method: str  # "given" if nothing was left to fit
    log_likelihood: float | None = None
    structured: bool | None = None  # None where the fit does not test it


def settings_of(variogram: "ModelSetting | VariogramFit | None") -> VariogramFit:
    return variogram if isinstance(variogram, VariogramFit) else VariogramFit(model=variogram)


def is_given(variogram: ModelSetting | VariogramFit | None) -> bool:
    """Whether nothing is left to fit."""
    settings = settings_of(variogram)
    return (
        settings.model is not None and settings.anisotropy in (None, "none") and template_of(settings.model).is_complete
    )


def fit_variogram(
    variogram: ModelSetting | VariogramFit | None,
    xy: Floats,
    values: Floats,
    design: Floats | None = None,
    faults: Floats | None = None,
    holes: Integers | None = None,
) -> Fitted:
    """``design`` holds the mean's terms as columns: a constant if None, and no columns for a known mean of zero."""
    settings = settings_of(variogram)
    if settings.model is not None and is_given(settings):
        return Fitted(model_of(template_of(settings.model)), "given")
    templates = [template_of(settings.model)] if settings.model is not None else list(map(parse_template, _CANDIDATES))
    if xy.shape[1] == 2 and any(term.needs_space for term in templates[0].terms):
        raise needs_space_error()
    design = np.ones((len(xy), 1)) if design is None else design
    if len(xy) < MIN_SAMPLES + max(0, design.shape[1] - 1):
        raise InputError(
            f"Too few samples to fit a variogram: {len(xy)}, and it takes {MIN_SAMPLES + max(0, design.shape[1] - 1)}.",
            remedies=[
                remedy(f"give a complete {option('variogram')}", needs=["variogram"]),
                remedy(f"use {option('method', 'idw')}", needs=[("method", "idw")]),
            ],
        )
    residuals = detrended(values, design)
    if residuals.std() <= 1e-10 * np.abs(values).max():
        feedback.note("The mean and drift explain the values exactly, so there is no variogram to fit and no error.")
        return Fitted(Variogram(max(1e-12 * np.abs(values).max(), 1e-70) ** 2), "constant")
    problem = _Problem(xy, residuals, design, faults, settings)
    if xy.shape[1] == 3:
        fitted = problem.in_space(templates, infer_holes(xy) if holes is None else holes)
    elif settings.resolved_method in ("ml", "reml"):
        fitted = problem.by_likelihood(templates)
    else:
        fitted = problem.by_lags(templates)
    if fitted.structured is False and design.shape[1] < 2:
        feedback.warn(NO_STRUCTURE)
    elif fitted.structured is False:
        feedback.note(NO_RESIDUAL_STRUCTURE)
    return fitted


def detrended(values: Floats, design: Floats) -> Floats:
    return values - design @ np.linalg.lstsq(design, values, rcond=None)[0] if design.shape[1] else values


def scales_of(xy: Floats, values: Floats) -> Scales:
    span = diameter(xy)
    return Scales(float(np.mean(values**2)), min(spacing(xy) / 2, span / 10), 10 * span, span)


class _Problem:
    """One set of residuals, to which several templates may be fitted."""

    def __init__(
        self, xy: Floats, residuals: Floats, design: Floats, faults: Floats | None, settings: VariogramFit
    ) -> None:
        self._xy, self._residuals, self._design, self._faults, self._settings = xy, residuals, design, faults, settings
        self._scales, self._method = scales_of(xy, residuals), settings.resolved_method
        self._estimated: dict[bool, list[empirical.EmpiricalVariogram]] = {}
        self._anisotropy = settings.anisotropy or ("auto" if settings.model is None else "none")

    def by_likelihood(self, templates: list[Template]) -> Fitted:
        likelihood, shrink = self._likelihood(), self._settings.regularize
        if shrink is None:
            shrink = self._settings.method is None and self._anisotropy != "fit"

        def fit(job: tuple[Template, bool]) -> tuple[Variogram, float]:
            space = Space(job[0], self._scales, anisotropic=job[1], relative=True)
            return maximise(likelihood, space, shrink=shrink)

        fits = in_parallel(fit, [(template, self._anisotropy == "fit") for template in templates])
        best = min(range(len(fits)), key=lambda i: fits[i][1])
        model, deviance = fits[best]
        structured = self._is_structured(likelihood, deviance)
        if self._anisotropy == "auto" and structured:
            stretched = fit((templates[best], True))
            model, deviance = (
                stretched if stretched[1] < deviance - _EVIDENCE * likelihood.exaggeration(model) else (model, deviance)
            )
        is_default = self._settings.method is None and self._settings.regularize is None
        is_isotropic = all(each.ratio == 1 for each in model.structures)
        if (
            is_default
            and structured
            and is_isotropic
            and (visual := self._following_the_lags(templates, likelihood, deviance))
        ):
            return visual
        # A fit that stops at the optimiser's floor means a nugget of zero, but smooth families need that floor to
        # solve.
        if templates[best].nugget is None and model.nugget < 1e-6 * model.total_sill and not is_smooth(model):
            model = replace(model, nugget=0.0)
        return Fitted(model, self._method, -deviance / 2, structured if model.structures else None)

    def in_space(self, templates: list[Template], holes: Integers) -> Fitted:
        """The ellipsoid is always found by likelihood. Least squares then fits the lags as measured by it."""
        settings, by_lags = self._settings, self._method not in ("ml", "reml")
        if by_lags and (self._faults is not None or self._method == "gls"):
            raise InputError(
                f"In three dimensions there is no gls fit, and with {option('faults')} no fit to lags.",
                remedies=[f"use {option('fit', 'reml')}"],
            )

        # A wedge often repeats the assays of its parent hole, which would pass for perfect continuity.
        rows = without_twins(self._xy, spacing(self._xy) / 3)
        rows = rows if 2 * len(rows) > max(len(holes), 100) else np.arange(len(holes))
        tamed = self._residuals if settings.method in ("ml", "reml") else without_extremes(self._residuals)
        xy, residuals, design, holes = self._xy[rows], tamed[rows], self._design[rows], holes[rows]

        def likelihood(shape: Ellipsoid | None) -> Likelihood:
            effort = _FIRST_LOOK if shape is None else _IN_SPACE_FOR_CANDIDATES if settings.regularize else _IN_SPACE
            return Likelihood(
                xy, residuals, design, restricted=self._method != "ml", faults=self._faults,
                effort=effort, holes=holes, shape=shape,
            )  # fmt: skip

        named = None if settings.model is None else templates[0]
        model, deviance, used = fit_ellipsoids(
            likelihood, named, self._scales, anisotropic=settings.anisotropy != "none", may_nest=not by_lags
        )
        structured = self._is_structured(used, deviance) if model.structures else None
        if not by_lags or not model.structures:
            is_free = named is None or named.nugget is None
            if is_free and model.nugget < 1e-4 * model.total_sill and not is_smooth(model):  # on its way to zero
                model = replace(model, nugget=0.0)
            return Fitted(model, self._method, -deviance / 2, structured)
        shape = max(model.structures, key=lambda each: each.partial_sill).ellipsoid
        reduced = (self._xy - self._xy.mean(axis=0)) @ shape.frame().T
        problem = _Problem(reduced, self._residuals, self._design, None, settings)
        template = unshaped(named or parse_template(model.structures[0].family))
        model = problem._least_squares(template, self._method, anisotropic=False)
        return Fitted(shaped(model, shape), self._method, None, structured)

    def _following_the_lags(self, templates: list[Template], likelihood: Likelihood, to_beat: float) -> Fitted | None:
        """A least-squares fit, if the likelihood finds it about as good as its own.

        Likelihood attends to the short lags, and may miss the others by far. This one predicts as well, and a reader
        can see that it fits.
        """
        try:
            models = [self._least_squares(template, "wls-distance", anisotropic=False) for template in templates]
        except InputError:
            return None
        deviance, model = min(
            ((likelihood.deviance(each, relative=False)[0], each) for each in models), key=lambda pair: pair[0]
        )
        return Fitted(model, "wls-distance", -deviance / 2, True) if deviance < to_beat + _REJECTION else None

    def by_lags(self, templates: list[Template]) -> Fitted:
        """Least squares cannot test a model, so families and an automatic anisotropy are judged by likelihood."""
        models = [
            self._least_squares(template, self._method, anisotropic=self._anisotropy == "fit") for template in templates
        ]
        if len(models) == 1 and self._anisotropy != "auto":
            return Fitted(models[0], self._method)
        likelihood = self._likelihood()
        deviances = [likelihood.deviance(model, relative=True)[0] for model in models]
        best = int(np.argmin(deviances))
        structured = self._is_structured(likelihood, deviances[best])
        if self._anisotropy == "auto" and structured:
            stretched = self._least_squares(templates[best], self._method, anisotropic=True)
            if likelihood.deviance(stretched, relative=True)[0] < deviances[best] - _EVIDENCE * likelihood.exaggeration(
                models[best]
            ):
                return Fitted(stretched, self._method, None, structured)
        return Fitted(models[best], self._method, None, structured)

    def _likelihood(self) -> Likelihood:
        is_named = self._settings.method in ("ml", "reml")
        effort = _WHEN_ASKED if is_named else _FOR_CANDIDATES if self._settings.regularize else _BY_DEFAULT
        restricted = self._method != "ml"
        return Likelihood(
            self._xy, self._residuals, self._design, restricted=restricted, effort=effort, faults=self._faults
        )

    def _is_structured(self, likelihood: Likelihood, deviance: float) -> bool:
        return bool(likelihood.deviance(Variogram(1.0), relative=True)[0] - deviance > _EVIDENCE)

    def _curves(self, directional: bool) -> list[empirical.EmpiricalVariogram]:
        if directional not in self._estimated:
            lags = empirical.choose_lags(self._xy, self._settings.lag, self._settings.max_lag)
            estimator = self._settings.estimator or "matheron"
            self._estimated[directional] = [
                empirical.estimate(self._xy, self._residuals, lags, estimator, azimuth, faults=self._faults)
                for azimuth in (DIRECTIONS if directional else (None,))
            ]
        return self._estimated[directional]

    def _least_squares(self, template: Template, method: str, *, anisotropic: bool) -> Variogram:
        directional = anisotropic or any(
            term.ratio != 1 and (term.ratio, term.azimuth) != (None, None) for term in template.terms
        )
        curves = self._curves(directional)
        space = Space(template, self._scales, anisotropic=anisotropic)
        usable = sum(int(np.count_nonzero(curve.semivariance)) for curve in curves)
        if usable < len(space.keys):
            raise InputError(
                f"Only {feedback.counted(usable, 'lag')} hold differing pairs, too few to fit {len(space.keys)} "
                "parameters.",
                remedies=[
                    remedy(f"change {option('lag')} or {option('max_lag')}", needs=["lag"]),
                    remedy(f"use {option('fit', 'reml')}", needs=[("fit", "reml")]),
                ],
            )
        if not space.keys:
            return model_of(template)
        if is_single(template) and not directional and method != "gls":
            single = SingleFit(template, self._scales, method)
            return single.model(single(curves[0].distance, curves[0].semivariance, curves[0].pairs * 1.0))
        return fit_curves([curve for curve in curves if len(curve.pairs)], space, method, self._xy)


def is_smooth(model: Variogram) -> bool:
    """Whether every structure is flat at the origin, so that close samples can make kriging ill-conditioned."""
    parts = [each for each in model.structures if each.partial_sill]
    return bool(parts) and all(each.family == "gaussian" or (each.smoothness or 0) >= 1 for each in parts)
