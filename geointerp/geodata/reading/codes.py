"""Names that look like numbers, such as the seams 1.1 and 1.10 or the field 01. They keep their spelling."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.geodata.reading.names import as_label, folded
from geointerp.geodata.reading.numbers import distinct_cells
from geointerp.geodata.reading.quoting import cell_text
from geointerp.geodata.reading.table import Table
from geointerp.numerics.arrays import Integers

_NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?", re.ASCII)
_WHOLE = re.compile(r"-?(0|[1-9]\d{0,14})([.,]0+)?", re.ASCII)


def spelt(table: Table, name: str) -> pd.Series:
    """Return a column of names. Those of a text file are numbers only if that loses nothing of their spelling."""
    cells = table.column(name)
    if table.typed:
        return cells
    texts = table.as_typed(name)
    return cells if cells.dtype.kind in "fiu" and are_plain_numbers(texts) else texts


def are_plain_numbers(cells: pd.Series) -> bool:
    """Return whether every cell is a number, or is spelt as its number would be.

    Whole numbers may all end in ".0", since many programs write them so.
    """
    if cells.dtype.kind in "fiu":
        return True
    labels = [label for label in map(as_label, distinct_cells(cells)[1]) if label]
    if all(map(_WHOLE.fullmatch, labels)):
        return True
    return all(_shortest(label) == label.replace(",", ".") for label in labels)


def places_among(names: Sequence[str], known: Sequence[str]) -> Integers:
    """Return each name's place in ``known``, or -1. Case counts only between names that differ in nothing else.

    A layer may store as the number 1 what a table spells 01. Such a pair is matched if neither has another partner.
    """
    places = {folded(name): place for place, name in enumerate(known)}
    exact = {name: place for place, name in enumerate(known)}
    found = np.array([exact.get(name, places.get(folded(name), -1)) for name in names], np.intp)
    if (found >= 0).all():
        return found
    partners = _by_number(known)
    for number, bearers in _by_number(names).items():
        if len(bearers) > 1 or len(partners[number]) != 1 or found[bearers[0]] >= 0:
            continue
        name = names[bearers[0]]
        partner = known[partners[number][0]]
        if number in (name, partner):
            found[bearers[0]] = partners[number][0]
            say = feedback.warn if "." in number else feedback.note  # 1.1 and 1.10 may well be two seams
            say(f"{name!r} and {partner!r} are taken to be one name, since they are the same number.")
    return found


def places_of_cells(cells: pd.Series | np.ndarray, known: Sequence[str]) -> Integers:
    """Return the place in ``known`` of the name in each cell, or -1 for a blank or another name."""
    codes, distinct = distinct_cells(pd.Series(cells))
    return np.append(places_among([cell_text(cell) for cell in distinct], known), -1)[codes]


def _by_number(names: Sequence[str]) -> defaultdict[str, list[int]]:
    """Return the places of the names that are numbers, under the shortest spelling of each number."""
    bearers: defaultdict[str, list[int]] = defaultdict(list)
    for place, name in enumerate(names):
        number = _shortest(name)
        if number is not None:
            bearers[number].append(place)
    return bearers


def _shortest(text: str) -> str | None:
    """Return the label that a text would get if it were stored as a number, or None if it is no number."""
    return as_label(float(text.replace(",", "."))) if _NUMBER.fullmatch(text) else None
