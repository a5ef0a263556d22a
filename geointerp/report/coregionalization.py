"""The direct and cross-variograms of co-kriging."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geointerp.auto.assisted import Assisted
from geointerp.engines.base import Engine
from geointerp.engines.cokriging.estimator import CoKriging
from geointerp.engines.cokriging.readings import Readings
from geointerp.engines.cokriging.screening import at_shared_places
from geointerp.numerics.arrays import Floats
from geointerp.numerics.points import Points
from geointerp.report.figures import BLUE, GREY, ORANGE, literal, new_figure
from geointerp.report.variograms import draw_curve
from geointerp.variogram.cross_curves import cross_covariance, cross_variogram, model_cross_variogram
from geointerp.variogram.empirical import choose_lags, estimate
from geointerp.variogram.models import main_structure

_ENOUGH_SHARED = 20  # places, for a cross-variogram
_EVERY_PAIR_UP_TO = 4  # variables


def coregionalization_figure(fitted: Engine, described: Mapping[str, Any], name: str, unit: str) -> Figure | None:
    """Draw a triangle of every pair, or with many secondaries a row for each. None if no co-kriging was tried."""
    assisted = fitted.find(Assisted)
    engine = ((assisted and assisted.shown) or fitted).find(CoKriging)
    if engine is None:
        return None
    scale = described["coregionalization"].get("transform") or described.get("transform", {}).get("name")
    names = [f"{name} ({scale})" if scale else name, *map(str, engine.model_.secondary)]
    along = " along the major axis" if engine.samples_.dimensions > 2 else ""
    count = len(names)
    if count <= _EVERY_PAIR_UP_TO:
        columns = count
        places = {(a, b): (a, b) for a in range(count) for b in range(a + 1)}
    else:
        columns = 2
        places = {(a, a * side): (a, side) for a in range(count) for side in (1, 0)}
    figure = new_figure(10, count * (3.1 if count == 2 else 2.4))
    grid = figure.add_gridspec(count, columns)
    for (a, b), place in places.items():
        axes = figure.add_subplot(grid[place])
        what = _draw_pair(axes, engine, a, b)
        axes.set_title(literal(names[a] if a == b else f"{names[b]} with {names[a]}"), fontsize=9)
        axes.set(xlabel=f"Distance{along} ({unit})", ylabel=what, xlim=(0, None))
        axes.tick_params(labelsize=8)
    return figure


def _draw_pair(axes: Axes, engine: CoKriging, a: int, b: int) -> str:
    """Draw one pair, and return the name of its curve. In space, distances are measured by the main ellipsoid."""
    model = engine.model_
    main = main_structure(engine.variogram_)
    shape = main.ellipsoid if main and engine.samples_.dimensions > 2 else None
    first, second = (engine.observed_[v] for v in (a, b))

    def reduced(locations: Floats) -> Floats:
        return locations if shape is None else np.ascontiguousarray(locations @ shape.frame().T)

    lags = choose_lags(reduced(engine.samples_.locations))
    what = "Semivariance"
    if a == b:
        curve = estimate(reduced(first.locations), first.values, lags)
    else:
        places, *values = at_shared_places(Readings("", Points.at(first.locations), first.values), *second[:2])
        if len(places) >= _ENOUGH_SHARED:
            what = "Cross-semivariance"
            curve = cross_variogram(reduced(places), values[0], values[1], lags)
        else:
            here, there = ((reduced(each.locations), each.values) for each in (first, second))
            what = "Cross-covariance"
            curve = cross_covariance(here, there, lags)
    draw_curve(axes, curve, None, BLUE if a == b else ORANGE)
    distance = np.linspace(1e-9, 1.02, 200) * lags.width * lags.count
    line = model_cross_variogram(model, a, b, distance, shape)
    axes.plot(distance, model.matrices[:, a, b].sum() - line if what == "Cross-covariance" else line, color=GREY)
    axes.axhline(0, color="black", linewidth=0.6)
    return what
