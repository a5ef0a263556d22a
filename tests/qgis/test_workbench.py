"""The workbench, driven in the QGIS window with its real engine."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import geopandas
import numpy as np
import pytest

import geointerp
from geointerp.cli.main import build


@pytest.fixture
def layer(window, meuse, tmp_path):
    return window.add_vector(shutil.copy(meuse, tmp_path), "topsoil")


@pytest.fixture
def start(window, layer):
    window.open_workbench(waiting=False)
    return window.choose_samples(field="zinc")


def command_line(*words):
    build().main(["map", *map(str, words)], standalone_mode=False)


def test_a_changed_range_changes_the_figures_and_gives_the_command_lines_map(
    window, start, meuse, tmp_path, assert_same_raster
):
    assert start["is_automatic"] and start["banner"] == "" and start["size"][0] <= 1346 and start["size"][1] <= 680
    plain = window.choose("transform", "none")
    typed = window.type_number("range", "450")
    assert typed["model"]["range"] == 450 and not typed["is_automatic"]
    assert typed["scores"] != plain["scores"] and typed["preview"] != plain["preview"]
    frame = geopandas.read_file(meuse)
    kriging = geointerp.Kriging(variogram=typed["text"]).fit(frame.get_coordinates(), frame.zinc)
    assert typed["rmse"] == pytest.approx(np.sqrt(np.mean((kriging.leave_one_out()[0] - frame.zinc) ** 2)))
    assert f"{typed['rmse']:.4g}" in typed["scores"]

    window.choose("transform", "log")
    window.point_on_variogram_map(0.5, 0.5)
    model = window.type_number("cell_size", "50")
    made = window.make_map(tmp_path / "zinc.tif")
    words = ["--value", "zinc", "--transform", "log", "--variogram", model["text"], "--cell-size", 50, "--footprint"]
    command_line(meuse, *words, "-o", tmp_path / "expected.tif", "--error", tmp_path / "expected_error.tif")
    assert_same_raster(tmp_path / "zinc.tif", tmp_path / "expected.tif")
    assert_same_raster(tmp_path / "zinc_error.tif", tmp_path / "expected_error.tif")
    assert "90% intervals" in made["outcome"] and "topsoil" in made["outcome"]
    assert window.tree() == ["topsoil", "zinc", "zinc_error"]
    (tmp_path / "zinc.tif").unlink()
    assert "geointerp:kriging" in window.last_in_history()
    assert_same_raster(window.repeat_from_history(), tmp_path / "expected.tif")


def test_untouched_it_makes_the_automatic_map_within_a_mask(
    window, start, meuse, sample_layers, tmp_path, assert_same_raster
):
    outline = sample_layers / "meuse_outline.gpkg"
    assert not window.choose("area", "mask")["can_map"]
    masked = window.choose_mask(window.add_vector(outline, "outline"))
    assert masked["can_map"] and masked["model"] == start["model"] and masked["preview"] != start["preview"]
    window.type_number("cell_size", "100")
    window.make_map(tmp_path / "zinc")
    command_line(
        meuse, "--value", "zinc", "--mask", outline, "--cell-size", 100, "--no-validation", "-o", tmp_path / "a.tif"
    )
    assert_same_raster(tmp_path / "zinc.tif", tmp_path / "a.tif")
    window.type_number("cell_size", "0.5")
    assert "Cancelled" in window.cancel_map()["outcome"]
    assert_same_raster(tmp_path / "zinc.tif", tmp_path / "a.tif")


def test_dragging_fitting_and_starting_again(window, start):
    dragged = window.drag("range", -80, -20)
    assert dragged["behind"] <= 4  # pixels, with no answer from the engine yet
    assert dragged["model"]["range"] < start["model"]["range"] and dragged["model"]["sill"] > start["model"]["sill"]
    raised = window.drag("nugget", 0, -40)
    assert raised["model"]["nugget"] > start["model"]["nugget"] and raised["model"]["sill"] == dragged["model"]["sill"]
    turned = window.point_on_variogram_map(-0.5, 0.5)
    assert turned["model"]["azimuth"] == pytest.approx(135, abs=2) and turned["model"]["ratio"] == 0.5
    assert window.drag("across", -20, 0)["model"]["ratio"] < 0.5
    window.choose("family", "spherical")
    fitted = window.press("Fit")
    # The flood plain runs to the north-north-east.
    assert fitted["model"]["family"] == "spherical" and 15 < fitted["model"]["azimuth"] < 55
    assert fitted["rmse"] < turned["rmse"]
    assert "is longer than" in (window.type_number("max_lag", "500") and window.type_number("lag", "900"))["banner"]
    assert window.open_in_form()["VARIOGRAM_TEXT"] == fitted["text"]
    again = window.press("Back to automatic")
    assert (again["model"], again["is_automatic"], again["banner"]) == (start["model"], True, "")


def test_clicking_an_outlier_selects_its_feature(window, layer):
    frame = geopandas.read_file(window.describe(layer)["source"])
    window.edit_unsaved(layer, 100, "zinc", 900_000)
    window.edit_unsaved(layer, 20, "zinc", None)
    window.delete_unsaved(layer, 3)
    window.open_workbench(waiting=False)
    seen = window.choose_samples(field="zinc")
    assert (
        "Warning." in seen["findings"]
        and "900000" in seen["findings"].replace(",", "")
        and seen["count"] == len(frame) - 2
    )
    assert window.click_ringed(0) == window.click_ringed(1) == [900_000]
    window.edit_unsaved(layer, 100, "zinc", 200)
    assert "900" not in window.after_a_pause()["findings"]


def test_the_engine_killed_midway(window, start):
    seen = window.kill_engine_midway()
    assert "The engine stopped" in seen["banner"] and not seen["can_map"] and seen["rmse"] is None
    again = window.press("Start it again")
    assert again["model"]["range"] == 777 and again["rmse"] and again["pid"] not in (0, start["pid"])
    window.close_workbench()
    assert not Path(f"/proc/{again['pid']}").exists()


def test_a_field_of_text_and_a_removed_layer(window, layer, start, sample_layers):
    text = window.choose_samples(field="landuse")
    assert "'landuse' does not hold numbers" in text["banner"] and not text["can_map"] and text["count"] is None
    assert window.choose_samples(field="lead")["pid"] == start["pid"]
    table = window.add_vector(sample_layers / "walker_lake.csv", "walker")
    gone = window.remove_layer(layer)
    assert "was removed" in gone["banner"] and gone["count"] is None and not gone["can_map"]
    seen = window.choose_samples(table, "V")
    assert seen["count"] == 470 and seen["rmse"] and seen["pid"] == start["pid"]


def test_settings_are_kept_with_the_project(window, start, tmp_path):
    window.choose("transform", "log")
    window.choose("area", "hull")
    before = window.type_number("nugget", "0.125")
    assert window.save_and_reopen(tmp_path / "survey.qgz")
    after = window.open_workbench()
    assert {**after, "pid": 0} == {**before, "pid": 0}


def test_the_pages_under_qt_6(profile, meuse, tmp_path):
    if subprocess.run(["/usr/bin/python3", "-c", "import PyQt6.QtWidgets"], capture_output=True).returncode:
        stop = pytest.fail if os.environ.get("GEOINTERP_REQUIRE_QGIS") == "1" else pytest.skip
        stop("not installed: python3-pyqt6")
    script, plugins = Path(__file__).parent / "inside" / "qt6.py", profile.folder / "python" / "plugins"
    command = ["/usr/bin/python3", "-B", script, plugins, sys.executable, meuse, tmp_path]
    environment = profile.environment(QT_PLUGIN_PATH=None, PYTHONPATH=None)
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    seen = json.loads(done.stdout)
    assert seen["qt"].startswith("6.") and seen["picked"] == [54]
    assert len({state["rmse"] for state in seen["states"]}) == 5
    assert seen["states"][2]["model"]["range"] == 640
    assert seen["states"][3]["model"]["azimuth"] == pytest.approx(45, abs=2)
