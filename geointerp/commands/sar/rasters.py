"""Where a SAR task's rasters go: streamed to files, or gathered in arrays if no output file is named."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from rasterio.errors import NotGeoreferencedWarning
from rasterio.transform import Affine

from geointerp import feedback
from geointerp.commands.runner.running import Result
from geointerp.errors import InputError
from geointerp.geodata.grids.bands import block_cache
from geointerp.geodata.grids.lattice import Layout
from geointerp.geodata.writing.geotiff import GeoTiffWriter
from geointerp.geodata.writing.outputs import Outputs, require_disk
from geointerp.numerics.arrays import Floats
from geointerp.numerics.memory import require_memory
from geointerp.remedies import option
from geointerp.sar.cells import Window

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyproj import CRS


@dataclass(kw_only=True)
class RasterResult(Result):
    """The arrays have the input's order of rows and columns. They are None if ``output`` named a file."""

    estimate: Floats | None = field(repr=False)
    std_error: Floats | None = field(repr=False)
    transform: Affine | None
    crs: CRS | None = field(repr=False)

    def plot(self) -> Figure:
        """A matplotlib figure of the estimate and its standard error."""
        from geointerp.report.maps import lattice_figure

        if self.estimate is None:
            raise InputError("This result was written to its file and not kept. Leave out 'output' to plot it.")
        errors = {} if self.std_error is None else {"std_error": self.std_error}
        return lattice_figure({"estimate": self.estimate, **errors}, self.transform, self.crs)


@dataclass(frozen=True)
class Layer:
    path: str | None
    description: str
    dtype: str = "float32"


class Rasters:
    """The layers of one job, its estimate first. Making this checks that there is room for them."""

    def __init__(self, layout: Layout, layers: Iterable[Layer], outputs: Outputs) -> None:
        self._layout, self._layers, self._outputs = layout, list(layers), outputs
        self.in_memory = self._layers[0].path is None
        cells = layout.shape[0] * layout.shape[1]
        if self.in_memory:
            require_memory(8 * cells * len(self._layers), "The result", "Give an output file, which is streamed.")
        elif not layout.crs:
            feedback.note(f"The input has no CRS, so the result has none either. Name one with {option('crs')}.")
        size = 0
        for layer in self._layers:
            if layer.path:
                size += cells * np.dtype(layer.dtype).itemsize
                require_disk(layer.path, size, "Free some space, or write to another disk.")

    def deliver(self, parts: Iterable[tuple[Window, list[Floats]]], tags: Mapping[str, object]) -> list[Floats | None]:
        """Take each window's values, one array a layer. Returns the whole arrays, or None for each."""
        layout = self._layout
        arrays: list[Floats | None] = [np.empty(layout.shape) if self.in_memory else None for _ in self._layers]
        with ExitStack() as stack:
            if layout.transform is None:
                stack.enter_context(warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning))
            writers = [stack.enter_context(self._writer(layer, tags)) if layer.path else None for layer in self._layers]
            stack.enter_context(block_cache(layout.shape[1]))
            for window, layers in parts:
                rows, columns = layout.stored(window)
                for values, array, writer in zip(layers, arrays, writers, strict=True):
                    if array is not None:
                        array[rows, columns] = values[layout.flips]
                    if writer:
                        writer.write(values[layout.flips], rows.start, columns.start)
        return arrays

    def _writer(self, layer: Layer, tags: Mapping[str, object]) -> GeoTiffWriter:
        return GeoTiffWriter(
            self._outputs.stage(str(layer.path)),
            shape=self._layout.shape,
            transform=self._layout.transform,
            crs=self._layout.crs,
            description=layer.description,
            tags=tags,
            dtype=layer.dtype,
        )


def layout_summary(layout: Layout) -> dict[str, Any]:
    return {
        "rows": layout.shape[0],
        "columns": layout.shape[1],
        "transform": layout.transform and layout.transform[:6],
        "crs": layout.crs and layout.crs.to_string(),
    }
