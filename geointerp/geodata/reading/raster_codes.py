"""Missing codes that a raster does not declare as NoData. They are judged as those of a table are."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.missing import HUGE, NEGATIVE_CODES, NINES, is_far_below
from geointerp.geodata.reading.names import folded
from geointerp.numerics.arrays import Flags, Floats
from geointerp.remedies import Digits, option
from geointerp.sar.cells import Shape, Window

_DECLARE = "Declare it as the raster's NoData value"
_READ_WHOLE = 4_000_000
_PATCHES = 6  # of a larger raster, so many patches each way are read
_PATCH = 256  # cells along the side of one
_SURELY_A_CODE = -9999  # from here down, it need not have been seen in a patch
_NEARLY_ZERO = 0.1  # of the median: values this small run down to zero
_ROUNDING_STEPS = 2.5  # a gap of fewer steps between values may be their rounding
_HIGH_CODES = (*NINES[1:], 32767, 65535)


@dataclass(frozen=True)
class Codes:
    """``far`` are so far from a raster's values that they cannot be any, and ``doubtful`` are kept."""

    far: tuple[float, ...] = ()
    seen: tuple[float, ...] = ()  # those of ``far``, and any huge numbers, that were met
    doubtful: tuple[float, ...] = ()

    def among(self, values: Floats) -> Flags:
        with np.errstate(invalid="ignore"):
            found = (np.abs(values) >= HUGE) & np.isfinite(values)
            low = values <= -NINES[0]
        if self.far and low.any():
            with np.errstate(over="ignore"):
                found[low] |= np.isin(values[low].astype(np.float32), np.array(self.far, np.float32))
        return found


def are_codes(values: Floats, codes: tuple[float, ...], dtype: str) -> Flags:
    """A code is compared as the cells' type holds it, and a huge one roughly, since nobody types all its digits."""
    with np.errstate(over="ignore"):
        found = np.isin(values, np.array(codes).astype(dtype))
    for code in codes:
        if abs(code) >= HUGE:
            found |= np.abs(values / code - 1) < 1e-4
    return found


def given_codes(missing: Iterable[str | float], *, takes_words: bool = False) -> tuple[float, ...]:
    """Return the numbers in the option ``missing``. Words are refused, unless a table that is read too takes them."""
    codes = []
    for code in missing:
        try:
            codes.append(float(code))
        except (TypeError, ValueError):
            if not takes_words and not keeps_codes([code]):
                raise InputError(f"{option('missing')} takes numbers for a raster, not {code!r}.") from None
    return tuple(codes)


def keeps_codes(missing: Iterable[object]) -> bool:
    """Return whether the option ``missing`` asks that the usual codes be taken as values."""
    return "none" in map(folded, missing)


def find_codes(read: Callable[[Window], Floats], shape: Shape) -> Codes:
    """``read`` gives NaN for what is known to be missing."""
    values = np.concatenate([_finite(read(window)) for window in telling_windows(shape)])
    huge = np.abs(values) >= HUGE
    seen = np.unique(values[huge])[:3].tolist()
    values = values[~huge]
    single = values.astype(np.float32)
    coded = single <= -NINES[0]
    coded[coded] = np.isin(single[coded], NEGATIVE_CODES.astype(np.float32))
    present = set(np.unique(single[coded]))
    others = values[~coded]
    least = others.min(initial=np.inf)
    greatest = others.max(initial=-np.inf)
    far = []
    doubtful = []
    for code in NEGATIVE_CODES.tolist():
        is_seen = np.float32(code) in present
        if is_far_below(code, least, greatest) and (is_seen or (code <= _SURELY_A_CODE and len(others))):
            far.append(code)
            if is_seen:
                seen.append(code)
        elif is_seen and code < least - 0.1 * (greatest - least):
            doubtful.append(code)
    if greatest in _HIGH_CODES and greatest > 2 * others[others < greatest].max(initial=-np.inf) > -np.inf:
        doubtful.append(float(greatest))
    return Codes(tuple(far), tuple(seen), tuple(doubtful))


def zeros_stand_apart(values: Floats) -> bool:
    """Return whether some values are exactly 0 while the others do not run down to it, as around a clipped raster."""
    sizes = np.abs(values[values != 0])
    steps = np.diff(np.unique(sizes))
    if len(sizes) == len(values) or not len(steps):
        return False
    # Not the least value, since resampling leaves a thin rim of cells that are part zero.
    low, median = np.quantile(sizes, [0.01, 0.5])
    return bool(low > _NEARLY_ZERO * median and low > _ROUNDING_STEPS * np.median(steps))


def _finite(values: Floats) -> Floats:
    return values[np.isfinite(values)]


def telling_windows(shape: Shape, most: int = _READ_WHOLE) -> list[Window]:
    """The whole of a raster of up to ``most`` cells, and otherwise patches spread over it."""
    if shape[0] * shape[1] <= most:
        return [(slice(0, shape[0]), slice(0, shape[1]))]
    rows, columns = (
        [slice(start, min(start + _PATCH, side)) for start in np.unique(starts.astype(int)).tolist()]
        for side in shape
        for starts in [np.linspace(0, max(0, side - _PATCH), _PATCHES)]
    )
    return [(row, column) for row in rows for column in columns]


def spelt(code: float) -> str:
    """With the digits that it takes to name the same number again."""
    with np.errstate(over="ignore"):
        single = np.float32(code)
    if abs(code) < HUGE:
        return f"{code:.10g}"
    return str(single) if float(single) == code else repr(float(code))


def warn_of_code(label: str, code: float, *, takes_missing: bool) -> None:
    """Warn that a code is taken as NoData. ``takes_missing`` is whether the option ``missing`` is about this raster."""
    advice = f"{_DECLARE} to silence this."
    if takes_missing:
        advice = f"{option('missing', Digits(spelt(code)))} declares that, and {option('missing', 'none')} keeps them."
    feedback.warn(
        f"{label} holds {spelt(code)}, far from its other values, so those cells are taken as NoData. {advice}"
    )


def warn_of_doubtful(label: str, codes: Codes, *, takes_missing: bool) -> None:
    """Warn of each value that is kept although it may be a code."""
    for code in codes.doubtful:
        advice = f"{_DECLARE} if it is one."
        if takes_missing:
            advice = f"If it is one, give {option('missing', Digits(spelt(code)))}."
        feedback.warn(f"{label} holds {spelt(code)}, which may be a missing code but is kept. {advice}")
