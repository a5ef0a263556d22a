"""A block model in benches and sections with its holes, its swath plots, and its histograms."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps, patheffects
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from geointerp.core.estimation import SEARCH_LAYER
from geointerp.core.passes import cut_values
from geointerp.numerics.arrays import Floats
from geointerp.report.figures import BLUE, GREY, ORANGE, literal, new_figure
from geointerp.report.glimpses import SWATHS, Glimpses
from geointerp.report.maps import dress, stretch
from geointerp.report.sections import COLOURS, draw_section

_HALO = patheffects.withStroke(linewidth=2, foreground="white")
_TITLES = {
    "std_error": "Standard error",
    "slope": "Slope of regression",
    "efficiency": "Kriging efficiency",
    "distance": "Distance to the nearest sample",
    "holes": "Holes used",
    SEARCH_LAYER: "Search pass",
    "domain": "Domain",
}


def overview_figure(glimpses: Glimpses) -> Figure:
    """Draw a bench and three sections, in one scale of colours for blocks and samples."""
    rows = (len(glimpses.sections) + 2) // 2
    (norm, extend) = _scale(glimpses)
    figure = new_figure(11, 4.2 * rows)
    plan, *others = figure.subplots(rows, 2, squeeze=False).ravel()
    _draw_bench(plan, glimpses, len(glimpses.benches) // 2, norm, extend)
    for number, axes in enumerate(others):
        if number < len(glimpses.sections):
            _draw_cut(axes, glimpses, number, norm)
        else:
            axes.set_axis_off()
    return figure


def sections_figure(glimpses: Glimpses) -> Figure:
    """Draw each section through the model, with its holes."""
    sides = np.ptp(np.reshape(glimpses.grid.bounds, (2, 3)), axis=0)
    (norm, extend) = _scale(glimpses)
    figure = new_figure(10, float(np.clip(10 * sides[2] / sides[:2].min(), 3.3, 6)) * len(glimpses.sections))
    for number, axes in enumerate(figure.subplots(len(glimpses.sections), squeeze=False).ravel()):
        _draw_cut(axes, glimpses, number, norm)
        figure.colorbar(axes.images[0], extend=extend, pad=0.01, label=literal(glimpses.survey.name))
    return figure


def benches_figure(glimpses: Glimpses) -> Figure:
    """Draw each of the benches that were kept, with the holes that cross it."""
    (figure, panels) = _plans(glimpses, len(glimpses.benches))
    (norm, extend) = _scale(glimpses)
    for bench, axes in enumerate(panels):
        _draw_bench(axes, glimpses, bench, norm, extend)
    return figure


def confidence_figure(glimpses: Glimpses) -> Figure | None:
    """Draw one bench again, in each diagnostic that varies on it."""
    bench = len(glimpses.benches) // 2
    varied = {name: plan[bench] for name, plan in glimpses.plans.items() if name != "estimate"}
    varied = {name: plan for name, plan in varied.items() if len(np.unique(plan[np.isfinite(plan)])) > 1}
    if not varied:
        return None
    figure, panels = _plans(glimpses, len(varied))
    for axes, (name, plan) in zip(panels, varied.items(), strict=True):
        title = f"{_TITLES[name]}, {_bench_name(glimpses, bench)}"
        labels = []
        (norm, extend) = stretch(plan)
        colours = colormaps["magma" if name == "slope" else "magma_r"]
        if name in (SEARCH_LAYER, "domain"):
            count = int(np.nanmax(plan))
            labels = [literal(each) for each in (glimpses.domains if name == "domain" else range(1, count + 1))][:count]
            norm = BoundaryNorm(np.arange(count + 1) + 0.5, count)
            extend = "neither"
            colours = ListedColormap(colormaps["tab10" if count <= 10 else "tab20"](np.arange(count) % 20))
        image = axes.imshow(plan, extent=_extent(glimpses), norm=norm, cmap=colours, interpolation="nearest")
        axes.plot(*_on_bench(glimpses, bench)[0].T, ".", color="black", markersize=1.5, scalex=False, scaley=False)
        dress(axes, image, title, glimpses.survey.crs, extend)
        if labels and image.colorbar is not None:
            image.colorbar.set_ticks(list(range(1, len(labels) + 1)), labels=labels)
    return figure


def _scale(glimpses: Glimpses) -> tuple[Normalize, str]:
    """Return a colour scale for the blocks' own range, which the samples overrun."""
    return stretch(glimpses.scattered("estimate"))[0], "both"


def _plans(glimpses: Glimpses, count: int) -> tuple[Figure, Sequence[Axes]]:
    west, south, east, north = glimpses.grid.plan.bounds
    rows = -(-count // 2)
    columns = min(count, 2)
    figure = new_figure(5.3 * columns, rows * float(np.clip(4.3 * (north - south) / (east - west) + 0.6, 2.4, 5.5)))
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    for axes in panels[count:]:
        axes.set_axis_off()
    return figure, list(panels[:count])


def _extent(glimpses: Glimpses) -> tuple[float, float, float, float]:
    (west, _, _, north) = glimpses.grid.plan.bounds
    (dx, dy, _) = glimpses.grid.sides
    _, rows, columns = glimpses.plans["estimate"].shape
    return west, west + columns * glimpses.step * dx, north - rows * glimpses.step * dy, north


def _bench_name(glimpses: Glimpses, bench: int) -> str:
    z = glimpses.grid.elevations[glimpses.benches[bench]]
    half = glimpses.grid.height / 2
    return f"{z - half:.7g} to {z + half:.7g}"


def _on_bench(glimpses: Glimpses, bench: int) -> tuple[Floats, Floats]:
    """Return where each hole crosses the bench, and its mean there."""
    on = glimpses.is_inside & (glimpses.sample_places[:, 0] == glimpses.benches[bench])
    keys = np.column_stack([np.asarray(glimpses.survey.holes)[on], glimpses.sample_places[on]])
    groups = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    columns = (*glimpses.survey.xy[on].T, glimpses.survey.values[on])
    x, y, values = (np.bincount(groups, column) / np.bincount(groups) for column in columns)
    return np.column_stack([x, y]), values


def _draw_bench(axes: Axes, glimpses: Glimpses, bench: int, norm: Normalize, extend: str) -> None:
    extent = _extent(glimpses)
    (xy, values) = _on_bench(glimpses, bench)
    image = axes.imshow(
        glimpses.plans["estimate"][bench], extent=extent, norm=norm, cmap=COLOURS, interpolation="nearest"
    )
    size = float(np.clip(4000 / max(len(values), 1), 4, 22))
    axes.scatter(xy[:, 0], xy[:, 1], c=values, s=size, cmap=COLOURS, norm=norm, edgecolors="black", linewidths=0.4)
    for number, section in enumerate(glimpses.sections):
        edges, cut = glimpses.cut(number)
        if len(held := np.flatnonzero(np.isfinite(cut).any(axis=0))):
            ends = section.centre + np.outer(edges[[held[0], held[-1] + 1]], section.axis)
            axes.plot(*ends.T, color=ORANGE, linewidth=0.9, linestyle="--")
            for end, mark in zip(ends[0] + np.outer([0.03, 0.97], ends[1] - ends[0]), ("", "′"), strict=True):
                axes.text(
                    end[0], end[1], section.name + mark, color=ORANGE, weight="bold", ha="center", path_effects=[_HALO]
                )
    axes.set(xlim=extent[:2], ylim=extent[2:])
    dress(axes, image, f"{glimpses.survey.name}, bench {_bench_name(glimpses, bench)}", glimpses.survey.crs, extend)


def _draw_cut(axes: Axes, glimpses: Glimpses, number: int, norm: Normalize) -> None:
    (edges, cut) = glimpses.cut(number)
    grid = glimpses.grid
    held = np.flatnonzero(np.isfinite(cut).any(axis=0))
    first, last = (held[0], held[-1] + 1) if len(held) else (0, cut.shape[1])
    extent = (edges[first], edges[last], grid.bounds[2], grid.top)
    axes.imshow(cut[:, first:last], extent=extent, norm=norm, cmap=COLOURS, interpolation="nearest", aspect="auto")
    axes.use_sticky_edges = False
    strokes = draw_section(axes, glimpses.drilling, glimpses.sections[number], norm, glimpses.survey.distance_unit)
    # An outline for each stroke would hide the stroke before it, so all the outlines lie beneath.
    outline = type(strokes)(strokes.get_segments(), colors="black", linewidths=4, zorder=2.5)
    axes.add_collection(outline, autolim=False)
    strokes.set_linewidth(2.8)
    for label in axes.texts:
        label.set(color="black", path_effects=[_HALO])


def swaths_figure(glimpses: Glimpses, domain: int) -> Figure:
    """Draw the mean of each slice of the model, beside that of the samples in it."""
    figure = new_figure(11, 3.3)
    grid = glimpses.grid
    submodel = glimpses.model.submodels[domain]
    own = glimpses.survey.domains.of_samples == domain
    weights = submodel.samples.declustering.weights * glimpses.is_inside[own]
    values = cut_values(submodel.engine)
    places = glimpses.sample_places[own]
    starts = (grid.top, grid.bounds[4], grid.bounds[0])
    steps = np.multiply(grid.sides[::-1], (-1, -1, 1))
    panels = figure.subplots(1, 3, sharey=True)
    for axes, axis, title in zip(panels, (2, 1, 0), ("Easting", "Northing", "Elevation"), strict=True):
        width = glimpses.swath_widths[axis]
        bounds = np.minimum(np.arange(SWATHS + 1) * width, grid.shape[axis])
        middles = starts[axis] + steps[axis] * (bounds[1:] + bounds[:-1]) / 2
        swath = np.clip(places[:, axis] // width, 0, SWATHS - 1)
        blocks, estimates, nearest = glimpses.swaths[:, domain, axis]
        with np.errstate(invalid="ignore", divide="ignore"):
            sampled = np.bincount(swath, weights * values, SWATHS) / np.bincount(swath, weights, SWATHS)
            axes.plot(middles, sampled, "o", color="black", markersize=3.5, label="Samples, declustered")
            axes.plot(middles, nearest / blocks, color=ORANGE, linewidth=1, label="Nearest sample to each block")
            axes.plot(middles, estimates / blocks, color=BLUE, linewidth=2, label="Blocks")
        bars = axes.twinx()
        counts = np.bincount(swath, weights > 0, SWATHS)
        bars.bar(
            middles[counts > 0],
            counts[counts > 0],
            0.85 * abs(steps[axis]) * width,
            color=GREY,
            alpha=0.2,
            label="Number of samples",
        )
        bars.set(ylim=(0, 4 * max(counts.max(), 1)), yticks=[])
        axes.set_xlabel(title)
        axes.xaxis.set_major_locator(MaxNLocator(4))
        axes.ticklabel_format(style="plain", useOffset=False)
        axes.tick_params(labelsize=8)
    low, high = panels[0].get_ylim()
    panels[0].set(ylabel=literal(glimpses.survey.name), ylim=(low - 0.25 * (high - low), high))
    handles = [*panels[0].get_legend_handles_labels()[0], *bars.get_legend_handles_labels()[0]]
    figure.legend(handles=handles, loc="outside upper center", ncols=4, frameon=False, fontsize=9)
    return figure


def histograms_figure(glimpses: Glimpses, columns: Sequence[str]) -> Figure:
    """Draw the histogram of the blocks over that of the samples, and one of each diagnostic in ``columns``."""
    names = [name for name in ("distance", "holes", "slope", "efficiency") if name in columns]
    figure = new_figure(11, 2.8)
    first, *others = figure.subplots(1, 1 + len(names))
    values = glimpses.survey.values
    estimates = glimpses.scattered("estimate")
    bins = np.histogram_bin_edges(np.append(np.quantile(values, [0, 0.99]), np.quantile(estimates, [0.001, 0.999])), 30)
    for label, found, colour in (("Samples", values, "0.72"), ("Blocks", estimates, BLUE)):
        shares = 100 * np.histogram(np.clip(found, bins[0], bins[-1]), bins)[0] / len(found)
        first.stairs(shares, bins, fill=label == "Samples", color=colour, label=label, linewidth=1.4)
    first.set(xlabel=literal(glimpses.survey.name), ylabel="Share (%)")
    first.legend(frameon=False, fontsize=8)
    for axes, name in zip(others, names, strict=True):
        found = glimpses.scattered(name)
        if len(found := found[np.isfinite(found)]):
            found = np.clip(found, *np.quantile(found, [0.005, 0.995]))
            edges = (
                np.arange(found.min() - 0.5, found.max() + 1)
                if name == "holes"
                else np.histogram_bin_edges(found.round(9), 25)
            )
            axes.stairs(100 * np.histogram(found, edges)[0] / len(found), edges, fill=True, color=BLUE)
        axes.set_xlabel(_TITLES[name], fontsize=9)
    return figure
