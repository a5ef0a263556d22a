"""Years, sites or depths that lie among each other, so that a map would average them.

A class of soil or rock is no such mixture: its samples lie together. Nor is a class that was made from the value.
"""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from geointerp.feedback import digits_for
from geointerp.geodata.reading.codes import spelt
from geointerp.geodata.reading.names import folded, words
from geointerp.geodata.reading.numbers import distinct_cells
from geointerp.geodata.reading.quoting import cell_text, equal_to
from geointerp.geodata.survey.screening.findings import Finding, Subject
from geointerp.numerics.arrays import Floats, Integers
from geointerp.remedies import has

_MOST_LABELS, _MOST_COLUMNS, _LEAST_ROWS = 30, 40, 8
_NEAREST = 32
# Neighbours of two parts differ so many times more, in squares, than neighbours of one. It takes more where neither the
# column's name nor shared locations suggest a division, and more than classes cut from the values would give.
_CONTRAST, _CONTRAST_IN_BLOCKS, _CONTRAST_ALONE = 3, 10, 25
_BEYOND_CHANCE = 6  # standard errors, which are too small where rows share a neighbour
_GRADE_UNITS = {"ppm", "ppb", "pct", "gpt", "mg", "kg"}  # of a measurement, however few values it takes
_DIVIDES = re.compile(
    r"year|yr|jahr|annee|an[no]o?|date|datum|fecha|season|month|campaign|survey|harvest|crop|visit|round|site|field"
    r"|farm|trial|depth|tiefe|profondeur|profundidade?|horizon|layer|bench|seam|fraction|lab|laboratory|method|batch"
    r"|unit|units|element|analyte|sensor|machine"
)


class _Neighbours(NamedTuple):
    """For each row, the nearest others in order."""

    rows: Integers
    distances: Floats


class _Mixing(NamedTuple):
    interleaved: float  # the share of rows whose nearest of another part is about as near as that of their own
    coincident: float  # the share for which it is far nearer
    contrast: float
    is_shifted: bool = False  # one part lies clearly above or below its neighbours in the others


def mixed_parts(subject: Subject, excerpt: pd.DataFrame, chosen: Integers) -> Finding | None:
    """``excerpt`` holds every column for the ``chosen`` samples, which lie in patches."""
    xy, values = subject.xy[chosen], subject.samples.values[chosen]
    candidates = _candidates(subject, excerpt) if len(chosen) >= _LEAST_ROWS else {}
    if not candidates:
        return None
    neighbours, scores = _nearest(xy), _tamed(values)
    found: list[tuple[bool, bool, float, int, str]] = []
    for name, labels in candidates.items():
        mixing, is_named = _mixing(labels, scores, neighbours), _is_named_like_a_division(name)
        if is_named or mixing.coincident > 0.6:
            enough = _CONTRAST
        else:
            enough = _CONTRAST_IN_BLOCKS if _is_in_blocks(labels, values) else _CONTRAST_ALONE * labels.max() ** 2
        differs = mixing.interleaved > 0.5 and (mixing.contrast > enough or (is_named and mixing.is_shifted))
        if differs or (subject.many_repeats and _tells_apart(labels, xy)):
            found.append((differs, is_named, mixing.contrast, -len(found), name))
    return _finding(subject, max(found)[-1], differs=max(found)[0]) if found else None


def _is_named_like_a_division(name: str) -> bool:
    return any(_DIVIDES.fullmatch(word) for word in words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))


def _candidates(subject: Subject, excerpt: pd.DataFrame) -> dict[str, Integers]:
    """The columns of a few labels, each as a number for every row; -1 is a blank."""
    pair = subject.samples.locations.pair
    taken = {subject.samples.name, *(pair[:2] if pair else ()), *subject.explained}
    taken |= {name for name in excerpt if _GRADE_UNITS & set(words(name)) and not _is_named_like_a_division(name)}
    found = {}
    for name in sorted((name for name in excerpt if name not in taken), key=_is_named_like_a_division, reverse=True):
        if len(distinct_cells(excerpt[name].iloc[: 4 * _MOST_LABELS])[1]) > _MOST_LABELS:
            continue
        codes, distinct = distinct_cells(excerpt[name])
        if 1 < len(distinct) <= min(_MOST_LABELS, len(codes) / 3) and np.mean(codes < 0) < 0.2:
            # As in a condition, case does not count.
            same = pd.factorize(np.array([folded(cell_text(cell)) for cell in distinct], object))[0]
            if same.max():
                found[name] = np.append(same, -1)[codes]
        if len(found) == _MOST_COLUMNS:
            break
    return found


def _nearest(xy: Floats) -> _Neighbours:
    """By brute force: the rows are few, and a tree's library takes longer to load than this does to run."""
    x, y = np.nan_to_num(xy - np.nanmedian(xy, axis=0)).T
    squares = (x[:, None] - x) ** 2 + (y[:, None] - y) ** 2
    np.fill_diagonal(squares, np.inf)
    count = min(_NEAREST, len(xy) - 1)
    rows = np.argpartition(squares, count - 1, axis=1)[:, :count]
    nearest = np.take_along_axis(squares, rows, axis=1)
    order = np.argsort(nearest, axis=1, kind="stable")
    return _Neighbours(np.take_along_axis(rows, order, axis=1), np.sqrt(np.take_along_axis(nearest, order, axis=1)))


def _mixing(labels: Integers, scores: Floats, neighbours: _Neighbours) -> _Mixing:
    theirs, own = labels[neighbours.rows], labels[:, None]
    alike, unlike = (theirs == own) & (own >= 0), (theirs != own) & (theirs >= 0) & (own >= 0)
    both = np.flatnonzero(alike.any(axis=1) & unlike.any(axis=1))
    if len(both) < _LEAST_ROWS:
        return _Mixing(0, 0, 0)
    first_alike, first_unlike = alike[both].argmax(axis=1), unlike[both].argmax(axis=1)
    within, across = neighbours.distances[both, first_alike], neighbours.distances[both, first_unlike]
    near = across <= 1.5 * within
    if not near.any():
        return _Mixing(0, 0, 0)
    # Every near neighbour of another part counts, since the nearest may always be of the one part that is alike.
    counted = unlike[both] & (neighbours.distances[both] <= 1.5 * within[:, None])
    squares = (scores[neighbours.rows[both]] - scores[both, None]) ** 2
    usual = squares[np.arange(len(both)), first_alike].mean()
    contrast = squares[counted].mean() / max(usual, 1e-12 * scores.var(), 1e-300)
    offsets = scores[neighbours.rows[both, first_unlike]] - scores[both]
    is_shifted = any(_is_shift(offsets[near & (labels[both] == label)], usual) for label in range(labels.max() + 1))
    coincident = np.count_nonzero(across < within / 4) / len(labels)
    return _Mixing(near.sum() / len(labels), coincident, float(contrast), is_shifted)


def _is_shift(offsets: Floats, usual_square: float) -> bool:
    """Return whether offsets to neighbours have a mean that is beyond chance, and that matters beside the noise."""
    if len(offsets) < _LEAST_ROWS:
        return False
    shift = abs(offsets.mean())
    return bool(shift > _BEYOND_CHANCE * offsets.std() / np.sqrt(len(offsets)) and shift**2 > usual_square / 4)


def _tamed(values: Floats) -> Floats:
    """So that neither a long tail nor one wild value decides."""
    scores = np.log(values) if values.min() > 0 else values
    return np.clip(scores, *np.quantile(scores, [0.02, 0.98]))


def _is_in_blocks(labels: Integers, values: Floats) -> bool:
    """As when files are appended to each other; unless the rows were merely sorted by their values."""
    steps = np.diff(values)
    is_sorted = (steps >= 0).all() or (steps <= 0).all()
    return np.count_nonzero(np.diff(labels)) <= labels.max() and not is_sorted


def _tells_apart(labels: Integers, xy: Floats) -> bool:
    """Whether the rows at one location have different labels, and each label is found at most locations."""
    places = len(np.unique(xy, axis=0))
    distinct = len(np.unique(np.column_stack([xy, labels]), axis=0))
    return bool(distinct > 0.95 * len(xy) and np.bincount(labels[labels >= 0]).max() > places / 2)


def _finding(subject: Subject, name: str, *, differs: bool) -> Finding:
    samples = subject.samples
    codes, distinct = distinct_cells(spelt(subject.table, name).iloc[samples.positions])
    counts = np.bincount(codes + 1, minlength=len(distinct) + 1)[1:]
    means = np.bincount(codes + 1, samples.values, len(distinct) + 1)[1:] / counts
    digits = digits_for(means.min(), means.max(), 5)
    parts = [
        {"label": cell_text(cell), "count": count, "mean": mean}
        for cell, count, mean in zip(distinct[:_MOST_LABELS], counts, means, strict=False)
    ]
    shown = "; ".join(f"{part['label'][:40]}: {part['mean']:.{digits}g}" for part in parts[:6])
    what = "splits near neighbours into parts that differ" if differs else "tells apart the rows at each location"
    first = distinct[np.flatnonzero(counts > counts.max() / 2)[0]]
    remedies = [subject.picking(equal_to(name, first))]
    advice = "Take one part with {}"
    if has("by"):
        remedies.insert(0, ("by", name))
        advice = "Map each part with {} or take one with {}"
    return Finding(
        "mixed parts",
        f"{name!r} {what}, and a map would average them. The mean of {samples.name!r} is, for "
        f"{shown}{'; and so on' if len(distinct) > 6 else ''}.",
        tuple(remedies),
        {"column": name, "parts": parts},
        advice,
    )
