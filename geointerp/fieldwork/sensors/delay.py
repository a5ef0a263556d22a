"""The delay between a position and its reading.

A late reading is carried forward along its pass, so passes in opposite directions disagree in a saw-tooth. The delay is
the shift that makes them agree best.
"""

import numpy as np

from geointerp.fieldwork.sensors.robust import group_medians, spread
from geointerp.fieldwork.sensors.track import Sides, Track
from geointerp.numerics.arrays import Floats, Integers

_FEWEST_PAIRS = 50
_MOST_PAIRS = 10_000
_BATCHES = 20
_CLOSER = 3  # lags to either side of the best, in a second look


def delayed(track: Track, readings: Floats, lag: int, rows: Integers | None = None) -> Floats:
    """Return the reading that belongs to each position; NaN where it was not logged."""
    source = track.later(lag, rows)
    return np.where(source >= 0, readings[source], np.nan)


def find_lag(track: Track, sides: Sides, readings: Floats, scale: Floats, longest: int) -> int | None:
    """Return the delay in intervals: 0 if no shift helps clearly, and None if too few passes oppose their neighbours.

    A position's value is its delayed reading times its own ``scale``.
    """
    longest = min(longest, track.usual_length // 5)
    misfits = _misfits(track, sides, readings, scale, np.arange(-longest, longest + 1), longest)
    if misfits is None:
        return None
    best = int(misfits.mean(axis=1).argmin())
    # Neighbouring pairs are not independent, so the gain is judged on long batches of them.
    gains = np.array([batch.mean() for batch in np.array_split(misfits[longest] - misfits[best], _BATCHES)])
    if not gains.mean() > 3 * gains.std(ddof=1) / np.sqrt(_BATCHES):
        return 0
    # The widest shifts reach the unsettled ends of the passes, which tilts the curve. A closer look avoids them.
    lags = best - longest + np.arange(-_CLOSER, _CLOSER + 1)
    closer = _misfits(track, sides, readings, scale, lags, longest + _CLOSER)
    return best - longest if closer is None else int(lags[closer.mean(axis=1).argmin()])


def _misfits(track: Track, sides: Sides, readings: Floats, scale: Floats, lags: Integers, margin: int) -> Floats | None:
    """Return capped squared differences, a row a lag and a column a pair of readings; None if pairs are too few."""
    first, second = _opposed_pairs(track, sides, margin)
    if len(first) < _FEWEST_PAIRS:
        return None
    couples = np.unique(track.passes[first] * (track.count + 1) + track.passes[second], return_inverse=True)[1]

    def gaps(lag: int) -> Floats:
        """Return the differences without the offset between the two passes, which no shift would mend."""
        one = delayed(track, readings, lag, first) * scale[first]
        other = delayed(track, readings, lag, second) * scale[second]
        return one - other - group_medians(np.nan_to_num(one - other), couples)[couples]

    differences = np.array([gaps(lag) for lag in lags])
    known = np.isfinite(differences)
    if known.sum(axis=1).min() < _FEWEST_PAIRS:
        return None
    misfits = np.minimum(np.abs(differences), 3 * spread(differences[len(lags) // 2])) ** 2
    return np.where(known, misfits, np.nanmean(misfits, axis=1, keepdims=True))


def _opposed_pairs(track: Track, sides: Sides, margin: int) -> tuple[Integers, Integers]:
    """Return readings abreast on passes in opposite directions, which every trial shift keeps inside their passes."""
    first = np.repeat(sides.rows, 2)
    second = np.column_stack([sides.left, sides.right]).ravel()
    usable = (second >= 0) & ((track.headings[first] * track.headings[second]).sum(axis=1) < 0)
    for rows in (first, second):
        for shift in (-margin, margin):
            usable &= track.passes.take(rows + shift, mode="clip") == track.passes[rows]
    chosen = usable & (track.passes[first] % (1 + usable.sum() // _MOST_PAIRS) == 0)
    return first[chosen], second[chosen]
