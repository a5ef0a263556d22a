"""Write a GeoTIFF window by window."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from itertools import product
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
import rasterio
from rasterio.enums import Resampling
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.transform import Affine
from rasterio.windows import Window

from geointerp._version import __version__
from geointerp.errors import OutputError
from geointerp.geodata import markup
from geointerp.geodata.record import record_metadata
from geointerp.geodata.writing.outputs import record_of_staged
from geointerp.geodata.writing.sidecars import CRS_SIDECAR
from geointerp.numerics.arrays import Floats
from geointerp.numerics.threads import gdal_thread_count
from geointerp.silence import silenced

if TYPE_CHECKING:
    from pyproj import CRS
    from rasterio.io import DatasetReader

BLOCK = 256
# The floating-point predictor does most of the work on a smooth surface; higher levels cost time and save little.
COMPRESSION = {"compress": "deflate", "zlevel": 1, "predictor": 3}
_OVERVIEWS_FROM = 2048
_LEAST_STEPS = 10_000  # between the least and the greatest value; fewer show as terraces in a hillshade
_CACHE_BYTES, _SPARE_BYTES = 64 * 2**20, 2**17


def _opened(path: Path, mode: str = "r", **profile: Any) -> Any:
    """Open a GeoTIFF, which may be of a plain array that lies nowhere."""
    with silenced(NotGeoreferencedWarning):
        return rasterio.open(path, mode, **profile)


class GeoTiffWriter:
    """Tiled and compressed, with NaN as NoData. Windows aligned to ``BLOCK`` are compressed only once.

    It has a band for each ``description``: a block model's levels, or realisations. As it closes, it stores the
    record that its job then has for it.
    """

    nodata: ClassVar[float] = np.nan

    def __init__(
        self,
        path: Path,
        *,
        shape: tuple[int, int],
        transform: Affine,
        crs: CRS | None,
        description: str | Sequence[str],
        tags: Mapping[str, object],
        dtype: str = "float32",
    ) -> None:
        self._path = path
        self._dtype = dtype
        self._crs = crs
        self._metadata: dict[str, str] = {}
        self._factors: list[int] = []
        bands = (description,) if isinstance(description, str) else tuple(description)
        with ExitStack() as stack:
            # A CRS that the TIFF's own keys cannot hold goes in a sidecar, which Outputs publishes with it.
            stack.enter_context(rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES, GDAL_PAM_ENABLED="YES"))
            self._file = stack.enter_context(
                _opened(
                    path, "w", driver="GTiff", height=shape[0], width=shape[1], count=len(bands), dtype=dtype,
                    nodata=self.nodata, transform=transform, crs=None if crs is None else crs.to_wkt(), tiled=True,
                    bigtiff="if_safer", interleave="band", **self._storage(),
                )
            )  # fmt: skip
            self._file.descriptions = bands
            self._file.update_tags(TIFFTAG_SOFTWARE=f"geointerp {__version__}", **{k: str(v) for k, v in tags.items()})
            self._open = stack.pop_all()

    def _storage(self) -> dict[str, Any]:
        return {"blockxsize": BLOCK, "blockysize": BLOCK, "num_threads": gdal_thread_count(), **COMPRESSION}

    def write(self, values: Floats, row: int = 0, column: int = 0, level: int = 0) -> None:
        """``values`` is (rows, columns) of the band ``level``, counted from 0; or (realisations, rows, columns).

        The bands run through the levels of one realisation, and then through those of the next.
        """
        values = values.reshape(-1, *values.shape[-2:])
        bands = list(range(level + 1, self._file.count + 1, self._file.count // len(values)))
        window = Window(column, row, values.shape[2], values.shape[1])
        try:
            self._file.write(values.astype(self._dtype, copy=False), bands, window=window)
        except RasterioError as error:
            raise self._failure() from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> None:
        try:
            with self._open:
                if error is None:
                    self._metadata = record_metadata(record_of_staged(self._path), self._crs)
                    self._file.update_tags(**self._metadata)
            if error is None:
                self._verify()
                self._add_overviews()
        except Exception as failure:  # GDAL's own errors share no public base class.
            if error is None:
                raise self._failure() from failure

    def _add_overviews(self) -> None:
        (rows, columns), size = self._file.shape, self._path.stat().st_size
        if max(rows, columns) < _OVERVIEWS_FROM:
            return
        self._factors = [4**level for level in range(1, 12) if max(rows, columns) // 4**level >= BLOCK // 2]
        # GDAL can crash if the disk fills while it builds them, so the room is tried first. They hold a fifteenth of
        # the cells, which compress less well.
        most = min(size // 2, self._file.count * rows * columns * np.dtype(self._dtype).itemsize // 14) + _SPARE_BYTES
        with self._path.open("r+b") as file:
            file.seek(size)
            for start in range(0, most, _CACHE_BYTES):
                file.write(bytes(min(_CACHE_BYTES, most - start)))
            file.truncate(size)
        with (
            rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES, GDAL_PAM_ENABLED="NO", ZLEVEL_OVERVIEW=1),
            _opened(self._path, "r+", driver="GTiff", num_threads=gdal_thread_count()) as raster,
        ):
            raster.build_overviews(self._factors, Resampling.nearest)
        self._verify()

    def _verify(self) -> None:
        """GDAL only logs a write that fails while it closes a file, so check that everything arrived."""
        size = self._path.stat().st_size
        if (sidecar := self._path.with_name(self._path.name + CRS_SIDECAR)).exists():
            markup.parse(sidecar.read_bytes())
        with rasterio.Env(GDAL_PAM_ENABLED="YES"), _opened(self._path) as written:
            if self._crs is not None and written.crs is None:
                raise OSError("the CRS is missing")
            has_tags = {"TIFFTAG_SOFTWARE", *self._metadata} <= written.tags().keys()
            if len(written.overviews(1)) != len(self._factors) or not has_tags:
                raise OSError("a directory is missing")
            _require_blocks(written, size)
        for level in range(len(self._factors)):
            with _opened(self._path, overview_level=level) as overview:
                _require_blocks(overview, size)

    def _failure(self) -> OutputError:
        return OutputError(f"Cannot finish a GeoTIFF in {self._path.parent}: the disk is full or cannot be written.")


def _require_blocks(raster: DatasetReader, size: int) -> None:
    for band, ((row, column), _) in product(raster.indexes, raster.block_windows(1)):
        offset, length = (
            int(raster.get_tag_item(f"BLOCK_{item}_{column}_{row}", "TIFF", bidx=band) or 0)
            for item in ("OFFSET", "SIZE")
        )
        if not length or offset + length > size:
            raise OSError("a block is missing")


def dtype_for(values: Floats) -> str:
    """float32, unless its steps would show: where the values are large for their spread, or beyond its range."""
    size, spread = float(np.abs(values).max()), float(np.ptp(values))
    if size and not 1e-30 < size < 1e30:
        return "float64"
    return "float64" if spread and np.spacing(np.float32(size)) > spread / _LEAST_STEPS else "float32"
