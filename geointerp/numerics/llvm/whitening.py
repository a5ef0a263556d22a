"""The LLVM for ``numerics/whitening.py``, and the shape of a band, which both need."""

from typing import Any

from numba import types
from numba.core import cgutils

from geointerp.numerics.llvm.building import LANES, VECTOR, Lowering, fused, item_pointer

ACROSS = 3  # values of lanes in a band's column
TOGETHER = 8  # vectors that share each load of that column


def add_band(typing: Any, band_type: Any, batch_type: Any, sums_type: Any) -> Lowering:
    """Write a loop over the band's columns that keeps all ``ACROSS * TOGETHER`` products in registers."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        band, batch, sums = arguments

        def lanes_pointer(array_type: Any, array: Any, row: Any, column: int) -> Any:
            first = item_pointer(context, builder, array_type, array, [row, column])
            return builder.bitcast(first, VECTOR.as_pointer())

        products = [[cgutils.alloca_once_value(builder, VECTOR(None)) for _ in range(ACROSS)] for _ in range(TOGETHER)]
        columns = builder.extract_value(context.make_array(band_type)(context, builder, band).shape, 0)
        with cgutils.for_range(builder, columns) as loop:
            column = [
                builder.load(lanes_pointer(band_type, band, loop.index, part * LANES), align=8)
                for part in range(ACROSS)
            ]
            for row, totals in enumerate(products):
                entry = builder.load(item_pointer(context, builder, batch_type, batch, [row, loop.index]))
                for part, total in zip(column, totals, strict=True):
                    builder.store(fused(builder, entry, part, builder.load(total)), total)
        for row, totals in enumerate(products):
            out = lanes_pointer(sums_type, sums, row, 0)
            for product in map(builder.load, totals):
                builder.store(fused(builder, product, product, builder.load(out, align=8)), out, align=8)
        return context.get_dummy_value()

    return types.void(band_type, batch_type, sums_type), build
