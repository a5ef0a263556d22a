"""RMLS beside our kriging, and IDW beside GDAL, as whole processes: 10,000 samples to 1,000,000 cells."""

from pathlib import Path

import geopandas

from benchmarks.harness import Row, geointerp, run_process
from benchmarks.local import kriging
from benchmarks.surveys import SIDE, agreement, map_of, read_band, survey

# GDAL needs a radius. This is about the least that holds 12 samples for every cell, which is its fastest exact setting.
_RADIUS = 500


def run(folder: Path) -> list[Row]:
    samples = survey(10_000, folder)
    rmls = run_process(geointerp(*map_of(1000, "--method", "rmls", "--error", "error.tif")), folder, 3)
    rows = [Row("RMLS with errors, tuning included", rmls, "our local kriging", kriging(folder))]
    idw = run_process(geointerp(*map_of(1000, "--method", "idw", "--neighbors", 12)), folder, 5)
    points = geopandas.GeoDataFrame(samples[["z"]], geometry=geopandas.points_from_xy(samples.x, samples.y), crs=32633)
    points.to_file(folder / "samples.gpkg")
    algorithm = f"invdistnn:power=2:max_points=12:radius={_RADIUS}"
    grid = ["-txe", 0, SIDE, "-tye", SIDE, 0, "-outsize", 1000, 1000, "-ot", "Float32"]
    gdal = run_process(
        ["gdal_grid", "-q", "-zfield", "z", "-a", algorithm, *grid, "samples.gpkg", "gdal.tif"], folder, 2
    )
    same = agreement(read_band(folder / "out.tif"), read_band(folder / "gdal.tif"), 1e-4)
    return [*rows, Row("IDW, 12 neighbours", idw, "gdal_grid invdistnn", gdal, same)]
