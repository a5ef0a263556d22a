"""Compile every kernel now, so that no later job has to wait: ``python -m geointerp.warmup``."""

import subprocess
import sys
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any


def _steps() -> dict[str, Callable[[], object]]:
    """Return, by name, small jobs that between them call every kernel."""
    import numpy as np
    import pandas as pd

    import geointerp

    generator = np.random.default_rng(0)
    x, y = generator.uniform(0, 1000, (2, 320))
    samples = pd.DataFrame({"x": x, "y": y, "z": np.sin(x / 200) + generator.normal(0, 0.2, len(x))})
    samples["w"] = samples.z + generator.normal(0, 0.2, len(x))
    lattice = generator.normal(size=(40, 40)).cumsum(axis=0).cumsum(axis=1)
    lattice[20, 20] = np.nan

    fault = pd.DataFrame({"wkt": ["LINESTRING (0 0, 2000 2000)"]})
    square = pd.DataFrame({"wkt": ["POLYGON ((0 0, 90 0, 90 90, 0 90, 0 0))"]})

    holes = pd.concat(
        [samples[:40].assign(v=samples.z[:40] + generator.normal(0, 0.2, 40), z=-level) for level in range(9)]
    )
    model = "nugget(0.1) + spherical(partial_sill=1, range=300, vertical_ratio=0.1)"

    def mapping(**options: Any) -> Callable[[], object]:
        return lambda: geointerp.interpolate(samples, "z", cell_size=100, **options)

    return {
        "variograms": lambda: geointerp.fit_variogram(samples, "z", fit="wls"),
        "kriging": mapping(method="kriging", neighbors=16),
        "the automatic method": mapping(no_validation=True),
        "trends": mapping(method="svr-kriging", svr_c=1, svr_gamma=0.5, svr_epsilon=0.1),
        "co-kriging": lambda: [mapping(method="cokriging", secondary="w", neighbors=each)() for each in (None, 8)],
        "RMLS": mapping(method="rmls"),
        "inverse distance weighting": mapping(method="idw", calibrate=True),
        "radial basis functions": mapping(method="rbf", neighbors=16),
        "local polynomials": mapping(method="mls"),
        "simulation": lambda: geointerp.simulate(
            samples.round(1), "z", cell_size=100, neighbors=16, cutoffs=0, realizations=130
        ),
        "variograms in space": lambda: geointerp.fit_variogram(holes, "v", z="z", variogram="spherical"),
        "block models": lambda: [
            geointerp.blocks(holes, "v", variogram=model, cell_size=(500, 500, 5), neighbors=count)
            for count in (16, "all")
        ],
        "simulation in space": lambda: geointerp.simulate(
            holes, "v", z="z", variogram=model, block_sides=(500, 500, 5), neighbors=16
        ),
        "polygon means": lambda: geointerp.predict(samples, "z", method="kriging", at=square),
        "sampling plans": lambda: [geointerp.plan(samples, "z", count=2, faults=each) for each in (None, fault)],
        "spatial autoregression": lambda: (geointerp.sar_predict(lattice), geointerp.sar_fill(lattice)),
    }


def _ahead() -> None:
    """Compile what the automatic method needs last. The search comes late, since the main process compiles it first."""
    import numpy as np

    from geointerp.engines.kriging.estimator import Kriging
    from geointerp.engines.rmls.recursion import Settings, estimate_targets
    from geointerp.numerics.selection import Neighbors

    xy = np.eye(2)
    nobody = Neighbors(np.zeros((2, 1), np.int32), np.zeros((2, 1)), np.zeros(2, np.int64), np.zeros(2))
    estimate_targets(xy, np.zeros(2), xy, nobody, Settings(1, 1, 0.0, 0.0, 0.0, 0.0, 0.0))
    Kriging(variogram="exponential(partial_sill=1, range=1)", neighbors=1).fit(xy, [0, 1]).predict(xy)


def main() -> None:
    """Run every step. A second process takes them from the other end, and each finds the other's kernels cached."""
    from geointerp import feedback
    from geointerp.numerics.threads import thread_count

    with feedback.recording(quiet=True), ExitStack() as stack:
        if "--ahead" in sys.argv:
            return _ahead()
        steps = list(_steps().items())
        if "--backward" in sys.argv:
            steps.reverse()
        elif thread_count() > 1:
            command = [sys.executable, "-m", "geointerp.warmup", "--backward"]
            other = stack.enter_context(subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))
            stack.callback(other.terminate)
        for number, (name, step) in enumerate(steps, 1):
            print(f"Compiling {name} ({number} of {len(steps)})", flush=True)
            step()


if __name__ == "__main__":
    main()
