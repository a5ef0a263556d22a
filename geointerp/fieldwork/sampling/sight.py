"""Which places see each other. Two places do unless the straight line between them crosses a fault."""

import numpy as np

from geointerp.numerics.arrays import Flags, Floats
from geointerp.numerics.compiled import bare
from geointerp.numerics.faults import fault_between, fault_tree


class Sight:
    """Lines of sight among faults, given as a row (x1, y1, x2, y2) a segment. With None, all places see each other."""

    def __init__(self, faults: Floats | None) -> None:
        self.faults = faults
        self.tree = fault_tree(faults)

    def sees(self, places: Floats, sample: Floats) -> Flags:
        """Return which of the places see the sample."""
        return self.sees_any(places, sample[None])

    def sees_any(self, places: Floats, samples: Floats) -> Flags:
        """Return which of the places see at least one of the samples."""
        if self.faults is None:
            return np.full(len(places), len(samples) > 0)
        seeing = np.zeros(len(places), bool)
        _mark_seeing(self.tree, np.require(places, float, ["C", "W"]), np.require(samples, float, ["C", "W"]), seeing)
        return seeing


@bare
def _mark_seeing(tree: Floats, places: Floats, samples: Floats, seeing: Flags) -> None:
    # Places come in rows, so the sample that one saw is the likeliest for the next.
    first = 0
    for i in range(len(places)):
        for step in range(len(samples)):
            j = (first + step) % len(samples)
            if not fault_between(tree, places[i, 0], places[i, 1], samples[j, 0], samples[j, 1]):
                seeing[i] = True
                first = j
                break
