"""Many covariates in the automatic method, their influence and novelty, and terrain from a DEM."""

import numpy as np
import pandas as pd
import pytest
import rasterio
from rasterio.transform import from_origin

import geointerp
from geointerp.geodata.survey.covariates import Covariate, CovariateReader
from geointerp.geodata.survey.terrain import MEASURES, Terrain

ORIGIN = np.array([500_000.0, 5_000_000])
EAST, NORTH = np.meshgrid(np.arange(5, 1000, 10.0), np.arange(995, 0, -10.0))
CELLS = from_origin(ORIGIN[0], ORIGIN[1] + 1000, 10, 10)


def table(xy, **columns):
    return pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], **columns})


def test_two_hundred_covariates_do_not_overfit_sixty_samples(terrain):
    random = np.random.default_rng(0)
    xy, z = random.uniform(0, 1000, (460, 2)), random.normal(size=(460, 200))
    value = 2 * z[:, 3] - z[:, 150] + 0.5 * terrain(200)(xy) + 0.2 * random.normal(size=460)
    rows = table(xy, value=value, **{f"band_{i}": column for i, column in enumerate(z.T)})
    found = geointerp.predict(rows[:60], "value", at=rows[60:], covariate="band_*", no_validation=True)
    errors = found.table.estimate - value[60:]
    assert errors.std() < 0.35 * value.std()
    assert 0.82 < np.mean(errors.abs() < 1.645 * found.table.std_error) < 0.99
    first, second = sorted(found.summary["covariates"], key=lambda each: -each["share"])[:2]
    assert [(each["name"], each["direction"]) for each in (first, second)] == [
        ("band_3", "rises"),
        ("band_150", "falls"),
    ]
    assert first["effect"] == pytest.approx(2, rel=0.3) and (found.table.novelty > 1).mean() < 0.1


@pytest.fixture
def rising(write_raster):
    """The samples cover the whole square, but miss a hill on which the covariate goes far higher."""
    random, hill = np.random.default_rng(1), np.hypot(EAST - 500, NORTH - 500) < 60
    wetness = np.sin(EAST / 70) * np.cos(NORTH / 90) + 4 * hill
    cells = random.choice(np.flatnonzero(np.hypot(EAST - 500, NORTH - 500) > 80), 80, replace=False)
    xy = np.column_stack([EAST.ravel(), NORTH.ravel()])[cells] + ORIGIN
    samples = table(xy, value=10 + np.tanh(2 * wetness.ravel()[cells]) + 0.1 * random.normal(size=80))
    raster = write_raster("wetness.tif", wetness, CELLS)
    return {"input": samples, "value": "value", "covariate": raster, "like": raster, "crs": 32633}, hill


def test_cells_outside_the_sampled_covariates_are_flagged_and_their_errors_widen(rising, tmp_path):
    given, hill = rising
    surface = geointerp.interpolate(**given, no_validation=True, novelty=tmp_path / "n.tif", report=tmp_path / "r.html")
    with rasterio.open(tmp_path / "n.tif") as written:
        assert written.read(1) == pytest.approx(surface.novelty, rel=1e-6)
    assert (surface.novelty[hill] > 1).all() and (surface.novelty[~hill] > 1).mean() < 0.02
    assert surface.std_error[hill].min() > 4 * np.median(surface.std_error[~hill])
    assert surface.summary["map"]["novel_share"] == np.mean(surface.novelty > 1)
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "Which covariates mattered" in page and "unlike those" in page


def test_kriging_flags_them_too(rising):
    given, hill = rising
    surface = geointerp.interpolate(**given, method="kriging")
    assert (surface.novelty[hill] > 1).all() and any("novelty above 1" in note for note in surface.notes)


def test_a_saved_choice_with_faults_and_blocks(rising, tmp_path):
    import shapely

    given = rising[0] | {"like": None, "cell_size": 100, "no_validation": True}
    given["faults"] = shapely.LineString(ORIGIN + np.array([[300, -50], [330, 1050]]))
    first = geointerp.interpolate(**given, save_choice=tmp_path / "choice.json")
    again = geointerp.interpolate(**given, choice=tmp_path / "choice.json", block=True)
    assert "covariates" in first.summary["auto"]["chosen"] == again.summary["auto"]["chosen"]
    assert np.nanmean(again.estimate) == pytest.approx(np.nanmean(first.estimate), abs=0.1)


def test_terrain_equals_the_derivatives_of_a_known_surface(write_raster):
    dem = str(write_raster("dem.tif", 300 + 0.1 * NORTH - 1e-4 * ((EAST - 500) ** 2 + (NORTH - 500) ** 2), CELLS))
    derived = [Covariate(dem, False, terrain=Terrain(each).scaled(10, 2000)) for each in MEASURES]
    xy = np.array([[505.0, 505], [305, 705], [705, 255]])
    with CovariateReader(derived, None) as reader:
        _, slope, curvature, relative = reader.at(xy + ORIGIN).T
        at_the_edge, outside = reader.at(ORIGIN + np.array([[5.0, 505], [-50, 505]]))
    assert slope == pytest.approx(np.hypot(2e-4 * (xy[:, 0] - 500), 0.1 - 2e-4 * (xy[:, 1] - 500)))
    assert curvature == pytest.approx(4e-4) and relative == pytest.approx(1e-4 * 100**2, rel=0.01)
    assert at_the_edge[2:] == pytest.approx([4e-4, 1], rel=0.02) and np.isnan(outside).all()


def test_a_plane_gives_only_its_height(rising, write_raster):
    dem = write_raster("plane.tif", 200 + 0.02 * EAST, CELLS)
    inner = rising[0]["input"].query("500_100 < x < 500_900")
    found = geointerp.validate(inner, "value", terrain=dem, crs=32633, method="kriging", folds=2)
    assert sum("Left out the covariate plane.tif" in note for note in found.notes) == 3


def test_a_path_may_start_at_home(rising, tmp_path, monkeypatch, write_raster):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    (tmp_path / "wetness.tif").rename(tmp_path / "wetness")
    assert Covariate("~/wetness", False).is_raster and not Covariate("~no such user", False).is_raster


@pytest.mark.parametrize(
    ("options", "message"),
    [({"covariate": "b*"}, "No column matches"), ({"covariate": None, "novelty": "n.tif"}, "needs covariate=")],
)
def test_refusals(rising, options, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(geointerp.InputError, match=message):
        geointerp.interpolate(**rising[0] | options)
