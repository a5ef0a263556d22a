"""Fit a model to the empirical variogram by ordinary, weighted or generalised least squares."""

from collections.abc import Callable, Sequence

import numpy as np

from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import at_most
from geointerp.variogram.covariance import covariance_of, lower_covariances
from geointerp.variogram.empirical import EmpiricalVariogram
from geointerp.variogram.models import Variogram
from geointerp.variogram.single import lag_weights
from geointerp.variogram.space import Space

_GLS_SAMPLES = 400


def fit_curves(curves: Sequence[EmpiricalVariogram], space: Space, method: str, xy: Floats) -> Variogram:
    """Weights that depend on the model (wls, gls) are updated and the fit repeated, as in gstat."""
    from scipy.optimize import least_squares

    distance, observed, pairs = (
        np.concatenate([getattr(curve, name) for curve in curves]) for name in ("distance", "semivariance", "pairs")
    )

    def predicted(vector: Floats) -> Floats:
        model = space.model(vector)
        return np.concatenate([model.semivariance(curve.distance, curve.azimuth) for curve in curves])

    def solve(whitener: Floats, starts: list[Floats]) -> Floats:
        whitener = whitener / np.linalg.norm(whitener @ observed)
        bounds = tuple(zip(*space.bounds, strict=True))
        fits = [
            least_squares(lambda v: whitener @ (predicted(v) - observed), v, bounds=bounds, gtol=1e-12) for v in starts
        ]
        return min(fits, key=lambda fit: fit.cost).x

    root_weights = np.sqrt(lag_weights(method, distance, pairs))
    vector = solve(np.diag(root_weights), space.starts())
    lag_covariance = _lag_covariance(curves, xy) if method == "gls" else None
    for _ in range({"wls": 12, "gls": 4}.get(method, 0)):
        if lag_covariance is None:
            whitener = np.diag(root_weights / np.maximum(predicted(vector), 1e-9 * observed.max()))
        else:
            whitener = np.linalg.inv(np.linalg.cholesky(lag_covariance(space.model(vector), predicted(vector), pairs)))
        before, vector = predicted(vector), solve(whitener, [vector])
        if np.allclose(before, predicted(vector), rtol=1e-6, atol=0):
            break
    return space.model(vector)


def _lag_covariance(curves: Sequence[EmpiricalVariogram], xy: Floats) -> Callable[[Variogram, Floats, Floats], Floats]:
    """The covariance of the lags' estimates for a Gaussian field (Cressie 1993, section 2.6.1).

    A lag's estimate is z' A z, so the covariance of two is 2 tr(A C B C). A large survey is represented by 400 of its
    samples; a lag in which those have no pair is taken as independent, with variance 2 gamma^2 / N.
    """
    from scipy.sparse import csgraph, csr_array

    xy = xy[at_most(len(xy), _GLS_SAMPLES)]
    dx, dy = xy[:, 0, None] - xy[:, 0], xy[:, 1, None] - xy[:, 1]
    distance, forms, counts = np.hypot(dx, dy), [], []
    for curve in curves:
        turn = np.radians(curve.azimuth or 0)
        along = np.abs(dx * np.sin(turn) + dy * np.cos(turn))
        aligned = along >= (np.cos(np.radians(curve.tolerance)) - 1e-12) * distance
        for lower, upper in zip(curve.lower, curve.upper, strict=True):
            joined = csr_array(aligned & (distance > lower) & (distance <= upper), dtype=float)
            counts.append(joined.nnz / 2)
            forms.append(csr_array(csgraph.laplacian(joined)) / max(joined.nnz, 1))

    def covariance(model: Variogram, semivariance: Floats, pairs: Floats) -> Floats:
        lower = lower_covariances(covariance_of(model), xy)
        matrix = lower + np.tril(lower, -1).T
        products = np.array([form @ matrix for form in forms])
        total = 2 * products.reshape(len(forms), -1) @ products.transpose(0, 2, 1).reshape(len(forms), -1).T
        # The floor keeps the matrix invertible where lags are nearly copies of each other.
        independent = 2 * semivariance**2 / pairs
        return total + np.diag(np.where(np.array(counts) > 0, 1e-3 * total.diagonal(), independent))

    return covariance
