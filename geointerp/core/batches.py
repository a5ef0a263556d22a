"""What passes through the runner: a batch of targets goes to a job, and a piece of the result comes back to the sinks.

Both lie in a window of levels, rows and columns. A map has one level, and a list of points or polygons one row.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from geointerp.core.cells import ALL, Cells, Rows
from geointerp.geodata.grids.blocks import Slab
from geointerp.geodata.grids.grid import Tile
from geointerp.invariants import present
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.points import Points


class Zone(NamedTuple):
    """Ground over which amounts are summed: the whole, a domain, a bench or a polygon."""

    kind: str
    name: str


class Holding(NamedTuple):
    """What a window holds of a zone."""

    zone: Zone
    cells: Integers
    amounts: Floats  # the area, the volume and the mass of each


@dataclass(frozen=True)
class Batch:
    """Some targets, with all that a job needs to know of them. It refers to no file."""

    window: Slab
    rows: Rows = field(default_factory=lambda: ALL)  # the window's targets that are wanted
    cells: Cells | None = None  # of a grid, from which the job can work out the points itself
    points: Points | None = None
    domains: Integers | None = None  # None if the ground is not divided
    shares: Floats | None = None  # of each cell, the part that is inside; of a polygon's points, their weights
    holdings: Sequence[Holding] = ()

    def __len__(self) -> int:
        return math.prod(self.window.shape) if isinstance(self.rows, slice) else len(self.rows)

    def places(self) -> Points:
        """Return the points at which the model is asked."""
        if self.points is not None:
            return self.points
        return Points.at(present(self.cells).nodes(self.window, self.rows))


@dataclass(frozen=True)
class Piece:
    """What a job found for one batch."""

    window: Slab
    rows: Rows
    found: dict[str, Floats]  # by name, with a last axis that runs through the batch's targets
    counts: Counter[str]  # of what happened; the keys complete the sentence "12 cells ..."
    sums: dict[Hashable, Floats] = field(default_factory=dict)  # to be added up over all the pieces
    _filled: dict[str, Floats] = field(default_factory=dict, init=False, repr=False)

    def filled(self, name: str) -> Floats:
        """Return a layer over the whole window, as (..., levels, rows, columns) with NaN outside. Do not change it."""
        if name not in self._filled:
            values = spread(self.found[name], self.rows, math.prod(self.window.shape))
            self._filled[name] = values.reshape(*values.shape[:-1], *self.window.shape)
        return self._filled[name]

    def indices(self) -> tuple[Integers, Integers, Integers]:
        """Return each target's level, row and column among all the targets."""
        window = self.window
        level, row, column = np.unravel_index(np.arange(math.prod(window.shape))[self.rows], window.shape)
        return level + window.level, row + window.tile.row, column + window.tile.column


def spread(values: Floats, rows: Rows, size: int) -> Floats:
    """Return ``values`` at ``rows`` of a last axis of ``size``, with NaN elsewhere."""
    if values.shape[-1] == size:
        return values
    whole = np.full((*values.shape[:-1], size), np.nan)
    whole[..., rows] = values
    return whole


def listed_window(start: int, stop: int) -> Slab:
    """Return the window of some consecutive points or polygons."""
    return Slab(Tile(0, start, 1, stop - start), 0, 1)
