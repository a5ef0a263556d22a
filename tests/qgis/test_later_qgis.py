"""The forms and the workbench in a real QGIS that lacks what QGIS 4 moves out of Processing's Python."""

import re
import shutil
from pathlib import Path

import pytest

INSIDE = Path(__file__).parent / "inside"
# The form's dictionary of widgets, the loading of results, and the results viewer's list.
MOVED = re.compile(r"(?<=[\w)]\.)(?<!gui\.)wrappers\b|\b(?:Postprocessing|ProcessingResults)\b")


def copy_with_names_moved(source, target):
    """Copy a folder of Python. It works as before, but code that was written against the original misses the names."""
    shutil.copytree(source, target, ignore=shutil.ignore_patterns("__pycache__"))
    for path in list(target.rglob("*.py")):
        path.write_text(MOVED.sub(r"moved_\g<0>", path.read_text(encoding="utf-8")), encoding="utf-8")
        path.rename(path.with_name(MOVED.sub(r"moved_\g<0>", path.name)))
    return target


@pytest.fixture(scope="module")
def later_window(shared_window, start_window, plugin_zip, tmp_path_factory):
    folder = tmp_path_factory.mktemp("later")
    processing = copy_with_names_moved(shared_window.processing_folder(), folder / "plugins" / "processing")
    scripts = copy_with_names_moved(INSIDE, folder / "inside")
    with start_window(QGIS_PLUGINPATH=processing.parent, WINDOW_SCRIPTS=scripts) as window:
        assert window.processing_folder() == str(processing)
        window.install(plugin_zip)
        yield window


@pytest.fixture
def later(later_window):
    yield later_window
    later_window.tidy()


def test_a_form_with_a_closed_panel_keeps_qgiss_layout_and_shows_its_results(later, meuse):
    layer = later.add_vector(meuse, "topsoil")
    form = later.open_form("kriging", INPUT=layer, FIELD=["zinc"], CELL_SIZE=100)
    assert [title.lower() for title in form["groups"]] == ["advanced parameters"]
    shown = later.run_form()
    assert shown["tab"] == "Results", shown["log"]
    assert "zinc estimate (kriging)" in later.tree()


def test_the_workbench_loads_and_styles_its_map_by_itself(later, meuse, tmp_path):
    later.add_vector(meuse, "topsoil")
    later.open_workbench(waiting=False)
    later.choose_samples(field="zinc")
    later.choose("transform", "log")
    for cell_size in ("100", "80"):
        later.type_number("cell_size", cell_size)
        assert "90% intervals" in later.make_map(tmp_path / "zinc.tif")["outcome"]
        assert later.tree() == ["topsoil", "zinc", "zinc_error"]
        assert later.describe(later.id_of("zinc"))["range"][1] > 500


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        ("processing.gui.AlgorithmDialog", "AlgorithmDialog"),
        ("QgsAbstractProcessingParameterWidgetWrapper", "wrappedLabel"),
    ],
)
def test_qgis_makes_its_own_form_where_ours_cannot_be_made(owner, name, window, meuse):
    layer = window.add_vector(meuse, "topsoil")
    form = window.open_form_without(owner, name, "idw", INPUT=layer, FIELD=["zinc"], CELL_SIZE=100)
    assert [title.lower() for title in form["groups"]] == ["advanced parameters"]
    shown = window.run_form()
    assert shown["tab"] == "Log"
    assert "zinc estimate (idw)" in window.tree(), shown["log"]
