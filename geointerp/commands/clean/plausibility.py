"""Whether derived speeds and yields are those of a harvest. If they are not, some unit was misjudged."""

import numpy as np

from geointerp import feedback
from geointerp.commands.clean.columns import logged_yield
from geointerp.commands.clean.reading import Readings
from geointerp.fieldwork.sensors.robust import typical
from geointerp.geodata.reading.stated import yield_unit_in
from geointerp.geodata.units import kilograms_per
from geointerp.numerics.arrays import Floats
from geointerp.remedies import option

_SLOWEST = 0.15  # metres a second
_FASTEST = 10
_LEAST_YIELD = 0.1  # tonnes a hectare
_MOST_GRAIN = 25  # the best fields of maize average less
_MOST_OF_ANY_CROP = 250  # sugar cane
_WETTEST_GRAIN = 45  # percent; silage and roots are wetter
_AGREEMENT = 1.3  # a monitor's own yield may be stated at another moisture


def check_speed(speeds: Floats) -> None:
    """Warn if the usual speed, in metres a second, is not a harvester's."""
    usual = typical(speeds[speeds > 0])
    if not _SLOWEST <= usual <= _FASTEST:
        feedback.warn(
            f"The usual speed comes to {3.6 * usual:.3g} km/h, which is no harvester's, so the yields are as far out. "
            "Times are taken to be in seconds, unless a column's name states another unit, as 'Time (ms)' does."
        )


def check_yield(yields: Floats, log: Readings) -> None:
    """Warn if the usual yield, in kilograms a square metre, is impossible, or is not the one that was logged."""
    usual = 10 * typical(yields[yields > 0])
    remedy = f"Check {option('flow_unit')}, {option('swath')} and the unit of the times"
    name = logged_yield(log.table)
    logged = None if name is None else _usual_logged(name, log)
    if logged is not None:
        if not 1 / _AGREEMENT < usual / logged < _AGREEMENT:
            feedback.warn(
                f"The flow gives about {usual:.3g} t/ha, and {name!r} {logged:.3g} t/ha. {remedy}, or clean the "
                f"logged yield with {option('value', name)}"
            )
    elif not _LEAST_YIELD <= usual <= (_MOST_GRAIN if _is_grain(log) else _MOST_OF_ANY_CROP):
        feedback.warn(f"The usual yield comes to {usual:.3g} t/ha, which is not plausible. {remedy}.")


def _usual_logged(name: str, log: Readings) -> float | None:
    """Return the usual value of a column of yields in tonnes a hectare, if its name states its unit."""
    unit = yield_unit_in(name)
    if unit is None:
        return None
    values = log.table.numbers(name).values[log.positions]
    positive = values[values > 0]
    return 10 * kilograms_per(unit) * typical(positive) if len(positive) else None


def _is_grain(log: Readings) -> bool:
    if log.columns.moisture is None:
        return False
    moisture = log.table.numbers(log.columns.moisture).values
    return bool(np.any(moisture > 0)) and typical(moisture[moisture > 0]) < _WETTEST_GRAIN
