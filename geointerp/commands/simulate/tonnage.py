"""The grade-tonnage table: what a simulation holds above each cut-off, in each zone, with its interval."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.commands.options.simulation import SimulateOptions, TonnageOptions
from geointerp.commands.runner.declaration import Options
from geointerp.core.batches import Zone
from geointerp.core.cells import Cells
from geointerp.core.drawing import quantiles_of
from geointerp.core.grid_targets import GridTargets
from geointerp.core.samples import Samples
from geointerp.core.tonnage import WHOLE, CountedTargets, Measures
from geointerp.errors import InputError
from geointerp.geodata.grids.features import read_features
from geointerp.geodata.reading.names import listed
from geointerp.geodata.reading.sources import open_table
from geointerp.geodata.reading.table import ReadSettings
from geointerp.geodata.survey.grid_unit import metres_for_amounts
from geointerp.geodata.units import GRADES
from geointerp.numerics.arrays import Floats
from geointerp.remedies import option
from geointerp.simulation.tonnage import AREA, MASS, METAL, VOLUME

QUANTITIES = ("share", "area", "volume", "tonnes", "grade", "metal")
_CONTAINED = "metal_tonnes"  # beside a metal that is tonnes times the value, where the value's unit is known
_OF_A_TONNAGE = {each.name for each in fields(TonnageOptions)} - {each.name for each in fields(Options)}
_INTERVAL = {"q05": 0.05, "q50": 0.5, "q95": 0.95}
_FEWEST_FOR_AN_INTERVAL = 19


@dataclass(frozen=True, kw_only=True)
class Tonnage:
    """What is to be counted."""

    measures: Measures
    cutoffs: tuple[float, ...]
    grade_unit: str | None
    in_space: bool
    samples: Samples

    def counting(self, targets: GridTargets) -> CountedTargets:
        """Return the targets whose batches say what they hold. Close them after the run."""
        return CountedTargets(targets, self.measures)

    def units(self) -> dict[str, str]:
        """Return the units of the quantities that can be counted."""
        has_volume = self.in_space or self.measures.thickness is not None
        units = {"share": "of the volume" if has_volume else "of the area"}
        if not self.in_space:
            units["area"] = "m2"
        if has_volume:
            units["volume"] = "m3"
        if self.measures.density is not None:
            units["tonnes"] = "t"
        measure = units.get("tonnes") or units.get("volume") or "m2"
        own = self.samples.record.unit
        units["grade"] = self.grade_unit or own or f"as {self.samples.name}"
        units["metal"] = "t" if self.grade_unit else f"{measure} x {own or self.samples.name}"
        if "tonnes" in units and own in GRADES and not self.grade_unit:
            units[_CONTAINED] = "t"
        return units

    def table(self, counted: CountedTargets, sums: Mapping[Hashable, Floats]) -> pd.DataFrame:
        """Return a row for each zone and cut-off. The last of each zone's ``sums`` is the smooth estimate's."""
        self._account(counted, sums)
        zones = [WHOLE]
        zones += [Zone("domain", name) for name in self.samples.domains.names if name]
        zones += [bench for bench in counted.benches if bench in sums]
        zones += [Zone("polygon", name) for name in self.measures.polygons]
        empty = np.zeros_like(sums[WHOLE])
        table = pd.concat([pd.DataFrame(self._rows(zone, sums.get(zone, empty))) for zone in zones], ignore_index=True)
        return table.assign(units="; ".join(f"{name} {unit}" for name, unit in self.units().items()))

    def _rows(self, zone: Zone, sums: Floats) -> dict[str, Any]:
        """Return one zone's columns. ``sums`` is (realisations and the smooth estimate, all and cut-offs, amounts)."""
        above = sums[:, 1:]
        # A realisation with nothing above a cut-off has no grade there.
        with np.errstate(divide="ignore", invalid="ignore"):
            found = {
                "share": above[..., VOLUME] / sums[:, :1, VOLUME],
                "area": above[..., AREA],
                "volume": above[..., VOLUME],
                "tonnes": above[..., MASS],
                "grade": above[..., METAL] / above[..., MASS],
                "metal": above[..., METAL] * GRADES.get(self.grade_unit or "", 1.0),
                _CONTAINED: above[..., METAL] * GRADES.get(self.samples.record.unit or "", np.nan),
            }
            means = {name: values[:-1].mean(axis=0) for name, values in found.items()}
            # Weighted by mass, so that the tonnes times the grade are the metal.
            means["grade"] = above[:-1, :, METAL].sum(axis=0) / above[:-1, :, MASS].sum(axis=0)
        units = self.units()
        rows: dict[str, Any] = {"kind": zone.kind, "zone": zone.name, "cutoff": self.cutoffs}
        rows |= dict.fromkeys(QUANTITIES, np.nan)
        for name in (each for each in found if each in units):
            rows[name] = means[name]
            intervals = np.transpose([_interval(column) for column in found[name][:-1].T])
            for label, values in zip(_INTERVAL, intervals, strict=True):
                rows[f"{name}_{label}"] = values
            rows[f"{name}_smooth"] = found[name][-1]
        return rows

    def _account(self, counted: CountedTargets, sums: Mapping[Hashable, Floats]) -> None:
        """Refuse a count of nothing, and warn of what was not counted."""
        if not sums[WHOLE][0, 0, AREA]:
            raise InputError("The density or thickness raster has no value in any cell. Check its extent and its CRS.")
        if counted.unmeasured:
            feedback.warn(f"{feedback.counted(counted.unmeasured, 'cell')} had no density or thickness: not counted.")
        short = []
        for name, shape in self.measures.polygons.items():
            zone = Zone("polygon", name)
            area = sums[zone][0, 0, AREA] if zone in sums else 0
            if (counted.polygon_areas[name] if self.in_space else area) < 0.99 * counted.metres**2 * shape.area:
                short.append(name)
        if short:
            feedback.warn(f"Only the simulated part of these polygons is counted: {listed(short, 12)}.")
        if len(sums[WHOLE]) - 1 < _FEWEST_FOR_AN_INTERVAL:
            feedback.warn(
                f"A 90% interval needs at least {_FEWEST_FOR_AN_INTERVAL} realisations; these are too narrow."
            )


def tonnage_for(options: SimulateOptions, cells: Cells, samples: Samples) -> Tonnage | None:
    """Return what the options ask to have counted; None if nothing."""
    if not any(parameter.name in _OF_A_TONNAGE for parameter in options.given()):
        return None
    if not cells.is_lattice:
        raise InputError("Areas and tonnes need a grid in a projected CRS, which must be that of the model.")
    thickness = _measure(options, "thickness")
    density = _measure(options, "density")
    if thickness is not None and cells.blocks:
        raise InputError("A block model's blocks have their own height, so it takes no thickness.")
    if density is not None and thickness is None and not cells.blocks:
        raise InputError(f"Tonnes need a {option('thickness')} as well as a density.")
    if options.grade_unit and density is None:
        raise InputError(f"{option('grade_unit')} gives the metal in tonnes, which needs a {option('density')}.")
    if options.polygon_field is not None and options.polygons is None:
        raise InputError(f"{option('polygon_field')} needs {option('polygons')}.")
    if options.grade_unit:
        _check_grade_unit(options.grade_unit, samples)
    metres = metres_for_amounts(cells.grid.crs, samples.grid_unit)
    polygons = {}
    if options.polygons is not None:
        layer = open_table(options.polygons, ReadSettings(), shape="Polygon")
        polygons = read_features(layer, cells.grid.crs).named(options.polygon_field)
    return Tonnage(
        measures=Measures(metres=metres, thickness=thickness, density=density, polygons=polygons),
        cutoffs=tuple(sorted(set(options.cutoffs))) or _round_cutoffs(samples.values),
        grade_unit=options.grade_unit,
        in_space=cells.blocks is not None,
        samples=samples,
    )


def _check_grade_unit(unit: str, samples: Samples) -> None:
    """Refuse a unit in which the metal would outweigh the ore, and warn of one that the samples speak against."""
    own = samples.record.unit
    named = f" Its name or its file says {own}." if own in GRADES and GRADES[own] != GRADES[unit] else ""
    whole = 1 / GRADES[unit]
    mean = samples.values.mean()
    if mean > whole:
        raise InputError(
            f"{samples.name!r} averages {mean:.4g}, so with {option('grade_unit', unit)} the metal would weigh more "
            f"than the ore.{named}"
        )
    above = int(np.count_nonzero(samples.values > whole))
    if above:
        feedback.warn(
            f"With {option('grade_unit', unit)}, {feedback.counted(above, 'sample')} of {samples.name!r} would hold "
            f"more metal than rock.{named}"
        )
    elif named:
        feedback.warn(f"{samples.name!r} is taken to be in {unit}, as {option('grade_unit')} says.{named}")


def _measure(options: SimulateOptions, name: str) -> Any:
    """Return the thickness or the density: a number, a raster or None."""
    number = getattr(options, name)
    raster = getattr(options, f"{name}_raster")
    if number is not None and raster is not None:
        raise InputError(f"Give {option(name)} or {option(f'{name}_raster')}, not both.")
    return raster if number is None else number


def _interval(values: Floats) -> Floats:
    known = values[np.isfinite(values)]
    return quantiles_of(known, tuple(_INTERVAL.values())) if len(known) else np.full(len(_INTERVAL), np.nan)


def _round_cutoffs(values: Floats) -> tuple[float, ...]:
    """Return about ten round cut-offs across most of the samples."""
    low = values.min()
    high = np.quantile(values, 0.95)
    span = (high if high > low else values.max()) - low or 1.0
    decade = 10 ** np.floor(np.log10(span / 10))
    step = next(each * decade for each in (1, 2, 5, 10) if span / (each * decade) <= 14)
    multiples = np.arange(np.floor(low / step), np.ceil((low + span) / step) + 1)
    return tuple(float(f"{multiple * step:.12g}") for multiple in multiples)
