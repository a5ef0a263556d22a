"""One job's file or result as the next one's input."""

import json
import pickle
import sqlite3
from contextlib import closing
from html import escape
from xml.etree import ElementTree

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
import xarray as xr
from rasterio.transform import Affine
from scipy.ndimage import gaussian_filter

import geointerp
from geointerp import InputError
from geointerp.commands.catalog import TASKS
from geointerp.commands.options.mapping import MAP, MapOptions
from geointerp.commands.runner.declaration import Kind
from geointerp.commands.runner.recording import starting_record
from geointerp.commands.zones.layers import _QGIS_TEMPORARY

CELLS = Affine(10, 0, 500_000, 0, -10, 5_800_000)
PATCHY = 6 + 5 * gaussian_filter(np.random.default_rng(0).normal(size=(40, 50)), 3)  # 20 ha
WHOLE = shapely.box(500_000, 5_799_600, 500_500, 5_800_000)
L_SHAPE = WHOLE - shapely.box(500_200, 5_799_600, 500_500, 5_799_800)  # 14 ha
KRIGING = {"method": "kriging", "variogram": "nugget(0.01) + spherical(partial_sill=1, range=150)"}


def stored(path, layer=None):
    """A file's record, read without geointerp."""
    if path.suffix == ".tif":
        with rasterio.open(path) as raster:
            return json.loads(raster.tags()["GEOINTERP_RECORD"])
    with closing(sqlite3.connect(path)) as database:
        query = (
            "SELECT metadata FROM gpkg_metadata JOIN gpkg_metadata_reference ON id = md_file_id WHERE table_name = ?"
        )
        ((text,),) = database.execute(query, [layer or path.stem])
    return json.loads(ElementTree.fromstring(text).find(".//MDI[@key='GEOINTERP_RECORD']").text)


@pytest.fixture
def recorded(write_raster):
    def write(name="OUTPUT.tif", crs="EPSG:32633", values=PATCHY, **record):
        path = write_raster(name, values, CELLS, crs=crs)
        content = {"format": "geointerp-record", "format_version": 1, "command": "map", "value": "pH", **record}
        with rasterio.open(path, "r+") as raster:
            raster.update_tags(GEOINTERP_RECORD=json.dumps(content))
        return path

    return write


@pytest.fixture
def samples():
    rows, columns = np.random.default_rng(1).integers(0, PATCHY.shape, (70, 2)).T
    values = 2 * PATCHY[rows, columns] + np.random.default_rng(2).normal(0, 0.1, 70)
    places = geopandas.points_from_xy(500_005 + 10 * columns, 5_799_995 - 10 * rows)
    return geopandas.GeoDataFrame({"lime": values}, geometry=places, crs=32633)


@pytest.fixture
def holes():
    x, y = np.mgrid[30:300:60, 30:300:60].reshape(2, -1)
    collars = pd.DataFrame({"hole": [f"H{number}" for number in range(25)], "x": x, "y": y, "z": 100})
    assays = pd.DataFrame([(name, top, top + 10) for name in collars.hole for top in range(0, 50, 10)])
    assays = assays.set_axis(["hole", "from", "to"], axis=1).assign(cu=np.random.default_rng(0).lognormal(size=125))
    return {"input": assays.assign(rock="ORE"), "value": "cu", "collars": collars, "length": 10, "grid_unit": "ft"}


def test_zones_keep_to_the_recorded_footprint_unless_there_is_a_mask(recorded):
    path = recorded(footprint=L_SHAPE.wkt, unit="pH units")
    result = geointerp.zones(path, count=2)
    assert result.table.area_ha.sum() == pytest.approx(14)
    assert any("70% of its extent" in note for note in result.notes)
    assert "mean_pH (pH units)" in result.text
    assert result.summary["layer_units"] == {"pH": "pH units"}
    assert geointerp.zones(path, count=2, mask=WHOLE).table.area_ha.sum() == pytest.approx(20)


@pytest.mark.parametrize("options", [{"target_crs": 32632}, {"crs": 32634}, {"crs": "none"}])
def test_the_footprint_stays_on_its_cells_in_another_crs(recorded, options):
    path = recorded(footprint=L_SHAPE.wkt, footprint_crs=rasterio.CRS.from_epsg(32633).to_wkt())
    assert geointerp.zones(path, count=2, **options).table.area_ha.sum() == pytest.approx(14, rel=0.02)


def test_a_footprint_that_is_elsewhere_or_damaged_does_not_stop_zones(recorded):
    moved = geointerp.zones(recorded(footprint=shapely.box(0, 0, 9, 9).wkt), count=2)
    damaged = geointerp.zones(recorded(footprint="POLYGON (("), count=2)
    assert "lies outside it" in moved.warnings[0]
    assert "is ignored" in damaged.notes[0]
    np.testing.assert_allclose([moved.table.area_ha.sum(), damaged.table.area_ha.sum()], 20)


def test_a_layer_is_named_after_its_file_unless_nobody_chose_that_name(recorded):
    assert geointerp.zones(recorded("ph2019.tif"), count=2).summary["layers"] == ["ph2019"]
    others = [recorded("OUTPUT.tif", value="clay"), geointerp.sar_fill(recorded("b.tif"))]
    table = geointerp.zones(recorded("EC.tif"), raster=others, count=2).table
    assert {"mean_EC", "mean_clay", "mean_pH"} <= set(table.columns)


def test_zones_know_the_name_of_every_temporary_raster_in_qgis():
    outputs = {each.name for task in TASKS for each in task.options.parameters() if each.kind is Kind.OUT_RASTER}
    assert {name.upper() for name in outputs} <= _QGIS_TEMPORARY


def test_the_recorded_unit_of_a_local_grid_gives_true_areas(recorded):
    feet = recorded(crs=None, grid_unit="ft")
    assert geointerp.zones(feet, count=2).table.area_ha.sum() == pytest.approx(20 * 0.3048**2)
    assert geointerp.zones(feet, count=2, crs=32633).table.area_ha.sum() == pytest.approx(20)
    with pytest.raises(InputError, match="grids in ft and m"):
        geointerp.zones(feet, raster=recorded("b.tif", crs=None, grid_unit="m"))


def test_sar_carries_a_record_to_files_and_results(recorded, tmp_path):
    path = recorded(footprint=L_SHAPE.wkt, unit="%")
    files = {name: tmp_path / f"{name}_out.tif" for name in ("output", "error", "residuals")}
    written = geointerp.sar_predict(path, order=(1, 1), **files)
    found = [(record["value"], record.get("unit")) for record in map(stored, files.values())]
    assert found == [("pH", "%"), ("pH standard error", "%"), ("pH residual", None)]
    assert stored(files["output"])["options"] == {"input": "OUTPUT.tif", "order": [1, 1]}
    kept = geointerp.sar_predict(path, order=(1, 1))
    np.testing.assert_allclose(np.asarray(written), np.asarray(kept), rtol=1e-6)
    for result in (written, kept, geointerp.sar_fill(kept), geointerp.sar_extend(kept.to_xarray(), cells=2)):
        table = geointerp.zones(result, count=2).table
        assert table.area_ha.sum() == pytest.approx(14)
        assert ("mean_output_out" if result is written else "mean_pH") in table


def test_a_result_refuses_a_file_that_has_changed(recorded, tmp_path):
    result = geointerp.sar_fill(recorded(), output=tmp_path / "filled.tif")
    geointerp.sar_extend(recorded(), cells=2, output=tmp_path / "filled.tif")
    with pytest.raises(InputError, match="has since changed"):
        np.asarray(result)


def test_the_same_job_gives_the_same_bytes_wherever_and_however_it_runs(recorded, tmp_path):
    path = recorded()
    for threads in (1, 2):
        geointerp.sar_fill(path, output=tmp_path / f"{threads}.tif", threads=threads)
    assert (tmp_path / "1.tif").read_bytes() == (tmp_path / "2.tif").read_bytes()
    assert tmp_path.name.encode() not in (tmp_path / "1.tif").read_bytes()


@pytest.mark.parametrize(
    ("typed", "kept"),
    [
        ("data/dem.tif", "data/dem.tif"),
        ("/home/ana/dem.tif", "dem.tif"),
        (r"C:\Users\Ana\farm.gpkg|layername=dem", "farm.gpkg|layername=dem"),
        ("https://example.invalid/dem.tif?key=1", "<address>"),
        ("PG:dbname=farm password=1", "<address>"),
    ],
)
def test_a_record_gives_away_no_folder_or_password(typed, kept):
    assert starting_record(MAP, MapOptions(like=typed, scheduler="a", threads=1)).options == {"like": kept}


def test_composites_record_their_columns_and_feed_a_block_model(holes, tmp_path):
    files = {"output": tmp_path / "c.gpkg", "traces": f"{tmp_path / 'c.gpkg'}|layername=traces"}
    result = geointerp.composite(**holes, domain="rock", **files)
    expected = {"value": "cu", "next_column": "cu", "grid_unit": "ft", "z": "z", "length": "length", "domain": "domain"}
    assert stored(files["output"]).items() >= expected.items()
    assert stored(files["output"])["options"]["collars"] == "<DataFrame>"
    assert not stored(files["output"], "traces").keys() & {"value", "z", "next_column"}
    job = {"z": "z", "method": "idw", "cell_size": (60, 60, 10)}
    np.testing.assert_allclose(
        geointerp.blocks(result, "cu", **job).table.estimate,
        geointerp.blocks(files["output"], "cu", **job).table.estimate,
    )
    np.testing.assert_array_equal(np.asarray(result), result.table.cu)
    dataset = result.to_xarray()
    assert set(dataset.coords) == {"x", "y", "z"}
    assert dataset.attrs["grid_unit"] == "ft"


def test_a_cleaned_log_knows_its_column_its_unit_and_its_places(sample_layers, tmp_path):
    log = sample_layers / "simulated_harvest.csv"
    geointerp.clean(log, crs=32633, output=tmp_path / "log.gpkg")
    record = stored(tmp_path / "log.gpkg")
    assert (record["value"], record["unit"], record["next_column"]) == ("yield", "t/ha", "cleaned")
    result = geointerp.clean(log, crs=32633)
    assert result.as_table().crs == 32633
    zones = geointerp.zones(result, count=2, cell_size=10)
    assert zones.summary["layer_units"] == {"cleaned": "t/ha"}


def test_profiles_name_a_next_column_only_where_there_is_one(sample_layers):
    horizons = sample_layers / "simulated_horizons.csv"
    one = geointerp.profiles(horizons, "carbon_pct", depths=(0, 30))
    assert (one.record.next_column, one.record.unit) == ("carbon_pct_0_30", "percent")
    two = geointerp.profiles(horizons, "carbon_pct", depths=(0, 10, 30))
    assert two.record.next_column is None
    np.testing.assert_array_equal(np.asarray(two), two.table[two.columns])


@pytest.fixture(params=["result", "dataset", "Dataset", "DataArray", "south-up"])
def stand_in(request, recorded):
    """A raster's path, and the same raster as an object."""
    path = recorded()
    result = geointerp.sar_fill(path)
    with rasterio.open(path) as dataset:
        array = result.to_xarray().estimate
        objects = {"result": result, "dataset": dataset, "Dataset": result.to_xarray(), "DataArray": array}
        yield path, objects.get(request.param, array.sortby("y").transpose())


def test_a_raster_object_is_a_covariate_a_template_and_a_mask(stand_in, samples):
    path, raster = stand_in
    expected = geointerp.interpolate(samples, "lime", covariate=path, like=path, **KRIGING)
    found = geointerp.interpolate(samples, "lime", covariate=raster, like=raster, mask=raster, **KRIGING)
    np.testing.assert_allclose(found.estimate, expected.estimate, rtol=1e-6)
    assert found.crs == expected.crs
    assert '"pH"' in json.dumps(found.summary)
    assert "vsimem" not in json.dumps(found.summary)


def test_a_raster_object_is_a_surface_in_space(stand_in, holes):
    path, raster = stand_in
    collars = holes["collars"].assign(x=lambda table: table.x + 500_000, y=lambda table: table.y + 5_799_650, z=30)
    composites = geointerp.composite(**holes | {"collars": collars, "grid_unit": None, "crs": 32633})
    job = {"z": "z", "method": "idw", "cell_size": (30, 30, 2)}
    for name in ("top", "base"):
        expected = geointerp.blocks(composites, "cu", **job, **{name: path}).table
        pd.testing.assert_frame_equal(geointerp.blocks(composites, "cu", **job, **{name: raster}).table, expected)


def test_a_raster_gives_secondary_readings_at_its_cells(recorded, samples):
    raster = geointerp.sar_fill(recorded())
    cells = raster.to_xarray().estimate.to_dataframe("pH").reset_index()
    readings = geopandas.GeoDataFrame(cells[["pH"]], geometry=geopandas.points_from_xy(cells.x, cells.y), crs=32633)
    job = {"at": samples.translate(3, 3).to_frame("geometry"), "secondary": "pH", "method": "cokriging"}
    np.testing.assert_allclose(
        geointerp.predict(samples, "lime", secondary_input=raster, **job).table.estimate,
        geointerp.predict(samples, "lime", secondary_input=readings, **job).table.estimate,
    )


def test_zones_are_polygons_or_a_raster_as_the_option_needs(recorded, samples):
    zones = geointerp.zones(recorded(footprint=L_SHAPE.wkt), count=2)
    surface = geointerp.interpolate(samples, "lime", like=zones, mask=zones, categorical=zones, **KRIGING)
    np.testing.assert_array_equal(np.isnan(surface.estimate), np.isnan(zones))
    assert np.isfinite(surface.estimate).sum() == 1400
    assert zones.to_xarray().zone.sel(x=500_015, y=5_799_975) == np.asarray(zones)[2, 1]


def test_the_wrong_kind_of_result_is_refused_by_name(recorded, samples, holes):
    path = recorded()
    with rasterio.open(path) as closed:
        pass
    array = geointerp.sar_fill(path).to_xarray().estimate
    cases = [
        ({"like": geointerp.composite(**holes)}, "like= takes a raster, and this Composites is a table"),
        ({"faults": geointerp.sar_fill(path)}, "a layer of lines, and this FillResult is a raster"),
        ({"covariate": geointerp.sar_fit(path, order=(1, 1))}, "neither a table nor a raster"),
        ({"like": closed}, "is closed"),
        ({"like": array.isel(x=[0, 1, 5])}, "evenly spaced"),
        ({"like": array.expand_dims(year=2)}, "2 layers along 'year'"),
        ({"like": xr.DataArray(PATCHY)}, "needs the dimensions x and y"),
        ({"covariate": xr.Dataset({"a": array, "b": array})}, "one variable of the Dataset"),
    ]
    for options, message in cases:
        with pytest.raises(InputError, match=message):
            geointerp.interpolate(samples, "lime", **KRIGING, **options)


def test_an_xarray_without_coordinates_is_still_a_plain_lattice():
    assert geointerp.sar_fit(xr.DataArray(PATCHY), order=(1, 1)).text == geointerp.sar_fit(PATCHY, order=(1, 1)).text


def test_a_notebook_shows_results_with_their_text_escaped(recorded, holes):
    name = "<script>&"
    assays = holes["input"].rename(columns={"cu": name})
    composites = geointerp.composite(**holes | {"input": assays, "value": name})
    page = composites._repr_html_()
    assert name not in page
    assert escape(name) in page
    assert "5 of 125 rows" in page
    filled = geointerp.sar_fill(recorded())
    assert "data:image/png" in filled._repr_html_()
    assert escape(filled.warnings[0]) in filled._repr_html_()


def test_using_a_result_leaves_it_unchanged_and_picklable(recorded):
    zones = geointerp.zones(recorded(), count=2)
    zones.as_table()["zone"] = 0
    zones.as_raster().close()
    assert pickle.loads(pickle.dumps(zones)).table.zone.tolist() == [1, 2]
    assert not zones.table.attrs
    assert not zones.as_raster().closed


def test_a_record_in_a_table_survives_json_as_parquet_stores_it(samples):
    table = geointerp.predict(samples, "lime", at=samples[["geometry"]], **KRIGING).as_table()
    table.attrs = json.loads(json.dumps(table.attrs))
    assert json.loads(table.attrs["geointerp"])["next_column"] == "estimate"
    assert geointerp.zones(table, count=2, cell_size=20).summary["layers"] == ["estimate"]


def test_a_raster_as_a_mask_leaves_out_an_undeclared_code(write_raster, samples):
    coded = PATCHY.copy()
    coded[20:, 20:] = -9999
    path = write_raster("coded.tif", coded, CELLS)
    with rasterio.open(path) as mask:
        surface = geointerp.interpolate(samples, "lime", like=path, mask=mask, **KRIGING)
    np.testing.assert_array_equal(np.isnan(surface.estimate), coded == -9999)
    assert sum("coded.tif holds -9999" in warning for warning in surface.warnings) == 1


def test_each_variable_of_a_dataset_has_the_footprint_and_its_own_name_and_unit(recorded):
    dataset = geointerp.sar_predict(recorded(footprint=L_SHAPE.wkt, unit="%"), order=(1, 1)).to_xarray()
    assert (dataset.std_error.long_name, dataset.std_error.units) == ("pH standard error", "%")
    dataset["std_error"].values[:] = PATCHY
    assert geointerp.zones(dataset.std_error, count=2).table.area_ha.sum() == pytest.approx(14)
    residuals = geointerp.zones(dataset[["residuals"]], count=2)
    assert residuals.table.area_ha.sum() == pytest.approx(14)
    assert "layer_units" not in residuals.summary


def test_the_attributes_of_an_array_can_be_corrected_or_cleared(recorded):
    array = geointerp.sar_fill(recorded(footprint=L_SHAPE.wkt, unit="%")).to_xarray().estimate
    corrected = geointerp.zones(array.rename("carbon").assign_attrs(units="g/kg"), count=2)
    assert corrected.summary["layer_units"] == {"carbon": "g/kg"}
    assert "layer_units" not in geointerp.zones(array.assign_attrs(units=""), count=2).summary
    array.attrs.clear()
    cleared = geointerp.zones(array, count=2).table
    assert (cleared.area_ha.sum(), cleared.crs.to_epsg()) == (pytest.approx(20), 32633)
