"""Under NUMBA_DISABLE_JIT=1 the kernels run as plain Python, and give the answers of the compiled ones."""

import os
import subprocess
import sys
from unittest import mock

import numba
import numpy as np
import pandas as pd
import pytest

import geointerp
from geointerp import Neighborhood
from geointerp.engines.rmls.recursion import Settings, estimate_targets
from geointerp.numerics.llvm import processor
from geointerp.numerics.lookup import TABLE_ENDS, look_up, table_of
from geointerp.numerics.points import Points
from geointerp.numerics.search import Search
from geointerp.numerics.whitening import Whitening

MODEL = "nugget(0.1) + spherical(partial_sill=1, range=300)"
MODEL_IN_SPACE = "nugget(0.1) + spherical(partial_sill=1, range=300, vertical_ratio=0.1)"

_random = np.random.default_rng(0)
XY = _random.uniform(0, 1000, (45, 2))
VALUES = np.sin(XY[:, 0] / 200) + _random.normal(0, 0.2, len(XY))
TARGETS = np.vstack([_random.uniform(0, 1000, (5, 2)), _random.uniform(400, 430, (13, 2)), XY[:1]])
SAMPLES = pd.DataFrame({"x": XY[:, 0], "y": XY[:, 1], "grade": VALUES})
HOLES = pd.concat([SAMPLES[:10].assign(z=-2.0 * level, grade=_random.normal(size=10)) for level in range(4)])
LATTICE = _random.normal(size=(14, 14)).cumsum(axis=0).cumsum(axis=1)
LATTICE[6:8, 7] = np.nan


def local_kriging():
    search = Neighborhood(count=9, taper=True)
    faults = np.array([[500.0, 0.0, 520.0, 700.0]])
    kriging = geointerp.Kriging(variogram=MODEL, neighbors=search, faults=faults).fit(XY, VALUES)
    estimate, std_error = kriging.predict(TARGETS, True)
    return estimate, std_error**2, kriging.summed_weights(Points.at(TARGETS), np.ones(len(TARGETS)))


def global_kriging():
    estimate, std_error = geointerp.Kriging(variogram=MODEL, neighbors="all").fit(XY, VALUES).predict(TARGETS, True)
    return estimate, std_error**2


def radial_basis_functions():
    return [geointerp.RBF(neighbors=10).fit(XY, VALUES).predict(TARGETS)]


def recursive_least_squares():
    found = Search(XY, Neighborhood(count=12)).query(TARGETS)
    return [estimate_targets(XY, VALUES, TARGETS, found, Settings(2, 6, 0.1, 1.0, 3.0, 0.05, 0.0))[0]]


def inverse_distance():
    return [geointerp.IDW(neighbors=Neighborhood(count=8, sectors=4)).fit(XY, VALUES).predict(TARGETS)]


def likelihood_fit():
    model = geointerp.fit_variogram(SAMPLES[:25], "grade", variogram="exponential", fit="reml").model
    return [model.semivariance(np.array([10.0, 100.0, 1000.0]))]


def blocks_in_space():
    search = Neighborhood(count=8, per_hole=2)
    kriging = geointerp.Kriging(variogram=MODEL_IN_SPACE, neighbors=search, block_size=(50.0, 50.0, 4.0))
    kriging.learn(Points.at(HOLES[["x", "y", "z"]].to_numpy()), HOLES["grade"].to_numpy())
    prediction = kriging.evaluate(Points.at(np.column_stack([TARGETS, np.full(len(TARGETS), -3.0)])), True)
    return prediction.estimate, prediction.std_error


def simulation():
    result = geointerp.simulate(SAMPLES, "grade", variogram=MODEL, cell_size=300, neighbors=8, realizations=2)
    return [result.realizations]


def whitening():
    """The kernel that only some processors use."""
    lower = np.tril(np.cos(np.arange(900.0)).reshape(30, 30))
    with mock.patch.object(processor, "has_wide_registers", return_value=True):
        return [Whitening(lower).squared_lengths(np.sin(np.arange(480.0)).reshape(16, 30))]


def spatial_autoregression():
    return [geointerp.sar_fill(LATTICE).estimate]


# Compiled code fuses products with sums, so the last digits differ. A search for a best fit magnifies that.
TOLERANCES = {
    local_kriging: 1e-9,
    global_kriging: 1e-9,
    radial_basis_functions: 1e-9,
    recursive_least_squares: 1e-9,
    inverse_distance: 1e-9,
    likelihood_fit: 1e-4,
    blocks_in_space: 1e-9,
    simulation: 1e-4,
    whitening: 1e-9,
    spatial_autoregression: 1e-4,
}


def answer(job):
    return np.concatenate([np.ravel(array) for array in job()])


@pytest.fixture(scope="module")
def uncompiled_answers(tmp_path_factory):
    path = tmp_path_factory.mktemp("uncompiled") / "answers.npz"
    command = [sys.executable, "-W", "error::RuntimeWarning", __file__, str(path)]
    subprocess.run(command, env={**os.environ, "NUMBA_DISABLE_JIT": "1"}, check=True)
    with np.load(path) as answers:
        return dict(answers)


@pytest.mark.parametrize("job", TOLERANCES)
def test_a_job_gives_the_same_answer_uncompiled(uncompiled_answers, job):
    expected = answer(job)
    assert np.isfinite(expected).mean() > 0.5
    np.testing.assert_allclose(uncompiled_answers[job.__name__], expected, rtol=TOLERANCES[job], atol=TOLERANCES[job])


@pytest.mark.parametrize("squared", [0.0, -0.0, 1e-300, 1e-20, 0.3, 1.0, 77.7, TABLE_ENDS, np.inf, np.nan, -1.0])
def test_a_table_gives_the_same_number_uncompiled_also_beyond_its_ends(squared):
    tables = table_of(lambda t2: 1 / (1 + t2), 1.0)[None]
    plain = getattr(look_up, "py_func", look_up)
    assert plain(tables, 0, squared) == pytest.approx(looked_up(tables, squared), rel=1e-14)


@numba.njit
def looked_up(tables, squared):
    return look_up(tables, 0, squared)


if __name__ == "__main__":
    np.savez(sys.argv[1], **{job.__name__: answer(job) for job in TOLERANCES})
