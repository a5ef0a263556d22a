"""Small Cholesky factorisations, eight at a time."""

import numpy as np

from geointerp.numerics.arrays import Floats
from geointerp.numerics.compiled import bare
from geointerp.numerics.lanes import LANES, inverse_root, load, minus_product, store, times


def new_systems(rows: int) -> Floats:
    """Room for ``LANES`` square matrices: entry (i, j) of each is in row ``i * rows + j``. Aligned to cache lines."""
    size = (rows + 3) * rows * LANES
    room = np.zeros(size + 8)
    skip = (-room.ctypes.data % 64) // 8
    return room[skip : skip + size].reshape(((rows + 3) * rows, LANES))


@bare
def eliminate(systems: Floats, rows: int, size: int, floor: float) -> None:
    """Eliminate the first ``size`` variables from the lower triangles [[C, .], [B', D]], in place.

    C becomes its Cholesky factor L, with the diagonal inverted; B' becomes (L^-1 B)'; D becomes D - B' C^-1 B. A
    variable whose pivot is not above ``floor`` is left out, and has 0 on the diagonal.
    """
    for j in range(rows):
        known, pivot_row = min(j, size), j * rows
        scale = load(systems, pivot_row + j)
        # Four rows at a time share the loads of row j; new_systems leaves spare rows for the overrun.
        for i in range(j, rows, 4):
            r0, r1, r2, r3 = i * rows, (i + 1) * rows, (i + 2) * rows, (i + 3) * rows
            s0, s1 = load(systems, r0 + j), load(systems, r1 + j)
            s2, s3 = load(systems, r2 + j), load(systems, r3 + j)
            for t in range(known):
                factor = load(systems, pivot_row + t)
                s0 = minus_product(s0, load(systems, r0 + t), factor)
                s1 = minus_product(s1, load(systems, r1 + t), factor)
                s2 = minus_product(s2, load(systems, r2 + t), factor)
                s3 = minus_product(s3, load(systems, r3 + t), factor)
            if j < size:
                if i == j:
                    scale = inverse_root(s0, floor)
                s0 = scale if i == j else times(s0, scale)
                s1, s2, s3 = times(s1, scale), times(s2, scale), times(s3, scale)
            store(systems, r0 + j, s0)
            store(systems, r1 + j, s1)
            store(systems, r2 + j, s2)
            store(systems, r3 + j, s3)
