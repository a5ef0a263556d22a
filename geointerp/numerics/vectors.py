"""Locations inside kernels: tuples of two or three floats, which stay in registers.

A kernel is given ``axes``, which is (0, 1) or (0, 1, 2). Its length is part of its type, so one source compiles to
unrolled code for the plane and for space. Only that length is used, so any vector can stand in for ``axes``.
A vector of lanes is eight locations at once, each with the same result as alone.
Apart from ``axes_of``, these functions exist only inside kernels.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from geointerp.numerics import lanes
from geointerp.numerics.arrays import Floats
from geointerp.numerics.compiled import instruction
from geointerp.numerics.lanes import LANES

Axes = tuple[int, ...]
Vector = tuple[float, ...]


def axes_of(locations: Floats) -> Axes:
    return tuple(range(locations.shape[1]))


def _loaded(context: Any, builder: Any, array_type: Any, array: Any, indices: list[Any], count: int) -> Any:
    """The first ``count`` numbers along the last axis."""
    array = context.make_array(array_type)(context, builder, array)
    pointers = (
        cgutils.get_item_pointer(context, builder, array_type, array, [*indices, cgutils.intp_t(axis)])
        for axis in range(count)
    )
    return cgutils.pack_array(builder, [builder.load(pointer) for pointer in pointers])


def _pairwise(builder: Any, operation: Any, first: Any, second: Any) -> list[Any]:
    pairs = zip(cgutils.unpack_tuple(builder, first), cgutils.unpack_tuple(builder, second), strict=True)
    return [operation(one, lanes.like(builder, other, one)) for one, other in pairs]


def _dot(builder: Any, first: Any, second: Any) -> Any:
    first, second = cgutils.unpack_tuple(builder, first), cgutils.unpack_tuple(builder, second)
    total = builder.fmul(lanes.like(builder, first[1], second[1]), second[1])
    for axis in range(0, len(first), 2):
        total = lanes.fused(builder, first[axis], second[axis], total)
    return total


@instruction
def vector_at(typing: Any, array: Any, row: Any, axes: Any) -> Any:
    """``array[row]``."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _loaded(context, builder, array, arguments[0], [arguments[1]], len(axes))

    return types.UniTuple(types.float64, len(axes))(array, types.intp, axes), build


@instruction
def vectors_at(typing: Any, array: Any, row: Any, axes: Any) -> Any:
    """``array[row : row + LANES]``. The caller must know that those vectors follow each other with no gap."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data, width = context.make_array(array)(context, builder, arguments[0]).data, len(axes)
        start = builder.gep(data, [builder.mul(arguments[1], cgutils.intp_t(width))])
        whole = builder.load(
            builder.bitcast(start, ir.VectorType(ir.DoubleType(), width * LANES).as_pointer()), align=8
        )
        columns = (list(range(axis, width * LANES, width)) for axis in range(width))
        masks = map(ir.VectorType(cgutils.int32_t, LANES), columns)
        return cgutils.pack_array(builder, [builder.shuffle_vector(whole, whole, mask) for mask in masks])

    return types.UniTuple(lanes.TYPE, len(axes))(array, types.intp, axes), build


@instruction
def vectors_in(typing: Any, array: Any, index: Any, axes: Any) -> Any:
    """Vector ``index`` of an array of lanes that has a row for each axis of each vector."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = context.get_value_type(signature.return_type)
        data = builder.bitcast(context.make_array(array)(context, builder, arguments[0]).data, kind.as_pointer())
        return builder.load(builder.gep(data, [arguments[1]]), align=8)

    return types.UniTuple(lanes.TYPE, len(axes))(array, types.intp, axes), build


@instruction
def matrix_at(typing: Any, array: Any, index: Any, axes: Any) -> Any:
    """The square matrix ``array[index]``, as a tuple of rows."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows = ([arguments[1], cgutils.intp_t(row)] for row in range(len(axes)))
        return cgutils.pack_array(
            builder, [_loaded(context, builder, array, arguments[0], at, len(axes)) for at in rows]
        )

    return types.UniTuple(types.UniTuple(types.float64, len(axes)), len(axes))(array, types.intp, axes), build


@instruction
def plus(typing: Any, first: Any, second: Any) -> Any:
    return first(first, second), lambda _, builder, __, pair: cgutils.pack_array(
        builder, _pairwise(builder, builder.fadd, *pair)
    )


@instruction
def minus(typing: Any, first: Any, second: Any) -> Any:
    return first(first, second), lambda _, builder, __, pair: cgutils.pack_array(
        builder, _pairwise(builder, builder.fsub, *pair)
    )


@instruction
def squared_length(typing: Any, vector: Any) -> Any:
    return vector.dtype(vector), lambda _, builder, __, arguments: _dot(builder, arguments[0], arguments[0])


@instruction
def transformed(typing: Any, matrix: Any, vector: Any) -> Any:
    """``matrix @ vector``."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows = cgutils.unpack_tuple(builder, arguments[0])
        return cgutils.pack_array(builder, [_dot(builder, row, arguments[1]) for row in rows])

    return vector(matrix, vector), build
