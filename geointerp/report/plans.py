"""A sampling plan, beside its error against the number of samples."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from geointerp.geodata.grids.grid import Grid
from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import at_most
from geointerp.report.figures import BLUE, GREY, ORANGE, new_figure
from geointerp.report.maps import MOST_DOTS, draw_faults, dress, outline_path

if TYPE_CHECKING:
    from shapely import Geometry

_NUMBERED = 30


def plan_figure(
    grid: Grid,
    area: Geometry,
    excluded: Geometry | None,
    faults: Floats | None,
    doubt: Floats | None,
    old: Floats,
    new: Floats,
    errors: Sequence[float],
    measure: str,
    target: float | None,
) -> Figure:
    """Draw the old and new samples, beside the error as samples are added.

    ``doubt`` is each cell's chance of being on the wrong side of a threshold.
    """
    west, south, east, north = area.bounds
    figure = new_figure(11, float(np.clip(5 * (north - south) / (east - west), 3.2, 6)) + 0.9)
    axes, curve = figure.subplots(1, 2, width_ratios=(3, 2))
    axes.add_patch(PathPatch(outline_path(area), facecolor="0.96", edgecolor=GREY, zorder=0))
    if excluded is not None:
        axes.add_patch(PathPatch(outline_path(excluded), fill=False, edgecolor=GREY, hatch="////", label="Excluded"))
    if faults is not None:
        draw_faults(axes, faults)
    if len(old):
        axes.scatter(*old[at_most(len(old), MOST_DOTS)].T, s=6 if len(old) < 1000 else 1, c="0.3", label="Sampled")
    size = 45 if len(new) < 200 else 14
    drawn = axes.scatter(
        *new.T, s=size, c=np.arange(len(new)) + 1, cmap="Blues_r", edgecolors="black", linewidths=0.6, label="Planned"
    )
    halo = [withStroke(linewidth=2, foreground="white")]
    for number, place in enumerate(new[:_NUMBERED], 1):
        axes.annotate(str(number), place, (4, 3), textcoords="offset points", fontsize=7, path_effects=halo)
    title = "New samples, by order of worth"
    shading = None
    if doubt is not None:
        left, bottom, right, top = grid.bounds
        shading = axes.imshow(doubt, extent=(left, right, bottom, top), cmap="Oranges", vmin=0, vmax=0.5, zorder=0.5)
        title = "New samples, on the chance of being on the wrong side"
    margin = 0.04 * max(east - west, north - south)
    axes.set(xlim=(west - margin, east + margin), ylim=(south - margin, north + margin), aspect="equal")
    dress(axes, shading or drawn, title, grid.crs, "neither")
    figure.legend(loc="outside lower left", ncols=3, frameon=False, fontsize=9)
    _draw_errors(curve, errors, measure, target)
    return figure


def _draw_errors(axes: Axes, errors: Sequence[float], measure: str, target: float | None) -> None:
    axes.plot(errors, color=BLUE, marker="." if len(errors) < 60 else None)
    if target is not None:
        axes.axhline(target, color=ORANGE, linestyle="--")
    axes.set(xlabel="Samples added", ylabel=measure)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
