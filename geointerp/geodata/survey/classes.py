"""A column of classes, such as soil or rock types, as numbers that pass through the cleaning of any other value."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import InputError, LimitError
from geointerp.geodata.reading.codes import places_among, spelt
from geointerp.geodata.reading.columns import labels_of
from geointerp.geodata.reading.lab import LabRules
from geointerp.geodata.reading.names import folded, listed, natural_order
from geointerp.geodata.reading.table import Table
from geointerp.geodata.survey.covariates import MAX_CLASSES
from geointerp.geodata.survey.survey import Survey
from geointerp.geodata.writing.classes import NO_CLASS
from geointerp.remedies import option

_APART = 0.125  # added to the number that stands for a word, so that it is no code that a user would type
_RARE = 3  # samples


@dataclass(frozen=True)
class StandIns:
    """A column that was added to the table, with a number for each class of ``source``."""

    source: str
    column: str
    names: dict[float, str]

    def restored(self, survey: Survey) -> Survey:
        """With the classes that remain, numbered as a raster will hold them."""
        stand_ins, which = np.unique(survey.values, return_inverse=True)
        names = [self.names[each] for each in stand_ins.tolist()]
        if len(names) > MAX_CLASSES:
            raise LimitError(
                f"{self.source!r} has {len(names):,} classes, such as {listed(names[:3])}; the limit is "
                f"{MAX_CLASSES}. Merge some, or leave out {option('as_classes')} if these are measurements."
            )
        if _serve_as_numbers(names):
            numbers = [int(name) for name in names]
        else:
            ordered = sorted(names, key=lambda name: natural_order(folded(name)))
            numbers = [ordered.index(name) + 1 for name in names]
        counts = dict(zip(names, np.bincount(which).tolist(), strict=True))
        classes = dict(sorted(zip(numbers, names, strict=True)))
        summary = {
            key: each for key, each in survey.summary.items() if key not in ("mean", "std", "min", "max", "skewness")
        }
        summary |= {"value": self.source, "classes": {name: counts[name] for name in classes.values()}}
        values = np.array(numbers, float)[which]
        return replace(survey, name=self.source, values=values, classes=classes, summary=summary, unmerged=None)


def _serve_as_numbers(names: list[str]) -> bool:
    """Return whether the names are whole numbers that differ, and that a raster of classes can hold."""
    numbers = {int(name) for name in names if name.isascii() and name.isdigit()}
    return len(numbers) == len(names) and max(numbers) < NO_CLASS


def stand_ins(table: Table, name: str, rules: LabRules) -> StandIns:
    """Whole numbers and missing codes stand for themselves, so that the usual rules find the missing ones."""
    which, spellings = pd.factorize(labels_of(spelt(table, name), LabRules()))
    alike: dict[str, list[int]] = defaultdict(list)
    for place in np.argsort(-np.bincount(which[which >= 0]), kind="stable").tolist():
        alike[folded(spellings[place])].append(place)
    cells, names, codes = np.full(len(spellings) + 1, None, object), {}, set(map(folded, rules.codes))
    for place, (key, members) in enumerate(alike.items()):
        label = spellings[members[0]]
        is_whole = key.isascii() and key.removeprefix("-").isdigit() and len(key) < 15 and key == str(int(key))
        number = float(key) if is_whole else place + _APART
        cells[members], names[number] = label if key in codes and not is_whole else number, label
        if len(members) > 1:
            feedback.note(f"In {name!r}, {listed([spellings[each] for each in members])} are taken as one class.")
    column = f"{name} (class)"
    table.add(column, pd.Series(cells[which]).infer_objects(), is_height=False)
    return StandIns(name, column, names)


def check_classes(survey: Survey) -> None:
    counts = {name: int(np.count_nonzero(survey.values == number)) for number, name in survey.classes.items()}
    if len(present := [name for name, count in counts.items() if count]) < 2:
        raise InputError(f"{survey.name!r} is {present[0]} at every sample, so there are no classes to tell apart.")
    if 2 * len(present) > len(survey.values) > 6:
        feedback.warn(
            f"{survey.name!r} has {len(present)} classes in {len(survey.values)} samples, too many to learn where "
            f"each lies. Merge some, or leave out {option('as_classes')} if these are measurements."
        )
    elif rare := [name for name, count in counts.items() if count < _RARE]:
        feedback.note(f"With under {_RARE} samples, {listed(rare)} will seldom be the likeliest class away from them.")


def numbered_like(survey: Survey, classes: dict[int, str]) -> Survey:
    """A second survey with the first one's numbers. Classes that only it has come after those."""
    merged, values = dict(classes), survey.values.copy()
    places = places_among(list(survey.classes.values()), list(classes.values()))
    for (own, name), place in zip(survey.classes.items(), places, strict=True):
        number = list(classes)[place] if place >= 0 else max(merged) + 1
        values[survey.values == own] = number
        merged.setdefault(number, name)
    if new := [name for number, name in merged.items() if number not in classes]:
        feedback.warn(f"No training sample is of {listed(new)}, so those test samples all count as wrong.")
    return replace(survey, values=values, classes=merged)
