"""A table of soil horizons, checked and gathered into profiles."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import means_no_crs, parse_crs
from geointerp.geodata.reading.axes import coordinate_pairs, geometry_columns
from geointerp.geodata.reading.columns import as_written
from geointerp.geodata.reading.coordinates import locate
from geointerp.geodata.reading.declared import with_declared_crs
from geointerp.geodata.reading.lab import LabRules
from geointerp.geodata.reading.names import tidy
from geointerp.geodata.reading.referencing import source_crs
from geointerp.geodata.reading.table import Table
from geointerp.geodata.survey.grid_unit import grid_unit_of
from geointerp.geodata.survey.logs import headings
from geointerp.geodata.survey.logs.checks import Checks, Sheet
from geointerp.geodata.survey.logs.intervals import Depths, checked_depths, named_rows, read_depths, start_checks
from geointerp.geodata.survey.logs.labels import Labels
from geointerp.geodata.units import METRES
from geointerp.numerics.arrays import Floats, Integers
from geointerp.remedies import option

if TYPE_CHECKING:
    from pyproj import CRS

    from geointerp.geodata.types import CrsLike

_DEEPEST_IN_METRES = 3


@dataclass(frozen=True, kw_only=True)
class HorizonSettings:
    measured: tuple[str, ...]  # columns that are neither depths nor names
    rules: LabRules
    profile: str | None = None
    top: str | None = None
    bottom: str | None = None
    depth_unit: str | None = None
    x: str | None = None
    y: str | None = None
    crs: CrsLike | None = None
    grid_unit: str | None = None
    where: str | None = None
    skip_faults: bool = False


@dataclass(frozen=True, kw_only=True)
class Horizons:
    sheet: Sheet
    owners: Integers  # each row's profile, numbered in the order read; -1 if it has none
    tops: Floats  # of each row, in centimetres
    bottoms: Floats
    name_column: str
    names: np.ndarray  # of each profile
    xy: Floats  # of each profile, as written
    crs: CRS | None
    grid_unit: str | None  # where there is no CRS
    used: tuple[str, ...]  # the columns that were read

    def constants(self) -> pd.DataFrame:
        """The other columns that hold one value in each profile, such as a soil type or a covariate."""
        table, rows = self.sheet.table, self.owners >= 0
        cells = pd.DataFrame(as_written(table)).reset_index(drop=True).rename(columns=str)
        places = [name for pair in coordinate_pairs(table.names) for name in pair[:2]] + geometry_columns(table.names)
        cells = cells.loc[:, ~cells.columns.isin([*self.used, *places]) & ~cells.columns.duplicated()]
        cells = cells.loc[rows, [name for name in cells if name in table.names]]
        for name in cells.select_dtypes(exclude=["number", "bool", "datetime", "datetimetz"]):
            cells[name] = cells[name].map(lambda cell: tidy(cell) or None, na_action="ignore")
        grouped = cells.groupby(self.owners[rows])
        return grouped.first().loc[:, grouped.nunique().max() == 1].reset_index(drop=True)


def read_horizons(table: Table, settings: HorizonSettings) -> Horizons:
    checks = Checks(skip_faults=settings.skip_faults)
    if not len(table.rows):
        raise InputError(f"{table.label} has no rows of data.")
    depths = read_depths(table, (settings.top, settings.bottom), ("top", "bottom"), settings.measured)
    given = None if settings.crs is None or means_no_crs(settings.crs) else parse_crs(settings.crs)
    locations = with_declared_crs(table, locate(table, settings.x, settings.y, crs=given), slice(None))
    xy = np.where(np.isnan(locations.xy.sum(axis=1, keepdims=True)), np.nan, locations.xy)
    places = pd.factorize(xy[:, 0] + 1j * xy[:, 1])[0]
    column = headings.find_column(table, headings.PROFILE, settings.profile, "", settings.measured)
    if column is None:
        feedback.note(
            f"No one column of {table.label} names the profiles, so each location is one ({option('profile')})."
        )
        numbered = Labels(places, [str(place + 1) for place in range(places.max() + 1)])
        sheet = Sheet(table, numbered.filled_down(depths.continues), checks)
    else:
        sheet = named_rows(table, column, depths, checks)
    start_checks(sheet, settings.where, settings.rules)
    listed = sheet.usable & (sheet.owners.codes >= 0)
    tops, bottoms = checked_depths(sheet, _in_centimetres(depths, settings.depth_unit, table.label), above_ground=True)
    checks.refuse_faults()
    sheet.require_rows()
    owners = np.full(len(listed), -1)
    owners[listed] = pd.factorize(_profiles(sheet, places, tops)[listed])[0]
    located = pd.DataFrame(xy[listed]).groupby(owners[listed]).first().to_numpy()
    known = ~np.isnan(located[:, 0])
    sheet.report(listed & ~known[owners], "of a profile with no location", "kept, but not mapped", alarming=True)
    moved = (xy != located[owners]).any(axis=1) & (places >= 0)
    sheet.report(moved, "lying elsewhere than the first row of the profile", "given its location", alarming=True)
    firsts = np.flatnonzero(listed)[np.unique(owners[listed], return_index=True)[1]]
    pair = locations.pair[:2] if locations.pair else ()
    crs = source_crs(locations, located[known], table.label, given=settings.crs)
    return Horizons(
        sheet=sheet,
        owners=owners,
        tops=tops,
        bottoms=bottoms,
        name_column=column or "profile",
        names=sheet.owners.texts(firsts),
        xy=located,
        crs=crs,
        grid_unit=grid_unit_of(crs, settings.grid_unit, table.record.grid_unit, pair[0] if pair else None),
        used=(*settings.measured, *depths.columns, *pair, *filter(None, [column])),
    )


def _profiles(sheet: Sheet, places: Integers, tops: Floats) -> Integers:
    """A name that starts again from the surface at another place is another profile, as when each field has a pit 1."""
    codes = sheet.owners.codes
    rows = pd.DataFrame({"name": codes, "place": places, "top": tops})[sheet.usable & (places >= 0)]
    starts = rows.groupby(["name", "place"])["top"].min().groupby("name").agg(["size", "min", "max"])
    reused = np.isin(codes, starts.index[(starts["size"] > 1) & (starts["max"] <= np.maximum(starts["min"], 0))])
    sheet.report(reused, "whose name is used at several locations", "each location is a profile")
    below = pd.Series(np.where(places >= 0, places, np.nan)).groupby(codes).ffill().fillna(-1).to_numpy(int)
    return codes * (len(places) + 2) + np.where(reused, below + 1, 0)


def _in_centimetres(depths: Depths, given: str | None, label: str) -> Depths:
    unit, deepest = given or depths.unit, np.fmax.reduce(np.abs(depths.bottoms), initial=0)
    if unit is None and 0 < deepest <= _DEEPEST_IN_METRES:
        feedback.warn(
            f"No depth in {label} passes {deepest:g}, so they are taken as metres. See {option('depth_unit')}."
        )
        unit = "m"
    elif unit is None and deepest and not 10 <= np.nanmedian(np.abs(depths.bottoms)) * 2 <= 500:
        feedback.warn(
            f"The depths in {label} reach {deepest:g}, and are taken as centimetres. See {option('depth_unit')}."
        )
    elif unit not in (None, "cm"):
        feedback.note(f"The depths in {label} are in {unit}, and are converted to centimetres.")
    factor = METRES[unit or "cm"] * 100
    return Depths(depths.tops * factor, depths.bottoms * factor, depths.columns, "cm")
