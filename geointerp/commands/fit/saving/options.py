"""The options of a saved model, by their public names.

What was read from a layer or a raster is in the samples, so of those options only a label is kept.
"""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from geointerp.commands.fit.saving.archive import Reader, Writer, entry, require
from geointerp.commands.fit.saving.objects import is_a_file, read_object, with_files_read, write_object
from geointerp.commands.fit.saving.systems import is_safe_wkt
from geointerp.commands.options.fitting import FitOptions
from geointerp.commands.runner.checking import checked_options
from geointerp.commands.runner.declaration import Kind, Parameter
from geointerp.commands.steps.domains import HeldVariograms
from geointerp.documents import expanded
from geointerp.errors import InputError
from geointerp.geodata import network
from geointerp.geodata.crs.systems import means_no_crs, parse_whole_crs
from geointerp.geodata.paths import split_layer
from geointerp.geodata.survey.covariates import Covariate
from geointerp.invariants import of_kind

_OF_ONE_RUN = ("summary", "threads")
_SOURCES = (Kind.POINTS, Kind.POLYGONS, Kind.LINES, Kind.RASTER, Kind.COVARIATE)
_CRS_CODE = re.compile(r"(?:[A-Za-z]+:)?\d+(?:\+\d+)?")
_SEPARATORS = re.compile(r"[/\\:]")


@dataclass(frozen=True)
class Origin:
    """What a fit was given, as it was then. A later change of file, of folder or of estimator does not alter it."""

    options: Mapping[str, Any]  # those that were given, with nothing left to read
    paths: tuple[str, ...]  # of the files that were read

    @classmethod
    def of(cls, options: FitOptions) -> Origin:
        """Return the origin of a model that is fitted with these options."""
        paths: list[str] = []
        settled = {}
        for parameter in options.given():
            if parameter.name in _OF_ONE_RUN:
                continue
            value = getattr(options, parameter.name)
            if parameter.many:
                settled[parameter.name] = tuple(_settled(parameter, each, paths) for each in value)
            else:
                settled[parameter.name] = _settled(parameter, value, paths)
        return cls(settled, tuple(map(_absolute, paths)))

    def held(self, options: FitOptions) -> FitOptions:
        """Return the fit's options with the content of each variogram, choice or CRS in place of its file's name."""
        changes: dict[str, Any] = {}
        for parameter in options.given():
            name = parameter.name
            value = getattr(options, name)
            if name == "domain_variograms":
                changes[name] = _holding(value, self.options[name])
            elif parameter.kind is Kind.CRS:
                changes[name] = (self.options[name] or value) if _is_crs_file(value) else value
            elif parameter.kind not in _SOURCES and name not in _OF_ONE_RUN:
                changes[name] = self.options[name]
        return replace(options, **changes)


def _absolute(source: str) -> str:
    name, layer = split_layer(source)
    path = str(expanded(name).absolute())
    return path if layer is None else f"{path}|layername={layer}"


def _settled(parameter: Parameter, value: Any, paths: list[str]) -> Any:
    if parameter.kind in _SOURCES:
        return _label(parameter, value, paths)
    if parameter.kind is Kind.CRS:
        return _crs_text(value, paths)
    if parameter.name == "domain_variograms":
        return _held_variograms(value, paths)
    return with_files_read(parameter.name, value, paths)


def _label(parameter: Parameter, source: Any, paths: list[str]) -> str:
    """Return a column's name, a file's without its folders, or an object's type. An address may hold a secret."""
    if hasattr(type(source), "read_masks"):
        paths.append(source.name)
    if not isinstance(source, str):
        return f"<{type(source).__name__}>"
    if parameter.kind is Kind.COVARIATE and not Covariate(source, False).is_raster:
        return source
    if network.is_remote(source):
        return "<address>"
    paths.append(source)
    return _SEPARATORS.split(split_layer(source)[0])[-1] or "<folder>"


def _crs_text(crs: Any, paths: list[str]) -> Any:
    if _is_crs_code(crs):
        return crs
    if _is_crs_file(crs):
        paths.append(os.fspath(crs))
    try:
        return parse_whole_crs(crs).to_wkt()
    except InputError:  # so the fit had no use for it
        return None


def _is_crs_file(crs: Any) -> bool:
    return isinstance(crs, str | os.PathLike) and os.fspath(crs).lower().endswith((".prj", ".wkt"))


def _is_crs_code(crs: Any) -> bool:
    return type(crs) is int or means_no_crs(crs) or (isinstance(crs, str) and bool(_CRS_CODE.fullmatch(crs)))


def _by_domain(text: str) -> dict[str, Any]:
    """Return the variogram that the option ``domain_variograms`` gives to each name."""
    held = text.models if isinstance(text, HeldVariograms) else {}
    entries = (each.partition("=") for each in text.split(";") if each.strip())
    return {name.strip(): held.get(name.strip(), model.strip()) for name, _, model in entries}


def _held_variograms(text: str, paths: list[str]) -> dict[str, Any]:
    """Return each domain's variogram, with the content of any file."""
    return {name: with_files_read("variogram", model, paths) for name, model in _by_domain(text).items()}


def write_options(origin: Origin, writer: Writer) -> dict[str, Any]:
    """Return the entry of the options that were given."""
    saved = {}
    for name, value in sorted(origin.options.items()):
        if name == "domain_variograms":
            saved[name] = [[domain, write_object("variogram", each, name, writer)] for domain, each in value.items()]
        else:
            saved[name] = write_object(name, value, name, writer)
    return saved


def read_options(document: Any, reader: Reader) -> FitOptions:
    """Return the options of a document, after the checks that a caller's go through."""
    given: dict[str, Any] = {}
    for name, saved in entry(document, "options", dict).items():
        require(name not in _OF_ONE_RUN, f"it sets {name!r}")
        if name == "domain_variograms":
            given[name] = _read_variograms(saved, reader)
        else:
            given[name] = read_object(name, saved, reader)
    options = of_kind(checked_options(FitOptions, given), FitOptions)
    for parameter in options.given():
        value = getattr(options, parameter.name)
        for each in value if parameter.many else [value]:
            require(_names_nothing(parameter, each), f"its {parameter.name!r} names a file or an address")
    return options


def _read_variograms(saved: Any, reader: Reader) -> HeldVariograms:
    models = {name: read_object("variogram", each, reader) for name, each in saved}
    held = _holding("; ".join(f"{name}={_text_of(model)}" for name, model in models.items()), models)
    require(_by_domain(held) == models, "its 'domain_variograms' are not one for each name")
    return held


def _holding(text: str, models: Mapping[str, Any]) -> HeldVariograms:
    held = HeldVariograms(text)
    held.models = models
    return held


def _text_of(model: Any) -> str:
    return model if isinstance(model, str) else f"<{type(model).__name__}>"


def _names_nothing(parameter: Parameter, value: Any) -> bool:
    """Return whether a stored option leaves nothing to be fetched or read."""
    if parameter.kind is Kind.CRS:
        return _is_crs_code(value) or (isinstance(value, str) and is_safe_wkt(value))
    if parameter.kind not in _SOURCES:
        return not is_a_file(parameter.name, value)
    if not isinstance(value, str):
        return False
    is_column = parameter.kind is Kind.COVARIATE and not Covariate(value, False).is_raster
    return is_column or not _SEPARATORS.search(value)
