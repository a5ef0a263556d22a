"""Eight floats that move through the processor's vector units as one value.

A kriging system of 24 samples is too small for BLAS or for the compiler to vectorise. Eight such systems side by side,
one in each lane, vectorise perfectly, and no lane's result depends on its companions. LLVM maps the type onto whatever
the machine has (SSE, AVX, NEON). The instructions exist only inside kernels.
"""

from functools import cache
from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model

from geointerp.numerics.arrays import Floats
from geointerp.numerics.compiled import instruction

LANES = 8
HALF_LANES = 2 * LANES  # of 32 bits each
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_ZERO = ir.Constant(_VECTOR, [0.0] * LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="geointerp.Lanes")


TYPE = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


@cache
def fill_one_register() -> bool:
    """Whether this processor has registers of all the lanes, of which it then has 32."""
    try:
        return bool(binding.get_host_cpu_features().get("avx512f"))
    except RuntimeError:
        return False


def new_lanes(rows: int) -> Floats:
    """Zeros for ``load`` and ``store``, each row on a cache line of its own."""
    room = np.zeros((rows + 1) * LANES)
    skip = (-room.ctypes.data % 64) // 8
    return room[skip : skip + rows * LANES].reshape(rows, LANES)


def _run_at(context: Any, builder: Any, array_type: Any, array: Any, start: Any, kind: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [start]), kind.as_pointer())


def _address(context: Any, builder: Any, signature: Any, arguments: Any, kind: Any = _VECTOR) -> Any:
    start = builder.mul(arguments[1], cgutils.intp_t(LANES))
    return _run_at(context, builder, signature.args[0], arguments[0], start, kind)


def side_by_side(builder: Any, numbers: list[Any]) -> Any:
    """For instructions: one value with a number in each lane."""
    vector = ir.VectorType(numbers[0].type, len(numbers))(ir.Undefined)
    for lane, number in enumerate(numbers):
        vector = builder.insert_element(vector, number, cgutils.int32_t(lane))
    return vector


def like(builder: Any, number: Any, other: Any) -> Any:
    """For instructions: ``number``, in every lane if ``other`` has lanes."""
    if isinstance(number.type, ir.VectorType) or not isinstance(other.type, ir.VectorType):
        return number
    first, lanes = side_by_side(builder, [number]), other.type.count
    return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, lanes)([0] * lanes))


def fused(builder: Any, first: Any, second: Any, addend: Any) -> Any:
    """For instructions: first * second + addend, which rounds in a lane just as it does alone."""
    kind = second.type
    name = f"llvm.fmuladd.v{kind.count}f64" if isinstance(kind, ir.VectorType) else "llvm.fmuladd.f64"
    function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(kind, [kind] * 3), name)
    return builder.call(function, [like(builder, first, second), second, addend])


@instruction
def load(typing: Any, array: Any, row: Any) -> Any:
    """Row ``row`` of a C-ordered float64 array with ``LANES`` columns."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return TYPE(array, types.int64), build


@instruction
def store(typing: Any, array: Any, row: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return types.void(array, types.int64, TYPE), build


@instruction
def spread(typing: Any, number: Any) -> Any:
    """``number`` in every lane."""
    return TYPE(types.float64), lambda context, builder, signature, arguments: like(builder, arguments[0], _ZERO)


@instruction
def times(typing: Any, first: Any, second: Any) -> Any:
    return TYPE(TYPE, TYPE), lambda context, builder, signature, arguments: builder.fmul(*arguments)


@instruction
def minus_product(typing: Any, total: Any, first: Any, second: Any) -> Any:
    """total - first * second."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        product = builder.fmul(arguments[1], arguments[2], flags=["contract"])
        return builder.fsub(arguments[0], product, flags=["contract"])

    return TYPE(TYPE, TYPE, TYPE), build


@instruction
def inverse_root(typing: Any, value: Any, floor: Any) -> Any:
    """1 / sqrt(value), and 0 in the lanes that are not above the number ``floor``."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        floors = like(builder, arguments[1], _ZERO)
        root = cgutils.get_or_insert_function(builder.module, ir.FunctionType(_VECTOR, [_VECTOR]), "llvm.sqrt.v8f64")
        inverse = builder.fdiv(ir.Constant(_VECTOR, [1.0] * LANES), builder.call(root, [arguments[0]]))
        return builder.select(builder.fcmp_ordered(">", arguments[0], floors), inverse, _ZERO)

    return TYPE(TYPE, types.float64), build


@instruction
def add_times(typing: Any, array: Any, start: Any, factor: Any, values: Any) -> Any:
    """``array[start : start + LANES] += factor * values``, in a contiguous array."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        run = _run_at(context, builder, array, arguments[0], arguments[1], _VECTOR)
        builder.store(fused(builder, arguments[2], arguments[3], builder.load(run, align=8)), run, align=8)
        return context.get_dummy_value()

    return (types.void(array, types.int64, types.float64, TYPE), build) if array.layout == "C" else None


@instruction
def any_zero(typing: Any, values: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = builder.bitcast(builder.fcmp_ordered("==", arguments[0], _ZERO), ir.IntType(LANES))
        return cgutils.is_not_null(builder, flags)

    return types.boolean(TYPE), build


@instruction
def picked(typing: Any, matrix: Any, rows: Any, columns: Any) -> Any:
    """``matrix[rows[lane], columns[lane]]`` in each lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(matrix)(context, builder, arguments[0])
        places = zip(*(cgutils.unpack_tuple(builder, each) for each in arguments[1:]), strict=True)
        pointers = (cgutils.get_item_pointer(context, builder, matrix, array, place) for place in places)
        return side_by_side(builder, [builder.load(pointer) for pointer in pointers])

    return TYPE(matrix, rows, columns), build


@instruction
def indices_at(typing: Any, array: Any, row: Any) -> Any:
    """Row ``row`` of a C-ordered array of 64-bit integers with ``LANES`` columns, as a tuple."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments, ir.ArrayType(ir.IntType(64), LANES)))

    return types.UniTuple(types.int64, LANES)(array, types.int64), build


@instruction
def count_lesser(typing: Any, keys: Any, count: Any, start: Any, ranks: Any) -> Any:
    """For ``HALF_LANES`` keys from ``start`` on, store how many of the first ``count`` are less. All have 32 bits."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        floats, integers = ir.VectorType(ir.FloatType(), HALF_LANES), ir.VectorType(ir.IntType(32), HALF_LANES)
        own = builder.load(_run_at(context, builder, keys, arguments[0], arguments[2], floats), align=4)
        total = cgutils.alloca_once_value(builder, integers([0] * HALF_LANES))
        with cgutils.for_range(builder, arguments[1]) as loop:
            other = builder.load(_run_at(context, builder, keys, arguments[0], loop.index, ir.FloatType()))
            is_less = builder.fcmp_ordered("<", like(builder, other, own), own)
            builder.store(builder.add(builder.load(total), builder.zext(is_less, integers)), total)
        builder.store(builder.load(total), _run_at(context, builder, ranks, arguments[3], arguments[2], integers), 4)
        return context.get_dummy_value()

    return types.void(keys, types.int64, types.int64, ranks), build
