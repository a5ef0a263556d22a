"""A command's values: one or several, and those that are not plain numbers but classes or the parts of a whole."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.commands.options.methods import MethodOptions
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.steps.loading import load_survey, open_samples, survey_from
from geointerp.errors import InputError, LimitError
from geointerp.geodata.reading.lab import LabRules
from geointerp.geodata.reading.names import find_name, listed
from geointerp.geodata.reading.table import name_rows
from geointerp.geodata.survey.classes import stand_ins
from geointerp.geodata.survey.survey import Survey, part_column
from geointerp.numerics.arrays import Floats
from geointerp.remedies import option, options_among

_O = TypeVar("_O", bound=SampleOptions)
_MOST_PARTS = 12
_WHOLES = (1.0, 100.0, 1e3, 1e4, 1e6, 1e9)
_SLACK = 0.05  # the share of the whole that a row may be off by
_MOSTLY = 0.75  # the share of the rows that must be within that
# Each of these is a figure on one part's scale, or would make the parts' samples differ.
_NOT_FOR_PARTS = {
    *("trim", "top_cut", "lower_bound", "upper_bound", "mean", "nugget", "partial_sill"),
    *("choice", "save_choice", "save_variogram", "secondary", "as_classes"),
    *("pass_radii", "pass_min_neighbors", "pass_min_holes", "domain_variograms"),
}
_NOT_FOR_CLASSES = {
    *("transform", "offset", "box_cox_power", "decluster", "decluster_size", "trim", "top_cut", "lower_bound"),
    *("upper_bound", "quantiles", "exceed", "block", "block_size", "contours", "levels", "choice", "save_choice"),
    *("by", "secondary", "below_limit", "above_limit", "detection_limit", "negatives", "area_unit"),
}


def load_values(options: SampleOptions, *, columns: Sequence[str] = (), crs: Any = None) -> Survey:
    """Return the survey of whichever kind of value the options name."""
    if isinstance(options, MethodOptions) and options.part:
        return _one_part(options, columns, crs)
    if isinstance(options, MethodOptions) and options.as_classes:
        return _classes(options, columns, crs)
    return load_survey(options, columns=columns, crs=crs)


def _refuse(options: MethodOptions, names: set[str], what: str) -> None:
    for parameter in options.given():
        if parameter.name in names:
            raise InputError(f"{option(parameter.name)} cannot be used with {option(what)}.")


def _fields(options: SampleOptions) -> list[str]:
    return [str(each) for each in (options.value if isinstance(options.value, tuple) else [options.value])]


def _classes(options: MethodOptions, columns: Sequence[str], crs: Any) -> Survey:
    _refuse(options, _NOT_FOR_CLASSES, "as_classes")
    if options.duplicates in ("median", "min", "max"):
        raise InputError(f"Classes have no {options.duplicates}. Give {option('duplicates', 'first')} or last.")
    table = open_samples(options)
    name = find_name(_fields(options)[0], table.names, table.label)
    found = stand_ins(table, name, LabRules(missing=options.missing))
    options = replace(options, duplicates=options.duplicates.replace("mean", "first"), negatives="keep")
    return found.restored(survey_from(table, options, value=found.column, columns=columns, crs=crs, screen=False))


def options_by_value(options: _O) -> dict[str, _O]:
    """Return the options of each value alone. Each part of a whole is one, with the others as its ``part``."""
    names = _fields(options)
    if len(set(names)) < len(names):
        raise InputError(f"{option('value')} names a field twice: {', '.join(names)}.")
    if len(names) > 1 and getattr(options, "as_classes", False):
        raise InputError(f"{option('as_classes')} takes one field at a time.")
    parts = getattr(options, "part", ())
    if not parts:
        return {name: replace(options, value=(name,)) for name in names}
    names = list(dict.fromkeys([*names, *map(str, parts)]))
    if len(names) < 2:
        raise InputError(f"{option('part')} names only the value, {names[0]!r}. Give it the other parts of the whole.")
    found = {}
    for name in names:
        changes: dict[str, Any] = {"value": (name,), "part": tuple(each for each in names if each != name)}
        found[name] = replace(options, **changes)
    return found


def _one_part(options: MethodOptions, columns: Sequence[str], crs: Any) -> Survey:
    """Return the survey of one part. Each is cleaned as a value of its own, and a sample needs them all."""
    _refuse(options, _NOT_FOR_PARTS, "part")
    if options.duplicates in ("min", "max"):
        raise InputError(
            f"{option('duplicates', options.duplicates)} would take the parts of a sample from different rows."
        )
    table = open_samples(options)
    own, *others = (find_name(str(each), table.names, table.label) for each in (_fields(options)[0], *options.part))
    if own in others or len(set(others)) < len(others):
        raise InputError(f"{option('part')} names a column twice: {listed([own, *others])}.")
    if len(others) >= _MOST_PARTS:
        raise LimitError(f"A whole may have {_MOST_PARTS} parts, not {len(others) + 1}. Add up the smallest.")
    # In one order whichever is the value, so that every part has the same samples.
    surveys: dict[str, Survey] = {}
    for name in sorted([own, *others]):
        surveys[name] = survey_from(table, options, value=name, columns=columns, crs=crs)
        crs = surveys[name].crs
    first = next(iter(surveys.values()))
    places = [pd.MultiIndex.from_arrays(each.locations.T) for each in surveys.values()]
    series = (pd.Series(each.values, index) for each, index in zip(surveys.values(), places, strict=True))
    values = np.column_stack([each.reindex(places[0]) for each in series])
    survey = replace(first, name=own, summary=surveys[own].summary, unmerged=None, parts=tuple(surveys))
    is_whole = np.isfinite(values).all(axis=1)
    survey = survey.only(is_whole, f"without all of {listed(survey.parts)}", "without_part")
    return _closed(survey, values[is_whole])


def _closed(survey: Survey, values: Floats) -> Survey:
    """Return the survey with its parts scaled to the whole. They join its columns, to follow any further thinning."""
    names = listed(survey.parts)
    if (is_negative := (values < 0).any(axis=1)).any():
        raise InputError(
            f"A part cannot be below zero, as in {name_rows(survey.rows[is_negative])}. Say what those mean with "
            f"{options_among('negatives', 'missing')}."
        )
    sums = values.sum(axis=1)
    whole = _whole(sums)
    if (fits := np.abs(sums - whole) <= _SLACK * whole).mean() < _MOSTLY or not whole:
        low, high = np.quantile(sums, [0.1, 0.9])
        raise InputError(
            f"{names} are not the parts of one whole: they sum to anything from {low:.4g} to {high:.4g}. Name every "
            f"part with {option('part')}, adding a column for the rest if need be."
        )
    survey = survey.only(fits, f"whose parts miss {whole:g} by over {_SLACK:.0%}", "off_the_whole")
    off = np.abs(sums[fits] - whole)
    scaled = int(np.count_nonzero(off > 1e-6 * whole))
    text = f"{names} are parts of {whole:g}."
    if scaled:
        text += f" Scaled {feedback.counted(scaled, 'sample')} to that, which missed it by up to {off.max():.3g}."
    feedback.note(text)
    parts = dict(zip(survey.parts, (values[fits] * whole / sums[fits, None]).T.copy(), strict=True))
    columns = survey.columns.assign(**{part_column(name): each for name, each in parts.items()})
    return replace(survey, values=parts[survey.name], columns=columns, whole=whole)


def _whole(sums: Floats) -> float:
    middle = float(np.median(sums))
    return next((each for each in _WHOLES if abs(middle - each) <= 0.02 * each), float(f"{middle:.4g}"))
