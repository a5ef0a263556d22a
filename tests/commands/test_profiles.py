import shlex

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import geointerp
from geointerp import InputError
from geointerp.cli.main import build

CLEAN = "site,x,y,top,bottom,c\nB,0,0,0,10,30\nB,0,0,10,40,15\nB,0,0,40,100,4\nA,90,40,0,20,5\nA,90,40,20,70,2\n"
EXPECTED = [[30, 18, 390 / 70], [5, 3.8, 2]]


@pytest.fixture
def run(tmp_path):
    def profiles(text=CLEAN, value="c", **options):
        (tmp_path / "horizons.csv").write_text(text, encoding="utf-8")
        options = {"depths": [0, 5, 30, 100], "fit": "average"} | options
        return geointerp.profiles(tmp_path / "horizons.csv", value, **options)

    return profiles


def as_text(form, scale=1, heading="depth"):
    rows = [line.split(",") for line in CLEAN.split()[1:]]
    lines = [[*row[:3], form.format(int(row[3]) * scale, int(row[4]) * scale), row[5]] for row in rows]
    return "\n".join(";".join(line) for line in [["site", "x", "y", heading, "c"], *lines])


SAME = {
    "clean": CLEAN,
    "text": as_text("{} - {}"),
    "text with a dash and a unit": as_text("{}–{}cm"),
    "text in words": as_text("{} to {} mm", 10),
    "text in metres": as_text("{:.2f}-{:.2f}", 0.01, "Depth (m)").replace(".", ","),
    "metres, unstated": as_text("{:g};{:g}", 0.01, "upper;lower"),
    "negative downward": as_text("{};{}", -1, "from;to"),
    "no names": "\n".join(line.partition(",")[2] for line in CLEAN.split()),
    "a name and a place on the first row only": CLEAN.replace("B,0,0,10", ",,,10").replace("B,0,0,40", ",,,40"),
    "one name at two places": CLEAN.replace("A,", "B,"),
    "a repeated horizon": CLEAN + "B,0,0,10,40,15\n",
    "a bulk sample": CLEAN + "B,0,0,0,100,9\n",
    "an open-ended horizon": as_text("{}-{}") + "\nB;0;0;100+;1",
    "litter": CLEAN + "B,0,0,-4,0,400\n",
    "a second fix": CLEAN.replace("B,0,0,40", "B,1,0,40"),
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_averages_are_exact_however_the_table_is_written(run, text):
    result = run(text)
    assert result.columns == ["c_0_5", "c_5_30", "c_30_100"]
    np.testing.assert_allclose(result.table[result.columns], EXPECTED)
    assert result.table.x.tolist() == [0, 90]


def test_nothing_is_extrapolated_or_clamped(run):
    table = run(
        CLEAN.replace(",30\n", ",3000\n").replace(",2\n", ",-2\n"),
        fit="spline",
        negatives="keep",
        depths=[0, 5, 60, 100, 200],
    ).table
    assert table.c_0_5[0] > 3000 and table.c_100_200.isna().all() and np.isnan(table.c_60_100[1])
    assert run(CLEAN.replace(",2\n", ",-2\n"), fit="spline", negatives="keep").table.c_30_100[1] < -2


def test_a_spline_that_dips_below_zero_gives_way_to_averages(run):
    result = run(CLEAN.replace(",30\n", ",3000\n"), fit="spline", depths=[0, 10, 30, 40, 100])
    np.testing.assert_allclose(result.table.loc[0, result.columns].astype(float), [3000, 15, 15, 4])
    assert "below zero in 1 profile ('B')" in " ".join(result.notes)


@pytest.mark.parametrize("options", [{"fit": "average"}, {"fit": "spline", "smoothing": 0}])
def test_stocks_equal_the_sum_over_horizons(run, options):
    text = "pit,x,y,top,bottom,c g/kg,bd,stones\nA,0,0,0,10,30,1000,0\nA,0,0,10,40,15,1400,20\nB,5,5,0,25,10,1200,0\n"
    table = run(text, bulk_density="bd", coarse_fragments="stones", depths=[0, 15, 40], **options).table
    assert table["c g/kg_stock_0_40"][0] == pytest.approx(30 + 0.015 * 1.4 * 30 * 0.8 * 100)
    assert table["c g/kg_stock_0_15"][1] == pytest.approx(18) and np.isnan(table["c g/kg_stock_15_40"][1])


def test_columns_of_the_profile_are_carried_and_an_empty_profile_keeps_its_row(run):
    text = "id,site,x,y,top,bottom,c,soil\n1,007,0,0,0,10,,loam\n2,7,5,5,0,10,1,clay\n3,7,5,5,10,30,2,\n"
    table = run(text).table
    assert table[["site", "soil"]].to_numpy().tolist() == [["007", "loam"], ["7", "clay"]]
    assert "id" not in table and np.isnan(table.c_0_5[0])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CLEAN + "A,90,40,90,70,2\n", {}, r"ends before it starts \(row 7; 'A'\)"),
        (CLEAN, {"depths": [0, 30, 5]}, "increase"),
        (CLEAN, {"depths": [200, 300]}, "run from 0 to 100 cm"),
        (CLEAN, {"bulk_density": "c"}, "concentration_unit="),
        (CLEAN, {"coarse_fragments": "c"}, "need bulk_density="),
        (CLEAN.replace("top,bottom", "p,q"), {}, "top="),
    ],
)
def test_refusals(run, text, options, message):
    with pytest.raises(InputError, match=message):
        run(text, **options)


def test_the_printed_command_maps_each_depth(sample_layers, tmp_path):
    job = {"depths": [0, 15, 60], "crs": 32755, "output": tmp_path / "soil.csv", "plot": tmp_path / "fits.png"}
    result = geointerp.profiles(sample_layers / "simulated_horizons.csv", "carbon_pct", **job)
    assert not result.warnings and (tmp_path / "fits.png").exists()
    words = shlex.split(str(result).splitlines()[-1])[1:]
    done = CliRunner().invoke(build(), [*words, "--method", "idw", "--cell-size", "50"])
    assert done.exit_code == 0 and "EPSG:32755" in words, done.output
    assert sorted(path.name for path in tmp_path.glob("*.tif")) == [
        f"soil_carbon_pct_{ends}.tif" for ends in ("0_15", "15_60")
    ]


def test_the_spline_is_nearer_the_truth_than_averages_where_change_is_gradual():
    edges = np.array([0, 12, 30, 55, 100])

    def mean(ends):
        return -np.diff(np.exp(-ends / 30)) * 30 / np.diff(ends)

    horizons = pd.DataFrame({"x": 0, "y": 0, "top": edges[:-1], "bottom": edges[1:], "c": mean(edges)})
    depths, errors = np.array([0, 5, 15, 30, 60, 100]), {}
    for fit in ("spline", "average"):
        result = geointerp.profiles(horizons, "c", depths=depths, fit=fit)
        errors[fit] = np.abs(result.table[result.columns].to_numpy() - mean(depths)).sum()
    assert errors["spline"] < 0.8 * errors["average"]
