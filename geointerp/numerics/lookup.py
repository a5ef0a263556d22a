"""A function of t^2 as a table: quintics, on 32 pieces to each power of two.

The piece is read off the bits of t^2, so there is no root, exponential or Bessel function in the loop, and every
function costs the same. A correlation's table is within 1e-12 of its formula; a spherical model's kink at t = 1 falls
on the edge of a piece.
"""

from collections.abc import Callable

import numpy as np

from geointerp.numerics.arrays import Floats
from geointerp.numerics.compiled import instruction
from geointerp.numerics.llvm import lookup as llvm
from geointerp.numerics.llvm.lookup import (
    BITS_OF_HIGHEST,
    BITS_OF_LOWEST,
    BITS_OF_ONE,
    BITS_WITHIN_PIECE,
    COEFFICIENTS,
    HIGHEST,
    LOWEST,
    PIECE_BITS,
    PIECE_CENTRE,
)
from geointerp.numerics.vectors import Number

TABLE_ENDS = 2.0**HIGHEST


def table_of(function: Callable[[Floats], Floats], at_zero: float) -> Floats:
    """Return the table of any function of t^2, with a row for each piece. From ``TABLE_ENDS`` on it gives zero."""
    pieces = 1 << PIECE_BITS
    nodes = np.cos(np.pi * (np.arange(COEFFICIENTS) + 0.5) / COEFFICIENTS)
    mantissas = 1 + (np.arange(pieces)[:, None] + (nodes + 1) / 2) / pieces
    values = function((2.0 ** np.arange(LOWEST, HIGHEST)[:, None, None] * mantissas).reshape(-1, COEFFICIENTS))
    # Numbers this small would make the solvers' products subnormal, which is very slow.
    values[np.abs(values[:, -1]) < 1e-30] = 0
    table = np.linalg.solve(np.vander(nodes, increasing=True), values.T).T * (2.0 * pieces) ** np.arange(COEFFICIENTS)
    table[0] = 0
    table[0, 0] = at_zero
    return np.ascontiguousarray(np.vstack([table, np.zeros(COEFFICIENTS)]))


@instruction(llvm.look_up)
def look_up(tables: Floats, which: int, squared: Number) -> Number:
    """Return table ``which`` of the C-ordered ``tables`` at t^2 = ``squared``. Only kernels can call it."""
    bits = np.asarray(squared, np.float64).view(np.int64)
    # As in the compiled code, whatever has its sign bit set counts as beyond the end.
    bits = np.where(bits < 0, BITS_OF_HIGHEST, np.minimum(np.maximum(bits, BITS_OF_LOWEST), BITS_OF_HIGHEST))
    piece, within = np.divmod(bits - BITS_OF_LOWEST, 1 << BITS_WITHIN_PIECE)
    offset = (within | BITS_OF_ONE).view(np.float64) - PIECE_CENTRE
    *lower, total = tables[which, piece].T
    for coefficient in reversed(lower):
        total = offset * total + coefficient
    return total
