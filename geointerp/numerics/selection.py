"""The search's kernel: for each target, offer samples by distance, and keep those that the rule allows.

Asking the tree is the slow step. So the samples nearest to one target, the anchor, are kept as candidates for the
targets that follow. Every other sample is at least ``rim`` from the anchor, and so at least ``rim - moved`` from a
target that has moved that far. Below that the candidates are complete; a target that needs more is the next anchor.
"""

from typing import NamedTuple

import numpy as np

from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.compiled import bare, inlined
from geointerp.numerics.faults import fault_between, fault_near
from geointerp.numerics.kdtree import Tree, insert_sorted, nearest, new_stack, squared_distance
from geointerp.numerics.lanes import HALF_LANES, count_lesser
from geointerp.numerics.vectors import Vector, minus, squared_length, vector_at

_RANKED = 80  # more candidates than this are sorted by insertion


class Neighbors(NamedTuple):
    """For each target, its samples by distance. Entries past ``count`` mean nothing."""

    rows: Integers  # (targets, size)
    squared: Floats  # squared distances in the search metric
    count: Integers  # type: ignore[assignment]
    edge: Floats  # with a taper: where the next sample, or the radius, lies; infinite if there is neither

    @classmethod
    def for_targets(cls, targets: int, size: int) -> "Neighbors":
        """Make room for ``size`` neighbours of each target."""
        return cls(
            rows=np.zeros((targets, size), np.int32),
            squared=np.empty((targets, size)),
            count=np.empty(targets, np.int64),
            edge=np.empty(targets),
        )


class Rule(NamedTuple):
    """Which of the samples that are offered a target keeps."""

    radius: float
    sectors: int
    quota: int  # of samples from one sector
    most_offered: int
    taper: bool
    octants: bool = False  # whether the eight sectors are those of space


class Samples(NamedTuple):
    """The samples and the faults, as the kernel needs them."""

    tree: Tree  # in the search metric
    locations: Floats  # on the map, in the tree's order; only there is a point on a fault exactly on it
    faults: Floats


class Targets(NamedTuple):
    """The targets, and the samples that are hidden from each."""

    reduced: Floats  # in the search metric
    locations: Floats
    excluded: Integers  # a row of the samples that this target may not use, or -1
    below: Integers  # nor may it use the rows from this one on
    hidden: Integers  # nor those with this number, unless it is -1, in its row of ``groups``
    grouping: Integers
    groups: Integers


class Candidates(NamedTuple):
    """The kernel's working arrays, since it makes none itself."""

    found: Integers  # positions in the tree, nearest to the current target first
    squared: Floats  # their squared distances from it
    unsorted: Integers
    distances: Floats  # squared, of the unsorted
    keys: Floats  # the same in single precision
    ranks: Integers
    stack: Integers  # the tree's nodes still to visit
    taken: Integers  # from each sector

    @classmethod
    def for_rule(cls, rule: Rule, holes: int = 0) -> "Candidates":
        """Make room for a search by this rule. ``holes`` is the number of those whose samples are limited."""
        return cls(
            found=np.empty(rule.most_offered, np.int64),
            squared=np.empty(rule.most_offered),
            unsorted=np.empty(rule.most_offered, np.int64),
            distances=np.empty(_RANKED),
            keys=np.zeros(_RANKED, np.float32),
            ranks=np.empty(_RANKED, np.uint32),
            stack=new_stack(holes),
            taken=np.empty(rule.sectors, np.int64),
        )


@bare
def select_neighbors(samples: Samples, targets: Targets, rule: Rule, candidates: Candidates, out: Neighbors) -> None:
    """Put each target's neighbours in ``out``."""
    tree = samples.tree
    everything = len(samples.locations)
    held = 0
    served = 1
    offered = out.rows.shape[1] + 1
    anchor = vector_at(tree.points, 0, tree.axes)
    rim = 0.0
    faulted = False
    for t in range(len(targets.locations)):
        at = vector_at(targets.reduced, t, tree.axes)
        moved = np.sqrt(squared_length(minus(at, anchor)))
        hidden = targets.hidden[t]
        groups = targets.groups[targets.grouping[t]]
        # Otherwise a target's candidates serve it alone.
        shares = hidden < 0 and not len(tree.factors) and not tree.per_hole
        is_anchor = not (shares and moved < rim)
        if not is_anchor:
            _sort_candidates(tree.points, at, held, candidates)
        # Spare candidates pay only where targets are dense enough to share them.
        wanted = offered + 2 + (offered * 3 // 5 if shares and (served > 1 or t % 16 == 0) else 0)
        while True:
            if is_anchor:
                wanted = min(wanted, rule.most_offered)
                served = 0
                anchor = at
                held = nearest(tree, at, wanted, groups, hidden, candidates.squared, candidates.found, candidates.stack)
                is_all = held == everything or held < wanted
                rim = np.inf if is_all else np.sqrt(candidates.squared[held - 1]) * (1 - 1e-12)
                x = targets.locations[t, 0]
                y = targets.locations[t, 1]
                faulted = fault_near(samples.faults, x - rim, y - rim, x + rim, y + rim)
            complete_below = np.inf if is_anchor else (rim - moved) ** 2
            is_settled, offered = _offer(samples, targets, t, rule, candidates, held, complete_below, faulted, out)
            if is_settled or offered == rule.most_offered or rim == np.inf:
                break
            if is_anchor:
                wanted = 2 * held
            is_anchor = True
        served = served + 1
        offered = max(offered, 1)


@inlined
def _offer(
    samples: Samples,
    targets: Targets,
    t: int,
    rule: Rule,
    candidates: Candidates,
    held: int,
    complete_below: float,
    faulted: bool,
    out: Neighbors,
) -> tuple[bool, int]:
    """Fill in target ``t``'s neighbours. Returns whether further samples could not change them, and how many it saw."""
    tree = samples.tree
    found = candidates.found
    squared = candidates.squared
    size = out.rows.shape[1]
    excluded = targets.excluded[t]
    below = targets.below[t]
    count = 0
    takes_all = rule.sectors == 1 and not faulted and excluded < 0 and below == len(tree.rows)
    if takes_all and size <= held and squared[size - 1] < min(complete_below, rule.radius**2):
        count = size - 1  # the last goes through the tests, which also find the edge
        for i in range(count):
            out.rows[t, i] = tree.rows[np.uint64(found[i])]
            out.squared[t, i] = squared[i]
    for sector in range(rule.sectors):
        candidates.taken[sector] = 0
    seen = count
    edge = rule.radius
    is_settled = False
    while not is_settled and seen < held and squared[seen] < complete_below:
        point = found[seen]
        distance = squared[seen]
        row = tree.rows[np.uint64(point)]
        seen = seen + 1
        if distance > rule.radius**2:
            is_settled = True
        elif row == excluded or row >= below or (faulted and _across_fault(samples, point, targets.locations, t)):
            pass
        elif count == size:
            edge = np.sqrt(distance)
            is_settled = True
        elif rule.sectors == 1 or _claims_sector(tree.points, point, targets.reduced, t, rule, candidates.taken):
            out.rows[t, count] = row
            out.squared[t, count] = distance
            count += 1
            is_settled = count == size and not rule.taper
    out.count[t] = count
    out.edge[t] = edge
    return is_settled, seen


@inlined
def _across_fault(samples: Samples, point: int, targets: Floats, t: int) -> bool:
    """Return whether a fault, which is vertical, lies between a sample and target ``t``."""
    x = samples.locations[point, 0]
    y = samples.locations[point, 1]
    return fault_between(samples.faults, targets[t, 0], targets[t, 1], x, y)


@inlined
def _claims_sector(points: Floats, point: int, targets: Floats, t: int, rule: Rule, taken: Integers) -> bool:
    """Count the sample in its sector, unless that is full."""
    dx = points[point, 0] - targets[t, 0]
    dy = points[point, 1] - targets[t, 1]
    if rule.sectors == 4:
        sector = int(dx >= 0) + 2 * int(dy >= 0)
    elif rule.octants:
        sector = int(dx >= 0) + 2 * int(dy >= 0) + 4 * int(points[point, 2] >= targets[t, 2])
    elif rule.sectors == 8:
        sector = int(dx >= 0) + 2 * int(dy >= 0) + 4 * int(abs(dx) > abs(dy))
    else:
        sector = int((np.arctan2(dy, dx) / (2 * np.pi) + 1) * rule.sectors) % rule.sectors
    taken[sector] += 1
    return taken[sector] <= rule.quota


@inlined
def _sort_candidates(points: Floats, at: Vector, held: int, candidates: Candidates) -> None:
    """Sort the candidates by their distance from ``at``."""
    found = candidates.found
    squared = candidates.squared
    unsorted = candidates.unsorted
    for i in range(held):
        unsorted[i] = found[i]
    if held > _RANKED or not _sort_by_counting(points, at, held, candidates):
        for i in range(held):
            insert_sorted(squared, found, i, squared_distance(points, unsorted[i], at), unsorted[i])


@inlined
def _sort_by_counting(points: Floats, at: Vector, held: int, candidates: Candidates) -> bool:
    """A candidate's rank is the number that are nearer. Counting has no branch to mispredict.

    False on a tie. Rounding to single precision can make one, but cannot change an order.
    """
    total = np.int64(0)
    for i in range(held):
        candidates.keys[i] = candidates.distances[i] = squared_distance(points, candidates.unsorted[i], at)
    for start in range(0, held, HALF_LANES):
        count_lesser(candidates.keys, held, start, candidates.ranks)
    for i in range(held):
        rank = candidates.ranks[i]
        candidates.squared[rank] = candidates.distances[i]
        candidates.found[rank] = candidates.unsorted[i]
        total += np.int64(rank)
    return 2 * total == held * (held - 1)
