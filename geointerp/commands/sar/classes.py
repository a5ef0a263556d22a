"""Tell a raster of classes from one of measurements, since the mean of sand and clay is not silt."""

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.grids.lattice import Lattice
from geointerp.geodata.reading.raster_codes import telling_windows
from geointerp.numerics.arrays import Floats
from geointerp.remedies import option

_MOST_CLASSES, _FEW = 40, 5
_PATCHY, _LEAPING = 0.6, 0.1  # shares of neighbours that are equal; of the others, those that skip a value
_FEWEST_CELLS = 100


def refuse_classes(lattice: Lattice) -> None:
    if reason := "has a colour table" if lattice.has_palette else _why_classes(lattice):
        raise InputError(
            f"{lattice.name} {reason}, so it seems to hold classes, and SAR would fill it with numbers between their "
            f"codes. Turn its cells into points and map those with {option('as_classes')}; or, if they are "
            f"measurements, add {option('as_numbers')}."
        )


def _why_classes(lattice: Lattice) -> str | None:
    """Rounded heights on flat ground come in patches too, but each patch borders those of the next values."""
    windows = []
    for window in telling_windows(lattice.shape, 300_000):
        windows.append(cells := lattice.read(window))
        if np.any(cells[np.isfinite(cells)] % 1):
            return None
    known = np.concatenate([cells[np.isfinite(cells)] for cells in windows])
    if len(known) < _FEWEST_CELLS or not 2 <= len(distinct := np.unique(known)) <= _MOST_CLASSES:
        return None
    ranks = [np.where(np.isnan(cells), np.nan, np.searchsorted(distinct, cells)) for cells in windows]
    steps = np.abs(np.concatenate([np.diff(each, axis=axis).ravel() for each in ranks for axis in (0, 1)]))
    equal, next_to, leaping = (np.count_nonzero(kind) for kind in (steps == 0, steps == 1, steps > 1))
    is_unordered = len(distinct) <= _FEW or leaping > _LEAPING * (next_to + leaping)
    if equal > _PATCHY * (equal + next_to + leaping) and is_unordered and not _are_specks(ranks):
        return f"is made of patches of {len(distinct)} whole numbers"
    if len(distinct) <= 2 * _FEW:
        feedback.warn(
            f"{lattice.name} holds only {len(distinct)} whole numbers. If they are classes, the filled values mean "
            f"nothing; if not, {option('as_numbers')} silences this."
        )
    return None


def _are_specks(ranks: list[Floats]) -> bool:
    """Whether most cells off the commonest value stand alone, as rare counts do on a ground of zeros."""
    commonest = np.bincount(np.concatenate([each[np.isfinite(each)] for each in ranks]).astype(int)).argmax()
    others = [np.where(each == commonest, np.nan, each) for each in ranks]
    joins = sum(np.count_nonzero(np.diff(each, axis=axis) == 0) for each in others for axis in (0, 1))
    return bool(2 * joins < sum(np.count_nonzero(np.isfinite(each)) for each in others))
