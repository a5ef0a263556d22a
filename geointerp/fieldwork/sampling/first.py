"""A first survey: the centres of k-means classes of the ground, and a few close pairs to show the nugget."""

from typing import NamedTuple

import numpy as np

from geointerp.fieldwork.clustering import scattered_seeds, standardised
from geointerp.fieldwork.sampling.faulted_classes import centres_within_faults
from geointerp.fieldwork.sampling.sight import Sight
from geointerp.fieldwork.sampling.sites import Sites
from geointerp.numerics.arrays import Floats
from geointerp.numerics.points import Points
from geointerp.silence import silenced

PAIRS_FROM = 20  # samples; fewer give no variogram anyway
_PAIRED = 0.1  # of the samples
_PAIR_DISTANCE = 0.15  # of their spacing


class FirstSurvey(NamedTuple):
    """The samples of a first survey, in order."""

    chosen: list[int]  # candidates; fewer than were asked for if there is no room
    pairs: int  # how many of the last are close to an earlier one


def cells_wanted(count: int) -> int:
    """Return the number of cells at which none is wider than the distance within a pair."""
    return int(np.clip(60 * count, 5000, 300_000))


def first_survey(
    ground: Sites, candidates: Sites, count: int, *, apart: float, spacing: float, sight: Sight
) -> FirstSurvey:
    """Choose ``count`` samples, of which any first part covers the ground too.

    ``spacing`` is that of a square grid of so many samples.
    """
    pairs = round(_PAIRED * count) if count >= PAIRS_FROM and apart < spacing / 2 else 0
    features = _features(ground.points, candidates.points)
    cells = ground.thinned(np.arange(len(ground)), max(5000, 25 * count))
    centres = _centres(features[cells], min(count - pairs, len(cells)))
    places: Floats = np.zeros((len(centres), 2))  # of the centres on the map, which matter only to faults
    if sight.faults is not None:
        centres, places = centres_within_faults(centres, features[cells], ground.xy[cells], sight)

    free = np.ones(len(candidates), bool)
    chosen: list[int] = []

    def take(misfit: Floats, in_sight_of: Floats) -> None:
        if not free.any():
            return
        usable = free & sight.sees(candidates.xy, in_sight_of)
        best = int(np.where(usable if usable.any() else free, misfit, np.inf).argmin())
        chosen.append(best)
        free[:] &= candidates.clear_of(candidates.xy[best], apart)

    offered = np.ascontiguousarray(features[len(ground) :].T)
    for row in _spread_order(centres, places, sight):
        take(np.square(offered - centres[row, :, None]).sum(axis=0), places[row])
    covering = len(chosen)
    partners = (chosen * count)[: count - covering]
    for partner in candidates.xy[partners]:
        distances = np.hypot(*(candidates.xy - partner).T)
        take(np.abs(distances - _PAIR_DISTANCE * spacing), partner)
    return FirstSurvey(chosen, len(chosen) - covering)


def mean_distances(ground: Floats, samples: Floats, sight: Sight) -> list[float]:
    """Return the mean distance to the nearest sample in sight, as the samples are added.

    Ground that sees no sample yet is left out of the mean.
    """
    nearest = np.full(len(ground), np.inf)
    means = []
    for sample in samples:
        distances = np.hypot(ground[:, 0] - sample[0], ground[:, 1] - sample[1])
        if sight.faults is None:
            nearest = np.minimum(nearest, distances)
            means.append(float(nearest.mean()))
            continue
        nearer = np.flatnonzero(distances < nearest)
        nearer = nearer[sight.sees(ground[nearer], sample)]
        nearest[nearer] = distances[nearer]
        seen = nearest[np.isfinite(nearest)]
        means.append(float(seen.mean()) if len(seen) else np.nan)
    return means


def _features(ground: Points, candidates: Points) -> Floats:
    """Return the rows of the ground, then the candidates'. The covariates together count as much as the location."""
    xy = np.vstack([ground.locations, candidates.locations]) - ground.locations.mean(axis=0)
    xy /= np.sqrt(ground.locations.var(axis=0).sum()) or 1
    if not ground.covariate_count:
        return xy
    covariates = standardised(np.vstack([ground.covariates, candidates.covariates]))
    return np.hstack([xy, covariates / np.sqrt(ground.covariate_count)])


def _centres(features: Floats, count: int) -> Floats:
    """Return the centres of k-means classes. A small survey gets the best of several starts."""
    from scipy.cluster.vq import kmeans2, vq

    random = np.random.default_rng(0)
    starts = 5 if count <= 100 else 1
    with silenced():  # a class that empties keeps its centre, which does no harm
        trials = [
            kmeans2(features, scattered_seeds(features, count, random), 30, minit="matrix")[0] for _ in range(starts)
        ]
    return min(trials, key=lambda centres: np.square(vq(features, centres)[1]).sum())


def _spread_order(centres: Floats, places: Floats, sight: Sight) -> list[int]:
    """Return an order that starts in the middle, and goes on to the centre furthest from those in sight before it."""
    order = [int(np.square(centres).sum(axis=1).argmin())]
    nearest = np.full(len(centres), np.inf)
    while len(order) < len(centres):
        last = order[-1]
        squared = np.square(centres - centres[last]).sum(axis=1)
        nearest = np.where(sight.sees(places, places[last]), np.minimum(nearest, squared), nearest)
        order.append(int(nearest.argmax()))
    return order
