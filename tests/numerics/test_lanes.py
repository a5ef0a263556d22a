import numpy as np
import pytest

from geointerp import Kriging, Neighborhood, Variogram
from geointerp.numerics.llvm import processor
from geointerp.numerics.points import Points
from geointerp.numerics.search import Search
from geointerp.numerics.whitening import LARGEST_BATCH, Whitening, batch_size
from geointerp.variogram.covariance import covariance_of, covariances_at
from geointerp.variogram.models import Structure

MODEL = "nugget(0.1) + exponential(partial_sill=1, scale=80)"


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_covariance_is_the_same_in_a_lane_as_alone_and_follows_its_formula(dimensions):
    random = np.random.default_rng(0)
    lags = random.normal(size=(203, dimensions)) * 10 ** random.uniform(-14, 5, (203, 1))
    lags[5] = 0
    covariance = covariance_of(Variogram(structures=(Structure("exponential", 2.0, 7.0),)), dimensions)
    together = covariances_at(covariance, lags)
    assert together.tolist() == [covariances_at(covariance, lag[None])[0] for lag in lags]
    for laid_out in (np.asfortranarray(lags), np.hstack([lags, lags])):
        assert covariances_at(covariance, laid_out).tolist() == together.tolist()
    assert together == pytest.approx(2 * np.exp(-np.linalg.norm(lags, axis=1) / 7), abs=2e-12)


@pytest.mark.parametrize("is_wide", [True, False])
@pytest.mark.parametrize("length", [1, 23, 24, 25, 311, 1100])
def test_squared_lengths_are_those_of_the_product_on_any_processor(monkeypatch, is_wide, length):
    monkeypatch.setattr(processor, "has_wide_registers", lambda: is_wide)
    random = np.random.default_rng(length)
    lower, batch = np.tril(random.normal(size=(length, length))), random.normal(size=(batch_size(length), length))
    expected = np.square(batch @ lower.T).sum(axis=1)
    assert LARGEST_BATCH % len(batch) == 0
    assert Whitening(lower).squared_lengths(batch) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("step", [0.5, 6, 15, 40, 150])
@pytest.mark.parametrize(("count", "radius"), [(5, None), (24, None), (30, 45)])
def test_local_kriging_is_a_dense_solve_however_many_neighbours_successive_targets_share(step, count, radius):
    random = np.random.default_rng(count)
    # Enough samples that some share an entry of the cache's index.
    xy, z = random.uniform(0, 1200, (6000, 2)), random.normal(size=6000)
    targets = np.stack(np.meshgrid(np.arange(9), np.arange(7)), axis=-1).reshape(-1, 2) * step + 0.3
    kriging = Kriging(variogram=MODEL, neighbors=Neighborhood(count=count, radius=radius)).fit(xy, z)
    together = np.column_stack(kriging.predict(targets, True))
    for target, found in zip(targets, together, strict=True):
        distances = np.linalg.norm(xy - target, axis=1)
        near = [row for row in np.argsort(distances)[:count] if distances[row] <= (radius or np.inf)]
        matrix = np.exp(-np.linalg.norm(xy[near, None] - xy[near], axis=2) / 80) + 0.1 * np.eye(len(near))
        matrix, side = np.pad(matrix, (0, 1), constant_values=1), np.append(np.exp(-distances[near] / 80), 1)
        matrix[-1, -1] = 0
        weights = np.linalg.solve(matrix, side)
        assert found == pytest.approx([weights[:-1] @ z[near], np.sqrt(1.1 - weights @ side)], abs=1e-9)
        assert found.tolist() == np.ravel(kriging.predict(target[None], True)).tolist()


def test_distances_that_tie_in_single_precision_keep_their_order():
    angles = np.random.default_rng(0).permutation(40) * np.pi / 20
    ring = (1000 + 1e-7 * np.arange(40))[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    search = Search(np.vstack([ring, 2 * ring]), Neighborhood(count=30))
    found = search.apply(Points.at(np.zeros((20, 2))), lambda _, neighbors: 1.0 * neighbors.rows)
    assert (np.arange(30) == found.T).all()
