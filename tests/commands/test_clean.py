import runpy
import shlex

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from click.testing import CliRunner

import geointerp
from geointerp import InputError
from geointerp.cli.main import build


@pytest.fixture(scope="module")
def simulate(sample_layers):
    return runpy.run_path(sample_layers / "harvest.py")["harvest"]


@pytest.fixture(scope="module")
def known(simulate):
    return simulate()


@pytest.fixture
def log(known):
    return known.drop(columns=["fault", "truth"])


@pytest.fixture(scope="module")
def cleaned(known):
    return geointerp.clean(known.drop(columns=["fault", "truth"]))


def rmse(errors):
    return np.sqrt(np.nanmean(np.square(errors)))


def test_the_sample_layer_is_the_simulation(log, sample_layers):
    pd.testing.assert_frame_equal(pd.read_csv(sample_layers / "simulated_harvest.csv"), log)


def test_the_delay_and_the_faults_are_found(known, cleaned):
    account, flagged = cleaned.summary["cleaning"], cleaned.table.flag != "ok"
    assert (account["delay"], account["passes"]) == (9, 28)
    assert account["pass_spacing"] == pytest.approx(9, rel=0.02)
    assert flagged.groupby(known.fault).mean().drop("").min() > 0.8
    assert flagged[known.fault == ""].mean() < 0.06
    assert rmse(cleaned.table.cleaned - known.truth) < 0.3 * rmse(cleaned.table["yield"] - known.truth)
    assert not cleaned.warnings


def test_every_row_is_kept_and_only_those_without_a_flag_have_a_value(log, cleaned):
    pd.testing.assert_frame_equal(cleaned.table[log.columns], log)
    assert (cleaned.table.cleaned.notna() == (cleaned.table.flag == "ok")).all()
    counted = {name: count for name, count in cleaned.summary["cleaning"]["reasons"].items() if count}
    assert counted == cleaned.table.flag.value_counts().drop("ok").to_dict()


def test_levelling_comes_closer_to_the_truth_and_keeps_the_mean(known, log, cleaned):
    rough = geointerp.clean(log, no_levelling=True).table.cleaned
    assert rmse(cleaned.table.cleaned - known.truth) < 0.85 * rmse(rough - known.truth)
    assert cleaned.table.cleaned.mean() == pytest.approx(rough.mean(), rel=2e-3)


@pytest.mark.parametrize("seed", range(3))
def test_a_sound_log_is_left_alone(simulate, seed):
    account = geointerp.clean(simulate(seed, delay=0, offsets=0, faults=False)).summary["cleaning"]
    assert (account["delay"], account["levelling_rms"]) == (0, 0)
    assert account["flagged"] < 0.005 * account["rows"]


def test_a_signed_quantity_keeps_its_negatives_and_is_levelled_by_sums(simulate):
    log = simulate(1, delay=0, offsets=0, faults=False)
    offsets = np.random.default_rng(0).normal(0, 0.6, 28)[np.arange(len(log)) // 150]
    truth = log.truth - log.truth.mean()
    table = geointerp.clean(log[["x", "y"]].assign(phase=truth + offsets), "phase").table
    assert (table.flag == "impossible").sum() == 0
    assert rmse(table.cleaned - truth) < 0.75 * rmse(offsets)


def test_yield_follows_the_formula_in_pounds_inches_and_bushels(log):
    american = log.assign(flow=log.flow / 0.45359237, distance=log.distance / 0.0254).drop(columns="swath")
    table = geointerp.clean(american, swath=9 / 0.3048, bushel=56).table
    bushels = american.flow * (100 - log.moisture) / (100 - 15.5) / 56
    np.testing.assert_allclose(table["yield"], bushels / (american.distance * 9 / 0.0254 / 6_272_640))


def test_distance_and_swath_can_come_from_the_positions(log, cleaned):
    bare = geointerp.clean(log.drop(columns=["distance", "swath"]))
    assert bare.table.cleaned.mean() == pytest.approx(cleaned.table.cleaned.mean(), rel=0.02)


def test_columns_of_sensors_that_the_monitor_lacks_are_passed_over(log):
    blank = geointerp.clean(log.assign(moisture=np.nan, distance=0, swath=0))
    absent = geointerp.clean(log.drop(columns=["moisture", "distance", "swath"]))
    pd.testing.assert_series_equal(blank.table.cleaned, absent.table.cleaned)
    assert sum("is not used" in text for text in blank.notes) == 3


STAMPS = {
    "iso": lambda t: t.dt.strftime("%Y-%m-%dT%H:%M:%SZ"),
    "day first": lambda t: t.dt.strftime("%d/%m/%Y %H:%M:%S"),
    "month first": lambda t: t.dt.strftime("%m/%d/%Y %I:%M:%S %p"),
    "clock": lambda t: t.dt.strftime("%H:%M:%S"),
    "hhmmss": lambda t: t.dt.strftime("%H%M%S").astype(int),
    "typed": lambda t: t,
    "milliseconds": lambda t: (t - pd.Timestamp(0)).dt.total_seconds() * 1000,
    "spreadsheet": lambda t: (t - pd.Timestamp("1899-12-30")).dt.total_seconds() / 86_400,
}


@pytest.mark.parametrize("style", STAMPS)
def test_times_in_any_spelling_put_shuffled_rows_back_in_order(log, cleaned, style):
    stamps = pd.Timestamp("2024-08-01 11:30") + pd.to_timedelta(log.time, "s")
    result = geointerp.clean(log.assign(time=STAMPS[style](stamps)).sample(frac=1, random_state=0))
    assert result.summary["cleaning"]["delay"] == 9
    assert (result.table.flag.sort_index() == cleaned.table.flag).mean() > 0.999


def test_a_clock_that_passes_midnight_or_ticks_slowly_still_serves(log):
    for time in ((log.time + 84_000) % 86_400, log.time // 2 * 2):
        assert geointerp.clean(log.assign(time=time)).summary["cleaning"]["delay"] == 9


def test_row_order_serves_without_times_on_a_turned_and_noisy_track(log, cleaned):
    place = (log.x + 1j * log.y).to_numpy() * np.exp(0.7j)
    noise = np.random.default_rng(0).normal(0, 0.25, (2, len(log)))
    table = pd.DataFrame({"x": place.real + noise[0], "y": place.imag + noise[1], "v": cleaned.table["yield"]})
    account = geointerp.clean(table, "v").summary["cleaning"]
    assert (account["passes"], account["delay_unit"]) == (28, "readings")
    assert abs(account["delay"] - 9) <= 1
    assert account["reasons"]["speed"] < 0.03 * len(log)


def test_a_fast_sensor_with_a_noisy_receiver_is_not_flagged_for_its_speed():
    path = shapely.LineString([(12 * i, y) for i in range(8) for y in (0, 200)[:: (-1) ** i]])
    xy = shapely.get_coordinates(path.interpolate(np.arange(0, path.length, 0.4)))
    noise = np.random.default_rng(0).normal(0, 0.4, (3, len(xy)))
    table = pd.DataFrame({"x": xy[:, 0] + noise[0], "y": xy[:, 1] + noise[1], "ec": 30 + xy[:, 1] / 50 + noise[2]})
    account = geointerp.clean(table, "ec").summary["cleaning"]
    assert account["passes"] == 8
    assert account["flagged"] - account["reasons"]["turn"] < 0.01 * len(xy)


def test_two_machines_in_one_file_are_not_taken_for_one_track(log):
    both = pd.concat([log, log.assign(x=log.x + 252)]).sort_values("time")
    assert "pick one machine" in geointerp.clean(both, "flow").warnings[0]


def test_unusable_rows_get_their_own_reasons(log):
    log.loc[100, "flow"], log.loc[200, "x"], log.loc[300, ["x", "y"]] = np.nan, np.nan, 0
    flags = geointerp.clean(log, where="time < 4000").table.flag
    assert flags[[100, 200, 300, 91]].tolist() == ["no value", "position", "position", "delay"]
    assert ((flags == "filtered") == (log.time >= 4000)).all()


def test_limits_a_mask_and_switches_are_obeyed(log):
    mask = shapely.box(500_050, 5_799_900, 500_400, 5_800_400)
    table = geointerp.clean(log, mask=mask, edge=10, max_value=11, pass_ends=20, keep="speed,outlier").table
    kept = table[table.flag == "ok"]
    assert 500_060 < kept.x.min() < 500_065
    assert kept.y.between(5_800_019, 5_800_251).all()
    assert not {"speed", "outlier"} & set(table.flag)
    assert geointerp.clean(log, max_value=11, no_levelling=True).table.cleaned.max() <= 11


def test_a_file_without_passes_says_so_and_is_still_screened(cleaned):
    table = cleaned.table[["x", "y", "yield"]].sample(frac=1, random_state=0)
    result = geointerp.clean(table)
    assert "no recognisable passes" in result.warnings[0]
    assert result.table.cleaned.max() < 20 < table["yield"].max()
    with pytest.raises(InputError, match=r"no recognisable passes.*delay= needs one"):
        geointerp.clean(table, delay=9)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda log: log[["x", "y", "time"]], {}, "which column"),
        (lambda log: log, {"value": "flow", "flow": "flow"}, "not both"),
        (lambda log: log, {"value": "flow", "swath": 9}, "needs flow="),
        (lambda log: log, {"swath": 100}, "fits no unit"),
        (lambda log: log, {"min_value": 500}, "Every reading was flagged"),
        (lambda log: log, {"edge": 5, "keep": "edge"}, "does nothing"),
        (lambda log: log, {"time": "swath"}, "does not give the time"),
        (lambda log: log, {"mask": shapely.box(0, 0, 1, 1)}, "No reading lies inside"),
        (lambda log: log.drop(columns="time"), {}, "interval= or time="),
        (lambda log: log.assign(moisture=log.moisture / 100), {}, "in percent"),
        (lambda log: log.assign(flow=0.0), {}, "Every reading was flagged"),
        (lambda log: log[:5], {}, "cleaning needs 20"),
    ],
)
def test_refusals(log, change, options, message):
    with pytest.raises(InputError, match=message):
        geointerp.clean(change(log), **options)


@pytest.mark.parametrize("name", ["cleaned.csv", "cleaned.shp"])
def test_the_printed_command_maps_what_was_kept(log, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    log.to_csv("log.csv", index=False)
    result = geointerp.clean("log.csv", crs=32633, output=name, plot="cleaned.png" if "shp" in name else None)
    words = shlex.split(result.text.splitlines()[-1])[1:]
    done = CliRunner().invoke(build(), [*words, "--method", "idw", "--cell-size", "20", "--summary", "map.json"])
    assert done.exit_code == 0, done.output
    samples = pd.read_json("map.json", typ="series")["samples"]
    assert (samples["count"], samples["crs_definition"]) == (result.summary["cleaning"]["kept"], "EPSG:32633")
    assert "raw sensor log" not in done.output


def test_a_layer_in_degrees_keeps_its_geometry(log, cleaned):
    points = geopandas.points_from_xy(log.x, log.y)
    layer = geopandas.GeoDataFrame(log.drop(columns=["x", "y"]), geometry=points, crs=32633).to_crs(4326)
    table = geointerp.clean(layer.assign(Flag=1)).table
    assert table.geometry.equals(layer.geometry)
    assert (table.flag == cleaned.table.flag).mean() > 0.999
    assert (table.Flag_input == 1).all()


def test_map_suggests_cleaning_a_raw_log(cleaned):
    warnings = geointerp.interpolate(cleaned.table, "yield", method="idw", cell_size=30).warnings
    assert any("geointerp clean" in text for text in warnings)


def test_real_fields(reference_data):
    maize = geointerp.clean(reference_data / "sensors/gartner.corn.txt", swath=360, bushel=56).table
    grain = maize.mass * maize.seconds * (100 - maize.moist) / (100 - 15.5) / 56
    np.testing.assert_allclose(maize["yield"], grain / (maize.dist * 360 / 6_272_640))
    barley = geointerp.clean(reference_data / "sensors/barley_yield.csv").table
    assert 0 < barley.cleaned.min() < barley.cleaned.max() < 20
    assert all(0.7 < (table.flag == "ok").mean() < 0.95 for table in (maize, barley))
