"""--secondary in map, predict, validate and compare."""

import json

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import geointerp
from geointerp import InputError

HIDDEN = np.arange(155) % 3 > 0
QUICK = {"method": "cokriging", "variogram": "exponential"}


def rmse(errors):
    return float(np.sqrt(np.mean(np.square(np.asarray(errors)))))


def said(result):
    return " ".join(result.summary["notes"] + result.summary["warnings"])


@pytest.fixture(scope="module")
def few(meuse):
    """Lead at a third of the places."""
    return meuse.assign(lead=meuse.lead.mask(HIDDEN))


@pytest.fixture(scope="module")
def field(terrain, survey_lines):
    """Fifty samples, the passes of a sensor, and the true value less its nugget."""
    random, common, own = np.random.default_rng(0), terrain(120, 1), terrain(250, 2)

    def truth(xy):
        return 20 + 3 * common(xy) + own(xy)

    xy, passes = random.uniform(0, 1000, (50, 2)), survey_lines(40, 10)
    samples = pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], "clay": truth(xy) + random.normal(0, 0.7, 50)})
    readings = {"ec": np.exp(common(passes) + random.normal(0, 0.2, len(passes))), "noise": terrain(120, 3)(passes)}
    return samples, pd.DataFrame({"x": passes[:, 0], "y": passes[:, 1], **readings}), truth


def test_auto_uses_a_secondary_from_rows_whose_value_is_blank_and_says_how_much_it_gains(few, meuse):
    targets = few[HIDDEN][["geometry"]]
    result = geointerp.predict(few, "lead", at=targets, secondary="zinc")
    alone = geointerp.predict(few, "lead", at=targets, no_validation=True)
    error = rmse(result.table.estimate.to_numpy() - meuse.lead[HIDDEN])
    assert error < 0.45 * rmse(alone.table.estimate.to_numpy() - meuse.lead[HIDDEN])
    gain = result.summary["secondary_gain"]
    assert gain["used"] and gain["rmse_with"] < 0.5 * gain["rmse_without"]
    assert f"lowers the held-out RMSE by {1 - gain['rmse_with'] / gain['rmse_without']:.0%}" in said(result)
    assert result.summary["validation"]["rmse"] == pytest.approx(error, rel=0.5)


def test_auto_is_unchanged_by_a_secondary_that_does_not_help(field):
    samples, sensor, _ = field
    alone, offered = (
        geointerp.interpolate(samples, "clay", cell_size=100, no_validation=True, **more)
        for more in ({}, {"secondary": "noise", "secondary_input": sensor})
    )
    np.testing.assert_array_equal([alone.estimate, alone.std_error], [offered.estimate, offered.std_error])
    assert "did not clearly lower" in said(offered)


@pytest.mark.parametrize("method", ["auto", "cokriging"])
def test_a_sensor_layer_improves_the_map_and_the_errors_hold(field, method):
    samples, sensor, truth = field
    random = np.random.default_rng(5)
    xy = random.uniform(0, 1000, (600, 2))
    asked = {"at": pd.DataFrame(xy, columns=["x", "y"]), "quantiles": [0.05, 0.95]}
    quick = {"no_validation": True} if method == "auto" else {"method": method}
    found = geointerp.predict(samples, "clay", secondary="ec", secondary_input=sensor, **asked, **quick).table
    kriged = geointerp.predict(samples, "clay", method="kriging", **asked).table
    actual = truth(xy) + random.normal(0, 0.7, 600)
    assert rmse(found.estimate - actual) < 0.7 * rmse(kriged.estimate - actual)
    assert 0.83 < np.mean((found.q05 < actual) & (actual < found.q95)) < 0.97


@pytest.mark.parametrize(
    "options", [{"method": "cokriging"}, {"method": "cokriging", "transform": "log"}, {"no_validation": True}]
)
def test_block_and_polygon_means_have_errors_of_the_right_size(field, options):
    samples, sensor, truth = field
    centres = np.stack(np.meshgrid(*[np.arange(50.0, 1000, 100)] * 2), axis=-1).reshape(-1, 2)
    parts = np.stack(np.meshgrid(*[np.arange(-45.0, 50, 10)] * 2), axis=-1).reshape(-1, 2)
    means = truth((centres[:, None] + parts).reshape(-1, 2)).reshape(100, -1).mean(axis=1)
    given = {"secondary": "ec", "secondary_input": sensor, **options}
    blocks = geointerp.predict(samples, "clay", at=pd.DataFrame(centres, columns=["x", "y"]), block_size=100, **given)
    assert 0.6 < rmse((blocks.table.estimate - means) / blocks.table.std_error) < 1.5
    squares = geopandas.GeoDataFrame(geometry=shapely.box(*(centres[::3] - 50).T, *(centres[::3] + 50).T))
    polygons = geointerp.predict(samples, "clay", at=squares, **given).table
    assert rmse(polygons.estimate - blocks.table.estimate.to_numpy()[::3]) < 0.5 * polygons.std_error.mean()
    assert np.mean(polygons.std_error) == pytest.approx(blocks.table.std_error[::3].mean(), rel=0.25)


def test_readings_may_come_from_the_samples_another_crs_or_the_targets(few, meuse, tmp_path):
    bare, samples = few[HIDDEN][["geometry"]], few[~HIDDEN]
    meuse[["zinc", "geometry"]].to_crs(4326).to_file(tmp_path / "zinc.gpkg")
    own = geointerp.predict(few, "lead", at=bare, secondary="zinc", **QUICK)
    at_targets = geointerp.predict(samples, "lead", at=few[HIDDEN], secondary="zinc", **QUICK)
    layer = geointerp.predict(
        samples[["lead", "geometry"]],
        "lead",
        at=bare,
        secondary="zinc",
        secondary_input=tmp_path / "zinc.gpkg",
        **QUICK,
    )
    assert "adds 103 readings" in said(at_targets) and "155 readings, 52 of them at samples" in said(layer)
    np.testing.assert_allclose(at_targets.table.estimate, own.table.estimate, rtol=1e-6)
    np.testing.assert_allclose(layer.table.estimate, own.table.estimate, rtol=1e-3)


def test_validation_hides_a_samples_own_readings_unless_the_targets_will_have_theirs(meuse):
    def score(samples=meuse, **options):
        result = geointerp.validate(samples, "lead", secondary="zinc", **QUICK, **options)
        return result.summary["validation"]["rmse"], said(result)

    kriging = geointerp.validate(meuse, "lead", method="kriging", variogram="exponential", folds=3)
    for_a_map, notes = score(folds=3)
    assert for_a_map == pytest.approx(kriging.summary["validation"]["rmse"], rel=0.1) and "little to gain" in notes
    assert score(folds=3, keep_secondary=True)[0] < 0.5 * for_a_map
    assert score(meuse[::2], test=meuse[1::2])[0] < 0.5 * score(meuse[::2], test=meuse[1::2].drop(columns="zinc"))[0]


def test_compare_adds_cokriging_to_its_default_methods(few):
    result = geointerp.compare(few, "lead", secondary="zinc", keep_secondary=True, folds=3)
    assert result.summary["best"]["method"] == "cokriging" and "kriging" in set(result.table.method)


def test_a_saved_model_brings_every_transform_and_gives_the_same_estimates(few, tmp_path):
    given = {"secondary": ["zinc", "copper", "elev"], "cell_size": 200}
    scales = {"transform": "log", "secondary_transform": ["copper=normal-score"]}
    first = geointerp.interpolate(few, "lead", save_variogram=tmp_path / "model.json", **given, **scales, **QUICK)
    saved = json.loads((tmp_path / "model.json").read_text())
    assert [each["transform"] for each in saved["secondary"]] == ["box-cox", "normal-score", None]
    again = geointerp.interpolate(few, "lead", variogram=tmp_path / "model.json", calibrate=True, **given)
    np.testing.assert_allclose([again.estimate, again.std_error], [first.estimate, first.std_error], rtol=1e-9)
    with pytest.raises(InputError, match="fitted to 'lead', not to 'cadmium'"):
        geointerp.interpolate(few, "cadmium", variogram=tmp_path / "model.json", **given)
    with pytest.raises(InputError, match='is a model for method="cokriging"'):
        geointerp.interpolate(few, "lead", variogram=tmp_path / "model.json")


@pytest.mark.parametrize("options", [QUICK, {"no_validation": True}])
def test_the_report_draws_the_variograms(few, tmp_path, options):
    name = "<b>$zinc^$"
    geointerp.interpolate(
        few.rename(columns={"zinc": name}), "lead", secondary=name, report=tmp_path / "r.html", **options
    )
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert 'alt="Direct and cross-variograms"' in page and "&lt;b&gt;$zinc^$" in page and name not in page


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m.assign(other=7), "'other' is constant: it is 7"),
        (lambda m: m.assign(other=m.lead / 10_000), "'other' is a copy of the value"),
        (lambda m: m.assign(other=np.log(m.lead)), "'other' is a copy of the value"),
        (lambda m: m.assign(other=m.zinc).set_geometry(m.translate(50_000)), "'other' lies nowhere near the samples"),
        (lambda m: m.assign(other=m.zinc)[:3], "'other' has 3 readings"),
    ],
)
def test_a_useless_secondary_stops_cokriging_and_is_left_out_beside_another(few, meuse, change, message):
    given = {"at": few[:3][["geometry"]], "secondary_input": change(meuse)[["other", "geometry"]], **QUICK}
    with pytest.raises(InputError, match=message):
        geointerp.predict(few, "lead", secondary="other", **given)
    result = geointerp.predict(few, "lead", secondary=["other", "zinc"], **given)
    assert message in " ".join(result.summary["warnings"])
    assert [each["name"] for each in result.summary["coregionalization"]["secondary"]] == ["zinc"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "cokriging"}, "needs a usable secondary="),
        ({"method": "cokriging", "secondary": "lead"}, "'lead' is the value itself"),
        ({"method": "idw", "secondary": "zinc"}, "secondary= does nothing for idw"),
        ({"secondary": "landuse"}, "'landuse' does not hold numbers"),
        ({"secondary": "zonc"}, "zonc"),
        ({"secondary": ["zinc", "ZINC"]}, "twice"),
        ({"secondary": "zinc", "secondary_transform": "root"}, "cannot be 'root'"),
        ({"secondary": "zinc", "secondary_transform": "copper=log"}, "names no secondary="),
        ({"secondary": "zinc", "secondary_crs": 4326}, "needs secondary_input="),
        ({"secondary_transform": "log"}, "needs secondary="),
        ({"secondary": "zinc", "mean": 3}, "No one method"),
    ],
)
def test_refusals(few, options, message):
    with pytest.raises(InputError, match=message):
        geointerp.interpolate(few, "lead", **options)


def test_zeros_covariates_faults_and_parts_combine_with_a_secondary(few, sample_layers):
    samples = few.assign(lead=np.maximum(few.lead - 70, 0), side=np.where(few.geometry.y > 331_500, "north", "south"))
    fault = geopandas.GeoDataFrame(geometry=[shapely.LineString([(178_000, 330_700), (182_000, 330_700)])], crs=few.crs)
    maps = geointerp.interpolate(
        samples, "lead", secondary="zinc", covariate=sample_layers / "meuse_river_distance.tif", faults=fault,
        by="side", cell_size=200, quantiles=[0.05], lower_bound=0, **QUICK,
    )  # fmt: skip
    counts = [maps[side].summary["coregionalization"]["secondary"][0]["readings"] for side in ("north", "south")]
    assert counts == samples.side.value_counts()[["north", "south"]].tolist()
    assert all(np.nanmin(maps[side].estimate) >= 0 < np.nanmax(maps[side].std_error) for side in maps)


def test_in_space_holes_with_a_cheap_assay_fill_in_between_those_with_both():
    random = np.random.default_rng(0)
    waves = random.normal(size=(2, 300, 3)) / np.abs(random.normal(size=(2, 300, 1))) / [120, 120, 15]
    phases = random.uniform(0, 2 * np.pi, (2, 1, 300))

    def assays(xyz):
        common, own = np.cos(xyz @ waves.transpose(0, 2, 1) + phases).sum(axis=2) * np.sqrt(2 / 300)
        grades = {"au": 5 + common + 0.4 * own, "cu": 9 + 2 * common}
        return pd.DataFrame(xyz, columns=["x", "y", "z"]).assign(
            **{k: v + random.normal(0, 0.25, len(v)) for k, v in grades.items()}
        )

    collars = random.uniform(0, 600, (90, 2))
    holes = assays(np.column_stack([collars.repeat(16, axis=0), np.tile(np.arange(16) * 4.0, 90)]))
    holes = holes.assign(hole=np.arange(90).repeat(16), au=holes.au.where(holes.index < 20 * 16))
    targets = assays(random.uniform([50, 50, 0], [550, 550, 60], (400, 3)))
    asked = {"z": "z", "at": targets[["x", "y", "z"]], "quantiles": [0.05, 0.95]}
    result = geointerp.predict(holes, "au", secondary="cu", method="cokriging", **asked)
    error = rmse(result.table.estimate - targets.au)
    assert error < 0.9 * rmse(geointerp.predict(holes, "au", method="kriging", **asked).table.estimate - targets.au)
    assert 0.84 < np.mean((result.table.q05 < targets.au) & (targets.au < result.table.q95)) < 0.96
    assert max(each["vertical_ratio"] for each in result.summary["coregionalization"]["structures"]) < 0.3
    stated = geointerp.validate(holes, "au", z="z", secondary="cu", folds=4, **QUICK).summary["validation"]
    assert stated["scheme"] == "holes" and stated["rmse"] == pytest.approx(error, rel=0.2)


def test_a_block_model_uses_only_the_readings_of_each_domain(tmp_path):
    random = np.random.default_rng(0)
    xyz = np.column_stack([random.uniform(0, 300, (24, 2)).repeat(12, axis=0), np.tile(np.arange(12) * 4.0, 24)])
    cu = np.sin(xyz[:, 0] / 60) + random.normal(0, 0.2, 288)
    holes = pd.DataFrame(xyz, columns=["x", "y", "z"]).assign(
        cu=cu, au=np.where(np.arange(288) < 144, 5 + cu + random.normal(0, 0.2, 288), np.nan)
    )
    holes["rock"] = np.where(holes.z > 22, "oxide", "fresh")
    given = {
        "secondary": "cu",
        "domain": "rock",
        "cell_size": (100, 100, 12),
        "extent": (0, 0, -2, 300, 300, 46),
        **QUICK,
    }
    plain = geointerp.blocks(holes, "au", report=tmp_path / "r.html", no_validation=True, **given)
    changed = geointerp.blocks(holes.assign(cu=np.where(holes.z > 22, random.normal(size=288), cu)), "au", **given)
    fresh = (plain.table.z < 22).to_numpy()
    np.testing.assert_array_equal(plain.table.estimate[fresh], changed.table.estimate[fresh])
    assert (plain.table.estimate != changed.table.estimate)[~fresh].all()
    assert np.corrcoef(plain.table.estimate, np.sin(plain.table.x / 60))[0, 1] > 0.95
    assert (tmp_path / "r.html").read_text(encoding="utf-8").count("Direct and cross-variograms") == 2


def test_auto_uses_a_secondary_that_alone_reaches_the_poor_ground(terrain):
    """The value was assayed only where the secondary is high."""
    random, common = np.random.default_rng(0), terrain(150, 4)
    xy, asked = random.uniform(0, 1000, (2, 400, 2))
    other = common(xy) + random.normal(0, 0.2, 400)
    value = np.where(other > np.median(other), common(xy) + random.normal(0, 0.6, 400), np.nan)
    samples = pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], "value": value, "other": other})
    alone, helped = (
        geointerp.predict(samples, "value", at=pd.DataFrame(asked, columns=["x", "y"]), no_validation=True, **more)
        for more in ({}, {"secondary": "other"})
    )
    assert rmse(helped.table.estimate - common(asked)) < 0.75 * rmse(alone.table.estimate - common(asked))
    assert helped.summary["secondary_gain"]["unseen_gain"] > 0 and "no sample to hold out" in said(helped)


def test_spikes_in_a_sensor_log_get_normal_scores(field):
    samples, sensor, _ = field
    spiky = sensor.assign(
        ec=np.log(sensor.ec) + 50 * np.isin(np.arange(len(sensor)), [5, 900]) - 50 * (sensor.index == 77)
    )
    result = geointerp.predict(samples, "clay", at=samples[:2], secondary="ec", secondary_input=spiky, **QUICK)
    (ec,) = result.summary["coregionalization"]["secondary"]
    assert ec["transform"] == "normal-score" and ec["correlation"] > 0.7
