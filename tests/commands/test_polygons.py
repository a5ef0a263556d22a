"""``predict --at POLYGONS``."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.spatial.distance import cdist

import geointerp
from geointerp import InputError

MODEL = "nugget(0.1) + exponential(partial_sill=1, scale=150)"
SHAPES = [
    shapely.box(400, 500, 900, 900) - shapely.box(500, 600, 800, 800),
    shapely.box(0, 0, 200, 100) | shapely.box(700, 0, 800, 300),
    shapely.Polygon([(100, 300), (400, 300), (100, 700)]),
]


@pytest.fixture(scope="module")
def samples(gaussian_field):
    xy, values = gaussian_field(60, lambda dx, dy: np.exp(-np.hypot(dx, dy) / 150), nugget=0.1)
    return pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], "value": values, "half": np.arange(60) % 2})


def predicted(samples, shapes, **options):
    return geointerp.predict(samples, "value", at=geopandas.GeoDataFrame(geometry=shapes), crs="none", **options)


def dense(samples, nodes):
    xy = samples[["x", "y"]].to_numpy()
    system = np.block([[np.exp(-cdist(xy, xy) / 150) + 0.1 * np.eye(60), np.ones((60, 1))], [np.ones(60), 0]])
    side = np.append(np.exp(-cdist(xy, nodes) / 150).mean(axis=1), 1)
    weights = np.linalg.solve(system, side)
    return weights[:-1] @ samples.value, np.sqrt(np.exp(-cdist(nodes, nodes) / 150).mean() - weights @ side)


@pytest.mark.parametrize(("neighbors", "tolerance"), [(None, 0.02), (40, 0.03)])
def test_holes_parts_and_specks_equal_a_dense_solve(neighbors, tolerance, samples):
    grid = np.stack(np.meshgrid(*[np.arange(5.0, 1000, 10)] * 2), axis=-1).reshape(-1, 2)
    nodes = [*(grid[shapely.contains_xy(shape, *grid.T)] for shape in SHAPES), np.array([[333.0, 444]])]
    shapes = [*SHAPES, shapely.Point(333, 444).buffer(0.001)]
    table = predicted(samples, shapes, variogram=MODEL, neighbors=neighbors, area_unit="ha").table
    mean, error = np.transpose([dense(samples, each) for each in nodes])
    np.testing.assert_allclose(table.estimate, mean, atol=tolerance)
    np.testing.assert_allclose(table.std_error, error, rtol=tolerance)
    np.testing.assert_allclose(table.area_ha, shapely.area(shapes) / 1e4)
    np.testing.assert_allclose(table[["total", "total_error"]].T, table[["estimate", "std_error"]].T * table.area_ha)


@pytest.mark.parametrize("options", [{"no_validation": True}, {"method": "idw", "calibrate": True}], ids=str)
def test_other_methods_have_errors_like_krigings(options, samples):
    exact, found = (predicted(samples, SHAPES, **each).table for each in ({"variogram": MODEL}, options))
    assert (found.std_error / exact.std_error).between(0.65, 1.5).all()
    assert (abs(found.estimate - exact.estimate) < 2 * exact.std_error).all()


def test_a_method_without_errors_gives_means(samples):
    plane = samples.assign(value=samples.x + 2 * samples.y)
    table = predicted(plane, SHAPES, method="mls").table
    np.testing.assert_allclose(table.estimate, shapely.get_coordinates(shapely.centroid(SHAPES)) @ [1, 2], rtol=1e-4)
    assert table.std_error.isna().all()


def test_rows_with_no_area_or_no_estimate_stay_blank(samples):
    shapes = [None, SHAPES[0], shapely.box(900, 0, 2000, 1000)]
    result = predicted(samples, shapes, variogram=MODEL, max_distance=300, quantiles=0.95)
    assert result.table.estimate.isna().tolist() == [True, False, True]
    assert result.table.q95[1] == pytest.approx(result.table.estimate[1] + 1.645 * result.table.std_error[1], abs=1e-3)
    assert "no area" in result.warnings[0] and "has no estimate" in result.warnings[1]


def test_bounds_hold_for_quantiles_and_chances(samples):
    table = predicted(samples, SHAPES, variogram=MODEL, upper_bound=0.1, exceed=0.1, quantiles=0.999).table
    assert (table["above_0.1"] == 0).all() and table.q99_9.max() == 0.1


def test_parts_share_one_area(samples):
    table = predicted(samples, SHAPES, variogram=MODEL, by="half").table
    assert {"area_m2", "estimate_0", "total_1", "total_error_1"} < set(table)


def test_polygons_keep_their_crs_and_may_be_text(meuse, sample_layers, tmp_path):
    outline = geopandas.read_file(sample_layers / "meuse_outline.gpkg")
    own = geointerp.predict(meuse, "zinc", at=outline, method="kriging", target_crs=4326).table
    geointerp.predict(meuse, "zinc", at=outline.to_crs(4326), method="kriging", output=tmp_path / "out.gpkg")
    written = geopandas.read_file(tmp_path / "out.gpkg")
    assert written.crs == own.crs == 4326 and written.area_m2[0] == pytest.approx(outline.area[0], rel=1e-4)
    np.testing.assert_allclose(own.total_bounds, written.total_bounds)
    text = pd.DataFrame({"wkt": outline.geometry.to_wkt()})
    found = geointerp.predict(meuse, "zinc", at=text, at_crs=meuse.crs, method="kriging").table
    np.testing.assert_allclose([found.estimate[0], written.estimate[0]], own.estimate[0], rtol=1e-3)


def test_options_for_points_and_for_polygons_do_not_mix(samples):
    with pytest.raises(InputError, match="block_size="):
        predicted(samples, SHAPES, block_size=10)
    with pytest.raises(InputError, match="area_unit="):
        predicted(samples, [shapely.Point(0, 0)], area_unit="ha")
