"""How much ground, volume and mass each cell holds, and in which zones it counts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np
import shapely

from geointerp.core.batches import Batch, Holding, Zone
from geointerp.core.domains import NO_DOMAIN, Domains
from geointerp.core.grid_targets import GridTargets
from geointerp.errors import InputError
from geointerp.geodata.grids.features import covered
from geointerp.geodata.survey.covariates import Block, Covariate, CovariateReader
from geointerp.numerics.arrays import Floats, Integers
from geointerp.simulation.tonnage import AREA, MASS

if TYPE_CHECKING:
    from geointerp.geodata.types import Raster

WHOLE = Zone("all", "all")
_DENSEST = 25  # tonnes a cubic metre


@dataclass(frozen=True, kw_only=True)
class Measures:
    """What turns cells into amounts. A thickness or a density is a number, a raster, or None where it is not known."""

    metres: float = 1.0  # in one unit of the grid
    thickness: float | Raster | None = None  # in metres
    density: float | Raster | None = None  # in tonnes a cubic metre
    polygons: Mapping[str, shapely.Geometry] = field(default_factory=dict)  # further zones, in the grid's CRS


class CountedTargets(ExitStack):
    """Cells whose batches say what they hold of each zone. It keeps the rasters of its measures open."""

    def __init__(self, targets: GridTargets, measures: Measures) -> None:
        super().__init__()
        self.cells = targets.cells
        self.measures = measures
        self.shape = targets.shape
        self.fewest_for_a_thread = targets.fewest_for_a_thread
        self.metres = measures.metres
        self.benches = self._benches()
        self.unmeasured = 0  # the cells that had no density or thickness
        self.polygon_areas = dict.fromkeys(measures.polygons, 0.0)  # that are targets on any level
        self._targets = targets
        self._is_cut = targets.all_touched and targets.area is not None  # cells count for their part inside
        self._polygons = dict(measures.polygons)
        if self._is_cut:
            self._polygons = {
                name: shape.intersection(targets.area).buffer(0) for name, shape in self._polygons.items()
            }
        self._tree = shapely.STRtree(list(self._polygons.values()))
        self._readers = {}
        for name in ("thickness", "density"):
            source = getattr(measures, name)
            if source is not None and not isinstance(source, float | int):
                self._readers[name] = self.enter_context(CovariateReader([Covariate(source, False)], targets.grid.crs))

    def batches(self, domains: Domains) -> Iterator[Batch]:
        """Yield the targets' batches with their holdings.

        What a tile holds in plan is found once for all its levels.
        """
        for tile, group in groupby(self._targets.batches(domains), key=lambda batch: batch.window.tile):
            batches = list(group)
            parts = np.zeros((len(batches), tile.height * tile.width))
            for level, batch in enumerate(batches):
                parts[level, batch.rows] = 1 if batch.shares is None else batch.shares
            used = np.flatnonzero(parts.any(axis=0))
            in_plan = self._in_plan(self.cells.grid.centres(tile), used) if len(used) else []
            for batch, own in zip(batches, parts, strict=True):
                yield replace(batch, holdings=self._at_level(in_plan, batch, own, domains)) if len(batch) else batch

    def with_covariates(self, batch: Batch, reader: CovariateReader, block: Block | None) -> Batch:
        """Return a batch with its covariates."""
        return self._targets.with_covariates(batch, reader, block)

    def _in_plan(self, centres: Floats, used: Integers) -> list[Holding]:
        """Return what the ``used`` among a tile's cells hold, the whole first.

        A polygon has the share that it covers of the cell's part inside the outline.
        """
        centres = centres[used]
        sides = self.cells.sides[:2]
        area = np.full(len(centres), sides.prod() * self.metres**2)
        if self.cells.blocks:
            volume = area * (self.cells.blocks.height * self.metres)
        else:
            volume = area * self._measured("thickness", centres)
        amounts = np.column_stack([area, volume, volume * self._measured("density", centres)])
        missing = np.isnan(amounts[:, MASS])
        self.unmeasured += int(missing.sum())
        amounts[missing] = 0
        holdings = [Holding(WHOLE, used, amounts)]
        names = list(self.measures.polygons)
        box = shapely.box(*(centres.min(axis=0) - sides), *(centres.max(axis=0) + sides))
        for name in (names[i] for i in self._tree.query(box)):
            cells, parts, _ = covered(self._polygons[name], centres, sides)
            self.polygon_areas[name] += amounts[cells, AREA] @ parts
            of_the_inside = parts / self._targets.shares_in_plan(centres[cells]) if self._is_cut else parts
            holdings.append(Holding(Zone("polygon", name), used[cells], amounts[cells] * of_the_inside[:, None]))
        return holdings

    def _at_level(self, in_plan: list[Holding], batch: Batch, parts: Floats, domains: Domains) -> list[Holding]:
        """Return what one level holds. ``parts`` is how much of each of the tile's cells is inside on that level."""
        holdings = []
        for zone, cells, amounts in in_plan:
            inside = parts[cells] > 0
            holdings.append(Holding(zone, cells[inside], amounts[inside] * parts[cells[inside], None]))
        _, cells, amounts = holdings[0]
        if self.benches:
            holdings.append(Holding(self.benches[batch.window.level], cells, amounts))
        if batch.domains is not None:
            for number in np.unique(batch.domains[batch.domains != NO_DOMAIN]):
                own = batch.domains == number
                holdings.append(Holding(Zone("domain", domains.names[number]), cells[own], amounts[own]))
        return holdings

    def _measured(self, name: str, centres: Floats) -> Floats | float:
        """Return a measure at cells. What is not given counts as 1, so that a mean is still weighted by what is."""
        if name not in self._readers:
            return getattr(self.measures, name) or 1.0
        block = Block(float(self.cells.sides[:2].min()), 1)
        values = self._readers[name].points(centres, block=block).covariates[:, 0]
        if (values < 0).any() or (name == "density" and (values > _DENSEST).any()):
            unit = "metres" if name == "thickness" else "tonnes a cubic metre"
            raise InputError(
                f"The {name} raster runs from {np.nanmin(values):.4g} to {np.nanmax(values):.4g}. It must be in "
                f"{unit}, with its NoData declared."
            )
        return values

    def _benches(self) -> list[Zone]:
        blocks = self.cells.blocks
        if blocks is None:
            return []
        half = blocks.height / 2
        return [Zone("bench", f"{middle - half:.10g} to {middle + half:.10g}") for middle in blocks.elevations]
