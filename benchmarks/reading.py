"""A million-row CSV, against pandas.read_csv; and how the time to merge repeated locations grows."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Row, best_time
from geointerp import feedback
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.steps.loading import load_survey, open_samples

ROWS = 1_000_000


def tables() -> dict[str, tuple[pd.DataFrame, dict[str, str]]]:
    """Each case's table, and its dialect as pandas spells it."""
    random = np.random.default_rng(0)
    plain = pd.DataFrame(
        {
            "x": random.uniform(500_000, 520_000, ROWS).round(2),
            "y": random.uniform(6_100_000, 6_120_000, ROWS).round(2),
            "grade": random.lognormal(size=ROWS).round(3),
        }
    )
    export = plain.assign(
        sample=[f"S{i:07d}" for i in range(ROWS)],
        depth=random.uniform(0, 2, ROWS).round(1),
        rock=random.choice(["shale", "chert, banded", "dolerite"], ROWS),
    )
    censored = plain.assign(grade=plain.grade.astype(str).where(plain.grade >= 0.2, "<0.2"))
    repeated = plain.copy()
    repeated.iloc[-ROWS // 20 :, :2] = plain.iloc[: ROWS // 20, :2].to_numpy()
    return {
        "x, y and a value": (plain, {}),
        "six columns with quoted text, CRLF": (export, {"lineterminator": "\r\n"}),
        "semicolons and decimal commas": (plain, {"sep": ";", "decimal": ","}),
        "5% below the limit": (censored, {}),
        "5% repeated locations": (repeated, {}),
    }


def run(folder: Path) -> list[Row]:
    cases = tables()
    with feedback.recording(quiet=True):
        rows = [measure(name, table, dialect, folder / "million.csv") for name, (table, dialect) in cases.items()]
        return [*rows, merging(cases["x, y and a value"][0])]


def measure(name: str, table: pd.DataFrame, dialect: dict[str, str], path: Path) -> Row:
    table.to_csv(path, index=False, **dialect)
    options = SampleOptions(input=str(path), value="grade")
    peer = partial(pd.read_csv, path, sep=dialect.get("sep", ","), decimal=dialect.get("decimal", "."))
    reading, loading = (best_time(partial(work, options), 7) for work in (read_numbers, load_survey))
    peer_time, survey = best_time(peer, 7), load_survey(options)
    expected = table.assign(grade=table.grade.replace("<0.2", "0.1").astype(float))
    expected = expected.groupby(["x", "y"], sort=False).grade.mean().reset_index()
    np.testing.assert_allclose(np.column_stack([survey.xy, survey.values]), expected, rtol=1e-14)
    remark = (
        f"{reading.seconds / peer_time.seconds:.1f} times pandas's time, and "
        f"{loading.seconds / peer_time.seconds:.1f} with cleaning and merging; same samples"
    )
    return Row(f"Read {ROWS:,} rows: {name}", reading, "pandas.read_csv", peer_time, remark)


def read_numbers(options: SampleOptions) -> None:
    """The part of loading that pandas does too: from the file to columns of numbers."""
    table, names = open_samples(options), ["x", "y", "grade"]
    table.load(names)
    for name in names:
        table.numbers(name)


def merging(table: pd.DataFrame) -> Row:
    """A quarter of the area has a quarter of the samples, at the same density."""
    corner = table[(table.x < 510_000) & (table.y < 6_110_000)]
    whole, part = (
        best_time(partial(load_survey, SampleOptions(input=frame, value="grade", duplicate_tolerance=10)))
        for frame in (table, corner)
    )
    remark = f"time grew {whole.seconds / part.seconds:.1f} times"
    return Row(f"Merge {ROWS:,} samples within 10 m", whole, "a quarter of them", part, remark)
