"""BLAS and LAPACK routines that NumPy lacks, and that SciPy's wrappers would run under the interpreter lock."""

import ctypes
from functools import cache
from typing import Any

import numpy as np

from geointerp.numerics.arrays import Floats


def multiply_by_lower(lower: Floats, rows: Floats) -> None:
    """Replace each row r by ``lower @ r``, in half the time of a full product. Both are C-ordered float64."""
    for array in (lower, rows):
        _check_columns(array, len(lower))
    size = ctypes.byref(ctypes.c_int(len(lower)))
    count = ctypes.byref(ctypes.c_int(len(rows)))
    one = ctypes.byref(ctypes.c_double(1))
    # Fortran sees both transposed, so the triangle is an upper one.
    multiply = _routine("blas", "dtrmm", 11)
    multiply(b"L", b"U", b"T", b"N", size, count, one, lower.ctypes.data, size, rows.ctypes.data, size)


def invert_factor(matrix: Floats, least_pivot: float) -> None:
    """Replace the lower triangle of C = L L' by L^-1. Raises LinAlgError if a squared pivot is under the least."""
    _check_columns(matrix, len(matrix))
    size = ctypes.byref(ctypes.c_int(len(matrix)))
    failed = ctypes.c_int(0)
    _routine("lapack", "dpotrf", 5)(b"U", size, matrix.ctypes.data, size, ctypes.byref(failed))
    if failed.value or matrix.diagonal().min() ** 2 < least_pivot:
        raise np.linalg.LinAlgError
    _routine("lapack", "dtrtri", 6)(b"U", b"N", size, matrix.ctypes.data, size, ctypes.byref(failed))


def _check_columns(array: Floats, columns: int) -> None:
    """The routines are given bare addresses, and would read any other array wrongly."""
    if not array.flags.c_contiguous or array.dtype != float or array.shape[1] != columns:
        raise ValueError(f"BLAS needs contiguous rows of {columns} floats.")


@cache
def _routine(library: str, name: str, arguments: int) -> Any:
    from numba.extending import get_cython_function_address

    address = get_cython_function_address(f"scipy.linalg.cython_{library}", name)
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arguments)(address)
