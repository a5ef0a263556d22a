"""Layers are added to an existing GeoPackage in place, in one transaction.

Swapping the file for a new one would leave a program that has it open writing its edits to the old one.
"""

import os
import re
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from geointerp.documents import unlimited
from geointerp.errors import OutputError
from geointerp.geodata.writing.sql import statement

_PATIENCE = 5  # seconds to wait for another program's transaction
_LONGEST_TURN = 30  # seconds
_REGISTERS = ("gpkg_contents", "gpkg_geometry_columns", "gpkg_extensions", "gpkg_ogr_contents")
_METADATA = "gpkg_metadata"
_REFERENCES = "gpkg_metadata_reference"
_OTHER_REGISTERS = ("gpkg_data_columns", _REFERENCES)
_SYSTEMS, _WKT2 = "gpkg_spatial_ref_sys", "definition_12_063"
_NAME_BYTES = 255
_FIRST_CUSTOM_ID = 100_000


class Entry(NamedTuple):
    """A table or a view."""

    name: str
    is_vector: bool  # a table of features or attributes, and not tiles, a view or something of another program's
    is_listed: bool  # as a layer or a raster
    description: str


def exists(path: Path) -> bool:
    return path.suffix.lower() == ".gpkg" and path.is_file() and path.stat().st_size > 0


@contextmanager
def _opened(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(unlimited(path), timeout=_PATIENCE, isolation_level=None)) as database:
            yield database
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            cause = "another program is editing it. Save the edits there, or choose another name"
        elif code == sqlite3.SQLITE_NOTADB or "no such table: gpkg_contents" in str(error):
            cause = "it exists and is not a GeoPackage. Choose another name"
        else:
            cause = "the disk is full or cannot be written" if code == sqlite3.SQLITE_IOERR else str(error)
        raise OutputError(f"Cannot write {path}: {cause}.") from None


def recover(path: Path) -> None:
    """Undo what a killed program left half written in a GeoPackage, since one that only reads the file cannot."""
    with suppress(OSError, OutputError):
        if exists(path) and Path(f"{path}-journal").exists():
            with _opened(path) as database:
                database.execute("SELECT count(*) FROM sqlite_master")


@contextmanager
def taking_turns(path: Path) -> Iterator[None]:
    """Keep other runs from publishing to this file, so that two of them do not each take it to be new."""
    lock = unlimited(path.with_name(f".{path.name[:60]}.lock"))
    while not _take(lock):
        time.sleep(0.02)
    try:
        yield
    finally:
        lock.unlink(missing_ok=True)


def _take(lock: Path) -> bool:
    """Try to take a lock, and return whether that worked.

    One that has been held too long was left by a killed run, and is removed.
    """
    try:
        lock.touch(exist_ok=False)
    except FileExistsError:
        with suppress(FileNotFoundError):
            if abs(time.time() - lock.stat().st_mtime) > _LONGEST_TURN:
                lock.unlink()
        return False
    return True


def entries(path: Path) -> dict[str, Entry]:
    """By their names in lower case, as SQLite compares them. This also shows that the file can be written now."""
    with _opened(path) as database:
        database.execute("BEGIN IMMEDIATE")
        found = database.execute(
            "SELECT name, type, data_type, description FROM sqlite_master "
            "LEFT JOIN gpkg_contents ON lower(table_name) = lower(name)"
        ).fetchall()
    return {
        name.lower(): Entry(
            name,
            kind == "table" and held in ("features", "attributes", "aspatial"),
            held is not None and name != "layer_styles",  # where QGIS keeps its symbols
            description or "",
        )
        for name, kind, held, description in found
    }


@contextmanager
def adding_layers(sources: list[Path], path: Path) -> Iterator[None]:
    """Copy the layers of ``sources`` into ``path``, over any of their names. They count once the block succeeds."""
    with _recovering(path), _opened(path) as database:
        if len(os.fsencode(f"{path.name}-journal")) > _NAME_BYTES:
            database.execute("PRAGMA journal_mode = MEMORY")
        # Pages then reach the disk as they are made, so that a lack of room shows before anything else is published.
        database.execute("PRAGMA cache_size = 0")
        database.create_function("with_system", 2, _with_system)
        database.execute("BEGIN EXCLUSIVE")
        for source in sources:
            with closing(sqlite3.connect(source)) as staged:
                for (layer,) in staged.execute("SELECT table_name FROM gpkg_contents").fetchall():
                    _remove_layer(database, layer)
                    _copy_layer(staged, database, layer)
        yield
        database.execute("COMMIT")


@contextmanager
def _recovering(path: Path) -> Iterator[None]:
    """After a failed write, SQLite leaves the undoing to whoever reads the file next."""
    try:
        yield
    except OutputError:
        with suppress(OutputError), _opened(path) as database:
            database.execute("SELECT count(*) FROM sqlite_master")
        raise


def _columns(database: sqlite3.Connection, table: str) -> list[str]:
    """Empty if there is no such table."""
    return [row[1] for row in database.execute(statement("PRAGMA table_info({table})", table=table))]


def _rows(database: sqlite3.Connection, table: str, key: str, value: object) -> list[dict[str, object]]:
    if not (names := _columns(database, table)):
        return []
    query = statement("SELECT * FROM {table} WHERE {table}.{key} = ? COLLATE NOCASE", table=table, key=key)
    rows = database.execute(query, [value])
    return [dict(zip(names, row, strict=True)) for row in rows]


def _insert(database: sqlite3.Connection, table: str, row: dict[str, object]) -> None:
    names = [name for name in _columns(database, table) if name in row]
    insert = statement(
        "INSERT INTO {table} ({columns}) VALUES ({marks})", ["?"] * len(names), table=table, columns=names
    )
    database.execute(insert, [row[name] for name in names])


def _remove_layer(database: sqlite3.Connection, layer: str) -> None:
    for row in _rows(database, "gpkg_geometry_columns", "table_name", layer):
        database.execute(statement("DROP TABLE IF EXISTS {index}", index=f"rtree_{layer}_{row['column_name']}"))
    database.execute(statement("DROP TABLE IF EXISTS {layer}", layer=layer))
    _remove_metadata(database, layer)
    for table in (*_OTHER_REGISTERS, *reversed(_REGISTERS)):
        if _columns(database, table):
            database.execute(statement("DELETE FROM {table} WHERE table_name = ? COLLATE NOCASE", table=table), [layer])


def _remove_metadata(database: sqlite3.Connection, layer: str) -> None:
    """Remove the metadata that belongs to this layer alone."""
    if not _columns(database, _METADATA):
        return
    for own in _rows(database, _REFERENCES, "table_name", layer):
        number = own["md_file_id"]
        database.execute(
            "DELETE FROM gpkg_metadata_reference WHERE md_file_id = ? AND table_name = ?", [number, own["table_name"]]
        )
        if not any(_rows(database, _REFERENCES, key, number) for key in ("md_file_id", "md_parent_id")):
            database.execute("DELETE FROM gpkg_metadata WHERE id = ?", [number])


def _copy_metadata(staged: sqlite3.Connection, database: sqlite3.Connection, layer: str) -> None:
    """Copy a layer's metadata, which holds its record, under a number that is free in the user's file."""
    for reference in _rows(staged, _REFERENCES, "table_name", layer):
        for table in (_METADATA, _REFERENCES):
            _create_like(staged, database, table)
            _register_extension(staged, database, table)
        (metadata,) = _rows(staged, _METADATA, "id", reference["md_file_id"])
        (number,) = database.execute("SELECT coalesce(max(id), 0) + 1 FROM gpkg_metadata").fetchone()
        _insert(database, _METADATA, metadata | {"id": number})
        _insert(database, _REFERENCES, reference | {"md_file_id": number})


def _register_extension(staged: sqlite3.Connection, database: sqlite3.Connection, table: str) -> None:
    if not _rows(database, "gpkg_extensions", "table_name", table):
        for row in _rows(staged, "gpkg_extensions", "table_name", table):
            _create_like(staged, database, "gpkg_extensions")
            _insert(database, "gpkg_extensions", row)


def _create_like(staged: sqlite3.Connection, database: sqlite3.Connection, table: str) -> None:
    if not _columns(database, table):
        database.execute(staged.execute("SELECT sql FROM sqlite_master WHERE name = ?", [table]).fetchone()[0])


def _copy_layer(staged: sqlite3.Connection, database: sqlite3.Connection, layer: str) -> None:
    geometry = next(iter(_rows(staged, "gpkg_geometry_columns", "table_name", layer)), None)
    system = geometry and _system_id(staged, database, geometry["srs_id"])
    for table in _REGISTERS:
        for row in _rows(staged, table, "table_name", layer):
            _create_like(staged, database, table)
            if "identifier" in row and _rows(database, table, "identifier", row["identifier"]):
                row["identifier"] = None  # another layer has this title, which must be unique
            _insert(database, table, row | ({"srs_id": system} if geometry else {}))
    column = geometry and geometry["column_name"]
    for table in (layer, f"rtree_{layer}_{column}"):
        if names := _columns(staged, table):
            _create_like(staged, database, table)
            marks = [f"with_system(?, {system})" if name == column else "?" for name in names]
            rows = staged.execute(statement("SELECT * FROM {table}", table=table))
            database.executemany(statement("INSERT INTO {table} VALUES ({marks})", marks, table=table), rows)
    _copy_metadata(staged, database, layer)
    # Last, since they call functions that only a GIS provides.
    for (trigger,) in staged.execute("SELECT sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = ?", [layer]):
        database.execute(trigger)


def _with_system(geometry: bytes | None, system: int) -> bytes | None:
    """Each geometry repeats the number that its file gives to the CRS."""
    if geometry is None:
        return None
    return geometry[:4] + system.to_bytes(4, "little" if geometry[3] & 1 else "big", signed=True) + geometry[8:]


def _system_id(staged: sqlite3.Connection, database: sqlite3.Connection, staged_id: object) -> int:
    """The number of the staged CRS in the user's file, to which it is added if need be."""
    (system,) = _rows(staged, _SYSTEMS, "srs_id", staged_id)
    is_custom = str(system["organization"]).upper() == "NONE" and staged_id not in (0, -1)
    keys = ("definition", _WKT2) if is_custom else ("organization_coordsys_id",)
    for row in _rows(database, _SYSTEMS, "organization", system["organization"]):
        if all(row.get(key) == system[key] for key in keys if key in system):
            return int(str(row["srs_id"]))
    taken = {number for (number,) in database.execute("SELECT srs_id FROM gpkg_spatial_ref_sys")}
    number = max(*taken, _FIRST_CUSTOM_ID - 1) + 1 if staged_id in taken else int(str(staged_id))
    if _WKT2 in system and _WKT2 not in _columns(database, _SYSTEMS):
        database.execute(f"ALTER TABLE {_SYSTEMS} ADD COLUMN {_WKT2} TEXT NOT NULL DEFAULT 'undefined'")
        _create_like(staged, database, "gpkg_extensions")
        for row in _rows(staged, "gpkg_extensions", "column_name", _WKT2):
            _insert(database, "gpkg_extensions", row)
    renumbered = {"srs_id": number} | ({"organization_coordsys_id": number} if is_custom else {})
    _insert(database, _SYSTEMS, {_WKT2: "undefined", **system, **renumbered})
    return number


def legal_layer(name: str) -> str:
    """``name``, with a prefix if a layer may not start as it does."""
    return re.sub(r"(?i)^(?=gpkg|sqlite_|rtree_|\W)", "layer_", name.encode(errors="replace").decode())
