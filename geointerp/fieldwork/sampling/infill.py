"""Add samples one by one, each where it lowers the weighted kriging variance of all the cells most.

A small survey is one dense system. A large one is cut into patches of a few dozen samples, each with a rim of the
ground around it, since a sample's effect ends at the next few samples.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from geointerp.fieldwork.sampling.objectives import Objective
from geointerp.fieldwork.sampling.posterior import Posterior, Prior
from geointerp.fieldwork.sampling.sites import Sites, joined
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.numerics.points import Points
from geointerp.numerics.search import Neighborhood, Search
from geointerp.numerics.threads import in_parallel

WHOLE_UP_TO = 1000  # samples, old and new
_WHOLE_CELLS = 6000
_WHOLE_CANDIDATES = 3000
_MOST_PATCHES = 400
_PATCH_LOAD = 64  # samples of its own, old and new
_PATCH_SAMPLES = 400  # with those of its rim
_PATCH_CELLS = 500
_RIM = 0.3  # of a patch's side


def cells_wanted(samples: int) -> int:
    """Return the number of cells that tells the gaps between this many samples apart."""
    return int(np.clip(6 * samples, 2500, 300_000))


class Box(NamedTuple):
    """A rectangle, by its south-west and north-east corners."""

    low: Floats
    high: Floats

    def holds(self, xy: Floats) -> Flags:
        """Return which of the places lie in the box."""
        x = xy[..., 0]
        y = xy[..., 1]
        return (x >= self.low[0]) & (x <= self.high[0]) & (y >= self.low[1]) & (y <= self.high[1])

    def widened(self, share: float) -> "Box":
        """Return the box with a margin of this share of its mean side. One with no width gets a margin too."""
        sides = self.high - self.low
        margin = share * np.sqrt(np.prod(sides) + sides.max() ** 2 / 100)
        return Box(self.low - margin, self.high + margin)


@dataclass(kw_only=True, eq=False)
class _Patch:
    """A part of the ground that is solved as one system."""

    reach: Box
    cells: Integers  # its own, and then those of its rim
    own: int
    share: float  # how many cells of the ground each of these stands for
    samples: Integers
    candidates: Integers
    gains: Floats = field(default_factory=lambda: np.empty(0))
    before: Floats | None = None
    loss: float = 0.0


class Infill:
    """Chooses samples among the candidates, at least ``apart`` from each other. ``count`` is the most that it will."""

    def __init__(
        self,
        prior: Prior,
        samples: Points,
        ground: Sites,
        candidates: Sites,
        objective: Objective,
        *,
        count: int,
        apart: float,
    ) -> None:
        self.chosen: list[int] = []
        self._prior = prior
        self._samples = samples
        self._ground = ground
        self._candidates = candidates
        self._objective = objective
        self._apart = apart
        self._free = np.ones(len(candidates), bool)
        self._whole_system: Posterior | None = None

        cells = np.arange(len(ground))
        sites = np.arange(len(candidates))
        if len(samples) + count <= WHOLE_UP_TO:
            self._patches = [self._whole(cells, sites)]
            self._whole_system = self._solve(self._patches[0])
            return
        search = Search(samples.locations, Neighborhood(count=8)) if len(samples) else None
        load = max(_PATCH_LOAD, (len(samples) + count) / _MOST_PATCHES)
        parts = self._divided(cells, sites, samples.locations, count / len(ground), load)
        self._patches = in_parallel(lambda part: self._with_rim(*part, search), parts)

    @property
    def error(self) -> float:
        """The objective's error, with the samples chosen so far."""
        return self._objective.error(sum(patch.loss for patch in self._patches) / len(self._ground))

    def add(self) -> bool:
        """Choose one more sample. Return False if no candidate is left."""
        offers = [self._free_gains(patch).max(initial=-1) for patch in self._patches]
        if max(offers) < 0:
            return False
        patch = self._patches[int(np.argmax(offers))]
        best = int(self._free_gains(patch).argmax())
        self.chosen.append(int(patch.candidates[best]))
        place = self._candidates.xy[self.chosen[-1]]
        self._free &= self._candidates.clear_of(place, self._apart)
        if self._whole_system is not None:
            self._whole_system.take(best)
            self._record(patch, self._whole_system)
            return True
        for each in self._patches:
            if each.reach.holds(place):
                self._solve(each)
        return True

    def _free_gains(self, patch: _Patch) -> Floats:
        """Return the gains of a patch's candidates, with -1 for those that can no longer be chosen."""
        return np.where(self._free[patch.candidates], patch.gains, -1)

    def _whole(self, cells: Integers, sites: Integers) -> _Patch:
        """Return all of the ground as one patch."""
        cells = self._ground.thinned(cells, _WHOLE_CELLS)
        return _Patch(
            reach=Box(np.full(2, -np.inf), np.full(2, np.inf)),
            cells=cells,
            own=len(cells),
            share=len(self._ground) / len(cells),
            samples=np.arange(len(self._samples)),
            candidates=self._candidates.thinned(sites, _WHOLE_CANDIDATES),
        )

    def _divided(
        self, cells: Integers, sites: Integers, samples: Floats, new_per_cell: float, load: float
    ) -> Iterator[tuple[Integers, Integers]]:
        """Halve the ground until each part has few samples, counting its share of the new ones."""
        xy = self._ground.xy[cells]
        if len(samples) + new_per_cell * len(cells) <= load or len(cells) <= 100:
            yield cells, sites
            return
        axis = int(np.ptp(xy, axis=0).argmax())
        middle = (xy[:, axis].min() + xy[:, axis].max()) / 2
        lower = [each[:, axis] <= middle for each in (xy, self._candidates.xy[sites], samples)]
        upper = [~each for each in lower]
        for in_cells, in_sites, in_samples in (lower, upper):
            yield from self._divided(cells[in_cells], sites[in_sites], samples[in_samples], new_per_cell, load)

    def _with_rim(self, cells: Integers, sites: Integers, search: Search | None) -> _Patch:
        """Return a solved patch of these cells and candidates, with the cells and the samples around them."""
        ground = self._ground
        own = ground.thinned(cells, _PATCH_CELLS)
        sites = self._candidates.thinned(sites, _PATCH_CELLS)
        xy = np.vstack([ground.xy[own], self._candidates.xy[sites]])
        reach = Box(xy.min(axis=0), xy.max(axis=0)).widened(_RIM)

        # The rim is thinned as much as the patch, so that their cells count alike.
        last_rank = ground.ranks[own].max() if len(own) < len(cells) else 1
        in_rim = reach.holds(ground.xy) & (ground.ranks <= last_rank)
        in_rim[cells] = False
        both = np.concatenate([own, ground.thinned(np.flatnonzero(in_rim), 3 * _PATCH_CELLS)])

        samples: Integers = np.empty(0, int)
        if search is not None:
            found = search.query(np.vstack([ground.xy[both], self._candidates.xy[sites]]))
            # Every cell's nearest sample comes first, then every cell's second nearest, and so on.
            near, firsts = np.unique(found.rows.T, return_index=True)
            samples = near[np.argsort(firsts)[:_PATCH_SAMPLES]]
        share = len(cells) / len(own)
        patch = _Patch(reach=reach, cells=both, own=len(own), share=share, samples=samples, candidates=sites)
        self._solve(patch)
        return patch

    def _solve(self, patch: _Patch) -> Posterior:
        """Solve a patch afresh, with the new samples that lie in its reach."""
        new = self._candidates.points[np.array(self.chosen, int)]
        samples = joined(self._samples[patch.samples], new[patch.reach.holds(new.locations)])
        cells = self._ground.points[patch.cells]
        weights = self._objective.weights[patch.cells] * patch.share
        posterior = Posterior(self._prior, samples, cells, weights, self._candidates.points[patch.candidates])
        self._record(patch, posterior)
        return posterior

    def _record(self, patch: _Patch, posterior: Posterior) -> None:
        """Keep a patch's gains and its loss, which outlive its system."""
        variance = posterior.variance[: patch.own]
        if patch.before is None:
            patch.before = variance
        losses = self._objective.losses(patch.cells[: patch.own], patch.before, variance)
        patch.gains = posterior.gains
        patch.loss = patch.share * float(losses.sum())
