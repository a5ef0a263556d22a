"""Fit a model in space, where each structure has an ellipsoid."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.ellipsoid import Ellipsoid, spanned
from geointerp.remedies import option
from geointerp.variogram.families import range_per_scale
from geointerp.variogram.likelihood import Likelihood, maximise
from geointerp.variogram.models import Structure, Variogram, main_structure, stated_shape
from geointerp.variogram.space import Scales, Space
from geointerp.variogram.templates import Template, Term, parse_template

_SINGLE, _NESTED = ("exponential", "spherical"), "exponential + spherical"
_SMOOTH = "matern(smoothness=1.5)"
_EVIDENCE_FOR_NESTING = 8.0  # the 5% point of chi-squared with three degrees of freedom
_MOST_STRETCH = 7.0  # a logarithm: a soil's horizons are a thousand times wider than they are thick
# Five symmetric matrices with no trace, each stretching one direction e times against another, and the spread of each
# in the prior. Layers are the rule, so flattening costs little.
_BASIS = {
    "flat": (np.diag([1.0, 1, -2]) / 3, 2.5),
    "cosine": (np.diag([-0.5, 0.5, 0]), 0.5),
    "sine": (np.array([[0, 0.5, 0], [0.5, 0, 0], [0, 0, 0]]), 0.5),
    "east": (np.array([[0, 0, 0.5], [0, 0, 0], [0.5, 0, 0]]), 0.8),
    "north": (np.array([[0, 0, 0], [0, 0, 0.5], [0, 0.5, 0]]), 0.8),
}
_SPREADS = {**{name: spread for name, (_, spread) in _BASIS.items()}, "more": 0.3, "second": 1.0, "third": 2.5}
_RANGE_SPREAD = 0.5


class EllipsoidSpace(Space):
    """A free ellipsoid enters as the logarithm of its matrix, which is smooth through the sphere and has no gimbal.

    The terms that state no shape share its axes, and each after the first is ``more`` or less stretched. A term that
    states its angles has the ratios that it leaves out fitted. A range enters as the geometric mean of its axes.
    """

    def __init__(self, template: Template, scales: Scales, *, anisotropic: bool, near: Ellipsoid | None = None) -> None:
        super().__init__(unshaped(template, check=False), scales, anisotropic=False, relative=True)
        self._template, self._near = template, near
        bounds = dict(zip(self.keys, self.bounds, strict=True))
        free = [i for i, term in enumerate(template.terms) if anisotropic and not term.states_a_shape]
        bounds |= {(name, -1): (-_MOST_STRETCH, _MOST_STRETCH) for name in _BASIS if free}
        bounds |= {("more", i): (-1.0, 1.0) for i in free[1:]}
        for i, term in enumerate(template.terms):
            # A stated range belongs to the longest axis. Otherwise the axes may change places.
            least = 0.0 if term.has_length else -3.0
            if term.azimuth is not None and term.ratio is None:
                bounds["second", i] = (least, _MOST_STRETCH)
            if term.states_a_shape and term.vertical_ratio is None and (anisotropic or term.is_tilted):
                bounds["third", i] = (least, _MOST_STRETCH)
            if term.azimuth is None and term.ratio not in (None, 1):
                bounds["turn", i] = (-np.pi, 2 * np.pi)
        self.keys, self.bounds = list(bounds), list(bounds.values())

    def implausibility(self, vector: Floats, caution: float) -> Floats:
        found = [
            np.sqrt(caution) * value / _SPREADS[name]
            for (name, _), value in zip(self.keys, vector.tolist(), strict=True)
            if name in _SPREADS
        ]
        ranges = [each.range for each in self.model(vector).structures]
        return np.append(found, np.maximum(np.log(ranges) - np.log(self._scales.diameter / 2), 0) / _RANGE_SPREAD)

    def starts(self) -> list[Floats]:
        """Each plain start with the shape of an earlier fit; or else round, flat, very flat, and in steep sheets."""
        if self._near is not None:
            shapes = [self._near]
        else:
            shapes = [Ellipsoid(vertical_ratio=ratio) for ratio in (1, 0.2, 0.03, 0.003)]
            shapes += [Ellipsoid(azimuth, 0, roll, 1, 0.25) for azimuth in (0, 90) for roll in (-45, 45, 90)]
        starts, (low, high) = {}, np.reshape(self.bounds, (-1, 2)).T
        for shape in shapes:
            logarithm = shape.axes.T @ np.diag(np.log(shape.ratios)) @ shape.axes
            guess = {name: np.sum(logarithm * basis) / np.sum(basis**2) for name, (basis, _) in _BASIS.items()}
            guess["third"] = -np.log(shape.vertical_ratio)
            for plain in super().starts()[:: 1 if self._near else 3]:
                vector = [guess.get(name, value) for (name, _), value in zip(self.keys, plain, strict=True)]
                starts[tuple(vector)] = np.clip(vector, low, high)
        return list(starts.values())

    def _structure(self, i: int, term: Term, free: dict[tuple[str, int], float]) -> Structure:
        shape = self._shape(i, term, free)
        smoothness = term.smoothness if term.has_shape else float(np.exp(free["smoothness", i]))
        major = term.range or np.exp(free.get(("range", i), 0.0)) / np.cbrt(shape.ratios.prod())
        scale = term.scale or major / range_per_scale(term.family, smoothness)
        return Structure(term.family, self._sill(i, term.partial_sill, free), scale, smoothness, **shape._asdict())

    def _shape(self, i: int, term: Term, free: dict[tuple[str, int], float]) -> Ellipsoid:
        if not term.states_a_shape and ("flat", -1) in free:
            logarithm = sum(free[name, -1] * basis for name, (basis, _) in _BASIS.items())
            logs, axes = np.linalg.eigh((1 + free.get(("more", i), 0.0)) * logarithm)
            return spanned(axes.T, np.exp(np.maximum(logs - logs.max(), -13)))
        shape = stated_shape(term)
        if ("turn", i) in free:
            shape = shape._replace(azimuth=np.degrees(free["turn", i]) % 180)
        second = np.exp(-free["second", i]) if ("second", i) in free else shape.ratio
        third = np.exp(-free["third", i]) if ("third", i) in free else shape.vertical_ratio
        if max(second, third) > 1:
            return spanned(shape.axes, np.array([1, second, third]))
        return shape._replace(ratio=second, vertical_ratio=third)


def fit_ellipsoids(
    likelihood_for: Callable[[Ellipsoid | None], Likelihood],
    template: Template | None,
    scales: Scales,
    *,
    anisotropic: bool,
    may_nest: bool,
) -> tuple[Variogram, float, Likelihood]:
    """The model, its deviance, and the likelihood that gave it. With no ``template``, the likeliest of a few.

    Which samples are near each other depends on the ellipsoid, so a first fit serves only to say that.
    """

    def fit(likelihood: Likelihood, template: Template, near: Ellipsoid | None) -> tuple[Variogram, float]:
        return maximise(likelihood, EllipsoidSpace(template, scales, anisotropic=anisotropic, near=near), shrink=True)

    is_shaped = template is not None and any(term.states_a_shape for term in template.terms)
    first = template if template and is_shaped else parse_template(_SINGLE[0])
    main = main_structure(fit(likelihood_for(None), first, None)[0])
    shape = main.ellipsoid if main else Ellipsoid()
    likelihood = likelihood_for(shape)
    if template is not None:
        return (*fit(likelihood, template, shape), likelihood)
    best = min((fit(likelihood, parse_template(each), shape) for each in _SINGLE), key=lambda found: found[1])
    if may_nest:
        nested = fit(likelihood, parse_template(_NESTED), shape)
        if nested[1] < best[1] - _EVIDENCE_FOR_NESTING * likelihood.exaggeration(best[0]):
            best = nested
    if best[0].nugget < 1e-3 * best[0].total_sill:
        # The samples may be smoother than these families, which then get too low a sill and too small errors.
        smooth = fit(likelihood, parse_template(_SMOOTH), shape)
        if smooth[1] < best[1] - _EVIDENCE_FOR_NESTING * likelihood.exaggeration(best[0]):
            best = smooth
    return (*best, likelihood)


def without_extremes(values: Floats) -> Floats:
    """With the wildest hundredth of each tail pulled in, and then brought back to the same variance.

    A few very rich samples in a row would otherwise turn the major axis down their hole.
    """
    low, lower, middle, upper, high = np.quantile(values, [0.01, 0.25, 0.5, 0.75, 0.99])
    usual = 2.25 * (upper - lower)  # three standard deviations
    tamed = np.clip(values, min(low, middle - usual), max(high, middle + usual))
    return tamed * values.std() / tamed.std() if tamed.std() > 1e-6 * values.std() else values


def unshaped(template: Template, *, check: bool = True) -> Template:
    """With every term round. ``check`` refuses terms whose stated shapes differ."""
    if check and len({stated_shape(term) for term in template.terms}) > 1:
        raise InputError(
            f"In three dimensions, a fit to lags needs one ellipsoid for all structures. Use {option('fit', 'reml')}."
        )
    blank = dict.fromkeys(Ellipsoid._fields)
    return replace(template, terms=tuple(replace(term, **blank) for term in template.terms))  # type: ignore[arg-type]


def shaped(model: Variogram, shape: Ellipsoid) -> Variogram:
    return replace(model, structures=tuple(replace(each, **shape._asdict()) for each in model.structures))
