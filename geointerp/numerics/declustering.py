"""Cell declustering (Journel 1983): weights that make up for samples crowded into some areas."""

from typing import NamedTuple

import numpy as np

from geointerp.numerics.arrays import Floats
from geointerp.numerics.holes import infer_holes
from geointerp.numerics.plane import at_most, diameter
from geointerp.numerics.thinning import cell_numbers

_ORIGINS = 5


class Declustering(NamedTuple):
    """The samples' weights, and the size of cell that gave them."""

    cell_size: float
    weights: Floats  # they sum to 1


def decluster(xy: Floats, values: Floats, cell_size: float | None = None) -> Declustering:
    """Return the weights. The default size is that which moves the mean furthest the way that small cells move it.

    Sizes run from half to four times the spacing that the samples would have if they were spread evenly.
    """
    if cell_size is None:
        rows = at_most(len(xy), 50_000)
        even = even_spacing(xy, len(rows) if xy.shape[1] == 2 else int(infer_holes(xy).max()) + 1)
        sizes = np.geomspace(even / 2, max(min(4 * even, diameter(xy) / 6), even), 12)
        shifts = np.array([cell_weights(xy[rows], size) @ values[rows] for size in sizes]) - values[rows].mean()
        cell_size = float(sizes[np.argmax(shifts * np.sign(shifts[:6].sum()))])
    return Declustering(cell_size, cell_weights(xy, cell_size))


def even_spacing(xy: Floats, count: int) -> float:
    """Return how far apart ``count`` samples would lie if spread evenly over the box of ``xy``, or along its line."""
    return max(np.sqrt(np.ptp(xy[:, :2], axis=0).prod() / count), diameter(xy) / count)


def cell_weights(xy: Floats, size: float) -> Floats:
    """Return weights by which each occupied cell counts the same, averaged over shifted grids."""
    total = np.zeros(len(xy))
    for shift in np.arange(_ORIGINS) / _ORIGINS:
        _, cell, counts = np.unique(cell_numbers(xy, size, shift), return_inverse=True, return_counts=True)
        total += 1 / (counts[cell] * len(counts))
    return total / _ORIGINS


def weighted_quantiles(values: Floats, weights: Floats, probabilities: Floats) -> Floats:
    """Return the values' quantiles, taking each value to lie at the middle of its weight."""
    order = np.argsort(values, kind="stable")
    return np.interp(probabilities * weights.sum(), np.cumsum(weights[order]) - weights[order] / 2, values[order])
