"""The tables of a drilling campaign, checked and joined."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from geointerp import feedback
from geointerp.geodata.reading.lab import LabRules
from geointerp.geodata.reading.names import find_name, folded
from geointerp.geodata.reading.stated import length_unit_in
from geointerp.geodata.reading.table import Table
from geointerp.geodata.survey.holes.collars import Collars, CollarSettings, read_collars
from geointerp.geodata.survey.holes.stations import SurveySettings, read_stations
from geointerp.geodata.survey.holes.units import Units, UnitSettings, settle_units, warn_of_other_unit
from geointerp.geodata.survey.logs import headings
from geointerp.geodata.survey.logs.checks import Checks, Sheet
from geointerp.geodata.survey.logs.grades import read_densities, read_values, value_columns
from geointerp.geodata.survey.logs.intervals import (
    checked_depths,
    named_rows,
    read_depths,
    start_checks,
    tidy_intervals,
)
from geointerp.geodata.survey.logs.labels import Labels, read_labels
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.desurvey import Paths
from geointerp.numerics.spans import DEEPEST, Spans, padded, runs_of

if TYPE_CHECKING:
    from pyproj import CRS

_LONG = 50


@dataclass(frozen=True, kw_only=True)
class Tables:
    assays: Table
    collars: Table
    surveys: Table | None = None
    lithology: Table | None = None


@dataclass(frozen=True, kw_only=True)
class IntervalColumns:
    hole: str | None = None
    top: str | None = None
    bottom: str | None = None


@dataclass(frozen=True, kw_only=True)
class DatabaseSettings:
    values: tuple[str, ...]
    density: str | None = None
    domain: str | None = None
    where: str | None = None
    skip_faults: bool = False
    top_cuts: Callable[[Sequence[str]], Mapping[str, float]] = lambda names: {}  # given the values' columns
    rules: LabRules = field(default_factory=LabRules)
    assays: IntervalColumns = field(default_factory=IntervalColumns)
    lithology: IntervalColumns = field(default_factory=IntervalColumns)
    collars: CollarSettings = field(default_factory=CollarSettings)
    surveys: SurveySettings = field(default_factory=SurveySettings)
    units: UnitSettings = field(default_factory=UnitSettings)


@dataclass(frozen=True, kw_only=True)
class Database:
    """Holes are numbered as ``names`` lists them, and all spans are tidy."""

    names: list[str]
    paths: Paths
    logged: Spans  # each hole that has assays or lithology, from its collar to the last of them
    depths: Floats  # each hole's depth, by its logs or its collar; zero if unknown
    assays: Spans
    values: dict[str, Floats]  # of the assays; NaN where unsampled
    density_name: str | None
    densities: Floats | None
    runs: Spans  # ``logged``, cut at every contact
    rocks: Labels | None  # of the runs
    crs: CRS | None
    units: Units
    checks: Checks
    tables: dict[str, dict[str, Any]]  # how each was read, for the summary

    @property
    def drilled(self) -> Spans:
        """Each hole whose depth is known, from its collar to its end."""
        holes = np.flatnonzero(self.depths > 0)
        return Spans.down(holes, np.zeros(len(holes)), self.depths[holes])


def read_database(tables: Tables, settings: DatabaseSettings) -> Database:
    checks, table, given = Checks(skip_faults=settings.skip_faults), tables.assays, settings.assays
    names = value_columns(table, settings.values)
    density = None if settings.density is None else find_name(settings.density, table.names, table.label)
    measured = (*names, *filter(None, [density]))
    hole = headings.require_column(table, headings.HOLE, given.hole, "hole", measured)
    depths = read_depths(table, (given.top, given.bottom), ("from_depth", "to_depth"), measured)
    placing = replace(settings.collars, hole=_hole_column(tables.collars, settings.collars.hole, given.hole))
    collars = read_collars(tables.collars, placing, settings.rules, checks)
    units = settle_units(collars, depths.unit, settings.units)
    sheet = named_rows(table, hole, depths, checks)
    start_checks(sheet, settings.where, settings.rules)
    tops, bottoms = checked_depths(sheet, depths)
    holes = collars.join(sheet, needed=True)
    sheet.require_rows()
    read = {"assays": _account(table, {"hole": hole, "depths": ", ".join(depths.columns), "density": density})}
    read["collars"] = _account(tables.collars, collars.columns)
    rock_log = None
    if tables.lithology is not None:
        rock_log, read["lithology"] = _read_lithology(tables.lithology, collars, units, settings)
    checks.refuse_faults()

    cuts = settings.top_cuts(names)
    columns = [read_values(sheet, name, settings.rules, settings.where, cuts.get(name)) for name in names]
    columns += [] if density is None else [read_densities(sheet, density, settings.rules)]
    _doubt_lengths(sheet, bottoms - tops, columns[0])
    if tables.lithology is None and settings.domain is not None:
        codes = _rock_names(sheet, find_name(settings.domain, table.names, table.label))
        with feedback.recording(quiet=True):
            rock_log = _rock_log(_unheard(sheet), holes, tops, bottoms, codes)
    assays, values = tidy_intervals(sheet, holes, tops, bottoms, np.array(columns))

    ends = assays.deepest(len(collars.names))
    collars.sheet.report(collars.positions[ends == 0], "whose hole has no assays", "it gives no composites")
    stated = _total_depths(collars, units, ends, sheet, holes, bottoms)
    ends = ends if rock_log is None else np.maximum(ends, rock_log[0].deepest(len(ends)))
    surveying = replace(settings.surveys, hole=_hole_column(tables.surveys, settings.surveys.hole, given.hole))
    stations, survey_columns = read_stations(tables.surveys, collars, ends, units, surveying)
    if tables.surveys is not None:
        read["surveys"] = _account(tables.surveys, survey_columns)
    drilled = np.flatnonzero(ends > 0)
    logged = Spans.down(drilled, np.zeros(len(drilled)), ends[drilled])
    runs, rocks = (logged, None) if rock_log is None else _runs(logged, *rock_log)
    origins = np.column_stack([collars.xy, collars.elevations * units.elevation_scale])
    return Database(
        names=collars.names,
        paths=Paths(origins, stations.marks, stations.headings, units.depth_scale),
        logged=logged,
        depths=np.fmax(ends, stated),
        assays=assays,
        values=dict(zip(names, values, strict=False)),
        density_name=density,
        densities=None if density is None else values[-1],
        runs=runs,
        rocks=rocks,
        crs=collars.crs,
        units=units,
        checks=checks,
        tables=read,
    )


def _hole_column(table: Table | None, own: str | None, of_assays: str | None) -> str | None:
    """Return the column that was named for this table's holes; or else that named for the assays', if it has one."""
    if own is None and table is not None and of_assays is not None:
        return next((name for name in table.names if folded(name) == folded(of_assays)), None)
    return own


def _account(table: Table, columns: dict[str, str | None]) -> dict[str, Any]:
    found = {role: name for role, name in columns.items() if name}
    return {"name": table.label, **table.details, "rows": len(table.rows), "columns": found}


def _doubt_lengths(sheet: Sheet, lengths: Floats, values: Floats) -> None:
    """A slipped digit in one depth would spread one assay down much of a hole. Barren core may be one long row."""
    sound = lengths[sheet.usable]
    usual = np.median(sound[:: max(1, len(sound) // 10_000)])
    found = f"assayed over more than {_LONG} times the usual length"
    sheet.report((lengths > _LONG * usual) & (values > 0), found, "kept, but check the depths", alarming=True)


def _total_depths(
    collars: Collars, units: Units, ends: Floats, assays: Sheet, holes: Integers, bottoms: Floats
) -> Floats:
    stated, name = collars.total_depths()
    if name is None:
        return stated
    label = collars.sheet.table.label
    stated = stated * units.into_depths(length_unit_in(name), label)
    stated[stated > DEEPEST] = np.nan
    both = (ends > 0) & ~np.isnan(stated)
    warn_of_other_unit(stated[both], ends[both], f"The holes of {label}")
    found = f"ending below the hole's {name!r} in {label}"
    assays.report(bottoms > stated[holes] * 1.001 + 0.1, found, "kept, but check both", alarming=True)
    return stated


def _read_lithology(
    table: Table, collars: Collars, units: Units, settings: DatabaseSettings
) -> tuple[tuple[Spans, Labels], dict[str, Any]]:
    given = settings.lithology
    asked_hole = _hole_column(table, given.hole, settings.assays.hole)
    hole = headings.require_column(table, headings.HOLE, asked_hole, "lithology_hole")
    depths = read_depths(table, (given.top, given.bottom), ("lithology_from", "lithology_to"))
    others = [name for name in table.names if name not in (hole, *depths.columns)]
    asked = others[0] if settings.domain is None and len(others) == 1 else settings.domain
    rock = headings.require_column(table, headings.ROCK, asked, "domain")
    sheet = named_rows(table, hole, depths, collars.sheet.checks)
    start_checks(sheet)
    factor = units.into_depths(depths.unit, table.label)
    tops, bottoms = checked_depths(sheet, depths)
    holes = collars.join(sheet)
    sheet.require_rows()
    log = _rock_log(sheet, holes, tops * factor, bottoms * factor, _rock_names(sheet, rock))
    return log, _account(table, {"hole": hole, "depths": ", ".join(depths.columns), "domain": rock})


def _rock_names(sheet: Sheet, column: str) -> Labels:
    written = read_labels(sheet.table, column)
    rocks = written.ignoring_case()
    if len(rocks.names) < len(written.names):
        found = f"where {column!r} differs from another code only in case"
        sheet.report(written.texts() != rocks.texts(), found, "given the commoner spelling")
    sheet.report(rocks.codes < 0, f"where {column!r} is blank", "unlogged")
    return rocks


def _unheard(sheet: Sheet) -> Sheet:
    """A second pass over the assays' rows, whose overlaps and gaps are reported by the first."""
    copy = Sheet(sheet.table, sheet.owners, Checks(skip_faults=True))
    copy.usable = sheet.usable.copy()
    return copy


def _rock_log(sheet: Sheet, holes: Integers, tops: Floats, bottoms: Floats, rocks: Labels) -> tuple[Spans, Labels]:
    codes = np.where(rocks.codes < 0, np.nan, rocks.codes)[None]
    spans, (settled,) = tidy_intervals(sheet, holes, tops, bottoms, codes, are_labels=True)
    return spans, Labels(np.nan_to_num(settled, nan=-1).astype(int), rocks.names)


def _runs(logged: Spans, spans: Spans, rocks: Labels) -> tuple[Spans, Labels]:
    pieces, inside = padded(spans, logged)
    runs, codes = runs_of(pieces, np.append(rocks.codes, -1)[inside])
    return runs, Labels(codes, rocks.names)
