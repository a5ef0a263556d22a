"""The unit of a local grid's coordinates, which no CRS states, and on which every area, volume and tonne rests."""

from __future__ import annotations

from typing import TYPE_CHECKING

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import describe_crs, metres_per_unit, unit_name
from geointerp.geodata.reading.stated import length_unit_in
from geointerp.geodata.units import GRID_UNITS, METRES
from geointerp.remedies import advised, option, options_among

if TYPE_CHECKING:
    from pyproj import CRS

_ALIKE = 1e-4  # the two kinds of foot differ by less


def grid_unit_of(crs: CRS | None, given: str | None, recorded: str | None, x: str | None) -> str | None:
    """Return the unit of a local grid: as given, or as its file records, or as the name of its column ``x`` states.

    With a CRS there is none, and a unit that contradicts the CRS is refused if given and warned of if named.
    """
    named = length_unit_in(x)
    named = named if named in GRID_UNITS else None
    if crs is not None:
        if given and not _is_unit_of(given, crs):
            raise InputError(
                f"{option('grid_unit')} is for a local grid, and the coordinates are in {describe_crs(crs)}."
            )
        if named and not crs.is_geographic and not _is_unit_of(named, crs):
            feedback.warn(
                f"{x!r} is named as if in {named}, and its CRS is in {unit_name(crs)}, which is used. Check "
                f"{option('crs')}."
            )
        return None
    stated = known_length(recorded) or named
    if given and stated and abs(METRES[given] / METRES[stated] - 1) > _ALIKE:
        feedback.warn(f"The file states that its grid is in {stated}, and {option('grid_unit', given)} is used.")
    return given or stated


def known_length(unit: str | None) -> str | None:
    """Return a recorded unit of length as ``METRES`` spells it, or None if it is not one of those."""
    spelt = (unit or "").lower().replace(" ", "-")
    return spelt if spelt in METRES else None


def metres_for_amounts(crs: CRS | None, grid_unit: str | None, *, is_confirmed: bool = False) -> float:
    """Return the metres in one unit of the coordinates, for areas and tonnes.

    To assume them is a warning, unless that ``is_confirmed`` by the data.
    """
    if crs is not None:
        return metres_per_unit(crs) or 1.0
    if grid_unit is not None:
        feedback.note(f"There is no CRS. Areas and volumes are worked out from coordinates in {grid_unit}.")
        return METRES[grid_unit]
    cause = (
        "There is no CRS, so the coordinates are taken to be in metres. If they are in feet, areas are 10.8 times "
        "too great, and volumes 35 times."
    )
    stating = options_among("grid_unit", "crs")
    say = feedback.note if is_confirmed else feedback.warn
    say(advised(cause, stating and f"state their unit with {stating}"))
    return 1.0


def _is_unit_of(unit: str, crs: CRS) -> bool:
    return abs((metres_per_unit(crs) or 0) / METRES[unit] - 1) < _ALIKE
