"""The covariances between a target's neighbours. Successive targets share most, so only a newcomer's are evaluated.

There is room for a few more samples than one target has, which is often enough for all the lanes. Their matrices then
wait, and are written side by side in one pass.
"""

from typing import NamedTuple

import numpy as np

from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.compiled import bare, inlined
from geointerp.numerics.lanes import LANES, indices_at, picked, store
from geointerp.numerics.vectors import vector_at
from geointerp.variogram.covariance import Covariance, add_covariances
from geointerp.variogram.cross import Mixing, add_cross_covariances

_INDEX_SIZE = 4096
# Slots in use, the next to give up, targets so far, and the last of them that are still to be written.
_HELD, _NEXT, _SEEN, _WAITING = range(4)


class PairCache(NamedTuple):
    """The covariances between the samples that were last used. Each slot holds one sample."""

    covariances: Floats  # between slots; a last row and column of zeros stand for a neighbour that was not found
    locations: Floats
    sample: Integers  # in each slot
    last_target: Integers  # that used each slot
    slots: Integers  # of each lane's neighbours
    last_slot: Integers  # of a sample, by the low bits of its row; a clash only costs a fresh evaluation
    tally: Integers

    @classmethod
    def empty(cls, size: int, dimensions: int) -> "PairCache":
        """Return a cache for targets that have ``size`` neighbours."""
        room = -(-(size + min(size // 3, 24)) // LANES) * LANES
        return cls(
            covariances=np.zeros((room + 1, room + 1)),
            locations=np.zeros((room, dimensions)),
            sample=np.full(room, -1),
            last_target=np.full(room, -1),
            slots=np.zeros((size, LANES), np.uint64),
            last_slot=np.zeros(_INDEX_SIZE, np.uint64),
            tally=np.zeros(4, np.int64),
        )


@inlined
def queue_pairs(
    cache: PairCache,
    covariance: Covariance,
    mixing: Mixing | None,
    locations: Floats,
    near: Integers,
    count: int,
    systems: Floats,
    rows: int,
    lane: int,
) -> None:
    """Queue C of the first ``count`` of ``near`` for this lane. Call it for each in turn, and then ``write_pairs``."""
    slots = cache.slots
    tally = cache.tally
    room = len(cache.sample)
    newcomers = 0
    target = tally[_SEEN]
    for i in range(count):
        slot = cache.last_slot[np.uint64(near[i] & (_INDEX_SIZE - 1))]
        if cache.sample[slot] == near[i]:
            slots[i, lane] = slot
            cache.last_target[slot] = target
        else:
            slots[i, lane] = room
            newcomers = newcomers + 1
    for i in range(count, len(slots)):
        slots[i, lane] = room
    if newcomers:
        # With many newcomers it is quicker to start anew, since each then meets only those before it.
        anew = 2 * newcomers * tally[_HELD] > count * count
        spare = 0
        for each in range(room):
            spare += cache.last_target[each] < target - tally[_WAITING]
        if anew or spare < newcomers:
            write_pairs(cache, systems, rows, lane)
        if anew:
            tally[_HELD] = 0
            for each in range(room):
                cache.sample[each] = cache.last_target[each] = -1
        for i in range(count):
            if anew or slots[i, lane] == room:
                free = _free_slot(cache)
                slots[i, lane] = free
                cache.last_target[free] = target
                _fill_slot(cache, covariance, mixing, locations, near[i], free)
    tally[_SEEN] += 1
    tally[_WAITING] += 1


@bare
def write_pairs(cache: PairCache, systems: Floats, rows: int, lanes: int) -> None:
    """Write the lower triangles that wait, which are the last of the first ``lanes``."""
    slots = cache.slots
    pairs = cache.covariances
    waiting = cache.tally[_WAITING]
    cache.tally[_WAITING] = 0
    if waiting == LANES:
        for i in range(len(slots)):
            own = indices_at(slots, i)
            for j in range(i + 1):
                store(systems, i * rows + j, picked(pairs, own, indices_at(slots, j)))
        return
    for lane in range(np.uint64(lanes - waiting), np.uint64(lanes)):
        for i in range(len(slots)):
            slot = slots[i, lane]
            for j in range(i + 1):
                systems[np.uint64(i * rows + j), lane] = pairs[slot, slots[j, lane]]


@inlined
def _free_slot(cache: PairCache) -> int:
    """Return an empty slot, or else the next in turn that no waiting lane needs."""
    tally = cache.tally
    room = len(cache.sample)
    if tally[_HELD] < room:
        tally[_HELD] += 1
        return tally[_HELD] - 1
    slot = tally[_NEXT]
    while cache.last_target[slot] >= tally[_SEEN] - tally[_WAITING]:
        slot = slot + 1 if slot + 1 < room else 0
    tally[_NEXT] = slot
    return slot


@inlined
def _fill_slot(
    cache: PairCache, covariance: Covariance, mixing: Mixing | None, locations: Floats, sample: int, slot: int
) -> None:
    """Put the sample in the slot, with its covariance to each that is held."""
    at = vector_at(locations, sample, covariance.axes)
    pairs = cache.covariances
    others = cache.tally[_HELD]
    cache.sample[slot] = sample
    cache.last_slot[sample & (_INDEX_SIZE - 1)] = slot
    for axis in range(len(at)):
        cache.locations[slot, axis] = at[axis]
    row = pairs[slot]
    whole_lanes = (others + LANES - 1) & -LANES
    for j in range(whole_lanes):
        row[j] = 0
    if mixing is None:
        add_covariances(covariance, at, cache.locations, whole_lanes, 1.0, row)
    else:
        variable = mixing.variables[sample]
        add_cross_covariances(covariance, mixing, variable, at, cache.locations, cache.sample, others, 1.0, 1.0, row)
    for j in range(others):
        pairs[j, np.uint64(slot)] = row[j]
    row[slot] = covariance.sill  # co-kriging scales every variable to this
