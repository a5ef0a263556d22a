"""Turn what a caller passed into a task's typed options, or say what is wrong with it."""

import math
import os
from collections.abc import Iterable, Mapping, Sized
from difflib import get_close_matches
from typing import Any

from geointerp.commands.runner.declaration import Kind, Options, Parameter
from geointerp.errors import InputError
from geointerp.remedies import option

_LISTED_WITH_COMMAS = {Kind.CHOICE, Kind.INTEGER, Kind.NUMBER, Kind.DISTANCE}
TUPLE_SIZES = {Kind.PAIR: 2, Kind.POINT: 2, Kind.EXTENT: 4, Kind.SIDES: 3, Kind.BOX: 6}


def checked_options(declared: type[Options], given: Mapping[str, Any]) -> Options:
    parameters = {parameter.name: parameter for parameter in declared.parameters()}
    for name in given.keys() - parameters.keys():
        close = get_close_matches(name, parameters, n=1)
        hint = f"Did you mean {close[0]!r}?" if close else f"The options are: {', '.join(parameters)}."
        raise InputError(f"There is no option {name!r}. {hint}")
    given = dict(given)
    for parameter in parameters.values():
        value = given.get(parameter.longer_form_of)
        if isinstance(value, Sized) and not isinstance(value, str) and len(value) == TUPLE_SIZES[parameter.kind]:
            given[parameter.name] = given.pop(parameter.longer_form_of)
    values = {name: _checked(parameters[name], value) for name, value in given.items() if value is not None}
    for name, parameter in parameters.items():
        missing = name not in values or (parameter.many and not values[name])
        if missing and parameter.is_needed:
            raise InputError(f"{name!r} is required. {parameter.help}")
    return declared(**values)


def _checked(parameter: Parameter, value: Any) -> Any:
    if not parameter.many:
        return _one(parameter, value)
    items = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if parameter.kind in _LISTED_WITH_COMMAS:
        items = [part for item in items for part in (item.split(",") if isinstance(item, str) else [item])]
    return tuple(_one(parameter, item) for item in items)


def _one(parameter: Parameter, value: Any) -> Any:
    kind = parameter.kind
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
