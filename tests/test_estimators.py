import pickle

import numpy as np
import pytest
from sklearn.base import clone, is_regressor
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, KFold, cross_val_score

import geointerp as gi

ESTIMATORS = [
    gi.Auto(),
    gi.Kriging(),
    gi.Kriging(neighbors=12),
    gi.DetrendedKriging(),
    gi.RMLS(),
    gi.MLS(),
    gi.LocalPolynomial(),
    gi.IDW(),
    gi.RBF(),
    gi.Transformed(gi.Kriging()),
    gi.Calibrated(gi.IDW()),
    gi.Bounded(gi.IDW(), lower=0),
]
FOLDS = KFold(3, shuffle=True, random_state=0)


@pytest.mark.parametrize("estimator", ESTIMATORS, ids=repr)
def test_scikit_learn_can_clone_score_and_pickle(estimator, log_zinc):
    assert is_regressor(estimator)
    with pytest.raises(NotFittedError):
        clone(estimator).predict([[0, 0]])
    assert cross_val_score(estimator, *log_zinc, cv=FOLDS).mean() > 0.4
    fitted, targets = clone(estimator).fit(*log_zinc), log_zinc[0] + 50
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(fitted)).predict(targets), fitted.predict(targets))
    assert fitted.predict(np.empty((0, 2))).shape == (0,)
    assert repr(fitted) == repr(estimator)


def test_grid_search_reaches_nested_settings(log_zinc):
    model = gi.DetrendedKriging(trend=gi.PolynomialTrend(), kriging=gi.Kriging(variogram="spherical"))
    search = GridSearchCV(model, {"trend__degree": [1, 2], "kriging__neighbors": [1, "all"]}, cv=FOLDS).fit(*log_zinc)
    assert search.best_params_["kriging__neighbors"] == "all"


@pytest.mark.parametrize(
    ("X", "y", "cause"),
    [
        ([[0, 0], [1, np.nan]], [1, 2], "NaN or infinite"),
        ([[0, 0], [1, 1]], [1, np.inf], "NaN or infinite"),
        ([[0, 0], [1, 1]], [1], "one number for each"),
        ([0, 1], [1, 2], "columns x, y"),
        ([[0, 0, 1], [1, 1, 2]], [1, 2], "no covariates"),
        ([["a", "b"]], [1], "must hold numbers"),
    ],
)
def test_bad_arrays_are_named(X, y, cause):
    with pytest.raises(gi.InputError, match=cause):
        gi.IDW().fit(X, y)


def test_every_public_name_resolves():
    assert all(getattr(gi, name) is not None for name in gi.__all__)
