"""The third coordinate of samples and targets, and the hole that each sample is from."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import metres_per_unit, unit_name
from geointerp.geodata.reading.axes import CENTROID
from geointerp.geodata.reading.columns import carried
from geointerp.geodata.reading.lab import LabRules
from geointerp.geodata.reading.names import find_name, folded, listed, matches, words
from geointerp.geodata.reading.stated import length_unit_in
from geointerp.geodata.reading.table import Table, name_rows
from geointerp.geodata.survey.logs.headings import HOLE, PROFILE, Role, find_column
from geointerp.geodata.survey.logs.labels import read_labels
from geointerp.geodata.survey.samples import UsableRows, offer_heights
from geointerp.geodata.units import METRES
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.holes import hole_centres, infer_holes
from geointerp.remedies import advised, option, remedy

if TYPE_CHECKING:
    from pyproj import CRS

_DEPTH = re.compile(r"(mid|sample|soil)?(depth|dep|dpth|profundidad|profondeur|tiefe|глубина|عمق)(mid|m|cm|ft)?")
_NAMED_HOLE = Role(HOLE.title, (*HOLE.patterns[:2], PROFILE.patterns[0]))
_PERHAPS_HOLE = Role(HOLE.title, HOLE.patterns[2:])
_FAR = 20  # times the span of the other elevations


@dataclass(frozen=True)
class Elevations:
    """How a column becomes the third coordinate."""

    name: str
    factor: float  # into the unit of the CRS; negative for depths


def elevation_column(table: Table, asked: str) -> str:
    offer_heights(table, asked)
    name = find_name(asked, table.names, table.label)
    if name in table.added and table.geometry is not None:
        import shapely

        if (shapely.get_num_coordinates(table.geometry) > 1).any():
            raise InputError(f"{table.label} has multi-points. For three dimensions, split them into single points.")
    return name


def read_elevations(table: Table, name: str, positions: Integers, rules: LabRules) -> Floats:
    """As written; NaN for a blank or a missing code."""
    values = carried(table, name, positions, rules)
    if values.dtype == object:
        raise InputError(f"{name!r} does not hold numbers, so it cannot be the elevation.")
    return values


def with_elevations(
    samples: UsableRows, table: Table, name: str, rules: LabRules, strays: str
) -> tuple[UsableRows, Floats]:
    """The samples that have an elevation, and an elevation for every row of the table."""
    own = read_elevations(table, name, samples.positions, rules)
    low, high = np.nanquantile(own, [0.05, 0.95]) if np.isfinite(own).any() else (0, 0)
    width = max(high - low, float(np.ptp(samples.xy, axis=0).max()) / _FAR) if high > low else np.inf
    far = (own < low - _FAR * width) | (own > high + _FAR * width)
    if far.any():
        rows = name_rows(samples.rows[far])
        text = f"Stray elevations: in {rows}, {name!r} is far from the rest, which are about {low:.6g} to {high:.6g}."
        if strays == "refuse":
            raise InputError(
                f"{text} Correct them, or give {option('strays', 'drop')} to leave them out, or "
                f"{option('strays', 'keep')}."
            )
        if strays != "drop":
            feedback.warn(f"{text} They are kept.")
            far[:] = False
    everywhere = np.full(len(table.rows), np.nan)
    everywhere[samples.positions] = own
    for reason, lost in (("no elevation", np.isnan(own)), ("stray elevation", far)):
        skipped = np.zeros(len(samples.ledger.rows), bool)
        skipped[samples.entries[lost]] = True
        samples.ledger.skip(reason, skipped)
    if not (kept := np.isfinite(own) & ~far).any():
        raise InputError(f"No sample has an elevation in {name!r}.")
    if kept.sum() > 1 and not np.ptp(own[kept]):
        raise InputError(
            f"{name!r} is {own[kept][0]:g} in every sample, so there is no third dimension. Leave {option('z')} out."
        )
    return samples.take(kept), everywhere


def settle_elevations(
    name: str,
    values: Floats,
    given: str | None,
    vertical: CRS | None,
    grid_unit: str | None,
    source: CRS | None,
    crs: CRS | None,
) -> Elevations:
    """The unit is what the user gave; else what the name or the ``vertical`` CRS states; else that of ``source``."""
    unit, factor = given or length_unit_in(name), 1.0
    if crs is not None and source is not None:
        metres, unit = (METRES[unit], unit) if unit else _unit_of(vertical, source)
        factor = metres / (metres_per_unit(crs) or 1.0)
    elif unit and grid_unit:
        factor = METRES[unit] / METRES[grid_unit]
    elif unit:
        raise InputError(
            f"{name!r} is in {unit}, and the samples have no CRS, so it cannot be converted to the unit of x and y. "
            f"Give {option('crs')} or {option('grid_unit')}."
        )
    if abs(factor - 1) > 1e-4:
        target = unit_name(crs) if crs is not None else grid_unit
        feedback.note(f"{name!r} is converted from {unit} to {target}, the unit of x and y ({option('z_unit')}).")
    if _DEPTH.fullmatch("".join(words(name))) and np.nanmedian(values) > 0:
        feedback.note(f"{name!r} is taken for a depth, so z is its negative.")
        factor = -factor
    return Elevations(name, factor)


def _unit_of(vertical: CRS | None, source: CRS) -> tuple[float, str]:
    if vertical is not None:
        return vertical.axis_info[-1].unit_conversion_factor, vertical.axis_info[-1].unit_name
    return (1.0, "m") if source.is_geographic else (metres_per_unit(source) or 1.0, unit_name(source))


def _is_z_of_centroid(name: str) -> bool:
    found = CENTROID.fullmatch("".join(words(name)))
    return found is not None and "z" in found.groups()


def target_elevations(table: Table, asked: str | None, about: dict[str, Any], rules: LabRules, naming: str) -> Floats:
    """Return the targets' elevations.

    They are in the samples' column and unit, which ``about`` describes, unless another column is ``asked`` for.
    ``naming`` is the option that asks.
    """
    if asked is None:
        if not matches(about["column"], table.names):
            offer_heights(table, "z")
        same = [name for name in table.names if folded(name) == folded(about["column"])]
        plain = [name for name in table.names if folded(name) == "z"]
        if not (found := same or plain or list(filter(_is_z_of_centroid, table.names))):
            cause = (
                f"{table.label} has no column {about['column']!r}, and in three dimensions it needs elevations. "
                f"Its columns are: {listed(table.names)}."
            )
            raise InputError(advised(cause, remedy(f"name their column with {option(naming)}", needs=[naming])))
        asked = found[0]
    name = elevation_column(table, asked)
    values, factor = read_elevations(table, name, np.arange(len(table.rows)), rules), about["factor"]
    if folded(name) != folded(about["column"]):
        unit, size = length_unit_in(name), about["metres_per_unit"]
        is_depth = _DEPTH.fullmatch("".join(words(name))) and np.nanmedian(values) > 0
        factor = (METRES[unit] / size if unit and size else abs(factor)) * (-1 if is_depth else 1)
        feedback.note(f"The elevations of {table.label} are {name!r}{f' times {factor:.6g}' * (factor != 1)}.")
    return values * factor


def read_holes(
    table: Table, given: str | None, positions: Integers, locations: Floats, taken: list[str]
) -> tuple[Integers, str | None, tuple[str, ...]]:
    """Each sample's hole as a number from 0, and the column and the names, if a column said so."""
    named = find_column(table, _NAMED_HOLE, given, "hole", taken)
    if (name := named or find_column(table, _PERHAPS_HOLE, None, "", taken)) is not None:
        labels = read_labels(table, name)
        codes = labels.codes[positions]
        blank = codes < 0
        holes = np.unique(np.where(blank, codes.max() + 1 + np.cumsum(blank), codes), return_inverse=True)[1]
        if named or _lie_in_lines(locations, holes):
            if blank.any():
                feedback.note(
                    f"{name!r} is blank in {feedback.counted(int(blank.sum()), 'sample')}; each stands alone."
                )
            if given is None:
                feedback.note(f"The holes are named by {name!r} ({option('hole')}).")
            return holes, name, tuple(labels.names[code] for code in np.unique(codes[~blank]))
    holes = pd.factorize(infer_holes(locations))[0]
    if (count := int(holes.max()) + 1) < len(holes):
        feedback.note(f"No column names the holes ({option('hole')}). By how they lie, the samples form {count:,}.")
    return holes, None, ()


def _lie_in_lines(locations: Floats, holes: Integers) -> bool:
    """A column called site or id may name holes, single samples, or whole deposits."""
    offsets, sizes = locations - hole_centres(locations, holes)[holes], np.bincount(holes)
    if np.median(sizes[holes]) < 2:
        return False
    scatter = np.zeros((len(sizes), 3, 3))
    np.add.at(scatter, holes, offsets[:, :, None] * offsets[:, None])
    spreads = np.linalg.eigvalsh(scatter)
    return bool(np.mean((spreads[:, 1] <= 0.05 * spreads[:, 2])[holes]) > 0.8)
