"""Realisations at the points of a layer."""

from collections import Counter

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.commands.options.mapping import GridOptions
from geointerp.commands.options.simulation import SimulateOptions, TonnageOptions
from geointerp.commands.simulate.model import Model, summarised
from geointerp.commands.steps.domains import Domains
from geointerp.commands.steps.inputs import Inputs
from geointerp.commands.steps.target_tables import target_table
from geointerp.engines.prediction import report_counts
from geointerp.errors import InputError
from geointerp.geodata.survey.covariates import CovariateReader
from geointerp.geodata.survey.survey import Survey, Targets
from geointerp.geodata.writing.layers import check_layer_target
from geointerp.numerics.arrays import Floats
from geointerp.numerics.memory import require_memory
from geointerp.numerics.points import Points
from geointerp.numerics.threads import slices

_FOR_GRIDS = {
    *GridOptions.__annotations__,
    *TonnageOptions.__annotations__,
    "block_points",
    "block_sides",
    "block_extent",
    "top",
    "base",
    "centroids",
}
_RASTERS = ("output", "estimate", "error")
_MOST_COLUMNS = 1000  # a GeoPackage holds 2,000


def check_points(options: SimulateOptions) -> None:
    for parameter in options.given():
        if options.at is None and parameter.name in ("at_crs", "at_z", "at_output"):
            raise InputError(f"{parameter.flag} needs --at.")
        if options.at is not None and parameter.name in _RASTERS:
            raise InputError(f"{parameter.flag} is a raster, and --at gives points. Write them with --at-output.")
        if options.at is not None and parameter.name in _FOR_GRIDS:
            raise InputError(f"{parameter.flag} is for a grid, so it cannot be given with --at.")
    if options.at_output:
        check_layer_target(options.at_output)


def values_at(targets: Targets, model: Model, domains: Domains, inputs: Inputs) -> Floats:
    """(realisations, targets)."""
    count = model.realizations
    require_memory(24 * count * len(targets.xy), f"Holding {count:,} realisations of the targets", "Ask for fewer.")
    with CovariateReader(inputs.covariates, inputs.survey.crs) as reader:
        points = Points.at(targets.locations, reader.at(targets.xy, targets.columns))
    located = np.flatnonzero(np.isfinite(points.locations).all(axis=1))
    values, counts = np.full((count, len(points)), np.nan), Counter[str]()
    advance = feedback.progress("Simulating", len(located))
    for rows in (located[part] for part in slices(len(located), 1 + 2_000_000 // max(count, 20))):
        values[:, rows], counted = model.at(points[rows], domains.at(points.locations[rows]))
        counts += counted
        advance(len(rows))
    report_counts(counts, "target")
    if np.isnan(values[0]).all():
        raise InputError("No target has a value. Check that they lie in reach of the samples, and in a domain.")
    return values


def table_of(targets: Targets, values: Floats, survey: Survey, options: SimulateOptions) -> pd.DataFrame:
    columns = summarised(values, options.quantiles, options.exceed)
    if len(values) > _MOST_COLUMNS:
        feedback.note(f"The first {_MOST_COLUMNS:,} realisations have columns. The summaries are of all.")
    digits = len(str(len(values)))
    columns |= {f"sim_{r + 1:0{digits}}": row for r, row in enumerate(values[:_MOST_COLUMNS])}
    return target_table(targets, columns, survey.crs, options, options.at_output)
