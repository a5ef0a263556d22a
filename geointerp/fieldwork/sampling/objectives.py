"""What a plan is to lower. Each objective weights the cells, and says what their variances would cost."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from geointerp.numerics.arrays import Floats, Integers


class Objective(Protocol):
    """An error of the whole map that depends on the kriging variance of its cells."""

    @property
    def weights(self) -> Floats:
        """How much each cell's variance counts in the choice of a sample."""

    def losses(self, cells: Integers, before: Floats, after: Floats) -> Floats:
        """Return the losses of these cells, once their kriging variances have fallen from ``before`` to ``after``."""

    def error(self, mean_loss: float) -> float:
        """Return the error of the map, from the mean loss of its cells."""


@dataclass(frozen=True)
class MeanError:
    """The root mean square of the standard error. ``weights`` take a variance to the data's own scale."""

    weights: Floats

    def losses(self, cells: Integers, before: Floats, after: Floats) -> Floats:
        """Return the variances that are left, on the data's own scale."""
        return self.weights[cells] * after

    def error(self, mean_loss: float) -> float:
        """Return the root of the mean variance."""
        return float(np.sqrt(mean_loss))


@dataclass(frozen=True)
class WrongSide:
    """The expected share of the ground that the map puts on the wrong side of a threshold."""

    weights: Floats  # the chance of that now

    def losses(self, cells: Integers, before: Floats, after: Floats) -> Floats:
        """Return each cell's chance of being on the wrong side, averaged over what the new samples may show.

        It is 2 T(z, sqrt(after / learned)), where T is Owen's function and z the normal score of the chance now.
        """
        from scipy.special import ndtri, owens_t

        learned = np.maximum(before - after, 1e-18 * before)
        scores = ndtri(self.weights[cells].clip(1e-300))
        return 2 * owens_t(scores, np.sqrt(after.clip(0) / learned))

    def error(self, mean_loss: float) -> float:
        """Return the mean chance, which is the expected share."""
        return mean_loss
