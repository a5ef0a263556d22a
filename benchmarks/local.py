"""Local kriging with errors, as whole processes: 10,000 samples, 24 neighbours, 1,000,000 cells."""

import shutil
from pathlib import Path

import geopandas
import numpy as np

from benchmarks.harness import Measure, Row, geointerp, run_process
from benchmarks.surveys import GSTAT_MODEL, MODEL, SIDE, agreement, gstat_grid, map_of, read_band, run_r, survey

JOB = "Local kriging with errors"


def kriging(folder: Path, model: str = MODEL) -> Measure:
    return run_process(
        geointerp(*map_of(1000, "--variogram", model, "--neighbors", 24, "--error", "error.tif")), folder, 5
    )


def run(folder: Path) -> list[Row]:
    samples = survey(10_000, folder)
    matern = kriging(folder, "nugget(0.1) + matern(partial_sill=1, scale=400, smoothness=0.8)")
    ours = kriging(folder)
    estimate, variance = read_band(folder / "out.tif"), read_band(folder / "error.tif") ** 2
    code = f"k <- krige(z ~ 1, s, g, {GSTAT_MODEL}, nmax = 24, debug.level = 0)\n"
    code += "writeBin(c(k$var1.pred, k$var1.var), 'peer.bin')"
    gstat = run_r(gstat_grid(1000) + code, folder)
    same = agreement(np.stack([estimate, variance]), np.fromfile(folder / "peer.bin"), 1e-5)
    rows = [
        Row(JOB, ours, "gstat", gstat, same),
        Row(f"{JOB}, Matérn 0.8", matern, "our exponential", ours),
    ]
    if shutil.which("saga_cmd"):
        points = geopandas.GeoDataFrame(
            samples[["z"]], geometry=geopandas.points_from_xy(samples.x, samples.y), crs=32633
        )
        points.to_file(folder / "samples.shp")
        saga = run_process(_SAGA, folder)
        alike = np.corrcoef(read_band(folder / "saga.sdat").ravel(), estimate.ravel())[0, 1]
        rows.insert(1, Row(JOB, ours, "SAGA", saga, f"maps correlate {alike:.4f}"))
    return rows


_SAGA = [
    *("saga_cmd", "statistics_kriging", 0, "-POINTS", "samples.shp", "-FIELD", "z", "-TARGET_USER_SIZE", 10),
    *("-TARGET_USER_XMIN", 5, "-TARGET_USER_XMAX", SIDE - 5, "-TARGET_USER_YMIN", 5, "-TARGET_USER_YMAX", SIDE - 5),
    *("-PREDICTION", "saga.sgrd", "-VARIANCE", "saga_variance.sgrd", "-VAR_MODEL", "a*(1.1-exp(-x/400))"),
    *("-VAR_NSKIP", 20, "-SEARCH_RANGE", 1, "-SEARCH_POINTS_ALL", 0, "-SEARCH_POINTS_MAX", 24),
]
