"""What the automatic methods, for numbers and for classes, make of their covariates."""

from collections.abc import Callable
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.engines.base import Engine
from geointerp.engines.covariates.influence import influence_of
from geointerp.engines.covariates.novelty import Novelty
from geointerp.numerics.arrays import Floats
from geointerp.numerics.points import Points


class Reliance:
    """How far a fitted blend leans on each covariate. ``estimate`` is None for one that uses none."""

    def __init__(self, engine: Engine, estimate: Callable[[Points], Floats] | None, seed: int) -> None:
        self._influence = influence_of(estimate, engine.samples_, seed) if estimate else None
        self._novelty = self._influence and Novelty(engine.samples_, engine.layout_, self._influence.variance)
        if engine.samples_.covariate_count and not estimate:
            feedback.note("The covariates did not improve the held-out estimates, and are not used.")

    def at(self, targets: Points) -> tuple[dict[str, Floats], Floats | None]:
        """The layer 'novelty' if there are covariates, and the doubt that it casts if they are used."""
        if self._novelty is None:
            return {"novelty": np.zeros(len(targets))} if targets.covariate_count else {}, None
        novelty = self._novelty.at(targets)
        return {"novelty": novelty}, self._novelty.doubt(novelty)

    def describe(self, **more: Any) -> dict[str, Any]:
        return {"influence": self._influence.describe(), **more} if self._influence else {}
