"""The toolbox holds all that the engine declares, under ids that never change."""

import json
import os
from pathlib import Path

import pytest

from geointerp.commands.catalog import TASKS
from geointerp.commands.options.methods import METHODS
from geointerp.commands.runner.declaration import Kind

PUBLISHED = Path(__file__).with_name("published_ids.json")
PICKERS = {
    Kind.POINTS: "source",
    Kind.POLYGONS: "source",
    Kind.LINES: "source",
    Kind.RASTER: "raster",
    Kind.LATTICE: "raster",
    Kind.COVARIATE: "multilayer",
    Kind.FIELD: "field",
    Kind.CHOICE: "enum",
    Kind.VARIOGRAM: "enum",
    Kind.DISTANCE: "number",
    Kind.EXTENT: "extent",
    Kind.POINT: "point",
    Kind.CRS: "crs",
}
LIST_PICKERS = {**PICKERS, Kind.RASTER: "multilayer", Kind.DISTANCE: "string"}
TOOLS = [
    (method or task.command, task, method)
    for task in TASKS
    for method in (METHODS if task.command == "map" else [None])
]


@pytest.fixture(scope="module")
def toolbox(shared_session):
    return shared_session.toolbox()


@pytest.mark.parametrize(("name", "task", "method"), TOOLS, ids=[name for name, *_ in TOOLS])
def test_every_task_option_and_figure_is_there(name, task, method, toolbox):
    tool = toolbox[name.replace("-", "_").replace(" ", "_")]
    inside_pickers = {"extent_crs", "support_at_crs", *(["method"] if method else [])}
    for parameter in task.options.parameters():
        found = tool["parameters"].get("FIELD" if parameter.name == "value" else parameter.name.upper())
        applies = not (method and parameter.methods and method not in parameter.methods)
        assert (found is not None) == (applies and parameter.name not in inside_pickers), parameter.name
        if found:
            assert found["advanced"] == parameter.advanced
            picker = (LIST_PICKERS if parameter.many else PICKERS).get(parameter.kind, found["type"])
            assert found["type"] == picker, parameter.name
            assert tuple(found["choices"] or ()) == parameter.choices
            assert found["optional"] or parameter.required or parameter.default is not None
    for figure in task.figures:
        applies = not (method and figure.methods and method not in figure.methods)
        expected = ("outputString" if figure.is_text else "outputNumber") if applies else None
        assert tool["outputs"].get(figure.name.upper()) == expected


def test_everything_has_help_in_the_words_of_a_form(toolbox):
    for name, tool in toolbox.items():
        assert len(tool["help"]) > 100
        for id, parameter in tool["parameters"].items():
            assert parameter["help"] and "--" not in parameter["help"], (name, id)


def test_choices_are_in_plain_words(toolbox):
    kriging = toolbox["kriging"]["parameters"]
    assert kriging["FIT"]["labels"][0] == "Restricted maximum likelihood (REML)"
    assert kriging["BELOW_LIMIT"]["labels"][1] == "The limit divided by √2"
    for tool in toolbox.values():
        for labels in filter(None, (parameter["labels"] for parameter in tool["parameters"].values())):
            assert len(set(labels)) == len(labels) and not any("_" in each or each[0].islower() for each in labels)


def test_the_toolbox_is_in_the_order_of_the_work(toolbox):
    places = [toolbox[name]["place"][0] for name in ("auto", "variogram", "kriging", "sar_fill", "validate")]
    assert places == sorted(set(places))
    assert not [name for name, tool in toolbox.items() if "Other" in tool["place"][0]]


def test_ids_are_kept_and_choices_only_appended(toolbox):
    """Saved models and scripts hold ids, and hold a choice by its index. So a choice may only be added at the end.

    At a release, run this with GEOINTERP_PUBLISH_IDS=1 to record what has been added.
    """
    current = {
        "tools": {name: " ".join(sorted({*tool["parameters"], *tool["outputs"]})) for name, tool in toolbox.items()},
        "choices": {
            f"{name} {id}": " ".join(parameter["choices"])
            for name, tool in toolbox.items()
            for id, parameter in tool["parameters"].items()
            if parameter["choices"]
        },
    }
    published = json.loads(PUBLISHED.read_bytes())
    for name, ids in published["tools"].items():
        assert not set(ids.split()) - set(current["tools"][name].split()), name
    for name, choices in published["choices"].items():
        assert f"{current['choices'][name]} ".startswith(f"{choices} "), name
    if os.environ.get("GEOINTERP_PUBLISH_IDS") == "1":
        PUBLISHED.write_text(json.dumps(current, indent=1, sort_keys=True) + "\n")


def test_qgis_never_loads_the_engine(qgis, meuse):
    qgis.ok("inspect", INPUT=meuse, FIELD="zinc")
    assert not {"geointerp", "rasterio", "numba", "sklearn", "geopandas"} & set(qgis.imported_modules())
