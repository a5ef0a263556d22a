from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import rasterio
from pyproj import CRS, Geod, Transformer

from geointerp import InputError
from geointerp.commands.steps.loading import load_survey
from geointerp.geodata.crs.systems import describe_crs, parse_crs, transform_xy, unit_name


def scattered(low, high, names=("lon", "lat"), count=60):
    return pd.DataFrame(np.random.default_rng(0).uniform(low, high, (count, 2)), columns=list(names)).assign(v=1.0)


def worst_distance_error(survey, frame):
    """Against the geodesic from each sample to the next."""
    lon, lat = frame.lon.to_numpy(), frame.lat.to_numpy()
    true = Geod(ellps="WGS84").inv(lon[:-1], lat[:-1], lon[1:], lat[1:])[2]
    return np.abs(np.hypot(*np.diff(survey.xy, axis=0).T) / true - 1).max()


def test_degrees_are_not_taken_as_planar(read):
    survey = read("lon,lat,v\n9.98,60,0\n10.02,60,0\n10,59.99,10\n10,60.01,10\n")
    distances = np.hypot(*(survey.xy - survey.xy.mean(axis=0)).T)
    assert np.average(survey.values, weights=distances**-2) == pytest.approx(5, abs=0.02)
    assert survey.summary["crs"] == "WGS 84 / UTM zone 32N (EPSG:32632)"
    assert "EPSG:32632" in read.notes


@pytest.mark.parametrize(
    ("low", "high", "limit"),
    [
        ((-71, -34), (-70, -33), 0.001),
        ((179, -18), (181, -16), 0.002),
        ((165, 50), (200, 66), 0.01),
        ((114, -43), (153, -11), 0.025),
        ((-75, -55), (-68, -18), 0.005),
        ((-180, -90), (180, -75), 0.012),
        ((10, 86), (40, 88), 0.001),
        ((10, -4), (45, 4), 0.005),
    ],
)
def test_the_chosen_crs_keeps_distances_and_fits_in_a_geotiff(read, tmp_path, low, high, limit):
    frame = scattered(low, high)
    survey = read(frame.assign(lon=(frame.lon + 180) % 360 - 180))
    assert worst_distance_error(survey, frame) < limit
    assert not read.warnings
    grid = {"width": 1, "height": 1, "count": 1, "dtype": "uint8", "transform": rasterio.Affine.scale(2, -2)}
    with rasterio.Env(GDAL_PAM_ENABLED="NO"):
        rasterio.open(tmp_path / "a.tif", "w", crs=survey.crs.to_wkt(), **grid).close()
    with rasterio.open(tmp_path / "a.tif") as saved:
        np.testing.assert_allclose(transform_xy(survey.xy, survey.crs, saved.crs), survey.xy, atol=0.01)


def test_one_meridian_by_two_names_is_one_location(read):
    assert read("lon,lat,v\n180,5,1\n-180,5,3\n179.9,5,7\n").values.tolist() == [2, 7]


def test_the_whole_world_is_warned_of(read):
    read(scattered((-180, -60), (180, 70)))
    assert "No flat map" in read.warnings


def test_web_mercator_is_replaced_unless_it_is_asked_for(read):
    frame = scattered((10, 60), (10.2, 60.1))
    x, y = Transformer.from_crs(4326, 3857, always_xy=True).transform(frame.lon, frame.lat)
    survey = read(pd.DataFrame({"x": x, "y": y, "v": 1}), crs=3857)
    assert worst_distance_error(survey, frame) < 0.001
    assert survey.source_crs.to_epsg() == 3857
    assert read(frame, target_crs=3857).crs.to_epsg() == 3857
    assert "are off by up to 10" in read.warnings


def test_which_crs_is_used(read):
    feet = scattered((2_000_000, 200_000), (2_010_000, 210_000), "xy")
    assert read(feet, crs=2264).crs.to_epsg() == read(feet, crs=2264, target_crs=4326).crs.to_epsg() == 2264
    assert read(feet, crs=2264, target_crs=32617).crs.to_epsg() == 32617
    assert read(feet).crs is None
    assert "has no CRS, so it cannot be converted" in read.refusal(feet, target_crs=32617)
    assert read.listen(load_survey, read.options(feet), crs=2264).xy.tolist() == feet[["x", "y"]].to_numpy().tolist()
    assert "is taken to be in" in read.notes
    assert read(scattered((3, 3), (60, 60)), crs="none").crs is None


def test_projected_numbers_declared_as_degrees(read):
    utm = scattered((500_000, 5_000_000), (501_000, 5_001_000), "xy")
    assert "cannot be degrees of WGS 84 (EPSG:4326). They look projected" in read.refusal(utm, crs=4326)
    assert read(utm.set_axis(["lon", "lat", "v"], axis=1)).crs is None
    assert "out of range" in read.warnings


def test_degrees_without_a_crs_or_with_a_projected_one(read):
    degrees = scattered((15, 45), (15.1, 45.1), "xy")
    for options in ({}, {"crs": 32633}):
        read(degrees, **options)
        assert "look like degrees" in read.warnings
    for grid in (scattered((0, 0), (50, 50), "xy"), scattered((0, 0), (80, 80), "xy").round(1)):
        read(grid)
        assert not read.warnings


def test_numbers_that_do_not_fit_a_projected_crs(read):
    read("lon,lat,v\n15,45,1\n16,46,2\n", crs=32633)
    assert "--target-crs" in read.warnings
    read("x,y,v\n500.1,6000.2,1\n501,6001,2\n", crs=32633)
    assert "look like kilometres" in read.warnings


def test_swapped_coordinates(read):
    assert "seem to be swapped" in read.refusal(scattered((-35, 142), (-34, 143)))
    read(scattered((52, 5), (52.1, 5.1)), target_crs=32631)
    assert "inside with x and y swapped" in read.warnings
    read(scattered((5_000_000, 500_000), (5_001_000, 501_000), "xy"), crs=32633)
    assert "inside with x and y swapped" in read.warnings


def test_names_and_units(tmp_path):
    (tmp_path / "a.prj").write_text(CRS(28992).to_wkt("WKT1_ESRI"))
    for spelling in (28992, "28992", " epsg:28992", tmp_path / "a.prj", "EPSG:7415", rasterio.CRS.from_epsg(28992)):
        assert describe_crs(parse_crs(spelling)) == "Amersfoort / RD New (EPSG:28992)"
    assert [unit_name(crs) for crs in (None, 32633, 2264, "WGS84")] == ["units", "m", "US ft", "degrees"]


@pytest.mark.parametrize("value", ["utm", "EPSG:0", "", 4978, "EPSG:5703", "missing.prj", [1], 2.5])
def test_what_is_not_a_crs(value):
    with pytest.raises(InputError):
        parse_crs(value)


def test_transforms_keep_east_first_on_any_thread():
    xy, source, target = np.array([[15.0, 0.0], [15.0, 99.0]]), CRS(4326), CRS(32633)
    with ThreadPoolExecutor(4) as pool:
        for moved in pool.map(lambda _: transform_xy(xy, source, target), range(12)):
            np.testing.assert_allclose(moved, [[500_000, 0], [np.nan, np.nan]], atol=1e-6)
    assert transform_xy(xy, source, "OGC:CRS84") is transform_xy(xy, None, target) is xy
