"""The part that engines with a moving neighbourhood share."""

from dataclasses import dataclass
from typing import Any, ClassVar

from geointerp.engines.base import Engine
from geointerp.engines.neighbors import NeighborsSetting, describe_neighborhood, neighborhood_of
from geointerp.engines.prediction import Prediction
from geointerp.engines.wording import use_method
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.points import Points
from geointerp.numerics.search import Neighborhood, Search
from geointerp.numerics.selection import Neighbors


@dataclass(eq=False, repr=False, kw_only=True)
class MovingEngine(Engine):
    """Subclasses supply ``_solve``, which returns a row of results a target, and ``_interpret``, which names them."""

    default_neighbors: ClassVar[int]
    can_taper: ClassVar[bool] = False
    neighbors: NeighborsSetting = None
    faults: Floats | None = None

    def fit_model(self) -> None:
        self._search = Search(self.samples_.locations, self._neighborhood(), self.faults, self.samples_.holes)

    def _neighborhood(self) -> Neighborhood:
        neighborhood = neighborhood_of(self.neighbors, self.default_neighbors, len(self.y_))
        if neighborhood.taper and not self.can_taper:
            methods = use_method("kriging", "idw", "mls")
            raise InputError(
                f"{self.title} has no taper.", remedies=[f"for a continuous surface {methods}" if methods else ""]
            )
        return neighborhood

    @property
    def neighborhood_(self) -> Neighborhood:
        return self._search.neighborhood

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        return self._interpret(self._search.apply(targets, self._solve))

    def left_out(self, holdout: Holdout) -> Prediction:
        return self._interpret(self._search.apply(self.samples_[holdout.rows], self._solve, holdout))

    def describe(self) -> dict[str, Any]:
        return {"neighbors": describe_neighborhood(self._search.neighborhood)}

    def _solve(self, targets: Points, neighbors: Neighbors) -> Floats:
        raise NotImplementedError

    def _interpret(self, results: Floats) -> Prediction:
        raise NotImplementedError
