"""``inspect``: how a file was read, and what needs a look."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.options.samples import INSPECT, SampleOptions
from geointerp.commands.runner.running import runs
from geointerp.commands.steps.loading import open_samples, survey_from
from geointerp.core.result import Drawable
from geointerp.core.summary import inlined, omitted_if_none, plain
from geointerp.feedback import counted, digits_for, number_text
from geointerp.geodata.reading.names import listed
from geointerp.geodata.reading.table import name_rows
from geointerp.geodata.record import Record
from geointerp.geodata.survey.ledger import ROWS_LISTED
from geointerp.geodata.survey.samples import numeric_columns
from geointerp.geodata.survey.survey import Survey
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.holes import hole_centres
from geointerp.remedies import Digits, also_offering, option

_SKEWED = 1.0
_FENCE = 3  # interquartile ranges beyond a quartile: Tukey's "far out"
_SPACINGS_MEASURED = 200_000
_HECTARE = 10_000  # square metres


@dataclass(frozen=True, kw_only=True)
class _Outlier:
    """A value far beyond the others."""

    row: int
    value: float


@dataclass(frozen=True, kw_only=True)
class _Distribution:
    """The values of the rows, before those at one location are merged."""

    quantiles: Mapping[str, float] = inlined()
    zero_count: int
    negative_count: int
    outlier_count: int
    outliers: Sequence[_Outlier]


@dataclass(frozen=True, kw_only=True)
class _Spacing:
    """The distances from each location to the nearest other. A lone location has none."""

    min: float | None = None
    median: float | None = None
    max: float | None = None


@dataclass(frozen=True, kw_only=True)
class _Recorded:
    """What the step that made the input recorded of it."""

    command: str | None
    version: str | None
    value: str | None
    unit: str | None
    grid_unit: str | None
    next_column: str | None
    roles: Mapping[str, str]  # the column that has each
    footprint_area: float | None  # in the square of the unit of distances
    footprint_ha: float | None


@dataclass(frozen=True, kw_only=True)
class _Summary:
    """The summary of ``inspect``."""

    samples: Mapping[str, Any]
    columns: Sequence[str]
    numeric_columns: Sequence[str]
    values: _Distribution
    spacing: _Spacing
    record: _Recorded | None = omitted_if_none()


@runs(INSPECT)
def inspect(options: SampleOptions, outputs: Outputs) -> Drawable:
    """Returns a result that prints as a short report.

    Its ``summary`` has ``samples``, ``values`` and ``spacing``, and ``record`` if an earlier step left one.
    """
    table = open_samples(options)
    # What the screening finds is put right in the map that follows, so that command's remedies are wanted too.
    with also_offering("by", "top_cut"):
        survey = survey_from(table, options, strays="report" if options.strays == "refuse" else None)
    if survey.holes is not None:
        from geointerp.numerics.spacing import spacing

        centres = hole_centres(np.nan_to_num(survey.xy), survey.holes)
        survey.summary["holes"]["spacing"] = spacing(centres) if len(centres) > 1 else None
    summary = _Summary(
        samples=survey.summary,
        columns=table.names,
        numeric_columns=numeric_columns(table),
        values=_distribution(survey),
        spacing=_spacing(survey),
        record=_recorded(table.record, survey),
    )
    return Drawable(summary=plain(summary), text=_report(summary), _figure=("samples:samples_figure", survey, None))


def _recorded(record: Record, survey: Survey) -> _Recorded | None:
    """Describe the input's record, if it has one. Its footprint is measured where the samples' distances are."""
    if record == Record():
        return None
    footprint = record.in_crs(survey.crs).footprint
    area = None if footprint is None else footprint.area
    metres = survey.metres
    roles = {"z": record.z, "hole": record.hole, "length": record.length, "domain": record.domain}
    return _Recorded(
        command=record.command,
        version=record.version,
        value=record.value,
        unit=record.unit,
        grid_unit=record.grid_unit,
        next_column=record.next_column,
        roles={role: column for role, column in roles.items() if column is not None},
        footprint_area=area,
        footprint_ha=None if area is None or metres is None else area * metres**2 / _HECTARE,
    )


def _distribution(survey: Survey) -> _Distribution:
    """Describe the rows as they were read, so that a wild value is not hidden in the mean of its location."""
    (values, rows) = survey.unmerged or (survey.values, survey.rows)
    skewness = survey.summary["skewness"] or 0
    quantiles = dict(zip(("q05", "q25", "q50", "q75", "q95"), np.percentile(values, [5, 25, 50, 75, 95]), strict=True))
    # The long tail of a skewed grade is no outlier, so such values are judged by their logarithms.
    logged = skewness > _SKEWED and values.min() > 0
    judged = np.log(values) if logged else values
    lower, upper = np.percentile(judged, [25, 75])
    spread = upper - lower or np.ptp(np.percentile(judged, [5, 95]))
    excess = np.maximum(judged - upper, lower - judged) - _FENCE * spread
    far = np.flatnonzero(excess > 0) if len(values) >= 8 else np.empty(0, int)
    far = far[np.argsort(-excess[far], kind="stable")]
    ruling = {row for finding in survey.summary["screening"] for row in finding.get("rows", ())}
    if set(rows[far]) - ruling:
        digits = digits_for(values.min(), values.max(), 6)
        named = ", ".join(f"{values[i]:.{digits}g} in row {rows[i]}" for i in far[:5])
        feedback.warn(
            f"{counted(len(far), 'outlier')} in {survey.name!r}, kept: {named}{' and more' if len(far) > 5 else ''}."
        )
    if values.min() == values.max():
        feedback.warn(f"{survey.name!r} is {values[0]:g} everywhere.")
    elif skewness > _SKEWED:
        feedback.note(
            f"{survey.name!r} is skewed to the right ({skewness:.1f}), so a {option('transform')} may map it better."
        )
    return _Distribution(
        quantiles=quantiles,
        zero_count=int(np.count_nonzero(values == 0)),
        negative_count=int(np.count_nonzero(values < 0)),
        outlier_count=len(far),
        outliers=[_Outlier(row=rows[i], value=values[i]) for i in far[:ROWS_LISTED]],
    )


def _spacing(survey: Survey) -> _Spacing:
    """Describe the distances from each location to the nearest other."""
    placed = np.flatnonzero(~np.isnan(survey.xy[:, 0]))
    if len(placed) < 2:
        return _Spacing()
    from scipy.spatial import KDTree

    xy = survey.locations[placed]
    step = -(-len(placed) // _SPACINGS_MEASURED)
    distances = KDTree(xy, balanced_tree=False).query(xy[::step], k=2)[0][:, 1]
    median = np.median(distances)
    if (close := distances < median / 1000).any():
        feedback.note(
            f"Some samples all but coincide ({name_rows(survey.rows[placed][::step][close])}). "
            f"{option('duplicate_tolerance', Digits(f'{median / 1000:.2g}'))} would merge them."
        )
    return _Spacing(min=distances.min(), median=median, max=distances.max())


def _report(summary: _Summary) -> str:
    lines = [*_reading_lines(summary), *_place_lines(summary), *_value_lines(summary)]
    if summary.record is not None:
        lines += _record_lines(summary.record, summary.samples["unit"])
    return "\n".join(f"{label:<16}{text}" for label, text in lines)


def _reading_lines(summary: _Summary) -> Iterator[tuple[str, str]]:
    samples = summary.samples
    yield "Source", _source(samples["source"])
    if names := listed(summary.numeric_columns, 12):
        yield "Numbers in", names
    yield "Coordinates", f"{samples['x']!r} and {samples['y']!r}" if samples["x"] else "geometry"
    yield "CRS", samples["source_crs"] or "none (a plane grid)"
    if samples["crs"] and samples["crs"] != samples["source_crs"]:
        yield "Distances in", samples["crs"]
    yield "Rows", f"{samples['rows']:,}"
    if samples["where"]:
        yield "Filtered out", counted(samples["filtered_count"], "row")
    for skipped in samples["skipped"]:
        yield "Skipped", f"{counted(skipped['count'], 'row')}: {skipped['reason']} ({_rows(skipped)})"
    yield "Usable values", f"{samples['count']:,} of {samples['value']!r}, one for each row"
    for side in ("below", "above"):
        censored = samples[f"{side}_limit"]
        if censored["count"]:
            yield f"{side.title()} limit", f"{counted(censored['count'], 'row')} (rule: {censored['rule']})"


def _place_lines(summary: _Summary) -> Iterator[tuple[str, str]]:
    samples = summary.samples
    unit = samples["unit"]
    repeats = samples["duplicates"]
    yield "Locations", f"{samples['locations']:,}"
    if repeats["count"]:
        repeated = f"{counted(repeats['count'], 'row')} at {counted(repeats['locations'], 'location')}"
        yield "Repeated", f"{repeated}, merged by {repeats['rule']} ({_rows(repeats)})"
    if samples["strays"]:
        yield "Strays", name_rows([stray["row"] for stray in samples["strays"]])
    west, south, east, north = samples["bounds"]
    size = f"{_figure(east - west)} by {_figure(north - south)} {unit}"
    yield "Extent", f"x {west:.8g} to {east:.8g}, y {south:.8g} to {north:.8g} ({size})"
    if z := samples.get("z"):
        yield "Elevations", f"{z['min']:.8g} to {z['max']:.8g} {unit}, from {z['column']!r}"
    if holes := samples.get("holes"):
        yield "Holes", _holes(holes)
    if summary.spacing.median is not None:
        yield "Nearest sample", f"{_figures(asdict(summary.spacing), 'min', 'median', 'max')} {unit}, between locations"


def _value_lines(summary: _Summary) -> Iterator[tuple[str, str]]:
    samples = summary.samples
    values = summary.values
    digits = digits_for(samples["min"], samples["max"])
    of_rows = " (of the rows, unmerged)" if samples["duplicates"]["count"] else ""
    spread = [_figures(samples, "min", "mean", "max", digits=digits), _figures(samples, "std", "skewness")]
    yield "Values", ", ".join(filter(None, spread)) + of_rows
    yield "Quantiles", _figures(values.quantiles, "q05", "q25", "q50", "q75", "q95", digits=digits) + of_rows
    if values.zero_count:
        yield "Zeros", counted(values.zero_count, "row")
    if values.negative_count:
        yield "Negatives", counted(values.negative_count, "row")
    if values.outlier_count:
        yield "Outliers", f"{counted(values.outlier_count, 'row')}, kept"


def _record_lines(record: _Recorded, distance_unit: str) -> Iterator[tuple[str, str]]:
    if record.command:
        yield "Made by", f"{record.command} (geointerp {record.version})" if record.version else record.command
    if record.value:
        yield "Recorded value", f"{record.value}, in {record.unit}" if record.unit else record.value
    if record.grid_unit:
        yield "Grid unit", record.grid_unit
    if record.next_column:
        yield "Next column", repr(record.next_column)
    if record.roles:
        yield "Column roles", ", ".join(f"{role} in {column!r}" for role, column in record.roles.items())
    if record.footprint_ha is not None:
        yield "Footprint", f"{_figure(record.footprint_ha)} ha"
    elif record.footprint_area is not None:
        yield "Footprint", f"{_figure(record.footprint_area)} square {distance_unit}"


def _source(source: dict[str, Any]) -> str:
    phrases = {
        "encoding": "{}",
        "delimiter": "separated by {}",
        "decimal": "decimal {}",
        "header_row": "names in row {}",
    }
    details = [phrase.format(source[key]) for key, phrase in phrases.items() if source.get(key)]
    return f"{source['name']}: {', '.join([source['format'], *details])}"


def _holes(holes: dict[str, Any]) -> str:
    source = f"named by {holes['column']!r}" if holes["column"] else "by how the samples lie"
    apart = f"; median {_figure(holes['spacing'])} apart in plan" if holes["spacing"] else ""
    return f"{holes['count']:,}, {source}{apart}"


def _rows(entry: dict[str, Any]) -> str:
    return name_rows(entry["rows"]) if entry["count"] <= 5 else f"rows {', '.join(map(str, entry['rows'][:5]))}, ..."


def _figures(source: Mapping[str, Any], *keys: str, digits: int = 5) -> str:
    return ", ".join(f"{key} {_figure(source[key], digits)}" for key in keys if source[key] is not None)


def _figure(number: float, digits: int = 5) -> str:
    # Commas part the figures of a line, so they cannot also part the thousands.
    return number_text(number, digits, grouped=False)
