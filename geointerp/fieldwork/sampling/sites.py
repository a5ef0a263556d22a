"""What a plan is made for, and where it may put a sample."""

from dataclasses import dataclass

import numpy as np

from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.numerics.points import Points

# The steps of the plastic number's sequence, whose every share is spread evenly over a lattice.
_DITHER = np.array([0.7548776662, 0.5698402910])


def joined(*parts: Points) -> Points:
    """Return the points of all the parts, one part after another."""
    locations = np.vstack([part.locations for part in parts])
    covariates = np.vstack([part.covariates for part in parts])
    return Points.at(locations, covariates)


@dataclass(frozen=True)
class Sites:
    """Places that can be thinned evenly: those of the lowest ``ranks`` cover the same ground as all of them."""

    points: Points
    ranks: Floats

    @classmethod
    def of_cells(cls, points: Points, cell_size: float) -> "Sites":
        """Return the centres of a grid's cells, ranked so that any share of them is spread evenly."""
        cells = np.round((points.locations - points.locations[:1]) / cell_size)
        return cls(points, (cells * _DITHER).sum(axis=1) % 1)

    @classmethod
    def scattered(cls, points: Points) -> "Sites":
        """Return points that lie on no grid, ranked at random."""
        return cls(points, np.random.default_rng(0).random(len(points)))

    @property
    def xy(self) -> Floats:
        """The locations, a row a place."""
        return self.points.locations

    def thinned(self, rows: Integers, most: int) -> Integers:
        """Return at most ``most`` of these rows, which cover the same ground as all of them."""
        if len(rows) <= most:
            return rows
        by_rank = np.argsort(self.ranks[rows], kind="stable")
        return np.sort(rows[by_rank[:most]])

    def clear_of(self, place: Floats, distance: float) -> Flags:
        """Return which sites are at least this far from a place, and not on it."""
        apart = np.hypot(self.xy[:, 0] - place[0], self.xy[:, 1] - place[1])
        return (apart >= distance) & (apart > 0)

    def packed(self, distance: float) -> Integers:
        """Return the sites that fit this far apart when they are taken row by row, which wastes little room."""
        free = np.ones(len(self), bool)
        rows = []
        for row in np.lexsort(self.xy.T):
            if free[row]:
                rows.append(row)
                free &= self.clear_of(self.xy[row], distance)
        return np.sort(np.array(rows, int))

    def __len__(self) -> int:
        return len(self.ranks)

    def __getitem__(self, rows: Integers | Flags) -> "Sites":
        return Sites(self.points[rows], self.ranks[rows])
