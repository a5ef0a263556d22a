"""Realisations at the points of a layer."""

from dataclasses import fields, replace

import pandas as pd

from geointerp import feedback
from geointerp.commands.options.mapping import GridOptions
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.options.simulation import SimulateOptions, TonnageOptions
from geointerp.commands.simulate.method import SimulationMethod
from geointerp.commands.simulate.outcome import Simulated, figures_of, fitted
from geointerp.commands.simulate.result import Simulation
from geointerp.commands.steps.files import derived_layers, record_of
from geointerp.commands.steps.loading import load_targets
from geointerp.commands.steps.points import point_targets, target_table
from geointerp.commands.steps.sources import Source
from geointerp.core.drawing import FEW, SIMULATED, summarised
from geointerp.core.layers import Layers
from geointerp.core.quantities import REALIZATIONS
from geointerp.core.runner import Work, run
from geointerp.core.samples import Samples
from geointerp.core.sinks import Sums
from geointerp.engines.prediction import report_counts
from geointerp.errors import InputError
from geointerp.geodata.survey.survey import TargetRows
from geointerp.geodata.writing.layers import check_layer_target, write_layer
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Floats
from geointerp.numerics.memory import require_memory
from geointerp.remedies import option

_FOR_GRIDS = {each.name for kind in (GridOptions, TonnageOptions) for each in fields(kind)}
_FOR_GRIDS -= {each.name for each in fields(SampleOptions)}
_FOR_GRIDS |= {"block_points", "block_sides", "block_extent", "top", "base", "centroids"}
_RASTERS = ("output", "estimate", "error")
_MOST_COLUMNS = 1000  # a GeoPackage holds 2,000
_VALUES_A_BATCH = 2_000_000


def check_points(options: SimulateOptions) -> None:
    """Refuse the options of points without any, and those of a grid with them."""
    for name in (parameter.name for parameter in options.given()):
        if options.at is None and name in ("at_crs", "at_z", "at_output"):
            raise InputError(f"{option(name)} needs {option('at')}.")
        if options.at is not None and name in _RASTERS:
            raise InputError(
                f"{option(name)} is a raster, and {option('at')} gives points. Write them with {option('at_output')}."
            )
        if options.at is not None and name in _FOR_GRIDS:
            raise InputError(f"{option(name)} is for a grid, so it cannot be given with {option('at')}.")
    if options.at_output:
        check_layer_target(options.at_output)


def at_points(
    options: SimulateOptions, method: SimulationMethod, samples: Samples, source: Source, outputs: Outputs
) -> Simulated:
    """Draw the realisations at the targets, and write their table."""
    count = options.realizations
    rows = load_targets(
        options.at, options, samples, columns=samples.covariate_columns, crs=options.at_crs, z=options.at_z
    )
    require_memory(24 * count * len(rows.xy), f"Holding {count:,} realisations of the targets", "Ask for fewer.")
    targets = replace(point_targets(rows, samples), batch_size=1 + _VALUES_A_BATCH // max(count, 20))
    model, reproductions, job = fitted(options, method, samples, source)

    samples = replace(samples)  # without the layout that it has cached, which the result would keep alive
    layers = Layers(job=job.spent(), samples=samples, targets=targets, label="Simulating", realizations=count)
    kept = layers.to_keep([REALIZATIONS])
    sums = Sums()
    report_counts(run(Work(job.asking([REALIZATIONS]), samples, [*kept, sums]), targets, layers.label), "target")
    if not sums.totals[SIMULATED]:
        raise InputError("No target has a value. Check that they lie in reach of the samples, and in a domain.")
    layers.keep(kept)

    values = layers.kept[REALIZATIONS]
    table = _table(rows, values, samples, options)
    outputs.record = record_of(samples, outputs, getattr(table, "crs", None), next_column="estimate")
    if options.at_output:
        write_layer(table, options.at_output, outputs)
    pictures = (values[:FEW], rows.xy, samples)
    result = Simulation(
        summary={},
        table=table,
        record=outputs.record,
        _layers=layers,
        _names=("estimate", "std_error", *derived_layers(options)),
        _figure=("simulation:realizations_figure", *pictures),
    )
    figures = figures_of(options, sums)
    return Simulated(model=model, reproductions=reproductions, result=result, figures=figures, pictures=pictures)


def _table(rows: TargetRows, values: Floats, samples: Samples, options: SimulateOptions) -> pd.DataFrame:
    """Return the targets with the summaries, and a column for each realisation."""
    columns = summarised(values, options.quantiles, options.exceed)
    if len(values) > _MOST_COLUMNS:
        feedback.note(f"The first {_MOST_COLUMNS:,} realisations have columns. The summaries are of all.")
    digits = len(str(len(values)))
    for number, realization in enumerate(values[:_MOST_COLUMNS], 1):
        columns[f"sim_{number:0{digits}}"] = realization
    return target_table(rows, columns, samples.crs, options, options.at_output)
