"""A model's covariance, in the form that kernels evaluate.

Each family's correlation is tabulated against t^2 as quintics on 32 pieces to each power of two. The piece is read off
the bits of t^2, so there is no root, exponential or Bessel function in the loop, and every family costs the same. The
table is within 1e-12 of the formula; a spherical model's kink at t = 1 falls on the edge of a piece.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from geointerp.numerics.arrays import Floats
from geointerp.numerics.compiled import inlined, kernel
from geointerp.variogram.families import FAMILIES
from geointerp.variogram.models import Variogram

_LOWEST, _HIGHEST, _PIECE_BITS = -84, 19, 5
_FLOOR, _CEILING = np.uint64((1023 + _LOWEST) << 52), np.uint64((1023 + _HIGHEST) << 52)
_SHIFT = np.uint64(52 - _PIECE_BITS)
_FIRST_PIECE = np.uint64((1023 + _LOWEST) << _PIECE_BITS)
_WITHIN_PIECE = np.uint64((1 << (52 - _PIECE_BITS)) - 1)
_BITS_OF_ONE = np.uint64(1023 << 52)
_PIECE_CENTRE = 1 + 0.5 ** (_PIECE_BITS + 1)


class Covariance(NamedTuple):
    nugget: float
    sill: float  # the total, nugget included
    structures: Floats  # a row each: the partial sill, then the 2 x 2 frame
    tables: Floats  # (structures, pieces, 6)


def covariance_of(model: Variogram) -> Covariance:
    parts = model.structures
    structures = np.array([[each.partial_sill, *each.frame.ravel()] for each in parts]).reshape(-1, 5)
    tables = _tables(tuple((each.family, each.smoothness) for each in parts))
    return Covariance(model.nugget, model.total_sill, structures, tables)


@lru_cache(maxsize=32)
def _tables(shapes: tuple[tuple[str, float | None], ...]) -> Floats:
    return np.array([correlation_table(*shape) for shape in shapes]) if shapes else np.empty((0, 1, 6))


@lru_cache(maxsize=32)
def correlation_table(family: str, smoothness: float | None) -> Floats:
    pieces = 1 << _PIECE_BITS
    nodes = np.cos(np.pi * (np.arange(6) + 0.5) / 6)
    mantissas = 1 + (np.arange(pieces)[:, None] + (nodes + 1) / 2) / pieces
    squared = (2.0 ** np.arange(_LOWEST, _HIGHEST)[:, None, None] * mantissas).reshape(-1, 6)
    values = FAMILIES[family](np.sqrt(squared), smoothness)
    # Numbers this small would make the solvers' products subnormal, which is very slow.
    values[values[:, -1] < 1e-30] = 0
    table = np.linalg.solve(np.vander(nodes, increasing=True), values.T).T * (2.0 * pieces) ** np.arange(6)
    table[0] = (1, 0, 0, 0, 0, 0)
    return np.ascontiguousarray(np.vstack([table, np.zeros(6)]))


@inlined
def correlation(tables: Floats, structure: int, squared: float) -> float:
    """The correlation at t^2 = ``squared``."""
    bits = max(_FLOOR, min(_CEILING, np.float64(squared).view(np.uint64)))
    s, piece = np.uint64(structure), (bits >> _SHIFT) - _FIRST_PIECE
    u = np.uint64((bits & _WITHIN_PIECE) | _BITS_OF_ONE).view(np.float64) - _PIECE_CENTRE
    high = tables[s, piece, 3] + u * (tables[s, piece, 4] + u * tables[s, piece, 5])
    return tables[s, piece, 0] + u * (tables[s, piece, 1] + u * (tables[s, piece, 2] + u * high))


@inlined
def add_covariances(
    structures: Floats, tables: Floats, x: float, y: float, points: Floats, count: int, weight: float, out: Floats
) -> bool:
    """Add ``weight`` times the covariance between (x, y) and each of the first ``count`` points, without the nugget.

    Returns False if none of the points can be (x, y) itself.
    """
    touches = len(structures) == 0
    for s in range(len(structures)):
        sill, a, b, c, d = (
            weight * structures[s, 0],
            structures[s, 1],
            structures[s, 2],
            structures[s, 3],
            structures[s, 4],
        )
        for i in range(count):
            dx, dy = points[i, 0] - x, points[i, 1] - y
            along, across = a * dx + b * dy, c * dx + d * dy
            squared = along * along + across * across
            out[i] += sill * correlation(tables, s, squared)
            touches |= np.float64(squared).view(np.uint64) == np.uint64(0)
    return touches


@kernel
def lower_covariances(covariance: Covariance, xy: Floats) -> Floats:
    """The lower triangle of the samples' covariance matrix; zeros above it."""
    matrix = np.zeros((len(xy), len(xy)))
    for i in range(len(xy)):
        add_covariances(covariance.structures, covariance.tables, xy[i, 0], xy[i, 1], xy, i, 1.0, matrix[i])
        matrix[i, i] = covariance.sill
    return matrix
