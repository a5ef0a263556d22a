"""An open raster where a layer is wanted: its cells as points, or the outline of those that have a value."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import parse_crs
from geointerp.geodata.reading.layers import from_frame, stated_crs
from geointerp.geodata.reading.names import unique_names
from geointerp.geodata.reading.table import ReadSettings, Table, require_few_enough
from geointerp.geodata.record import Record, read_record
from geointerp.numerics.arrays import Floats
from geointerp.numerics.memory import require_memory

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pyproj import CRS
    from rasterio.io import DatasetReader


def read_cells(raster: DatasetReader, settings: ReadSettings, shape: str) -> Table:
    """Return the cells that have a value, within the recorded footprint: as polygons, or as a point each."""
    label = f"the raster {Path(raster.name).name}"
    crs = stated_crs(parse_crs(raster.crs.to_wkt())) if raster.crs else None
    record = read_record(raster.tags(), crs, label)
    require_memory(24 * raster.width * raster.height, f"Reading {label} as a layer", "Crop it, or coarsen it.")
    first = _band(raster, 1)
    used = np.isfinite(first)
    if record.footprint is not None:
        from rasterio.features import geometry_mask

        outside = geometry_mask([record.footprint], raster.shape, raster.transform)
        if left_out := int((used & outside).sum()):
            feedback.note(f"Left out {feedback.counted(left_out, 'cell')} of {label}, outside its recorded footprint.")
        used &= ~outside
    if not used.any():
        raise InputError(f"No cell of {label} has a value.")
    frame = _outline(raster, used, crs) if shape == "Polygon" else _centres(raster, first, used, crs, record, label)
    table = from_frame(frame, label, settings)
    table.record = record.updated(next_column=record.value).among(table.names)
    return table


def _band(raster: DatasetReader, band: int) -> Floats:
    """Return the values of a band, with NaN for NoData and for missing codes."""
    from geointerp.geodata.reading.windows import read_window, screened_codes

    cells = read_window(raster, None, screened_codes(raster, band), band)
    return cells * raster.scales[band - 1] + raster.offsets[band - 1]


def _outline(raster: DatasetReader, used: np.ndarray, crs: CRS | None) -> GeoDataFrame:
    import geopandas
    import shapely
    from rasterio.features import shapes

    from_cells = shapes(used.view(np.uint8), mask=used, transform=raster.transform)
    return geopandas.GeoDataFrame(geometry=[shapely.geometry.shape(piece) for piece, _ in from_cells], crs=crs)


def _centres(
    raster: DatasetReader, first: Floats, used: np.ndarray, crs: CRS | None, record: Record, label: str
) -> GeoDataFrame:
    """Return a point for each cell, with a column for each band. The first is named after the recorded value."""
    import geopandas

    require_few_enough(int(used.sum()), label)
    names = [description or f"band_{band}" for band, description in enumerate(raster.descriptions, 1)]
    names[0] = record.value or raster.descriptions[0] or Path(raster.name).stem
    bands = [first[used], *(_band(raster, band)[used] for band in raster.indexes[1:])]
    columns = dict(zip(unique_names(names), bands, strict=True))
    down, across = np.array(np.nonzero(used)) + 0.5
    cells = raster.transform
    x = cells.c + cells.a * across + cells.b * down
    y = cells.f + cells.d * across + cells.e * down
    return geopandas.GeoDataFrame(columns, geometry=geopandas.points_from_xy(x, y), crs=crs)
