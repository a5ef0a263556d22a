"""The one BLAS routine that NumPy lacks and that SciPy's wrapper would run under the interpreter lock."""

import ctypes
from functools import cache
from typing import Any

from geointerp.numerics.arrays import Floats


def multiply_by_lower(lower: Floats, rows: Floats) -> None:
    """Replace each row r by ``lower @ r``, in half the time of a full product. Both are C-ordered float64."""
    assert all(
        each.flags.c_contiguous and each.dtype == float and each.shape[1] == len(lower) for each in (lower, rows)
    )
    size, count, one = (
        ctypes.byref(each) for each in (ctypes.c_int(len(lower)), ctypes.c_int(len(rows)), ctypes.c_double(1))
    )
    # Fortran sees both transposed, so the triangle is an upper one.
    _dtrmm()(b"L", b"U", b"T", b"N", size, count, one, lower.ctypes.data, size, rows.ctypes.data, size)


@cache
def _dtrmm() -> Any:
    from numba.extending import get_cython_function_address

    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 11)(
        get_cython_function_address("scipy.linalg.cython_blas", "dtrmm")
    )
