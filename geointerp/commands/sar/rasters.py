"""Where a SAR task's rasters go: streamed to files, or gathered in arrays if no output file is named."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING

import numpy as np
import rasterio
from rasterio.errors import NotGeoreferencedWarning
from rasterio.transform import Affine

from geointerp import feedback
from geointerp.core.raster_forms import RasterForms
from geointerp.core.result import Result, picture_html
from geointerp.documents import expanded
from geointerp.errors import InputError
from geointerp.geodata.grids.bands import block_cache
from geointerp.geodata.grids.lattice import LatticeLayout
from geointerp.geodata.record import Record
from geointerp.geodata.stamps import StampedPath
from geointerp.geodata.writing.geotiff import GeoTiffWriter
from geointerp.geodata.writing.outputs import Outputs, require_disk
from geointerp.invariants import present
from geointerp.numerics.arrays import Floats
from geointerp.numerics.memory import require_memory
from geointerp.remedies import option
from geointerp.sar.cells import Window
from geointerp.silence import silenced

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyproj import CRS
    from rasterio.io import DatasetReader


def _opened(file: StampedPath) -> DatasetReader:
    """Open the file that holds a result, or refuse if it is no longer the one that was written."""
    if not file.is_unchanged:
        raise InputError(f"This result was kept only in {file}, which has since changed or gone. Run the job again.")
    with silenced(NotGeoreferencedWarning):
        return rasterio.open(str(file))


@dataclass(kw_only=True)
class RasterResult(RasterForms, Result):
    """The arrays have the input's order of rows and columns. They are None if ``output`` named a file."""

    estimate: Floats | None = field(repr=False)
    std_error: Floats | None = field(repr=False)
    transform: Affine | None
    crs: CRS | None = field(repr=False)
    record: Record = field(default_factory=Record, repr=False)
    _file: StampedPath | None = field(default=None, repr=False)

    def plot(self) -> Figure:
        """Return a matplotlib figure of the estimate and its standard error."""
        from geointerp.report.maps import lattice_figure

        if self.estimate is None:
            raise InputError("This result was written to its file and not kept. Leave out 'output' to plot it.")
        errors = {} if self.std_error is None else {"std_error": self.std_error}
        return lattice_figure({"estimate": self.estimate, **errors}, self.transform, self.crs)

    def as_raster(self) -> DatasetReader:
        """Return the estimate as an open raster with its record, as another job takes it."""
        return super().as_raster() if self._file is None else _opened(self._file)

    def _placement(self) -> tuple[Affine | None, CRS | None]:
        return self.transform, self.crs

    def _all_layers(self) -> dict[str, Floats]:
        layers = {"estimate": self._main_layer()}
        for each in fields(self):
            if isinstance(values := getattr(self, each.name), np.ndarray):
                layers[each.name] = values
        return layers

    def _main_layer(self) -> Floats:
        if self.estimate is not None:
            return self.estimate
        with _opened(present(self._file)) as raster:
            require_memory(8 * raster.width * raster.height, "The result", "Read its file by windows.")
            return raster.read(1, out_dtype="float64")

    def _preview_html(self) -> str:
        return "" if self.estimate is None else picture_html(self.plot())


@dataclass(frozen=True)
class Layer:
    """One raster that a job makes. Any but the estimate has a ``quantity``, which is added to the value's name."""

    path: str | None
    description: str
    dtype: str = "float32"
    quantity: str = ""
    has_unit: bool = True


def error_layer(path: str | None, name: str) -> Layer:
    """Return the layer of the standard errors of ``name``."""
    return Layer(path, f"{name} standard error", quantity="standard error")


class Rasters:
    """The layers of one job, its estimate first. Making this checks that there is room for them."""

    def __init__(self, layout: LatticeLayout, layers: Iterable[Layer], outputs: Outputs) -> None:
        self._layout = layout
        self._layers = list(layers)
        self._outputs = outputs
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

    def written_estimate(self) -> StampedPath | None:
        """Return the file that the estimate was delivered to, if any. Publishing only renames it."""
        target = self._layers[0].path
        if target is None:
            return None
        return StampedPath.of(expanded(target).resolve(), like=self._outputs.stage(target))

    def _writer(self, layer: Layer, tags: Mapping[str, object]) -> GeoTiffWriter:
        target = str(layer.path)
        record = self._outputs.record
        if layer.quantity and record.value is not None:
            self._outputs.describe_file(target, value=f"{record.value} {layer.quantity}")
        if not layer.has_unit:
            self._outputs.describe_file(target, unit=None)
        return GeoTiffWriter(
            self._outputs.stage(target),
            shape=self._layout.shape,
            transform=self._layout.transform,
            crs=self._layout.crs,
            description=layer.description,
            tags=tags,
            dtype=layer.dtype,
        )
