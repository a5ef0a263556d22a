import numpy as np
import pandas as pd
import pytest
from scipy import stats

import geointerp
from geointerp.commands.options.samples import INSPECT


@pytest.fixture
def assays():
    x, y = np.mgrid[500_000:500_060:10, 6_000_000:6_000_050:10].reshape(2, -1)
    return pd.DataFrame({"x": x, "y": y, "Au": np.random.default_rng(0).uniform(0.8, 1.2, 30)})


def test_a_high_assay_is_kept_and_flagged(assays):
    assays.loc[7, "Au"] = 50
    result = geointerp.inspect(assays, "Au")
    samples = result.summary["samples"]
    assert result.summary["values"]["outliers"] == [{"row": 7, "value": 50}]
    expected = (30, assays.Au.mean(), assays.Au.std(), stats.skew(assays.Au))
    assert (samples["count"], samples["mean"], samples["std"], samples["skewness"]) == pytest.approx(expected)
    assert result.summary["spacing"] == {"min": 10, "median": 10, "max": 10}
    assert "50 in row 7" in result.warnings[0]


@pytest.mark.parametrize("crs", [None, 32633])
def test_a_stray_is_reported_and_not_refused(assays, crs):
    assays.loc[4, ["x", "y"]] = 0
    result = geointerp.inspect(assays, "Au", crs=crs)
    assert result.summary["samples"]["strays"] == [{"row": 4, "x": 0, "y": 0, "cause": "looks like a missing code"}]
    assert result.summary["samples"]["count"] == 30


def test_the_column_that_tells_repeats_apart_is_suggested(assays):
    layers = pd.concat([assays.assign(horizon="A"), assays.assign(horizon="B")], ignore_index=True)
    assert "where=\"horizon = 'A'\"" in geointerp.inspect(layers, "Au").warnings[0]


def test_one_sample(assays):
    summary = geointerp.inspect(assays.iloc[:1], "Au").summary
    assert (summary["samples"]["std"], summary["spacing"]["median"]) == (None, None)
    for figure in INSPECT.figures:
        part, key = figure.path.split(".")
        assert key in summary[part]


def test_the_command(cli, tmp_path):
    (tmp_path / "a.csv").write_text("Title\nx;y;Cu ppm\n0;0;<2\n0;0;3\n5;0;N.R.\n0;5;4,5\n")
    done = cli("inspect", "a.csv", "--value", "Cu")
    for line in (
        "separated by semicolon, decimal comma, names in row 2",
        "1 row (rule: half)",
        "merged by mean (rows 3 and 4)",
    ):
        assert line in done.stdout
    assert "'N.R.' (row 5)" in done.stderr
