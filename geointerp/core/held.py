"""Rasters that a model or a result will read again, and that must then still be what they were."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from rasterio.io import DatasetReader

from geointerp.documents import expanded
from geointerp.geodata.grids.rasters import crs_of, name_of, open_raster, record_of
from geointerp.geodata.reading.windows import reading
from geointerp.geodata.stamps import StampedPath
from geointerp.geodata.writing.memory import memory_raster
from geointerp.numerics.arrays import Floats

if TYPE_CHECKING:
    from geointerp.geodata.types import Raster

_MOST_COPIED = 16_000_000  # cells


def held(source: Raster) -> Raster:
    """Return a raster that outlasts a change of folder and the closing of a dataset, and is refused if it changes.

    A file is known by its size and its time. An open dataset that is no plain file is copied, unless it is large.
    """
    if isinstance(source, StampedPath):
        return source
    if isinstance(source, str):
        return StampedPath.of(expanded(source)) or source
    with open_raster(source, "raster") as raster:
        path = _file_of(raster)
        if path is not None:
            path.label = name_of(raster)
            return path
        if raster.width * raster.height > _MOST_COPIED:
            return source
        name = name_of(raster)
        values = read_bands(raster, 1) * raster.scales[0] + raster.offsets[0]
        record = record_of(raster).updated(value=name)
        return memory_raster({name: values}, transform=raster.transform, crs=crs_of(raster), record=record)


def read_bands(raster: DatasetReader, band: int | None = None) -> Floats:
    """Return all the cells of one band, or else of every band, with NaN for NoData."""
    with reading(raster):
        return raster.read(band, masked=True, out_dtype="float64").filled(np.nan)


def _file_of(raster: DatasetReader) -> StampedPath | None:
    """Return the file that opens as just this dataset, if there is one."""
    path = StampedPath.of(Path(raster.name)) if type(raster) is DatasetReader else None
    if path is None:
        return None
    with open_raster(path, "raster") as again:
        return path if (again.shape, again.transform) == (raster.shape, raster.transform) else None
