"""Haddadi and Etminan's comparison of trends on the ca20 calcium data, as they validated it and with refits."""

import numpy as np
import pandas as pd

import geointerp
from benchmarks.harness import markdown, reference_data
from geointerp import feedback
from geointerp.validation.crossvalidation import leave_one_out

# The paper's tables 5 and 7: leave-one-out RMSE, and RMSE on the trimmed samples.
PUBLISHED = {
    ("universal kriging", "both"): (7.014, 18.997),
    ("linear", "both"): (6.943, 18.284),
    ("poly", "both"): (6.897, 18.288),
    ("rbf", "both"): (6.823, 16.362),
    ("spline", "both"): None,
    ("universal kriging", "y"): (7.014, 18.997),
    ("linear", "y"): (6.928, 17.550),
    ("poly", "y"): (7.023, 18.325),
    ("rbf", "y"): (6.854, 17.321),
    ("spline", "y"): (6.981, 18.736),
}
# Its table 4: nugget, partial sill, scale and smoothness.
PRINTED = {
    ("universal kriging", "both"): (28, 39.0662, 293.7644, 0.27),
    ("linear", "both"): (20, 51.4933, 290.3042, 0.3),
    ("poly", "both"): (20, 52.0211, 114.08, 0.3),
    ("rbf", "both"): (20, 44.4886, 691.8, 0.3),
    ("spline", "y"): (30, 39.6372, 511.0079, 0.3),
}
FITTED = geointerp.VariogramFit(model="matern(smoothness=0.3)", method="ols")


def engine(trend: str, axes: str, variogram: object) -> geointerp.Kriging | geointerp.DetrendedKriging:
    if trend == "universal kriging":
        return geointerp.Kriging(variogram=variogram, drift="linear" if axes == "both" else None)
    svr = geointerp.SVRTrend(kernel=trend, C=1, epsilon=0.1, gamma=None if trend == "linear" else 0.5)
    return geointerp.DetrendedKriging(
        trend=geointerp.SplineTrend() if trend == "spline" else svr,
        axes=axes,
        kriging=geointerp.Kriging(variogram=variogram),
    )


def rmse(errors: np.ndarray) -> str:
    return f"{np.sqrt(np.mean(np.square(errors))):.3f}"


def as_the_paper(model: geointerp.Kriging | geointerp.DetrendedKriging) -> str:
    """Leave-one-out of the residuals, with the trend and the variogram fitted to all samples."""
    kriging = getattr(model, "kriging_", model)
    return rmse(kriging.leave_one_out()[0] - kriging.y_)


def main() -> None:
    table = pd.read_csv(reference_data() / "ca20.csv")
    kept, values, rows = (
        table.calcium.between(28, 71, inclusive="neither").to_numpy(),
        table.calcium.to_numpy(float),
        [],
    )
    for (trend, axes), published in PUBLISHED.items():
        X = table[["east", "north", "north"][: 3 if (trend, axes) == ("universal kriging", "y") else 2]].to_numpy(float)
        model, printed = engine(trend, axes, FITTED).fit(X[kept], values[kept]), ""
        if (trend, axes) in PRINTED:
            variogram = "nugget({}) + matern({}, scale={}, smoothness={})".format(*PRINTED[trend, axes])
            printed = as_the_paper(engine(trend, axes, variogram).fit(X[kept], values[kept]))
        refitted = leave_one_out(model, X[kept], values[kept], refit=True).error
        paper = [f"{each:.3f}" for each in published] if published else ["", ""]
        trimmed = rmse(model.predict(X[~kept]) - values[~kept])
        rows.append(
            [
                trend,
                {"both": "both", "y": "northing"}[axes],
                paper[0],
                printed,
                as_the_paper(model),
                rmse(refitted),
                paper[1],
                trimmed,
            ]
        )
    header = [
        "Trend",
        "Axes",
        "Paper",
        "Ours, its variogram",
        "Ours, our variogram",
        "Ours, refitted",
        "Trimmed: paper",
        "Trimmed: ours",
    ]
    print(markdown(header, rows))


if __name__ == "__main__":
    with feedback.recording(quiet=True):
        main()
