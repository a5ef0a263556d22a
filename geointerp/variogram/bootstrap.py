"""The separate-block bootstrap of a variogram's parameters (Mohammadzadeh, Iranpanah and Afshar).

The survey is cut into equal blocks. A replicate fills each block's place with the samples of a block drawn at random,
and is fitted with the same lags and family.
"""

from dataclasses import dataclass

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.threads import each_in_parallel, slices
from geointerp.remedies import option
from geointerp.variogram import empirical
from geointerp.variogram.single import SingleFit

PARAMETERS = ("nugget", "partial_sill", "range")
_MIN_PER_BLOCK, _WANTED_PER_BLOCK, _MOST_BLOCKS = 3, 6, 64


@dataclass(frozen=True)
class Blocks:
    columns: int
    rows: int
    corner: Floats  # south-west
    size: Floats
    members: Integers  # the block of each sample, counted along rows from the south-west

    @property
    def filled(self) -> Integers:
        return np.unique(self.members)


def cut_blocks(xy: Floats, columns: int, rows: int) -> Blocks:
    """The extent gains half a sample spacing, so that blocks set side by side do not stack their edge samples."""
    span = np.ptp(xy, axis=0)
    # On a regular grid of spacing s this is exact: (width + s) (height + s) = n s^2.
    margin = (span.sum() + np.sqrt(span.sum() ** 2 + 4 * (len(xy) - 1) * span.prod())) / (4 * (len(xy) - 1))
    corner, size = xy.min(axis=0) - margin, (span + 2 * margin) / (columns, rows)
    cells = ((xy - corner) // size).astype(np.int64)
    blocks = Blocks(columns, rows, corner, size, cells[:, 1] * columns + cells[:, 0])
    filled = len(blocks.filled)
    if filled < 2:
        raise InputError(
            f"The samples fill one block, so every replicate would be the survey itself. Use more {option('blocks')}."
        )
    if len(xy) < _MIN_PER_BLOCK * filled:
        raise InputError(
            f"{columns} x {rows} blocks hold {len(xy) / filled:.1f} samples each, too few to keep the pairs that the "
            f"variogram needs ({_MIN_PER_BLOCK} at least). Use fewer {option('blocks')}."
        )
    return blocks


def choose_blocks(xy: Floats, practical_range: float) -> tuple[int, int]:
    """Blocks about twice the range wide keep most correlated pairs whole; at least four are needed to resample."""
    span = np.maximum(np.ptp(xy, axis=0), 1e-300)
    most = np.clip(len(xy) // _WANTED_PER_BLOCK, 2, _MOST_BLOCKS)
    counts = np.ones(2, np.int64)
    while True:
        axis = int(np.argmax(span / counts))
        finer = counts + (np.arange(2) == axis)
        if finer.prod() > most or (counts.prod() >= 4 and span[axis] / finer[axis] < 2 * practical_range):
            return int(counts[0]), int(counts[1])
        counts = finer


def replicate(
    xy: Floats,
    values: Floats,
    blocks: Blocks,
    lags: empirical.Lags,
    estimator: str,
    fit: SingleFit,
    count: int,
    seed: int,
) -> Floats:
    """A row of parameters for each replicate, NaN where it could not be fitted. Empty blocks stay empty."""
    filled = blocks.filled
    places = np.column_stack([filled % blocks.columns, filled // blocks.columns]) * blocks.size
    members = [np.flatnonzero(blocks.members == block) for block in filled]
    sizes = np.array([len(each) for each in members])
    draws = np.random.default_rng(seed).integers(len(filled), size=(count, len(filled)))

    def some(part: slice) -> Floats:
        drawn = draws[part]
        rows = np.concatenate([members[block] for block in drawn.ravel()])
        moved = xy[rows] + np.repeat((places - places[drawn]).reshape(-1, 2), sizes[drawn].ravel(), axis=0)
        distance, semivariance, pairs = empirical.estimate_each(
            moved, values[rows], sizes[drawn].sum(axis=1), lags, estimator
        )
        fits = fit(distance, semivariance, pairs)
        fits[np.count_nonzero(semivariance, axis=1) < len(PARAMETERS)] = np.nan
        return fits

    advance, found = feedback.progress("Bootstrap replicates", count), []
    batch = np.clip(min(2e7 / len(xy) ** 2, 1e5 / (lags.count * 2**lags.halvings)), 1, 50)
    for fits in each_in_parallel(some, slices(count, int(batch))):
        found.append(fits)
        advance(len(fits))
    return np.concatenate(found)
