"""What the report shows beside the model: the database, each domain's variograms, and its held-out accuracy."""

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.blocks.fitting import FittedDomain
from geointerp.commands.steps.methods import build_engine
from geointerp.documents import expanded
from geointerp.engines.kriging.estimator import Kriging
from geointerp.errors import InputError
from geointerp.geodata.survey.cleaning import statistics
from geointerp.numerics.folds import dealt
from geointerp.validation.accuracy import FOLDS
from geointerp.validation.crossvalidation import refitted
from geointerp.variogram.directions import curves_in_space
from geointerp.variogram.empirical import EmpiricalVariogram
from geointerp.variogram.models import Variogram

_MOST_FROM_A_FOLD, _LARGEST_SUMMARY = 5000, 50_000_000


def read_compositing(source: Any, value: str) -> dict[str, Any]:
    """From a summary's path, or the summary itself."""
    from geointerp.report.model_page import database_part

    summary = source
    if isinstance(source, str):
        try:
            with expanded(source).open("rb") as file:
                summary = json.loads(file.read(_LARGEST_SUMMARY))
        except (OSError, ValueError, RecursionError) as error:
            raise InputError(f"Cannot read {Path(source).name}: {getattr(error, 'strerror', None) or error}.") from None
    if not isinstance(summary, Mapping) or database_part(summary) is None:
        raise InputError("--composite-summary takes the file that composite wrote as its --summary.")
    if value not in summary["values"]:
        feedback.warn(f"--composite-summary is of {', '.join(summary['values'])}, and not of {value!r}.")
    return dict(summary)


def sample_statistics(domain: FittedDomain) -> dict[str, Any]:
    values = domain.engine.y_
    holes = len(np.unique(np.asarray(domain.engine.samples_.holes)))
    return {**statistics(values), "holes": holes, "declustered_mean": domain.engine.layout_.areas @ values}


def held_out_scores(domain: FittedDomain, method: str, seed: int) -> dict[str, Any] | None:
    """Of point estimates, with everything fitted again without each fold's holes."""
    samples, values = domain.inputs.samples, domain.inputs.survey.values
    assert samples.holes is not None
    if (count := len(np.unique(samples.holes))) < FOLDS or not np.ptp(values):
        return None
    folds = dealt(samples.holes, min(FOLDS, count), seed)
    rows = {fold: np.flatnonzero(folds == fold) for fold in range(FOLDS)}
    try:
        with feedback.recording(quiet=True, show_progress=True):
            engine = build_engine(replace(domain.options, method=method), method, domain.inputs)
            held = refitted(engine, samples, values, rows, f"Validating {domain.name}".strip(), most=_MOST_FROM_A_FOLD)
    except InputError as error:
        feedback.warn(f"The accuracy{f' of {domain.name!r}' * bool(domain.name)} could not be measured. {error}")
        return None
    return {"scheme": "holes", "folds": FOLDS, **held.scores()} if np.isfinite(held.estimate).any() else None


def variogram_of(domain: FittedDomain) -> tuple[list[EmpiricalVariogram], Variogram] | None:
    kriging = domain.engine.find(Kriging)
    if kriging is None or not np.ptp(kriging.y_):
        return None
    model = kriging.variogram_
    return curves_in_space(kriging.samples_.locations, kriging.residuals(), kriging.layout_.holes, model), model
