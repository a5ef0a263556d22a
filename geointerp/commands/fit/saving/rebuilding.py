"""From the saved values to fitted models that give the saved answers, or say how far they are from those."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from geointerp import feedback
from geointerp.commands.fit.kept import Kept
from geointerp.commands.fit.saving.archive import require
from geointerp.commands.fit.saving.checks import tolerance_for
from geointerp.commands.fit.saving.pinning import PinnedMethod
from geointerp.commands.fit.saving.recalled import History, RecalledModel
from geointerp.commands.fit.saving.values import SavedValue
from geointerp.commands.options.fitting import FitOptions
from geointerp.commands.options.methods import METHODS
from geointerp.commands.steps.engines import estimator_name, estimator_of
from geointerp.commands.steps.methods import ChosenMethod
from geointerp.commands.steps.values import options_by_value
from geointerp.core.description import describe_fit
from geointerp.core.model import Submodel, fit_model
from geointerp.core.summary import plain
from geointerp.errors import InputError
from geointerp.invariants import of_kind
from geointerp.numerics.sharing import Topic, sharing


@dataclass(frozen=True)
class _Attempt:
    """A domain's engines, and how far their answers are from the saved ones."""

    submodel: Submodel
    departure: float
    is_pinned: bool


_Attempts = Mapping[int, _Attempt]  # by the domain's number


def rebuilt(options: FitOptions, values: Sequence[SavedValue], version: str) -> tuple[dict[str, Kept], list[str]]:
    """Return each value's model, and a warning for each whose answers are not those that ``version`` saved."""
    methods = _methods(options, values)
    kept = {}
    warnings = []
    with feedback.recording(quiet=True, show_progress=True):
        # The parts of a whole share their fits by their samples alone, so each kind of attempt has its own store.
        with sharing(Topic.PART_FITS):
            pinned = [_pinned(methods[each.name], each) for each in values]
        with sharing(Topic.PART_FITS):
            best = [_best(methods[each.name], each, own) for each, own in zip(values, pinned, strict=True)]
        for value, attempts in zip(values, best, strict=True):
            doubts = _doubts(value, attempts, version)
            model = _model(methods[value.name], value, attempts)
            kept[value.name] = Kept(model, value.notes, (*value.warnings, *doubts))
            warnings += doubts
    return kept, warnings


def _methods(options: FitOptions, values: Sequence[SavedValue]) -> dict[str, ChosenMethod]:
    """Return each value's method as it was given, with nothing pinned."""
    by_value = options_by_value(options)
    require(list(by_value) == [each.name for each in values], "its values are not those of its options")
    estimator = estimator_of(options)
    names = METHODS if estimator is None else [estimator_name(estimator)]
    require(all(each.method in names for each in values), "its method is unknown")
    return {each.name: ChosenMethod(each.method, by_value[each.name]) for each in values}


def _pinned(method: ChosenMethod, value: SavedValue) -> _Attempts:
    """Return the attempts that are told what was learned; none if there is nothing to tell, or it is refused."""
    learned = {number: fit.learned for number, fit in value.fits.items()}
    if not any(learned.values()):
        return {}
    try:
        return _attempted(PinnedMethod(method.name, method.options, learned), value)
    except InputError:
        return {}


def _best(method: ChosenMethod, value: SavedValue, pinned: _Attempts) -> _Attempts:
    """Return the pinned attempts if they give the saved answers; or else the closer of those and of a whole refit."""
    tolerance = tolerance_for(value.samples)
    if _departure(value, pinned) <= tolerance:
        return pinned
    best = dict(_attempted(method, value))
    for number, attempt in pinned.items():
        if number not in best or best[number].departure > max(attempt.departure, tolerance):
            best[number] = attempt
    return dict(sorted(best.items()))


def _attempted(method: ChosenMethod, value: SavedValue) -> _Attempts:
    samples = value.samples
    layout = None if value.asked is None else samples.layout.toward(value.asked)
    attempts = {}
    for number, submodel in fit_model(method, samples, layout).submodels.items():
        own = of_kind(submodel.method, ChosenMethod)
        departure = value.fits[number].checks.departure(submodel) if number in value.fits else np.inf
        # Whatever is fitted from here on, such as a fold, must search for itself.
        unpinned = replace(submodel, method=ChosenMethod(own.name, own.options))
        attempts[number] = _Attempt(unpinned, departure, isinstance(method, PinnedMethod))
    return attempts


def _departure(value: SavedValue, attempts: _Attempts) -> float:
    if attempts.keys() != value.fits.keys():
        return np.inf
    return max(each.departure for each in attempts.values())


def _model(method: ChosenMethod, value: SavedValue, attempts: _Attempts) -> RecalledModel:
    histories = {}
    for number, attempt in attempts.items():
        if attempt.is_pinned and attempt.departure <= tolerance_for(value.samples):
            pinned = describe_fit(method.name, attempt.submodel.samples, attempt.submodel.engine)
            histories[number] = History(value.fits[number].description, plain(pinned.learned))
    submodels = {number: attempt.submodel for number, attempt in attempts.items()}
    return RecalledModel(method, value.samples, submodels, histories)


def _doubts(value: SavedValue, attempts: _Attempts, version: str) -> list[str]:
    """Return the warning that a model's answers have changed, if they have."""
    departure = _departure(value, attempts)
    if departure <= tolerance_for(value.samples):
        return []
    spread = float(np.ptp(value.samples.values))
    how = f"differ by up to {departure:.2g}, where the samples span {feedback.number_text(spread)}"
    if not np.isfinite(departure):
        how = "are given at other points"
    return [
        f"The model of {value.name!r} does not answer here just as it did when geointerp {version:.20} saved it. At "
        f"its check points, the estimates or their standard errors {how}. If that matters, load it with that version."
    ]
