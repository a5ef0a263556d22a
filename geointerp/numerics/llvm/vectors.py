"""The LLVM for ``numerics/vectors.py``, which says what each instruction means."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from geointerp.numerics.llvm.building import (
    LANES,
    LANES_TYPE,
    Lowering,
    fused,
    item_pointer,
    like,
    run_pointer,
    shuffled,
)


def _loaded(context: Any, builder: Any, array_type: Any, array: Any, indices: list[Any], count: int) -> Any:
    """Return the first ``count`` numbers along the last axis, as a tuple."""
    pointers = (item_pointer(context, builder, array_type, array, [*indices, axis]) for axis in range(count))
    return cgutils.pack_array(builder, [builder.load(pointer) for pointer in pointers])


def _axis_by_axis(builder: Any, operation: Callable[[Any, Any], Any], first: Any, second: Any) -> Any:
    pairs = zip(cgutils.unpack_tuple(builder, first), cgutils.unpack_tuple(builder, second), strict=True)
    return cgutils.pack_array(builder, [operation(one, like(builder, other, one)) for one, other in pairs])


def _dot(builder: Any, first: Any, second: Any) -> Any:
    first = cgutils.unpack_tuple(builder, first)
    second = cgutils.unpack_tuple(builder, second)
    # The order is fixed, y and then x and z, so that a lane rounds as a number does alone.
    total = builder.fmul(like(builder, first[1], second[1]), second[1])
    for axis in range(0, len(first), 2):
        total = fused(builder, first[axis], second[axis], total)
    return total


def vector_at(typing: Any, array_type: Any, row_type: Any, axes_type: Any) -> Lowering:
    """Write a load for each axis."""
    width = len(axes_type)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, row, _ = arguments
        return _loaded(context, builder, array_type, array, [row], width)

    return types.UniTuple(types.float64, width)(array_type, types.intp, axes_type), build


def vectors_at(typing: Any, array_type: Any, row_type: Any, axes_type: Any) -> Lowering:
    """Write one wide load, and a shuffle for each axis."""
    width = len(axes_type)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, row, _ = arguments
        start = builder.mul(row, cgutils.intp_t(width))
        kind = ir.VectorType(ir.DoubleType(), width * LANES)
        whole = builder.load(run_pointer(context, builder, array_type, array, start, kind), align=8)
        columns = [shuffled(builder, whole, whole, range(axis, width * LANES, width)) for axis in range(width)]
        return cgutils.pack_array(builder, columns)

    return types.UniTuple(LANES_TYPE, width)(array_type, types.intp, axes_type), build


def vectors_in(typing: Any, array_type: Any, index_type: Any, axes_type: Any) -> Lowering:
    """Write one load of a tuple of lanes."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, index, _ = arguments
        kind = context.get_value_type(signature.return_type)
        first = run_pointer(context, builder, array_type, array, cgutils.intp_t(0), kind)
        return builder.load(builder.gep(first, [index]), align=8)

    return types.UniTuple(LANES_TYPE, len(axes_type))(array_type, types.intp, axes_type), build


def matrix_at(typing: Any, array_type: Any, index_type: Any, axes_type: Any) -> Lowering:
    """Write a load for each entry."""
    width = len(axes_type)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, index, _ = arguments
        rows = [_loaded(context, builder, array_type, array, [index, row], width) for row in range(width)]
        return cgutils.pack_array(builder, rows)

    matrix_type = types.UniTuple(types.UniTuple(types.float64, width), width)
    return matrix_type(array_type, types.intp, axes_type), build


def plus(typing: Any, first_type: Any, second_type: Any) -> Lowering:
    """Write a sum for each axis."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _axis_by_axis(builder, builder.fadd, *arguments)

    return first_type(first_type, second_type), build


def minus(typing: Any, first_type: Any, second_type: Any) -> Lowering:
    """Write a difference for each axis."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _axis_by_axis(builder, builder.fsub, *arguments)

    return first_type(first_type, second_type), build


def squared_length(typing: Any, vector_type: Any) -> Lowering:
    """Write the vector's dot product with itself."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _dot(builder, arguments[0], arguments[0])

    return vector_type.dtype(vector_type), build


def transformed(typing: Any, matrix_type: Any, vector_type: Any) -> Lowering:
    """Write a dot product for each row."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        matrix, vector = arguments
        rows = cgutils.unpack_tuple(builder, matrix)
        return cgutils.pack_array(builder, [_dot(builder, row, vector) for row in rows])

    return vector_type(matrix_type, vector_type), build
