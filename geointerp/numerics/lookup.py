"""A function of t^2 as a table: quintics, on 32 pieces to each power of two.

The piece is read off the bits of t^2, so there is no root, exponential or Bessel function in the loop, and every
function costs the same. A correlation's table is within 1e-12 of its formula; a spherical model's kink at t = 1 falls
on the edge of a piece.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from geointerp.numerics import lanes
from geointerp.numerics.arrays import Floats
from geointerp.numerics.compiled import instruction

_LOWEST, _HIGHEST, _PIECE_BITS = -84, 19, 5
TABLE_ENDS = 2.0**_HIGHEST
_FLOOR, _CEILING = (1023 + _LOWEST) << 52, (1023 + _HIGHEST) << 52
_SHIFT = 52 - _PIECE_BITS
_BITS_OF_ONE = 1023 << 52
_PIECE_CENTRE = 1 + 0.5 ** (_PIECE_BITS + 1)


def table_of(function: Callable[[Floats], Floats], at_zero: float) -> Floats:
    """For any function of t^2. From ``TABLE_ENDS`` on it gives zero."""
    pieces = 1 << _PIECE_BITS
    nodes = np.cos(np.pi * (np.arange(6) + 0.5) / 6)
    mantissas = 1 + (np.arange(pieces)[:, None] + (nodes + 1) / 2) / pieces
    values = function((2.0 ** np.arange(_LOWEST, _HIGHEST)[:, None, None] * mantissas).reshape(-1, 6))
    # Numbers this small would make the solvers' products subnormal, which is very slow.
    values[np.abs(values[:, -1]) < 1e-30] = 0
    table = np.linalg.solve(np.vander(nodes, increasing=True), values.T).T * (2.0 * pieces) ** np.arange(6)
    table[0] = (at_zero, 0, 0, 0, 0, 0)
    return np.ascontiguousarray(np.vstack([table, np.zeros(6)]))


@instruction
def look_up(typing: Any, tables: Any, which: Any, squared: Any) -> Any:
    """Table ``which`` of the C-ordered ``tables`` at t^2 = ``squared``, a number or lanes. Only kernels can call it."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, zero = context.make_array(tables)(context, builder, arguments[0]), cgutils.intp_t(0)
        table = cgutils.get_item_pointer(context, builder, tables, array, [arguments[1], zero, zero])
        start, u = _place(builder, arguments[2])
        *lower, total = (_coefficients_in_lanes if kind == lanes.TYPE else _coefficients)(builder, table, start)
        for coefficient in reversed(lower):
            total = lanes.fused(builder, u, total, coefficient)
        return total

    kind = lanes.TYPE if squared == lanes.TYPE else types.float64
    return (kind(tables, types.intp, kind), build) if tables.layout == "C" else None


def _place(builder: Any, squared: Any) -> tuple[Any, Any]:
    """Where the piece begins in the table, and the quintic's argument."""

    def constant(number: float) -> Any:
        return lanes.like(builder, (ir.IntType(64) if isinstance(number, int) else ir.DoubleType())(number), squared)

    bits = builder.bitcast(squared, constant(0).type)
    for beyond, limit in ((">", constant(_CEILING)), ("<", constant(_FLOOR))):
        bits = builder.select(builder.icmp_unsigned(beyond, bits, limit), limit, bits)
    piece = builder.lshr(builder.sub(bits, constant(_FLOOR)), constant(_SHIFT))
    within = builder.or_(builder.and_(bits, constant((1 << _SHIFT) - 1)), constant(_BITS_OF_ONE))
    return builder.mul(piece, constant(6)), builder.fsub(builder.bitcast(within, squared.type), constant(_PIECE_CENTRE))


def _coefficients(builder: Any, table: Any, start: Any) -> list[Any]:
    return [builder.load(builder.gep(builder.gep(table, [start]), [cgutils.intp_t(power)])) for power in range(6)]


def _coefficients_in_lanes(builder: Any, table: Any, starts: Any) -> list[Any]:
    """Loaded two at a time and then shuffled apart, which is far quicker than a processor's own gather."""

    def shuffled(first: Any, second: Any, order: list[int]) -> Any:
        return builder.shuffle_vector(first, second, ir.VectorType(cgutils.int32_t, len(order))(order))

    def joined(parts: list[Any]) -> Any:
        half = len(parts) // 2
        return shuffled(joined(parts[:half]), joined(parts[half:]), list(range(4 * half))) if half else parts[0]

    two, count, found = ir.VectorType(ir.DoubleType(), 2).as_pointer(), lanes.LANES, []
    offsets = [builder.extract_element(starts, cgutils.int32_t(lane)) for lane in range(count)]
    pieces = [builder.bitcast(builder.gep(table, [offset]), two) for offset in offsets]
    for third in range(3):
        pairs = [builder.load(builder.gep(piece, [cgutils.intp_t(third)]), align=8) for piece in pieces]
        even, odd = joined(pairs[::2]), joined(pairs[1::2])
        for side in (0, 1):
            found.append(shuffled(even, odd, [lane // 2 * 2 + lane % 2 * count + side for lane in range(count)]))
    return found
