"""Estimate a model slab by slab. Files are read and written on the calling thread; the others only compute."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from geointerp import feedback
from geointerp.commands.blocks.estimators import DomainEstimator
from geointerp.commands.steps.domains import NO_DOMAIN, Domains
from geointerp.commands.steps.volume import Volume
from geointerp.geodata.grids.blocks import BlockGrid, Slab
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.threads import each_in_parallel, thread_count

_IN_A_SLAB = 65_536


class Request(NamedTuple):
    slab: Slab
    inside: Integers  # the slab's blocks that belong to the model
    shares: Floats
    domains: Integers


@dataclass(frozen=True)
class Piece:
    """The blocks of one slab that belong to the model, with every quantity by name."""

    slab: Slab
    inside: Integers
    found: dict[str, Floats]
    counts: Counter[str]

    @property
    def places(self) -> tuple[Integers, Integers, Integers]:
        """Each block's level, row and column in the whole model."""
        level, row, column = np.unravel_index(self.inside, self.slab.shape)
        return level + self.slab.level, row + self.slab.tile.row, column + self.slab.tile.column

    def filled(self, name: str) -> Floats:
        """(levels, rows, columns), with NaN outside."""
        values = np.full(self.slab.shape, np.nan)
        values.ravel()[self.inside] = self.found[name]
        return values


@dataclass(frozen=True)
class SlabJob:
    """All that a worker needs to answer a request."""

    grid: BlockGrid
    estimators: dict[int, DomainEstimator]
    names: tuple[str, ...]
    in_full: bool = True  # whether each block's samples and holes are counted

    def __call__(self, request: Request) -> Piece:
        slab, inside, shares, domains = request
        centroids, counts = self.grid.centres(slab)[inside], Counter[str]()
        found = {name: np.full(len(inside), np.nan) for name in self.names}
        for number in np.unique(domains).tolist():
            some = np.flatnonzero(domains == number)
            if number not in self.estimators:
                where = "in no domain" if number == NO_DOMAIN else "in a domain with too few samples"
                counts[f"lay {where} and got no estimate"] += len(some)
                continue
            layers, counted = self.estimators[number].at(centroids[some], self.in_full)
            counts += counted
            for name in found.keys() & layers.keys():
                found[name][some] = layers[name]
        found |= {"share": shares, "domain": np.where(domains == NO_DOMAIN, np.nan, domains + 1.0)}
        return Piece(slab, inside, found, counts)


@dataclass(frozen=True)
class Modeller:
    job: SlabJob
    volume: Volume
    domains: Domains

    def run(self, sinks: Sequence[Callable[[Piece], object]], client: Any = None) -> None:
        advance = feedback.progress("Estimating blocks", self.job.grid.count)
        with closing(self._pieces(client)) as pieces:
            for piece in pieces:
                for sink in sinks:
                    sink(piece)
                advance(int(np.prod(piece.slab.shape)))

    def _pieces(self, client: Any) -> Any:
        if client is not None:
            from geointerp.commands.steps.cluster import on_cluster

            return on_cluster(self.job, self._requests(), client)
        # A few slabs would leave cores idle, and the engines can share out the blocks of one.
        if self.job.grid.count < 4 * thread_count() * _IN_A_SLAB:
            return (self.job(request) for request in self._requests())
        return each_in_parallel(self.job, self._requests())

    def _requests(self) -> Iterator[Request]:
        grid = self.job.grid
        for slab in grid.slabs(_IN_A_SLAB):
            inside = np.flatnonzero(shares := self.volume.shares(slab))
            yield Request(slab, inside, shares[inside], self.domains.at(grid.centres(slab)[inside]))
