"""Small Cholesky factorisations, eight at a time."""

from geointerp.numerics.arrays import Floats
from geointerp.numerics.compiled import bare
from geointerp.numerics.lanes import inverse_root, load, minus_product, new_lanes, store, times


def new_systems(rows: int) -> Floats:
    """Room for ``LANES`` square matrices: entry (i, j) of each is in row ``i * rows + j``."""
    return new_lanes((rows + 4) * rows)


@bare
def eliminate(systems: Floats, rows: int, size: int, floor: float) -> None:
    """Eliminate the first ``size`` variables from the lower triangles [[C, .], [B', D]], in place.

    C becomes its Cholesky factor L, with the diagonal inverted; B' becomes (L^-1 B)'; D becomes D - B' C^-1 B. A
    variable whose pivot is not above ``floor`` is left out, and has 0 on the diagonal.
    """
    # Two columns of four rows at a time share their loads; new_systems leaves spare rows for the overrun.
    for j in range(0, rows, 2):
        known, first_row, second_row = min(j, size), j * rows, (j + 1) * rows
        scale = next_scale = link = load(systems, first_row + j)
        for i in range(j, rows, 4):
            r0, r1, r2, r3 = i * rows, (i + 1) * rows, (i + 2) * rows, (i + 3) * rows
            s0, s1 = load(systems, r0 + j), load(systems, r1 + j)
            s2, s3 = load(systems, r2 + j), load(systems, r3 + j)
            u0, u1 = load(systems, r0 + j + 1), load(systems, r1 + j + 1)
            u2, u3 = load(systems, r2 + j + 1), load(systems, r3 + j + 1)
            for t in range(known):
                first, second = load(systems, first_row + t), load(systems, second_row + t)
                a0, a1 = load(systems, r0 + t), load(systems, r1 + t)
                a2, a3 = load(systems, r2 + t), load(systems, r3 + t)
                s0, u0 = minus_product(s0, a0, first), minus_product(u0, a0, second)
                s1, u1 = minus_product(s1, a1, first), minus_product(u1, a1, second)
                s2, u2 = minus_product(s2, a2, first), minus_product(u2, a2, second)
                s3, u3 = minus_product(s3, a3, first), minus_product(u3, a3, second)
            if j < size:
                if i == j:
                    scale = inverse_root(s0, floor)
                s0 = scale if i == j else times(s0, scale)
                s1, s2, s3 = times(s1, scale), times(s2, scale), times(s3, scale)
                if i == j:
                    link = s1
                u0, u1 = minus_product(u0, s0, link), minus_product(u1, s1, link)
                u2, u3 = minus_product(u2, s2, link), minus_product(u3, s3, link)
            if j + 1 < size:
                if i == j:
                    next_scale = inverse_root(u1, floor)
                u1 = next_scale if i == j else times(u1, next_scale)
                u0, u2, u3 = times(u0, next_scale), times(u2, next_scale), times(u3, next_scale)
            store(systems, r0 + j, s0)
            store(systems, r1 + j, s1)
            store(systems, r2 + j, s2)
            store(systems, r3 + j, s3)
            if j + 1 < rows:
                if i > j:
                    store(systems, r0 + j + 1, u0)
                store(systems, r1 + j + 1, u1)
                store(systems, r2 + j + 1, u2)
                store(systems, r3 + j + 1, u3)
