"""Masks and faults."""

from typing import Any

import numpy as np

from geointerp.numerics.arrays import Floats


def _read(source: Any, crs: Any) -> Any:
    import geopandas
    import shapely

    if isinstance(source, shapely.Geometry):
        return np.array([source])
    layer = geopandas.read_file(source) if isinstance(source, str) else source
    return (layer.to_crs(crs) if crs is not None and layer.crs else layer).geometry.to_numpy()


def read_polygons(source: Any, crs: Any, *, role: str = "mask") -> Any:
    import shapely

    return shapely.union_all(shapely.make_valid(_read(source, crs)))


def read_lines(source: Any, crs: Any, *, role: str = "fault") -> Floats:
    import shapely

    xy, line = shapely.get_coordinates(shapely.get_parts(_read(source, crs)), return_index=True)
    return np.hstack([xy[:-1], xy[1:]])[line[:-1] == line[1:]]
