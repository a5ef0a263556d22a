"""The GeoTIFFs of a result: one for each layer, with a band for each level."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from geointerp.core.grid_targets import GridTargets
from geointerp.core.quantities import REALIZATIONS
from geointerp.core.sinks import ToRaster
from geointerp.documents import expanded
from geointerp.engines.prediction import chance_name
from geointerp.geodata.record import Record, is_on_the_values_scale
from geointerp.geodata.stamps import StampedPath
from geointerp.geodata.writing.classes import ClassWriter
from geointerp.geodata.writing.geotiff import GeoTiffWriter
from geointerp.geodata.writing.outputs import Outputs, PathLike
from geointerp.geodata.writing.stacks import StackWriter

PROBABILITIES = "probabilities"  # the file that holds every class's layer
_OF_A_SIMULATION = {"estimate": "mean", "std_error": "standard deviation"}


@dataclass(frozen=True, kw_only=True)
class Rasters:
    """What a result's GeoTIFFs say about themselves."""

    targets: GridTargets
    record: Record
    tags: Mapping[str, str]  # of which "field" names the bands
    dtype: str
    classes: Mapping[int, str] = field(default_factory=dict)

    def open(self, files: Mapping[str, PathLike], outputs: Outputs, stack: ExitStack) -> list[ToRaster]:
        """Return sinks that write each named layer to its file. ``stack`` finishes the files."""
        sinks = []
        for name, target in files.items():
            outputs.describe_file(target, **self._described(name))
            writer = stack.enter_context(self._writer(name, outputs.stage(target)))
            if name == PROBABILITIES:
                sinks += [ToRaster(chance_name(number), writer, band) for band, number in enumerate(self.classes)]
            else:
                sinks.append(ToRaster(name, writer))
        return sinks

    def _described(self, name: str) -> dict[str, Any]:
        """Return the fields of a layer's record. Only a layer on the value's own scale has its unit."""
        record = self.record
        is_the_value = name in ("estimate", REALIZATIONS)
        return {
            "value": record.value if is_the_value else self._title(name),
            "unit": record.unit if is_on_the_values_scale(name) else None,
            "grid_unit": record.grid_unit,
            "footprint": record.footprint,
        }

    def _writer(self, name: str, path: Path) -> GeoTiffWriter:
        grid = self.targets.grid
        bands = self._band_names(name)
        settings: dict[str, Any] = {
            "shape": grid.shape,
            "transform": grid.transform,
            "crs": grid.crs,
            "description": bands,
            "tags": {**self.tags, "layer": name},
            "dtype": self.dtype,
        }
        if self.classes and name == "estimate":
            return ClassWriter(path, classes=self.classes, **settings)
        if self.targets.realizations and len(bands) > 1:
            # Small tiles of many bands would overflow GDAL's cache, and a block would then be compressed many times.
            return StackWriter(path, tile=self.targets.tile_side, **settings)
        return GeoTiffWriter(path, **settings)

    def _band_names(self, name: str) -> Sequence[str]:
        blocks = self.targets.cells.blocks
        if name == PROBABILITIES:
            return list(self.classes.values())
        if blocks and not self.targets.realizations:
            return blocks.level_names()
        titles = [self._title(name)]
        if name == REALIZATIONS:
            titles = [f"{self.tags['field']} realisation {number + 1}" for number in range(self.targets.realizations)]
        if blocks:
            return [f"{title}, {level}" for title in titles for level in blocks.level_names()]
        return titles

    def _title(self, name: str) -> str:
        value = self.tags["field"]
        if self.targets.realizations:
            return f"{value} {_OF_A_SIMULATION.get(name, name)}"
        if name == "std_error":
            return f"{value} {'uncertainty' if self.classes else 'standard error'}"
        return value if name == "estimate" else f"{value} {name}"


def stamped_paths(files: Mapping[str, str], outputs: Outputs) -> dict[str, StampedPath]:
    """Return the paths by which finished GeoTIFFs can be read back, once ``outputs`` has published them."""
    stamped = {name: StampedPath.of(expanded(target), like=outputs.stage(target)) for name, target in files.items()}
    return {name: path for name, path in stamped.items() if path is not None}
