"""Names for what may be read. Import this under ``TYPE_CHECKING`` only, since it loads every GIS library."""

import os
from typing import Protocol, TypeAlias

import numpy as np
from geopandas import GeoSeries
from numpy.typing import NDArray
from pandas import DataFrame
from pyproj import CRS
from rasterio.crs import CRS as RasterioCRS
from rasterio.io import DatasetReader
from shapely import Geometry
from xarray import DataArray, Dataset

from geointerp.numerics.arrays import Flags, Integers
from geointerp.variogram.models import Variogram


class TableSource(Protocol):
    """A result that a job takes in place of a table or a layer."""

    def as_table(self) -> DataFrame: ...


class VariogramSource(Protocol):
    """A result that a job takes in place of a variogram."""

    model: Variogram


class _HasRaster(Protocol):
    def as_raster(self) -> DatasetReader: ...


RasterSource: TypeAlias = _HasRaster | DatasetReader | DataArray | Dataset  # what a job takes in place of a raster file
CrsLike: TypeAlias = str | int | os.PathLike[str] | CRS | RasterioCRS
Layer: TypeAlias = str | DataFrame
Shapes: TypeAlias = Layer | GeoSeries | Geometry
Raster: TypeAlias = str | DatasetReader
Geometries: TypeAlias = NDArray[np.object_]  # of shapely geometries, with None where a row has none
Selection: TypeAlias = slice | Integers | Flags  # picks rows of an array
