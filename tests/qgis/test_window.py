"""The plugin in the QGIS window, under Xvfb."""

import json
import subprocess
from pathlib import Path

import pytest

import geointerp

SETTINGS = r"""
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
[app]
projections\promptWhenMultipleTransformsExist=false
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("window")


@pytest.fixture(scope="module")
def seen(needs_programs, new_profile, plugin_zip, sample_layers, folder):
    needs_programs("xvfb-run", "qgis.bin")
    profile = new_profile(installed=False)
    (profile.folder / "QGIS").mkdir(parents=True)
    (profile.folder / "QGIS" / "QGIS3.ini").write_text(SETTINGS)
    environment = profile.environment(
        QT_QPA_PLATFORM="xcb", WINDOW_OUTPUT=folder, WINDOW_SAMPLES=sample_layers, WINDOW_ZIP=plugin_zip
    )
    environment["TMPDIR"] = str(folder)  # xvfb-run cannot take the space in the profile's path
    script = Path(__file__).parent / "inside" / "window.py"
    screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1400x900x24"]
    qgis = ["timeout", "150", "qgis.bin", "--nologo", "--noversioncheck", "--code", script]
    done = subprocess.run([*screen, *qgis], env=environment, cwd=folder, capture_output=True, text=True)
    assert (folder / "seen.json").exists(), done.stdout + done.stderr
    seen = json.loads((folder / "seen.json").read_bytes())
    assert not seen["problems"], seen["problems"][0]
    return seen


def test_install_from_zip_puts_the_automatic_map_first(seen):
    assert (seen["first"], seen["has_setting"], seen["unloaded"]) == ("Automatic map", True, True)


def test_a_form_sends_only_what_was_changed(seen):
    expected = {"--method", "--value", "--at", "--output", "--error", "--report", "--plot", "--messages", "--"}
    for tool, words in seen["commands"].items():
        assert {word.split("=")[0] for word in words if word.startswith("--")} <= expected, tool


def test_every_tool_opens_in_the_modeler(seen):
    assert seen["modeler"] == [True] * len(seen["commands"])


def test_distances_are_labelled_in_the_engines_units(seen):
    assert seen["units"] == ["meters", "feet"]


def test_results_reach_the_layer_tree_and_the_viewer(seen):
    assert seen["layers"] == ["meuse", "outline", "zinc estimate (auto)", "zinc standard error (auto)"]
    assert seen["viewer"] == ["Report", "Fit a variogram"]


@pytest.mark.parametrize("field", ["zinc", "lead"])
def test_batch_mode(field, seen, folder, meuse, tmp_path, assert_same_raster):
    geointerp.interpolate(meuse, field, method="idw", cell_size=100, output=tmp_path / "expected.tif")
    assert_same_raster(folder / f"batch_{field}.tif", tmp_path / "expected.tif")
