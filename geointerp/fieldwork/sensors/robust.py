"""Summaries that a log's faults do not move."""

import numpy as np

from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.plane import at_most

MAD_TO_STD = 1.4826


def typical(values: Floats) -> float:
    """Return the median of the known values, from a part of a long log. NaN if there is none."""
    some = values[at_most(len(values), 50_000)]
    some = some[np.isfinite(some)]
    return float(np.median(some)) if len(some) else np.nan


def spread(values: Floats) -> float:
    """Return a standard deviation from the median departure, or from the mean one if most values are equal."""
    departures = np.abs(values[np.isfinite(values)] - typical(values))
    return MAD_TO_STD * typical(departures) or 1.25 * float(departures.mean())


def row_medians(values: Floats) -> Floats:
    """Return the median of each row's known values. NumPy's nanmedian is many times slower on short rows."""
    ordered = np.sort(values, axis=1)
    known = np.isfinite(values).sum(axis=1)
    rows = np.arange(len(values))
    return (ordered[rows, np.maximum(known - 1, 0) // 2] + ordered[rows, known // 2]) / 2


def group_medians(values: Floats, groups: Integers) -> Floats:
    """Return the median of each group. ``groups`` count from 0, and none is empty."""
    ordered = values[np.lexsort((values, groups))]
    sizes = np.bincount(groups)
    starts = np.cumsum(sizes) - sizes
    return (ordered[starts + (sizes - 1) // 2] + ordered[starts + sizes // 2]) / 2
