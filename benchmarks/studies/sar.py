"""The paper's experiment on public lattices: both predictors, both means, and the last 10 rows and columns held out."""

import logging

import numpy as np
import pandas as pd
from matplotlib import cbook

import geointerp
from benchmarks.harness import markdown, reference_data

HELD_OUT = 10
Z90 = 1.6449
PAPER = {"order": (2, 1), "origin": "nw"}
SETTINGS = {"SAR(2,1), zero mean": {**PAPER, "mean": 0}, "SAR(2,1), estimated mean": PAPER, "defaults": {}}


def lattices() -> dict[str, np.ndarray]:
    def table(name: str, rows: str, columns: str, value: str) -> np.ndarray:
        return pd.read_csv(reference_data() / name).pivot(index=rows, columns=columns, values=value).to_numpy(float)

    return {
        "Wheat": table("mercer_wheat_spdata.csv", "lat", "lon", "yield"),
        "Barley": table("kempton_barley.csv", "row", "col", "yield"),
        "Volcano": table("volcano.csv", "row", "col", "elev"),
        "Walker Lake": table("walker_exh.csv", "Y", "X", "V")[::-1],
        "Jacksboro": cbook.get_sample_data("jacksboro_fault_dem.npz")["elevation"].astype(float),
    }


def coverage(misses: np.ndarray, std_error: np.ndarray) -> str:
    return f"{np.mean(np.abs(misses) <= Z90 * std_error):.0%}"


def prediction_cells(values: np.ndarray, options: dict[str, object]) -> list[str]:
    cells = []
    for using in ("all", "quadrant"):
        scores = geointerp.sar_predict(values, using=using, **options).summary["scores"]
        cells += [f"{scores['mae']:.4g}", f"{scores['mse']:.4g}", f"{scores['coverage_90']:.0%}"]
    return cells


def extension_cells(values: np.ndarray, options: dict[str, object]) -> list[str]:
    seen = values[:-HELD_OUT, :-HELD_OUT]
    try:
        result = geointerp.sar_extend(seen, cells=HELD_OUT, sides=("south", "east"), **options)
    except geointerp.InputError as error:
        if "unstable" not in str(error):
            raise
        return ["refused: unstable", "", "", ""]
    new = np.ones(values.shape, bool)
    new[: len(seen), : seen.shape[1]] = False
    truth, misses = values[new], (result.estimate - values)[new]
    relative = f"{np.mean(np.abs(misses / truth)):.3f}" if truth.all() else "has zeros"
    flat = np.sqrt(np.mean((truth - seen.mean()) ** 2))
    return [relative, f"{np.sqrt(np.mean(misses**2)):.4g}", f"{flat:.4g}", coverage(misses, result.std_error[new])]


def main() -> None:
    logging.disable()
    cases = [
        (name, values, label, options) for name, values in lattices().items() for label, options in SETTINGS.items()
    ]
    scores = [f"{basis}: {score}" for basis in ("All", "Quadrant") for score in ("MAE", "MSE", "cover")]
    rows = [[name, label, *prediction_cells(values, options)] for name, values, label, options in cases]
    print(markdown(["Lattice", "Model", *scores], rows), end="\n\n")
    rows = [
        [name, label, *extension_cells(values, options)]
        for name, values, label, options in cases
        if min(values.shape) >= 2 * HELD_OUT
    ]
    print(markdown(["Lattice", "Model", "MARE", "RMSE", "RMSE of the mean", "Cover"], rows))


if __name__ == "__main__":
    main()
