"""Realisations of block models."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from rasterio.transform import from_origin
from scipy.spatial.distance import cdist

import geointerp
from geointerp import InputError
from geointerp.core import cells

MODEL = "nugget(0.1) + exponential(partial_sill=1, scale=60, vertical_ratio=0.25)"
SETTINGS = {"z": "z", "crs": 32633, "cell_size": (50, 25, 10), "extent": (0, 0, 0, 200, 200, 40), "variogram": MODEL}


def covariance(a, b):
    return np.exp(-cdist(a * [1, 1, 4], b * [1, 1, 4]) / 60)


@pytest.fixture(scope="module")
def holes():
    random = np.random.default_rng(0)
    xyz = np.column_stack([random.uniform(0, 200, (15, 2)).repeat(10, axis=0), np.tile(np.arange(2.0, 40, 4), 15)])
    grade = 5 + np.linalg.cholesky(covariance(xyz, xyz) + 0.1 * np.eye(150)) @ random.normal(size=150)
    return pd.DataFrame(xyz, columns=list("xyz")).assign(grade=grade, rock=np.where(xyz[:, 2] > 20, "upper", "lower"))


def test_blocks_have_the_mean_and_variance_of_a_dense_solve(holes):
    settings = {**SETTINGS, "transform": "none", "mean": 5, "block": True, "block_points": 3, "realizations": 400}
    fields = geointerp.simulate(holes, "grade", **settings).realizations
    assert fields.shape == (400, 4, 8, 4)
    xyz, parts = holes[["x", "y", "z"]].to_numpy(), (np.array(list(np.ndindex(3, 3, 3))) + 0.5) / 3
    inverse, errors, ratios = np.linalg.inv(covariance(xyz, xyz) + 0.1 * np.eye(150)), [], []
    for level, row, column in np.ndindex(4, 8, 4):
        points = (parts + np.array([column, 7 - row, 3 - level])) * [50, 25, 10]
        across, found = covariance(xyz, points).mean(axis=1), fields[:, level, row, column]
        variance = covariance(points, points).mean() + 0.1 / 27 - across @ inverse @ across
        errors.append((found.mean() - 5 - across @ inverse @ (holes.grade - 5)) / np.sqrt(variance))
        ratios.append(found.var() / variance)
    assert np.abs(errors).max() < 0.2 and np.mean(ratios) == pytest.approx(1, abs=0.04)


def test_the_files_and_the_table_under_a_sloping_surface(holes, write_raster, tmp_path, monkeypatch):
    monkeypatch.setattr(cells, "_POINTS_A_TILE", 4)
    top = write_raster("top.tif", np.tile([38.0, 30, 20, 12], (8, 1)), from_origin(0, 200, 50, 25))
    pit = geopandas.GeoDataFrame(geometry=[shapely.box(0, 0, 75, 200)], crs=32633)
    files = {"output": tmp_path / "all.tif", "estimate": tmp_path / "mean.tif", "centroids": tmp_path / "blocks.csv"}
    result = geointerp.simulate(
        holes, "grade", **SETTINGS, **files, top=top, all_touched=True, domain="rock", polygons=pit, neighbors=24,
        realizations=20, density=2, cutoffs=(0, 5), exceed=5, report=tmp_path / "report.html",
    )  # fmt: skip
    with rasterio.open(files["output"]) as stack, rasterio.open(files["estimate"]) as mean:
        fields = stack.read().reshape(20, 4, 8, 4)
        assert stack.descriptions[5] == "grade realisation 2, z 25 (20 to 30)"
        np.testing.assert_allclose(mean.read(), fields.mean(axis=0), rtol=1e-5)
    np.testing.assert_allclose(result.realizations, fields, rtol=1e-6)
    blocks = pd.read_csv(files["centroids"]).set_index(["x", "y", "z"])
    assert len(blocks) == 8 * (4 + 3 + 2 + 2) and list(blocks) == ["estimate", "std_error", "above_5"]
    assert blocks.estimate[75, 187.5, 5] == pytest.approx(fields[:, 3, 0, 1].mean())
    tonnes = result.grade_tonnage.set_index(["cutoff", "kind", "zone"]).tonnes.sort_index()
    assert tonnes[0, "all", "all"] == pytest.approx(2 * 50 * 200 * (38 + 30 + 20 + 12))
    assert tonnes[0, "polygon"].sum() == pytest.approx(2 * 200 * (50 * 38 + 25 * 30))
    assert tonnes[0, "bench", "30 to 40"] == pytest.approx(2 * 50 * 200 * 8)
    assert tonnes[0, "domain", "upper"] == pytest.approx(2 * 50 * 200 * (18 + 10))
    assert tonnes[5, "bench"].sum() == pytest.approx(tonnes[5, "all", "all"])
    assert not any("polygons" in text for text in result.warnings)


def test_points_in_space_honour_the_samples(holes):
    found = geointerp.simulate(holes, "grade", z="z", at=holes, variogram=MODEL, realizations=3).realizations
    np.testing.assert_allclose(found, np.tile(holes.grade, (3, 1)), rtol=1e-5)


def test_barren_and_barely_sampled_domains(holes):
    holes = holes.assign(grade=holes.grade.where(holes.z < 30, 0), rock=np.where(holes.z < 30, "ore", "cover"))
    holes.loc[:2, "rock"] = "dyke"
    result = geointerp.simulate(holes, "grade", **SETTINGS, domain="rock", realizations=20, cutoffs=1)
    assert (result.realizations[:, 0] == 0).all() and np.isnan(result.realizations[:, 3]).any()
    assert "'dyke' has 3 samples" in result.warnings[-1]


def test_the_command_takes_the_grid_as_blocks_does(holes, cli_summary, tmp_path):
    holes.to_csv(tmp_path / "holes.csv")
    grid = ("--cell-size", 50, 25, 10, "--extent", 0, 0, -10, 200, 200, 40)
    summary = cli_summary("simulate", "holes.csv", "--value", "grade", "--z", "z", *grid, "--variogram", MODEL)
    assert [summary["grid"][name] for name in ("levels", "rows", "columns")] == [5, 8, 4]


@pytest.mark.parametrize(
    ("more", "message"),
    [({"cell_size": 10}, "block_sides="), ({"z": None}, "z="), ({"thickness": 2}, "no thickness")],
)
def test_the_options_of_maps_and_of_models_do_not_mix(more, message, holes):
    with pytest.raises(InputError, match=message):
        geointerp.simulate(holes, "grade", **SETTINGS | more)
