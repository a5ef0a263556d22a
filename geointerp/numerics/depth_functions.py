"""A soil property as a function of depth, from its means over horizons: steps, or the equal-area quadratic spline."""

from dataclasses import dataclass

import numpy as np

from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.spans import TICKS, Spans, overlay


@dataclass(frozen=True)
class DepthFunction:
    """A value that is a + b t + c t² at t below the top of each of the tidy ``spans``, and unknown elsewhere."""

    spans: Spans
    coefficients: Floats  # a row of a, b and c for each span

    def means(self, layers: Spans) -> tuple[Floats, Floats]:
        """Return the exact mean over the part of each layer that has values, and that part's thickness."""
        pieces, layer, span = overlay(layers, self.spans)
        low, high = ((edge - self.spans.starts[span]) / TICKS for edge in (pieces.starts, pieces.ends))
        a, b, c = self.coefficients[span].T
        means = a + b * (low + high) / 2 + c * (low**2 + low * high + high**2) / 3
        covered = np.bincount(layer, pieces.lengths, len(layers)).astype(float)
        areas = np.bincount(layer, means * pieces.lengths, len(layers))
        return np.divide(areas, covered, out=np.full(len(layers), np.nan), where=covered > 0), covered

    def curve(self, owner: int) -> tuple[Floats, Floats]:
        """Return depths and values along one profile, with a break after each span."""
        own = self.spans.owners == owner
        below = self.spans[own].lengths[:, None] * np.append(np.linspace(0, 1, 12), np.nan)
        a, b, c = self.coefficients[own].T[:, :, None]
        return (self.spans[own].tops[:, None] + below).ravel(), (a + b * below + c * below**2).ravel()


def steps(horizons: Spans, values: Floats) -> DepthFunction:
    """Return the function that has each horizon's value throughout that horizon."""
    return DepthFunction(horizons, values[:, None] * np.array([1.0, 0, 0]))


def equal_area_spline(
    horizons: Spans, values: Floats, smoothing: float, stepped: Integers | None = None
) -> DepthFunction:
    """Return the f that minimises mean((value - f's mean over the horizon)²) + ``smoothing`` ∫ f'², in each profile.

    After Bishop, McBratney and Laslett (1999). It is quadratic in a horizon and straight across a gap, and its slopes
    b at the boundaries solve (R + 6 n λ Q Q') b = 6 Q y, where Q takes differences. That matrix is tridiagonal, so one
    solve serves all profiles. The profiles in ``stepped`` keep their horizons' values instead.
    """
    from scipy.linalg import solve_banded

    if len(horizons) < 2:
        return steps(horizons, values)
    owners = horizons.owners
    thickness = horizons.lengths
    joined = (owners[1:] == owners[:-1]) & ~np.isin(owners[1:], [] if stepped is None else stepped)
    gaps = np.where(joined, horizons.starts[1:] - horizons.ends[:-1], 0) / TICKS
    penalty = smoothing * np.bincount(owners)[owners]
    bands = np.zeros((3, len(joined)))
    bands[1] = 2 * (thickness[:-1] + thickness[1:]) + 6 * gaps + 12 * penalty[1:]
    bands[0, 1:] = bands[2, :-1] = (thickness - 6 * penalty)[1:-1] * (joined[:-1] & joined[1:])
    slopes = solve_banded((1, 1), bands, 6 * np.diff(values) * joined)
    upper = np.append(0, slopes)
    lower = np.append(slopes, 0)
    means = values + penalty * (lower - upper)
    bend = (lower - upper) / (2 * thickness)
    at_top = means - upper * thickness / 2 - bend * thickness**2 / 3
    after = np.flatnonzero(gaps > 0) + 1
    bridges = np.column_stack([at_top[after] - upper[after] * gaps[after - 1], upper[after], np.zeros(len(after))])
    spans = Spans(
        np.insert(horizons.starts, after, horizons.ends[after - 1]),
        np.insert(horizons.ends, after, horizons.starts[after]),
    )
    return DepthFunction(spans, np.insert(np.column_stack([at_top, upper, bend]), after, bridges, axis=0))
