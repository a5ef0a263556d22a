"""Variograms in space, and their ellipsoid as it looks in plan and in two sections."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geointerp.numerics.ellipsoid import bearing_of
from geointerp.report.figures import BLUE, GREEN, GREY, ORANGE, literal, new_figure, stretched_title
from geointerp.report.variograms import draw_curve
from geointerp.variogram.directions import AXES, DOWN_HOLE
from geointerp.variogram.empirical import EmpiricalVariogram
from geointerp.variogram.models import Structure, Variogram, main_structure

_COLOURS = dict(zip(AXES, (BLUE, ORANGE, GREEN), strict=True))
_VIEWS = (("In plan", 0, 1), ("Looking north", 0, 2), ("Looking west", 1, 2))
_TOWARD = ("East", "North", "Up")
_COLUMNS = 4


def ellipsoid_figure(curves: Sequence[EmpiricalVariogram], model: Variogram, name: str, unit: str) -> Figure:
    """Draw the variogram in each direction, and below them three views of the model's main ellipsoid."""
    main = main_structure(model)
    rows = -(-len(curves) // _COLUMNS)
    if main is None:
        figure = new_figure(11, 3 * rows)
        heights = [rows]
    else:
        figure = new_figure(11, 3 * rows + 3.1)
        heights = [rows, 1]
    parts = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)
    panels = parts[0, 0].subplots(rows, min(len(curves), _COLUMNS), sharey=True, squeeze=False)
    highest = max(curve.semivariance[curve.pairs >= 30].max(initial=0) for curve in curves)
    for axes, curve in zip(panels.ravel(), curves, strict=False):
        draw_curve(axes, curve, model, _COLOURS.get(curve.name, "black" if curve.name == DOWN_HOLE else BLUE))
        bearing = f"\n{curve.azimuth:.0f}°, plunge {curve.plunge:.0f}°" if curve.name in (*AXES, DOWN_HOLE) else ""
        axes.set_title(curve.name.capitalize() + bearing, fontsize=10)
        axes.set(xlabel=f"Distance ({unit})", xlim=(0, None), ylim=(0, 1.15 * max(highest, model.total_sill)))
        if not len(curve.pairs):
            axes.text(0.5, 0.5, "no pairs", ha="center", color=GREY, transform=axes.transAxes)
    for axes in panels.ravel()[len(curves) :]:
        axes.set_visible(False)
    panels[0, 0].set_ylabel(literal(f"Semivariance of {name}"))
    if main is not None:
        *views, key = parts[1, 0].subplots(1, 4)
        for axes, view in zip(views, _VIEWS, strict=True):
            _draw_outline(axes, main, *view, unit)
        key.axis("off")
        key.legend(*views[0].get_legend_handles_labels(), loc="center", frameon=False, fontsize=9, labelspacing=1)
    figure.suptitle(str(model).replace(") + ", ")\n+ ").replace("\n", " ", 1), fontsize=8, color=GREY)
    return figure


def _draw_outline(axes: Axes, structure: Structure, title: str, across: int, up: int, unit: str) -> None:
    """Draw the ellipsoid's shadow, with each axis drawn to its lower end."""
    shape = structure.ellipsoid
    arms = shape.axes * (structure.range * shape.ratios)[:, None]
    seen = arms[:, [across, up]]
    turn = np.linspace(0, 2 * np.pi, 200)
    outline = np.linalg.cholesky(seen.T @ seen) @ [np.cos(turn), np.sin(turn)]
    axes.fill(*outline, facecolor="0.92", edgecolor=GREY)
    for name, arm in zip(AXES, arms, strict=True):
        (azimuth, plunge) = bearing_of(arm)
        end = (-arm if arm[2] > 0 else arm)[[across, up]]
        label = f"{name}: {np.linalg.norm(arm):.4g} {unit}\ntoward {azimuth:.0f}°, plunge {plunge:.0f}°"
        axes.plot(
            *np.transpose([-end, end]), color=_COLOURS[name], marker="o", markevery=[1], markersize=4, label=label
        )
    width, height = np.abs(outline).max(axis=1)
    stretch = 1 if up == 1 or height > width / 8 else int(float(f"{width / height / 4:.1g}"))
    axes.set(xlabel=f"{_TOWARD[across]} ({unit})", ylabel=_TOWARD[up])
    axes.set_aspect(stretch, adjustable="datalim")
    axes.set_title(stretched_title(title, stretch), fontsize=10)
    axes.tick_params(labelsize=8)
