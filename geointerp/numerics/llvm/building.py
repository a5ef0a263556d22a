"""The type of a value with lanes, and the pieces of LLVM that several instructions write."""

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LANES = 8
HALF_LANES = 2 * LANES  # of 32 bits each
VECTOR = ir.VectorType(ir.DoubleType(), LANES)

# A signature and the function that writes the code; None refuses the arguments' types.
Lowering = tuple[Any, Callable[..., Any]] | None


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="geointerp.Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, VECTOR)


LANES_TYPE = _LanesType()


def for_kernels(lowering: Callable[..., Lowering]) -> Any:
    """Return the object that a kernel calls to have ``lowering`` write code in place of the call."""
    return intrinsic(lowering)


def item_pointer(context: Any, builder: Any, array_type: Any, array: Any, indices: Sequence[Any]) -> Any:
    """Return a pointer to ``array[indices]``. An index is an LLVM value or a Python integer."""
    fields = context.make_array(array_type)(context, builder, array)
    indices = [cgutils.intp_t(index) if isinstance(index, int) else index for index in indices]
    return cgutils.get_item_pointer(context, builder, array_type, fields, indices)


def run_pointer(context: Any, builder: Any, array_type: Any, array: Any, start: Any, kind: Any) -> Any:
    """Return a pointer to one value of the LLVM type ``kind``, ``start`` items into a contiguous array."""
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [start]), kind.as_pointer())


def side_by_side(builder: Any, numbers: Sequence[Any]) -> Any:
    """Return one value with a number in each lane."""
    vector = ir.VectorType(numbers[0].type, len(numbers))(ir.Undefined)
    for lane, number in enumerate(numbers):
        vector = builder.insert_element(vector, number, cgutils.int32_t(lane))
    return vector


def shuffled(builder: Any, first: Any, second: Any, order: Sequence[int]) -> Any:
    """Return the lanes that ``order`` names, counting through ``first`` and on through ``second``."""
    return builder.shuffle_vector(first, second, ir.VectorType(cgutils.int32_t, len(order))(list(order)))


def like(builder: Any, number: Any, other: Any) -> Any:
    """Return ``number``, in every lane if ``other`` has lanes."""
    if isinstance(number.type, ir.VectorType) or not isinstance(other.type, ir.VectorType):
        return number
    alone = side_by_side(builder, [number])
    return shuffled(builder, alone, alone, [0] * other.type.count)


def call_llvm(builder: Any, name: str, *arguments: Any) -> Any:
    """Call one of LLVM's own functions, whose arguments and result are all floats or all lanes."""
    kind = arguments[0].type
    suffix = f"v{kind.count}f64" if isinstance(kind, ir.VectorType) else "f64"
    signature = ir.FunctionType(kind, [kind] * len(arguments))
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.{suffix}")
    return builder.call(function, arguments)


def fused(builder: Any, first: Any, second: Any, addend: Any) -> Any:
    """Return first * second + addend, which rounds in a lane just as it does alone."""
    return call_llvm(builder, "fmuladd", like(builder, first, second), second, addend)
