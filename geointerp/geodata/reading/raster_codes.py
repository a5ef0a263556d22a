"""Missing codes that a raster does not declare as NoData. They are judged as those of a table are."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geointerp import feedback
from geointerp.geodata.missing import HUGE, NEGATIVE_CODES, NINES, is_far_below
from geointerp.numerics.arrays import Flags, Floats
from geointerp.remedies import Digits, option
from geointerp.sar.cells import Shape, Window

_DECLARE = "Declare it as the raster's NoData value"
_READ_WHOLE = 4_000_000
_PATCHES = 6  # of a larger raster, so many patches each way are read
_PATCH = 256  # cells along the side of one
_SURELY_A_CODE = -9999  # from here down, it need not have been seen in a patch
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
