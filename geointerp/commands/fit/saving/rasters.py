"""The rasters of a saved model. Each is inside it as a GeoTIFF, or if large is known by its path and its digest."""

from __future__ import annotations

import hashlib
import json
import os
import re
import weakref
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, Any

import numpy as np
import rasterio
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader, MemoryFile

from geointerp.commands.fit.saving.archive import DamagedError, Reader, Writer, entry, require
from geointerp.commands.fit.saving.systems import read_crs, write_crs
from geointerp.errors import InputError, LimitError, OutputError
from geointerp.geodata.grids.rasters import crs_of, name_of, open_raster
from geointerp.geodata.reading.windows import reading
from geointerp.geodata.record import Record
from geointerp.geodata.stamps import StampedPath
from geointerp.silence import silenced

if TYPE_CHECKING:
    from geointerp.geodata.types import Raster

LARGEST_INSIDE = 20_000_000  # bytes of a raster's files
_MOST_CELLS_INSIDE = 400_000_000
_TILE = 256
_MOST_CELLS_IN_A_TILE = 4096**2
# The member and the CRS's entry of each raster that came out of a model, so that it goes back in as it was.
_loaded: weakref.WeakKeyDictionary[DatasetReader, tuple[bytes, str | None]] = weakref.WeakKeyDictionary()


def write_raster(source: Raster, role: str, writer: Writer) -> dict[str, Any]:
    """Return the entry of a raster, which is stored once however often it is used."""
    key = (str(source), name_of(source)) if isinstance(source, str) else id(source)
    if key not in writer.rasters:
        with open_raster(source, role) as raster:
            writer.rasters[key] = {"name": name_of(source), **_stored(source, raster, role, writer)}
    return writer.rasters[key]


def read_raster(saved: Any, role: str, reader: Reader) -> Raster:
    """Return the raster of an entry under the name that it had: open in memory, or as the path of a checked file."""
    key = json.dumps(saved, sort_keys=True)
    if key not in reader.rasters:
        name = entry(saved, "name", str)
        is_inside = "member" in saved
        reader.rasters[key] = _opened(saved, name, reader) if is_inside else _linked(saved, name, role, reader.path)
    return reader.rasters[key]


def _stored(source: Raster, raster: DatasetReader, role: str, writer: Writer) -> dict[str, Any]:
    is_vast = raster.width * raster.height > _MOST_CELLS_INSIDE
    if isinstance(source, StampedPath):
        files = _files_of(source, raster)
        writer.inputs += files
        if is_vast or sum(file.stat().st_size for file in files) > LARGEST_INSIDE:
            return {"files": [_link(file, role, writer.path) for file in files]}
    if is_vast:
        raise LimitError(
            f"The {role} {name_of(source)} is not a file, and has over {_MOST_CELLS_INSIDE:,} cells, too many to save "
            "inside a model. Write it to a file, and fit the model with that."
        )
    content, crs = _loaded.get(raster) or (_geotiff(raster, role), write_crs(crs_of(raster)))
    return {"member": writer.add(content, ".tif"), "crs": crs}


def _files_of(path: StampedPath, raster: DatasetReader) -> list[Path]:
    """Return a raster's own file, and then the others that it reads. Viewers rewrite its statistics and overviews."""
    others = [Path(name).absolute() for name in raster.files if not name.lower().endswith((".aux.xml", ".ovr"))]
    return list(dict.fromkeys([Path(path), *filter(Path.is_file, others)]))


def _link(file: Path, role: str, model: Path) -> dict[str, Any]:
    try:
        relative = os.path.relpath(file.parent.resolve() / file.name, model.resolve().parent)
    except ValueError:
        raise OutputError(
            f"Cannot write {model}: the {role} {file} is too large to go inside it, and is on another drive. "
            "Save the model on that drive."
        ) from None
    return {"path": Path(relative).as_posix(), "size": file.stat().st_size, "sha256": _digest(file)}


def _digest(file: Path) -> str:
    with file.open("rb") as opened:
        return hashlib.file_digest(opened, "sha256").hexdigest()


def _geotiff(raster: DatasetReader, role: str) -> bytes:
    """Return band 1, which is all that a model reads, with NaN where it has no value and with no loss of digits."""
    dtype = "float32" if np.can_cast(raster.dtypes[0], "float32") else "float64"
    profile = {"height": raster.height, "width": raster.width, "count": 1, "dtype": dtype, "nodata": np.nan}
    packing = {"tiled": True, "blockxsize": _TILE, "blockysize": _TILE, "compress": "deflate", "predictor": 3}
    crs = write_crs(crs_of(raster))
    with silenced(NotGeoreferencedWarning), MemoryFile() as file:
        with file.open(driver="GTiff", transform=raster.transform, crs=crs, **profile, **packing) as copy:
            copy.scales = raster.scales[:1]
            copy.offsets = raster.offsets[:1]
            for _, window in copy.block_windows(1):
                try:
                    with reading(raster):
                        cells = raster.read(1, window=window, masked=True, out_dtype=dtype)
                except RasterioError as error:
                    raise InputError(
                        f"Cannot read the {role} {name_of(raster)}; it may be damaged ({error})."
                    ) from None
                copy.write(cells.filled(np.nan), 1, window=window)
        return bytes(file.getbuffer())


def _opened(saved: Any, name: str, reader: Reader) -> DatasetReader:
    """Return a raster that is inside the model. Only GeoTIFF's driver may open it, since others follow addresses."""
    crs = read_crs(saved, "crs")
    content = reader.member(entry(saved, "member", str))
    file = MemoryFile(filename=re.sub(r"[^\w .-]", "_", name, flags=re.ASCII)[:100].strip(". ") or "raster")
    file.write(content)
    try:
        with silenced(NotGeoreferencedWarning):
            raster = rasterio.open(file.name, driver="GTiff")
            require(_is_plain(raster), f"its raster {name!r:.60} is not as geointerp writes them")
            if crs is not None and crs_of(raster) != crs:
                # A GeoTIFF cannot hold every CRS. GDAL keeps such a one beside it, in memory too.
                raster.close()
                with rasterio.open(file.name, "r+", driver="GTiff") as changed:
                    changed.crs = crs.to_wkt()
                raster = rasterio.open(file.name, driver="GTiff")
    except RasterioError:
        raise DamagedError(f"its raster {name!r:.60} is not a GeoTIFF") from None
    weakref.finalize(raster, file.close)
    raster.record = Record(value=name)
    _loaded[raster] = (content, saved.get("crs"))
    return raster


def _is_plain(raster: DatasetReader) -> bool:
    """Return whether a raster is within the limits, and names no other file for its overviews."""
    rows, columns = raster.block_shapes[0]
    is_small = raster.width * raster.height <= _MOST_CELLS_INSIDE and rows * columns <= _MOST_CELLS_IN_A_TILE
    return is_small and raster.count == 1 and not raster.tags(ns="OVERVIEWS")


def _linked(saved: Any, name: str, role: str, model: Path) -> StampedPath:
    """Return the path of a raster that is outside the model, once each of its files is known to be what it was."""
    paths = [_checked(link, role, model) for link in entry(saved, "files", list)]
    require(paths, f"its raster {name!r:.60} has no file")
    paths[0].label = name
    return paths[0]


def _checked(link: Any, role: str, model: Path) -> StampedPath:
    relative = entry(link, "path", str)
    require(not PureWindowsPath(relative).anchor, "the path of a raster is not relative")
    file = Path(os.path.normpath(model.resolve().parent / relative))
    path = StampedPath.of(file)
    if path is None:
        raise InputError(
            f"{model} needs the {role} {file}, which is missing. It was too large to go inside the model, so keep it "
            f"at {relative} from the model's folder."
        )
    try:
        is_same = path.stamp[0] == entry(link, "size", int) and _digest(file) == entry(link, "sha256", str)
    except OSError as error:
        raise InputError(f"{model} needs the {role} {file}, which cannot be read: {error.strerror}.") from None
    if not is_same:
        raise InputError(
            f"The {role} {file} has changed since {model} was saved. Put the earlier file back, or fit the model again."
        )
    return path
