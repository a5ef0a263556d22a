"""scikit-learn's own checks. Those that an estimator cannot pass are run again with the stated cause taken away."""

import pytest
from sklearn.base import is_regressor
from sklearn.utils.estimator_checks import check_estimator, estimator_checks_generator

import geointerp as gi
from geointerp.estimators import expected_failed_checks

pytestmark = pytest.mark.usefixtures("heard")

PLANAR = [gi.IDW, gi.RBF, gi.MLS, gi.LocalPolynomial, gi.RMLS]
KRIGING = gi.Kriging(variogram="exponential")
ESTIMATORS = [
    *(method() for method in PLANAR),
    gi.Auto(),
    gi.Kriging(),
    gi.Kriging(variogram="nugget(0.1) + exponential(partial_sill=1, range=1)", dimensions=3),
    gi.CoKriging(),
    gi.DetrendedKriging(trend=gi.PolynomialTrend(), kriging=KRIGING),
    *(wrapper(KRIGING) for wrapper in (gi.Transformed, gi.Calibrated, gi.Bounded, gi.BlockMeans)),
]


def test_every_public_regressor_is_checked():
    classes = [each for each in (getattr(gi, name) for name in gi.__all__) if isinstance(each, type)]
    assert {each for each in classes if hasattr(each, "score")} == {type(each) for each in ESTIMATORS}
    assert all(map(is_regressor, ESTIMATORS))


@pytest.mark.parametrize("estimator", ESTIMATORS, ids=lambda each: type(each).__name__)
def test_just_the_listed_checks_fail(estimator):
    results = check_estimator(estimator, on_fail=None, on_skip=None)
    failed = {each["check_name"] for each in results if each["status"] == "failed"}
    run = {each["check_name"] for each in results}
    assert failed == run & expected_failed_checks(estimator).keys()


def run_checks(estimator, names):
    for instance, check in estimator_checks_generator(estimator):
        if check.func.__name__ in names:
            check(instance)


@pytest.mark.parametrize("estimator", [gi.Auto(), gi.Transformed(KRIGING)], ids=lambda each: type(each).__name__)
def test_the_rest_pass_when_the_setting_transform_is_out_of_sight(estimator):
    names = expected_failed_checks(estimator).keys()
    if isinstance(estimator, gi.Auto):
        # These fit many times, and try only the handling of arrays, which all estimators share.
        names -= {"check_dtype_object", "check_estimators_dtypes", "check_estimators_nan_inf"}
    run_checks(gi.Bounded(estimator), names)


class IgnoringCovariates:
    def learn(self, samples, values, layout=None):
        super().learn(samples.without_covariates(), values, layout)
        self.n_features_in_ += samples.covariate_count
        return self

    def evaluate(self, targets, errors):
        return super().evaluate(targets.without_covariates(), errors)

    def __sklearn_tags__(self):
        tags = super().__sklearn_tags__()
        tags.regressor_tags.poor_score = True  # the checks' signal is in a column that is ignored
        return tags


# At the top level, where pickle can find them.
class LenientIDW(IgnoringCovariates, gi.IDW): ...


class LenientRBF(IgnoringCovariates, gi.RBF): ...


class LenientMLS(IgnoringCovariates, gi.MLS): ...


class LenientLocalPolynomial(IgnoringCovariates, gi.LocalPolynomial): ...


class LenientRMLS(IgnoringCovariates, gi.RMLS): ...


@pytest.mark.parametrize("method", IgnoringCovariates.__subclasses__())
def test_the_rest_pass_when_further_columns_are_ignored(method):
    run_checks(method(), expected_failed_checks(method()))
