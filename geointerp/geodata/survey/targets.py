"""The places to predict at: every row of a table, with its columns as they were."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.shifts import state_datum_shift
from geointerp.geodata.crs.systems import describe_crs, same_crs, transform_xy
from geointerp.geodata.reading.columns import as_written, carried
from geointerp.geodata.reading.coordinates import Locations, locate
from geointerp.geodata.reading.declared import with_declared_crs
from geointerp.geodata.reading.lab import LabRules
from geointerp.geodata.reading.names import find_name, folded, matches
from geointerp.geodata.reading.referencing import off_the_globe, source_crs
from geointerp.geodata.reading.table import Table, name_rows
from geointerp.geodata.survey.samples import MISALIGNED
from geointerp.geodata.survey.survey import Survey, TargetRows
from geointerp.numerics.arrays import Floats
from geointerp.remedies import option

if TYPE_CHECKING:
    from pyproj import CRS

    from geointerp.geodata.types import CrsLike


def read_targets(
    table: Table,
    survey: Survey,
    rules: LabRules,
    *,
    columns: Sequence[str],
    crs: CrsLike | None,
    x: str | None,
    y: str | None,
    samples_pair: tuple[str, str] | None,
    role: str = "at",
) -> TargetRows:
    """Return every row of the table as a target, in the samples' CRS.

    ``samples_pair`` are the coordinate columns that the user named for the samples. ``role`` begins the names of the
    options about this table, as "at" does in ``at_x`` and ``at_crs``.
    """
    if not len(table.rows):
        raise InputError(f"{table.label} has no rows to predict at.")
    table.xy_options = (f"{role}_x", f"{role}_y")
    extra = {asked: find_name(asked, table.names, table.label) for asked in columns}
    table.load(table.names)
    if x is None and y is None:
        x, y = _like_the_samples(table, survey, samples_pair)
    table.is_local = survey.source_crs is None
    locations = with_declared_crs(table, locate(table, x, y, crs=survey.source_crs), slice(None))
    source_xy = _usable(table, locations)
    placed = source_xy[~np.isnan(source_xy[:, 0])]
    if not len(placed):
        raise InputError(f"No row of {table.label} has a location.")
    own = _own_crs(table, locations, placed, survey, crs, f"{role}_crs")
    xy = transform_xy(source_xy, own, survey.crs)
    state_datum_shift(placed, own, survey.crs, "the targets")
    if own is not None and own.is_geographic:
        xy[off_the_globe(source_xy)] = np.nan
    _count_unplaced(table, xy)
    positions = np.arange(len(xy))
    others = {asked: carried(table, name, positions, rules) for asked, name in extra.items()}
    frame = as_written(table)
    if table.geometry is not None and own is not None and not same_crs(table.crs, own) and locations.pair is None:
        frame = frame.set_crs(own, allow_override=True)
    return TargetRows(
        table=frame,
        xy=xy,
        columns=pd.DataFrame({name: pd.Series(cells, dtype=cells.dtype) for name, cells in others.items()}, positions),
        source_xy=source_xy,
        source_crs=own,
    )


def _like_the_samples(table: Table, survey: Survey, named: tuple[str, str] | None) -> tuple[str | None, str | None]:
    """The samples' own coordinate columns, if the targets have them too."""
    used = (survey.summary["x"], survey.summary["y"]) if survey.summary.get("x") and table.geometry is None else None
    for pair in filter(None, (named, used)):
        x, y = ([each for each in matches(name, table.names) if folded(each) == folded(name)] for name in pair)
        if len(x) == len(y) == 1:
            return x[0], y[0]
    if table.geometry is None and table.names == ["1", "2"]:
        return "1", "2"
    return None, None


def _usable(table: Table, locations: Locations) -> Floats:
    xy = locations.xy.copy()
    faults = {**locations.faults, MISALIGNED: np.isin(np.arange(len(xy)), table.misaligned)}
    if locations.multiple is not None:
        faults["several points in one feature"] = locations.multiple
    for reason, flags in faults.items():
        if flags.any():
            feedback.warn(f"{table.label} has {reason} in {name_rows(table.rows[flags])}.")
            xy[flags] = np.nan
    xy[~(np.abs(xy) < 1e15).all(axis=1)] = np.nan
    return xy


def _own_crs(
    table: Table, locations: Locations, xy: Floats, survey: Survey, given: CrsLike | None, named_by: str
) -> CRS | None:
    if survey.crs is None and locations.crs is None and given is None and not _in_degrees(locations, survey):
        own = None
    else:
        own = source_crs(locations, xy, table.label, given=given, assumed=survey.source_crs, named_by=named_by)
    if survey.crs is None and own is not None:
        if own.is_geographic:
            raise InputError(
                f"{table.label} is in degrees, and the samples have no CRS to convert them to. Give the samples' CRS "
                f"with {option('crs')}."
            )
        feedback.warn(
            f"{table.label} is in {describe_crs(own)}; the samples have no CRS, and are taken to be in it too."
        )
    if own is None and survey.crs is not None and not same_crs(survey.crs, survey.source_crs):
        raise InputError(f"{table.label} needs a CRS, since the samples were converted to {describe_crs(survey.crs)}.")
    return own


def _in_degrees(locations: Locations, survey: Survey) -> bool:
    """Named like degrees, and not merely named as the samples' plane coordinates were."""
    pair = locations.pair
    return bool(pair and pair.in_degrees and folded(pair.x) != folded(survey.summary.get("x")))


def _count_unplaced(table: Table, xy: Floats) -> None:
    if (nowhere := np.isnan(xy[:, 0])).any():
        rows = table.rows[nowhere]
        feedback.note(
            f"{feedback.counted(len(rows), 'row')} of {table.label} with no usable location ({name_rows(rows)})."
        )
