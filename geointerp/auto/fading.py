"""Beyond the ground that the samples cover, a blend hands its weight over to a cautious answer."""

from geointerp.engines.yardstick import ramp
from geointerp.numerics.arrays import Floats
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.layout import Layout
from geointerp.numerics.points import Points

# Distances to the nearest sample, in units of the layout's reach.
FADES_FROM = 1.4
CLASSES_FADE_FROM = 1.0
FADED_AT = 2.8


class Fading:
    """The hand-over for one set of samples, which begins at ``start`` times their reach."""

    def __init__(self, layout: Layout, start: float) -> None:
        self._nearest = layout.nearest
        self._reach = layout.reach
        self._start = start

    def at(self, targets: Points, holdout: Holdout | None) -> Floats:
        """Return the share of the weight that is handed over at each target, from 0 to 1."""
        distances = self._nearest.distances(targets.locations, holdout)
        return ramp(distances, self._start * self._reach, FADED_AT * self._reach)
