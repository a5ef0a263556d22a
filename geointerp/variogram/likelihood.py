"""Fit a variogram by Gaussian likelihood: ML, or REML, which allows for the fitted mean and drift."""

from typing import NamedTuple

import numpy as np

from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats, Integers, digest
from geointerp.numerics.cholesky import eliminate, new_systems
from geointerp.numerics.compiled import bare
from geointerp.numerics.ellipsoid import Ellipsoid
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.lanes import LANES, new_lanes, spread, store
from geointerp.numerics.plane import at_most
from geointerp.numerics.search import Neighborhood, Search
from geointerp.numerics.sharing import Topic, shared
from geointerp.numerics.vectors import (
    minus,
    vectors_in,
)
from geointerp.variogram.covariance import (
    Covariance,
    covariance_of,
    lower_covariances,
    set_covariances,
)
from geointerp.variogram.models import Variogram, scaled
from geointerp.variogram.space import Space

_UNUSABLE = 1e12
_MOST_STEPS, _NUDGE, _LONGEST_STEP = 25, 1e-5, 2.0
_WORTHLESS = 0.05  # a fall in deviance


class Effort(NamedTuple):
    exact_up_to: int  # samples
    conditioning: int = 20
    coarse_terms: int = 1000
    fine_terms: int = 2000


class Likelihood:
    """The deviance (-2 log likelihood) of ``values``, whose mean is a combination of the columns of ``design``.

    Past the ``effort``'s limit, or with faults, each sample is conditioned on its nearest predecessors in a random
    order, on its own side of the faults (Vecchia 1988). A bounded number of such terms is used: the first, which span
    the survey, and some of the rest, which carry the short lags. In space, nearness is measured by ``shape``, and most
    of the predecessors are from other ``holes``: a sample's own hole says nothing of the ranges across it.
    """

    def __init__(
        self,
        locations: Floats,
        values: Floats,
        design: Floats,
        *,
        restricted: bool,
        effort: Effort,
        faults: Floats | None = None,
        holes: Integers | None = None,
        shape: Ellipsoid | None = None,
    ) -> None:
        self.is_exact = len(locations) <= effort.exact_up_to and faults is None
        self._restricted = restricted

        def ordered() -> tuple[Integers, Integers]:
            order = np.lexsort(locations.T)[np.random.default_rng(0).permutation(len(locations))]
            if self.is_exact:
                return order, np.empty((0, 0), int)
            return order, conditioning_sets(
                locations[order], effort, faults, None if holes is None else holes[order], shape
            )

        given = [each for each in (locations, faults, holes) if each is not None]
        order, self._terms = shared(Topic.GEOMETRY, lambda: (digest(*given), effort, shape), ordered)
        self._locations, self._columns = locations[order], np.column_stack([design, values])[order]

    def deviance(self, model: Variogram, *, relative: bool) -> tuple[float, float]:
        """The deviance, and the factor on the model's sills that gives it: the best if ``relative``, else 1."""
        white, log_determinant = self._whiten(covariance_of(model, self._locations.shape[1]))
        if not np.isfinite(log_determinant):
            return _UNUSABLE, 1.0
        # The last diagonal entry of R is the length of the residual; the others give log |X' C^-1 X|.
        diagonal = np.maximum(np.abs(np.diagonal(np.linalg.qr(white, mode="r"))), 1e-150)
        freedom = len(white) - (len(diagonal) - 1 if self._restricted else 0)
        if self._restricted:
            log_determinant += 2 * np.log(diagonal[:-1]).sum()
        factor = diagonal[-1] ** 2 / freedom if relative else 1.0
        return freedom * np.log(2 * np.pi * factor) + log_determinant + diagonal[-1] ** 2 / factor, factor

    def innovations(self, model: Variogram) -> tuple[Floats, int] | None:
        """r and n such that the relative deviance is n log(r'r) and a constant; None if the model is unusable."""
        white, log_determinant = self._whiten(covariance_of(model, self._locations.shape[1]))
        if not np.isfinite(log_determinant):
            return None
        basis, triangle = np.linalg.qr(white[:, :-1])
        freedom = len(white) - (basis.shape[1] if self._restricted else 0)
        if self._restricted:
            log_determinant += 2 * np.log(np.maximum(np.abs(triangle.diagonal()), 1e-150)).sum()
        return (white[:, -1] - basis @ (basis.T @ white[:, -1])) * np.exp(log_determinant / (2 * freedom)), freedom

    def coefficients(self, model: Variogram) -> tuple[Floats, Floats]:
        """The generalised least-squares estimate of the design's coefficients, and their variances."""
        white = self._whiten(covariance_of(model, self._locations.shape[1]))[0]
        inverse = np.linalg.pinv(white[:, :-1].T @ white[:, :-1], hermitian=True)
        return inverse @ (white[:, :-1].T @ white[:, -1]), inverse.diagonal()

    def exaggeration(self, model: Variogram) -> float:
        """By how much long tails inflate a difference in deviance: (kurtosis - 1) / 2, which is 1 for normal data."""
        white, log_determinant = self._whiten(covariance_of(model, self._locations.shape[1]))
        if not np.isfinite(log_determinant):
            return 1.0
        residuals = white[:, -1] - white[:, :-1] @ np.linalg.lstsq(white[:, :-1], white[:, -1], rcond=None)[0]
        squares = np.square(residuals / np.abs(residuals).max())
        return max(1.0, float(np.mean(squares**2) / np.mean(squares) ** 2 - 1) / 2)

    def _whiten(self, covariance: Covariance) -> tuple[Floats, float]:
        if not self.is_exact:
            members, extra = self._terms.shape[1], self._columns.shape[1]
            scratch, white = (
                (new_systems(members + extra), new_lanes(members * len(covariance.axes))),
                np.empty((len(self._terms), extra)),
            )
            return white, _conditional_residuals(
                covariance, self._locations, self._columns, self._terms, scratch, white
            )
        from scipy.linalg import solve_triangular

        try:
            factor = np.linalg.cholesky(lower_covariances(covariance, self._locations))
        except np.linalg.LinAlgError:
            return self._columns, np.inf
        white = solve_triangular(factor.T, self._columns, trans="T", check_finite=False)
        return white, 2 * np.log(factor.diagonal()).sum()


def maximise(likelihood: Likelihood, space: Space, *, shrink: bool = False) -> tuple[Variogram, float]:
    """The most likely model and its deviance. ``shrink`` adds the weak prior of automatic fits."""

    def objective(vector: Floats) -> float:
        penalty = np.square(space.implausibility(vector, caution)).sum() if shrink else 0.0
        return likelihood.deviance(space.model(vector), relative=space.relative)[0] + penalty

    caution = 1.0
    best = min(space.starts(), key=objective)
    if shrink:
        caution = likelihood.exaggeration(space.model(best))
    if space.keys and shrink and space.relative:
        best = _by_gauss_newton(likelihood, space, best, caution)
    elif space.keys:
        from scipy.optimize import minimize

        start = objective(best)
        # With the objective near zero, ftol is a tolerance on the deviance itself.
        settings = {"eps": 1e-5, "ftol": 1e-4 if shrink else 1e-8, "gtol": 1e-2 if shrink else 1e-4, "maxfun": 600}
        best = minimize(
            lambda v: (objective(v) - start) / 10, best, method="L-BFGS-B", bounds=space.bounds, options=settings
        ).x
    model = space.model(best)
    deviance, factor = likelihood.deviance(model, relative=space.relative)
    if deviance >= _UNUSABLE:
        raise InputError("No variogram of this form fits: its covariance matrix is singular. Allow a nugget.")
    return scaled(model, factor), deviance


class _Trial(NamedTuple):
    vector: Floats
    innovations: Floats
    prior: Floats
    freedom: int

    @property
    def objective(self) -> float:
        return float(self.freedom * np.log(self.innovations @ self.innovations) + self.prior @ self.prior)

    def residuals(self, near: "_Trial") -> Floats:
        """Around ``near``, their sum of squares changes as the objective does."""
        return np.append(self.innovations * np.sqrt(self.freedom / (near.innovations @ near.innovations)), self.prior)


def _by_gauss_newton(likelihood: Likelihood, space: Space, start: Floats, caution: float) -> Floats:
    """The deviance is a log sum of squares, so its curvature comes with its slope, and a few damped steps suffice."""

    def tried(vector: Floats) -> _Trial | None:
        found = likelihood.innovations(space.model(vector))
        is_usable = found is not None and found[0].any()
        return (
            _Trial(vector, found[0], space.implausibility(vector, caution), found[1]) if found and is_usable else None
        )

    (low, high), best, damping = np.array(space.bounds).T, tried(start), 0.3
    if best is None:
        return start
    stalled = 0
    for _ in range(_MOST_STEPS):
        here, nudged = best.residuals(best), [tried(best.vector + _NUDGE * axis) for axis in np.eye(len(start))]
        jacobian = np.column_stack([(each or best).residuals(best) - here for each in nudged]) / _NUDGE
        slope = jacobian.T @ here
        free = ~((best.vector <= low) & (slope > 0) | (best.vector >= high) & (slope < 0))
        curvature, gain, step = (jacobian.T @ jacobian)[np.ix_(free, free)], 0.0, np.zeros(len(start))
        while gain <= 0 and damping < 1e6:
            step[free] = -np.linalg.solve(curvature + damping * np.diag(1 + 0.01 * curvature.diagonal()), slope[free])
            trial = tried(np.clip(best.vector + step / max(1.0, np.abs(step).max() / _LONGEST_STEP), low, high)) or best
            gain = best.objective - trial.objective
            best, damping = (trial, damping / 4) if gain > 0 else (best, damping * 8)
        stalled += gain < _WORTHLESS
        if gain < _WORTHLESS and (damping < 1 or stalled > 2):  # a step that damping kept short proves nothing
            break
    return best.vector


def conditioning_sets(
    locations: Floats,
    effort: Effort,
    faults: Floats | None,
    holes: Integers | None = None,
    shape: Ellipsoid | None = None,
) -> Integers:
    """A row for each term: its predecessors (-1 where there are too few), and last the sample itself."""
    fine = effort.coarse_terms + at_most(max(0, len(locations) - effort.coarse_terms), effort.fine_terms)
    chosen = np.concatenate([np.arange(min(len(locations), effort.coarse_terms)), fine])
    terms = np.full((len(chosen), effort.conditioning + 1), -1)
    terms[:, -1] = chosen
    start, stop = 0, 256
    while start < len(locations):
        some = np.flatnonzero((chosen >= start) & (chosen < stop))
        search = Search(
            locations[:stop], Neighborhood(count=effort.conditioning).shaped_like(shape or Ellipsoid()), faults
        )
        found = search.query(locations[chosen[some]], below=chosen[some])
        terms[some, : search.size] = np.where(np.arange(search.size) < found.count[:, None], found.rows, -1)
        if holes is not None and search.size == effort.conditioning:
            nearest = terms[some, : search.size // 4]
            found = search.query(locations[chosen[some]], Holdout.by(holes, chosen[some]), chosen[some])
            is_new = (np.arange(search.size) < found.count[:, None]) & (found.rows[:, :, None] != nearest[:, None]).all(
                2
            )
            others = np.take_along_axis(np.where(is_new, found.rows, -1), np.argsort(~is_new, 1, kind="stable"), 1)
            terms[some, :-1] = np.hstack([nearest, others])[:, : search.size]
        start, stop = stop, 4 * stop
    return terms


@bare
def _conditional_residuals(
    covariance: Covariance,
    locations: Floats,
    columns: Floats,
    terms: Integers,
    scratch: tuple[Floats, Floats],
    white: Floats,
) -> float:
    """Put in ``white`` each term's standardised error of simple kriging. Returns the sum of the log variances."""
    members, extra = terms.shape[1], columns.shape[1]
    rows, last = members + extra, members - 1
    (systems, points), axes, log_determinant = scratch, covariance.axes, 0.0
    for first in range(0, len(terms), LANES):
        lanes = min(LANES, len(terms) - first)
        for lane in range(lanes):
            for i in range(members):
                # A member that is missing lies far from all the others.
                sample = terms[first + lane, i]
                for axis in range(len(axes)):
                    points[i * len(axes) + axis, lane] = locations[sample, axis] if sample >= 0 else 1e100 * (i + 1)
                for e in range(extra):
                    systems[(members + e) * rows + i, lane] = columns[sample, e] if sample >= 0 else 0.0
        for i in range(members):
            at = vectors_in(points, i, axes)
            for j in range(i):
                set_covariances(covariance, minus(vectors_in(points, j, axes), at), systems, i * rows + j)
            store(systems, i * rows + i, spread(covariance.sill))
        for i in range(members, rows):
            for j in range(members, i + 1):
                store(systems, i * rows + j, spread(0.0))
        eliminate(systems, rows, last, 1e-14 * covariance.sill)
        for lane in range(lanes):
            variance = systems[last * rows + last, lane]
            if not variance > 1e-14 * covariance.sill:
                return np.inf
            log_determinant += np.log(variance)
            for e in range(extra):
                white[first + lane, e] = systems[(members + e) * rows + last, lane] / np.sqrt(variance)
    return log_determinant
