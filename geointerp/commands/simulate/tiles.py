"""Simulate a grid tile by tile. Files and shapes are read on the calling thread; the others only compute."""

from collections import Counter
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from geointerp import feedback
from geointerp.commands.simulate.cells import Cells
from geointerp.commands.simulate.ground import Ground
from geointerp.commands.simulate.model import Model, summarised
from geointerp.commands.simulate.tonnage import Counting, Share, Zone
from geointerp.commands.steps.domains import Domains
from geointerp.errors import InputError
from geointerp.geodata.grids.grid import Tile
from geointerp.geodata.survey.covariates import Covariate, CovariateReader
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.points import Points
from geointerp.numerics.threads import each_in_parallel, thread_count
from geointerp.simulation.tonnage import sums_above

REALIZATIONS, FIRST_FEW, SUMMARIES = "realizations", "first_few", "summaries"
_FEW = 4
# Takes (bands, rows, columns), and the row, the column and the level where they begin.
Sink = Callable[[Floats, int, int, int], None]


class Request(NamedTuple):
    tile: Tile
    level: int
    cells: Integers  # those that are simulated
    domains: Integers  # of those
    covariates: Floats | None  # at their points
    shares: list[Share]


class Answer(NamedTuple):
    tile: Tile
    level: int
    layers: dict[str, Floats]
    sums: dict[Zone, Floats]
    cells: int
    totals: Floats  # of each realisation
    counts: Counter[str]


@dataclass(frozen=True)
class TileJob:
    model: Model
    cells: Cells
    names: frozenset[str]
    quantiles: tuple[float, ...]
    thresholds: tuple[float, ...]
    cutoffs: tuple[float, ...]

    def __call__(self, request: Request) -> Answer:
        tile, level, cells, domains, covariates, shares = request
        is_whole = len(cells) == tile.height * tile.width
        wanted = slice(None) if is_whole and self.cells.points == 1 else self.cells.points_of(tile, cells)
        points = Points.at(self.cells.locations(tile, level)[wanted], covariates)
        domains = domains.repeat(self.cells.points)
        lattice = (*self.cells.axes(tile, level), wanted) if self.cells.is_lattice else None
        at_points, counts = self.model.at(points, domains, lattice)
        values, sums, size = self._means(at_points), {}, tile.height * tile.width
        if shares:
            smooth = self._means(self.model.smooth_at(points, domains)[None]) + 0 * values[:1]
            fields, cutoffs = _laid_out(np.vstack([values, smooth]), size, cells), np.array(self.cutoffs)
            sums = {each.zone: sums_above(fields, each.cells, each.amounts, cutoffs) for each in shares}
        found = {REALIZATIONS: values, FIRST_FEW: values[:_FEW]}
        if self.names - found.keys():
            summaries = summarised(values, self.quantiles, self.thresholds)
            found |= {name: row[None] for name, row in summaries.items()} | {SUMMARIES: np.array([*summaries.values()])}
        layers = {name: _laid_out(found[name], size, cells).reshape(-1, tile.height, tile.width) for name in self.names}
        known = np.isfinite(values[0])
        totals = (values if known.all() else values[:, known]).sum(axis=1)
        return Answer(tile, level, layers, sums, int(known.sum()), totals, counts)

    def _means(self, values: Floats) -> Floats:
        """A block needs a value at half of its points; the rest are taken to be like those."""
        if self.cells.points == 1:
            return values
        blocks = values.reshape(len(values), -1, self.cells.points)
        known = np.isfinite(blocks[0]).sum(axis=1)
        sums = blocks.sum(axis=2) if (known == self.cells.points).all() else np.nansum(blocks, axis=2)
        return sums / np.where(2 * known >= self.cells.points, known, np.nan)


def _laid_out(values: Floats, size: int, cells: Integers) -> Floats:
    """Over all of a tile's cells."""
    if len(cells) == size:
        return values
    whole = np.full((len(values), size), np.nan)
    whole[:, cells] = values
    return whole


@dataclass
class Totals:
    sums: dict[Zone, Floats]
    values: Floats  # each realisation's sum
    counts: Counter[str]
    cells: int = 0

    def add(self, answer: Answer) -> None:
        self.sums |= {zone: sums + self.sums.get(zone, 0.0) for zone, sums in answer.sums.items()}
        self.values, self.cells = self.values + answer.totals, self.cells + answer.cells
        self.counts += answer.counts


@dataclass(frozen=True)
class Drawing:
    model: Model
    cells: Cells
    ground: Ground
    domains: Domains
    covariates: list[Covariate]
    quantiles: tuple[float, ...]
    thresholds: tuple[float, ...]

    @property
    def tile_side(self) -> int:
        return self.cells.tile_side(self.model.realizations)

    def run(self, sinks: list[tuple[str, Sink]], counting: Counting | None = None, client: Any = None) -> Totals:
        """Send each named layer to its sink."""
        names, cutoffs = frozenset(name for name, _ in sinks), counting.cutoffs if counting else ()
        job = TileJob(self.model, self.cells, names, self.quantiles, self.thresholds, cutoffs)
        totals = Totals({}, np.zeros(self.model.realizations), Counter())
        advance = feedback.progress("Simulating", self.cells.grid.cells * self.cells.levels)
        with (
            CovariateReader(self.covariates, self.cells.survey_crs) as reader,
            closing(self._answers(job, self._requests(reader, counting), client)) as answers,
        ):
            for answer in answers:
                for name, sink in sinks:
                    sink(answer.layers[name], answer.tile.row, answer.tile.column, answer.level)
                totals.add(answer)
                advance(answer.tile.height * answer.tile.width)
        if not totals.cells:
            causes = [f"{feedback.counted(number, 'point')} {message}" for message, number in totals.counts.items()]
            raise InputError(
                f"No cell has a value: {'; '.join(causes) or 'no centre lies inside the mask or the surfaces'}."
            )
        return totals

    def _answers(self, job: TileJob, requests: Iterator[Request], client: Any) -> Generator[Answer, None, None]:
        if client is not None:
            from geointerp.commands.steps.cluster import on_cluster

            yield from on_cluster(job, requests, client)
        elif self.cells.grid.cells * self.cells.levels < thread_count() * self.tile_side**2:
            yield from map(job, requests)
        else:
            yield from each_in_parallel(job, requests)

    def _requests(self, reader: CovariateReader, counting: Counting | None) -> Iterator[Request]:
        for tile in self.cells.tiles(self.tile_side):
            inside = self.ground.shares(tile)
            used, covariates = np.flatnonzero(inside.any(axis=0)), None
            if self.covariates:
                xy = self.cells.locations(tile, 0)[self.cells.points_of(tile, used), :2]
                covariates = reader.points(xy).covariates
            plan = counting.in_plan(self.cells.grid.centres(tile), used) if counting and len(used) else []
            for level, parts in enumerate(inside):
                cells = np.flatnonzero(parts)
                domains: Integers = np.zeros(len(cells), np.int64)
                if self.domains.is_divided:
                    domains = self.domains.at(self.cells.centres(tile, level)[cells])
                shares = counting.at_level(plan, level, parts, domains) if counting and len(cells) else []
                own = None if covariates is None else covariates[(parts[used] > 0).repeat(self.cells.points)]
                yield Request(tile, level, cells, domains, own, shares)
