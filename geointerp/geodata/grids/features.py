"""A polygon layer feature by feature, and how much of each cell a polygon covers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import shapely

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import means_no_crs, parse_crs
from geointerp.geodata.grids.shapes import _moved, _single_parts, _valid_union
from geointerp.geodata.reading.axes import coordinate_pairs, geometry_columns
from geointerp.geodata.reading.codes import spelt
from geointerp.geodata.reading.columns import as_written
from geointerp.geodata.reading.coordinates import wkt_geometry
from geointerp.geodata.reading.names import find_name
from geointerp.geodata.reading.quoting import cell_text
from geointerp.geodata.reading.table import Table, name_rows
from geointerp.numerics.arrays import Floats, Integers

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import Series
    from pyproj import CRS
    from shapely import Geometry

    from geointerp.geodata.types import CrsLike, Geometries

_POLYGON = 3
_MOST_SQUARES = 250_000


@dataclass(frozen=True)
class Features:
    table: GeoDataFrame  # as read, in its own CRS
    shapes: Geometries  # valid, in the job's CRS; empty where a row has no area
    source: Table

    def table_in(self, target: CRS, crs: CRS | None) -> GeoDataFrame:
        """The table with the shapes, which are in ``crs``, moved to ``target``."""
        shapes = _moved(self.shapes, crs, target, self.source.label)
        return self.table.set_crs(None, allow_override=True).set_geometry(list(shapes), crs=target)

    def names_in(self, field: str) -> Series:
        """Return each row's name in the column ``field``, as it is spelt."""
        return spelt(self.source, find_name(field, self.source.names, self.source.label)).astype(object)

    def named(self, field: str | None) -> dict[str, Geometry]:
        """Joined by their value of ``field``, or else each under its row's number. Those with no area are left out."""
        cells = self.source.rows
        if field is not None:
            cells = self.names_in(field).fillna("")
        members: dict[str, list[Geometry]] = {}
        for cell, shape in zip(cells.tolist(), self.shapes, strict=True):
            if shape.area:
                members.setdefault(cell_text(cell) or "(blank)", []).append(shape)
        return {name: shapely.union_all(shapes) for name, shapes in members.items()}


def holds_polygons(table: Table) -> bool:
    """Whether its rows are polygons rather than points. Columns of coordinates come before WKT of any other name."""
    names = geometry_columns(table.names) if coordinate_pairs(table.names) else table.names
    if (found := _geometry_of(table, names)) is None:
        return False
    dimensions = shapely.get_dimensions(found[0])
    return bool((dimensions == 2).sum() > (dimensions == 0).sum())


def _geometry_of(table: Table, names: list[str]) -> tuple[Geometries, CRS | None] | None:
    if table.geometry is not None:
        return table.geometry, table.crs
    return next(filter(None, (wkt_geometry(table, name) for name in [*geometry_columns(names), *names])), None)


def read_features(table: Table, crs: CRS | None, given: CrsLike | None = None) -> Features:
    """``given`` replaces the layer's own CRS."""
    from geopandas import GeoDataFrame

    table.load(table.names)
    found = _geometry_of(table, table.names)
    if found is None or not (shapely.get_dimensions(found[0]) == 2).any():
        raise InputError(f"There are no polygons in {table.label}.")
    geometry, own = np.array(found[0]), found[1]
    if not np.isfinite(shapely.get_coordinates(geometry)).all():
        raise InputError(f"Some vertices of {table.label} are not numbers.")
    if given is not None:
        own = None if means_no_crs(given) else parse_crs(given)
    frame = as_written(table)
    frame = frame if hasattr(frame, "crs") else GeoDataFrame(frame, geometry=geometry)
    if broken := int((~shapely.is_valid(geometry) & ~shapely.is_missing(geometry)).sum()):
        feedback.note(f"{feedback.counted(broken, 'invalid polygon')} of {table.label} repaired.")
    shapes = _moved(np.array([_areas_of(each) for each in geometry]), own, crs, table.label)
    shapes = np.array([each if each.is_valid else _areas_of(each) for each in shapes])
    if len(rows := table.rows[~(shapely.area(shapes) > 0)]) == len(shapes):
        raise InputError(f"The polygons of {table.label} have no area.")
    if len(rows):
        feedback.warn(f"{feedback.counted(len(rows), 'row')} of {table.label} with no area ({name_rows(rows)}).")
    return Features(frame.set_crs(own, allow_override=True) if own else frame, shapes, table)


def _areas_of(geometry: Geometry | None) -> Geometry:
    parts = _single_parts(np.array([geometry]))
    parts = shapely.force_2d(parts[shapely.get_type_id(parts) == _POLYGON])
    return _valid_union(parts) if len(parts) else shapely.Polygon()


def covered(shape: Geometry, centres: Floats, sides: Floats) -> tuple[Integers, Floats, Floats]:
    """The cells that ``shape`` overlaps, the share of each that it covers, and a point that stands for that part."""
    low, high = np.reshape(shape.bounds, (2, 2))
    cells = np.flatnonzero(((centres > low - sides / 2) & (centres < high + sides / 2)).all(axis=1))
    points = centres[cells]
    if not len(cells):
        return cells, np.zeros(0), points
    near = shapely.intersection(shape, shapely.box(*(points.min(axis=0) - sides), *(points.max(axis=0) + sides)))
    near = _areas_of(near) if near.geom_type == "GeometryCollection" else near
    rim = near.boundary.buffer(0.55 * float(np.hypot(*sides)), quad_segs=4) if near.area else shapely.Polygon()
    shapely.prepare([near, rim])
    shares, cut = 1.0 * shapely.contains_xy(near, *points.T), np.flatnonzero(shapely.contains_xy(rim, *points.T))
    pieces = shapely.intersection(shapely.box(*(points[cut] - sides / 2).T, *(points[cut] + sides / 2).T), near)
    shares[cut] = shapely.area(pieces) / sides.prod()
    pieces, cut = pieces[shares[cut] > 0], cut[shares[cut] > 0]
    middles = shapely.centroid(pieces)
    middles = np.where(shapely.contains(near, middles), middles, shapely.point_on_surface(pieces))
    points[cut] = shapely.get_coordinates(middles)
    return cells[shares > 0], shares[shares > 0], points[shares > 0]


def nodes_of(shape: Geometry, count: int) -> tuple[Floats, Floats]:
    """About ``count`` points that stand for the shape, and their shares of it. No part is too small to have one."""
    points, areas = [], []
    for part in shapely.get_parts(shape):
        low, high = np.reshape(part.bounds, (2, 2))
        step = max(np.sqrt(shape.area / count), np.sqrt((high - low).prod() / _MOST_SQUARES))
        steps = np.clip(np.ceil((high - low) / step), 1, _MOST_SQUARES)
        sides = (high - low) / steps
        centres = np.stack(np.meshgrid(*(np.arange(each) + 0.5 for each in steps)), axis=-1).reshape(-1, 2)
        _, shares, found = covered(part, low + centres * sides, sides)
        points.append(found)
        areas.append(shares * sides.prod())
    return np.vstack(points), np.concatenate(areas) / np.concatenate(areas).sum()
