"""``geointerp.fit``, and estimators as the method."""

import shutil

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from sklearn.linear_model import LinearRegression
from sklearn.neighbors import KNeighborsRegressor

import geointerp
from geointerp import InputError
from geointerp.core.result import with_record
from geointerp.engines.kriging import estimator as kriging
from geointerp.geodata.record import Record

GRID = {"cell_size": 200}


@pytest.fixture(scope="module")
def places(meuse):
    return geopandas.GeoDataFrame(geometry=meuse.geometry[::9].translate(31, -17)).reset_index(drop=True)


@pytest.fixture(scope="module")
def fitted(meuse):
    return geointerp.fit(meuse, "zinc", variogram="spherical")


@pytest.fixture
def fits(monkeypatch):
    """The variograms that are fitted during the test."""
    found = []
    original = kriging.fit_variogram

    def counting(*arguments):
        result = original(*arguments)
        found.extend([result] if result.method != "given" else [])
        return result

    monkeypatch.setattr(kriging, "fit_variogram", counting)
    return found


def test_a_model_answers_without_fitting_again(fitted, meuse, places, fits):
    fields = geopandas.GeoDataFrame(geometry=places.buffer(90)[:3]).to_crs(4326)
    points = fitted.predict(places)
    polygons = fitted.predict(fields)
    means = fitted.map(block=True, **GRID)
    scores = fitted.validate(test=places.assign(zinc=300.0))
    assert not fits

    options = {"variogram": "spherical"}
    pd.testing.assert_frame_equal(points.table, geointerp.predict(meuse, "zinc", at=places, **options).table)
    pd.testing.assert_frame_equal(polygons.table, geointerp.predict(meuse, "zinc", at=fields, **options).table)
    np.testing.assert_array_equal(
        means.std_error, geointerp.interpolate(meuse, "zinc", block=True, **options, **GRID).std_error
    )
    np.testing.assert_array_equal(scores.table.estimate, points.table.estimate)
    assert fitted.variogram == geointerp.fit_variogram(meuse, "zinc", **options).model


def test_blocks_leave_the_model_of_points_as_it_was(meuse, places):
    model = geointerp.fit(meuse, "zinc", method="svr-kriging", trend="polynomial", neighbors=12)
    before = model.predict(places).table
    model.map(block_size=900, **GRID)
    pd.testing.assert_frame_equal(model.predict(places).table, before)


def test_the_automatic_method_is_the_commands_when_it_is_told_the_targets(meuse, places):
    model = geointerp.fit(meuse, "zinc", at=places)
    found = model.predict(places)
    pd.testing.assert_frame_equal(found.table, geointerp.predict(meuse, "zinc", at=places, no_validation=True).table)
    assert "validation" not in found.summary
    assert model.variogram is None


def test_a_model_maps_in_another_projected_crs(fitted):
    surface = fitted.map(target_crs=32631, **GRID)
    assert surface.crs.to_epsg() == 32631
    corner = geopandas.GeoDataFrame(geometry=[shapely.Point(surface.transform * (3.5, 4.5))], crs=32631)
    assert fitted.predict(corner).table.estimate[0] == pytest.approx(surface.estimate[4, 3], rel=1e-6)


def test_simulations_share_one_fit_and_are_the_commands(meuse, fits):
    model = geointerp.fit(meuse, "zinc", method="kriging", top_cut=1500)
    first = model.simulate(realizations=4, **GRID)
    fits.clear()
    second = model.simulate(realizations=6, seed=3, **GRID)
    assert not fits
    for drawn, options in ((first, {"realizations": 4}), (second, {"realizations": 6, "seed": 3})):
        np.testing.assert_array_equal(
            drawn.realizations, geointerp.simulate(meuse, "zinc", top_cut=1500, **options, **GRID).realizations
        )


def test_a_given_variogram_is_simulated_on_the_scale_that_it_was_kriged_on(meuse, fitted):
    model = geointerp.fit(meuse, "zinc", variogram=str(fitted.variogram))
    assert model.simulate(realizations=2, **GRID).summary["transform"]["name"] == "none"


def test_folds_are_fitted_afresh(fitted, meuse):
    expected = geointerp.validate(meuse, "zinc", variogram="spherical", folds=3, seed=2).table
    pd.testing.assert_frame_equal(fitted.validate(folds=3, seed=2).table, expected)


def test_several_values_and_the_parts_of_a_whole(meuse, places):
    model = geointerp.fit(meuse, ["zinc", "lead"], method="idw")
    assert model.values == ("zinc", "lead")
    assert list(model.map(**GRID)) == ["zinc", "lead"]
    np.testing.assert_array_equal(
        model.predict(places, value="lead").table.estimate, model.predict(places).table.estimate_lead
    )

    shares = meuse.assign(sand=100 * meuse.dist, clay=100 - 100 * meuse.dist)
    table = geointerp.fit(shares, "sand", part="clay", method="rbf").predict(places).table
    np.testing.assert_allclose(table.estimate_sand + table.estimate_clay, 100)


def test_a_model_outlives_its_inputs(meuse, places, sample_layers, tmp_path):
    import rasterio

    samples = meuse.copy()
    with rasterio.open(sample_layers / "meuse_river_distance.tif") as raster:
        model = geointerp.fit(samples, "zinc", method="kriging", covariate=raster)
        before = model.predict(places).table
    samples.loc[:, "zinc"] = 0
    pd.testing.assert_frame_equal(model.predict(places).table, before)
    model.map(output=tmp_path / "zinc.tif", report=tmp_path / "zinc.html", **GRID)
    assert (tmp_path / "zinc.html").exists()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model: model.map(neighbors=8), "neighbors= shapes the model"),
        (lambda model: model.map(by="soil"), "by= fits each part apart"),
        (lambda model: model.map(value="lead"), "no value 'lead'. It has: zinc"),
        (lambda model: model.map(trend_raster="trend.tif"), "does nothing for kriging"),
        (lambda model: model.blocks(), "fitted in the plane"),
        (lambda model: model.validate(group="soil"), "'soil' is not among them"),
    ],
)
def test_refusals(fitted, call, message):
    with pytest.raises(InputError, match=message):
        call(fitted)


def test_a_method_that_is_not_kriging_cannot_simulate(meuse):
    with pytest.raises(InputError, match="conditioned by kriging, and this model is idw"):
        geointerp.fit(meuse, "zinc", method="idw").simulate()


def test_one_of_our_estimators_is_the_method_of_that_name(meuse, places, deposit):
    fault = geopandas.GeoSeries([shapely.LineString([(178_000, 331_000), (182_000, 331_700)])], crs=meuse.crs)
    estimator = geointerp.Transformed(geointerp.Kriging(variogram="spherical", neighbors=20), transform="log")
    found = geointerp.predict(meuse, "zinc", at=places, method=estimator, faults=fault)
    named = geointerp.predict(
        meuse, "zinc", at=places, variogram="spherical", neighbors=20, transform="log", faults=fault
    )
    pd.testing.assert_frame_equal(found.table, named.table)
    assert found.summary["method"] == "kriging"
    assert not hasattr(estimator, "samples_")

    grid = {"cell_size": (80, 80, 40)}
    model = geointerp.blocks(deposit, "grade", method=geointerp.Kriging(variogram=deposit.attrs["model"]), **grid)
    pd.testing.assert_frame_equal(
        model.table, geointerp.blocks(deposit, "grade", variogram=deposit.attrs["model"], **grid).table
    )


def test_any_regressor_is_a_method_and_can_be_calibrated(meuse, places):
    model = geointerp.fit(meuse, "elev", method=LinearRegression(), calibrate=True)
    table = model.predict(places).table
    design = np.column_stack([np.ones(len(meuse)), meuse.get_coordinates() - [180_000, 331_000]])
    plane = np.linalg.lstsq(design, meuse.elev, rcond=None)[0]
    np.testing.assert_allclose(
        table.estimate, plane[0] + (places.get_coordinates() - [180_000, 331_000]) @ plane[1:], rtol=1e-6
    )
    assert np.median(table.std_error) == pytest.approx(np.std(meuse.elev - design @ plane), rel=0.4)
    assert model.validate(folds=3).summary["method"] == "LinearRegression"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": geointerp.Kriging(), "neighbors": 8}, "neighbors= cannot change an estimator"),
        ({"method": geointerp.Kriging}, "an estimator that has fit and predict"),
        ({"method": geointerp.IDW(), "save_variogram": "model.json"}, "not for idw"),
    ],
)
def test_refusals_of_an_estimator(meuse, options, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        geointerp.interpolate(meuse, "zinc", **options)


@pytest.fixture(params=["fitted", "loaded"])
def kept(request, tmp_path):
    """A function that gives a model as it is, or after saving and loading it."""

    def keep(model):
        if request.param == "fitted":
            return model
        model.save(tmp_path / "kept.geointerp")
        return geointerp.load(tmp_path / "kept.geointerp")

    return keep


@pytest.fixture
def sided(meuse):
    return meuse.assign(side=np.where(meuse.geometry.y > 331_500, "north", "south"))


@pytest.mark.parametrize(
    ("settings", "scale"),
    [
        ({"mean": 470}, "none"),
        ({"nugget": 20_000}, "none"),
        ({"partial_sill": 90_000}, "none"),
        ({"variogram": "nugget(20000) + spherical"}, "none"),
        ({"domain": "side", "domain_variograms": "south=spherical(partial_sill=90000)"}, "none"),
        ({"nugget": 0, "range": 900}, "normal-score"),
        ({"mean": 6, "transform": "log"}, "log"),
    ],
)
def test_settings_of_the_raw_values_are_not_taken_for_those_of_normal_scores(sided, places, kept, settings, scale):
    model = kept(geointerp.fit(sided, "zinc", method="kriging", **{"variogram": "spherical", **settings}))
    summary = model.simulate(at=places.assign(side="north"), realizations=2).summary
    assert {each["transform"]["name"] for each in summary.get("domains", {"": summary}).values()} == {scale}


@pytest.mark.parametrize(
    "settings",
    [
        {"variogram": "saved.json"},
        {"domain": "side", "domain_variograms": "north=saved.json; south=saved.json"},
        {"method": geointerp.Kriging(variogram="saved.json")},
        {"choice": "saved.json"},
    ],
)
def test_a_model_outlasts_its_variogram_or_choice(sided, fitted, kept, settings, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if "choice" in settings:
        sided = sided[::5]
        geointerp.predict(sided, "zinc", at=sided[:2], save_choice="saved.json")
    else:
        fitted.variogram.save("saved.json")
    model = geointerp.fit(sided, "zinc", **settings)
    expected = model.validate(folds=3).table.estimate
    (tmp_path / "saved.json").unlink()
    model = kept(model)
    np.testing.assert_allclose(model.validate(folds=3).table.estimate, expected)
    if not settings.keys() & {"choice", "method"}:
        assert model.simulate(realizations=2, **GRID).estimate.size


def test_a_fit_checks_the_file_of_a_variogram_as_a_command_does(meuse, tmp_path):
    geointerp.Variogram.parse("nugget(0.1) + spherical(partial_sill=1, range=900)").save(tmp_path / "v.json")
    assert "far from the variance" in " ".join(geointerp.fit(meuse, "zinc", variogram=tmp_path / "v.json").warnings)


@pytest.mark.parametrize("is_loaded", [False, True])
def test_a_model_guards_its_inputs_from_any_folder(meuse, sample_layers, tmp_path, monkeypatch, is_loaded):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("geointerp.commands.fit.saving.rasters.LARGEST_INSIDE", 0)
    shutil.copy(sample_layers / "meuse_river_distance.tif", "cov.tif")
    model = geointerp.fit(meuse, "zinc", variogram="spherical", covariate="cov.tif")
    if is_loaded:
        model.save("model.geointerp")
        model = geointerp.load("model.geointerp")
    (tmp_path / "other").mkdir()
    monkeypatch.chdir("other")
    with pytest.raises(geointerp.OutputError, match="an input of this job"):
        model.map(output="../cov.tif", **GRID)
    for _ in range(2):
        model.map(output="cov.tif", **GRID)


def test_a_fit_takes_the_elevations_that_its_samples_record(deposit, kept):
    samples = with_record(deposit[::4].rename(columns={"z": "level"}), Record(z="level"))
    model = kept(geointerp.fit(samples, "grade", variogram=deposit.attrs["model"]))
    assert any("three dimensions" in note and "'level'" in note for note in model.notes)
    assert model.blocks(cell_size=(100, 100, 50)).estimate.ndim == 3


def test_advice_on_an_option_of_the_model_points_to_the_fit(meuse, kept):
    model = kept(geointerp.fit(meuse, "zinc", method="idw"))
    with pytest.raises(InputError, match=r"calibrate=True in geointerp\.fit"):
        model.map(quantiles=[0.1], **GRID)
    assert model.map(transform=None, by=None, **GRID).estimate.size


def test_every_simulation_says_what_the_first_did(meuse, kept):
    model = kept(geointerp.fit(meuse, "zinc", variogram="spherical"))
    first, second = (model.simulate(realizations=2, **GRID) for _ in range(2))
    assert any("Normal scores are declustered" in note for note in second.notes)
    assert first.notes == second.notes
    assert first.warnings == second.warnings


def test_a_regressor_that_cannot_predict_is_named(meuse, places):
    with pytest.raises(InputError, match="KNeighborsRegressor cannot predict"):
        geointerp.predict(meuse, "zinc", at=places, method=KNeighborsRegressor(500))


def test_a_fitted_variogram_serves_as_it_is(meuse, places, fitted):
    result = geointerp.fit_variogram(meuse, "zinc", variogram="spherical")
    assert geointerp.fit(meuse, "zinc", variogram=result).variogram == fitted.variogram
    with pytest.raises(InputError, match="this Predictions is not one"):
        geointerp.fit(meuse, "zinc", variogram=fitted.predict(places))


def test_blocks_refuse_an_estimator_with_blocks_of_its_own(deposit, meuse):
    settings = {"variogram": deposit.attrs["model"], "dimensions": 3}
    for method, name in [
        (geointerp.BlockMeans(geointerp.Kriging(**settings), size=(5, 5, 5)), "not BlockMeans"),
        (geointerp.BlockMeans(geointerp.IDW(dimensions=3), size=(5, 5, 5)), "not BlockMeans"),
        (geointerp.Kriging(block_size=(5, 5, 5), **settings), "block_size out of Kriging"),
    ]:
        with pytest.raises(InputError, match=name):
            geointerp.blocks(deposit, "grade", method=method)
    with pytest.raises(InputError, match="block_size out of Kriging"):
        geointerp.interpolate(meuse, "zinc", method=geointerp.Kriging(block_size=10), block=True, **GRID)
