"""One band of any raster that GDAL reads, as a lattice."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import rasterio
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.errors import RasterioError

from geointerp import feedback
from geointerp.documents import expanded
from geointerp.errors import InputError
from geointerp.geodata.grids.lattice import Lattice, LatticeLayout, exact_dtype
from geointerp.geodata.grids.rasters import open_raster, opened_dataset, record_of, why_unopened
from geointerp.geodata.network import is_remote
from geointerp.geodata.reading.raster_codes import are_codes, find_codes, warn_of_code, warn_of_doubtful
from geointerp.geodata.reading.windows import reading
from geointerp.numerics.arrays import Floats
from geointerp.numerics.threads import gdal_thread_count
from geointerp.remedies import advised, option, remedy
from geointerp.sar.cells import Window

if TYPE_CHECKING:
    from pyproj import CRS
    from rasterio.io import DatasetReader

    from geointerp.geodata.types import Raster

_TABLES = (".csv", ".tsv")  # GDAL would take their third column for a band
_CACHED_ROWS, _CACHE_BYTES = 800, (96 * 2**20, 512 * 2**20)


@contextmanager
def opened_raster(source: Raster) -> Iterator[DatasetReader]:
    """Open a raster, with GDAL's cache sized for it. One that is open already is left open."""
    if not isinstance(source, str):
        with open_raster(source, "input") as dataset, block_cache(dataset.width * dataset.count):
            yield dataset
        return
    path = expanded(source)
    unreadable = InputError(
        f"{source} is not a raster that GDAL can read. If it holds points on a lattice, name their column with "
        f"{option('value')}."
    )
    if path.suffix.lower() in _TABLES and path.exists():
        raise unreadable
    with ExitStack() as stack:
        try:
            dataset = stack.enter_context(opened_dataset(source, GDAL_NUM_THREADS=gdal_thread_count()))
        except RasterioError:
            cause = f"it {why_unopened(source)}" if is_remote(source) else "there is no such file"
            raise (unreadable if path.exists() else InputError(f"Cannot read {source}: {cause}.")) from None
        stack.enter_context(block_cache(dataset.width * dataset.count))
        yield dataset


def block_cache(row_length: int) -> rasterio.Env:
    """Room for a row of tiles, so that a file in strips is not unpacked again for each."""
    return rasterio.Env(GDAL_CACHEMAX=int(np.clip(_CACHED_ROWS * row_length * 8, *_CACHE_BYTES)))


def band_lattice(
    dataset: DatasetReader,
    band: int | None,
    *,
    crs: CRS | None = None,
    codes: tuple[float, ...] = (),
    screen: bool = True,
) -> Lattice:
    """The band with its scale and offset applied. ``codes`` are in those units too.

    With ``screen``, the usual missing codes are found, and taken as NoData with a warning.
    """
    band = _checked_band(dataset, band)
    scale, offset, nodata = dataset.scales[band - 1], dataset.offsets[band - 1], dataset.nodatavals[band - 1]
    scaled = (scale, offset) != (1, 0)
    if scaled:
        feedback.note(f"Applied the band's scale {scale:g} and offset {offset:g}. Results are in those units.")
    flags = dataset.mask_flag_enums[band - 1]
    # A NoData value near the end of float32's range is often stored rounded, which only GDAL's own mask allows for.
    has_mask = MaskFlags.all_valid not in flags and (MaskFlags.nodata not in flags or abs(nodata) > 1e30)

    def unscaled(window: Window) -> Floats:
        bounds = tuple((int(part.start), int(part.stop)) for part in window)
        try:
            with reading(dataset):
                stored = dataset.read(band, window=bounds)
                valid = dataset.read_masks(band, window=bounds) if has_mask else None
        except RasterioError:
            raise InputError(f"Cannot read all of {dataset.name}: the file is damaged or cut short.") from None
        values = stored.astype(float)
        if nodata is not None and abs(nodata) <= 1e30:
            values[stored == nodata] = np.nan
        if valid is not None:
            values[valid == 0] = np.nan
        return values

    def undeclared(window: Window) -> Floats:
        values = unscaled(window)
        return np.where(are_codes(values * scale + offset, codes, dtype), np.nan, values) if codes else values

    def fetch(window: Window) -> Floats:
        values = unscaled(window)
        if usual is not None and (coded := usual.among(values)).any():
            coded[coded] = ~are_codes(values[coded] * scale + offset, codes, dtype)
            met.update(np.unique(values[coded])[:1].tolist())
            values[coded] = np.nan
        return values * scale + offset if scaled else values

    def warn_of_codes() -> None:
        for code in sorted(met)[:3]:
            warn_of_code(label, code, takes_missing=True)

    name = dataset.descriptions[band - 1] or Path(dataset.name).stem
    dtype = "float64" if scaled else exact_dtype(dataset.dtypes[band - 1])
    layout, label = _layout(dataset, crs), Path(dataset.name).name
    usual = find_codes(undeclared, dataset.shape) if screen else None
    met = set(usual.seen if usual else ())
    warn_of_codes()
    if usual is not None:
        warn_of_doubtful(label, usual, takes_missing=True)
    has_palette = dataset.colorinterp[band - 1] == ColorInterp.palette
    return Lattice(
        fetch,
        layout,
        name=name,
        dtype=dtype,
        codes=codes,
        after_reading=warn_of_codes,
        has_palette=has_palette,
        record=record_of(dataset),
    )


def _checked_band(dataset: DatasetReader, band: int | None) -> int:
    if not dataset.count:
        raise InputError(f"{dataset.name} holds several rasters. Give one of: {', '.join(dataset.subdatasets[:8])}.")
    if band is None and dataset.count > 1:
        choosing = remedy(f"choose another with {option('band')}", needs=["band"])
        feedback.note(advised(f"Read band 1 of {dataset.count}.", choosing))
    band = band or 1
    if band > dataset.count:
        raise InputError(
            f"There is no {option('band', band)}: {dataset.name} has {feedback.counted(dataset.count, 'band')}."
        )
    if dataset.dtypes[band - 1].startswith("complex"):
        raise InputError(
            f"Band {band} of {dataset.name} holds complex numbers. Save their amplitude as a raster first."
        )
    return band


def _layout(dataset: DatasetReader, crs: CRS | None) -> LatticeLayout:
    placed = not dataset.transform.is_identity or dataset.crs is not None
    if not placed and (dataset.gcps[0] or dataset.rpcs):
        feedback.warn("The raster is placed by control points, which the results do not keep. Warp it to a grid first.")
    return LatticeLayout(shape=dataset.shape, transform=dataset.transform if placed else None, crs=crs or dataset.crs)
