"""Gap filling with default settings beside GDAL's fillnodata, scored on cells that neither has seen."""

import logging
from collections.abc import Iterator

import numpy as np
import pandas as pd
from rasterio.fill import fillnodata

import geointerp
from benchmarks.harness import markdown, reference_data
from benchmarks.studies.sar import coverage, lattices


def squares(shape: tuple[int, ...], side: int, corners: object) -> np.ndarray:
    hidden = np.zeros(shape, bool)
    for row, column in corners:
        hidden[row : row + side, column : column + side] = True
    return hidden


def cases() -> Iterator[tuple[str, str, np.ndarray, np.ndarray]]:
    """The lattice's name, the kind of gap, the true values and the cells to hide."""
    generator, grids = np.random.default_rng(0), lattices()
    table = pd.read_csv(reference_data() / "heaton_satellite.csv")
    clear, cloudy = (table[name].to_numpy().reshape(300, 500) for name in ("TrueTemp", "MaskTemp"))
    clouds = np.isnan(cloudy)
    yield "Heaton", "its own clouds", clear, clouds
    volcano = grids["Volcano"]
    five = squares(volcano.shape, 8, ((10, 10), (25, 28), (45, 40), (60, 15), (70, 45)))
    yield "Volcano", "five 8 x 8 holes", volcano, five
    for name in ("Wheat", "Volcano", "Walker Lake", "Jacksboro"):
        yield name, "20% scattered", grids[name], generator.random(grids[name].shape) < 0.2
    for name in ("Walker Lake", "Jacksboro"):
        values = grids[name]
        corners = generator.integers(np.subtract(values.shape, 16), size=(40, 2))
        yield name, "forty 16 x 16 holes", values, squares(values.shape, 16, corners)
        values = values[:300]
        yield name, "Heaton's clouds", values, clouds[: len(values), : values.shape[1]]


def row(name: str, kind: str, truth: np.ndarray, hidden: np.ndarray) -> list[str]:
    seen, scored = np.where(hidden, np.nan, truth), hidden & np.isfinite(truth)
    ours, plain = (geointerp.sar_fill(seen, everywhere=True, uncalibrated=switch) for switch in (False, True))
    peer = fillnodata(seen.copy(), mask=~hidden, max_search_distance=max(truth.shape))
    misses = [(estimate - truth)[scored] for estimate in (ours.estimate, peer)]
    errors = [f"{np.sqrt(np.mean(each**2)):.4g}" for each in misses]
    covers = [coverage(misses[0], result.std_error[scored]) for result in (ours, plain)]
    return [name, kind, f"{scored.sum():,}", *errors, *covers]


def main() -> None:
    logging.disable()
    header = ["Lattice", "Gaps", "Cells", "RMSE", "RMSE of fillnodata", "Cover", "Cover, uncalibrated"]
    print(markdown(header, [row(*case) for case in cases()]))


if __name__ == "__main__":
    main()
