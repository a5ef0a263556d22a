"""Makes the default map of a known surface, and fails unless it is right. The engine's Python runs this file.

There are 400 samples because a faulty BLAS may pass on matrices of a smaller survey.
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path
from typing import Any

_WEST = 500_000
_SOUTH = 5_000_000
_NOISE = 0.1  # the samples' standard deviation about the surface, which a map must improve on


def _surface(x: Any, y: Any) -> Any:
    import numpy as np

    return np.sin((x - _WEST) / 200) + np.cos((y - _SOUTH) / 300)


def map_error(folder: Path) -> float:
    """Go from a GeoPackage to a GeoTIFF, its errors and a report in ``folder``, and return the map's true RMSE."""
    import geopandas
    import numpy as np
    import rasterio

    import geointerp

    generator = np.random.default_rng(0)
    x = _WEST + generator.uniform(0, 1000, 400)
    y = _SOUTH + generator.uniform(0, 1000, 400)
    values = {"v": _surface(x, y) + generator.normal(0, _NOISE, 400)}
    geopandas.GeoDataFrame(values, geometry=geopandas.points_from_xy(x, y), crs=32633).to_file(folder / "samples.gpkg")
    geointerp.interpolate(
        folder / "samples.gpkg",
        "v",
        cell_size=20,
        output=folder / "map.tif",
        error=folder / "error.tif",
        report=folder / "report.html",
    )
    with rasterio.open(folder / "map.tif") as raster:
        mapped = raster.read(1)
        centres = raster.xy(*np.indices(mapped.shape).reshape(2, -1))
    return float(np.sqrt(np.mean((mapped.ravel() - _surface(*np.array(centres))) ** 2)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="geointerp-", ignore_cleanup_errors=True) as scratch:
        error = map_error(Path(scratch))
    if not error < _NOISE:
        sys.exit(f"The test map is wrong: its RMSE is {error:.3g}, and should be under {_NOISE}.")
    print(f"The test map is right: its RMSE is {error:.3g}.")
