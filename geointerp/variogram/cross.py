"""Covariances between several variables, in the form that kernels evaluate.

The variables share the structures of one ``Covariance``. What differs from pair to pair is the sills.
"""

from typing import NamedTuple

import numpy as np

from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.compiled import bare
from geointerp.numerics.lookup import look_up
from geointerp.numerics.vectors import Vector, matrix_at, minus, squared_length, transformed, vector_at
from geointerp.variogram.covariance import Covariance


class Mixing(NamedTuple):
    sills: Floats  # (structures + 1, variables, variables); the last matrix is the nugget
    variables: Integers  # of each sample; 0 is the one that is estimated


@bare
def add_cross_covariances(
    covariance: Covariance,
    mixing: Mixing,
    variable: int,
    at: Vector,
    points: Floats,
    rows: Integers,
    count: int,
    weight: float,
    nugget_weight: float,
    out: Floats,
) -> None:
    """Add ``weight`` times the covariance between ``variable`` at ``at`` and each of the first ``count`` points.

    ``rows`` says which samples those are. One that lies exactly on ``at`` also shares ``nugget_weight`` of the nugget.
    """
    structures = len(covariance.frames)
    for s in range(structures):
        frame, sills = matrix_at(covariance.frames, s, at), mixing.sills[s, variable]
        for i in range(count):
            squared = squared_length(transformed(frame, minus(vector_at(points, i, at), at)))
            sill = sills[np.uint64(mixing.variables[rows[i]])]
            out[i] += weight * sill * look_up(covariance.tables, s, squared)
    for i in range(count if nugget_weight else 0):
        if vector_at(points, i, at) == at:
            out[i] += nugget_weight * mixing.sills[structures, variable, mixing.variables[rows[i]]]


def lower_cross_covariances(covariance: Covariance, mixing: Mixing, locations: Floats) -> Floats:
    """The lower triangle of the samples' covariance matrix; zeros above it."""
    matrix = np.zeros((len(locations), len(locations)))
    _fill_lower(covariance, mixing, locations, np.arange(len(locations)), matrix)
    return matrix


@bare
def _fill_lower(covariance: Covariance, mixing: Mixing, locations: Floats, rows: Integers, matrix: Floats) -> None:
    for i in range(len(locations)):
        at = vector_at(locations, i, covariance.axes)
        add_cross_covariances(covariance, mixing, mixing.variables[i], at, locations, rows, i + 1, 1.0, 1.0, matrix[i])


def variance_of_sum(covariance: Covariance, mixing: Mixing, locations: Floats, factors: Floats) -> float:
    """Of the sum of ``factors`` times the samples."""
    products = np.zeros(len(factors))
    _add_lower_products(covariance, mixing, locations, np.arange(len(factors)), factors, products)
    own = mixing.sills.sum(axis=0).diagonal()[mixing.variables]
    return float(factors @ (2 * products + factors * own))


@bare
def _add_lower_products(
    covariance: Covariance, mixing: Mixing, locations: Floats, rows: Integers, factors: Floats, out: Floats
) -> None:
    for i in range(len(factors)):
        at, factor = vector_at(locations, i, covariance.axes), factors[i]
        add_cross_covariances(covariance, mixing, mixing.variables[i], at, locations, rows, i, factor, factor, out)
