"""The cells of a map or the blocks of a model, and the points that stand for each.

This is the one place where the core turns rows, columns and levels into coordinates.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import same_crs, transform_xy
from geointerp.geodata.grids.blocks import BlockGrid, Slab
from geointerp.geodata.grids.grid import Grid, Tile
from geointerp.geodata.writing.geotiff import BLOCK
from geointerp.numerics.arrays import Floats, Integers
from geointerp.remedies import advised, option
from geointerp.variogram.models import Variogram, frame_of

if TYPE_CHECKING:
    from pyproj import CRS

Rows = Integers | slice  # some of a window's cells, level by level and row by row
ALL = slice(None)
_VALUES_A_TILE = 2_000_000
_POINTS_A_TILE = 300_000
# Points along each side of a cell, by the number of dimensions.
_FEWEST = {2: 5, 3: 3}
_MOST = {2: 12, 3: 6}
_POINTS_A_RANGE = 8
_FEWEST_A_RANGE = 2


@dataclass(frozen=True)
class Cells:
    """A grid, perhaps repeated on levels. A map is a model of one level that has no height."""

    grid: Grid
    model_crs: CRS | None  # in which distances are computed
    blocks: BlockGrid | None = None  # None for a map
    across: int = 1  # how many points stand for a cell along each side in plan
    up: int = 1

    @property
    def dimensions(self) -> int:
        """The number of coordinates: 2 or 3."""
        return 3 if self.blocks else 2

    @property
    def levels(self) -> int:
        """The number of levels, which is 1 for a map."""
        return self.blocks.levels if self.blocks else 1

    @property
    def count(self) -> int:
        """The number of cells on all levels."""
        return self.levels * self.grid.cells

    @property
    def sides(self) -> Floats:
        """The sides of a cell."""
        if self.blocks:
            return np.array(self.blocks.sides)
        return np.array([self.grid.transform.a, -self.grid.transform.e])

    @property
    def points(self) -> int:
        """The number of points that stand for each cell."""
        return self.across**2 * self.up

    @property
    def is_lattice(self) -> bool:
        """Whether the rows and columns are straight where distances are computed."""
        return same_crs(self.grid.crs, self.model_crs)

    def summary(self) -> dict[str, Any]:
        """Return the grid's part of a summary."""
        return (self.blocks or self.grid).summary()

    def __str__(self) -> str:
        return str(self.blocks or self.grid)

    def tile_side(self, realizations: int) -> int:
        """Return the side of the tiles that keep a simulation's memory bounded, whatever the size of the grid."""
        side = BLOCK
        while side > 1 and side**2 * self.points > min(_POINTS_A_TILE, _VALUES_A_TILE / realizations):
            side //= 2
        return side

    def tiles(self, side: int) -> Iterator[Tile]:
        """Yield the tiles. Those of one block of a GeoTIFF come together, so that it is compressed once."""
        for block in self.grid.tiles():
            for row, column in product(range(0, block.height, side), range(0, block.width, side)):
                height = min(side, block.height - row)
                width = min(side, block.width - column)
                yield Tile(block.row + row, block.column + column, height, width)

    def centres(self, window: Slab, rows: Rows = ALL) -> Floats:
        """Return the centres of a window's cells, in the grid's own CRS."""
        if self.blocks:
            return self.blocks.centres(window)[rows]
        return self.grid.centres(window.tile)[rows]

    def located(self, places: Floats) -> Floats:
        """Return places of the grid in the CRS of distances."""
        return transform_xy(places, self.grid.crs, self.model_crs)

    def nodes(self, window: Slab, rows: Rows) -> Floats:
        """Return the points that stand for these cells, cell by cell, in the CRS of distances."""
        if self.points == 1:
            return self.located(self.centres(window, rows))
        lines, eastings = self.axes(window)
        lattice = np.column_stack([np.tile(eastings, len(lines)), lines.repeat(len(eastings), axis=0)])
        return lattice[self.on_lattice(window, rows)]

    def axes(self, window: Slab) -> tuple[Floats, Floats]:
        """Return the lattice of the points of a window of one level.

        That is the northing, and in space the height, of each line of points; and the eastings along every line.
        """
        tile = window.tile
        transform = self.grid.transform
        steps = _steps(self.across)
        eastings = transform.c + transform.a * np.add.outer(tile.column + np.arange(tile.width), steps).ravel()
        northings = transform.f + transform.e * np.add.outer(tile.row + np.arange(tile.height), steps).ravel()
        if not self.blocks:
            return northings[:, None], eastings
        heights = self.blocks.elevations[window.level] + (_steps(self.up) - 0.5) * self.blocks.height
        return np.column_stack([np.tile(northings, len(heights)), heights.repeat(len(northings))]), eastings

    def on_lattice(self, window: Slab, rows: Rows) -> Rows:
        """Return where the points of these cells come in the window's lattice, cell by cell."""
        if self.points == 1:
            return rows
        tile = window.tile
        numbers = np.arange(tile.height * tile.width * self.points)
        numbers = numbers.reshape(self.up, tile.height, self.across, tile.width, self.across)
        return numbers.transpose(1, 3, 0, 2, 4).reshape(-1, self.points)[rows].ravel()

    def discretised(self, models: Sequence[Variogram], per_side: int | None) -> Cells:
        """Return the cells with enough points in each to stand for its mean, or with ``per_side`` along each side.

        Points that lie far apart beside the range vary more than the block that they stand for.
        """
        if not self.is_lattice:
            raise InputError(f"{option('block')} needs a grid in a projected CRS, which must be that of the model.")
        widths = np.max([self._in_ranges(model) for model in models], axis=0)
        widths[:2] = widths[:2].max()
        if per_side is None:
            wanted = np.ceil(_POINTS_A_RANGE * widths)
            counts = np.clip(wanted, _FEWEST[self.dimensions], _MOST[self.dimensions]).astype(int)
        else:
            counts = np.full(self.dimensions, per_side)
        if (counts < _FEWEST_A_RANGE * widths).any():
            cause = (
                f"{counts[widths.argmax()]} points a side are too coarse a grid for blocks that are {widths.max():.2g} "
                "ranges wide, so the blocks would vary too much."
            )
            enough = int(np.ceil(_FEWEST_A_RANGE * widths.max()))
            remedies = [f"give {option('block_points', enough)} or more", "smaller cells"]
            if per_side:
                raise InputError(cause, remedies=remedies)
            feedback.warn(advised(cause, *remedies))
        return replace(self, across=int(counts[0]), up=int(counts[2]) if self.blocks else 1)

    def _in_ranges(self, model: Variogram) -> Floats:
        """Return a cell's sides, in ranges of the structures that hold much of the variance."""
        widths = [
            np.linalg.norm(frame_of(each, self.dimensions), axis=0) * self.sides * each.scale / each.range
            for each in model.structures
            if each.partial_sill >= 0.25 * model.total_sill
        ]
        return np.max([np.zeros(self.dimensions), *widths], axis=0)


def _steps(count: int) -> Floats:
    """Return where ``count`` points lie along a side of length 1."""
    steps = (np.arange(count) + 0.5) / count
    if count == 1:
        return steps
    # A hair off, since a point exactly on a sample would bring that sample's nugget into the block.
    return steps + 1e-5
