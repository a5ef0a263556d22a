"""One search pass of one domain: its engine, and the facts about the samples that each target has in reach."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from geointerp.engines.base import Engine
from geointerp.engines.bounded import Bounded
from geointerp.engines.cokriging.estimator import CoKriging
from geointerp.engines.covariates.novelty import NOVEL, Novelty
from geointerp.engines.idw import IDW
from geointerp.engines.kriging.estimator import Kriging
from geointerp.engines.prediction import Prediction, tally
from geointerp.numerics.arrays import Floats
from geointerp.numerics.ellipsoid import Ellipsoid
from geointerp.numerics.points import Points
from geointerp.numerics.search import Neighborhood, Search
from geointerp.numerics.selection import Neighbors
from geointerp.variogram.models import main_structure

_FAR_OUT = "got an estimate far outside the range of the samples, by extrapolation or overshoot"


@dataclass(frozen=True)
class Census:
    """Counts the samples that an engine has for each target."""

    search: Search | None  # the engine's own; None where it uses every sample
    closest: Search  # for the one nearest sample, as the engine measures distance
    values: Floats  # of the samples that the engine has, in the data's units and after any top-cut
    holes: int  # that they are from

    @classmethod
    def of(cls, engine: Engine, faults: Floats | None) -> Census:
        """Return the census of a fitted engine. One that has no search of its own is taken to use every sample."""
        core = engine.find(Kriging) or engine.find(CoKriging) or engine.find(IDW)
        samples = (core or engine).samples_
        neighborhood = core.neighborhood_ if core else None
        search = None
        closest = Neighborhood(count=1)
        if neighborhood is not None:
            search = Search(samples.locations, neighborhood, faults, samples.holes)
            closest = Neighborhood(count=1, radius=neighborhood.radius)
            closest = closest.shaped_like(neighborhood.ellipsoid or Ellipsoid())
        elif isinstance(core, Kriging | CoKriging) and (main := main_structure(core.variogram_)):
            closest = closest.shaped_like(main.ellipsoid)
        values = cut_values(engine)
        if len(samples) < len(values):  # some were trimmed
            values = values[engine.layout_.nearest_rows(samples.locations)]
        holes = len(np.unique(np.asarray(samples.holes)))
        return cls(search, Search(samples.locations, closest, faults), values, holes)

    def at(self, targets: Points, in_full: bool) -> dict[str, Floats]:
        """Return the nearest sample's value, or NaN if none is in reach; ``in_full``, also the samples and holes."""
        search = self.search if in_full and self.search else self.closest

        def count(_: Points, found: Neighbors) -> Floats:
            nearest = np.where(found.count > 0, self.values[found.rows[:, 0]], np.nan)
            return np.column_stack([nearest, found.count, search.holes_among(found)])

        nearest, samples, holes = search.apply(targets, count)
        if not in_full:
            return {"nearest": nearest}
        if self.search is None:
            samples[:] = len(self.values)
            holes[:] = self.holes
        return {"nearest": nearest, "samples": samples, "holes": holes}


@dataclass(frozen=True)
class Pass:
    """A fitted engine, with the checks that are made on its estimates."""

    engine: Engine
    census: Census | None
    novelty: Novelty | None  # of the covariates, for a method that does not judge that itself

    @classmethod
    def of(cls, engine: Engine, faults: Floats | None, *, is_counted: bool, judges_novelty: bool) -> Pass:
        """Return the pass of a fitted engine."""
        novelty = None
        if judges_novelty and engine.samples_.covariate_count and not _is_auto(engine):
            novelty = Novelty(engine.samples_, engine.layout_)
        return cls(engine, Census.of(engine, faults) if is_counted else None, novelty)

    def predict(self, targets: Points, errors: bool) -> Prediction:
        """Return the engine's prediction, with counts of the estimates that are implausible or on novel ground."""
        prediction = self.engine.evaluate(targets, errors)
        estimate = prediction.estimate
        layers = dict(prediction.layers)
        if self.novelty is not None and "novelty" not in layers:
            layers["novelty"] = self.novelty.at(targets)
        flags = {}
        if "novelty" in layers:
            flags[NOVEL] = (layers["novelty"] > 1) & np.isfinite(estimate)
        low = float(self.engine.y_.min())
        high = float(self.engine.y_.max())
        margin = (high - low) / 2 + 1e-9 * abs(high)
        flags[_FAR_OUT] = (estimate < low - margin) | (estimate > high + margin)
        return replace(prediction, layers=layers, counts=tally(**flags) + prediction.counts)


def cut_values(engine: Engine) -> Floats:
    """Return the values of a fitted engine's samples, after any top-cut."""
    bounded = engine.find(Bounded)
    if bounded is None or bounded.top_cut is None:
        return engine.y_
    return np.minimum(engine.y_, bounded.top_cut)


def _is_auto(engine: Engine) -> bool:
    from geointerp.auto.estimator import Auto

    return engine.find(Auto) is not None
