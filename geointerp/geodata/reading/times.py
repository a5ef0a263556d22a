"""A column of times as seconds."""

import numpy as np
import pandas as pd

from geointerp.geodata.reading.stated import time_unit_in
from geointerp.geodata.reading.table import Table
from geointerp.geodata.units import SECONDS
from geointerp.numerics.arrays import Floats
from geointerp.silence import silenced

# Seconds between readings: few loggers are slower than the first, and none is slower than the second.
_USUAL_STEP = 12
_LONGEST_STEP = 600


def seconds_in(table: Table, name: str) -> Floats:
    """From any origin, with NaN for a cell that is no time: numbers, clock times, or dates with times."""
    cells = table.column(name)
    if cells.dtype.kind == "M":
        return (cells - cells.min()).dt.total_seconds().to_numpy(float)
    if cells.dtype.kind == "m":
        return cells.dt.total_seconds().to_numpy(float)
    first = cells.iloc[:1000].dropna().astype(str)
    if cells.dtype.kind in "fiu" or not first.str.contains(":").any():
        return _from_numbers(table.numbers(name).values, time_unit_in(name))
    texts = cells.astype(str).str.strip().str.replace(r"(?<=:\d\d),", ".", regex=True)
    if first.str.fullmatch(r"\s*\d+:\d\d:\d\d([.,]\d+)?\s*").mean() > 0.5:
        return pd.to_timedelta(texts, errors="coerce").dt.total_seconds().to_numpy(float)
    return _from_dates(texts)


def _from_dates(texts: pd.Series) -> Floats:
    """Whether 01/02 is in January or February, the reading that leaves fewer blanks and spans less time is taken."""
    iso = bool(texts.iloc[:1000].str.match(r"\d{4}-\d\d-\d\d").any())
    readings = []
    for style in [{"format": "ISO8601"}] if iso else [{"dayfirst": False}, {"dayfirst": True}]:
        with silenced():
            dates = pd.to_datetime(texts, errors="coerce", utc=True, **style)
        readings.append((dates - dates.min()).dt.total_seconds().to_numpy(float))
    return min(readings, key=lambda seconds: (np.isnan(seconds).sum(), np.nan_to_num(seconds).max()))


def _from_numbers(numbers: Floats, unit: str | None) -> Floats:
    """Return numbers as seconds. With no stated ``unit``, their steps and their size tell which it is.

    Loggers count in milliseconds or hours, or write 134502 for 13:45:02, and spreadsheets count in days.
    """
    distinct = np.unique(numbers[np.isfinite(numbers)][:20_000])
    if len(distinct) < 2:
        return numbers
    step = np.median(np.diff(distinct))
    if unit is not None and step * SECONDS[unit] <= _LONGEST_STEP:  # a column called "hour" may hold anything
        return numbers * SECONDS[unit]
    if step < 5e-3 and 1.5 < distinct[-1] < 48 and step * SECONDS["d"] > _USUAL_STEP:
        return numbers * SECONDS["h"]
    if step < 1e-3:
        return numbers * SECONDS["d"]
    if step >= 50 and distinct[0] > 1e7:
        return numbers / 1000
    is_clock = (distinct % 100 < 60).all() and (distinct % 10_000 < 6000).all() and distinct[-1] < 240_000
    if is_clock and np.ptp(distinct) > 200 and step < 20:
        return numbers // 10_000 * 3600 + numbers // 100 % 100 * 60 + numbers % 100
    return numbers
