"""What the report shows beside the model: the database, each domain's variograms, and its held-out accuracy."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.core.model import Submodel
from geointerp.core.passes import cut_values
from geointerp.core.result import Result
from geointerp.core.summary import inlined
from geointerp.core.validating import procedure_of
from geointerp.documents import expanded
from geointerp.engines.kriging.estimator import Kriging
from geointerp.errors import InputError
from geointerp.geodata.survey.cleaning import statistics
from geointerp.invariants import present
from geointerp.numerics.folds import dealt
from geointerp.remedies import option
from geointerp.validation.accuracy import FOLDS
from geointerp.validation.crossvalidation import refitted
from geointerp.variogram.directions import curves_in_space
from geointerp.variogram.empirical import EmpiricalVariogram
from geointerp.variogram.models import Variogram

_MOST_FROM_A_FOLD = 5000
_LARGEST_SUMMARY = 50_000_000


@dataclass(frozen=True, kw_only=True)
class SampleStatistics:
    """One domain's samples. The declustered mean is of the values after any top-cut, as the blocks' mean is."""

    statistics: Mapping[str, Any] = inlined()
    holes: int
    declustered_mean: float


def read_compositing(source: Any, values: Sequence[str]) -> dict[str, Any] | None:
    """Return the summary of ``composite`` from its path, its result or itself; None if there is no ``source``."""
    if source is None:
        return None
    from geointerp.report.model_page import database_part

    summary = source.summary if isinstance(source, Result) else source
    if isinstance(source, str):
        try:
            with expanded(source).open("rb") as file:
                summary = json.loads(file.read(_LARGEST_SUMMARY))
        except (OSError, ValueError, RecursionError) as error:
            raise InputError(f"Cannot read {Path(source).name}: {getattr(error, 'strerror', None) or error}.") from None
    if not isinstance(summary, Mapping) or database_part(summary) is None:
        raise InputError(
            f"{option('composite_summary')} takes the file that composite wrote as its {option('summary')}."
        )
    for value in values:
        if value not in summary["values"]:
            feedback.warn(f"{option('composite_summary')} is of {', '.join(summary['values'])}, and not of {value!r}.")
    return dict(summary)


def sample_statistics(submodel: Submodel) -> SampleStatistics:
    """Return the statistics of one domain's samples."""
    samples = submodel.samples
    return SampleStatistics(
        statistics=statistics(samples.values),
        holes=len(np.unique(np.asarray(samples.holes))),
        declustered_mean=float(samples.declustering.weights @ cut_values(submodel.engine)),
    )


def held_out_scores(submodel: Submodel, seed: int) -> dict[str, Any] | None:
    """Return the scores of point estimates, with everything fitted again without each fold's holes."""
    samples = submodel.samples
    holes = present(samples.holes)
    if len(np.unique(holes)) < FOLDS or not np.ptp(samples.values):
        return None
    folds = dealt(holes, FOLDS, seed)
    rows = {fold: np.flatnonzero(folds == fold) for fold in range(FOLDS)}
    label = f"Validating {submodel.name}".strip()
    try:
        with feedback.recording(quiet=True, show_progress=True):
            held = refitted(procedure_of(submodel), samples.points, samples.values, rows, label, most=_MOST_FROM_A_FOLD)
    except InputError as error:
        subject = f"The accuracy of {submodel.name!r}" if submodel.name else "The accuracy"
        feedback.warn(f"{subject} could not be measured. {error}")
        return None
    return {"scheme": "holes", "folds": FOLDS, **held.scores()} if np.isfinite(held.estimate).any() else None


def variogram_of(submodel: Submodel) -> tuple[list[EmpiricalVariogram], Variogram] | None:
    """Return a domain's lags along the axes of its variogram, and that variogram; None if it has none."""
    kriging = submodel.engine.find(Kriging)
    if kriging is None or not np.ptp(kriging.y_):
        return None
    model = kriging.variogram_
    return curves_in_space(kriging.samples_.locations, kriging.residuals(), kriging.layout_.holes, model), model
