"""The report on a simulation, and its figures."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from geointerp.geodata.crs.systems import transform_xy
from geointerp.geodata.grids.grid import Grid
from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.arrays import Floats
from geointerp.report.figures import BLUE, GREY, ORANGE, literal, new_figure
from geointerp.report.rendering import embedded, rendered
from geointerp.simulation.reproduction import PROBABILITIES, Reproduction

_MOST_DOTS = 600
_MOST_LINES = 40


def realizations_figure(fields: Floats, where: Grid | Floats, survey: Survey) -> Figure:
    """Draw a map of each realisation in ``fields``. ``where`` is their grid, or their points."""
    if isinstance(where, Grid):
        (west, south, east, north) = where.bounds
        samples = transform_xy(survey.xy[:, :2], survey.crs, where.crs)
    else:
        samples = survey.xy[:, :2]
        both = np.vstack([samples, where[:, :2]])
        (west, south) = np.nanmin(both, axis=0)
        (east, north) = np.nanmax(both, axis=0)
    columns = min(2, len(fields))
    rows = -(-len(fields) // 2)
    figure = new_figure(9, rows * (0.4 + 8 / columns * float(np.clip((north - south) / (east - west or 1), 0.3, 1.1))))
    panels = figure.subplots(rows, columns, squeeze=False, sharex=True, sharey=True).ravel()
    known = fields[np.isfinite(fields)]
    low, high = np.quantile(known if len(known) else survey.values, (0.01, 0.99))
    for number, (panel, field) in enumerate(zip(panels, fields, strict=False), 1):
        if isinstance(where, Grid):
            drawn = panel.imshow(field, extent=(west, east, south, north), vmin=low, vmax=high, interpolation="nearest")
            panel.autoscale(False)
        else:
            drawn = panel.scatter(*where[:, :2].T, c=field, s=14, vmin=low, vmax=high)
        if len(samples) <= _MOST_DOTS:
            panel.scatter(*samples.T, s=2, color="black", linewidths=0)
        panel.set(title=f"Realisation {number}", aspect="equal")
        panel.ticklabel_format(style="plain", useOffset=False)
        panel.locator_params(nbins=4)
    for panel in panels[len(fields) :]:
        panel.remove()
    figure.colorbar(drawn, ax=list(panels[: len(fields)]), label=literal(survey.name), shrink=0.6, extend="both")
    return figure


def curves_figure(table: pd.DataFrame, units: Mapping[str, str]) -> Figure:
    """Draw the amount, the grade and the metal above each cut-off, as simulated and as kriged."""
    figure = new_figure(10, 3.4)
    whole = table[table["kind"] == "all"]
    amount = next(name for name in ("tonnes", "volume", "area") if name in units)
    for panel, name in zip(figure.subplots(1, 3), (amount, "grade", "metal"), strict=True):
        band = whole[f"{name}_q05"], whole[f"{name}_q95"]
        panel.fill_between(whole.cutoff, *band, color=BLUE, alpha=0.2, linewidth=0, label="5% to 95%")
        panel.vlines(whole.cutoff, *band, color=BLUE, linewidth=0.8)
        panel.plot(whole.cutoff, whole[name], ".-", color=BLUE, label="simulated")
        panel.plot(whole.cutoff, whole[f"{name}_smooth"], ".--", color=ORANGE, label="kriged map")
        panel.set(xlabel="Cut-off", ylabel=literal(f"{name.capitalize()} above it ({units[name]})"))
    figure.axes[0].legend(frameon=False)
    return figure


def reproduction_figure(found: Reproduction, field: str) -> Figure:
    """Draw the realisations' histograms and variograms over those that they should have."""
    figure = new_figure(9, 3.4)
    histogram, variogram = figure.subplots(1, 2)
    thin: dict[str, Any] = {"color": GREY, "alpha": 0.35, "linewidth": 0.6}
    histogram.plot(found.quantiles[:_MOST_LINES].T, PROBABILITIES, **thin)[0].set_label("realisations")
    histogram.plot(found.sample_quantiles, PROBABILITIES, color=ORANGE, label="samples, declustered")
    histogram.set(xlabel=literal(field), ylabel="Share below", title="Histogram")
    variogram.plot(found.lags, found.semivariances[:_MOST_LINES].T, **thin)
    variogram.plot(found.lags, found.semivariances.mean(axis=0), ".-", color=BLUE, label="their mean")
    variogram.plot(found.lags, found.model, color=ORANGE, label="model")
    variogram.set(xlabel="Distance", ylabel="Semivariance", title="Variogram, on the Gaussian scale")
    variogram.set(xlim=(0, None), ylim=(0, None))
    for panel in (histogram, variogram):
        panel.legend(frameon=False, loc="lower right")
    return figure


def simulation_page(
    summary: dict[str, Any],
    pictures: tuple[Any, ...],
    table: pd.DataFrame | None,
    reproductions: Mapping[str, Reproduction],
    command: str,
) -> str:
    """Return the HTML report on a simulation. ``pictures`` holds the arguments of ``realizations_figure``."""
    field = summary["samples"]["value"]
    return rendered(
        "simulation.html",
        summary,
        ("numpy", "numba", "rasterio"),
        field=field,
        models=summary.get("domains") or {"": summary},
        maps=embedded(realizations_figure(*pictures)),
        curves=None if table is None else embedded(curves_figure(table, summary["tonnage"]["units"])),
        checks={name: embedded(reproduction_figure(each, field)) for name, each in reproductions.items()},
        command=command,
    )
