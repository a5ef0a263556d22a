"""Ways to deal samples into folds. Each returns one fold number a sample, counted from 0."""

import numpy as np

from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats, Integers

_BLOCKS_PER_FOLD = 4


def random_folds(count: int, folds: int, seed: int = 0) -> Integers:
    if folds > count:
        raise InputError(f"{folds} folds need at least {folds} samples, and there are {count}. Lower --folds.")
    return np.random.default_rng(seed).permutation(count) % folds


def block_folds(xy: Floats, folds: int, seed: int = 0, size: float | None = None) -> Integers:
    """Square blocks of side ``size`` (default: about four to a fold), dealt so as to fill the folds evenly."""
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
    fold_of_block, filled = np.empty(len(sizes), np.int64), np.zeros(folds)
    for each in np.random.default_rng(seed).permutation(len(sizes)):
        fold_of_block[each] = filled.argmin()
        filled[fold_of_block[each]] += sizes[each]
    return fold_of_block[block]
