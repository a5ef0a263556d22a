"""Desurvey and compositing of a million intervals, against the reading of their tables."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Measure, Row, best_time
from geointerp import composite, feedback
from geointerp.commands.composite.tables import open_tables
from geointerp.commands.options.holes import CompositeOptions
from geointerp.geodata.survey.logs.labels import read_labels

HOLES, INTERVALS, STATIONS = 4000, 250, 13
WAYS = {"2 m lengths": {"length": 2}, "10 m benches": {"bench_height": 10}}


def write_database(folder: Path, holes: int) -> float:
    """Write the three tables, and return their sum of length x density x grade."""
    random, names = np.random.default_rng(0), np.array([f"DH{i:05}" for i in range(holes)])
    edges = np.cumsum(random.choice([0.5, 1, 1.5, 2], (holes, INTERVALS + 1)), axis=1)
    assays = pd.DataFrame({"hole": names.repeat(INTERVALS), "from": edges[:, :-1].ravel(), "to": edges[:, 1:].ravel()})
    assays["cu"] = random.lognormal(-1, 1, len(assays)).round(3)
    assays["density"] = random.uniform(2.5, 3.2, len(assays)).round(2)
    collars = {"hole": names, **{axis: random.uniform(0, 3000, holes).round(2) for axis in "xy"}, "z": 500}
    wander = random.normal(0, 1, (2, holes, STATIONS)).cumsum(axis=2).reshape(2, -1).round(1)
    surveys = {"hole": names.repeat(STATIONS), "at": np.tile(30 * np.arange(STATIONS), holes)}
    surveys |= {"azimuth": 90 + wander[0], "dip": wander[1] - 60}
    for name, table in {"assays": assays, "collars": collars, "surveys": surveys}.items():
        pd.DataFrame(table).to_csv(folder / f"{name}.csv", index=False)
    return float((assays.cu * assays.density * (assays.to - assays["from"])).sum())


def read(options: CompositeOptions) -> None:
    """From the files to columns of names and numbers, and no further."""
    tables = open_tables(options)
    for table in filter(None, (tables.assays, tables.collars, tables.surveys)):
        read_labels(table, table.names[0])
        table.load(table.names[1:])
        for name in table.names[1:]:
            table.numbers(name)


def run(folder: Path, holes: int = HOLES) -> list[Row]:
    metal, rows = write_database(folder, holes), []
    files = {"input": "assays", "collars": "collars", "surveys": "surveys"}
    paths = {option: str(folder / f"{name}.csv") for option, name in files.items()}
    with feedback.recording(quiet=True):
        reading = best_time(partial(read, CompositeOptions(**paths, value=("cu",))), 5)
        pandas = best_time(lambda: [pd.read_csv(path) for path in paths.values()], 5)
        for name, way in WAYS.items():
            job = partial(composite, **paths, value="cu", density="density", min_coverage=0, **way)
            whole, table = best_time(job, 5), job().table
            np.testing.assert_allclose((table.cu * table.cu_length * table.density).sum(), metal, rtol=1e-7)
            work = Measure(whole.seconds - reading.seconds)
            remark = (
                f"{work.seconds / reading.seconds:.1f} times the reading, and {work.seconds / pandas.seconds:.1f} "
                f"times pandas.read_csv; {len(table):,} composites hold all the metal"
            )
            title = f"Check, desurvey and composite {holes * INTERVALS:,} intervals: {name}"
            rows.append(Row(title, work, "reading their tables", reading, remark))
    return rows
