"""Names of holes, profiles and rocks: always text, and matched as leniently as is safe."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from geointerp.geodata.reading.names import as_label, folded
from geointerp.geodata.reading.numbers import ascii_digits, distinct_cells
from geointerp.geodata.reading.table import Table
from geointerp.numerics.arrays import Flags, Integers

_NO_NAME = {"", "n/a", "nan", "null", "#n/a", "-", '"'}


@dataclass(frozen=True)
class Labels:
    codes: Integers  # each row's place in ``names``, or -1
    names: list[str]

    def texts(self, positions: Integers | slice = slice(None)) -> np.ndarray:
        return np.array([*self.names, ""], object)[self.codes[positions]]

    def mapped(self, targets: Integers) -> Integers:
        """Each row's entry in ``targets``, which has one for each name; -1 for a row with no name."""
        return np.append(targets, -1)[self.codes]

    def ignoring_case(self) -> "Labels":
        """Under the commonest spelling of each name."""
        counts = np.bincount(self.codes[self.codes >= 0], minlength=len(self.names))
        spelling = {folded(self.names[i]): self.names[i] for i in np.argsort(-counts, kind="stable")[::-1]}
        return _distinct(self.codes, [spelling[folded(name)] for name in self.names])

    def filled_down(self, continues: Flags) -> "Labels":
        """A row with no name takes that of the row above, if it ``continues`` that row."""
        source = np.where((self.codes < 0) & continues, 0, np.arange(len(self.codes)))
        return Labels(self.codes[np.maximum.accumulate(source)], self.names)


def read_labels(table: Table, column: str) -> Labels:
    """As typed, since 007 and 7, or 1.1 and 1.10, may be two holes."""
    codes, distinct = distinct_cells(table.as_typed(column))
    return _distinct(codes, [as_label(cell) for cell in distinct])


def _distinct(codes: Integers, names: list[str]) -> Labels:
    merged, kept = pd.factorize(np.array([None if name.lower() in _NO_NAME else name for name in names], object))
    return Labels(np.append(merged, -1)[codes], list(kept))


def _skeleton(name: str) -> tuple[str, ...]:
    """DH-007, dh 7 and DH7 have one skeleton; B1-01 and B11 have two."""
    parts = re.findall(r"\d+|[^\W\d_]+", re.sub(r"^(\d+)\.0$", r"\1", ascii_digits(name)))
    return tuple(part.lstrip("0") for part in parts)


def match_names(names: Sequence[str], known: Sequence[str]) -> tuple[Integers, Flags]:
    """Each name's place in ``known``, or -1; and which were not spelt the same. One that fits two fits neither."""
    exact = {name: place for place, name in enumerate(known)}
    places = np.array([exact.get(name, -1) for name in names], int)
    respelt = places < 0
    forms: tuple[Callable[[str], Hashable], ...] = (folded, _skeleton)
    for form in forms:
        if len(unmatched := np.flatnonzero(places < 0)):
            bearers: dict[Hashable, int] = {}
            for place, key in enumerate(map(form, known)):
                bearers[key] = -1 if key in bearers else place
            places[unmatched] = [bearers.get(form(names[i]), -1) for i in unmatched.tolist()]
    return places, respelt & (places >= 0)
