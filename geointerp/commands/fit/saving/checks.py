"""Check points: a model's own answers at a few places, by which a later version knows that it has the same model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from geointerp.commands.fit.saving.archive import Reader, Writer, require
from geointerp.core.model import Submodel
from geointerp.core.samples import Samples
from geointerp.numerics.arrays import Floats
from geointerp.numerics.points import Points
from geointerp.numerics.threads import using_threads

_COUNT = 64
_MOST = 10_000
# How far each lies from one sample toward another: near it, for a short radius; between them; and beyond either.
_SHARES = (0.003, 0.02, 0.1, 0.23, 0.41, 0.57, -0.3, 1.9)
_TOLERANCE = 1e-9  # as a share of the values' range
_ROUNDING = 1e-13  # as a share of the largest value


@dataclass(frozen=True)
class Checks:
    """The answers of one domain's engines."""

    points: Points
    answers: Floats  # (passes, 2, points): the estimates, and the standard errors or else NaN

    @classmethod
    def of(cls, submodel: Submodel) -> Checks:
        """Return a fitted submodel's answers at places among and around its samples."""
        samples = submodel.samples.points
        count = len(samples)
        starts = np.arange(_COUNT) * count // _COUNT
        ends = (starts + 1 + np.arange(_COUNT) * 7919 % (count - 1)) % count
        first = samples[starts].columns()
        table = first + np.resize(_SHARES, _COUNT)[:, None] * (samples[ends].columns() - first)
        points = Points.at(table[:, : samples.dimensions], table[:, samples.dimensions :])
        return cls(points, _answers(submodel, points))

    def departure(self, submodel: Submodel) -> float:
        """Return the most by which a submodel's answers differ from these; infinite if it answers at other points."""
        answers = _answers(submodel, self.points)
        known = np.isfinite(self.answers)
        if not np.array_equal(np.isfinite(answers), known):
            return np.inf
        return float(np.abs(answers[known] - self.answers[known]).max(initial=0))


def tolerance_for(samples: Samples) -> float:
    """Return the departure up to which two models of these samples count as the same."""
    return float(_TOLERANCE * np.ptp(samples.values) + _ROUNDING * np.abs(samples.values).max())


def _answers(submodel: Submodel, points: Points) -> Floats:
    answers = np.full((len(submodel.passes), 2, len(points)), np.nan)
    for own, engine in zip(answers, submodel.passes, strict=True):
        with using_threads(None):
            prediction = engine.evaluate(points, engine.has_errors)
        own[0] = prediction.estimate
        if prediction.std_error is not None:
            own[1] = prediction.std_error
    return answers


def write_checks(checks: Checks, writer: Writer) -> dict[str, Any]:
    """Return the entry of the check points."""
    return {
        "places": writer.floats(checks.points.locations),
        "covariate_values": writer.floats(checks.points.covariates),
        "estimates": writer.floats(checks.answers[:, 0]),
        "std_errors": writer.floats(checks.answers[:, 1]),
    }


def read_checks(saved: Any, samples: Samples, reader: Reader) -> Checks:
    """Return the check points of a model of these samples."""
    places = reader.floats(saved, "places", (None, samples.dimensions))
    require(0 < len(places) <= _MOST, f"it does not have 1 to {_MOST:,} check points")
    covariates = reader.floats(saved, "covariate_values", (len(places), samples.points.covariate_count))
    estimates = reader.floats(saved, "estimates", (None, len(places)), finite=False)
    std_errors = reader.floats(saved, "std_errors", estimates.shape, finite=False)
    return Checks(Points.at(places, covariates), np.stack([estimates, std_errors], axis=1))
