"""The paths of drill holes by minimum curvature: a circular arc from each survey station to the next."""

import numpy as np

from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.spans import TICKS, Spans, cut, depths_of, firsts_of, marks_at, owners_of, split_at

_REFINEMENTS = 6
_TRACE_PIECES = 24


def directions(azimuths: Floats, dips: Floats) -> Floats:
    """Return unit vectors (east, north, up), from degrees clockwise from north and degrees below the horizontal."""
    azimuths = np.radians(azimuths)
    dips = np.radians(dips)
    level = np.sin(np.pi / 2 - np.abs(dips))  # unlike the cosine, exactly zero in a vertical hole
    return np.column_stack([level * np.sin(azimuths), level * np.cos(azimuths), -np.sin(dips)])


def angles_between(first: Floats, second: Floats) -> Floats:
    """Return the angles between unit vectors, in radians. The arc cosine would lose small ones."""
    return 2 * np.arctan2(np.linalg.norm(first - second, axis=1), np.linalg.norm(first + second, axis=1))


class Paths:
    """The paths of holes, from their survey stations.

    Every hole has a station. ``marks`` are the stations' distinct places, in order, and none is above a collar.
    The first direction is carried up to the collar and the last one down. ``scale`` is the length of a unit of depth
    in the units of ``collars``.
    """

    def __init__(self, collars: Floats, marks: Integers, headings: Floats, scale: float = 1.0) -> None:
        self.collars = collars
        self.scale = scale
        late = np.flatnonzero(firsts_of(owners_of(marks)) & (depths_of(marks) > 0))
        self.marks = np.insert(marks, late, marks_at(owners_of(marks[late]), np.zeros(len(late))))
        self._headings = np.insert(headings, late, headings[late], axis=0)
        owners = owners_of(self.marks)
        begins = firsts_of(owners)
        ends = np.roll(begins, -1)
        following = np.where(ends[:, None], self._headings, np.roll(self._headings, -1, axis=0))
        lengths = np.where(ends, 0, (np.roll(self.marks, -1) - self.marks) / TICKS)
        turns = angles_between(self._headings, following)
        inward = following - np.cos(turns)[:, None] * self._headings
        sizes = np.linalg.norm(inward, axis=1)
        # Between equal or opposite directions no plane holds the arc, and the hole runs straight.
        bent = sizes > 1e-12
        self._inward = inward / np.where(bent, sizes, 1)[:, None]
        self._curvatures = np.divide(turns, lengths, out=np.zeros(len(turns)), where=bent & ~ends)
        steps = self._along(np.arange(len(owners)), lengths)
        walked = np.cumsum(steps, axis=0) - steps
        self._places = collars[owners] + (walked - walked[begins][owners])

    def at(self, marks: Integers) -> Floats:
        """Return the positions (x, y, z) of places down the holes."""
        station = np.searchsorted(self.marks, marks, side="right") - 1
        return self._places.take(station, axis=0) + self._along(station, (marks - self.marks[station]) / TICKS)

    def _along(self, station: Integers, lengths: Floats) -> Floats:
        """The chord of an arc that turns by 2a points a from the start, and is sin(a) / a of the arc's length."""
        half = self._curvatures[station] * lengths / 2
        sine = np.sin(half)
        chord = self.scale * lengths * np.divide(sine, half, out=np.ones(len(half)), where=half != 0)
        ahead = self._headings.take(station, axis=0)
        aside = self._inward.take(station, axis=0)
        return ahead * (chord * np.cos(half))[:, None] + aside * (chord * sine)[:, None]

    def crossings(self, holes: Spans, floor: float, height: float) -> Integers:
        """Return the marks where ``holes`` pass the elevations ``floor`` + k ``height``, going down or up."""

        def level(marks: Integers) -> Floats:
            return np.round((self.at(marks)[:, 2] - floor) / height, 10)

        # A step shorter than a bench passes one floor at most.
        steps = cut(holes, 0.9 * height / self.scale, "keep")[0]
        first = level(steps.starts)
        last = level(steps.ends)
        passing = np.floor(first) != np.floor(last)
        low = steps.starts[passing]
        high = steps.ends[passing]
        first = first[passing]
        last = last[passing]
        goal = np.floor(np.maximum(first, last))
        first = first - goal
        last = last - goal
        found = low
        for _ in range(_REFINEMENTS):  # by false position, which is exact in a straight hole
            share = np.divide(first, first - last, out=np.zeros(len(low)), where=first != last)
            found = low + np.rint(share * (high - low)).astype(np.int64)
            miss = level(found) - goal
            before = miss * first > 0
            low = np.where(before, found, low)
            first = np.where(before, miss, first)
            high = np.where(before, high, found)
            last = np.where(before, last, miss)
        return found

    def traces(self, holes: Spans) -> list[Floats]:
        """Return the vertices of a line along each of ``holes``: at its stations, and at even steps."""
        even = holes.starts[:, None] + (holes.ends - holes.starts)[:, None] * np.arange(_TRACE_PIECES) // _TRACE_PIECES
        pieces, hole = split_at(holes, np.concatenate([even.ravel(), self.marks]))
        after = np.cumsum(np.bincount(hole, minlength=len(holes)))
        return np.split(self.at(np.insert(pieces.starts, after, holes.ends)), after + np.arange(len(holes)) + 1)[:-1]
