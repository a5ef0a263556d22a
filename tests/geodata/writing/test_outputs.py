import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
from affine import Affine
from pyproj import CRS

import geointerp
from geointerp import GeointerpError, OutputError
from geointerp.geodata.writing.geotiff import GeoTiffWriter
from geointerp.geodata.writing.layers import as_points, write_layer
from geointerp.geodata.writing.outputs import Outputs
from geointerp.report.figures import new_figure, save_figure

RANDOM = np.random.default_rng(0)
POINTS = as_points(pd.DataFrame({"v": RANDOM.random(60), "id": "a" * 30}), RANDOM.random((60, 2)) + 5e5, 32633)
QUICK = {"method": "idw", "cell_size": 200}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@contextmanager
def files_up_to(size):
    """As on a full disk, a write fails part of the way through."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def write(path, rows=60):
    with Outputs() as outputs:
        if path.suffix == ".tif":
            place = {"transform": Affine(1, 0, 5e5, 0, -1, 5e5), "crs": CRS(32633), "description": "v", "tags": {}}
            with GeoTiffWriter(outputs.stage(path), shape=(rows, 2100), **place) as raster:
                raster.write(np.tile(POINTS.v.to_numpy()[:rows, None], 2100))
        elif path.suffix in (".png", ".svg", ".pdf"):
            (figure := new_figure(1, 1)).figimage(RANDOM.random((rows, 30)))
            save_figure(figure, path, outputs)
        elif path.suffix in (".json", ".html"):
            outputs.write_text(path, "text " * rows)
        else:
            write_layer(POINTS.iloc[:rows], path, outputs)


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize(
    "suffix", ["shp", "fgb", "geojson", "gpkg", "csv", "xlsx", "tif", "png", "svg", "pdf", "json", "html"]
)
def test_a_full_disk_is_refused_and_leaves_the_earlier_file_whole(tmp_path_factory, capfd, suffix):
    write((whole := tmp_path_factory.mktemp("whole")) / f"out.{suffix}")
    size = max(map(len, contents(whole).values()))
    write(path := (folder := tmp_path_factory.mktemp("full")) / f"out.{suffix}", rows=3)
    before = contents(folder)
    # The length of a compressed picture or workbook varies a little from run to run.
    last = size - 300 if suffix in ("png", "svg", "pdf", "xlsx") else size - 2
    for limit in np.linspace(0, last, 9).astype(int):
        with pytest.raises(GeointerpError, match=r"Cannot (write|finish)"), capfd.disabled(), files_up_to(limit):
            write(path)
        assert contents(folder) == before, limit


@pytest.fixture
def held(monkeypatch):
    """The files in this set follow Windows's rule for an open file: it may be written, but not renamed or removed."""
    files = set()

    def guarded(act):
        def call(*paths, **options):
            if files & {Path(path) for path in paths}:
                raise PermissionError(13, "The process cannot access the file")
            return act(*paths, **options)

        return call

    for name in ("replace", "rename", "unlink"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))
    return files


def test_an_open_output_is_named_before_the_work(held, tmp_path):
    (tmp_path / "error.tif").write_text("old")
    held.add(tmp_path / "error.tif")
    with pytest.raises(OutputError, match=r"error\.tif: it is in use"):
        geointerp.interpolate("never read.csv", "v", output=tmp_path / "map.tif", error=tmp_path / "error.tif")


@pytest.mark.parametrize("opened", ["a.tif", "a.tif.ovr", "b.dbf", "c.json"])
def test_a_file_opened_during_the_work_rolls_everything_back(held, tmp_path, opened):
    for name in ("a.tif", "b.shp", "c.json", "d.gpkg"):
        write(tmp_path / name, rows=3)
    (tmp_path / "a.tif.ovr").write_text("pyramids")
    before = contents(tmp_path)
    with pytest.raises(OutputError, match=f"{opened}: it is in use"), Outputs() as outputs:
        for name in ("new.json", "a.tif", "c.json"):
            outputs.write_text(tmp_path / name, "new")
        for name in ("b.shp", "d.gpkg"):
            write_layer(POINTS, tmp_path / name, outputs)
        held.add(tmp_path / opened)
    after = contents(tmp_path)
    assert len(geopandas.read_file(tmp_path / "d.gpkg")) == 3
    assert after.keys() == before.keys()
    assert all(after[name] == before[name] for name in before if name != "d.gpkg")


@pytest.mark.parametrize(
    "stem", ["c;1", "a!b", "what?", "{x", "50% #1 'é'", "-a.b", "x" * 246, "zip:a"], ids=lambda s: s[:9]
)
def test_any_legal_name_is_written_and_read(meuse, tmp_path, stem):
    if os.name == "nt" and ("?" in stem or ":" in stem or len(stem) > 100):
        pytest.skip("not a legal name here")
    (folder := tmp_path / "!Archive; 2020").mkdir()
    for suffix in ("gpkg", "shp", "geojson", "fgb", "csv", "xlsx"):
        write(path := folder / f"{stem}.{suffix}", rows=9)
        write(path)
        assert geointerp.inspect(path, "v").summary["samples"]["mean"] == pytest.approx(POINTS.v.mean())
    first = geointerp.interpolate(meuse, "zinc", output=folder / f"{stem}.tif", **QUICK)
    assert geointerp.interpolate(meuse, "zinc", like=folder / f"{stem}.tif", method="idw").bounds == first.bounds
    assert all(path.name.startswith(stem) for path in folder.iterdir())
    assert [path.name for path in tmp_path.iterdir()] == [folder.name]


def test_a_name_that_starts_like_a_home_folder(meuse, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    geointerp.interpolate(meuse, "zinc", output="~zinc.tif", **QUICK)
    geointerp.sar_fit("~zinc.tif", output="~zinc.json")
    assert geointerp.SarModel.load("~zinc.json").fitted_to.cell_size == 200


def test_erdas_pyramids_go_with_their_raster_and_no_other(meuse, tmp_path):
    for name in ("zinc.tif", "lead.tiff"):
        geointerp.interpolate(meuse, "zinc", output=tmp_path / name, **QUICK)
        with rasterio.Env(USE_RRD="YES"), rasterio.open(tmp_path / name, "r+") as raster:
            raster.build_overviews([2])
    (tmp_path / "paper.aux").write_text("\\relax")
    assert (tmp_path / "zinc.aux").exists()
    for name in ("zinc.tif", "lead.tif", "paper.tif"):
        geointerp.interpolate(meuse, "lead", output=tmp_path / name, **QUICK)
    assert sorted(path.name for path in tmp_path.glob("*.aux")) == ["lead.aux", "paper.aux"]
    with rasterio.open(tmp_path / "zinc.tif") as raster:
        assert not raster.overviews(1)


def test_two_jobs_in_one_process_keep_their_own_files(tmp_path):
    with Outputs() as first:
        first.write_text(tmp_path / "a.json", "first")
        with pytest.raises(KeyboardInterrupt), Outputs() as second:
            second.write_text(tmp_path / "a.json", "second")
            raise KeyboardInterrupt
    assert contents(tmp_path) == {"a.json": b"first"}


def test_what_a_killed_job_left_is_swept(tmp_path):
    script = "from geointerp.geodata.writing.outputs import *; Outputs().write_text('a.json', ''); os._exit(0)"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert len(contents(tmp_path)) == 1
    write(tmp_path / "a.json")
    assert list(contents(tmp_path)) == ["a.json"]
