"""Where a method is fitted or asked: locations, and apart from them whatever else is known there."""

from dataclasses import dataclass, replace

import numpy as np

from geointerp.numerics.arrays import Flags, Floats, Integers

BlockSize = float | tuple[float, ...]  # the side of a square or a cube, or a box's side along each axis


@dataclass(frozen=True)
class Points:
    """Locations, with the covariates and the hole of each."""

    locations: Floats  # (n, 2) or (n, 3): east, north and perhaps up
    covariates: Floats  # (n, k), often with no columns; for blocks, their means
    parts: Floats | None = None  # for blocks: (n, parts, k), the covariates' means over each of ``part_offsets``
    holes: Integers | None = None  # for samples in space: the number of each one's hole

    @classmethod
    def at(cls, locations: Floats, covariates: Floats | None = None) -> "Points":
        """Return the points at these locations, with their arrays in the form that kernels take."""
        covariates = np.empty((len(locations), 0)) if covariates is None else covariates
        return cls(np.require(locations, float, ["C", "W"]), np.require(covariates, float, ["C", "W"]))

    @property
    def dimensions(self) -> int:
        """The number of coordinates: 2 or 3."""
        return self.locations.shape[1]

    @property
    def covariate_count(self) -> int:
        """The number of covariates."""
        return self.covariates.shape[1]

    def without_covariates(self) -> "Points":
        """Return the same locations and holes, with no covariates."""
        return replace(Points.at(self.locations), holes=self.holes)

    def columns(self) -> Floats:
        """Return the coordinates and the covariates side by side, for a regression that treats them alike."""
        return np.hstack([self.locations, self.covariates])

    def __len__(self) -> int:
        return len(self.locations)

    def __getitem__(self, rows: slice | Integers | Flags) -> "Points":
        parts = None if self.parts is None else self.parts[rows]
        holes = None if self.holes is None else self.holes[rows]
        if isinstance(rows, slice) or rows.dtype == bool:
            return Points(self.locations[rows], self.covariates[rows], parts, holes)
        # take() is several times quicker than indexing.
        return Points(self.locations.take(rows, axis=0), self.covariates.take(rows, axis=0), parts, holes)


def part_offsets(size: BlockSize, per_side: int, dimensions: int = 2) -> Floats:
    """Return the centres of the equal parts of a block, measured from the block's own centre."""
    steps = (np.arange(per_side) + 0.5) / per_side - 0.5
    return np.stack(np.meshgrid(*[steps] * dimensions, indexing="ij"), axis=-1).reshape(-1, dimensions) * size
