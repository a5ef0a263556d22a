"""Open a raster, and read it at scattered points."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np
import rasterio
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.windows import Window

from geointerp.documents import expanded
from geointerp.errors import InputError
from geointerp.geodata import network
from geointerp.geodata.crs.shifts import state_datum_shift
from geointerp.geodata.crs.systems import parse_crs, transform_xy
from geointerp.geodata.paths import readable_path
from geointerp.geodata.reading.raster_codes import Codes
from geointerp.geodata.reading.windows import keep_offline, read_window, reading, screened_codes
from geointerp.geodata.record import METADATA_KEY, Record, read_record
from geointerp.geodata.stamps import StampedPath
from geointerp.numerics.arrays import Floats
from geointerp.silence import silenced

if TYPE_CHECKING:
    from pyproj import CRS
    from rasterio.io import DatasetReader

    from geointerp.geodata.types import Raster

_MAX_WINDOW = 2_000_000
_codes: WeakKeyDictionary[DatasetReader, Codes] = WeakKeyDictionary()


@contextmanager
def open_raster(source: Raster, role: str) -> Iterator[DatasetReader]:
    """Open a raster and give it its ``record``. ``source`` is a path, or an open dataset, which is left open."""
    if not isinstance(source, str) and hasattr(source, "read_masks"):
        if source.closed:
            raise InputError(f"The {role} {Path(source.name).name} has been closed. Give its path, or keep it open.")
        with reading(source):
            source.record = record_of(source)
        yield source
        return
    if not isinstance(source, str):
        raise InputError(f"The {role} must be a raster's path or an open rasterio dataset, not {source!r:.60}.")
    if isinstance(source, StampedPath) and not source.is_unchanged:
        raise InputError(
            f"The {role} {source} has changed or gone since it was first read, so what is asked for would not agree "
            "with the rest of the result. Run the job again."
        )
    with ExitStack() as stack:
        try:
            raster = stack.enter_context(opened_dataset(source))
        except RasterioError:
            raise InputError(f"The {role} {source} {why_unopened(source)}.") from None
        if not raster.count:
            raise InputError(
                f"The {role} {source} holds several rasters. Give one of: {', '.join(raster.subdatasets)}."
            )
        yield raster


@contextmanager
def opened_dataset(source: str, **settings: int) -> Iterator[DatasetReader]:
    """A file, or whatever else GDAL opens by that name. Only what is itself an address may reach the network."""
    path = expanded(source)
    is_file = os.path.exists(path)  # noqa: PTH110 - Path's raises on too long a name
    with ExitStack() as stack:
        if is_file:
            network.require_local(path, path.name)
            # rasterio takes any absolute path as it is, but for the bytes that are not UTF-8.
            is_text = str(path.absolute()).encode(errors="replace").decode() == str(path.absolute())
            source = str(path.absolute() if is_text else stack.enter_context(readable_path(path)))
        is_local = is_file or not network.is_remote(source)
        with (
            silenced(NotGeoreferencedWarning),
            network.without_exemptions() if is_local else nullcontext(),
            rasterio.Env(**settings, **(network.gdal_settings() if is_local else {})),
        ):
            raster = stack.enter_context(rasterio.open(source))
        if is_local and raster.driver != "GTiff":
            keep_offline(raster)
        raster.record = record_of(raster)
        yield raster


def record_of(raster: DatasetReader) -> Record:
    """Return what the step that made a raster knew. The record of anyone else's raster is empty."""
    if hasattr(raster, "record"):
        return raster.record
    tags = raster.tags()
    if METADATA_KEY not in tags:
        return Record()
    return read_record(tags, crs_of(raster), Path(raster.name).name)


def name_of(source: Raster) -> str:
    """Return what to call a raster: a path's file name, or an open dataset's recorded value or else its file name."""
    if isinstance(source, StampedPath) and source.label:
        return source.label
    if isinstance(source, str) or not hasattr(source, "read_masks"):
        return Path(str(source)).name
    return record_of(source).value or Path(source.name).name


def why_unopened(source: str) -> str:
    if os.path.exists(expanded(source)):  # noqa: PTH110
        return "is not a raster that GDAL reads"
    return "cannot be fetched, or is not a raster" if network.is_remote(source) else "does not exist"


def state_raster_shift(source: Raster, name: str, xy: Floats, crs: CRS | None) -> None:
    """Say how the samples, at ``xy`` in ``crs``, reach a covariate that is on another datum."""
    with open_raster(source, "covariate") as raster:
        own = crs_of(raster)
    state_datum_shift(transform_xy(xy[:: max(1, len(xy) // 5000)], crs, own), own, crs, f"the covariate {name}")


def crs_of(raster: DatasetReader) -> CRS | None:
    crs = parse_crs(raster.crs.to_wkt()) if raster.crs else None
    return None if crs is None or crs.is_engineering else crs


def sample_raster(
    raster: DatasetReader, xy: Floats, *, nearest: bool, read: Callable[[Window], Floats] | None = None
) -> Floats:
    """Band 1 at points in the raster's own CRS: the cell's value, or bilinear among the valid cell centres around.

    NaN off the raster, and where the cell that holds the point is NoData or a missing code. ``read`` gives a window's
    values in place of the usual reader, with the band's scale applied.
    """
    read = read or partial(_read, raster)
    t = ~raster.transform
    x = xy[:, 0]
    if raster.crs and raster.crs.is_geographic:
        west = min(raster.bounds.left, raster.bounds.right)
        x = np.where((x < west) | (x > west + 360), (x - west) % 360 + west, x)
    places = np.column_stack([t.d * x + t.e * xy[:, 1] + t.f, t.a * x + t.b * xy[:, 1] + t.c])
    values = np.full(len(xy), np.nan)
    pending = [np.flatnonzero(((places >= -1e-9) & (places <= np.add(raster.shape, 1e-9))).all(axis=1))]
    while pending:
        if not len(points := pending.pop()):
            continue
        at = places[points]
        start = np.maximum(np.floor(at.min(axis=0) - 0.5), 0).astype(int)
        size = np.minimum(np.floor(at.max(axis=0) + 1.5), raster.shape).astype(int) - start
        if size.prod() > _MAX_WINDOW:
            axis = size.argmax()
            before = at[:, axis] < start[axis] + size[axis] / 2
            pending += [points[before], points[~before]]
        else:
            cells = read(Window(start[1], start[0], size[1], size[0]))
            values[points] = _within(cells, at - start, nearest)
    return values


def _read(raster: DatasetReader, window: Window) -> Floats:
    """Return the values in a window of band 1. Its missing codes are looked for and warned of only once."""
    if raster not in _codes:
        _codes[raster] = screened_codes(raster)
    return read_window(raster, window, _codes[raster]) * raster.scales[0] + raster.offsets[0]


def _within(cells: Floats, places: Floats, nearest: bool) -> Floats:
    def cell(rows: Floats, columns: Floats) -> Floats:
        height, width = cells.shape
        return cells.take(np.clip(rows, 0, height - 1).astype(int) * width + np.clip(columns, 0, width - 1).astype(int))

    rows, columns = places[:, 0], places[:, 1]
    own = cell(rows, columns)
    if nearest:
        return own
    top, left = np.floor(rows - 0.5), np.floor(columns - 0.5)
    down, across = rows - 0.5 - top, columns - 0.5 - left
    total, weights = np.zeros(len(own)), np.full(len(own), 1e-300)
    for i, j in ((0, 0), (0, 1), (1, 0), (1, 1)):
        departure = cell(top + i, left + j) - own
        valid = np.isfinite(departure)
        weight = (down if i else 1 - down) * (across if j else 1 - across) * valid
        total += weight * np.where(valid, departure, 0)
        weights += weight
    return own + total / weights
