"""From usable rows to one projected sample at each location."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.feedback import counted
from geointerp.geodata.crs.systems import describe_crs, unit_name
from geointerp.geodata.reading.referencing import off_the_globe
from geointerp.geodata.reading.table import name_rows
from geointerp.geodata.survey.duplicates import Groups, group_equal
from geointerp.geodata.survey.ledger import ROWS_LISTED
from geointerp.geodata.survey.samples import UsableRows
from geointerp.geodata.survey.strays import find_strays
from geointerp.numerics.arrays import Floats, Integers
from geointerp.remedies import advised, option, remedy

if TYPE_CHECKING:
    from pyproj import CRS

    from geointerp.geodata.types import Selection

_IMPOSSIBLE = "cannot be a coordinate"
_LARGEST = 1e15


@dataclass(frozen=True)
class Screened:
    samples: UsableRows
    groups: Groups
    places: Floats  # each group's location
    strays: list[dict[str, Any]]  # for the summary
    core: Selection  # picks the locations that are not strays


def screen(samples: UsableRows, crs: CRS | None, rule: str) -> Screened:
    """Group the samples by location, and deal with strays by ``rule``: refuse, drop, keep, or only report."""
    degrees = crs is not None and crs.is_geographic
    groups = group_equal(_on_one_turn(samples.xy) if degrees else samples.xy)
    places = groups.first_of(samples.xy)
    causes, outlying = _stray_causes(places, degrees)
    if len(outlying):
        rows = samples.rows[groups.firsts[outlying]]
        feedback.warn(
            advised(
                f"{counted(len(rows), 'location')} lie together far from the rest ({name_rows(rows)}).",
                f"if they are a second site, map each site alone with {option('where')}",
                remedy(f"leave the gap empty with {option('max_distance')}", needs=["max_distance"]),
            )
        )
    if not causes:
        return Screened(samples, groups, places, [], slice(None))
    is_stray = np.zeros(len(places), bool)
    is_stray[list(causes)] = True
    members = np.flatnonzero(is_stray[groups.labels])
    found = [
        {"row": row, "x": x, "y": y, "cause": causes[groups.labels[i]]}
        for i, row, (x, y) in zip(members[:ROWS_LISTED], samples.rows[members], samples.xy[members], strict=False)
    ]
    text = _describe(found, len(members), places[~is_stray])
    impossible = _IMPOSSIBLE in causes.values()
    if rule == "refuse" or is_stray.all() or (rule == "keep" and impossible):
        keeping = "" if impossible else f", or {option('strays', 'keep')} if they are right"
        dropping = remedy(f"give {option('strays', 'drop')} to leave them out{keeping}", needs=["strays"])
        raise InputError(text, remedies=["correct them", dropping])
    if rule == "keep" or (rule == "report" and not impossible):
        outcome = "They are kept."
        if rule == "report":
            outcome = f"Other commands will ask for {option('strays', 'drop')} or {option('strays', 'keep')}."
        feedback.warn(f"{text} {outcome}")
        return Screened(samples, groups, places, found, ~is_stray)
    if rule == "report":
        feedback.warn(f"{text} Other commands will ask for {option('strays', 'drop')}.")
    dropped = np.zeros(len(samples.ledger.rows), bool)
    dropped[samples.entries[members]] = True
    samples.ledger.skip("stray coordinates", dropped)
    samples = samples.take(~is_stray[groups.labels])
    groups = group_equal(_on_one_turn(samples.xy) if degrees else samples.xy)
    return Screened(samples, groups, groups.first_of(samples.xy), found, slice(None))


def _on_one_turn(xy: Floats) -> Floats:
    """180 and -180 are one meridian, and a pole is one place."""
    longitude = np.where((xy[:, 0] < -180) | (xy[:, 0] >= 180), (xy[:, 0] + 180) % 360 - 180, xy[:, 0])
    longitude = np.where(np.abs(xy[:, 1]) == 90, 0, longitude)
    return np.where(off_the_globe(xy)[:, None], xy, np.column_stack([longitude, xy[:, 1]]))


def _stray_causes(places: Floats, degrees: bool) -> tuple[dict[int, str], Integers]:
    if degrees:
        impossible = np.flatnonzero(off_the_globe(places))
    elif max(places.max(), -places.min()) > _LARGEST:
        impossible = np.flatnonzero((np.abs(places) > _LARGEST).any(axis=1))
    else:
        impossible = np.empty(0, int)
    possible = np.delete(np.arange(len(places)), impossible) if len(impossible) else None
    strays = find_strays(places if possible is None else places[possible], degrees=degrees)
    positions, outlying = (each if possible is None else possible[each] for each in (strays.positions, strays.outlying))
    causes = dict(zip(positions.tolist(), strays.causes, strict=True))
    return causes | dict.fromkeys(impossible.tolist(), _IMPOSSIBLE), outlying


def _describe(found: list[dict[str, Any]], count: int, rest: Floats) -> str:
    named = [f"row {stray['row']} at ({stray['x']:.10g}, {stray['y']:.10g}) {stray['cause']}" for stray in found[:5]]
    text = f"Stray coordinates: {'; '.join(named)}{f'; and {count - 5:,} more' if count > 5 else ''}."
    if not len(rest):
        return text
    (west, south), (east, north) = rest.min(axis=0), rest.max(axis=0)
    return f"{text} The rest lie between ({west:.7g}, {south:.7g}) and ({east:.7g}, {north:.7g})."


def many_repeats(groups: Groups, share: float = 0.25) -> bool:
    """Return whether over this share of the rows have the location of another: more than a laboratory repeats."""
    shared = 0 if groups.all_single else int(groups.sizes[groups.sizes > 1].sum())
    return shared > max(share * len(groups.labels), 10)


def report_repeats(
    samples: UsableRows, groups: Groups, rule: str, tolerance: float, crs: CRS | None, *, is_explained: bool = False
) -> dict[str, Any]:
    """Say what is merged, and return that part of the summary. ``is_explained`` if a warning has named the cause."""
    summary = {"rule": rule, "tolerance": tolerance, "locations": 0, "count": 0, "rows": []}
    if groups.all_single:
        return summary
    repeated = groups.sizes > 1
    members = np.flatnonzero(repeated[groups.labels])
    rows, places = samples.rows[members], int(repeated.sum())
    within = f" (within {tolerance:g} {unit_name(crs)})" if tolerance else ""
    text = f"{counted(len(rows), 'row')} share {counted(places, 'location')}{within}, merged by the {rule} value"
    if many_repeats(groups, 0.5) and not tolerance and not is_explained:
        feedback.warn(
            f"{text} ({option('duplicates')}). If they are different depths or dates, choose one with "
            f"{option('where')}."
        )
    else:
        feedback.note(f"{text} ({name_rows(rows)}; {option('duplicates')}).")
    return summary | {"locations": places, "count": len(rows), "rows": rows[:ROWS_LISTED].tolist()}


def statistics(values: Floats) -> Mapping[str, float | None]:
    mean = values.mean()
    departures = values - mean
    variance = float(np.einsum("i,i", departures, departures)) / len(values)
    spread = variance**1.5
    return {
        "count": len(values),
        "mean": float(mean),
        "std": (variance * len(values) / (len(values) - 1)) ** 0.5 if len(values) > 1 else None,
        "min": float(values.min()),
        "max": float(values.max()),
        "skewness": float(np.einsum("i,i,i", departures, departures, departures)) / len(values) / spread
        if spread
        else None,
    }


def require_projected(xy: Floats, screened: Screened, crs: CRS | None) -> None:
    if crs is not None and (lost := np.isnan(xy[:, 0])).any():
        rows = screened.samples.rows[screened.groups.firsts]
        raise InputError(
            f"The location in {name_rows(rows[lost])} lies outside {describe_crs(crs)}. Check {option('crs')}."
        )
