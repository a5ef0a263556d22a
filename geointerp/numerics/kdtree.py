"""A k-d tree that kernels can query. SciPy's cannot be called from compiled code."""

from typing import NamedTuple

import numpy as np

from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.compiled import bare, inlined
from geointerp.numerics.vectors import Axes, Vector, axes_of, minus, squared_length, vector_at

_LEAF = 12
_NONE = np.empty(0)
_NO_HOLES = np.empty(0, np.int64)
_STACK = 128


class Tree(NamedTuple):
    """A k-d tree. Node 1 holds all points, and node i splits its run of them in half between nodes 2i and 2i + 1."""

    points: Floats  # in the tree's order
    rows: Integers  # where each came from
    boxes: Floats  # (nodes, 2, axes): the lowest and the highest corner of each node
    runs: Integers  # start and stop of each node
    axes: Axes
    factors: Floats  # on each point's squared distance; empty if there are none
    least_factors: Floats  # in each node
    holes: Integers = _NO_HOLES  # each point's, where a query may take only ``per_hole`` points from one
    per_hole: int = 0


def build_tree(locations: Floats, factors: Floats | None = None) -> Tree:
    """Return the tree of these locations. ``factors`` multiply each one's squared distance from a target."""
    # Sorting first makes the tree, and so the breaking of ties, independent of the order of the rows.
    rows = np.lexsort(locations.T[::-1])
    axes = axes_of(locations)
    nodes = 2 << max(0, (len(locations) - 1) // _LEAF).bit_length()
    points = np.ascontiguousarray(locations[rows])
    tree = Tree(points, rows, np.empty((nodes, 2, len(axes))), np.empty((nodes, 2), np.int64), axes, _NONE, _NONE)
    _split_nodes(tree)
    if factors is None:
        return tree
    factors = factors[tree.rows]
    least = np.empty(nodes)
    least[nodes // 2 :] = np.minimum.reduceat(factors, tree.runs[nodes // 2 :, 0])
    while (nodes := nodes // 2) > 1:
        least[nodes // 2 : nodes] = least[nodes : 2 * nodes].reshape(-1, 2).min(axis=1)
    return tree._replace(factors=factors, least_factors=least)


def new_stack(holes: int = 0) -> Integers:
    """Return room for the nodes still to visit, and then for each hole its number of points and its last distance."""
    return np.zeros(_STACK + 2 * holes, np.int64)


@bare
def _split_nodes(tree: Tree) -> None:
    runs = tree.runs
    runs[1, 0] = 0
    runs[1, 1] = len(tree.points)
    for node in range(1, len(runs)):
        start = runs[node, 0]
        stop = runs[node, 1]
        longest_axis = _measure_box(tree, node, start, stop)
        if 2 * node < len(runs):
            middle = (start + stop) // 2
            _select(tree, longest_axis, start, stop - 1, middle)
            runs[2 * node, 0] = start
            runs[2 * node, 1] = middle
            runs[2 * node + 1, 0] = middle
            runs[2 * node + 1, 1] = stop


@inlined
def _measure_box(tree: Tree, node: int, start: int, stop: int) -> int:
    """Record the node's bounding box, and return its longest axis."""
    longest_axis = 0
    longest = -np.inf
    for axis in range(len(tree.axes)):
        low = np.inf
        high = -np.inf
        for i in range(start, stop):
            low = min(low, tree.points[i, axis])
            high = max(high, tree.points[i, axis])
        tree.boxes[node, 0, axis] = low
        tree.boxes[node, 1, axis] = high
        if high - low >= longest:
            longest_axis = axis
            longest = high - low
    return longest_axis


@inlined
def _select(tree: Tree, axis: int, low: int, high: int, rank: int) -> None:
    """Hoare's selection: put the point of this rank in its place, with none larger before it."""
    points = tree.points
    rows = tree.rows
    while low < high:
        pivot = points[rank, axis]
        i = low
        j = high
        while i <= j:
            while points[i, axis] < pivot:
                i += 1
            while points[j, axis] > pivot:
                j -= 1
            if i <= j:
                for each in range(len(tree.axes)):
                    points[i, each], points[j, each] = points[j, each], points[i, each]
                rows[i], rows[j] = rows[j], rows[i]
                i = i + 1
                j = j - 1
        if j < rank:
            low = i
        if rank < i:
            high = j


@inlined
def squared_distance(points: Floats, i: int, at: Vector) -> float:
    """Return the squared distance from point ``i`` to ``at``."""
    return squared_length(minus(vector_at(points, i, at), at))


@inlined
def insert_sorted(squared: Floats, found: Integers, place: int, distance: float, point: int) -> None:
    """Put a point at ``place`` or before it, keeping the order by distance and then by position in the tree."""
    at = np.uint64(place)
    one = np.uint64(1)
    while at > 0 and squared[at - one] >= distance:
        if squared[at - one] == distance and found[at - one] < point:
            break
        squared[at] = squared[at - one]
        found[at] = found[at - one]
        at -= one
    squared[at] = distance
    found[at] = point


@inlined
def _box_distance(tree: Tree, node: int, at: Vector) -> float:
    """Return the squared distance to a node's box, a little short, so that rounding never hides a point."""
    total = 0.0
    for axis in range(len(at)):
        total += max(tree.boxes[node, 0, axis] - at[axis], at[axis] - tree.boxes[node, 1, axis], 0.0) ** 2
    return total * (1 - 1e-15) * (tree.least_factors[node] if len(tree.factors) else 1.0)


@bare
def nearest(
    tree: Tree, at: Vector, count: int, groups: Integers, hidden: int, squared: Floats, found: Integers, stack: Integers
) -> int:
    """Fill ``found`` and ``squared`` with the ``count`` nearest points, as positions in the tree, nearest first.

    Rows whose number in ``groups`` is ``hidden`` are passed over, unless that is negative. Returns how many it found.
    """
    points = tree.points
    runs = tree.runs
    held = 0
    worst = np.inf
    depth = 1
    stack[0] = 1
    while depth:
        depth -= 1
        node = stack[depth]
        if _box_distance(tree, node, at) > worst:
            continue
        if 2 * node < len(runs):
            far = 2 * node + (_box_distance(tree, 2 * node, at) <= _box_distance(tree, 2 * node + 1, at))
            stack[depth] = far
            stack[depth + 1] = far ^ 1
            depth += 2
            continue
        for point in range(runs[node, 0], runs[node, 1]):
            if hidden >= 0 and groups[tree.rows[point]] == hidden:
                continue
            distance = squared_distance(points, point, at) * (tree.factors[point] if len(tree.factors) else 1.0)
            if held < count or distance < worst or (distance == worst and point < found[count - 1]):
                if len(at) == 3 and tree.per_hole:
                    held = _insert_within_limit(tree, point, distance, held, count, squared, found, stack)
                else:
                    held = min(held + 1, count)
                    insert_sorted(squared, found, held - 1, distance, point)
                if held == count:
                    worst = squared[count - 1]
    if tree.per_hole:
        for i in range(held):
            stack[_STACK + 2 * tree.holes[found[i]]] = 0
    return held


@inlined
def _insert_within_limit(
    tree: Tree, point: int, distance: float, held: int, count: int, squared: Floats, found: Integers, stack: Integers
) -> int:
    """A point of a hole that has given its share can only take the place of that hole's farthest."""
    hole = tree.holes[point]
    tally = _STACK + 2 * hole
    place = min(held, count - 1)
    if stack[tally] == tree.per_hole:
        # The bits of distances are in the same order as they are.
        if np.float64(distance).view(np.int64) > stack[tally + 1]:
            return held
        place = _last_of_hole(tree, hole, found, held)
        if distance == squared[place] and point > found[place]:
            return held
    if place < held:
        stack[_STACK + 2 * tree.holes[found[place]]] -= 1
    insert_sorted(squared, found, place, distance, point)
    held = max(held, place + 1)
    stack[tally] += 1
    if stack[tally] == tree.per_hole:
        stack[tally + 1] = np.float64(squared[_last_of_hole(tree, hole, found, held)]).view(np.int64)
    return held


@inlined
def _last_of_hole(tree: Tree, hole: int, found: Integers, held: int) -> int:
    place = held - 1
    while tree.holes[found[place]] != hole:
        place -= 1
    return place
