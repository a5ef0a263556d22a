"""Tables and point layers, written in the format that their name asks for."""

from pathlib import Path
from typing import Any

from geointerp.errors import OutputError
from geointerp.geodata.outputs import Outputs, PathLike
from geointerp.numerics.arrays import Floats


def check_layer_target(target: PathLike) -> None:
    if Path(target).suffix.lower() not in (".csv", ".xlsx", ".gpkg", ".shp", ".geojson", ".fgb"):
        raise OutputError(f"Cannot write {target}: unknown extension.")


def as_points(table: Any, xy: Floats, crs: Any) -> Any:
    import geopandas

    return geopandas.GeoDataFrame(table, geometry=geopandas.points_from_xy(*xy.T), crs=crs)


def write_layer(table: Any, target: PathLike, outputs: Outputs) -> None:
    check_layer_target(target)
    path = outputs.stage_named(target)
    if path.suffix == ".csv":
        table.to_csv(path, index=False)
    else:
        table.to_file(path)
