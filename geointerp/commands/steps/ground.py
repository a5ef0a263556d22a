"""The ground that a plan or a set of zones is for, as cells."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import shapely
from rasterio.features import geometry_mask

from geointerp.geodata.grids.footprint import Footprint
from geointerp.geodata.grids.grid import Grid
from geointerp.numerics.arrays import Flags, Floats
from geointerp.numerics.layout import Layout

if TYPE_CHECKING:
    from shapely import Geometry


def covered_by(xy: Floats) -> Geometry:
    """Return the ground that samples at ``xy`` cover."""
    return Footprint(Layout(xy), None).polygon


def cells_in(area: Geometry, grid: Grid) -> Flags:
    """Return whether each cell's centre is inside, in the shape of the grid."""
    if shapely.is_empty(area):
        return np.zeros(grid.shape, bool)
    return geometry_mask([area], grid.shape, grid.transform, invert=True)


def centres_of(cells: Flags, grid: Grid) -> Floats:
    """Return the centres of the flagged cells."""
    rows, columns = np.nonzero(cells)
    t = grid.transform
    return np.column_stack([t.c + t.a * (columns + 0.5), t.f + t.e * (rows + 0.5)])
