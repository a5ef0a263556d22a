"""Locations inside kernels: tuples of two or three floats, which stay in registers.

A kernel is given ``axes``, which is (0, 1) or (0, 1, 2). Its length is part of its type, so one source compiles to
unrolled code for the plane and for space. Only that length is used, so any vector can stand in for ``axes``.
A vector of lanes is eight locations at once, each with the same result as alone.
Only kernels can call the instructions.
"""

import operator
from typing import Any, TypeVar

from geointerp.numerics.arrays import Floats
from geointerp.numerics.compiled import instruction
from geointerp.numerics.lanes import LANES, Lanes
from geointerp.numerics.llvm import vectors as llvm

Axes = tuple[int, ...]
Vector = tuple[float, ...]
Number = TypeVar("Number", float, Lanes)


def axes_of(locations: Floats) -> Axes:
    """Return the ``axes`` that tell a kernel how many coordinates these locations have."""
    return tuple(range(locations.shape[1]))


@instruction(llvm.vector_at)
def vector_at(array: Floats, row: int, axes: Axes | Vector) -> Vector:
    """Return ``array[row]``."""
    return (array[row, 0], array[row, 1]) if len(axes) == 2 else (array[row, 0], array[row, 1], array[row, 2])


@instruction(llvm.vectors_at)
def vectors_at(array: Floats, row: int, axes: Axes | Vector) -> tuple[Lanes, ...]:
    """Return ``array[row : row + LANES]``. The caller must know that those vectors follow each other with no gap."""
    return tuple(array[row : row + LANES].T.copy())


@instruction(llvm.vectors_in)
def vectors_in(array: Floats, index: int, axes: Axes | Vector) -> tuple[Lanes, ...]:
    """Return vector ``index`` of an array of lanes that has a row for each axis of each vector."""
    start = index * len(axes)
    return tuple(array[start : start + len(axes)].copy())


@instruction(llvm.matrix_at)
def matrix_at(array: Floats, index: int, axes: Axes | Vector) -> tuple[Vector, ...]:
    """Return the square matrix ``array[index]``, as a tuple of rows."""
    return tuple(tuple(row) for row in array[index, : len(axes), : len(axes)])


@instruction(llvm.plus)
def plus(first: tuple[Number, ...], second: tuple[Any, ...]) -> tuple[Number, ...]:
    """Return first + second. The second may have lanes only if the first has."""
    return tuple(map(operator.add, first, second))


@instruction(llvm.minus)
def minus(first: tuple[Number, ...], second: tuple[Any, ...]) -> tuple[Number, ...]:
    """Return first - second. The second may have lanes only if the first has."""
    return tuple(map(operator.sub, first, second))


@instruction(llvm.squared_length)
def squared_length(vector: tuple[Number, ...]) -> Number:
    """Return the sum of the squares of the coordinates."""
    return _dot(vector, vector)


@instruction(llvm.transformed)
def transformed(matrix: tuple[Vector, ...], vector: tuple[Number, ...]) -> tuple[Number, ...]:
    """Return ``matrix @ vector``."""
    return tuple(_dot(row, vector) for row in matrix)


def _dot(first: tuple[Any, ...], second: tuple[Any, ...]) -> Any:
    return sum(map(operator.mul, first, second))
