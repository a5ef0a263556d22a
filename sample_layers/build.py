"""Rebuild the sample layers from the R packages sp, gstat and spData. Needs Rscript."""

import subprocess
import tempfile
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import rasterio
import shapely
from rasterio.transform import Affine, from_origin

HERE = Path(__file__).parent
EXPORT = """
data(meuse, meuse.grid, meuse.area, package = "sp"); data(walker, package = "gstat"); data(wheat, package = "spData")
library(sp)
save <- function(table, name) write.csv(table, paste0(name, ".csv"), row.names = FALSE, na = "")
save(meuse, "meuse"); save(meuse.grid, "grid"); save(meuse.area, "area"); save(as.data.frame(walker), "walker")
save(data.frame(lon = wheat$lon, lat = wheat$lat, yield = wheat$yield), "wheat")
"""


def write_raster(name: str, values: np.ndarray, transform: Affine, crs: str | None) -> None:
    shape = {"height": values.shape[0], "width": values.shape[1], "count": 1}
    with rasterio.open(
        HERE / name, "w", dtype="float32", transform=transform, crs=crs, nodata=np.nan, compress="deflate", **shape
    ) as raster:
        raster.write(values.astype("float32"), 1)


def write_layer(name: str, columns: dict, geometry: object, crs: str) -> None:
    (HERE / name).unlink(missing_ok=True)
    geopandas.GeoDataFrame(columns, geometry=geometry, crs=crs).to_file(HERE / name, VERSION="1.2")


def published_layers(folder: Path) -> None:
    subprocess.run(["Rscript", "-e", EXPORT], cwd=folder, check=True)
    meuse, grid, area, walker, wheat = (
        pd.read_csv(folder / f"{name}.csv") for name in ("meuse", "grid", "area", "walker", "wheat")
    )
    columns = meuse.drop(columns=["x", "y"]).rename(columns={"dist.m": "dist_m"})
    write_layer("meuse.gpkg", dict(columns), shapely.points(meuse.x, meuse.y), "EPSG:28992")
    write_layer("meuse_outline.gpkg", {"name": ["flood plain"]}, [shapely.Polygon(area.to_numpy())], "EPSG:28992")
    cells = grid.pivot(index="y", columns="x", values="dist").iloc[::-1]
    corner = from_origin(grid.x.min() - 20, grid.y.max() + 20, 40, 40)
    write_raster("meuse_river_distance.tif", cells.to_numpy(), corner, "EPSG:28992")
    walker[["Id", "X", "Y", "V", "U", "T"]].to_csv(HERE / "walker_lake.csv", index=False)
    plots = wheat.pivot(index="lat", columns="lon", values="yield").iloc[::-1]
    width, height = np.diff(plots.columns).mean(), -np.diff(plots.index).mean()
    write_raster(
        "wheat.tif",
        plots.to_numpy(),
        from_origin(wheat.lon.min() - width / 2, wheat.lat.max() + height / 2, width, height),
        None,
    )


FAULT = np.array([[700.0, -50], [880, 400], [1000, 750], [1280, 1100], [1380, 1550]])
ORIGIN = np.array([400_000, 7_000_000])


def true_grade(xy: np.ndarray) -> np.ndarray:
    """A smooth iron grade in percent, 14 points richer east of the fault. ``xy`` is in metres from ORIGIN."""
    x, y = xy.T
    smooth = (
        38
        + 4 * np.sin(x / 260 + 0.5) * np.cos(y / 310)
        + 6 * np.exp(-((x - 450) ** 2 + (y - 1000) ** 2) / 240**2)
        + y / 500
    )
    return smooth + 14 * (x > np.interp(y, FAULT[:, 1], FAULT[:, 0]))


def simulated_layers() -> None:
    random = np.random.default_rng(0)
    pattern = np.stack(np.meshgrid(np.arange(40, 2000, 80), np.arange(40, 1500, 75)), axis=-1).reshape(-1, 2)
    xy = (pattern + random.uniform(-30, 30, pattern.shape)).round(1)
    holes = {
        "hole": [f"SIM{i + 1:03}" for i in range(len(xy))],
        "grade": (true_grade(xy) + random.normal(0, 0.4, len(xy))).round(2),
    }
    write_layer("simulated_deposit.gpkg", holes, shapely.points(xy + ORIGIN), "EPSG:32750")
    write_layer(
        "simulated_fault.gpkg", {"name": ["simulated fault"]}, [shapely.LineString(FAULT + ORIGIN)], "EPSG:32750"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        published_layers(Path(scratch))
    simulated_layers()
