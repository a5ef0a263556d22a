"""A property fitted down each profile, and averaged or summed over the layers."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from geointerp import feedback
from geointerp.commands.options.profiles import ProfileOptions
from geointerp.feedback import counted
from geointerp.geodata.reading.names import listed
from geointerp.numerics.arrays import Floats
from geointerp.numerics.depth_functions import DepthFunction, equal_area_spline, steps
from geointerp.numerics.spans import Spans
from geointerp.remedies import option

_ROUNDING = 1e-5  # as a share of a layer


@dataclass(frozen=True)
class Fitted:
    observed: DepthFunction
    function: DepthFunction
    means: Floats  # a row for each profile, and a column for each layer
    shares: Floats  # of each layer that the profile covers


def fit_profiles(name: str, spans: Spans, values: Floats, profiles: np.ndarray, options: ProfileOptions) -> Fitted:
    spans, values = spans[~np.isnan(values)], values[~np.isnan(values)]
    count, depths = len(profiles), np.array(options.depths, float)
    owners = np.repeat(np.arange(count), len(depths) - 1)
    layers = Spans.down(owners, np.tile(depths[:-1], count), np.tile(depths[1:], count))
    observed = steps(spans, values)
    function = equal_area_spline(spans, values, options.smoothing) if options.fit == "spline" else observed
    means, covered = function.means(layers)
    # Raising a negative layer to zero would add mass; the horizons' own values keep it.
    if (values >= 0).all() and len(dipping := np.unique(owners[means < 0])):
        function = equal_area_spline(spans, values, options.smoothing, dipping)
        means, covered = function.means(layers)
        feedback.note(
            f"{name!r}: the spline fell below zero in {counted(len(dipping), 'profile')} "
            f"({listed(profiles[dipping].tolist(), 5)}), where the horizons are averaged instead."
        )
    shares = covered / layers.lengths
    if bridged := len(np.unique(owners[shares > observed.means(layers)[1] / layers.lengths + _ROUNDING])):
        feedback.note(f"{name!r}: the spline runs straight across unsampled depths in {counted(bridged, 'profile')}.")
    return Fitted(observed, function, means.reshape(count, -1), shares.reshape(count, -1))


def value_layers(name: str, fitted: Fitted, options: ProfileOptions) -> dict[str, Floats]:
    partial = (fitted.shares > 0) & (fitted.shares < 1 - _ROUNDING)
    thin = partial & (fitted.shares < options.min_coverage - _ROUNDING)
    fitted.means[thin] = np.nan
    if partial.any():
        feedback.note(
            f"{name!r} covers only a part of {counted(int(partial.sum()), 'layer')}, and is not extrapolated. The "
            f"mean of that part stands for {int((partial & ~thin).sum()):,}, and a blank for {int(thin.sum()):,} with "
            f"under {options.min_coverage:.0%} ({option('min_coverage')})."
        )
    return _titled(name, list(pairwise(options.depths)), fitted.means)


def stock_layers(name: str, fitted: Fitted, options: ProfileOptions) -> dict[str, Floats]:
    """Of each layer, and from the top of the first to the bottom of each."""
    depths, whole = options.depths, fitted.shares > 1 - _ROUNDING
    if partial := int(((fitted.shares > 0) & ~whole).sum()):
        feedback.note(f"{name!r} is blank in {counted(partial, 'layer')} that the horizons cover only in part.")
    stocks = np.where(whole, fitted.means * np.diff(depths), np.nan)
    from_top = [(depths[0], bottom) for bottom in depths[1:]]
    return _titled(name, list(pairwise(depths)), stocks) | _titled(name, from_top, np.cumsum(stocks, axis=1))


def _titled(name: str, ends: Sequence[tuple[float, float]], values: Floats) -> dict[str, Floats]:
    return {f"{name}_{top:.10g}_{bottom:.10g}": each for (top, bottom), each in zip(ends, values.T, strict=True)}
