"""The rows of the target points, with what was found there."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from geointerp.commands.options.samples import SampleOptions
from geointerp.geodata.crs.systems import parse_crs, transform_xy
from geointerp.geodata.survey.survey import Targets
from geointerp.geodata.writing.additions import with_columns
from geointerp.geodata.writing.layers import as_points
from geointerp.numerics.arrays import Floats


def target_table(
    targets: Targets, columns: Mapping[str, Floats], crs: Any, options: SampleOptions, output: str | None
) -> pd.DataFrame:
    """The targets as read. They are given points if the format needs them, or moved if a CRS was asked for."""
    table = with_columns(targets.table.copy(), columns)
    if options.target_crs is not None:
        asked = parse_crs(options.target_crs)
        return as_points(table, transform_xy(targets.locations, crs, asked), asked)
    if output and not output.lower().endswith((".csv", ".xlsx")) and not hasattr(table, "crs"):
        return as_points(table, targets.source_xy, targets.source_crs)
    return table
