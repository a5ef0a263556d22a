import random
import sqlite3
from contextlib import closing, suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geointerp import InputError

TABLE = """x,y,v,depth,rock type,code,date,size,Cu
0,0,1,0.1,shale,Tc,2019-12-31,<2 mm,1
1,0,2,0.3,O'Neil chert,Tf,2020-06-30 14:00,<75 um,5
2,0,3,,shale,Cu,2020-07-01,<2 mm,<1
3,0,4,-9999,,007,,<2 mm,9
"""


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("depth <= 0.3", [1, 2]),
        ("not depth > 0.2", [1]),
        ("0.1 < DEPTH <= 0.3", [2]),
        ("depth between 0.2 and 1 or v == 4", [2, 4]),
        ("depth is null", [3, 4]),
        ("\"rock type\" = 'SHALE'", [1, 3]),
        ("rock type != shale", [2]),
        ("`rock type` = 'O''Neil chert'", [2]),
        ('code == "Tc" | code == "Tf"', [1, 2]),
        ("code = Cu", [3]),
        ("code not in ['Tc', 'Tf']", [3, 4]),
        ("code = 7", [4]),
        ("code = '007'", [4]),
        ("code like 't_' && v >= 2", [2]),
        ("date <= '2020-06-30' and date >= 2020-01-01", [2]),
        ("size = '<2 mm'", [1, 3, 4]),
        ("Cu > v", [2, 4]),
        ("Cu < 1", [3]),
        ("code = ‘Tc’", [1]),
    ],
)
def test_conditions(read, where, kept):
    survey = read(TABLE, where=where)
    assert survey.values.tolist() == kept
    assert survey.summary["filtered_count"] == 4 - len(kept)


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("code = 'Bc'", "'code' holds 'Tc', 'Tf', 'Cu', '007'"),
        ("dept < 1", "Did you mean 'depth'?"),
        ("depth <", "but found the end"),
        ("code = 'Tc", "quote is not closed"),
        ("code > 3", "needs numbers"),
        ("depth = deep", "holds numbers"),
        ("code > 2020-01-01", "year-month-day"),
        ("depth * 2 > 1", "no arithmetic"),
        ("depth - 1 > 1", "no arithmetic"),
        ("(" * 99 + "v = 1" + ")" * 99, "nested"),
        ("__import__('os').getcwd() = 1", "Cannot understand"),
    ],
)
def test_refusals(read, where, message):
    assert message in read.refusal(TABLE, where=where)


def test_typed_columns(read):
    frame = pd.DataFrame({"x": [0, 1], "y": 0, "v": [1, 2], "depth": np.float32([0.3, 0.6]), "good": [False, True]})
    frame["day"] = pd.to_datetime(["2020-01-01", "2020-02-01"])
    for where in ("depth = 0.3", "depth <= 0.3", "good = false", "day = '2020-01-01'", "day < '2020-01-15'"):
        assert read(frame, where=where).values.tolist() == [1]


def random_condition(chance, depth):
    if depth and chance.random() < 0.7:
        first, second = random_condition(chance, depth - 1), random_condition(chance, depth - 1)
        return chance.choice([f"{first} and {second}", f"{first} or {second}", f"not {first}", f"({first})"])
    number, sign = chance.randint(0, 4), chance.choice(["=", "!=", "<>", "<", "<=", ">", ">="])
    tests = [f"a {sign} {number}", f"{number} {sign} b", f"a {sign} b", f"b not between 1 and {number}", "a is null"]
    return chance.choice([*tests, f"a not in (1, {number})", "t = 'ab'", "t is not null", "t not like '%b'"])


def test_random_conditions_agree_with_sqlite(read):
    chance = random.Random(0)
    frame = pd.DataFrame({name: chance.choices([0, 1, 2, 3, None], k=40) for name in "ab"})
    frame = frame.assign(t=chance.choices(["ab", "b", "ca", None], k=40), x=range(40), y=0, v=range(40))
    with closing(sqlite3.connect(":memory:")) as database:
        frame.to_sql("samples", database)
        for _ in range(120):
            where = random_condition(chance, 3)
            if wanted := [v for (v,) in database.execute(f"select v from samples where {where}")]:
                assert read(frame, where=where, strays="keep").values.tolist() == wanted, where
            else:
                assert "No row" in read.refusal(frame, where=where)


WORDS = ["v", "depth", "code", "date", "size", "and", "or", "not", "in", "is", "null", "like", "between"]
WORDS += [*"()[],=<'\"`1%~", ">=", "!=", "-2e999"]


@settings(max_examples=300)
@given(st.one_of(st.lists(st.sampled_from([*WORDS, "'Tc'", "2020-01-01"]), max_size=9).map(" ".join), st.text()))
def test_any_filter_gives_rows_or_our_own_error(read, where):
    with suppress(InputError):
        assert set(read(TABLE, where=where).values) <= {1, 2, 3, 4}
