"""What a trend took out of the data."""

import numpy as np
from matplotlib.figure import Figure

from geointerp.engines.trends.detrended import DetrendedKriging
from geointerp.numerics.plane import at_most
from geointerp.report.figures import BLUE, GREY, ORANGE, literal, new_figure
from geointerp.report.maps import MOST_DOTS
from geointerp.report.variograms import draw_curve
from geointerp.variogram.empirical import choose_lags, estimate

_MOST_COVARIATES = 6


def trend_figure(engine: DetrendedKriging, labels: list[str], name: str) -> Figure:
    """Draw the values against each axis and the closest covariates, and the variogram before and after."""
    shown = at_most(len(engine.y_), MOST_DOTS)
    kriging = engine.kriging_
    X = engine.samples_[shown].columns()
    y = engine.y_[shown]
    closeness = np.abs((y - y.mean()) @ (X - X.mean(axis=0))) / (X.std(axis=0) + 1e-300)
    columns = [0, 1, *sorted(range(2, X.shape[1]), key=lambda column: -closeness[column])[:_MOST_COVARIATES]]
    across = 2 if len(columns) == 3 else 3
    rows = -(-(len(columns) + 1) // across)
    figure = new_figure(3.8 * across, 3.4 * rows)
    for place, column in enumerate(columns, 1):
        axes = figure.add_subplot(rows, across, place)
        axes.scatter(X[:, column], y, s=9, color=GREY, alpha=0.6, linewidths=0, label="samples")
        axes.scatter(X[:, column], engine.trends_[shown, 0], s=9, color=ORANGE, linewidths=0, label="trend")
        axes.set(xlabel=literal(labels[column]), ylabel=literal(name))
        axes.locator_params(axis="x", nbins=4)
    figure.axes[0].legend(fontsize=8)
    axes = figure.add_subplot(rows, across, len(columns) + 1)
    lags = choose_lags(engine.samples_.locations)
    draw_curve(
        axes,
        estimate(engine.samples_.locations, engine.y_, lags, faults=kriging.faults),
        None,
        GREY,
        label="before detrending",
    )
    draw_curve(
        axes,
        estimate(engine.samples_.locations, kriging.residuals(), lags, faults=kriging.faults),
        kriging.variogram_,
        BLUE,
        label="after",
    )
    axes.set(xlabel="Distance", ylabel="Semivariance", xlim=(0, None), ylim=(0, None))
    axes.legend(fontsize=8)
    return figure
