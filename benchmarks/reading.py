"""A million-row CSV, read, cleaned and merged, against pandas.read_csv alone."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Row, best_time
from geointerp import feedback
from geointerp.tasks.loading import load_survey
from geointerp.tasks.options.samples import SampleOptions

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
    return [measure(name, table, dialect, folder / "million.csv") for name, (table, dialect) in tables().items()]


def measure(name: str, table: pd.DataFrame, dialect: dict[str, str], path: Path) -> Row:
    table.to_csv(path, index=False, **dialect)
    ours = partial(load_survey, SampleOptions(input=str(path), value="grade"))
    peer = partial(pd.read_csv, path, sep=dialect.get("sep", ","), decimal=dialect.get("decimal", "."))
    with feedback.recording(quiet=True):
        survey, our_time, peer_time = ours(), best_time(ours, 5), best_time(peer, 5)
    expected = table.assign(grade=table.grade.replace("<0.2", "0.1").astype(float))
    expected = expected.groupby(["x", "y"], sort=False).grade.mean().reset_index()
    np.testing.assert_allclose(np.column_stack([survey.xy, survey.values]), expected, rtol=1e-14)
    remark = f"{our_time.seconds / peer_time.seconds:.2f} times pandas's time; same samples"
    return Row(f"Read {ROWS:,} rows: {name}", our_time, "pandas.read_csv", peer_time, remark)
