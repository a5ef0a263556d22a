"""The empirical variogram: half the mean squared difference of pairs of samples, by distance and direction."""

from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geointerp.errors import InputError, LimitError
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.compiled import bare
from geointerp.numerics.faults import fault_between, fault_tree
from geointerp.numerics.plane import at_most, diameter
from geointerp.numerics.spacing import spacing
from geointerp.numerics.threads import in_parallel, slices
from geointerp.remedies import option

ESTIMATORS = ("matheron", "cressie")
ALL_PAIRS_UP_TO = 25_000
_ALL_PAIRS_WITH_FAULTS = 4_000
_PAIRS_PER_BAND = 3e7
_DEFAULT_LAGS, _MAX_LAGS = 15, 1000
_BUFFER = 256


@dataclass(frozen=True)
class EmpiricalVariogram:
    """One entry for each lag that holds pairs. A lag includes its upper edge."""

    distance: Floats  # the mean distance of the lag's pairs
    semivariance: Floats
    pairs: Integers
    lower: Floats
    upper: Floats
    azimuth: float | None = None  # None for all directions
    tolerance: float = 90.0
    sampled: bool = False  # whether only some of the pairs were used
    plunge: float = 0.0
    name: str = ""  # of a direction in space


class Lags(NamedTuple):
    """``count`` lags of equal ``width``, the first of them split in half ``halvings`` times."""

    width: float
    count: int  # type: ignore[assignment]
    halvings: int = 0


def choose_lags(xy: Floats, lag: float | None = None, max_lag: float | None = None) -> Lags:
    """By default 15 lags to a third of the diagonal, the first split until it is near the sample spacing."""
    reach = max_lag or diameter(xy) / (3 if len(xy) >= 50 else 1.5)
    if lag is None:
        width = reach / _DEFAULT_LAGS
        return Lags(width, _DEFAULT_LAGS, int(np.clip(np.log2(width / (1.5 * spacing(xy))), 0, 12)))
    if reach / lag > _MAX_LAGS:
        raise LimitError(
            f"Lags of {lag:g} up to {reach:g} are more than {_MAX_LAGS:,}. Raise {option('lag')} or lower "
            f"{option('max_lag')}."
        )
    if max_lag is not None and lag > max_lag:
        raise InputError(f"{option('lag', lag)} is longer than {option('max_lag', max_lag)}.")
    return Lags(float(lag), max(1, int(reach / lag + 1e-9)))


def empirical_variogram(
    xy: ArrayLike,
    values: ArrayLike,
    *,
    lag: float | None = None,
    max_lag: float | None = None,
    estimator: str = "matheron",
    azimuth: float | None = None,
    tolerance: float = 22.5,
    faults: Floats | None = None,
) -> EmpiricalVariogram:
    """Estimate the variogram of ``values`` at the planar coordinates ``xy``.

    ``estimator`` is "matheron" or "cressie" (Cressie and Hawkins 1980, robust to outliers). With an ``azimuth``, only
    pairs within ``tolerance`` degrees of it count. Pairs across ``faults`` (rows of x1, y1, x2, y2) are left out.
    """
    xy, values = np.array(xy, float, order="C"), np.array(values, float)
    if xy.shape != (len(values), 2) or not (np.isfinite(xy).all() and np.isfinite(values).all()):
        raise InputError("A variogram needs an (n, 2) array of coordinates and n values, all of them finite.")
    if len(xy) < 2 or not diameter(xy):
        raise InputError("A variogram needs samples at two or more locations.")
    return estimate(xy, values, choose_lags(xy, lag, max_lag), estimator, azimuth, tolerance, faults)


def estimate(
    xy: Floats,
    values: Floats,
    lags: Lags,
    estimator: str = "matheron",
    azimuth: float | None = None,
    tolerance: float = 22.5,
    faults: Floats | None = None,
) -> EmpiricalVariogram:
    if estimator not in ESTIMATORS:
        raise InputError(f"Unknown estimator {estimator!r}. Choose from: {', '.join(ESTIMATORS)}.")
    tree, turn = fault_tree(faults), np.radians(azimuth or 0)
    cone = -1.0 if azimuth is None else float(np.cos(np.radians(tolerance)) * (1 - 1e-12))
    sampled = len(xy) > (_ALL_PAIRS_WITH_FAULTS if len(tree) else ALL_PAIRS_UP_TO)
    budget = _PAIRS_PER_BAND / (10 if len(tree) else 1) if sampled else np.inf
    parts, edges = [], []
    for width, first, last in _bands(lags, sampled):
        rule = _Rule(width, last, float(np.sin(turn)), float(np.cos(turn)), cone, estimator == "cressie")
        parts.append(_band_sums(xy, values, rule, tree, budget)[first:])
        edges.append(width * np.arange(first + 1, last + 1))
    pairs, distances, differences = np.concatenate(parts).T
    upper = np.concatenate(edges)
    held = pairs > 0
    return EmpiricalVariogram(
        distances[held] / pairs[held],
        semivariances(pairs[held], differences[held], estimator),
        pairs[held].astype(np.int64),
        np.append(0, upper[:-1])[held],
        upper[held],
        azimuth,
        90.0 if azimuth is None else tolerance,
        sampled,
    )


def estimate_each(
    xy: Floats, values: Floats, sizes: Integers, lags: Lags, estimator: str
) -> tuple[Floats, Floats, Floats]:
    """The distances, semivariances and pairs of several small surveys that are listed one after another, a row each.

    One call does them all outside the interpreter lock. A lag without pairs has distance 1 and semivariance 0.
    """
    parts, bounds = 2**lags.halvings, np.append(0, np.cumsum(sizes))
    rule = _Rule(lags.width / parts, lags.count * parts, 0.0, 1.0, -1.0, estimator == "cressie")
    windows, sums = np.zeros((len(xy), 4), np.int64), np.zeros((len(sizes), rule.lags + 1, 4, 4))
    windows[:, 0], windows[:, 1] = np.arange(1, len(xy) + 1), np.repeat(bounds[1:], sizes)
    _add_each(_Samples.of(xy, values), windows, bounds, rule, fault_tree(None), _new_buffers(), sums)
    firsts = [0, *2 ** np.arange(lags.halvings), *parts * np.arange(1, lags.count)]
    pairs, distances, differences = np.add.reduceat(sums[:, :-1, :, :3].sum(axis=2), firsts, axis=1).transpose(2, 0, 1)
    divisor = np.maximum(pairs, 1)
    return np.where(pairs, distances / divisor, 1.0), semivariances(divisor, differences, estimator), pairs


def semivariances(pairs: Floats, differences: Floats, estimator: str) -> Floats:
    """From each lag's sum of squared differences, or for Cressie-Hawkins of root absolute differences."""
    if estimator == "cressie":
        return 0.5 * (differences / pairs) ** 4 / (0.457 + 0.494 / pairs)
    return differences / (2 * pairs)


def _bands(lags: Lags, sampled: bool) -> list[tuple[float, int, int]]:
    """Runs of lags (width, first, last) counted in one pass. Each is thinned apart, so short lags keep their pairs."""
    bands = [(lags.width / 2**level, int(level < lags.halvings), 2) for level in range(lags.halvings, 0, -1)]
    first = int(lags.halvings > 0)
    while first < lags.count:
        last = min(lags.count, max(1, 2 * first)) if sampled else lags.count
        bands.append((lags.width, first, last))
        first = last
    return bands


class _Rule(NamedTuple):
    width: float
    lags: int
    east: float  # the direction's unit vector
    north: float
    cone: float  # the cosine of the tolerance; negative for all directions
    robust: bool


class _Samples(NamedTuple):
    coordinates: tuple[Floats, ...]  # an array for each axis, so that the loop over pairs uses the vector units
    values: Floats

    @classmethod
    def of(cls, locations: Floats, values: Floats) -> "_Samples":
        return cls(tuple(column.copy() for column in locations.T), values)


def _band_sums(xy: Floats, values: Floats, rule: _Rule, faults: Floats, budget: float) -> Floats:
    """Pairs, summed distance and summed difference of each lag, from a subsample if there are over ``budget`` pairs."""
    reach = rule.width * rule.lags * (1 + 1e-9)
    if budget < np.inf:
        pilot = at_most(len(xy), 20_000)
        windows = _windows(xy[pilot], reach)[1]
        work = (windows[:, 1::2] - windows[:, ::2]).sum() * (len(xy) / len(pilot)) ** 2
        kept = at_most(len(xy), int(len(xy) * np.sqrt(budget / max(work, 1))) + 2, seed=rule.lags)
        xy, values = xy[kept], values[kept]
    order, windows = _windows(xy, reach)
    samples, parts = _Samples.of(xy[order], values[order]), slices(len(order), max(512, len(order) // 64))

    def summed(part: slice) -> Floats:
        # Successive pairs often share a lag; four copies of the sums keep their additions from waiting on each other.
        sums = np.zeros((rule.lags + 1, 4, 4))
        _add_pairs(samples, windows, part.start, part.stop, rule, faults, _new_buffers(), sums)
        return sums[:-1, :, :3].sum(axis=1)

    return reduce(np.add, in_parallel(summed, parts))


def _windows(xy: Floats, reach: float) -> tuple[Integers, Integers]:
    """Sort samples in strips ``reach`` high. Each one's partners lie in one run of its strip and one of the next."""
    x, y = xy[:, 0] - xy[:, 0].min(), xy[:, 1] - xy[:, 1].min()
    period = x.max() + 3 * reach
    keys = np.floor(y / reach) * period + x
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    slack = reach + 4 * np.spacing(keys[-1] + period)
    ends = [np.searchsorted(keys, keys + shift) for shift in (slack, period - slack, period + slack)]
    return order, np.column_stack([np.arange(1, len(keys) + 1), *ends])


def _new_buffers() -> tuple[Floats, Floats, Integers]:
    return np.empty(_BUFFER), np.empty(_BUFFER), np.empty(_BUFFER, np.int32)


@bare
def _add_each(
    samples: _Samples,
    windows: Integers,
    bounds: Integers,
    rule: _Rule,
    faults: Floats,
    buffers: tuple[Floats, Floats, Integers],
    sums: Floats,
) -> None:
    for survey in range(len(sums)):
        _add_pairs(samples, windows, bounds[survey], bounds[survey + 1], rule, faults, buffers, sums[survey])


@bare
def _add_pairs(
    samples: _Samples,
    windows: Integers,
    start: int,
    stop: int,
    rule: _Rule,
    faults: Floats,
    buffers: tuple[Floats, Floats, Integers],
    sums: Floats,
) -> None:
    (coordinates, values), (distance, difference, lag) = samples, buffers
    x, y, z = coordinates[0], coordinates[1], coordinates[-1]
    for i in range(start, stop):
        xi, yi, zi, value = x[i], y[i], z[i], values[i]
        for run in (0, 2):
            for first in range(windows[i, run], windows[i, run + 1], _BUFFER):
                last = min(first + _BUFFER, windows[i, run + 1])
                xs, ys, zs, others = x[first:last], y[first:last], z[first:last], values[first:last]
                for j in range(len(xs)):
                    dx, dy = xs[j] - xi, ys[j] - yi
                    in_plan = dx * dx + dy * dy
                    h = np.sqrt(in_plan + (zs[j] - zi) ** 2 if len(coordinates) == 3 else in_plan)
                    counts = (h > 0) & (abs(dx * rule.east + dy * rule.north) >= rule.cone * h)
                    lag[j] = np.int32(min(np.ceil(h / rule.width) - 1, rule.lags) if counts else rule.lags)
                    distance[j], difference[j] = h, (others[j] - value) ** 2
                if rule.robust:
                    for j in range(len(xs)):
                        difference[j] = np.sqrt(np.sqrt(difference[j]))
                if len(faults):
                    for j in range(len(xs)):
                        if lag[j] < rule.lags and fault_between(faults, xi, yi, xs[j], ys[j]):
                            lag[j] = rule.lags
                for j in range(len(xs)):
                    at, copy = np.uint32(lag[j]), j & 3
                    sums[at, copy, 0] += 1
                    sums[at, copy, 1] += distance[j]
                    sums[at, copy, 2] += difference[j]
