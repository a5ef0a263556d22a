"""|L c|^2 for one lower triangle L and many vectors c, which is nearly all the work of global kriging's variance.

BLAS packs L anew at each call, and stores products that are only to be squared. A kernel that does neither is a sixth
quicker, if the vectors fit in the processor's cache and 24 sums of lanes fit in its registers.
"""

import numpy as np

from geointerp.numerics.arrays import Floats
from geointerp.numerics.blas import multiply_by_lower
from geointerp.numerics.compiled import bare, instruction
from geointerp.numerics.lanes import LANES, new_lanes
from geointerp.numerics.llvm import processor
from geointerp.numerics.llvm import whitening as llvm
from geointerp.numerics.llvm.whitening import ACROSS, TOGETHER

LARGEST_BATCH = 384
_CACHED_BYTES = 800_000
_PACKED_UP_TO = 2000  # rows of L
_BAND = ACROSS * LANES  # rows of L


def batch_size(length: int) -> int:
    """Return how many vectors of this length are best taken at once. It divides ``LARGEST_BATCH``."""
    if not _is_packed(length):
        return LARGEST_BATCH
    return next((size for size in (384, 192, 96) if 8 * size * length <= _CACHED_BYTES), 48)


def whitened_squares(lower: Floats, batch: Floats) -> Floats:
    """Return |L c|^2 for each row c of ``batch``, which is overwritten. It uses BLAS, and takes any number of rows."""
    multiply_by_lower(lower, batch)
    return np.einsum("ij,ij->i", batch, batch)


class Whitening:
    """One L, kept in the form that is quickest on this processor, for batches of ``batch_size`` vectors."""

    def __init__(self, lower: Floats) -> None:
        self._lower = lower
        self._packed = _packed(lower) if _is_packed(len(lower)) else None

    def squared_lengths(self, batch: Floats) -> Floats:
        """Return |L c|^2 for each row c of ``batch``, which may be overwritten."""
        if self._packed is None:
            return whitened_squares(self._lower, batch)
        if batch.shape[1] != len(self._lower) or len(batch) % TOGETHER:
            raise ValueError(f"The kernel needs rows of {len(self._lower)} numbers, in groups of {TOGETHER}.")
        sums = new_lanes(len(batch))
        _add_squares(self._packed, batch, sums)
        return np.einsum("ij->i", sums)


def _is_packed(length: int) -> bool:
    return length <= _PACKED_UP_TO and processor.has_wide_registers()


def _packed(lower: Floats) -> Floats:
    """Return bands of rows, one after another, each column by column as far as its diagonal."""
    stops = range((len(lower) - 1) % _BAND + 1, len(lower) + 1, _BAND)
    packed = new_lanes(ACROSS * sum(stops)).reshape(-1, _BAND)
    start = 0
    for stop in stops:
        band = lower[max(stop - _BAND, 0) : stop, :stop]
        packed[start : start + stop, : len(band)] = band.T
        start += stop
    return packed


@bare
def _add_squares(packed: Floats, batch: Floats, sums: Floats) -> None:
    start = 0
    length = batch.shape[1]
    for stop in range((length - 1) % _BAND + 1, length + 1, _BAND):
        for first in range(0, len(batch), TOGETHER):
            _add_band(packed[start : start + stop], batch[first:], sums[first:])
        start += stop


@instruction(llvm.add_band)
def _add_band(band: Floats, batch: Floats, sums: Floats) -> None:
    """To each of the first rows of ``sums``, add the squares of the band's products with that row of ``batch``."""
    products = batch[:TOGETHER, : len(band)] @ band
    sums[:TOGETHER] += np.square(products).reshape(TOGETHER, ACROSS, LANES).sum(axis=1)
