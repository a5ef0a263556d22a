"""What a map, a block model and a simulation have in common: named arrays on cells."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from geointerp.core.cells import Cells
from geointerp.core.grid_targets import GridTargets
from geointerp.core.layers import Layers
from geointerp.core.quantities import exceedance_name, quantile_name
from geointerp.core.raster_forms import RasterForms
from geointerp.core.result import Drawable
from geointerp.errors import InputError
from geointerp.geodata.record import Record
from geointerp.numerics.arrays import Floats

if TYPE_CHECKING:
    from affine import Affine
    from pyproj import CRS
    from rasterio.io import DatasetReader


@dataclass(kw_only=True)
class GridResult(RasterForms, Drawable):
    """Arrays are north-up and top first, with NaN where there is no value."""

    record: Record = field(repr=False)
    _layers: Layers = field(repr=False)
    _names: tuple[str, ...] = field(repr=False)  # the layers that the job was asked for

    @property
    def estimate(self) -> Floats:
        """The estimate at each target."""
        return self._layer("estimate")

    @property
    def std_error(self) -> Floats | None:
        """The standard error at each target; None for a method with no error model."""
        return self._layer("std_error") if "std_error" in self._names else None

    @property
    def transform(self) -> Affine:
        """From a column and a row to x and y."""
        return self._cells.grid.transform

    @property
    def crs(self) -> CRS | None:
        """The CRS of the cells; None for a local grid."""
        return self._cells.grid.crs

    @property
    def bounds(self) -> tuple[float, ...]:
        """The least and then the greatest of each coordinate."""
        return (self._cells.blocks or self._cells.grid).bounds

    def layer(self, name: str) -> Floats:
        """Return an array by its name, such as "estimate" or "q95". Domains are numbered from 1, as in the summary."""
        if name not in self._names:
            raise InputError(f"The result has no layer {name!r}. It has: {', '.join(self._names)}.")
        return self._layer(name)

    def quantile(self, probability: float) -> Floats:
        """Return the value that each target stays below with this probability; 0.5 gives the median."""
        if not 0 < probability < 1:
            raise InputError(f"A quantile needs a probability between 0 and 1, not {probability}.")
        self._require_distribution()
        return self._layer(quantile_name(float(probability)), quantiles=(float(probability),))

    def exceedance(self, threshold: float) -> Floats:
        """Return the probability that each target is above ``threshold``."""
        self._require_distribution((threshold,))
        return self._layer(exceedance_name(threshold), thresholds=(threshold,))

    def as_raster(self) -> DatasetReader:
        """Return the estimate as another job takes it: an open raster that carries the record."""
        if self._cells.blocks:
            raise InputError("A block model has many levels, so it cannot stand for a raster. Give one level of it.")
        return super().as_raster()

    def _placement(self) -> tuple[Affine, CRS | None]:
        return self.transform, self.crs

    def _main_layer(self) -> Floats:
        return self.estimate

    def _elevations(self) -> Floats | None:
        blocks = self._cells.blocks
        return None if blocks is None else blocks.elevations

    @property
    def _cells(self) -> Cells:
        targets = self._layers.targets
        if not isinstance(targets, GridTargets):
            raise InputError("The targets were points, so there is no grid. They are in the result's table.")
        return targets.cells

    def _layer(self, name: str, quantiles: tuple[float, ...] = (), thresholds: tuple[float, ...] = ()) -> Floats:
        return self._layers.get([name], quantiles, thresholds)[0]

    def _all_layers(self) -> dict[str, Floats]:
        layers = self._layers.get(self._names)
        return {name: values.copy() for name, values in zip(self._names, layers, strict=True)}

    def _require_distribution(self, thresholds: tuple[float, ...] = ()) -> None:
        """Refuse if the result has no quantiles or probabilities, and warn of thresholds that would mislead."""
        if "std_error" not in self._names:
            raise InputError(
                "The method has no error model, so it gives no standard errors, quantiles or probabilities.",
                remedies=["use one that has, such as kriging"],
            )
        for threshold in thresholds:
            self._layers.job.check_threshold(threshold)
