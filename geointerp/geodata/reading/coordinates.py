"""Each row's location: from its geometry, from a column of WKT, or from a pair of columns."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.reading.angles import parse_angle
from geointerp.geodata.reading.axes import Pair, axis_of, coordinate_pairs, geometry_columns
from geointerp.geodata.reading.companions import completed_degrees
from geointerp.geodata.reading.gps import from_degree_minutes
from geointerp.geodata.reading.lab import examples
from geointerp.geodata.reading.layout import WKT, numbers_in
from geointerp.geodata.reading.names import find_name, folded, listed, words
from geointerp.geodata.reading.numbers import Cell, distinct_cells
from geointerp.geodata.reading.table import Table, name_rows
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.remedies import has, option, remedy

if TYPE_CHECKING:
    from pyproj import CRS

    from geointerp.geodata.types import Geometries, Selection

_POINT, _MULTIPOINT = 0, 4  # shapely's type ids
NULL_POINT = 1e38
_ROWS_COMPARED = 5000
_METRES_PER_DEGREE = 111_200
_ZONE_WORDS = {"zone", "zona", "fuso", "huso", "utmzone"}


@dataclass(frozen=True, kw_only=True)
class Locations:
    xy: Floats  # one for each row of the table; NaN where it has none
    pair: Pair | None = None  # the columns, unless a geometry was read
    crs: CRS | None = None  # what the source itself states
    faults: dict[str, Flags] = field(default_factory=dict)  # rows whose location is there but unusable, by reason
    geometry: Geometries | None = None
    multiple: Flags | None = None  # rows of several points, which are NaN in ``xy``


def likely_columns(table: Table, x: str | None, y: str | None) -> list[str]:
    """The columns that ``locate`` will read."""
    if x is not None and y is not None:
        return [find_name(name, table.names, table.label) for name in (x, y)]
    return [name for pair in coordinate_pairs(table.names) for name in pair[:2]] if table.geometry is None else []


def locate(
    table: Table, x: str | None, y: str | None, *, crs: CRS | None = None, value: str | None = None
) -> Locations:
    """``crs``, if the user gave one, helps to choose between degrees and a grid. ``value`` is no coordinate."""
    if (x is None) != (y is None):
        raise InputError(f"Give both {_xy_options(table)}, or neither.")
    if x is not None:
        first, second = likely_columns(table, x, y)
        return _from_columns(table, _given_pair(table, first, second), crs)
    if table.geometry is not None:
        return _from_geometry(table, table.geometry, table.crs)
    for name in geometry_columns(table.names):
        if found := _from_wkt(table, name):
            return found
    pairs = coordinate_pairs([name for name in table.names if name != value]) or coordinate_pairs(table.names)
    if pairs:
        return _from_columns(table, pairs[0] if len(pairs) == 1 else _choose_pair(table, pairs, crs), crs)
    table.load(table.names)
    for name in table.names:
        if found := _from_wkt(table, name):
            return found
    naming = f"with {_xy_options(table)}" if has(*table.xy_options) else "x and y"
    raise InputError(
        f"Cannot tell which columns of {table.label} hold the coordinates. Name them {naming}. "
        f"Its columns are: {listed(table.names)}."
    )


def _given_pair(table: Table, x: str, y: str) -> Pair:
    if x == y:
        raise InputError(f"{_xy_options(table)} both name {x!r}.")
    first, second = axis_of(x), axis_of(y)
    if not first or not second:
        return Pair(x, y, False)
    # Several national grids call the northing X, so only compass words can show a swap.
    if (first.axis, second.axis) == ("y", "x") and first.family in ("degrees", "compass"):
        feedback.warn(f"{_xy_options(table)} are {x!r} and {y!r}, which looks swapped: x runs east and y runs north.")
    return Pair(x, y, first.family == second.family == "degrees")


def _from_columns(table: Table, pair: Pair, given: CRS | None) -> Locations:
    (x, odd_x, x_is_angle), (y, odd_y, y_is_angle) = _axis(table, pair.x, "x"), _axis(table, pair.y, "y")
    may_guess = not table.is_local and (given is None or given.is_geographic)
    if not (x_is_angle or y_is_angle) and (degrees := from_degree_minutes(table, pair, x, y, may_guess=may_guess)):
        odd_x = odd_x | (np.isfinite(x + y) & np.isnan(degrees[0]))
        (x, y), pair = degrees, pair._replace(in_degrees=True)
    if pair.in_degrees:
        x, y = completed_degrees(table, pair, x, "x"), completed_degrees(table, pair, y, "y")
    xy = np.column_stack([x, y])
    _blank_null_points(xy)
    _refuse_second_table(table, pair, np.flatnonzero(odd_x & odd_y), xy)
    pair = pair._replace(in_degrees=pair.in_degrees or (x_is_angle and y_is_angle))
    crs = None
    if table.geometry is not None and table.crs is not None:
        crs = table.crs if _match_geometry(table, xy) else None
        if crs is None and not pair.in_degrees:
            feedback.warn(f"{pair} differ from the geometry of {table.label}, so its CRS is not taken to be theirs.")
    return Locations(xy=xy, pair=pair, crs=crs, faults={"coordinates that are not numbers": odd_x | odd_y})


def _blank_null_points(xy: Floats) -> None:
    """ArcGIS and others write an empty point as the lowest number that they have."""
    if np.fmin.reduce(xy, axis=None, initial=0) < -NULL_POINT or np.fmax.reduce(xy, axis=None, initial=0) > NULL_POINT:
        xy[(np.abs(xy) > NULL_POINT).any(axis=1)] = np.nan


def _refuse_second_table(table: Table, pair: Pair, worded: Integers, xy: Floats) -> None:
    """Rows under another header may be in another order, or be no samples at all. The same header again is harmless."""
    for position in worded[:20] if table.original is None else ():
        x, y = (folded(table.column(name).iloc[position]) for name in pair[:2])
        if x == y or re.search(r"^\W*\d", x) or not np.isfinite(xy[position:].sum(axis=1)).any():
            continue
        table.load(table.names)
        cells = [table.column(name).iloc[position] for name in table.names]
        repeated = [folded(cell) for cell in cells] == [folded(name) for name in table.names]
        if not repeated and not numbers_in([cell for cell in cells if pd.notna(cell)]):
            raise InputError(
                f"Row {table.rows[position]} of {table.label} looks like the header of a second table. "
                "Keep one table in a file or sheet."
            )


def _axis(table: Table, name: str, axis: str) -> tuple[Floats, Flags, bool]:
    """A coordinate column's numbers, its unreadable cells, and whether it holds degrees, minutes and seconds."""
    numbers = table.numbers(name)
    odd = numbers.are(Cell.UNREADABLE, Cell.BELOW, Cell.ABOVE)
    if not odd.any():
        return numbers.values, odd, False
    values, cells = numbers.values.copy(), table.column(name)
    codes, distinct = distinct_cells(cells[odd])
    angles = [parse_angle(cell) if isinstance(cell, str) else None for cell in distinct]
    if wrong := [cell for cell, angle in zip(distinct, angles, strict=True) if angle and angle.axis not in ("", axis)]:
        held = "latitude" if axis == "x" else "longitude"
        raise InputError(
            f"{name!r} is used as {axis}, but {wrong[0]!r} in it is a {held}.",
            remedies=[remedy(f"check {_xy_options(table)}", needs=table.xy_options)],
        )
    values[odd] = np.array([angle.degrees if angle else np.nan for angle in angles])[codes]
    has_angles = any(angle and angle.marked for angle in angles)
    odd = odd & np.isnan(values)
    if odd.sum() > np.isfinite(values).sum():
        raise InputError(
            f"{name!r} does not hold coordinates: it has {examples(cells, odd)}.",
            remedies=[remedy(f"check {_xy_options(table)}", needs=table.xy_options)],
        )
    if has_angles:
        feedback.note(f"{name!r} is read as degrees, minutes and seconds.")
    return values, odd, has_angles and bool(np.nanmax(np.abs(values)) <= 360)


def _match_geometry(table: Table, xy: Floats) -> bool:
    import shapely

    centres = shapely.centroid(table.geometry)
    centres[shapely.is_empty(centres)] = None
    own = np.column_stack([shapely.get_x(centres), shapely.get_y(centres)])
    both = np.isfinite(own + xy).all(axis=1)
    return not both.any() or np.median(np.abs(own - xy)[both]) <= 0.01 * np.ptp(own[both], axis=0).max() + 1e-6


def _choose_pair(table: Table, pairs: list[Pair], crs: CRS | None) -> Pair:
    """Of degrees and a grid that describe the same places, the fuller; degrees if equal, since they bring a CRS."""
    step = max(1, len(table.rows) // _ROWS_COMPARED)
    found = {}
    for pair in pairs:
        try:
            with feedback.recording(quiet=True):
                found[pair] = _from_columns(table, pair, crs).xy[::step]
        except InputError:
            if pair.in_degrees or not any(table.numbers(name).unreadable_share > 0.5 for name in pair[:2]):
                raise
    found = {pair: xy for pair, xy in found.items() if np.isfinite(xy.sum(axis=1)).any()}
    fitting = [pair for pair in found if crs is not None and pair.in_degrees == crs.is_geographic] or list(found)
    if len(fitting) <= 1:
        chosen, reason = (fitting or pairs)[0], "the CRS fits them" if len(found) > 1 else "the rest hold no numbers"
    else:
        places = {pair: len(np.unique(found[pair][np.isfinite(found[pair]).all(axis=1)], axis=0)) for pair in fitting}
        chosen = max(fitting, key=lambda pair: places[pair] * (1.02 if pair.in_degrees else 1))
        reason = "they give the same places as the rest"
        rivals = [pair for pair in fitting if pair != chosen]
        if not all(_same_places(found[chosen], found[p], chosen.in_degrees != p.in_degrees) for p in rivals):
            raise InputError(
                f"{table.label} has several pairs of coordinate columns, and they differ: "
                f"{'; '.join(map(str, fitting[:6]))}.",
                remedies=[f"choose one with {_xy_options(table)}" if has(*table.xy_options) else "keep only one pair"],
            )
    others = "; ".join(str(pair) for pair in pairs if pair != chosen)
    choosing = remedy(f" ({_xy_options(table)})", needs=table.xy_options)
    feedback.note(f"The coordinates are {chosen}, not {others}, as {reason}{choosing}.")
    return chosen


def _same_places(first: Floats, second: Floats, projected: bool) -> bool:
    """Equal; or, between degrees and a grid, related by a smooth map, as any one projection is."""
    both = np.isfinite(first + second).all(axis=1)
    first, second = first[both], second[both]
    if len(first) and np.allclose(first, second, rtol=1e-9, atol=0):
        return True
    if not projected or not len(first) or max(np.abs(first).max(), np.abs(second).max()) > 1e15:
        return False
    if len(first) < 4:
        return _same_distances(first, second) or _same_distances(second, first)
    u, v = ((first - np.median(first, axis=0)) / (np.ptp(first, axis=0) + 1e-12)).T
    degree = 3 if len(first) >= 40 else 2 if len(first) >= 15 else 1
    design = np.column_stack([u**i * v**j for i in range(degree + 1) for j in range(degree + 1 - i)])
    trusted = np.ones(len(first), bool)
    for _ in range(3):  # so that a few mistyped rows do not bend the fit
        misfit = np.hypot(*(design @ np.linalg.lstsq(design[trusted], second[trusted], rcond=None)[0] - second).T)
        trusted = misfit <= np.quantile(misfit, 0.95, method="higher")
    spread = np.hypot(*np.ptp(second[trusted], axis=0))
    return bool(misfit[trusted].max() <= 0.02 * spread)


def _same_distances(degrees: Floats, grid: Floats) -> bool:
    """For too few points to fit a map: whether they are as far apart on the grid, in metres, feet or kilometres."""
    if np.abs(degrees[:, 1]).max() > 90:
        return False
    east, north = (degrees - np.roll(degrees, 1, axis=0)).T
    east = ((east + 180) % 360 - 180) * np.cos(np.radians(degrees[:, 1].mean()))
    ground, mapped = _METRES_PER_DEGREE * np.hypot(east, north), np.hypot(*(grid - np.roll(grid, 1, axis=0)).T)
    return any(np.allclose(mapped * unit, ground, rtol=0.03, atol=2) for unit in (1, 0.3048, 1000))


def wkt_geometry(table: Table, name: str) -> tuple[Geometries, CRS | None] | None:
    """A column's geometries and the CRS of their SRID, if it holds WKT or shapely objects."""
    cells = table.column(name)
    sample = cells.dropna().iloc[:20]
    if not any(WKT.match(str(cell)) for cell in sample):
        return None
    import shapely

    from geointerp.geodata.crs.systems import parse_crs

    texts = [cell if isinstance(cell, str) else getattr(cell, "wkt", None) for cell in cells]
    srids = {found[1] for text in texts if text and (found := re.match(r"\s*SRID=(\d+);", text, re.IGNORECASE))}
    if len(srids) > 1:
        raise InputError(f"{name!r} mixes the SRIDs {', '.join(sorted(srids))}. Convert its rows to one CRS.")
    geometry = shapely.from_wkt([text and text.split(";")[-1] for text in texts], on_invalid="ignore")
    return geometry, parse_crs(f"EPSG:{srids.pop()}") if srids - {"0"} else None


def _from_wkt(table: Table, name: str) -> Locations | None:
    found = wkt_geometry(table, name)
    if found is None:
        return None
    locations = _from_geometry(table, *found)
    written = ~table.numbers(name).are(Cell.BLANK, Cell.ABSENT)
    locations.faults["WKT that cannot be read"] = written & np.equal(found[0], np.array(None))
    return locations


def _from_geometry(table: Table, geometry: Geometries, crs: CRS | None) -> Locations:
    import shapely

    kinds = np.where(shapely.is_empty(geometry), -1, shapely.get_type_id(geometry))
    is_point, other = np.isin(kinds, (_POINT, _MULTIPOINT)), ~np.isin(kinds, (-1, _POINT, _MULTIPOINT))
    if other.sum() > is_point.sum():
        raise InputError(
            f"{table.label} holds {geometry[other][0].geom_type} features ({name_rows(table.rows[other], 3)}), and "
            "points are needed.",
            remedies=[
                "use their centroids",
                remedy(f"name coordinate columns with {_xy_options(table)}", needs=table.xy_options),
            ],
        )
    multiple = is_point & (shapely.get_num_coordinates(geometry) > 1)
    xy = np.full((len(geometry), 2), np.nan)
    xy[is_point & ~multiple] = shapely.get_coordinates(geometry[is_point & ~multiple])
    _blank_null_points(xy)
    faults = {"a geometry that is not a point": other}
    return Locations(xy=xy, crs=crs, faults=faults, geometry=geometry, multiple=multiple if multiple.any() else None)


def zone_columns(table: Table) -> list[str]:
    return [name for name in table.names if _ZONE_WORDS & set(words(name)) and len(words(name)) <= 2]


def warn_of_mixed_zones(table: Table, positions: Selection, xy: Floats) -> None:
    """Eastings of several UTM zones overlap, and nothing in the numbers shows it."""
    for name in zone_columns(table):
        if not 1e5 < np.median(xy[:, 0]) < 9e5 or np.ptp(xy[:, 0]) < 2e5:
            return
        labels = distinct_cells(table.column(name).iloc[positions])[1]
        found = [re.fullmatch(r"(\d\d?)(\.0)? ?[A-Za-z]?", str(label).strip()) for label in labels]
        zones = sorted({int(zone[1]) for zone in found if zone})
        if all(found) and len(zones) > 1 and zones[-1] <= 60:
            feedback.warn(
                f"{name!r} holds {', '.join(map(str, zones))}. If these are UTM zones, the eastings are not on one "
                f"grid: use longitude and latitude, or choose one zone with {option('where')}."
            )


def _xy_options(table: Table) -> str:
    """Return the two options that name the table's coordinate columns, as a phrase."""
    return " and ".join(option(name) for name in table.xy_options)
