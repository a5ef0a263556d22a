"""Plots of variograms and of their bootstrap."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geointerp.engines.kriging.correction import Correction
from geointerp.report.figures import BLUE, GREEN, GREY, ORANGE, literal, new_figure
from geointerp.variogram.bootstrap import PARAMETERS
from geointerp.variogram.curves import model_curve
from geointerp.variogram.empirical import EmpiricalVariogram
from geointerp.variogram.models import Variogram

_DIRECTION_COLOURS = (BLUE, ORANGE, GREEN, "#cc79a7", "#e69f00", "#56b4e9", GREY)


def variogram_figure(curves: Sequence[EmpiricalVariogram], model: Variogram | None, name: str, unit: str) -> Figure:
    """Draw the first of ``curves``, which is of all directions, beside the directional ones that follow it."""
    figure = new_figure(10, 4.3)
    overall, directional = figure.subplots(1, 2, sharey=True)
    draw_curve(overall, curves[0], model, BLUE, counts=True)
    for i, curve in enumerate(curves[1:]):
        draw_curve(
            directional, curve, model, _DIRECTION_COLOURS[i % len(_DIRECTION_COLOURS)], label=f"{curve.azimuth:g}°"
        )
    overall.set(title="All directions, with the number of pairs", ylabel=literal(f"Semivariance of {name}"))
    directional.set_title("By azimuth")
    directional.legend(fontsize=8, frameon=False)
    # A lag of a few pairs can be anywhere, and should not flatten the rest.
    highest = [curve.semivariance.max(initial=0) for curve in curves]
    usual = max(
        highest[0], 0 if model is None or not len(curves[0].pairs) else model.semivariance(curves[0].upper[-1]).max()
    )
    top = min(max(*highest, usual), 1.6 * usual)
    for axes in (overall, directional):
        axes.set(xlabel=f"Distance ({unit})", xlim=(0, None), ylim=(0, 1.15 * top or 1))
    if model is not None:
        figure.suptitle(str(model), fontsize=9, color=GREY, wrap=True)
    return figure


def draw_curve(
    axes: Axes,
    curve: EmpiricalVariogram,
    model: Variogram | None,
    colour: str,
    *,
    label: str | None = None,
    counts: bool = False,
) -> None:
    """Draw a variogram's lags, and the model's line. ``counts`` labels the lags with their numbers of pairs."""
    sizes = 8 + 40 * np.sqrt(curve.pairs / curve.pairs.max(initial=1))
    axes.scatter(
        curve.distance, curve.semivariance, s=sizes, color=colour, label=label, alpha=0.85, linewidths=0, zorder=3
    )
    if not len(curve.pairs):
        return
    if model is not None:
        distance = np.linspace(1e-9, 1.02, 200) * curve.upper[-1]
        axes.plot(
            distance,
            model_curve(model, distance, curve.azimuth, curve.plunge),
            color=colour if any(not each.ellipsoid.is_round for each in model.structures) else GREY,
            linewidth=1.3,
        )
    if counts:
        _label_pairs(axes, curve)


def _label_pairs(axes: Axes, curve: EmpiricalVariogram) -> None:
    """Write each lag's number of pairs, above and below in turn, unless it would run into the last."""
    last = -np.inf
    for i in range(len(curve.pairs)):
        if curve.distance[i] - last > 0.02 * curve.upper[-1]:
            last = curve.distance[i]
            above = i % 2 == 0
            axes.annotate(
                _short(curve.pairs[i]),
                (last, curve.semivariance[i]),
                (0, 7 if above else -13),
                textcoords="offset points",
                ha="center",
                fontsize=7,
                color=GREY,
            )


def _short(count: int) -> str:
    if count >= 1e6:
        return f"{count / 1e6:.1f}M"
    if count >= 1e4:
        return f"{count / 1e3:.0f}k"
    return str(count)


def bootstrap_figure(correction: Correction) -> Figure:
    """Draw the bootstrap's blocks, and a histogram of each parameter's replicates."""
    figure = new_figure(9, 7)
    plan, *panels = figure.subplots(2, 2).ravel()
    blocks = correction.blocks
    x, y = (
        blocks.corner[axis] + blocks.size[axis] * np.arange(count + 1)
        for axis, count in enumerate((blocks.columns, blocks.rows))
    )
    plan.vlines(x, y[0], y[-1], colors=GREY, linewidths=0.8)
    plan.hlines(y, x[0], x[-1], colors=GREY, linewidths=0.8)
    shade = (blocks.members // blocks.columns + blocks.members % blocks.columns) % 2
    plan.scatter(*correction.xy.T, s=8, c=np.where(shade, BLUE, ORANGE).tolist(), linewidths=0)
    plan.set(aspect="equal", title=f"{blocks.columns} x {blocks.rows} blocks", xticks=[], yticks=[], frame_on=False)
    for i, (axes, name) in enumerate(zip(panels, PARAMETERS, strict=True)):
        draws = correction.replicates[:, i]
        axes.hist(draws, bins=30 if np.ptp(draws) > 1e-9 * abs(draws).max() else 1, color="0.8")
        axes.axvline(correction.estimate[i], color="black", label="fitted")
        axes.axvline(draws.mean(), color=BLUE, linestyle=":", label="mean of replicates")
        axes.axvline(correction.corrected[i], color=ORANGE, linestyle="--", label="corrected")
        kept = "correction used" if name in correction.chosen.corrected else "left as fitted"
        axes.set(title=f"{name.replace('_', ' ').capitalize()} ({kept})", ylabel="Replicates")
    panels[0].legend(fontsize=8)
    return figure
