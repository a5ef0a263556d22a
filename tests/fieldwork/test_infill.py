import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import norm

from geointerp import Variogram
from geointerp.engines.kriging.drift import choose_drift
from geointerp.fieldwork.sampling import infill
from geointerp.fieldwork.sampling.objectives import MeanError, WrongSide
from geointerp.fieldwork.sampling.posterior import Prior
from geointerp.fieldwork.sampling.sites import Sites
from geointerp.numerics.points import Points
from geointerp.variogram.covariance import covariance_of

MODEL = covariance_of(Variogram.parse("nugget(0.1) + exponential(partial_sill=1, scale=150)"))


def variance(samples, cells, linear=False):
    """From the textbook's bordered system."""
    terms, at_cells = (np.column_stack([np.ones(len(xy)), xy[:, : 2 * linear]]) for xy in (samples, cells))
    between = np.exp(-cdist(samples, samples) / 150) + 0.1 * np.eye(len(samples))
    system = np.block([[between, terms], [terms.T, np.zeros((terms.shape[1],) * 2)]])
    sides = np.vstack([np.exp(-cdist(samples, cells) / 150), at_cells.T])
    return 1.1 - (np.linalg.solve(system, sides) * sides).sum(axis=0)


def designed(samples, ground, candidates, weights, count, drift=None):
    samples = Points.at(samples)
    prior = Prior(MODEL, choose_drift(samples, drift, known_mean=False))
    design = infill.Infill(prior, samples, ground, candidates, MeanError(weights), count=count, apart=0)
    assert all(design.add() for _ in range(count))
    return design


@pytest.mark.parametrize("drift", [None, "linear"])
@pytest.mark.parametrize("seed", range(3))
def test_each_pick_is_the_best_by_brute_force(seed, drift):
    random = np.random.default_rng(seed)
    samples, cells, offered = (random.uniform(0, 1000, (count, 2)) for count in (15, 120, 30))
    weights = random.random(120)
    design = designed(samples, *(Sites.scattered(Points.at(xy)) for xy in (cells, offered)), weights, 6, drift)
    for chosen in design.chosen:
        after = [weights @ variance(np.vstack([samples, place]), cells, bool(drift)) for place in offered]
        assert chosen == np.argmin(after)
        samples = np.vstack([samples, offered[chosen]])
    assert design.error == pytest.approx(np.sqrt(min(after) / 120), rel=1e-5)


@pytest.mark.parametrize("layout", ["even", "lines", "clusters"])
def test_patches_do_nearly_as_well_as_one_system_and_state_their_error(monkeypatch, layout):
    random = np.random.default_rng(0)
    samples = random.uniform(0, 1000, (300, 2))
    if layout == "lines":
        samples[:, 0] = samples[:, 0] // 250 * 250 + 100
    elif layout == "clusters":
        samples = samples[np.arange(300) % 6] + random.normal(0, 40, (300, 2))
    cells = np.stack(np.meshgrid(*[np.arange(12.5, 1000, 25)] * 2), axis=-1).reshape(-1, 2)
    ground, gains = Sites.of_cells(Points.at(cells), 25), []
    for limit in (1000, 0):
        monkeypatch.setattr(infill, "WHOLE_UP_TO", limit)
        design = designed(samples, ground, ground, np.ones(len(cells)), 20)
        after = variance(np.vstack([samples, cells[design.chosen]]), cells + 1e-6).mean()
        assert design.error == pytest.approx(np.sqrt(after), rel=0.02)
        gains.append(variance(samples, cells).mean() - after)
    assert gains[1] > 0.95 * gains[0]


@pytest.mark.parametrize("distance", [0, 0.5, 2])
@pytest.mark.parametrize("after", [0.1, 0.7, 1])
def test_the_expected_chance_of_the_wrong_side_matches_a_simulation(distance, after):
    estimates = distance + np.sqrt(1 - after) * norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    losses = WrongSide(norm.cdf([-distance])).losses(np.arange(1), np.ones(1), np.full(1, after))
    assert losses[0] == pytest.approx(norm.cdf(-np.abs(estimates) / np.sqrt(after)).mean(), abs=1e-4)
