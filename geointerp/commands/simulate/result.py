"""What ``simulate`` returns."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from geointerp.commands.runner.running import Drawable
from geointerp.commands.simulate.model import summarised
from geointerp.commands.simulate.tiles import REALIZATIONS, Drawing, Sink
from geointerp.commands.steps.estimating import exceedance_name, quantile_name
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.memory import require_memory
from geointerp.numerics.threads import using_threads

if TYPE_CHECKING:
    from affine import Affine
    from pyproj import CRS


def in_memory(drawing: Drawing, bands: int) -> tuple[Floats, Sink]:
    """An array of (bands, rows, columns), with levels before the rows in a block model, and what fills it."""
    cells = drawing.cells
    what = f"Holding {bands:,} realisations of {cells.grid}"
    require_memory(8 * bands * cells.levels * cells.grid.cells, what, "Write them to a file, or ask for summaries.")
    array = np.empty((bands, cells.levels, *cells.grid.shape))

    def write(values: Floats, row: int, column: int, level: int) -> None:
        array[:, level, row : row + values.shape[1], column : column + values.shape[2]] = values

    return array if cells.blocks else array[:, 0], write


@dataclass(kw_only=True)
class Simulation(Drawable):
    """Arrays are north-up and top first, with NaN for NoData. What was not kept is drawn again when asked for."""

    grade_tonnage: pd.DataFrame | None = field(default=None, repr=False)
    table: pd.DataFrame | None = field(default=None, repr=False)  # for points: the targets with the new columns
    _drawing: Drawing | None = field(default=None, repr=False)
    _arrays: dict[str, Floats] = field(default_factory=dict, repr=False)

    @property
    def realizations(self) -> Floats:
        """The first axis runs through them."""
        if REALIZATIONS not in self._arrays:
            self._arrays[REALIZATIONS] = self._drawn(REALIZATIONS, self._on_a_grid().model.realizations)
        return self._arrays[REALIZATIONS]

    @property
    def estimate(self) -> Floats:
        """The mean of the realisations."""
        return self._summary("estimate")

    @property
    def std_error(self) -> Floats:
        """Their standard deviation."""
        return self._summary("std_error")

    def quantile(self, probability: float) -> Floats:
        if not 0 < probability < 1:
            raise InputError(f"A quantile needs a probability between 0 and 1, not {probability}.")
        return self._summary(quantile_name(float(probability)), quantiles=(float(probability),))

    def exceedance(self, threshold: float) -> Floats:
        """The share of the realisations above ``threshold``."""
        return self._summary(exceedance_name(threshold), thresholds=(threshold,))

    @property
    def transform(self) -> "Affine":
        return self._on_a_grid().cells.grid.transform

    @property
    def crs(self) -> "CRS | None":
        return self._on_a_grid().cells.grid.crs

    def _on_a_grid(self) -> Drawing:
        if self._drawing is None:
            raise InputError("Points were simulated, so there is no grid. They are in the result's table.")
        return self._drawing

    def _summary(self, name: str, quantiles: tuple[float, ...] = (), thresholds: tuple[float, ...] = ()) -> Floats:
        if name not in self._arrays and REALIZATIONS in self._arrays:
            self._arrays |= summarised(self.realizations, quantiles, thresholds)
        elif name not in self._arrays:
            self._arrays[name] = self._drawn(name, 1, quantiles, thresholds)[0]
        return self._arrays[name]

    def _drawn(
        self, name: str, bands: int, quantiles: tuple[float, ...] = (), thresholds: tuple[float, ...] = ()
    ) -> Floats:
        drawing = replace(self._on_a_grid(), quantiles=quantiles, thresholds=thresholds)
        array, sink = in_memory(drawing, bands)
        with using_threads(None):
            drawing.run([(name, sink)])
        return array
