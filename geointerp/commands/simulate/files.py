"""A simulation's rasters: their names, the room that they need, and their writers."""

from contextlib import ExitStack
from functools import partial
from typing import Any

import numpy as np

from geointerp.commands.options.simulation import SimulateOptions
from geointerp.commands.simulate.cells import Cells
from geointerp.commands.simulate.model import summarised
from geointerp.commands.simulate.tiles import REALIZATIONS, Drawing, Sink
from geointerp.commands.steps.estimating import exceedance_name, quantile_name
from geointerp.commands.steps.parts import tagged
from geointerp.errors import InputError, LimitError
from geointerp.geodata.grids.grid import Tile
from geointerp.geodata.writing.geotiff import GeoTiffWriter, dtype_for
from geointerp.geodata.writing.outputs import Outputs, require_disk
from geointerp.geodata.writing.stacks import MAX_BANDS, StackWriter, stack_bytes
from geointerp.geodata.writing.volumes import CentroidWriter
from geointerp.numerics.arrays import Floats

_WORDS = {"estimate": "mean", "std_error": "standard deviation"}
_REMEDY = "Ask for fewer --realizations or larger cells, or leave out -o: summaries and tonnage do not need it."


def raster_targets(options: SimulateOptions, outputs: Outputs) -> dict[str, str]:
    named = {REALIZATIONS: options.output, "estimate": options.estimate, "std_error": options.error}
    targets = {name: path for name, path in named.items() if path}
    derived = {quantile_name(each): "quantiles" for each in options.quantiles}
    derived |= {exceedance_name(each): "exceed" for each in options.exceed}
    stem = options.output or options.estimate
    for name, role in derived.items() if stem or not options.centroids else ():
        if not stem:
            raise InputError(f"The rasters of --{role} are named after -o or --estimate. Give one of them.")
        targets[name] = tagged(stem, name)
        outputs.reserve(targets[name], role)
    return targets


def require_room(targets: dict[str, str], cells: Cells, realizations: int, values: Floats) -> None:
    if REALIZATIONS in targets and (bands := realizations * cells.levels) > MAX_BANDS:
        raise LimitError(f"A GeoTIFF holds {MAX_BANDS:,} bands, and the realisations need {bands:,}. {_REMEDY}")
    layers = sum(realizations if name == REALIZATIONS else 1 for name in targets)
    size = stack_bytes(cells.grid.shape, cells.tile_side(realizations), layers * cells.levels, dtype_for(values))
    for target in targets.values():
        require_disk(target, size, _REMEDY)


def opened(
    name: str, path: str, drawing: Drawing, field: str, tags: dict[str, str], outputs: Outputs, files: ExitStack
) -> Sink:
    cells, grid = drawing.cells, drawing.cells.grid
    dtype = max(dtype_for(each.y_) for each in drawing.model.simulators)
    place: dict[str, Any] = {"shape": grid.shape, "transform": grid.transform, "crs": grid.crs, "dtype": dtype}
    labels = [f"{field} {_WORDS.get(name, name)}"]
    if name == REALIZATIONS:
        labels = [f"{field} realisation {r + 1}" for r in range(drawing.model.realizations)]
    if cells.blocks:
        labels = [f"{label}, {level}" for label in labels for level in cells.blocks.level_names()]
    # Small tiles of many bands would overflow GDAL's cache, and a block would then be compressed many times.
    writer = partial(StackWriter, tile=drawing.tile_side) if len(labels) > 1 else GeoTiffWriter
    return files.enter_context(writer(outputs.stage(path), description=labels, tags=tags, **place)).write


def centroid_table(path: str, drawing: Drawing, outputs: Outputs, files: ExitStack) -> Sink:
    cells = drawing.cells
    names = [*"xyz"[: cells.dimensions], *summarised(np.zeros((2, 1)), drawing.quantiles, drawing.thresholds)]
    writer = files.enter_context(CentroidWriter(outputs.stage(path), names, {}))

    def write(values: Floats, row: int, column: int, level: int) -> None:
        xy = cells.grid.centres(Tile(row, column, *values.shape[1:]))
        heights = [np.full(len(xy), cells.blocks.elevations[level])] if cells.blocks else []
        columns = np.vstack([xy.T, *heights, values.reshape(len(values), -1)])
        writer.write(dict(zip(names, columns[:, np.isfinite(values[0].ravel())], strict=True)))

    return write
