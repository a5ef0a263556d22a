"""Management zones, beside what other numbers of them would explain."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from geointerp.geodata.grids.grid import Grid
from geointerp.invariants import present
from geointerp.numerics.arrays import Integers
from geointerp.report.figures import BLUE, GREEN, GREY, ORANGE, new_figure
from geointerp.report.maps import dress

_CURVES = {
    "explained": ("Variance explained", BLUE),
    "fpi": ("Fuzziness (FPI), lower is crisper", ORANGE),
    "nce": ("Entropy (NCE), lower is crisper", GREEN),
}


def zones_figure(
    numbers: Integers, grid: Grid, choice: Sequence[Mapping[str, float]], count: int, labels: Sequence[str]
) -> Figure:
    """Draw the zones, beside the scores of each number of zones that was tried."""
    west, south, east, north = grid.bounds
    figure = new_figure(11, float(np.clip(5 * (north - south) / (east - west), 3.2, 6)) + 0.6)
    on_map, curves = figure.subplots(1, 2, width_ratios=(3, 2))
    image = on_map.imshow(
        np.ma.masked_equal(numbers, 0),
        extent=(west, east, south, north),
        cmap=colormaps["viridis"].resampled(len(labels)),
        vmin=0.5,
        vmax=len(labels) + 0.5,
        interpolation="nearest",
    )
    dress(on_map, image, "Zones", grid.crs, "neither")
    bar = present(image.colorbar)
    bar.set_ticks(range(1, len(labels) + 1), labels=labels)
    bar.minorticks_off()
    counts = [row["zones"] for row in choice]
    for name, (label, colour) in _CURVES.items():
        curves.plot(counts, [row[name] for row in choice], "o-", color=colour, label=label)
    curves.axvline(count, color=GREY, linestyle=":")
    curves.set(xlabel="Number of zones", xticks=counts, ylim=(0, 1.25), yticks=np.linspace(0, 1, 6))
    curves.legend(loc="upper left", fontsize=8)
    return figure
