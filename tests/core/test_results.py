"""Results on a grid: their arrays never change, they carry their record, and they feed other jobs."""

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
