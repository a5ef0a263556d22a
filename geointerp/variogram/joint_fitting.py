"""Fit a linear model of coregionalisation by likelihood. It needs no cross-variogram, and so no shared places.

Each matrix of sills is L L', and it is the triangular L that moves, so every trial is a valid model.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.holes import without_twins
from geointerp.numerics.plane import at_most
from geointerp.numerics.spacing import spacing
from geointerp.remedies import option
from geointerp.variogram.coregionalization import Coregionalization, Variable
from geointerp.variogram.covariance import Covariance, covariance_of
from geointerp.variogram.ellipsoids import EllipsoidSpace
from geointerp.variogram.fitting import ANISOTROPIES, scales_of
from geointerp.variogram.joint_likelihood import Errors, JointLikelihood, Observed
from geointerp.variogram.models import Structure, template_of
from geointerp.variogram.space import Scales, Space
from geointerp.variogram.templates import Template, parse_template

# The first structure starts as the shorter.
_CANDIDATES = ("exponential + matern(smoothness=1.5)", "matern(smoothness=1.5) + exponential")
_ROUGH = ("exponential + exponential",)
# A Wishart prior on each matrix of the standardised variables: -_REPULSION log|B| + _SHRINKAGE trace(B). It keeps the
# matrix from singularity and from growing without bound, and sets to zero a cross term of which the data say nothing.
_REPULSION, _SHRINKAGE = 0.5, 0.5
_LEAST_FACTOR = 1e-4  # on the diagonal of L
_MOST_STEPS, _TRIAL_STEPS, _LONGEST_STEP, _NUDGE = 40, 6, 1.0, 1e-6
_WORTHLESS, _EVIDENCE = 0.1, 6.0  # falls in deviance


class JointFit(NamedTuple):
    model: Coregionalization
    evidence: float  # how much the deviance rises if the value is unrelated to every secondary


def fit_coregionalization(
    observed: Sequence[Observed],
    secondary: Sequence[Variable],
    template: Template | None = None,
    anisotropy: str | None = None,
    faults: Floats | None = None,
    rough: bool = False,
) -> JointFit:
    """``observed`` begins with the value, and holds residuals. ``template`` names the structures, and may fix shapes.

    Without one, ``rough`` rules out smooth structures, which throw false highs and lows into wide gaps.
    """
    if anisotropy not in (None, *ANISOTROPIES):
        raise InputError(f"The anisotropy cannot be {anisotropy!r}. Choose from: {', '.join(ANISOTROPIES)}.")
    templates = [_shapes_only(template)] if template else list(map(parse_template, _ROUGH if rough else _CANDIDATES))
    spreads = np.array([each.values.std() for each in observed])
    standard = [each._replace(values=each.values / spread) for each, spread in zip(observed, spreads, strict=True)]
    if observed[0].locations.shape[1] == 2:
        best = _in_the_plane(standard, templates, anisotropy or ("auto" if template is None else "none"), faults)
    else:
        best = _in_space(standard, templates[0], anisotropy != "none", faults)
    sills = best.sills * np.outer(spreads, spreads)
    return JointFit(Coregionalization(secondary, sills[-1], best.structures, sills[:-1]), _evidence(best))


def _in_the_plane(
    observed: Sequence[Observed], templates: Sequence[Template], anisotropy: str, faults: Floats | None
) -> "_Trial":
    likelihood, scales = JointLikelihood(observed, faults), _scales(observed)

    def problem(template: Template, anisotropic: bool) -> _Problem:
        return _Problem(likelihood, Space(_unit_sills(template), scales, anisotropic=anisotropic), observed)

    problems = [problem(each, False) for each in templates]
    trials = [each.improved(each.start(), _TRIAL_STEPS if len(problems) > 1 else 0) for each in problems]
    first = int(np.argmin([each.objective for each in trials]))
    best = problems[first].improved(trials[first].vector, _MOST_STEPS)
    if anisotropy == "none":
        return best
    freer = problem(templates[first], True)
    stretched = freer.improved(freer.continuing(problems[first], best.vector), _MOST_STEPS)
    is_clear = stretched.objective < best.objective - _EVIDENCE * _exaggeration(best.errors)
    return stretched if anisotropy == "fit" or is_clear else best


def _in_space(observed: Sequence[Observed], template: Template, anisotropic: bool, faults: Floats | None) -> "_Trial":
    """Which readings are near each other depends on the ellipsoid, so a first, short fit serves to say that."""
    observed = [_without_twins(each) for each in observed]
    space = EllipsoidSpace(_unit_sills(template), _scales(observed), anisotropic=anisotropic)
    first = _Problem(JointLikelihood(observed, faults), space, observed)
    rough = first.improved(first.start(), _TRIAL_STEPS)
    shape = rough.structures[int(rough.sills[:-1, 0, 0].argmax())].ellipsoid
    return _Problem(JointLikelihood(observed, faults, shape), space, observed).improved(rough.vector, _MOST_STEPS)


def _without_twins(observed: Observed) -> Observed:
    """A wedge often repeats the assays of its parent hole, which would pass for perfect continuity."""
    rows = without_twins(observed.locations, spacing(observed.locations) / 3)
    return observed.only(rows) if 2 * len(rows) > max(len(observed.values), 100) else observed


def _unit_sills(template: Template) -> Template:
    return Template(0.0, tuple(replace(term, partial_sill=1.0) for term in template.terms))


def shapes_of(model: Coregionalization) -> Template:
    """Its structures, with the sills left to fit."""
    return Template(None, tuple(replace(term, partial_sill=None) for term in template_of(model.direct(0)).terms))


def _shapes_only(template: Template) -> Template:
    if not template.terms or template.nugget is not None or any(t.partial_sill is not None for t in template.terms):
        raise InputError(
            f"Co-kriging has a matrix of sills for each structure, so its {option('variogram')} names the structures "
            "only, such as spherical(range=300) + exponential; or it is a model that co-kriging saved."
        )
    return template


def _scales(observed: Sequence[Observed]) -> Scales:
    """The shortest range is that of the densest variable, and the longest that of the value's survey."""
    each = [scales_of(one.locations[at_most(len(one.values), 50_000)], one.values) for one in observed]
    return replace(each[0], shortest=max(min(one.shortest for one in each), 1e-4 * each[0].diameter))


def _evidence(trial: "_Trial") -> float:
    unrelated = trial.sills.copy()
    unrelated[:, 0, 1:] = unrelated[:, 1:, 0] = 0
    rise = trial.likelihood.errors(trial.covariance, unrelated)[0].deviance - trial.errors[0].deviance
    return rise / _exaggeration(trial.errors[:1])


def _exaggeration(errors: Sequence[Errors]) -> float:
    """By how much long tails inflate a difference in deviance."""
    squares = np.concatenate([each.error**2 / each.variance for each in errors])
    return max(1.0, float(np.mean(squares**2) / np.mean(squares) ** 2 - 1) / 2)


class _Trial(NamedTuple):
    vector: Floats
    structures: tuple[Structure, ...]
    covariance: Covariance
    sills: Floats
    errors: list[Errors]
    objective: float
    likelihood: JointLikelihood


class _Problem:
    """The vector holds the free parameters of the shapes, and then the lower triangle of each L."""

    def __init__(self, likelihood: JointLikelihood, space: Space, observed: Sequence[Observed]) -> None:
        self._likelihood, self._space, self._dimensions = likelihood, space, observed[0].locations.shape[1]
        self._free, structures = len(space.keys), space.model(space.starts()[0]).structures
        self._lower = np.tile(np.tri(len(observed), dtype=bool), (len(structures) + 1, 1, 1))
        is_diagonal = np.broadcast_to(np.eye(len(observed), dtype=bool), self._lower.shape)[self._lower]
        self._diagonal = self._free + np.flatnonzero(is_diagonal)
        bounds = [*self._space.bounds, *((_LEAST_FACTOR if each else -np.inf, np.inf) for each in is_diagonal)]
        self._low, self._high = np.array(bounds).T

    def start(self) -> Floats:
        """Unrelated variables, with the likeliest of several ranges."""
        shares = np.append(np.full(len(self._lower) - 1, 0.85 / (len(self._lower) - 1)), 0.15)
        factors = (np.sqrt(shares)[:, None, None] * np.eye(self._lower.shape[1]))[self._lower]
        vectors = (np.append(shape, factors) for shape in self._space.starts())
        return min(vectors, key=lambda vector: self._tried(vector).objective)

    def continuing(self, other: "_Problem", vector: Floats) -> Floats:
        """The same model as ``vector`` is in a problem with fewer free shapes."""
        known = dict(zip(other._space.keys, vector, strict=False))
        return np.append([known.get(key, 0.0) for key in self._space.keys], vector[other._free :])

    def improved(self, start: Floats, steps: int) -> _Trial:
        """By Fisher scoring, damped."""
        best, damping = self._tried(start), 1.0
        if not np.isfinite(best.objective):
            raise InputError("No coregionalisation of this form fits: its covariance matrix is singular.")
        for _ in range(steps):
            self._likelihood.settle_means(best.errors)
            best = self._tried(best.vector)
            slope, curvature = self._slope_and_curvature(best)
            free = ~((best.vector <= self._low) & (slope > 0) | (best.vector >= self._high) & (slope < 0))
            curvature, gain, step = curvature[np.ix_(free, free)], 0.0, np.zeros(len(start))
            while gain <= 0 and damping < 1e6:
                step[free] = -np.linalg.solve(
                    curvature + damping * np.diag(1 + 0.01 * curvature.diagonal()), slope[free]
                )
                trial = self._tried(self._moved(best.vector, step))
                gain = best.objective - trial.objective
                best, damping = (trial, damping / 4) if gain > 0 else (best, damping * 8)
            if gain < _WORTHLESS:
                break
        return best

    def _moved(self, vector: Floats, step: Floats) -> Floats:
        low = self._low.copy()
        low[self._diagonal] = np.maximum(vector[self._diagonal] / 3, _LEAST_FACTOR)
        return np.clip(vector + step / max(1.0, np.abs(step).max() / _LONGEST_STEP), low, self._high)

    def _factors(self, vector: Floats) -> Floats:
        factors = np.zeros(self._lower.shape)
        factors[self._lower] = vector[self._free :]
        return factors

    def _tried(self, vector: Floats) -> _Trial:
        model, factors = self._space.model(vector[: self._free]), self._factors(vector)
        covariance, sills = covariance_of(model, self._dimensions), factors @ factors.transpose(0, 2, 1)
        errors = self._likelihood.errors(covariance, sills)
        prior = np.square(self._space.implausibility(vector[: self._free], 1.0)).sum()
        prior += _SHRINKAGE * np.square(factors).sum() - 2 * _REPULSION * np.log(vector[self._diagonal]).sum()
        objective = sum(each.deviance for each in errors) + prior
        return _Trial(vector, model.structures, covariance, sills, errors, objective, self._likelihood)

    def _slope_and_curvature(self, at: _Trial) -> tuple[Floats, Floats]:
        """Half of each, for the objective."""
        pulls, natural = self._likelihood.scores(at.covariance, at.sills, at.errors)
        by_metric, by_prior = self._shape_slopes(at.vector[: self._free])
        count = at.sills.size
        by_sill = natural[:, :count].reshape(-1, *at.sills.shape)
        by_factor = np.einsum(
            "tsab,sbc->tsac", by_sill + by_sill.swapaxes(2, 3), self._factors(at.vector), optimize=True
        )
        jacobian = np.hstack([natural[:, count:] @ by_metric, by_factor[:, self._lower]])
        slope, curvature = jacobian.T @ pulls, jacobian.T @ jacobian
        shapes, factors = slice(self._free), np.arange(self._free, len(slope))
        slope[shapes] += by_prior.T @ self._space.implausibility(at.vector[shapes], 1.0)
        curvature[shapes, shapes] += by_prior.T @ by_prior
        slope[factors] += _SHRINKAGE * at.vector[factors]
        curvature[factors, factors] += _SHRINKAGE
        slope[self._diagonal] -= _REPULSION / at.vector[self._diagonal]
        # Twice the prior's own: near singularity, the curvature of L L' in L adds as much again.
        curvature[self._diagonal, self._diagonal] += 2 * _REPULSION / at.vector[self._diagonal] ** 2
        return slope, curvature

    def _shape_slopes(self, shape: Floats) -> tuple[Floats, Floats]:
        """Of the structures' metrics and of the prior's terms, with a column for each free parameter of the shapes."""

        def both(vector: Floats) -> Floats:
            frames = covariance_of(self._space.model(vector), self._dimensions).frames
            return np.append(frames.transpose(0, 2, 1) @ frames, self._space.implausibility(vector, 1.0))

        here = both(shape)
        slopes = np.array([both(shape + _NUDGE * axis) - here for axis in np.eye(len(shape))]) / _NUDGE
        metrics, prior = np.split(slopes.reshape(-1, len(here)).T, [(len(self._lower) - 1) * self._dimensions**2])
        return metrics, prior
