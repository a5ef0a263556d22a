"""From a path or a frame to a table. A file's format is told by its first bytes, and then by its name."""

from __future__ import annotations

import gzip
import os
import re
import zipfile
import zlib
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

import pandas as pd

from geointerp.documents import expanded
from geointerp.errors import InputError, LimitError
from geointerp.geodata.network import is_remote, require_local
from geointerp.geodata.paths import readable_path
from geointerp.geodata.reading.cells import read_cells
from geointerp.geodata.reading.encodings import as_utf8, is_valid
from geointerp.geodata.reading.layers import from_frame, read_layer
from geointerp.geodata.reading.names import find_name
from geointerp.geodata.reading.sheets import read_excel, read_old_excel, read_opendocument, several
from geointerp.geodata.reading.table import ReadSettings, Table
from geointerp.geodata.reading.text import read_text
from geointerp.geodata.record import Record
from geointerp.remedies import option

if TYPE_CHECKING:
    from geointerp.geodata.types import Layer

MAX_TEXT_BYTES = 4_000_000_000
_TEXT = {".csv", ".tsv", ".txt", ".dat", ".xyz", ".out", ".prn", ".gslib", ".eas", ".asc"}
_VECTOR = {
    *(".shp", ".gpkg", ".geojson", ".json", ".geojsonl", ".geojsons", ".fgb", ".gml", ".kml", ".kmz", ".gpx", ".dbf"),
    *(".mif", ".dxf", ".sqlite", ".gdb", ".vrt", ".gmt", ".jml", ".parquet", ".dgn", ".shz"),
}
_VECTOR_START = re.compile(rb"SQLite format 3|fgb\x03|\0\0\x27\x0a|(\xef\xbb\xbf)?\s*(\{|<\?xml|!table)", re.IGNORECASE)
_OLD_EXCEL = re.compile(rb"\xd0\xcf\x11\xe0|\x09[\0\x02\x04\x08][\x04\x06\x08\x10]\0")  # in its container, or bare
_APPLIES_TO = {
    "layer": ("a workbook", "a vector layer"),
    "encoding": ("a text file", "a vector layer"),
    "delimiter": ("a text file",),
    "header_row": ("a text file", "a workbook"),
}


def open_table(source: Layer | os.PathLike[str], settings: ReadSettings, *, shape: str = "Point") -> Table:
    """Open a file, a frame or an open raster as a table. Of several layers, one of ``shape`` is preferred."""
    if hasattr(source, "read_masks") and not isinstance(source, pd.DataFrame):
        _refuse_unused(settings, "the raster", "open already")
        return read_cells(source, settings, shape)
    if isinstance(source, pd.DataFrame):
        label = f"the {type(source).__name__}"
        _refuse_unused(settings, label, "a table in memory")
        return from_frame(source, label, settings)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A layer is a path, a DataFrame or a GeoDataFrame, not {type(source).__name__}.")
    path, layer = split_source(source)
    if layer is not None and settings.layer not in (None, layer):
        raise InputError(
            f"{source} names the layer {layer!r}, and {option('layer')} names {settings.layer!r}. Give one of them."
        )
    settings = replace(settings, layer=settings.layer if layer is None else layer)
    try:
        return _open_file(path, settings, shape)
    except FileNotFoundError:
        if is_remote(os.fspath(source)):
            raise InputError(f"Tables and layers are not fetched from the network. Download {source} first.") from None
        raise InputError(f"There is no file {path}.{_similar_file(path)}") from None
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise InputError(f"Cannot read {path}: the archive is damaged or incomplete ({error}).") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None


def record_of_table(source: object, layer: str | None = None, expected: tuple[str, ...] = ()) -> Record:
    """Return a table's record before its rows are read. Only a frame or a GeoPackage can have one."""
    if isinstance(source, pd.DataFrame):
        source = source.head(1)
    elif not isinstance(source, str) or split_source(source)[0].suffix.lower() != ".gpkg":
        return Record()
    return open_table(source, ReadSettings(layer=layer, expected=expected, preview=True)).record


def split_source(source: str | os.PathLike[str]) -> tuple[Path, str | None]:
    """The file and the layer of QGIS's spelling, ``file.gpkg|layername=x``."""
    text = os.fspath(source)
    if not text.strip() or "\0" in text:
        raise InputError(f"{text!r} is not a file name.")
    name, *parts = re.split(r"\|(?=[a-z]+=)", text)
    options = dict(part.split("=", 1) for part in parts)
    for key in options.keys() - {"layername"}:
        raise InputError(
            f"{text}: only |layername= is understood, not |{key}=. Rows are chosen with {option('where')}."
        )
    return expanded(name), options.get("layername")


def _open_file(path: Path, settings: ReadSettings, shape: str) -> Table:
    label, suffix = path.name, path.suffix.lower()
    if path.is_dir():
        if suffix != ".gdb" and not any(path.glob("*.[sS][hH][pP]")):
            raise InputError(f"{path} is a folder. Name a file in it.")
        return _vector_file(path, settings, shape)
    with path.open("rb") as file:
        if not path.is_file():  # a pipe can be read only once
            return _text(file.read(MAX_TEXT_BYTES + 1), label, settings)
        start = file.read(256)
    if not start:
        raise InputError(f"{label} is empty.")
    if _OLD_EXCEL.match(start):
        _refuse_unused(settings, label, "a workbook")
        return read_old_excel(path.read_bytes(), label, settings)
    if start.startswith((b"II*\0", b"MM\0*", b"II+\0")):
        raise InputError(f"{label} is a raster. A vector layer or a table is needed here.")
    if start.startswith(b"PK") and start[2:3] in b"\x03\x05" and suffix not in (".kmz", ".shz"):
        return _open_archive(path, settings, shape)
    if start.startswith(b"\x1f\x8b"):
        with gzip.open(path) as unpacked:
            return _text(unpacked.read(MAX_TEXT_BYTES + 1), label, settings)
    if suffix in _VECTOR or (suffix not in _TEXT and _VECTOR_START.match(start)):
        if suffix == ".shp":
            _require_shapefile_parts(path)
        if suffix in (".geojson", ".json"):
            return _json(path, settings, shape)
        return _vector_file(path, settings, shape)
    _require_small_enough(path.stat().st_size, label)
    return _text(path.read_bytes(), label, settings)


def _open_archive(path: Path, settings: ReadSettings, shape: str) -> Table:
    label = path.name
    with zipfile.ZipFile(path) as archive:
        members = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
        if "[Content_Types].xml" in members or "content.xml" in members:
            _refuse_unused(settings, label, "a workbook")
            _require_small_enough(sum(member.file_size for member in archive.infolist()), label)
            if "content.xml" in members:
                with readable_path(path) as readable:
                    return read_opendocument(readable, label, settings)
            return read_excel(path.read_bytes(), label, settings)
        folders = {name.split(".gdb/")[0] + ".gdb" for name in members if ".gdb/" in name}
        if layers := [*_ending_in(members, _VECTOR - {".dbf", ".json", ".vrt"}), *sorted(folders)]:
            stems = [PurePosixPath(name).stem for name in layers]
            if len(set(stems)) < len(stems):
                raise InputError(f"{label} holds several layers of the same name. Unpack it, and name one of them.")
            with readable_path(path) as readable:
                return _vector([f"/vsizip/{{{readable}}}/{name}" for name in layers], label, settings, shape)
        tables = _ending_in(members, {".csv", ".tsv"}) or _ending_in(members, _TEXT)
        if not tables:
            raise InputError(f"{label} holds no vector layer and no text table.")
        if len(tables) > 1 and settings.layer is None:
            raise InputError(several(label, "table", tables))
        member = archive.getinfo(find_name(settings.layer or tables[0], tables, label, "table"))
        _require_small_enough(member.file_size, label)
        try:
            data = archive.read(member)
        except RuntimeError:
            raise InputError(f"{label} has a password or an unusual compression. Unpack it first.") from None
    return _text(data, f"{label} ({member.filename})", replace(settings, layer=None))


def _ending_in(members: list[str], suffixes: set[str]) -> list[str]:
    return [name for name in members if PurePosixPath(name).suffix.lower() in suffixes and not name.endswith("/")]


def _text(data: bytes, label: str, settings: ReadSettings) -> Table:
    _refuse_unused(settings, label, "a text file")
    _require_small_enough(len(data), label)
    return read_text(data, label, settings)


def _json(path: Path, settings: ReadSettings, shape: str) -> Table:
    """GDAL reads JSON only as UTF-8, which is not what Notepad and PowerShell always save."""
    _require_small_enough(path.stat().st_size, path.name)
    original = path.read_bytes()
    data, encoding = as_utf8(original, path.name, settings.encoding, settings.expected)
    if encoding == "utf-8" and is_valid(original, encoding):
        return _vector_file(path, replace(settings, encoding=None), shape)
    return _vector([data], path.name, replace(settings, encoding=None), shape)


def _vector_file(path: Path, settings: ReadSettings, shape: str) -> Table:
    require_local(path, path.name)
    with readable_path(path) as readable:
        return _vector([str(readable)], path.name, settings, shape)


def _vector(paths: list[str | bytes], label: str, settings: ReadSettings, shape: str) -> Table:
    _refuse_unused(settings, label, "a vector layer")
    return read_layer(paths, label, settings, shape)


def _refuse_unused(settings: ReadSettings, label: str, kind: str) -> None:
    for name, kinds in _APPLIES_TO.items():
        if getattr(settings, name) is not None and kind not in kinds:
            raise InputError(f"{option(name)} does not apply to {label}, which is {kind}. Leave it out.")


def _require_small_enough(size: int, label: str) -> None:
    if size > MAX_TEXT_BYTES:
        raise LimitError(
            f"{label} holds over {MAX_TEXT_BYTES / 1e9:g} GB of text. Keep only the columns that you need."
        )


def _require_shapefile_parts(path: Path) -> None:
    if not any(path.with_suffix(suffix).exists() for suffix in (".shx", ".SHX")):
        raise InputError(f"{path.name} has no .shx beside it. A shapefile needs its .shp, .shx and .dbf together.")


def _similar_file(path: Path) -> str:
    try:
        close = get_close_matches(path.name, [each.name for each in path.parent.iterdir()], n=1, cutoff=0.8)
    except OSError:
        return ""
    return f" Did you mean {close[0]}?" if close else ""
