"""The targets of a map or of a block model: its cells, less those outside an outline, a top or a base."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from geointerp.core.batches import Batch
from geointerp.core.cells import ALL, Cells
from geointerp.core.domains import Domains
from geointerp.geodata.grids.blocks import Slab
from geointerp.geodata.grids.footprint import Footprint
from geointerp.geodata.grids.grid import Grid, Tile
from geointerp.geodata.grids.masks import cells_inside, cells_touched
from geointerp.geodata.survey.covariates import Block, CovariateReader
from geointerp.geodata.writing.geotiff import BLOCK
from geointerp.numerics.arrays import Floats
from geointerp.numerics.layout import PROBES
from geointerp.numerics.plane import at_most
from geointerp.numerics.points import Points

if TYPE_CHECKING:
    from shapely import Geometry

    from geointerp.geodata.grids.surfaces import Horizon

_MOST_TRIED = 1_000_000
_IN_A_BATCH = BLOCK**2
_BATCHES_FOR_A_THREAD = 4


@dataclass(frozen=True)
class GridTargets:
    """A cell is a target if its centre is inside; or, with ``all_touched``, if any of it is."""

    cells: Cells
    footprint: Footprint  # the ground that the samples cover
    area: Geometry | None = None  # prepared, in the grid's CRS; None for all of it
    top: Horizon | None = None
    base: Horizon | None = None
    all_touched: bool = False
    realizations: int = 0  # if they are simulated, which takes smaller batches

    @property
    def grid(self) -> Grid:
        """The cells in plan."""
        return self.cells.grid

    @property
    def shape(self) -> tuple[int, ...]:
        """(rows, columns), or (levels, rows, columns), from the top and the north."""
        return (self.cells.blocks or self.grid).shape

    @property
    def tile_side(self) -> int:
        """The side of the tiles, in cells."""
        return self.cells.tile_side(self.realizations) if self.realizations else BLOCK

    @property
    def fewest_for_a_thread(self) -> float:
        """A few batches would leave cores idle. A simulation cannot share one out as well as the engines do."""
        return self.tile_side**2 if self.realizations else _BATCHES_FOR_A_THREAD * _IN_A_BATCH

    def windows(self, tile: Tile) -> Iterator[Slab]:
        """Yield a tile's windows from the top down. A simulation draws one level at a time."""
        step = 1 if self.realizations else max(1, _IN_A_BATCH // (tile.height * tile.width))
        for level in range(0, self.cells.levels, step):
            yield Slab(tile, level, min(step, self.cells.levels - level))

    def batches(self, domains: Domains) -> Iterator[Batch]:
        """Yield the cells tile by tile."""
        for tile in self.cells.tiles(self.tile_side):
            for window, shares in self._shares(tile):
                batch = Batch(window, cells=self.cells)
                if shares is not None:
                    rows = np.flatnonzero(shares)
                    batch = replace(batch, rows=ALL if len(rows) == len(shares) else rows, shares=shares[rows])
                if domains.is_divided:
                    centres = self.cells.located(self.cells.centres(window, batch.rows))
                    batch = replace(batch, domains=domains.at(centres))
                yield batch

    def with_covariates(self, batch: Batch, reader: CovariateReader, block: Block | None) -> Batch:
        """Return a batch with its covariates."""
        return replace(batch, points=reader.points(batch.places().locations, block=block))

    def _shares(self, tile: Tile) -> Iterator[tuple[Slab, Floats | None]]:
        """Yield a tile's windows with the share of each cell that is inside, or with None if nothing cuts them."""
        if self.area is None and self.top is None and self.base is None:
            yield from ((window, None) for window in self.windows(tile))
            return
        xy = self.grid.centres(tile)
        in_plan = self.shares_in_plan(xy)
        blocks = self.cells.blocks
        if blocks is None:
            yield from ((window, in_plan) for window in self.windows(tile))
            return
        top = np.inf if self.top is None else self.top.at(xy)
        base = -np.inf if self.base is None else self.base.at(xy)
        for window in self.windows(tile):
            z = blocks.elevations[window.level : window.level + window.levels, None]
            if not self.all_touched:
                yield window, (in_plan * ((z <= top) & (z >= base))).ravel()
                continue
            half = blocks.height / 2
            heights = np.nan_to_num(np.minimum(top - z, half) + np.minimum(z - base, half))
            shares = in_plan * heights / (2 * half)
            yield window, np.where(shares > 1e-9, np.minimum(shares, 1), 0).ravel()

    def shares_in_plan(self, centres: Floats) -> Floats:
        """Return the share of each of a tile's cells that the outline holds. An estimated map counts whole cells."""
        if self.area is None:
            return np.ones(len(centres))
        if not self.all_touched:
            return 1.0 * cells_inside(self.area, centres)
        sides = self.cells.sides[:2]
        if not (self.cells.blocks or self.realizations):
            return 1.0 * cells_touched(self.area, centres, *sides)
        from geointerp.geodata.grids.features import covered

        shares = np.zeros(len(centres))
        rows, covered_shares, _ = covered(self.area, centres, sides)
        shares[rows] = covered_shares
        return shares

    def some_cells(self, count: int) -> Floats:
        """Return the centres in plan of about ``count`` cells inside the outline, in the CRS of distances.

        They are drawn at random, unless there are no more than that.
        """
        grid = self.grid
        area = self.area
        if area is not None and self.all_touched:
            area = area.buffer(self.cells.sides[0] / 2)
        tries = count
        while True:
            row, column = np.divmod(at_most(grid.cells, tries), grid.shape[1])
            centres = np.column_stack(grid.transform * (column + 0.5, row + 0.5))
            if area is not None:
                centres = centres[shapely.intersects_xy(area, *centres.T)]
            if 2 * len(centres) > count or tries >= min(grid.cells, _MOST_TRIED):
                return self.cells.located(centres[at_most(len(centres), count)])
            tries *= 4

    def probes(self, reader: CovariateReader) -> Points:
        """Return places in plan, at whose distances from the samples a method is to be judged."""
        return reader.points(self.some_cells(PROBES))
