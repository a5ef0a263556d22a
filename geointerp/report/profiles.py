"""Soil profiles: the horizons, the fit and the layers."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geointerp.numerics.arrays import Floats
from geointerp.numerics.depth_functions import DepthFunction
from geointerp.report.figures import BLUE, ORANGE, literal, new_figure

Fit = tuple[DepthFunction, DepthFunction, Floats]  # the horizons, the fit, and each profile's layers
_ACROSS = 6
_MOST_VALUES = 6


def profiles_figure(names: np.ndarray, depths: Sequence[float], fits: Mapping[str, Fit]) -> Figure:
    """For each value, draw all profiles together, and then single ones from the lowest to the highest."""
    shown = [name for name, fit in fits.items() if not np.isnan(fit[2]).all()][:_MOST_VALUES] or list(fits)[:1]
    rows = 2 if len(shown) == 1 and len(names) >= _ACROSS else 1
    figure = new_figure(11, 0.5 + 3 * rows * len(shown))
    panels = figure.subplots(rows * len(shown), _ACROSS, sharey=True, squeeze=False)
    edges = np.array(depths, float)
    for name, block in zip(shown, np.split(panels, len(shown)), strict=True):
        (observed, function, layers) = fits[name]
        (together, *singles) = block.ravel()
        _draw_spread(together, layers, edges)
        owners = observed.spans.owners
        present, first = np.unique(owners, return_index=True)
        ranked = present[np.argsort(observed.coefficients[first, 0], kind="stable")]
        chosen = ranked[np.unique(np.linspace(0, len(ranked) - 1, len(singles)).round().astype(int))]
        for axes, profile in zip(singles, chosen, strict=False):
            own = observed.spans[owners == profile]
            values = observed.coefficients[owners == profile, 0]
            axes.barh(own.tops, values, own.lengths, align="edge", color="0.87", edgecolor="0.6", label="Horizons")
            axes.plot(*function.curve(profile)[::-1], color=BLUE, label="Fit")
            axes.vlines(layers[profile], edges[:-1], edges[1:], color=ORANGE, linewidth=2, label="Layers", zorder=3)
            axes.set_title(literal(names[profile]), fontsize=9)
        low = np.min(observed.coefficients[:, 0])
        high = np.max(observed.coefficients[:, 0])
        margin = 0.15 * (high - low) or 1.0
        for axes in block.ravel():
            axes.set_xlim(max(low - margin, 0) if low >= 0 else low - margin, high + margin)
            axes.set_xlabel(literal(name), fontsize=8)
            axes.tick_params(labelsize=8)
        for axes in singles[len(chosen) :]:
            axes.set_axis_off()
    deepest = max(fits[name][0].spans.bottoms.max() for name in shown)
    panels[0, 0].set_ylim(min(deepest, 1.25 * edges[-1]), min(edges[0], 0))
    for axes in panels[:, 0]:
        axes.set_ylabel("Depth (cm)")
    figure.legend(*panels[0, 1].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    return figure


def _draw_spread(axes: Axes, layers: Floats, edges: Floats) -> None:
    for column, top, bottom in zip(layers.T, edges[:-1], edges[1:], strict=True):
        if not np.isnan(column).all():
            low, middle, high = np.nanquantile(column, [0.05, 0.5, 0.95])
            axes.fill_betweenx([top, bottom], low, high, color=ORANGE, alpha=0.2, linewidth=0)
            axes.vlines(middle, top, bottom, color=ORANGE, linewidth=2)
    axes.set_title("All: median, 5 to 95%", fontsize=9)
