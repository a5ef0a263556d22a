"""``--z`` on the point commands."""

import geopandas
import numpy as np
import pandas as pd
import pytest

import geointerp
from geointerp import InputError, Variogram


@pytest.fixture(scope="module")
def fitted(deposit):
    return geointerp.fit_variogram(deposit, "grade", z="z", variogram="exponential")


def kriged(samples, targets, model, **options):
    return geointerp.predict(samples, "grade", at=targets, **{"z": "z", "variogram": model, "neighbors": 16, **options})


def test_the_fit_finds_the_ellipsoid(fitted):
    found = fitted.summary["variogram"]["ellipsoid"]
    assert found["dip"] == pytest.approx(30, abs=5) and found["dip_direction"] == pytest.approx(90, abs=12)
    assert [axis["range"] for axis in found["axes"]] == pytest.approx([300, 150, 30], rel=0.4)
    assert "third axis: range" in str(fitted) and len(fitted.plot().axes) == 8


def test_the_down_hole_variogram_is_of_pairs_in_one_hole(fitted, deposit):
    first = next(row for row in fitted.summary["lags"] if row["direction"] == "down-hole")
    steps = deposit.groupby("hole")[[*"xyz", "grade"]].diff().dropna()
    within = steps.grade[np.linalg.norm(steps[[*"xyz"]], axis=1) <= first["upper"]]
    assert (first["pairs"], first["semivariance"]) == (len(within), pytest.approx((within**2).mean() / 2))


@pytest.mark.parametrize("options", [{}, {"fit": "wls"}])
def test_a_measured_plane_is_kept_and_its_ranges_are_fitted(deposit, options):
    model = geointerp.fit_variogram(
        deposit, "grade", z="z", variogram="exponential(dip_direction=90, dip=30)", **options
    )
    (found,) = model.model.structures
    assert (found.azimuth, found.plunge, found.roll) == pytest.approx((0, 0, 30))
    assert found.vertical_ratio == pytest.approx(0.1, rel=0.4)


def test_a_model_in_space_is_saved_and_needs_z(fitted, deposit, tmp_path):
    fitted.model.save(tmp_path / "model.json")
    assert Variogram.load(tmp_path / "model.json") == fitted.model
    assert str(Variogram.parse(str(fitted.model))) == str(fitted.model)
    with pytest.raises(InputError, match="needs three dimensions"):
        kriged(deposit, deposit[:3], tmp_path / "model.json", z=None)


@pytest.mark.parametrize("neighbors", [40, "all"])
def test_a_quadratic_drift_reproduces_a_quadratic_and_its_mean_over_a_cube(deposit, neighbors):
    def quadratic(table):
        x, y, z = (table[[*"xyz"]].to_numpy() - (500_000, 7_000_000, 0)).T / 50
        return x * z - y * y + 2 * z * z + y

    targets = deposit[[*"xyz"]][290:310] + 7
    options = {
        "drift": "quadratic",
        "neighbors": neighbors,
        "block_size": 10,
        "max_per_hole": 5 * (neighbors == 40) or None,
    }
    found = kriged(deposit.assign(grade=quadratic), targets, deposit.attrs["model"], **options)
    np.testing.assert_allclose(found.table.estimate, quadratic(targets) + 0.2**2 / 12, atol=1e-6)


def test_units_depths_and_geometry_give_the_same_answer(deposit):
    model, targets = deposit.attrs["model"], deposit[[*"xyz"]][::50] + 3
    expected = kriged(deposit, targets, model).table.estimate
    changes = {
        "rl_ft": lambda table: table.assign(rl_ft=table.z / 0.3048).drop(columns="z"),
        "depth_cm": lambda table: table.assign(depth_cm=100 * (200 - table.z)).drop(columns="z"),
        "z": lambda table: geopandas.GeoDataFrame(
            table.drop(columns=[*"xyz"]), geometry=geopandas.points_from_xy(table.x, table.y, table.z), crs=32750
        ),
    }
    for column, changed in changes.items():
        found = kriged(changed(deposit), changed(targets), model, z=column, crs="EPSG:32750")
        np.testing.assert_allclose(found.table.estimate, expected, atol=1e-7)


def test_elevations_follow_a_crs_in_other_units(deposit):
    local = deposit.assign(x=deposit.x + 1_500_000, y=deposit.y - 6_500_000)
    found = geointerp.inspect(local, "grade", z="z", crs="EPSG:2227", target_crs="EPSG:32610").summary["samples"]
    assert found["z"]["max"] == pytest.approx(deposit.z.max() * 0.3048006)


def test_rows_without_an_elevation_are_counted_and_repeats_are_merged_in_space(deposit):
    upright = deposit.assign(
        x=deposit.groupby("hole").x.transform("first"), y=deposit.groupby("hole").y.transform("first")
    )
    dirty = pd.concat([upright, upright[:2], upright[5:6].assign(z=np.nan), upright[6:7].assign(z=-9999)])
    found = geointerp.inspect(dirty.drop(columns="hole"), "grade", z="z").summary["samples"]
    assert (found["locations"], found["duplicates"]["locations"], found["skipped_count"]) == (720, 2, 2)
    assert found["holes"]["count"] == 36


def test_validation_holds_out_whole_holes(deposit):
    found = geointerp.validate(deposit, "grade", z="z", variogram=deposit.attrs["model"], neighbors=24)
    assert found.summary["validation"]["scheme"] == "holes" and 0.7 < found.summary["validation"]["msse"] < 1.3
    assert (found.table.groupby(deposit.hole.to_numpy()).fold.nunique() == 1).all()
    ranked = geointerp.compare(deposit, "grade", z="z", variogram=deposit.attrs["model"], folds=3).table.method
    assert ranked.tolist() == ["kriging", "idw", "nearest"]


def test_auto_is_as_good_as_the_true_model(deposit):
    hidden = deposit.hole.isin([f"H{number}" for number in (7, 10, 14, 21, 25, 28)])
    samples, targets = deposit[~hidden], deposit[hidden]
    found = geointerp.predict(samples, "grade", at=targets, z="z", no_validation=True).table
    best = kriged(samples, targets, deposit.attrs["model"], neighbors="all").table
    errors = [np.sqrt(np.mean((each.estimate - each.grade) ** 2)) for each in (found, best)]
    assert errors[0] < 1.1 * errors[1] and found.std_error.mean() == pytest.approx(best.std_error.mean(), rel=0.25)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"method": name}, "no form in three dimensions") for name in ("rmls", "mls", "rbf", "lpi", "svr-kriging")),
        ({"bootstrap": True}, "bootstrap has no form"),
        ({"z": None, "octants": True}, "octants=True is for three dimensions"),
        ({"z": "hole"}, "does not hold numbers"),
        ({"z_unit": "ft"}, "no CRS"),
        ({"variogram": "spherical(plunge=10)"}, "needs an azimuth"),
        ({"variogram": "spherical(dip=10, azimuth=5)"}, "give dip_direction and dip"),
        ({"at": pd.DataFrame({"x": [500_000], "y": [7_000_000]})}, "at_z="),
    ],
)
def test_refusals(deposit, options, message):
    with pytest.raises(InputError, match=message):
        geointerp.predict(deposit, "grade", **{"z": "z", "at": deposit[:3], **options})
