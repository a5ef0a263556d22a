import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist

from geointerp import Kriging, Variogram
from geointerp.engines.kriging.drift import choose_drift
from geointerp.engines.kriging.estimator import default_search
from geointerp.fieldwork.sampling.faulted import FaultedInfill
from geointerp.fieldwork.sampling.objectives import MeanError
from geointerp.fieldwork.sampling.posterior import Prior
from geointerp.fieldwork.sampling.sight import Sight
from geointerp.fieldwork.sampling.sites import Sites
from geointerp.numerics.points import Points
from geointerp.variogram.covariance import covariance_of

MODEL = Variogram.parse("nugget(0.1) + exponential(partial_sill=1, scale=150)")
THROUGH = np.array([[400.0, -10, 600, 1010]])
ENDING = np.array([[500.0, -10, 500, 600], [150, 800, 800, 700]])


def in_sight(cells, samples, faults):
    ends = np.stack(np.broadcast_arrays(cells[:, None], samples[None]), axis=2)
    return ~shapely.intersects(shapely.linestrings(ends), shapely.multilinestrings(faults.reshape(-1, 2, 2)))


def variances(samples, cells, faults):
    """From the textbook's bordered system, for each cell and the 32 nearest samples that it sees."""
    found = []
    for cell, sees in zip(cells, in_sight(cells, samples, faults), strict=True):
        distances = cdist([cell], samples[sees])[0]
        nearest = np.argsort(distances)[:32]
        near = samples[sees][nearest]
        system = np.pad(np.exp(-cdist(near, near) / 150) + 0.1 * np.eye(len(near)), (0, 1), constant_values=1)
        system[-1, -1] = 0
        side = np.append(np.exp(-distances[nearest] / 150), 1)
        found.append(1.1 - np.linalg.solve(system, side) @ side)
    return np.array(found)


@pytest.mark.parametrize("faults", [THROUGH, ENDING], ids=["through", "ending"])
@pytest.mark.parametrize("count", [20, 90])
def test_each_pick_is_about_the_best_by_brute_force_and_its_error_is_exact(faults, count):
    random = np.random.default_rng(count)
    samples, cells, offered = (random.uniform(0, 1000, (size, 2)) for size in (count, 80, 15))
    weights = random.random(len(cells))
    design = FaultedInfill(
        Prior(covariance_of(MODEL), choose_drift(Points.at(samples), None, known_mean=False)),
        Points.at(samples),
        Sites.scattered(Points.at(cells)),
        Sites.scattered(Points.at(offered)),
        MeanError(weights),
        sight=Sight(faults),
        neighborhood=default_search(MODEL, 1),
        apart=0,
    )
    for _ in range(5):
        before = weights @ variances(samples, cells, faults)
        after = np.array([weights @ variances(np.vstack([samples, place]), cells, faults) for place in offered])
        assert design.add()
        chosen = design.chosen[-1]
        assert before - after[chosen] > 0.98 * (before - after.min())
        assert design.error == pytest.approx(np.sqrt(after[chosen] / len(cells)), rel=1e-5)
        samples = np.vstack([samples, offered[chosen]])


def test_the_search_is_the_one_that_kriging_uses():
    model = Variogram.parse("spherical(partial_sill=1, range=500, azimuth=30, ratio=0.3)")
    columns = np.random.default_rng(0).uniform(0, 1000, (60, 13))
    kriging = Kriging(variogram=model, faults=THROUGH).fit(columns[:, :-1], columns[:, -1])
    assert default_search(model, 11) == kriging.neighborhood_
