"""Arrays as an open raster, by which one job's result reaches another without a file."""

from __future__ import annotations

import re
import weakref
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import rasterio
from rasterio.errors import NotGeoreferencedWarning
from rasterio.io import MemoryFile

from geointerp.geodata.record import Record, record_metadata
from geointerp.silence import silenced

if TYPE_CHECKING:
    from affine import Affine
    from numpy.typing import NDArray
    from pyproj import CRS
    from rasterio.io import DatasetReader

_LONGEST_NAME = 100


def memory_raster(
    bands: Mapping[str, NDArray],
    *,
    transform: Affine | None,
    crs: CRS | None,
    record: Record,
    dtype: str = "float64",
    nodata: float | None = np.nan,
) -> DatasetReader:
    """Return an open raster that holds a copy of ``bands`` under their names, and ``record``.

    NaN becomes ``nodata``. The raster is named after the record's value, and its memory is freed with it.
    """
    rows, columns = next(iter(bands.values())).shape
    name = re.sub(r"[/\\\0]", "_", record.value or "raster")[:_LONGEST_NAME]
    file = MemoryFile(filename=name.encode(errors="replace").decode() + ".tif")
    profile = {"height": rows, "width": columns, "count": len(bands), "dtype": dtype, "nodata": nodata}
    wkt = None if crs is None else crs.to_wkt()
    with silenced(NotGeoreferencedWarning):
        with file.open(driver="GTiff", interleave="band", transform=transform, crs=wkt, **profile) as written:
            for band, values in enumerate(bands.values(), 1):
                if nodata is not None and not np.isnan(nodata):
                    values = np.where(np.isnan(values), nodata, values)
                written.write(values.astype(dtype, copy=False), band)
            written.descriptions = tuple(bands)
            written.update_tags(**record_metadata(record, crs))
        # Opened by name, since the file would keep a dataset of its own opening alive for ever.
        raster = rasterio.open(file.name)
    weakref.finalize(raster, file.close)
    return raster
