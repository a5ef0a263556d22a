"""The steps of ``clean``: read, derive, correct, flag, write."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pyproj import CRS

from geointerp import feedback
from geointerp.commands.clean.harvest import harvest_of
from geointerp.commands.clean.reading import Readings, read_log
from geointerp.commands.clean.summary import Cleaning, CleanSummary
from geointerp.commands.options.cleaning import CLEAN, CleanOptions
from geointerp.commands.options.mapping import MAP, MapOptions
from geointerp.commands.runner.repeating import command_line
from geointerp.commands.runner.running import runs, save_plot
from geointerp.core.result import TableResult, with_record
from geointerp.core.summary import plain
from geointerp.errors import InputError
from geointerp.fieldwork.sensors.cleaning import REASONS, Cleaned, Log, Rules, clean_log
from geointerp.fieldwork.sensors.robust import typical
from geointerp.geodata.crs.systems import describe_crs, same_crs, unit_name
from geointerp.geodata.reading.columns import as_written
from geointerp.geodata.reading.stated import is_yield, value_unit_in
from geointerp.geodata.survey.cleaning import statistics
from geointerp.geodata.writing.additions import with_columns
from geointerp.geodata.writing.layers import as_points, check_layer_target, write_layer
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.spacing import spacing
from geointerp.remedies import option

FLAGS = (*REASONS, "position", "no value", "filtered")
_TABLES = (".csv", ".xlsx")


@dataclass(kw_only=True)
class CleanedLog(TableResult):
    """Every row of a log, with its pass, its flag and its cleaned value."""

    _xy: Floats | None = field(repr=False)  # None where the table's own geometry places the rows
    _crs: CRS | None = field(repr=False)

    def as_table(self) -> pd.DataFrame:
        """Return the log as points with its record, so that no next job need be told its coordinates or CRS."""
        if self._xy is None:
            return super().as_table()
        return with_record(as_points(self.table, self._xy, self._crs), self.record)


@runs(CLEAN)
def clean(options: CleanOptions, outputs: Outputs) -> CleanedLog:
    """Returns a result whose ``table`` is the log's (Geo)DataFrame with the columns pass, flag and cleaned."""
    _check(options)
    readings = read_log(options)
    log, unit = _log_of(readings, options)
    name = "yield" if readings.columns.is_flow else readings.columns.reading
    label = name if unit is None else f"{name} ({unit})"
    _describe(readings, name, unit, outputs)
    cleaned = clean_log(log, _rules(log, options, readings.table.label, is_yield(name)))
    if cleaned.reasons.all():
        raise InputError(
            f"Every reading was flagged. Check {option('min_value')}, {option('max_value')}, {option('edge')}, "
            f"{option('pass_ends')} and {option('delay')}."
        )
    raw = log.readings * log.scale
    flags = _flags_by_row(readings, cleaned)
    added = {"yield": _by_row(readings, raw)} if readings.columns.is_flow else {}
    added["pass"] = _by_row(readings, log.track.passes if log.track else 0, blank=0)
    added["flag"] = np.array(FLAGS, object)[flags]
    added["cleaned"] = _by_row(readings, cleaned.values)
    table = _output_table(readings, added, options)
    if options.output:
        write_layer(table, options.output, outputs)
    account = _account(log, cleaned, raw, flags, _map_command(readings, options))
    _note_corrections(log, cleaned, account, options, readings.grid_unit or unit_name(readings.crs))
    summary = CleanSummary(
        source={"name": readings.table.label, **readings.table.details},
        value=label,
        columns=readings.columns,
        crs=None if readings.crs is None else describe_crs(readings.crs),
        cleaning=account,
    )
    result = CleanedLog(
        summary=plain(summary),
        text=account.text(),
        table=table,
        record=outputs.record,
        _xy=None if _has_own_geometry(readings) else readings.samples.locations.xy,
        _crs=readings.source_crs,
        _figure=("sensors:cleaning_figure", log.xy, raw, cleaned, label, readings.crs),
    )
    save_plot(result, options.plot, outputs)
    return result


def _check(options: CleanOptions) -> None:
    if options.output:
        check_layer_target(options.output)
    if options.min_value is not None and options.max_value is not None and options.min_value >= options.max_value:
        raise InputError(
            f"{option('min_value', options.min_value)} is not below {option('max_value', options.max_value)}."
        )
    settings_of_rules = {
        "impossible": ("min_value", "max_value"),
        "pass-end": ("pass_ends",),
        "edge": ("edge", "mask"),
        "speed": ("speed_tolerance",),
        "outlier": ("outlier_limit",),
    }
    tuned = {name: rule for rule, names in settings_of_rules.items() for name in names}
    for parameter in options.given():
        if tuned.get(parameter.name) in options.keep:
            raise InputError(f"{option(parameter.name)} does nothing with {option('keep', tuned[parameter.name])}.")


def _log_of(readings: Readings, options: CleanOptions) -> tuple[Log, str | None]:
    """Return the log, and the unit of its values if they are yields that were worked out here."""
    columns, track = readings.columns, readings.track
    distance = readings.each_own(columns.distance)
    seconds = readings.durations()
    log = Log(
        xy=readings.xy,
        readings=readings.values,
        scale=np.ones(len(readings.xy)),
        track=track,
        # Scattered points lie half as far from their nearest neighbour as those of a grid do.
        spacing=track.spacing if track else 2 * spacing(readings.xy),
        interval=readings.interval or (None if seconds is None else typical(seconds)),
        speed=None if distance is None else distance / (1 if seconds is None else seconds),
    )
    if options.mask is not None:
        log = _within_mask(log, readings, options)
    if not columns.is_flow:
        return log, None
    harvest = harvest_of(readings, options)
    return replace(log, readings=harvest.flow, scale=harvest.scale), harvest.unit


def _describe(readings: Readings, name: str, unit: str | None, outputs: Outputs) -> None:
    """Record the column to map and what it holds, with what the log's own record says if it was cleaned before."""
    earlier = readings.table.record.of_column(name)
    unit = unit or earlier.unit or value_unit_in(name)
    outputs.describe(value=earlier.value, unit=unit, grid_unit=readings.grid_unit, next_column="cleaned")


def _has_own_geometry(readings: Readings) -> bool:
    return readings.table.geometry is not None and readings.samples.locations.pair is None


def _within_mask(log: Log, readings: Readings, options: CleanOptions) -> Log:
    import shapely

    from geointerp.geodata.grids.shapes import read_polygons

    mask = read_polygons(options.mask, readings.crs)
    shapely.prepare(mask)
    inside = shapely.intersects_xy(mask, *log.xy.T)
    if not inside.any():
        raise InputError("No reading lies inside the mask. Check its CRS.")
    outline = shapely.segmentize(mask.boundary, max(log.spacing / 20, mask.length / 1e6))
    return replace(log, outline=shapely.get_coordinates(outline), outside=~inside)


def _rules(log: Log, options: CleanOptions, label: str, are_yields: bool) -> Rules:
    if log.track is None:
        problem = f"{label} has no recognisable passes: in the order of its times or rows, the readings form no track"
        remedy = (
            f"Name a column of times with {option('time')}, pick one machine with {option('where')}, or export the "
            "log unsorted."
        )
        if needing := [name for name in ("delay", "pass_ends") if getattr(options, name)]:
            raise InputError(f"{problem}, and {option(needing[0])} needs one. {remedy}")
        feedback.warn(f"{problem}. Only impossible values, the edge and local outliers were looked for. {remedy}")
    return Rules(
        lag=None if options.delay is None else round(options.delay / (log.interval or 1)),
        least=math.ulp(0) if options.min_value is None and are_yields else options.min_value,
        most=options.max_value,
        pass_ends=options.pass_ends,
        edge=options.edge,
        speed_tolerance=options.speed_tolerance,
        outlier_limit=options.outlier_limit,
        level=not options.no_levelling,
        kept=tuple(reason.replace("-", " ") for reason in options.keep),
    )


def _by_row(readings: Readings, values: Floats | Integers | int, blank: float = np.nan) -> np.ndarray:
    column = np.full(len(readings.table.rows), blank)
    column[readings.positions] = values
    return column


def _flags_by_row(readings: Readings, cleaned: Cleaned) -> Integers:
    """Places in FLAGS."""
    samples = readings.samples
    flags = np.where(np.isfinite(samples.locations.xy).all(axis=1), FLAGS.index("no value"), FLAGS.index("position"))
    if len(samples.ledger.rows) < len(flags):
        flags[~np.isin(readings.table.rows, samples.ledger.rows)] = FLAGS.index("filtered")
    flags[samples.positions] = FLAGS.index("position")
    flags[readings.positions] = cleaned.reasons
    return flags


def _output_table(readings: Readings, added: dict[str, np.ndarray], options: CleanOptions) -> pd.DataFrame:
    table, crs = with_columns(as_written(readings.table), added), readings.source_crs
    if _has_own_geometry(readings):
        return table if same_crs(readings.table.crs, crs) else table.set_crs(crs, allow_override=True)
    if options.output and not options.output.lower().endswith(_TABLES):
        return as_points(table, readings.samples.locations.xy, crs)
    return table


def _map_command(readings: Readings, options: CleanOptions) -> str | None:
    """Flagged rows have no cleaned value, so a map of that column leaves them out."""
    if not options.output:
        return None
    placing: dict[str, Any] = {}
    if options.output.lower().endswith(_TABLES):
        placing = {"x": options.x, "y": options.y, "crs": options.crs or readings.samples.locations.crs}
    raster, mask = str(Path(options.output).with_suffix(".tif")), options.mask
    mapping = MapOptions(
        input=options.output, value=("cleaned",), output=raster, mask=mask if isinstance(mask, str) else None, **placing
    )
    return command_line(MAP, mapping)


def _account(log: Log, cleaned: Cleaned, raw: Floats, flags: Integers, map_command: str | None) -> Cleaning:
    counts = np.bincount(flags, minlength=len(FLAGS)).tolist()
    return Cleaning(
        rows=len(flags),
        kept=counts[0],
        flagged=len(flags) - counts[0],
        reasons=dict(zip(FLAGS[1:], counts[1:], strict=True)),
        passes=log.track.count if log.track else 0,
        pass_spacing=log.track.spacing if log.track else None,
        interval=log.interval,
        delay=None if cleaned.lag is None else cleaned.lag * (log.interval or 1),
        delay_unit="s" if log.interval else "readings",
        trimmed_readings=dict(zip(("start", "end"), cleaned.trimmed, strict=True)),
        edge_width=cleaned.edge,
        levelling_rms=cleaned.levelling,
        before=statistics(raw[np.isfinite(raw)]),
        after=statistics(cleaned.values[cleaned.reasons == 0]),
        map_command=map_command,
    )


def _note_corrections(log: Log, cleaned: Cleaned, account: Cleaning, options: CleanOptions, unit: str) -> None:
    if log.track:
        feedback.note(f"Found {feedback.counted(log.track.count, 'pass', 'passes')}, {log.spacing:.3g} {unit} apart.")
    if log.track and cleaned.lag is None:
        feedback.note(
            f"Too few passes run against their neighbours to show a delay. If there is one, give {option('delay')}."
        )
    elif cleaned.lag:
        found = "" if options.delay is not None else f", which makes opposite passes agree best ({option('delay')})"
        feedback.note(f"Corrected a delay of {account.delay:g} {account.delay_unit}{found}.")
    elif log.track and options.delay != 0:
        feedback.note("No delay was corrected: no shift by whole readings is called for.")
    if any(cleaned.trimmed):
        first, last = cleaned.trimmed
        feedback.note(f"Flagged the first {first} and the last {last} of each pass's readings ({option('pass_ends')}).")
    if cleaned.edge:
        feedback.note(f"Flagged the readings within {cleaned.edge:.3g} {unit} of the field's edge ({option('edge')}).")
    if cleaned.levelling:
        feedback.note(
            f"Levelling the passes changed the values by {cleaned.levelling:.3g}, RMS ({option('no_levelling')})."
        )
    if account.kept < len(log.xy) / 2:
        feedback.warn(
            f"Over half of the readings were flagged. Look at {option('plot')}; {option('keep')} switches a filter off."
        )
