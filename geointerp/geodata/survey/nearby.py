"""The loop that merges nearby samples, apart so that other jobs do not pay for importing numba."""

import numpy as np

from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.compiled import kernel


@kernel
def find_leaders(xy: Floats, keys: Integers, order: Integers, ordered: Integers, stride: int, reach: float) -> Integers:
    """Leaders are more than a cell apart, so no cell is searched more than a few times, however full it is."""
    leaders = np.full(len(xy), -1)
    for i in range(len(xy)):
        if leaders[i] >= 0:
            continue
        for column in range(-1, 2):
            key = keys[i] + column * stride
            place = np.searchsorted(ordered, key - 1)
            while place < len(xy) and ordered[place] <= key + 1:
                j = order[place]
                rise = xy[j, 2] - xy[i, 2] if xy.shape[1] == 3 else 0.0
                if leaders[j] < 0 and np.hypot(np.hypot(xy[j, 0] - xy[i, 0], xy[j, 1] - xy[i, 1]), rise) <= reach:
                    leaders[j] = i
                place += 1
    return leaders
