"""Estimate a grid tile by tile. Files are read and written on the calling thread; the others only compute."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from geointerp import feedback
from geointerp.commands.steps.estimating import Estimation
from geointerp.commands.steps.frame import Frame
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import transform_xy
from geointerp.geodata.grids.grid import Grid, Tile
from geointerp.geodata.survey.covariates import Covariate, CovariateReader
from geointerp.geodata.writing.geotiff import BLOCK
from geointerp.numerics.arrays import Flags, Floats
from geointerp.numerics.points import Points
from geointerp.numerics.threads import each_in_parallel, thread_count


class Sink(Protocol):
    def write(self, values: Floats, row: int, column: int) -> None: ...


class Request(NamedTuple):
    tile: Tile
    inside: Flags | None
    targets: Points | None  # the cells inside, where they have covariates


class Answer(NamedTuple):
    tile: Tile
    layers: dict[str, Floats]
    counts: Counter[str]


@dataclass(frozen=True)
class TileJob:
    """All that a worker needs to answer a request."""

    estimation: Estimation
    grid: Grid
    survey_crs: Any
    names: frozenset[str]

    def locations(self, tile: Tile, inside: Flags | None) -> Floats:
        centres = self.grid.centres(tile)
        return transform_xy(centres if inside is None else centres[inside], self.grid.crs, self.survey_crs)

    def __call__(self, request: Request) -> Answer:
        tile, inside, targets = request
        found, counts = self.estimation.at(Points.at(self.locations(tile, inside)) if targets is None else targets)
        layers = {name: np.full((tile.height, tile.width), np.nan) for name in self.names & found.keys()}
        for name, layer in layers.items():
            layer.ravel()[slice(None) if inside is None else inside] = found[name]
        return Answer(tile, layers, counts)


@dataclass
class Totals:
    """Over the cells that have an estimate."""

    counts: Counter[str]
    cells: int = 0
    total: float = 0.0
    clipping: float = 0.0
    least: float = np.inf
    most: float = -np.inf

    def add(self, answer: Answer) -> None:
        self.counts += answer.counts
        self.clipping += float(np.nansum(answer.layers.get("clipping", 0)))
        self.include(answer.layers["estimate"])

    def include(self, estimate: Floats) -> None:
        known = estimate[np.isfinite(estimate)]
        self.cells, self.total = self.cells + len(known), self.total + float(known.sum())
        self.least, self.most = float(np.min(known, initial=self.least)), float(np.max(known, initial=self.most))


@dataclass(frozen=True)
class Mapper:
    estimation: Estimation
    frame: Frame
    survey_crs: Any
    covariates: list[Covariate]

    def run(self, sinks: list[tuple[str, Sink]], scheduler: Any = None) -> Totals:
        """Send each named layer to its sink."""
        grid = self.frame.grid
        job = TileJob(
            self.estimation, grid, self.survey_crs, frozenset(["estimate", "clipping", *(name for name, _ in sinks)])
        )
        advance, totals = feedback.progress("Mapping", grid.cells), Totals(Counter())
        with (
            CovariateReader(self.covariates, self.survey_crs) as reader,
            closing(self._answers(job, reader, scheduler)) as answers,
        ):
            for answer in answers:
                for name, sink in sinks:
                    sink.write(answer.layers[name], answer.tile.row, answer.tile.column)
                totals.add(answer)
                advance(answer.tile.height * answer.tile.width)
        if not totals.cells:
            causes = [f"{feedback.counted(number, 'cell')} {message}" for message, number in totals.counts.items()]
            raise InputError(
                f"No cell has an estimate: {'; '.join(causes)}."
                if causes
                else "No cell's centre lies inside the mask. Use a smaller --cell-size, or check the --extent."
            )
        return totals

    def at_some_cells(self, count: int) -> dict[str, Floats]:
        """Each quantity at about ``count`` mapped cells."""
        locations = transform_xy(self.frame.some_cells(count), self.frame.grid.crs, self.survey_crs)
        with CovariateReader(self.covariates, self.survey_crs) as reader:
            return self.estimation.at(reader.points(locations, block=self.estimation.block))[0]

    def _answers(self, job: TileJob, reader: CovariateReader, scheduler: Any) -> Any:
        requests = self._requests(job, reader)
        if scheduler is not None:
            from geointerp.commands.steps.cluster import on_cluster

            return on_cluster(job, requests, scheduler)
        # A few tiles would leave cores idle, and the engines can share out the cells of one.
        if job.grid.cells < 4 * thread_count() * BLOCK**2:
            return (job(request) for request in requests)
        return each_in_parallel(job, requests)

    def _requests(self, job: TileJob, reader: CovariateReader) -> Iterator[Request]:
        for tile in job.grid.tiles():
            inside = None if self.frame.area is None else self.frame.inside(job.grid.centres(tile))
            if self.covariates:
                yield Request(tile, inside, reader.points(job.locations(tile, inside), block=self.estimation.block))
            else:
                yield Request(tile, inside, None)
