"""Fit a lattice: check that it can bear a model, and choose what the user left open by BIC."""

from dataclasses import dataclass

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.remedies import Digits, command, option
from geointerp.sar.cells import Cells, blocks
from geointerp.sar.fitting import Fit, edge_misfit, fit_moments
from geointerp.sar.model import CORNERS, Lag, lags
from geointerp.sar.moments import Moments, gather_moments

_HIGHEST_AUTOMATIC = 3
_LEAST_PER_PARAMETER, _AMPLE_PER_PARAMETER = 2, 10
_AMPLE_SHARE = 0.05  # of the observed cells; fewer complete windows than this may all lie in one odd patch
_EDGE_MISFIT = 2.0
_CODES = {-999.0, -999.25, -9999.0, -99999.0, -32767.0, -32768.0, 9999.0, 99999.0, 32767.0, 65535.0}
_LARGEST_VALUE, _SMALLEST_RANGE = 1e30, 1e-30


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What the user fixed. None leaves it to the data."""

    order: Lag | None = None
    origin: str | None = None
    mean: float | None = None
    edges: str | None = None

    @property
    def names_a_model(self) -> bool:
        return self.order is not None and self.origin is not None

    @property
    def origins(self) -> tuple[str, ...]:
        return (self.origin,) if self.origin else CORNERS


@dataclass(frozen=True)
class Selection:
    fit: Fit
    candidates: list[Fit]  # best first, all fitted to the same cells
    observed: int


def fit_lattice(cells: Cells, settings: Settings) -> Selection:
    edges = settings.edges or ("mean" if settings.names_a_model else None)
    moments = checked_moments(cells, settings.order, edges)
    edges = edges or _likely_edges(moments, settings)
    orders = [settings.order] if settings.order else lags(moments.order)
    # Among gaps, corners differ in their number of edge equations, so only the complete windows compare them fairly.
    has_gaps = moments.count < cells.shape[0] * cells.shape[1]
    shared = "unknown" if has_gaps and moments.equations >= _LEAST_PER_PARAMETER * _parameters(moments.order) else edges
    fits = [fit_moments(moments, order, at, shared, settings.mean) for order in orders for at in settings.origins]
    fits.sort(key=lambda fit: round(fit.bic, 6))
    order, origin = fits[0].model.order, fits[0].model.origin
    if order != moments.order and (edges == "unknown" or has_gaps):
        moments = gather_moments(cells, order, moments.centre)  # a lower order has more complete windows
    best = fit_moments(moments, order, origin, edges, settings.mean)
    if len(fits) > 1:
        feedback.note(f"Chose {best.model} by BIC, among {len(fits)} models.")
    _explain(best, moments, settings)
    return Selection(best, fits, moments.count)


def checked_moments(cells: Cells, order: Lag | None, edges: str | None) -> Moments:
    """The moments at ``order``, or else at the highest order that the lattice has ample complete windows for."""
    if order == (0, 0):
        raise InputError(
            f"{option('order', (0, 0))} has no coefficients. Give at least one row or column, such as "
            f"{option('order', (1, 1))}."
        )
    if order and (order[0] >= cells.shape[0] or order[1] >= cells.shape[1]):
        raise InputError(
            f"A raster of {cells.shape[0]} x {cells.shape[1]} cells is too small for "
            f"{option('order', order)}: it needs more rows and columns than the order."
        )
    centre = _typical_value(cells)
    descending = [
        (min(reach, cells.shape[0] - 1), min(reach, cells.shape[1] - 1)) for reach in range(_HIGHEST_AUTOMATIC, 0, -1)
    ]
    for tried in [order] if order else dict.fromkeys(descending):
        moments = gather_moments(cells, tried, centre)
        if moments.equations >= max(_AMPLE_PER_PARAMETER * _parameters(tried), _AMPLE_SHARE * moments.count):
            break
    _check_extremes(moments)
    _check_variation(moments)
    _check_size(moments, edges)
    return moments


def check_lattice(cells: Cells) -> None:
    """What a lattice must meet for a saved model to be applied to it."""
    _check_extremes(gather_moments(cells, (0, 0), _typical_value(cells)))


def _typical_value(cells: Cells) -> float:
    """The median of the first block that has data."""
    for window in blocks(cells.shape):
        values = cells.read(window)
        if (observed := values[~np.isnan(values)]).size:
            return float(np.median(observed))
    raise InputError(
        f"The raster is empty: every cell is NoData. Check the band ({option('band')}) and its NoData value."
    )


def _parameters(order: Lag) -> int:
    return len(lags(order)) + 2


def _check_extremes(moments: Moments) -> None:
    extreme = max(moments.lowest, moments.highest, key=abs)
    if abs(extreme) >= _LARGEST_VALUE:
        code = f"{extreme:g}"
        raise InputError(
            f"The raster holds {code}, which looks like a NoData code. "
            f"Declare it with {option('missing', Digits(code))}"
        )
    for value in _CODES & {moments.lowest, moments.highest}:
        feedback.warn(
            f"The raster holds {value:g}, which may be a NoData code. If it is, give {option('missing', value)}"
        )


def _check_variation(moments: Moments) -> None:
    if moments.highest - moments.lowest <= _SMALLEST_RANGE and moments.count > 1:
        raise InputError(
            f"The raster is constant: all {moments.count:,} observed cells equal {moments.lowest:g}, so there is no "
            f"variation to model. Check the band ({option('band')})."
        )


def _check_size(moments: Moments, edges: str | None) -> None:
    p, q = moments.order
    rim = min(round(moments.products(moments.order, corner, "mean")[-1, -1]) for corner in CORNERS)
    usable, needed = max(moments.equations, rim * (edges == "mean")), _LEAST_PER_PARAMETER * _parameters((p, q))
    if usable < needed:
        fault = "small" if moments.count < 10 * needed else "sparse"
        lower = f"a lower {option('order')}, " if max(p, q) > 1 else ""
        raise InputError(
            f"The raster is too {fault} to fit: SAR({p},{q}) needs at least {needed} windows of {p + 1} x {q + 1} "
            f"cells without a gap, and it has {usable} among {feedback.counted(moments.count, 'observed cell')}. "
            f"Use {lower}a model saved from another raster, or {command('map', 'interpolate')} on the cells as points."
        )


def _likely_edges(moments: Moments, settings: Settings) -> str:
    misfit = max(edge_misfit(moments, moments.order, origin, settings.mean) for origin in settings.origins)
    if misfit <= _EDGE_MISFIT:
        return "mean"
    feedback.note(
        f"The edges stand far from the mean, so the cells beyond them are taken as unknown ({option('edges')})."
    )
    return "unknown"


def _explain(fit: Fit, moments: Moments, settings: Settings) -> None:
    model = fit.model
    if left_out := moments.count - fit.equations:
        beside = "NoData or the edge" if model.edges == "unknown" else "NoData"
        feedback.note(f"{feedback.counted(left_out, 'cell')} next to {beside} served in the fit only as neighbours.")
    if fit.drifts:
        feedback.note(f"The values drift and fix no mean of their own, so the sample mean {model.mean:.6g} is used.")
    if model.edges == "mean" and moments.equations >= _AMPLE_PER_PARAMETER * _parameters(moments.order):
        misfit = edge_misfit(moments, model.order, model.origin, settings.mean)
        if misfit > _EDGE_MISFIT:
            feedback.warn(
                f"Taking the cells beyond the edge as the mean makes the noise variance there {misfit:,.1f} times "
                f"that inside, which distorts the fit and its errors. {option('edges', 'unknown')} avoids that."
            )
