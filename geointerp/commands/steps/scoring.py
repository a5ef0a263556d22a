"""The result of ``validate`` and ``compare``, and the headings of their tables."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from geointerp.commands.runner.running import Drawable

if TYPE_CHECKING:
    import pandas as pd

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
class Scores(Drawable):
    table: "pd.DataFrame" = field(repr=False)
