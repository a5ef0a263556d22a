"""The likelihood of several variables, with its slope and curvature in every sill and in each structure's shape.

The secondaries come first, each given those before it, and the value comes last, so its terms are the errors of
co-kriging. As in ``likelihood``, a term is conditioned on a few neighbours, and a bounded number of terms is used.

With u the weights that give a term's error e = u'z (1 for its own sample), v = u'Cu its variance, and w = C^-1 z among
its neighbours, a change dC brings dv = u' dC u and de = -w' dC u. So one pass gives the slopes in all the parameters,
of which there are over a hundred for eight variables.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.cholesky import eliminate, new_systems
from geointerp.numerics.compiled import bare, inlined
from geointerp.numerics.ellipsoid import Ellipsoid
from geointerp.numerics.lanes import LANES
from geointerp.numerics.lookup import look_up
from geointerp.numerics.search import Neighborhood, Search
from geointerp.numerics.vectors import matrix_at, minus, squared_length, transformed, vector_at
from geointerp.variogram.covariance import Covariance
from geointerp.variogram.cross import Mixing, add_cross_covariances
from geointerp.variogram.likelihood import Effort, conditioning_sets

# Coarse and fine terms. A dense secondary gets fewer, so that it does not choose the ranges alone.
_VALUE_TERMS, _SECONDARY_TERMS = (400, 400), (250, 250)
_NUDGE = 1e-5


class Observed(NamedTuple):
    """One variable."""

    locations: Floats
    values: Floats
    design: Floats  # the terms of its mean
    holes: Integers | None = None

    def only(self, rows: Integers) -> "Observed":
        holes = None if self.holes is None else self.holes[rows]
        return Observed(self.locations[rows], self.values[rows], self.design[rows], holes)


class Errors(NamedTuple):
    """A row for each term."""

    weights: Floats  # u
    duals: Floats  # w
    error: Floats
    variance: Floats

    @property
    def deviance(self) -> float:
        is_usable = (self.variance > 0).all()
        return float(np.sum(np.log(self.variance) + self.error**2 / self.variance)) if is_usable else np.inf


class JointLikelihood:
    """``observed`` begins with the value. Nearness is measured by ``shape``. ``settle_means`` moves the means."""

    def __init__(self, observed: Sequence[Observed], faults: Floats | None, shape: Ellipsoid | None = None) -> None:
        from scipy.linalg import block_diag

        counts = [len(each.values) for each in observed]
        starts = np.cumsum([0, *counts])
        sets = [_terms_of(v, observed, starts, faults, shape or Ellipsoid()) for v in range(len(observed))]
        used = np.unique(np.concatenate([each[each >= 0] for each in sets]))
        self._sets = [np.where(each < 0, -1, np.searchsorted(used, each)) for each in sets]
        self._variables = np.searchsorted(starts, used, side="right") - 1
        kept = [each.only(used[self._variables == v] - starts[v]) for v, each in enumerate(observed)]
        locations, values, designs, _ = zip(*kept, strict=True)
        self._locations, self._residuals = np.vstack(locations), np.concatenate(values)
        self._design = block_diag(*designs)
        self.terms = sum(map(len, sets))

    def errors(self, covariance: Covariance, sills: Floats) -> list[Errors]:
        """For each variable."""
        found = []
        for terms in self._sets:
            members = terms.shape[1]
            out = Errors(np.zeros(terms.shape), np.zeros(terms.shape), np.empty(len(terms)), np.empty(len(terms)))
            scratch = new_systems(members + 1), np.empty((members, len(covariance.axes))), np.empty(members)
            _solve(covariance, Mixing(sills, self._variables), self._locations, self._residuals, terms, scratch, out)
            found.append(out)
        return found

    def settle_means(self, errors: Sequence[Errors]) -> None:
        """Take out the generalised least-squares estimate of every mean, under the model that gave ``errors``."""
        from scipy.sparse import csr_array

        white = []
        for terms, each in zip(self._sets, errors, strict=True):
            entries = (each.weights.ravel(), np.maximum(terms, 0).ravel(), np.arange(0, terms.size + 1, terms.shape[1]))
            design = csr_array(entries, shape=(len(terms), len(self._design))) @ self._design
            white.append(np.column_stack([design, each.error]) / np.sqrt(each.variance)[:, None])
        stacked = np.vstack(white)
        self._residuals = (
            self._residuals - self._design @ np.linalg.lstsq(stacked[:, :-1], stacked[:, -1], rcond=None)[0]
        )

    def scores(self, covariance: Covariance, sills: Floats, errors: Sequence[Errors]) -> tuple[Floats, Floats]:
        """r and J such that the deviance has the slope 2 J'r and the expected curvature 2 J'J.

        The columns of J are the entries of ``sills``, and then those of each structure's metric, frame' frame.
        """
        pulls, rows = [], []
        for terms, each in zip(self._sets, errors, strict=True):
            by_sill, by_metric = (np.zeros((len(terms), 2, *part.shape)) for part in (sills, covariance.frames))
            mixing = Mixing(sills, self._variables)
            _differentiate(covariance, mixing, self._locations, terms, each, by_sill, by_metric)
            slopes = np.concatenate([part.reshape(len(terms), 2, -1) for part in (by_sill, by_metric)], axis=2)
            spread = np.sqrt(each.variance)
            rows += [slopes[:, 0] / (np.sqrt(2) * each.variance[:, None]), slopes[:, 1] / spread[:, None]]
            pulls += [(1 - each.error**2 / each.variance) / np.sqrt(2), each.error / spread]
        return np.concatenate(pulls), np.vstack(rows)


def _terms_of(
    v: int, observed: Sequence[Observed], starts: Integers, faults: Floats | None, shape: Ellipsoid
) -> Integers:
    """A row for each term of variable ``v``: its neighbours, after -1 for those that it lacks, and last itself.

    They are its nearest predecessors, and of each earlier variable the readings nearest to it and to those.
    """
    own, nearest = (12, 6) if len(observed) <= 2 else (10, 4) if len(observed) <= 4 else (6, 3)
    locations, holes = observed[v].locations, observed[v].holes
    order = np.lexsort(locations.T)[np.random.default_rng(0).permutation(len(locations))]
    effort = Effort(0, own if holes is None else own + 4, *(_SECONDARY_TERMS if v else _VALUE_TERMS))
    sets = conditioning_sets(locations[order], effort, faults, None if holes is None else holes[order], shape)
    members, places = np.unique(sets, return_inverse=True)
    parts = [np.where(sets < 0, -1, starts[v] + order[sets])]
    for earlier in range(1, v or len(observed)):
        found = Search(observed[earlier].locations, Neighborhood(count=nearest).shaped_like(shape), faults).query(
            locations[order[members]]
        )
        rows = np.where(np.arange(found.rows.shape[1]) < found.count[:, None], starts[earlier] + found.rows, -1)
        rows[members < 0] = -1
        rows = rows[places.reshape(sets.shape)]
        parts += [rows[:, -1], rows[:, :-1, 0]]
    neighbors = np.sort(np.hstack([parts[0][:, :-1], *parts[1:]]), axis=1)
    neighbors[:, 1:][np.diff(neighbors, axis=1) == 0] = -1
    neighbors.sort(axis=1)
    return np.column_stack([neighbors[:, (neighbors >= 0).any(axis=0)], parts[0][:, -1]])


@inlined
def _first_member(members: Integers) -> int:
    first = 0
    while members[first] < 0:
        first += 1
    return first


@bare
def _solve(
    covariance: Covariance,
    mixing: Mixing,
    locations: Floats,
    residuals: Floats,
    terms: Integers,
    scratch: tuple[Floats, Floats, Floats],
    out: Errors,
) -> None:
    """Each system is C over a term's members, bordered by their residuals."""
    (systems, points, row), size = scratch, terms.shape[1]
    rows, last = size + 1, size - 1
    for batch in range(0, len(terms), LANES):
        lanes = min(LANES, len(terms) - batch)
        systems[:] = 0
        for lane in range(lanes):
            first = _first_member(terms[batch + lane])
            members = terms[batch + lane, first:]
            for i in range(len(members)):
                at, variable = vector_at(locations, members[i], covariance.axes), mixing.variables[members[i]]
                for axis in range(len(at)):
                    points[i, axis] = at[axis]
                row[: i + 1] = 0
                add_cross_covariances(covariance, mixing, variable, at, points, members, i + 1, 1.0, 1.0, row)
                for j in range(i + 1):
                    systems[np.uint64((first + i) * rows + first + j), lane] = row[j]
                systems[size * rows + first + i, lane] = residuals[members[i]]
        eliminate(systems, rows, last, 1e-14)
        for lane in range(lanes):
            t = batch + lane
            u, w = out.weights[t], out.duals[t]
            out.variance[t], out.error[t] = systems[last * rows + last, lane], systems[size * rows + last, lane]
            u[last] = 1
            for j in range(last - 1, -1, -1):
                weight, dual = -systems[last * rows + j, lane], systems[size * rows + j, lane]
                for i in range(j + 1, last):
                    factor = systems[np.uint64(i * rows + j), lane]
                    weight, dual = weight - factor * u[i], dual - factor * w[i]
                u[j], w[j] = weight * systems[j * rows + j, lane], dual * systems[j * rows + j, lane]


@bare
def _differentiate(
    covariance: Covariance,
    mixing: Mixing,
    locations: Floats,
    terms: Integers,
    errors: Errors,
    by_sill: Floats,
    by_metric: Floats,
) -> None:
    """Add to [t, 0] the slopes of each term's variance, and to [t, 1] those of its error."""
    structures, axes = len(covariance.frames), covariance.axes
    for t in range(len(terms)):
        members, u, w = terms[t], errors.weights[t], errors.duals[t]
        first = _first_member(members)
        for i in range(first, len(members)):
            at, a = vector_at(locations, members[i], axes), mixing.variables[members[i]]
            for j in range(first, i + 1):
                lag, b = minus(vector_at(locations, members[j], axes), at), mixing.variables[members[j]]
                share = 0.5 if i == j else 1.0
                of_variance, of_error = 2 * share * u[i] * u[j], -share * (w[i] * u[j] + w[j] * u[i])
                if squared_length(lag) == 0:
                    for s in range(structures + 1):
                        by_sill[t, 0, s, a, b] += of_variance
                        by_sill[t, 1, s, a, b] += of_error
                    continue
                for s in range(structures):
                    squared = squared_length(transformed(matrix_at(covariance.frames, s, axes), lag))
                    rho = look_up(covariance.tables, s, squared)
                    by_sill[t, 0, s, a, b] += of_variance * rho
                    by_sill[t, 1, s, a, b] += of_error * rho
                    fall = look_up(covariance.tables, s, squared * (1 + _NUDGE)) - rho
                    slope = mixing.sills[s, a, b] * fall / (squared * _NUDGE)
                    for k in range(len(axes)):
                        for m in range(len(axes)):
                            by_metric[t, 0, s, k, m] += of_variance * slope * lag[k] * lag[m]
                            by_metric[t, 1, s, k, m] += of_error * slope * lag[k] * lag[m]
