"""The named arrays of a result. They never change, whatever happens to the files that it was made from."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol, Self

from geointerp.core.batches import Piece
from geointerp.core.cells import ALL
from geointerp.core.held import read_bands
from geointerp.core.quantities import REALIZATIONS
from geointerp.core.runner import Job, Sink, Work, run
from geointerp.core.samples import Samples
from geointerp.core.sinks import ToArray
from geointerp.core.targets import Targets
from geointerp.errors import InputError
from geointerp.geodata.grids.blocks import Slab
from geointerp.geodata.grids.grid import Tile
from geointerp.geodata.grids.rasters import open_raster
from geointerp.geodata.stamps import StampedPath
from geointerp.numerics.arrays import Floats
from geointerp.numerics.memory import require_memory
from geointerp.numerics.threads import using_threads


class Askable(Job, Protocol):
    """A job that can be asked for other layers than it was."""

    def asking(
        self, names: Collection[str], quantiles: tuple[float, ...] = (), thresholds: tuple[float, ...] = ()
    ) -> Self:
        """Return the job that finds just these layers."""

    def check_threshold(self, threshold: float) -> None:
        """Warn if the probability of exceeding this would mislead."""


@dataclass(kw_only=True)
class Layers:
    """Arrays that were kept, or that are computed again when first asked for, so that a run's memory stays bounded.

    Computing needs the job's rasters as they were. If one has changed, a layer is read back from the GeoTIFF that the
    job wrote, and without that it is refused.
    """

    job: Askable
    samples: Samples
    targets: Targets
    label: str  # of the progress
    realizations: int = 0
    kept: dict[str, Floats] = field(default_factory=dict)
    written: Mapping[str, StampedPath] = field(default_factory=dict)

    def to_keep(self, names: Sequence[str]) -> list[ToArray]:
        """Return sinks that hold these layers in memory, or refuse if there is too little."""
        bands = {name: self.realizations if name == REALIZATIONS else None for name in names}
        count = math.prod(self.targets.shape)
        layers = sum(each or 1 for each in bands.values())
        require_memory(
            8 * layers * count,
            f"Holding {layers:,} layers of {count:,} values",
            "Give an output file, so that they are written piece by piece.",
        )
        return [ToArray(name, self.targets.shape, bands[name]) for name in names]

    def keep(self, sinks: Sequence[ToArray]) -> None:
        """Keep the arrays that these sinks have filled."""
        self.kept.update({sink.name: sink.values for sink in sinks})

    def get(
        self, names: Sequence[str], quantiles: tuple[float, ...] = (), thresholds: tuple[float, ...] = ()
    ) -> list[Floats]:
        """Return these layers, which may be those of further quantiles and thresholds."""
        missing = [name for name in names if name not in self.kept]
        if missing:
            sinks = self.to_keep(missing)
            self.send(missing, sinks, quantiles, thresholds)
            self.keep(sinks)
        return [self.kept[name] for name in names]

    def send(
        self,
        names: Sequence[str],
        sinks: Sequence[Sink],
        quantiles: tuple[float, ...] = (),
        thresholds: tuple[float, ...] = (),
    ) -> None:
        """Send these layers into ``sinks``: from memory, or computed again, or else read back."""
        if all(name in self.kept for name in names):
            self._send_whole({name: self.kept[name] for name in names}, sinks)
            return
        work = Work(self.job.asking(names, quantiles, thresholds), self.samples, sinks)
        try:
            with using_threads(None):
                run(work, self.targets, self.label)
        except InputError:
            if not all(name in self.written and self.written[name].is_unchanged for name in names):
                raise
            self._send_whole({name: _read_back(self.written[name]) for name in names}, sinks)

    def _send_whole(self, arrays: Mapping[str, Floats], sinks: Sequence[Sink]) -> None:
        levels, rows, columns = (1, 1, *self.targets.shape)[-3:]
        found = {}
        for name, values in arrays.items():
            found[name] = values.reshape(self.realizations, -1) if name == REALIZATIONS else values.ravel()
        piece = Piece(Slab(Tile(0, 0, rows, columns), 0, levels), ALL, found, Counter())
        for sink in sinks:
            sink(piece)


def _read_back(path: str) -> Floats:
    with open_raster(path, "result") as raster:
        return read_bands(raster)
