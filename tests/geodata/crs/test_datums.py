import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from affine import Affine
from pyproj import CRS, Transformer

import geointerp

RANDOM = np.random.default_rng(0)
XY = RANDOM.uniform(0, 2000, (30, 2)) + np.array([500_000, 6_100_000])
FARM = pd.DataFrame({"x": XY[:, 0], "y": XY[:, 1], "v": RANDOM.normal(10, 1, 30)})


def said(messages, text):
    return [each for each in messages if text in each]


def test_a_shift_that_proj_would_skip_goes_through_wgs84():
    result = geointerp.predict(FARM, "v", at=FARM, crs=20255, target_crs=7855, method="idw")
    moved = result.table.get_coordinates().to_numpy() - XY
    # From AMG66 to MGA, points in New South Wales move about 113 m east and 184 m north.
    np.testing.assert_allclose(moved, np.tile([113, 184], (30, 1)), atol=3)
    (shift,) = result.summary["samples"]["datum_shifts"]
    assert (shift["from"], shift["to"]) == ("AGD66", "GDA2020") and "AGD66 to WGS 84" in shift["operation"]
    assert len(said(result.notes, f"accuracy of {shift['accuracy']:g} m")) == 2
    assert not result.warnings


def test_an_unknown_or_coarse_shift_is_a_warning():
    unknown = geointerp.inspect(FARM, "v", crs="+proj=utm +zone=55 +south +ellps=intl", target_crs=7855)
    assert said(unknown.warnings, "No datum shift")
    plot = FARM.assign(x=500_000 + FARM.x % 30, y=6_100_000 + FARM.y % 30)
    assert said(geointerp.inspect(plot, "v", crs=20255, target_crs=7855).warnings, "is coarse for")


def test_masks_faults_and_covariates_are_shifted_and_said(write_raster):
    box = shapely.box(500_200, 6_100_200, 501_000, 6_101_000)
    mask, faults = (geopandas.GeoSeries([shape], crs=20255) for shape in (box, box.exterior))
    cells = RANDOM.normal(size=(30, 30))
    covariate = write_raster("c.tif", cells, Affine(100, 0, 499_500, 0, -100, 6_102_500), crs="EPSG:20255")
    options = {"variogram": "exponential(partial_sill=1, range=500)", "cell_size": 100, "crs": 7855}
    result = geointerp.interpolate(FARM, "v", mask=mask, faults=faults, covariate=covariate, **options)
    assert (result.bounds[0], result.bounds[3]) == pytest.approx((500_313, 6_101_184), abs=3)
    for what in ("the mask layer", "the fault layer", "the covariate c.tif"):
        assert said(result.notes, f"The datum of {what} is shifted from AGD66 to GDA2020")


def test_waypoints_and_prescriptions_are_shifted_and_said(write_raster, tmp_path):
    field = geopandas.GeoSeries([shapely.box(500_000, 6_100_000, 501_000, 6_101_000)], crs=20255)
    assert said(geointerp.plan(field, count=3, gpx=tmp_path / "a.gpx").notes, "The datum of the waypoints is shifted")
    cells = np.tile(np.arange(10.0), (10, 1))
    layer = write_raster("yield.tif", cells, Affine(100, 0, 500_000, 0, -100, 6_101_000), crs="EPSG:20255")
    result = geointerp.zones(layer, rates=[1, 2], target_crs=7855, prescription=tmp_path / "a.shp")
    assert result.table.total_bounds[:2] == pytest.approx((500_113, 6_100_184), abs=3)
    assert said(result.notes, "The datum of the layer yield is shifted from AGD66 to GDA2020")


def test_collars_and_horizons_take_a_crs_from_a_column_of_codes():
    collars = FARM.assign(hole=range(30), z=100.0, epsg=20255).drop(columns="v")
    assays = pd.DataFrame({"hole": range(30), "from": 0.0, "to": 2.0, "cu": FARM.v})
    result = geointerp.composite(assays, "cu", collars=collars, target_crs=7855)
    np.testing.assert_allclose(result.table[["x", "y"]] - XY, np.tile([113, 184], (30, 1)), atol=3)
    assert said(result.notes, "The datum of the collars is shifted")
    horizons = FARM.assign(profile=range(30), top=0, bottom=30, epsg=20255)
    assert geointerp.profiles(horizons, "v", depths=[0, 30]).table.crs == "EPSG:20255"


def test_degrees_on_two_datums_take_the_direct_shift():
    degrees = FARM.assign(x=147 + FARM.x % 1e4 / 1e5, y=-35 + FARM.y % 1e4 / 1e5)
    result = geointerp.predict(degrees, "v", at=degrees, crs=4283, target_crs=7844, method="idw")
    expected = Transformer.from_crs(4283, 7844, always_xy=True).transform(degrees.x, degrees.y)
    np.testing.assert_allclose(result.table.get_coordinates().T, expected, rtol=0, atol=1e-9)


@pytest.fixture
def mine(failing):
    return failing / "mine-grid" / "mine.wkt"


def test_a_mine_grid_is_used_and_kept(meuse, mine, tmp_path):
    crs, path = CRS(mine.read_text()), tmp_path / "zinc.tif"
    first = geointerp.interpolate(meuse, "zinc", target_crs=mine, method="idw", cell_size=100, output=path)
    x, y = meuse.get_coordinates().to_numpy().T
    assert first.bounds[0] == pytest.approx((0.8 * x + 0.6 * y - 1e5).min() - 50)
    assert said(first.notes, "keep zinc.tif.aux.xml beside zinc.tif")
    assert first.warnings == said(first.warnings, "footprint=True")
    assert geointerp.interpolate(meuse, "zinc", like=path, method="idw").bounds == first.bounds
    geointerp.sar_fill(path, output=tmp_path / "filled.tif")
    for name in ("zinc.tif", "filled.tif"):
        with rasterio.open(tmp_path / name) as raster:
            assert CRS(raster.crs.to_wkt()).equals(crs)
    geointerp.interpolate(meuse, "zinc", method="idw", cell_size=100, output=path)
    assert sorted(each.name for each in tmp_path.iterdir()) == ["filled.tif", "filled.tif.aux.xml", "zinc.tif"]


@pytest.mark.parametrize("suffix", ["gpkg", "fgb", "geojson", "shp"])
def test_layers_on_a_mine_grid(meuse, mine, tmp_path, suffix):
    path = tmp_path / f"out.{suffix}"
    result = geointerp.predict(meuse, "zinc", at=meuse[:3], target_crs=mine, method="idw", output=path)
    back = geopandas.read_file(path)
    if suffix == "shp":
        assert said(result.warnings, "WKT2")
        back = back.set_crs(path.with_suffix(".prj").read_text(), allow_override=True)
    np.testing.assert_allclose(back.to_crs(meuse.crs).get_coordinates(), meuse[:3].get_coordinates(), atol=0.01)


def test_heights_follow_the_vertical_crs_or_say_that_they_do_not(failing):
    source = failing / "heights-in-feet/samples.gpkg"
    samples = geointerp.inspect(source, "z", target_crs="EPSG:6342+5703").summary["samples"]
    metres = geopandas.read_file(source).geometry.z * 1200 / 3937
    assert (samples["min"], samples["max"]) == pytest.approx((metres.min(), metres.max()))
    assert 1.54 < samples["min"] < samples["max"] < 4.59
    other = geointerp.inspect(source, "z", target_crs="EPSG:6342+3855")
    assert said(other.warnings, "are not converted") and other.summary["samples"]["max"] > 14
    assert said(geointerp.inspect(source, "z").notes, "US survey foot")
