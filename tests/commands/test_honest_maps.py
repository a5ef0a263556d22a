"""The default map claims no more than it knows."""

from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import geointerp
from geointerp import InputError, Variogram
from geointerp.report.verdicts import misfit_remark, msse_remark

FIXTURES = Path(__file__).parent.parent / "fixtures"
MODEL = "nugget(25000) + spherical(partial_sill=135000, range=830)"


def table(xy, values):
    return pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], "v": values})


def test_the_stated_accuracy_is_that_of_the_targets_between_lines(terrain, survey_lines):
    truth, xy = terrain(150), survey_lines(125, 15)
    targets = np.random.default_rng(0).uniform(0, 1000, (2000, 2))
    found = geointerp.predict(table(xy, truth(xy)), "v", at=table(targets, 0))
    scores, true = found.summary["validation"], np.sqrt(np.mean((found.table.estimate - truth(targets)) ** 2))
    assert scores["rmse"] == pytest.approx(true, rel=0.2)
    assert scores["by_distance"][0]["rmse"] < scores["by_distance"][-1]["rmse"]


def test_random_folds_warn_on_lines_and_the_distance_scheme_does_not_flatter(terrain, survey_lines):
    truth, xy = terrain(150), survey_lines(125, 8)
    samples, targets = table(xy, truth(xy)), np.random.default_rng(0).uniform(0, 1000, (2000, 2))
    true = np.sqrt(np.mean((geointerp.IDW().fit(xy, truth(xy)).predict(targets) - truth(targets)) ** 2))
    folds, distance = (geointerp.validate(samples, "v", method="idw", scheme=each) for each in ("k-fold", "distance"))
    assert any("flatters" in text for text in folds.warnings)
    assert not any("flatters" in text for text in distance.warnings)
    assert folds.summary["validation"]["rmse"] < 0.7 * true
    assert distance.summary["validation"]["rmse"] == pytest.approx(true, rel=0.2)
    ranked = geointerp.compare(samples, "v", methods=["idw", "lpi"], scheme="distance").table.set_index("method")
    assert ranked.rmse["idw"] == pytest.approx(distance.summary["validation"]["rmse"])


def test_dense_lines_get_cells_that_suit_them_and_no_seams(terrain, survey_lines):
    xy = survey_lines(50, 1, 400)
    samples = table(xy, terrain(150)(xy))
    surface = geointerp.interpolate(samples, "v", cell_size=1, extent=(0, 100, 400, 140), no_validation=True)
    steps = np.abs(np.diff(surface.estimate, axis=1))
    assert steps[:, 22::50].mean() * 2 > max(steps[:, column::50].mean() for column in (23, 24, 25))
    assert geointerp.interpolate(samples, "v", method="idw").summary["grid"]["cell_size"] == 4


@pytest.mark.parametrize("method", ["auto", "kriging"])
def test_disagreeing_passes_throw_no_false_low(method):
    samples = pd.read_csv(FIXTURES / "towed_sensor.csv")
    surface = geointerp.interpolate(samples, "EC", cell_size=2, method=method, no_validation=method == "auto")
    assert surface.estimate.min() > samples.EC.min() - 3


def test_nothing_is_invented_beside_meuse_or_a_transect(meuse):
    far = pd.DataFrame({"x": [178_700, 179_000, 179_800, 179_700], "y": [332_600, 333_400, 333_500, 333_000]})
    assert geointerp.predict(meuse, "zinc", at=far, no_validation=True).table.estimate.max() < 750
    random = np.random.default_rng(5)
    along = np.sort(random.uniform(0, 3000, 30))
    line = table(np.column_stack([along, along + random.normal(0, 2, 30)]), along / 100 + random.normal(0, 1, 30))
    estimate = geointerp.interpolate(line, "v", cell_size=100, no_validation=True).estimate
    assert line.v.min() - 1 < estimate.min() < estimate.max() < line.v.max() + 1


def test_a_map_that_is_largely_extrapolation_says_so_and_footprint_ends_that(tmp_path):
    options = {"method": "idw", "cell_size": 3, "crs": "EPSG:32755"}
    full = geointerp.interpolate(FIXTURES / "paddock.csv", "Yield", footprint_outline=tmp_path / "f.gpkg", **options)
    stopped = geointerp.interpolate(FIXTURES / "paddock.csv", "Yield", footprint=True, **options)
    assert np.isfinite(full.estimate).all()
    assert any("extrapolation" in text for text in full.warnings)
    assert not any("extrapolation" in text for text in stopped.warnings)
    assert full.summary["map"]["outside_share"] == pytest.approx(0.48, abs=0.04)
    assert full.summary["map"]["inside"]["mean"] == pytest.approx(np.nanmean(stopped.estimate), rel=0.02)
    outline = geopandas.read_file(tmp_path / "f.gpkg")
    assert outline.crs == 32755
    assert outline.area[0] == pytest.approx(9 * np.isfinite(stopped.estimate).sum(), rel=0.02)


def test_a_footprint_in_degrees_covers_the_same_share(meuse):
    shares = [
        np.isfinite(geointerp.interpolate(meuse, "zinc", method="idw", footprint=True, target_crs=crs).estimate).mean()
        for crs in (None, 4326)
    ]
    assert shares[1] == pytest.approx(shares[0], abs=0.03)


def test_all_touched_keeps_every_cell_that_the_mask_overlaps(meuse):
    mask = shapely.Point(180_000, 331_500).buffer(333)
    options = {"method": "idw", "cell_size": 100, "mask": geopandas.GeoSeries([mask], crs=meuse.crs)}
    surface = geointerp.interpolate(meuse, "zinc", all_touched=True, **options)
    row, column = np.indices(surface.estimate.shape)
    cells = shapely.box(*surface.transform * (column, row + 1), *surface.transform * (column + 1, row))
    assert np.array_equal(np.isfinite(surface.estimate), shapely.area(shapely.intersection(cells, mask)) > 0)
    with pytest.raises(InputError, match="all_touched=True needs"):
        geointerp.interpolate(meuse, "zinc", all_touched=True)


def test_expected_areas_have_the_extremes_that_a_smooth_map_lacks(terrain, tmp_path):
    truth, xy = terrain(40), np.random.default_rng(0).uniform(0, 1000, (3300, 2))
    options = {"method": "kriging", "levels": [-1, 1], "classes": tmp_path / "c.gpkg"}
    classes = pd.DataFrame(geointerp.interpolate(table(xy[:300], truth(xy[:300])), "v", **options).summary["classes"])
    true = np.bincount(np.digitize(truth(xy[300:]), [-1, 1])) / 3000
    assert classes.expected_share.to_numpy() == pytest.approx(true, abs=0.05)
    assert classes.share[1] > true[1] + 0.1
    assert classes.expected_area.sum() == pytest.approx(classes.area.sum())


def test_the_report_says_what_its_figures_describe_and_explains_bad_ones(meuse, tmp_path):
    wrong = "nugget(2500) + spherical(partial_sill=13500, range=830)"
    geointerp.interpolate(meuse, "zinc", variogram=wrong, cell_size=100, report=tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    for words in (
        "Inside the footprint",
        "Half of the cells lie within",
        "lies below the points",
        "which are too small",
    ):
        assert words in page
    curve = geointerp.empirical_variogram(meuse.get_coordinates(), meuse.zinc)
    assert not misfit_remark(curve, Variogram.parse(MODEL), "given", "m", {})
    assert not msse_remark({"validation": {"msse": 1.1, "coverage_90": 0.9}})
    assert "few very large errors" in msse_remark({"validation": {"msse": 3, "coverage_90": 0.9}})
