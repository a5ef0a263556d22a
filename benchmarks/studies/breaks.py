"""The RMLS paper's experiment on Colorado soils, and every method on the simulated deposit against its true grades."""

from pathlib import Path

import numpy as np

import geointerp
from benchmarks.harness import markdown, reference_data
from geointerp import feedback
from sample_layers.build import ORIGIN, true_grade

LAYERS = Path(__file__).parents[2] / "sample_layers"
PAPER = {
    "LPI": {"method": "lpi", "neighbors": 12},
    "IDW": {"method": "idw", "neighbors": 12},
    "Kriging": {"method": "kriging", "neighbors": 12},
    "RBF": {"method": "rbf", "neighbors": 12},
    "RMLS": {"method": "rmls"},
    "RMLS as published": {"method": "rmls", "rmls_published": True},
    "Kriging, all samples": {"method": "kriging"},
}
DEPOSIT = {
    "IDW": {"method": "idw"},
    "Local polynomials": {"method": "lpi"},
    "RBF": {"method": "rbf"},
    "Kriging": {"method": "kriging"},
    "RMLS": {"method": "rmls"},
    "Kriging with the fault": {"method": "kriging", "faults": LAYERS / "simulated_fault.gpkg"},
}


def deposit_map(options: dict) -> geointerp.Surface:
    extent = (*ORIGIN, *(ORIGIN + np.array([2000, 1500])))
    return geointerp.interpolate(LAYERS / "simulated_deposit.gpkg", "grade", extent=extent, cell_size=5, **options)


def deposit_truth() -> np.ndarray:
    cells = np.stack(np.meshgrid(np.arange(2.5, 2000, 5), np.arange(1497.5, 0, -5)), axis=-1)
    return true_grade(cells.reshape(-1, 2)).reshape(cells.shape[:2])


def main() -> None:
    rows = []
    for name, options in PAPER.items():
        scores = [
            geointerp.validate(reference_data() / "colorado_soil.csv", element, **options).summary["validation"]
            for element in ("Cr", "Fe")
        ]
        rows.append(
            [
                name,
                *(
                    f"{each[score]:.{digits}f}"
                    for each, digits in zip(scores, (2, 0), strict=True)
                    for score in ("rmse", "mae", "mean_error", "median_error")
                ),
            ]
        )
    print(
        markdown(
            [
                "Method",
                *(f"{element} {score}" for element in ("Cr", "Fe") for score in ("RMSE", "MAE", "mean", "median")),
            ],
            rows,
        ),
        "\n",
    )
    errors = {name: np.abs(deposit_map(options).estimate - deposit_truth()) for name, options in DEPOSIT.items()}
    rows = [
        [name, f"{np.sqrt(np.mean(each**2)):.2f}", f"{each.mean():.2f}", f"{np.mean(each > 2):.1%}"]
        for name, each in errors.items()
    ]
    print(markdown(["Method", "RMSE", "MAE", "Cells off by over 2"], rows))


if __name__ == "__main__":
    with feedback.recording(quiet=True):
        main()
