import csv
import io
import random
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geointerp import GeointerpError, InputError

LABELS = ["shale", "chert, banded", 'core 6"', "a;b", "two\nlines", "Plot 12 A", "", "é", "12-i", "n/a", "#4"]
PAIRS = [("x", "y"), ("Easting", "Northing"), (" EAST ", "NORTH"), ("X (m)", "Y (m)"), ("UTM_E", "UTM_N")]


def write_in_a_random_dialect(chance):
    """The bytes of a table, and its true x, y and value."""
    delimiter, mark = chance.choice(",;\t| "), chance.choice(".,")
    grouping = chance.choice(["", "", "", "'", "\N{NARROW NO-BREAK SPACE}", ",."[mark == ","]])
    encoding = chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"] if grouping.isascii() else ["utf-8"])
    digits = chance.choice(["0123456789"] * 3 + ["۰۱۲۳۴۵۶۷۸۹"] * (encoding != "cp1252"))
    count, places = chance.choice([1, 2, 5, 40]), [chance.randint(0, 4) for _ in range(3)]
    scales = [10 ** chance.randint(2, 6)] * 2 + [10 ** chance.randint(0, 4)]
    truth = [[round(chance.uniform(-0.2, 1) * s, p) for s, p in zip(scales, places, strict=True)] for _ in range(count)]
    truth = list({(x, y): [x, y, v] for x, y, v in truth}.values())

    def spelt(number, decimals):
        text = f"{number:,.{decimals}f}".translate({ord(","): grouping, ord("."): mark})
        return text.translate(str.maketrans("0123456789", digits))

    labels = [label for label in LABELS if delimiter != " " or (label and "\n" not in label)]
    order = chance.sample(range(4), 4)
    rows = [[*chance.choice(PAIRS), chance.choice(["grade", "Grade ", "GRADE"]), "note"]]
    rows += [["m", "m", "g/t", "-"]] * (chance.random() < 0.3)
    rows += [[*map(spelt, row, places), chance.choice(labels)] for row in truth]
    rows = [[row[i] for i in order] for row in rows]
    if chance.random() < 0.3:
        rows.insert(chance.randint(1, len(rows)), [])
    rows = [["Soil survey 2020"], []] * (chance.random() < 0.3) + rows + [[], ["By XRF."]] * (chance.random() < 0.3)
    out, ending = io.StringIO(), chance.choice(["\n", "\r\n", "\r"])
    quoting = chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(out, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(rows)
    return out.getvalue().replace("\n", ending).encode(encoding), truth, mark


@pytest.mark.parametrize("seed", range(8))
def test_a_table_in_any_dialect_reads_back_equal(read, seed, cases=40):
    chance = random.Random(seed)
    for _ in range(cases):
        content, truth, mark = write_in_a_random_dialect(chance)
        options = {"value": "grade", "strays": "keep", "missing": "none"}
        try:
            survey = read(content, **options)
            in_doubt = np.column_stack([survey.xy, survey.values]).tolist() != truth and "--decimal" in read.warnings
        except InputError as error:
            assert "--decimal" in str(error), content
            in_doubt = True
        # Only 1.234, with nothing in the file to say otherwise, may pass for a fraction unasked.
        if in_doubt or (mark == "," and survey.summary["source"]["decimal"] is None):
            survey = read(content, **options, decimal={".": "point", ",": "comma"}[mark])
        assert np.column_stack([survey.xy, survey.values]).tolist() == truth, content


PIECES = [
    "x",
    "y",
    "v",
    "lon",
    "lat",
    ",",
    ";",
    "\t",
    " ",
    "\n",
    "\r",
    '"',
    "1",
    "2.5",
    "3,4",
    "-",
    "<",
    "e9",
    "#",
    "é",
]
PIECES += ["\0", "sep=", "POINT (1 2)", "12°30'", "N", "1e308", "9" * 30, "n.d.", "-9999"]


@settings(max_examples=300)
@given(st.sampled_from(["", "x,y,v\n", "lon;lat;v\n1;2;3\n", "t\n3\nx\ny\nv\n"]), st.lists(st.sampled_from(PIECES)))
def test_any_text_gives_a_survey_or_our_own_error(read, start, pieces):
    with suppress(GeointerpError):
        survey = read(start + "".join(pieces))
        assert np.isfinite(survey.xy).all()
        assert np.isfinite(survey.values).all()
