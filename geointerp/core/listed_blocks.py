"""The blocks of another program's model as a locator of domains. They may be split, and turned in plan."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from geointerp.core.domains import NO_DOMAIN
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.plane import at_most

if TYPE_CHECKING:
    from scipy.spatial import KDTree

_HALF = 0.501  # of a side, with room for rounded centroids
_AROUND = 27  # the most blocks, of sides within a factor of two, whose centroids can be that near to one place
_LEAST_TURN = np.radians(0.05)
_OFF_THE_LATTICE = 0.05  # of a side
_EXAMINED = 20_000


class ListedBlocks:
    """Gives a place the domain of the block that holds it."""

    def __init__(self, centroids: Floats, numbers: Integers, sides: Floats | None = None, turn: float = 0) -> None:
        """``sides`` has a row for each block, unless they are regular. ``turn`` is anticlockwise, in radians."""
        from scipy.spatial import KDTree

        self.centroids = centroids
        self.numbers = numbers
        self.turn = turn
        self.stated_sides = sides
        self._centres = self._straightened(centroids)
        self.sides = np.broadcast_to(_steps(self._centres) if sides is None else sides, centroids.shape)
        self._classes: list[tuple[Integers, Floats, KDTree]] = []
        for rows in _by_size(self.sides):
            largest = self.sides[rows].max(axis=0)
            self._classes.append((rows, largest, KDTree(self._centres[rows] / largest)))

    @classmethod
    def of(cls, centroids: Floats, numbers: Integers, sides: Floats | None) -> ListedBlocks:
        """Return the blocks, turned as their centroids show."""
        if sides is None:
            blocks = cls(centroids, numbers, None, _turn_of(centroids[:, :2]))
            is_one_row = not np.isfinite(blocks.sides[0, :2]).all()  # which may be a diagonal of an unturned model
            straight = cls(centroids, numbers) if blocks.turn and is_one_row else blocks
            return straight if straight.are_regular() else blocks
        # Between blocks of two sizes, the nearest centroid lies on a diagonal.
        kinds, kind_of = np.unique(sides[:, :2], axis=0, return_inverse=True)
        commonest = np.bincount(kind_of.ravel()).argmax()
        alike = centroids[kind_of.ravel() == commonest, :2]
        turn = 0.0 if _are_whole((alike - alike[0]) / kinds[commonest]) else _turn_of(alike)
        if not turn or np.allclose(sides[:, 0], sides[:, 1]):
            return cls(centroids, numbers, sides, turn)
        # The centroids do not say along which of the two turned axes the first side lies.
        return min((cls(centroids, numbers, sides, turn + more) for more in (0, np.pi / 2)), key=cls.overlapping_share)

    def __call__(self, locations: Floats) -> Integers:
        return np.append(self.numbers, NO_DOMAIN)[self._rows_at(self._straightened(locations))]

    def are_regular(self) -> bool:
        """Return whether the centroids lie on one lattice with the blocks' sides, and fill some share of it."""
        places = (self._centres - self._centres[0]) / self.sides
        is_dense = np.prod(np.ptp(places, axis=0) + 1) <= 1000 * len(places)
        return bool(is_dense and _are_whole(places))

    def overlapping_share(self) -> float:
        """Return the share of the blocks that are found to reach into another."""
        rows = at_most(len(self.numbers), _EXAMINED)
        overlaps = np.zeros(len(rows), bool)
        for offset in np.vstack([np.eye(3), -np.eye(3)]):
            inside = self._centres[rows] + 0.45 * offset * self.sides[rows]
            overlaps |= self._rows_at(inside) != rows
        return float(overlaps.mean())

    def _straightened(self, locations: Floats) -> Floats:
        """Return locations along the blocks' own axes."""
        cos = np.cos(self.turn)
        sin = np.sin(self.turn)
        return (locations - self.centroids[0]) @ np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])

    def _rows_at(self, places: Floats) -> Integers:
        """Return the row of the block at each place, or -1."""
        found = np.full(len(places), -1)
        for rows, largest, tree in self._classes:
            wanted = np.flatnonzero(found < 0)
            count = 1 if (self.sides[rows] == largest).all() else _AROUND
            ranks = np.arange(1, count + 1)
            nearest = tree.query(places[wanted] / largest, ranks, p=np.inf, distance_upper_bound=_HALF)[1]
            for candidates in nearest.T:
                is_open = (candidates < len(rows)) & (found[wanted] < 0)
                asked = wanted[is_open]
                blocks = rows[candidates[is_open]]
                holds = (np.abs(places[asked] - self._centres[blocks]) <= _HALF * self.sides[blocks]).all(axis=1)
                found[asked[holds]] = blocks[holds]
        return found


def _are_whole(places: Floats) -> bool:
    """Return whether places, which are counted in blocks, lie on a lattice."""
    return bool(np.abs(places - np.round(places)).max() < _OFF_THE_LATTICE)


def _by_size(sides: Floats) -> Iterator[Integers]:
    """Yield the rows of the blocks whose sides are alike within a factor of two, the largest first."""
    octaves = np.floor(np.log2(np.minimum(sides, 1e15))).astype(np.int64)
    keys = -(octaves @ [1 << 20, 1 << 10, 1])
    for key in np.unique(keys):
        yield np.flatnonzero(keys == key)


def _nearest_offsets(xy: Floats) -> Floats:
    """Return the step from each of some distinct places in plan to the nearest other one."""
    from scipy.spatial import KDTree

    places = np.unique(xy, axis=0)
    if len(places) < 2:
        return np.empty((0, 2))
    some = places[at_most(len(places), _EXAMINED)]
    return places[KDTree(places).query(some, [2])[1][:, 0]] - some


def _turn_of(xy: Floats) -> float:
    """Return the angle of the rows of centroids, from -45 to 45 degrees, in radians."""
    offsets = _nearest_offsets(xy)
    if not len(offsets):
        return 0.0
    # Four times the angle is the same along both axes and in both senses.
    directions = np.exp(4j * np.arctan2(offsets[:, 1], offsets[:, 0]))
    some = directions[at_most(len(directions), 500)]
    commonest = some[(np.abs(some[:, None] - some) < 0.1).sum(axis=1).argmax()]
    turn = float(np.angle(directions[np.abs(directions - commonest) < 0.2].mean()) / 4)
    return turn if abs(turn) > _LEAST_TURN else 0.0


def _steps(centres: Floats) -> Floats:
    """Return the sides of regular blocks. A single row of blocks holds all the way, so its side is infinite."""
    offsets = _nearest_offsets(centres[:, :2])
    rounding = np.median(np.hypot(*offsets.T)) / 10 if len(offsets) else 0.0
    sides = []
    for axis, column in enumerate(centres.T):
        distinct = np.unique(column)
        gaps = np.diff(distinct)
        is_step = gaps > (rounding if axis < 2 else 1e-3 * gaps.max(initial=0))
        rows = distinct[np.append(True, is_step)]
        if len(rows) < 2:
            sides.append(np.inf)
        else:
            # Measured over the whole length, so that the rounding of one step does not add up.
            sides.append(np.ptp(rows) / np.round(np.diff(rows) / np.median(np.diff(rows))).sum())
    return np.array(sides)
