"""Realisations on grids and at points, and their summaries."""

import shutil

import geopandas
import numpy as np
import pytest
import rasterio
import shapely
from rasterio.transform import from_origin

import geointerp
from geointerp import InputError, LimitError
from geointerp.core import cells


def read(path):
    with rasterio.open(path) as raster:
        return raster.read()


@pytest.mark.parametrize("more", [{}, {"neighbors": 12}, {"block": True}], ids=["global", "local", "blocks"])
def test_a_seed_gives_the_same_whatever_the_tiles_threads_and_number(more, samples, settings, monkeypatch):
    whole = geointerp.simulate(samples, "grade", **settings, **more, threads=1).realizations
    other = geointerp.simulate(samples, "grade", **settings, **more, seed=1).realizations
    assert not np.isclose(whole, other).mean() > 0.05
    few = geointerp.simulate(samples, "grade", **settings | {"realizations": 2}, **more).realizations
    np.testing.assert_allclose(few, whole[:2], rtol=1e-9)
    monkeypatch.setattr(cells, "_POINTS_A_TILE", 120)
    np.testing.assert_array_equal(
        geointerp.simulate(samples, "grade", **settings, **more, threads=3).realizations, whole
    )


def test_a_cluster_gives_the_same(samples, settings):
    from distributed import Client

    alone = geointerp.simulate(samples, "grade", **settings, cutoffs=1)
    with Client(processes=False, n_workers=1, threads_per_worker=2, dashboard_address=None) as client:
        shared = geointerp.simulate(samples, "grade", **settings, cutoffs=1, scheduler=client)
    assert shared.grade_tonnage.equals(alone.grade_tonnage)


def test_the_summaries_are_those_of_the_realisations(samples, settings, tmp_path, monkeypatch):
    monkeypatch.setattr(cells, "_POINTS_A_TILE", 120)
    mask = shapely.Point(500_500, 500).buffer(400)
    files = {name: tmp_path / f"{name}.tif" for name in ("output", "estimate", "error")}
    result = geointerp.simulate(samples, "grade", **settings, **files, mask=mask, quantiles=0.25, exceed=1.5)
    fields = read(files["output"])
    assert fields.shape == (30, 20, 20) and np.isnan(fields[:, 0, 0]).all() and np.isfinite(fields[:, 10, 10]).all()
    expected = {
        "estimate": (fields.mean(axis=0), result.estimate),
        "error": (fields.std(axis=0, ddof=1), result.std_error),
        "output_q25": (np.quantile(fields, 0.25, axis=0, method="weibull"), result.quantile(0.25)),
        "output_above_1.5": ((fields > 1.5).mean(axis=0) + 0 * fields[0], result.exceedance(1.5)),
    }
    for name, (wanted, returned) in expected.items():
        np.testing.assert_allclose(read(tmp_path / f"{name}.tif")[0], wanted, rtol=1e-4)
        np.testing.assert_allclose(returned, wanted, rtol=1e-4)
    np.testing.assert_allclose(result.realizations, fields, rtol=1e-6)


def test_a_block_is_the_mean_of_its_points(samples, settings):
    blocks = geointerp.simulate(
        samples,
        "grade",
        **settings | {"variogram": "gaussian(partial_sill=0.9, range=60) + nugget(0)"},
        block=True,
        block_points=5,
    ).realizations
    points = geointerp.simulate(
        samples,
        "grade",
        **settings | {"variogram": "gaussian(partial_sill=0.9, range=60) + nugget(0)", "cell_size": 10},
    ).realizations
    np.testing.assert_allclose(blocks, points.reshape(30, 20, 5, 20, 5).mean(axis=(2, 4)), rtol=2e-3)


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"transform": "log"},
        {"transform": "box-cox"},
        {"drift": "linear"},
        {"trend": "polynomial"},
        {"domain": "rock"},
    ],
    ids=str,
)
def test_every_realisation_honours_the_samples(more, samples, tmp_path):
    result = geointerp.simulate(samples, "grade", at=samples, realizations=20, at_output=tmp_path / "out.gpkg", **more)
    np.testing.assert_allclose(result.realizations, np.tile(samples.grade, (20, 1)), rtol=1e-5)
    written = geopandas.read_file(tmp_path / "out.gpkg")
    assert list(written)[:5] == ["grade", "rock", "estimate", "std_error", "sim_01"]


def test_points_get_what_the_cells_at_their_places_get(samples, settings):
    grid = geointerp.simulate(samples, "grade", **settings).realizations
    at = geopandas.GeoDataFrame(geometry=[shapely.Point(500_125, 925), None], crs=32633)
    found = geointerp.simulate(samples, "grade", at=at, variogram=settings["variogram"], realizations=30)
    np.testing.assert_allclose(found.realizations[:, 0], grid[:, 1, 2], rtol=1e-3)
    assert np.isnan(found.table.estimate[1])


def test_zeros_keep_their_share(samples, settings):
    floored = samples.assign(grade=np.maximum(samples.grade - samples.grade.quantile(0.4), 0))
    fields = geointerp.simulate(
        floored, "grade", extent=settings["extent"], cell_size=25, decluster_size=1
    ).realizations
    assert fields.min() == 0 and (fields == 0).mean() == pytest.approx(0.4, abs=0.05)


def test_faults_and_domains_keep_a_step(samples, settings):
    stepped = samples.assign(grade=samples.grade + 20 * (samples.rock == "east"))
    sides = [shapely.box(500_000, 0, 500_500, 1000), shapely.box(500_500, 0, 501_000, 1000)]
    ways = [
        {"faults": shapely.LineString([(500_500, -10), (500_500, 1010)])},
        {"domain_polygons": geopandas.GeoDataFrame(geometry=sides, crs=32633)},
    ]
    for way in ways:
        fields = geointerp.simulate(stepped, "grade", **settings | {"variogram": None}, **way).realizations
        assert (fields[..., 9] < 10).mean() > 0.75 and (fields[..., 10] > 10).mean() > 0.75
    assert fields[..., :10].max() < 10 < fields[..., 10:].min()


def test_a_domain_may_have_its_own_variogram(samples, settings):
    result = geointerp.simulate(samples, "grade", **settings, domain="rock", domain_variograms="east=nugget(1)")
    assert [each["variogram"]["nugget"] for each in result.summary["domains"].values()] == [1, 0.1]


def test_a_covariate_shapes_the_realisations(samples, settings, write_raster):
    stripes = np.tile(np.arange(20.0) % 2, (20, 1))
    raster = write_raster("stripes.tif", stripes, from_origin(500_000, 1000, 50, 50))
    striped = samples.assign(grade=samples.grade * np.where(samples.geometry.x // 50 % 2, 5, 1))
    mean = geointerp.simulate(striped, "grade", like=raster, categorical=raster, transform="log").estimate
    assert mean[stripes == 1].mean() / mean[stripes == 0].mean() == pytest.approx(5, rel=0.15)


def test_the_report_says_whether_the_model_is_reproduced(samples, settings, tmp_path):
    good = geointerp.simulate(samples, "grade", **settings, cutoffs=1, block=True, report=tmp_path / "good.html")
    page = (tmp_path / "good.html").read_text(encoding="utf-8")
    assert not good.warnings and "Both are reproduced" in page and page.count("<img") == 3
    bad = geointerp.simulate(samples, "grade", **settings | {"variogram": "nugget(1)"}, mean=1.0)
    assert "do not reproduce the declustered histogram" in bad.warnings[0]
    assert not bad.summary["reproduction"]["reproduced"]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"variogram": "spherical(partial_sill=5000, range=300) + nugget(0)"}, "another scale"),
        ({"block": True, "block_points": 2, "cell_size": 1000}, "too coarse"),
        ({"block_points": 4}, "needs block=True"),
        ({"at_output": "out.csv"}, "needs at="),
        ({"realizations": 1, "exceed": 1}, "more than one"),
        ({"density": 2.5}, "thickness="),
        ({"offset": 1}, "offset="),
    ],
)
def test_what_makes_no_sense_is_refused(more, message, samples, settings):
    with pytest.raises(InputError, match=message):
        geointerp.simulate(samples, "grade", **settings | more)


def test_too_many_realisations_for_the_disk_are_refused_before_the_work(samples, settings, tmp_path, monkeypatch):
    usage = shutil.disk_usage(tmp_path)._replace(free=50_000_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    with pytest.raises((LimitError, geointerp.OutputError), match="fewer realizations="):
        geointerp.simulate(samples, "grade", **settings | {"cell_size": 1}, output=tmp_path / "out.tif")
    assert not list(tmp_path.iterdir())
