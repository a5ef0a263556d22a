"""From a table to readings in the order in which they were taken."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from geointerp import feedback
from geointerp.commands.clean.columns import Columns, columns_of
from geointerp.commands.options.cleaning import CleanOptions
from geointerp.errors import InputError
from geointerp.fieldwork.sensors.robust import typical
from geointerp.fieldwork.sensors.track import Track, find_track
from geointerp.geodata.crs.projection import working_crs
from geointerp.geodata.crs.systems import means_no_crs, parse_crs, transform_xy
from geointerp.geodata.reading.columns import carried
from geointerp.geodata.reading.lab import LabRules
from geointerp.geodata.reading.referencing import off_the_globe, source_crs
from geointerp.geodata.reading.sources import open_table
from geointerp.geodata.reading.stated import time_unit_in
from geointerp.geodata.reading.table import ReadSettings, Table, name_rows
from geointerp.geodata.reading.times import seconds_in
from geointerp.geodata.survey.grid_unit import grid_unit_of
from geointerp.geodata.survey.samples import UsableRows, usable_samples
from geointerp.geodata.survey.strays import find_strays
from geointerp.geodata.units import SECONDS
from geointerp.numerics.arrays import Floats, Integers

if TYPE_CHECKING:
    from pyproj import CRS

_FEWEST = 20


@dataclass(frozen=True, kw_only=True)
class Readings:
    """The usable rows of ``table``, along ``track`` if there is one."""

    table: Table
    columns: Columns
    samples: UsableRows  # in the order of the table, strays included
    positions: Integers  # in the table
    xy: Floats  # in ``crs``
    values: Floats
    crs: CRS | None
    source_crs: CRS | None
    grid_unit: str | None  # where there is no CRS
    track: Track | None
    interval: float | None  # the usual seconds between readings
    rules: LabRules

    def numbers(self, name: str | None) -> Floats | None:
        """None for no column, and for one that is blank or zero, as a monitor writes for a sensor that it lacks."""
        if name is None:
            return None
        values = carried(self.table, name, self.positions, self.rules)
        if values.dtype.kind != "f":
            raise InputError(f"{name!r} does not hold numbers.")
        if not (values > 0).any():
            feedback.note(f"{name!r} has no value above zero, so it is not used.")
            return None
        return values

    def each_own(self, name: str | None) -> Floats | None:
        """A column of what each reading covers. A running total, as an odometer gives, is taken apart."""
        if (values := self.numbers(name)) is None:
            return None
        steps = np.diff(values)
        is_total = np.mean(steps > 0) > 0.8
        return np.concatenate([steps[:1], np.where(steps < 0, np.nan, steps)]) if is_total else values

    def durations(self) -> Floats | None:
        """Return the seconds that each reading covers, if a column gives them; NaN where it gives none."""
        name = self.columns.interval
        values = self.each_own(name)
        if name is None or values is None:
            return None
        return np.where(values > 0, values * SECONDS[time_unit_in(name) or "s"], np.nan)


def read_log(options: CleanOptions) -> Readings:
    named = (options.value, options.flow, options.time, options.x, options.y)
    settings = ReadSettings(
        layer=options.layer, encoding=options.encoding, delimiter=options.delimiter, decimal=options.decimal,
        header_row=options.header_row, expected=tuple(str(name) for name in named if name is not None),
    )  # fmt: skip
    table, rules = open_table(options.input, settings), LabRules(missing=options.missing, negatives="keep")
    columns = columns_of(table, options)
    given = None if options.crs is None or means_no_crs(options.crs) else parse_crs(options.crs)
    samples = usable_samples(
        table, columns.reading, rules, x=options.x, y=options.y, crs=given, where=options.where, also=table.names
    )
    if samples.locations.multiple is not None and samples.locations.multiple.any():
        raise InputError(f"{table.label} has features of several points. A log needs one point in each row.")
    source = source_crs(samples.locations, samples.xy, table.label, given=options.crs)
    placed = _without_strays(samples, table, source is not None and source.is_geographic)
    if len(placed.values) < _FEWEST:
        raise InputError(
            f"{table.label} has {feedback.counted(len(placed.values), 'usable reading')}, and cleaning needs {_FEWEST}."
        )
    crs = working_crs(placed.xy, source, None)
    xy = transform_xy(placed.xy, source, crs)
    order, track, interval = _follow(xy, placed.positions, _times(table, columns.time, placed.positions, options))
    pair = samples.locations.pair
    grid_unit = grid_unit_of(source, options.grid_unit, table.record.grid_unit, pair.x if pair else None)
    return Readings(
        table=table,
        columns=columns,
        samples=samples,
        positions=placed.positions[order],
        xy=xy[order],
        values=placed.values[order],
        crs=crs,
        source_crs=source,
        track=track,
        interval=interval,
        rules=rules,
        grid_unit=grid_unit,
    )


def _without_strays(samples: UsableRows, table: Table, degrees: bool) -> UsableRows:
    """A receiver that has lost its fix writes zeros, or a place far away."""
    lost = off_the_globe(samples.xy) if degrees else np.abs(samples.xy).max(axis=1) > 1e15
    possible = np.flatnonzero(~lost)
    lost[possible[find_strays(samples.xy[possible], degrees=degrees).positions]] = True
    if not lost.any():
        return samples
    rows = table.rows[samples.positions[lost]]
    feedback.note(f"{feedback.counted(len(rows), 'position')} lay far from the rest ({name_rows(rows)}).")
    return samples.take(~lost)


def _times(table: Table, name: str | None, positions: Integers, options: CleanOptions) -> Floats | None:
    """A row without a time takes one between those of the rows around it."""
    if name is None:
        return None
    seconds = seconds_in(table, name)[positions]
    known = np.flatnonzero(np.isfinite(seconds))
    if len(known) < 0.9 * len(seconds) or np.count_nonzero(np.diff(seconds[known])) < len(seconds) / 200 + 1:
        problem = f"{name!r} does not give the time of each reading"
        if options.time is not None:
            raise InputError(f"{problem}. It should hold seconds, or times such as 13:45:02 or 2024-08-01 13:45:02.")
        feedback.note(f"{problem}, so the order of the rows is used.")
        return None
    if len(known) < len(seconds):
        feedback.note(f"{feedback.counted(len(seconds) - len(known), 'reading')} with no time kept their place.")
    return np.interp(np.arange(len(seconds)), known, seconds[known])


def _follow(xy: Floats, positions: Integers, seconds: Floats | None) -> tuple[Integers, Track | None, float | None]:
    """The order of the readings, their track, and the seconds between them."""
    as_listed = np.arange(len(xy))
    if seconds is None:
        return as_listed, find_track(xy, positions.astype(float)), None
    # Rows that are nearly all in order stay so: a clock that starts again is another day, or another machine.
    order = as_listed if np.mean(np.diff(seconds) < 0) < 0.002 else np.argsort(seconds, kind="stable")
    clock, interval = _clock(seconds[order])
    return order, find_track(xy[order], clock), interval


def _clock(seconds: Floats) -> tuple[Floats, float]:
    """Times in intervals that never fall, and the interval. Readings that share a time are spread until the next."""
    firsts = np.flatnonzero(np.diff(seconds, prepend=np.nan) != 0)
    sharing, ticks = np.diff(firsts, append=len(seconds)), np.diff(seconds[firsts])
    tick = float(f"{typical(np.abs(ticks)):.3g}")
    interval = tick / typical(sharing.astype(float))
    stamps = np.concatenate([[0], np.cumsum(np.where(ticks < 0, 1000 * tick, ticks))])
    room = np.minimum(np.diff(stamps, append=np.inf), tick) / sharing
    within = np.arange(len(seconds)) - np.repeat(firsts, sharing)
    return (np.repeat(stamps, sharing) + within * np.repeat(room, sharing)) / interval, interval
