"""A raster of elevations: the ground, or a contact."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from geointerp.errors import InputError
from geointerp.geodata.crs.shifts import state_datum_shift
from geointerp.geodata.crs.systems import transform_xy
from geointerp.geodata.grids.rasters import crs_of, name_of, open_raster, sample_raster
from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import at_most

if TYPE_CHECKING:
    from pyproj import CRS

    from geointerp.geodata.types import Raster


@dataclass(frozen=True)
class Horizon:
    source: Raster
    role: str
    crs: CRS | None  # of the places that it is asked about
    factor: float = 1.0  # from its own unit of elevation

    def at(self, locations: Floats) -> Floats:
        """NaN where it has no value."""
        with open_raster(self.source, self.role) as raster:
            xy = transform_xy(np.ascontiguousarray(locations[:, :2]), self.crs, crs_of(raster))
            return self.factor * sample_raster(raster, xy, nearest=False)

    def checked(self, locations: Floats) -> Horizon:
        """Refuse one that lies wholly beside these samples."""
        xy = locations[at_most(len(locations), 5000), :2]
        with open_raster(self.source, self.role) as raster:
            own = crs_of(raster)
        name = name_of(self.source)
        if np.isnan(self.at(xy)).all():
            raise InputError(f"The {self.role} {name} has no value at any sample. Check its CRS and its extent.")
        state_datum_shift(transform_xy(xy, self.crs, own), own, self.crs, f"the {self.role}")
        return self
