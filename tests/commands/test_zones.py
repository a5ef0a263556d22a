import re

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod
from rasterio.transform import Affine
from scipy.ndimage import gaussian_filter

import geointerp
from geointerp import InputError
from geointerp.fieldwork.clustering import FUZZINESS, fuzzy_classes
from geointerp.geodata.grids.grid import Grid
from geointerp.geodata.grids.patches import absorbed, zone_polygons

CELLS = Affine(10, 0, 500_000, 0, -10, 5_800_000)
RANDOM = np.random.default_rng(0)
PATCHY = gaussian_filter(RANDOM.normal(size=(40, 50)), 2)


def stripes(*levels):
    return np.tile(np.repeat(levels, 10), (30, 1)) + np.random.default_rng(1).normal(0, 0.05, (30, 10 * len(levels)))


@pytest.mark.parametrize("levels", [(5, 1), (3, 1, 2), (1, 2, 3, 4, 5)])
def test_distinct_classes_are_counted_and_numbered_by_their_means(write_raster, levels):
    table = geointerp.zones(write_raster("a.tif", stripes(*levels), CELLS)).table
    assert table.zone.tolist() == list(range(1, len(levels) + 1))
    np.testing.assert_allclose(table.mean_a, sorted(levels), atol=0.02)
    np.testing.assert_allclose([table.area_ha, table.area / 1e4], 3)


def test_the_centres_satisfy_the_fuzzy_k_means_equations():
    features = RANDOM.normal(size=(500, 2))
    centres = fuzzy_classes(features, 3).centres
    closeness = np.linalg.norm(features[:, None] - centres, axis=2) ** (-2 / (FUZZINESS - 1))
    weights = (closeness / closeness.sum(axis=1, keepdims=True)) ** FUZZINESS
    np.testing.assert_allclose(weights.T @ features / weights.sum(axis=0)[:, None], centres, atol=2e-3)


def test_layers_count_alike_whatever_their_units_cells_or_crs(write_raster):
    across = write_raster("across.tif", stripes(0, 0, 1, 1) * 1e-3, CELLS)
    # The next zone north of the equator is the same projection, 10,000 km further up.
    halves = np.repeat([[0.0], [1e4]], 30, axis=0) * np.ones(80)
    down = write_raster("down.tif", halves, Affine(5, 0, 500_000, 0, -5, 15_800_000), crs="EPSG:32733")
    result = geointerp.zones(across, raster=down)
    np.testing.assert_allclose(result.table.area_ha, [3] * 4)
    assert sorted(result.table.mean_down.round()) == [0, 0, 1e4, 1e4]


@settings(max_examples=25)
@given(seed=st.integers(0, 999), fewest=st.integers(1, 60), holes=st.sampled_from([0, 0.1, 0.4]))
def test_zones_are_valid_tile_the_field_and_have_no_small_patch_that_could_join_a_large_one(seed, fewest, holes):
    random = np.random.default_rng(seed)
    before = (random.integers(1, 4, (20, 25)) * (random.random((20, 25)) >= holes)).astype(np.uint8)
    after = absorbed(before, fewest)
    assert ((after > 0) == (before > 0)).all()
    polygons = list(zone_polygons(after, Grid(Affine.identity(), after.shape, None)).values())
    assert shapely.is_valid(polygons).all()
    assert shapely.area(polygons).sum() == shapely.union_all(polygons).area == np.count_nonzero(before)
    parts = shapely.get_parts(polygons)
    small = shapely.area(parts) < fewest
    assert not shapely.length(shapely.intersection(parts[small, None], parts[~small])).any()


def test_a_prescription_is_in_wgs_84_and_its_total_is_right(write_raster, tmp_path):
    files = {"output": tmp_path / "z.gpkg", "prescription": tmp_path / "p.shp", "zone_raster": tmp_path / "z.tif"}
    source = write_raster("a.tif", PATCHY, CELLS)
    result = geointerp.zones(source, rates="80,110,140", min_area=0.3, plot=tmp_path / "z.png", **files)
    written = geopandas.read_file(files["prescription"])
    assert written.crs.to_epsg() == 4326
    assert (written.geom_type == "Polygon").all() and written.is_valid.all() and not written.has_z.any()
    hectares = np.array([abs(Geod(ellps="WGS84").geometry_area_perimeter(each)[0]) for each in written.geometry]) / 1e4
    assert hectares.min() >= 0.3
    assert hectares @ written.rate == pytest.approx(result.summary["zoning"]["total"], rel=2e-3)
    with rasterio.open(files["zone_raster"]) as raster:
        numbers = raster.read(1)
    np.testing.assert_allclose(result.table.mean_a, [PATCHY[numbers == zone].mean() for zone in (1, 2, 3)])
    assert geopandas.read_file(files["output"]).rate.tolist() == [80, 110, 140]


def test_areas_are_true_for_degrees_feet_and_acres(write_raster):
    degrees = write_raster("d.tif", PATCHY, Affine(1e-4, 0, 15, 0, -1e-4, 52), crs="EPSG:4326")
    true = abs(Geod(ellps="WGS84").geometry_area_perimeter(shapely.box(15, 51.996, 15.005, 52))[0]) / 1e4
    assert geointerp.zones(degrees, count=2).table.area_ha.sum() == pytest.approx(true, rel=0.03)
    feet = write_raster("f.tif", PATCHY, Affine(10, 0, 6e6, 0, -10, 2e6), crs="EPSG:2227")
    acres = geointerp.zones(feet, count=2, area_unit="acre").table.area_acre.sum()
    assert acres == pytest.approx(200_000 / 43_560, rel=1e-4)


def test_fields_of_samples_are_mapped_within_a_mask():
    x, y = np.random.default_rng(0).uniform(0, 400, (2, 120))
    samples = pd.DataFrame({"x": x, "y": y, "ph": 6 + np.tanh((x - 200) / 40)})
    table = geointerp.zones(samples, "ph", count=2, mask=shapely.box(40, 0, 360, 400), cell_size=10).table
    np.testing.assert_allclose(table.area_ha, 6.4, rtol=0.05)
    assert table.centroid.x[0] < 200 < table.centroid.x[1]


def test_gaps_and_lost_zones_are_reported(write_raster):
    values = stripes(1, 2)
    values[:2, :2], holed = 9, np.where(np.arange(30)[:, None] < 25, values, np.nan)
    both = {"input": write_raster("a.tif", values, CELLS), "raster": write_raster("b.tif", holed, CELLS)}
    result = geointerp.zones(**both, count=3, min_area=0.5)
    assert len(result.table) == 2
    assert "100 cells" in result.warnings[0] and "1 of the 3 zones" in result.warnings[1]
    with pytest.raises(InputError, match="rates do not fit"):
        geointerp.zones(**both, rates=[1, 2, 3], min_area=0.5)


def test_rasters_that_do_not_overlap_are_refused(write_raster):
    first, is_west = write_raster("a.tif", PATCHY, CELLS), np.arange(50) < 25
    with pytest.raises(InputError, match=r"do not overlap: a covers x 500000.*b covers x 600000"):
        geointerp.zones(first, raster=write_raster("b.tif", PATCHY, Affine(10, 0, 600_000, 0, -10, 5_800_000)))
    west, east = (write_raster(f"{i}.tif", np.where(is_west == i, PATCHY, np.nan), CELLS) for i in (0, 1))
    with pytest.raises(InputError, match="do not overlap: no cell"):
        geointerp.zones(west, raster=east)


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        (PATCHY, {"prescription": "p.shp"}, "needs rates="),
        (PATCHY, {"rates": [1, 2], "count": 3}, "one for each zone"),
        (PATCHY, {"min_area": 500}, "no room for two zones"),
        (PATCHY, {"where": "a > 1"}, "needs value="),
        (PATCHY, {"crs": "none", "rates": [1, 2], "prescription": "p.shp"}, "no CRS"),
        (PATCHY * 0, {}, "No layer varies"),
        (np.sign(PATCHY), {"count": 3}, "only 2 distinct values"),
    ],
)
def test_refusals(write_raster, tmp_path, monkeypatch, values, options, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        geointerp.zones(write_raster("a.tif", values, CELLS), **options)
    assert [path.name for path in tmp_path.iterdir()] == ["a.tif"]


def test_zeros_around_a_clipped_raster_are_warned_of_and_can_be_dropped(failing):
    pivot = failing / "zones-zero-outside" / "pivot.tif"
    (warning,) = geointerp.zones(pivot, rates="100,150,200").warnings
    assert "29% of the cells of pivot.tif are exactly 0" in warning
    assert "missing=0" in warning
    dropped = geointerp.zones(pivot, rates="100,150,200", missing=0)
    np.testing.assert_allclose(dropped.table.area_ha, [3.315, 4.105, 3.863], atol=0.001)
    assert dropped.summary["zoning"]["total"] == pytest.approx(1719.8, abs=0.1)
    assert not dropped.warnings
    assert not geointerp.zones(pivot, count=3, missing="none").warnings
    assert not geointerp.zones(pivot, count=3, mask=dropped).warnings


@pytest.mark.parametrize("values", [PATCHY.clip(0), RANDOM.poisson(3, (40, 50)).astype("int16")])
def test_zeros_that_the_other_values_run_down_to_are_values(write_raster, values):
    assert not geointerp.zones(write_raster("a.tif", values, CELLS), count=2, min_area=0).warnings


def test_a_scaled_raster_on_turned_cells_is_read_in_its_own_units(write_raster):
    stored = (100 * stripes(2, 4, 0)).round().astype("int16")
    stored[:, 20:] = 0
    path = write_raster("a.tif", stored, CELLS * Affine.rotation(30))
    with rasterio.open(path, "r+") as raster:
        raster.scales = (0.01,)
        raster.offsets = (10,)
    table = geointerp.zones(path, count=2, missing=10).table
    np.testing.assert_allclose(table.mean_a, [12, 14], atol=0.02)
    np.testing.assert_allclose(table.area_ha, 3, rtol=0.03)


def test_missing_reaches_further_rasters_and_words_are_for_samples(write_raster):
    clipped = PATCHY + 5
    clipped[:10] = 0
    further = write_raster("b.tif", clipped, CELLS)
    first = write_raster("a.tif", PATCHY, CELLS)
    assert geointerp.zones(first, raster=further, count=2, missing=0).table.area_ha.sum() == pytest.approx(15)
    with pytest.raises(InputError, match="takes numbers for a raster"):
        geointerp.zones(first, missing="n/a")
    x, y = np.mgrid[500_000:500_501:100, 5_799_600:5_800_001:100].reshape(2, -1)
    samples = pd.DataFrame({"x": x, "y": y, "v": np.sin(x / 200) + np.cos(y / 150)})
    result = geointerp.zones(samples, "v", crs=32633, raster=further, count=2, cell_size=10, missing=["n/a", 0])
    assert result.table.area_ha.sum() == pytest.approx(15)


def test_a_raster_of_classes_is_warned_of(failing, write_raster):
    (warning,) = geointerp.zones(failing / "zones-class-raster" / "soil.tif", count=3).warnings
    assert "soil.tif has a colour table, so it seems to hold classes" in warning
    plain = write_raster("soil.tif", stripes(1, 9, 2, 14).round(), CELLS)
    assert "patches of 4 whole numbers" in geointerp.zones(plain, count=3).warnings[0]
    for measured in (stripes(1, 9).round(), (100 + 20 * gaussian_filter(PATCHY, 2)).round()):
        assert not geointerp.zones(write_raster("a.tif", measured, CELLS), count=2).warnings


def test_zones_keep_to_sampled_ground_and_warn_of_an_outline_that_they_do_not_fill(failing):
    folder = failing / "zones-rectangle"
    field = folder / "field.geojson"
    job = {"input": folder / "samples.geojson", "value": "pH", "method": "idw", "cell_size": 5}
    surface = geointerp.interpolate(**job)
    sampled = geointerp.zones(surface, count=3).table
    ground = geopandas.read_file(field).to_crs(sampled.crs).union_all()
    assert 16 < sampled.area_ha.sum() < 20
    assert sampled.union_all().difference(ground).area < 0.05 * ground.area
    short = geointerp.zones(geointerp.interpolate(**job, hull=True), count=3, mask=field)
    (warning,) = short.warnings
    stated = re.search(r"cover ([\d.]+) ha of the outline's 20 ha", warning)
    assert float(stated[1]) == pytest.approx(short.table.area_ha.sum(), abs=0.01)
    filled = geointerp.zones(geointerp.interpolate(**job, mask=field), count=3, mask=field)
    assert filled.table.area_ha.sum() == pytest.approx(20, rel=0.005)
    assert not filled.warnings


def test_a_narrow_strip_of_the_outline_with_no_zone_is_a_warning(write_raster):
    outline = shapely.box(500_000, 5_799_590, 500_500, 5_800_000)
    (warning,) = geointerp.zones(write_raster("a.tif", PATCHY, CELLS), count=2, mask=outline).warnings
    assert "cover 20 ha of the outline's 20.5 ha" in warning
