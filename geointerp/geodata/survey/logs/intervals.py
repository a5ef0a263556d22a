"""The depths of a table of intervals: read, repaired, and put in order."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.reading.conditions import parse_condition
from geointerp.geodata.reading.filtering import rows_meeting
from geointerp.geodata.reading.lab import LabRules, examples
from geointerp.geodata.reading.numbers import Cell, ascii_digits, distinct_cells, plain_number
from geointerp.geodata.reading.stated import length_unit_in
from geointerp.geodata.reading.table import Table
from geointerp.geodata.survey.logs import headings
from geointerp.geodata.survey.logs.checks import Checks, Sheet
from geointerp.geodata.survey.logs.labels import read_labels
from geointerp.geodata.survey.samples import MISALIGNED
from geointerp.geodata.units import METRES
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.numerics.spans import DEEPEST, TICKS, Spans, overlapping, untangled
from geointerp.remedies import option

_NUMBER, _UNIT = r"(-?\d+(?:[.,]\d+)?)", r"(cm|mm|m|ft|in(?:ch(?:es)?)?|\")?"
_RANGE = re.compile(rf"[(\[]?{_NUMBER} ?{_UNIT} ?(?:-+|—|to|a|bis|\.\.|_|/|:|~) ?{_NUMBER} ?{_UNIT}[)\]]?")
_SINGLE_PRECISION = 1.2e-7


@dataclass(frozen=True)
class Depths:
    """Of every row; NaN where there is none."""

    tops: Floats
    bottoms: Floats
    columns: tuple[str, ...]
    unit: str | None  # if the table states one

    @property
    def continues(self) -> Flags:
        """Which rows start where the row above ends."""
        return np.append(False, np.abs(self.tops[1:] - self.bottoms[:-1]) < 1e-3)[: len(self.tops)]


def plain_numbers(table: Table, name: str) -> Floats:
    """A column of depths or angles, in which <5 is no number."""
    numbers = table.numbers(name)
    if numbers.unreadable_share > 0.5:
        shown = examples(table.column(name), numbers.are(Cell.UNREADABLE))
        raise InputError(f"{name!r} in {table.label} does not hold numbers: it has {shown}.")
    return np.where(numbers.are(Cell.NUMBER), numbers.values, np.nan)


def read_depths(
    table: Table, given: tuple[str | None, str | None], named_by: tuple[str, str], also: tuple[str, ...] = ()
) -> Depths:
    """From two columns, from a start and a length, or from one column of text such as 0 - 12.

    The columns ``also`` are parsed in the same pass, and are not depths.
    """
    top = headings.find_column(table, headings.FROM, given[0], named_by[0], also)
    bottom = headings.find_column(table, headings.TO, given[1], named_by[1], also)
    if given[1] is None and (bottom is None or given[0] is not None):
        text = top or headings.find_column(table, headings.RANGE, None, named_by[0], also)
        if text is not None and (ranges := read_ranges(table, text)):
            return ranges
    top = top or headings.require_column(table, headings.FROM, None, named_by[0], also)
    length = None if bottom else headings.find_column(table, headings.LENGTH, None, named_by[1], also)
    bottom = bottom or length or headings.require_column(table, headings.TO, None, named_by[1], also)
    if top == bottom:
        raise InputError(f"{option(named_by[0])} and {option(named_by[1])} both mean {top!r} in {table.label}.")
    units = {length_unit_in(top), length_unit_in(bottom)} - {None}
    if len(units) > 1:
        raise InputError(f"{top!r} and {bottom!r} in {table.label} are in different units. Convert one of them.")
    table.load([top, bottom, *also])
    tops, bottoms = plain_numbers(table, top), plain_numbers(table, bottom)
    if length:
        feedback.note(f"{table.label}: each interval ends {length!r} below {top!r}.")
    return Depths(tops, tops + bottoms if length else bottoms, (top, bottom), next(iter(units), None))


def read_ranges(table: Table, name: str) -> Depths | None:
    """Return both ends of each cell such as 0 - 12, with NaN for any other; None if no cell is a range."""
    codes, distinct = distinct_cells(table.column(name))
    found = [_RANGE.fullmatch(ascii_digits(str(cell))) for cell in distinct]
    if not any(found):
        return None
    ends = np.full((len(found) + 1, 2), np.nan)
    units = [match and (match[4] or match[2] or "").replace('"', "in")[:2] for match in found]
    unit = length_unit_in(name) or next(filter(None, units), None)
    for i, (match, own) in enumerate(zip(found, units, strict=True)):
        if match:
            scale = METRES[own] / METRES[unit] if own and unit else 1
            ends[i] = np.array([plain_number(match[1]), plain_number(match[3])], float) * scale
    return Depths(ends[codes, 0], ends[codes, 1], (name,), unit)


def start_checks(sheet: Sheet, where: str | None = None, rules: LabRules | None = None) -> None:
    """Set aside the rows that the filter turns away, and those that do not fit the header."""
    table = sheet.table
    if not len(table.rows):
        raise InputError(f"{table.label} has no rows of data.")
    if where and where.strip():
        sheet.usable &= rows_meeting(parse_condition(where), where, table, rules or LabRules())
        feedback.note(
            f"{option('where')} keeps {int(sheet.usable.sum()):,} of {feedback.counted(len(table.rows), 'row')}."
        )
    sheet.skip(table.misaligned, f"with {MISALIGNED}", alarming=True)


def named_rows(table: Table, column: str, depths: Depths, checks: Checks) -> Sheet:
    """The sheet of a table of intervals, in which a name may stand only on the first row of its hole."""
    written = read_labels(table, column)
    if (written.codes >= 0).all():
        return Sheet(table, written, checks)
    sheet = Sheet(table, written.filled_down(depths.continues), checks)
    sheet.report(
        sheet.owners.codes != written.codes, "with no name, starting where the row above ends", "given its name"
    )
    return sheet


def checked_depths(sheet: Sheet, depths: Depths, *, above_ground: bool = False) -> tuple[Floats, Floats]:
    """The tops and bottoms, after the rows that have no sound ones are set aside. Litter may lie ``above_ground``."""
    tops, bottoms = depths.tops, depths.bottoms
    if (bottoms < tops).any() and (bottoms < 0).any() and np.mean((bottoms < tops) & (tops <= 0)) > 0.8:
        feedback.note(f"{sheet.table.label}: the depths are negative downward, so their sign is reversed.")
        tops, bottoms = -tops, -bottoms
    blank = np.isnan(tops) | np.isnan(bottoms)
    sheet.skip(blank & (sheet.owners.codes < 0) & np.isnan(tops), "with no name and no depths")
    sheet.skip(blank, "with a depth that is missing or not a number", alarming=True)
    least = -98 if above_ground else 0  # -99 and below are codes
    impossible = (np.minimum(tops, bottoms) < least) | (np.maximum(tops, bottoms) > DEEPEST)
    sheet.skip(impossible, "with a depth that is negative or impossibly great", alarming=True)
    sheet.skip(sheet.owners.codes < 0, "with no name", alarming=True)
    (tops, noisy_tops), (bottoms, noisy_bottoms) = without_noise(tops), without_noise(bottoms)
    sheet.report(
        noisy_tops | noisy_bottoms, "with single-precision depths, such as 198.050003", "rounded to 3 decimals"
    )
    sheet.skip(np.abs(bottoms - tops) < 2 / TICKS, "of no length")
    sheet.fault(bottoms < tops, "whose interval ends before it starts")
    return tops, bottoms


def without_noise(depths: Floats) -> tuple[Floats, Flags]:
    """Depths that have been through single precision as they were typed, and which those are."""
    with np.errstate(over="ignore", invalid="ignore"):
        rounded = np.round(depths, 3)
        change = np.abs(rounded - depths)
        noisy = (change > 0.5 / TICKS) & (change <= _SINGLE_PRECISION * np.abs(depths))
    return np.where(noisy, rounded, depths), noisy


def tidy_intervals(
    sheet: Sheet, owners: Integers, tops: Floats, bottoms: Floats, values: Floats, *, are_labels: bool = False
) -> tuple[Spans, Floats]:
    """The usable rows as tidy spans, and their ``values``: a row a column. Repeats, overlaps and gaps are said."""
    rows: Integers = np.flatnonzero(sheet.usable)
    spans = Spans.down(owners[rows], tops[rows], bottoms[rows])
    if (spans.starts[1:] <= spans.starts[:-1]).any():
        order = np.lexsort((spans.ends, spans.starts))
        rows, spans = rows[order], spans[order]
    if (tangled := overlapping(spans)).any():
        spans, rows = _without_repeats(sheet, spans, rows, np.flatnonzero(tangled), values)
        _report_overlaps(sheet, spans, rows, "the first of equals" if are_labels else "the mean of equals")
    holes = spans.owners
    after_gap = (spans.starts[1:] > np.maximum.accumulate(spans.ends)[:-1]) & (holes[1:] == holes[:-1])
    sheet.report(rows[1:][after_gap], "below a gap", f"the gap is {'unlogged' if are_labels else 'unsampled'}")
    return untangled(spans, values.take(rows, axis=1), are_labels=are_labels)


def _without_repeats(
    sheet: Sheet, spans: Spans, rows: Integers, suspects: Integers, values: Floats
) -> tuple[Spans, Integers]:
    cells = pd.DataFrame(values[:, rows[suspects]].T).assign(start=spans.starts[suspects], end=spans.ends[suspects])
    repeats = suspects[cells.duplicated().to_numpy()]
    sheet.skip(rows[repeats], "repeating another row's interval and values")
    kept = sheet.usable[rows]
    return spans[kept], rows[kept]


def _report_overlaps(sheet: Sheet, spans: Spans, rows: Integers, tie: str) -> None:
    tangled = overlapping(spans)
    action = f"the shared length counts once, and takes the value of the shortest interval that has one, or {tie}"
    if mostly := bool(tangled.mean() > 0.3 and tangled.sum() > 10):
        action += f". If the table mixes dates, methods or kinds of sample, choose one with {option('where')}"
    sheet.report(rows[tangled], "overlapping another", action, alarming=mostly)
