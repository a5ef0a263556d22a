"""The forms that every result on cells can take: an open raster, a Dataset and an array."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from geointerp.geodata.grids.labelled import labelled_raster
from geointerp.geodata.record import Record
from geointerp.geodata.writing.memory import memory_raster
from geointerp.numerics.arrays import Floats

if TYPE_CHECKING:
    import xarray as xr
    from affine import Affine
    from numpy.typing import DTypeLike, NDArray
    from pyproj import CRS
    from rasterio.io import DatasetReader


class RasterForms(ABC):
    """A result says where its cells lie and what they hold, and gets these forms."""

    record: Record
    _raster_dtype: ClassVar[str] = "float64"
    _raster_nodata: ClassVar[float] = np.nan

    def as_raster(self) -> DatasetReader:
        """Return the main layer as another job takes it: an open raster that carries the record."""
        transform, crs = self._placement()
        return memory_raster(
            {self.record.value or "estimate": self._main_layer()},
            transform=transform,
            crs=crs,
            record=self.record,
            dtype=self._raster_dtype,
            nodata=self._raster_nodata,
        )

    def to_xarray(self) -> xr.Dataset:
        """Return a Dataset with a variable for each layer, on ``x`` and ``y``, and for blocks on ``z`` too."""
        transform, crs = self._placement()
        return labelled_raster(
            self._all_layers(), transform=transform, crs=crs, record=self.record, elevations=self._elevations()
        )

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray:
        """Return a copy of the main layer."""
        if copy is False:
            raise ValueError("A result's array is always a copy.")
        return np.array(self._main_layer(), dtype)

    @abstractmethod
    def _placement(self) -> tuple[Affine | None, CRS | None]:
        """Return the transform and the CRS of the cells."""

    @abstractmethod
    def _main_layer(self) -> Floats:
        """Return the layer that stands for the result, such as the estimate, with NaN where there is no value."""

    @abstractmethod
    def _all_layers(self) -> dict[str, Floats]:
        """Return every layer by its name."""

    def _elevations(self) -> Floats | None:
        """Return the elevation of each level, if the cells are blocks."""
        return None
