"""Offsets between passes.

A pass less the mean of its two neighbours is free of any trend across the field:

    contrast = offset - (left offset + right offset) / 2 + noise

The offsets solve these equations by ridge regression, which leaves broad real features alone.
"""

import numpy as np

from geointerp.fieldwork.sensors.robust import group_medians
from geointerp.fieldwork.sensors.track import Sides, Track
from geointerp.numerics.arrays import Floats

_PARTS = 4  # of a trio of passes, whose scatter shows the noise of its contrast
_FEWEST_READINGS = 12
_FEWEST_CONTRASTS = 4
_STENCIL = np.array([1, -0.5, -0.5])
_LEAST_RIDGE = 0.02


def pass_offsets(track: Track, sides: Sides, values: Floats) -> Floats:
    """Return an offset for each pass number, 0 included. All are zero unless passes differ more than their parts."""
    from scipy.sparse import csr_array, diags_array, eye_array
    from scipy.sparse.linalg import spsolve

    offsets = np.zeros(track.count + 1)
    rows = np.column_stack(sides)
    rows = rows[(rows >= 0).all(axis=1) & np.isfinite(values[rows]).all(axis=1)]
    passes = track.passes[rows]
    keys = (passes[:, 0] * len(offsets) + passes[:, 1]) * len(offsets) + passes[:, 2]
    order = np.argsort(keys, kind="stable")
    _, firsts, sizes = np.unique(keys[order], return_index=True, return_counts=True)
    enough = sizes >= _FEWEST_READINGS
    if enough.sum() < _FEWEST_CONTRASTS:
        return offsets

    trios = passes[order[firsts[enough]]]
    rows = rows[order[np.repeat(enough, sizes)]]
    sizes = sizes[enough]
    trio = np.repeat(np.arange(len(sizes)), sizes)
    part = _PARTS * (np.arange(len(trio)) - (np.cumsum(sizes) - sizes)[trio]) // sizes[trio]
    parts = group_medians((values[rows] * _STENCIL).sum(axis=1), _PARTS * trio + part).reshape(-1, _PARTS)
    contrasts = np.median(parts, axis=1)
    own_noise = parts.var(axis=1, ddof=1) / _PARTS
    # Four parts say little about a variance, so each trio shares in that of all the others.
    noise = (own_noise + np.mean(own_noise * sizes) / sizes) / 2
    signal = np.average(contrasts**2, weights=sizes)
    chance = np.average(noise, weights=sizes)
    if not signal > 2 * chance:
        return offsets

    weights = 1 / np.maximum(noise * (_STENCIL @ _STENCIL) / (signal - chance), _LEAST_RIDGE)
    equations = np.repeat(np.arange(len(trios)), 3)
    design = csr_array((np.tile(_STENCIL, len(trios)), (equations, trios.ravel())), (len(trios), len(offsets)))
    weighted = design.T @ diags_array(weights)
    return spsolve((weighted @ design + eye_array(len(offsets))).tocsc(), weighted @ contrasts)


def levelled(track: Track, sides: Sides, values: Floats) -> Floats:
    """Return the values without the offsets between passes, and with the same mean.

    A positive quantity is levelled by factors, as a wrong swath or calibration acts.
    """
    known = np.isfinite(values)
    if (values[known] > 0).all():
        result = values * np.exp(-pass_offsets(track, sides, np.log(values)))[track.passes]
        return result * (values[known].mean() / result[known].mean())
    result = values - pass_offsets(track, sides, values)[track.passes]
    return result + (values[known].mean() - result[known].mean())
