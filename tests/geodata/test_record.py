import json
import sqlite3
import subprocess
from contextlib import closing
from shutil import which

import geopandas
import numpy as np
import pyogrio
import pytest
import rasterio
import shapely
from affine import Affine
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import CRS

from geointerp import feedback
from geointerp.geodata.grids.rasters import open_raster
from geointerp.geodata.reading.sources import open_table
from geointerp.geodata.reading.table import ReadSettings
from geointerp.geodata.record import MAX_VERTICES, METADATA_KEY, Record, read_record, record_metadata
from geointerp.geodata.writing.geotiff import GeoTiffWriter
from geointerp.geodata.writing.layers import write_layer
from geointerp.geodata.writing.memory import memory_raster
from geointerp.geodata.writing.outputs import Outputs

UTM = CRS(32633)
CELLS = Affine(10, 0, 500_000, 0, -10, 5_000_000)
GROUND = shapely.box(500_010, 4_999_920, 500_060.125, 4_999_990)
KNOWN = {"value": "Cu <&> é", "unit": "%", "footprint": GROUND, "z": "z", "options": {"count": [1, 2.5]}}
VERSION_1 = {"format": "geointerp-record", "format_version": 1}
needs_gdal = pytest.mark.skipif(not which("gdalinfo"), reason="needs GDAL's programs")


def points():
    return geopandas.GeoDataFrame({"z": [1.0]}, geometry=[shapely.Point(500_020, 4_999_950)], crs=UTM)


def write_both(folder):
    with Outputs() as outputs:
        with GeoTiffWriter(
            outputs.stage(folder / "a.tif"), shape=(9, 8), transform=CELLS, crs=UTM, description="Cu", tags={}
        ) as writer:
            writer.write(np.ones((9, 8)))
            outputs.describe(**KNOWN)
        write_layer(points(), folder / "a.gpkg", outputs)


def stored(path):
    if str(path).endswith(".tif"):
        with open_raster(str(path), "layer") as raster:
            return raster.record
    return open_table(str(path), ReadSettings()).record


@pytest.mark.parametrize("name", ["a.tif", "a.gpkg"])
def test_a_file_gives_back_the_record_that_was_current_when_it_closed(tmp_path, name):
    write_both(tmp_path)
    assert stored(tmp_path / name).updated(footprint_crs=None) == Record(**KNOWN)


@needs_gdal
def test_gdals_own_programs_show_the_record(tmp_path):
    write_both(tmp_path)
    raster = json.loads(subprocess.check_output(["gdalinfo", "-json", tmp_path / "a.tif"]))
    layer = subprocess.check_output(["ogrinfo", "-so", tmp_path / "a.gpkg", "a"], text=True)
    text = raster["metadata"][""][METADATA_KEY]
    assert json.loads(text)["value"] == KNOWN["value"]
    assert f"{METADATA_KEY}={text}" in layer


@needs_gdal
def test_the_footprint_follows_a_file_that_another_program_reprojects(tmp_path):
    write_both(tmp_path)
    subprocess.run(["gdalwarp", "-q", "-t_srs", "EPSG:4326", "a.tif", "b.tif"], cwd=tmp_path, check=True)
    subprocess.run(["ogr2ogr", "-t_srs", "EPSG:4326", "b.gpkg", "a.gpkg"], cwd=tmp_path, check=True)
    expected = geopandas.GeoSeries([GROUND], crs=UTM).to_crs(4326)[0]
    for name in ("b.tif", "b.gpkg"):
        assert stored(tmp_path / name).footprint.hausdorff_distance(expected) < 1e-8


@pytest.mark.parametrize("theirs", [None, {"author": "a surveyor"}])
def test_layers_added_to_a_geopackage_have_their_own_records_and_leave_no_litter(tmp_path, theirs):
    path = tmp_path / "farm.gpkg"
    pyogrio.write_dataframe(points(), path, layer="theirs", layer_metadata=theirs)
    for unit in ("ppm", "%"):
        with Outputs() as outputs:
            outputs.describe(value="Cu", unit=unit)
            outputs.describe_file(f"{path}|layername=two", value="Zn")
            for layer in ("one", "two"):
                write_layer(points(), f"{path}|layername={layer}", outputs)
    assert stored(f"{path}|layername=one") == Record(value="Cu", unit="%")
    assert stored(f"{path}|layername=two") == Record(value="Zn", unit="%")
    assert pyogrio.read_info(path, layer="theirs")["layer_metadata"] == theirs
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("SELECT count(*) FROM gpkg_metadata").fetchone() == (3 if theirs else 2,)
        assert not database.execute("PRAGMA foreign_key_check").fetchall()
        registered = "SELECT count(*) FROM gpkg_extensions WHERE extension_name = 'gpkg_metadata'"
        assert database.execute(registered).fetchone() == (2,)


def test_a_frame_carries_a_record_less_the_columns_that_it_has_lost():
    frame = points()
    frame.attrs["geointerp"] = record_metadata(Record(z="z", hole="hole"), None)["GEOINTERP_RECORD"]
    assert open_table(frame[frame.z > 0], ReadSettings()).record == Record(z="z")


def test_a_raster_in_memory_has_its_record_and_frees_its_memory():
    raster = memory_raster({"Cu": np.eye(3)}, transform=CELLS, crs=UTM, record=Record(value="Cu g/t"))
    name = raster.name
    with open_raster(raster, "layer"):
        assert raster.record.value == "Cu g/t"
        assert raster.descriptions == ("Cu",)
        np.testing.assert_array_equal(raster.read(1), np.eye(3))
    del raster
    with pytest.raises(rasterio.RasterioIOError):
        rasterio.open(name)


def test_an_intricate_footprint_is_simplified_to_the_limit():
    specks = shapely.multipolygons(shapely.buffer(shapely.points(np.mgrid[:30, :30].reshape(2, -1).T), 0.3))
    footprint = read_record(record_metadata(Record(footprint=specks), None), None, "a").footprint
    assert shapely.get_num_coordinates(footprint) <= MAX_VERTICES < shapely.get_num_coordinates(specks)
    assert footprint.area == pytest.approx(specks.area, rel=0.2)


def test_version_1_still_opens_and_unknown_keys_are_passed_over():
    text = json.dumps(VERSION_1 | {"value": "pH", "footprint": "POLYGON ((0 0, 1 0, 0 1, 0 0))", "later": 1})
    record = read_record({METADATA_KEY: text}, None, "a")
    assert (record.value, record.footprint.area) == ("pH", 0.5)


def test_control_characters_and_numbers_that_json_lacks_go_no_further():
    text = json.dumps(VERSION_1 | {"value": "Cu\n\x1b%\0", "grid_unit": " ft ", "options": {"lag": np.nan}})
    assert read_record({METADATA_KEY: text}, None, "a") == Record(value="Cu %", grid_unit="ft", options={"lag": None})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"format": "geoin', "not valid JSON"),
        pytest.param("[" * 100_000, "not valid JSON", id="nested"),
        pytest.param(" " * 1_000_001, "1,000,000 characters", id="long"),
        ("[]", "its format"),
        ({"format_version": 2}, "a newer geointerp"),
        ({"format_version": True}, "whole number"),
        ({"value": 7}, "its value is not text"),
        ({"unit": "m" * 1001}, "at most 1,000"),
        ({"options": [1]}, "its options"),
        ({"footprint": "POINT (1 1)"}, "not a polygon"),
        ({"footprint": "POLYGON ((0 0, 1"}, "not valid WKT"),
        ({"footprint": "POLYGON EMPTY"}, "not a valid polygon"),
        ({"footprint": "POLYGON ((0 0, 1 1, 1 0, 0 2, 0 0))"}, "not a valid polygon"),
        ({"footprint": "POLYGON ((0 0, 1 nan, 1 0, 0 0))"}, "not a valid polygon"),
        ({"footprint": shapely.Point(0, 0).buffer(1, 2600).wkt}, "10,000 vertices"),
        ({"footprint": GROUND.wkt, "footprint_crs": "other.prj"}, "not WKT"),
        ({"footprint": GROUND.wkt, "footprint_crs": "PROJCRS[]"}, "CRS of its footprint"),
    ],
)
def test_a_damaged_or_newer_record_is_ignored_with_a_note(content, cause):
    text = content if isinstance(content, str) else json.dumps(VERSION_1 | content)
    with feedback.recording() as heard:
        assert read_record({METADATA_KEY: text}, UTM, "a.tif") == Record()
    assert cause in heard.notes[0]


@settings(max_examples=200, deadline=None)
@given(st.integers(0, 2000), st.integers(0, 9), st.text(max_size=4))
def test_no_edit_of_a_record_is_an_error(place, removed, inserted):
    text = record_metadata(Record(**KNOWN), UTM)[METADATA_KEY]
    read_record({METADATA_KEY: text[:place] + inserted + text[place + removed :]}, UTM, "a.tif")
