"""What covariates add to ordinary kriging, by 10-fold validation with everything refitted."""

from pathlib import Path

import pandas as pd

import geointerp
from benchmarks.harness import markdown, reference_data
from geointerp import feedback

LAYERS = Path(__file__).parents[2] / "sample_layers"
METHODS = {
    "Ordinary kriging": "kriging",
    "External drift": "kriging",
    "SVR-detrended": "svr-kriging",
    "Automatic": "auto",
}


def main() -> None:
    field = pd.read_csv(reference_data() / "limesoda_bb250.csv").rename(columns={"x_25833": "x", "y_25833": "y"})
    sensors = list(field.loc[:, "Altitude":"GNDVI"])
    cases = {
        "Meuse zinc, river distance": (LAYERS / "meuse.gpkg", "zinc", [LAYERS / "meuse_river_distance.tif"]),
        **{f"LimeSoDa {name}, 17 sensors": (field, f"{name}_target", sensors) for name in ("SOC", "pH", "Clay")},
    }
    rows = []
    for case, (samples, value, covariates) in cases.items():
        row = [case]
        for name, method in METHODS.items():
            used = [] if name == "Ordinary kriging" else covariates
            scores = geointerp.validate(samples, value, method=method, covariate=used).summary["validation"]
            row.append(f"{scores['rmse']:.3g}, {scores['coverage_90']:.1%}")
        rows.append(row)
    print(markdown(["Case", *METHODS], rows))


if __name__ == "__main__":
    with feedback.recording(quiet=True):
        main()
