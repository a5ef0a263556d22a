"""Tables and point layers, written in the format that their name asks for."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from geointerp import feedback
from geointerp.documents import expanded
from geointerp.errors import OutputError
from geointerp.geodata.crs.shifts import state_datum_shift
from geointerp.geodata.crs.systems import always_wkt2, describe_crs, needs_wkt2, parse_crs, transform_xy
from geointerp.geodata.paths import split_layer, writable_folder
from geointerp.geodata.record import record_metadata
from geointerp.geodata.writing import geopackage
from geointerp.geodata.writing.completeness import is_whole
from geointerp.geodata.writing.outputs import Outputs, PathLike
from geointerp.geodata.writing.spreadsheets import check_workbook, write_csv, write_workbook
from geointerp.numerics.arrays import Floats
from geointerp.silence import silenced

if TYPE_CHECKING:
    import pandas as pd
    from geopandas import GeoDataFrame
    from pyproj import CRS

_DRIVERS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".geojson": "GeoJSON", ".fgb": "FlatGeobuf"}
LAYER_SUFFIXES = (".csv", ".xlsx", *_DRIVERS)
_SHAPEFILE_NAME_BYTES, _SHAPEFILE_TEXT_BYTES = 10, 254
_STAGED_STEM = "layer"  # GDAL never sees the true name, which it might not take
_NO_ROOM = re.compile(
    "disk is full|disk I/O|No space left|File too large|Failure writing|Error in .*write", re.IGNORECASE
)


def check_layer_target(target: PathLike) -> None:
    """Refuse, before any work, a target that cannot be written or whose other contents would be lost."""
    name, layer = split_layer(target)
    path = expanded(name)
    suffix = path.suffix.lower()
    if suffix not in LAYER_SUFFIXES:
        raise OutputError(f"Cannot write {target}: the name must end in one of {', '.join(LAYER_SUFFIXES)}.")
    if layer is not None and layer != geopackage.legal_layer(layer):
        raise OutputError(f"Cannot write {target}: a layer's name cannot start with a symbol, gpkg, rtree_ or sqlite_.")
    if suffix == ".xlsx" and path.is_file() and path.stat().st_size:
        check_workbook(path)
    elif geopackage.exists(path):
        entry = geopackage.entries(path).get((layer or "").lower())
        if entry and not entry.is_vector:
            raise OutputError(f"Cannot write {target}: {entry.name!r} there is not a vector layer. Name another.")


def as_points(table: pd.DataFrame, xy: Floats, crs: CRS | None) -> GeoDataFrame:
    """A GeoDataFrame of ``table`` at ``xy``. A row with no location has no geometry."""
    import geopandas
    import pandas as pd
    import shapely

    geometry = np.where(np.isfinite(xy).all(axis=1), shapely.points(xy), np.array(None))
    own = getattr(table, "active_geometry_name", None)
    cells = pd.DataFrame(table if own is None else table.drop(columns=own))
    if "geometry" in cells:
        cells = cells.rename(columns={"geometry": (renamed := _free_name("geometry", cells.columns))})
        feedback.note(f"The column 'geometry' is written as {renamed!r}.")
    return geopandas.GeoDataFrame(cells, geometry=geopandas.array.from_shapely(geometry, crs=crs))


def write_layer(table: pd.DataFrame, target: PathLike, outputs: Outputs) -> None:
    """A GeoPackage keeps its other layers. The new one is named after the file, or by ``file.gpkg|layername=x``."""
    check_layer_target(target)
    path = expanded(split_layer(target)[0])
    suffix = path.suffix.lower()
    if suffix == ".csv":
        write_csv(_flattened(table), outputs.stage(target))
    elif suffix == ".xlsx":
        write_workbook(_flattened(table), outputs.stage(target), path)
    else:
        _write_vector(table, target, path, outputs)


def _flattened(table: pd.DataFrame) -> pd.DataFrame:
    """With the geometry as columns: x and y for points, unless two columns hold them already, and otherwise WKT."""
    if (own := getattr(table, "active_geometry_name", None)) is None:
        return table
    import pandas as pd
    import shapely

    geometry, cells = table.geometry.to_numpy(), pd.DataFrame(table.drop(columns=own))
    if (shapely.get_type_id(geometry) > 0).any():
        cells.insert(0, _free_name("wkt", cells.columns), shapely.to_wkt(geometry, rounding_precision=-1))
        return cells
    geometry = np.where(shapely.is_empty(geometry), np.array(None), geometry)
    axes = [shapely.get_x(geometry), shapely.get_y(geometry)]
    held = [column.to_numpy(float, na_value=np.nan) for _, column in cells.select_dtypes("number").items()]
    if not all(any(np.array_equal(axis, column, equal_nan=True) for column in held) for axis in axes):
        names = ("longitude", "latitude") if table.crs is not None and table.crs.is_geographic else ("x", "y")
        if {str(name).lower() for name in cells.columns} & set(names):
            names = (f"point_{names[0]}", f"point_{names[1]}")
        for place, (name, axis) in enumerate(zip(names, axes, strict=True)):
            cells.insert(place, _free_name(name, cells.columns), axis)
    return cells


def _free_name(name: str, taken: Iterable[object], most_bytes: int | None = None) -> str:
    """``name``, cut to length and numbered if need be. Most formats do not tell upper case from lower."""
    used, number = {str(each).lower() for each in taken}, 1
    while True:
        ending = f"_{number}" if number > 1 else ""
        stem = name if most_bytes is None else name.encode()[: most_bytes - len(ending)].decode(errors="ignore")
        if (stem + ending).lower() not in used:
            return stem + ending
        number += 1


def _write_vector(table: pd.DataFrame, target: PathLike, path: Path, outputs: Outputs) -> None:
    suffix = path.suffix.lower()
    driver = _DRIVERS[suffix]
    if getattr(table, "active_geometry_name", None) is None and driver != "GPKG":
        raise OutputError(f"Cannot write {path}: this table has no locations. Write it as .csv, .xlsx or .gpkg.")
    table = _with_legal_fields(table, path.name, _SHAPEFILE_NAME_BYTES if driver == "ESRI Shapefile" else None)
    layer, options = path.stem.encode(errors="replace").decode(), {}
    metadata: dict[str, str] = {}
    if driver == "GPKG":
        crs = table.crs if getattr(table, "active_geometry_name", None) else None
        metadata = record_metadata(outputs.record_for(target).among(table.columns), crs)
        layer = _layer_name(target, path, outputs)
        options = {"FID": _free_name("fid", table.columns), "GEOMETRY_NAME": _free_name("geom", table.columns)}
        options["DESCRIPTION"] = outputs.kind_of(target)[1]
    elif driver == "GeoJSON":
        table, options = _for_geojson(table, path.name), {"SIGNIFICANT_FIGURES": "17", "COORDINATE_PRECISION": "17"}
    elif driver == "FlatGeobuf":
        # The index would reorder the rows. With neither an index nor a row, GDAL 3.8 writes no byte at all.
        options = {"SPATIAL_INDEX": "NO" if len(table) else "YES"}
    else:
        layer = _STAGED_STEM
        _warn_of_shapefile_losses(table, path.name)
    with writable_folder(outputs.stage_folder(target, layer if driver == "GPKG" else None)) as folder:
        _write_whole(table, folder / f"{_STAGED_STEM}{suffix}", path, layer, options, metadata)


def _write_whole(
    table: pd.DataFrame, staged: Path, path: Path, layer: str, options: dict[str, str], metadata: dict[str, str]
) -> None:
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    # The GDAL in many QGIS installations warns of any later version.
    version = {"VERSION": "1.2"} if staged.suffix == ".gpkg" else {}
    crs = getattr(table, "crs", None) if hasattr(table, "set_crs") and table.active_geometry_name else None
    if is_modern := crs is not None and needs_wkt2(crs):
        table = table.set_crs(None if staged.suffix == ".shp" else always_wkt2(crs), allow_override=True)
    full = OutputError(f"Cannot write {path}: the disk is full or cannot be written.")
    try:
        with silenced():  # what they would say has been said above, in plainer words
            driver = _DRIVERS[staged.suffix]
            pyogrio.write_dataframe(
                table,
                staged,
                layer=layer,
                driver=driver,
                layer_options=options,
                layer_metadata=metadata or None,
                **version,
            )
    except (DataSourceError, DataLayerError) as error:
        cause = str(error).replace(str(staged), path.name)
        raise (full if _NO_ROOM.search(cause) else OutputError(f"Cannot write {path}: {cause[:300]}")) from None
    if is_modern and crs is not None and staged.suffix == ".shp":
        staged.with_suffix(".prj").write_text(crs.to_wkt(), encoding="utf-8")
        feedback.warn(f"The .prj of {path.name} holds {crs.name} as WKT2, which few programs read. Prefer .gpkg.")
    lost_crs = staged.suffix == ".shp" and crs is not None and not staged.with_suffix(".prj").exists()
    if lost_crs or not is_whole(staged, len(table)):
        raise full


def _layer_name(target: PathLike, path: Path, outputs: Outputs) -> str:
    """Unasked, only an earlier result of this kind is replaced, or the one layer of a file that is named after it."""
    role, kind = outputs.kind_of(target)
    entries = geopackage.entries(path) if geopackage.exists(path) else {}
    layers = [entry for entry in entries.values() if entry.is_listed]
    layer = split_layer(target)[1]
    if layer is None:
        layer, ours = geopackage.legal_layer(path.stem), outputs.layers_for(path)
        others = [name for name, entry in entries.items() if entry.description != kind]
        if len(layers) == 1 and layers[0].is_vector:
            others = [name for name in others if name != layers[0].name.lower()]
        if layer.lower() in (*others, *ours):
            layer = _free_name(f"{layer}_{'result' if role == 'output' else role}", [*others, *ours])
    earlier = entries.get(layer.lower())
    kept = len(layers) - (earlier is not None)
    if kept > 0 or (earlier and earlier.description != kind):
        replaced = "" if not earlier else "an earlier result" if earlier.description == kind else repr(earlier.name)
        feedback.note(
            f"{path.name}: the result is the layer {layer!r}{f', which replaces {replaced}' if replaced else ''}"
            + (f", and {feedback.counted(kept, 'other layer')} kept." if kept > 0 else ".")
        )
    return layer


def _with_legal_fields(table: pd.DataFrame, label: str, most_bytes: int | None) -> pd.DataFrame:
    own = getattr(table, "active_geometry_name", None)
    asked = [str(name) for name in table.columns]
    names: list[str] = []
    # Names that need no change are served first, so that a shortened one never takes the place of one of them.
    fitting = [name for name in asked if most_bytes is None or len(name.encode()) <= most_bytes]
    for name in asked:
        taken = names if name in fitting else [*names, *fitting]
        names.append(name if name == own else _free_name(name, taken, most_bytes))
    if changed := [f"{old!r} is {new!r}" for old, new in zip(asked, names, strict=True) if old != new]:
        feedback.note(f"{label} cannot hold some column names as they are: {', '.join(changed)}.")
    return table.set_axis(names, axis=1)


def _for_geojson(table: GeoDataFrame, label: str) -> GeoDataFrame:
    """GeoJSON can name a CRS only by its EPSG code, and without one every reader assumes WGS 84."""
    if table.crs is None:
        feedback.warn(f"{label} has no CRS, and other programs will take its coordinates for degrees. Prefer .gpkg.")
    elif (code := table.crs.to_epsg(min_confidence=90)) is not None:
        return table.set_crs(code, allow_override=True)
    else:
        feedback.note(f"{label} is written in WGS 84, since GeoJSON cannot name {describe_crs(table.crs)}.")
        import shapely

        state_datum_shift(shapely.get_coordinates(table.geometry.to_numpy()), table.crs, parse_crs(4326), label)
        moved = shapely.transform(table.geometry.to_numpy(), lambda xy: transform_xy(xy, table.crs, "EPSG:4326"))
        return table.set_geometry(moved).set_crs(4326, allow_override=True)
    return table


def _warn_of_shapefile_losses(table: GeoDataFrame, label: str) -> None:
    for name, column in table.drop(columns=table.active_geometry_name).items():
        if column.dtype.kind == "f":
            sizes = np.abs(column.to_numpy(float, na_value=np.nan))
            if ((sizes > 0) & (sizes < 1e-9) | (sizes > 1e22)).any():
                feedback.warn(f"{label} keeps 15 decimals in 24 places, too few for some of {name!r}. Prefer .gpkg.")
        elif column.dtype.kind == "O" and any(len(str(cell).encode()) > _SHAPEFILE_TEXT_BYTES for cell in column):
            feedback.warn(f"{label} cuts the text in {name!r} to {_SHAPEFILE_TEXT_BYTES} bytes. Prefer .gpkg.")
