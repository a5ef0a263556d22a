"""From a command's options to a survey, and to the rows of its targets."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.options.space import SpaceOptions, SpaceSearchOptions
from geointerp.commands.runner.declaration import Options
from geointerp.commands.runner.values import text_or_none
from geointerp.commands.steps.reading import lab_rules, read_settings
from geointerp.errors import InputError
from geointerp.geodata.crs.heights import height_factor, vertical_of
from geointerp.geodata.crs.projection import warn_if_out_of_area, working_crs
from geointerp.geodata.crs.shifts import state_datum_shift
from geointerp.geodata.crs.systems import (
    crs_code,
    describe_crs,
    is_planar,
    means_no_crs,
    parse_crs,
    same_crs,
    transform_xy,
)
from geointerp.geodata.reading.columns import carried
from geointerp.geodata.reading.coordinates import warn_of_mixed_zones
from geointerp.geodata.reading.names import find_name, folded, matches, words
from geointerp.geodata.reading.raster_codes import keeps_codes
from geointerp.geodata.reading.referencing import source_crs
from geointerp.geodata.reading.sources import open_table
from geointerp.geodata.reading.stated import length_unit_in, value_unit_in
from geointerp.geodata.reading.table import ReadSettings, Table, name_rows
from geointerp.geodata.record import Record
from geointerp.geodata.survey import cleaning
from geointerp.geodata.survey.duplicates import Groups, group_equal, group_near, merge
from geointerp.geodata.survey.elevations import (
    Elevations,
    elevation_column,
    read_holes,
    settle_elevations,
    target_elevations,
    with_elevations,
)
from geointerp.geodata.survey.grid_unit import grid_unit_of
from geointerp.geodata.survey.logs.headings import Role, find_column
from geointerp.geodata.survey.samples import UsableRows, usable_samples
from geointerp.geodata.survey.screening.findings import Finding, Subject
from geointerp.geodata.survey.screening.screen import warn_of_findings
from geointerp.geodata.survey.strays import bounds_of
from geointerp.geodata.survey.survey import LENGTHS, Survey, TargetRows
from geointerp.geodata.survey.targets import read_targets
from geointerp.invariants import of_kind
from geointerp.numerics.arrays import Floats
from geointerp.numerics.sharing import Topic, shared
from geointerp.remedies import aside, option

_LENGTH = Role("lengths of the composites", ("(comp|composite|sample|interval)?length",))
_HEIGHT = re.compile(r"z|h|rl|elev|elevation|height|alt|altitude|level")


def column_names(options: SampleOptions) -> list[str]:
    """Return the names of the samples' columns."""
    return _preview(options).names


def recorded_elevations(options: SampleOptions) -> str:
    """Return the column of elevations that the samples' file records, and say so; or else "z"."""
    column = open_samples(options).record.z
    if column is None or column == "z":
        return "z"
    feedback.note(f"The elevations are in {column!r}, as the file records. {option('z')} names another column.")
    return column


def _preview(options: SampleOptions) -> Table:
    with feedback.recording(quiet=True):
        return open_table(options.input, replace(_settings(options), preview=True))


def open_samples(options: SampleOptions, value: str | None = None) -> Table:
    """Open the samples' table. A job that shares its tables does so once."""
    settings = _settings(options, value)

    def opened() -> tuple[Table, feedback.Recorder, ReadSettings]:
        with feedback.recording(quiet=True, show_progress=True) as heard:
            return open_table(options.input, settings), heard, settings

    source = options.input if isinstance(options.input, str) else id(options.input)
    table, heard, first = shared(Topic.TABLES, lambda: (source, replace(settings, expected=(), clues=())), opened)
    if first != settings and not all(matches(name, table.names) for name in settings.expected):
        table, heard, _ = opened()  # the field may be on another sheet
    heard.repeat()
    return table


def read_together(options: SampleOptions, values: Sequence[str]) -> None:
    """Parse these columns in one pass, for a job that shares its table. Each field's own reading reports any fault."""
    with feedback.recording(quiet=True), suppress(InputError):
        table = open_samples(options)
        table.load(found[0] for name in values if len(found := matches(name, table.names)) == 1)


def load_survey(
    options: SampleOptions,
    *,
    value: str | None = None,
    columns: Sequence[str] = (),
    crs: Any = None,
    screen: bool = True,
) -> Survey:
    """Read, clean and project the samples.

    ``columns`` are carried along under the names by which they were asked for. ``crs`` is the output's CRS where that
    comes from another layer; samples that state no CRS are taken to be in it.
    """
    return survey_from(open_samples(options, value), options, value=value, columns=columns, crs=crs, screen=screen)


def survey_from(
    table: Table,
    options: SampleOptions,
    *,
    value: str | None = None,
    columns: Sequence[str] = (),
    crs: Any = None,
    strays: str | None = None,
    screen: bool = True,
) -> Survey:
    """Return what ``load_survey`` does, from an open table. ``strays`` may also be 'report'.

    ``screen`` may be turned off by a command that deals with wild values and mixed depths itself.
    """
    extra = {asked: find_name(asked, table.names, table.label) for asked in columns}
    mark_names(table, options)
    rules = lab_rules(options)
    samples = usable_rows(table, options, value, also=[*extra.values()])
    z_name = _elevation_column(table, options)
    if z_name is not None:
        samples, written = with_elevations(samples, table, z_name, rules, strays or options.strays)
    source, target = _both_crs(samples, table.label, options, crs)
    record = _with_units(table.record.of_column(samples.name), samples, options, source, z_name)
    screened = cleaning.screen(samples, source, strays or options.strays)
    samples = screened.samples
    groups = screened.groups
    xy = screened.places
    if samples.locations.pair:
        warn_of_mixed_zones(table, samples.positions, xy)
    if source is not None:
        warn_if_out_of_area(xy[screened.core], source, source if target is None or not is_planar(target) else target)
    working = working_crs(xy[screened.core], source, target)
    shifts = [state_datum_shift(xy[screened.core], source, working, "the samples", are_samples=True)]
    xy = transform_xy(xy, source, working)
    if target is not None and target.is_geographic:
        shifts.append(state_datum_shift(xy[screened.core], working, target, "the results", are_samples=True))
    samples = _in_target_heights(samples, table, options)
    if strays != "report":
        cleaning.require_projected(xy, screened, working)
    if z_name is not None:
        elevations = _elevations(table, z_name, written, options, record.grid_unit, source, working)
        z = written[samples.positions] * elevations.factor
        in_plan = groups
        groups = group_equal(np.column_stack([in_plan.labels, z]))
        xy = groups.first_of(np.column_stack([xy[in_plan.labels], z]))
    if options.duplicate_tolerance:
        near = group_near(np.nan_to_num(xy), options.duplicate_tolerance)
        groups = groups.joined(near)
        xy = xy[near.firsts]
    locations = xy
    xy = np.ascontiguousarray(locations[:, :2])
    # In space, rocks and depths that share a place in plan are no mixture.
    explained = table.names if z_name else [*extra.values()]
    findings = _screen(table, samples, groups, xy, options, explained) if screen else []
    repeats = cleaning.report_repeats(
        samples,
        groups,
        options.duplicates,
        options.duplicate_tolerance,
        working,
        is_explained=any(each.kind == "mixed parts" for each in findings),
    )
    others = {asked: carried(table, name, samples.positions, rules) for asked, name in extra.items()}
    length = table.record.length or find_column(table, _LENGTH, None, "", [samples.name])
    if z_name is not None and length in table.names:
        with feedback.recording(quiet=True):
            others[LENGTHS] = carried(table, str(length), samples.positions, rules)
    _warn_of_merged_domains(others.get(getattr(options, "domain", "")), groups, samples)
    values, frame = merge(samples.values, others, groups, options.duplicates)
    summary = {
        **_account(table, samples, options),
        "locations": len(xy),
        "duplicates": repeats,
        "strays": screened.strays,
        "screening": [each.summary() for each in findings],
        "datum_shifts": [each for each in shifts if each],
        **_georeference(xy, source, working),
    }
    survey = Survey(
        name=samples.name,
        xy=xy,
        values=values,
        rows=groups.first_of(samples.rows),
        columns=frame,
        crs=working,
        source_crs=source,
        summary=summary,
        unmerged=(samples.values, samples.rows),
        record=record,
    )
    summary["unit"] = survey.distance_unit
    summary["value_unit"] = record.unit
    if z_name is None:
        return survey
    positions = groups.first_of(samples.positions)
    hole = of_kind(options, SpaceOptions).hole
    if hole is None and table.record.hole is not None:
        hole = table.record.hole
        feedback.note(f"The holes are named by {hole!r}, as the file records{aside('hole')}.")
    holes, column, names = read_holes(table, hole, positions, np.nan_to_num(locations), [samples.name, z_name])
    z = locations[:, 2]
    summary["z"] = {"column": z_name, "factor": elevations.factor, "min": z.min(), "max": z.max()}
    summary["z"]["metres_per_unit"] = survey.metres
    summary["holes"] = {"column": column, "count": int(holes.max()) + 1}
    return replace(survey, z=z, holes=holes, hole_names=names)


def _warn_of_merged_domains(domains: np.ndarray | None, groups: Groups, samples: UsableRows) -> None:
    """Warn of the rows that share a location and not a domain, since their values are merged across a contact."""
    if domains is None or groups.all_single:
        return
    numbers = pd.factorize(pd.Series(domains).map(folded, na_action="ignore"))[0]
    firsts = groups.first_of(numbers)[groups.labels]
    rows = samples.rows[(numbers != firsts) & (numbers >= 0) & (firsts >= 0)]
    if len(rows):
        feedback.warn(
            f"{feedback.counted(len(rows), 'row')} had another domain than the first row at the same location, and "
            f"took that row's ({name_rows(rows)})."
        )


def _with_units(record: Record, samples: UsableRows, options: Any, crs: Any, z_name: str | None) -> Record:
    """Return the samples' record with the units of their value and of a local grid, wherever those are stated."""
    pair = samples.locations.pair
    grid_unit = grid_unit_of(crs, options.grid_unit, record.grid_unit, pair.x if pair else None)
    of_elevations = length_unit_in(z_name)
    if crs is None and grid_unit is None and of_elevations in ("m", "ft", "us-ft") and not options.z_unit:
        say = feedback.note if of_elevations == "m" else feedback.warn
        say(f"The samples have no CRS, so x and y are taken to be in {of_elevations}, as {z_name!r} is.")
        grid_unit = of_elevations
    return replace(record, unit=record.unit or value_unit_in(samples.name), grid_unit=grid_unit)


def _elevation_column(table: Table, options: SampleOptions) -> str | None:
    if not isinstance(options, SpaceOptions):
        return None
    if options.z is not None:
        return elevation_column(table, str(options.z))
    of_space = {parameter.name for parameter in SpaceSearchOptions.parameters()} - set(vars(Options()))
    for parameter in options.given():
        if parameter.name in (*of_space, "at_z", "pass_min_holes"):
            raise InputError(
                f"{option(parameter.name)} is for three dimensions. Name the column of elevations with {option('z')}."
            )
    return None


def _elevations(
    table: Table, name: str, written: Floats, options: Any, grid_unit: str | None, source: Any, working: Any
) -> Elevations:
    stated = None if means_no_crs(options.crs) else vertical_of(options.crs)
    vertical = stated or (table.vertical if name in table.added else None)
    if vertical_of(options.target_crs) is not None:
        feedback.note(f"{name!r} keeps its vertical datum, and takes the unit of x and y.")
    return settle_elevations(name, written, options.z_unit, vertical, grid_unit, source, working)


def _screen(
    table: Table, samples: UsableRows, groups: Groups, xy: Floats, options: SampleOptions, columns: Sequence[str]
) -> list[Finding]:
    """Return what the screening finds, and warn of it. Not every command has the options that tame a wild value."""
    subject = Subject(
        name=samples.name,
        values=samples.values,
        rows=samples.rows,
        below=samples.below,
        table=table,
        samples=samples,
        xy=xy if groups.all_single else xy[groups.labels],
        where=text_or_none(options.where),
        keeps_codes=keeps_codes(options.missing),
        top_cut=getattr(options, "top_cut", None),
        is_trimmed=getattr(options, "trim", None) is not None,
        is_transformed=getattr(options, "transform", None) not in (None, "none"),
        explained=tuple(columns),
        many_repeats=cleaning.many_repeats(groups),
    )
    return warn_of_findings(subject)


def _in_target_heights(samples: UsableRows, table: Table, options: SampleOptions) -> UsableRows:
    """Return the rows with heights in the vertical part of the output's CRS, as far as they can be."""
    target = vertical_of(options.target_crs)
    is_height = samples.name in table.added
    if not (is_height or _HEIGHT.fullmatch(next(iter(words(samples.name)), ""))):
        if target is not None:
            feedback.note(
                f"{samples.name!r} is not taken for a height, so only the plane of {option('target_crs')} is used."
            )
        return samples
    source = None if means_no_crs(options.crs) else vertical_of(options.crs)
    # A layer's vertical CRS is that of its geometry, and a column may be in any other.
    factor = height_factor(samples.name, source or (table.vertical if is_height else None), target)
    return samples if factor == 1 else replace(samples, values=samples.values * factor)


def usable_rows(table: Table, options: SampleOptions, value: str | None = None, also: Sequence[str] = ()) -> UsableRows:
    """Return the rows that meet the filter and have a value and a location, as they are in the table."""
    given = None if options.crs is None or means_no_crs(options.crs) else parse_crs(options.crs)
    table.is_local = means_no_crs(options.crs)
    value = _one_value(options) if value is None else value
    where = text_or_none(options.where)
    return usable_samples(table, value, lab_rules(options), x=options.x, y=options.y, crs=given, where=where, also=also)


def load_targets(
    source: Any,
    options: SampleOptions,
    survey: Survey,
    *,
    columns: Sequence[str] = (),
    layer: str | None = None,
    crs: Any = None,
    x: str | None = None,
    y: str | None = None,
    z: str | None = None,
    role: str = "at",
) -> TargetRows:
    """Return every row of ``source``, in order. The samples' filter and the layout of their file do not apply.

    ``role`` is the option that gave ``source``. Messages advise the options that begin with it, such as ``at_x``.
    """
    known = [name for name in (x, y, options.x, options.y, *columns) if name is not None]
    settings = ReadSettings(layer=text_or_none(layer), expected=tuple(map(str, known)))
    table = open_table(source, settings)
    if options.decimal and not table.marks.proven:  # the samples' mark serves where the targets do not show theirs
        table = open_table(source, replace(settings, decimal=options.decimal))
    mark_names(table, options)
    crs = "none" if crs is None and table.crs is None and means_no_crs(options.crs) else crs
    asked = None if options.x is None or options.y is None else (options.x, options.y)
    rules = lab_rules(options)
    targets = read_targets(table, survey, rules, columns=columns, crs=crs, x=x, y=y, samples_pair=asked, role=role)
    if survey.z is None:
        return targets
    return replace(targets, z=target_elevations(table, z, survey.summary["z"], rules, f"{role}_z"))


def mark_names(table: Table, options: SampleOptions) -> None:
    """Tell a table which of its columns hold names: those of domains, parts and categorical covariates."""
    asked = [getattr(options, "domain", None), getattr(options, "by", None), *getattr(options, "categorical", ())]
    found: set[str] = set()
    for each in asked:
        if isinstance(each, str | int):
            found.update(matches(str(each), table.names))
            found.update(name for name in table.names if fnmatchcase(name.lower(), str(each).lower()))
    table.name_columns = frozenset(found)


def check_elevations(targets: TargetRows, survey: Survey) -> None:
    """Refuse targets with no elevations, and warn of those far above or below the samples."""
    if targets.z is None or survey.z is None:
        return
    if not np.isfinite(targets.z).any():
        raise InputError("None of the targets has an elevation.")
    low = survey.z.min()
    high = survey.z.max()
    if far := int(np.count_nonzero((targets.z < 2 * low - high) | (targets.z > 2 * high - low))):
        feedback.warn(
            f"{feedback.counted(far, 'target')} lay far above or below the samples, which are from {low:.6g} to "
            f"{high:.6g}. Check the unit and the sign of their elevations."
        )


def _one_value(options: SampleOptions) -> str:
    return str(options.value[0] if isinstance(options.value, tuple) else options.value)


def _settings(options: SampleOptions, value: str | None = None) -> ReadSettings:
    asked = (value or _one_value(options), options.x, options.y)
    return read_settings(options, asked)


def _both_crs(samples: UsableRows, label: str, options: SampleOptions, imposed: Any) -> tuple[Any, Any]:
    """Return the CRS of the samples, and that of the output if one was asked for."""
    wanted = options.target_crs if imposed is None else imposed
    target = None if wanted is None else parse_crs(wanted)
    if target is not None and target.is_engineering:
        target = None
    assumed = None if imposed is None else target
    source = source_crs(samples.locations, samples.xy, label, given=options.crs, assumed=assumed)
    if source is None and target is not None:
        raise InputError(
            f"{label} has no CRS, so it cannot be converted to {describe_crs(target)}. Say what its coordinates are "
            f"in with {option('crs')}."
        )
    return source, target


def _account(table: Table, samples: UsableRows, options: SampleOptions) -> dict[str, Any]:
    ledger = samples.ledger
    pair = samples.locations.pair
    return {
        "source": {"name": table.label, **table.details},
        "value": samples.name,
        "x": pair.x if pair else None,
        "y": pair.y if pair else None,
        "rows": len(table.rows),
        "where": options.where,
        "filtered_count": len(table.rows) - len(ledger.rows),
        "skipped_count": sum(entry["count"] for entry in ledger.entries),
        "skipped": ledger.entries,
        **cleaning.statistics(samples.values),
        "below_limit": {"count": int(np.count_nonzero(samples.below)), "rule": options.below_limit},
        "above_limit": {"count": int(np.count_nonzero(samples.above)), "rule": options.above_limit},
    }


def _georeference(xy: np.ndarray, source: Any, working: Any) -> dict[str, Any]:
    name = None if working is None else describe_crs(working)
    return {
        "source_crs": name if same_crs(source, working) else describe_crs(source),
        "crs": name,
        "crs_definition": None if working is None else crs_code(working) or working.to_wkt(),
        "bounds": bounds_of(xy).ravel().tolist(),
    }
