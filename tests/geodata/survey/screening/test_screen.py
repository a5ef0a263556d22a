import ast
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import geointerp
from geointerp import remedies
from geointerp.cli.main import build

CASES = {
    "zeros": ("zeros/soils.shp", "Cu_ppm", "20 of 60 rows of 'Cu_ppm' are exactly 0, and the next value is 28.6"),
    "outlier": ("outlier/samples.csv", "v", "7499.25 in row 5"),
    "years": ("two-years/yield.csv", "yield", "2019: 60.015; 2021: 100.25"),
    "sites": ("two-sites/plots.csv", "Moisture", "A: 9.7767; B: 20.567"),
    "depths": ("depth-column/texture.csv", "Clay", "0 - 12: 28.358"),
    "flags": ("flag-column/till.csv", "Zr_ppm", "'Zr_T' marks 6 of 24 results of 'Zr_ppm' as below the limit"),
}


def findings(source, value="v", **options):
    return {each["kind"]: each for each in geointerp.inspect(source, value, **options).summary["samples"]["screening"]}


def scattered(count, seed=0, **columns):
    random = np.random.default_rng(seed)
    x, y = random.uniform(0, 1000, (2, count))
    return pd.DataFrame({"x": x, "y": y, "v": 50 + 5 * np.sin(x / 200) + random.normal(size=count), **columns})


@pytest.mark.parametrize("case", CASES)
def test_every_command_says_the_same(failing, tmp_path, case):
    name, value, text = CASES[case]
    (said,) = [each for each in geointerp.inspect(failing / name, value).warnings if text in each]
    mapped = geointerp.interpolate(failing / name, value, method="idw")
    predicted = geointerp.predict(failing / name, value, at=failing / name, method="idw")
    assert said in mapped.warnings and said in predicted.warnings
    # Its advice may be shorter, since it has fewer options.
    assert any(text in each for each in geointerp.validate(failing / name, value, method="idw").warnings)


def test_the_report_says_it_too(failing, tmp_path):
    geointerp.interpolate(failing / "outlier/samples.csv", "v", method="idw", report=tmp_path / "r.html")
    assert "7499.25 in row 5" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("case", CASES)
def test_every_suggestion_runs_when_pasted_and_ends_its_warning(failing, tmp_path, case):
    name, value, text = CASES[case]
    with remedies.calling(remedies.CommandLine()):
        (said,) = [each for each in geointerp.inspect(failing / name, value).warnings if text in each]
    suggestions = re.findall(r'--[\w-]+ (?:"[^"]*"|\S+)', said)
    assert suggestions
    for suggestion in suggestions:
        words = ["map", str(failing / name), "--value", value, "--method", "idw", "-o", str(tmp_path / "m.tif")]
        done = CliRunner().invoke(build(), [*words, *shlex.split(suggestion)], catch_exceptions=False)
        assert done.exit_code == 0, done.output
        assert text not in done.output


@pytest.mark.parametrize(
    ("case", "count", "mean"),
    [
        ("zeros", 40, 41.7675),
        ("depths", 12, 28.358),
        ("flags", 18, 17.161),
        ("years", 48, 60.015),
        ("sites", 30, 9.777),
    ],
)
def test_the_suggestion_gives_the_right_samples(failing, case, count, mean):
    name, value, _ = CASES[case]
    suggestion = next(iter(findings(failing / name, value).values()))["suggestions"][-1]
    samples = geointerp.inspect(failing / name, value, **{suggestion["option"]: suggestion["value"]}).summary["samples"]
    assert (samples["count"], samples["mean"]) == (count, pytest.approx(mean, abs=5e-4))


def test_a_mistyped_grade_is_named(meuse):
    typed = meuse.copy()
    typed.loc[row := int(np.flatnonzero(meuse.zinc == 199)[0]), "zinc"] = 19900
    found = findings(typed, "zinc")["ruling value"]
    assert (found["rows"], found["suggestions"][0]) == ([row], {"option": "top_cut", "value": "1900"})


def test_low_and_paired_wild_values_and_a_filter_that_is_kept():
    frame = scattered(100).rename(columns={"v": "pH (water)"})
    frame.loc[[3, 9], "pH (water)"] = -700, 900
    found = findings(frame, "pH", where="x > -1 or y > -1")["ruling value"]
    assert found["rows"] == [9, 3]
    assert geointerp.inspect(frame, "pH", where=found["suggestions"][-1]["value"]).summary["samples"]["count"] == 98


@pytest.mark.parametrize("seed", range(12))
def test_honest_surveys_draw_no_finding(seed):
    random = np.random.default_rng(seed)
    frame = scattered(count := 60 * (1 + seed), seed)
    frame = frame.assign(
        grade=pd.qcut(frame.v, 3, labels=False),
        rock=frame.x // 300,
        year=np.where(frame.y < 500, 2019, 2020),
        lab=random.choice(["A", "B"], count),
        clipped=np.maximum(frame.v - 48, 0),
        counts=random.poisson(3, count),
        skewed=random.lognormal(0, 0.8, count),
        Cu_flag=random.choice(["<", None], count),
    ).sort_values(["x", "v", "rock"][seed % 3])
    assert not [value for value in ("v", "clipped", "counts", "skewed") if findings(frame, value)]


@pytest.mark.parametrize("meuse_value", ["zinc", "cadmium", "copper", "lead", "elev", "om", "dist"])
def test_the_sample_layer_draws_no_finding(meuse, meuse_value):
    assert not findings(meuse, meuse_value)


@pytest.mark.parametrize(("column", "labels"), [("Season", ("wet", "dry")), ("src", (1, 2)), ("d'où", ("a$b", "c"))])
def test_surveys_at_different_places_of_one_field(tmp_path, column, labels):
    parts = [scattered(4000, i, **{column: label}).eval(f"v = v + {8 * i}") for i, label in enumerate(labels)]
    pd.concat(parts).to_csv(tmp_path / "s.csv", index=False)
    found = findings(tmp_path / "s.csv")["mixed parts"]
    assert [part["mean"] for part in found["parts"]] == pytest.approx([part.v.mean() for part in parts])
    where = ast.literal_eval(found["message"].partition(" take one with where=")[2])
    assert geointerp.inspect(tmp_path / "s.csv", "v", where=where).summary["samples"]["count"] == 4000


@pytest.mark.parametrize(
    ("column", "mark", "other"), [("Qualifier", "U", "J"), ("v_cens", True, False), ("flag_v", ">", "=")]
)
def test_other_spellings_of_a_flag(column, mark, other):
    frame = scattered(30, **{column: [mark] * 5 + [other] * 25})
    found = findings(frame)["flag column"]
    assert (found["count"], found["mean_of_others"]) == (5, pytest.approx(frame.v[5:].mean()))
    assert geointerp.inspect(frame, "v", where=found["suggestions"][0]["value"]).summary["samples"]["count"] == 25


def test_an_outlier_is_a_row_and_not_a_merged_mean(failing):
    result = geointerp.inspect(failing / "repeated-positions/ec.csv", "EC")
    assert result.summary["values"]["outliers"] == [{"row": 23, "value": 90}]
    assert "50 rows at 25 locations" in result.text and "(of the rows, unmerged)" in result.text


def test_a_map_without_a_crs_says_so(failing):
    source = failing / "outlier/samples.csv"
    assert any("no CRS" in note and "crs=" in note for note in geointerp.interpolate(source, "v", method="idw").notes)
    assert not any("no CRS" in note for note in geointerp.inspect(source, "v", crs="none").notes)


def test_other_assays_are_neither_flags_nor_divisions():
    frame = scattered(60).rename(columns={"v": "Nd_ppm"})
    odd = np.arange(60) % 2 == 1
    frame = frame.assign(Ag_ppm=np.where(odd, "<0.5", "1"), W_1_ppm=1 + 4.0 * odd, W_2_ppm=np.where(odd, "7", "<5"))
    assert not findings(frame, "Nd_ppm") and not findings(frame, "W_1_ppm")
