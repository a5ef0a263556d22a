"""The readings of every variable as one kriging system."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geointerp.engines.cokriging.neighbors import joint_search, rows_for_blocks
from geointerp.engines.kriging.drift import choose_drift
from geointerp.engines.kriging.estimator import GLOBAL_UP_TO
from geointerp.engines.kriging.local import LocalSolver
from geointerp.engines.kriging.support import support_of
from geointerp.engines.kriging.system import Solution, System
from geointerp.engines.kriging.whole import GlobalSolver
from geointerp.engines.neighbors import NeighborsSetting, is_global
from geointerp.errors import InputError
from geointerp.invariants import present
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.layout import Layout
from geointerp.numerics.points import BlockSize, Points
from geointerp.variogram.coregionalization import Coregionalization
from geointerp.variogram.covariance import covariance_of
from geointerp.variogram.cross import Mixing, variance_of_sum
from geointerp.variogram.joint_likelihood import Observed


class Stack:
    """The value's samples come first. Each term of each variable's mean is a covariate that is zero for the others."""

    def __init__(
        self,
        observed: Sequence[Observed],
        layouts: Sequence[Layout],
        model: Coregionalization,
        neighbors: NeighborsSetting,
        faults: Floats | None,
        block_size: BlockSize | None,
    ) -> None:
        self._faults, self.search = faults, None
        self._rows: list[Integers] = [np.arange(len(each.values)) for each in observed]
        if not is_global(neighbors, faults, sum(map(len, self._rows)), GLOBAL_UP_TO):
            self._rows = rows_for_blocks(neighbors, layouts, block_size)
            layouts = [
                each if len(rows) == len(each.locations) else Layout(each.locations[rows])
                for each, rows in zip(layouts, self._rows, strict=True)
            ]
            self.search = joint_search(neighbors, layouts, model, faults, block_size)
        self._system = _system_of([each.only(rows) for each, rows in zip(observed, self._rows, strict=True)], model)
        self.support = support_of(model.direct(0), block_size, self._system.samples.dimensions)
        self._solver = LocalSolver(self._system, self.search, faults) if self.search else _global_solver(self._system)

    def solve(self, locations: Floats, design: Floats, errors: bool) -> Solution:
        """``design`` holds the terms of the value's mean at the targets."""
        return self._solver.solve(self._targets(locations, design), self.support, errors)

    def left_out(self, holdout: Holdout, owners: Sequence[Integers]) -> Solution:
        """``owners`` gives, for each variable's readings, the sample with which each is hidden, or -1."""
        owner = np.concatenate([each[rows] for each, rows in zip(owners, self._rows, strict=True)])
        whole = holdout if holdout.groups is not None else Holdout.by(owners[0], holdout.rows)
        of_samples = present(whole.groups)
        groups = np.where(owner < 0, of_samples.max() + 1, of_samples[:, owner])
        return self._solver.left_out(replace(whole, groups=np.ascontiguousarray(groups)))

    def error_variance(self, locations: Floats, design: Floats, factors: Floats) -> float:
        """Of the sum of ``factors`` times the estimates at these points. Their own nugget is taken to average out."""
        system, weights = self._system, self._solver.summed_weights(self._targets(locations, design), factors)
        of_system = present(system.mixing)
        used = np.flatnonzero(weights)
        variables = np.append(of_system.variables[used], np.zeros(len(factors), np.int64))
        places = np.vstack([system.samples.locations[used], locations])
        mixing = Mixing(of_system.sills, variables)
        whole = variance_of_sum(system.covariance, mixing, places, np.append(weights[used], -factors))
        return max(whole - system.covariance.nugget * float(factors @ factors), 0.0)

    def _targets(self, locations: Floats, design: Floats) -> Points:
        terms = np.zeros((len(locations), self._system.samples.covariate_count))
        terms[:, : design.shape[1] - 1] = design[:, 1:]
        return Points.at(locations, terms)


def _system_of(observed: Sequence[Observed], model: Coregionalization) -> System:
    from scipy.linalg import block_diag

    # Each secondary is scaled to the value's sill, so that one tolerance suits the whole system.
    totals = model.matrices.sum(axis=0).diagonal()
    factors = np.sqrt(totals[0] / totals)
    variables = np.repeat(np.arange(len(observed)), [len(each.values) for each in observed])
    # The first column, the value's own mean, gives way to the constant that the solvers give every sample.
    terms = block_diag(*(each.design for each in observed))[:, 1:]
    stacked = Points.at(np.vstack([each.locations for each in observed]), terms)
    return System(
        stacked,
        (np.concatenate([each.values for each in observed]) * factors[variables])[:, None],
        covariance_of(model.direct(0), stacked.dimensions),
        choose_drift(stacked, None, known_mean=False),
        mixing=Mixing(model.matrices * np.outer(factors, factors), variables),
    )


def _global_solver(system: System) -> GlobalSolver:
    try:
        return GlobalSolver(system)
    except np.linalg.LinAlgError:
        raise InputError(
            "The co-kriging system is singular: the model is too smooth, or ties two variables too closely, for "
            "readings this near each other. Give each variable a nugget of its own."
        ) from None
