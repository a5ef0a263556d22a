"""The LLVM for ``numerics/lanes.py``, which says what each instruction means."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from geointerp.numerics.llvm.building import (
    HALF_LANES,
    LANES,
    LANES_TYPE,
    VECTOR,
    Lowering,
    call_llvm,
    fused,
    item_pointer,
    like,
    run_pointer,
    side_by_side,
)

_ZEROS = ir.Constant(VECTOR, [0.0] * LANES)
_ONES = ir.Constant(VECTOR, [1.0] * LANES)


def _row_pointer(context: Any, builder: Any, array_type: Any, array: Any, row: Any, kind: Any = VECTOR) -> Any:
    start = builder.mul(row, cgutils.intp_t(LANES))
    return run_pointer(context, builder, array_type, array, start, kind)


def load(typing: Any, array_type: Any, row_type: Any) -> Lowering:
    """Write one load of a vector, which need not be aligned."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, row = arguments
        return builder.load(_row_pointer(context, builder, array_type, array, row), align=8)

    return LANES_TYPE(array_type, types.int64), build


def store(typing: Any, array_type: Any, row_type: Any, values_type: Any) -> Lowering:
    """Write one store of a vector, which need not be aligned."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, row, values = arguments
        builder.store(values, _row_pointer(context, builder, array_type, array, row), align=8)
        return context.get_dummy_value()

    return types.void(array_type, types.int64, LANES_TYPE), build


def spread(typing: Any, number_type: Any) -> Lowering:
    """Write a broadcast."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return like(builder, arguments[0], _ZEROS)

    return LANES_TYPE(types.float64), build


def times(typing: Any, first_type: Any, second_type: Any) -> Lowering:
    """Write a product that is never fused with a sum."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fmul(*arguments)

    return LANES_TYPE(LANES_TYPE, LANES_TYPE), build


def minus_product(typing: Any, total_type: Any, first_type: Any, second_type: Any) -> Lowering:
    """Write a product and a difference that the processor may fuse."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        total, first, second = arguments
        product = builder.fmul(first, second, flags=["contract"])
        return builder.fsub(total, product, flags=["contract"])

    return LANES_TYPE(LANES_TYPE, LANES_TYPE, LANES_TYPE), build


def inverse_root(typing: Any, values_type: Any, floor_type: Any) -> Lowering:
    """Write the root of every lane, and then a choice between it and zero, so that there is no branch."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, floor = arguments
        floors = like(builder, floor, values)
        inverse = builder.fdiv(_ONES, call_llvm(builder, "sqrt", values))
        return builder.select(builder.fcmp_ordered(">", values, floors), inverse, _ZEROS)

    return LANES_TYPE(LANES_TYPE, types.float64), build


def add_times(typing: Any, array_type: Any, start_type: Any, factor_type: Any, values_type: Any) -> Lowering:
    """Write a load, a fused product and sum, and a store."""
    if array_type.layout != "C":
        return None

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, start, factor, values = arguments
        run = run_pointer(context, builder, array_type, array, start, VECTOR)
        builder.store(fused(builder, factor, values, builder.load(run, align=8)), run, align=8)
        return context.get_dummy_value()

    return types.void(array_type, types.int64, types.float64, LANES_TYPE), build


def any_zero(typing: Any, values_type: Any) -> Lowering:
    """Write a comparison whose eight flags are tested as one integer."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = builder.fcmp_ordered("==", arguments[0], _ZEROS)
        return cgutils.is_not_null(builder, builder.bitcast(flags, ir.IntType(LANES)))

    return types.boolean(LANES_TYPE), build


def picked(typing: Any, matrix_type: Any, rows_type: Any, columns_type: Any) -> Lowering:
    """Write a load for each lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        matrix, rows, columns = arguments
        places = zip(cgutils.unpack_tuple(builder, rows), cgutils.unpack_tuple(builder, columns), strict=True)
        numbers = [builder.load(item_pointer(context, builder, matrix_type, matrix, place)) for place in places]
        return side_by_side(builder, numbers)

    return LANES_TYPE(matrix_type, rows_type, columns_type), build


def indices_at(typing: Any, array_type: Any, row_type: Any) -> Lowering:
    """Write one load of a tuple."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, row = arguments
        indices = ir.ArrayType(ir.IntType(64), LANES)
        return builder.load(_row_pointer(context, builder, array_type, array, row, indices))

    return types.UniTuple(types.int64, LANES)(array_type, types.int64), build


def count_lesser(typing: Any, keys_type: Any, count_type: Any, start_type: Any, ranks_type: Any) -> Lowering:
    """Write a loop that compares each key with sixteen others at once."""
    floats = ir.VectorType(ir.FloatType(), HALF_LANES)
    integers = ir.VectorType(ir.IntType(32), HALF_LANES)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        keys, count, start, ranks = arguments
        own = builder.load(run_pointer(context, builder, keys_type, keys, start, floats), align=4)
        total = cgutils.alloca_once_value(builder, integers([0] * HALF_LANES))
        with cgutils.for_range(builder, count) as loop:
            other = builder.load(run_pointer(context, builder, keys_type, keys, loop.index, ir.FloatType()))
            is_less = builder.fcmp_ordered("<", like(builder, other, own), own)
            builder.store(builder.add(builder.load(total), builder.zext(is_less, integers)), total)
        builder.store(builder.load(total), run_pointer(context, builder, ranks_type, ranks, start, integers), align=4)
        return context.get_dummy_value()

    return types.void(keys_type, types.int64, types.int64, ranks_type), build
