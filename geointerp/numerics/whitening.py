"""|L c|^2 for one lower triangle L and many vectors c, which is nearly all the work of global kriging's variance.

BLAS packs L anew at each call, and stores products that are only to be squared. A kernel that does neither is a sixth
quicker, if the vectors fit in the processor's cache and 24 sums of lanes fit in its registers.
"""

from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils

from geointerp.numerics import lanes
from geointerp.numerics.arrays import Floats
from geointerp.numerics.blas import multiply_by_lower
from geointerp.numerics.compiled import bare, instruction
from geointerp.numerics.lanes import LANES, new_lanes

_CACHED_BYTES, _PACKED_UP_TO = 800_000, 2000
_ACROSS, _TOGETHER = 3, 8  # values of lanes in a band's column, and vectors that share each load of them
_BAND = _ACROSS * LANES
LARGEST_BATCH = 384


def batch_size(length: int) -> int:
    """How many vectors of this length are best taken at once. It divides ``LARGEST_BATCH``."""
    if not _is_packed(length):
        return LARGEST_BATCH
    return next((size for size in (384, 192, 96) if 8 * size * length <= _CACHED_BYTES), 48)


class Whitening:
    def __init__(self, lower: Floats) -> None:
        self._lower, self._packed = lower, _packed(lower) if _is_packed(len(lower)) else None

    def squared_lengths(self, batch: Floats) -> Floats:
        """For each row of ``batch``, which may be overwritten."""
        if self._packed is None:
            multiply_by_lower(self._lower, batch)
            return np.einsum("ij,ij->i", batch, batch)
        assert batch.shape[1] == len(self._lower)
        assert len(batch) % _TOGETHER == 0
        sums = new_lanes(len(batch))
        _add_squares(self._packed, batch, sums)
        return np.einsum("ij->i", sums)


def _is_packed(length: int) -> bool:
    return length <= _PACKED_UP_TO and lanes.fill_one_register()


def _packed(lower: Floats) -> Floats:
    """Bands of rows, one after another, each column by column as far as its diagonal."""
    stops = range((len(lower) - 1) % _BAND + 1, len(lower) + 1, _BAND)
    packed, start = new_lanes(_ACROSS * sum(stops)).reshape(-1, _BAND), 0
    for stop in stops:
        band = lower[max(stop - _BAND, 0) : stop, :stop]
        packed[start : start + stop, : len(band)] = band.T
        start += stop
    return packed


@bare
def _add_squares(packed: Floats, c: Floats, sums: Floats) -> None:
    start, length = 0, c.shape[1]
    for stop in range((length - 1) % _BAND + 1, length + 1, _BAND):
        for first in range(0, len(c), _TOGETHER):
            _add_band(packed[start : start + stop], c[first:], sums[first:])
        start += stop


@instruction
def _add_band(typing: Any, band: Any, c: Any, sums: Any) -> Any:
    """To each of the first rows of ``sums``, add the squares of the band's products with that row of ``c``."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, number = context.get_value_type(lanes.TYPE), cgutils.intp_t

        def pointer(argument: int, row: Any, column: Any) -> Any:
            kind = signature.args[argument]
            array = context.make_array(kind)(context, builder, arguments[argument])
            found = cgutils.get_item_pointer(context, builder, kind, array, [row, column])
            return found if argument == 1 else builder.bitcast(found, vector.as_pointer())

        products = [
            [cgutils.alloca_once_value(builder, vector(None)) for _ in range(_ACROSS)] for _ in range(_TOGETHER)
        ]
        columns = builder.extract_value(context.make_array(band)(context, builder, arguments[0]).shape, 0)
        with cgutils.for_range(builder, columns) as j:
            column = [builder.load(pointer(0, j.index, number(part * LANES)), align=8) for part in range(_ACROSS)]
            for row, totals in enumerate(products):
                entry = builder.load(pointer(1, number(row), j.index))
                for part, total in zip(column, totals, strict=True):
                    builder.store(lanes.fused(builder, entry, part, builder.load(total)), total)
        for row, totals in enumerate(products):
            out = pointer(2, number(row), number(0))
            for product in map(builder.load, totals):
                builder.store(lanes.fused(builder, product, product, builder.load(out, align=8)), out, align=8)
        return context.get_dummy_value()

    return types.void(band, c, sums), build
