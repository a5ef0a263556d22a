"""Degrees and minutes run together, as GPS receivers write them: 5259.96000N is 52° 59.96' north."""

import re

import numpy as np

from geointerp import feedback
from geointerp.geodata.reading.axes import Pair
from geointerp.geodata.reading.table import Table
from geointerp.numerics.arrays import Floats
from geointerp.remedies import option

_LETTERED = re.compile(r"\s*(?:[NSEW] ?[\d.,]+|[\d.,]+ ?[NSEW])\s*", re.IGNORECASE)
_PADDED = re.compile(r"\D*0\d{3,4}[.,]\d{3,}\D*")
_LOOKED_AT = 200


def from_degree_minutes(
    table: Table, pair: Pair, x: Floats, y: Floats, *, may_guess: bool
) -> tuple[Floats, Floats] | None:
    """The degrees, if that is what the pair holds. A mine grid's 5259.96N looks the same, so more must show it."""
    step = max(1, len(x) // 2000)
    sizes = np.abs(np.column_stack([x[::step], y[::step]]))
    sizes = sizes[np.isfinite(sizes).all(axis=1) & sizes.any(axis=1)]
    if not len(sizes) or _are_possible(*sizes.T).mean() < 0.98:
        return None
    texts = [str(cell) for name in pair[:2] for cell in table.column(name).iloc[:_LOOKED_AT].dropna()]
    is_lettered = 2 * sum(bool(_LETTERED.fullmatch(text)) for text in texts) > len(texts)
    is_padded = is_lettered and 3 * sum(bool(_PADDED.fullmatch(text)) for text in texts) > len(texts)
    too_large = pair.in_degrees and (np.median(sizes[:, 0]) > 360 or np.median(sizes[:, 1]) > 90)
    # Three decimals of a minute are two metres, and of a local grid a millimetre.
    is_fine = too_large and np.mean(np.round(sizes, 3) != sizes) > 0.5 and np.ptp(sizes, axis=0).max() < 150
    is_swapped = np.median(sizes[:, 0]) <= 90 and np.median(sizes[:, 1]) <= 180
    if is_padded or (is_lettered and too_large):
        feedback.note(f"{pair} are read as degrees and minutes run together, as a GPS receiver writes them.")
    elif is_fine and may_guess and not is_swapped:
        feedback.warn(
            f"{pair} are too large for degrees, and are read as degrees and minutes run together (ddmm.mmmm), as a "
            f"GPS receiver writes them. If they are a local grid, give {option('crs', 'none')}."
        )
    else:
        return None
    possible = _are_possible(np.abs(x), np.abs(y))
    return np.where(possible, _degrees(x), np.nan), np.where(possible, _degrees(y), np.nan)


def _are_possible(x: Floats, y: Floats) -> np.ndarray:
    return (x <= 18_000) & (y <= 9_000) & (x % 100 <= 60) & (y % 100 <= 60)


def _degrees(numbers: Floats) -> Floats:
    degrees, minutes = np.divmod(np.abs(numbers), 100)
    return np.copysign(degrees + minutes / 60, numbers)
