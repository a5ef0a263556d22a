"""The method that a command's options name, in the form in which the core fits it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, Self

from geointerp import feedback
from geointerp.commands.options.kriging import OF_A_STRUCTURE, OF_THE_LAGS
from geointerp.commands.options.methods import METHODS, ModelOptions
from geointerp.commands.runner.declaration import Group
from geointerp.commands.steps.domains import domain_variograms
from geointerp.commands.steps.engines import build_engine, estimator_name, estimator_of
from geointerp.commands.steps.saved import with_saved_settings
from geointerp.core.samples import Samples
from geointerp.engines.base import Engine
from geointerp.engines.cokriging.estimator import CoKriging
from geointerp.engines.kriging.estimator import Kriging
from geointerp.errors import InputError
from geointerp.remedies import option
from geointerp.variogram.coregionalization import of_one_variable
from geointerp.variogram.fitting import is_given
from geointerp.variogram.models import Variogram

# For each option of a search, the one that lists its value in every pass.
_BY_PASS = {"radius": "pass_radii", "min_neighbors": "pass_min_neighbors", "min_holes": "pass_min_holes"}
# The options that shape the fit of a variogram, and so do nothing once it is given.
_OF_A_FIT: dict[str, Any] = {
    **dict.fromkeys(["fit", *OF_THE_LAGS, "anisotropy"]),
    **dict.fromkeys(["nugget", *OF_A_STRUCTURE]),
    **dict.fromkeys(["blocks", "replicates", "domain_variograms"]),
    "bootstrap": False,
}
# An estimator brings its own settings of these kinds.
_OF_AN_ESTIMATOR = (
    Group.METHOD,
    Group.VARIOGRAM,
    Group.BOOTSTRAP,
    Group.TREND,
    Group.SEARCH,
    Group.SECONDARY,
    Group.RMLS,
)
_FEWEST_TO_CALIBRATE = 10
_FEWEST_FOR_A_TREND = 5
_OF_ANY_METHOD = {"method", "covariate", "categorical", "terrain", "faults", "support_at", "support_at_crs"}


@dataclass(frozen=True)
class ChosenMethod:
    """A method's name, and the options that shape it. This is the core's ``Method``."""

    name: str
    options: ModelOptions
    has_own_variogram: bool = field(default=False, kw_only=True)  # the user named one for this domain

    @property
    def fewest_samples(self) -> int:
        """Two samples are enough for some estimate, but not for a learned trend or for measured errors."""
        if self.is_calibrated:
            return _FEWEST_TO_CALIBRATE
        return _FEWEST_FOR_A_TREND if self.name == "svr-kriging" else 2

    @property
    def has_errors(self) -> bool:
        """Whether its engines give standard errors."""
        if self.is_calibrated:
            return True
        estimator = estimator_of(self.options)
        if estimator is None:
            return METHODS[self.name].has_errors
        return isinstance(estimator, Engine) and estimator.has_errors

    @property
    def is_calibrated(self) -> bool:
        """Whether the user asked for errors that are measured on held-out samples."""
        return self.options.calibrate

    @property
    def is_aimed(self) -> bool:
        """Whether its fit is suited to the distances of some points or polygons."""
        return self.name in ("auto", "cokriging") or self.is_calibrated

    @property
    def is_transformed(self) -> bool:
        """Whether the user asked for a transform."""
        return self.options.transform not in (None, "none")

    @property
    def may_borrow_a_variogram(self) -> bool:
        """Whether it is kriging with a variogram still to fit, whose sills the user has left open."""
        if self.has_own_variogram or self.options.nugget is not None or self.options.partial_sill is not None:
            return False
        is_kriging = self.name == "kriging" and estimator_of(self.options) is None
        return is_kriging and not is_given(of_one_variable(self.options.variogram))

    @property
    def kriges_blocks(self) -> bool:
        """Whether a block's estimate is linear in the samples, and so has an efficiency and a slope."""
        estimator = estimator_of(self.options)
        is_plain = estimator is None or isinstance(estimator, Kriging | CoKriging)
        is_kriging = self.name == "kriging" or (self.name == "cokriging" and self.options.faults is None)
        return is_plain and is_kriging and not (self.is_transformed or self.is_calibrated)

    def require_errors(self) -> None:
        """Refuse, before any fit, a method that has no error model."""
        if not self.has_errors:
            build_engine(self.passes()[-1].options, self.name).require_errors()

    def for_domain(self, number: int, samples: Samples) -> Self:
        """Return the method with one domain's own variogram, and with the settings that a saved one implies."""
        given = domain_variograms(self.options.domain_variograms, samples.domains)
        options = replace(self.options, variogram=given.get(number, self.options.variogram))
        options = with_saved_settings(options, samples, self.name)
        return replace(self, options=options, has_own_variogram=number in given)

    def with_variogram(self, variogram: Variogram) -> Self:
        """Return the method with a variogram that leaves nothing to fit."""
        return replace(self, options=replace(self.options, variogram=variogram, **_OF_A_FIT))

    def passes(self) -> Sequence[Self]:
        """Return the method once for each search pass, the strictest first."""
        cleared: dict[str, Any] = {name: () for name in _BY_PASS.values() if hasattr(self.options, name)}
        searches = _searches(self.options)
        if not searches:
            return [self]
        return [replace(self, options=replace(self.options, **cleared, **search)) for search in searches]

    def engine(self, samples: Samples, *, for_blocks: bool = False) -> Engine:
        """Return an unfitted engine of points. One that is ``for_blocks`` lacks what only points need."""
        return build_engine(self.options, self.name, samples, for_blocks=for_blocks)


def choose_method(options: Any) -> str:
    """Return the method that was named, or else the first that takes every option given."""
    estimator = estimator_of(options)
    if estimator is not None:
        return _checked_estimator(options, estimator)
    if options.method is not None:
        require_used(options, [options.method])
        return options.method
    special = [parameter for parameter in options.given() if parameter.methods]
    fitting = [method for method in METHODS if all(method in parameter.methods for parameter in special)]
    if not fitting:
        raise InputError(
            f"No one method takes all of {', '.join(option(each.name) for each in special)}.",
            remedies=[f"name one with {option('method')}"],
        )
    blocks = next((each.name for each in options.given() if each.name in ("block", "block_size")), None)
    if blocks and fitting[0] == "auto" and "kriging" in fitting and options.transform is None:
        feedback.note(
            f"Using {option('method', 'kriging')}, because {option(blocks)} was given. {option('method', 'auto')} "
            "gives block means too."
        )
        return "kriging"
    if fitting[0] != "auto":
        reason = next(each.name for each in special if "auto" not in each.methods)
        feedback.note(f"Using {option('method', fitting[0])}, because {option(reason)} was given.")
    return fitting[0]


def require_used(options: Any, methods: Sequence[str]) -> None:
    """Refuse an option that none of ``methods`` takes."""
    for parameter in options.given():
        if parameter.methods and not set(parameter.methods) & set(methods):
            raise InputError(
                f"{option(parameter.name)} does nothing for {' or '.join(methods)}. "
                f"It is for: {', '.join(parameter.methods)}."
            )


def _checked_estimator(options: Any, estimator: Any) -> str:
    """Return the name of an estimator's method, and refuse the options that belong to the estimator itself."""
    name = estimator_name(estimator)
    for parameter in options.given():
        if parameter.name in _OF_ANY_METHOD or parameter.name in ("calibrate", "novelty", "no_validation"):
            continue
        if parameter.kind.is_output:
            if parameter.methods and name not in parameter.methods:
                raise InputError(f"{option(parameter.name)} is for: {', '.join(parameter.methods)}; not for {name}.")
        elif parameter.group in _OF_AN_ESTIMATOR or parameter.methods:
            raise InputError(
                f"{option(parameter.name)} cannot change an estimator that is given as {option('method')}.",
                remedies=["set it on the estimator", "name the method instead"],
            )
    return name


def _searches(options: ModelOptions) -> list[dict[str, Any]]:
    """Return what each pass changes in the search; nothing if there are no passes."""
    names = [name for name, listing in _BY_PASS.items() if getattr(options, listing, ())]
    given = {_BY_PASS[name]: getattr(options, _BY_PASS[name]) for name in names}
    for name in names:
        if getattr(options, name) is not None:
            raise InputError(f"{option(_BY_PASS[name])} sets {option(name)} for each pass. Give one of them.")
    if len({len(values) for values in given.values()}) > 1:
        raise InputError(f"{' and '.join(map(option, given))} must each list one number for every pass.")
    searches = [dict(zip(names, row, strict=True)) for row in zip(*given.values(), strict=True)]
    for number, (before, after) in enumerate(pairwise(searches), 2):
        if all(after[name] <= before[name] if name == "radius" else after[name] >= before[name] for name in names):
            raise InputError(f"Pass {number} asks no less than the one before it. List the strictest pass first.")
    return searches
