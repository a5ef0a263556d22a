"""What turns a concentration into a stock: its unit, and the mass of fine earth in each horizon."""

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.reading.lab import LabRules
from geointerp.geodata.reading.names import listed
from geointerp.geodata.reading.numbers import Cell
from geointerp.geodata.reading.stated import density_unit_in, grade_unit_in
from geointerp.geodata.survey.logs.checks import Sheet
from geointerp.geodata.survey.logs.grades import read_densities
from geointerp.geodata.survey.logs.intervals import read_ranges
from geointerp.geodata.units import GRADES, kilograms_per
from geointerp.numerics.arrays import Floats
from geointerp.remedies import option

_TONNES_A_HECTARE = 100  # in a layer of 1 cm at 1 g/cm³
_FEW_STONES = 5  # percent
_DENSEST = 2.7  # g/cm³: rock without pores


def concentration_units(names: tuple[str, ...], given: str | None) -> dict[str, str]:
    """The unit of each value that can have a stock. A name that states one is believed."""
    units = {name: unit for name in names if (unit := grade_unit_in(name) or given)}
    if given and all(GRADES[unit] != GRADES[given] for unit in units.values()):
        raise InputError(
            f"{option('concentration_unit')} is {given}, but the names of {listed(names)} state another unit."
        )
    if not units:
        raise InputError(
            f"A stock needs the unit of {listed(names)}. Give {option('concentration_unit')}: percent, g/kg, mg/kg."
        )
    for name in names:
        if name in units:
            feedback.note(f"The stocks of {name!r} are in t/ha, from values in {units[name]}.")
        else:
            feedback.note(f"{name!r} has no stocks, since its name states no unit ({option('concentration_unit')}).")
    return units


def fine_earth(sheet: Sheet, density: str, stones: str | None, rules: LabRules) -> Floats:
    """For each row, the tonnes of fine earth in a hectare, for each centimetre of depth."""
    densities = read_densities(sheet, density, rules)
    unit = density_unit_in(density)
    if unit is not None:
        densities = densities * (kilograms_per(unit) / 1000)
    elif np.nanmedian(densities) > 300:
        feedback.note(f"{density!r} is taken to be in kg/m³.")
        densities = densities / 1000
    if np.nanmedian(densities) > _DENSEST:
        raise InputError(f"{density!r} is about {np.nanmedian(densities):.3g}. Convert it to g/cm³.")
    sheet.report(densities > _DENSEST, f"where {density!r} is denser than rock", "kept, but check it", alarming=True)
    sheet.report(np.isnan(densities), f"with no {density!r}", "a gap, as far as stocks go")
    if stones is None:
        return densities * _TONNES_A_HECTARE
    shares = _percentages(sheet, stones)
    sound = (shares >= 0) & (shares <= 100)
    is_blank = sheet.table.numbers(stones).are(Cell.BLANK, Cell.ABSENT)
    is_stony = sound.any() and np.median(shares[sound]) > _FEW_STONES
    action = "taken as free of stones, which gives the greatest stock"
    sheet.report(is_blank, f"with no {stones!r}", action, alarming=bool(is_stony))
    sheet.report(~sound & ~is_blank, f"where {stones!r} is not a percentage", action, alarming=True)
    if 0 < shares[sound].max(initial=0) < 1:
        feedback.warn(f"{stones!r} is always under 1, and is read as a percentage. Multiply a fraction by 100.")
    return densities * _TONNES_A_HECTARE * (1 - np.where(sound, shares, 0) / 100)


def _percentages(sheet: Sheet, name: str) -> Floats:
    """Return a column of percentages, which may be classes: 35-60 is its middle, <5 is 2.5, and >60 is 60."""
    numbers = sheet.table.numbers(name)
    shares = np.where(numbers.are(Cell.BELOW), numbers.values / 2, numbers.values)
    ranges = read_ranges(sheet.table, name)
    if ranges is not None:
        shares = np.where(np.isnan(shares), (ranges.tops + ranges.bottoms) / 2, shares)
    if np.isnan(shares).all() and numbers.are(Cell.UNREADABLE).any():
        raise InputError(f"{name!r} in {sheet.table.label} does not hold percentages.")
    is_class = ~np.isnan(shares) & ~numbers.are(Cell.NUMBER)
    sheet.report(is_class, f"where {name!r} is a range or a limit", "taken at the range's middle, or at a lower limit")
    return shares
