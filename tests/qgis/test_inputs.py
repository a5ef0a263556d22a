"""What the user sees in QGIS is what the engine gets."""

import shutil

import geopandas
import numpy as np
import pytest
import rasterio

import geointerp

MESSY = "Lab report 12\n\nSample;East;North;Zn (ppm)\nA;0,5;0;1,5\nB;10,5;0;<1\nC;0,5;10;4\nD;10,5;10;6\n"


def mean_of(qgis, **parameters):
    return qgis.ok("inspect", **parameters)["results"]["MEAN"]


def test_selection_filter_virtual_field_and_unsaved_edit(qgis, meuse, tmp_path):
    frame = geopandas.read_file(meuse)
    copy = shutil.copy(meuse, tmp_path)
    layer = qgis.add_vector(copy, "meuse", selected="zinc > 500")
    assert mean_of(qgis, INPUT={"selected": layer}, FIELD="zinc") == pytest.approx(frame.zinc[frame.zinc > 500].mean())
    filtered = qgis.add_vector(copy, "low", subset="zinc < 300")
    assert mean_of(qgis, INPUT=filtered, FIELD="zinc") == pytest.approx(frame.zinc[frame.zinc < 300].mean())
    virtual = qgis.add_vector(copy, "virtual", virtual={"log zinc": "ln(zinc)"})
    assert mean_of(qgis, INPUT=virtual, FIELD="log zinc") == pytest.approx(np.log(frame.zinc).mean())
    qgis.edit_unsaved(layer, 1, "zinc", float(frame.zinc[0]) + len(frame))
    assert mean_of(qgis, INPUT=layer, FIELD="zinc") == pytest.approx(frame.zinc.mean() + 1)


@pytest.mark.parametrize("field", ['-روی "Zn" it\'s; ppm', "fid"])
def test_awkward_names(field, qgis, meuse, tmp_path, assert_same_raster):
    frame = geopandas.read_file(meuse)
    rows = [[point.wkt, float(zinc), 1.0] for point, zinc in zip(frame.geometry, frame.zinc, strict=True)]
    layer = qgis.add_memory("-نمونه 'a'/\"b\"", "Point?crs=EPSG:28992", [field, "geom"], rows)
    (folder := tmp_path / "-نقشه 'x' [1]").mkdir()
    run = qgis.ok("idw", INPUT=layer, FIELD=field, CELL_SIZE=100, OUTPUT={"open": folder / '-"out" $HOME.tif'})
    geointerp.interpolate(meuse, "zinc", method="idw", cell_size=100, output=tmp_path / "expected.tif")
    assert_same_raster(folder / '-"out" $HOME.tif', tmp_path / "expected.tif")
    assert len(run["loaded"]) == 1


def test_fields_that_differ_only_in_case(qgis):
    rows = [[f"MULTIPOINT Z(({i % 3} {i // 3} 7))", i, 10 * i, -i] for i in range(9)]
    layer = qgis.add_memory("assays", "MultiPointZ", ["Co", "CO", "co_"], rows)
    assert [mean_of(qgis, INPUT=layer, FIELD=field) for field in ("Co", "CO", "co_")] == [4, 40, -4]


def test_a_messy_table_is_read_by_the_engine(qgis, meuse, tmp_path):
    (table := tmp_path / "lab.csv").write_text(MESSY)
    assert mean_of(qgis, INPUT=table, FIELD="Zn (ppm)") == 3
    picked = {"INPUT": qgis.add_vector(meuse, "meuse"), "FIELD": "zinc"}
    typed = {"INPUT_FILE": table, "FIELD_NAME": "Zn (ppm)", "X_NAME": "East", "Y_NAME": "North", "DELIMITER": ";"}
    assert mean_of(qgis, **picked, **typed, BELOW_LIMIT=3) == 11.5 / 4


def test_a_table_with_no_geometry_or_crs(qgis, sample_layers, tmp_path, assert_same_raster):
    table = sample_layers / "walker_lake.csv"
    results = qgis.run_from_script("idw", INPUT=qgis.add_vector(table, "walker"), FIELD="V", OUTPUT="TEMPORARY_OUTPUT")
    geointerp.interpolate(table, "V", method="idw", output=tmp_path / "expected.tif")
    assert_same_raster(results["OUTPUT"], tmp_path / "expected.tif")


def test_the_crs_set_in_the_project_is_used(qgis, meuse, tmp_path):
    qgis.ok("idw", INPUT=qgis.add_vector(meuse, "meuse", crs="EPSG:28991"), FIELD="zinc", OUTPUT=tmp_path / "out.tif")
    with rasterio.open(tmp_path / "out.tif") as raster:
        assert raster.crs.to_epsg() == 28991


def test_an_extent_in_degrees_and_a_selected_mask(qgis, meuse, tmp_path, assert_same_raster):
    triangle = "POLYGON((179000 330000, 181000 330000, 180000 333000, 179000 330000))"
    bow_tie = "POLYGON((178000 329000, 182000 334000, 182000 329000, 178000 334000, 178000 329000))"
    mask = qgis.add_memory("fields", "Polygon?crs=EPSG:28992", ["n"], [[bow_tie, 1], [triangle, 2]])
    qgis.ok(
        "idw", INPUT=meuse, FIELD="zinc", CELL_SIZE={"expression": "2 * 25"}, MASK=mask,
        EXTENT="5.73,5.76,50.96,50.98 [EPSG:4326]", OUTPUT=tmp_path / "out.tif",
    )  # fmt: skip
    geointerp.interpolate(
        meuse, "zinc", method="idw", cell_size=50, extent=(5.73, 50.96, 5.76, 50.98), extent_crs="EPSG:4326",
        mask=geopandas.GeoSeries.from_wkt([bow_tie, triangle], crs=28992), output=tmp_path / "expected.tif",
    )  # fmt: skip
    assert_same_raster(tmp_path / "out.tif", tmp_path / "expected.tif")


def test_a_point_and_faults(qgis, sample_layers, tmp_path):
    run = qgis.ok(
        "rmls", INPUT=sample_layers / "meuse.gpkg", FIELD="zinc", CELL_SIZE=200, SUPPORT_AT="5.74,50.97 [EPSG:4326]",
        FAULTS=qgis.add_memory("f", "LineString?crs=EPSG:28992", [], [["LINESTRING(178000 331001, 182000 331001)"]]),
        SUPPORT_PLOT=tmp_path / "support.svg", OUTPUT="TEMPORARY_OUTPUT",
    )  # fmt: skip
    assert "--support-at 5.74 50.97 --support-at-crs=EPSG:4326" in run["commands"][0]
    assert "--faults=" in run["commands"][0] and (tmp_path / "support.svg").exists()


def test_blank_is_not_zero(qgis, meuse):
    blank = qgis.ok("variogram", INPUT=meuse, FIELD="zinc", VARIOGRAM=0, NUGGET=None, FIT="", RANGE="")
    zero = qgis.ok("variogram", INPUT=meuse, FIELD="zinc", VARIOGRAM_TEXT="spherical", NUGGET=0)
    assert blank["results"]["FITTED_NUGGET"] > 0 == zero["results"]["FITTED_NUGGET"]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"FIELD": "zink"}, "'zinc'"),
        ({"FIELD": None}, "“Value field” (FIELD) is required"),
        ({"INPUT": "absent.gpkg"}, "There is no file"),
        ({"CELL_SIZE": -5}, "“Cell size” must be above zero, not -5."),
        ({"TRANSFORM": 9}, "“Transform” cannot be '9'"),
        ({"VARIOGRAM": 0, "VARIOGRAM_TEXT": "gaussian"}, "“Variogram” takes one value"),
        ({"BLOCKS": "3"}, "two whole numbers"),
        ({"EXTENT": "here"}, "“Extent” cannot be 'here'"),
        ({"LIKE": "absent.tif"}, "Cannot open absent.tif"),
        ({"QUANTILES": "0,05; 0,95"}, "needs decimal points"),
    ],
)
def test_bad_input_gets_a_plain_message(parameters, message, qgis, meuse, tmp_path):
    given = {"INPUT": meuse, "FIELD": "zinc", "OUTPUT": {"open": tmp_path / "out.tif"}, **parameters}
    assert message in qgis.refusal("kriging", **given)
    assert not any(tmp_path.iterdir())


def test_an_input_is_never_overwritten_through_its_copy(qgis, meuse, tmp_path):
    copy = shutil.copy(meuse, tmp_path)
    layer = qgis.add_vector(copy, "meuse", selected="zinc > 500")
    message = qgis.refusal("validate", INPUT={"selected": layer}, FIELD="zinc", METHOD="idw", OUTPUT=copy)
    assert "it is an input" in message
