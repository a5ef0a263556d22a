import numpy as np
import pandas as pd
import pytest
from pyproj import Transformer

from geointerp.geodata.reading.angles import parse_angle
from geointerp.geodata.reading.axes import coordinate_pairs


@pytest.mark.parametrize(
    ("names", "pair"),
    [
        ("Y,X", "X,Y"),
        ("x,y,Y,Zn", "x,y"),
        ("Sample.East,East,Easting,Northing", "Easting,Northing"),
        ("Longitud_X,Latitud_Y", "Longitud_X,Latitud_Y"),
        ("lat,lng,Y Offset(m),X Offset(m)", "lng,lat"),
        ("decimalLatitude,decimalLongitude", "decimalLongitude,decimalLatitude"),
        ("POINT_X,POINT_Y,N,E", "POINT_X,POINT_Y"),
        ("XCOLLAR,YCOLLAR,ZCOLLAR", "XCOLLAR,YCOLLAR"),
        ("x_25833,y_25833", "x_25833,y_25833"),
        ("UTME,UTMN,N", "UTME,UTMN"),
        ("MGA94_East,MGA94_North", "MGA94_East,MGA94_North"),
        ("Rechtswert,Hochwert", "Rechtswert,Hochwert"),
        ("طول جغرافیایی,عرض جغرافیایی", "طول جغرافیایی,عرض جغرافیایی"),
        ("X (northing),Y (easting)", "Y (easting),X (northing)"),
        ("N,P,K,Y_ppm,X", None),
        ("max,may,type", None),
    ],
)
def test_usual_names(names, pair):
    assert [f"{x},{y}" for x, y, _ in coordinate_pairs(names.split(","))] == ([pair] if pair else [])


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("12°30'36\"S", -12.51),
        ("S 12 30.6", -12.51),
        ("-0:30:36", -0.51),
        ("12º 30′ 36″ E", 12.51),
        ("12d30m36s", 12.51),
        ("12 30 36S", -12.51),
        ("12°30'36,0''W", -12.51),
        ("12.51° N", 12.51),
        ("۱۲°۳۰'۳۶\"", 12.51),
        ("12°75'", None),
        ("12.5°30'", None),
        ("-12°30'N", None),
        ("12°30'O", None),
    ],
)
def test_angles(text, degrees):
    angle = parse_angle(text)
    assert (angle and angle.degrees) == pytest.approx(degrees)


def test_columns_of_angles_are_degrees(read):
    content = "x,y,v\n15°00'00\"E,45°00'00\"N,1\n15°00'36\"E,45°00'36\"N,2\n"
    survey = read(content)
    expected = Transformer.from_crs(4326, 32633, always_xy=True).transform([15, 15.01], [45, 45.01])
    np.testing.assert_allclose(survey.xy, np.transpose(expected))
    assert "is a latitude" in read.refusal(content, x="y", y="x")


@pytest.mark.parametrize(
    "content",
    [
        "lat,NS,lon,E/W,v\n33.51,S,70.25,W,1\n",
        "Latitude (S),Longitude (W),v\n33.51,70.25,1\n",
        "Latitude (S),Longitude (W),v\n-33.51,-70.25,1\n",
        "lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec,v\n-33,30,36,-70,15,,1\n",
        "lat_d,lat_m,lat_s,lat_dir,lon_d,lon_m,lon_s,lon_dir,v\n33,30,36,S,70,15,0,W,1\n",
        "lat,lon,lat_min,v\n33.51S,70.25 W,7,1\n",
    ],
)
def test_degrees_in_parts(read, content):
    expected = Transformer.from_crs(4326, 32719, always_xy=True).transform(-70.25, -33.51)
    np.testing.assert_allclose(read(content).xy, [expected])


def test_compass_letters_on_a_mine_grid(read):
    survey = read("x,y,v\n100E,50N,1\n20 W,25S,2\n150.5mE,75 mN,3\n")
    assert (survey.xy.tolist(), survey.crs) == ([[100, 50], [-20, -25], [150.5, 75]], None)


def test_wkt(read):
    survey = read('place,v\n"SRID=32633;POINT Z (500000 5 9)",1\nPOINT(500010 7),2\nPOINT (1,3\nPOINT EMPTY,4\n')
    assert (survey.xy.tolist(), survey.crs.to_epsg()) == ([[500000, 5], [500010, 7]], 32633)
    assert survey.summary["skipped_count"] == 2


@pytest.fixture
def both():
    lon, lat = np.random.default_rng(0).uniform((14, 45), (16, 46), (60, 2)).T
    east, north = Transformer.from_crs(4326, 32633, always_xy=True).transform(lon, lat)
    return pd.DataFrame({"east": east, "north": north, "lon": lon, "lat": lat, "v": 1.0})


def test_of_two_pairs_that_agree_degrees_are_used(read, both):
    both.loc[3, "east"] += 50_000
    assert read(both).summary["x"] == "lon"
    assert "not 'east' and 'north'" in read.notes
    assert read(both, crs=32633).summary["x"] == "east"


def test_degrees_that_are_coarse_or_incomplete_are_passed_over(read, both):
    assert read(both.assign(lon=both.lon.where(both.index > 9))).summary["x"] == "east"
    assert read(both.assign(lon=np.nan)).summary["x"] == "east"


def test_pairs_that_differ_are_named(read, both):
    two_zones = both.assign(east=np.where(both.lon > 15, both.east - 400_000, both.east), zone=33 + (both.lon > 15))
    assert "'east' and 'north'; 'lon' and 'lat'. Choose one with --x and --y" in read.refusal(two_zones)
    read(two_zones, x="east", y="north")
    assert "'zone' holds 33, 34" in read.warnings
    grids = both.drop(columns=["lon", "lat"]).assign(x=both.east - 1000, y=both.north)
    assert "several pairs" in read.refusal(grids)


def test_given_columns(read, both):
    assert "both --x and --y" in read.refusal(both, x="east")
    assert "both name" in read.refusal(both, x="east", y="EAST")
    assert "does not hold coordinates" in read.refusal(both.assign(east="far"), x="east", y="north")
    read(both, x="lat", y="lon")
    assert "looks swapped" in read.warnings
