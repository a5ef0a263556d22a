"""Read a window of an open raster: one thread at a time, off the network, and with NaN for what is missing."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary, WeakSet

import numpy as np
import rasterio
from rasterio.errors import RasterioError
from rasterio.windows import Window

from geointerp.errors import InputError
from geointerp.geodata import network
from geointerp.geodata.reading.raster_codes import Codes, find_codes, warn_of_code, warn_of_doubtful
from geointerp.numerics.arrays import Floats

if TYPE_CHECKING:
    from rasterio.io import DatasetReader

_may_fetch: WeakSet[DatasetReader] = WeakSet()
_locks: WeakKeyDictionary[DatasetReader, Lock] = WeakKeyDictionary()


def keep_offline(raster: DatasetReader) -> None:
    """Shut off the network whenever this local raster is read, since its format may point at an address."""
    _may_fetch.add(raster)


@contextmanager
def reading(raster: DatasetReader) -> Iterator[None]:
    """Enter the setting in which to read cells. Some formats open their sources only then."""
    with ExitStack() as stack:
        # A caller's open dataset is shared by all threads, and GDAL allows one at a time.
        stack.enter_context(_locks.setdefault(raster, Lock()))
        if raster in _may_fetch:
            stack.enter_context(network.without_exemptions())
            stack.enter_context(rasterio.Env(**network.gdal_settings()))
        yield


def screened_codes(raster: DatasetReader, band: int = 1) -> Codes:
    """Return the missing codes that a band holds and does not declare, and warn of them."""
    label = Path(raster.name).name
    codes = find_codes(lambda part: _stored(raster, Window.from_slices(*part), band), raster.shape)
    for code in codes.seen:
        warn_of_code(label, code, takes_missing=False)
    warn_of_doubtful(label, codes, takes_missing=False)
    return codes


def read_window(raster: DatasetReader, window: Window | None, codes: Codes, band: int = 1) -> Floats:
    """Return a window of a band, or with None all of it, unscaled and with NaN for NoData and for ``codes``."""
    cells = _stored(raster, window, band)
    coded = codes.among(cells)
    if coded.any():
        if not codes.seen:
            warn_of_code(Path(raster.name).name, float(cells[coded].min()), takes_missing=False)
        cells[coded] = np.nan
    return cells


def _stored(raster: DatasetReader, window: Window | None, band: int) -> Floats:
    try:
        with reading(raster):
            cells = raster.read(band, window=window, masked=True, out_dtype="float64").filled(np.nan)
    except RasterioError as error:
        raise InputError(f"Cannot read {raster.name}; the file may be damaged ({error}).") from None
    return np.where(np.isfinite(cells), cells, np.nan)
