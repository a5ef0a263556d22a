"""Local kriging: a small system for each target, eight solved side by side.

The formulas in ``system`` need only the products B' C^-1 B, for B = [F c z]. So each target fills the lower triangle

    C    .
    B'   0

and eliminating C leaves -B' C^-1 B in the corner. ``terms`` turns that into the estimate and its variance.

The kernel that does so is in ``local_systems``. With many variables it is quicker to carry only one, and to apply the
weights that ``weights`` recovers.
"""

from functools import cached_property, partial

import numpy as np

from geointerp.engines.kriging.local_systems import (
    ESTIMATES,
    FLAGS,
    IS_LOWERED,
    IS_SINGULAR,
    VARIANCE,
    Parts,
    Places,
    Problem,
    Scratch,
    krige,
)
from geointerp.engines.kriging.support import Support, point_support
from geointerp.engines.kriging.system import Solution, System
from geointerp.engines.kriging.weights import apply_weights, weigh
from geointerp.engines.prediction import UNREACHED, tally
from geointerp.numerics.arrays import Floats
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.points import Points
from geointerp.numerics.search import Neighborhood, Search
from geointerp.numerics.selection import Neighbors
from geointerp.numerics.threads import slices

LOWERED = "had neighbours that could not fix every drift term, and used fewer, or the whole survey's effect"
SINGULAR = "had a neighbour too close to another to tell apart, and left it out"
# Up to this many variables are quicker to carry through the elimination.
_CARRIED_UP_TO = 12
_WEIGHED_AT_ONCE = 4096  # targets


class LocalSolver:
    """Kriges each target from its own neighbours."""

    def __init__(self, system: System, search: Neighborhood | Search, faults: Floats | None) -> None:
        if isinstance(search, Neighborhood):
            search = Search(system.samples.locations, search, faults, system.samples.holes)
        self._system = system
        self._search = search
        self._samples = self._places(system.samples)
        # With the survey's effects taken out, a covariate that the neighbours cannot fix keeps those effects.
        self._values = system.values - self._effects_at(system.samples)[:, None]

    def solve(self, targets: Points, support: Support, errors: bool, holdout: Holdout | None = None) -> Solution:
        """Return each variable's estimate at the targets, without the samples that ``holdout`` hides from each."""
        variables = self._values.shape[1]
        answer = self._by_elimination if variables <= _CARRIED_UP_TO else self._by_weights
        found = self._search.apply(targets, partial(answer, support), holdout).T
        variance = found[:, VARIANCE]
        flags = found[:, FLAGS].astype(np.int8)
        estimates = found[:, ESTIMATES : ESTIMATES + variables]
        shared = found[:, -1] if found.shape[1] > ESTIMATES + variables else None
        if self._system.effects is not None:
            estimates += self._effects_at(targets)[:, None]
        counts = tally(**{UNREACHED: np.isnan(variance), LOWERED: flags & IS_LOWERED, SINGULAR: flags & IS_SINGULAR})
        return Solution(estimates, variance if errors else None, counts, shared)

    def left_out(self, holdout: Holdout) -> Solution:
        """Return the estimates of the held-out samples."""
        return self.solve(self._system.samples[holdout.rows], point_support(self._system.covariance), True, holdout)

    def summed_weights(self, targets: Points, shares: Floats) -> Floats:
        """Return each sample's weight in the sum of ``shares`` times the targets' estimates."""
        total = np.zeros(len(self._values))
        support = point_support(self._system.covariance)
        for batch in slices(len(targets), _WEIGHED_AT_ONCE):
            neighbors = self._search.query(targets.locations[batch])
            weights, _ = self._weigh(support, targets[batch], neighbors)
            weights *= shares[batch, None]
            found = np.arange(weights.shape[1]) < neighbors.count[:, None]
            total += np.bincount(neighbors.rows[found], weights[found], len(total))
        return total

    def _by_elimination(self, support: Support, targets: Points, neighbors: Neighbors) -> Floats:
        # A block has c as one more variable, whose estimate is w'c.
        variables = self._values.shape[1] + int(support.is_volume)
        problem = self._problem(support, targets, neighbors, self._values, variables)
        out = np.full((len(targets), ESTIMATES + variables), np.nan)
        krige(problem, self._system.mixing, self._scratch(problem), out)
        return out

    def _by_weights(self, support: Support, targets: Points, neighbors: Neighbors) -> Floats:
        weights, answers = self._weigh(support, targets, neighbors)
        out = np.zeros((len(targets), ESTIMATES + self._values.shape[1]))
        apply_weights(weights, neighbors.rows, neighbors.count, self._values, answers, out)
        return out

    def _weigh(self, support: Support, targets: Points, neighbors: Neighbors) -> tuple[Floats, Floats]:
        problem = self._problem(support, targets, neighbors, self._first_variable, 1)
        return weigh(problem, self._system.mixing, self._scratch(problem))

    @cached_property
    def _first_variable(self) -> Floats:
        return np.ascontiguousarray(self._values[:, :1])

    def _problem(
        self, support: Support, targets: Points, neighbors: Neighbors, values: Floats, variables: int
    ) -> Problem:
        size = self._search.size
        drift = self._system.drift
        c = size + drift.terms
        return Problem(
            covariance=self._system.covariance,
            support=support,
            parts=Parts(f=size, c=c, z=c + 1, rows=c + 1 + variables, order=drift.order),
            taper=bool(self._search.neighborhood.taper),
            samples=self._samples,
            values=values,
            targets=self._places(targets),
            neighbors=neighbors,
        )

    def _scratch(self, problem: Problem) -> Scratch:
        effects = self._system.effects
        return Scratch.for_problem(problem, None if effects is None else effects.variances)

    def _places(self, points: Points) -> Places:
        used = self._system.drift.covariates
        spreads = self._system.drift.spreads
        return Places(points.locations, np.ascontiguousarray(points.covariates[:, used] / spreads[used]))

    def _effects_at(self, points: Points) -> Floats:
        if self._system.effects is None:
            return np.zeros(1)
        drift = self._system.drift
        scaled = ((points.covariates - drift.centre.covariates) / drift.spreads)[:, drift.covariates]
        return (scaled * self._system.effects.values).sum(axis=1)
