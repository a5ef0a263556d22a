"""How far apart samples lie."""

import numpy as np

from geointerp.numerics.arrays import Floats
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.plane import at_most, diameter
from geointerp.numerics.search import Neighborhood, Search


def spacing(xy: Floats) -> float:
    """Return the median distance from a sample to its nearest neighbour."""
    chosen = at_most(len(xy), 2000)
    found = Search(xy, Neighborhood(count=1)).query(xy[chosen], Holdout(chosen))
    apart = found.squared[(found.count > 0) & (found.squared[:, 0] > 0), 0]
    return float(np.sqrt(np.median(apart))) if len(apart) else diameter(xy) or 1.0
