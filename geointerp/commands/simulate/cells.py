"""The cells or blocks that are simulated, and the points that stand for each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import same_crs, transform_xy
from geointerp.geodata.grids.blocks import BlockGrid
from geointerp.geodata.grids.grid import Grid, Tile
from geointerp.geodata.writing.geotiff import BLOCK
from geointerp.numerics.arrays import Floats
from geointerp.variogram.models import Variogram, frame_of

_VALUES_A_TILE, _POINTS_A_TILE = 2_000_000, 300_000
_FEWEST, _MOST = {2: 5, 3: 3}, {2: 12, 3: 6}  # points a side
_POINTS_A_RANGE, _FEWEST_A_RANGE = 8, 2


@dataclass(frozen=True)
class Cells:
    grid: Grid
    survey_crs: Any
    blocks: BlockGrid | None = None  # None for a map
    across: int = 1  # how many points stand for a cell along each side in plan
    up: int = 1

    @property
    def dimensions(self) -> int:
        return 3 if self.blocks else 2

    @property
    def levels(self) -> int:
        return self.blocks.levels if self.blocks else 1

    @property
    def sides(self) -> Floats:
        return np.array(self.blocks.sides if self.blocks else (self.grid.transform.a, -self.grid.transform.e))

    @property
    def points(self) -> int:
        """In each cell."""
        return self.across**2 * self.up

    @property
    def is_lattice(self) -> bool:
        """Whether the rows and columns are straight where distances are computed."""
        return same_crs(self.grid.crs, self.survey_crs)

    def tile_side(self, realizations: int) -> int:
        """Bounds the memory, whatever the size of the grid."""
        side = BLOCK
        while side > 1 and side**2 * self.points > min(_POINTS_A_TILE, _VALUES_A_TILE / realizations):
            side //= 2
        return side

    def tiles(self, side: int) -> Iterator[Tile]:
        """Those of one block of a GeoTIFF come together, so that it is compressed once."""
        for block in self.grid.tiles():
            for row, column in product(range(0, block.height, side), range(0, block.width, side)):
                height, width = min(side, block.height - row), min(side, block.width - column)
                yield Tile(block.row + row, block.column + column, height, width)

    def centres(self, tile: Tile, level: int) -> Floats:
        """Where distances are computed."""
        return replace(self, across=1, up=1).locations(tile, level)

    def axes(self, tile: Tile, level: int) -> tuple[Floats, Floats]:
        """The northings and heights of the tile's rows of points, layer by layer, and the eastings of its columns."""
        t, steps = self.grid.transform, _steps(self.across)
        eastings = t.c + t.a * np.add.outer(tile.column + np.arange(tile.width), steps).ravel()
        northings = t.f + t.e * np.add.outer(tile.row + np.arange(tile.height), steps).ravel()
        if not self.blocks:
            return northings[:, None], eastings
        heights = self.blocks.elevations[level] + (_steps(self.up) - 0.5) * self.blocks.height
        return np.column_stack([np.tile(northings, len(heights)), heights.repeat(len(northings))]), eastings

    def locations(self, tile: Tile, level: int) -> Floats:
        rows, eastings = self.axes(tile, level)
        locations = np.column_stack([np.tile(eastings, len(rows)), rows.repeat(len(eastings), axis=0)])
        locations[:, :2] = transform_xy(locations[:, :2], self.grid.crs, self.survey_crs)
        return locations

    def points_of(self, tile: Tile, cells: np.ndarray) -> np.ndarray:
        """Where each of these cells' points come in ``locations``, cell by cell."""
        count = self.across
        numbers = np.arange(tile.height * tile.width * self.points).reshape(-1, tile.height, count, tile.width, count)
        return numbers.transpose(1, 3, 0, 2, 4).reshape(-1, self.points)[cells].ravel()

    def as_blocks(self, models: list[Variogram], per_side: int | None) -> "Cells":
        """Points that lie far apart beside the range vary more than the block that they stand for."""
        if not self.is_lattice:
            raise InputError("--block needs a grid in a projected CRS.")
        widths = np.max([self._in_ranges(model) for model in models], axis=0)
        widths[:2] = widths[:2].max()
        counts = np.clip(np.ceil(_POINTS_A_RANGE * widths), _FEWEST[self.dimensions], _MOST[self.dimensions])
        counts = (counts if per_side is None else 0 * counts + per_side).astype(int)
        if (counts < _FEWEST_A_RANGE * widths).any():
            message = (
                f"{counts[widths.argmax()]} points a side are too coarse a grid for blocks that are {widths.max():.2g} "
                "ranges wide, so the blocks would vary too much. Give --block-points "
                f"{int(np.ceil(_FEWEST_A_RANGE * widths.max()))} or more, or smaller cells."
            )
            if per_side:
                raise InputError(message)
            feedback.warn(message)
        return replace(self, across=int(counts[0]), up=int(counts[2]) if self.blocks else 1)

    def _in_ranges(self, model: Variogram) -> Floats:
        """A cell's sides, beside the structures that hold much of the variance."""
        widths = [
            np.linalg.norm(frame_of(each, self.dimensions), axis=0) * self.sides * each.scale / each.range
            for each in model.structures
            if each.partial_sill >= 0.25 * model.total_sill
        ]
        return np.max([np.zeros(self.dimensions), *widths], axis=0)


def _steps(count: int) -> Floats:
    """A hair off, since a point exactly on a sample would bring that sample's nugget into the block."""
    return (np.arange(count) + 0.5) / count + 1e-5 * (count > 1)
