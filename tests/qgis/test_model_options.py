"""Domains, several values and faults give in QGIS what they give in Python, and one value is given as it ever was."""

import json
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely

import geointerp

TEMPORARY = {"open": "TEMPORARY_OUTPUT"}
AWKWARD = ["Cu, ppm", "Cu; ppm"]


def read(result):
    path, _, layer = result.partition("|layername=")
    return geopandas.read_file(path, layer=layer or None)


@pytest.fixture
def cores():
    """Twenty holes, whose awkward names hold other values than the columns that are named by their halves."""
    random = np.random.default_rng(0)
    x, y, z = np.mgrid[0:250:50, 0:200:50, 0:30:10].reshape(3, -1)
    table = pd.DataFrame({"x": 500_000 + x, "y": 5_800_000 + y, "z": z})
    for level, name in enumerate([*AWKWARD, "Cu", "ppm"], 1):
        table[name] = 10 * level + x / 100 + random.normal(0, 0.1, len(x))
    return geopandas.GeoDataFrame(table, geometry=geopandas.points_from_xy(table.x, table.y), crs=32633)


@pytest.fixture
def cores_file(cores, tmp_path):
    cores.to_file(tmp_path / "cores.gpkg")
    return tmp_path / "cores.gpkg"


def test_a_map_by_domain_polygons_that_a_field_names(qgis, meuse, tmp_path, assert_same_raster):
    halves = {"south": shapely.box(178_000, 329_000, 182_000, 331_500)}
    halves["north"] = shapely.box(178_000, 331_500, 182_000, 334_000)
    layer = qgis.add_memory(
        "soils", "Polygon?crs=EPSG:28992", ["code"], [[halves["south"].wkt, 7], [halves["north"].wkt, 3]]
    )
    run = qgis.ok(
        "kriging",
        INPUT=meuse,
        FIELD="zinc",
        DOMAIN_POLYGONS=layer,
        DOMAIN_POLYGON_FIELD="code",
        CELL_SIZE=100,
        OUTPUT=TEMPORARY,
        FOOTPRINT_OUTLINE=TEMPORARY,
        REPORT="TEMPORARY_OUTPUT",
    )
    polygons = geopandas.GeoDataFrame({"code": [7, 3]}, geometry=list(halves.values()), crs=28992)
    options = {"method": "kriging", "cell_size": 100, "domain_polygons": polygons, "domain_polygon_field": "code"}
    expected = geointerp.interpolate(meuse, "zinc", **options, output=tmp_path / "expected.tif")
    assert_same_raster(run["results"]["OUTPUT"], tmp_path / "expected.tif")
    assert run["loaded"]["zinc estimate (kriging)"]["renderer"] == "singlebandpseudocolor"
    assert run["results"]["MAP_MEAN"] == pytest.approx(expected.summary["map"]["mean"])
    assert run["results"]["SAMPLE_COUNT"] == 155


def test_predict_two_values_with_a_report(qgis, meuse, tmp_path):
    targets = geopandas.read_file(meuse).head(9).translate(15, 15)
    targets.to_file(tmp_path / "targets.gpkg")
    given = {"INPUT": meuse, "FIELD": ["zinc", "lead"], "AT": tmp_path / "targets.gpkg", "METHOD": "kriging"}
    run = qgis.ok("predict", **given, OUTPUT=TEMPORARY, REPORT=tmp_path / "report.html")
    expected = geointerp.predict(meuse, ["zinc", "lead"], at=tmp_path / "targets.gpkg", method="kriging").table
    columns = ["estimate_zinc", "std_error_zinc", "estimate_lead", "std_error_lead"]
    np.testing.assert_allclose(read(run["results"]["OUTPUT"])[columns], expected[columns])
    assert list(run["loaded"]) == ["zinc, lead predictions"]
    assert run["results"]["REPORT"] == str(tmp_path / "report_zinc.html")
    page = Path(run["results"]["RESULTS"]).read_text("utf-8")
    for value in ("zinc", "lead"):
        assert f'report_{value}.html">{value} report</a>' in page
        assert "In QGIS's Python console" in (tmp_path / f"report_{value}.html").read_text("utf-8")


def test_blocks_of_two_grades(qgis, cores_file):
    given = {"INPUT": cores_file, "FIELD": ["Cu", "ppm"], "CELL_SIZE": "50 50 10", "EXCEED": "31"}
    run = qgis.ok("blocks", **given, OUTPUT=TEMPORARY, ERROR=TEMPORARY, TABLE="TEMPORARY_OUTPUT")
    expected = geointerp.blocks(cores_file, ["Cu", "ppm"], cell_size=(50, 50, 10))
    layers = ("estimate", "standard error", "above 31")
    assert set(run["loaded"]) == {f"{value} {layer}" for value in expected for layer in layers}
    for value, model in expected.items():
        for name, values in (("estimate", model.estimate), ("standard error", model.std_error)):
            loaded = run["loaded"][f"{value} {name}"]
            with rasterio.open(loaded["source"]) as raster:
                np.testing.assert_allclose(raster.read(), values, rtol=1e-6)
            assert loaded["renderer"] == "singlebandpseudocolor"
            assert loaded["range"][0] <= np.nanmedian(values) <= loaded["range"][1]
    results = run["results"]
    assert [name for name, each in run["loaded"].items() if each["visible"]] == ["Cu estimate"]
    assert results["OUTPUT"] == run["loaded"]["Cu estimate"]["source"]
    assert len(results["RASTERS"]) == 6
    assert results["ESTIMATED"] == np.isfinite(expected["Cu"].estimate).sum()
    assert results["MODEL_MEAN"] == pytest.approx(np.nanmean(expected["Cu"].estimate))
    assert {"Cu", "ppm", "ppm_std_error"} < set(pd.read_csv(results["TABLE"]))


@pytest.mark.parametrize("tool", ["validate", "compare"])
def test_two_values_are_scored(tool, qgis, meuse):
    method = {"METHOD": "idw"} if tool == "validate" else {"METHODS": "idw,nearest"}
    run = qgis.ok(tool, INPUT=meuse, FIELD="zinc;lead", **method, OUTPUT="TEMPORARY_OUTPUT", PLOT="TEMPORARY_OUTPUT")
    assert run["results"]["RMSE"] > 100  # of zinc, where lead's is below
    page = Path(run["results"]["RESULTS"]).read_text("utf-8")
    assert 'alt="zinc plot"' in page
    assert 'alt="lead plot"' in page


def test_plan_with_faults(qgis, sample_layers):
    samples = sample_layers / "simulated_deposit.gpkg"
    fault = sample_layers / "simulated_fault.gpkg"
    model = "nugget(0.2) + spherical(partial_sill=10, range=400)"
    (value,) = geopandas.read_file(samples).select_dtypes("float").columns
    given = {"INPUT": samples, "FIELD": value, "COUNT": 4, "VARIOGRAM_TEXT": model}
    run = qgis.ok("plan", **given, FAULTS=qgis.add_vector(fault, "fault"), OUTPUT=TEMPORARY)
    places = read(run["results"]["OUTPUT"]).get_coordinates()
    expected = geointerp.plan(samples, value, count=4, variogram=model, faults=fault).table
    np.testing.assert_allclose(places, expected.get_coordinates())
    assert not np.allclose(places, geointerp.plan(samples, value, count=4, variogram=model).table.get_coordinates())


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize("tool", ["predict", "validate", "compare", "blocks"])
def test_a_script_gives_one_value_as_a_string(tool, name, qgis, cores_file, tmp_path):
    own = {
        "predict": {"AT": cores_file, "METHOD": "idw", "OUTPUT": "TEMPORARY_OUTPUT"},
        "validate": {"METHOD": "idw"},
        "compare": {"METHODS": "idw,nearest"},
        "blocks": {"METHOD": "idw", "OUTPUT": "TEMPORARY_OUTPUT"},
    }
    qgis.run_from_script(tool, INPUT=cores_file, FIELD=name, Z="z", SUMMARY=tmp_path / "summary.json", **own[tool])
    assert values_in(tmp_path / "summary.json") == [name]


def values_in(path):
    summary = json.loads(path.read_bytes())
    return list(summary.get("parts") or summary.get("fields") or [summary["samples"]["value"]])


@pytest.mark.parametrize(("typed", "meant"), [("Cu; ppm", ["Cu; ppm"]), ("ppm; Cu", ["ppm", "Cu"])])
def test_a_table_files_own_columns_say_what_a_semicolon_means(typed, meant, qgis, cores, tmp_path):
    cores.drop(columns="geometry").to_csv(tmp_path / "cores.csv", sep="\t", index=False)
    given = {"METHOD": "idw", "SUMMARY": tmp_path / "summary.json"}
    qgis.ok("validate", INPUT_FILE=tmp_path / "cores.csv", FIELD_NAME=typed, **given)
    assert values_in(tmp_path / "summary.json") == meant


def test_a_saved_model_gives_one_value_as_a_string(qgis, cores_file, tmp_path):
    given = {"INPUT": cores_file, "FIELD": "Cu; ppm", "METHOD": "idw"}
    qgis.save_model_of_one_step(tmp_path / "one.model3", "validate", given)
    assert not qgis.run_model(tmp_path / "one.model3", {"validate:Summary": tmp_path / "summary.json"})["errors"]
    assert values_in(tmp_path / "summary.json") == ["Cu; ppm"]


@pytest.mark.parametrize("tool", ["predict", "validate", "compare", "blocks"])
def test_a_form_for_one_value_takes_one_choice(tool, window, meuse):
    window.activate(window.add_vector(meuse, "meuse"))
    form = window.open_form(tool)
    assert form["field"] in geopandas.read_file(meuse).select_dtypes("number")
    assert window.pick_field("lead")["field"] == "lead"
    assert not [id for id in form["shown"] if id.startswith("PASS_")]
