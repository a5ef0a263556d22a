"""From the arrays that a Python caller passes to checked points and values."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.points import Points
from geointerp.remedies import advised, option, remedy

_LARGEST = 1e60


class _NotNumbersError(InputError, TypeError):
    """Is also the TypeError that scikit-learn raises for cells that are not numbers."""


def checked_table(X: ArrayLike, dimensions: int = 2) -> Floats:
    """Return ``X`` as a table of floats. The messages hold the phrases that scikit-learn's own do."""
    table = _as_floats(X, "X", f"X must hold numbers: {_axes(dimensions)} and then any covariates.")
    if table.ndim != 2:
        raise InputError(
            f"{_layout(dimensions)}; its shape is {table.shape}. Reshape your data, as with [[{_axes(dimensions)}]] "
            "for one point."
        )
    return table


def checked_points(X: ArrayLike, dimensions: int = 2) -> Points:
    """Return the rows of ``X`` as points, whose location is the first ``dimensions`` columns."""
    table = checked_table(X, dimensions)
    if table.shape[1] < dimensions:
        raise InputError(
            f"{_layout(dimensions)}; it has {table.shape[1]} feature(s) (shape={table.shape}) while a minimum of "
            f"{dimensions} is required."
        )
    return checked_size(Points.at(table[:, :dimensions], table[:, dimensions:]))


def _axes(dimensions: int) -> str:
    return "x, y, z" if dimensions == 3 else "x, y"


def _layout(dimensions: int) -> str:
    return f"X needs a row for each point and columns {_axes(dimensions)} and then any covariates"


def _as_floats(given: ArrayLike, name: str, refusal: str) -> Floats:
    """Return a copy in floats, so that the caller's later edits do not reach a fitted model."""
    if hasattr(given, "toarray"):
        raise InputError(f"{name} is a sparse matrix, and sparse input is not supported. Give {name}.toarray().")
    try:
        array = np.asarray(given)
        if array.dtype.kind != "c":
            return np.array(array, float, order="C")
    except (TypeError, ValueError) as error:
        raise _NotNumbersError(f"{refusal} NumPy says: {error}") from None
    raise InputError(f"Complex data not supported: {name} must hold real numbers.")


def keep_column_names(estimator: object, X: ArrayLike) -> None:
    """Set ``feature_names_in_`` as scikit-learn does, if ``X`` is a table whose columns all have names."""
    vars(estimator).pop("feature_names_in_", None)
    if (names := _column_names(X)) is not None:
        vars(estimator)["feature_names_in_"] = np.array(names, object)


def require_same_columns(estimator: object, X: ArrayLike) -> None:
    """Refuse a table whose columns are not named as the samples' were."""
    fitted = getattr(estimator, "feature_names_in_", None)
    given = _column_names(X)
    if fitted is not None and given is not None and given != list(fitted):
        raise InputError(
            f"X has the columns {given}, and the samples had {list(fitted)}. The feature names should match those "
            "that were passed during fit, in the same order."
        )


def _column_names(X: ArrayLike) -> list[str] | None:
    names = list(getattr(X, "columns", ()))
    return names if names and all(isinstance(name, str) for name in names) else None


def checked_size(points: Points) -> Points:
    """Return the points, if all their numbers are finite."""
    if not all((np.abs(part) < _LARGEST).all() for part in (points.locations, points.covariates)):
        unfit = np.count_nonzero(~(np.abs(points.columns()) < _LARGEST).all(axis=1))
        raise InputError(f"X has NaN or infinite numbers in {unfit} rows.")
    return points


def checked_values(y: ArrayLike, count: int) -> Floats:
    """Return ``y`` as ``count`` finite numbers."""
    if y is None:
        raise InputError("Fitting requires y to be passed, but the target y is None.")
    refusal = f"y must hold one number for each of the {count} rows of X."
    y = _as_floats(y, "y", refusal).ravel()
    if len(y) != count:
        raise InputError(refusal)
    if not len(y):
        raise InputError("There are no samples.")
    if not (np.abs(y) < _LARGEST).all():
        raise InputError(f"{np.count_nonzero(~(np.abs(y) < _LARGEST))} of the values are NaN or infinite. Remove them.")
    return y


def merged(samples: Points, values: Floats) -> tuple[Points, Floats]:
    """Return the samples and their values, with those at one location averaged."""
    repeated = _repeated(samples)
    if repeated is None:
        return samples, values
    first, place, repeats = repeated
    feedback.note(f"Averaged {feedback.counted(len(values) - len(first), 'sample')} with another at the same location.")
    means = np.column_stack([np.bincount(place, column) / repeats for column in (*samples.covariates.T, values)])
    order = np.argsort(first)
    return replace(samples[first[order]], covariates=np.ascontiguousarray(means[order, :-1])), means[order, -1]


def warn_of_unlike_repeats(samples: Points) -> None:
    """Warn if samples at one location differ in their covariates, as x, y and z do when taken for a plane."""
    repeated = _repeated(samples) if samples.covariate_count else None
    if repeated is None:
        return
    first, place, _ = repeated
    differs = samples.covariates != samples.covariates[first[place]]
    if not differs.any():
        return
    count = int(np.isin(place, place[differs.any(axis=1)]).sum())
    may_be_elevation = samples.dimensions == 2 and differs[:, 0].any()
    in_space = remedy(f"if the third column of X is an elevation, give {option('z')}", needs=["z"])
    feedback.warn(
        advised(
            f"{count:,} samples share a location with another but differ from it in their covariates. They are "
            "averaged, covariates and all, so what changes between them is lost.",
            in_space if may_be_elevation else "",
            "keep one sample at each location",
        )
    )


def _repeated(samples: Points) -> tuple[Integers, Integers, Integers] | None:
    """Return each location's first sample, each sample's location, and each location's count; None if all differ."""
    # Equal locations have equal keys, and sorting one column is much quicker than finding the distinct rows.
    keys = sum(0.7548776662466927**axis * column for axis, column in enumerate(samples.locations.T))
    if np.diff(np.sort(keys)).all():
        return None
    rows = (samples.locations + 0.0).view(f"V{8 * samples.dimensions}")[:, 0]  # adding zero turns -0.0 into 0.0
    _, first, place, repeats = np.unique(rows, return_index=True, return_inverse=True, return_counts=True)
    return None if len(first) == len(samples) else (first, place, repeats)
