"""The cells of a map."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from rasterio.transform import Affine

from geointerp import feedback
from geointerp.errors import InputError, LimitError
from geointerp.geodata.crs.systems import describe_crs, unit_name
from geointerp.geodata.grids.rasters import crs_of, name_of, open_raster
from geointerp.geodata.writing.geotiff import BLOCK
from geointerp.numerics.arrays import Floats
from geointerp.numerics.spacing import spacing
from geointerp.remedies import option, remedy

if TYPE_CHECKING:
    from pyproj import CRS

    from geointerp.geodata.types import Raster

MAX_CELLS = 2_000_000_000
Bounds = tuple[float, float, float, float]


class Tile(NamedTuple):
    row: int
    column: int
    height: int
    width: int


@dataclass(frozen=True)
class Grid:
    """North-up."""

    transform: Affine
    shape: tuple[int, int]
    crs: CRS | None

    def __post_init__(self) -> None:
        if self.cells > MAX_CELLS:
            narrowing = remedy(f" or narrow the {option('extent')}", needs=["extent"])
            raise LimitError(
                f"The grid would have {self}, {self.cells:,} in all; the limit is {MAX_CELLS:,}.",
                remedies=[remedy(f"raise {option('cell_size')}{narrowing}", needs=["cell_size"])],
            )

    @property
    def cells(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def bounds(self) -> Bounds:
        west, north = self.transform.c, self.transform.f
        return west, north + self.transform.e * self.shape[0], west + self.transform.a * self.shape[1], north

    def tiles(self, side: int = BLOCK) -> Iterator[Tile]:
        for row in range(0, self.shape[0], side):
            for column in range(0, self.shape[1], side):
                yield Tile(row, column, min(side, self.shape[0] - row), min(side, self.shape[1] - column))

    def centres(self, tile: Tile) -> Floats:
        """(cells, 2), row by row."""
        xy = np.empty((tile.height, tile.width, 2))
        xy[..., 0] = self.transform.c + self.transform.a * (tile.column + np.arange(tile.width) + 0.5)
        xy[..., 1] = (self.transform.f + self.transform.e * (tile.row + np.arange(tile.height) + 0.5))[:, None]
        return xy.reshape(-1, 2)

    def summary(self) -> dict[str, Any]:
        rows, columns = self.shape
        crs = None if self.crs is None else describe_crs(self.crs)
        return {"rows": rows, "columns": columns, "cell_size": self.transform.a, "bounds": self.bounds, "crs": crs}

    def __str__(self) -> str:
        return f"{self.shape[1]:,} x {self.shape[0]:,} cells of {self.transform.a:g} {unit_name(self.crs)}"


def grid_over(bounds: Bounds, cell_size: float, crs: CRS | None) -> Grid:
    """From the north-west corner, growing east and south to whole cells."""
    west, south, east, north = bounds
    rows, columns = (max(1, math.ceil(min(span / cell_size, 1e18) - 1e-9)) for span in (north - south, east - west))
    return Grid(Affine(cell_size, 0, west, 0, -cell_size, north), (rows, columns), crs)


def around_points(bounds: Bounds, cell_size: float) -> Bounds:
    """Bounds that put the outermost points inside cells, and the points of a regular pattern at their centres."""
    west, south, east, north = bounds
    return west - cell_size / 2, south - cell_size / 100, east + cell_size / 100, north + cell_size / 2


def grid_like(source: Raster) -> Grid:
    with open_raster(source, "template") as raster:
        t, shape, crs = raster.transform, raster.shape, crs_of(raster)
    if t.b or t.d:
        raise InputError(
            f"The template {name_of(source)} is rotated, and maps are north-up.",
            remedies=[remedy(f"give {option('extent')} and {option('cell_size')} instead", needs=["extent"])],
        )
    if t.a < 0 or t.e > 0:
        feedback.note("The template's rows or columns run backwards; the map has the same cells, north-up.")
    west, north = min(t.c, t.c + t.a * shape[1]), max(t.f, t.f + t.e * shape[0])
    return Grid(Affine(abs(t.a), 0, west, 0, -abs(t.e), north), shape, crs)


def default_cell_size(xy: Floats, bounds: Bounds, widening: float = 1.0) -> float:
    """A third of the sample spacing, rounded, giving at least 100 cells across and about half a million at most.

    ``widening`` multiplies the spacing, where the samples lie on lines that are further apart than they are.
    """
    width, height = bounds[2] - bounds[0], bounds[3] - bounds[1]
    most = max(500_000, 4 * len(xy))
    finest = max(math.sqrt(width * height / most), max(width, height) / most)
    wanted = max(min(widening * spacing(xy) / 3, max(width, height) / 100), finest) or 1.0
    decade = math.floor(math.log10(wanted))
    return min(
        (float(f"{step}e{decade}") for step in (1, 2, 2.5, 4, 5, 10)), key=lambda size: abs(math.log(size / wanted))
    )


class Canvas:
    """Gathers tiles into one array, keeping every ``step``-th cell so as to stay within ``most`` cells."""

    def __init__(self, grid: Grid, most: float = math.inf, dtype: type = np.float64) -> None:
        self.step = max(1, math.ceil(math.sqrt(grid.cells / most)))
        self._first = [min(self.step, side) // 2 if self.step > 1 else 0 for side in grid.shape]
        shape = [len(range(first, side, self.step)) for first, side in zip(self._first, grid.shape, strict=True)]
        self.values: Floats = np.full(shape, np.nan, dtype)
        row, column = (first + 0.5 - self.step / 2 for first in self._first)
        t = grid.transform
        self.grid = Grid(
            Affine(t.a * self.step, 0, t.c + t.a * column, 0, t.e * self.step, t.f + t.e * row),
            (shape[0], shape[1]),
            grid.crs,
        )

    def write(self, values: Floats, row: int, column: int) -> None:
        down, across = (self._first[0] - row) % self.step, (self._first[1] - column) % self.step
        kept = values[down :: self.step, across :: self.step]
        top, left = (row + down) // self.step, (column + across) // self.step
        self.values[top : top + kept.shape[0], left : left + kept.shape[1]] = kept
