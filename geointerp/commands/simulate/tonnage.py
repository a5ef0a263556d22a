"""How much ground, volume and mass each cell holds, which zones it counts in, and the table of what was counted."""

from __future__ import annotations

import warnings
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from geointerp import feedback
from geointerp.commands.options.simulation import GRADE_UNITS, SimulateOptions, TonnageOptions
from geointerp.commands.runner.declaration import flag
from geointerp.commands.simulate.cells import Cells
from geointerp.commands.simulate.model import quantiles_of
from geointerp.commands.steps.domains import Domains, named_polygons
from geointerp.commands.steps.polygons import metres_in
from geointerp.errors import InputError
from geointerp.geodata.grids.features import covered
from geointerp.geodata.reading.names import listed
from geointerp.geodata.survey.covariates import Block, Covariate, CovariateReader
from geointerp.numerics.arrays import Floats, Integers
from geointerp.simulation.tonnage import AREA, MASS, METAL, VOLUME

if TYPE_CHECKING:
    from collections.abc import Mapping

QUANTITIES = ("share", "area", "volume", "tonnes", "grade", "metal")
_INTERVAL = {"q05": 0.05, "q50": 0.5, "q95": 0.95}
_FEWEST_FOR_AN_INTERVAL = 19


class Zone(NamedTuple):
    kind: str
    name: str


WHOLE = Zone("all", "all")


class Share(NamedTuple):
    """What a tile holds of a zone."""

    zone: Zone
    cells: Integers
    amounts: Floats  # the area, the volume and the mass of each


def is_wanted(options: SimulateOptions) -> bool:
    return any(p.name in TonnageOptions.__annotations__ for p in options.given())


class Counting(ExitStack):
    """Holds the rasters of density and thickness open. For one thread only."""

    def __init__(self, options: SimulateOptions, cells: Cells, domains: Domains, values: Floats) -> None:
        super().__init__()
        self._options, self._cells, self._domains = options, cells, domains
        self._check()
        self.cutoffs = tuple(sorted(set(options.cutoffs))) or _round_cutoffs(values)
        self._metres, self._unmeasured = metres_in(cells.grid.crs), 0
        self._polygons, self._benches = {}, _benches(cells)
        if options.polygons is not None:
            self._polygons = named_polygons(options.polygons, options.polygon_field, cells.grid.crs)
        self._in_plan = dict.fromkeys(self._polygons, 0.0)  # the area that is simulated on any level
        self._tree = shapely.STRtree(list(self._polygons.values()))
        self._readers = {
            name: self.enter_context(CovariateReader([Covariate(raster, False)], cells.grid.crs))
            for name in ("thickness", "density")
            if (raster := getattr(options, f"{name}_raster")) is not None
        }

    def _has(self, name: str) -> bool:
        return any(getattr(self._options, each) is not None for each in (name, f"{name}_raster"))

    @property
    def has_volume(self) -> bool:
        return self._has("thickness") or bool(self._cells.blocks)

    def _check(self) -> None:
        options = self._options
        if not self._cells.is_lattice:
            raise InputError("Areas and tonnes need a grid in a projected CRS.")
        for name in ("thickness", "density"):
            if getattr(options, name) is not None and getattr(options, f"{name}_raster") is not None:
                raise InputError(f"Give {flag(name)} or {flag(name)}-raster, not both.")
        if self._has("thickness") and self._cells.blocks:
            raise InputError("A block model's blocks have their own height, so it takes no thickness.")
        if self._has("density") and not self.has_volume:
            raise InputError("Tonnes need a --thickness as well as a density.")
        if options.grade_unit and not self._has("density"):
            raise InputError("--grade-unit gives the metal in tonnes, which needs a --density.")
        if options.polygon_field is not None and options.polygons is None:
            raise InputError("--polygon-field needs --polygons.")

    def in_plan(self, centres: Floats, used: Integers) -> list[Share]:
        """Of the ``used`` among a tile's cells, the whole first. A polygon has the part of each that it covers."""
        centres = centres[used]
        sides = self._cells.sides
        area = np.full(len(centres), sides[:2].prod() * self._metres**2)
        volume = area * (sides[2] * self._metres if len(sides) > 2 else self._measure("thickness", centres))
        amounts = np.column_stack([area, volume, volume * self._measure("density", centres)])
        self._unmeasured += int((missing := np.isnan(amounts[:, MASS])).sum())
        amounts[missing] = 0
        shares, names = [Share(WHOLE, used, amounts)], list(self._polygons)
        tile = shapely.box(*(centres.min(axis=0) - sides[:2]), *(centres.max(axis=0) + sides[:2]))
        for name in (names[i] for i in self._tree.query(tile)):
            cells, parts, _ = covered(self._polygons[name], centres, sides[:2])
            shares.append(Share(Zone("polygon", name), used[cells], amounts[cells] * parts[:, None]))
            self._in_plan[name] += shares[-1].amounts[:, AREA].sum()
        return shares

    def at_level(self, plan: list[Share], level: int, parts: Floats, domains: Integers) -> list[Share]:
        """``parts`` is how much of each of the tile's cells is inside, and ``domains`` are of those that have any."""
        shares = []
        for zone, cells, amounts in plan:
            inside = parts[cells] > 0
            shares.append(Share(zone, cells[inside], amounts[inside] * parts[cells[inside], None]))
        _, cells, amounts = shares[0]
        shares += [Share(bench, cells, amounts) for bench in self._benches[level : level + 1]]
        for number in np.unique(domains[domains >= 0]) if self._domains.is_divided else ():
            own = domains == number
            shares.append(Share(Zone("domain", self._domains.names[number]), cells[own], amounts[own]))
        return shares

    def _measure(self, name: str, centres: Floats) -> Floats | float:
        """What is not given counts as 1, so that a mean is still weighted by what is."""
        if name not in self._readers:
            return getattr(self._options, name) or 1.0
        block = Block(float(self._cells.sides[:2].min()), 1)
        values = self._readers[name].points(centres, block=block).covariates[:, 0]
        if (values < 0).any() or (name == "density" and (values > 25).any()):
            raise InputError(
                f"The {name} raster runs from {np.nanmin(values):.4g} to {np.nanmax(values):.4g}. It must be in "
                f"{'metres' if name == 'thickness' else 'tonnes a cubic metre'}, with its NoData declared."
            )
        return values

    def units(self, field: str) -> dict[str, str]:
        """Of the quantities that can be counted."""
        grade, units = self._options.grade_unit, {"share": "of the volume" if self.has_volume else "of the area"}
        units |= {} if self._cells.blocks else {"area": "m2"}
        units |= {"volume": "m3"} if self.has_volume else {}
        units |= {"tonnes": "t"} if self._has("density") else {}
        measure = units.get("tonnes") or units.get("volume") or "m2"
        return units | {"grade": grade or f"as {field}", "metal": "t" if grade else f"{measure} x {field}"}

    def table(self, sums: Mapping[Zone, Floats], field: str) -> pd.DataFrame:
        """A row for each zone and cut-off. The last of each zone's ``sums`` is the smooth estimate's."""
        zones = [WHOLE, *(Zone("domain", name) for name in self._domains.names if name)]
        zones += [each for each in self._benches if each in sums] + [Zone("polygon", name) for name in self._polygons]
        self._account(sums)
        units, empty = self.units(field), np.zeros_like(sums[WHOLE])
        parts = [pd.DataFrame(self._rows(zone, sums.get(zone, empty), units)) for zone in zones]
        table = pd.concat(parts, ignore_index=True)
        return table.assign(units="; ".join(f"{name} {unit}" for name, unit in units.items()))

    def _rows(self, zone: Zone, sums: Floats, units: dict[str, str]) -> dict[str, Any]:
        above = sums[:, 1:]
        rows: dict[str, Any] = {"kind": zone.kind, "zone": zone.name, "cutoff": self.cutoffs}
        # A realisation with nothing above a cut-off has no grade there.
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            found = {
                "share": above[..., VOLUME] / sums[:, :1, VOLUME],
                "area": above[..., AREA],
                "volume": above[..., VOLUME],
                "tonnes": above[..., MASS],
                "grade": above[..., METAL] / above[..., MASS],
                "metal": above[..., METAL] * GRADE_UNITS.get(self._options.grade_unit or "", 1.0),
            }
            # Weighted by mass, so that the tonnes times the grade are the metal.
            means = {name: values[:-1].mean(axis=0) for name, values in found.items()}
            means["grade"] = above[:-1, :, METAL].sum(axis=0) / above[:-1, :, MASS].sum(axis=0)
        rows |= {name: means[name] if name in units else np.nan for name in QUANTITIES}
        for name in (each for each in QUANTITIES if each in units):
            intervals = np.transpose([_interval(column) for column in found[name][:-1].T])
            rows |= {f"{name}_{label}": values for label, values in zip(_INTERVAL, intervals, strict=True)}
            rows[f"{name}_smooth"] = found[name][-1]
        return rows

    def _account(self, sums: Mapping[Zone, Floats]) -> None:
        if not sums[WHOLE][0, 0, AREA]:
            raise InputError("The density or thickness raster has no value in any cell. Check its extent and its CRS.")
        if self._unmeasured:
            feedback.warn(f"{feedback.counted(self._unmeasured, 'cell')} had no density or thickness: not counted.")
        areas = {zone.name: each[0, 0, AREA] for zone, each in sums.items() if zone.kind == "polygon"}
        areas, least = self._in_plan if self._cells.blocks else areas, 0.99 * self._metres**2
        short = [name for name, shape in self._polygons.items() if areas.get(name, 0) < least * shape.area]
        if short:
            feedback.warn(f"Only the simulated part of these polygons is counted: {listed(short, 12)}.")
        if len(sums[WHOLE]) - 1 < _FEWEST_FOR_AN_INTERVAL:
            feedback.warn(
                f"A 90% interval needs at least {_FEWEST_FOR_AN_INTERVAL} realisations; these are too narrow."
            )


def _benches(cells: Cells) -> list[Zone]:
    if not cells.blocks:
        return []
    half = cells.blocks.height / 2
    return [Zone("bench", f"{middle - half:.10g} to {middle + half:.10g}") for middle in cells.blocks.elevations]


def _interval(values: Floats) -> Floats:
    known = values[np.isfinite(values)]
    return quantiles_of(known, tuple(_INTERVAL.values())) if len(known) else np.full(len(_INTERVAL), np.nan)


def _round_cutoffs(values: Floats) -> tuple[float, ...]:
    """About ten steps across most of the samples."""
    low, high = values.min(), np.quantile(values, 0.95)
    span = (high if high > low else values.max()) - low or 1.0
    decade = 10 ** np.floor(np.log10(span / 10))
    step = next(each * decade for each in (1, 2, 5, 10) if span / (each * decade) <= 14)
    return tuple(float(f"{k * step:.12g}") for k in np.arange(np.floor(low / step), np.ceil((low + span) / step) + 1))
