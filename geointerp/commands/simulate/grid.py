"""Realisations on the cells of a map or the blocks of a model, with what they hold above cut-offs."""

from collections import Counter
from contextlib import ExitStack
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from geointerp import feedback
from geointerp.commands.options.simulation import SimulateOptions
from geointerp.commands.simulate.files import open_centroids, raster_files, require_room_for
from geointerp.commands.simulate.method import SimulationMethod
from geointerp.commands.simulate.outcome import Simulated, SimulationFigures, figures_of, fitted
from geointerp.commands.simulate.result import Simulation
from geointerp.commands.simulate.tonnage import Tonnage, tonnage_for
from geointerp.commands.steps.estimating import client_for
from geointerp.commands.steps.files import derived_layers, record_of
from geointerp.commands.steps.frame import for_samples, map_targets
from geointerp.commands.steps.sources import Source
from geointerp.commands.steps.volume import block_targets
from geointerp.core.aim import aim_at, say_how_much_is_outside
from geointerp.core.cells import Cells
from geointerp.core.drawing import FEW, FIRST_FEW, SIMULATED, Drawing
from geointerp.core.grid_targets import GridTargets
from geointerp.core.layers import Layers
from geointerp.core.quantities import REALIZATIONS, nothing_found
from geointerp.core.rasters import Rasters, stamped_paths
from geointerp.core.runner import Sink, Work, run
from geointerp.core.samples import Samples
from geointerp.core.sinks import Sums, ToArray, ToCanvas, ToRaster
from geointerp.engines.prediction import report_counts
from geointerp.errors import InputError
from geointerp.geodata.grids.grid import Canvas, Grid
from geointerp.geodata.survey.covariates import CovariateReader
from geointerp.geodata.writing.geotiff import dtype_for
from geointerp.geodata.writing.outputs import Outputs
from geointerp.geodata.writing.spreadsheets import write_csv
from geointerp.numerics.arrays import Floats
from geointerp.remedies import option

_PICTURE_CELLS = 250_000
_KEPT_VALUES = 30_000_000
_IN_SPACE = ("block_sides", "block_extent", "top", "base")
_IN_THE_PLANE = ("cell_size", "extent", "extent_crs", "like")
_LayerSink = ToArray | ToCanvas | ToRaster


@dataclass(frozen=True)
class _Pictures:
    """The first few realisations, on one level of the cells."""

    canvases: list[Canvas]
    level: int
    samples: Samples  # with only that level's places

    @classmethod
    def of(cls, targets: GridTargets, samples: Samples) -> "_Pictures":
        """Return blank pictures of the level that shows the most."""
        canvases = [Canvas(targets.grid, _PICTURE_CELLS) for _ in range(min(FEW, targets.realizations))]
        return cls(canvases, *_level_to_show(targets.cells, samples))

    def sinks(self) -> list[ToCanvas]:
        """Return the sinks that paint them."""
        return [ToCanvas(FIRST_FEW, canvas, self.level, band) for band, canvas in enumerate(self.canvases)]

    def painted(self) -> tuple[Floats, Grid, Samples]:
        """Return the arguments of their figure."""
        return np.array([each.values for each in self.canvases]), self.canvases[0].grid, self.samples


def check_grid(options: SimulateOptions) -> None:
    """Refuse the options of blocks for a map, and those of a map for blocks."""
    sides = f"{option('block_sides')} DX DY DZ"
    box = f"{option('block_extent')} XMIN YMIN ZMIN XMAX YMAX ZMAX"
    for name in (parameter.name for parameter in options.given()):
        if options.z is None and name in _IN_SPACE:
            raise InputError(f"{option(name)} is for a block model. Name the column of elevations with {option('z')}.")
        if options.z is not None and name in _IN_THE_PLANE:
            instead = {"cell_size": sides, "like": f"{sides} and {box}"}.get(name, box)
            raise InputError(f"{option(name)} is for a map. With {option('z')}, give {instead}.")


def on_a_grid(
    options: SimulateOptions,
    template: Grid | None,
    method: SimulationMethod,
    samples: Samples,
    source: Source,
    outputs: Outputs,
) -> Simulated:
    """Draw the realisations tile by tile into their files, and count what they hold."""
    files = raster_files(options, outputs)
    targets = _targets(options, template, samples)
    require_room_for(files, targets, samples)
    with ExitStack() as stack:
        client = client_for(options.scheduler, stack)
        tonnage = tonnage_for(options, targets.cells, samples)
        model, reproductions, job = fitted(options, method, samples, source)
        targets = _with_block_points(targets, job, options)
        layers = Layers(
            job=job, samples=samples, targets=targets, label="Simulating", realizations=options.realizations
        )
        kept = layers.to_keep([REALIZATIONS]) if _is_kept(options, targets.cells, tonnage) else []
        pictures = _Pictures.of(targets, samples)
        rasters = _rasters(options, job, samples, targets, outputs)
        of_layers: list[_LayerSink] = [*kept, *pictures.sinks(), *rasters.open(files, outputs, stack)]
        asked, sinks = _with_centroids(job, of_layers, options, targets.cells, outputs, stack)
        counted = None
        if tonnage is not None:
            counted = stack.enter_context(tonnage.counting(targets))
            asked = asked.counting(tonnage.cutoffs)
        sums = Sums()
        counts = run(Work(asked, samples, [*sinks, sums]), counted or targets, layers.label, client)
        _require_values(sums, counts)
    layers.keep(kept)
    layers.written = stamped_paths(files, outputs)
    report_counts(counts, "point" if options.block else "cell")

    painted = pictures.painted()
    figure = ("simulation:realizations_figure", *painted)
    outcome = Simulated(
        model=model,
        reproductions=reproductions,
        result=Simulation(
            summary={}, record=rasters.record, _layers=layers, _names=_summaries(options), _figure=figure
        ),
        figures=_figures(options, sums, targets.cells, pictures.level),
        pictures=painted,
        grid=targets.cells.summary(),
    )
    if tonnage is None or counted is None:
        return outcome
    return _with_tonnage(outcome, tonnage.table(counted, sums.totals), tonnage, options, outputs)


def _with_block_points(targets: GridTargets, job: Drawing, options: SimulateOptions) -> GridTargets:
    """Return the targets with the points that each cell's mean is taken over, if means were asked for."""
    if not options.block:
        return targets
    variograms = [each.model_ for each in job.simulators.values()]
    return replace(targets, cells=targets.cells.discretised(variograms, options.block_points))


def _summaries(options: SimulateOptions) -> tuple[str, ...]:
    return ("estimate", "std_error", *derived_layers(options))


def _with_centroids(
    job: Drawing, sinks: list[_LayerSink], options: SimulateOptions, cells: Cells, outputs: Outputs, stack: ExitStack
) -> tuple[Drawing, list[Sink]]:
    """Return the job that finds what the sinks take, and the sinks, with the table of centroids if one is wanted."""
    names = {sink.name for sink in sinks}
    if not options.centroids:
        return job.asking(names), [*sinks]
    summaries = _summaries(options)
    table = open_centroids(options.centroids, summaries, cells, outputs, stack)
    return job.asking({*names, *summaries}), [*sinks, table]


def _require_values(sums: Sums, counts: Counter[str]) -> None:
    if sums.totals[SIMULATED]:
        return
    if counts:
        raise nothing_found("No cell has a value", counts, "point")
    raise InputError("No cell has a value: no centre lies inside the mask or the surfaces.")


def _figures(options: SimulateOptions, sums: Sums, cells: Cells, level: int) -> SimulationFigures:
    shown = cells.blocks.level_names()[level] if cells.blocks else None
    return replace(figures_of(options, sums), block_points=cells.points, level_shown=shown)


def _with_tonnage(
    outcome: Simulated, table: pd.DataFrame, tonnage: Tonnage, options: SimulateOptions, outputs: Outputs
) -> Simulated:
    """Return the outcome with its grade-tonnage table, and write that."""
    if not options.block:
        feedback.note(f"Values are counted at the size of a sample. For mining blocks or plots, add {option('block')}.")
    if options.grade_tonnage:
        write_csv(table, outputs.stage(options.grade_tonnage), float_format="%.8g")
    units = tonnage.units()
    result = replace(outcome.result, grade_tonnage=table, _figure=("simulation:curves_figure", table, units))
    return replace(
        outcome, result=result, tonnage={"units": units, "rows": table.drop(columns="units").to_dict("records")}
    )


def _targets(options: SimulateOptions, template: Grid | None, samples: Samples) -> GridTargets:
    """Return the cells or the blocks, and say how much of their plan lies outside the covered ground."""
    if samples.dimensions == 2:
        targets = for_samples(map_targets(options, template, samples.layout, samples.crs), samples, options)
    else:
        targets = block_targets(options, samples, options.block_sides, options.block_extent)
    if not options.footprint:
        say_how_much_is_outside(_outside_share(targets, samples), len(samples.values))
    return replace(targets, realizations=options.realizations)


def _outside_share(targets: GridTargets, samples: Samples) -> float:
    if samples.dimensions == 2:
        return aim_at(targets, samples, None, targets.footprint).outside_share
    with CovariateReader(samples.covariates, samples.crs) as reader:
        probes = targets.probes(reader)
    xy = probes.locations[np.isfinite(probes.covariates.sum(axis=1))]
    return float(1 - shapely.intersects_xy(targets.footprint.polygon, *xy.T).mean()) if len(xy) else 0.0


def _is_kept(options: SimulateOptions, cells: Cells, tonnage: Tonnage | None) -> bool:
    """Return whether the realisations stay in memory: if they are few, and nothing else was asked for."""
    has_files = any(parameter.kind.is_output for parameter in options.given())
    return options.realizations * cells.count <= _KEPT_VALUES and tonnage is None and not has_files


def _rasters(
    options: SimulateOptions, job: Drawing, samples: Samples, targets: GridTargets, outputs: Outputs
) -> Rasters:
    simulators = job.simulators.values()
    tags = {
        "method": "simulation",
        "field": samples.name,
        "seed": str(options.seed),
        "variogram": "; ".join(str(each.model_) for each in simulators),
    }
    footprint = targets.footprint.in_crs(targets.grid.crs) if targets.area is None else targets.area
    record = record_of(samples, outputs, targets.grid.crs, footprint=footprint)
    return Rasters(targets=targets, record=record, tags=tags, dtype=max(dtype_for(each.y_) for each in simulators))


def _level_to_show(cells: Cells, samples: Samples) -> tuple[int, Samples]:
    """Return the level whose samples hold the most metal, and the samples with only that level's places."""
    if not cells.blocks:
        return 0, samples
    offsets = (cells.blocks.top - samples.locations[:, 2]) // cells.blocks.height
    levels = np.clip(offsets, 0, cells.levels - 1).astype(int)
    metal = np.where(levels == offsets, samples.values - samples.values.min(), 0)
    shown = int(np.bincount(levels, metal).argmax())
    return shown, replace(samples, xy=samples.xy[offsets == shown])
