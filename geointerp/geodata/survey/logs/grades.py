"""The measured columns of a table of intervals."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.reading.lab import LabRules, apply_rules, examples
from geointerp.geodata.reading.names import find_name, listed
from geointerp.geodata.reading.numbers import Cell, Numbers, plain_number
from geointerp.geodata.reading.raster_codes import keeps_codes
from geointerp.geodata.reading.table import Table
from geointerp.geodata.survey.logs.checks import Sheet
from geointerp.geodata.survey.samples import numeric_columns
from geointerp.geodata.survey.screening.findings import Results
from geointerp.geodata.survey.screening.values import doubtful_values
from geointerp.numerics.arrays import Floats, Integers
from geointerp.remedies import option

_MOST_NEGATIVE_CODES = 8  # more distinct negative values than this are measurements
_DENSITY_SPREAD = 20  # peat is a tenth as dense as mineral soil; beyond this is another unit, or a code


def value_columns(table: Table, asked: Sequence[str]) -> tuple[str, ...]:
    names = tuple(find_name(name, table.names, table.label) for name in asked)
    if len(set(names)) < len(names):
        raise InputError(f"{option('value')} names a column twice: {listed(names)}.")
    return names


def read_values(sheet: Sheet, name: str, rules: LabRules, where: str | None, top_cut: float | None = None) -> Floats:
    """Return a value for every row, after the laboratory's conventions, or NaN; and warn of those that look wrong."""
    table = sheet.table
    numbers, cells = table.numbers(name), table.column(name)
    numbers = Numbers(np.where(sheet.usable, numbers.values, np.nan), np.where(sheet.usable, numbers.kinds, Cell.BLANK))
    if numbers.unreadable_share > 0.5 and not np.isfinite(numbers.values).any():
        raise InputError(
            f"{name!r} does not hold numbers: it has {examples(cells, numbers.are(Cell.UNREADABLE))}. "
            f"The columns of numbers are: {listed(numeric_columns(table))}."
        )
    if rules.negatives is None:
        numbers, rules = _without_negatives(sheet, name, numbers, rules), replace(rules, negatives="keep")
    assays = apply_rules(numbers, cells, name, rules)
    for reason, flags in assays.gaps.items():
        shown = f", such as {examples(cells, flags)}" if reason in ("not a number", "marked as missing") else ""
        found = f"where {name!r} {'has the' if reason.startswith('missing code') else 'is'} {reason}{shown}"
        sheet.report(flags, found, "unsampled", alarming=reason == "not a number")
    if np.isnan(assays.values).all():
        raise InputError(f"{name!r} has no value in any usable row of {table.label}.")
    known = ~np.isnan(assays.values)
    results = Results(
        name=name,
        values=assays.values[known],
        rows=table.rows[known],
        below=assays.below[known],
        where=where,
        keeps_codes=keeps_codes(rules.missing),
        top_cut=top_cut,
    )
    for finding in doubtful_values(results):
        feedback.warn(finding.message)
    return assays.values


def _without_negatives(sheet: Sheet, name: str, numbers: Numbers, rules: LabRules) -> Numbers:
    """Databases write a result below the limit as minus the limit, and a lost sample as a code such as -1 or -99."""
    values = numbers.values
    if not (negative := (values < 0) & numbers.are(Cell.NUMBER)).any():
        return numbers
    negative &= ~np.isin(values, [code for code in map(plain_number, rules.codes) if code is not None])
    positive, distinct = values[values > 0], len(np.unique(values[negative]))
    is_signed = distinct > _MOST_NEGATIVE_CODES and negative.sum() > 0.02 * len(positive)
    if is_signed or (distinct > 1 and negative.sum() > len(positive)) or not len(positive):
        feedback.note(f"{name!r} is often negative, and is taken as written ({option('negatives')}).")
        return numbers
    limits = np.zeros(len(values), bool)
    for number in np.setdiff1d(values[negative], (-9, -99, -999, -9999)):
        if _is_limit(number, values, sheet.owners.codes):
            limits |= negative & (values == number)
    codes, cells = negative & ~limits, sheet.table.column(name)
    for flags, size, action in ((limits, "slightly", "taken as below that limit"), (codes, "far", "unsampled")):
        if flags.any():
            found = f"where {name!r} is {size} below zero, such as {examples(cells, flags)}"
            sheet.report(flags, found, f"{action} ({option('negatives')})", alarming=True)
    kinds = np.where(limits, Cell.BELOW, numbers.kinds)
    return Numbers(np.where(limits, -values, np.where(codes, np.nan, values)), kinds)


def _is_limit(number: float, values: Floats, owners: Integers) -> bool:
    """Return whether a negative number is minus a detection limit, which few results of its campaign are below.

    Limits fall over the years, so the holes that have the number are asked as well as all of them.
    """
    positive = values > 0
    if -number <= np.quantile(values[positive], 0.25):
        return True
    found = values == number
    alongside = values[positive & np.isin(owners, owners[found])]
    if len(alongside):
        return bool(found.sum() > 2 and -number <= np.quantile(alongside, 0.25))
    return bool(found.sum() > 2 and number % 1 and -number <= values[positive].max())


def read_densities(sheet: Sheet, name: str, rules: LabRules) -> Floats:
    """NaN where a row has none, or one that cannot be right."""
    numbers, cells = sheet.table.numbers(name), sheet.table.column(name)
    with feedback.recording(quiet=True):
        values = apply_rules(numbers, cells, name, LabRules(missing=rules.missing, negatives="keep")).values
    sound = sheet.usable & (values > 0) & numbers.are(Cell.NUMBER)
    if not sound.any():
        raise InputError(f"{name!r} holds no density in any usable row of {sheet.table.label}.")
    usual = np.median(values[sound])
    sound &= (values > usual / _DENSITY_SPREAD) & (values < usual * 5)
    odd = ~sound & (~np.isnan(values) | numbers.are(Cell.UNREADABLE))
    found = f"where {name!r} cannot be a density, such as {examples(cells, odd & sheet.usable)}"
    sheet.report(odd, found, "taken as not measured", alarming=True)
    return np.where(sound, values, np.nan)
