"""The job that finds each polygon's mean, with a standard error that allows for the correlation between its points."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from geointerp import feedback
from geointerp.core.batches import Batch, Piece
from geointerp.core.estimation import Estimation, Wanted
from geointerp.core.model import Model, Submodel
from geointerp.core.quantities import exceedance_name, quantile_name
from geointerp.engines.base import Engine
from geointerp.engines.bounded import Bounded, clipped
from geointerp.engines.cokriging.estimator import CoKriging
from geointerp.engines.kriging.areas import error_variance
from geointerp.engines.kriging.estimator import GLOBAL_UP_TO, Kriging
from geointerp.engines.prediction import Gamma, Normal, Prediction
from geointerp.engines.scales import skewness
from geointerp.engines.tied import Tied
from geointerp.engines.yardstick import for_plain_kriging
from geointerp.invariants import present
from geointerp.numerics.arrays import Floats
from geointerp.numerics.points import Points
from geointerp.variogram.covariance import covariance_of

_SKEWED = 0.5


@dataclass(frozen=True)
class PolygonMeans:
    """Its layers are ``estimate``, ``std_error``, and ``covered``: the share of the area that has estimates.

    Errors at points partly cancel in a mean. Their sizes are the method's own, and their correlations are kriging's.
    The errors of different domains are independent.
    """

    estimation: Estimation
    krigings: Mapping[int, Kriging | CoKriging]  # by domain; none if the model has no errors
    block: None = None

    @classmethod
    def of(cls, model: Model, wanted: Wanted) -> PolygonMeans:
        """Return the job of a fitted model."""
        estimation = Estimation.of(model, wanted)
        at_points = replace(estimation, wanted=replace(wanted, errors=model.has_errors, quantiles=(), thresholds=()))
        if not model.has_errors:
            return cls(at_points, {})
        return cls(at_points, {number: _kriging_for(submodel) for number, submodel in model.submodels.items()})

    def __call__(self, batch: Batch) -> Piece:
        found = dict.fromkeys(["estimate", "std_error", "covered"], np.nan)
        counts = Counter[str]()
        nodes = batch.places()
        shares = present(batch.shares)
        if len(nodes):
            layers, counted = self.estimation.at(nodes, batch.domains)
            counts = Counter({f"held points that {message}": 1 for message in +counted})
            known = np.isfinite(layers["estimate"])
            found["covered"] = covered = float(shares[known].sum())
            if covered >= 0.5:
                found["estimate"] = float(shares[known] @ layers["estimate"][known]) / covered
            if covered >= 0.5 and self.krigings:
                found["std_error"] = self._std_error(batch, known, layers["std_error"])
        return Piece(batch.window, batch.rows, {name: np.array([value]) for name, value in found.items()}, counts)

    def _std_error(self, batch: Batch, known: np.ndarray, errors: Floats) -> float:
        shares = present(batch.shares)
        domains = np.zeros(len(known), np.int64) if batch.domains is None else batch.domains
        variance = 0.0
        for number in np.unique(domains[known]).tolist():
            own = known & (domains == number)
            weight = shares[own].sum() / shares[known].sum()
            variance += weight**2 * self._variance(number, batch.places()[own], shares[own], errors[own])
        return float(np.sqrt(variance))

    def _variance(self, domain: int, nodes: Points, shares: Floats, errors: Floats) -> float:
        """Return the error variance of the mean of one domain's points."""
        kriging = self.krigings[domain]
        passes = self.estimation.passes[domain]
        if not kriging.samples_.covariate_count:
            nodes = nodes.without_covariates()
        is_its_own = len(passes) == 1 and kriging is passes[0].engine
        kriged = errors if is_its_own else np.asarray(kriging.evaluate(nodes, True).std_error)
        both = np.isfinite(kriged + errors)
        if not both.any():
            return np.nan
        factors = shares[both] / shares[both].sum() * errors[both] / np.where(kriged > 0, kriged, np.inf)[both]
        if isinstance(kriging, CoKriging):
            return kriging.error_variance(nodes[both], factors)
        weights = kriging.summed_weights(nodes[both], factors)
        covariance = covariance_of(kriging.variogram_)
        return error_variance(covariance, kriging.samples_.locations, weights, nodes.locations[both], factors)


def chances_of_means(model: Model, wanted: Wanted, mean: Floats, error: Floats) -> dict[str, Floats]:
    """Return the quantiles and the probabilities of polygons' means, within the model's bounds."""
    values = model.samples.values
    shape = Gamma(min(0.0, values.min()), mean, error) if skewness(values) > _SKEWED else Normal(mean, error)
    bounded = model.first.engine.find(Bounded)
    low = -np.inf if bounded is None or bounded.lower is None else bounded.lower
    high = np.inf if bounded is None or bounded.upper is None else bounded.upper
    distribution = clipped(Prediction(mean, error, shape=shape), low, high).distribution
    found = {quantile_name(each): distribution.quantile(each) for each in wanted.quantiles}
    return found | {exceedance_name(each): distribution.exceedance(each) for each in wanted.thresholds}


def _kriging_for(submodel: Submodel) -> Kriging | CoKriging:
    """Return the engine itself if it is linear kriging, its co-kriging, or else kriging in the data's own units."""
    engine: Engine = submodel.engine
    if cokriging := engine.find(CoKriging):
        return cokriging
    while isinstance(engine, Bounded | Tied):
        engine = engine.estimator_
    if isinstance(engine, Kriging):
        return engine
    layout = engine.layout_
    samples = for_plain_kriging(engine.samples_, engine.samples_)
    search = layout.spread_search() if len(engine.y_) > GLOBAL_UP_TO else None
    with feedback.recording(quiet=True):
        return Kriging(neighbors=search, faults=submodel.samples.faults).learn(samples, engine.y_, layout)
