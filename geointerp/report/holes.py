"""Figures of drill holes and their composites."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geointerp.geodata.survey.holes.database import Database
from geointerp.numerics.arrays import Floats
from geointerp.numerics.spans import Spans
from geointerp.report.drilling import Drilling, choose_sections
from geointerp.report.figures import BLUE, ORANGE, literal, new_figure
from geointerp.report.maps import dress, stretch
from geointerp.report.sections import draw_plan, draw_section

_BEFORE = "0.72"


def drilling_of(database: Database, spans: Spans, values: Floats) -> Drilling:
    """Return the database's holes, with a stroke for each of ``spans`` that has a value."""
    holes = database.drilled
    known = ~np.isnan(values)
    return Drilling(
        names=[database.names[hole] for hole in holes.owners],
        traces=database.paths.traces(holes),
        strokes=np.stack([database.paths.at(ends[known]) for ends in (spans.starts, spans.ends)], axis=1),
        values=values[known],
    )


def overview_figure(database: Database, spans: Spans, values: Mapping[str, Floats]) -> Figure:
    """Draw a plan and three sections, of the first column that has values."""
    name = next(name for name, each in values.items() if not np.isnan(each).all())
    drilling = drilling_of(database, spans, values[name])
    sections = choose_sections(drilling)
    (norm, extend) = stretch(drilling.values)
    figure = new_figure(11, 4.2 * ((len(sections) + 2) // 2))
    plan, *others = figure.subplots((len(sections) + 2) // 2, 2, squeeze=False).ravel()
    dress(plan, draw_plan(plan, drilling, sections, norm), f"Composites of {name}, in plan", database.crs, extend)
    for axes, section in zip(others, sections, strict=False):
        draw_section(axes, drilling, section, norm, database.units.map)
    for axes in others[len(sections) :]:
        axes.set_axis_off()
    return figure


def grades_figure(
    name: str, before: tuple[Floats, Floats], after: tuple[Floats, Floats], top_cut: float | None = None
) -> Figure:
    """Draw a histogram and a probability plot of values and their lengths, before and after compositing."""
    from scipy.special import ndtri

    figure = new_figure(10, 3.6)
    histogram, probability = figure.subplots(1, 2)
    stages = {"Assays": (before, _BEFORE), "Composites": (after, BLUE)}
    every = np.concatenate([before[0], after[0]])
    every = every[~np.isnan(every)]
    positive = every[every > 0]
    is_log = every.min() >= 0 and len(positive) > 0 and positive.max() > 8 * np.median(positive)
    low = float(np.quantile(positive, 0.002)) if is_log else every.min()
    bins = np.geomspace(low, every.max(), 41) if is_log else np.histogram_bin_edges(every, 40)
    for label, ((values, lengths), colour) in stages.items():
        if (known := ~np.isnan(values)).any():
            order = np.argsort(values[known])
            values = np.maximum(values[known][order], low)
            shares = lengths[known][order] / lengths[known].sum()
            heights = 100 * np.histogram(values, bins, weights=shares)[0]
            histogram.stairs(heights, bins, fill=colour == _BEFORE, color=colour, label=label, linewidth=1.4)
            scores = ndtri(np.cumsum(shares) - shares / 2)
            shown = np.unique(
                np.searchsorted(scores, np.linspace(scores[0], scores[-1], 400)).clip(max=len(scores) - 1)
            )
            probability.plot(values[shown], scores[shown], ".", color=colour, markersize=4)
    ticks = np.array([0.1, 1, 10, 50, 90, 99, 99.9])
    probability.set_yticks(ndtri(ticks / 100), [f"{tick:g}" for tick in ticks])
    probability.grid(color="0.92")
    for axes, title in ((histogram, "Share of the length (%)"), (probability, "Length below this grade (%)")):
        floor = f" (lower values at {low:.2g})" if every.min() < low else ""
        axes.set(xlabel=literal(name) + floor, ylabel=title, xscale="log" if is_log else "linear")
        if top_cut is not None and top_cut < every.max():
            axes.axvline(top_cut, color=ORANGE, linestyle="--", label=f"Top-cut {top_cut:g}")
    histogram.legend(frameon=False)
    return figure


def lengths_figure(assays: Floats, grades: Floats, composites: Floats, name: str, unit: str) -> Figure:
    """Draw how long the samples are, and whether the short ones are the rich ones."""
    figure = new_figure(10, 3.2)
    before, after, against = figure.subplots(1, 3)
    _draw_lengths(before, assays, "Assays", _BEFORE, unit)
    _draw_lengths(after, composites, "Composites", BLUE, unit)
    step = max(1, len(assays) // 20_000)
    against.plot(assays[::step], grades[::step], ".", color="0.35", markersize=2, alpha=0.4)
    against.set(xlabel=f"Length of the assay ({unit})", ylabel=literal(name), xlim=before.get_xlim())
    return figure


def _draw_lengths(axes: Axes, lengths: Floats, title: str, colour: str, unit: str) -> None:
    reach = 1.25 * float(np.quantile(lengths, 0.995))
    axes.hist(np.minimum(lengths, reach), np.linspace(0, reach * 1.013, 41).tolist(), color=colour)
    label = f"Length ({unit})"
    if lengths.max() > reach:
        label += ", longer ones at the end"
    axes.set(xlabel=label, ylabel=title)
