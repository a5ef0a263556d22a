"""Ways to turn the samples' indicators, a column for each class, into chances. Each is one row of weights for all."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np

from geointerp.engines.covariates.shrunken import Posterior
from geointerp.engines.covariates.trees import Forest
from geointerp.engines.kriging.estimator import GLOBAL_UP_TO, Kriging
from geointerp.engines.neighbors import NeighborsSetting, neighborhood_of
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.layout import Layout
from geointerp.numerics.points import Points
from geointerp.numerics.search import Search
from geointerp.numerics.selection import Neighbors
from geointerp.variogram.fitting import VariogramFit

_VARIOGRAMS = 3  # of the commonest classes
_VOTERS = 12  # neighbours
_KRIGED = 24  # neighbours
_POWER = 4  # of the distance, by which a vote's weight falls


@dataclass(frozen=True)
class Evidence:
    """The samples' classes, and the settings that every member is fitted with."""

    samples: Points
    labels: Integers  # from 0
    names: tuple[str, ...]
    layout: Layout
    neighbors: NeighborsSetting
    faults: Floats | None
    seed: int

    @property
    def indicators(self) -> Floats:
        """A column for each class, which is 1 at its samples and 0 at the others."""
        return np.eye(len(self.names))[self.labels]


class Member(Protocol):
    """One way to estimate the chances."""

    uses_covariates: bool

    def chances(self, targets: Points, holdout: Holdout | None) -> Floats:
        """Return a column a class; NaN where no sample is in reach. With ``holdout``, the targets are its samples."""


class Vote:
    """The nearest samples, with weights that fall so fast that a boundary stays sharp."""

    uses_covariates = False

    def __init__(self, evidence: Evidence) -> None:
        self._labels = evidence.labels
        self._count = len(evidence.names)
        hood = neighborhood_of(evidence.neighbors or evidence.layout.spread_search(_VOTERS), _VOTERS, len(self._labels))
        self._search = Search(evidence.samples.locations, hood, evidence.faults, evidence.layout.holes)

    def chances(self, targets: Points, holdout: Holdout | None) -> Floats:
        """Return each class's share of the votes."""
        return self._search.apply(targets, self._votes, holdout).T

    def _votes(self, _: Points, found: Neighbors) -> Floats:
        used = np.arange(found.rows.shape[1]) < found.count[:, None]
        squared = np.where(used, found.squared, np.inf) + 1e-300
        with np.errstate(invalid="ignore"):
            weights = (squared.min(axis=1, keepdims=True) / squared) ** (_POWER / 2)
            if self._search.neighborhood.taper:
                weights *= np.fmax(1 - squared / found.edge[:, None] ** 2, 1e-9) ** 2
            cells = np.arange(len(used))[:, None] * self._count + self._labels[found.rows]
            votes = np.bincount(cells.ravel(), weights.ravel(), len(used) * self._count).reshape(-1, self._count)
            return votes / votes.sum(axis=1, keepdims=True)


class IndicatorKriging:
    """Every class is kriged with the variogram of one, so the chances sum to 1 and cost one solve."""

    uses_covariates = False

    def __init__(self, evidence: Evidence, label: int) -> None:
        indicators = evidence.indicators
        self.kriging = Kriging(
            variogram=VariogramFit(model="exponential", anisotropy="auto", regularize=True),
            neighbors=evidence.neighbors or evidence.layout.spread_search(_KRIGED),
            faults=evidence.faults,
        ).learn(evidence.samples.without_covariates(), indicators[:, label], evidence.layout)
        self.kriging.carry(indicators)

    def chances(self, targets: Points, holdout: Holdout | None) -> Floats:
        """Return the kriged indicators."""
        if holdout is not None:
            return self.kriging.solve_left_out(holdout).estimates[:, 1:]
        return self.kriging.solve(targets.without_covariates(), False).estimates[:, 1:]


class ShrunkenIndicators:
    """Kriging of the indicators with shrunken terms in the covariates."""

    uses_covariates = True

    def __init__(self, evidence: Evidence) -> None:
        self._posterior = Posterior(evidence.samples, evidence.indicators, evidence.seed)

    def chances(self, targets: Points, holdout: Holdout | None) -> Floats:
        """Return the kriged indicators."""
        if holdout is not None:
            return self._posterior.left_out(holdout)[0]
        return self._posterior.at(targets, False)[0]


class ClassTrees:
    """Extra trees on the indicators, for which least squares is Gini's criterion."""

    uses_covariates = True

    def __init__(self, evidence: Evidence) -> None:
        by_place = evidence.faults is None
        self._forest = Forest(evidence.samples, evidence.indicators, by_place=by_place, seed=evidence.seed)

    def chances(self, targets: Points, holdout: Holdout | None) -> Floats:
        """Return the mean of the indicators in the targets' leaves."""
        if holdout is not None:
            return self._forest.left_out(holdout)[0]
        return self._forest.at(targets)[0]


def candidates(evidence: Evidence) -> dict[str, Callable[[], Member]]:
    """Return, by name, a function that fits each member besides the vote."""
    counts = np.bincount(evidence.labels)
    present = np.count_nonzero(counts)
    commonest = np.argsort(-counts, kind="stable")[: min(_VARIOGRAMS, present) if present > 2 else 1]
    found: dict[str, Callable[[], Member]] = {
        f"indicator kriging (variogram of {evidence.names[label]})": partial(IndicatorKriging, evidence, label)
        for label in commonest
    }
    if evidence.samples.covariate_count:
        found["extra trees (covariates)"] = partial(ClassTrees, evidence)
        if len(evidence.labels) <= GLOBAL_UP_TO and evidence.faults is None:
            found["shrunken kriging (covariates)"] = partial(ShrunkenIndicators, evidence)
    return found
