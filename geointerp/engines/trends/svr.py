"""A trend by epsilon support vector regression (Haddadi and Etminan 2023), on standardised features and values."""

import warnings
from dataclasses import asdict, dataclass, replace
from itertools import product
from typing import Any, ClassVar

import numpy as np

from geointerp import feedback
from geointerp.engines.trends.base import Ensemble, Scaler, Training, Trend
from geointerp.engines.trends.expansion import KernelSum, SvrKernel, compressed
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.folds import block_folds
from geointerp.numerics.plane import at_most
from geointerp.numerics.threads import in_parallel
from geointerp.remedies import option

KERNELS = ("linear", "poly", "rbf", "sigmoid")
MAX_TRAINING, _MAX_TUNING = 2000, 400
_ITERATIONS, _TUNING_ITERATIONS = 2_000_000, 20_000
_USED_BY = {"gamma": KERNELS[1:], "degree": ("poly",), "constant": ("poly", "sigmoid")}


@dataclass(frozen=True)
class _Settings:
    C: float
    epsilon: float
    gamma: float
    degree: int
    constant: float


@dataclass(eq=False, repr=False, kw_only=True)
class SVRTrend(Trend):
    """``kernel`` is linear, poly, rbf (Gaussian) or sigmoid. Settings left at None are tuned on spatial blocks.

    If ``C`` is given, ``degree`` and ``constant`` are not tuned but default to 3 and 0. The fit uses at most 2,000
    samples and the tuning 400, drawn with ``seed``; kriging of the residuals uses all.
    """

    name: ClassVar[str] = "svr"
    kernel: str = "rbf"
    C: float | None = None
    epsilon: float | None = None
    gamma: float | None = None
    degree: int | None = None
    constant: float | None = None
    seed: int = 0

    def ensemble(self, training: Training) -> Ensemble:
        self._check()
        scaler, level = Scaler.of(training.features), Scaler.of(training.values)
        rows = at_most(len(training.values), MAX_TRAINING, self.seed)
        if len(rows) < len(training.values):
            feedback.note(
                f"The SVR trend is fitted to {len(rows):,} samples drawn at random; kriging uses all of them."
            )
        features, values = scaler(training.features[rows]), level(training.values[rows])
        grid = self._grid(features.shape[1])
        settings = grid[0] if len(grid) == 1 else self._tuned(grid, features, values, training.xy[rows])
        subsets = [np.flatnonzero(kept) for kept in training.subsets[:, rows]]
        fits = in_parallel(lambda kept: self._svr(settings, features[kept], values[kept], _ITERATIONS), subsets)
        if None in fits:
            raise InputError(
                f"The SVR trend did not converge in {_ITERATIONS:,} steps. Lower {option('svr_c')}, "
                f"{option('svr_gamma')} or {option('svr_degree')}."
            )
        weights = np.zeros((len(rows), len(fits)))
        for column, (kept, fit) in enumerate(zip(subsets, fits, strict=True)):
            weights[kept[fit.support_], column] = fit.dual_coef_[0]
        spread = level.spread if np.ptp(training.values) else 0.0
        offsets = level.centre + spread * np.array([fit.intercept_[0] for fit in fits])
        kernel, used = SvrKernel(self.kernel, settings.gamma, settings.degree, settings.constant), weights.any(axis=1)
        whole = KernelSum(scaler, kernel, features[used], spread * weights[used], offsets)
        shown = {name: value for name, value in asdict(settings).items() if self.kernel in _USED_BY.get(name, KERNELS)}
        described = {"kind": self.name, "kernel": self.kernel, **shown, "tuned": len(grid) > 1, "samples": len(rows)}
        return Ensemble(
            compressed(whole, features, float(spread)), {**described, "support_vectors": len(fits[0].support_)}
        )

    def _check(self) -> None:
        if self.kernel not in KERNELS:
            raise InputError(f"Unknown SVR kernel {self.kernel!r}. Choose from: {', '.join(KERNELS)}.")
        for name, kernels in _USED_BY.items():
            if getattr(self, name) is not None and self.kernel not in kernels:
                raise InputError(
                    f"The {self.kernel} kernel has no {name}. {option('svr_' + name)} is for: {', '.join(kernels)}."
                )
        if (
            any(value is not None and not value > 0 for value in (self.C, self.gamma, self.degree))
            or (self.epsilon or 0) < 0
        ):
            raise InputError("The SVR's C, gamma and degree must be above zero, and its epsilon zero or more.")

    def _grid(self, features: int) -> list[_Settings]:
        """Simpler settings come first, and so win a tie."""
        widths = (
            (0.05, 0.2, 1.0) if self.kernel == "sigmoid" else (1.0,) if self.kernel == "poly" else (0.1, 0.3, 1.0, 3.0)
        )
        tuning = self.C is None
        options: dict[str, tuple[Any, ...]] = {
            "C": (0.1, 1.0, 10.0),
            "epsilon": (0.1, 0.4),
            "gamma": tuple(width / features for width in widths),
            "degree": (2, 3) if tuning else (3,),
            "constant": (0.0, 1.0 if self.kernel == "poly" else -1.0) if tuning else (0.0,),
        }
        for name, values in options.items():
            given = getattr(self, name)
            options[name] = (
                (given,) if given is not None else values if self.kernel in _USED_BY.get(name, KERNELS) else values[:1]
            )
        return [_Settings(*each) for each in product(*options.values())]

    def _tuned(self, grid: list[_Settings], features: Floats, values: Floats, xy: Floats) -> _Settings:
        """Whole blocks are held out, so a trend gains nothing by copying the local detail that kriging supplies."""
        rows = at_most(len(values), _MAX_TUNING, self.seed)
        features, values, folds = features[rows], values[rows], block_folds(xy[rows], min(5, len(rows)), self.seed)
        advance = feedback.progress("Tuning the SVR trend", len(grid))

        def error(settings: _Settings) -> float:
            advance()
            # Each sample adds to the loss that C multiplies, so a subsample needs a larger C to bend as much.
            settings, total = replace(settings, C=settings.C * len(xy) / len(rows)), 0.0
            for fold in range(folds.max() + 1):
                fit = self._svr(settings, features[folds != fold], values[folds != fold], _TUNING_ITERATIONS)
                if fit is None:
                    return np.inf
                total += float(np.sum((fit.predict(features[folds == fold]) - values[folds == fold]) ** 2))
            return total

        errors = in_parallel(error, grid)
        if failed := errors.count(np.inf):
            feedback.note(
                f"{failed} of the {len(grid)} SVR settings did not converge quickly, and were left out of the tuning."
            )
        return grid[int(np.argmin(errors))]

    def _svr(self, settings: _Settings, features: Floats, values: Floats, iterations: int) -> Any:
        """None if it does not converge."""
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.svm import SVR

        # Set for good, as catch_warnings is not safe across threads. It matches only what we report ourselves.
        warnings.filterwarnings("ignore", rf"Solver terminated early \(max_iter={iterations}\)", ConvergenceWarning)
        svr = SVR(
            kernel=self.kernel, C=settings.C, epsilon=settings.epsilon, gamma=settings.gamma, degree=settings.degree,
            coef0=settings.constant, max_iter=iterations, cache_size=50,
        )  # fmt: skip
        try:
            svr.fit(features, values)
        except ValueError:  # the kernel overflowed
            return None
        return None if svr.fit_status_ else svr
