import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from rasterio.transform import Affine
from scipy.spatial.distance import cdist, pdist

import geointerp
from geointerp import GeointerpError

MODEL = "nugget(0.1) + exponential(partial_sill=1, scale=150)"
SQUARE = shapely.box(0, 0, 1000, 1000)
CELLS = np.stack(np.meshgrid(*[np.arange(10.1, 1000, 20)] * 2), axis=-1).reshape(-1, 2)


@pytest.fixture(scope="module")
def samples(gaussian_field):
    xy, values = gaussian_field(60, lambda dx, dy: np.exp(-np.hypot(dx, dy) / 150), nugget=0.1)
    return pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], "v": values})


@pytest.fixture
def plan(samples):
    return lambda **options: geointerp.plan(samples, "v", **{"variogram": MODEL, "mask": SQUARE, **options})


def places(table):
    return table[["x", "y"]].to_numpy()


def map_error(xy):
    errors = geointerp.Kriging(variogram=MODEL).fit(xy, np.arange(len(xy))).predict(CELLS, return_std=True)[1]
    return np.sqrt(np.mean(errors**2))


def test_the_stated_errors_are_those_of_the_maps_and_beat_random_sets(samples, plan):
    result = plan(count=15)
    errors, both = result.summary["plan"]["errors"], np.vstack([places(samples), places(result.table)])
    np.testing.assert_allclose(errors[::5], [map_error(both[: 60 + added]) for added in (0, 5, 10, 15)], rtol=1e-3)
    assert (np.diff(errors) < 0).all() and result.table.error.tolist() == errors[1:]
    rivals = np.random.default_rng(0).uniform(0, 1000, (10, 15, 2))
    assert errors[-1] < min(map_error(np.vstack([places(samples), each])) for each in rivals)
    assert not result.warnings


def test_a_wanted_error_gives_the_fewest_samples_that_reach_it(plan):
    errors = plan(target_error=0.72).summary["plan"]["errors"]
    assert errors[-1] <= 0.72 < errors[-2]
    assert "Raise count=" in plan(target_error=0.72, count=2).warnings[0]


def test_an_error_that_is_reached_already_gives_an_empty_plan(plan, tmp_path):
    result = plan(target_error=5, output=tmp_path / "none.gpkg", plot=tmp_path / "none.png")
    assert geopandas.read_file(tmp_path / "none.gpkg").empty
    assert any("no sample is needed" in text for text in result.notes)


def test_the_mask_the_exclusions_and_the_distances_are_kept(samples, plan):
    mask, pond = shapely.Point(500, 500).buffer(480), shapely.box(300, 300, 700, 600)
    table = plan(count=20, mask=mask, exclude=pond, clearance=30, min_distance=60, cell_size=1).table
    assert table.within(mask).all()
    assert min(table.distance(pond).min(), table.distance(mask.boundary).min()) >= 30
    assert min(pdist(places(table)).min(), cdist(places(table), places(samples)).min()) >= 60
    np.testing.assert_allclose((places(table) - 20) % 1, 0.5)


def test_a_threshold_draws_samples_to_the_doubtful_ground(samples):
    sloping = samples.assign(v=samples.x / 100 + samples.v)
    result = geointerp.plan(sloping, "v", variogram=MODEL, drift="linear", mask=SQUARE, count=10, threshold=3)
    assert result.table.x.between(100, 500).all()
    assert result.table.wrong_side.is_monotonic_decreasing


def test_candidates_are_chosen_once_with_their_columns(plan):
    xy = np.random.default_rng(1).uniform(0, 1000, (25, 2))
    pads = pd.DataFrame({"pad": [f"P{i}" for i in range(25)], "x": xy[:, 0], "y": xy[:, 1]})
    pads.loc[0, "x"], pads.loc[1, ["x", "y"]] = 1200, xy[2]
    result = plan(count=23, candidates=pads)
    assert list(result.table) == ["order", "x", "y", "error", "pad", "geometry"]
    np.testing.assert_array_equal(places(result.table), places(pads.set_index("pad").loc[result.table["pad"]]))
    assert pdist(places(result.table)).min() > 0
    with pytest.raises(GeointerpError, match="no room for 24"):
        plan(count=24, candidates=pads)


def test_the_files_agree_for_a_transformed_field_with_a_covariate(sample_layers, tmp_path):
    given = {"transform": "log", "covariate": sample_layers / "meuse_river_distance.tif", "cell_size": 40}
    given |= {
        "mask": sample_layers / "meuse_outline.gpkg",
        "variogram": "nugget(0.05) + spherical(partial_sill=0.2, range=900)",
    }
    files = {"output": tmp_path / "p.csv", "gpx": tmp_path / "p.gpx", "error": tmp_path / "e.tif"}
    result = geointerp.plan(sample_layers / "meuse.gpkg", "zinc", count=12, **given, **files)
    now = geointerp.interpolate(sample_layers / "meuse.gpkg", "zinc", **given).std_error
    with rasterio.open(files["error"]) as raster:
        mapped = [np.sqrt(np.nanmean(errors**2)) for errors in (now, raster.read(1))]
    account = result.summary["plan"]
    np.testing.assert_allclose([account["error_before"], account["error_after"]], mapped, rtol=0.02)
    waypoints = geopandas.read_file(files["gpx"], layer="waypoints")
    assert waypoints.name.tolist() == [f"{n:02}" for n in range(1, 13)]
    np.testing.assert_allclose(
        waypoints.to_crs(28992).get_coordinates(), places(pd.read_csv(files["output"])), atol=0.02
    )


def test_a_first_survey_covers_the_area_as_a_grid_does_and_has_close_pairs():
    table = geointerp.plan(SQUARE, count=40).table
    spread, pairs = (places(table[table.purpose == purpose]) for purpose in ("coverage", "close pair"))
    # A square grid of side s leaves a mean distance of 0.3826 s.
    assert cdist(CELLS, spread).min(axis=1).mean() < 1.03 * 0.3826 * 1000 / 6
    assert len(pairs) == 4 and (cdist(pairs, spread).min(axis=1) < 35).all()
    assert table["distance"].iloc[-1] == pytest.approx(cdist(CELLS, places(table)).min(axis=1).mean(), rel=0.01)


def test_a_first_survey_reaches_the_rare_values_of_a_covariate(write_raster):
    values = np.zeros((50, 50))
    values[:5, :5] = 1
    raster, corner = (
        write_raster("a.tif", values, Affine(20, 0, 0, 0, -20, 1000), crs=None),
        shapely.box(0, 900, 100, 1000),
    )
    assert not geointerp.plan(SQUARE, count=6).table.within(corner).any()
    assert geointerp.plan(SQUARE, count=6, covariate=raster).table.within(corner).sum() == 1


def test_a_first_survey_in_degrees_is_planned_in_metres(sample_layers):
    outline = geopandas.read_file(sample_layers / "meuse_outline.gpkg").to_crs(4326)
    table = geointerp.plan(outline, count=20, min_distance=150, target_crs=4326).table
    assert table.within(outline.union_all()).all()
    assert pdist(table.to_crs(28992).get_coordinates()).min() > 149.8


def test_a_variogram_says_how_large_a_first_survey_must_be():
    table = geointerp.plan(SQUARE, variogram=MODEL, target_error=0.8, count=100).table
    assert map_error(places(table)) == pytest.approx(0.8, abs=0.005)


@pytest.mark.parametrize("variogram", [None, MODEL])
def test_samples_that_fit_only_in_close_rows_are_still_placed(variogram):
    table = geointerp.plan(SQUARE, count=45, min_distance=150, variogram=variogram).table
    assert len(table) == 45 and pdist(places(table)).min() >= 150


def test_a_pure_nugget_still_fills_the_gaps(samples, plan):
    result = plan(count=5, variogram="nugget(1)")
    assert "no spatial structure" in result.warnings[0]
    assert pdist(places(result.table)).min() > 50


def test_the_plan_does_not_depend_on_the_threads():
    x, y, v = np.random.default_rng(0).uniform(0, 3000, (3, 1100))
    table = pd.DataFrame({"x": x, "y": y, "v": v})
    one, two = (geointerp.plan(table, "v", variogram=MODEL, count=8, threads=n).table for n in (1, 2))
    pd.testing.assert_frame_equal(one, two, check_exact=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "count="),
        ({"count": 30, "min_distance": 120}, "no room for 30 new samples at least 120 units apart"),
        (
            {"count": 3, "min_distance": 900},
            r"as far from the \d+ existing samples: no place .* Lower min_distance=, or",
        ),
        ({"count": 3, "exclude": SQUARE}, "no room for a sample"),
        ({"count": 3, "mask": shapely.box(5000, 0, 6000, 10)}, "misses the data"),
        ({"count": 3, "threshold": 50}, "surely below"),
        ({"target_error": 0.3}, "nugget alone leaves 0.316"),
        ({"count": 3, "gpx": "p.gpx"}, "no CRS"),
        ({"count": 3, "gpx": "p.csv"}, r"must end in \.gpx"),
    ],
)
def test_refusals(plan, tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(GeointerpError, match=message):
        plan(output="p.gpkg", **options)
    assert not list(tmp_path.iterdir())


def test_refusals_of_a_first_survey(samples):
    with pytest.raises(GeointerpError, match="value="):
        geointerp.plan(samples, count=3)
    with pytest.raises(GeointerpError, match="threshold= needs samples"):
        geointerp.plan(SQUARE, count=3, threshold=1)
    with pytest.raises(GeointerpError, match="no room for 30"):
        geointerp.plan(SQUARE, count=30, min_distance=400)
