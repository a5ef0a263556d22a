"""The blocks of a model: a grid in plan, repeated on levels that are counted from the top."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from rasterio.transform import Affine

from geointerp.errors import LimitError
from geointerp.geodata.crs.systems import unit_name
from geointerp.geodata.grids.grid import Grid, Tile
from geointerp.geodata.writing.geotiff import BLOCK
from geointerp.numerics.arrays import Floats
from geointerp.remedies import option

if TYPE_CHECKING:
    from pyproj import CRS

MAX_BLOCKS, MAX_LEVELS = 1_000_000_000, 10_000


class Slab(NamedTuple):
    """Some levels of one tile."""

    tile: Tile
    level: int
    levels: int

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.levels, self.tile.height, self.tile.width


@dataclass(frozen=True)
class BlockGrid:
    plan: Grid
    top: float
    height: float
    levels: int

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.levels, *self.plan.shape

    @property
    def count(self) -> int:
        return self.levels * self.plan.cells

    @property
    def sides(self) -> tuple[float, float, float]:
        return self.plan.transform.a, -self.plan.transform.e, self.height

    @property
    def bounds(self) -> tuple[float, ...]:
        west, south, east, north = self.plan.bounds
        return west, south, self.top - self.levels * self.height, east, north, self.top

    @property
    def elevations(self) -> Floats:
        """Of each level's centroids."""
        return self.top - self.height * (np.arange(self.levels) + 0.5)

    def level_names(self) -> list[str]:
        return [f"z {z:.8g} ({z - self.height / 2:.8g} to {z + self.height / 2:.8g})" for z in self.elevations]

    def slabs(self, most: int = BLOCK**2) -> Iterator[Slab]:
        """Of about ``most`` blocks each, and whole tiles of a GeoTIFF."""
        for tile in self.plan.tiles():
            step = max(1, most // (tile.height * tile.width))
            yield from (Slab(tile, level, min(step, self.levels - level)) for level in range(0, self.levels, step))

    def centres(self, slab: Slab) -> Floats:
        """(blocks, 3): level by level, and row by row."""
        xy, z = self.plan.centres(slab.tile), self.elevations[slab.level : slab.level + slab.levels]
        return np.column_stack([np.tile(xy, (slab.levels, 1)), z.repeat(len(xy))])

    def summary(self) -> dict[str, Any]:
        return {**self.plan.summary(), "levels": self.levels, "cell_size": self.sides, "bounds": self.bounds}

    def __str__(self) -> str:
        sides = " x ".join(f"{side:g}" for side in self.sides)
        return f"{_counts(self.shape[::-1])} blocks of {sides} {unit_name(self.plan.crs)}"


def blocks_over(bounds: Sequence[float], sides: Sequence[float], crs: CRS | None) -> BlockGrid:
    """From the lowest south-west corner, which is a model's origin, growing east, north and up to whole blocks."""
    spans = (high - low for low, high in zip(bounds[:3], bounds[3:], strict=True))
    columns, rows, levels = (
        max(1, math.ceil(min(span / side, 1e18) - 1e-9)) for span, side in zip(spans, sides, strict=True)
    )
    if (count := columns * rows * levels) > MAX_BLOCKS or levels > MAX_LEVELS:
        raise LimitError(
            f"The model would have {_counts((columns, rows, levels))} blocks, {count:,} in all; the limits are "
            f"{MAX_BLOCKS:,} blocks and {MAX_LEVELS:,} levels. Raise {option('cell_size')} or narrow the "
            f"{option('extent')}."
        )
    plan = Grid(Affine(sides[0], 0, bounds[0], 0, -sides[1], bounds[1] + rows * sides[1]), (rows, columns), crs)
    return BlockGrid(plan, bounds[2] + levels * sides[2], sides[2], levels)


def _counts(counts: Sequence[int]) -> str:
    return " x ".join(f"{count:,}" for count in counts)
