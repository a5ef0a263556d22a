"""Python objects among a model's options, each stored as the public name of its class and its settings.

Only the classes that are listed here are ever constructed from a file.
"""

from __future__ import annotations

import json
import math
import os
from dataclasses import fields, replace
from typing import Any

import numpy as np

from geointerp.auto.recipes import Choice
from geointerp.commands.fit.saving.archive import DamagedError, Reader, Writer, entry, require
from geointerp.engines.cokriging.readings import Secondary
from geointerp.engines.kriging.correction import BlockBootstrap
from geointerp.errors import InputError
from geointerp.numerics.search import Neighborhood
from geointerp.remedies import option
from geointerp.variogram.coregionalization import Coregionalization
from geointerp.variogram.fitting import VariogramFit
from geointerp.variogram.models import Variogram, model_text
from geointerp.variogram.templates import names_a_file

Document = Variogram | Coregionalization | Choice
# These have saved forms of their own, which are their settings here.
_DOCUMENTS: dict[str, Any] = {"Variogram": Variogram, "Coregionalization": Coregionalization, "Choice": Choice}
_SETTINGS = {
    "Neighborhood": Neighborhood,
    "VariogramFit": VariogramFit,
    "BlockBootstrap": BlockBootstrap,
    "Secondary": Secondary,
}
_ESTIMATORS = (
    *("Auto", "Kriging", "CoKriging", "DetrendedKriging", "RMLS", "MLS", "LocalPolynomial", "IDW", "RBF"),
    *("Transformed", "Calibrated", "Bounded", "BlockMeans"),
    *("SVRTrend", "PolynomialTrend", "SplineTrend", "MedianPolishTrend"),
)
_MAY_NAME_A_FILE = ("variogram", "model", "choice")
_ARRAYS = ("faults", "X", "values", "targets")


def _class_named(name: str) -> Any:
    """Return the listed class of this name, or None."""
    if name not in _ESTIMATORS:
        return _SETTINGS.get(name)
    from geointerp import estimators  # which imports scikit-learn

    return getattr(estimators, name)


def _settings_of(value: Any) -> dict[str, Any] | None:
    """Return the settings of an object of a listed class. A subclass may do anything, so it has none."""
    if type(value) is not _class_named(type(value).__name__):
        return None
    return {each.name: getattr(value, each.name) for each in fields(value)}


def is_a_file(setting: str, value: Any) -> bool:
    """Return whether the value of a setting is the name of a saved variogram or choice."""
    if setting not in _MAY_NAME_A_FILE or not isinstance(value, str | os.PathLike):
        return False
    return setting == "choice" or not isinstance(value, str) or names_a_file(value)


def with_files_read(setting: str, value: Any, paths: list[str]) -> Any:
    """Return a copy of a setting with the content of each file that it names. Their names are added to ``paths``."""
    if is_a_file(setting, value):
        paths.append(os.fspath(value))
        return _content_of(setting, value)
    settings = _settings_of(value)
    if settings is None:
        return value
    return replace(value, **{name: with_files_read(name, each, paths) for name, each in settings.items()})


def _content_of(setting: str, path: Any) -> Any:
    """Return what a file holds. One that cannot be read stays a name, and is refused if the model is ever saved."""
    for kind in (Choice,) if setting == "choice" else (Variogram, Coregionalization):
        try:
            return kind.load(path)
        except InputError:
            continue
    return path


def write_object(setting: str, value: Any, owner: str, writer: Writer) -> Any:
    """Return the entry of a setting's value. ``owner`` is the option that holds it."""
    if isinstance(value, np.generic):
        value = value.item()
    if is_a_file(setting, value):
        raise InputError(f"The model cannot be saved, since {option(owner)} names {value}, which could not be read.")
    if isinstance(value, float) and not math.isfinite(value):
        return {"number": str(value)}
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, np.ndarray) or setting in _ARRAYS:
        return {"array": writer.floats(value)}
    if isinstance(value, list | tuple):
        return [write_object(setting, each, owner, writer) for each in value]
    name = type(value).__name__
    if type(value) is _DOCUMENTS.get(name):
        text = model_text(value) if isinstance(value, Variogram) else value.text()
        return {"class": name, "settings": json.loads(text)}
    settings = _settings_of(value)
    if settings is None:
        raise InputError(
            f"The model cannot be saved, since {option(owner)} holds a {name}. A saved model holds no code, so only "
            "geointerp's own estimators and settings can go into it."
        )
    return {"class": name, "settings": {key: write_object(key, each, owner, writer) for key, each in settings.items()}}


def read_object(setting: str, saved: Any, reader: Reader) -> Any:
    """Return the value of a setting's entry."""
    if isinstance(saved, list):
        return tuple(read_object(setting, each, reader) for each in saved)
    if not isinstance(saved, dict):
        require(not is_a_file(setting, saved), f"its {setting!r} names a file")
        return saved
    if "number" in saved:
        return float(entry(saved, "number", str))
    if "array" in saved:
        return reader.floats(saved, "array", None, finite=False)
    name = entry(saved, "class", str)
    settings = entry(saved, "settings", dict)
    if name in _DOCUMENTS:
        return _DOCUMENTS[name].from_dict(settings)
    kind = _class_named(name)
    if kind is None:
        raise DamagedError(f"it names the class {name!r:.60}, which a model cannot hold")
    known = {each.name for each in fields(kind)}
    for key in settings:
        require(key in known, f"{name} has no setting {key!r:.60}")
    return kind(**{key: read_object(key, each, reader) for key, each in settings.items()})
