"""Whether a vector file arrived whole. GDAL reports success for several formats after a write has failed."""

import json
import sqlite3
import struct
from contextlib import closing
from pathlib import Path

from geointerp.geodata.writing.sql import statement


def is_whole(path: Path, rows: int) -> bool:
    """``path`` ends in a lower-case suffix, and should hold ``rows`` features."""
    check = {".shp": _shapefile, ".geojson": _geojson, ".fgb": _flatgeobuf, ".gpkg": _geopackage}[path.suffix]
    try:
        return check(path, rows)
    except (OSError, ValueError, RuntimeError, struct.error):
        return False


def _shapefile(path: Path, rows: int) -> bool:
    """Each part states its own length."""
    shapes, index, table = (_head(path.with_suffix(suffix)) for suffix in (".shp", ".shx", ".dbf"))
    count, header_bytes, record_bytes = struct.unpack_from("<IHH", table[0], 4)
    if any(2 * struct.unpack_from(">I", head, 24)[0] != size for head, size in (shapes, index)):
        return False
    projection = path.with_suffix(".prj")
    text = projection.read_bytes() if projection.exists() else b"[]"
    return (
        index[1] == 100 + 8 * rows
        and count == rows
        and table[1] == header_bytes + rows * record_bytes + 1 > 33  # a byte marks the end
        and text.count(b"[") == text.count(b"]") > 0
        and path.with_suffix(".cpg").read_bytes() == b"UTF-8"
    )


def _head(path: Path) -> tuple[bytes, int]:
    with path.open("rb") as file:
        return file.read(100), path.stat().st_size


def _geojson(path: Path, rows: int) -> bool:
    """GDAL writes a feature a line, and then closes the list and the collection."""
    features, last = 0, [b"", b""]
    with path.open("rb") as file:
        for line in file:
            features += line.startswith((b'{ "type": "Feature"', b'{"type":"Feature"'))
            last = [last[1], line.strip()]
    if features == rows and last == [b"]", b"}"]:
        return True
    # Slower, but it does not depend on how this GDAL lays out its lines.
    return len(json.loads(path.read_bytes())["features"]) == rows


def _flatgeobuf(path: Path, rows: int) -> bool:
    """After eight bytes of signature, the header and each feature begin with their lengths."""
    size, place = path.stat().st_size, 8
    with path.open("rb") as file:
        for _ in range(rows + 1):
            file.seek(place)
            (length,) = struct.unpack("<I", file.read(4))
            if not length:
                return False
            place += 4 + length
    return place == size


def _geopackage(path: Path, rows: int) -> bool:
    with closing(sqlite3.connect(path)) as database:
        try:
            ((layer,),) = database.execute("SELECT table_name FROM gpkg_contents").fetchall()
            counts = [database.execute(statement("SELECT count(*) FROM {layer}", layer=layer)).fetchone()[0]]
            # GDAL 3.8 leaves the count of an empty layer unset.
            stated = database.execute("SELECT coalesce(feature_count, 0) FROM gpkg_ogr_contents")
            counts += [count for (count,) in stated]
            indexes = database.execute("SELECT count(*) FROM sqlite_master WHERE name LIKE 'rtree%insert'").fetchone()
            spatial = database.execute("SELECT count(*) FROM gpkg_contents WHERE data_type = 'features'").fetchone()
            is_sound = database.execute("PRAGMA quick_check").fetchone() == ("ok",)
        except sqlite3.Error:
            return False
    return is_sound and counts == [rows, rows] and indexes == spatial
