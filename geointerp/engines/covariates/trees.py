"""Extremely randomised trees (Geurts, Ernst and Wehenkel 2006), for steps and interactions among the covariates."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from geointerp.engines.base import Regression
from geointerp.engines.covariates.process import covariate_scaler
from geointerp.engines.neighbors import NeighborsSetting
from geointerp.engines.prediction import UNREACHED, Prediction, tally
from geointerp.numerics.arrays import Flags, Floats, Integers, digest
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.plane import at_most
from geointerp.numerics.points import Points
from geointerp.numerics.search import Neighborhood, Search
from geointerp.numerics.threads import in_parallel, slices

_TURNS, _FOLDS = 40, 4  # each turn deals the samples into folds, and grows a tree without each fold
_FEWEST_TURNS, _FULL_UP_TO = 12, 600  # samples
_MOST_SAMPLES = 4000  # in one tree
_TRIED, _MOST_TRIED = 0.5, 30  # the features that a split tries, as a share and as a number
_DIRECTIONS = np.radians([0, 45, 90, 135])  # splits along the two axes alone would draw boxes


class Forest:
    """``values`` has a column for each variable. A hidden sample is judged by trees that saw none of its group."""

    def __init__(self, samples: Points, values: Floats, *, by_place: bool, seed: int = 0) -> None:
        self._origin, self._by_place, self._seed = samples.locations.mean(axis=0), by_place, seed
        self._scaler = covariate_scaler(samples.covariates)
        self._features, self._level = self._features_of(samples), values.mean(axis=0)
        self._spread = float(values.std(axis=0).max()) or 1.0
        self._values = (values - self._level) / self._spread
        self._turns = max(_FEWEST_TURNS, min(_TURNS, _TURNS * _FULL_UP_TO // len(values)))
        self._trees = [tree for tree, _ in self._grown(np.arange(len(values)))]
        self._held: dict[bytes, tuple[Floats, Floats]] = {}

    def __len__(self) -> int:
        return len(self._trees)

    def _features_of(self, points: Points) -> Floats:
        """Centred, since the trees work in single precision."""
        columns = [self._scaler(points.covariates)]
        if self._by_place:
            offsets = points.locations - self._origin
            columns += [offsets[:, :1] * np.cos(_DIRECTIONS) + offsets[:, 1:2] * np.sin(_DIRECTIONS), offsets[:, 2:]]
        return np.ascontiguousarray(np.clip(np.hstack(columns), -1e30, 1e30), np.float32)

    def _hidden(self, groups: Integers) -> list[Flags]:
        """For each tree, the samples that it does not see."""
        numbers, random = np.unique(groups, return_inverse=True)[1], np.random.default_rng(self._seed)
        dealings = (random.permutation(numbers.max() + 1)[numbers] % _FOLDS for _ in range(self._turns))
        return [folds == fold for folds in dealings for fold in range(folds.max() + 1)]

    def _grown(self, groups: Integers) -> list[tuple[Any, Flags]]:
        from sklearn import config_context
        from sklearn.tree import ExtraTreeRegressor

        tried = int(np.clip(np.ceil(_TRIED * self._features.shape[1]), 1, _MOST_TRIED))
        random, grown = np.random.RandomState(self._seed), []
        with config_context(skip_parameter_validation=True):
            for number, hidden in enumerate(self._hidden(groups)):
                rows = np.flatnonzero(~hidden)
                rows = rows[at_most(len(rows), _MOST_SAMPLES, number)]
                tree = ExtraTreeRegressor(max_features=tried, min_samples_split=3, random_state=random)
                grown.append((tree.fit(self._features[rows], self._values[rows], check_input=False).tree_, hidden))
        return grown

    def at(self, targets: Points) -> tuple[Floats, Floats]:
        """A column of means for each variable, and the standard deviation among the trees."""

        def some(part: slice) -> Floats:
            features = self._features_of(targets[part])
            sums = np.zeros((len(features), len(self._level) + 1))
            for tree in self._trees:
                _add_leaves(sums, slice(None), tree, features)
            return sums

        sums = np.concatenate(in_parallel(some, slices(len(targets), 8192) or [slice(0, 0)]))
        return self._moments(sums / len(self._trees))

    def left_out(self, holdout: Holdout) -> tuple[Floats, Floats]:
        means, spread = np.empty((len(holdout), len(self._level))), np.empty(len(holdout))
        groupings = np.zeros(len(holdout), int) if holdout.grouping is None else holdout.grouping
        for grouping in np.unique(groupings):
            asked = groupings == grouping
            found = self._unseen(None if holdout.groups is None else holdout.groups[grouping], holdout.rows[asked])
            means[asked], spread[asked] = found
        return means, spread

    def _unseen(self, groups: Integers | None, rows: Integers) -> tuple[Floats, Floats]:
        if groups is None:
            grown = list(zip(self._trees, self._hidden(np.arange(len(self._values))), strict=True))
        elif (key := digest(groups, rows)) in self._held:
            return self._held[key]
        else:
            grown = self._grown(groups)
        features, sums = self._features[rows], np.zeros((len(rows), len(self._level) + 1))
        for tree, hidden in grown:
            _add_leaves(sums, hidden[rows], tree, features)
        found = self._moments(sums / self._turns)
        return found if groups is None else self._held.setdefault(key, found)

    def _moments(self, averages: Floats) -> tuple[Floats, Floats]:
        means, squares = averages[:, :-1], averages[:, -1]
        spread = np.sqrt(np.maximum(squares - np.square(means).sum(axis=1), 0))
        return self._level + self._spread * means, self._spread * spread


def _add_leaves(sums: Floats, rows: slice | Flags, tree: Any, features: Floats) -> None:
    """Add the tree's answers, and in the last column their squares."""
    leaves = tree.value[:, :, 0].take(tree.apply(features[rows]), axis=0)
    sums[rows, :-1] += leaves
    sums[rows, -1] += np.einsum("ij,ij->i", leaves, leaves)


@dataclass(eq=False, repr=False, kw_only=True)
class Trees(Regression):
    """They split on the covariates and, unless there are faults to respect, on place.

    The variance is half the trees' own and half their mean squared error on unseen samples, both scaled to the latter.
    """

    title: ClassVar[str] = "Extra trees"
    works_in_space: ClassVar[bool] = True
    neighbors: NeighborsSetting = None  # only says where there is no estimate
    faults: Floats | None = None
    seed: int = 0

    def fit_model(self) -> None:
        self._forest = Forest(self.samples_, self.y_[:, None], by_place=self.faults is None, seed=self.seed)
        holdout = self.layout_.matched(self.layout_.gaps).holdout
        means, spread = self._forest.left_out(holdout)
        self._error = float(np.mean(np.square(means[:, 0] - self.y_[holdout.rows])))
        self._typical = float(np.mean(spread**2)) or 1.0
        hood = self.neighbors if isinstance(self.neighbors, Neighborhood) else Neighborhood()
        is_limited = hood.radius is not None or hood.min_holes > 1 or self.faults is not None
        self._reach = None
        if is_limited:
            hood = replace(hood, count=hood.count or 32)
            self._reach = Search(self.samples_.locations, hood, self.faults, self.layout_.holes)

    def _answer(self, found: tuple[Floats, Floats], targets: Points, holdout: Holdout | None = None) -> Prediction:
        estimate, std_error = found[0][:, 0], np.sqrt(self._error * (1 + found[1] ** 2 / self._typical) / 2)
        if self._reach is None:
            return Prediction(estimate, std_error)
        lost = np.isinf(self._reach.distances(targets.locations, holdout))
        estimate, std_error = np.where(lost, np.nan, [estimate, std_error])
        return Prediction(estimate, std_error, counts=tally(**{UNREACHED: lost}))

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        found = self._answer(self._forest.at(targets), targets)
        return found if errors else replace(found, std_error=None)

    def left_out(self, holdout: Holdout) -> Prediction:
        return self._answer(self._forest.left_out(holdout), self.samples_[holdout.rows], holdout)

    def describe(self) -> dict[str, Any]:
        return {"trend": {"kind": "extra trees", "trees": len(self._forest), "by_place": self.faults is None}}
