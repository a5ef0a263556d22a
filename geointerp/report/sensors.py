"""A sensor's log before and after cleaning."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from geointerp.fieldwork.sensors.cleaning import REASONS, Cleaned
from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import at_most
from geointerp.report.figures import BLUE, GREEN, ORANGE, new_figure
from geointerp.report.maps import aspect_of, dress, stretch

if TYPE_CHECKING:
    from pyproj import CRS

_COLOURS = dict(zip(REASONS, ("0.88", "#56b4e9", "#e6c200", BLUE, "black", "#cc79a7", GREEN, ORANGE), strict=True))


def cleaning_figure(xy: Floats, raw: Floats, cleaned: Cleaned, label: str, crs: CRS | None) -> Figure:
    """Draw the readings before and after cleaning, in one colour scale, and between them those that were flagged."""
    aspect = float(np.clip(aspect_of(xy), 0.3, 1.6))
    shown = at_most(len(xy), 60_000)
    figure = new_figure(14, 3.9 * aspect + 1.2)
    before, flags, after = figure.subplots(1, 3, sharex=True, sharey=True, subplot_kw={"aspect": "equal"})
    dots = {"s": float(np.clip(45_000 * aspect / len(shown), 1, 25)), "linewidths": 0, "rasterized": True}
    norm, _ = stretch(cleaned.values)
    for axes, values, title in ((before, raw, "Before"), (after, cleaned.values, "After")):
        known = shown[np.isfinite(values[shown])]
        drawn = axes.scatter(*xy[known].T, c=values[known], norm=norm, **dots)
        dress(axes, drawn, f"{title}: {label}", crs, "both")
    for number, (reason, colour) in enumerate(_COLOURS.items()):
        if count := np.count_nonzero(cleaned.reasons == number):
            own = shown[cleaned.reasons[shown] == number]
            flags.scatter(*xy[own].T, c=colour, label=f"{reason} ({count:,})", **dots)
    flags.set_title("Flags", fontsize=11)
    flags.tick_params(labelsize=7)
    figure.legend(loc="outside lower center", ncols=len(REASONS), frameon=False, markerscale=7 / np.sqrt(dots["s"]))
    return figure
