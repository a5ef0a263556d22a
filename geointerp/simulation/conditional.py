"""realisation = unconditional field + kriged (data - unconditional field at the samples), on a Gaussian scale."""

from collections import Counter
from copy import copy
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from geointerp import feedback
from geointerp.engines.base import Engine, fresh
from geointerp.engines.kriging.estimator import GLOBAL_UP_TO, NEIGHBORS_AMONG_HOLES, Kriging
from geointerp.engines.neighbors import NeighborsSetting, is_global
from geointerp.engines.scales import BoxCox
from geointerp.engines.transformed import Transformed
from geointerp.engines.trends.detrended import DetrendedKriging
from geointerp.engines.wrapper import Wrapper
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.declustering import decluster
from geointerp.numerics.layout import Layout
from geointerp.numerics.memory import require_memory
from geointerp.numerics.plane import diameter
from geointerp.numerics.points import Points
from geointerp.numerics.search import Neighborhood
from geointerp.remedies import option
from geointerp.simulation.noise import add_noise
from geointerp.simulation.scores import ScoreTables, normal_scores, ranking, redrawn_scores
from geointerp.simulation.variograms import by_likelihood, plausible_models
from geointerp.simulation.waves import Singles, Waves, waves_for
from geointerp.variogram.models import Variogram, scaled

# How many times too large or too small a variogram may be. Normal scores have a known variance.
_SCORES_TOLERANCE, _TOLERANCE = 5.0, 30.0
_NEIGHBORS = 32
# The northings and perhaps heights of the rows of a lattice, its eastings, and which of its points are wanted.
Lattice = tuple[Floats, Floats, Any]


class _Seeds(NamedTuple):
    """Of one realisation."""

    waves: np.random.SeedSequence
    nugget: np.random.SeedSequence
    trend: np.random.SeedSequence
    histogram: np.random.SeedSequence


class _Batch:
    """The realisations that share a variogram, and so their kriging weights."""

    def __init__(self, rows: slice, kriging: Kriging, inflation: float, seeds: list[_Seeds], data: Floats) -> None:
        model, locations = scaled(kriging.variogram_, inflation), kriging.samples_.locations
        self._rows, self._kriging, self._nugget = rows, kriging, model.nugget
        self._waves = Waves.drawn(model, locations, [each.waves for each in seeds])
        self._keys = np.array([each.nugget.generate_state(1, np.uint64)[0] for each in seeds], np.uint64)
        kriging.carry(np.ascontiguousarray((data - self._unconditional(locations, None)).T))

    def _unconditional(self, locations: Floats, lattice: Lattice | None) -> Singles:
        if lattice is None:
            fields = self._waves.at(locations)
        else:
            fields = np.ascontiguousarray(self._waves.on(*lattice[:2])[:, lattice[2]])
        add_noise(fields, locations, self._keys, self._nugget)
        return fields

    def fill(self, scores: Floats, targets: Points, lattice: Lattice | None) -> Counter[str]:
        kriged, _, counts, _ = self._kriging.solve(targets, False)
        np.add(self._unconditional(targets.locations, lattice), kriged[:, 1:].T, out=scores[self._rows])
        return counts


@dataclass(eq=False, repr=False)
class Simulator(Wrapper):
    """Draws ``realizations`` that honour the samples. ``estimator`` is a Kriging or a DetrendedKriging.

    A realisation depends on ``seed``, ``stream`` and its own number only. Simulators on other streams are independent.
    """

    _: KW_ONLY
    realizations: int = 100
    transform: str = "normal-score"
    offset: float | None = None
    power: float | None = None
    decluster_size: float | None = None
    seed: int = 0
    stream: int = 0

    def fit_model(self) -> None:
        if np.ptp(self.y_) == 0:
            raise InputError("Every sample has the same value, so there is nothing to simulate.")
        self.cell_size_, self.weights_ = decluster(self.samples_.locations, self.y_, self.decluster_size)
        self._scale, self.scores_ = self._gaussian_scale()
        kriging = self.estimator.part(Kriging)
        kriging = without_seams(by_likelihood(kriging) if self.samples_.dimensions == 2 else kriging, self.layout_)
        self.estimator_ = with_kriging(self.estimator, kriging).learn(self.samples_, self.scores_, self.layout_)
        self.kriging_, self._trended = self.estimator_.part(Kriging), self.estimator_.find(DetrendedKriging)
        self._check_scale()
        self._condition()

    def redrawn(self, realizations: int, seed: int) -> Self:
        """Return a fitted copy that draws other realisations from the same scores and variogram."""
        other = copy(self)
        other.realizations = realizations
        other.seed = seed
        other.kriging_ = copy(self.kriging_)  # which conditioning changes
        other._condition()
        return other

    def _gaussian_scale(self) -> tuple[ScoreTables | BoxCox | None, Floats]:
        """Normal scores get their tables with the realisations."""
        if self.transform in ("log", "box-cox"):
            scale = Transformed(self.estimator, transform=self.transform, offset=self.offset, power=self.power)
            box_cox = scale.box_cox_for(self.y_)
            return box_cox, box_cox.forward(self.y_)
        if self.offset is not None or self.power is not None:
            raise InputError(
                f"{option('offset')} and {option('box_cox_power')} are for {option('transform', 'log')} or box-cox."
            )
        if self.transform == "none":
            return None, self.y_
        self._order = ranking(self.samples_.locations, self.y_)
        feedback.note(
            f"Normal scores are declustered in cells of {self.cell_size_:.4g}, which takes the mean from "
            f"{self.y_.mean():.5g} to {self.weights_ @ self.y_:.5g}."
        )
        return None, normal_scores(self._order, self.weights_)

    def _check_scale(self) -> None:
        """Kriged estimates ignore the size of the sill, so a wrong one can go unnoticed. Realisations do not."""
        model, variance = self.kriging_.variogram_, float(np.mean(self.kriging_.residuals() ** 2))
        reached = float(model.semivariance(diameter(self.samples_.locations) / 2))
        tolerance = _SCORES_TOLERANCE if self.transform == "normal-score" else _TOLERANCE
        if self.kriging_.fitted_.method == "constant" or len(self.y_) < 8:
            return
        if reached > tolerance * max(variance, self.scores_.var()) or model.total_sill < variance / tolerance:
            scale = "values" if self.transform == "none" else f"{self.transform} values"
            raise InputError(
                f"The variogram is from another scale: its sill is {model.total_sill:.4g}, and the {scale} have a "
                f"variance of {variance:.4g}. Give the {option('transform')} that it was fitted with (none, for the "
                "data's own units), or leave it out to have one fitted."
            )

    def _condition(self) -> None:
        count, locations = self.realizations, self.samples_.locations
        waves = 4 * waves_for(self.kriging_.variogram_, locations) * len(self.kriging_.variogram_.structures)
        require_memory(8 * count * (6 * len(locations) + waves), f"Drawing {count:,} realisations", "Ask for fewer.")
        seeds = [_Seeds(*np.random.SeedSequence([self.seed, self.stream, 1 + r]).spawn(4)) for r in range(count)]
        data, inflation = np.broadcast_to(self.scores_, (count, len(locations))), 1.0
        if self.transform == "normal-score":
            data = np.array([redrawn_scores(self._order, self.weights_, each.histogram) for each in seeds])
            self._scale = ScoreTables.of(data, self.y_)
        if self._trended:
            inflation, trends = self._trended.describe()["trend"]["variance_factor"], self._trended.trends_
            self._mix = np.column_stack([_trend_mix(trends.shape[1] - 1, each.trend) for each in seeds])
            data = data - np.einsum("ij,jk->ki", trends, self._mix)
        models = plausible_models(self.kriging_, np.random.SeedSequence([self.seed, self.stream, 0]))
        self.model_, self.models_ = scaled(models[0], inflation), [scaled(each, inflation) for each in models[:count]]
        self._batches = []
        for first, model in enumerate(models[:count]):
            rows = slice(first, count, len(models))
            kriging = _with_model(self.kriging_, model) if first else self.kriging_
            self._batches.append(_Batch(rows, kriging, inflation, seeds[rows], data[rows]))

    def scores_at(self, targets: Points, lattice: Lattice | None = None) -> tuple[Floats, Counter[str]]:
        """(realisations, targets) on the Gaussian scale. It is quicker to name a ``lattice`` that they lie on."""
        scores, places = np.empty((self.realizations, len(targets))), targets
        if self._trended:
            places = targets.without_covariates()
        counts = [batch.fill(scores, places, lattice) for batch in self._batches]
        if self._trended:
            scores += np.einsum("ij,jk->ki", self._trended.trends_at(targets), self._mix)
        return scores, counts[0]

    def values_of(self, scores: Floats) -> Floats:
        return scores if self._scale is None else self._scale.inverse(scores)

    def describe(self) -> dict[str, Any]:
        transform: dict[str, Any] = {"name": self.transform}
        if isinstance(self._scale, BoxCox):
            transform |= {"offset": self._scale.offset, "power": self._scale.power}
        declustering = {"cell_size": self.cell_size_, "mean": float(self.weights_ @ self.y_)}
        drawn = {"histogram": self.transform == "normal-score", "variograms": [str(each) for each in self.models_[1:]]}
        return {**self.estimator_.describe(), "transform": transform, "declustering": declustering, "drawn": drawn}


def with_kriging(engine: Engine, kriging: Kriging) -> Engine:
    """``kriging`` itself, or about the engine's trend if it has one."""
    return replace(engine, kriging=kriging) if isinstance(engine, DetrendedKriging) else kriging


def _with_model(kriging: Kriging, model: Variogram) -> Kriging:
    with feedback.recording(quiet=True):
        return replace(kriging, variogram=model).learn(kriging.samples_, kriging.y_, kriging.layout_)


def without_seams(kriging: Kriging, layout: Layout) -> Kriging:
    """An unfitted copy whose search is tapered. A sample that left it at full weight would leave a step behind."""
    if is_global(kriging.neighbors, kriging.faults, len(layout.locations), GLOBAL_UP_TO):
        return fresh(kriging)
    return replace(kriging, neighbors=_tapered(kriging.neighbors, layout))


def _tapered(neighbors: NeighborsSetting, layout: Layout) -> NeighborsSetting:
    if neighbors is None and layout.holes is not None:
        return replace(layout.spread_search(NEIGHBORS_AMONG_HOLES), taper=True)
    if neighbors is None:
        return layout.spread_search() if layout.has_wide_gaps else layout.spread_search(_NEIGHBORS)
    if isinstance(neighbors, Neighborhood):
        return replace(neighbors, taper=neighbors.sectors == 1 and not neighbors.octants)
    return neighbors if isinstance(neighbors, str) else Neighborhood(count=neighbors, taper=True)


def _trend_mix(folds: int, seed: np.random.SeedSequence) -> Floats:
    """Factors for the trend and its refits, whose sum has the trend as its mean and the jackknife variance."""
    draws = np.random.default_rng(seed).standard_normal(folds)
    return np.append(1.0, (draws - draws.mean()) * np.sqrt((folds - 1) / folds))
