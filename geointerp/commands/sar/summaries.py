"""What a summary says of a SAR model and of its fit."""

from typing import Any

from geointerp.sar import SarModel
from geointerp.sar.model import by_lag_name, described
from geointerp.sar.selection import Selection


def model_summary(model: SarModel) -> dict[str, Any]:
    return {"name": str(model), **described(model), "stable": model.is_stable, "root_modulus": model.root_modulus}


def fit_summary(selection: Selection) -> dict[str, Any]:
    fit = selection.fit
    return {
        **model_summary(fit.model),
        "std_errors": {**by_lag_name(fit.std_errors), "mean": fit.mean_std_error, "variance": fit.variance_std_error},
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "bic": fit.bic,
        "observed": selection.observed,
        "equations": fit.equations,
        "iterations": fit.iterations,
        "candidates": [
            {"order": each.model.order, "origin": each.model.origin, "aic": each.aic, "bic": each.bic}
            for each in selection.candidates
        ],
    }
