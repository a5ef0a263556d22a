"""A run onto a file that QGIS has loaded, with an engine that follows Windows's rule: no open file is renamed."""

import sys

import numpy as np
import pytest
import rasterio

WINDOWS_RULE = """
import glob, os
rename = os.replace
def replace(source, target):
    held = {os.path.realpath(each) for each in glob.glob(f"/proc/{os.getppid()}/fd/*")}
    if held & {os.path.realpath(source), os.path.realpath(target)}:
        open(os.path.join(os.path.dirname(__file__), "refused"), "a").write(os.path.basename(source) + "\\n")
        raise PermissionError(13, "The process cannot access the file")
    rename(source, target)
os.replace = replace
"""


@pytest.fixture
def refused(qgis, tmp_path_factory):
    """Give the engine the rule, and return a function that names the files which it was refused."""
    folder = tmp_path_factory.mktemp("engine")
    (folder / "sitecustomize.py").write_text(WINDOWS_RULE)
    (folder / "python").write_text(f'#!/bin/sh\nPYTHONPATH="{folder}" exec "{sys.executable}" "$@"\n')
    (folder / "python").chmod(0o755)
    qgis.set_environment(GEOINTERP_PYTHON=folder / "python")
    return lambda: set((folder / "refused").read_text().split())


def test_loaded_layers_let_go_and_come_back_with_their_styles(qgis, refused, meuse, tmp_path):
    files = {"OUTPUT": tmp_path / "out.tif", "CLASSES": tmp_path / "classes.shp"}
    opened = {id: {"open": path} for id, path in files.items()}
    first = qgis.ok("idw", INPUT=meuse, FIELD="zinc", CELL_SIZE=100, LEVELS="500", **opened)["loaded"]
    raster = first["out"]["id"]
    tree = qgis.tree()

    assert not qgis.ok("idw", INPUT=meuse, FIELD="cadmium", CELL_SIZE=50, LEVELS="5,30", **opened)["loaded"]
    assert {"out.tif", "classes.shp"} <= refused() and qgis.tree() == tree
    with rasterio.open(files["OUTPUT"]) as written:
        greatest = np.nanmax(written.read())
    seen = qgis.describe(raster)
    assert seen["greatest"] == pytest.approx(greatest) and seen["range"][1] <= greatest < 20
    assert "5 to 30" in qgis.describe(first["classes"]["id"])["legend"]

    qgis.recolour(raster)
    qgis.run_from_script("idw", INPUT=str(meuse), FIELD="elev", CELL_SIZE=200, OUTPUT=str(files["OUTPUT"]))
    before = qgis.describe(raster)
    assert before["renderer"] == "hillshade" and before["greatest"] < 11

    qgis.refusal("idw", INPUT=meuse, FIELD="no such field", **opened)
    assert qgis.describe(raster) == before
