"""Classes as the value."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from rasterio.transform import from_origin
from sklearn import metrics

import geointerp
from geointerp import InputError

NAMES = np.array(["loam", "peat", "sand & <gravel>"])


@pytest.fixture(scope="module")
def ground(terrain):
    first, second = terrain(120, 1), terrain(120, 3)

    def at(xy):
        kinds = np.where(first(xy) > 0.4, 0, np.where(second(xy) > 0, 1, 2))
        return pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], "soil": NAMES[kinds]})

    return at


@pytest.fixture(scope="module")
def samples(ground):
    return ground(np.random.default_rng(0).uniform(0, 1000, (120, 2)))


def test_the_files_of_a_map_agree(samples, tmp_path):
    names = {
        "output": "soil.tif",
        "error": "doubt.tif",
        "probabilities": "p.tif",
        "classes": "c.gpkg",
        "report": "r.html",
    }
    files = {option: tmp_path / name for option, name in names.items()}
    surface = geointerp.interpolate(samples, "soil", as_classes=True, crs=32633, cell_size=20, hull=True, **files)
    with rasterio.open(files["output"]) as likeliest, rasterio.open(files["probabilities"]) as bands:
        numbers, chances = likeliest.read(1, masked=True), bands.read()
        assert bands.descriptions == tuple(NAMES) and likeliest.tags(1)["class_2"] == "peat"
        assert len({likeliest.colormap(1)[number] for number in (1, 2, 3)}) == 3
    inside = ~numbers.mask
    assert not inside.all() and np.array_equal(inside, np.isfinite(chances[0]))
    assert chances[:, inside].sum(axis=0) == pytest.approx(1, abs=1e-6) and chances[:, inside].min() > 0
    assert np.array_equal(numbers[inside], chances[:, inside].argmax(axis=0) + 1)
    with rasterio.open(files["error"]) as doubt:
        assert doubt.read(1)[inside] == pytest.approx(1 - chances[:, inside].max(axis=0), abs=1e-6)
    assert surface.probability("peat")[inside] == pytest.approx(chances[1, inside], abs=1e-6)
    polygons = geopandas.read_file(files["classes"])
    assert list(polygons["class"]) == list(NAMES) == list(surface.classes.values())
    assert list(polygons.area) == pytest.approx([400 * np.sum(numbers == each) for each in (1, 2, 3)])
    assert list(polygons.expected_area) == pytest.approx(400 * np.nansum(chances, axis=(1, 2)), rel=1e-5)
    assert "<Category>sand &amp; &lt;gravel&gt;<" in (tmp_path / "soil.tif.aux.xml").read_text()
    assert "<gravel>" not in (page := files["report"].read_text("utf-8")) and "producer" in page
    with pytest.raises(InputError, match="no order"):
        surface.quantile(0.5)


@pytest.mark.parametrize("layout", ["even", "lines", "clusters"])
def test_stated_accuracy_holds_against_the_truth(layout, ground, survey_lines):
    random = np.random.default_rng(1)
    xy = {
        "even": random.uniform(0, 1000, (250, 2)),
        "lines": survey_lines(140, 15),
        "clusters": random.uniform(0, 1000, (150, 2)).repeat(5, axis=0) + random.normal(0, 3, (750, 2)),
    }[layout]
    truth = ground(random.uniform(0, 1000, (2000, 2)))
    found = geointerp.predict(ground(xy), "soil", as_classes=True, at=truth)
    right = np.mean(found.table["class"] == truth.soil)
    assert found.summary["targets"]["expected_accuracy"] == pytest.approx(
        right, abs=0.1 if layout == "clusters" else 0.05
    )
    assert found.summary["validation"]["accuracy"] == pytest.approx(right, abs=0.1)
    nearest = np.linalg.norm(truth[["x", "y"]].to_numpy()[:, None] - xy, axis=2).argmin(axis=1)
    assert right > np.mean(ground(xy).soil.to_numpy()[nearest] == truth.soil) - 0.01


def test_the_scores_equal_scikit_learns(samples):
    found = geointerp.validate(samples, "soil", as_classes=True, folds=3)
    rows, scores = found.table, found.summary["validation"]
    assert scores["confusion"] == metrics.confusion_matrix(rows.observed, rows["class"]).tolist()
    assert scores["kappa"] == pytest.approx(metrics.cohen_kappa_score(rows.observed, rows["class"]))
    assert scores["brier"] == pytest.approx(
        np.square(rows.filter(like="p_").to_numpy() - pd.get_dummies(rows.observed).to_numpy()).sum(axis=1).mean()
    )
    assert "observed \\ predicted" in found.text and found.plot().axes


def test_a_test_layer_is_matched_by_name(samples):
    test = samples[100:].query("soil != 'loam'").replace({"peat": "PEAT"})
    test.iloc[0, 2] = "chalk"
    found = geointerp.validate(samples[:100], "soil", as_classes=True, test=test)
    assert list(found.table.observed) == list(test.soil.replace({"PEAT": "peat"}))
    assert found.summary["validation"]["classes"][-1] == {"name": "chalk", "count": 1, "found": 0, "right": None}


def test_codes_are_kept_and_missing_ones_skipped(samples, tmp_path):
    coded = samples.assign(soil=samples.soil.map(dict(zip(NAMES, (0, 30, 7), strict=True))))
    coded.loc[:2, "soil"] = [-9999, 99, 99]
    coded.to_csv(tmp_path / "coded.csv", index=False)
    surface = geointerp.interpolate(
        tmp_path / "coded.csv", "soil", as_classes=True, missing=[99, -9999], no_validation=True, cell_size=50
    )
    assert surface.classes == {0: "0", 7: "7", 30: "30"} and set(np.unique(surface.estimate)) == {0, 7, 30}
    assert surface.summary["samples"]["skipped_count"] == 3


def test_spellings_blanks_filters_and_samples_themselves(samples):
    untidy = samples.copy()
    untidy.loc[:3, "soil"] = [" Loam", "LOAM", None, "?"]
    found = geointerp.predict(
        untidy, "soil", as_classes=True, at=samples[4:], where="soil != 'peat'", missing="?", no_validation=True
    )
    assert list(found.summary["samples"]["classes"]) == ["loam", "sand & <gravel>"]
    kept = found.table.query("soil != 'peat'")
    assert list(kept["class"]) == list(kept.soil) and not kept.uncertainty.any()


def test_a_fault_parts_the_classes_and_far_ground_gets_the_shares():
    xy = np.random.default_rng(2).uniform(0, 1000, (60, 2))
    rows = pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], "rock": np.where(xy[:, 0] < 700, "granite", "schist")})
    at = pd.DataFrame({"x": [*[699] * 9, *[701] * 9, 20_000], "y": [*range(100, 1000, 100)] * 2 + [500]})
    fault = shapely.LineString([(700, -100), (700, 1100)])
    found = geointerp.predict(rows, "rock", as_classes=True, at=at, faults=fault, no_validation=True).table
    assert list(found["class"][:18]) == ["granite"] * 9 + ["schist"] * 9
    assert found.p_granite[18] == pytest.approx(0.7, abs=0.1)


def test_covariates_draw_what_the_samples_are_too_sparse_for():
    random = np.random.default_rng(3)
    rows = pd.DataFrame(random.uniform(0, 1000, (400, 4)), columns=["x", "y", "wetness", "noise"])
    rows["drainage"] = np.where(rows.wetness > 600, "poor", "good")
    found = geointerp.predict(
        rows[:80], "drainage", as_classes=True, at=rows[80:], covariate=["noise", "wetness"], no_validation=True
    )
    assert np.mean(found.table["class"] == found.table.drainage) > 0.93
    assert found.summary["covariates"][1]["share"] > 0.9


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"as_classes": False}, "add as_classes=True"),
        ({"transform": "log"}, "transform= cannot be used with as_classes=True"),
        ({"block": True}, "block=True cannot"),
        ({"method": "kriging"}, "as_classes=True does nothing for kriging"),
        ({"duplicates": "max"}, "no max"),
        ({"where": "soil = 'peat'"}, "peat at every sample"),
        ({"value": "x"}, "the limit is 40"),
        ({"value": ["soil", "x"]}, "one field at a time"),
    ],
)
def test_refusals(samples, options, message):
    with pytest.raises(geointerp.GeointerpError, match=message):
        geointerp.interpolate(samples, **{"value": "soil", "as_classes": True} | options)


def test_sar_fill_refuses_classes_but_not_rounded_heights(write_raster):
    rows, columns = np.indices((60, 60))
    hole = np.hypot(rows - 30, columns - 30) < 4
    patches = np.random.default_rng(0).integers(1, 12, (6, 6))[rows // 10, columns // 10]
    classes = write_raster("soil.tif", np.where(hole, 0, patches).astype("uint8"), from_origin(0, 0, 5, 5), nodata=0)
    with pytest.raises(InputError, match="seems to hold classes"):
        geointerp.sar_fill(classes)
    assert geointerp.sar_fill(classes, as_numbers=True).filled.sum() == hole.sum()
    heights = np.where(hole, np.nan, np.round(100 + rows / 6 + np.sin(columns / 9)))
    assert not geointerp.sar_fill(heights).warnings
    with rasterio.open(classes, "r+") as raster:
        raster.write_colormap(1, {1: (255, 0, 0)})
    with pytest.raises(InputError, match="has a colour table"):
        geointerp.sar_fill(classes)


def test_rock_types_between_drill_holes():
    """A bed that dips east, logged in vertical holes."""
    random = np.random.default_rng(4)
    collars, depths = random.uniform(0, 400, (20, 2)), np.arange(2.0, 100, 4)
    logged = np.column_stack([collars.repeat(len(depths), axis=0), -np.tile(depths, 20)])
    rows = pd.DataFrame(np.vstack([logged, random.uniform([0, 0, -100], [400, 400, 0], (300, 3))]), columns=list("xyz"))
    rows["rock"] = np.where(np.abs(rows.z + 30 + 0.1 * rows.x) < 15, "ore", "waste")
    found = geointerp.predict(rows[:500], "rock", as_classes=True, z="z", at=rows[500:], no_validation=True).table
    assert np.mean(found["class"] == found.rock) > 0.92
