"""Timing, peak memory and tables for benchmarks and studies."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Measure:
    seconds: float
    megabytes: float | None = None  # the peak resident size of the process
    output: str = ""


@dataclass(frozen=True)
class Row:
    """One line of the results: our run, and the peer or the smaller job that it is set against."""

    job: str
    ours: Measure
    peer_name: str = ""
    peer: Measure | None = None
    remark: str = ""  # how far the answers agree, or how time grew


def run_process(command: Sequence[object], folder: Path, repeats: int = 1) -> Measure:
    """The quickest of ``repeats`` runs of a whole process."""
    return min((_run_once(command, folder) for _ in range(repeats)), key=lambda measure: measure.seconds)


def _run_once(command: Sequence[object], folder: Path) -> Measure:
    # GNU time starts the command from a small process; a child of this one would inherit our own peak size.
    with tempfile.NamedTemporaryFile("r") as peak:
        start = time.perf_counter()
        timed = ["time", "--format=%M", f"--output={peak.name}", *map(str, command)]
        done = subprocess.run(timed, cwd=folder, capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if done.returncode:
            raise RuntimeError(f"{command[0]} failed:\n{done.stderr[-2000:]}")
        return Measure(seconds, int(peak.read().split()[-1]) * 1024 / 1e6, done.stdout)


def geointerp(*arguments: object) -> list[object]:
    return [sys.executable, "-m", "geointerp", *arguments]


def best_time(work: Callable[[], object], repeats: int = 3) -> Measure:
    """The quickest of ``repeats`` calls in this process."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return Measure(min(times))


def reference_data() -> Path:
    folder = os.environ.get("GEOINTERP_REFERENCE_DATA")
    if not folder:
        sys.exit("Set GEOINTERP_REFERENCE_DATA to the folder of public reference data (see docs/development.md).")
    return Path(folder).resolve()


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
