"""Fuzzy k-means classes, and how many of them the data call for."""

from dataclasses import dataclass

import numpy as np

from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.plane import at_most
from geointerp.numerics.threads import slices

FUZZINESS = 1.3
_FITTED = 8000  # rows
_STARTS = 4
_MOST_STEPS = 100
_WORTH_A_CLASS = 0.1  # of the variance


@dataclass(frozen=True)
class Classes:
    """The centres of fuzzy classes, and how well they describe the data."""

    centres: Floats
    explained: float  # the share of the variance that lies between the classes
    fuzziness: float  # the fuzziness performance index: 0 for crisp classes, 1 for none
    entropy: float  # the normalised classification entropy, likewise

    def of(self, features: Floats) -> Integers:
        """Return the class of each row: that of the nearest centre."""
        parts = slices(len(features), 200_000)
        return np.concatenate([_squared_distances(features[part], self.centres).argmin(axis=0) for part in parts])


def standardised(layers: Floats) -> Floats:
    """Return the layers, a column each, with a mean of 0 and a standard deviation of 1.

    The outer half percent of each tail is drawn in, so that a few wild cells make no class.
    """
    low, high = np.percentile(layers[at_most(len(layers), 200_000)], [0.5, 99.5], axis=0)
    held = np.where(low < high, layers.clip(low, high), layers)
    spread = held.std(axis=0)
    return (held - held.mean(axis=0)) / np.where(spread > 0, spread, 1)


def scattered_seeds(features: Floats, count: int, generator: np.random.Generator) -> Floats:
    """Return the seeds of k-means++: each row is drawn by its squared distance from those before it."""
    chosen = []
    nearest = np.full(len(features), 1e100)
    for _ in range(count):
        chosen.append(generator.choice(len(features), p=nearest / nearest.sum()))
        nearest = np.minimum(nearest, _squared_distances(features, features[chosen[-1:]])[0] + 1e-100)
    return features[chosen]


def fuzzy_classes(features: Floats, count: int) -> Classes:
    """Return ``count`` classes: the best of several starts, on a fixed choice of the rows."""
    features = features[at_most(len(features), _FITTED)]
    generator = np.random.default_rng(0)

    def cost(centres: Floats) -> float:
        squared = _squared_distances(features, centres)
        return float((_memberships(squared) ** FUZZINESS * squared).sum())

    centres = min((_settled(features, scattered_seeds(features, count, generator)) for _ in range(_STARTS)), key=cost)
    squared = _squared_distances(features, centres)
    shares = _memberships(squared)
    return Classes(
        centres,
        explained=float(1 - squared.min(axis=0).mean() / features.var(axis=0).sum()),
        fuzziness=float(count * (1 - (shares**2).sum(axis=0).mean()) / (count - 1)),
        entropy=float(-(shares * np.log(shares + 1e-300)).sum(axis=0).mean() / np.log(count)),
    )


def suggested(trials: dict[int, Classes]) -> tuple[int, str]:
    """Return the best of these consecutive numbers of classes, and the reason for it."""
    crispest = min(trials, key=lambda count: round(trials[count].fuzziness, 3))
    if trials[crispest].fuzziness < 0.25 * np.median([each.fuzziness for each in trials.values()]):
        return crispest, "the layers fall into that many distinct classes"
    for count in sorted(trials)[:-1]:
        if trials[count + 1].explained - trials[count].explained < _WORTH_A_CLASS:
            return count, "one more would explain under a tenth more of the variance"
    return max(trials), "each of them explains a tenth more of the variance"


def _settled(features: Floats, centres: Floats) -> Floats:
    for _ in range(_MOST_STEPS):
        weights = _memberships(_squared_distances(features, centres)) ** FUZZINESS
        before = centres
        centres = weights @ features / weights.sum(axis=1, keepdims=True)
        if np.abs(centres - before).max() < 1e-3:
            break
    return centres


def _squared_distances(features: Floats, centres: Floats) -> Floats:
    """Return the squared distances to the rows of ``features``, a row a centre."""
    from scipy.spatial.distance import cdist

    return cdist(centres, features, "sqeuclidean")


def _memberships(squared: Floats) -> Floats:
    """Return memberships in proportion to distance ^ (-2 / (m - 1)), with m the fuzziness."""
    squared = squared + 1e-12
    weights = (squared.min(axis=0) / squared) ** (1 / (FUZZINESS - 1))
    return weights / weights.sum(axis=0)
