"""A quick test of whether a survey is a sensor's log that nobody has cleaned."""

import numpy as np

from geointerp import feedback
from geointerp.fieldwork.sensors.robust import row_medians
from geointerp.fieldwork.sensors.track import Track, find_track
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.spacing import spacing

_FEWEST = 1000
_MOST = 10_000
_DENSE = 20  # metres between readings; samples taken by hand are seldom this close in their thousands


def suggest_cleaning(xy: Floats, values: Floats) -> None:
    """Warn if the samples look like a raw log."""
    sign = sign_of_raw_log(xy, values)
    if sign:
        feedback.warn(f"This looks like a raw sensor log: {sign}. Run 'geointerp clean' on it first.")


def sign_of_raw_log(xy: Floats, values: Floats) -> str | None:
    """Return, in words, what gives the first rows away as a raw log, or None if nothing does.

    Only a quantity that keeps well above zero, as a yield does, shows its faults.
    """
    xy = xy[:_MOST, :2]
    values = values[:_MOST]
    if len(values) < _FEWEST:
        return None
    low, median, high = np.percentile(values, [25, 50, 75])
    if not 0 < low < high < 2.5 * low:
        return None
    has_zeros = np.mean(values == 0) > 0.001
    track = None if _on_lattice(xy) else find_track(xy, np.arange(len(xy), dtype=float))
    if track is None:
        wild = has_zeros and np.mean(values > 10 * median) > 0.0005 and spacing(xy) < _DENSE
        return "it has zeros, and values over ten times the median" if wild else None
    # Samples on lines, such as rows of blast holes, are not much closer along the lines than across them.
    if track.step > min(_DENSE, 0.75 * track.spacing):
        return None
    if _ends_low(track, values):
        return "its passes start or end with low readings"
    if has_zeros and np.mean(values == 0) > np.mean((values != 0) & (values < median / 5)):
        return "its passes have readings of zero"
    return "its passes have spikes" if _spiky(values, high - low) else None


def _on_lattice(xy: Floats) -> bool:
    """Return whether the steps are exact. The rows of a grid look like passes, but no machine is so steady."""
    strides = np.hypot(*np.diff(xy, axis=0).T)
    return bool(np.mean(np.abs(strides - np.median(strides)) <= 1e-4 * np.median(strides)) > 0.5)


def _ends_low(track: Track, values: Floats) -> bool:
    """Return whether the ends of the passes are low far more often than their middles are."""
    starts, stops = track.ends()
    long_enough = stops - starts >= 40
    starts = starts[long_enough]
    stops = stops[long_enough]

    def share_low(places: Integers, inward: int) -> float:
        lowest = values.take(places[:, None] + inward * np.arange(-2, 2), mode="clip").min(axis=1)
        return float(np.mean(lowest < 0.75 * row_medians(values[places[:, None] + inward * np.arange(10, 20)])))

    if len(starts) < 8:
        return False
    return max(share_low(starts, 1), share_low(stops, -1)) > 0.5 + share_low((starts + stops) // 2, 1)


def _spiky(values: Floats, quartile_range: float) -> bool:
    """Return whether many single readings lie far from both of their neighbours, which agree with each other."""
    leap = np.abs(values[1:-1] - (values[2:] + values[:-2]) / 2)
    gap = np.abs(values[2:] - values[:-2])
    return bool(np.mean((leap > 3 * quartile_range) & (leap > 15 * np.median(leap)) & (leap > 5 * gap)) > 0.003)
