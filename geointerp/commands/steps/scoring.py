"""The result of ``validate`` and ``compare``, and the headings of their tables."""

from dataclasses import dataclass

from geointerp.core.result import TableResult

HEADINGS = {
    "rmse": "RMSE",
    "mae": "MAE",
    "mean_error": "mean error",
    "median_error": "median error",
    "r2": "R²",
    "msse": "MSSE",
    "coverage_90": "90% coverage",
}


@dataclass(kw_only=True)
class Scores(TableResult):
    """Held-out scores. The ``table`` has a row for each sample, or in a comparison for each method."""
