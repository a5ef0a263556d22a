import geopandas
import numpy as np
import pytest
import shapely

import geointerp
from geointerp.geodata.grids.shapes import read_polygons


@pytest.fixture
def fiji(failing):
    options = {"target_crs": "EPSG:4326", "cell_size": 0.05, "method": "idw"}
    return lambda mask, **more: geointerp.interpolate(
        failing / "antimeridian/samples.csv", "v", mask=mask, **options | more
    )


def test_masks_across_180_degrees(fiji, failing):
    both = fiji(failing / "antimeridian/both_sides.gpkg", hull=True)
    assert both.estimate.shape == (16, 16)
    assert both.bounds == pytest.approx((179.6, -16.9, 180.4, -16.1))
    assert np.nanmean(both.estimate) == pytest.approx(-6.5, abs=0.1)
    west = fiji(failing / "antimeridian/west_side.gpkg")
    assert west.bounds == pytest.approx((180.05, -16.9, 180.4, -16.1))
    assert np.isfinite(west.estimate).all()


def test_one_ring_across_180_degrees_and_an_extent_on_the_other_turn(fiji):
    ring = geopandas.GeoSeries(
        [shapely.Polygon([(179.6, -16.9), (-179.6, -16.9), (-179.6, -16.1), (179.6, -16.1)])], crs=4326
    )
    east, west = fiji(ring), fiji(ring, extent=(-180.4, -16.9, -179.6, -16.1))
    assert east.estimate.shape == (16, 16) and np.isfinite(east.estimate).all()
    np.testing.assert_allclose(west.estimate, east.estimate)
    assert np.isfinite(fiji(ring, target_crs=None, cell_size=5000).estimate).mean() > 0.85


@pytest.mark.parametrize("wander", [0, 2])
@pytest.mark.parametrize("direction", [1, -1])
def test_a_boundary_traced_twice_keeps_its_field(wander, direction):
    turns = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    lap = 100 * np.column_stack([np.cos(turns), np.sin(turns)])
    second = (lap + np.random.default_rng(0).normal(0, wander, lap.shape))[::direction]
    pond = shapely.box(-10, -10, 10, 10)
    area = read_polygons(shapely.Polygon([*lap, lap[0], *second], [pond.exterior]), None)
    assert area.area == pytest.approx(np.pi * 1e4 - 400, rel=0.03)
    assert not area.contains(shapely.Point(0, 0))


def test_cells_out_of_proportion(meuse, heard):
    from geointerp.geodata.grids.grid import grid_over
    from geointerp.geodata.grids.proportion import warn_if_out_of_proportion

    degrees = geointerp.interpolate(meuse, "zinc", target_crs=4326, cell_size=10, method="idw")
    assert "If metres were meant, give cell_size=9e-05 " in degrees.warnings[0]
    heard.warnings.clear()
    for size in (1, 0.08):
        warn_if_out_of_proportion(grid_over(meuse.total_bounds, size, meuse.crs), meuse.get_coordinates().to_numpy())
    assert len(heard.warnings) == 1 and "out of all proportion to 155 samples" in heard.warnings[0]
