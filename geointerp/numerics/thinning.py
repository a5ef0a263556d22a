"""Thin samples out on square grids. Nothing here depends on the order of the rows."""

import numpy as np

from geointerp.numerics.arrays import Floats, Integers

_LEVELS = 8


def cell_numbers(locations: Floats, side: float, shift: float = 0.0) -> Integers:
    """Return which cell of this side holds each location. ``shift`` moves the grid by a share of a cell."""
    numbers = np.zeros(len(locations), np.int64)
    for column in locations.T:
        place = ((column - column.min()) / side + shift).astype(np.int64)
        numbers = numbers * (place.max() + 1) + place
    return numbers


def one_per_cell(locations: Floats, side: float) -> Integers:
    """Return the row nearest to the centre of each occupied cell."""
    off_centre = sum((((column - column.min()) / side) % 1 - 0.5) ** 2 for column in locations.T)
    cells = cell_numbers(locations, side)
    # One sort of one key is several times quicker than a sort by two.
    order = np.argsort(cells + np.asarray(off_centre), kind="stable")
    return order[np.diff(cells[order], prepend=-1) > 0]


def thinning_levels(locations: Floats, spacing: float) -> Integers:
    """Return each sample's level. Level 0 has one in each cell of side ``spacing``, and each next halves the cells."""
    levels = np.full(len(locations), _LEVELS)
    for level in range(_LEVELS):
        side = spacing / 2**level
        chosen = one_per_cell(locations, side)
        cells = cell_numbers(locations, side)
        levels[chosen[~np.isin(cells[chosen], cells[levels < level])]] = level
        if len(chosen) == len(locations):
            break
    return levels
