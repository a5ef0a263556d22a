"""The order in which a log is corrected and tested."""

from dataclasses import dataclass

import numpy as np

from geointerp.fieldwork.sensors import edges, filters
from geointerp.fieldwork.sensors.delay import delayed, find_lag
from geointerp.fieldwork.sensors.levelling import levelled
from geointerp.fieldwork.sensors.track import Track, sides_of
from geointerp.numerics.arrays import Flags, Floats, Integers

# A reading is flagged for the first of these that it meets.
REASONS = ("ok", "turn", "delay", "pass end", "impossible", "speed", "edge", "outlier")
# In seconds, or in readings for a log without times.
_LONGEST_DELAY = 30
_LONGEST_SETTLING = 20


@dataclass(frozen=True, kw_only=True)
class Log:
    """Readings in the order of ``track``. The value at a position is its delayed reading times its own ``scale``."""

    xy: Floats
    readings: Floats
    scale: Floats  # for a flow, one over the area covered; NaN where that is impossible
    track: Track | None
    spacing: float  # between passes, or between readings where there are no passes
    interval: float | None = None  # seconds
    speed: Floats | None = None  # as the machine measured it, in any unit
    outline: Floats | None = None  # points along the field's boundary
    outside: Flags | None = None  # of that boundary


@dataclass(frozen=True, kw_only=True)
class Rules:
    """How a log is to be cleaned. A rule that is None is found from the log."""

    lag: int | None = None  # intervals
    least: float | None = None
    most: float | None = None
    pass_ends: float | None = None
    edge: float | None = None
    speed_tolerance: float = 0.5
    outlier_limit: float = 3.5
    level: bool = True
    kept: tuple[str, ...] = ()  # reasons that flag nothing


@dataclass(kw_only=True)
class Cleaned:
    """The corrected values of a log, why any was set aside, and the corrections that were made."""

    values: Floats  # corrected, and NaN where flagged
    reasons: Integers  # places in REASONS
    lag: int | None = None  # None if the log cannot show it
    trimmed: tuple[int, int] = (0, 0)  # readings at the start and at the end of each pass
    edge: float = 0.0
    levelling: float = 0.0  # the root mean square of what it changed

    def flag(self, reason: str, flags: Flags) -> None:
        """Set these readings aside. One that already has a reason keeps it."""
        self.reasons[flags & (self.reasons == 0)] = REASONS.index(reason)
        self.values[flags] = np.nan


def clean_log(log: Log, rules: Rules) -> Cleaned:
    """Correct the delay and the offsets of a log, and flag its faulty readings."""
    track = log.track
    result = Cleaned(values=log.readings * log.scale, reasons=np.zeros(len(log.xy), np.int8))

    def flag(reason: str, flags: Flags) -> None:
        if reason not in rules.kept:
            result.flag(reason, flags)

    if track:
        sides = sides_of(track)
        per_second = 1 / (log.interval or 1)
        result.lag = rules.lag
        if rules.lag is None:
            sound = np.where(filters.impossible(log.readings, None, None), np.nan, log.readings)
            result.lag = find_lag(track, sides, sound, log.scale, int(np.ceil(_LONGEST_DELAY * per_second)))
        result.values = delayed(track, log.readings, result.lag or 0) * log.scale
        flag("turn", track.passes == 0)
        result.flag("delay", track.later(result.lag or 0) < 0)
    result.flag("impossible", ~np.isfinite(result.values))
    flag("impossible", filters.impossible(result.values, rules.least, rules.most))
    if result.reasons.all():
        return result
    if track:
        if rules.pass_ends is not None:
            readings = round(rules.pass_ends / track.step)
            result.trimmed = (readings, readings)
        elif "pass end" not in rules.kept:
            result.trimmed = filters.settling(track, result.values, int(np.ceil(_LONGEST_SETTLING * per_second)))
        flag("pass end", filters.near_ends(track, *result.trimmed))
        speed = track.speed if log.speed is None else log.speed
        flag("speed", filters.unsteady(speed, track.runs, rules.speed_tolerance))
    if "edge" not in rules.kept:
        result.edge, at_edge = _border(log, result.values, rules.edge)
        flag("edge", at_edge)
    if track and rules.level and not result.reasons.all():
        before = result.values
        result.values = levelled(track, sides, before)
        result.levelling = float(np.sqrt(np.nanmean((result.values - before) ** 2)))
    if "outlier" not in rules.kept:
        flag("outlier", filters.local_outliers(log.xy, result.values, rules.outlier_limit))
    return result


def _border(log: Log, values: Floats, width: float | None) -> tuple[float, Flags]:
    """Return the width of the border, and the readings in it or beyond it."""
    outside = np.zeros(len(values), bool) if log.outside is None else log.outside
    if width == 0:
        return width, outside
    if log.outline is None:
        depth = edges.depth_in_coverage(log.xy, log.spacing)
    else:
        depth = edges.depth_in_outline(log.xy, log.outline, width or edges.RINGS * log.spacing)
    if width is None:
        width = edges.border_width(log.xy, np.where(outside, np.nan, values), depth, log.spacing)
    return width, outside | (depth < width)
