"""``geointerp.fit``, and estimators as the method."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from sklearn.linear_model import LinearRegression

import geointerp
from geointerp import InputError
from geointerp.engines.kriging import estimator as kriging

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
