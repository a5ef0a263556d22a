"""Yield from grain flow: yield = flow * seconds * (100 - moisture) / (100 - standard) / (distance * swath)."""

from typing import NamedTuple

import numpy as np

from geointerp import feedback
from geointerp.commands.clean.plausibility import check_speed, check_yield
from geointerp.commands.clean.reading import Readings
from geointerp.commands.options.cleaning import CleanOptions
from geointerp.errors import InputError
from geointerp.fieldwork.sensors.robust import typical
from geointerp.geodata.reading.stated import flow_unit_in, length_unit_in, rate_in
from geointerp.geodata.survey.grid_unit import metres_for_amounts
from geointerp.geodata.units import ACRE, METRES, POUND, kilograms_per
from geointerp.numerics.arrays import Floats
from geointerp.remedies import option

_STANDARD_MOISTURE = 15.5
_SPELT = {"m": "metres", "cm": "centimetres", "mm": "millimetres", "ft": "feet", "in": "inches"}
_SLOWEST_IN_FEET = 3  # a second
_MISMATCH = 1.45  # the closest units, centimetres and inches, are 2.54 apart


class Harvest(NamedTuple):
    """The two factors of a yield. Grain reaches the sensor late, and the ground was covered on time."""

    flow: Floats  # at the standard moisture
    scale: Floats
    unit: str


def harvest_of(log: Readings, options: CleanOptions) -> Harvest:
    """Return the factors of each reading's yield, and warn if the speeds or the yields are not those of a harvest."""
    metres = metres_for_amounts(log.crs, log.grid_unit, is_confirmed=_moves_in_metres(log))
    speed, distance_unit = _speed(log, options, metres)
    swath, swath_unit = _swath(log, options, metres)
    kilograms = kilograms_per(_flow_unit(log, options, distance_unit, swath_unit))
    covered = np.where((speed > 0) & (swath > 0), speed * swath, np.nan)
    flow = log.values * _dry_share(log, options)
    check_speed(speed)
    check_yield(flow * kilograms / covered, log)
    if options.bushel:
        return Harvest(flow, kilograms * (ACRE / (options.bushel * POUND)) / covered, "bu/ac")
    return Harvest(flow, kilograms * 10.0 / covered, "t/ha")


def _moves_in_metres(log: Readings) -> bool:
    """Return whether the positions move at a harvester's pace if they are in metres, and too slowly if in feet."""
    return bool(log.track and log.interval and log.track.step / log.interval < _SLOWEST_IN_FEET)


def _flow_unit(log: Readings, options: CleanOptions, distance_unit: str | None, swath_unit: str | None) -> str:
    """Return the unit of the flow: as given, as its name states, or as goes with the units of the lengths."""
    name = log.columns.reading
    stated = flow_unit_in(name)
    if options.flow_unit is not None:
        if stated not in (None, options.flow_unit):
            feedback.warn(f"{name!r} is named as if in {stated}, and {option('flow_unit', options.flow_unit)} is used.")
        return options.flow_unit
    if stated is not None:
        feedback.note(f"The flow is in {stated}, as its name states.")
        return stated
    if rate := rate_in(name):
        raise InputError(
            f"{name!r} is in {rate}, which is not a known mass over a time.",
            remedies=[f"give its unit with {option('flow_unit')} (t is the tonne, and st the short ton)"],
        )
    are_imperial = [unit in ("ft", "us-ft", "in") for unit in (distance_unit, swath_unit) if unit]
    unit = "lb/s" if are_imperial and are_imperial[0] else "kg/s"
    if len(set(are_imperial)) > 1:
        feedback.warn(
            f"The distance is in {distance_unit} and the swath in {swath_unit}, so the unit of the flow is in doubt. "
            f"It is taken to be {unit}; confirm it with {option('flow_unit')}."
        )
    else:
        feedback.note(f"The flow is taken to be in {unit} ({option('flow_unit')}).")
    return unit


def _speed(log: Readings, options: CleanOptions, metres: float) -> tuple[Floats, str | None]:
    """Return the speeds in metres a second, and the unit of the distances if a column gave them."""
    track = log.track
    distance = log.each_own(log.columns.distance)
    seconds = log.durations()
    if seconds is None and log.interval is None:
        raise InputError(
            f"A yield from {option('flow')} needs the seconds that each reading covers. Give {option('interval')} or "
            f"{option('time')}."
        )
    if seconds is None:
        seconds = np.full(len(log.values), log.interval)
    if distance is not None:
        measured = track.step * metres if track else None
        unit = _unit("distance", log.columns.distance, typical(distance[distance > 0]), measured, options)
        return distance * METRES[unit] / seconds, unit
    if track is None:
        raise InputError(
            f"There are no recognisable passes to measure distances along. Give a column with {option('distance')}."
        )
    return track.speed * metres / (log.interval or seconds), None


def _swath(log: Readings, options: CleanOptions, metres: float) -> tuple[Floats, str | None]:
    """Return the swaths in metres, and their unit if they were given."""
    given = log.columns.swath
    spacing = log.track.spacing * metres if log.track else None
    name = given if isinstance(given, str) else None
    widths = np.full(len(log.values), given) if isinstance(given, float) else log.numbers(name)
    if widths is None:
        if spacing is None:
            raise InputError(
                f"There are no recognisable passes to measure the swath between. Give it with {option('swath')}."
            )
        feedback.note(f"The swath is taken to be the spacing of the passes, {spacing:.3g} m ({option('swath')}).")
        return np.full(len(log.values), spacing), None
    unit = _unit("swath", name, typical(widths[widths > 0]), spacing, options)
    return widths * METRES[unit], unit


def _unit(role: str, name: str | None, usual: float, measured: float | None, options: CleanOptions) -> str:
    """Return the unit of a length: as given or named, or else that in which it is the ``measured`` metres."""
    stated = options.length_unit or length_unit_in(name)
    if measured is None:
        if stated is None:
            raise InputError(
                f"There are no recognisable passes to show the unit of the {role}. Give {option('length_unit')}."
            )
        return stated
    misfits = {unit: abs(np.log(usual * size / measured)) for unit, size in METRES.items()}
    unit = stated or min(_SPELT, key=misfits.__getitem__)
    if misfits[unit] > np.log(_MISMATCH):
        problem = f"The {role} is usually {usual:.4g}, but the positions show {measured:.3g} m"
        if stated is None:
            raise InputError(f"{problem}, which fits no unit. Check {option(role)}, or give {option('length_unit')}.")
        feedback.warn(f"{problem}. Check {option('length_unit', unit)}.")
    elif stated is None:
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
