"""Every tool runs in QGIS, and gives what the command line gives."""

import json
from pathlib import Path

import geopandas
import pytest
import rasterio

import geointerp
from geointerp.cli.main import build
from geointerp.commands.catalog import TASKS
from geointerp.commands.options.methods import METHODS

TEMPORARY = {"open": "TEMPORARY_OUTPUT"}
POINT_TOOLS = {
    "inspect": ({}, []),
    "variogram": ({"VARIOGRAM": 1, "PLOT": "TEMPORARY_OUTPUT"}, ["--variogram", "exponential"]),
    "bootstrap": ({"BLOCKS": "2 3", "REPLICATES": 20}, ["--blocks", 2, 3, "--replicates", 20]),
    "validate": ({"METHOD": 1, "FOLDS": 3, "OUTPUT": TEMPORARY}, ["--method", "kriging", "--folds", 3]),
    "compare": ({"METHODS": [5, 7], "OUTPUT": "TEMPORARY_OUTPUT"}, ["--methods", "idw,lpi"]),
}
RASTER_TOOLS = {
    "sar_predict": ({"ORDER": "1 1", "USING": 1}, ["--order", 1, 1, "--using", "quadrant"]),
    "sar_extend": ({"CELLS": 3, "SIDES": [0, 3]}, ["--cells", 3, "--sides", "north,west"]),
    "sar_fill": ({"MISSING": "-1"}, ["--missing=-1"]),
}


@pytest.fixture
def command_line(tmp_path):
    """The command line's summary. It runs in this process, which saves seconds."""

    def run(*words):
        build().main([*map(str, words), "--summary", str(tmp_path / "expected.json")], standalone_mode=False)
        return json.loads((tmp_path / "expected.json").read_bytes())

    return run


@pytest.fixture
def wheat(sample_layers, tmp_path):
    with rasterio.open(sample_layers / "wheat.tif") as source:
        values, profile = source.read(), source.profile
    values[0, 5:8, 6:9] = -1
    with rasterio.open(tmp_path / "wheat.tif", "w", **profile) as target:
        target.write(values)
    return tmp_path / "wheat.tif"


def assert_figures(run, command, summary, method=None):
    (task,) = [task for task in TASKS if task.command == command]
    for figure in task.figures:
        if figure.path in ("validation.accuracy", "validation.kappa"):  # of classes, and these values are numbers
            assert run["results"].get(figure.name.upper()) is None
        elif not (method and figure.methods and method not in figure.methods):
            expected = summary
            for key in figure.path.split("."):
                expected = expected[key]
            assert expected is not None
            assert run["results"][figure.name.upper()] == pytest.approx(expected)


@pytest.mark.parametrize("method", [each for each in METHODS if each != "cokriging"])
def test_a_map_with_the_outputs_of_a_new_form(method, qgis, meuse, command_line, tmp_path, assert_same_raster):
    tool = method.replace("-", "_")
    outputs = {id: TEMPORARY for id, each in qgis.toolbox()[tool]["parameters"].items() if each["made"]}
    assert ("ERROR" in outputs) == METHODS[method].has_errors
    run = qgis.ok(tool, INPUT=meuse, FIELD="zinc", CELL_SIZE=100, **outputs)
    error = ["--error", tmp_path / "error.tif"] if "ERROR" in outputs else []
    words = ["--value", "zinc", "--method", method, "--cell-size", 100, "-o", tmp_path / "out.tif", *error]
    assert_figures(run, "map", command_line("map", meuse, *words), method)
    assert_same_raster(run["results"]["OUTPUT"], tmp_path / "out.tif")
    if error:
        assert_same_raster(run["results"]["ERROR"], tmp_path / "error.tif")
    layer = run["loaded"][f"zinc estimate ({method})"]
    assert (layer["renderer"], layer["visible"]) == ("singlebandpseudocolor", True)
    assert any("The grid has" in note for note in run["notes"])
    assert run["stages"] and max(run["progress"]) == 100
    assert ("REPORT" in outputs) == (method in ("auto", "kriging", "svr-kriging"))
    if "REPORT" in outputs:
        assert "zinc" in Path(run["results"]["REPORT"]).read_text()


@pytest.mark.parametrize("tool", POINT_TOOLS)
def test_a_study_of_the_samples(tool, qgis, meuse, command_line):
    parameters, words = POINT_TOOLS[tool]
    run = qgis.ok(tool, INPUT=meuse, FIELD="zinc", **parameters)
    assert_figures(run, tool, command_line(tool, meuse, "--value", "zinc", *words))
    page = Path(run["results"]["RESULTS"]).read_text()
    if "PLOT" in parameters:
        plot = Path(run["results"]["PLOT"])
        assert f'<img src="{plot.as_uri()}"' in page and plot.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("tool", RASTER_TOOLS)
def test_a_raster_tool(tool, qgis, wheat, command_line, tmp_path, assert_same_raster):
    parameters, words = RASTER_TOOLS[tool]
    run = qgis.ok(tool, INPUT=wheat, OUTPUT=TEMPORARY, **parameters)
    summary = command_line(*tool.split("_"), wheat, *words, "-o", tmp_path / "out.tif")
    assert_figures(run, tool.replace("_", " "), summary)
    assert_same_raster(run["results"]["OUTPUT"], tmp_path / "out.tif")
    assert len(run["loaded"]) == 1


def test_sar_fit_takes_a_raster_or_points(qgis, sample_layers, command_line):
    raster = sample_layers / "wheat.tif"
    summary = command_line("sar", "fit", raster, "--order", 1, 1)
    assert_figures(qgis.ok("sar_fit", INPUT=raster, ORDER=[1, 1]), "sar fit", summary)
    with rasterio.open(raster) as source:
        values = source.read(1)
    rows = [[f"POINT({j} {-i})", float(value)] for i, line in enumerate(values) for j, value in enumerate(line)]
    plots = qgis.add_memory("plots", "Point", ["yield"], rows)
    for id in ("INPUT_POINTS", "INPUT"):
        assert_figures(qgis.ok("sar_fit", **{id: plots}, FIELD="yield", ORDER="1,1"), "sar fit", summary)


def test_nodata_set_in_the_project_is_filled(qgis, wheat):
    run = qgis.ok("sar_fill", INPUT=qgis.add_raster(wheat, "wheat", nodata=-1), OUTPUT=TEMPORARY)
    assert run["results"]["FILLED_CELLS"] == 9


def test_predict_adds_its_own_layer_to_a_geopackage(qgis, meuse, sample_layers, tmp_path):
    targets = geopandas.read_file(meuse).iloc[:9]
    targets.geometry = targets.translate(30, 30)
    targets.to_file(tmp_path / "holes.gpkg")
    targets.to_file(tmp_path / "plan.gpkg", layer="earlier")
    raster = sample_layers / "meuse_river_distance.tif"
    run = qgis.ok(
        "predict", INPUT=meuse, FIELD="zinc", AT=tmp_path / "holes.gpkg", METHOD="kriging", COVARIATE=[raster],
        COVARIATE_FIELDS=["lead"], OUTPUT={"open": tmp_path / "plan.gpkg"},
    )  # fmt: skip
    expected = geointerp.predict(meuse, "zinc", at=targets, method="kriging", covariate=[raster, "lead"])
    assert run["results"]["OUTPUT"] == f"{tmp_path / 'plan.gpkg'}|layername=plan"
    found = geopandas.read_file(tmp_path / "plan.gpkg", layer="plan")
    assert list(found.estimate) == pytest.approx(list(expected.table.estimate))
    assert [layer["renderer"] for layer in run["loaded"].values()] == ["graduatedSymbol"]


def test_several_fields_and_further_rasters_all_load(qgis, meuse):
    run = qgis.ok(
        "kriging", INPUT=meuse, FIELD=["zinc", "lead"], CELL_SIZE=200, QUANTILES="0.05, 0.95", EXCEED=[300],
        OUTPUT=TEMPORARY, ERROR=TEMPORARY, CLASSES=TEMPORARY, REPORT="TEMPORARY_OUTPUT",
    )  # fmt: skip
    kinds = ("estimate", "standard error", "q05", "q95", "above 300", "classes")
    assert set(run["loaded"]) == {f"{field} {kind} (kriging)" for field in ("zinc", "lead") for kind in kinds}
    assert run["results"]["OUTPUT"] == run["loaded"]["zinc estimate (kriging)"]["source"]
    assert run["loaded"]["lead q95 (kriging)"]["source"].endswith("OUTPUT_lead_q95.tif")
    assert run["loaded"]["lead above 300 (kriging)"]["range"] == [0, 1]
    assert not run["loaded"]["zinc standard error (kriging)"]["visible"]
    assert len(run["results"]["RASTERS"]) == 10
    assert "REPORT_lead.html" in Path(run["results"]["RESULTS"]).read_text()


def test_a_model_chains_two_tools(qgis, profile, meuse, tmp_path, assert_same_raster):
    model = tmp_path / "chain.model3"
    qgis.save_model(model, meuse)
    geointerp.interpolate(meuse, "zinc", variogram="exponential", cell_size=100, output=tmp_path / "expected.tif")
    run = qgis.run_model(model, {"kriging:Zinc map": TEMPORARY})
    assert not run["errors"]
    assert_same_raster(run["loaded"]["Zinc map"]["source"], tmp_path / "expected.tif")
    done = profile.process("run", model, "--", f"kriging:Zinc map={tmp_path / 'out.tif'}")
    assert done.returncode == 0, done.stderr
    assert_same_raster(tmp_path / "out.tif", tmp_path / "expected.tif")


def test_qgis_process(profile, meuse, tmp_path, assert_same_raster):
    given = [f"INPUT={meuse}", "FIELD=zinc", "FIELD=lead", "CELL_SIZE=100", "POWER=3", "HULL=true"]
    done = profile.process("--json", "run", "geointerp:idw", "--", *given, f"OUTPUT={tmp_path / 'out.tif'}")
    assert done.returncode == 0, done.stderr
    geointerp.interpolate(meuse, "zinc", power=3, cell_size=100, hull=True, output=tmp_path / "expected.tif")
    assert_same_raster(json.loads(done.stdout)["results"]["OUTPUT"], tmp_path / "expected.tif")
    assert (tmp_path / "out_lead.tif").exists()
    failed = profile.process("run", "geointerp:inspect", "--", f"INPUT={meuse}", "FIELD=zink")
    assert failed.returncode and "zink" in failed.stderr and "Traceback" not in failed.stderr
