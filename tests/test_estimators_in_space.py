"""Estimators with ``dimensions=3``."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, KFold

import geointerp as gi
from geointerp.numerics.points import Points

XYZ = [*"xyz"]


@pytest.fixture(scope="module")
def holes(deposit):
    return deposit.iloc[::3]


@pytest.fixture(scope="module")
def targets(holes):
    return holes[XYZ].iloc[::7].reset_index(drop=True) + np.array([9.0, -6.0, 2.0])


def test_kriging_is_the_dense_solve(holes, targets, deposit):
    frame = np.array(deposit.attrs["frame"])
    origin = holes[XYZ].mean()
    samples = (holes[XYZ] - origin).to_numpy() @ frame.T
    places = (targets - origin).to_numpy() @ frame.T
    count = len(samples)
    system = np.ones((count + 1, count + 1))
    system[:count, :count] = np.exp(-cdist(samples, samples)) + 0.05 * np.eye(count)
    system[count, count] = 0
    right = np.vstack([np.exp(-cdist(samples, places)), np.ones(len(places))])
    weights = np.linalg.solve(system, right)

    kriging = gi.Kriging(variogram=deposit.attrs["model"], neighbors="all", dimensions=3).fit(holes[XYZ], holes.grade)
    estimate, std_error = kriging.predict(targets, return_std=True)
    np.testing.assert_allclose(estimate, holes.grade @ weights[:count], atol=1e-5)
    np.testing.assert_allclose(std_error**2, 1.05 - (weights * right).sum(axis=0), atol=1e-5)


def test_idw_is_its_formula(holes, targets):
    weights = cdist(targets, holes[XYZ]) ** -2.0
    idw = gi.IDW(neighbors="all", dimensions=3).fit(holes[XYZ], holes.grade)
    np.testing.assert_allclose(idw.predict(targets), weights @ holes.grade / weights.sum(axis=1))


@pytest.mark.parametrize(
    ("estimator", "options"),
    [
        (gi.IDW(dimensions=3), {"method": "idw"}),
        (gi.Kriging(variogram="exponential", dimensions=3), {"method": "kriging", "variogram": "exponential"}),
        (
            gi.Transformed(gi.Kriging(variogram="exponential", dimensions=3)),
            {"method": "kriging", "variogram": "exponential", "transform": "log"},
        ),
    ],
)
def test_the_function_agrees(holes, targets, estimator, options):
    samples = holes[[*XYZ, "grade"]]
    table = gi.predict(samples, "grade", at=targets, z="z", **options).table
    fitted = clone(estimator).fit(holes[XYZ], holes.grade)
    np.testing.assert_allclose(fitted.predict(targets), table.estimate, rtol=1e-6)


def test_the_column_after_z_is_a_covariate(holes, deposit):
    X = holes[XYZ].assign(other=np.random.default_rng(0).normal(size=len(holes)))
    kriging = gi.Kriging(variogram=deposit.attrs["model"], dimensions=3).fit(X, 2 + 3 * X.other)
    moved = X + np.array([5, 5, 1, 1])
    np.testing.assert_allclose(kriging.predict(moved), 2 + 3 * moved.other, atol=1e-6)


@pytest.mark.parametrize("wrapper", [gi.Transformed, gi.Calibrated, gi.Bounded, gi.BlockMeans])
def test_a_wrapper_follows_its_estimator(holes, targets, wrapper):
    fitted = clone(wrapper(gi.IDW(dimensions=3))).fit(holes[XYZ], holes.grade)
    assert fitted.xy_.shape == (len(holes), 3)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(fitted)).predict(targets), fitted.predict(targets))


def test_auto_and_cokriging_work_in_space(holes, targets, deposit):
    other = gi.Secondary("other", deposit[XYZ][::2], deposit.grade[::2] + np.sin(np.arange(360)) / 3)
    truth = gi.Kriging(variogram=deposit.attrs["model"], dimensions=3).fit(holes[XYZ], holes.grade).predict(targets)
    for estimator in (gi.Auto(dimensions=3), gi.CoKriging(secondary=[other], dimensions=3)):
        assert np.corrcoef(estimator.fit(holes[XYZ], holes.grade).predict(targets), truth)[0, 1] > 0.7


def test_grid_search_can_choose_the_dimensions():
    random = np.random.default_rng(0)
    X = np.array([(x, y, -5.0 * step) for x, y in random.uniform(0, 500, (10, 2)) for step in range(12)])
    model = gi.Bounded(gi.Kriging(variogram="exponential(partial_sill=1, range=60)"))
    folds = KFold(3, shuffle=True, random_state=0)
    search = GridSearchCV(model, {"estimator__dimensions": [2, 3]}, cv=folds).fit(X, np.sin(X[:, 2] / 10))
    assert search.best_params_ == {"estimator__dimensions": 3}


def test_vertical_holes_taken_as_planar_draw_a_warning(heard):
    random = np.random.default_rng(0)
    X = pd.DataFrame([(x, y, -5.0 * step) for x, y in random.uniform(0, 500, (12, 2)) for step in range(4)])
    grade = random.normal(size=len(X))
    model = "exponential(partial_sill=1, range=60)"
    gi.Kriging(variogram=model, dimensions=3).fit(X, grade)
    gi.Kriging(variogram=model).fit(np.column_stack([X[0], X[1], np.sin(X[0])]), grade)
    assert not heard.warnings
    gi.Kriging(variogram=model).fit(X, grade)
    assert heard.warnings[0].startswith("48 samples share a location")
    assert "give dimensions=3" in heard.warnings[0]


@pytest.mark.parametrize(
    ("estimator", "columns", "message"),
    [
        (gi.RMLS(dimensions=3), 3, r"no form in three dimensions\. Use Auto, Kriging or IDW\.$"),
        (gi.IDW(dimensions=4), 3, "dimensions is 2 for x and y, or 3"),
        (gi.IDW(dimensions=3), 2, "columns x, y, z"),
        (gi.IDW(), 3, r"no covariates; X has 3 columns\. If the third is an elevation, give dimensions=3\.$"),
        (gi.RBF(), 3, r"no covariates; X has 3 columns\.$"),
        (gi.Kriging(variogram="spherical(partial_sill=2, range=300, vertical_ratio=0.1)"), 3, "Give dimensions=3"),
        (gi.DetrendedKriging(trend=gi.PolynomialTrend(), kriging=gi.Kriging(dimensions=3)), 3, "Leave dimensions at 2"),
    ],
)
def test_refusals(holes, estimator, columns, message):
    with pytest.raises(gi.InputError, match=message):
        estimator.fit(holes[XYZ[:columns]], holes.grade)


def test_an_estimator_in_space_is_not_run_on_planar_samples(holes):
    with pytest.raises(gi.InputError, match="samples that reach it are planar"):
        gi.IDW(dimensions=3).learn(Points.at(holes[["x", "y"]].to_numpy()), holes.grade.to_numpy())
