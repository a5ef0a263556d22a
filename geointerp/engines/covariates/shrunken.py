"""Kriging with shrunken linear and curved terms in the covariates: in one system, or as a trend for local kriging."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from geointerp.engines.base import Regression
from geointerp.engines.covariates.process import Process
from geointerp.engines.prediction import Prediction
from geointerp.engines.trends.base import Ensemble, Scaler, Training, Trend
from geointerp.numerics.arrays import Floats
from geointerp.numerics.blas import invert_factor
from geointerp.numerics.holdout import Holdout, dual_errors
from geointerp.numerics.plane import at_most
from geointerp.numerics.points import Points
from geointerp.numerics.whitening import whitened_squares

_MOST_IN_A_TREND = 600  # samples
_CHUNK = 128


class Posterior:
    """The process given all of the samples. ``values`` has a column for each variable, and they share the weights."""

    def __init__(self, samples: Points, values: Floats, seed: int = 0) -> None:
        self._samples = samples
        self._values = values
        self._level = values.mean(axis=0)
        self._spread = float(np.sqrt(values.var(axis=0, ddof=1).mean())) or 1.0
        standard = (values - self._level) / self._spread
        self.process = Process.fitted(samples, standard, seed)
        self._z = self.process.scaler(samples.covariates)
        self._whitening = np.ascontiguousarray(np.tril(self.process.among(samples)))
        invert_factor(self._whitening, 0.0)
        self._dual = self._whitening.T @ (self._whitening @ standard)

    def at(self, targets: Points, errors: bool) -> tuple[Floats, Floats | None]:
        """Return a column of estimates for each variable, and their standard error. Every target has the nugget."""
        found = Ensemble(lambda columns: self._solved(columns, errors), {}, _CHUNK)(targets.columns())
        estimates = self._level + self._spread * found[:, : len(self._level)]
        return estimates, self._spread * np.sqrt(found[:, -1]) if errors else None

    def _solved(self, columns: Floats, errors: bool) -> Floats:
        process = self.process
        first = self._samples.dimensions
        z = process.scaler(columns[:, first:])
        c = process.by_covariates(z, self._z) + process.by_place(columns[:, :first], self._samples.locations)
        estimates = c @ self._dual
        if not errors:
            return estimates
        variance = process.variances(z) - whitened_squares(self._whitening, c)
        return np.column_stack([estimates, np.maximum(variance, process.parameters.nugget)])

    def left_out(self, holdout: Holdout) -> tuple[Floats, Floats]:
        """Return the held-out samples' estimates and standard errors."""
        whitening = self._whitening
        diagonal = np.einsum("ij,ij->j", whitening, whitening)
        errors, variance = dual_errors(holdout, diagonal, lambda: whitening.T @ whitening, self._dual)
        return self._values[holdout.rows] - self._spread * errors, self._spread * np.sqrt(variance)


@dataclass(eq=False, repr=False, kw_only=True)
class ShrunkenKriging(Regression):
    """Kriging in one system, for a survey that is small enough and has no faults."""

    title: ClassVar[str] = "Kriging with shrunken covariates"
    works_in_space: ClassVar[bool] = True
    seed: int = 0

    def fit_model(self) -> None:
        """Fit the process to all of the samples."""
        self.posterior_ = Posterior(self.samples_, self.y_[:, None], self.seed)

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        """Return the estimates at the targets."""
        estimates, std_error = self.posterior_.at(targets, errors)
        return Prediction(estimates[:, 0], std_error)

    def left_out(self, holdout: Holdout) -> Prediction:
        """Return the estimates of the held-out samples, with no refit."""
        estimates, std_error = self.posterior_.left_out(holdout)
        return Prediction(estimates[:, 0], std_error)

    def describe(self) -> dict[str, Any]:
        """Return the fitted process, for the summary."""
        return {"trend": {"kind": ShrunkenTrend.name, **self.posterior_.process.describe()}, "neighbors": "all"}


@dataclass(frozen=True)
class _Effects:
    process: Process
    z: Floats
    level: Floats
    duals: Floats

    def __call__(self, covariates: Floats) -> Floats:
        return self.level + self.process.by_covariates(self.process.scaler(covariates), self.z) @ self.duals


@dataclass(eq=False, repr=False, kw_only=True)
class ShrunkenTrend(Trend):
    """The covariates' part of the process, from some of the samples. Kriging of all the residuals adds the rest."""

    name: ClassVar[str] = "shrunken"
    seed: int = 0

    def ensemble(self, training: Training) -> Ensemble:
        """Fit one process, and return its covariates' part given each subset of the samples."""
        from scipy.linalg import cho_factor, cho_solve

        rows = at_most(len(training.values), _MOST_IN_A_TREND, self.seed)
        samples = Points.at(training.xy[rows], training.features[rows])
        values = training.values[rows]
        process = Process.fitted(samples, Scaler.of(values)(values)[:, None], self.seed)
        among = process.among(samples)
        subsets = training.subsets[:, rows]
        duals = np.zeros((len(rows), len(subsets)))
        levels = np.array([values[kept].mean() for kept in subsets])
        for column, kept in enumerate(subsets):
            duals[kept, column] = cho_solve(cho_factor(among[np.ix_(kept, kept)]), values[kept] - levels[column])
        effects = _Effects(process, process.scaler(samples.covariates), levels, duals)
        return Ensemble(effects, {"kind": self.name, **process.describe(), "samples": len(rows)}, _CHUNK)
