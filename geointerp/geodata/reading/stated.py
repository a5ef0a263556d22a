"""The units that columns' names state, as in "From (ft)", "Cu_pct" or "Crop Flw(M)(tonne/h)"."""

import re
from collections.abc import Mapping
from itertools import pairwise

from geointerp.geodata.reading.names import folded, words


def _spellings(**units: str) -> dict[str, str]:
    """Return each unit under its own name and under its other spellings, which are parted by spaces."""
    return {word: unit for unit, others in units.items() for word in (unit, *others.split())}


LENGTH_WORDS = {
    **_spellings(m="metre metres meter meters metros м", ft="feet foot pies", cm="см", mm=""),
    **dict.fromkeys(("in", "inch", "inches"), "in"),
    **dict.fromkeys(("usft", "ftus"), "us-ft"),
}
_TIMES = _spellings(
    ms="msec millis millisecond milliseconds",
    s="sec secs second seconds",
    min="mins minute minutes",
    h="hr hrs hour hours",
    d="day days",
)
_MASSES = _spellings(g="gram grams", kg="kgs", t="tonne tonnes mt", lb="lbs pound pounds", st="shortton shorttons")
_AREAS = _spellings(m2="", ha="hectare", acre="ac")
_VOLUMES = _spellings(m3="", dm3="l", cm3="cc ml", ft3="")
# Over the words of a name. Those that hold another come first.
_GRADES = {
    "mg/kg": r"mg ?(per )?kg|[uμ]g g",
    "ppm": "ppm",
    "ppb": r"ppb|[uμ]g kg",
    "g/kg": r"g ?(per )?kg|mg g|permille|kg (per )?(t|tonne)",
    "g/t": r"gpt|g (per )?(t|mt|tonne)",
    "oz/t": r"opt|ozt|oz (per )?(t|st|ton)",
    "lb/t": r"lbs? (per )?(t|st|ton)",
    "percent": r"pct|perc|percent|pc|g 100 ?g|dag kg",
}
_OVER_MORE = "(ha|ac|acre|l|m2|m3|t|kg)"  # after which the words before were not a whole unit
_GLUED_LENGTH = re.compile(r"(?:from|to|top|bottom|depth|[ul]hdi)(ft|cm)")
_YIELD = re.compile(r"(dry|wet|vr)?(yield|yld)(dry|mas+d?|vol(dr)?|[0-9]*)|ertrag|rendement")
_DERIVED = re.compile(
    r"diff.*|delta|change|gain|resid.*|err.*|anom.*|log[0-9]*|ln|norm.*|rel.*|rec|recovery|slope|cv|rsd|total|sum|sat.*"
    r"|moist.*|water"
)


def length_unit_in(name: str | None) -> str | None:
    """Return the unit of length in a name such as 'From (ft)', 'depth_m' or 'TopCm'."""
    parts = _parts(name)
    if len(parts) == 1 and (glued := _GLUED_LENGTH.fullmatch(parts[0])):
        return glued[1]
    if "in" in parts[:-1] and not re.search(r"[(\[]in[)\]]", folded(name)):  # as in "Easting in UTM"
        parts = [part for part in parts if part != "in"]
    return next((LENGTH_WORDS[part] for part in reversed(parts[1:]) if part in LENGTH_WORDS), None)


def time_unit_in(name: str) -> str | None:
    """Return the unit of time that ends a name such as 'Interval (ms)'. 'Time of day' and 'h:m:s' state none."""
    parts = _parts(name)
    if ":" in name or not parts or parts[-2:-1] == ["of"]:
        return None
    return _TIMES.get(parts[-1])


def flow_unit_in(name: str) -> str | None:
    """Return the unit in a name such as 'Flow (lb/s)'."""
    return "t/h" if "tph" in words(name) else _mass_per(name, _TIMES)


def yield_unit_in(name: str) -> str | None:
    """Return the unit in a name such as 'Yield_t_ha'."""
    return _mass_per(name, _AREAS)


def density_unit_in(name: str) -> str | None:
    """Return the unit in a name such as 'BD (kg/m³)'."""
    return _mass_per(name, _VOLUMES)


def grade_unit_in(name: str) -> str | None:
    """Return the unit of a grade or a concentration in a name such as 'Au g/t' or 'OC_%'."""
    parts = words(name)
    if parts[:1] == ["mg"] and len(parts) > 2:  # magnesium, with a unit of its own
        parts = parts[1:]
    # On their own, or before another word, these are more often an option or a principal component.
    text = " ".join(part for i, part in enumerate(parts) if part not in ("opt", "pc") or 0 < i == len(parts) - 1)
    for unit, pattern in _GRADES.items():
        if re.search(rf"\b({pattern})\b(?! {_OVER_MORE}\b)", text):
            return unit
    return None


def value_unit_in(name: str) -> str | None:
    """Return the unit of a grade, a yield or a density that a name states."""
    return grade_unit_in(name) or yield_unit_in(name) or density_unit_in(name)


def is_yield(name: str) -> bool:
    """Return whether a column is named as a crop's yield is."""
    return any(map(_YIELD.fullmatch, words(name))) and not is_derived(name)


def is_derived(name: str) -> bool:
    """Return whether a column is named as a change, an error or a relative figure, which may have any value."""
    return any(map(_DERIVED.fullmatch, words(name)))


def rate_in(name: str) -> str | None:
    """Return the unit over a time that ends a name, such as ton/hr in 'Flow_ton_hr', whether or not it is known."""
    parts = [part for part in _parts(name) if part != "per"]
    return "/".join(parts[-2:]) if len(parts) > 2 and parts[-1] in _TIMES else None


def _parts(name: str | None) -> list[str]:
    return words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name or ""))


def _mass_per(name: str, measures: Mapping[str, str]) -> str | None:
    parts = [part for part in _parts(re.sub(r"(?i)short[ _]ton", "shortton", name)) if part != "per"]
    for mass, measure in reversed(list(pairwise(parts))):
        if mass in _MASSES and measure in measures:
            return f"{_MASSES[mass]}/{measures[measure]}"
    return None
