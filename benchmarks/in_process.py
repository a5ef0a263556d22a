"""Global kriging, the empirical variogram and leave-one-out, timed in process, and the machine's own limit."""

from pathlib import Path

import numpy as np

from benchmarks.harness import Measure, Row, best_time
from benchmarks.surveys import GSTAT_MODEL, MODEL, SIDE, agreement, inner_time, run_python, run_r, survey

_START = f"""
import time, numpy as np, pandas as pd
samples = pd.read_csv("samples.csv")
xy, z = samples[["x", "y"]].to_numpy(), samples.z.to_numpy()
def cells(across):
    centres = (np.arange(across) + 0.5) * {SIDE} / across
    return np.column_stack([np.tile(centres, across), np.repeat(centres, across)])
def timed(work, name, repeats):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    np.save(name, answer)
    print(min(times))
"""


def _ours(work: str, folder: Path, before: str = "") -> tuple[Measure, np.ndarray]:
    measure = inner_time(run_python(f"{_START}import geointerp\n{before}\ntimed(lambda: {work}, 'ours', 4)", folder))
    return measure, np.load(folder / "ours.npy")


def _gstat(work: str, answer: str, folder: Path) -> tuple[Measure, np.ndarray]:
    code = f"took <- system.time(r <- {work})[['elapsed']]\nwriteBin(as.numeric({answer}), 'peer.bin')\ncat(took)"
    return inner_time(run_r(code, folder)), np.fromfile(folder / "peer.bin")


def run(folder: Path) -> list[Row]:
    matrix = np.random.default_rng(0).normal(size=(3000, 3000))
    product = best_time(lambda: matrix @ matrix, 5)
    peak = 2 * 3000**3 / product.seconds

    def limit(operations: float, measure: Measure) -> str:
        return f"{operations / peak / measure.seconds:.0%} of the limit"

    rows = [Row("The machine's limit: a 3,000 x 3,000 matrix product", product, remark=f"{peak / 1e9:.0f} GFLOP/s")]
    survey(10_000, folder)
    ours, _ = _ours(
        f"geointerp.Kriging(variogram='{MODEL}', neighbors=24).fit(xy, z).predict(at, True)", folder, "at = cells(1000)"
    )
    rows.append(Row("Local kriging with errors, in process", ours, remark=limit(1e6 * (24**3 / 3 + 3 * 24**2), ours)))

    survey(1000, folder)
    ours, answer = _ours(f"geointerp.Kriging(variogram='{MODEL}').fit(xy, z).predict(cells(200), True)", folder)
    pykrige = "OrdinaryKriging(*xy.T, z, 'exponential', {'psill': 1, 'range': 1200, 'nugget': 0.1})"
    pykrige += ".execute('points', *cells(200).T)"
    peer = inner_time(
        run_python(f"{_START}from pykrige import OrdinaryKriging\ntimed(lambda: {pykrige}, 'peer', 2)", folder)
    )
    same = agreement([answer[0], answer[1] ** 2], np.load(folder / "peer.npy"), 1e-8)
    rows.append(Row("Global kriging with errors", ours, "PyKrige", peer, f"{same}; {limit(40_000 * 1000**2, ours)}"))

    survey(20_000, folder)
    ours, answer = _ours("geointerp.empirical_variogram(xy, z, lag=1000, max_lag=15000).semivariance", folder)
    peer, theirs = _gstat("variogram(z ~ 1, s, width = 1000, cutoff = 15000)", "r$gamma", folder)
    rows.append(
        Row(
            "Empirical variogram, every pair",
            ours,
            "gstat",
            peer,
            f"{agreement(answer, theirs, 1e-7)}; {limit(12 * 2e8, ours)}",
        )
    )
    ours, answer = _ours("geointerp.empirical_variogram(xy, z, lag=300, max_lag=4500).semivariance", folder)
    peer, theirs = _gstat("variogram(z ~ 1, s, width = 300, cutoff = 4500)", "r$gamma", folder)
    rows.append(
        Row("Empirical variogram, to a third of the diagonal", ours, "gstat", peer, agreement(answer, theirs, 1e-7))
    )

    survey(300, folder)
    ours, answer = _ours(f"geointerp.Kriging(variogram='{MODEL}').fit(xy, z).leave_one_out()", folder)
    peer, theirs = _gstat(
        f"krige.cv(z ~ 1, s, {GSTAT_MODEL}, verbose = FALSE, debug.level = 0)",
        "c(r$var1.pred, sqrt(r$var1.var))",
        folder,
    )
    rows.append(
        Row("Leave-one-out", ours, "gstat", peer, f"{agreement(answer, theirs, 1e-8)}; {limit(2 * 300**3 / 3, ours)}")
    )
    return rows
