"""Simulated surveys for benchmarks, and what it takes to set peers beside them."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio

from benchmarks.harness import Measure, run_process

SIDE = 10_000
MODEL = "nugget(0.1) + exponential(partial_sill=1, scale=400)"
GSTAT_MODEL = "vgm(1, 'Exp', 400, 0.1)"
GSTAT_START = (
    "suppressMessages({library(sp); library(gstat)}); s <- read.csv('samples.csv'); coordinates(s) <- ~x + y\n"
)


def field(xy: np.ndarray, scale: float = 400, seed: int = 0, waves: int = 200) -> np.ndarray:
    """A sum of random waves, whose correlation tends to exp(-h / scale)."""
    random = np.random.default_rng(seed)
    frequencies = random.normal(size=(waves, 2)) / np.abs(random.normal(size=(waves, 1))) / scale
    total = np.zeros(len(xy))
    for frequency, phase in zip(frequencies, random.uniform(0, 2 * np.pi, waves), strict=True):
        total += np.cos(xy @ frequency + phase)
    return total * np.sqrt(2 / waves)


def survey(count: int, folder: Path | None = None, *, scale: float = 400, side: float = SIDE) -> pd.DataFrame:
    """Random samples of a field with a nugget of 0.1, written as samples.csv if a folder is given."""
    random = np.random.default_rng(1)
    xy = random.uniform(0, side, (count, 2)).round(3)
    table = pd.DataFrame(
        {"x": xy[:, 0], "y": xy[:, 1], "z": (10 + field(xy, scale) + random.normal(0, 0.1**0.5, count)).round(5)}
    )
    if folder:
        table.to_csv(folder / "samples.csv", index=False)
    return table


def map_of(cells_across: int, *options: object, side: float = SIDE) -> list[object]:
    """The arguments that map samples.csv to out.tif."""
    grid = ["--extent", 0, 0, side, side, "--cell-size", side / cells_across]
    return ["map", "samples.csv", "--value", "z", *grid, "-o", "out.tif", *options]


def gstat_grid(cells_across: int) -> str:
    """R code for the same cells, in the same order."""
    cell = SIDE / cells_across
    return f"g <- SpatialGrid(GridTopology(rep({cell / 2}, 2), rep({cell}, 2), rep({cells_across}, 2)))\n"


def run_r(code: str, folder: Path) -> Measure:
    (folder / "peer.R").write_text(GSTAT_START + code)
    return run_process(["Rscript", "peer.R"], folder)


def run_python(code: str, folder: Path) -> Measure:
    (folder / "job.py").write_text(code)
    return run_process([sys.executable, "job.py"], folder)


def inner_time(measure: Measure) -> Measure:
    """For a process whose last word is the time of the work itself."""
    return Measure(float(measure.output.split()[-1]), measure.megabytes)


def read_band(path: Path) -> np.ndarray:
    with rasterio.open(path) as raster:
        return raster.read(1).astype(float)


def agreement(ours: np.ndarray, theirs: np.ndarray, tolerance: float) -> str:
    gap = float(np.abs(np.ravel(ours) - np.ravel(theirs)).max())
    if not gap <= tolerance:
        raise AssertionError(f"The answers differ by {gap:g}, more than {tolerance:g}.")
    return f"agree to {gap:.0e}"
