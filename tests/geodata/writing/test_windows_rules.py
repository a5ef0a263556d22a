"""Windows's own rules for files: an open one cannot be replaced, and a path has at most 259 characters."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import rasterio

import geointerp
from geointerp import OutputError

pytestmark = pytest.mark.skipif(os.name != "nt", reason="these are Windows's rules")
QUICK = {"method": "idw", "cell_size": 200}
LONGEST = 259


def test_a_held_map_is_refused_or_replaced_once_its_holder_lets_go(sample_layers, tmp_path):
    samples = sample_layers / "meuse.gpkg"
    target = tmp_path / "map.tif"
    geointerp.interpolate(samples, "zinc", output=target, **QUICK)
    command = [sys.executable, "-m", "geointerp", "map", samples, "--value", "lead", "--method", "idw", "-o", target]
    with rasterio.open(target) as holder:
        with pytest.raises(OutputError, match="in use"):
            geointerp.interpolate(samples, "lead", output=target, **QUICK)
        with subprocess.Popen([*command, "--messages", "json"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as run:
            held = next(message for message in map(json.loads, run.stdout) if message["type"] == "held")
            holder.close()
            run.communicate()
    assert (run.returncode, Path(held["path"])) == (0, target)
    with rasterio.open(target) as raster:
        assert "lead" in raster.descriptions[0]


def test_the_longest_path_that_windows_allows_is_written(sample_layers, tmp_path):
    """Wine has no limit, and a PC may have lifted it, so the names that are used are watched as well."""
    folder = tmp_path / ("x" * (LONGEST - len(str(tmp_path / "a" / "the_map.gpkg")) + 1))
    folder.mkdir()
    used = []
    watched = ("open", "os.mkdir", "os.rename", "os.remove", "sqlite3.connect")
    is_watching = True
    sys.addaudithook(lambda event, details: is_watching and event in watched and used.extend(details[:2]))
    outputs = {"output": "the_map.tif", "contours": "the_map.gpkg", "plot": "the_map.png", "summary": "the_map.json"}
    try:
        for _ in range(2):
            paths = {name: folder / file for name, file in outputs.items()}
            geointerp.interpolate(sample_layers / "meuse.gpkg", "zinc", **paths, **QUICK)
            geointerp.predict(sample_layers / "meuse.gpkg", "zinc", at=sample_layers / "meuse.gpkg", method="idw",
                              output=folder / "points.shp")  # fmt: skip
            geointerp.Variogram.parse("spherical(partial_sill=1, range=9)").save(folder / "a_model.json")
    finally:
        is_watching = False
    assert len(str(folder / "the_map.gpkg")) == LONGEST
    assert {*outputs.values(), "points.shp", "a_model.json"} <= {path.name for path in folder.iterdir()}
    assert not list(folder.glob(".*"))
    names = [os.fspath(each) for each in used if isinstance(each, str | Path)]
    assert any(".partial" in name for name in names)
    assert not [name for name in names if len(name) > LONGEST and not name.startswith("\\\\?\\")]
