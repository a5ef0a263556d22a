"""Jobs inside a host program that has threads or forks, and beside other runs that write the same file."""

import multiprocessing
import shutil
import sqlite3
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import numpy as np
import pandas as pd
import pyogrio
import pytest

import geointerp
from geointerp.geodata.writing.layers import write_layer
from geointerp.geodata.writing.outputs import Outputs


def test_threads_leave_no_filters_of_warnings_behind(meuse, tmp_path):
    def job(name):
        geointerp.predict(meuse, "zinc", at=meuse, method="idw", output=tmp_path / f"{name}.gpkg")

    job("first")
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(job, range(12)))
    assert warnings.filters == before


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
@pytest.mark.filterwarnings("ignore:This process:DeprecationWarning")
def test_a_forked_child_writes_a_map(meuse, tmp_path):
    def job(name):
        geointerp.interpolate(meuse, "zinc", method="nearest", cell_size=8, output=tmp_path / name)

    job("parent.tif")
    child = multiprocessing.get_context("fork").Process(target=job, args=("child.tif",))
    child.start()
    child.join(120)
    child.kill()
    assert (tmp_path / "child.tif").exists()


@pytest.mark.parametrize("trial", range(5))
def test_two_runs_into_one_new_geopackage_keep_both_layers(meuse, tmp_path, trial):
    together = Barrier(2)

    def run(layer):
        with Outputs() as outputs:
            write_layer(meuse, f"{tmp_path / 'new.gpkg'}|layername={layer}", outputs)
            together.wait(60)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(run, "ab"))
    assert sorted(pyogrio.list_layers(tmp_path / "new.gpkg")[:, 0]) == ["a", "b"]
    assert [each.name for each in tmp_path.iterdir()] == ["new.gpkg"]


def test_a_geopackage_that_a_killed_run_left_half_written_is_read(meuse, tmp_path):
    meuse.to_file(tmp_path / "farm.gpkg")
    with closing(sqlite3.connect(tmp_path / "farm.gpkg", isolation_level=None)) as database:
        database.executescript("PRAGMA cache_size = 1; BEGIN; CREATE TABLE half AS SELECT zeroblob(5000000)")
        for ending in ("", "-journal"):
            shutil.copy(tmp_path / f"farm.gpkg{ending}", tmp_path / f"killed.gpkg{ending}")
    assert geointerp.inspect(tmp_path / "killed.gpkg", "zinc").summary["samples"]["locations"] == len(meuse)


def test_intervals_that_all_overlap_are_refused():
    tops = np.arange(4000) * 0.01
    assays = pd.DataFrame({"hole": "H", "from": tops, "to": tops + 60, "cu": 1.0})
    collars = pd.DataFrame({"hole": ["H"], "x": 0, "y": 0, "z": 100})
    with pytest.raises(geointerp.LimitError, match="4,000 intervals overlap"):
        geointerp.composite(assays, value="cu", collars=collars, length=2)
