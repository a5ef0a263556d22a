"""Tests of single readings. A value that an earlier test set aside is NaN here."""

import numpy as np

from geointerp.fieldwork.sensors.robust import MAD_TO_STD, row_medians, spread, typical
from geointerp.fieldwork.sensors.track import Track
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.plane import at_most
from geointerp.numerics.points import Points
from geointerp.numerics.search import Neighborhood, Search
from geointerp.numerics.selection import Neighbors

_NEIGHBORS = 16
_FEWEST_PASSES = 4


def is_positive(values: Floats) -> bool:
    """Return whether the quantity is one that is above zero, so that a zero or less is a fault."""
    return bool(np.count_nonzero(values < 0) <= 0.02 * np.count_nonzero(values > 0))


def impossible(values: Floats, least: float | None, most: float | None) -> Flags:
    """Return which values lie outside the limits.

    A limit that is not given is zero for a positive quantity, or else far outside the bulk.
    """
    usable = values[np.isfinite(values) & (values != 0)]
    low, high = np.percentile(usable[at_most(len(usable), 50_000)], [2.5, 97.5]) if len(usable) else (0, 0)
    margin = 5 * (high - low) or np.inf
    too_low = values < (low - margin if least is None else least)
    if least is None and is_positive(values):
        too_low |= values <= 0
    too_high = values > (high + margin if most is None else most)
    return too_low | too_high


def unsteady(speed: Floats, runs: Integers, tolerance: float) -> Flags:
    """Return which readings are off the usual speed by more than this share, or change it by half as much."""
    usual = typical(speed[speed > 0])
    relative = speed / usual
    change = np.where(np.diff(runs, prepend=-1) == 0, np.diff(relative, prepend=np.nan), 0)
    # Speeds from noisy positions jitter, which is no change of speed.
    sudden = np.abs(change) > max(tolerance / 2, 4 * spread(change))
    return sudden | (relative < 1 - tolerance) | (relative * (1 - tolerance) > 1)


def settling(track: Track, values: Floats, longest: int) -> tuple[int, int]:
    """Return how many readings at the start and at the end of most passes depart from those further in."""
    longest = max(1, min(longest, track.usual_length // 6))
    window = max(4, longest // 4)
    starts, stops = track.ends()
    long_enough = stops - starts > 2 * longest + window
    if long_enough.sum() < _FEWEST_PASSES:
        return 0, 0
    inward = np.arange(2 * longest + window)
    scale = spread(values)
    return (
        _unsettled(values[starts[long_enough, None] + inward], window, scale),
        _unsettled(values[stops[long_enough, None] - inward], window, scale),
    )


def _unsettled(inward: Floats, window: int, scale: float) -> int:
    """Return how many readings at one end of the passes have not settled.

    ``inward`` has a row a pass. Its inner half shows what a trend in the field does, and how much passes scatter.
    """
    places = range(inward.shape[1] - window)
    departures = np.array([inward[:, k] - row_medians(inward[:, k + 1 : k + 1 + window]) for k in places])
    usual = row_medians(departures)
    half = len(places) // 2
    if np.isnan(usual[half:]).all():
        return 0
    chance = 3 * 1.25 * spread(departures[half:].ravel()) / np.sqrt(len(inward))
    # A place that few passes have a value for says nothing either way.
    blank = np.isfinite(departures[:half]).mean(axis=1) < 0.5
    sizes = np.where(blank, 0, np.abs(usual[:half] - typical(usual[half:])))
    departs = sizes > max(0.15 * scale, chance, 0.1 * sizes.max())
    leading = np.flatnonzero(np.cumprod(departs | blank) & departs)
    # A machine fills and empties steeply. A gentle slope toward the headland is the field's own.
    return int(leading[-1]) + 1 if len(leading) and sizes[leading].max() > 0.6 * scale else 0


def near_ends(track: Track, at_start: int, at_end: int) -> Flags:
    """Return which readings are among the first ``at_start`` or the last ``at_end`` of their pass."""
    starts, stops = track.ends()
    rows = np.arange(len(track.passes))
    own = track.passes - 1
    return (own >= 0) & ((rows - starts[own] < at_start) | (stops[own] - rows < at_end))


def local_outliers(xy: Floats, values: Floats, limit: float) -> Flags:
    """Return which values lie more than ``limit`` robust deviations from the median of the nearest readings.

    The deviation is the neighbours' own where that exceeds the survey's, so a sharp but real feature is kept.
    """
    flags = np.zeros(len(xy), bool)
    rows = np.flatnonzero(np.isfinite(values))
    if len(rows) <= _NEIGHBORS:
        return flags
    points = Points.at(xy[rows])
    known = values[rows]

    def middle(ordered: Floats) -> Floats:
        return (ordered[:, _NEIGHBORS // 2 - 1] + ordered[:, _NEIGHBORS // 2]) / 2

    def surroundings(_: Points, neighbors: Neighbors) -> Floats:
        around = np.sort(known[neighbors.rows], axis=1)
        median = middle(around)
        return np.column_stack([median, middle(np.sort(np.abs(around - median[:, None]), axis=1))])

    search = Search(points.locations, Neighborhood(count=_NEIGHBORS))
    median, departure = search.apply(points, surroundings, Holdout(np.arange(len(rows))))
    flags[rows] = np.abs(known - median) > limit * np.maximum(MAD_TO_STD * departure, spread(known - median))
    return flags
