"""Least squares for a nugget and one isotropic structure, compiled, since the bootstrap repeats it a thousand times.

For a given scale the two sills have a closed form. The scale is found on a grid that closes in on the best value.
"""

import numpy as np

from geointerp.numerics.arrays import Floats
from geointerp.numerics.compiled import bare
from geointerp.numerics.lookup import look_up
from geointerp.variogram.covariance import covariance_of
from geointerp.variogram.families import range_per_scale
from geointerp.variogram.models import Structure, Variogram
from geointerp.variogram.space import Scales
from geointerp.variogram.templates import Template


def is_single(template: Template) -> bool:
    term = template.terms[0] if len(template.terms) == 1 else None
    return term is not None and term.has_shape and not term.has_half_an_ellipse and term.ratio in (None, 1)


class SingleFit:
    """Fits rows of (nugget, partial sill, practical range) for one template."""

    def __init__(self, template: Template, scales: Scales, method: str) -> None:
        self._term, self._method = template.terms[0], method
        self._per_scale = range_per_scale(self._term.family, self._term.smoothness)
        self._tables = covariance_of(self.model(np.ones(3))).tables
        self._sills = np.array([template.nugget, self._term.partial_sill], float)  # NaN where free
        held = self._term.range or (self._term.scale or 0) * self._per_scale
        self.range_bounds = (held, held) if held else (scales.shortest, scales.longest)

    def __call__(self, distance: Floats, semivariance: Floats, pairs: Floats) -> Floats:
        """One curve, or a curve in each row. Lags without pairs count for nothing."""
        weights, lags = lag_weights(self._method, distance, pairs), distance * self._per_scale
        curves = np.stack([np.atleast_2d(each) for each in (lags, semivariance, weights)], axis=1).copy(order="C")
        best, room, (low, high) = np.zeros((len(curves), 3)), np.zeros(curves.shape[1:]), np.log(self.range_bounds)
        _fit_each(curves, self._method == "wls", self._tables, self._sills, low, high, room, best)
        return best if distance.ndim == 2 else best[0]

    def model(self, parameters: Floats) -> Variogram:
        nugget, partial_sill, practical_range = parameters
        structure = Structure(self._term.family, partial_sill, practical_range / self._per_scale, self._term.smoothness)
        return Variogram(nugget, (structure,))


def lag_weights(method: str, distance: Floats, pairs: Floats) -> Floats:
    """Cressie's weights are these divided by the square of the model, which the fit does as it iterates."""
    return np.sign(pairs) * 1.0 if method == "ols" else pairs / distance**2 if method == "wls-distance" else pairs * 1.0


@bare
def _sills(shape: Floats, observed: Floats, weights: Floats, held: Floats) -> tuple[float, float, float]:
    """The nugget and partial sill, neither negative, and their weighted sum of squares."""
    w = f = g = ff = fg = 0.0
    for i in range(len(shape)):
        w, f, g = w + weights[i], f + weights[i] * shape[i], g + weights[i] * observed[i]
        ff, fg = ff + weights[i] * shape[i] ** 2, fg + weights[i] * shape[i] * observed[i]
    nugget, sill = held[0], held[1]
    if np.isnan(nugget) and np.isnan(sill):
        spread = w * ff - f * f
        sill = max((w * fg - f * g) / spread, 0.0) if spread > 1e-12 * w * ff else 0.0
        nugget = (g - sill * f) / w
        if nugget < 0:
            nugget, sill = 0.0, fg / ff
    elif np.isnan(nugget):
        nugget = max((g - sill * f) / w, 0.0)
    elif np.isnan(sill):
        sill = max((fg - nugget * f) / ff, 0.0)
    misfit = 0.0
    for i in range(len(shape)):
        misfit += weights[i] * (observed[i] - nugget - sill * shape[i]) ** 2
    return nugget, sill, misfit


@bare
def _fit_each(
    curves: Floats, relative: bool, tables: Floats, held: Floats, low: float, high: float, room: Floats, best: Floats
) -> None:
    for i in range(len(curves)):
        _fit(curves[i], relative, tables, held, low, high, room, best[i])


@bare
def _fit(
    curve: Floats, relative: bool, tables: Floats, held: Floats, low: float, high: float, room: Floats, best: Floats
) -> None:
    lags, observed, base = curve[0], curve[1], curve[2]
    shape, best_shape, weights = room[0], room[1], room[2]
    for i in range(len(lags)):
        weights[i] = base[i]
    for _ in range(12 if relative else 1):
        start, stop, steps, least, before = low, high, 32, np.inf, (best[0], best[1], best[2])
        for _ in range(16):
            step, centre = (stop - start) / steps, np.log(max(best[2], 1e-300))
            for trial in range(steps + 1):
                practical_range = np.exp(start + trial * step)
                for i in range(len(lags)):
                    shape[i] = 1 - look_up(tables, 0, (lags[i] / practical_range) ** 2)
                nugget, sill, misfit = _sills(shape, observed, weights, held)
                if misfit < least:
                    least, centre = misfit, start + trial * step
                    best[0], best[1], best[2] = nugget, sill, practical_range
                    for i in range(len(lags)):
                        best_shape[i] = shape[i]
            start, stop, steps = max(low, centre - step), min(high, centre + step), 4
        if abs(best[2] - before[2]) <= 1e-4 * best[2] and abs(best[0] - before[0]) <= 1e-4 * (best[0] + best[1]):
            break
        for i in range(len(lags)):
            weights[i] = base[i] / max(best[0] + best[1] * best_shape[i], 1e-100) ** 2
