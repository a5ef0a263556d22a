"""Small inputs that break other tools. Those about reading files are in tests/geodata."""

import tracemalloc

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from rasterio.transform import Affine, from_origin

import geointerp
from geointerp import InputError, LimitError
from geointerp.commands.options.methods import METHODS

S = [(0, 0, 1), (10, 0, 2), (0, 10, 4), (10, 10, 8)]
D = [(0, 0, 1), (0, 0, 3), (10, 0, 2), (0, 10, 4), (10, 10, 5)]
every_method = pytest.mark.parametrize("method", [each for each in METHODS if each != "cokriging"])


def table(rows):
    return pd.DataFrame(np.asarray(rows, float), columns=["x", "y", "value"][: len(rows[0])])


def at(rows, targets, **options):
    return geointerp.predict(table(rows), "value", at=table(targets), **options)


def quick(method):
    return {"method": method, "no_validation": True} if method == "auto" else {"method": method}


def scattered(count, value, seed=0, side=100):
    xy = np.random.default_rng(seed).uniform(0, side, (count, 2))
    return np.column_stack([xy, value(*xy.T)])


def wavy(x, y):
    return np.sin(x / 15) + np.cos(y / 20) + 3


def centres(surface):
    rows, columns = np.indices(surface.estimate.shape)
    return surface.transform * (columns + 0.5, rows + 0.5)


def test_duplicates_are_averaged_and_counted():
    result = at(D, [(5, 5)], variogram="spherical(1, range=20)")
    assert result.table.estimate[0] == pytest.approx(3.25)
    assert (result.summary["samples"]["count"], result.summary["samples"]["locations"]) == (5, 4)


@every_method
def test_duplicates_equal_their_mean_for_every_method(method):
    rows = scattered(30, wavy)
    twice = np.vstack([rows - (0, 0, 1), rows + np.array((0, 0, 1))])
    np.testing.assert_allclose(
        *(at(each, [(50, 50)], **quick(method)).table.estimate for each in (rows, twice)), rtol=1e-3
    )


@pytest.mark.parametrize("search", [{}, {"neighbors": 4}])
@pytest.mark.parametrize("gap", [0.01, 1e-7])
def test_near_duplicates_under_a_gaussian_model_stay_sane(search, gap):
    result = at([D[0], (gap, 0, 3), *D[2:]], [(-3, 0)], variogram="gaussian(1, range=20)", **search)
    assert 0 < result.table.estimate[0] < 5
    assert any("ill-conditioned" in text for text in result.warnings)


@every_method
@pytest.mark.parametrize("gap", [1e-3, 1e-6])
def test_near_duplicates_stay_sane_for_every_method(method, gap):
    rows = scattered(40, wavy)
    rows = np.vstack([rows, rows[0] + (gap, 0, 1)])
    found = at(rows, scattered(200, wavy, 1)[:, :2], **quick(method)).table.estimate
    assert 0 < found.min() < found.max() < 6


@pytest.mark.parametrize("search", [{}, {"neighbors": 4}])
def test_points_on_one_line_lower_the_drift(search):
    line = [(5e5 + 3 * i, 5e6 + 7 * i, value) for i, value in enumerate([1, 3, 2, 5, 4])]
    result = at(line, [(5e5 + 20, 5e6)], variogram="exponential(1, scale=10)", drift="linear", **search)
    assert 1 < result.table.estimate[0] < 5
    assert any("one line" in text for text in result.notes)


@every_method
def test_a_transect_gives_sane_values_for_every_method(method):
    along = np.linspace(0, 100, 30)
    found = at(
        np.column_stack([along, 2 * along, wavy(along, along)]), [(50, 90), (30, 80)], **quick(method)
    ).table.estimate
    assert ((found > 0.5) & (found < 5.5)).all()


@pytest.mark.parametrize("method", ["auto", "kriging", "svr-kriging", "idw", "rbf"])
def test_at_the_samples_the_estimate_is_the_sample(method):
    rows = scattered(60, lambda x, y: wavy(x, y) + np.random.default_rng(5).normal(0, 0.2, 60))
    found = at(rows, rows[:, :2], **quick(method)).table
    np.testing.assert_allclose(found.estimate, rows[:, 2], atol=1e-8)
    assert method in ("idw", "rbf") or found.std_error.max() < 1e-10


@every_method
def test_one_point_is_refused(method):
    with pytest.raises(InputError, match="only one location"):
        at([(0, 0, 1)], [(1, 1)], method=method)


@every_method
def test_equal_values_give_a_constant_map_with_a_note(method):
    surface = geointerp.interpolate(
        table([(x, y, 7.1) for x, y, _ in [*S, (3, 4, 0)]]), "value", cell_size=2, method=method
    )
    np.testing.assert_allclose(surface.estimate, 7.1)
    assert any("constant" in text for text in surface.notes)
    assert surface.std_error is None or surface.std_error.max() < 1e-9


@pytest.mark.parametrize(
    ("variogram", "expected"),
    [("exponential(1, scale=10)", 2.3971115), ("spherical(1, range=30, azimuth=30, ratio=0.25)", 2.1227831)],
)
def test_range_scale_and_azimuth_mean_one_thing(variogram, expected):
    assert at(S, [(2, 3)], variogram=variogram).table.estimate[0] == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("options", [{"variogram": "exponential(1, scale=2000)"}, {"method": "idw"}, {}])
def test_degrees_are_not_taken_as_planar(options):
    samples = pd.DataFrame({"lon": [9.98, 10.02, 10, 10], "lat": [60, 60, 59.99, 60.01], "value": [0, 0, 10, 10]})
    result = geointerp.predict(samples, "value", at=pd.DataFrame({"lon": [10.0], "lat": [60.0]}), **options)
    assert result.table.estimate[0] == pytest.approx(5, abs=0.02)


@pytest.mark.parametrize("target_crs", [None, "EPSG:4326"])
def test_data_across_180_degrees_make_one_map(target_crs):
    rows = scattered(60, lambda x, y: x, side=1)
    samples = pd.DataFrame({"lon": (rows[:, 0] + 359.5) % 360 - 180, "lat": rows[:, 1] - 17, "value": rows[:, 2]})
    surface = geointerp.interpolate(samples, "value", method="mls", target_crs=target_crs)
    assert max(surface.estimate.shape) < 250
    assert (np.diff(surface.estimate, axis=1) > 0).all()


@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"svr-kriging", "cokriging"}))
def test_a_blank_is_not_a_zero(method):
    surface = geointerp.interpolate(table([*((x, y, 10) for x, y, _ in S), (5, 5, np.nan)]), "value", method=method)
    np.testing.assert_allclose(surface.estimate, 10)
    assert surface.summary["samples"]["skipped_count"] == 1


def test_a_huge_grid_is_stated_and_refused_before_any_work():
    with pytest.raises(LimitError, match=r"44,000 x 90,000 cells of 0\.5"):
        geointerp.interpolate(table(S), "value", extent=(0, 0, 22_000, 45_000), cell_size=0.5)


@pytest.mark.parametrize(("extent", "west", "north"), [(None, -1.5, 11.5), ((0, 0, 10, 10), 0, 10)])
def test_the_cell_size_is_exact(extent, west, north):
    surface = geointerp.interpolate(table(S), "value", method="idw", cell_size=3, extent=extent)
    assert (surface.estimate.shape, surface.transform) == ((4, 4), Affine(3, 0, west, 0, -3, north))


@pytest.mark.parametrize(
    "options",
    [
        {"drift": "linear"},
        {"drift": "linear", "neighbors": 10},
        {"trend": "polynomial"},
        *({"method": m} for m in ("auto", "rmls", "mls", "lpi", "rbf")),
    ],
    ids=str,
)
def test_a_plane_is_exact_at_cell_centres(options, tmp_path):
    geointerp.interpolate(
        table(scattered(80, lambda x, y: x + 2 * y + 500)), "value", cell_size=7, output=tmp_path / "a.tif", **options
    )
    with rasterio.open(tmp_path / "a.tif") as raster:
        points = np.array([raster.xy(row, column) for row, column in np.ndindex(raster.shape)])
        np.testing.assert_allclose(np.ravel(list(raster.sample(points))), points @ (1, 2) + 500, atol=1e-3)


@every_method
def test_a_mask_with_a_hole_in_another_crs(method):
    outline = shapely.box(500_010, 10, 500_090, 90) - shapely.box(500_030, 30, 500_060, 50)
    mask = geopandas.GeoSeries([outline], crs=32633).to_crs(4326)
    samples = table(scattered(40, wavy) + np.array((500_000, 0, 0)))
    surface = geointerp.interpolate(
        samples, "value", crs=32633, mask=mask, extent=(500_000, 0, 500_100, 100), cell_size=5, **quick(method)
    )
    np.testing.assert_array_equal(np.isfinite(surface.estimate), shapely.contains_xy(outline, *centres(surface)))


@every_method
def test_max_distance_leaves_the_gap_between_clusters_empty(method):
    rows = np.vstack([scattered(20, wavy), scattered(20, wavy, 1) + np.array((900, 0, 0))])
    surface = geointerp.interpolate(table(rows), "value", cell_size=20, max_distance=60, **quick(method))
    x, y = centres(surface)
    nearest = np.hypot(x[..., None] - rows[:, 0], y[..., None] - rows[:, 1]).min(axis=-1)
    np.testing.assert_array_equal(np.isfinite(surface.estimate), nearest <= 60)
    assert any(f"{(nearest > 60).sum()} cells lay beyond max_distance=" in text for text in surface.notes)


@pytest.mark.parametrize("options", [{"variogram": "exponential(1, scale=2000)"}, {"method": "mls", "degree": 1}])
def test_sectors_reach_the_next_line(options):
    lines = [(x, y, x) for x in (0, 200, 400) for y in range(0, 1000, 5)]
    plain, sectored = (
        at(lines, [(60, 501)], neighbors=16, **more, **options).table.estimate[0] for more in ({}, {"sectors": 4})
    )
    assert (plain, sectored) == (pytest.approx(0, abs=1e-6), pytest.approx(60, abs=3))


@pytest.mark.parametrize("method", ["auto", "kriging", "idw", "rmls"])
def test_zeros_under_a_log_get_a_stated_offset(method):
    rows = [(0, 0, 0), (10, 0, 0), (0, 10, 0), (10, 10, 5), (4, 6, 9)]
    result = at(rows, [(5, 5)], transform="log", method=method)
    assert any("3 values of zero or less, so 2.5 is added" in text for text in result.notes)
    assert np.isfinite(result.table.estimate[0])
    with pytest.raises(InputError, match="3 values would be zero or less"):
        at(rows, [(5, 5)], transform="log", method=method, offset=0)


@pytest.mark.parametrize("transform", ["log", "box-cox", "normal-score"])
def test_the_back_transform_gives_the_mean(meuse, transform):
    residuals = geointerp.validate(meuse, "zinc", method="kriging", transform=transform, folds=31).table
    assert residuals.estimate.mean() == pytest.approx(meuse.zinc.mean(), rel=0.03)
    surface = geointerp.interpolate(meuse, "zinc", method="kriging", transform=transform, cell_size=100, hull=True)
    assert np.nanmean(surface.quantile(0.5)) < 0.97 * np.nanmean(surface.estimate)


@pytest.mark.parametrize("method", ["auto", "kriging", "idw"])
def test_an_extreme_assay_is_kept_unless_a_cut_is_asked_for(method):
    rows = scattered(31, lambda x, y: np.append(50, 1 + x[1:] / 1000))
    assert at(rows, rows[:1, :2], **quick(method)).table.estimate[0] == pytest.approx(50)
    cut = at(rows, rows[:1, :2], top_cut=2, **quick(method))
    assert cut.table.estimate[0] == pytest.approx(2)
    assert cut.summary["top_cut"]["mean_before"] - cut.summary["top_cut"]["mean_after"] == pytest.approx(48 / 31)
    assert any("50 in row" in text for text in geointerp.inspect(table(rows), "value").warnings)


@pytest.mark.parametrize("layout", ["north-up", "south-up", "geographic"])
@pytest.mark.parametrize(
    "options", [{"variogram": "exponential(1, scale=100)"}, {"trend": "polynomial", "trend_axes": "none"}], ids=str
)
def test_a_covariate_is_read_the_right_way_up(write_raster, layout, options):
    from pyproj import Transformer

    def height(x, y):
        return 100 + 0.07 * (y - 5_000_500) + 0.01 * (x - 500_500)

    crs, transform = "EPSG:32633", from_origin(499_900, 5_001_100, 12, 12)
    if layout == "south-up":
        transform = Affine(12, 0, 499_900, 0, 12, 4_999_900)
    elif layout == "geographic":
        crs, transform = "EPSG:4326", from_origin(14.995, 45.165, 0.0002, 0.00015)
    rows, columns = np.indices((100, 100)) + 0.5
    dem = write_raster(
        "dem.tif",
        height(*Transformer.from_crs(crs, 32633, always_xy=True).transform(*(transform * (columns, rows)))),
        transform,
        crs,
    )
    xy = np.random.default_rng(0).uniform(0, 1000, (30, 2)) + np.array((500_000, 5_000_000))
    surface = geointerp.interpolate(
        table(np.column_stack([xy, 20 - 0.1 * height(*xy.T)])),
        "value",
        crs=32633,
        covariate=dem,
        cell_size=50,
        **options,
    )
    np.testing.assert_allclose(surface.estimate, 20 - 0.1 * height(*centres(surface)), atol=1e-4)


@pytest.mark.parametrize(("samples", "cell_size"), [(115_000, 10), (100, 1)])
def test_no_array_of_samples_by_samples_or_by_cells(samples, cell_size, tmp_path):
    rows = table(scattered(samples, wavy, side=1000))
    geointerp.interpolate(rows[:2000], "value", method="kriging", cell_size=100)
    tracemalloc.start()
    geointerp.interpolate(
        rows,
        "value",
        method="kriging",
        cell_size=cell_size,
        output=tmp_path / "a.tif",
        error=tmp_path / "b.tif",
        threads=2,
    )
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 100 * 1000**2 / 5


def test_estimates_far_outside_the_samples_are_counted():
    result = at(scattered(30, lambda x, y: x), [(50, 50), (190, 50)], drift="linear")
    assert any(text.startswith("1 target got an estimate far outside") for text in result.notes)


@pytest.mark.parametrize("kernel", ["thin_plate_spline", "quintic"])
def test_an_rbf_on_two_points_stays_between_them(kernel):
    found = at([(0, 0, 1), (10, 0, 2)], [(3, 4), (50, 20)], rbf_kernel=kernel).table.estimate
    assert ((found >= 1) & (found <= 2)).all()
