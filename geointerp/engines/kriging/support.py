"""What is estimated: a point, the mean of a block, or the mean of the part of a block on one side of the faults."""

from collections.abc import Iterator
from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.compiled import kernel
from geointerp.numerics.faults import fault_between, fault_near
from geointerp.numerics.points import BlockSize, part_offsets
from geointerp.variogram.covariance import Covariance, covariance_of, covariances_at, lower_covariances
from geointerp.variogram.models import Variogram

_GAUSS_UP_TO = 0.5  # the block's side, in ranges
_PANELS_PER_RANGE, _MOST_POINTS = 12, 1600
_CUT_POINTS_A_SIDE = 10
_TRIAL_LAGS, _MARGIN = 1000, 1.15
_NEGLIGIBLE = 2e-7  # as a share of the partial sill
_BOX_PANEL, _MOST_BOX_PANELS = 1.5, 8  # in ranges; in all


class Support(NamedTuple):
    """What is estimated: a point, or the mean of a block."""

    offsets: Floats  # of the points that stand for it, from its centre
    shares: Floats
    variance: float  # c0
    size: float  # the longest side
    # For a box, whose points lie in opposite pairs: (structures, pairs, 5). With o an offset and F a structure's frame,
    # each row is 2 F'F o, then |F o|^2, and the share times the partial sill. The rows of a coarser rule follow.
    pairs: Floats = np.empty((0, 0, 5))
    # That rule gives the same where |F h|^2 is between a structure's first two numbers, or above its third.
    coarse: Floats = np.empty((0, 3))

    @property
    def sides(self) -> Floats:
        """Of the box that has the same spread."""
        return np.sqrt(12 * self.shares @ self.offsets**2)

    @property
    def is_volume(self) -> bool:
        return self.size > 0 and self.offsets.shape[1] == 3


def point_support(covariance: Covariance) -> Support:
    return Support(np.zeros((1, len(covariance.axes))), np.ones(1), covariance.sill, 0.0)


def support_of(model: Variogram, block_size: BlockSize | None, dimensions: int) -> Support:
    """A block is averaged by four Gauss-Legendre points a side, as in gstat. The nugget averages out of it.

    Four cannot stand for a block that is wide beside the range, so that gets more, and its variance is integrated.
    """
    covariance = covariance_of(model, dimensions)
    if not block_size:
        return point_support(covariance)
    sill = model.total_sill - model.nugget
    if dimensions == 3:
        return _box_support(covariance, model, np.broadcast_to(block_size, 3))
    if isinstance(block_size, tuple):
        raise TypeError("A block in the plane is a square, with one side.")
    ranges = [each.range * each.ratio for each in model.structures if each.partial_sill >= 0.05 * sill]
    width = block_size / min(ranges, default=np.inf)
    if width <= _GAUSS_UP_TO:
        nodes, weights = np.polynomial.legendre.leggauss(4)
        offsets = np.array(list(product(nodes, repeat=dimensions))) * block_size / 2
        shares = np.prod(list(product(weights / 2, repeat=dimensions)), axis=1)
        return Support(offsets, shares, _variance_of_mean(covariance, offsets, shares), float(block_size))
    panels = int(min(np.ceil(_PANELS_PER_RANGE * width), _MOST_POINTS ** (1 / dimensions) / 2 + 1e-9))
    two_gauss_points = part_offsets(block_size / panels * 2 / np.sqrt(3), 2, dimensions)
    offsets = (part_offsets(block_size, panels, dimensions)[:, None] + two_gauss_points).reshape(-1, dimensions)
    shares = np.full(len(offsets), 1 / len(offsets))
    return Support(offsets, shares, _block_variance(covariance, block_size), float(block_size))


def _box_support(covariance: Covariance, model: Variogram, sides: Floats) -> Support:
    """Four Gauss-Legendre points along each axis, and four more for each further one and a half ranges."""
    counted = [each for each in model.structures if each.partial_sill >= 0.05 * (model.total_sill - model.nugget)]
    per_length = [np.linalg.norm(each.ellipsoid.frame(), axis=0) / each.range for each in counted]
    widths, panels = sides * np.max([np.zeros(3), *per_length], axis=0), np.ones(3, int)
    while (widths / panels).max() > _BOX_PANEL and panels.prod() < _MOST_BOX_PANELS:
        panels[(widths / panels).argmax()] += 1
    rules = [_gauss_rule(sides, panels, order) for order in (4, 3)]
    pairs = [
        np.vstack([_paired(*rule, frame, sill) for rule in rules])
        for frame, sill in zip(covariance.frames, covariance.partial_sills, strict=True)
    ]
    limits = np.array([_where_rules_agree(covariance, s, rules) for s in range(len(pairs))], float).reshape(-1, 3)
    variance = _variance_of_mean(covariance, *rules[0])
    return Support(*rules[0], variance, float(sides.max()), np.array(pairs) if pairs else np.empty((0, 0, 5)), limits)


def _gauss_rule(sides: Floats, panels: Integers, order: int) -> tuple[Floats, Floats]:
    """Offsets and shares. The last half of them mirrors the first."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    steps = [((np.arange(count)[:, None] + (nodes + 1) / 2) / count - 0.5).ravel() for count in panels]
    shares = np.prod(list(product(*(np.tile(weights / 2 / count, count) for count in panels))), axis=1)
    return np.array(list(product(*steps))) * sides, shares


def _paired(offsets: Floats, shares: Floats, frame: Floats, sill: float) -> Floats:
    half = (len(shares) + 1) // 2
    reduced, weights = offsets[:half] @ frame.T, sill * shares[:half]
    weights[len(shares) // 2 :] /= 2  # a point at the centre is its own opposite
    return np.column_stack([2 * reduced @ frame, np.square(reduced).sum(axis=1), weights])


def _where_rules_agree(covariance: Covariance, s: int, rules: list[tuple[Floats, Floats]]) -> Floats:
    """Far from a box the covariance is nearly a polynomial across it, except where a spherical model meets its sill."""
    one, frame = slice(s, s + 1), covariance.frames[s]
    alone = covariance._replace(partial_sills=np.ones(1), frames=covariance.frames[one], tables=covariance.tables[one])
    lengths = np.linalg.norm(rules[0][0] @ frame.T, axis=1).max() * np.geomspace(1, 60, _TRIAL_LAGS)
    headings = np.random.default_rng(0).normal(size=(_TRIAL_LAGS, 3))
    lags = headings * (lengths / np.linalg.norm(headings, axis=1))[:, None] @ np.linalg.inv(frame).T
    fine, coarse = (
        covariances_at(alone, (lags[:, None] + offsets).reshape(-1, 3)).reshape(len(lags), -1) @ shares
        for offsets, shares in rules
    )
    apart = np.concatenate([lengths[:1], lengths[:1], lengths[np.abs(fine - coarse) > _NEGLIGIBLE]])
    widest = int(np.argmax(apart[1:] / apart[:-1]))
    return np.square([_MARGIN * apart[widest], apart[widest + 1] / _MARGIN, _MARGIN * apart[-1]])


def _variance_of_mean(covariance: Covariance, offsets: Floats, shares: Floats) -> float:
    lower = np.tril(lower_covariances(covariance, offsets), -1)
    return float(2 * shares @ lower @ shares + (covariance.sill - covariance.nugget) * shares @ shares)


def _block_variance(covariance: Covariance, size: float) -> float:
    """The mean covariance over the lags within a block, whose density falls linearly along each axis."""
    nodes, weights = np.polynomial.legendre.leggauss(32)
    # Cubing crowds the points toward zero, where the covariance of a short range lies.
    lags, density = ((nodes + 1) / 2) ** 3, 1.5 * weights * ((nodes + 1) / 2) ** 2
    lags, density = np.append(-lags, lags), np.tile(density * (1 - lags), 2)
    dimensions = len(covariance.axes)
    grid = np.stack(np.meshgrid(*[lags * size] * dimensions, indexing="ij"), axis=-1).reshape(-1, dimensions)
    return float(np.ravel(reduce(np.multiply.outer, [density] * dimensions)) @ covariances_at(covariance, grid))


class Part(NamedTuple):
    block: int
    share: float
    centre: Floats  # a point inside it
    support: Support


def cut_blocks(covariance: Covariance, whole: Support, centres: Floats, faults: Floats) -> Iterator[Part]:
    """The parts of those blocks that a fault cuts. ``faults`` is their tree."""
    offsets = (
        part_offsets(tuple(whole.sides), 6, 3) if whole.is_volume else part_offsets(whole.size, _CUT_POINTS_A_SIDE)
    )
    blocks, labels = _sides(faults, centres, offsets, whole.size / 2)
    for block, sides in zip(blocks, labels, strict=True):
        for side in range(sides.max() + 1 if sides.any() else 0):
            own = offsets[sides == side]
            middle, shares = (
                own[np.square(own - own.mean(axis=0)).sum(axis=1).argmin()],
                np.full(len(own), 1 / len(own)),
            )
            support = Support(own - middle, shares, _variance_of_mean(covariance, own, shares), whole.size)
            yield Part(block, len(own) / len(offsets), centres[block] + middle, support)


@kernel
def _sides(faults: Floats, centres: Floats, offsets: Floats, half: float) -> tuple[Integers, Integers]:
    """The blocks near a fault, and a number for each of their points: those with one number see the first of them."""
    near = np.zeros(len(centres), np.bool_)
    for i in range(len(centres)):
        x, y = centres[i, 0], centres[i, 1]
        near[i] = fault_near(faults, x - half, y - half, x + half, y + half)
    blocks = np.flatnonzero(near)
    labels = np.full((len(blocks), len(offsets)), -1)
    for b in range(len(blocks)):
        x, y, side = centres[blocks[b], 0], centres[blocks[b], 1], 0
        for first in range(len(offsets)):
            if labels[b, first] < 0:
                ax, ay = x + offsets[first, 0], y + offsets[first, 1]
                for i in range(first, len(offsets)):
                    if labels[b, i] < 0 and not fault_between(faults, ax, ay, x + offsets[i, 0], y + offsets[i, 1]):
                        labels[b, i] = side
                side += 1
    return blocks, labels
