"""Ways to deal samples into folds. Each returns one fold number a sample, counted from 0."""

import numpy as np

from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats, Integers
from geointerp.remedies import option, remedy

_BLOCKS_PER_FOLD = 4
_DEALT_IN_TURN = 20_000  # so many groups even out by themselves


def random_folds(count: int, folds: int, seed: int = 0) -> Integers:
    """Deal single samples at random into folds of equal size."""
    if folds > count:
        raise InputError(
            f"{folds} folds need at least {folds} samples, and there are {count}.",
            remedies=[remedy(f"lower {option('folds')}", needs=["folds"])],
        )
    return np.random.default_rng(seed).permutation(count) % folds


def block_folds(xy: Floats, folds: int, seed: int = 0, size: float | None = None) -> Integers:
    """Deal square blocks of side ``size`` (default: about four to a fold) so as to fill the folds evenly."""
    width, height = np.ptp(xy, axis=0)
    wanted = _BLOCKS_PER_FOLD * folds
    side = size or max(np.sqrt(width * height / wanted), max(width, height) / wanted) * (1 + 1e-9) or 1.0
    while True:
        cells = np.floor((xy - xy.min(axis=0)) / side)
        _, block, sizes = np.unique(cells[:, 0] + 1j * cells[:, 1], return_inverse=True, return_counts=True)
        if len(sizes) >= folds:
            break
        if size or side < 1e-9 * max(width, height, 1e-9):
            raise InputError(f"The samples fill {len(sizes)} blocks, too few for {folds} folds. Use smaller blocks.")
        side /= 2
    return dealt(block, folds, seed)


def dealt(groups: Integers, folds: int, seed: int = 0) -> Integers:
    """Deal whole groups at random so as to fill the folds evenly."""
    _, group, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    order = np.random.default_rng(seed).permutation(len(sizes))
    fold_of_group = np.empty(len(sizes), np.int64)
    filled = np.zeros(folds)
    if len(sizes) > _DEALT_IN_TURN:
        fold_of_group[order] = np.arange(len(sizes)) % folds
        return fold_of_group[group]
    for each in order:
        fold_of_group[each] = filled.argmin()
        filled[fold_of_group[each]] += sizes[each]
    return fold_of_group[group]
