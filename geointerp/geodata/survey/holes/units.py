"""The units of depths, elevations and map coordinates, which need not be the same."""

from dataclasses import dataclass

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import unit_name
from geointerp.geodata.reading.stated import length_unit_in
from geointerp.geodata.survey.grid_unit import grid_unit_of
from geointerp.geodata.survey.holes.collars import Collars
from geointerp.geodata.units import METRES
from geointerp.numerics.arrays import Floats
from geointerp.remedies import option


@dataclass(frozen=True, kw_only=True)
class UnitSettings:
    depth: str | None = None
    elevation: str | None = None
    grid: str | None = None


@dataclass(frozen=True, kw_only=True)
class Units:
    """Results keep the assays' unit down the hole, and have x, y and z all in the map's."""

    depth: str
    map: str
    depth_metres: float | None  # None where nothing says what the unit is
    depth_scale: float = 1.0  # a unit of depth, in the map's units
    elevation_scale: float = 1.0

    def into_depths(self, stated: str | None, label: str) -> float:
        """The factor that brings another table's depths into the assays' unit."""
        if stated is None or self.depth_metres is None or METRES[stated] == self.depth_metres:
            return 1.0
        if abs((factor := METRES[stated] / self.depth_metres) - 1) < 1e-4:  # the two kinds of foot
            return 1.0
        feedback.note(f"{label}: the depths are in {stated}, and are converted to {self.depth}.")
        return factor


def settle_units(collars: Collars, stated_depth: str | None, settings: UnitSettings) -> Units:
    """What the user gave; else what a column's name states; else the unit of the collars' own coordinates."""
    depth = settings.depth or stated_depth
    elevation = settings.elevation or length_unit_in(collars.columns["z"])
    crs, source = collars.crs, collars.source_crs
    grid = grid_unit_of(source, settings.grid, None, collars.columns["x"])
    if crs is not None and source is not None:
        own = 1.0 if source.is_geographic else source.axis_info[0].unit_conversion_factor
        own_name = "m" if source.is_geographic else unit_name(source)
        size, name = crs.axis_info[0].unit_conversion_factor, unit_name(crs)
    else:
        if grid is None:
            return _on_unknown_grid(depth, elevation, settings)
        own, own_name = size, name = METRES[grid], grid
    metres = METRES[depth] if depth else own
    units = Units(
        depth=depth or own_name,
        map=name,
        depth_metres=metres,
        depth_scale=metres / size,
        elevation_scale=(METRES[elevation] if elevation else own) / size,
    )
    if depth is None:
        feedback.note(f"Depths are taken to be in {own_name}, as the collars are ({option('depth_unit')}).")
    if abs(units.depth_scale - 1) > 1e-4 or abs(units.elevation_scale - 1) > 1e-4:
        text = (
            f"Depths are in {units.depth} and the collars' elevations in {elevation or own_name}. In the results, "
            f"from, to and lengths stay in {units.depth}; x, y, z and thicknesses are in {name}."
        )
        if elevation is None and abs(metres / own - 1) > 1e-4:
            feedback.warn(
                f"{text} Nothing states the unit of the elevations: confirm it with {option('elevation_unit')}."
            )
        else:
            feedback.note(text)
    return units


def _on_unknown_grid(depth: str | None, elevation: str | None, settings: UnitSettings) -> Units:
    if settings.depth or settings.elevation or (depth and elevation and depth != elevation):
        raise InputError(
            "The collars have no CRS, so depths and elevations cannot be converted to the unit of their coordinates. "
            f"Give {option('crs')}, or {option('grid_unit')} for a local grid."
        )
    if (unit := depth or elevation) is None:
        return Units(depth="units", map="units", depth_metres=None)
    say = feedback.note if unit == "m" else feedback.warn
    say(
        f"The collars have no CRS, and are taken to be in {unit}, as a column's name states ({option('crs')} or "
        f"{option('grid_unit')})."
    )
    return Units(depth=unit, map=unit, depth_metres=METRES[unit])


def warn_of_other_unit(depths: Floats, ends: Floats, subject: str) -> None:
    """Where most holes end 3.28 times deeper in one table than in another, one is in feet."""
    for ratio, side in ((1 / 0.3048, "feet and the intervals in metres"), (0.3048, "metres and the intervals in feet")):
        if len(depths) >= 3 and np.mean(np.abs(depths / ends / ratio - 1) < 0.1) > 0.6:
            feedback.warn(
                f"{subject} end {ratio:.2f} times as deep as the intervals in most holes, as if they were in {side}. "
                "If so, put the unit in each column's name, such as depth_ft and from_m."
            )
