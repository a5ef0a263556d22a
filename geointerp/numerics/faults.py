"""Whether a mapped fault lies between two points."""

import numpy as np

from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.compiled import bare, inlined
from geointerp.numerics.plane import hilbert_order


def fault_tree(segments: Floats | None) -> Floats:
    """Index segments (x1, y1, x2, y2) as a binary heap of bounding boxes. With no faults the tree has no rows.

    Row 1 is the root, row i has children 2i and 2i + 1, and the second half of the rows holds the segments themselves.
    """
    if segments is None or not len(segments):
        return np.empty((0, 4))
    try:
        segments = np.asarray(segments, float).reshape(-1, 4)
    except (TypeError, ValueError):
        raise InputError("Faults must be an array of segments, one (x1, y1, x2, y2) a row.") from None
    leaves = max(2, 1 << (len(segments) - 1).bit_length())
    tree = np.full((2 * leaves, 4), np.nan)
    tree[leaves : leaves + len(segments)] = segments[hilbert_order((segments[:, :2] + segments[:, 2:]) / 2)]
    while leaves > 1:
        corners = tree[leaves : 2 * leaves].reshape(-1, 4, 2)
        leaves //= 2
        tree[leaves : 2 * leaves] = np.hstack([np.fmin.reduce(corners, axis=1), np.fmax.reduce(corners, axis=1)])
    return tree


@inlined
def _meets_box(tree: Floats, node: int, west: float, south: float, east: float, north: float) -> bool:
    return tree[node, 0] <= east and tree[node, 2] >= west and tree[node, 1] <= north and tree[node, 3] >= south


@inlined
def _next_branch(node: int) -> int:
    """Return the node that follows this one's subtree; 1 when there is none."""
    while node & 1:
        node >>= 1
    return node + 1


@bare
def fault_near(tree: Floats, west: float, south: float, east: float, north: float) -> bool:
    """Return whether a fault may enter the box. It is False only if none does."""
    if not len(tree):
        return False
    node = 1
    while True:
        if not _meets_box(tree, node, west, south, east, north):
            node = _next_branch(node)
            if node == 1:
                return False
        elif 4 * node >= len(tree):
            return True
        else:
            node *= 2


@bare
def fault_between(tree: Floats, ax: float, ay: float, bx: float, by: float) -> bool:
    """Return whether the line from a to b crosses a fault. A point on a fault counts as on its right-hand side."""
    if not len(tree):
        return False
    west = min(ax, bx)
    south = min(ay, by)
    east = max(ax, bx)
    north = max(ay, by)
    node = 1
    while True:
        if 2 * node >= len(tree):
            px = tree[node, 0]
            py = tree[node, 1]
            qx = tree[node, 2]
            qy = tree[node, 3]
            a_left = (qx - px) * (ay - py) > (qy - py) * (ax - px)
            b_left = (qx - px) * (by - py) > (qy - py) * (bx - px)
            if a_left != b_left:
                p_side = (bx - ax) * (py - ay) - (by - ay) * (px - ax)
                q_side = (bx - ax) * (qy - ay) - (by - ay) * (qx - ax)
                if p_side * q_side <= 0:
                    return True
        elif _meets_box(tree, node, west, south, east, north):
            node *= 2
            continue
        node = _next_branch(node)
        if node == 1:
            return False
