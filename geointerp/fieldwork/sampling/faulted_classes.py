"""K-means classes that keep to one side of every fault: a cell joins the nearest centre that it sees.

No step of k-means carries a centre across a fault. So the centres start where they would lie without faults, which
shares them out by area, and a fault block that got none is then given the one that is missed least.
"""

from typing import NamedTuple

import numpy as np

from geointerp.fieldwork.sampling.sight import Sight
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.plane import at_most
from geointerp.numerics.search import Neighborhood, Search

# A block earns a sample if it holds this share of the ground, or this share of the ground that one sample serves.
_SHARE_OF_THE_GROUND = 0.01
_SHARE_OF_A_CLASS = 0.25
_STEPS = 20
_VIEWPOINTS = 40  # cells that are tried as the place for a block's first centre


class _Classes(NamedTuple):
    """Each cell's nearest centre in sight, and its squared distances from that and the next; infinite for none."""

    labels: Integers
    nearest: Floats
    second: Floats


def centres_within_faults(centres: Floats, features: Floats, xy: Floats, sight: Sight) -> tuple[Floats, Floats]:
    """Return the centres once they have settled among the faults, and a place on the map for each.

    ``features`` and ``xy`` have a row a cell, and the first two features are its scaled location.
    """
    centres = centres.copy()
    places = xy[Search(features[:, :2], Neighborhood(count=1)).query(centres[:, :2]).rows[:, 0]]
    least = len(xy) * min(_SHARE_OF_THE_GROUND, _SHARE_OF_A_CLASS / len(centres))
    for _ in range(2):
        _settle(centres, places, features, xy, sight)
        for _ in centres:
            if not _move_to_unseen(centres, places, features, xy, sight, least):
                break
    _settle(centres, places, features, xy, sight)
    return centres, places


def _classes(centres: Floats, places: Floats, features: Floats, xy: Floats, sight: Sight) -> _Classes:
    # With covariates, the centre that is most like a cell need not be the nearest on the map.
    offered = 3 if features.shape[1] == 2 else 32
    found = Search(places, Neighborhood(count=offered), sight.faults).query(xy)
    squared = np.full((len(xy), found.rows.shape[1] + 1), np.inf)
    for column, rows in enumerate(found.rows.T):
        seeing = found.count > column
        squared[seeing, column] = np.square(features[seeing] - centres[rows[seeing]]).sum(axis=1)
    labels = found.rows[np.arange(len(xy)), squared.argmin(axis=1)]
    squared.partition(1, axis=1)
    return _Classes(labels, squared[:, 0], squared[:, 1])


def _settle(centres: Floats, places: Floats, features: Floats, xy: Floats, sight: Sight) -> None:
    """Move each centre to the mean of its class, in place.

    The mean of a class that bends round a fault may lie beyond it, so the centre's place is the nearest of its cells.
    """
    for _ in range(_STEPS):
        classes = _classes(centres, places, features, xy, sight)
        seen = np.flatnonzero(np.isfinite(classes.nearest))
        labels = classes.labels[seen]
        sizes = np.bincount(labels, minlength=len(centres))
        sums = np.column_stack([np.bincount(labels, column, len(centres)) for column in features[seen].T])
        filled = sizes > 0
        means = sums[filled] / sizes[filled, None]
        if np.array_equal(means, centres[filled]):
            return
        centres[filled] = means

        squared = np.square(features[seen] - centres[labels]).sum(axis=1)
        by_class = seen[np.lexsort((squared, labels))]
        firsts = np.cumsum(sizes) - sizes
        places[filled] = xy[by_class[firsts[filled]]]


def _move_to_unseen(centres: Floats, places: Floats, features: Floats, xy: Floats, sight: Sight, least: float) -> bool:
    """Move one centre to the largest block that sees none, if it has ``least`` cells. Return whether one was moved."""
    classes = _classes(centres, places, features, xy, sight)
    is_seen = np.isfinite(classes.nearest)
    unseen = np.flatnonzero(~is_seen)
    if len(unseen) < least:
        return False
    viewpoints = unseen[at_most(len(unseen), _VIEWPOINTS)]
    views = [int(sight.sees(xy[unseen], xy[cell]).sum()) for cell in viewpoints]

    # Without its centre, a cell goes to the next in sight or is left with none.
    has_second = np.isfinite(classes.second)
    cells_lost = np.bincount(classes.labels[is_seen & ~has_second], minlength=len(centres))
    detours = classes.second[has_second] - classes.nearest[has_second]
    costs = np.bincount(classes.labels[has_second], detours, len(centres))
    spare = np.lexsort((costs, cells_lost))[0]
    if max(views) < least or max(views) <= cells_lost[spare]:
        return False
    cell = viewpoints[np.argmax(views)]
    centres[spare] = features[cell]
    places[spare] = xy[cell]
    return True
