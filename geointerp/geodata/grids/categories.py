"""Tell a raster of classes from one of measurements, since the mean of sand and clay is not silt."""

from typing import NamedTuple

import numpy as np

from geointerp.geodata.grids.lattice import Lattice
from geointerp.geodata.reading.raster_codes import telling_windows
from geointerp.numerics.arrays import Floats

_MOST_CLASSES = 40
_FEW = 5
_PATCHY = 0.6  # the share of neighbours that are equal
_LEAPING = 0.1  # of the others, the share that skip a value
_FEWEST_CELLS = 100


class ClassSigns(NamedTuple):
    """What suggests that a raster holds classes."""

    reason: str | None  # a clause to follow the raster's name; None if it seems to hold measurements
    distinct: int | None  # the number of its values, if they are whole numbers and few


def class_signs(lattice: Lattice) -> ClassSigns:
    """Return whether a raster seems to hold classes, by its colour table or by its patches of whole numbers."""
    reason = "has a colour table" if lattice.has_palette else None
    windows = []
    for window in telling_windows(lattice.shape, 300_000):
        cells = lattice.read(window)
        if np.any(cells[np.isfinite(cells)] % 1):
            return ClassSigns(reason, None)
        windows.append(cells)
    known = np.concatenate([cells[np.isfinite(cells)] for cells in windows])
    distinct = np.unique(known)
    if len(known) < _FEWEST_CELLS or not 2 <= len(distinct) <= _MOST_CLASSES:
        return ClassSigns(reason, None)
    if reason is None and _are_patches(windows, distinct):
        reason = f"is made of patches of {len(distinct)} whole numbers"
    return ClassSigns(reason, len(distinct))


def _are_patches(windows: list[Floats], distinct: Floats) -> bool:
    """Rounded heights on flat ground come in patches too, but each patch borders those of the next values."""
    ranks = [np.where(np.isnan(cells), np.nan, np.searchsorted(distinct, cells)) for cells in windows]
    steps = np.abs(np.concatenate([np.diff(each, axis=axis).ravel() for each in ranks for axis in (0, 1)]))
    equal, next_to, leaping = (np.count_nonzero(kind) for kind in (steps == 0, steps == 1, steps > 1))
    is_unordered = len(distinct) <= _FEW or leaping > _LEAPING * (next_to + leaping)
    return bool(equal > _PATCHY * (equal + next_to + leaping) and is_unordered and not _are_specks(ranks))


def _are_specks(ranks: list[Floats]) -> bool:
    """Whether most cells off the commonest value stand alone, as rare counts do on a ground of zeros."""
    commonest = np.bincount(np.concatenate([each[np.isfinite(each)] for each in ranks]).astype(int)).argmax()
    others = [np.where(each == commonest, np.nan, each) for each in ranks]
    joins = sum(np.count_nonzero(np.diff(each, axis=axis) == 0) for each in others for axis in (0, 1))
    return bool(2 * joins < sum(np.count_nonzero(np.isfinite(each)) for each in others))
