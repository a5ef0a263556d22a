"""Stretches of depth down many holes or profiles, and how they are cut, joined and laid over each other.

All holes lie end to end on one line of whole numbers, a millionth of a unit of depth apart. One sort or search then
serves every hole, and two depths that should be equal are.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from geointerp.errors import LimitError
from geointerp.numerics.arrays import Flags, Floats, Integers

TICKS = 1_000_000  # in a unit of depth
DEEPEST = 250_000.0
_BITS = 39  # room for depths from -DEEPEST to DEEPEST, in 16 million holes
MOST_PIECES = 30_000_000
_MOST_TANGLED = 2_000_000  # pieces, beyond which the cost may grow only in step with the rows
_DEEPEST_OVERLAP = 50


def marks_at(owners: Integers, depths: Floats) -> Integers:
    """Return the places on the line of ``depths`` down the holes ``owners``."""
    return (owners.astype(np.int64) << _BITS) + np.rint(depths * TICKS).astype(np.int64)


def owners_of(marks: Integers) -> Integers:
    """Return the hole that each mark lies in."""
    return (marks + (1 << _BITS - 1)) >> _BITS


def depths_of(marks: Integers) -> Floats:
    """Return the depth of each mark down its hole."""
    return (marks - (owners_of(marks) << _BITS)) / TICKS


def counted_off(counts: Integers) -> tuple[Integers, Integers]:
    """Return each item's group and rank: for counts of 2 and 3, the groups 0 0 1 1 1 and the ranks 0 1 0 1 2."""
    if (total := int(counts.sum())) > MOST_PIECES:
        raise LimitError(
            f"The intervals would be cut into {total:,} pieces, and the limit is {MOST_PIECES:,}. Check the length "
            "of a composite, the unit of the depths, and the column that names the holes."
        )
    groups = np.repeat(np.arange(len(counts)), counts)
    return groups, np.arange(total) - (np.cumsum(counts) - counts)[groups]


def firsts_of(labels: Integers) -> Flags:
    """Return which labels differ from the one before."""
    flags = np.ones(len(labels), bool)
    flags[1:] = labels[1:] != labels[:-1]
    return flags


@dataclass(frozen=True)
class Spans:
    """Stretches from a mark in ``starts`` to one in ``ends``. Tidy spans are in order and do not overlap."""

    starts: Integers
    ends: Integers

    @classmethod
    def down(cls, owners: Integers, tops: Floats, bottoms: Floats) -> Self:
        """Return the spans between these depths down the holes ``owners``."""
        return cls(marks_at(owners, tops), marks_at(owners, bottoms))

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, chosen: Integers | Flags | slice) -> "Spans":
        return Spans(self.starts[chosen], self.ends[chosen])

    @property
    def owners(self) -> Integers:
        """The hole of each span."""
        return owners_of(self.starts)

    @property
    def tops(self) -> Floats:
        """The depth at which each span starts."""
        return depths_of(self.starts)

    @property
    def bottoms(self) -> Floats:
        """The depth at which each span ends."""
        return depths_of(self.ends)

    @property
    def lengths(self) -> Floats:
        """The length of each span, in units of depth."""
        return (self.ends - self.starts) / TICKS

    @property
    def middles(self) -> Integers:
        """The mark at the middle of each span."""
        return self.starts + (self.ends - self.starts) // 2

    def deepest(self, count: int) -> Floats:
        """Return the greatest depth in each of ``count`` holes, or zero."""
        found = np.zeros(count)
        np.maximum.at(found, self.owners, self.bottoms)
        return found


def overlay(spans: Spans, tidy: Spans) -> tuple[Spans, Integers, Integers]:
    """Return the pieces that both cover, and which of ``spans`` and of ``tidy`` each piece lies in."""
    first = np.searchsorted(tidy.ends, spans.starts, side="right")
    own, rank = counted_off(np.searchsorted(tidy.starts, spans.ends, side="left") - first)
    other = first[own] + rank
    pieces = Spans(np.maximum(spans.starts[own], tidy.starts[other]), np.minimum(spans.ends[own], tidy.ends[other]))
    return pieces, own, other


def split_at(tidy: Spans, marks: Integers) -> tuple[Spans, Integers]:
    """Return ``tidy`` cut at ``marks``, and the span that each piece came from."""
    edges = np.sort(np.concatenate([tidy.starts, tidy.ends, marks]), kind="stable")
    edges = edges[firsts_of(edges)]
    return overlay(tidy, Spans(edges[:-1], edges[1:]))[:2]


def padded(tidy: Spans, whole: Spans) -> tuple[Spans, Integers]:
    """Return pieces that cover ``whole``, and which of ``tidy`` each lies in, or -1 in a gap."""
    pieces = split_at(whole, np.concatenate([tidy.starts, tidy.ends]))[0]
    found = np.searchsorted(tidy.starts, pieces.starts, side="right") - 1
    return pieces, np.where(np.append(tidy.ends, np.iinfo(np.int64).min)[found] > pieces.starts, found, -1)


def runs_of(tidy: Spans, labels: Integers) -> tuple[Spans, Integers]:
    """Join touching spans of one label, and return those runs and their labels."""
    begins = firsts_of(labels)
    begins[1:] |= tidy.starts[1:] != tidy.ends[:-1]
    return Spans(tidy.starts[begins], tidy.ends[np.roll(begins, -1)]), labels[begins]


def cut(runs: Spans, length: float, remainder: str) -> tuple[Spans, Integers]:
    """Return each run in pieces of ``length`` from its start, and the run of each piece.

    ``remainder`` is 'keep'; 'merge', where a last piece under half the length joins the one before; or 'spread', where
    a run's pieces are all equally long.
    """
    step = max(1, round(min(length, 2 * DEEPEST) * TICKS))
    sizes = runs.ends - runs.starts
    counts = -(-sizes // step) if remainder == "keep" else np.maximum(1, (2 * sizes + step) // (2 * step))
    run, rank = counted_off(counts)
    offsets = np.rint(rank * (sizes / counts)[run]).astype(np.int64) if remainder == "spread" else rank * step
    starts = runs.starts[run] + offsets
    return Spans(starts, np.where(rank == counts[run] - 1, runs.ends[run], np.roll(starts, -1))), run


def overlapping(ordered: Spans) -> Flags:
    """Return which spans share some length with another. They are in the order of their starts."""
    flags = np.zeros(len(ordered), bool)
    flags[1:] = ordered.starts[1:] < np.maximum.accumulate(ordered.ends)[:-1]
    flags[:-1] |= ordered.ends[:-1] > ordered.starts[1:]
    return flags


def untangled(ordered: Spans, values: Floats, *, are_labels: bool = False) -> tuple[Spans, Floats]:
    """Return tidy spans, and their ``values``, which have a row for each column of a table.

    A shared length takes the value of the shortest span that has one. Equally short ones are averaged, or if the
    values ``are_labels`` the first counts.
    """
    tangled = overlapping(ordered)
    if not tangled.any():
        return ordered, values
    knots = ordered[tangled]
    own = values[:, tangled]
    edges = np.unique(np.concatenate([knots.starts, knots.ends]))
    between = Spans(edges[:-1], edges[1:])
    pieces = int((np.searchsorted(edges, knots.ends) - np.searchsorted(edges, knots.starts)).sum())
    if pieces > max(_MOST_TANGLED, _DEEPEST_OVERLAP * len(knots)):
        raise LimitError(
            f"{len(knots):,} intervals overlap, each about {pieces // len(knots):,} others. Check the columns of "
            "depths and of the holes' names."
        )
    _, span, piece = overlay(knots, between)
    settled = np.full((len(values), len(between)), np.nan)
    for column, result in zip(own, settled, strict=True):
        lengths = np.where(np.isnan(column), np.inf, knots.lengths)[span]
        shortest = np.full(len(between), np.inf)
        np.minimum.at(shortest, piece, lengths)
        wins = (lengths == shortest[piece]) & np.isfinite(lengths)
        won, first, counts = np.unique(piece[wins], return_index=True, return_counts=True)
        offered = column[span[wins]]
        result[won] = offered[first] if are_labels else np.bincount(piece[wins], offered)[won] / counts
    covered = np.unique(piece)
    starts = np.concatenate([ordered.starts[~tangled], between.starts[covered]])
    ends = np.concatenate([ordered.ends[~tangled], between.ends[covered]])
    order = np.argsort(starts, kind="stable")
    return Spans(starts, ends)[order], np.hstack([values[:, ~tangled], settled[:, covered]])[:, order]


def weighted_means(groups: Integers, values: Floats, weights: Floats, count: int) -> tuple[Floats, Floats]:
    """Return the mean of the known values in each of ``count`` groups, and the weight behind it."""
    known = ~np.isnan(values)
    behind = np.bincount(groups, weights * known, count).astype(float)
    totals = np.bincount(groups, np.where(known, values * weights, 0), count)
    return np.divide(totals, behind, out=np.full(count, np.nan), where=behind > 0), behind
