"""From a table to the rows that have both a value and a location."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.reading.conditions import parse_condition
from geointerp.geodata.reading.coordinates import NULL_POINT, Locations, likely_columns, locate
from geointerp.geodata.reading.declared import with_declared_crs
from geointerp.geodata.reading.filtering import columns_in, rows_meeting
from geointerp.geodata.reading.lab import Assays, LabRules, apply_rules, examples
from geointerp.geodata.reading.names import find_name, folded, listed, matches
from geointerp.geodata.reading.numbers import Cell, Marks, parse_numbers
from geointerp.geodata.reading.preambles import declared_codes
from geointerp.geodata.reading.raster_codes import keeps_codes
from geointerp.geodata.reading.table import Table, name_rows
from geointerp.geodata.survey.ledger import Ledger
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.remedies import option, remedy

if TYPE_CHECKING:
    from pyproj import CRS

    from geointerp.geodata.types import Selection

MISALIGNED = "more or fewer cells than there are column names"


@dataclass(frozen=True, kw_only=True)
class UsableRows:
    """Usable rows, in their source's coordinates, before repeated locations are merged."""

    name: str
    positions: Integers  # in the table
    xy: Floats
    values: Floats
    below: Flags
    above: Flags
    locations: Locations
    ledger: Ledger
    entries: Integers  # in the ledger, which lists the rows that met the filter

    @property
    def rows(self) -> Integers:
        """Each sample's row, as messages name it."""
        whole = not self.ledger.entries and self.locations.multiple is None
        return self.ledger.rows if whole else self.ledger.rows[self.entries]

    def take(self, chosen: Integers | Flags) -> UsableRows:
        fields = ("positions", "xy", "values", "below", "above", "entries")
        return replace(self, **{name: getattr(self, name)[chosen] for name in fields})


def usable_samples(
    table: Table,
    value: str,
    rules: LabRules,
    *,
    x: str | None,
    y: str | None,
    crs: CRS | None,
    where: str | None,
    also: Sequence[str],
) -> UsableRows:
    """``also`` are other columns that will be needed, which are parsed in the same pass."""
    offer_heights(table, value)
    name = find_name(value, table.names, table.label)
    if not len(table.rows):
        raise InputError(f"{table.label} has no rows of data.")
    condition = parse_condition(where) if where and where.strip() else None
    tested = columns_in(condition, table.names) if condition else []
    table.load([name, *likely_columns(table, x, y), *tested, *also])
    locations = locate(table, x, y, crs=crs, value=name)
    chosen: slice | Integers = slice(None)
    if condition:
        chosen = np.flatnonzero(rows_meeting(condition, str(where), table, rules))
        feedback.note(f"{option('where')} keeps {len(chosen):,} of {feedback.counted(len(table.rows), 'row')}.")
    locations = with_declared_crs(table, locations, chosen, where)
    ledger, xy = Ledger(table.rows[chosen]), locations.xy[chosen]
    assays = _assays(table, name, chosen, rules)
    _account(table, name, chosen, ledger, locations, assays)
    if not ledger.usable.any():
        raise InputError(f"{table.label} has no usable rows: {ledger}.")
    entries = np.arange(len(xy))
    samples = UsableRows(
        name=name,
        positions=entries if isinstance(chosen, slice) else chosen,
        xy=xy,
        values=assays.values,
        below=assays.below,
        above=assays.above,
        locations=locations,
        ledger=ledger,
        entries=entries,
    )
    samples = samples.take(np.flatnonzero(ledger.usable)) if ledger.entries else samples
    return _exploded(samples, rules if name in table.added else None)


def offer_heights(table: Table, value: str) -> None:
    """The Z of 3D points is a column too, unless the layer has one by that name."""
    if table.geometry is not None and folded(value) == "z" and not matches(value, table.names):
        import shapely

        if shapely.has_z(table.geometry).any():
            # A multi-point stands here for its highest point, and each gets its own height when they are parted.
            points, owners = shapely.get_coordinates(table.geometry, include_z=True, return_index=True)
            heights = np.full(len(table.geometry), np.nan)
            np.fmax.at(heights, owners, points[:, 2])
            table.add(value, heights)
            feedback.note(f"{value!r} is taken to mean the height of each point's geometry.")


def _assays(table: Table, name: str, chosen: Selection, rules: LabRules) -> Assays:
    numbers, cells = table.numbers(name).take(chosen), table.column(name).iloc[chosen]
    stated = [] if keeps_codes(rules.missing) else declared_codes(table.preamble)
    assays = apply_rules(numbers, cells, name, replace(rules, missing=(*rules.missing, *stated)))
    for code in rules.codes:
        if f"missing code {code}" not in assays.gaps:
            feedback.note(f"The missing code {code} does not occur in {name!r}.")
    if rules.detection_limit is not None and not numbers.are(Cell.UNDETECTED).any():
        feedback.note(
            f"{option('detection_limit')} changes nothing: {name!r} has no result such as n.d. that lacks a limit."
        )
    odd = assays.gaps.get("not a number")
    if odd is not None and odd.sum() > np.count_nonzero(numbers.kinds <= Cell.UNDETECTED):
        hint = f" Its decimal mark may not be a {table.marks.given} ({option('decimal')})." if table.marks.given else ""
        raise InputError(
            f"{name!r} does not hold numbers: it has {examples(cells, odd)}.{hint} "
            f"The columns of numbers are: {listed(numeric_columns(table))}.",
            remedies=[remedy(f"to map classes, add {option('as_classes')}", needs=["as_classes"])],
        )
    return assays


def numeric_columns(table: Table) -> list[str]:
    def holds_numbers(name: str) -> bool:
        try:
            cells = table.column(name)
            numbers = parse_numbers(cells.iloc[:: max(1, len(cells) // 5000)], name, table.marks)
        except InputError:  # numbers, but in doubt as to their marks or units
            return True
        return numbers.unreadable_share < 0.5 and bool(np.isfinite(numbers.values).any())

    table.load(table.names)
    with feedback.recording(quiet=True):
        return list(filter(holds_numbers, table.names))


def _account(table: Table, name: str, chosen: Selection, ledger: Ledger, locations: Locations, assays: Assays) -> None:
    misaligned = np.zeros(len(table.rows), bool)
    misaligned[table.misaligned] = True
    ledger.skip(MISALIGNED, misaligned[chosen], alarming=True)
    for reason, flags in locations.faults.items():
        ledger.skip(reason, flags[chosen], alarming=True)
    nowhere = np.isnan(locations.xy[chosen, 0]) | np.isnan(locations.xy[chosen, 1])
    if locations.multiple is not None:
        nowhere &= ~locations.multiple[chosen]
    ledger.skip("no coordinates", nowhere)
    if (odd := assays.gaps.get("not a number")) is not None:
        _refuse_brackets(table.column(name).iloc[chosen][odd & ledger.usable], ledger.rows[odd & ledger.usable], name)
    for reason, flags in assays.gaps.items():
        quoted = reason in ("not a number", "marked as missing")
        shown = examples(table.column(name).iloc[chosen], flags & ledger.usable) if quoted else ""
        verb = "has the" if reason.startswith("missing code") else "is"
        ledger.skip(f"{name!r} {verb} {reason}", flags, shown=shown, alarming=reason == "not a number")


def _refuse_brackets(cells: pd.Series, rows: Integers, name: str) -> None:
    """Skipping them would take away every negative value, or every low one."""
    bracketed = np.array([bool(re.fullmatch(r"\s*\([\d., ]+\)\s*", str(cell))) for cell in cells], bool)
    if bracketed.any():
        raise InputError(
            f"{name!r} has numbers in brackets, such as {examples(cells, bracketed, 1)} "
            f"({name_rows(rows[bracketed])}), which may be negative or only uncertain. "
            "Write them with a minus sign, or without the brackets."
        )


def _exploded(samples: UsableRows, height_rules: LabRules | None) -> UsableRows:
    """With ``height_rules``, the values are the points' own heights."""
    multiple, geometry = samples.locations.multiple, samples.locations.geometry
    if multiple is None or geometry is None or not (count := int(multiple[samples.positions].sum())):
        return samples
    import shapely

    points, owners = shapely.get_coordinates(geometry[samples.positions], include_z=True, return_index=True)
    values, whose = samples.values[owners], "its feature's value"
    if height_rules is not None:
        heights, whose = pd.Series(points[:, 2]), "its own height"
        values = apply_rules(parse_numbers(heights, samples.name, Marks()), heights, samples.name, height_rules).values
    feedback.note(f"{feedback.counted(count, 'multi-point')} split into points, each with {whose}.")
    usable = (np.abs(points[:, :2]) <= NULL_POINT).all(axis=1) & np.isfinite(values)
    if lost := int((~usable).sum()):
        feedback.note(f"Skipped {feedback.counted(lost, 'point')} of them with no location or no value.")
    return replace(samples.take(owners[usable]), xy=points[usable, :2], values=values[usable])
