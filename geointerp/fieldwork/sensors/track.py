"""The path of the machine, cut into passes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geointerp.fieldwork.sensors.robust import typical
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.plane import at_most
from geointerp.numerics.search import Neighborhood, Search

_PAUSE = 3.5  # intervals without a reading
_JUMP = 6  # usual steps
_STOPPED = 0.2  # of the usual speed
_JITTER = 0.1  # of the usual speed, from one reading to the next
_TURN = np.radians(35)  # between the chords behind and ahead, each about a pass spacing long
_PARALLEL = 0.8  # the cosine between two headings
_SHORTEST = 8  # readings
_MOST_PROBES = 100_000


@dataclass(frozen=True, kw_only=True)
class Track:
    """Readings in the order in which they were taken."""

    xy: Floats
    clock: Floats  # in intervals between readings
    runs: Integers  # stretches that were logged without a break
    passes: Integers  # from 1, and 0 in a turn
    headings: Floats  # unit vectors
    speed: Floats  # distance an interval
    step: float  # the usual speed
    spacing: float  # between passes

    @property
    def count(self) -> int:
        """The number of passes."""
        return int(self.passes.max())

    def ends(self) -> tuple[Integers, Integers]:
        """Return the first and the last reading of each pass."""
        edges = np.diff(self.passes, prepend=0, append=0) != 0
        on_pass = self.passes > 0
        return np.flatnonzero(edges[:-1] & on_pass), np.flatnonzero(edges[1:] & on_pass)

    @property
    def usual_length(self) -> int:
        """The number of readings in the pass of a typical reading."""
        return int(typical(np.bincount(self.passes)[self.passes[self.passes > 0]].astype(float)))

    def later(self, lag: int, rows: Integers | None = None) -> Integers:
        """Return the reading taken ``lag`` intervals after each of these, or -1 if none was."""
        rows = np.arange(len(self.clock)) if rows is None else rows
        if not lag:
            return rows
        wanted = self.clock[rows] + lag
        found = np.minimum(np.searchsorted(self.clock, wanted - 0.5), len(self.clock) - 1)
        return np.where((np.abs(self.clock[found] - wanted) <= 0.5) & (self.runs[found] == self.runs[rows]), found, -1)


class Sides(NamedTuple):
    """Some readings, and the one abreast of each on the pass to either side; -1 where there is none."""

    rows: Integers
    left: Integers
    right: Integers


def find_track(xy: Floats, clock: Floats) -> Track | None:
    """Return the track, or None unless at least half of the readings lie along passes.

    ``clock`` rises by 1 from one reading to the next.
    """
    if len(xy) < 2 * _SHORTEST:
        return None
    strides = np.hypot(*np.diff(xy, axis=0).T)
    ticks = np.diff(clock)
    if not (strides > 0).any():
        return None
    # A receiver may give one fix for several readings, so a jump is judged against the steps that do move.
    stride = typical(strides[strides > 0])
    runs = np.concatenate([[0], np.cumsum((ticks > _PAUSE) | (strides > _JUMP * stride))])
    per_fix = int(np.clip(round(len(strides) / np.count_nonzero(strides)), 1, 10))
    speed = _speeds(xy, clock, runs, per_fix)
    step = typical(speed[speed > 0])
    moving = np.flatnonzero(speed > _STOPPED * step)
    # Rows that leap to and fro make little headway.
    if len(moving) < 2 * _SHORTEST or stride > 4 * step * per_fix:
        return None
    spacing = _pass_spacing(xy[moving], step)
    headings, turning = _headings(xy[moving], runs[moving], int(np.clip(round(spacing / step), 2, 200)))
    # A machine that stands still is on the pass, or in the turn, where it stopped.
    latest = np.maximum(np.searchsorted(moving, np.arange(len(xy)), side="right") - 1, 0)
    passes = _numbered(~turning[latest], runs, moving)
    if np.count_nonzero(passes[moving]) < len(moving) / 2:
        return None
    return Track(
        xy=xy, clock=clock, runs=runs, passes=passes, headings=headings[latest], speed=speed, step=step, spacing=spacing
    )


def _speeds(xy: Floats, clock: Floats, runs: Integers, least_reach: int) -> Floats:
    """Return the speed at each reading, over the shortest chords that the receiver's noise does not swamp."""
    for reach in (least_reach * times for times in (1, 2, 4, 8, 16)):
        behind, ahead = _within_runs(runs, reach)
        with np.errstate(invalid="ignore"):
            speed = np.hypot(*(xy[ahead] - xy[behind]).T) / (clock[ahead] - clock[behind])
        if not typical(np.abs(np.diff(speed))) > _JITTER * typical(speed):
            break
    return speed


def _within_runs(runs: Integers, reach: int) -> tuple[Integers, Integers]:
    """Return the readings this far behind and ahead of each, or else the ends of its run."""
    rows = np.arange(len(runs))
    sizes = np.bincount(runs)
    stops = np.cumsum(sizes)
    return np.maximum(rows - reach, (stops - sizes)[runs]), np.minimum(rows + reach, stops[runs] - 1)


def _pass_spacing(xy: Floats, step: float) -> float:
    """Return the usual distance to the nearest reading on a parallel course that is far away along the track."""
    for thinning in (1, 8, 64):
        part = xy[::thinning][:30_000]
        if len(part) < 2 * _SHORTEST:
            break
        rows = at_most(len(part), 1000)
        found = Search(part, Neighborhood(count=48)).query(part[rows], Holdout(rows))
        apart = np.where(np.arange(found.rows.shape[1]) < found.count[:, None], np.sqrt(found.squared.clip(0)), np.inf)
        along = np.abs(found.rows - rows[:, None]) * thinning * step
        headings, _ = _headings(part, np.zeros(len(part), int), 2)
        parallel = np.abs((headings[found.rows] * headings[rows, None]).sum(axis=2)) > _PARALLEL
        across = np.where(parallel & (along > 3 * apart) & (along > _SHORTEST * step), apart, np.inf).min(axis=1)
        usual = float(np.median(across))
        if 0 < usual < np.inf:
            return usual
    return 4 * step  # a single line


def _headings(xy: Floats, runs: Integers, reach: int) -> tuple[Floats, Flags]:
    """Return the direction of travel at each reading, and whether it is changing fast."""
    rows = np.arange(len(xy))
    behind, ahead = _within_runs(runs, reach)
    places = xy[:, 0] + 1j * xy[:, 1]
    before = places - places[behind]
    after = places[ahead] - places
    # A short chord, at the end of a run, shows the receiver's noise more than the direction.
    judged = np.minimum(rows - behind, ahead - rows) >= reach / 2
    turning = judged & (np.abs(np.angle(after * before.conj())) > _TURN)
    heading = (before + after) / np.maximum(np.abs(before + after), 1e-300)
    return np.column_stack([heading.real, heading.imag]), turning


def _numbered(straight: Flags, runs: Integers, moving: Integers) -> Integers:
    """Number the straight stretches that are long enough to be passes."""
    stretches = np.concatenate([[0], np.cumsum((np.diff(runs) > 0) | (straight[1:] != straight[:-1]))])
    is_pass = np.bincount(stretches[moving], straight[moving], minlength=stretches[-1] + 1) >= _SHORTEST
    return (np.cumsum(is_pass) * is_pass)[stretches]


def sides_of(track: Track) -> Sides:
    """Return readings on the passes, each with those abreast of it to the left and to the right."""
    on_pass = np.flatnonzero(track.passes)
    rows = on_pass[:: 1 + len(on_pass) // _MOST_PROBES]
    search = Search(track.xy[on_pass], Neighborhood(count=1, radius=max(0.6 * track.spacing, 0.75 * track.step)))
    leftward = track.headings[rows, ::-1] * (-track.spacing, track.spacing)

    def abreast(probes: Floats) -> Integers:
        found = search.query(probes)
        nearest = on_pass[np.where(found.count > 0, found.rows[:, 0], 0)]
        parallel = np.abs((track.headings[nearest] * track.headings[rows]).sum(axis=1)) > _PARALLEL
        return np.where((found.count > 0) & parallel & (track.passes[nearest] != track.passes[rows]), nearest, -1)

    return Sides(rows, abreast(track.xy[rows] + leftward), abreast(track.xy[rows] - leftward))
