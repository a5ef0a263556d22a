"""The table of collars: where each hole starts, and which hole a row of another table means."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.projection import warn_if_out_of_area, working_crs
from geointerp.geodata.crs.shifts import state_datum_shift
from geointerp.geodata.crs.systems import describe_crs, means_no_crs, parse_crs, same_crs, transform_xy
from geointerp.geodata.reading.coordinates import locate
from geointerp.geodata.reading.declared import with_declared_crs
from geointerp.geodata.reading.lab import LabRules, apply_rules
from geointerp.geodata.reading.names import listed
from geointerp.geodata.reading.referencing import off_the_globe, source_crs
from geointerp.geodata.reading.table import Table, name_rows
from geointerp.geodata.survey.logs import headings
from geointerp.geodata.survey.logs.checks import Checks, Sheet
from geointerp.geodata.survey.logs.intervals import plain_numbers, start_checks
from geointerp.geodata.survey.logs.labels import match_names, read_labels
from geointerp.geodata.survey.strays import find_strays
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.remedies import option

if TYPE_CHECKING:
    from pyproj import CRS

    from geointerp.geodata.types import CrsLike

_SAME_PLACE = 0.01  # in the units of a grid; about a centimetre


@dataclass(frozen=True, kw_only=True)
class CollarSettings:
    hole: str | None = None
    x: str | None = None
    y: str | None = None
    z: str | None = None
    crs: CrsLike | None = None
    target_crs: CrsLike | None = None
    strays: str = "refuse"


@dataclass(frozen=True, kw_only=True)
class Collars:
    """The holes that have one sound collar, in the order of the table."""

    sheet: Sheet
    positions: Integers  # of each hole's row
    unplaced: Flags  # the rows that give no position, or one that another row contradicts
    names: list[str]
    xy: Floats  # in ``crs``
    elevations: Floats  # as written
    north: Floats  # the azimuth in ``crs`` of the north of the table's own coordinates
    crs: CRS | None
    source_crs: CRS | None
    columns: dict[str, str | None]

    def total_depths(self) -> tuple[Floats, str | None]:
        """Each hole's stated depth or NaN, and the column that states it."""
        table = self.sheet.table
        name = headings.find_column(table, headings.TOTAL_DEPTH, None, "")
        if name is None or table.numbers(name).unreadable_share > 0.5:
            return np.full(len(self.names), np.nan), None
        depths = plain_numbers(table, name)[self.positions]
        return np.where(depths > 0, depths, np.nan), name

    def join(self, sheet: Sheet, *, needed: bool = False) -> Integers:
        """The hole of each row of another table. A row that is ``needed`` and has no collar is a fault."""
        own, label = sheet.owners, self.sheet.table.label
        listed_as, respelt = match_names(own.names, self.sheet.owners.names)
        rows_listed = own.mapped(listed_as)
        if sheet.usable.any() and not (rows_listed[sheet.usable] >= 0).any():
            raise InputError(
                f"{sheet.table.label} and {label} cannot be joined: they have no hole in common. The first has "
                f"{listed(own.names, 3)}, and the second {listed(self.sheet.owners.names, 3)}. If the wrong columns "
                f"were taken for the names, give {option('hole')}, {option('collar_hole')}, {option('survey_hole')} "
                f"or {option('lithology_hole')}."
            )
        if respelt.any():
            first = int(respelt.argmax())
            action = f"joined to the only collar that fits, as {own.names[first]!r} is to "
            action += repr(self.sheet.owners.names[listed_as[first]])
            sheet.report(own.mapped(respelt.astype(int)) > 0, f"whose hole is spelt otherwise in {label}", action)
        sound = np.full(len(self.sheet.owners.names) + 1, -1)
        sound[self.sheet.owners.codes[self.positions]] = np.arange(len(self.positions))
        holes = sound[rows_listed]
        if needed:
            sheet.fault(rows_listed < 0, f"whose hole has no collar in {label}")
            unplaced = np.isin(rows_listed, self.sheet.owners.codes[self.unplaced]) if (holes < 0).any() else holes < 0
            sheet.fault((holes < 0) & unplaced, f"whose hole has no single, complete position in {label}")
        else:
            sheet.skip(rows_listed < 0, f"whose hole has no collar in {label}", alarming=True)
        sheet.skip(holes < 0, "whose hole's collar was left out")
        return holes


def read_collars(table: Table, settings: CollarSettings, rules: LabRules, checks: Checks) -> Collars:
    hole = headings.require_column(table, headings.HOLE, settings.hole, "collar_hole")
    sheet = Sheet(table, read_labels(table, hole), checks)
    start_checks(sheet)
    given = None if settings.crs is None or means_no_crs(settings.crs) else parse_crs(settings.crs)
    locations = with_declared_crs(table, locate(table, settings.x, settings.y, crs=given), slice(None))
    z = headings.find_column(table, headings.ELEVATION, settings.z, "z")
    xyz = np.column_stack([locations.xy, _elevations(table, z, rules)])
    sheet.skip(sheet.owners.codes < 0, "with no name")
    sheet.skip(~(np.abs(xyz[:, :2]).max(axis=1) < 1e15), "with no coordinates")
    sheet.skip(np.isnan(xyz[:, 2]), "with no elevation")
    sheet.require_rows()
    source = source_crs(locations, xyz[sheet.usable, :2], table.label, given=settings.crs)
    in_degrees = source is not None and source.is_geographic
    if in_degrees:
        sheet.skip(off_the_globe(xyz[:, :2]), "with coordinates that cannot be degrees")
    _settle_repeats(sheet, xyz, in_degrees)
    sheet.require_rows()
    unplaced = ~sheet.usable
    _settle_strays(sheet, xyz[:, :2], in_degrees, settings.strays)
    _doubt_elevations(sheet, xyz[:, 2])
    positions = np.flatnonzero(sheet.usable)
    xy, north, crs = _projected(xyz[positions, :2], source, settings.target_crs, table.label)
    pair = locations.pair
    return Collars(
        sheet=sheet,
        positions=positions,
        unplaced=unplaced,
        names=sheet.owners.texts(positions).tolist(),
        xy=xy,
        elevations=xyz[positions, 2],
        north=north,
        crs=crs,
        source_crs=source,
        columns={"hole": hole, "x": pair.x if pair else None, "y": pair.y if pair else None, "z": z},
    )


def _elevations(table: Table, name: str | None, rules: LabRules) -> Floats:
    if name is not None:
        plain_numbers(table, name)
        codes = LabRules(missing=rules.missing, negatives="keep", below_limit="skip", above_limit="skip")
        return apply_rules(table.numbers(name), table.column(name), name, codes).values
    if table.geometry is not None:
        import shapely

        if shapely.has_z(table.geometry).any():
            return shapely.get_z(shapely.get_geometry(table.geometry, 0))
    feedback.warn(
        f"{table.label} has no column named like an elevation, so every collar is put at 0 and z is minus the depth "
        f"below the collar. If it has one, name it with {option('z')}."
    )
    return np.zeros(len(table.rows))


def _settle_repeats(sheet: Sheet, xyz: Floats, in_degrees: bool) -> None:
    rows = np.flatnonzero(sheet.usable)
    _, firsts, hole = np.unique(sheet.owners.codes[rows], return_index=True, return_inverse=True)
    tolerance = _SAME_PLACE * np.array([1e-5, 1e-5, 1] if in_degrees else [1, 1, 1])
    moved = (np.abs(xyz[rows] - xyz[rows[firsts[hole]]]) > tolerance).any(axis=1)
    sheet.skip(rows[np.isin(hole, hole[moved])], "giving one hole different positions", alarming=True)
    sheet.skip(np.delete(rows, firsts), "repeating a collar")


def _settle_strays(sheet: Sheet, xy: Floats, in_degrees: bool, rule: str) -> None:
    rows = np.flatnonzero(sheet.usable)
    places, place = np.unique(xy[rows], axis=0, return_inverse=True)
    strays = find_strays(places, degrees=in_degrees)
    for cause in dict.fromkeys(strays.causes):
        found = rows[np.isin(place.ravel(), strays.positions[np.array(strays.causes) == cause])]
        if rule == "refuse":
            raise InputError(
                f"{sheet.table.label}: the collar of {listed(sheet.owners.texts(found).tolist(), 5)} {cause} "
                f"({name_rows(sheet.table.rows[found])}). Correct it, or give {option('strays', 'drop')} or "
                f"{option('strays', 'keep')}."
            )
        (sheet.skip if rule == "drop" else sheet.report)(
            found, f"whose position {cause}", "left out" if rule == "drop" else "kept", alarming=rule == "keep"
        )


def _doubt_elevations(sheet: Sheet, elevations: Floats) -> None:
    """A zero for 'not surveyed', or a slipped digit. Collars underground may honestly lie far below the rest."""
    if sheet.usable.sum() >= 5:
        low, middle, high = np.quantile(elevations[sheet.usable], [0.25, 0.5, 0.75])
        reach = np.where(elevations == 0, 5 * (high - low) + 20, 10 * (high - low) + 500)
        found = f"with an elevation far from the usual {middle:.6g}"
        sheet.report(np.abs(elevations - middle) > reach, found, "kept, but check it", alarming=True)


def _projected(xy: Floats, source: CRS | None, wanted: CrsLike | None, label: str) -> tuple[Floats, Floats, CRS | None]:
    """The collars in the CRS that the holes are laid out in, how far north turns at each, and that CRS."""
    target = None if wanted is None else parse_crs(wanted)
    if target is not None and source is None:
        raise InputError(
            f"{label} has no CRS, so it cannot be converted to {describe_crs(target)}. Give {option('crs')}."
        )
    if target is not None and not target.is_projected:
        raise InputError(
            f"Holes are laid out in a projected CRS, and {option('target_crs')} is {describe_crs(target)}."
        )
    if source is not None:
        warn_if_out_of_area(xy, source, target or source)
    crs = working_crs(xy, source, target)
    if source is None or same_crs(source, crs):
        return xy, np.zeros(len(xy)), crs
    state_datum_shift(xy, source, crs, "the collars", are_samples=True)
    moved = transform_xy(xy, source, crs)
    ahead = transform_xy(xy + np.array([0, 1e-5 if source.is_geographic else 1]), source, crs) - moved
    if np.isnan(ahead).any():
        raise InputError(
            f"Some collars of {label} lie outside {describe_crs(crs)}. Check {option('crs')} and "
            f"{option('target_crs')}."
        )
    north = np.degrees(np.arctan2(ahead[:, 0], ahead[:, 1]))
    feedback.note(
        f"Azimuths are taken from {'true north' if source.is_geographic else 'the north of the collars’ grid'}, and "
        f"turned by {np.median(north):+.2f}° onto {describe_crs(crs)}."
    )
    return moved, north, crs
