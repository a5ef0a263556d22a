"""The engines as scikit-learn estimators, so that ``clone``, ``GridSearchCV`` and ``cross_val_score`` work.

``X`` holds x and y, then z if ``dimensions`` is 3, and then any covariates.
"""

import inspect
import warnings
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.exceptions import DataConversionWarning
from sklearn.utils import Tags, TransformerTags
from sklearn.utils.validation import check_is_fitted

from geointerp.auto.estimator import Auto as AutoEngine
from geointerp.engines import blocks, bounded, idw, mls, rbf, transformed
from geointerp.engines.base import Engine
from geointerp.engines.cokriging import estimator as cokriging
from geointerp.engines.kriging import estimator as kriging
from geointerp.engines.rmls import estimator as rmls
from geointerp.engines.trends import detrended, linear, polish, svr
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.points import Points
from geointerp.validation import calibration

_DIMENSIONS = """``dimensions`` is the number of leading columns of X that are the location: 2 for x and y, or 3 for
x, y and z. Auto, Kriging, CoKriging and IDW work in three dimensions, and the other methods refuse them."""


class _Settings(BaseEstimator):
    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.__doc__ = cls.__doc__ or cls.__bases__[-1].__doc__


class _Regressor(RegressorMixin, _Settings):
    samples_: Points

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Learn from samples. Those at one location are averaged."""
        super().fit(X, y)
        if np.asarray(y).ndim == 2:
            warnings.warn(
                "A column-vector y was passed when a 1d array was expected. Give y.ravel().",
                DataConversionWarning,
                stacklevel=2,
            )
        return self

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        if hasattr(self, "transform"):
            # scikit-learn takes this setting for a transformer's method, and runs no check at all without these tags.
            tags.transformer_tags = TransformerTags(preserves_dtype=[])
        return tags

    def require_fitted(self) -> None:
        """Raise scikit-learn's NotFittedError before ``fit``."""
        check_is_fitted(self)

    @property
    def X_(self) -> Floats:
        """The samples' coordinates and covariates, with those at one location averaged."""
        return self.samples_.columns()

    @property
    def xy_(self) -> Floats:
        """The samples' distinct locations."""
        return self.samples_.locations


@dataclass(eq=False, repr=False, kw_only=True)
class _Method:
    """A method that says how many columns of ``X`` are the location. A wrapper asks the method inside it."""

    dimensions: int = 2

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if _Method in cls.__bases__:
            cls.__doc__ = f"{inspect.cleandoc(cls.__bases__[-1].__doc__ or '')}\n\n{_DIMENSIONS}"

    @property
    def coordinate_count(self) -> int:
        """``dimensions``, checked."""
        if self.dimensions not in (2, 3):
            raise InputError(f"dimensions is 2 for x and y, or 3 for x, y and z; not {self.dimensions!r}.")
        return int(self.dimensions)


# The settings are gathered apart from scikit-learn's classes. Those have no types, and mypy lets a dataclass with
# such a base take any keyword.
@dataclass(eq=False, repr=False, kw_only=True)
class _Auto(_Method, AutoEngine): ...


@dataclass(eq=False, repr=False, kw_only=True)
class _Kriging(_Method, kriging.Kriging): ...


@dataclass(eq=False, repr=False, kw_only=True)
class _CoKriging(_Method, cokriging.CoKriging): ...


@dataclass(eq=False, repr=False, kw_only=True)
class _DetrendedKriging(_Method, detrended.DetrendedKriging): ...


@dataclass(eq=False, repr=False, kw_only=True)
class _RMLS(_Method, rmls.RMLS): ...


@dataclass(eq=False, repr=False, kw_only=True)
class _MLS(_Method, mls.MLS): ...


@dataclass(eq=False, repr=False, kw_only=True)
class _LocalPolynomial(_Method, mls.LocalPolynomial): ...


@dataclass(eq=False, repr=False, kw_only=True)
class _IDW(_Method, idw.IDW): ...


@dataclass(eq=False, repr=False, kw_only=True)
class _RBF(_Method, rbf.RBF): ...


class Auto(_Regressor, _Auto): ...


class Kriging(_Regressor, _Kriging): ...


class CoKriging(_Regressor, _CoKriging): ...


class DetrendedKriging(_Regressor, _DetrendedKriging): ...


class RMLS(_Regressor, _RMLS): ...


class MLS(_Regressor, _MLS): ...


class LocalPolynomial(_Regressor, _LocalPolynomial): ...


class IDW(_Regressor, _IDW): ...


class RBF(_Regressor, _RBF): ...


class Transformed(_Regressor, transformed.Transformed): ...


class Calibrated(_Regressor, calibration.Calibrated): ...


class Bounded(_Regressor, bounded.Bounded): ...


class BlockMeans(_Regressor, blocks.BlockMeans): ...


class SVRTrend(_Settings, svr.SVRTrend): ...


class PolynomialTrend(_Settings, linear.PolynomialTrend): ...


class SplineTrend(_Settings, linear.SplineTrend): ...


class MedianPolishTrend(_Settings, polish.MedianPolishTrend): ...


_CHECKS_THAT_FIT_COVARIATES = """
    check_dict_unchanged check_dont_overwrite_parameters check_dtype_object check_estimators_dtypes
    check_estimators_nan_inf check_estimators_pickle check_f_contiguous_array_estimator check_fit2d_predict1d
    check_fit_score_takes_y check_methods_sample_order_invariance check_methods_subset_invariance
    check_n_features_in_after_fitting check_pipeline_consistency check_positive_only_tag_during_fit
    check_regressor_data_not_an_array check_regressors_int check_regressors_no_decision_function
    check_regressors_train check_supervised_y_2d
"""
_CHECKS_THAT_FIT_A_PLANE = """
    check_estimators_fit_returns_self check_estimators_overwrite_params check_fit_check_is_fitted check_fit_idempotent
    check_n_features_in check_readonly_memmap_input
"""
_CHECKS_THAT_CALL_TRANSFORM = """
    check_dict_unchanged check_dtype_object check_estimators_dtypes check_estimators_nan_inf check_estimators_pickle
    check_f_contiguous_array_estimator check_fit2d_predict1d check_fit_idempotent check_methods_sample_order_invariance
    check_methods_subset_invariance check_n_features_in_after_fitting check_transformer_data_not_an_array
    check_transformer_general check_transformers_unfitted
"""


def expected_failed_checks(estimator: Engine) -> dict[str, str]:
    """Return the checks of scikit-learn's ``check_estimator`` that a regressor cannot pass, each with its reason."""
    failing: dict[str, str] = {}

    def expect(checks: str, reason: str) -> None:
        failing.update(dict.fromkeys(checks.split(), reason))

    if estimator.find(calibration.Calibrated):
        expect("check_estimators_dtypes", "The check's integers leave too few distinct locations to calibrate on.")
    if hasattr(estimator, "transform"):
        expect(_CHECKS_THAT_CALL_TRANSFORM, "The check calls the setting transform as if it were a method.")
    if not estimator.takes_covariates:
        expect(
            f"{_CHECKS_THAT_FIT_COVARIATES} check_fit2d_1sample",
            "The check's X has more columns than coordinates. The method refuses covariates rather than ignore them.",
        )
    if estimator.coordinate_count == 3:
        expect(f"{_CHECKS_THAT_FIT_A_PLANE} check_requires_y_none", "The check's X has no third coordinate.")
    if estimator.find(cokriging.CoKriging):
        expect(
            f"{_CHECKS_THAT_FIT_COVARIATES} {_CHECKS_THAT_FIT_A_PLANE}",
            "Co-kriging needs a secondary that was measured on the same ground, and the check makes up its own X.",
        )
    return failing
