import json
import shutil
import subprocess

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from rasterio.transform import Affine, from_origin

import geointerp
from geointerp import InputError, LimitError, OutputError
from geointerp.core import grid_targets
from geointerp.geodata.grids.grid import Canvas, Grid
from geointerp.geodata.writing import outputs

MODEL = "nugget(25000) + spherical(partial_sill=135000, range=830)"


def read(path):
    with rasterio.open(path) as raster:
        return raster.read(1)


def centres(surface):
    rows, columns = np.indices(surface.estimate.shape)
    return np.column_stack([np.ravel(axis) for axis in surface.transform * (columns + 0.5, rows + 0.5)])


def test_a_map_is_the_estimator_at_cell_centres(meuse, tmp_path):
    surface = geointerp.interpolate(meuse, "zinc", cell_size=10, variogram=MODEL)
    expected = (
        geointerp.Kriging(variogram=MODEL).fit(meuse.get_coordinates(), meuse.zinc).predict(centres(surface), True)
    )
    np.testing.assert_array_equal([surface.estimate.ravel(), surface.std_error.ravel()], expected)
    surface.to_geotiff(tmp_path / "zinc.tif", error=tmp_path / "error.tif")
    with rasterio.open(tmp_path / "zinc.tif") as raster:
        assert (raster.crs.to_epsg(), raster.transform, raster.dtypes) == (28992, surface.transform, ("float32",))
        assert (raster.descriptions, raster.block_shapes, raster.compression.name) == (
            ("zinc",),
            [(256, 256)],
            "deflate",
        )
        assert np.isnan(raster.nodata)
        assert json.loads(raster.tags()["parameters"])["variogram"]["range"] == 830
        np.testing.assert_array_equal(raster.read(1), surface.estimate.astype("float32"))
    np.testing.assert_array_equal(read(tmp_path / "error.tif"), surface.std_error.astype("float32"))


def test_gdals_own_programs_find_the_samples_on_the_map(meuse, tmp_path):
    if not shutil.which("gdallocationinfo"):
        pytest.skip("GDAL's programs are not installed")
    geointerp.interpolate(meuse.to_crs(4326), "zinc", method="idw", cell_size=1.8, output=tmp_path / "zinc.tif")
    places = meuse.to_crs(4326).get_coordinates().to_csv(sep=" ", header=False, index=False)
    found = subprocess.run(
        ["gdallocationinfo", "-valonly", "-wgs84", tmp_path / "zinc.tif"], input=places, capture_output=True, text=True
    )
    np.testing.assert_allclose(np.array(found.stdout.split(), float), meuse.zinc, rtol=0.01)
    described = json.loads(subprocess.check_output(["gdalinfo", "-json", tmp_path / "zinc.tif"]))
    assert described["bands"][0]["overviews"]


@pytest.mark.parametrize(
    "options",
    [
        {"variogram": MODEL},
        {"neighbors": 12, "drift": "linear"},
        {"method": "rmls"},
        {"kernel": "rbf"},
        {"method": "rbf", "neighbors": 9},
    ],
    ids=str,
)
def test_tile_size_and_threads_do_not_change_the_map(meuse, monkeypatch, options):
    first = geointerp.interpolate(meuse, "zinc", cell_size=40, threads=1, **options)
    monkeypatch.setattr(Grid.tiles, "__defaults__", (17,))
    monkeypatch.setattr(grid_targets, "_IN_A_BATCH", 17**2)
    second = geointerp.interpolate(meuse, "zinc", cell_size=40, threads=3, **options)
    np.testing.assert_array_equal(first.estimate, second.estimate)
    np.testing.assert_array_equal(first.std_error, second.std_error)


def test_a_streamed_map_gives_its_arrays_when_asked(meuse, tmp_path):
    surface = geointerp.interpolate(
        meuse, "zinc", variogram=MODEL, output=tmp_path / "a.tif", quantiles="0.05,0.975", exceed=500
    )
    np.testing.assert_array_equal(read(tmp_path / "a.tif"), surface.estimate.astype("float32"))
    np.testing.assert_allclose(read(tmp_path / "a_q05.tif"), surface.estimate - 1.644854 * surface.std_error, atol=1e-3)
    np.testing.assert_allclose(read(tmp_path / "a_q97_5.tif"), surface.quantile(0.975), rtol=1e-6)
    np.testing.assert_array_equal(read(tmp_path / "a_above_500.tif") > 0.5, surface.estimate > 500)


def test_a_template_sets_the_cells_and_the_crs(meuse, write_raster):
    template = write_raster("like.tif", np.zeros((30, 40)), Affine(0.001, 0, 5.72, 0, 0.0012, 50.955), "EPSG:4326")
    surface = geointerp.interpolate(meuse, "zinc", like=template, variogram=MODEL)
    assert surface.crs.to_epsg() == 4326
    assert surface.transform.almost_equals(Affine(0.001, 0, 5.72, 0, -0.0012, 50.991))
    points = geopandas.GeoDataFrame(geometry=shapely.points(centres(surface)), crs=4326)
    np.testing.assert_allclose(
        surface.estimate.ravel(), geointerp.predict(meuse, "zinc", at=points, variogram=MODEL).table.estimate
    )


def test_an_extent_may_be_in_another_crs(meuse):
    surface = geointerp.interpolate(
        meuse, "zinc", method="idw", extent=meuse.to_crs(4326).total_bounds, extent_crs=4326
    )
    np.testing.assert_allclose(surface.bounds, meuse.total_bounds, atol=60)


def test_the_hull_bounds_the_map(meuse):
    surface = geointerp.interpolate(meuse, "zinc", method="idw", hull=True, cell_size=50)
    np.testing.assert_array_equal(
        np.isfinite(surface.estimate).ravel(), shapely.intersects_xy(meuse.union_all().convex_hull, centres(surface))
    )


def test_cell_averages_are_block_kriging(meuse):
    surface = geointerp.interpolate(meuse, "zinc", variogram=MODEL, block=True, cell_size=200)
    model = geointerp.Kriging(variogram=MODEL, block_size=200).fit(meuse.get_coordinates(), meuse.zinc)
    np.testing.assert_allclose(surface.std_error.ravel(), model.predict(centres(surface), True)[1])


def test_several_fields_share_one_grid(meuse, tmp_path):
    surfaces = geointerp.interpolate(
        meuse, ["zinc", "om"], method="kriging", output=tmp_path / "soil.tif", error=tmp_path / "se.tif"
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "se_om.tif",
        "se_zinc.tif",
        "soil_om.tif",
        "soil_zinc.tif",
    ]
    assert surfaces["zinc"].transform == surfaces["om"].transform
    assert surfaces.summary["fields"]["om"]["samples"]["count"] == 153
    np.testing.assert_array_equal(
        read(tmp_path / "soil_zinc.tif"),
        geointerp.interpolate(meuse, "zinc", method="kriging").estimate.astype("float32"),
    )


def test_contours_and_classes_of_a_plane(tmp_path):
    xy = np.random.default_rng(0).uniform(0, 100, (40, 2))
    samples = pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], "z": xy[:, 0]})
    files = {"contours": tmp_path / "lines.gpkg", "classes": tmp_path / "areas.gpkg"}
    geointerp.interpolate(
        samples, "z", method="mls", crs=32633, extent=(0, 0, 100, 50), cell_size=2, levels=[20, 70], **files
    )
    lines, areas = map(geopandas.read_file, files.values())
    np.testing.assert_allclose(lines.bounds[["minx", "maxx"]].T, [[20, 70]] * 2, atol=1e-6)
    assert areas.label.tolist() == ["below 20", "20 to 70", "70 and above"]
    assert areas["area"].tolist() == areas.geometry.area.tolist() == [1000, 2500, 1500]


def test_bounds_report_their_effect_on_the_mean(meuse):
    plain, bounded = (
        geointerp.interpolate(meuse, "zinc", variogram=MODEL, **more) for more in ({}, {"upper_bound": 800})
    )
    np.testing.assert_array_equal(bounded.estimate, np.minimum(plain.estimate, 800))
    assert bounded.summary["map"]["mean_change_from_bounds"] == pytest.approx(
        bounded.estimate.mean() - plain.estimate.mean()
    )


def test_the_trend_and_the_residual_add_up(meuse, sample_layers, tmp_path):
    files = {name: tmp_path / f"{name}.tif" for name in ("output", "trend_raster", "residual_raster")}
    river = sample_layers / "meuse_river_distance.tif"
    surface = geointerp.interpolate(
        meuse, "zinc", covariate=river, like=river, trim=0.02, trend_plot=tmp_path / "t.png", **files
    )
    estimate, trend, residual = map(read, files.values())
    np.testing.assert_allclose(estimate, trend + residual, atol=1e-3)
    np.testing.assert_array_equal(np.isnan(estimate), np.isnan(read(river)))
    assert any("5,009 cells had no value of a covariate" in text for text in surface.notes)
    assert sorted(surface.summary["trim"]["values"]) == [*meuse.zinc.nsmallest(4), *sorted(meuse.zinc.nlargest(4))]
    assert (tmp_path / "t.png").read_bytes().startswith(b"\x89PNG")


def test_a_categorical_raster_with_gaps(write_raster):
    classes = np.repeat([[1, 7, 3, 255, 9]], 20, axis=1).repeat(100, axis=0).astype("uint8")
    rocks = write_raster("rocks.tif", classes, from_origin(0, 100, 1, 1), nodata=255)
    x, y = np.random.default_rng(0).uniform(0, (80, 100), (90, 2)).T
    samples = pd.DataFrame({"x": x, "y": y, "z": np.array([5.0, 50, 20, 0])[(x // 20).astype(int)]})
    surface = geointerp.interpolate(samples, "z", categorical=rocks, like=rocks, variogram="exponential(1, range=30)")
    np.testing.assert_allclose(surface.estimate[50, 10::20], [5, 50, 20, np.nan, np.nan])
    assert surface.summary["samples"]["without_covariate"] == (x >= 60).sum()


def test_rmls_draws_the_break_and_its_support(sample_layers, tmp_path):
    files = {name: tmp_path / f"{name}.tif" for name in ("support_size", "support_radius", "rejected_share")}
    surface = geointerp.interpolate(
        sample_layers / "simulated_deposit.gpkg",
        "grade",
        cell_size=20,
        support_at=(401_000, 7_000_700),
        support_plot=tmp_path / "s.svg",
        **files,
    )
    size, radius, rejected = (read(path).ravel() for path in files.values())
    gap = shapely.distance(
        geopandas.read_file(sample_layers / "simulated_fault.gpkg").geometry[0], shapely.points(centres(surface))
    )
    assert rejected[gap < 40].mean() > 0.3 > 0.01 > rejected[gap > 300].mean()
    assert 1 <= size.min() <= size.max() <= 32
    assert 100 < np.median(radius) < 300
    assert "rejected" in (tmp_path / "s.svg").read_text()


def test_a_canvas_keeps_the_cells_that_its_grid_says():
    grid, values = Grid(from_origin(0, 50, 1, 1), (50, 70), None), np.arange(3500.0).reshape(50, 70)
    canvas = Canvas(grid, most=250)
    for tile in grid.tiles(13):
        canvas.write(
            values[tile.row : tile.row + tile.height, tile.column : tile.column + tile.width], tile.row, tile.column
        )
    x, y = canvas.grid.centres(next(canvas.grid.tiles())).T
    np.testing.assert_array_equal(canvas.values.ravel(), values[(50 - y).astype(int), x.astype(int)])


FAR = geopandas.GeoSeries([shapely.box(0, 0, 10, 10)], crs=28992)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mask": FAR}, "mask misses the data"),
        ({"faults": FAR}, "lines"),
        ({"faults": FAR.boundary}, "fault layer misses the data"),
        ({"extent": (5, 50, 6, 51)}, "grid misses the data"),
        ({"extent": (2, 0, 1, 1)}, "each minimum below"),
        ({"method": "spline"}, "Choose from: auto, kriging"),
        ({"method": "idw", "drift": "linear"}, "drift= does nothing for idw"),
        ({"power": 2, "drift": "linear"}, "No one method"),
        ({"method": "idw", "quantiles": 0.1}, "no error model"),
        ({"variogram": MODEL, "fit": "ols"}, "nothing left to fit"),
        ({"variogram": MODEL, "range": 5}, "already fixed"),
        ({"fit": "reml", "lag": 5}, "uses no lags"),
        ({"blocks": (2, 2)}, "needs bootstrap=True"),
        ({"offset": 1}, "needs transform="),
        ({"trend": "spline", "svr_c": 1}, 'is for trend="svr"'),
        ({"covariate": "dist"}, "not a raster"),
        ({"covariate": "absent.tif"}, "does not exist"),
        ({"like": "absent.tif", "cell_size": 5}, "cannot be given too"),
        ({"levels": 5}, "needs contours="),
        ({"cell_size": -1}, "above zero"),
        ({"cellsize": 1}, "Did you mean 'cell_size'"),
        ({"method": "idw", "max_distance": 1e-9}, "No cell has an estimate"),
    ],
)
def test_bad_options_name_their_cause(meuse, options, message):
    with pytest.raises(InputError, match=message):
        geointerp.interpolate(meuse, "zinc", **options)


@pytest.mark.parametrize(
    ("transform", "message"), [((178_000, 334_000), "is 1.0 at every sample"), ((0, 0), "misses the survey")]
)
def test_a_useless_covariate_is_named(meuse, write_raster, transform, message):
    raster = write_raster("flat.tif", np.ones((50, 50)), from_origin(*transform, 100, 100), "EPSG:28992")
    with pytest.raises(InputError, match=message):
        geointerp.interpolate(meuse, "zinc", covariate=raster)


def test_an_output_never_replaces_an_input_or_another_output(meuse, write_raster, tmp_path):
    raster = write_raster("like.tif", np.ones((5, 5)), from_origin(179_000, 332_000, 100, 100), "EPSG:28992")
    try:
        (tmp_path / "link.tif").symlink_to(raster)
    except OSError:  # Windows lets few users make that kind
        (tmp_path / "link.tif").hardlink_to(raster)
    for options, message in [
        ({"like": raster, "output": tmp_path / "link.tif"}, "is an input"),
        ({"output": tmp_path / "a.tif", "error": tmp_path / "a.tif"}, "twice"),
        ({"output": tmp_path / "a.tif", "error": tmp_path / "a_q50.tif", "quantiles": 0.5}, "twice"),
        ({"output": tmp_path / "absent" / "a.tif"}, "does not exist"),
        ({"output": tmp_path / "a.png"}, "must end in .tif"),
    ]:
        with pytest.raises(OutputError, match=message):
            geointerp.interpolate(meuse, "zinc", **options)
    with pytest.raises(OutputError, match="is an input"):
        geointerp.interpolate(meuse, "zinc", method="idw", like=raster).to_geotiff(raster)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["like.tif", "link.tif"]


def test_a_disk_without_room_is_refused_at_once(meuse, tmp_path, monkeypatch):
    usage = shutil.disk_usage(tmp_path)
    monkeypatch.setattr(outputs.shutil, "disk_usage", lambda _: usage._replace(free=10**6))
    with pytest.raises(LimitError, match="1 MB free"):
        geointerp.interpolate(meuse, "zinc", cell_size=1, output=tmp_path / "a.tif")


def test_stale_statistics_of_a_replaced_raster_are_removed(meuse, tmp_path):
    (tmp_path / "a.tif.aux.xml").write_text("<PAMDataset/>")
    geointerp.interpolate(meuse, "zinc", method="idw", output=tmp_path / "a.tif")
    assert [path.name for path in tmp_path.iterdir()] == ["a.tif"]


@pytest.mark.parametrize(
    ("name", "value", "options", "low", "high"),
    [
        ("ngsa.csv", "Cr ICP-MS mg/kg 0.5", {"where": "CODE = 'Tc'", "negatives": "below-limit"}, 30, 90),
        ("gemas.csv", "Cr", {}, 50, 130),
        ("cluster.dat", "Primary", {}, 2, 3.5),
    ],
)
def test_real_surveys_become_sensible_maps(reference_data, name, value, options, low, high):
    surface = geointerp.interpolate(reference_data / name, value, hull=True, no_validation=True, **options)
    assert low < np.nanmean(surface.estimate) < high
    assert 0 <= np.nanmin(surface.estimate) < np.nanmax(surface.estimate) <= surface.summary["samples"]["max"]
    assert surface.summary["auto"]["structured"]
