"""Turn what a caller passed into a task's typed options, or say what is wrong with it.

Results and xarray objects become frames and open rasters here, so that no reader needs to know them.
"""

import math
import os
import sys
from collections.abc import Iterable, Mapping, Sized
from difflib import get_close_matches
from typing import Any

from geointerp.commands.runner.declaration import Kind, Options, Parameter
from geointerp.errors import InputError
from geointerp.remedies import option

_LISTED_WITH_COMMAS = {Kind.CHOICE, Kind.INTEGER, Kind.NUMBER, Kind.DISTANCE}
TUPLE_SIZES = {Kind.PAIR: 2, Kind.POINT: 2, Kind.EXTENT: 4, Kind.SIDES: 3, Kind.BOX: 6}
_TAKE_TABLES = {Kind.POINTS, Kind.POLYGONS, Kind.LINES, Kind.LATTICE}
_TAKE_RASTERS = {Kind.RASTER, Kind.COVARIATE, Kind.LATTICE, Kind.POLYGONS}  # as polygons, its cells with a value
_TAKE_CELLS_AS_POINTS = {"secondary_input"}
_WANTED = {Kind.POINTS: "a table or a layer", Kind.LINES: "a layer of lines", Kind.POLYGONS: "polygons or a raster"}


def checked_options(
    declared: type[Options], given: Mapping[str, Any], settled: Mapping[str, Any] | None = None
) -> Options:
    """Return the options that ``given`` stands for, each checked against its declaration, with any ``settled`` ones."""
    parameters = {parameter.name: parameter for parameter in declared.parameters()}
    unknown = [name for name in given if name not in parameters]
    if unknown:
        name = unknown[0]
        close = get_close_matches(name, parameters, n=1)
        hint = f"Did you mean {close[0]!r}?" if close else f"The options are: {', '.join(parameters)}."
        raise InputError(f"There is no option {name!r}. {hint}")
    given = dict(given)
    for parameter in parameters.values():
        value = given.get(parameter.longer_form_of)
        if isinstance(value, Sized) and not isinstance(value, str) and len(value) == TUPLE_SIZES[parameter.kind]:
            given[parameter.name] = given.pop(parameter.longer_form_of)
    # Only a table has columns to name, which settles how to take an input that is a raster too.
    if "input" in parameters and given.get("value") is not None and _is_table(given.get("input")):
        given["input"] = given["input"].as_table()
    values = {name: _checked(parameters[name], value) for name, value in given.items() if value is not None}
    values.update(settled or {})
    for name, parameter in parameters.items():
        missing = name not in values or (parameter.many and not values[name])
        if missing and parameter.is_needed:
            raise InputError(f"{name!r} is required. {parameter.help}")
    return declared(**values)


def _checked(parameter: Parameter, value: Any) -> Any:
    if parameter.only_one and isinstance(value, list | tuple):
        if len(value) != 1:
            raise InputError(f"{option(parameter.name)} takes one column here, not {len(value)}. {parameter.only_one}")
        (value,) = value
    if not parameter.many:
        return _one(parameter, value)
    if _is_source(value):
        items = [value]
    elif isinstance(value, Mapping) and all(map(_is_source, value.values())):
        items = list(value.values())  # the maps of several fields
    else:
        items = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if parameter.kind in _LISTED_WITH_COMMAS:
        items = [part for item in items for part in (item.split(",") if isinstance(item, str) else [item])]
    return tuple(_one(parameter, item) for item in items)


def _one(parameter: Parameter, value: Any) -> Any:
    kind = parameter.kind
    if kind in _TAKE_TABLES | _TAKE_RASTERS and (_is_source(value) or _is_result(value)):
        return _in_place_of_a_file(parameter, value)
    if kind is Kind.VARIOGRAM and _is_result(value):
        return _variogram_of(parameter, value)
    if kind in (Kind.INTEGER, Kind.NUMBER, Kind.DISTANCE):
        return _number(parameter, value)
    if kind is Kind.COUNT_OR_ALL:
        return "all" if str(value).strip().lower() == "all" else _number(parameter, value)
    if kind in TUPLE_SIZES:
        parts = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        if len(parts) != TUPLE_SIZES[kind]:
            raise InputError(f"{option(parameter.name)} takes {TUPLE_SIZES[kind]} numbers, not {value!r}.")
        return tuple(_number(parameter, part) for part in parts)
    if parameter.takes_estimator and not isinstance(value, str):
        return value
    if kind is Kind.CHOICE:
        choice = str(value).strip().lower()
        if choice not in parameter.choices:
            raise InputError(
                f"{option(parameter.name)} cannot be {value!r}. Choose from: {', '.join(parameter.choices)}."
            )
        return choice
    if kind is Kind.FLAG:
        if value not in (True, False):
            raise InputError(f"{option(parameter.name)} is True or False, not {value!r}.")
        return bool(value)
    if kind.is_output and not (isinstance(value, str | os.PathLike) and os.fspath(value)):
        raise InputError(f"{option(parameter.name)} needs a file name, not {value!r}.")
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _has(value: Any, method: str) -> bool:
    """Return whether ``value`` has a method. Its type is asked, since a frame answers for its columns too."""
    return hasattr(type(value), method)


def _is_table(value: Any) -> bool:
    """Return whether ``value`` is a result that stands for a table. A class that may be one or not has ``is_table``."""
    return _has(value, "as_table") and getattr(value, "is_table", True)


def _is_raster(value: Any) -> bool:
    """Return whether ``value`` is an open raster, an xarray, or a result that stands for a raster."""
    if _has(value, "as_raster"):
        return not getattr(value, "is_table", False)
    return _has(value, "read_masks") or _is_labelled(value)


def _is_labelled(value: Any) -> bool:
    xarray = sys.modules.get("xarray")
    return xarray is not None and isinstance(value, xarray.DataArray | xarray.Dataset)


def _is_source(value: Any) -> bool:
    """Return whether ``value`` is one result, open raster or xarray that can stand for a file."""
    return any(_has(value, method) for method in ("as_table", "as_raster", "read_masks")) or _is_labelled(value)


def _is_result(value: Any) -> bool:
    results = sys.modules.get("geointerp.core.result")
    return results is not None and isinstance(value, results.Result)


def _variogram_of(parameter: Parameter, result: Any) -> Any:
    """Return the variogram that a result of ``fit_variogram`` or ``bootstrap`` holds."""
    from geointerp.variogram.models import Variogram

    model = getattr(result, "model", None)
    if not isinstance(model, Variogram):
        raise InputError(f"{option(parameter.name)} takes a variogram, and this {type(result).__name__} is not one.")
    return model


def _in_place_of_a_file(parameter: Parameter, source: Any) -> Any:
    """Return ``source`` as the frame or the open raster that the parameter's readers take."""
    kind = parameter.kind
    takes_raster = kind in _TAKE_RASTERS or parameter.name in _TAKE_CELLS_AS_POINTS
    is_raster = _is_raster(source)
    prefers_raster = kind is Kind.LATTICE and is_raster
    if kind in _TAKE_TABLES and _is_table(source) and not prefers_raster:
        return source.as_table()
    if takes_raster and is_raster:
        return _as_raster(parameter, source)
    name = type(source).__name__
    if isinstance(source, Mapping) and not _is_labelled(source):
        raise InputError(
            f"{option(parameter.name)} takes one result, and this {name} holds several. "
            f"Give one of: {', '.join(f'result[{key!r}]' for key in source)}."
        )
    found = "a raster" if is_raster else "a table" if _is_table(source) else "neither a table nor a raster"
    raise InputError(f"{option(parameter.name)} takes {_WANTED.get(kind, 'a raster')}, and this {name} is {found}.")


def _as_raster(parameter: Parameter, source: Any) -> Any:
    if _has(source, "as_raster"):
        return source.as_raster()
    if _has(source, "read_masks"):
        if source.closed:
            raise InputError(f"The dataset given as {option(parameter.name)} is closed. Give its path, or open it.")
        return source
    from geointerp.geodata.grids.labelled import horizontal_axes, raster_of_labelled

    is_plain_array = horizontal_axes(source) is None and not isinstance(source, Mapping)
    if parameter.kind is Kind.LATTICE and is_plain_array:
        return source.to_numpy()
    return raster_of_labelled(source)


def _number(parameter: Parameter, value: Any) -> float:
    whole = parameter.kind in (Kind.INTEGER, Kind.COUNT_OR_ALL, Kind.PAIR)
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number) or (whole and not number.is_integer()):
        wanted = "a whole number" if whole else "a number"
        or_all = " or 'all'" if parameter.kind is Kind.COUNT_OR_ALL else ""
        raise InputError(f"{option(parameter.name)} must be {wanted}{or_all}, not {value!r}.")
    if parameter.positive and number <= 0:
        raise InputError(f"{option(parameter.name)} must be above zero, not {number:g}.")
    if parameter.minimum is not None and number < parameter.minimum:
        raise InputError(f"{option(parameter.name)} must be at least {parameter.minimum:,}, not {number:g}.")
    if parameter.maximum is not None and number > parameter.maximum:
        raise InputError(f"{option(parameter.name)} must be at most {parameter.maximum:,}, not {number:g}.")
    return int(number) if whole else number
