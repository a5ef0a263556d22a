"""Units are read from options, records and names, and reach the yields, areas and tonnes."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import geointerp
from geointerp import InputError
from geointerp.geodata.reading import stated
from geointerp.geodata.units import GRADES, kilograms_per

CRS = "EPSG:32750"
MODEL = "nugget(0.05) + spherical(partial_sill=0.95, range=100)"
FOOT, POUND = 0.3048, 0.45359237


@pytest.mark.parametrize(
    ("read", "name", "unit"),
    [
        (stated.flow_unit_in, "Crop Flw(M)(tonne/h)", "t/h"),
        (stated.flow_unit_in, "flow_lbs_per_sec", "lb/s"),
        (stated.flow_unit_in, "Flow (short ton/hr)", "st/h"),
        (stated.flow_unit_in, "Flow (ton/h)", None),
        (stated.time_unit_in, "Interval(ms)", "ms"),
        (stated.time_unit_in, "Time of day", None),
        (stated.time_unit_in, "Time (h:m:s)", None),
        (stated.length_unit_in, "EastFt", "ft"),
        (stated.value_unit_in, "Yld Mass(Dry)(lb/ac)", "lb/acre"),
        (stated.value_unit_in, "BD (kg/m³)", "kg/m3"),
        (stated.value_unit_in, "Au_opt", "oz/t"),
        (stated.value_unit_in, "Au g/t", "g/t"),
        (stated.value_unit_in, "OC (mg/kg)", "mg/kg"),
        (stated.value_unit_in, "Ni %", "percent"),
        (stated.length_unit_in, "Easting in mine grid", None),
        (stated.length_unit_in, "Swath (in) cut", "in"),
        (stated.flow_unit_in, "Flow_tph", "t/h"),
        (stated.value_unit_in, "Mg (g/t)", "g/t"),
        (stated.value_unit_in, "Mg (kg/ha)", "kg/ha"),
        (stated.value_unit_in, "Mg mg/kg", "mg/kg"),
        (stated.value_unit_in, "Mg (g/L)", "g/dm3"),
        (stated.value_unit_in, "PC 1", None),
        (stated.value_unit_in, "pH", None),
    ],
)
def test_names_state_units(read, name, unit):
    assert read(name) == unit


def test_sizes_are_those_of_the_handbooks():
    assert GRADES["oz/t"] == pytest.approx(34.2857e-6, rel=1e-5)
    assert kilograms_per("lb/ft3") == pytest.approx(16.0185, rel=1e-5)
    assert kilograms_per("st/acre") * 10 == pytest.approx(2.2417, rel=1e-4)


@pytest.fixture(scope="module")
def log():
    """Return the log of a harvest of 9 t/ha: 14.58 kg/s, at 1.8 m/s with a swath of 9 m."""
    random = np.random.default_rng(0)
    step = np.arange(1200)
    lap = step // 100
    along = np.where(lap % 2, 99 - step % 100, step % 100)
    columns = {
        "x": 5e5 + 9 * lap + random.normal(0, 0.03, 1200),
        "y": 7e6 + 1.8 * along,
        "time": 43_200 + step + 20.0 * lap,
    }
    return pd.DataFrame({**columns, "flow": 14.58 + random.normal(0, 0.2, 1200), "distance": 1.8, "swath": 9.0})


def restated(log, **columns):
    """Return the log with some columns renamed and scaled."""
    table = log.assign(**{old: log[old] * factor for old, (_, factor) in columns.items()})
    return table.rename(columns={old: new for old, (new, _) in columns.items()})


@pytest.mark.parametrize(
    "columns",
    [
        {},
        {"flow": ("Flow (kg/s)", 1), "swath": ("Swath (ft)", 1 / FOOT), "distance": ("Distance (ft)", 1 / FOOT)},
        {"flow": ("Flow (lb/s)", 1 / POUND)},
        {"flow": ("Flow (t/h)", 3.6)},
        {"time": ("Time (ms)", 1000)},
        {"time": ("Time (min)", 1 / 60)},
        {"time": ("time", 1 / 3600)},
        {"time": ("time", 1 / 86_400)},
    ],
)
def test_a_yield_is_the_same_in_any_units(log, columns):
    result = geointerp.clean(restated(log, **columns), crs=CRS)
    assert result.table.cleaned.mean() == pytest.approx(9, rel=0.005)
    assert not result.warnings


def test_an_interval_s_unit_is_used(log):
    result = geointerp.clean(log.assign(**{"Interval (ms)": 1000}), crs=CRS)
    assert result.table.cleaned.mean() == pytest.approx(9, rel=0.005)


def test_a_log_on_a_grid_in_feet(log):
    table = restated(log, x=("x_ft", 1 / FOOT), y=("y_ft", 1 / FOOT)).drop(columns=["distance", "swath"])
    assert geointerp.clean(table, crs="none").table.cleaned.mean() == pytest.approx(9, rel=0.01)


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"interval": 1000}, "no harvester's"),
        ({"flow": lambda log: log.flow * 3.6, "moisture": 15.5}, "not plausible"),
        ({"swath": 9 / FOOT}, "in doubt"),
        ({"Yld Mass(Dry)(tonne/ha)": 2.5}, "2.5 t/ha"),
    ],
)
def test_an_unlikely_harvest_draws_a_warning(log, change, warning):
    assert any(warning in text for text in geointerp.clean(log.assign(**change), crs=CRS).warnings)


def test_a_pace_that_suggests_feet_draws_a_warning(log):
    table = restated(log, **{name: (name, 1 / FOOT) for name in ("x", "y", "distance", "swath")})
    assert any("in feet" in warning for warning in geointerp.clean(table, crs="none").warnings)


def test_a_flow_in_an_unknown_unit_is_refused(log):
    with pytest.raises(InputError, match="ton/h, which is not a known"):
        geointerp.clean(restated(log, flow=("Flow (ton/h)", 1)), crs=CRS)


def test_a_monitor_s_export_gives_its_logged_yield(failing):
    result = geointerp.clean(failing / "flow-unit-in-name" / "harvest.csv")
    assert result.table["yield"].mean() == pytest.approx(3.83, abs=0.005)
    assert not result.warnings


def test_a_number_is_a_column_where_there_is_no_header(failing):
    columns = dict(
        zip(["x", "y", "flow", "time", "interval", "distance", "swath", "moisture"], "12345678", strict=True)
    )
    result = geointerp.clean(failing / "swath-column-number" / "export.txt", crs=4326, bushel=56, **columns)
    assert result.table["yield"].mean() == pytest.approx(174.5, abs=0.05)
    assert "write 7.0" in result.warnings[0]


@pytest.fixture(scope="module")
def holes():
    places = np.mgrid[20:200:40, 20:200:40, 62:100:8].reshape(3, -1).T
    table = pd.DataFrame(places.astype(float), columns=["x", "y", "z"])
    return table.assign(cu=np.random.default_rng(0).lognormal(0, 0.3, len(table)))


def tonnage(samples, value="cu", **options):
    job = {"extent": (0, 0, 60, 200, 200, 100), "cell_size": (100, 100, 20), "realizations": 20, "variogram": MODEL}
    return geointerp.simulate(samples, value, cutoffs=(0,), density=2.5, **{"z": "z", **job, **options})


@pytest.mark.parametrize(
    ("names", "options"),
    [({"x": "x_ft", "y": "y_ft"}, {}), ({"z": "z_ft"}, {"z": "z_ft"}), ({}, {"grid_unit": "ft"})],
)
def test_a_grid_in_feet_gives_its_own_tonnes(holes, names, options):
    table = tonnage(holes.rename(columns=names), **options).grade_tonnage
    assert table.tonnes[0] == pytest.approx(200 * 200 * 40 * FOOT**3 * 2.5)


def test_tonnes_on_a_grid_of_no_known_unit_draw_a_warning(holes):
    assert any("35 times" in warning for warning in tonnage(holes).warnings)
    assert not any("35 times" in warning for warning in tonnage(holes, grid_unit="m").warnings)


def test_a_grid_unit_may_not_contradict_a_crs(holes):
    with pytest.raises(InputError, match="is for a local grid"):
        geointerp.inspect(holes.assign(x=holes.x + 5e5, y=holes.y + 7e6), "cu", crs=CRS, grid_unit="ft")


def test_the_unit_of_a_grid_travels_to_polygons_and_zones(holes, tmp_path):
    bench = holes[holes.z == 62]
    square = geopandas.GeoDataFrame(geometry=[shapely.box(0, 0, 100, 100)])
    job = {"grid_unit": "ft", "variogram": MODEL}
    assert geointerp.predict(bench, "cu", at=square, area_unit="ft2", **job).table.area_ft2[0] == pytest.approx(1e4)
    geointerp.interpolate(bench, "cu", mask=square, cell_size=5, output=tmp_path / "cu.tif", **job)
    named = bench.rename(columns={"x": "x_ft", "y": "y_ft"})
    zones = geointerp.zones(named, value="cu", mask=square, count=2)
    assert zones.table.area_ha.sum() == pytest.approx(FOOT**2, rel=0.05)
    assert geointerp.zones(tmp_path / "cu.tif", count=2).table.area_ha.sum() == pytest.approx(FOOT**2, rel=0.01)


def test_a_grade_s_name_gives_the_tonnes_of_metal(holes):
    named = holes.rename(columns={"cu": "cu_pct"})
    row = tonnage(named, "cu_pct", grid_unit="m").grade_tonnage.iloc[0]
    assert row.metal_tonnes == pytest.approx(row.tonnes * row.grade / 100)
    assert "grade percent" in row.units


def test_more_metal_than_ore_is_refused(holes):
    with pytest.raises(InputError, match=r"more than the ore.*ppm"):
        tonnage(holes.assign(cu_ppm=3000 * holes.cu), "cu_ppm", grade_unit="percent")


def test_a_polygon_along_the_mask_keeps_its_area_and_its_name(holes, tmp_path):
    pit = geopandas.GeoDataFrame({"name": ["=1+1"]}, geometry=[shapely.Point(100, 100).buffer(60)])
    job = {"mask": pit, "polygons": pit, "polygon_field": "name", "all_touched": True, "cell_size": 20}
    counted = {"cutoffs": (0,), "grid_unit": "m", "grade_tonnage": tmp_path / "table.csv"}
    geointerp.simulate(holes[holes.z == 62], "cu", variogram=MODEL, realizations=20, **job, **counted)
    table = pd.read_csv(tmp_path / "table.csv")
    assert table.area.tolist() == pytest.approx([pit.area[0]] * 2)
    assert table.zone[1] == "'=1+1"
