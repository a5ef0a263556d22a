"""The files of a result on a grid: the names of its further rasters, the room that they need, and their record."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from geointerp.commands.steps.parts import tagged
from geointerp.core.quantities import exceedance_name, quantile_name
from geointerp.core.samples import Samples
from geointerp.geodata.crs.systems import unit_name
from geointerp.geodata.record import Record
from geointerp.geodata.writing.outputs import Outputs, require_disk

# A float32 raster of a smooth surface compresses to about this many bytes a cell, overviews included.
RASTER_BYTES = 3


def derived_layers(options: Any) -> dict[str, str]:
    """Return the names of the quantiles' and the thresholds' layers, each with the option that asks for it."""
    quantiles = {quantile_name(each): "quantiles" for each in options.quantiles}
    return quantiles | {exceedance_name(each): "exceed" for each in options.exceed}


def named_after(stem: str, layers: Mapping[str, str], outputs: Outputs) -> dict[str, str]:
    """Reserve and return a file for each layer, such as zinc_q95.tif. ``layers`` has the option that asks for each."""
    files = {name: tagged(stem, name) for name in layers}
    for name, target in files.items():
        outputs.reserve(target, layers[name])
    return files


def require_room(sizes: Mapping[str, float], remedy: str) -> None:
    """Refuse files of these sizes in bytes, if those of one folder do not fit on its disk."""
    for target in sizes:
        alongside = sum(size for other, size in sizes.items() if Path(other).parent == Path(target).parent)
        require_disk(target, alongside, remedy)


def record_of(samples: Samples, outputs: Outputs, crs: Any, **fields: Any) -> Record:
    """Return what a result in ``crs`` knows of itself: the job's options, and its value's name and units."""
    grid_unit = samples.record.grid_unit if crs is None else unit_name(crs)
    return outputs.record.updated(
        value=samples.record.value or samples.name, unit=samples.record.unit, grid_unit=grid_unit, **fields
    )
