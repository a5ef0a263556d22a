"""Whether the realisations have the samples' histogram and the model's variogram, on the ground that was sampled."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from geointerp.engines.kriging.drift import choose_drift
from geointerp.engines.trends.detrended import DetrendedKriging
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.numerics.declustering import weighted_quantiles
from geointerp.numerics.plane import at_most, diameter
from geointerp.numerics.points import Points
from geointerp.remedies import option
from geointerp.simulation.conditional import Simulator
from geointerp.variogram.covariance import covariance_of, covariances_at
from geointerp.variogram.fitting import detrended

PROBABILITIES = (np.arange(100) + 0.5) / 100
_PLACES, _LAGS, _PAIRS, _FEWEST_PAIRS, _MOST_REALIZATIONS = 800, 10, 1000, 30, 100
# The largest gap between the cumulative histograms, and the relative misfit of the variogram, that draw no warning.
_HISTOGRAM_GAP, _VARIOGRAM_GAP = 0.1, 0.3


@dataclass(frozen=True)
class Reproduction:
    sample_quantiles: Floats  # declustered, at PROBABILITIES
    quantiles: Floats  # (realisations, PROBABILITIES)
    sample_mean: float
    mean: float
    histogram_gap: float
    histogram_limit: float
    lags: Floats
    model: Floats
    semivariances: Floats  # (realisations, lags), on the Gaussian scale and without any trend

    @property
    def variogram_gap(self) -> float:
        return float(np.abs(self.semivariances.mean(axis=0) / self.model - 1).mean()) if len(self.lags) else 0.0

    def doubts(self) -> list[str]:
        found = []
        if self.histogram_gap > self.histogram_limit:
            found.append(
                "The realisations do not reproduce the declustered histogram: the shares below some value differ by "
                f"{self.histogram_gap:.0%}, and their mean is {self.mean:.4g} against {self.sample_mean:.4g}. Check "
                f"the variogram, {option('transform')}, {option('mean')} and {option('decluster_size')}, or divide "
                "the ground into domains."
            )
        if self.variogram_gap > _VARIOGRAM_GAP * (1 + 1 / len(self.semivariances)):
            found.append(
                f"The realisations do not reproduce the variogram: they are {self.variogram_gap:.0%} from it on "
                "average. They follow the samples, so the model may not suit those. Try another family or a "
                f"{option('drift')}."
            )
        return found

    def summary(self) -> dict[str, Any]:
        return {
            "mean": self.mean,
            "declustered_mean": self.sample_mean,
            "histogram_gap": self.histogram_gap,
            "variogram_gap": self.variogram_gap,
            "reproduced": not self.doubts(),
        }


def reproduction_of(simulator: Simulator, is_own: Flags) -> Reproduction:
    """``is_own`` tells which of its layout's probes lie in the simulator's domain."""
    layout, samples = simulator.layout_, simulator.samples_
    probes = layout.probes[is_own] if is_own.sum() >= _PLACES / 8 else layout.probes
    locations = probes[at_most(len(probes), _PLACES)]
    places = Points.at(locations, samples.covariates[layout.nearest_rows(locations)])
    scores = simulator.scores_at(places)[0][:_MOST_REALIZATIONS]
    if (reached := np.isfinite(scores[0])).any():
        places, scores = places[reached], scores[:, reached]
    values, known, weights = simulator.values_of(scores), simulator.y_, simulator.weights_
    wanted = weighted_quantiles(known, weights, PROBABILITIES)
    # Between the distinct values, since rounded ones and ties come back spread out on any scale but normal scores.
    distinct = np.unique(known)
    levels = ((distinct[1:] + distinct[:-1]) / 2)[at_most(len(distinct) - 1, 200)]
    below = np.searchsorted(np.sort(values, axis=None), levels) / values.size
    gap = np.abs(below - [weights[known < level].sum() for level in levels]).max()
    limit = _HISTOGRAM_GAP + 0.5 * np.sqrt(weights @ weights)
    lags, model, semivariances = _variograms(simulator, places, _residuals(simulator, places, scores))
    return Reproduction(
        wanted, np.quantile(values, PROBABILITIES, axis=1).T, float(weights @ known), float(values.mean()), float(gap),
        float(limit), lags, model, semivariances,
    )  # fmt: skip


def _residuals(simulator: Simulator, places: Points, scores: Floats) -> Floats:
    """(places, realisations): what the variogram describes."""
    if trended := simulator.find(DetrendedKriging):
        scores, places = scores - trended.trends_at(places)[:, 0], places.without_covariates()
    if not np.isfinite(scores).all():
        return scores.T
    design = choose_drift(places, simulator.kriging_.drift, known_mean=False).design(places)
    return np.ascontiguousarray(detrended(scores.T, design))


def _variograms(simulator: Simulator, places: Points, residuals: Floats) -> tuple[Floats, Floats, Floats]:
    """The models are averaged over the same pairs, which allows for their anisotropy."""
    covariances, locations = [covariance_of(each, places.dimensions) for each in simulator.models_], places.locations
    first, second = np.triu_indices(len(locations), 1)
    distances = np.sqrt(sum(np.square(axis[first] - axis[second]) for axis in locations.T))
    reach = min(
        diameter(locations) / 3, 1.5 * max((each.range for each in simulator.model_.structures), default=np.inf)
    )
    lags, model, found = [], [], []
    for low, high in pairwise(reach * np.linspace(0, 1, _LAGS + 1) ** 1.5):
        pairs: Integers = np.flatnonzero((distances > low) & (distances <= high))
        if len(pairs := pairs[at_most(len(pairs), _PAIRS)]) >= _FEWEST_PAIRS:
            i, j = first[pairs], second[pairs]
            lags.append(distances[pairs].mean())
            model.append(np.mean([c.sill - covariances_at(c, locations[i] - locations[j]) for c in covariances]))
            found.append(np.square(residuals[i] - residuals[j]).mean(axis=0) / 2)
    return np.array(lags), np.array(model), np.reshape(found, (len(lags), residuals.shape[1])).T
