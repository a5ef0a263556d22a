"""Yield from grain flow: yield = flow * seconds * (100 - moisture) / (100 - standard) / (distance * swath)."""

from typing import NamedTuple

import numpy as np

from geointerp import feedback
from geointerp.commands.clean.reading import Readings
from geointerp.commands.options.cleaning import METRES, CleanOptions
from geointerp.errors import InputError
from geointerp.fieldwork.sensors.robust import typical
from geointerp.geodata.crs.systems import metres_per_unit
from geointerp.numerics.arrays import Floats
from geointerp.remedies import option

_POUND, _ACRE, _STANDARD_MOISTURE = 0.45359237, 4046.8564224, 15.5
_SPELT = {"m": "metres", "cm": "centimetres", "mm": "millimetres", "ft": "feet", "in": "inches"}
_MISMATCH = 1.45  # the closest units, centimetres and inches, are 2.54 apart


class Harvest(NamedTuple):
    """The two factors of a yield. Grain reaches the sensor late, and the ground was covered on time."""

    flow: Floats  # at the standard moisture
    scale: Floats
    unit: str


def harvest_of(log: Readings, options: CleanOptions) -> Harvest:
    metre = metres_per_unit(log.crs) or 1.0
    (speed, distance_unit), (swath, swath_unit) = _speed(log, options, metre), _swath(log, options, metre)
    flow_unit = options.flow_unit or ("lb/s" if {distance_unit, swath_unit} & {"ft", "in"} else "kg/s")
    if options.flow_unit is None:
        feedback.note(f"The flow is taken to be in {flow_unit} ({option('flow_unit')}).")
    kilograms = _POUND if flow_unit == "lb/s" else 1.0
    per_kg_m2, unit = (_ACRE / (options.bushel * _POUND), "bu/ac") if options.bushel else (10.0, "t/ha")
    covered = np.where((speed > 0) & (swath > 0), speed * swath, np.nan)
    return Harvest(log.values * _dry_share(log, options), kilograms * per_kg_m2 / covered, unit)


def _speed(log: Readings, options: CleanOptions, metre: float) -> tuple[Floats, str]:
    """In metres a second, and the unit that the distances were in."""
    track, distance, seconds = log.track, log.each_own(log.columns.distance), log.each_own(log.columns.interval)
    if seconds is None and log.interval is None:
        raise InputError(
            f"A yield from {option('flow')} needs the seconds that each reading covers. Give {option('interval')} or "
            f"{option('time')}."
        )
    if seconds is None:
        seconds = np.full(len(log.values), log.interval)
    seconds = np.where(seconds > 0, seconds, np.nan)
    if distance is not None:
        unit = _unit("distance", typical(distance[distance > 0]), track.step * metre if track else None, options)
        return distance * METRES[unit] / seconds, unit
    if track is None:
        raise InputError(
            f"There are no recognisable passes to measure distances along. Give a column with {option('distance')}."
        )
    return track.speed * metre / (log.interval or seconds), "m"


def _swath(log: Readings, options: CleanOptions, metre: float) -> tuple[Floats, str]:
    """In metres, and the unit that it was in."""
    given, spacing = log.columns.swath, log.track.spacing * metre if log.track else None
    widths = np.full(len(log.values), given) if isinstance(given, float) else log.numbers(given)
    if widths is None:
        if spacing is None:
            raise InputError(
                f"There are no recognisable passes to measure the swath between. Give it with {option('swath')}."
            )
        feedback.note(f"The swath is taken to be the spacing of the passes, {spacing:.3g} m ({option('swath')}).")
        return np.full(len(log.values), spacing), "m"
    unit = _unit("swath", typical(widths[widths > 0]), spacing, options)
    return widths * METRES[unit], unit


def _unit(role: str, usual: float, measured: float | None, options: CleanOptions) -> str:
    """The unit in which the ``usual`` length is what the positions show, in metres."""
    if measured is None:
        if options.length_unit is None:
            raise InputError(
                f"There are no recognisable passes to show the unit of the {role}. Give {option('length_unit')}."
            )
        return options.length_unit
    misfits = {unit: abs(np.log(usual * size / measured)) for unit, size in METRES.items()}
    unit = options.length_unit or min(misfits, key=misfits.__getitem__)
    if misfits[unit] > np.log(_MISMATCH):
        problem = f"The {role} is usually {usual:.4g}, but the positions show {measured:.3g} m"
        if options.length_unit is None:
            raise InputError(f"{problem}, which fits no unit. Check {option(role)}, or give {option('length_unit')}.")
        feedback.warn(f"{problem}. Check {option('length_unit', unit)}.")
    elif options.length_unit is None:
        feedback.note(
            f"The {role} is taken to be in {_SPELT[unit]}, which fits the positions ({option('length_unit')})."
        )
    return unit


def _dry_share(log: Readings, options: CleanOptions) -> Floats | float:
    name = log.columns.moisture
    if (moisture := log.numbers(name)) is None:
        if options.standard_moisture is not None:
            raise InputError(
                f"{option('standard_moisture')} needs a column of moisture. Name it with {option('moisture')}."
            )
        feedback.note(
            f"There is no column of moisture, so the yield is that of the grain as cut ({option('moisture')})."
        )
        return 1.0
    standard = options.standard_moisture
    sound = (moisture > 0) & (moisture < 100)
    if not (usual := typical(moisture[sound])) > 1:
        raise InputError(f"{name!r} does not hold moisture in percent, such as 17.5. Check {option('moisture')}.")
    if not sound.all():
        lost = feedback.counted(int((~sound).sum()), "reading")
        feedback.note(f"{lost} with no possible moisture took the usual {usual:.3g}%.")
    standard = _STANDARD_MOISTURE if standard is None else standard
    feedback.note(f"The yield is stated at {standard:g}% moisture ({option('standard_moisture')}).")
    return (100 - np.where(sound, moisture, usual)) / (100 - standard)
