"""Sand, silt and clay still sum to the whole."""

import numpy as np
import pandas as pd
import pytest
import rasterio

import geointerp
from geointerp import InputError

PARTS = ["sand", "silt", "clay"]


@pytest.fixture(scope="module")
def texture(terrain):
    """Part of the ground has no clay at all."""
    xy = np.random.default_rng(0).uniform(0, 1000, (600, 2))
    raw = np.column_stack([np.exp(terrain(300, 1)(xy)), np.ones(600), np.maximum(terrain(120, 3)(xy) + 0.4, 0)])
    return pd.DataFrame(np.hstack([xy, 100 * raw / raw.sum(axis=1, keepdims=True)]), columns=["x", "y", *PARTS])


@pytest.mark.parametrize(
    "options", [{"no_validation": True}, {"method": "rbf"}, {"method": "kriging", "transform": "log"}], ids=str
)
def test_predictions_sum_to_the_whole_and_lose_no_accuracy(texture, options):
    samples = texture[:70]
    found = geointerp.predict(samples, "sand", part=PARTS[1:], at=texture, **options).table
    estimates = found[[f"estimate_{name}" for name in PARTS]].to_numpy()
    assert estimates.sum(axis=1) == pytest.approx(100, abs=1e-6) and estimates.min() >= 0
    assert (samples.clay == 0).any() and estimates[:70] == pytest.approx(samples[PARTS].to_numpy(), abs=1e-3)
    alone = geointerp.predict(samples, "clay", at=texture, **options).table.estimate
    assert np.std(found.estimate_clay - texture.clay) < 1.05 * np.std(alone - texture.clay)


def test_maps_of_block_means_sum_to_the_whole(texture, tmp_path):
    maps = geointerp.interpolate(
        texture[:70],
        "clay",
        part=["sand", "silt"],
        cell_size=100,
        block=True,
        quantiles=[0.01, 0.99],
        output=tmp_path / "t.tif",
    )
    assert list(maps) == ["clay", "sand", "silt"]
    total = 0
    for name in PARTS:
        with rasterio.open(tmp_path / f"t_{name}.tif") as raster:
            total += raster.read(1)
        assert maps[name].quantile(0.01).min() >= 0 and maps[name].quantile(0.99).max() <= 100
    assert total == pytest.approx(100, abs=1e-4)


def test_a_held_out_sample_is_hidden_in_every_part(texture):
    samples = texture[:60].assign(fold=np.arange(60) % 3)
    given = {"value": "sand", "part": PARTS[1:], "method": "kriging"}
    held = geointerp.validate(samples, **given, group="fold").table.query("fold == 1")
    apart = geointerp.predict(samples.query("fold > 0"), **given, at=samples.query("fold == 0")).table
    for name in PARTS:
        assert held[held.part == name].estimate.to_numpy() == pytest.approx(apart[f"estimate_{name}"].to_numpy())


def test_rounded_sums_are_scaled_and_wrong_ones_left_out(texture):
    untidy = (texture[:40] / [1, 1, 100, 100, 100]).round(2)
    untidy.loc[0, "silt"], untidy.loc[1, "sand"] = np.nan, untidy.sand[1] + 0.3
    found = geointerp.predict(untidy, "sand", part=PARTS[1:], at=texture[40:50], method="idw")
    assert found.table.filter(like="estimate").sum(axis=1).to_numpy() == pytest.approx(1)
    assert any("miss 1 by over 5% (row 1)" in each for each in found.warnings)
    assert any("without all of" in each for each in found.warnings) and any("Scaled" in each for each in found.notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"part": "silt"}, "not the parts of one whole"),
        ({"part": "sand"}, "names only the value"),
        ({"part": PARTS[1:], "top_cut": 50}, "top_cut= cannot be used with part="),
        ({"part": PARTS[1:], "as_classes": True}, "as_classes=True cannot"),
    ],
)
def test_refusals(texture, options, message):
    with pytest.raises(InputError, match=message):
        geointerp.validate(texture[:40], "sand", **options)
