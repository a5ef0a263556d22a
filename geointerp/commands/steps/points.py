"""From a layer of points to a command's targets, and back to its rows with what was found there."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.steps.domains import numbers_of
from geointerp.commands.steps.secondary import SAME_PLACE
from geointerp.core.domains import NO_DOMAIN
from geointerp.core.samples import Samples
from geointerp.core.targets import PointTargets
from geointerp.geodata.crs.systems import parse_crs, same_crs, transform_xy
from geointerp.geodata.reading.names import folded
from geointerp.geodata.survey.survey import TargetRows
from geointerp.geodata.writing.additions import with_columns
from geointerp.geodata.writing.layers import as_points
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.plane import diameter


def point_targets(rows: TargetRows, samples: Samples) -> PointTargets:
    """Return the targets at the rows of a layer."""
    locations = rows.locations
    if not same_crs(rows.source_crs, samples.crs):
        locations = _on_samples(locations, samples)
    return PointTargets(locations, rows.columns, logged_domains(rows.table, locations, samples))


def _on_samples(locations: Floats, samples: Samples) -> Floats:
    """Return the locations, with each that misses a sample only by the rounding of a change of CRS put on that sample.

    With a nugget, an estimate is the sample's value at the sample, and another just beside it.
    """
    rows = np.flatnonzero(np.isfinite(locations).all(axis=1))
    rows = rows[samples.layout.nearest.distances(locations[rows]) <= SAME_PLACE * diameter(samples.xy)]
    if not len(rows):
        return locations
    locations = locations.copy()
    locations[rows] = samples.points.locations[samples.layout.nearest_rows(locations[rows])]
    return locations


def logged_domains(table: pd.DataFrame, locations: Floats, samples: Samples) -> Integers | None:
    """Return the targets' domains, if they have the column that names the samples'. A blank goes by its place."""
    column = samples.domains.column
    own = [name for name in table.columns if column is not None and folded(str(name)) == folded(column)]
    if not own:
        return None
    feedback.note(f"Each target is in the domain that its own {own[0]!r} names.")
    cells = table[own[0]]
    numbers = numbers_of(cells, samples.domains)
    is_blank = (numbers == NO_DOMAIN) & (cells.isna() | (cells.astype(str).str.strip() == "")).to_numpy()
    numbers[is_blank] = samples.domains.at(locations[is_blank])
    return np.asarray(numbers)


def target_table(
    rows: TargetRows, columns: Mapping[str, Any], crs: Any, options: SampleOptions, output: str | None
) -> pd.DataFrame:
    """Return the targets as read, with ``columns``. They get points if the format needs them, or if a CRS was asked."""
    table = with_columns(rows.table.copy(), columns)
    if options.target_crs is not None:
        asked = parse_crs(options.target_crs)
        return as_points(table, transform_xy(rows.locations, crs, asked), asked)
    if output and not output.lower().endswith((".csv", ".xlsx")) and not hasattr(table, "crs"):
        return as_points(table, rows.source_xy, rows.source_crs)
    return table
