import datetime
import json
import zipfile
from pathlib import Path

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import shapely

XY = [[500_000, 5_000_000], [500_100, 5_000_050], [500_030, 5_000_200]]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.fixture
def layer():
    return geopandas.GeoDataFrame({"v": [1.5, 2.5, 4.0]}, geometry=shapely.points(XY), crs=32633)


def test_a_sheet_with_titles_units_and_a_legend(read, tmp_path):
    rows = [["Certificate"], [], [None, "x", "y", "v"], [None, "m", "m", "ppm"], [None, 1, 2, 3.5], []]
    rows += [[None, 4, 5, "<1"], [None, 6, "7", "2,5"], [None, 8, 9, datetime.date(2020, 5, 1)], [], ["Legend"]]
    survey = read(workbook(tmp_path / "a.xlsx", Notes=[["About"]], Data=rows))
    assert (survey.values.tolist(), survey.rows.tolist()) == ([3.5, 0.5, 2.5], [5, 7, 8])
    assert "2020-05-01" in read.warnings


def test_several_sheets(read, tmp_path):
    path = workbook(tmp_path / "a.xlsx", Top=[["x", "y", "v"], [1, 2, 3]], Deep=[["x", "y", "v"], [1, 2, 4]])
    assert "several sheets: 'Top', 'Deep'" in read.refusal(path)
    assert "no sheet 'Mid'" in read.refusal(path, layer="Mid")
    assert read(path, layer="deep").values[0] == read(Path(f"{path}|layername=Deep")).values[0] == 4


def test_a_limit_shown_by_a_number_format(read, tmp_path):
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", A=[["x", "y", "v"], [1, 2, 1.234], [2, 2, 5]]))
    book.active["C2"].number_format = '"<"0.000'
    book.save(tmp_path / "a.xlsx")
    assert read(tmp_path / "a.xlsx").values.tolist() == [0.617, 5]


def test_a_formula_that_was_never_calculated_is_blank(read, tmp_path):
    path = workbook(tmp_path / "a.xlsx", A=[["x", "y", "v"], [1, 2, "=A2*2"], [2, 2, 5]])
    assert read(path).values.tolist() == [5]
    assert "'v' is blank (row 2)" in read.notes


def test_a_damaged_workbook(read, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("[Content_Types].xml", "<broken")
    assert "as an Excel workbook" in read.refusal(tmp_path / "a.xlsx")


def test_opendocument(read, tmp_path):
    pyogrio.write_dataframe(pd.DataFrame({"x": [1, 2], "y": [3, 4], "v": [1.234, 2.5]}), tmp_path / "a.ods")
    assert read(tmp_path / "a.ods").values.tolist() == [1.234, 2.5]


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "fgb", "gml", "tab", "gdb", "sqlite"])
def test_vector_formats(read, tmp_path, layer, suffix):
    drivers = {"tab": "MapInfo File", "gdb": "OpenFileGDB"}
    layer.to_file(tmp_path / f"a.{suffix}", driver=drivers.get(suffix))
    survey = read(tmp_path / f"a.{suffix}")
    order = np.argsort(survey.values)
    np.testing.assert_allclose(survey.xy[order], XY, atol=0.02, rtol=0)
    assert survey.crs.utm_zone == "33N" or suffix == "tab"


@pytest.mark.parametrize(("suffix", "value"), [("gpx", "ele"), ("kml", "z"), ("dxf", "z")])
def test_heights_from_receivers_and_drawings(read, tmp_path, suffix, value):
    points = geopandas.GeoDataFrame(geometry=shapely.points([(15, 45, 101.5), (15.01, 45, 99)]), crs=4326)
    points = points.assign(ele=points.geometry.z) if suffix == "gpx" else points
    points.to_file(tmp_path / f"a.{suffix}", driver=suffix.upper())
    assert read(tmp_path / f"a.{suffix}", value).values.tolist() == [101.5, 99]


def test_shapefiles_zipped_and_incomplete(read, tmp_path, layer):
    layer.to_file(tmp_path / "a.shp")
    with zipfile.ZipFile(tmp_path / "my survey.zip", "w") as archive:
        for suffix in ("shp", "shx", "dbf", "prj"):
            archive.write(tmp_path / f"a.{suffix}", f"deep/folder/a.{suffix}")
        archive.writestr("__MACOSX/deep/folder/._a.shp", "")
    assert read(tmp_path / "my survey.zip").xy.tolist() == XY
    (tmp_path / "a.prj").unlink()
    assert read(tmp_path / "a.shp").crs is None
    assert read(tmp_path / "a.shp", crs="32633").crs.to_epsg() == 32633
    (tmp_path / "a.dbf").write_bytes((tmp_path / "a.dbf").read_bytes()[:-30])
    assert "a.shp" in read.refusal(tmp_path / "a.shp")
    (tmp_path / "a.shx").unlink()
    assert "no .shx" in read.refusal(tmp_path / "a.shp")


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252", "utf-8-sig"])
def test_geojson_saved_by_an_editor(read, layer, encoding):
    content = layer.rename(columns={"v": "teneur é"}).to_json(ensure_ascii=False).encode(encoding)
    assert read(content, "teneur é", name="a.geojson").xy.tolist() == XY


def test_the_encoding_of_a_shapefile(read, tmp_path, layer):
    layer.assign(rock="سنگ").to_file(tmp_path / "a.shp")
    layer.assign(rock="سنگ").to_file(tmp_path / "b.shp", encoding="cp1256")
    for name, options in (("a", {}), ("b", {"encoding": "cp1256"})):
        (tmp_path / f"{name}.cpg").unlink()
        assert read(tmp_path / f"{name}.shp", columns=["rock"], **options).columns.rock[0] == "سنگ"


def test_layers_of_a_geopackage(read, tmp_path, layer):
    path = tmp_path / "a.gpkg"
    layer.set_geometry(layer.buffer(5)).to_file(path, layer="plots")
    layer.to_file(path, layer="top")
    assert read(path).summary["source"]["layer"] == "top"
    assert "holds Polygon features" in read.refusal(path, layer="plots")
    layer.assign(v=9).to_file(path, layer="deep")
    assert "several layers: 'top', 'deep'" in read.refusal(path)
    assert read(Path(f"{path}|layername=deep")).values[0] == 9
    assert "--where" in read.refusal(Path(f"{path}|layername=deep|subset=v>1"))


def test_odd_geometries(read):
    wkt = ["POINT Z (0 0 7)", "MULTIPOINT (1 0)", "MULTIPOINT (2 0, 3 0)", "POINT EMPTY", None, "LINESTRING (0 0, 1 1)"]
    layer = geopandas.GeoDataFrame({"v": ["1", "2", "3", "4", "5", "6"]}, geometry=shapely.from_wkt(wkt))
    survey = read(layer)
    assert (survey.xy[:, 0].tolist(), survey.values.tolist()) == ([0, 1, 2, 3], [1, 2, 3, 3])
    assert [entry["rows"] for entry in survey.summary["skipped"]] == [[5], [3, 4]]
    assert read(layer, "Z").values.tolist() == [7]


def test_columns_beside_a_geometry_get_its_crs_only_if_they_match_it(read, layer):
    layer = layer.assign(x=layer.geometry.x, y=layer.geometry.y, other=layer.geometry.x + 300_000)
    assert read(layer, x="x", y="y").crs.to_epsg() == 32633
    assert read(layer, x="other", y="y").crs is None
    assert "differ from the geometry" in read.warnings


def test_a_geopackage_without_a_crs(read, tmp_path, layer):
    with pytest.warns(UserWarning, match="crs"):
        layer.set_crs(None, allow_override=True).to_file(tmp_path / "a.gpkg")
    assert read(tmp_path / "a.gpkg").crs is None


def test_files_as_their_authors_saved_them(read, reference_data):
    for name, wanted in json.loads((reference_data / "as-saved/expected.json").read_bytes()).items():
        options = {"layer": "GE36A-5_Top", "x": wanted["x"], "y": wanted["y"]} if name.endswith("xlsx") else {}
        summary = read(reference_data / "as-saved" / name, wanted["value"], **options).summary
        assert (summary["count"], summary["mean"]) == (wanted["n_values"], pytest.approx(wanted["mean"], abs=1e-5))


@pytest.mark.parametrize(("name", "value", "x"), [("ngsa.csv", "Cr", "LONGITUDE"), ("gemas.csv", "Cr", "longitude")])
def test_continental_surveys_need_no_options(read, reference_data, name, value, x):
    survey = read(reference_data / name, value)
    assert survey.summary["x"] == x
    assert survey.crs.is_projected
