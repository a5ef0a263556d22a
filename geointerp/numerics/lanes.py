"""Eight floats that move through the processor's vector units as one value.

A kriging system of 24 samples is too small for BLAS or for the compiler to vectorise. Eight such systems side by side,
one in each lane, vectorise perfectly, and no lane's result depends on its companions. LLVM maps the type onto whatever
the machine has (SSE, AVX, NEON). Only kernels can call the instructions.
"""

import numpy as np

from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.compiled import instruction
from geointerp.numerics.llvm import lanes as llvm
from geointerp.numerics.llvm.building import HALF_LANES, LANES

Lanes = Floats  # a number in each lane; kernels use it only through instructions
_CACHE_LINE = 64  # bytes


def new_lanes(rows: int) -> Floats:
    """Return zeros for ``load`` and ``store``, each row on a cache line of its own."""
    room = np.zeros((rows + 1) * LANES)
    skip = (-room.ctypes.data % _CACHE_LINE) // room.itemsize
    return room[skip : skip + rows * LANES].reshape(rows, LANES)


@instruction(llvm.load)
def load(array: Floats, row: int) -> Lanes:
    """Return a row of a C-ordered float64 array with ``LANES`` columns."""
    return array[row].copy()


@instruction(llvm.store)
def store(array: Floats, row: int, values: Lanes) -> None:
    """Set a row of a C-ordered float64 array with ``LANES`` columns."""
    array[row] = values


@instruction(llvm.spread)
def spread(number: float) -> Lanes:
    """Return ``number`` in every lane."""
    return np.full(LANES, number, float)


@instruction(llvm.times)
def times(first: Lanes, second: Lanes) -> Lanes:
    """Return first * second."""
    return first * second


@instruction(llvm.minus_product)
def minus_product(total: Lanes, first: Lanes, second: Lanes) -> Lanes:
    """Return total - first * second."""
    return total - first * second


@instruction(llvm.inverse_root)
def inverse_root(values: Lanes, floor: float) -> Lanes:
    """Return 1 / sqrt(values), and 0 in the lanes that are not above ``floor``."""
    return np.where(values > floor, 1 / np.sqrt(values), 0.0)


@instruction(llvm.add_times)
def add_times(array: Floats, start: int, factor: float, values: Lanes) -> None:
    """Add factor * values to a run of a contiguous array."""
    array[start : start + LANES] += factor * values


@instruction(llvm.any_zero)
def any_zero(values: Lanes) -> bool:
    """Return whether any lane is zero."""
    return bool((values == 0).any())


@instruction(llvm.picked)
def picked(matrix: Floats, rows: tuple[int, ...], columns: tuple[int, ...]) -> Lanes:
    """Return ``matrix[rows[lane], columns[lane]]`` in each lane."""
    return matrix[rows, columns]


@instruction(llvm.indices_at)
def indices_at(array: Integers, row: int) -> tuple[int, ...]:
    """Return, as a tuple, a row of a C-ordered array of 64-bit integers with ``LANES`` columns."""
    return tuple(array[row].tolist())


@instruction(llvm.count_lesser)
def count_lesser(keys: Floats, count: int, start: int, ranks: Integers) -> None:
    """For ``HALF_LANES`` keys from ``start`` on, store how many of the first ``count`` are less. All have 32 bits."""
    run = slice(start, start + HALF_LANES)
    ranks[run] = (keys[:count, None] < keys[run]).sum(axis=0)
