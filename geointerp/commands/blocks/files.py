"""A block model's files: each value's own GeoTIFFs, and the tables and VTK files that hold every value."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

from geointerp.commands.options.blocks import TABLE_SUFFIX, VTK_SUFFIX, BlockOptions
from geointerp.commands.runner.declaration import GEOTIFF_SUFFIXES
from geointerp.commands.steps.files import RASTER_BYTES, derived_layers, named_after, require_room
from geointerp.commands.steps.methods import ChosenMethod
from geointerp.commands.steps.parts import tags_of
from geointerp.core.batches import Piece
from geointerp.core.estimation import SEARCH_LAYER
from geointerp.core.grid_targets import GridTargets
from geointerp.core.runner import Sink
from geointerp.core.samples import Samples
from geointerp.core.sinks import ToTable, ToVtk
from geointerp.errors import InputError
from geointerp.geodata.writing.geotiff import dtype_for
from geointerp.geodata.writing.outputs import Outputs
from geointerp.geodata.writing.volumes import CentroidWriter, VtkWriter
from geointerp.invariants import present
from geointerp.remedies import option

GEOMETRY = ("x", "y", "z", "dx", "dy", "dz")
_OF_THE_BLOCK = ("domain", "share")  # the same for every value
# For one number of one block, about.
_TABLE_BYTES = 9
_VTK_BYTES = 4


@dataclass(frozen=True)
class Files:
    """What is found of one value at each block, and its GeoTIFFs."""

    columns: tuple[str, ...]  # in the order of a table's
    rasters: dict[str, str]  # by layer

    @property
    def layers(self) -> list[str]:
        """The columns, and the share, which tells a block of the model from one outside."""
        return list(dict.fromkeys([*self.columns, "share"]))

    @staticmethod
    def is_raster(output: str) -> bool:
        """Return whether the model's main file is a GeoTIFF."""
        return Path(output).suffix.lower() in GEOTIFF_SUFFIXES


def files_for(options: BlockOptions, method: ChosenMethod, samples: Samples, outputs: Outputs) -> Files:
    """Return one value's columns and GeoTIFFs, and reserve those that are named after the model."""
    derived = derived_layers(options)
    is_there = {
        "domain": samples.domains.is_divided,
        "share": options.all_touched,
        SEARCH_LAYER: True,
        "samples": True,
        "holes": True,
        "distance": True,
        "efficiency": method.kriges_blocks,
        "slope": method.kriges_blocks,
        "nearest": True,
        "novelty": bool(samples.covariates),
    }
    diagnostics = [name for name in is_there if is_there[name]]
    rasters = {"std_error": options.error} if options.error else {}
    if options.output and Files.is_raster(options.output):
        further = derived | dict.fromkeys(diagnostics, "diagnostics") if options.diagnostics else derived
        rasters |= {"estimate": options.output} | named_after(options.output, further, outputs)
    elif options.diagnostics:
        raise InputError(
            f"{option('diagnostics')} names its rasters after a .tif model. A .csv or a .vti holds them already."
        )
    main = ["estimate", "std_error"] if method.has_errors else ["estimate"]
    return Files((*main, *derived, *diagnostics), rasters)


def joint_columns(columns: Mapping[str, Sequence[str]]) -> dict[str, tuple[str, str]]:
    """Return the columns of a table of several values, each with the value and the layer that it holds.

    A value's estimate is named as the value is, and its other layers as in cu_std_error. One value keeps its own names.
    """
    first = next(iter(columns))
    if len(columns) == 1:
        return {layer: (first, layer) for layer in columns[first]}
    joint = {layer: (first, layer) for layer in columns[first] if layer in _OF_THE_BLOCK}
    taken = [*GEOMETRY, *_OF_THE_BLOCK]
    for value, tag in zip(columns, tags_of([*taken, *columns])[len(taken) :], strict=True):
        for layer in columns[value]:
            if layer in _OF_THE_BLOCK:
                continue
            name = tag if layer == "estimate" else f"{tag}_{layer}"
            while name in joint:
                name += "_"
            joint[name] = (value, layer)
    return joint


def require_room_for(options: BlockOptions, files: Mapping[str, Files], targets: GridTargets) -> None:
    """Refuse a model whose files would not fit on their disks."""
    columns = sum(len(each.columns) for each in files.values())
    sizes = {target: RASTER_BYTES for each in files.values() for target in each.rasters.values()}
    sizes |= dict.fromkeys(_with_suffix(options, TABLE_SUFFIX, options.table), _TABLE_BYTES * (columns + 3))
    sizes |= dict.fromkeys(_with_suffix(options, VTK_SUFFIX, options.vtk), _VTK_BYTES * columns)
    remedy = f"The model has {targets.cells}. Raise {option('cell_size')}, or use another disk."
    require_room({target: size * targets.cells.count for target, size in sizes.items()}, remedy)


def open_shared_files(
    options: BlockOptions,
    files: Mapping[str, Files],
    samples: Samples,
    targets: GridTargets,
    outputs: Outputs,
    writers: ExitStack,
) -> list[Callable[[Sequence[Piece]], None]]:
    """Return the joint sink of the tables and the VTK files, if there are any. ``samples`` are the first value's."""
    grid = present(targets.cells.blocks)
    columns = joint_columns({value: each.columns for value, each in files.items()})
    names = list(columns)
    sinks: list[Sink] = []
    for target in _with_suffix(options, TABLE_SUFFIX, options.table):
        table = CentroidWriter(outputs.stage(target), (*GEOMETRY, *names), {"domain": ["", *samples.domains.names]})
        sinks.append(ToTable(writers.enter_context(table), targets.cells))
    for target in _with_suffix(options, VTK_SUFFIX, options.vtk):
        vtk = VtkWriter(
            outputs.stage(target), names, grid.bounds[:3], grid.sides, grid.shape, dtype_for(samples.values)
        )
        sinks.append(ToVtk(names, writers.enter_context(vtk)))

    def write(pieces: Sequence[Piece]) -> None:
        by_value = dict(zip(files, pieces, strict=True))
        found = {name: by_value[value].found[layer] for name, (value, layer) in columns.items()}
        for sink in sinks:
            sink(replace(pieces[0], found=found))

    return [write] if sinks else []


def _with_suffix(options: BlockOptions, suffix: str, other: str | None) -> list[str]:
    """Return the main file if it has this suffix, and the ``other`` file of that kind if there is one."""
    is_main = Path(options.output or "").suffix.lower() == suffix
    return [each for each in (options.output if is_main else None, other) if each]
