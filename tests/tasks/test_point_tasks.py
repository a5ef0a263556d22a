"""predict, variogram, bootstrap, validate and compare."""

import geopandas
import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import LeaveOneGroupOut, LeaveOneOut, PredefinedSplit, cross_val_predict

import geointerp
from geointerp import InputError, Variogram

MODEL = "nugget(25000) + spherical(partial_sill=135000, range=830)"


def test_predictions_keep_the_targets_rows_and_columns(meuse, tmp_path):
    (tmp_path / "holes.csv").write_text("id,x,y,estimate\n007,180000,331500,old\n008,,,old\n009,179500,331000,old\n")
    result = geointerp.predict(
        meuse,
        "zinc",
        at=tmp_path / "holes.csv",
        variogram=MODEL,
        quantiles="0.05,0.95",
        exceed=500,
        output=tmp_path / "out.csv",
    )
    found = pd.read_csv(tmp_path / "out.csv", dtype={"id": str})
    assert list(found) == ["id", "x", "y", "estimate_input", "estimate", "std_error", "q05", "q95", "above_500"]
    assert found.id.tolist() == ["007", "008", "009"]
    expected = (
        geointerp.Kriging(variogram=MODEL)
        .fit(meuse.get_coordinates(), meuse.zinc)
        .predict([[180000, 331500], [179500, 331000]])
    )
    np.testing.assert_allclose(found.estimate, [expected[0], np.nan, expected[1]])
    assert "1 target had no location and got no estimate." in result.notes


def test_targets_in_another_crs_keep_it(meuse, tmp_path):
    targets = meuse[["geometry"]].head(5).translate(30, 30).to_frame("geometry")
    geointerp.predict(meuse, "zinc", at=targets.to_crs(4326), method="idw", output=tmp_path / "out.gpkg")
    found = geopandas.read_file(tmp_path / "out.gpkg")
    assert found.crs.to_epsg() == 4326
    assert found.std_error.isna().all()
    np.testing.assert_allclose(
        found.estimate, geointerp.predict(meuse, "zinc", at=targets, method="idw").table.estimate, rtol=1e-4
    )


def test_columns_serve_as_covariates_at_points(meuse):
    train, test = meuse.iloc[::2], meuse.iloc[1::2]

    def matrix(frame):
        return np.column_stack([frame.get_coordinates(), frame.dist, frame.ffreq == 2, frame.ffreq == 3])

    result = geointerp.predict(train, "zinc", at=test, variogram=MODEL, covariate="dist", categorical="ffreq")
    np.testing.assert_allclose(
        result.table.estimate, geointerp.Kriging(variogram=MODEL).fit(matrix(train), train.zinc).predict(matrix(test))
    )
    assert len(result.plot().axes) == 2


def test_a_saved_variogram_is_the_one_that_kriging_fits(meuse, tmp_path):
    options = {"variogram": "spherical", "transform": "log", "lag": 100, "max_lag": 1500, "fit": "wls-distance"}
    result = geointerp.fit_variogram(
        meuse, "zinc", output=tmp_path / "v.json", table=tmp_path / "lags.csv", plot=tmp_path / "v.png", **options
    )
    assert Variogram.load(tmp_path / "v.json") == result.model
    assert result.summary["variogram"]["range"] == pytest.approx(942.5, abs=0.1)
    assert "practical range 942.5" in str(result)
    lags = pd.read_csv(tmp_path / "lags.csv")
    assert lags[lags.azimuth.isna()].pairs.head(3).tolist() == [52, 263, 381]
    assert lags.dropna().pairs.sum() == lags[lags.azimuth.isna()].pairs.sum()
    fitted = geointerp.interpolate(meuse, "zinc", cell_size=200, **options).estimate
    saved = geointerp.interpolate(meuse, "zinc", cell_size=200, transform="log", variogram=tmp_path / "v.json").estimate
    np.testing.assert_array_equal(fitted, saved)


def test_options_hold_variogram_parameters(meuse):
    found = geointerp.fit_variogram(
        meuse, "zinc", variogram="exponential", nugget=0, range=900, azimuth=40, ratio=0.5
    ).summary["variogram"]
    assert (found["nugget"], found["range"], found["azimuth"], found["ratio"]) == (0, pytest.approx(900), 40, 0.5)


@pytest.mark.parametrize("more", [{}, {"trend": "polynomial"}])
def test_the_bootstrap_inside_a_map_is_the_bootstrap_command(meuse, tmp_path, more):
    options = {"transform": "log", "variogram": "spherical", "blocks": (2, 3), "replicates": 60, **more}
    result = geointerp.bootstrap(meuse, "zinc", output=tmp_path / "b.json", plot=tmp_path / "b.png", **options)
    assert len(result.summary["candidates"]) == 8
    assert set(result.summary["parameters"]["range"]) >= {"estimate", "bias", "std_error", "corrected", "interval"}
    geointerp.interpolate(meuse, "zinc", cell_size=200, bootstrap=True, save_variogram=tmp_path / "m.json", **options)
    assert Variogram.load(tmp_path / "m.json") == Variogram.load(tmp_path / "b.json")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"blocks": (50, 50)}, "Use fewer --blocks"),
        ({"variogram": MODEL}, "nothing left to fit"),
        ({"fit": "reml"}, "least squares"),
    ],
)
def test_a_bootstrap_that_cannot_work_says_why(meuse, options, message):
    with pytest.raises(InputError, match=message):
        geointerp.bootstrap(meuse, "zinc", **options)


@pytest.mark.parametrize("scheme", [{"folds": 4}, {"scheme": "blocks", "folds": 4}])
def test_every_fold_is_refitted(meuse, scheme):
    result = geointerp.validate(meuse, "zinc", variogram="exponential", **scheme)
    table, scores = result.table, result.summary["validation"]
    expected = cross_val_predict(
        geointerp.Kriging(variogram="exponential"), meuse.get_coordinates(), meuse.zinc, cv=PredefinedSplit(table.fold)
    )
    np.testing.assert_allclose(table.estimate, expected)
    error = expected - meuse.zinc
    assert [
        scores[name] for name in ("rmse", "mae", "mean_error", "median_error", "r2", "msse", "coverage_90")
    ] == pytest.approx(
        [
            *(np.sqrt(np.mean(error**2)), np.abs(error).mean(), error.mean(), error.median()),
            *(
                1 - np.mean(error**2) / np.var(meuse.zinc),
                np.mean((error / table.std_error) ** 2),
                np.mean(np.abs(error) < 1.6449 * table.std_error),
            ),
        ]
    )


@pytest.mark.parametrize(
    "options",
    [{"method": "auto"}, {"method": "rmls"}, {"kernel": "rbf", "transform": "normal-score", "calibrate": True}],
    ids=str,
)
def test_a_held_out_value_never_reaches_its_own_estimate(meuse, options):
    first = geointerp.validate(meuse, "zinc", folds=2, **options).table
    changed = meuse.assign(zinc=np.where(first.fold == 1, 3 * meuse.zinc[::-1].to_numpy(), meuse.zinc))
    second = geointerp.validate(changed, "zinc", folds=2, **options).table
    columns = ["estimate", "std_error", "q05"]
    pd.testing.assert_frame_equal(first.loc[first.fold == 1, columns], second.loc[first.fold == 1, columns])


def test_groups_leave_one_out_and_a_test_layer(meuse, tmp_path):
    xy, idw = meuse.get_coordinates(), geointerp.IDW()
    grouped = geointerp.validate(
        meuse, "zinc", method="idw", group="soil", output=tmp_path / "r.gpkg", plot=tmp_path / "r.png"
    )
    np.testing.assert_allclose(
        geopandas.read_file(tmp_path / "r.gpkg").estimate,
        cross_val_predict(idw, xy, meuse.zinc, groups=meuse.soil, cv=LeaveOneGroupOut()),
    )
    assert grouped.summary["validation"]["msse"] is None
    alone = geointerp.validate(meuse, "zinc", method="idw", scheme="leave-one-out")
    np.testing.assert_allclose(alone.table.estimate, cross_val_predict(idw, xy, meuse.zinc, cv=LeaveOneOut()))
    tested = geointerp.validate(meuse[:100], "zinc", method="idw", test=meuse[100:].to_crs(4326))
    np.testing.assert_allclose(tested.table.estimate, idw.fit(xy[:100], meuse.zinc[:100]).predict(xy[100:]), rtol=1e-4)


def test_closed_form_leave_one_out_says_that_it_keeps_the_variogram(meuse):
    kept, refitted = (
        geointerp.validate(meuse[:30], "zinc", variogram="exponential", scheme="leave-one-out", refit=refit)
        for refit in (False, True)
    )
    assert any("keeps the variogram" in text for text in kept.notes)
    assert not any("keeps the variogram" in text for text in refitted.notes)
    expected = cross_val_predict(
        geointerp.Kriging(variogram="exponential"), meuse[:30].get_coordinates(), meuse.zinc[:30], cv=LeaveOneOut()
    )
    np.testing.assert_allclose(refitted.table.estimate, expected)


def test_compare_ranks_on_the_same_folds_and_tells_noise_from_difference(meuse, tmp_path):
    result = geointerp.compare(
        meuse, "zinc", methods="idw,kriging,rmls", power=0, output=tmp_path / "t.csv", plot=tmp_path / "t.png"
    )
    table = pd.read_csv(tmp_path / "t.csv").set_index("method")
    assert table.rmse.is_monotonic_increasing
    assert table.within_noise.to_dict() == {"kriging": True, "rmls": True, "idw": False}
    assert table.rmse["rmls"] == pytest.approx(
        geointerp.validate(meuse, "zinc", method="rmls").summary["validation"]["rmse"]
    )
    assert "within the noise" in str(result)


def test_compare_leaves_out_a_method_that_fails(meuse):
    result = geointerp.compare(meuse[:5], "zinc", methods="kriging,idw,mls")
    assert set(result.table.method) == {"idw", "mls"}
    assert result.warnings[0].startswith("kriging failed and is left out")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scheme": "groups"}, "needs --group"),
        ({"scheme": "leave-one-out", "folds": 3}, "does nothing"),
        ({"folds": 999}, "Lower --folds"),
    ],
)
def test_a_scheme_that_cannot_work_says_why(meuse, options, message):
    with pytest.raises(InputError, match=message):
        geointerp.validate(meuse, "zinc", method="idw", **options)


def test_compare_gives_each_method_only_its_own_options(meuse):
    assert set(geointerp.compare(meuse, "zinc", methods="idw,lpi", taper=True, folds=2).table.method) == {"idw", "lpi"}
