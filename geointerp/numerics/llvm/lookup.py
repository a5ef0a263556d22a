"""The LLVM for ``numerics/lookup.py``, and the shape of a table, which both need."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from geointerp.numerics.llvm.building import LANES, LANES_TYPE, Lowering, fused, item_pointer, like, shuffled

# A table covers t^2 from 2^LOWEST to 2^HIGHEST, with 2^PIECE_BITS pieces to each power of two.
LOWEST = -84
HIGHEST = 19
PIECE_BITS = 5
COEFFICIENTS = 6  # of each piece

# A float64 has 52 bits of mantissa, below an exponent that is stored plus 1023.
BITS_OF_LOWEST = (1023 + LOWEST) << 52
BITS_OF_HIGHEST = (1023 + HIGHEST) << 52
BITS_OF_ONE = 1023 << 52
BITS_WITHIN_PIECE = 52 - PIECE_BITS
PIECE_CENTRE = 1 + 0.5 ** (PIECE_BITS + 1)


def look_up(typing: Any, tables_type: Any, which_type: Any, squared_type: Any) -> Lowering:
    """Write the choice of a piece, the loads of its coefficients, and Horner's rule."""
    if tables_type.layout != "C":
        return None
    has_lanes = squared_type == LANES_TYPE
    load_coefficients = _coefficients_in_lanes if has_lanes else _coefficients

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        tables, which, squared = arguments
        table = item_pointer(context, builder, tables_type, tables, [which, 0, 0])
        start, offset = _place(builder, squared)
        *lower, total = load_coefficients(builder, table, start)
        for coefficient in reversed(lower):
            total = fused(builder, offset, total, coefficient)
        return total

    number_type = LANES_TYPE if has_lanes else types.float64
    return number_type(tables_type, types.intp, number_type), build


def _place(builder: Any, squared: Any) -> tuple[Any, Any]:
    """Return where the piece begins in the table, and the quintic's argument."""

    def constant(number: float) -> Any:
        kind = ir.IntType(64) if isinstance(number, int) else ir.DoubleType()
        return like(builder, kind(number), squared)

    bits = builder.bitcast(squared, constant(0).type)
    for beyond, limit in ((">", constant(BITS_OF_HIGHEST)), ("<", constant(BITS_OF_LOWEST))):
        bits = builder.select(builder.icmp_unsigned(beyond, bits, limit), limit, bits)
    piece = builder.lshr(builder.sub(bits, constant(BITS_OF_LOWEST)), constant(BITS_WITHIN_PIECE))
    within = builder.or_(builder.and_(bits, constant((1 << BITS_WITHIN_PIECE) - 1)), constant(BITS_OF_ONE))
    start = builder.mul(piece, constant(COEFFICIENTS))
    offset = builder.fsub(builder.bitcast(within, squared.type), constant(PIECE_CENTRE))
    return start, offset


def _coefficients(builder: Any, table: Any, start: Any) -> list[Any]:
    piece = builder.gep(table, [start])
    return [builder.load(builder.gep(piece, [cgutils.intp_t(power)])) for power in range(COEFFICIENTS)]


def _coefficients_in_lanes(builder: Any, table: Any, starts: Any) -> list[Any]:
    """Load the coefficients two at a time and shuffle them apart, which is far quicker than a processor's gather."""
    pair_pointer = ir.VectorType(ir.DoubleType(), 2).as_pointer()
    offsets = [builder.extract_element(starts, cgutils.int32_t(lane)) for lane in range(LANES)]
    pieces = [builder.bitcast(builder.gep(table, [offset]), pair_pointer) for offset in offsets]
    coefficients = []
    for pair in range(COEFFICIENTS // 2):
        pairs = [builder.load(builder.gep(piece, [cgutils.intp_t(pair)]), align=8) for piece in pieces]
        even = _joined(builder, pairs[::2])
        odd = _joined(builder, pairs[1::2])
        for side in (0, 1):
            order = [lane // 2 * 2 + lane % 2 * LANES + side for lane in range(LANES)]
            coefficients.append(shuffled(builder, even, odd, order))
    return coefficients


def _joined(builder: Any, pairs: list[Any]) -> Any:
    """Return the pairs end to end, as one vector."""
    if len(pairs) == 1:
        return pairs[0]
    half = len(pairs) // 2
    return shuffled(builder, _joined(builder, pairs[:half]), _joined(builder, pairs[half:]), range(2 * len(pairs)))
