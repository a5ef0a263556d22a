"""Where composites begin and end: by length, by bench or by rock unit."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.options.holes import CompositeOptions
from geointerp.feedback import counted
from geointerp.geodata.survey.holes.database import Database
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.numerics.spans import Spans, cut, runs_of, split_at
from geointerp.remedies import option

_SHORT_PIECES = {
    "merge": "joins the composite above if it is under half that",
    "keep": "is a composite of its own",
    "drop": "is left out if it is under half that",
    "spread": "is spread evenly over its run",
}


@dataclass(frozen=True, kw_only=True)
class Windows:
    spans: Spans
    runs: Integers  # the run of rock that each lies in
    full: Floats  # the length that its coverage is a share of
    settings: dict[str, Any]  # for the summary
    dropped: Flags | None = None
    floors: Floats | None = None


def lay_out(database: Database, options: CompositeOptions) -> Windows:
    if options.bench_height is not None:
        return _by_bench(database, options.bench_height, options.bench_floor or 0.0)
    if options.by_unit:
        runs = database.runs
        return Windows(spans=runs, runs=np.arange(len(runs)), full=runs.lengths, settings={"by": "unit"})
    return _by_length(database, options.length, options.remainder)


def _by_length(database: Database, given: float | None, remainder: str) -> Windows:
    lengths = database.assays.lengths[~np.isnan(next(iter(database.values.values())))]
    length = given or _usual_length(lengths)
    spans, runs = cut(database.runs, length, "keep" if remainder == "drop" else remainder)
    chosen = "" if given else f", the length at which most core was assayed ({option('length')})"
    feedback.note(
        f"Composites are {length:g} {database.units.depth} long{chosen}, from the "
        f"collar{'' if database.rocks is None else ' or a contact'}. A short last piece {_SHORT_PIECES[remainder]} "
        f"({option('remainder')})."
    )
    if lengths[lengths > 2 * length].sum() > 0.5 * lengths.sum():
        feedback.warn(
            "Most core was assayed in pieces over twice as long as the composites, which then repeat one value and "
            f"make the grade look more continuous than it is. Give a greater {option('length')}."
        )
    return Windows(
        spans=spans,
        runs=runs,
        full=spans.lengths,
        dropped=spans.lengths < length / 2 if remainder == "drop" else None,
        settings={"by": "length", "length": length, "remainder": remainder},
    )


def _usual_length(lengths: Floats) -> float:
    """The commonest length by share of the core; or, if none stands out, the median to two figures."""
    distinct, counts = np.unique(np.round(lengths, 4), return_counts=True)
    shares = distinct * counts / lengths.sum()
    if shares.max() > 0.25 and counts[shares.argmax()] > 0.1 * len(lengths):
        return max(float(distinct[shares.argmax()]), 0.001)
    return max(float(f"{np.median(lengths):.2g}"), 0.001)


def bench_pieces(database: Database, height: float, floor: float) -> tuple[Spans, Integers, Integers]:
    """The runs cut at every floor; and each piece's run, and its bench counted upward from ``floor``."""
    paths = database.paths
    pieces, runs = split_at(database.runs, paths.crossings(database.logged, floor, height))
    benches = np.floor(np.round((paths.at(pieces.middles)[:, 2] - floor) / height, 10)).astype(np.int64)
    # A hole may touch a floor without passing it.
    lowest, count = benches.min(), np.ptp(benches) + 1
    pieces, labels = runs_of(pieces, runs * count + benches - lowest)
    # Rounding leaves slivers where a contact or a collar lies on a floor.
    real = pieces.lengths > 5e-6
    return pieces[real], labels[real] // count, labels[real] % count + lowest


def _by_bench(database: Database, height: float, floor: float) -> Windows:
    pieces, runs, benches = bench_pieces(database, height, floor)
    least = height / database.units.depth_scale
    spans, piece = cut(pieces, 2 * least, "spread")
    if flat := int((np.bincount(piece) > 1).sum()):
        feedback.note(
            f"{counted(flat, 'nearly level stretch', 'nearly level stretches')} of hole stayed in one bench for three "
            "heights or more, and became composites of about two heights."
        )
    return Windows(
        spans=spans,
        runs=runs[piece],
        # A hole that only nicks a bench says little about it; but a contact may rightly leave a short piece.
        full=np.maximum(spans.lengths, least) if database.rocks is None else spans.lengths,
        floors=np.round(floor + benches[piece] * height, 9),
        settings={"by": "bench", "bench_height": height, "bench_floor": floor},
    )
