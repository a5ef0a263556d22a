"""Small Cholesky factorisations, eight at a time."""

from geointerp.numerics.arrays import Floats
from geointerp.numerics.compiled import bare
from geointerp.numerics.lanes import inverse_root, load, minus_product, new_lanes, store, times


def new_systems(rows: int) -> Floats:
    """Return room for ``LANES`` square matrices: entry (i, j) of each is in row ``i * rows + j``."""
    return new_lanes((rows + 4) * rows)


@bare
def eliminate(systems: Floats, rows: int, size: int, floor: float) -> None:
    """Eliminate the first ``size`` variables from the lower triangles [[C, .], [B', D]], in place.

    C becomes its Cholesky factor L, with the diagonal inverted; B' becomes (L^-1 B)'; D becomes D - B' C^-1 B. A
    variable whose pivot is not above ``floor`` is left out, and has 0 on the diagonal.
    """
    # Two columns of four rows at a time share their loads; new_systems leaves spare rows for the overrun.
    for j in range(0, rows, 2):
        known = min(j, size)
        first_row = j * rows
        second_row = (j + 1) * rows
        scale = next_scale = link = load(systems, first_row + j)
        for i in range(j, rows, 4):
            r0 = i * rows
            r1 = (i + 1) * rows
            r2 = (i + 2) * rows
            r3 = (i + 3) * rows
            s0 = load(systems, r0 + j)
            s1 = load(systems, r1 + j)
            s2 = load(systems, r2 + j)
            s3 = load(systems, r3 + j)
            u0 = load(systems, r0 + j + 1)
            u1 = load(systems, r1 + j + 1)
            u2 = load(systems, r2 + j + 1)
            u3 = load(systems, r3 + j + 1)
            for t in range(known):
                first = load(systems, first_row + t)
                second = load(systems, second_row + t)
                a0 = load(systems, r0 + t)
                a1 = load(systems, r1 + t)
                a2 = load(systems, r2 + t)
                a3 = load(systems, r3 + t)
                s0 = minus_product(s0, a0, first)
                u0 = minus_product(u0, a0, second)
                s1 = minus_product(s1, a1, first)
                u1 = minus_product(u1, a1, second)
                s2 = minus_product(s2, a2, first)
                u2 = minus_product(u2, a2, second)
                s3 = minus_product(s3, a3, first)
                u3 = minus_product(u3, a3, second)
            if j < size:
                if i == j:
                    scale = inverse_root(s0, floor)
                s0 = scale if i == j else times(s0, scale)
                s1 = times(s1, scale)
                s2 = times(s2, scale)
                s3 = times(s3, scale)
                if i == j:
                    link = s1
                u0 = minus_product(u0, s0, link)
                u1 = minus_product(u1, s1, link)
                u2 = minus_product(u2, s2, link)
                u3 = minus_product(u3, s3, link)
            if j + 1 < size:
                if i == j:
                    next_scale = inverse_root(u1, floor)
                u1 = next_scale if i == j else times(u1, next_scale)
                u0 = times(u0, next_scale)
                u2 = times(u2, next_scale)
                u3 = times(u3, next_scale)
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
