"""How time and memory grow with the samples and with the cells, as whole processes. Every variogram is fitted."""

from collections.abc import Iterator
from pathlib import Path

import geopandas
import numpy as np
import rasterio
import shapely

from benchmarks.harness import Measure, Row, geointerp, run_process
from benchmarks.surveys import SIDE, field, map_of, survey

_CRS = ("--crs", "EPSG:32633")
_ERROR = ("--error", "error.tif")
_CASES = {
    "kriging": ("--method", "kriging", *_ERROR),
    "kriging with a mask, faults and a covariate": (
        *("--method", "kriging", *_ERROR, *_CRS),
        *("--mask", "mask.gpkg", "--faults", "faults.gpkg", "--covariate", "covariate.tif"),
    ),
    "svr-kriging": ("--method", "svr-kriging", *_ERROR),
    "rmls with faults": ("--method", "rmls", *_ERROR, *_CRS, "--faults", "faults.gpkg"),
    **{method: ("--method", method) for method in ("mls", "lpi", "idw", "rbf")},
    "auto": ("--method", "auto", "--no-validation", *_ERROR),
}


def _write_layers(folder: Path) -> None:
    along = np.linspace(0, SIDE, 200)
    faults = [
        shapely.linestrings(start + 300 * np.sin(along / 700 + start), along) for start in range(1000, SIDE, 2000)
    ]
    geopandas.GeoSeries(faults, crs=32633).to_file(folder / "faults.gpkg")
    centre = shapely.Point(SIDE / 2, SIDE / 2)
    geopandas.GeoSeries([centre.buffer(SIDE / 2, 500) - centre.buffer(500)], crs=32633).to_file(folder / "mask.gpkg")
    centres = (np.arange(1000) + 0.5) * SIDE / 1000
    values = field(np.column_stack([np.tile(centres, 1000), np.repeat(centres, 1000)]), waves=20, seed=3).reshape(
        1000, 1000
    )
    transform = rasterio.transform.from_origin(0, SIDE, SIDE / 1000, SIDE / 1000)
    with rasterio.open(
        folder / "covariate.tif", "w", "GTiff", 1000, 1000, 1, "EPSG:32633", transform, "float32"
    ) as raster:
        raster.write(values, 1)


def run(folder: Path) -> Iterator[Row]:
    def mapped(across: int, options: tuple[str, ...]) -> Measure:
        return run_process(geointerp(*map_of(across, *options)), folder)

    _write_layers(folder)
    survey(100_000, folder)
    base = {name: mapped(632, options) for name, options in _CASES.items()}
    for name, options in _CASES.items():
        larger = mapped(2000, options)
        yield Row(
            f"{name}: 100,000 samples, 4,000,000 cells",
            larger,
            "a tenth of the cells",
            base[name],
            f"{larger.seconds / base[name].seconds:.1f} times",
        )
        base[name] = larger
    survey(1_000_000, folder)
    for name, options in _CASES.items():
        larger = mapped(2000, options)
        yield Row(
            f"{name}: 1,000,000 samples, 4,000,000 cells",
            larger,
            "a tenth of the samples",
            base[name],
            f"{larger.seconds / base[name].seconds:.1f} times",
        )
    yield Row("kriging: 1,000,000 samples, 100,000,000 cells", mapped(10_000, _CASES["kriging"]))
