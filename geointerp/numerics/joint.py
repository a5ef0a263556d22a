"""A neighbourhood among the samples of several variables, with a search for each so that none crowds out another."""

from collections.abc import Sequence

import numpy as np

from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.compiled import bare
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.search import Search
from geointerp.numerics.selection import Neighbors


class JointSearch(Search):
    """A search whose rows count through the variables in turn. With no neighbour of the first, a target has none.

    ``companions`` gives, for each further variable, its reading nearest to each sample of the first (-1 for none).
    Those join the neighbourhood with their samples: a dense variable's nearest readings all crowd around the target,
    and say little unless they can be set against its readings where the first variable is known.
    """

    def __init__(self, searches: Sequence[Search], counts: Sequence[int], companions: Sequence[Integers] = ()) -> None:
        self._searches = searches
        self._starts = np.cumsum([0, *counts])
        self._companions = companions
        self.neighborhood = searches[0].neighborhood
        self.size = sum(each.size for each in searches) + len(companions) * searches[0].size

    def query(self, targets: Floats, holdout: Holdout | None = None, below: Integers | None = None) -> Neighbors:
        """Return the neighbours. ``holdout`` asks for rows of the first variable, and its groups cover all of them."""
        first = self._searches[0].query(targets, self._for_variable(holdout, 0))
        many = len(targets)
        found = Neighbors(
            np.zeros((many, self.size), np.int32), np.zeros((many, self.size)), first.count.copy(), first.edge.copy()
        )
        found.rows[:, : first.rows.shape[1]] = first.rows
        found.squared[:, : first.rows.shape[1]] = first.squared
        for v in range(1, len(self._searches)):
            own = self._searches[v].query(targets, self._for_variable(holdout, v))
            _append(found, first, own, self._companions_of(first, holdout, v), int(self._starts[v]))
        return found

    def _for_variable(self, holdout: Holdout | None, v: int) -> Holdout | None:
        if holdout is None or not v:
            return holdout
        if holdout.groups is None:
            return None
        # The held-out samples follow the variable's own rows, where they match none of them but keep their groups.
        start, stop = self._starts[v : v + 2]
        groups = np.hstack([holdout.groups[:, start:stop], holdout.groups[:, holdout.rows]])
        return Holdout(stop - start + np.arange(len(holdout)), groups, holdout.grouping)

    def _companions_of(self, first: Neighbors, holdout: Holdout | None, v: int) -> Integers:
        if not self._companions:
            return np.empty((len(first.rows), 0), np.int64)
        rows = self._companions[v - 1][first.rows]
        if holdout is not None and holdout.groups is not None and holdout.grouping is not None:
            groups = holdout.groups
            grouping = holdout.grouping[:, None]
            rows[groups[grouping, self._starts[v] + rows] == groups[grouping, holdout.rows[:, None]]] = -1
        return rows


@bare
def _append(found: Neighbors, first: Neighbors, own: Neighbors, companions: Integers, start: int) -> None:
    """Distances are rescaled to one edge, so that a taper fades each reading out where its own search loses it."""
    for t in range(len(found.count)):
        begin = end = found.count[t]
        if not begin:
            continue
        if found.edge[t] == np.inf and own.edge[t] < np.inf:
            found.edge[t] = own.edge[t]
            for i in range(begin):
                found.squared[t, i] = 0
        scale = (found.edge[t] / own.edge[t]) ** 2 if own.edge[t] < np.inf else 0.0
        for i in range(own.count[t]):
            found.rows[t, end] = start + own.rows[t, i]
            found.squared[t, end] = scale * own.squared[t, i]
            end += 1
        for i in range(min(first.count[t], companions.shape[1])):
            row = start + companions[t, i]
            seat = begin
            if row < start:
                continue
            while seat < end and found.rows[t, seat] != row:
                seat += 1
            if seat == end:
                found.rows[t, seat] = row
                found.squared[t, seat] = np.inf
                end += 1
            found.squared[t, seat] = min(found.squared[t, seat], found.squared[t, i])
        found.count[t] = end
