"""The one runner: it takes jobs over targets into sinks, on threads or on a Dask cluster.

Files are read and written on the calling thread. The others only compute.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import Any, Protocol

from geointerp import feedback
from geointerp.core.batches import Batch, Piece
from geointerp.core.samples import Samples
from geointerp.core.targets import Targets
from geointerp.geodata.survey.covariates import Block, CovariateReader
from geointerp.numerics.threads import each_in_parallel, thread_count

Sink = Callable[[Piece], object]


class Job(Protocol):
    """What is done with each batch. It refers to no file, so it can be sent to another machine."""

    @property
    def block(self) -> Block | None:
        """How covariates are to be averaged, if the targets are blocks."""

    def __call__(self, batch: Batch) -> Piece: ...


@dataclass(frozen=True)
class Work:
    """A job, the samples whose covariates and domains its targets need, and where its pieces go."""

    job: Job
    samples: Samples
    sinks: Sequence[Sink]


def run(work: Work, targets: Targets, label: str, client: Any = None) -> Counter[str]:
    """Send each piece to every sink, in the order of the batches, and return the counts of what happened."""
    return run_together([work], targets, label, client)[0]


def run_together(
    works: Sequence[Work],
    targets: Targets,
    label: str,
    client: Any = None,
    joint_sinks: Sequence[Callable[[Sequence[Piece]], object]] = (),
) -> list[Counter[str]]:
    """Run several jobs in step. A joint sink gets all their pieces of each window at once."""
    advance = feedback.progress(label, math.prod(targets.shape))
    counts = [Counter[str]() for _ in works]
    with ExitStack() as stack:
        streams = []
        for work in works:
            reader = stack.enter_context(CovariateReader(work.samples.covariates, work.samples.crs))
            streams.append(stack.enter_context(closing(_pieces(work, targets, reader, client))))
        for pieces in zip(*streams, strict=True):
            for work, piece, counted in zip(works, pieces, counts, strict=True):
                counted += piece.counts
                for sink in work.sinks:
                    sink(piece)
            for joint_sink in joint_sinks:
                joint_sink(pieces)
            advance(math.prod(pieces[0].window.shape))
    return counts


def _pieces(work: Work, targets: Targets, reader: CovariateReader, client: Any) -> Generator[Piece, None, None]:
    batches = _batches(work, targets, reader)
    if client is not None:
        from geointerp.core.cluster import on_cluster

        yield from on_cluster(work.job, batches, client)
    elif math.prod(targets.shape) < thread_count() * targets.fewest_for_a_thread:
        yield from map(work.job, batches)
    else:
        yield from each_in_parallel(work.job, batches)


def _batches(work: Work, targets: Targets, reader: CovariateReader) -> Iterator[Batch]:
    for batch in targets.batches(work.samples.domains):
        if work.samples.covariates:
            batch = targets.with_covariates(batch, reader, work.job.block)
        yield batch
