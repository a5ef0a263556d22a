"""Which samples in space lie in one hole, where no column says so; and facts about holes."""

import numpy as np

from geointerp.numerics.arrays import Floats, Integers

_IN_LINE = np.cos(np.radians(12))
_MOSTLY = 0.5
_ENDS_COMPARED = 16


def infer_holes(locations: Floats) -> Integers:
    """Return the number of each sample's hole. One that lies on no line, and above no other, gets its own."""
    from scipy.spatial import KDTree

    count = len(locations)
    _, first, place = np.unique(locations[:, 0] + 1j * locations[:, 1], return_index=True, return_inverse=True)
    links: list[tuple[Integers, Integers]] = [(np.arange(count), first[place])]
    if count < 3:
        return _joined(count, links)
    near = KDTree(locations).query(locations, k=3)[1][:, 1:]
    steps = _unit(locations[near] - locations[:, None])
    in_line = np.abs((steps[:, 0] * steps[:, 1]).sum(axis=1)) > _IN_LINE
    # Holes that are closer together than their samples, as a blast pattern's are, form level rows too.
    is_upright = np.mean(np.bincount(place)[place] > 1) > 0.9
    if is_upright or in_line.mean() < _MOSTLY:
        return _joined(count, links)
    links += [(np.arange(count), near[:, 0]), (np.flatnonzero(in_line), near[in_line, 1])]
    return _joined(count, [*links, _across_gaps(locations, _joined(count, links), steps[:, 0])])


def _across_gaps(locations: Floats, pieces: Integers, headings: Floats) -> tuple[Integers, Integers]:
    """Return pairs of ends of pieces that point at each other, over core that was not sampled."""
    from scipy.spatial import KDTree

    firsts = np.unique(pieces, return_index=True)[1]
    order = np.lexsort([(locations * headings[firsts][pieces]).sum(axis=1), pieces])
    starts = np.flatnonzero(np.diff(pieces[order], prepend=-1))
    ends = np.append(order[starts], order[starts - 1])
    others = ends[KDTree(locations[ends]).query(locations[ends], k=min(_ENDS_COMPARED, len(ends)))[1]].ravel()
    ends = ends.repeat(len(others) // len(ends))
    gaps = _unit(locations[others] - locations[ends])
    aligned = np.minimum(*(np.abs((gaps * headings[each]).sum(axis=1)) for each in (ends, others))) > _IN_LINE**0.25
    return ends[aligned], others[aligned]


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def _joined(count: int, links: list[tuple[Integers, Integers]]) -> Integers:
    from scipy.sparse import coo_array, csgraph

    starts, ends = map(np.concatenate, zip(*links, strict=True))
    graph = coo_array((np.ones(len(starts), bool), (starts, ends)), shape=(count, count))
    return csgraph.connected_components(graph, directed=False)[1].astype(np.int64)


def without_twins(locations: Floats, within: float) -> Integers:
    """Return the rows, less those ``within`` this distance of an earlier one in the order of their coordinates."""
    from scipy.spatial import KDTree

    order = np.lexsort(locations.T)
    distances, near = KDTree(locations[order]).query(locations[order], k=4, distance_upper_bound=within)
    return np.sort(order[~((near < np.arange(len(near))[:, None]) & np.isfinite(distances)).any(axis=1)])


def hole_centres(locations: Floats, holes: Integers) -> Floats:
    """Return the mean location of each hole. ``holes`` are numbered from 0 with none left out."""
    return np.column_stack([np.bincount(holes, column) for column in locations.T]) / np.bincount(holes)[:, None]


def usual_heading(locations: Floats, holes: Integers) -> Floats:
    """Return the direction that the holes follow most nearly."""
    along = _unit(locations - hole_centres(locations, holes)[holes])
    return np.linalg.eigh(along.T @ along)[1][:, -1]
