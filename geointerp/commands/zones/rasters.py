"""The values of a raster that is a layer of zones, and what is said of those that would mislead."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from geointerp import feedback
from geointerp.commands.options.zoning import ZoneOptions
from geointerp.geodata.grids.bands import band_lattice
from geointerp.geodata.grids.categories import class_signs
from geointerp.geodata.grids.rasters import sample_raster
from geointerp.geodata.reading.raster_codes import given_codes, keeps_codes, zeros_stand_apart
from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import at_most
from geointerp.numerics.threads import slices
from geointerp.remedies import Digits, option

if TYPE_CHECKING:
    from rasterio.io import DatasetReader
    from rasterio.windows import Window

PLACES_AT_ONCE = 250_000


class RasterLayer:
    """Band 1 of a raster, less the codes that the option ``missing`` names or that are found."""

    def __init__(self, raster: DatasetReader, options: ZoneOptions) -> None:
        self._raster = raster
        self._label = Path(raster.name).name
        self._is_screened = not keeps_codes(options.missing)
        codes = given_codes(options.missing, takes_words=bool(options.value))
        self._lattice = band_lattice(raster, 1, codes=codes, screen=self._is_screened)

    def at(self, xy: Floats) -> Floats:
        """Return the values at the field's cells, which are given in the raster's CRS, and warn of any that mislead."""
        # A raster of whole numbers may hold classes, between which there is nothing to interpolate.
        nearest = np.dtype(self._raster.dtypes[0]).kind != "f"
        values = np.concatenate([self._sampled(xy[part], nearest) for part in slices(len(xy), PLACES_AT_ONCE)])
        self._warn_of_classes()
        self._lattice.note_invalid()
        if self._is_screened:
            self._warn_of_zeros(self._sampled(xy[at_most(len(xy), PLACES_AT_ONCE)], nearest=True))
        return values

    def _sampled(self, xy: Floats, nearest: bool) -> Floats:
        return sample_raster(self._raster, xy, nearest=nearest, read=self._read)

    def _read(self, window: Window) -> Floats:
        return self._lattice.read_stored(window.toslices())

    def _warn_of_classes(self) -> None:
        reason, count = class_signs(self._lattice)
        # Two classes give the same zones whatever their codes are.
        if reason and count != 2:
            feedback.warn(
                f"{self._label} {reason}, so it seems to hold classes. Zones take their codes as amounts: classes with "
                "near codes are joined, and the mean is no class. Unless the codes are in order, replace each with a "
                "measurement, such as the class's clay content, or leave the layer out."
            )

    def _warn_of_zeros(self, cells: Floats) -> None:
        cells = cells[np.isfinite(cells)]
        if zeros_stand_apart(cells):
            zeros = np.mean(cells == 0)
            share = f"{zeros:.0%}" if zeros >= 0.01 else "Under 1%"
            feedback.warn(
                f"{share} of the cells of {self._label} are exactly 0, far from "
                f"the rest, and they get a zone. If 0 means no value, as around a clipped raster, give "
                f"{option('missing', Digits('0'))}. If it is a value, {option('missing', 'none')} silences this."
            )
