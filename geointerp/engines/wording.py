"""How messages name options to someone who calls an estimator's own methods."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass

from geointerp.remedies import Caller, Objects, Offer, Value, choices_among

_CLASSES = {
    "auto": "Auto",
    "cokriging": "CoKriging",
    "idw": "IDW",
    "kriging": "Kriging",
    "lpi": "LocalPolynomial",
    "mls": "MLS",
    "rbf": "RBF",
    "rmls": "RMLS",
    "svr-kriging": "DetrendedKriging",
}
_IN_SPACE = ("auto", "cokriging", "idw", "kriging")
# The options whose work an estimator does in another way than by a parameter.
_PHRASES = {"calibrate": "Calibrated(...)", "covariate": "covariate column in X", "z": "dimensions=3"}
_OF_A_VARIOGRAM_FIT = ("fit", "lag", "max_lag")


class EstimatorCaller(Objects):
    """Code that calls ``fit`` or ``predict``. It chooses a method by its class."""

    def spell(self, name: str, value: Value | None = None) -> str:
        """Return the parameter, or the class, that stands for the option."""
        if name == "method" and isinstance(value, str):
            return self.spell_choice(name, value)
        if name == "fit":
            return f"variogram=VariogramFit({super().spell(name, value)})"
        return _PHRASES.get(name) or super().spell(name, value)

    def spell_choice(self, name: str, choice: str) -> str:
        """Return a method's class, or any other choice as it is."""
        return _CLASSES.get(choice, choice) if name == "method" else choice


def caller_of(estimator: object, *, dimensions: int, takes_covariates: bool, works_in_space: bool) -> Caller:
    """Return the caller who has this estimator's settings, and those of the objects inside it."""
    names = {"calibrate", *_settings(estimator)}
    if "variogram" in names:
        names.update(_OF_A_VARIOGRAM_FIT)
    if takes_covariates:
        names.add("covariate")
    if works_in_space:
        names.add("z")
    methods = _IN_SPACE if dimensions == 3 else tuple(_CLASSES)
    return EstimatorCaller({name: Offer() for name in names} | {"method": Offer(methods)})


def use_method(*methods: str) -> str:
    """Return the remedy of turning to those of these methods that the caller has."""
    offered = choices_among("method", *methods)
    return f"use {offered}" if offered else ""


def _settings(holder: object) -> Iterator[str]:
    if is_dataclass(holder):
        for field in fields(holder):
            yield field.name
            yield from _settings(getattr(holder, field.name))
