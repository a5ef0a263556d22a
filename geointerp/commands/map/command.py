"""The steps of ``map``: read every value, lay one grid over them all, and map each."""

from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.map.classes import map_classes
from geointerp.commands.map.files import options_by_map, raster_files
from geointerp.commands.map.numbers import map_numbers
from geointerp.commands.map.sheet import MapSheet
from geointerp.commands.map.surface import Surface, Surfaces
from geointerp.commands.options.mapping import MAP, MapOptions
from geointerp.commands.runner.running import runs
from geointerp.commands.steps.estimating import check_request, client_for
from geointerp.commands.steps.files import RASTER_BYTES, require_room
from geointerp.commands.steps.frame import for_samples, map_targets, template_grid
from geointerp.commands.steps.loading import read_together
from geointerp.commands.steps.methods import choose_method
from geointerp.commands.steps.parts import naming_failures
from geointerp.commands.steps.sources import Source
from geointerp.core.aim import aim_at
from geointerp.core.grid_targets import GridTargets
from geointerp.core.samples import Samples
from geointerp.errors import InputError
from geointerp.fieldwork.sensors.rawness import suggest_cleaning
from geointerp.geodata.grids.grid import Grid
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.layout import Layout
from geointerp.numerics.sharing import Topic, sharing
from geointerp.remedies import option


@dataclass(frozen=True)
class _Field:
    """The samples of one map, and the GeoTIFF of each of its layers."""

    options: MapOptions
    samples: Samples
    files: dict[str, str]
    heard: feedback.Recorder  # what was said while it was read


@dataclass(frozen=True)
class _Run:
    """What all the maps of one run share."""

    options: MapOptions
    method: str
    source: Source
    outputs: Outputs
    client: Any


@runs(MAP)
def interpolate(options: MapOptions, outputs: Outputs, source: Source | None = None) -> Surface | Surfaces:
    """Returns a Surface; for several fields, or with ``by`` or ``part``, a mapping from each to its Surface."""
    source = source or Source(options)
    method = choose_method(options)
    template = template_grid(options)
    maps = options_by_map(options, outputs)
    with ExitStack() as stack:
        stack.enter_context(sharing(Topic.PART_FITS))
        client = client_for(options.scheduler, stack)
        if len(maps) > 1:
            stack.enter_context(sharing(Topic.TABLES, Topic.NEIGHBORS))
        fields = _read(maps, template, source, outputs)
        with feedback.recording() as framing:
            targets = _shared_targets(options, template, list(fields.values()))
        run = _Run(options, method, source, outputs, client)
        surfaces = {}
        for name, field in fields.items():
            if len(fields) > 1:
                feedback.status(f"Mapping {name}.")
            with feedback.recording() as heard, naming_failures(name, options):
                heard.notes = field.heard.notes + framing.notes
                heard.warnings = field.heard.warnings + framing.warnings
                sheet = _fitted(field, run, targets, heard)
                surfaces[name] = map_classes(sheet) if field.samples.classes else map_numbers(sheet)
    if len(surfaces) == 1 and options.by is None:
        return next(iter(surfaces.values()))
    return Surfaces.of(surfaces, "fields")


def _read(maps: dict[str, MapOptions], template: Grid | None, source: Source, outputs: Outputs) -> dict[str, _Field]:
    if len(maps) > 1 and not source.is_fitted:
        read_together(next(iter(maps.values())), [str(each.value[0]) for each in maps.values()])
    crs = template.crs if template else None
    fields = {}
    for name, options in maps.items():
        with naming_failures(name, options):
            files = raster_files(options, outputs)
            with feedback.recording() as heard:
                samples = source.samples(options, crs=crs, rasters_only=True)
                if not samples.classes:
                    suggest_cleaning(samples.xy, samples.values)
        fields[name] = _Field(options, samples, files, heard)
        # Fields with different blanks could each choose a CRS of their own.
        crs = samples.crs
    return fields


def _shared_targets(options: MapOptions, template: Grid | None, fields: list[_Field]) -> GridTargets:
    """Return the cells of all the maps, if there is room for their files."""
    layout = fields[0].samples.layout
    if len(fields) > 1:
        layout = Layout(np.unique(np.vstack([each.samples.xy for each in fields]), axis=0))
    targets = map_targets(options, template, layout, fields[-1].samples.crs)
    sizes = {target: RASTER_BYTES * targets.grid.cells for each in fields for target in each.files.values()}
    require_room(sizes, f"Raise {option('cell_size')}, or write to another disk.")
    return targets


def _fitted(field: _Field, run: _Run, targets: GridTargets, heard: feedback.Recorder) -> MapSheet:
    """Return one map with its model fitted for its own cells."""
    options = field.options
    source = run.source
    method = source.method(options, run.method)
    check_request(method, options, errors=bool(options.error))
    targets = for_samples(targets, field.samples, options)
    block_size = _block_size(options, targets)
    aim = aim_at(targets, field.samples, options.max_distance, targets.footprint)
    if options.footprint:
        aim = replace(aim, inside=np.ones_like(aim.inside))  # cells that it only touches too
    samples = field.samples.toward(aim.targets.locations)
    return MapSheet(
        options=options,
        whole=run.options,
        model=source.model(method, samples, aim.layout, for_blocks=block_size is not None),
        block_size=block_size,
        targets=targets,
        aim=aim,
        files=field.files,
        outputs=run.outputs,
        client=run.client,
        heard=heard,
        measures_accuracy=not options.no_validation
        and bool(options.report or (method.name == "auto" and not source.is_fitted)),
    )


def _block_size(options: MapOptions, targets: GridTargets) -> float | None:
    """Return the side of the squares whose means are wanted; None for points."""
    if not options.block:
        return options.block_size
    if options.block_size is not None:
        raise InputError(
            f"{option('block')} takes the cell as the block, so {option('block_size')} cannot be given too."
        )
    width, height = targets.cells.sides
    if not targets.cells.is_lattice or not np.isclose(width, height):
        raise InputError(
            f"{option('block')} needs square cells in a projected CRS, which must be that of the model.",
            remedies=[f"give {option('block_size')} instead"],
        )
    return float(width)
