"""What ``blocks`` returns."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from geointerp.commands.blocks.files import GEOMETRY, joint_columns
from geointerp.core.batches import Piece
from geointerp.core.grid_targets import GridTargets
from geointerp.core.gridded import GridResult
from geointerp.core.result import with_record
from geointerp.core.several import Several
from geointerp.core.sinks import slices_of, table_columns
from geointerp.geodata.record import Record
from geointerp.geodata.writing.layers import as_points
from geointerp.invariants import of_kind, present
from geointerp.numerics.arrays import Floats


@dataclass(kw_only=True)
class BlockModel(GridResult):
    """Its arrays are (levels, rows, columns), from the top and the north, with NaN where there is no value.

    Each is a copy, so changing it leaves the model as it is. A model that was written to a file as it was made is not
    kept in memory; it is computed again when first used.
    """

    @property
    def elevations(self) -> Floats:
        """The elevation of each level's centroids."""
        return present(self._cells.blocks).elevations

    @property
    def table(self) -> pd.DataFrame:
        """A row for each block inside the model, with the columns of the CSV."""
        parts = [pd.DataFrame(table_columns(self._cells, piece)) for piece in self._pieces()]
        table = pd.concat(parts, ignore_index=True)
        if "domain" in table:
            table["domain"] = table["domain"].map(dict(enumerate(self._layers.samples.domains.names, 1)))
        return table

    def as_table(self) -> pd.DataFrame:
        """Return the blocks as another job takes them: a point at each centroid, with the record."""
        return _as_layer(self.table, self, self.record)

    def _layer(self, name: str, quantiles: tuple[float, ...] = (), thresholds: tuple[float, ...] = ()) -> Floats:
        return super()._layer(name, quantiles, thresholds).copy()

    def _pieces(self) -> Iterator[Piece]:
        """Yield the blocks inside the model, in the pieces in which they were estimated."""
        *layers, shares = self._layers.get([*self._names, "share"])
        targets = of_kind(self._layers.targets, GridTargets)
        for tile in targets.cells.tiles(targets.tile_side):
            for window in targets.windows(tile):
                where = slices_of(window)
                rows = np.flatnonzero(np.isfinite(shares[where]))
                found = {name: values[where].ravel()[rows] for name, values in zip(self._names, layers, strict=True)}
                yield Piece(window, rows, found, Counter())


class BlockModels(Several[BlockModel]):
    """The models of several values on the same blocks, by the names that were asked for."""

    @property
    def table(self) -> pd.DataFrame:
        """A row for each block inside the model, with the columns of the CSV: cu, cu_std_error and so on."""
        tables = {value: each.table for value, each in self.items()}
        columns = joint_columns({value: list(table.columns[len(GEOMETRY) :]) for value, table in tables.items()})
        geometry = next(iter(tables.values()))[list(GEOMETRY)]
        found = pd.DataFrame({name: tables[value][layer] for name, (value, layer) in columns.items()})
        return pd.concat([geometry, found], axis=1)

    def as_table(self) -> pd.DataFrame:
        """Return the blocks as another job takes them: a point at each centroid, with the first value's record."""
        first = next(iter(self.values()))
        columns = joint_columns({value: each._names for value, each in self.items()})
        column = next(name for name, (_, layer) in columns.items() if layer == "estimate")
        return _as_layer(self.table, first, first.record.updated(next_column=column))


def _as_layer(table: pd.DataFrame, model: BlockModel, record: Record) -> pd.DataFrame:
    if model.crs is not None:
        table = as_points(table, table[["x", "y", "z"]].to_numpy(), model.crs)
    return with_record(table, record.among(table.columns))
