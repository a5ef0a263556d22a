"""A k-d tree that kernels can query. SciPy's cannot be called from compiled code."""

from typing import NamedTuple

import numpy as np

from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.compiled import bare, inlined

_LEAF = 12


class Tree(NamedTuple):
    """Node 1 holds all points, and node i splits its run of them in half between nodes 2i and 2i + 1."""

    points: Floats  # (n, 2), in the tree's order
    rows: Integers  # where each came from
    boxes: Floats  # west, south, east, north of each node
    runs: Integers  # start and stop of each node


def build_tree(xy: Floats) -> Tree:
    # Sorting first makes the tree, and so the breaking of ties, independent of the order of the rows.
    rows = np.lexsort((xy[:, 1], xy[:, 0]))
    leaves = 1 << max(0, (len(xy) - 1) // _LEAF).bit_length()
    tree = Tree(np.ascontiguousarray(xy[rows]), rows, np.empty((2 * leaves, 4)), np.empty((2 * leaves, 2), np.int64))
    _split_nodes(*tree)
    return tree


@bare
def _split_nodes(points: Floats, rows: Integers, boxes: Floats, runs: Integers) -> None:
    runs[1, 0], runs[1, 1] = 0, len(points)
    for node in range(1, len(runs)):
        start, stop = runs[node, 0], runs[node, 1]
        west = south = np.inf
        east = north = -np.inf
        for i in range(start, stop):
            west, east = min(west, points[i, 0]), max(east, points[i, 0])
            south, north = min(south, points[i, 1]), max(north, points[i, 1])
        boxes[node, 0], boxes[node, 1], boxes[node, 2], boxes[node, 3] = west, south, east, north
        if 2 * node < len(runs):
            middle = (start + stop) // 2
            _select(points, rows, 0 if east - west > north - south else 1, start, stop - 1, middle)
            runs[2 * node, 0], runs[2 * node, 1] = start, middle
            runs[2 * node + 1, 0], runs[2 * node + 1, 1] = middle, stop


@inlined
def _select(points: Floats, rows: Integers, axis: int, low: int, high: int, rank: int) -> None:
    """Hoare's selection: put the point of this rank in its place, with none larger before it."""
    while low < high:
        pivot, i, j = points[rank, axis], low, high
        while i <= j:
            while points[i, axis] < pivot:
                i += 1
            while points[j, axis] > pivot:
                j -= 1
            if i <= j:
                points[i, 0], points[j, 0] = points[j, 0], points[i, 0]
                points[i, 1], points[j, 1] = points[j, 1], points[i, 1]
                rows[i], rows[j] = rows[j], rows[i]
                i, j = i + 1, j - 1
        if j < rank:
            low = i
        if rank < i:
            high = j


@inlined
def squared_distance(points: Floats, i: int, x: float, y: float) -> float:
    dx, dy = points[np.uint64(i), 0] - x, points[np.uint64(i), 1] - y
    return dx * dx + dy * dy


@inlined
def insert_sorted(squared: Floats, found: Integers, place: int, distance: float, point: int) -> None:
    """Put a point at ``place`` or before it, keeping the order by distance and then by position in the tree."""
    at, one = np.uint64(place), np.uint64(1)
    while at > 0 and squared[at - one] >= distance:
        if squared[at - one] == distance and found[at - one] < point:
            break
        squared[at], found[at] = squared[at - one], found[at - one]
        at -= one
    squared[at], found[at] = distance, point


@inlined
def _box_distance(boxes: Floats, node: int, x: float, y: float) -> float:
    dx = max(boxes[node, 0] - x, x - boxes[node, 2], 0.0)
    dy = max(boxes[node, 1] - y, y - boxes[node, 3], 0.0)
    return (dx * dx + dy * dy) * (1 - 1e-15)


@bare
def nearest(tree: Tree, x: float, y: float, count: int, squared: Floats, found: Integers, stack: Integers) -> None:
    """Fill ``found`` and ``squared`` with the ``count`` nearest points, as positions in the tree, nearest first."""
    points, _, boxes, runs = tree
    held, worst, depth = 0, np.inf, 1
    stack[0] = 1
    while depth:
        depth -= 1
        node = stack[depth]
        if _box_distance(boxes, node, x, y) > worst:
            continue
        if 2 * node < len(runs):
            far = 2 * node + (_box_distance(boxes, 2 * node, x, y) <= _box_distance(boxes, 2 * node + 1, x, y))
            stack[depth], stack[depth + 1] = far, far ^ 1
            depth += 2
            continue
        for point in range(runs[node, 0], runs[node, 1]):
            distance = squared_distance(points, point, x, y)
            if held < count or distance < worst or (distance == worst and point < found[count - 1]):
                held = min(held + 1, count)
                insert_sorted(squared, found, held - 1, distance, point)
                if held == count:
                    worst = squared[count - 1]
