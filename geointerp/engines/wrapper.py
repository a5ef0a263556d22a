"""An engine that adds something to another."""

from dataclasses import dataclass, replace
from typing import Self

from geointerp.engines.base import Engine
from geointerp.engines.cokriging.estimator import CoKriging
from geointerp.engines.kriging.estimator import Kriging
from geointerp.errors import InputError
from geointerp.numerics.arrays import Integers
from geointerp.numerics.layout import Layout


@dataclass(eq=False, repr=False)
class Wrapper(Engine):
    """``estimator`` holds the inner settings and stays unfitted; ``estimator_`` is the fitted copy."""

    estimator: Engine

    @property
    def title(self) -> str:  # type: ignore[override]
        return self.estimator.title

    @property
    def has_errors(self) -> bool:
        return self.estimator.has_errors

    @property
    def takes_covariates(self) -> bool:
        return self.estimator.takes_covariates

    @property
    def works_in_space(self) -> bool:  # type: ignore[override]
        return self.estimator.works_in_space

    @property
    def coordinate_count(self) -> int:
        """The number of coordinates, which is the inner estimator's."""
        return self.estimator.coordinate_count

    def without(self, layout: Layout, hidden: Integers) -> Self:
        return replace(self, estimator=self.estimator.without(layout, hidden))

    def parts(self) -> list[Engine]:
        return [vars(self).get("estimator_", self.estimator)]

    def require_points(self, what: str) -> None:
        if (kriging := self.estimator.find(Kriging) or self.estimator.find(CoKriging)) and kriging.block_size:
            raise InputError(f"{what} holds for points, and not for block means. Put BlockMeans around it instead.")
