"""Plans on faulted ground, against dense solves and against the maps that follow them."""

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from matplotlib.collections import LineCollection
from rasterio.transform import Affine
from scipy.spatial.distance import cdist

import geointerp
from geointerp import GeointerpError

MODEL = "nugget(0.1) + exponential(partial_sill=1, scale=150)"
SQUARE = shapely.box(0, 0, 1000, 1000)
THROUGH = shapely.LineString([(640, -10), (760, 1010)])
ENDING = shapely.MultiLineString([[(503, -10), (497, 610)], [(150, 805), (420, 701), (803, 853)]])
CORNER = shapely.LineString([(790, 1010), (1010, 790)])  # cuts off 2% of the square


@pytest.fixture(scope="module")
def samples(gaussian_field):
    xy, values = gaussian_field(80, lambda dx, dy: np.exp(-np.hypot(dx, dy) / 150), nugget=0.1)
    return pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], "v": values})


@pytest.fixture(scope="module")
def western(samples):
    return samples[samples.x < 600]


def plan(samples, **options):
    return geointerp.plan(samples, "v", **{"variogram": MODEL, "mask": SQUARE, **options})


def places(table):
    return table[["x", "y"]].to_numpy()


def is_east(table):
    return table.x > 640 + 120 * (table.y + 10) / 1020


def hidden(first, second, faults):
    ends = np.stack(np.broadcast_arrays(first[:, None], second[None]), axis=2)
    return shapely.intersects(shapely.linestrings(ends), faults)


def mapped_errors(samples, new, **options):
    """The standard errors of the map that follows the plan, whose new values do not matter to them."""
    both = pd.concat([samples, new[["x", "y"]].assign(v=0.0)])
    options = {"variogram": MODEL, "extent": (0, 0, 1000, 1000), "cell_size": 8, **options}
    return geointerp.interpolate(both, "v", method="kriging", **options).std_error


def root_mean_square(errors):
    return np.sqrt(np.nanmean(np.square(errors, dtype=float)))


@pytest.mark.parametrize("faults", [THROUGH, ENDING], ids=["through", "ending"])
@pytest.mark.parametrize(
    "model",
    [
        {},
        {"drift": "linear"},
        {"variogram": "nugget(0.002) + gaussian(partial_sill=1, range=300)"},
        {"variogram": "nugget(0.1) + spherical(partial_sill=1, range=500, azimuth=30, ratio=0.3)"},
    ],
    ids=["ordinary", "drift", "smooth", "anisotropic"],
)
def test_the_errors_are_those_of_the_map(samples, tmp_path, faults, model):
    result = plan(samples, count=12, faults=faults, cell_size=20, error=tmp_path / "e.tif", **model)
    account = result.summary["plan"]
    before = mapped_errors(samples, result.table[:0], faults=faults, **model)
    after = mapped_errors(samples, result.table, faults=faults, **model)
    on_its_grid = mapped_errors(samples, result.table, faults=faults, cell_size=20, **model)
    with rasterio.open(tmp_path / "e.tif") as raster:
        np.testing.assert_allclose(raster.read(1), on_its_grid, atol=1e-5)
    assert account["error_before"] == pytest.approx(root_mean_square(before), rel=0.005)
    assert account["error_after"] == pytest.approx(root_mean_square(after), rel=0.005)
    assert (np.diff(account["errors"]) < 0).all()


def test_the_variogram_is_fitted_as_the_map_fits_it(samples):
    stepped = samples.assign(v=samples.v + 20 * is_east(samples))
    result = plan(stepped, count=2, faults=THROUGH, variogram=None)
    mapped = geointerp.interpolate(stepped, "v", method="kriging", faults=THROUGH, cell_size=100)
    assert result.summary["variogram"] == mapped.summary["variogram"]
    assert result.summary["variogram"] != plan(stepped, count=2, variogram=None).summary["variogram"]
    assert result.summary["faults"] == {"segments": 1}


@pytest.mark.parametrize("options", [{}, {"threshold": 1.5}, {"transform": "log", "offset": 10}, {"drift": "linear"}])
def test_a_block_with_no_sample_gets_the_first(western, tmp_path, options):
    result = plan(western, count=6, faults=THROUGH, error=tmp_path / "e.tif", **options)
    assert is_east(result.table)[0]
    assert np.isfinite(result.summary["plan"]["errors"]).all()
    assert result.summary["plan"]["unseen_share"] == 0
    assert not result.warnings
    with rasterio.open(tmp_path / "e.tif") as raster:
        assert (raster.read(1) > 0).mean() > 0.99


def test_a_small_block_comes_before_the_gaps_of_a_large_one(samples):
    table = plan(samples[samples.x + samples.y < 1750], count=2, faults=CORNER).table
    assert (table.x + table.y > 1800).any()


def test_blocks_that_are_left_without_a_sample_are_reported(western):
    result = plan(western, count=1, faults=shapely.MultiLineString([THROUGH, CORNER]))
    assert result.summary["plan"]["unseen_share"] == pytest.approx(0.02, abs=0.003)
    assert "faults still hide" in result.warnings[0]


def test_ground_that_no_candidate_sees_is_left_out_as_in_the_map(western):
    x, y = np.random.default_rng(0).uniform(0, 600, (2, 20))
    result = plan(western, count=5, faults=THROUGH, candidates=pd.DataFrame({"x": x, "y": y}))
    after = mapped_errors(western, result.table, faults=THROUGH)
    assert result.summary["plan"]["error_after"] == pytest.approx(root_mean_square(after), rel=0.005)
    assert "Faults hide 30." in result.warnings[0]


def test_a_covariate_is_external_drift_as_in_the_map(western, write_raster):
    rows, columns = np.mgrid[:50, :50]
    raster = write_raster("a.tif", np.sin(rows / 6) + columns / 30, Affine(20, 0, 0, 0, -20, 1000), crs=None)
    result = plan(western, count=12, faults=THROUGH, covariate=raster)
    after = mapped_errors(western, result.table, faults=THROUGH, covariate=raster)
    assert result.summary["plan"]["error_after"] == pytest.approx(root_mean_square(after), rel=0.005)


def test_a_large_survey_with_a_bare_block_agrees_with_its_map():
    x, y, v = np.random.default_rng(0).uniform(0, 1000, (3, 1000))
    samples = pd.DataFrame({"x": x, "y": y, "v": v / 300})
    samples = samples[~is_east(samples)]
    result = plan(samples, count=20, faults=THROUGH)
    after = mapped_errors(samples, result.table, faults=THROUGH)
    assert np.isfinite(after).all()
    assert result.summary["plan"]["error_after"] == pytest.approx(root_mean_square(after), rel=0.005)


@pytest.mark.parametrize("variogram", [None, MODEL])
def test_a_first_survey_samples_every_block_early(variogram):
    faults = shapely.MultiLineString([THROUGH, CORNER])
    table = geointerp.plan(SQUARE, count=12, faults=faults, variogram=variogram).table
    blocks = is_east(table).astype(int) + (table.x + table.y > 1800)
    assert set(blocks[:4]) == {0, 1, 2}
    assert 7 <= (blocks == 0).sum() <= 9


@pytest.mark.parametrize("faults", [THROUGH, ENDING], ids=["through", "ending"])
def test_a_first_survey_measures_no_distance_across_a_fault(faults):
    cells = np.stack(np.meshgrid(*[np.arange(10.1, 1000, 20)] * 2), axis=-1).reshape(-1, 2)

    def mean_distance(table):
        distances = np.where(hidden(cells, places(table), faults), np.inf, cdist(cells, places(table)))
        return distances.min(axis=1).mean()

    table = geointerp.plan(SQUARE, count=30, faults=faults).table
    assert table["distance"].iloc[-1] == pytest.approx(mean_distance(table), rel=0.01)
    assert mean_distance(table) < mean_distance(geointerp.plan(SQUARE, count=30).table)
    pairs = places(table[table.purpose == "close pair"])
    assert not hidden(pairs, places(table)[: len(pairs)], faults).diagonal().any()


def test_the_plot_shows_the_faults(samples):
    axes = plan(samples, count=2, faults=ENDING).plot().axes[0]
    lines = [each for each in axes.collections if isinstance(each, LineCollection)]
    assert len(lines[0].get_segments()) == 3


def test_faults_that_miss_the_area(samples):
    beside = shapely.LineString([(1100, 0), (1100, 1000)])
    assert "no line passes through the area" in plan(samples, count=1, faults=beside).warnings[0]
    with pytest.raises(GeointerpError, match="fault layer misses the data"):
        geointerp.plan(SQUARE, count=3, faults=shapely.LineString([(9000, 0), (9000, 1000)]))
