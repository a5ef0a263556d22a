"""A model's covariance, in the form that kernels evaluate: each family's correlation is a table against t^2."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from geointerp.numerics.arrays import Floats
from geointerp.numerics.compiled import inlined, kernel
from geointerp.numerics.lanes import LANES, add_times, any_zero, minus_product, spread, store
from geointerp.numerics.lookup import look_up, table_of
from geointerp.numerics.vectors import (
    Axes,
    Vector,
    matrix_at,
    minus,
    squared_length,
    transformed,
    vector_at,
    vectors_at,
)
from geointerp.variogram.families import FAMILIES
from geointerp.variogram.models import Variogram, frame_of


class Covariance(NamedTuple):
    """A variogram model as arrays."""

    nugget: float
    sill: float  # the total, nugget included
    partial_sills: Floats
    frames: Floats  # a matrix for each structure, which takes a lag to a vector of length t
    tables: Floats  # (structures, pieces, 6)
    axes: Axes


def covariance_of(model: Variogram, dimensions: int = 2) -> Covariance:
    """Return the model in the form that kernels evaluate."""
    parts = model.structures
    frames = [frame_of(each, dimensions) for each in parts]
    return Covariance(
        nugget=model.nugget,
        sill=model.total_sill,
        partial_sills=np.array([each.partial_sill for each in parts], float),
        frames=np.array(frames).reshape(-1, dimensions, dimensions),
        tables=_tables(tuple((each.family, each.smoothness) for each in parts)),
        axes=tuple(range(dimensions)),
    )


@lru_cache(maxsize=32)
def _tables(shapes: tuple[tuple[str, float | None], ...]) -> Floats:
    return np.array([correlation_table(*shape) for shape in shapes]) if shapes else np.empty((0, 1, 6))


@lru_cache(maxsize=32)
def correlation_table(family: str, smoothness: float | None) -> Floats:
    """Return the table of a family's correlation against t^2."""
    return table_of(lambda squared: FAMILIES[family](np.sqrt(squared), smoothness), 1.0)


@inlined
def add_covariances(covariance: Covariance, at: Vector, points: Floats, count: int, weight: float, out: Floats) -> bool:
    """Add ``weight`` times the covariance between ``at`` and each of the first ``count`` points, without the nugget.

    Returns False if none of the points can be ``at`` itself.
    """
    touches = len(covariance.partial_sills) == 0
    in_lanes = count & -LANES if points.strides == (8 * len(at), 8) else 0
    for s in range(len(covariance.partial_sills)):
        sill = weight * covariance.partial_sills[s]
        frame = matrix_at(covariance.frames, s, at)
        for i in range(0, in_lanes, LANES):
            eight = squared_length(transformed(frame, minus(vectors_at(points, i, at), at)))
            add_times(out, i, sill, look_up(covariance.tables, s, eight))
            touches |= any_zero(eight)
        for rest in range(count - in_lanes):
            squared = squared_length(transformed(frame, minus(vector_at(points, in_lanes + rest, at), at)))
            out[np.uint64(in_lanes + rest)] += sill * look_up(covariance.tables, s, squared)
            touches |= squared == 0
    return touches


@inlined
def set_covariances(covariance: Covariance, lags: Any, out: Floats, row: int) -> None:
    """Put in a row of lanes the covariance at each lane's lag, without the nugget."""
    total = spread(0.0)
    for s in range(len(covariance.partial_sills)):
        squared = squared_length(transformed(matrix_at(covariance.frames, s, covariance.axes), lags))
        total = minus_product(total, spread(-covariance.partial_sills[s]), look_up(covariance.tables, s, squared))
    store(out, row, total)


@inlined
def semivariance_along(covariance: Covariance, distance: float) -> float:
    """Return the semivariance along each structure's major axis, at a distance above zero."""
    total = covariance.sill
    for s in range(len(covariance.partial_sills)):
        major = matrix_at(covariance.frames, s, covariance.axes)[0]
        total -= covariance.partial_sills[s] * look_up(covariance.tables, s, distance**2 * squared_length(major))
    return total


@kernel
def lower_covariances(covariance: Covariance, locations: Floats) -> Floats:
    """Return the lower triangle of the samples' covariance matrix, with zeros above it."""
    matrix = np.zeros((len(locations), len(locations)))
    for i in range(len(locations)):
        add_covariances(covariance, vector_at(locations, i, covariance.axes), locations, i, 1.0, matrix[i])
        matrix[i, i] = covariance.sill
    return matrix


@kernel
def covariances_at(covariance: Covariance, lags: Floats) -> Floats:
    """Return the covariance at each lag, without the nugget."""
    out = np.zeros(len(lags))
    origin = vector_at(np.zeros((1, 3)), 0, covariance.axes)
    add_covariances(covariance, origin, lags, len(lags), 1.0, out)
    return out
