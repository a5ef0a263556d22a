import geopandas
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rasterio.transform import Affine

from geointerp import InputError, SarModel, sar_fill, sar_fit

MODEL = SarModel(coefficients={(1, 0): 0.4, (0, 1): 0.4})


def plots(transform, shape=(12, 15), jitter=0.0, seed=0):
    generator = np.random.default_rng(seed)
    values = generator.normal(5, 1, shape)
    rows, columns = np.indices(shape).reshape(2, -1) + 0.5 + generator.uniform(-jitter, jitter, (2, values.size))
    x, y = transform @ (columns, rows)
    return values, pd.DataFrame({"x": x, "y": y, "grade": values.ravel()})


@given(
    angle=st.sampled_from([0, 3, -20, 40]),
    ratio=st.sampled_from([1, 0.4, 1.3]),
    jitter=st.sampled_from([0, 0.05]),
    seed=st.integers(0, 99),
)
def test_shuffled_turned_and_jittered_points_return_to_their_cells(angle, ratio, jitter, seed):
    transform = Affine.translation(500_000, 6e6) @ Affine.rotation(angle) @ Affine.scale(5, -5 * ratio)
    values, table = plots(transform, jitter=jitter, seed=seed)
    absent = [*range(45, 60), 100]  # a whole row, and one plot
    values.flat[absent] = np.nan
    result = sar_fill(table.drop(absent).sample(frac=1, random_state=seed), "grade", model=MODEL, max_hole=1)
    values[6, 10] = result.estimate[6, 10]
    np.testing.assert_array_equal(result.estimate, values)
    assert result.summary["filled"] == 1
    for corner in ((0, 0), (15, 12)):
        assert result.transform @ corner == pytest.approx(transform @ corner, abs=1e-6 + 5 * jitter, rel=0)


@pytest.mark.parametrize("angle", [0, 17])
@pytest.mark.parametrize("burden", [4, 5 * 0.75**0.5, 6])
@pytest.mark.parametrize("jitter", [0, 0.1])
def test_each_hole_of_a_staggered_pattern_has_its_own_cell(angle, burden, jitter):
    generator, (rows, columns) = np.random.default_rng(0), np.indices((12, 15)).reshape(2, -1)
    places = np.array([5 * columns + 2.5 * (rows % 2), -burden * rows]) + generator.uniform(-jitter, jitter, (2, 180))
    x, y = Affine.translation(3000, 8000) @ Affine.rotation(angle) @ tuple(places)
    table = pd.DataFrame({"x": x, "y": y, "grade": generator.normal(5, 1, 180)})
    result = sar_fill(table.drop(80), "grade")
    column, row = np.floor(~result.transform @ (x, y)).astype(int)
    assert np.flatnonzero(result.estimate[row, column] != table.grade).tolist() == [80]
    assert np.isfinite(result.estimate).sum() == 180


def test_a_lattice_in_degrees_is_not_reprojected(tmp_path):
    transform = Affine(0.01, 0, 10, 0, -0.01, 60)
    values, table = plots(transform)
    layer = geopandas.GeoDataFrame(table[["grade"]], geometry=geopandas.points_from_xy(table.x, table.y), crs=4326)
    layer.to_file(tmp_path / "plots.gpkg")
    result = sar_fill(tmp_path / "plots.gpkg", "grade", model=MODEL)
    np.testing.assert_array_equal(result.estimate, values)
    assert result.crs.to_epsg() == 4326
    assert result.transform[:6] == pytest.approx(transform[:6], abs=1e-9)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("count", [30, 2000])
def test_scattered_points_are_refused(seed, count):
    table = pd.DataFrame(np.random.default_rng(seed).uniform(1000, 2000, (count, 3)), columns=["x", "y", "grade"])
    with pytest.raises(InputError, match=r"not on a regular lattice.*geointerp\.interpolate"):
        sar_fit(table, "grade")


def test_one_point_off_the_lattice_is_named(tmp_path):
    _, table = plots(Affine(10, 0, 1000, 0, -10, 1000))
    table.loc[50, "x"] += 4
    table.to_csv(tmp_path / "plots.csv", index=False)
    with pytest.raises(InputError, match=r"1 of 180 .* row 52"):
        sar_fit(tmp_path / "plots.csv", "grade")
    with pytest.raises(InputError, match="value="):
        sar_fit(tmp_path / "plots.csv")
