"""Sinks: where the pieces of a result go. Each is called with one piece after another, and keeps or writes its part."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from geointerp.core.batches import Piece
from geointerp.core.cells import Cells
from geointerp.geodata.grids.blocks import Slab
from geointerp.geodata.grids.grid import Canvas
from geointerp.geodata.writing.geotiff import GeoTiffWriter
from geointerp.numerics.arrays import Floats

if TYPE_CHECKING:
    from geointerp.geodata.writing.volumes import CentroidWriter, VtkWriter


class ToArray:
    """Keeps a whole layer as ``values``, in the targets' shape. A layer of several ``bands`` has those first."""

    def __init__(self, name: str, shape: tuple[int, ...], bands: int | None = None) -> None:
        leading = () if bands is None else (bands,)
        self.name = name
        self.values: Floats = np.full((*leading, *shape), np.nan)
        self._by_level = self.values.reshape(*leading, *(1, 1, *shape)[-3:])

    def __call__(self, piece: Piece) -> None:
        self._by_level[(..., *slices_of(piece.window))] = piece.filled(self.name)


@dataclass(frozen=True)
class ToCanvas:
    """Paints one level of a layer, or of one of its bands, on a canvas that may keep only some of the cells."""

    name: str
    canvas: Canvas
    level: int = 0
    band: int | None = None

    def __call__(self, piece: Piece) -> None:
        window = piece.window
        if not window.level <= self.level < window.level + window.levels:
            return
        values = piece.filled(self.name)
        if self.band is not None:
            values = values[self.band]
        self.canvas.write(values[self.level - window.level], window.tile.row, window.tile.column)


@dataclass(frozen=True)
class ToRaster:
    """Writes a layer to a GeoTIFF, with a band for each level, from ``first_band`` on."""

    name: str
    writer: GeoTiffWriter
    first_band: int = 0

    def __call__(self, piece: Piece) -> None:
        window = piece.window
        values = piece.filled(self.name)
        for step in range(window.levels):
            band = self.first_band + window.level + step
            self.writer.write(values[..., step, :, :], window.tile.row, window.tile.column, band)


@dataclass(frozen=True)
class ToTable:
    """Writes a row for each target, or with ``skips_blanks`` for each that has an estimate."""

    writer: CentroidWriter
    cells: Cells
    skips_blanks: bool = False

    def __call__(self, piece: Piece) -> None:
        columns = table_columns(self.cells, piece)
        if self.skips_blanks:
            known = np.isfinite(piece.found["estimate"])
            columns = {name: values[..., known] for name, values in columns.items()}
        self.writer.write(columns)


@dataclass(frozen=True)
class ToVtk:
    """Writes layers to VTK image data."""

    names: Sequence[str]
    writer: VtkWriter

    def __call__(self, piece: Piece) -> None:
        window = piece.window
        for name in self.names:
            self.writer.write(name, piece.filled(name), window.level, window.tile.row, window.tile.column)


@dataclass
class Tally:
    """The number, the sum and the extremes of a layer's values, or of those among them that equal ``only``."""

    name: str = "estimate"
    only: float | None = None
    count: int = 0
    total: float = 0.0
    least: float = math.inf
    most: float = -math.inf

    def __call__(self, piece: Piece) -> None:
        if self.name in piece.found:
            self.include(piece.found[self.name])

    def include(self, values: Floats) -> None:
        """Add values to the tally. NaN does not count."""
        known = values[np.isfinite(values) if self.only is None else values == self.only]
        self.count += len(known)
        self.total += float(known.sum())
        self.least = float(known.min(initial=self.least))
        self.most = float(known.max(initial=self.most))

    @property
    def mean(self) -> float:
        """The mean of the values; zero if there are none."""
        return self.total / max(self.count, 1)


@dataclass
class Sums:
    """Adds up the pieces' sums, by their keys."""

    totals: dict[Hashable, Floats] = field(default_factory=dict)

    def __call__(self, piece: Piece) -> None:
        for key, sums in piece.sums.items():
            self.totals[key] = sums + self.totals.get(key, 0.0)


def slices_of(window: Slab) -> tuple[slice, slice, slice]:
    """Return where a window lies in an array of (levels, rows, columns)."""
    tile = window.tile
    return (
        slice(window.level, window.level + window.levels),
        slice(tile.row, tile.row + tile.height),
        slice(tile.column, tile.column + tile.width),
    )


def table_columns(cells: Cells, piece: Piece) -> dict[str, Floats]:
    """Return a piece as the columns of a table: x, y, dx and dy, for blocks also z and dz, and then its layers."""
    centres = cells.centres(piece.window, piece.rows)
    columns = dict(zip("xyz", centres.T, strict=False))
    for axis, side in zip("xyz", cells.sides, strict=False):
        columns[f"d{axis}"] = np.full(len(centres), side)
    return columns | piece.found
