"""The part that engines with a moving neighbourhood share."""

from dataclasses import dataclass
from typing import Any, ClassVar

from geointerp.engines.base import Engine, Prediction
from geointerp.engines.neighbors import NeighborsSetting, describe_neighborhood, neighborhood_of
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.search import Neighborhood, Neighbors, Search


@dataclass(eq=False, repr=False, kw_only=True)
class MovingEngine(Engine):
    """Subclasses supply ``_solve``, which returns a row of results a target, and ``_interpret``, which names them."""

    default_neighbors: ClassVar[int]
    can_taper: ClassVar[bool] = False
    neighbors: NeighborsSetting = None
    faults: Any = None

    def _fit(self) -> None:
        self._search = Search(self.xy_, self._neighborhood(), self.faults)

    def _neighborhood(self) -> Neighborhood:
        neighborhood = neighborhood_of(self.neighbors, self.default_neighbors, len(self.y_))
        if neighborhood.taper and not self.can_taper:
            raise InputError(f"{self.title} has no taper. For a continuous surface use kriging, idw or mls.")
        return neighborhood

    def _evaluate(self, X: Floats, errors: bool) -> Prediction:
        return self._interpret(self._search.apply(X, self._solve))

    def _left_out(self, rows: Integers) -> Prediction:
        return self._interpret(self._search.apply(self.xy_[rows], self._solve, rows))

    def _describe(self) -> dict[str, Any]:
        return {"neighbors": describe_neighborhood(self._search.neighborhood)}

    def _solve(self, targets: Floats, neighbors: Neighbors) -> Floats:
        raise NotImplementedError

    def _interpret(self, results: Floats) -> Prediction:
        raise NotImplementedError
