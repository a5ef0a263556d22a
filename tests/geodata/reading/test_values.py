import numpy as np
import pandas as pd
import pytest

from geointerp import InputError


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "12.5", "2,000"], [1234.5, 12.5, 2000]),
        (["1.234,5", "12,5", "2.000"], [1234.5, 12.5, 2000]),
        (["0,125", "1,234"], [0.125, 1.234]),
        (["1 234,5", "1\N{NO-BREAK SPACE}000", "1'000"], [1234.5, 1000, 1000]),
        (["12,34,567.5"], [1234567.5]),
        (["−1.5", "2.5-", "+3", "１２", "1,5E-3"], [-1.5, -2.5, 3, 12, 0.0015]),
        (["TRUE", "false"], [1, 0]),
        (["1.234", "2.345"], [1.234, 2.345]),
        (["5 ppm", "7.5ppm", "<2 ppm"], [5, 7.5, 1]),
        (["<0.01", "< 0,5", "≤4", ">10000", "7"], [0.005, 0.25, 2, 10000, 7]),
    ],
)
def test_spellings(read, cells, values):
    assert read.column(cells).values.tolist() == values


def test_a_mark_that_could_be_either_is_asked_for(read):
    with pytest.raises(InputError, match=r"1,234 in 'v' could have a decimal mark or a thousands separator"):
        read.column(["1,234", "640"])
    assert read.column(["1,234", "640"], decimal="point").values.tolist() == [1234, 640]
    assert read.column(["1,234", "640"], decimal="comma").values.tolist() == [1.234, 640]


def test_other_columns_settle_the_mark_aloud(read):
    assert read("x;y;v\n1,5;2;1.022\n2;3;640\n").values.tolist() == [1022, 640]
    assert "1.022 in 'v' is read as 1022" in read.warnings
    assert read("x;y;v\n1;2;1.022\n2;3;640\n").values.tolist() == [1.022, 640]
    assert "--decimal comma" in read.warnings


@pytest.mark.parametrize("mark", ".,")
def test_a_long_column_reads_as_a_short_one_does(read, mark):
    numbers = np.round(np.random.default_rng(0).uniform(1, 90, 3000), 4)
    cells = [str(number).replace(".", mark) for number in numbers]
    cells[5], cells[700], cells[-1] = f"<0{mark}5", "n/a", "1_000"
    numbers[5] = 0.25
    assert read.column(cells).values.tolist() == np.delete(numbers, [700, -1]).tolist()


@pytest.mark.parametrize("cell", ["12a", "1-2", "1.2.3", "5 %", "ca. 7", "1,23,4", "2020-01-02", "3 4"])
def test_what_is_not_a_number_is_skipped_and_named(read, cell):
    assert read.column([1.5, cell, 2]).values.tolist() == [1.5, 2]
    assert f"{cell!r} (row 3)" in read.warnings


def test_a_long_column_of_few_distinct_cells(read):
    cells = np.random.default_rng(0).choice(["<1", "2.5", "", "7"], 110_000)
    expected = [{"<1": 0.5, "2.5": 2.5, "7": 7}[cell] for cell in cells if cell]
    survey = read.column(cells)
    assert survey.values.tolist() == expected
    assert survey.summary["bounds"] == [survey.xy[0, 0], 0, survey.xy[-1, 0], 0]


def test_numbers_in_brackets_are_refused(read):
    with pytest.raises(InputError, match="may be negative"):
        read.column([1.5, "(4.5)", 2])


@pytest.mark.parametrize("cell", ["", "NA", "N.R.", "n/a", "NULL", "-", "#DIV/0!", "inf", "1e999", "I.S.", "nan"])
def test_words_for_missing_are_counted_without_alarm(read, cell):
    survey = read.column([1.5, cell, 2])
    assert (survey.values.tolist(), survey.summary["skipped_count"], read.warnings) == ([1.5, 2], 1, "")


@pytest.mark.parametrize(
    ("rule", "values"),
    [("half", [1, 5]), ("root2", [2**0.5, 5]), ("limit", [2, 5]), ("zero", [0, 5]), ("skip", [5])],
)
def test_rules_below_the_limit(read, rule, values):
    for cell, options in (("<2", {}), ("-2", {"negatives": "below-limit"}), ("n.d.", {"detection_limit": 2})):
        survey = read.column([cell, 5], below_limit=rule, **options)
        assert survey.values == pytest.approx(values)
        assert survey.summary["below_limit"]["count"] + survey.summary["skipped_count"] == 1


def test_above_the_limit_and_undetected(read):
    assert read.column([">9", 5], above_limit="skip").values.tolist() == [5]
    assert read.column(["BDL", "<LOD", 5]).values.tolist() == [5]
    assert "--detection-limit" in read.warnings


@pytest.mark.parametrize("code", ["-9999", "-999", "-99", "-999.25", "1E31", "-1e21", "-3.4028235e38", "-32768"])
def test_usual_missing_codes(read, code):
    assert read.column([0, code, 50, 4000]).values.tolist() == [0, 50, 4000]
    assert "missing code" in read.notes
    assert len(read.column([0, code, 50], missing="none").values) == 3


def test_a_code_among_like_values_is_a_value(read):
    assert len(read.column([-10200, -9999, -9700, -9000]).values) == 4
    assert not read.warnings
    assert len(read.column([-800, -999, 300, 900]).values) == 4
    assert "--missing -999" in read.warnings
    assert len(read.column([3, 9999, 8]).values) == 3
    assert "--missing 9999" in read.warnings


def test_given_codes(read):
    assert read.column([0, 3, "lost", -1, -9999], missing=["0", "Lost,-1"]).values.tolist() == [3]
    frame = pd.DataFrame({"x": [0, 1], "y": 0, "v": np.float32([-7.7, 2])})
    assert read(frame, missing=[-7.7]).values.tolist() == [2]


def test_options_that_change_nothing_say_so(read):
    read.column([1, 2], missing=["-1,5"], detection_limit=0.1)
    assert "code -1,5 does not occur" in read.notes
    assert "--detection-limit changes nothing" in read.notes


def test_negatives_that_look_like_limits_are_hinted_at(read):
    assert read.column([-0.5, 0.7, -0.5, 3, 12]).values.min() == -0.5
    assert "--negatives below-limit" in read.warnings
    read.column([-0.5, 0.7, -0.5, 3, 12], negatives="keep")
    assert not read.warnings
    read.column([-2, -1, -1, -2, 0, 0, 1, 2, 3])
    assert not read.warnings
    assert read.column([-0.5, 3, -9999], negatives="below-limit").values.tolist() == [0.25, 3]
    assert read.column([-0.5, 3], negatives="skip").values.tolist() == [3]


def test_names_are_matched_leniently_but_never_by_guess(read):
    content = "x,y,Co,CO,Cr ICP-MS mg/kg,Cu_ppm,Cu_pct\n1,2,3,4,5,6,7\n"
    assert [read(content, name).values[0] for name in ("Co", "CO", "cr", "Cu (ppm)", "cu %")] == [3, 4, 5, 6, 7]
    assert "several columns" in read.refusal(content, "co")
    assert "several columns" in read.refusal(content, "Cu")


def test_carried_columns(read):
    content = "x,y,v,Height,Rock\n0,0,1,-2.5,NA\n0,0,3,-3.5,shale\n1,0,5,-9999, chert \n2,0,6,,\n"
    columns = read(content, columns=["height", "ROCK"], negatives="below-limit").columns
    np.testing.assert_array_equal(columns["height"], [-3, np.nan, np.nan])
    assert columns["ROCK"].tolist() == ["shale", "chert", None]


def test_identifiers_that_look_like_numbers_stay_apart(read):
    content = "x,y,v,hole\n0,0,1,1.1\n1,0,2,1.10\n2,0,3,A\n"
    assert read(content, columns=["hole"]).columns.hole.tolist() == ["1.1", "1.10", "A"]
