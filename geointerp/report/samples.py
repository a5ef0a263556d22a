"""The samples as a map and a histogram."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.arrays import Floats
from geointerp.report.figures import BLUE, ORANGE, literal, new_figure
from geointerp.report.maps import aspect_of, draw_faults, draw_points


def samples_figure(survey: Survey, faults: Floats | None) -> Figure:
    """Draw a map of the samples beside their histogram."""
    figure = new_figure(10, float(np.clip(4.2 * aspect_of(survey.xy), 3.2, 4.8)))
    plan, histogram = figure.subplots(1, 2)
    draw_points(plan, survey.xy, survey.values, "Samples", "viridis", survey.crs)
    if faults is not None:
        draw_faults(plan, faults)
    values = survey.values
    bins: Any = int(np.clip(2 * np.sqrt(len(values)), 5, 50)) if np.ptp(values) > 1e-9 * abs(values[0]) else 1
    if values.min() > 0 and values.max() > 20 * np.median(values):
        bins = np.geomspace(values.min(), values.max(), bins + 1)
        histogram.set_xscale("log")
    histogram.hist(values, bins=bins, color="0.75")
    histogram.axvline(values.mean(), color=ORANGE, label=f"mean {values.mean():.5g}")
    histogram.axvline(np.median(values), color=BLUE, linestyle="--", label=f"median {np.median(values):.5g}")
    histogram.set(xlabel=literal(survey.name), ylabel="Samples")
    histogram.legend(frameon=False)
    return figure
