"""What ``blocks`` returns."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from geointerp.commands.blocks.files import GEOMETRY, columns_of
from geointerp.commands.blocks.slabs import Modeller, Piece
from geointerp.commands.runner.running import Drawable
from geointerp.errors import InputError
from geointerp.geodata.grids.blocks import BlockGrid
from geointerp.numerics.arrays import Floats
from geointerp.numerics.memory import require_memory
from geointerp.numerics.threads import using_threads

if TYPE_CHECKING:
    from affine import Affine
    from pyproj import CRS


def require_room_in_memory(grid: BlockGrid, names: tuple[str, ...]) -> None:
    remedy = "Give an output file, so that it is written piece by piece."
    require_memory(16 * (len(names) + len(GEOMETRY)) * grid.count, f"Holding a model of {grid}", remedy)


@dataclass(kw_only=True)
class BlockModel(Drawable):
    """Its arrays are (levels, rows, columns), from the top and the north, with NaN where there is no value.

    A model that was written to a file as it was made is not kept in memory; it is computed again when first used.
    """

    _modeller: Modeller = field(repr=False)
    _names: tuple[str, ...] = field(repr=False)
    _pieces: list[Piece] = field(repr=False)

    @property
    def estimate(self) -> Floats:
        return self.layer("estimate")

    @property
    def std_error(self) -> Floats | None:
        """None for a method with no error model."""
        return self.layer("std_error") if "std_error" in self._names else None

    @property
    def elevations(self) -> Floats:
        """Of each level's centroids."""
        return self._modeller.job.grid.elevations

    @property
    def transform(self) -> "Affine":
        return self._modeller.job.grid.plan.transform

    @property
    def crs(self) -> "CRS | None":
        return self._modeller.job.grid.plan.crs

    @property
    def table(self) -> pd.DataFrame:
        """A row for each block inside the model, with the columns of the CSV."""
        columns, grid = [*GEOMETRY, *self._names], self._modeller.job.grid
        table = pd.concat([pd.DataFrame(columns_of(piece, grid))[columns] for piece in self._kept()], ignore_index=True)
        if "domain" in table:
            table["domain"] = table["domain"].map(dict(enumerate(self._modeller.domains.names, 1)))
        return table

    def layer(self, name: str) -> Floats:
        """A column of ``table``, such as "slope". Domains are numbered from 1, in the order of the summary's."""
        if name not in self._names:
            raise InputError(f"The model has no layer {name!r}. It has: {', '.join(self._names)}.")
        pieces = self._kept()
        values = np.full(self._modeller.job.grid.shape, np.nan)
        for piece in pieces:
            values[piece.places] = piece.found[name]
        return values

    def _kept(self) -> list[Piece]:
        if not self._pieces:
            require_room_in_memory(self._modeller.job.grid, self._names)
            pieces: list[Piece] = []
            with using_threads(None):
                self._modeller.run([pieces.append])
            self._pieces = pieces
        return self._pieces
