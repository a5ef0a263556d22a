"""Degrees whose minutes, seconds or hemisphere are in other columns, or in the column's name."""

import re

import numpy as np

from geointerp import feedback
from geointerp.geodata.reading.axes import Pair, axis_of
from geointerp.geodata.reading.names import folded, words
from geointerp.geodata.reading.numbers import Cell, distinct_cells
from geointerp.geodata.reading.table import Table
from geointerp.numerics.arrays import Flags, Floats

_FRACTIONS = ((60, {"min", "mins", "minute", "minutes", "m"}), (3600, {"sec", "secs", "second", "seconds", "s"}))
_SIDES = {"x": (("e", "east"), ("w", "west")), "y": (("n", "north"), ("s", "south"))}
_HEMISPHERE = re.compile(r"n ?s|e ?w|.*\bhemi?(sphere)?\b.*")


def completed_degrees(table: Table, pair: Pair, values: Floats, axis: str) -> Floats:
    name, partner = (pair.x, pair.y) if axis == "x" else (pair.y, pair.x)
    related = [
        other for other in table.names if other != name and (kind := axis_of(other)) and kind[:2] == (axis, "degrees")
    ]
    used = []
    whole = not np.any(np.nan_to_num(values) % 1)
    for divisor, spellings in _FRACTIONS if whole else ():
        if part := next((other for other in related if spellings & set(words(other))), None):
            numbers = table.numbers(part)
            fraction = np.where(numbers.are(Cell.BLANK), 0, numbers.values) / divisor
            values = np.where(np.signbit(values) | (fraction < 0), -1.0, 1.0) * (np.abs(values) + np.abs(fraction))
            used.append(part)
    for other in table.names:
        may_be_side = other not in used and (other in related or _HEMISPHERE.fullmatch(" ".join(words(other))))
        if may_be_side and (negative := _negative_side(table, other, axis)) is not None:
            values = np.where(negative, -np.abs(values), values)
            used.append(other)
    if used:
        feedback.note(f"{name!r} is read together with {' and '.join(map(repr, used))}.")
    # In lon_s and lat_s, the letter is no hemisphere.
    elif (set(words(name)) - set(words(partner))) & set(_SIDES[axis][1]) and not (values < 0).any():
        feedback.warn(f"{name!r} is counted to the {_SIDES[axis][1][1]}, as its name says, so its values are negated.")
        return -values
    return values


def _negative_side(table: Table, name: str, axis: str) -> Flags | None:
    """Which rows are west or south, if the column holds nothing but this axis's hemispheres."""
    codes, distinct = distinct_cells(table.column(name))
    labels, (positive, negative) = [folded(cell) for cell in distinct], _SIDES[axis]
    if not any(labels) or not set(labels) <= {"", *positive, *negative}:
        return None
    return np.array([*(label in negative for label in labels), False])[codes]
