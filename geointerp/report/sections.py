"""Plans and vertical sections through drill holes. A block model can be drawn on the same axes, beneath them."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize

from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import at_most
from geointerp.report.drilling import Drilling, Section
from geointerp.report.figures import GREY, ORANGE, literal, stretched_title
from geointerp.report.maps import show_box

_MOST_SEGMENTS = 40_000
_MOST_TRACES = 3000
_MOST_NAMES = 14
COLOURS = "viridis"


def _draw_strokes(axes: Axes, ends: Floats, values: Floats, norm: Normalize, width: float) -> LineCollection:
    """Draw the samples, with high grades last so that none is hidden."""
    shown = at_most(len(values), _MOST_SEGMENTS)
    shown = shown[np.argsort(values[shown])]
    strokes = LineCollection(
        list(ends[shown]), array=values[shown], cmap=COLOURS, norm=norm, linewidths=width, zorder=3
    )
    axes.add_collection(strokes)
    return strokes


def draw_plan(axes: Axes, drilling: Drilling, sections: Sequence[Section], norm: Normalize) -> LineCollection:
    """Draw the holes and the lines of the sections from above, and return the samples' strokes."""
    traces = [drilling.traces[i] for i in at_most(len(drilling.traces), _MOST_TRACES)]
    collars = np.array([trace[0, :2] for trace in traces])
    everything = np.vstack(traces)
    axes.add_collection(LineCollection([trace[:, :2] for trace in traces], colors="0.6", linewidths=0.6))
    strokes = _draw_strokes(axes, drilling.strokes[..., :2], drilling.values, norm, 2.5)
    # A vertical stroke has no length in plan, and a dot stands for it.
    dots = at_most(len(drilling.values), _MOST_SEGMENTS)
    dots = dots[np.argsort(drilling.values[dots])]
    x, y, _ = drilling.strokes[dots, 0].T
    axes.scatter(x, y, c=drilling.values[dots], s=8, cmap=COLOURS, norm=norm, lw=0, zorder=3)
    axes.scatter(collars[:, 0], collars[:, 1], s=16, facecolors="none", edgecolors="black", linewidths=0.5, zorder=4)
    for section in sections:
        along = section.along(everything[np.abs(section.across(everything)) <= section.width])
        if len(along):
            ends = section.centre + np.outer(
                [along.min() - section.width / 2, along.max() + section.width / 2], section.axis
            )
            axes.plot(*ends.T, color=ORANGE, linewidth=0.9, linestyle="--", zorder=5)
            for end, mark in zip(ends, ("", "′"), strict=True):
                axes.annotate(section.name + mark, tuple(end), color=ORANGE, weight="bold", ha="center", zorder=6)
    axes.autoscale_view()
    low, high = np.transpose([axes.get_xlim(), axes.get_ylim()])
    show_box(axes, low, high, 1.0)
    return strokes


def draw_section(axes: Axes, drilling: Drilling, section: Section, norm: Normalize, unit: str) -> LineCollection:
    """Draw the holes within a section, and return the samples' strokes.

    Heights are exaggerated only if the section is too flat to read, and the title then says how much.
    """
    inside = np.abs(section.across(drilling.strokes.mean(axis=1))) <= section.width / 2
    lines = []
    labels = []
    for name, trace in zip(drilling.names, drilling.traces, strict=True):
        if (near := np.abs(section.across(trace)) <= section.width / 2).any():
            lines.append(np.where(near[:, None], section.flattened(trace), np.nan))
            labels.append((name, tuple(section.flattened(trace[near.argmax()]))))
    axes.add_collection(LineCollection(lines, colors="0.6", linewidths=0.6, zorder=2))
    strokes = _draw_strokes(axes, section.flattened(drilling.strokes[inside]), drilling.values[inside], norm, 4.5)
    if len(labels) <= _MOST_NAMES:
        for name, place in labels:
            axes.annotate(literal(name), place, (0, 3), textcoords="offset points", size=6, color=GREY, ha="center")
    axes.margins(0.04, 0.1)
    axes.autoscale_view()
    flatness = np.ptp(axes.get_xlim()) / np.ptp(axes.get_ylim())
    stretch = next((each for each in (1, 2, 5, 10, 20, 50, 100) if flatness / each < 3.5), 200)
    axes.set_aspect(stretch, adjustable="datalim")
    title = f"{section.name}–{section.name}′, toward {section.azimuth:03.0f}°, {section.width:,.0f} {unit} wide"
    axes.set_title(stretched_title(title, stretch), fontsize=10)
    axes.set_ylabel(f"Elevation ({unit})", fontsize=8)
    axes.set_xlabel(f"Distance ({unit})", fontsize=8)
    axes.tick_params(labelsize=7)
    return strokes
