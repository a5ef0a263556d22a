"""Plots of held-out errors."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.plane import at_most
from geointerp.report.figures import BLUE, GREY, ORANGE, literal, new_figure
from geointerp.report.maps import MOST_DOTS, draw_points
from geointerp.validation.scores import LEVELS, HeldOut


def validation_figure(held: HeldOut, survey: Survey) -> Figure:
    """Draw the held-out samples against their estimates, their errors on a map and by distance, and the coverage."""
    scores = held.scores()
    shown = at_most(len(held.rows), MOST_DOTS)
    count = 3 if scores["coverage"] is None else 4
    figure = new_figure(9, 7.6)
    scatter, plan, growth, *rest = (figure.add_subplot(2, 2, place + 1) for place in range(count))
    _draw_growth(growth, held, survey.distance_unit)
    scatter.scatter(held.estimate[shown], held.observed[shown], s=10, color=BLUE, alpha=0.6, linewidths=0)
    scatter.axline((held.observed.mean(),) * 2, slope=1, color=GREY, linewidth=1)
    limits = (min(scatter.get_xlim()[0], scatter.get_ylim()[0]), max(scatter.get_xlim()[1], scatter.get_ylim()[1]))
    scatter.set(xlabel="Predicted", ylabel=literal(f"Observed {survey.name}"), xlim=limits, ylim=limits)
    scatter.set_title("Held-out samples", fontsize=11)
    scatter.locator_params(nbins=5)
    draw_points(plan, survey.xy[held.rows], held.error, "Predicted less observed", "RdBu_r", survey.crs, centred=True)
    for axes in rest:
        nominal = np.linspace(0, 1, 101)
        noise = 2 * np.sqrt(nominal * (1 - nominal) / scores["count"])
        axes.fill_between(
            100 * nominal, 100 * (nominal - noise), 100 * (nominal + noise), color="0.88", label="within chance"
        )
        axes.plot(
            100 * np.array(LEVELS), 100 * np.array(list(scores["coverage"].values())), "o-", color=BLUE, markersize=4
        )
        axes.set(xlabel="Interval (%)", ylabel="Samples inside (%)", xlim=(0, 100), ylim=(0, 100))
        axes.set_title("Interval coverage", fontsize=11)
        axes.legend(fontsize=8, frameon=False, loc="lower right")
    return figure


def _draw_growth(axes: Axes, held: HeldOut, unit: str) -> None:
    bands = held.by_distance()
    shown = at_most(len(held.rows), MOST_DOTS)
    distance, rmse, stated = (np.array([band[key] for band in bands]) for key in ("distance", "rmse", "std_error"))
    axes.scatter(held.distance[shown], np.abs(held.error[shown]), s=5, color="0.78", linewidths=0, label="each error")
    axes.plot(distance, rmse, "o-", color=BLUE, markersize=4, label="RMSE")
    if np.isfinite(stated).all():
        axes.plot(distance, stated, "s--", color=ORANGE, markersize=4, label="standard error given")
    axes.set(xlabel=f"Distance to the nearest sample ({unit})", ylabel="Size of error", xlim=(0, None))
    axes.set_ylim(0, 2 * np.nanmax([rmse, stated]) or 1)
    axes.set_title("Error against distance", fontsize=11)
    axes.legend(fontsize=8, loc="upper left")


def comparison_figure(rows: Sequence[Mapping[str, Any]], name: str) -> Figure:
    """Draw the RMSE and the MAE of each method as bars."""
    figure = new_figure(9, 1.5 + 0.42 * len(rows))
    colours = [BLUE if row["within_noise"] else "0.7" for row in rows]
    for axes, score in zip(figure.subplots(1, 2, sharey=True), ("rmse", "mae"), strict=True):
        bars = axes.barh([row["method"] for row in rows], [row[score] for row in rows], color=colours)
        axes.bar_label(bars, fmt="%.4g", padding=3, fontsize=9)
        axes.set(xlabel=literal(f"{score.upper()} of {name}"), ylim=(len(rows) - 0.4, -0.6))
        axes.margins(x=0.15)
    figure.suptitle("Blue: the lowest RMSE, or within the noise of it", fontsize=10)
    return figure
