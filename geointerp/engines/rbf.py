"""Radial basis functions, with SciPy's kernels and conventions."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar

import numpy as np

from geointerp import feedback
from geointerp.engines.conditioning import least_noise, misfit
from geointerp.engines.moving import MovingEngine
from geointerp.engines.neighbors import is_global
from geointerp.engines.polynomials import LOWERED, check_degree, term_count
from geointerp.engines.prediction import UNREACHED, Prediction, tally
from geointerp.engines.rbf_lanes import quick_estimates
from geointerp.errors import InputError, LimitError
from geointerp.numerics.arrays import Flags, Floats
from geointerp.numerics.holdout import Holdout, dual_errors
from geointerp.numerics.lookup import table_of
from geointerp.numerics.memory import require_memory
from geointerp.numerics.plane import at_most
from geointerp.numerics.points import Points
from geointerp.numerics.selection import Neighbors
from geointerp.numerics.spacing import spacing
from geointerp.numerics.threads import in_parallel, slices
from geointerp.remedies import option
from geointerp.variogram.covariance import Covariance

# Each kernel as a function of s = (epsilon r)^2, and the polynomial degree that makes its system solvable.
KERNELS: dict[str, tuple[Callable[[Floats], Floats], int]] = {
    "thin_plate_spline": (lambda s: 0.5 * s * np.log(s + 1e-300), 1),
    "linear": (lambda s: -np.sqrt(s), 0),
    "cubic": (lambda s: s * np.sqrt(s), 1),
    "quintic": (lambda s: -s * s * np.sqrt(s), 2),
    "multiquadric": (lambda s: -np.sqrt(1 + s), 0),
    "inverse_multiquadric": (lambda s: 1 / np.sqrt(1 + s), 0),
    "inverse_quadratic": (lambda s: 1 / (1 + s), 0),
    "gaussian": (lambda s: np.exp(-s), 0),
}
GLOBAL_UP_TO, MAX_GLOBAL = 1000, 10_000
_TOO_FEW_TO_CHECK = 4  # without one of so few, the polynomial itself is all but undetermined


@dataclass(eq=False, repr=False, kw_only=True)
class RBF(MovingEngine):
    """Radial basis function interpolation, equal to scipy.interpolate.RBFInterpolator. It has no error model.

    ``neighbors`` None means all of up to 1,000 samples, and otherwise 24. ``epsilon`` multiplies distances, and is by
    default 1 / the sample spacing. ``degree`` of the added polynomial is by default the least that the kernel needs.
    ``smoothing`` None means none, unless close samples then make the surface swing wildly.
    """

    title: ClassVar[str] = "Radial basis function interpolation"
    default_neighbors: ClassVar[int] = 24
    kernel: str = "thin_plate_spline"
    smoothing: float | None = None
    epsilon: float | None = None
    degree: int | None = None

    def fit_model(self) -> None:
        if self.kernel not in KERNELS:
            raise InputError(f"Unknown RBF kernel {self.kernel!r}. Choose from: {', '.join(KERNELS)}.")
        if not (self.smoothing or 0) >= 0 or (self.epsilon is not None and not self.epsilon > 0):
            raise InputError("The RBF smoothing must be zero or more, and its epsilon above zero.")
        self._degree = check_degree(KERNELS[self.kernel][1] if self.degree is None else self.degree)
        self.epsilon_ = self.epsilon or 1 / spacing(self.samples_.locations)
        self._weights: Floats | None = None
        self._is_global = is_global(self.neighbors, self.faults, len(self.y_), GLOBAL_UP_TO)
        if not self._is_global:
            super().fit_model()
        self.smoothing_: float = self.smoothing or 0.0
        smoothing = self.smoothing_
        if self.smoothing is None and len(self.y_) > _TOO_FEW_TO_CHECK and self._misfit(0.0) == np.inf:
            smoothing = least_noise(10.0 ** np.arange(-8, 3), self._misfit)
            feedback.warn(
                "The RBF system is ill-conditioned, as some samples are very close. Set its smoothing to "
                f"{smoothing:g}."
            )
        self._smooth_by(smoothing)

    def _smooth_by(self, smoothing: float) -> None:
        if self._is_global and (self._weights is None or smoothing != self.smoothing_):
            self.smoothing_, self._weights = smoothing, None
            self._fit_global()
        self.smoothing_ = smoothing

    def _misfit(self, smoothing: float) -> float:
        rows = at_most(len(self.y_), 20_000)
        try:
            self._smooth_by(smoothing)
            return misfit(self.left_out(Holdout(rows)).estimate - self.y_[rows], self.y_)
        except (InputError, np.linalg.LinAlgError):
            return np.inf

    def _fit_global(self) -> None:
        count = len(self.y_)
        advice = f"Give {option('neighbors')} a number, such as 24."
        if count > MAX_GLOBAL:
            raise LimitError(f"Global RBF is limited to {MAX_GLOBAL:,} samples, and there are {count:,}. {advice}")
        require_memory(48 * count**2, f"Global RBF on {count:,} samples", advice)
        self._centre, self._reach = self.samples_.locations.mean(axis=0), np.ptp(self.samples_.locations, axis=0).max()
        system, self._kept = self._global_system()
        if not self._kept.all():
            feedback.note(f"The samples are too few or too nearly in line for degree {self._degree}; used a lower one.")
        right = np.append(self.y_ - self.y_.mean(), np.zeros(len(self._kept)))
        weights = self._solved(system[None], right[None])[0]
        if np.abs(system @ weights - right).max() > 1e-3 * np.ptp(self.y_) + 1e-12 * np.abs(self.y_).max():
            raise InputError(
                f"The {self.kernel} system is too ill-conditioned to solve.",
                remedies=[f"add {option('rbf_smoothing')}", f"raise {option('rbf_epsilon')}"],
            )
        self._weights = weights

    def _global_system(self) -> tuple[Floats, Flags]:
        systems, kept = self._systems(
            (self.samples_.locations - self._centre)[None], np.array([self._reach]), np.ones((1, len(self.y_)))
        )
        return systems[0], kept[0]

    def _radial(self, first: Floats, second: Floats, kept: Flags) -> Floats:
        """A kernel swings wildly without the polynomial that it needs, so the linear kernel then stands in."""
        dx, dy = (first[..., :, None, axis] - second[..., None, :, axis] for axis in (0, 1))
        squared, (function, needed) = (dx * dx + dy * dy) * self.epsilon_**2, KERNELS[self.kernel]
        lacking = np.asarray(~kept[..., : (needed + 1) * (needed + 2) // 2].all(axis=-1))
        if not lacking.any():
            return function(squared)
        return np.where(lacking[..., None, None], KERNELS["linear"][0](squared), function(squared))

    def _monomials(self, scaled: Floats) -> Floats:
        powers = [(total - k, k) for total in range(self._degree + 1) for k in range(total + 1)]
        return np.stack([scaled[..., 0] ** i * scaled[..., 1] ** j for i, j in powers], axis=-1)

    def _systems(self, offsets: Floats, reach: Floats, present: Floats) -> tuple[Floats, Flags]:
        """A stack of systems, and which polynomial terms each keeps. Absent samples and terms get identity rows."""
        size = offsets.shape[1]
        design = self._monomials(offsets / reach[:, None, None]) * present[..., None]
        gram = design.transpose(0, 2, 1) @ design
        kept = np.ones((len(gram), design.shape[-1]), bool)
        for degree in range(1, self._degree + 1):
            stop = (degree + 1) * (degree + 2) // 2
            spectrum = np.linalg.eigvalsh(gram[:, :stop, :stop])
            kept[spectrum[:, 0] < 1e-5**degree * spectrum[:, -1], stop - degree - 1 :] = False
        systems = np.zeros((len(offsets), size + kept.shape[1], size + kept.shape[1]))
        systems[:, :size, :size] = self._radial(offsets, offsets, kept)
        if not present.all():
            systems[:, :size, :size] *= present[:, :, None] * present[:, None, :]
        systems[:, :size, size:] = design * kept[:, None, :]
        systems[:, size:, :size] = systems[:, :size, size:].transpose(0, 2, 1)
        diagonal = np.arange(systems.shape[1])
        systems[:, diagonal, diagonal] += np.hstack([np.where(present, self.smoothing_, 1.0), ~kept])
        return systems, kept

    def _solved(self, systems: Floats, right: Floats) -> Floats:
        try:
            return np.linalg.solve(systems, right[..., None])[..., 0]
        except np.linalg.LinAlgError:
            # A flat kernel can be singular to working precision. Least squares still has an answer.
            if len(systems) == 1:
                return np.linalg.lstsq(systems[0], right[0], rcond=None)[0][None]
            return np.concatenate([self._solved(systems[i : i + 1], right[i : i + 1]) for i in range(len(systems))])

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        if self._weights is None:
            return super().evaluate(targets, errors)
        xy = targets.locations
        radial, polynomial = np.split(self._weights, [len(self.y_)])

        def some(part: slice) -> Floats:
            trend = np.einsum("ij,j", self._monomials((xy[part] - self._centre) / self._reach), polynomial)
            return np.einsum("ij,j", self._radial(xy[part], self.samples_.locations, self._kept), radial) + trend

        parts = slices(len(xy), max(1, 30_000 // len(self.y_)))
        return Prediction(self.y_.mean() + np.concatenate([np.empty(0), *in_parallel(some, parts)]))

    def left_out(self, holdout: Holdout) -> Prediction:
        if self._weights is None:
            return super().left_out(holdout)
        inverse, dual = np.linalg.inv(self._global_system()[0]), self._weights[: len(self.y_), None]
        return Prediction(
            self.y_[holdout.rows] - dual_errors(holdout, inverse.diagonal(), lambda: inverse, dual)[0][:, 0]
        )

    def _solve(self, targets: Points, neighbors: Neighbors) -> Floats:
        out = np.zeros((len(targets), 2))
        left = np.ones(len(targets), bool)
        if KERNELS[self.kernel][1] <= self._degree <= 2:
            table = _table(self.kernel)
            diagonal, frame = float(table[0, 0, 0] + self.smoothing_), self.epsilon_ * np.eye(2)[None]
            radial = Covariance(0.0, diagonal, np.ones(1), frame, table, (0, 1))
            terms, samples = term_count(self._degree), self.samples_.locations
            out[:, 0] = quick_estimates(radial, terms, samples, self.y_, targets.locations, neighbors)
            left = np.isnan(out[:, 0])
        if left.any():
            out[left] = self._solve_any(targets[left], Neighbors._make(part[left] for part in neighbors))
        return out

    def _solve_any(self, targets: Points, neighbors: Neighbors) -> Floats:
        """Adjacent targets often share their neighbours, so each distinct set is solved once, about its own centre."""
        size, out = neighbors.rows.shape[1], np.full((len(targets), 2), np.nan)
        reached = np.flatnonzero(neighbors.count)
        sets = np.sort(np.where(np.arange(size) < neighbors.count[:, None], neighbors.rows, -1)[reached], axis=1)
        for part in slices(len(sets), max(1, 150_000 // size**2)):
            keys = np.ascontiguousarray(sets[part]).view(f"V{sets.itemsize * size}")[:, 0]
            _, first, which = np.unique(keys, return_index=True, return_inverse=True)
            members = sets[part][first]
            present = members >= 0
            members = np.where(present, members, members[:, -1:])
            centre, level = self.samples_.locations[members].mean(axis=1), self.y_[members[:, -1]]
            offsets = self.samples_.locations[members] - centre[:, None]
            reach = np.abs(offsets).max(axis=(1, 2)) + 1e-100
            systems, kept = self._systems(offsets, reach, present * 1.0)
            weights = self._solved(systems, np.hstack([self.y_[members] - level[:, None], np.zeros(kept.shape)]))
            at = targets.locations[reached[part]] - centre[which]
            scaled = np.clip(at / reach[which, None], -1e30, 1e30)
            basis = np.hstack([self._radial(at[:, None], offsets[which], kept[which])[:, 0], self._monomials(scaled)])
            out[reached[part], 0] = level[which] + np.einsum("ij,ij->i", basis, weights[which])
            out[reached[part], 1] = ~kept[which].all(axis=1)
        return out

    def _interpret(self, results: Floats) -> Prediction:
        return Prediction(results[0], counts=tally(**{UNREACHED: np.isnan(results[0]), LOWERED: results[1] == 1}))

    def describe(self) -> dict[str, Any]:
        search = super().describe() if self._weights is None else {"neighbors": "all"}
        return {
            **search,
            "kernel": self.kernel,
            "smoothing": self.smoothing_,
            "epsilon": self.epsilon_,
            "degree": self._degree,
        }


@cache
def _table(kernel: str) -> Floats:
    function = KERNELS[kernel][0]
    return table_of(function, float(function(np.zeros(1))[0]))[None]
