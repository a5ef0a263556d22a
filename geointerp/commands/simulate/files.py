"""A simulation's files: the names of its rasters, the room that they need, and its table of centroids."""

from collections.abc import Sequence
from contextlib import ExitStack

from geointerp.commands.options.simulation import SimulateOptions
from geointerp.commands.steps.files import derived_layers, named_after, require_room
from geointerp.core.cells import Cells
from geointerp.core.grid_targets import GridTargets
from geointerp.core.quantities import REALIZATIONS
from geointerp.core.samples import Samples
from geointerp.core.sinks import ToTable
from geointerp.errors import InputError, LimitError
from geointerp.geodata.writing.geotiff import dtype_for
from geointerp.geodata.writing.outputs import Outputs
from geointerp.geodata.writing.stacks import MAX_BANDS, stack_bytes
from geointerp.geodata.writing.volumes import CentroidWriter
from geointerp.remedies import option, options_among


def raster_files(options: SimulateOptions, outputs: Outputs) -> dict[str, str]:
    """Return the file of each layer that is to be written, and reserve those that are named after another."""
    named = {REALIZATIONS: options.output, "estimate": options.estimate, "std_error": options.error}
    files = {name: target for name, target in named.items() if target}
    derived = derived_layers(options)
    stem = options.output or options.estimate
    if stem:
        return files | named_after(stem, derived, outputs)
    if derived and not options.centroids:
        asking = option(next(iter(derived.values())))
        raise InputError(
            f"The rasters of {asking} are named after {options_among('output', 'estimate')}. Give one of them."
        )
    return files


def require_room_for(files: dict[str, str], targets: GridTargets, samples: Samples) -> None:
    """Refuse rasters that have too many bands, or that would not fit on their disks."""
    remedy = (
        f"Ask for fewer {option('realizations')} or larger cells, or leave out {option('output')}: summaries and "
        "tonnage do not need it."
    )
    levels = targets.cells.levels
    if REALIZATIONS in files and targets.realizations * levels > MAX_BANDS:
        needed = targets.realizations * levels
        raise LimitError(f"A GeoTIFF holds {MAX_BANDS:,} bands, and the realisations need {needed:,}. {remedy}")
    level_bytes = stack_bytes(targets.grid.shape, targets.tile_side, levels, dtype_for(samples.values))
    sizes = {
        target: level_bytes * (targets.realizations if name == REALIZATIONS else 1) for name, target in files.items()
    }
    require_room(sizes, remedy)


def open_centroids(target: str, layers: Sequence[str], cells: Cells, outputs: Outputs, stack: ExitStack) -> ToTable:
    """Return the sink of a table with a row for each cell that has a value. ``stack`` closes its file."""
    axes = ["x", "y", "z"][: cells.dimensions]
    writer = stack.enter_context(CentroidWriter(outputs.stage(target), [*axes, *layers], {}))
    return ToTable(writer, cells, skips_blanks=True)
