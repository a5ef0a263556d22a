"""What ``simulate`` returns."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from geointerp.core.drawing import summarised
from geointerp.core.gridded import GridResult
from geointerp.core.quantities import REALIZATIONS
from geointerp.core.result import table_dataset, with_record
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats

if TYPE_CHECKING:
    import xarray as xr


@dataclass(kw_only=True)
class Simulation(GridResult):
    """Realisations. ``estimate`` is their mean, and ``std_error`` their standard deviation.

    Arrays are north-up and top first, with NaN for NoData. What was not kept is drawn again when asked for.
    """

    grade_tonnage: pd.DataFrame | None = field(default=None, repr=False)
    table: pd.DataFrame | None = field(default=None, repr=False)  # for points: the targets with the new columns

    @property
    def realizations(self) -> Floats:
        """Every realisation, along the first axis."""
        return self._layer(REALIZATIONS)

    @property
    def std_error(self) -> Floats:
        """The standard deviation of the realisations."""
        return self._layer("std_error")

    @property
    def is_table(self) -> bool:
        """Whether it stands for a table in another job, as points do. A grid stands for a raster."""
        return self.table is not None

    def as_table(self) -> pd.DataFrame:
        """Return the simulated points as another job takes them."""
        if self.table is None:
            raise InputError("The simulation is on a grid, so it cannot stand for a table. Simulate at points.")
        return with_record(self.table, self.record)

    def to_xarray(self) -> "xr.Dataset":
        """Return a Dataset of the summaries, and of the realisations along ``realization`` if they are in memory."""
        if self.table is not None:
            return table_dataset(self.as_table())
        dataset = super().to_xarray()
        if REALIZATIONS in self._layers.kept:
            mean = dataset["estimate"]
            dataset[REALIZATIONS] = (("realization", *mean.dims), self.realizations.copy(), mean.attrs)
        return dataset

    def _layer(self, name: str, quantiles: tuple[float, ...] = (), thresholds: tuple[float, ...] = ()) -> Floats:
        kept = self._layers.kept
        if name not in kept and REALIZATIONS not in kept:
            try:
                return super()._layer(name, quantiles, thresholds)
            except InputError:
                # They cannot be drawn again, but their own file may still give them.
                if name == REALIZATIONS or REALIZATIONS not in self._layers.written:
                    raise
                self._layers.get([REALIZATIONS])
        if name not in kept:
            kept.update(summarised(kept[REALIZATIONS], quantiles, thresholds))
        return kept[name]
