"""Masks and faults: polygons and lines from any layer, in the CRS of the job."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.shifts import state_datum_shift
from geointerp.geodata.crs.systems import describe_crs, in_one_piece, parse_crs, same_crs, transform_xy
from geointerp.geodata.reading.coordinates import wkt_geometry
from geointerp.geodata.reading.layers import stated_crs
from geointerp.geodata.reading.referencing import off_the_globe
from geointerp.geodata.reading.sources import open_table
from geointerp.geodata.reading.table import ReadSettings
from geointerp.numerics.arrays import Flags, Floats
from geointerp.remedies import option

if TYPE_CHECKING:
    from pyproj import CRS
    from shapely import Geometry

    from geointerp.geodata.types import Geometries, Shapes

_LINES, _POLYGON, _FIRST_COLLECTION = (1, 2), 3, 4  # shapely's type ids
_PIECES = 500  # a straight edge bends in another CRS, so the longest possible one is cut into this many


def read_polygons(source: Shapes, crs: CRS | None, *, role: str = "mask", near: Floats | None = None) -> Geometry:
    """The valid union of a layer's polygons. A bare shapely geometry is taken to be in ``crs`` already.

    In degrees, it is put on the same side of 180 as the points ``near``, whose longitudes may run on past that line.
    """
    import shapely

    from geointerp.geodata.grids.repair import around_longitude

    parts, own, label = _read(source, role, "Polygon")
    polygons = _only(parts, shapely.get_type_id(parts) == _POLYGON, label, "polygons")
    if broken := int((~shapely.is_valid(polygons)).sum()):
        feedback.note(f"{feedback.counted(broken, 'invalid polygon')} of {label} repaired.")
    # Joined before they are moved, since a shared edge with different vertices on its two sides would open a sliver.
    union = _valid_union(_moved(np.array([_valid_union(polygons)]), own, crs, label))
    if union.is_empty:
        raise InputError(f"The polygons of {label} have no area.")
    if near is not None and crs is not None and parse_crs(crs).is_geographic:
        return around_longitude(union, (near[:, 0].min() + near[:, 0].max()) / 2)
    return union


def read_lines(source: Shapes, crs: CRS | None, *, role: str = "fault") -> Floats:
    """A layer's straight segments, (m, 4) as x1 y1 x2 y2."""
    import shapely

    parts, own, label = _read(source, role, "LineString")
    lines = _only(parts, np.isin(shapely.get_type_id(parts), _LINES), label, "lines")
    lines = lines[shapely.length(lines) > 0]
    if not len(lines):
        raise InputError(f"The lines of {label} have no length.")
    moved = _moved(lines, own, crs, label)
    if moved is not lines:
        # Most of the added vertices turn out to lie on straight lines, and every segment costs the engines time.
        moved = shapely.simplify(moved, 1e-5 * _span(moved))
    xy, line = shapely.get_coordinates(moved, return_index=True)
    segments = np.hstack([xy[:-1], xy[1:]])[line[:-1] == line[1:]]
    return segments[(segments[:, :2] != segments[:, 2:]).any(axis=1)]


def _read(source: Shapes, role: str, shape: str) -> tuple[Geometries, CRS | Literal[False] | None, str]:
    """The single parts of the geometries; their CRS, or False for a bare geometry; and a name for messages."""
    import shapely

    label = f"the {role} layer"
    own: CRS | Literal[False] | None
    if isinstance(source, shapely.Geometry):
        geometry, own = np.array([source]), False
    elif not isinstance(source, str) and hasattr(source, "geom_type") and not hasattr(source, "columns"):
        geometry, own = source.to_numpy(), stated_crs(source.crs)
    else:
        table = open_table(source, ReadSettings(shapes_only=True), shape=shape)
        label = label if hasattr(source, "columns") else f"{label} {table.label}"
        candidates = (wkt_geometry(table, name) for name in table.names)
        found = (table.geometry, table.crs) if table.geometry is not None else next(filter(None, candidates), None)
        if found is None:
            raise InputError(f"There is no geometry in {label}. Give a vector layer, or a table with a column of WKT.")
        geometry, own = found
    parts = _single_parts(geometry)
    if not len(parts):
        raise InputError(f"There are no features in {label}.")
    if not np.isfinite(shapely.get_coordinates(parts)).all():
        raise InputError(f"Some vertices of {label} are not numbers.")
    parts = shapely.force_2d(parts)
    if own and own.is_geographic and 270 < _span(parts) <= 360:
        from geointerp.geodata.grids.repair import unwrapped

        parts = np.array([unwrapped(part) for part in parts])
    return parts, own, label


def _single_parts(geometry: Geometries) -> Geometries:
    import shapely

    parts = shapely.get_parts(np.array(geometry))
    while (shapely.get_type_id(parts) >= _FIRST_COLLECTION).any():
        parts = shapely.get_parts(parts)
    return parts[~shapely.is_empty(parts)]


def _only(parts: Geometries, wanted: Flags, label: str, noun: str) -> Geometries:
    others = " and ".join(sorted({part.geom_type for part in parts[~wanted]}))
    if not wanted.any():
        raise InputError(f"There are only {others} features in {label}, and {noun} are needed.")
    if others:
        feedback.warn(f"{feedback.counted(int((~wanted).sum()), f'{others} feature')} of {label} left out: not {noun}.")
    return parts[wanted]


def _valid_union(polygons: Geometries) -> Geometry:
    import shapely

    from geointerp.geodata.grids.repair import repaired

    parts = _single_parts(polygons)
    for place in np.flatnonzero(~shapely.is_valid(parts)):
        parts[place] = repaired(parts[place])
    parts = _single_parts(parts)
    return shapely.union_all(parts[shapely.get_type_id(parts) == _POLYGON])


def _span(geometry: Geometries) -> float:
    import shapely

    west, south, east, north = shapely.total_bounds(geometry)
    return max(east - west, north - south)


def _moved(geometry: Geometries, own: CRS | Literal[False] | None, crs: CRS | None, label: str) -> Geometries:
    import shapely

    crs = None if crs is None else parse_crs(crs)
    if own is False or shapely.is_empty(geometry).all():
        return geometry
    if own is not None and own.is_geographic and off_the_globe(shapely.get_coordinates(geometry)).mean() > 0.5:
        if crs is not None and crs.is_geographic:
            raise InputError(f"The coordinates of {label} are not degrees, though it says so. Give it its true CRS.")
        # GeoJSON that names no CRS counts as degrees, whatever it holds.
        feedback.warn(f"The coordinates of {label} cannot be degrees, so its CRS, {describe_crs(own)}, is set aside.")
        own = None
    if own is None and crs is not None:
        feedback.warn(f"There is no CRS for {label}, so it is taken to be in {describe_crs(crs)}.")
    elif crs is None and own is not None:
        feedback.warn(
            f"The samples have no CRS, so {label} is used as it stands, in {describe_crs(own)}. If they are in "
            f"another, give it with {option('crs')}."
        )
    if own is None or crs is None or same_crs(own, crs):
        return geometry
    corners = shapely.get_coordinates(geometry)
    state_datum_shift(corners, own, crs, label)
    dense = shapely.segmentize(geometry, np.ptp(in_one_piece(corners, own), axis=0).max() / _PIECES)
    return shapely.transform(dense, lambda xy: _xy(xy, own, crs, label))


def _xy(xy: Floats, own: CRS, crs: CRS, label: str) -> Floats:
    moved = transform_xy(xy, own, crs)
    if np.isnan(moved).any():
        raise InputError(f"Part of {label} lies outside {describe_crs(crs)}. Clip it to the area of the survey.")
    return in_one_piece(moved, crs)
