"""Results on a grid: their arrays never change, they carry their record, and they feed other jobs."""

import json
import pickle
import shutil

import numpy as np
import pytest
import rasterio
from rasterio.transform import from_origin

import geointerp
from geointerp import InputError
from geointerp.geodata.grids.rasters import record_of

KRIGING = {"variogram": "nugget(20000) + spherical(partial_sill=90000, range=900)", "cell_size": 160}


@pytest.fixture
def covariate(sample_layers, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return shutil.copy(sample_layers / "meuse_river_distance.tif", "cov.tif")


def triple(path):
    with rasterio.open(path, "r+") as raster:
        values = raster.read(1)
        raster.write(np.where(values == raster.nodata, values, 3 * values), 1)


def test_a_map_is_read_back_or_refused_once_its_covariate_has_changed(meuse, covariate):
    expected = geointerp.interpolate(meuse, "zinc", covariate=covariate, **KRIGING).estimate
    surface = geointerp.interpolate(meuse, "zinc", covariate=covariate, output="zinc.tif", **KRIGING)
    unlucky = geointerp.interpolate(meuse, "zinc", covariate=covariate, output="gone.tif", **KRIGING)
    triple(covariate)
    triple("gone.tif")
    np.testing.assert_allclose(surface.estimate, expected, rtol=1e-6)
    for ask in (lambda: surface.quantile(0.5), lambda: unlucky.estimate):
        with pytest.raises(InputError, match=r"covariate .*cov\.tif has changed"):
            ask()


def test_a_map_outlasts_a_change_of_folder_and_a_closed_dataset(meuse, covariate, tmp_path, monkeypatch):
    expected = geointerp.interpolate(meuse, "zinc", covariate=covariate, quantiles=0.9, **KRIGING).quantile(0.9)
    surfaces = [geointerp.interpolate(meuse, "zinc", covariate=covariate, **KRIGING)]
    with rasterio.open(covariate) as raster:
        surfaces.append(geointerp.interpolate(meuse, "zinc", covariate=raster, **KRIGING))
    with rasterio.MemoryFile((tmp_path / covariate).read_bytes()) as file, file.open() as raster:
        surfaces.append(geointerp.interpolate(meuse, "zinc", covariate=raster, **KRIGING))
    monkeypatch.chdir(tmp_path.parent)
    for surface in surfaces:
        np.testing.assert_allclose(surface.quantile(0.9), expected, rtol=1e-12)


def test_blocks_and_realisations_notice_a_changed_surface(deposit, write_raster, tmp_path):
    top = write_raster("top.tif", np.full((9, 9), -10.0), from_origin(499_700, 7_000_600, 100, 100), crs=None)
    options = {"top": top, "z": "z", "cell_size": (80, 80, 20), "variogram": deposit.attrs["model"]}
    expected = geointerp.blocks(deposit, "grade", **options).estimate
    model = geointerp.blocks(deposit, "grade", output=tmp_path / "model.tif", **options)
    drawn = geointerp.simulate(
        deposit, "grade", realizations=3, transform="none", output=tmp_path / "drawn.tif", **options
    )
    triple(top)
    np.testing.assert_allclose(model.estimate, expected, rtol=1e-6)
    assert (np.isfinite(drawn.realizations) == np.isfinite(expected)).all()
    with pytest.raises(InputError, match=r"top surface .*top\.tif has changed"):
        model.layer("slope")


def test_labelled_arrays_lie_at_the_centres_of_the_cells(meuse, deposit):
    surface = geointerp.interpolate(meuse, "zinc", exceed=500, **KRIGING)
    dataset = surface.to_xarray()
    assert list(dataset) == ["estimate", "std_error", "above_500"]
    x, y = surface.transform * (4.5, 7.5)
    assert dataset.estimate.sel(x=x, y=y) == surface.estimate[7, 4] == np.asarray(surface)[7, 4]

    model = geointerp.blocks(deposit, "grade", method="idw", cell_size=(80, 80, 20))
    block = model.table.iloc[17]
    assert model.to_xarray().estimate.sel(x=block.x, y=block.y, z=block.z) == block.estimate

    drawn = geointerp.simulate(meuse, "zinc", realizations=3, cell_size=160).to_xarray()
    np.testing.assert_allclose(drawn.realizations.mean("realization"), drawn.estimate)

    both = geointerp.interpolate(meuse, ["zinc", "lead"], method="idw", cell_size=160)
    np.testing.assert_array_equal(both.to_xarray().estimate.sel(field="lead"), np.asarray(both)[1])


def test_results_show_themselves_and_keep_names_as_text(meuse, deposit):
    samples = meuse.rename(columns={"zinc": "<b>zinc"})
    model = geointerp.fit(samples, ["<b>zinc", "lead"], method="idw")
    results = [
        model,
        model.map(cell_size=160),
        model.predict(meuse[:3]),
        geointerp.blocks(deposit, "grade", method="idw", cell_size=(80, 80, 20)),
    ]
    for result in results:
        page = result._repr_html_()
        assert "Method: idw" in page
        assert "<b>" not in page


def test_a_maps_files_record_their_value_and_the_covered_ground(meuse, tmp_path):
    files = {
        "output": tmp_path / "zinc.tif",
        "error": tmp_path / "error.tif",
        "footprint_outline": tmp_path / "ground.gpkg",
    }
    geointerp.interpolate(meuse, "zinc", **files, **KRIGING)
    with rasterio.open(files["output"]) as estimate, rasterio.open(files["error"]) as error:
        record = record_of(estimate)
        assert record_of(error).value == "zinc standard error"
    assert (record.value, record.grid_unit, record.command, record.options["cell_size"]) == ("zinc", "m", "map", 160)
    import geopandas

    assert record.footprint.area == pytest.approx(geopandas.read_file(files["footprint_outline"]).area.sum())


def test_blocks_and_predictions_stand_for_a_layer(deposit, meuse):
    model = geointerp.blocks(deposit, "grade", method="idw", cell_size=(80, 80, 20))
    block = model.table.iloc[[17]]
    again = geointerp.predict(model, "estimate", z="z", at=block[["x", "y", "z"]], method="nearest")
    assert np.asarray(again) == block.estimate.to_numpy()
    with pytest.raises(InputError, match="cannot stand for a raster"):
        geointerp.interpolate(meuse, "zinc", like=model)


def test_changing_an_array_leaves_a_result_as_it_is(deposit, meuse):
    model = geointerp.blocks(deposit, "grade", cell_size=(100, 100, 50), variogram=deposit.attrs["model"])
    table = model.table
    for array in (model.estimate, model.std_error, model.layer("slope"), model.to_xarray().estimate.values):
        array[:] = 0
    assert model.table.equals(table)
    surface = geointerp.interpolate(meuse, "zinc", **KRIGING)
    np.asarray(surface)[:] = 0
    assert np.nanmin(surface.estimate) > 0


def test_a_simulation_on_a_grid_stands_for_a_raster(meuse):
    drawn = geointerp.simulate(meuse, "zinc", realizations=2, transform="none", hull=True, **KRIGING)
    masked = geointerp.interpolate(meuse, "lead", method="idw", mask=drawn, like=drawn)
    np.testing.assert_array_equal(np.isnan(masked.estimate), np.isnan(drawn.estimate))
    options = {"method": "cokriging", "variogram": "spherical", "secondary": "zinc"}
    assert geointerp.predict(meuse[::4], "lead", at=meuse[:3], secondary_input=drawn, **options).table.size


def test_written_realisations_give_their_summaries_once_a_covariate_has_changed(meuse, covariate):
    options = {"covariate": covariate, "realizations": 3, "transform": "none", **KRIGING}
    expected = geointerp.simulate(meuse, "zinc", **options)
    drawn = geointerp.simulate(meuse, "zinc", output="drawn.tif", **options)
    triple(covariate)
    np.testing.assert_allclose(drawn.estimate, expected.estimate, atol=1e-3)
    np.testing.assert_allclose(drawn.quantile(0.5), expected.quantile(0.5), atol=1e-3)


def test_simulated_points_do_not_hold_their_simulators(meuse, caplog):
    drawn = geointerp.simulate(meuse, "zinc", at=meuse[["geometry"]][:4], variogram="spherical", realizations=20)
    content = pickle.dumps(drawn)
    assert len(content) < 30_000
    assert not pickle.loads(content).exceedance(5000).any()
    assert "nothing exceeds" in caplog.text


def test_each_value_of_a_block_model_keeps_its_own_messages_and_its_column(deposit):
    samples = deposit[::4].assign(**{"Cu %": deposit.grade, "Au g/t": deposit.grade - 3})
    options = {"cell_size": (100, 100, 50), "variogram": deposit.attrs["model"], "lower_bound": 1}
    models = geointerp.blocks(samples, ["Cu %", "Au g/t"], **options)
    (warning,) = (each for each in models.warnings if "bounds exclude" in each)
    assert warning.startswith("Au g/t: ")
    assert warning in models["Au g/t"].warnings
    assert warning not in models["Cu %"].warnings
    table = models.as_table()
    column = json.loads(table.attrs["geointerp"])["next_column"]
    np.testing.assert_array_equal(table[column], models["Cu %"].table.estimate)
