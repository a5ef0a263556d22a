"""Every command once, on the sample layers, so that every declared library is used. `.ci/lowest` starts with this."""

import io
import re
import shlex
import shutil
import sys
import tomllib
from contextlib import chdir, redirect_stderr
from functools import cache
from importlib.metadata import packages_distributions
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import xlwt

import geointerp
from geointerp.cli.main import build
from geointerp.commands.catalog import TASKS

ZINC = "meuse.gpkg --value zinc"
STEPS = {
    "map": f"{ZINC} --cell-size 80 -o zinc.tif --error error.tif --report zinc.html "
    "--contours lines.gpkg --levels 300,600",
    "predict": f"{ZINC} --method kriging --at meuse.xls --at-crs EPSG:28992 -o predicted.xlsx",
    "inspect": f"{ZINC} --summary samples.json",
    "variogram": f"{ZINC} --transform log -o zinc.json --plot variogram.png",
    "bootstrap": f"{ZINC} --transform log --variogram spherical --replicates 20 -o corrected.json --plot bootstrap.png",
    "validate": "meuse.gpkg --value soil --as-classes --plot confusion.png",
    "compare": "simulated_deposit.gpkg --value grade --faults simulated_fault.gpkg --methods kriging,idw "
    "--plot comparison.png",
    "composite": "simulated_assays.csv --collars simulated_collars.csv --surveys simulated_surveys.csv --value cu_pct "
    "--length 20 --crs EPSG:32750 -o composites.gpkg --report holes.html",
    "profiles": "simulated_horizons.csv --value carbon_pct --depths 0,10,30 --crs EPSG:32755 -o carbon.gpkg "
    "--plot fits.png",
    "blocks": "composites.gpkg --value cu_pct --variogram spherical --cell-size 50 50 20 --no-validation "
    "--top simulated_topography.tif -o cu.tif --table cu.csv --report cu.html",
    "simulate": f"{ZINC} --cell-size 160 --realizations 4 -o drawn.tif --report drawn.html",
    "clean": "simulated_harvest.csv --crs EPSG:32633 -o harvest.gpkg --plot harvest.png",
    "plan": f"{ZINC} --count 3 --mask meuse_outline.gpkg -o next.gpkg --gpx next.gpx --plot next.png",
    "zones": "zinc.tif --rates 110,140,170 -o zones.gpkg --prescription rates.shp --plot zones.png",
    "sar fit": "wheat.tif --order 1 1 -o wheat.json",
    "sar predict": "wheat.tif -o predicted.tif --residuals residuals.tif",
    "sar extend": "wheat.tif --cells 2 -o wider.tif",
    "sar fill": "gaps.tif -o filled.tif",
}
BEFORE = {"blocks": "composite", "zones": "map"}
OUTPUT = re.compile(
    r"(?:-o|--error|--report|--contours|--plot|--table|--gpx|--prescription|--residuals|--summary) (\S+)"
)


class Terminal(io.StringIO):
    """A stream on which the command line draws its progress bars."""

    def isatty(self):
        return True


@pytest.fixture(scope="module")
def folder(sample_layers, meuse, tmp_path_factory):
    folder = shutil.copytree(sample_layers, tmp_path_factory.mktemp("tour") / "layers")
    book = xlwt.Workbook()
    sheet = book.add_sheet("places")
    for row, cells in enumerate([["x", "y"], *meuse.get_coordinates().to_numpy().tolist()]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(folder / "meuse.xls")
    with rasterio.open(folder / "wheat.tif") as wheat:
        yields = wheat.read(1, out_dtype="float64")
        yields[5, 5] = np.nan
        with rasterio.open(folder / "gaps.tif", "w", **wheat.profile | {"dtype": "float64", "nodata": np.nan}) as gaps:
            gaps.write(yields, 1)
    return folder


@pytest.fixture(scope="module")
def run(folder):
    """Run a command's step once, after the one whose file it reads, and return the files that it was to write."""

    @cache
    def step(command):
        if command in BEFORE:
            step(BEFORE[command])
        words = shlex.split(f"{command} {STEPS[command]}")
        with chdir(folder), redirect_stderr(Terminal()) as terminal:
            status = build().main(words, standalone_mode=False)
        assert not status, terminal.getvalue()
        return [folder / name for name in OUTPUT.findall(STEPS[command])]

    return step


@pytest.mark.parametrize("command", [task.command for task in TASKS])
def test_a_command_writes_its_files(command, run):
    sizes = [path.stat().st_size for path in run(command)]
    assert min(sizes) > 0


def test_kriging_returns_the_samples_through_both_kinds_of_workbook(run, meuse):
    (workbook,) = run("predict")
    predicted = pd.read_excel(workbook)
    assert len(predicted) == len(meuse)
    assert np.corrcoef(predicted.estimate, meuse.zinc)[0, 1] > 0.9


def test_contours_above_the_map_give_an_empty_layer(meuse, tmp_path):
    for name in ("none.gpkg", "none.fgb"):
        geointerp.interpolate(meuse, "zinc", method="nearest", cell_size=160, contours=tmp_path / name, levels=[5000])
        assert geopandas.read_file(tmp_path / name).empty


def test_the_tour_loads_every_declared_library(run, meuse):
    for command in STEPS:
        run(command)
    surface = geointerp.interpolate(meuse, "zinc", method="nearest", cell_size=160)
    np.testing.assert_array_equal(surface.to_xarray().estimate, np.asarray(surface))
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = {re.match(r"[\w-]+", requirement)[0] for requirement in project["dependencies"]}
    owners = packages_distributions()
    loaded = {owner.lower() for module in list(sys.modules) for owner in owners.get(module, ())}
    assert declared - loaded == set()
