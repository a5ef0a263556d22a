"""Secondaries that cannot help, and the scale on which each of the others is used."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geointerp import feedback
from geointerp.engines.cokriging.readings import Readings
from geointerp.engines.scales import TRANSFORMS, BoxCox, NormalScore, likeliest_power, skewness, symmetrising_offset
from geointerp.errors import InputError, LimitError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import at_most, diameter
from geointerp.remedies import option, remedy
from geointerp.variogram.coregionalization import Variable
from geointerp.variogram.fitting import MIN_SAMPLES

MOST_SECONDARIES = 8
_FAR = 0.25  # of the survey's diameter
_COMPARED = 5000
# A copy correlates this well at five shared places, or has the same order among this many distinct values.
_SAME, _ENOUGH_FOR_ORDER = 0.99999, 25
SKEWED, _VERY_SKEWED, _KURTOSIS = 0.5, 1.0, 7.0


def usable(secondary: Sequence[Readings], locations: Floats, values: Floats, *, needed: bool) -> list[Readings]:
    """Leave out the rest, with a warning. If one is ``needed`` and none is left, the warnings are the error."""
    if len(secondary) > MOST_SECONDARIES:
        instead = remedy(f"; what is known at every target can be a {option('covariate')} instead", needs=["covariate"])
        raise LimitError(
            f"Co-kriging takes at most {MOST_SECONDARIES} secondaries, not {len(secondary)}. Keep those that correlate "
            f"best with the value{instead}."
        )
    kept: list[Readings] = []
    faults = []
    for each in secondary:
        if fault := _fault(each, locations, values, kept):
            faults.append(f"The secondary {each.name!r} {fault}")
        else:
            kept.append(each)
    if needed and not kept:
        raise InputError(
            " ".join(faults) or f"Co-kriging needs a {option('secondary')}: another variable that was measured."
        )
    for fault in faults:
        feedback.warn(f"{fault} It is left out.")
    return kept


def _fault(readings: Readings, locations: Floats, values: Floats, others: Sequence[Readings]) -> str | None:
    own = readings.values
    if len(own) < MIN_SAMPLES:
        return f"has {feedback.counted(len(own), 'reading')}, and it takes {MIN_SAMPLES}."
    if np.ptp(own) <= 1e-12 * np.abs(own).max():
        return f"is constant: it is {own[0]:g} at every reading, so it says nothing about the value."
    nearest, width = readings.layout.nearest.distances(locations).min(), diameter(locations)
    if nearest > _FAR * width:
        return (
            f"lies nowhere near the samples: its nearest reading is {nearest:.4g} from them, and the survey is "
            f"{width:.4g} across. Check its coordinates and its CRS."
        )
    if _copies(readings, locations, values):
        return (
            "is a copy of the value wherever both were measured, perhaps on another scale. It would hand validation "
            "the answers. If it is the same quantity at more places, put those in the value's column."
        )
    copied = next((each for each in others if _copies(readings, each.points.locations, each.values)), None)
    return f"is a copy of {copied.name!r} wherever both were measured, perhaps on another scale." if copied else None


def at_shared_places(readings: Readings, locations: Floats, values: Floats) -> tuple[Floats, Floats, Floats]:
    """Those of ``locations`` that have a reading, their ``values``, and the readings."""
    if not len(readings.values):
        return locations[:0], values[:0], readings.values
    rows = readings.layout.nearest_rows(locations)
    shared = (readings.points.locations[rows] == locations).all(axis=1)
    return locations[shared], values[shared], readings.values[rows[shared]]


def _copies(readings: Readings, locations: Floats, values: Floats) -> bool:
    some = at_most(len(values), _COMPARED)
    _, first, second = at_shared_places(readings, locations[some], values[some])
    ranks = [np.unique(each, return_inverse=True)[1] for each in (first, second)]
    if len(first) < MIN_SAMPLES or (distinct := 1 + min(each.max() for each in ranks)) < 2:
        return False
    is_in_order = (ranks[0] == ranks[1]).all() or (ranks[0] == ranks[1].max() - ranks[1]).all()
    return bool(abs(np.corrcoef(first, second)[0, 1]) > _SAME or (is_in_order and distinct >= _ENOUGH_FOR_ORDER))


def choose_scale(readings: Readings, values: Floats) -> Variable:
    """``values`` are on the scale where they are kriged.

    The model is linear, so a skewed secondary is straightened, unless the value has been left skewed too. Normal
    scores serve where Box-Cox cannot, as for a sensor's spikes.
    """
    own, transform = readings.values, readings.transform
    if transform not in (None, "none", *TRANSFORMS):
        raise InputError(f"Unknown transform {transform!r}. Choose from: none, {', '.join(TRANSFORMS)}.")
    if transform is None and abs(skewness(values)) >= _VERY_SKEWED:
        return Variable(readings.name)
    if transform is None:
        plain = choose_scale(replace(readings, transform="box-cox" if skewness(own) > SKEWED else "none"), values)
        return Variable(readings.name, "normal-score") if _is_far_from_normal(on_scale(own, plain)) else plain
    if transform in ("none", "normal-score"):
        return Variable(readings.name, None if transform == "none" else transform)
    offset = 0.0 if own.min() > 0 else symmetrising_offset(own)
    return Variable(
        readings.name, transform, offset or None, likeliest_power(own + offset) if transform != "log" else None
    )


def _is_far_from_normal(values: Floats) -> bool:
    return bool(
        abs(skewness(values)) > _VERY_SKEWED or np.mean((values - values.mean()) ** 4) > _KURTOSIS * values.var() ** 2
    )


def on_scale(values: Floats, variable: Variable) -> Floats:
    if variable.transform is None:
        return values
    if variable.transform == "normal-score":
        scale = NormalScore.of(values)
        return np.interp(values, scale.values, scale.scores)
    offset = variable.offset or 0.0
    if values.min() + offset <= 0:
        raise InputError(
            f"The model takes the secondary {variable.name!r} on the {variable.transform} scale, which its value "
            f"{values.min():g} is too low for. Fit the model again."
        )
    return BoxCox(variable.power or 0.0, offset).forward(values)
