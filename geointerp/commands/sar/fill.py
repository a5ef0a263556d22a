"""``sar fill``: the missing cells of a raster."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from geointerp import feedback
from geointerp.commands.options.sar import FILL, FillOptions
from geointerp.commands.runner.running import runs
from geointerp.commands.sar.classes import refuse_classes
from geointerp.commands.sar.gaps import gap_layers, gap_text, wants_errors
from geointerp.commands.sar.inputs import carry_record, model_source, open_lattice
from geointerp.commands.sar.rasters import Layer, RasterResult, Rasters
from geointerp.commands.sar.saved import check_saved_model
from geointerp.commands.sar.summaries import BlendSummary, FillSummary, GapsLeft
from geointerp.core.summary import plain
from geointerp.errors import InputError
from geointerp.geodata.grids.lattice import LatticeLayout
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Flags, Floats
from geointerp.remedies import option
from geointerp.sar import holes
from geointerp.sar.cells import Window
from geointerp.sar.filling import plan_fill
from geointerp.sar.tiles import Solved, solve_tiles

if TYPE_CHECKING:
    from geointerp.geodata.types import Shapes


@dataclass(kw_only=True)
class FillResult(RasterResult):
    """A raster with its gaps filled."""

    filled: Flags | None = field(repr=False)


@runs(FILL)
def sar_fill(options: FillOptions, outputs: Outputs) -> FillResult:
    """The result has ``summary``, ``transform`` and ``crs``.

    Without ``output`` it also has the arrays ``estimate``, ``std_error`` and ``filled``, which is True where a cell
    was filled.
    """
    if options.everywhere and options.mask is not None:
        raise InputError(f"{option('everywhere')} and {option('mask')} both say where to fill. Give one of them.")
    source = model_source(options)
    with open_lattice(options) as lattice:
        if not options.as_numbers:
            refuse_classes(lattice)
        check_saved_model(source, lattice, options)
        carry_record(lattice, options, outputs)
        layout = lattice.layout
        marked = Layer(options.filled, "1 where filled, 0 where observed", quantity="filled", has_unit=False)
        layers = [*gap_layers(options, lattice), marked]
        rasters = Rasters(layout, layers, outputs)
        enclosed_only = not options.everywhere and options.mask is None
        inside = _mask(options.mask, layout)
        state = holes.map_holes(lattice, enclosed_only=enclosed_only, max_hole=options.max_hole, inside=inside)
        counts = holes.count_states(state)
        errors = wants_errors(options, rasters)
        solver = plan_fill(lattice, state, source, errors=errors, calibrated=not options.uncalibrated)
        _note_what_is_left(counts)
        parts = ((window, _with_marks(solved)) for window, solved in solve_tiles(solver, "Filling"))
        estimate, std_error, marks = rasters.deliver(parts, {"method": "sar fill", "model": solver.tuned.blend})
    summary = FillSummary(
        blend=BlendSummary.of(solver.tuned, layout),
        observed=counts[holes.OBSERVED],
        filled=counts[holes.WANTED],
        left=GapsLeft(open=counts[holes.OPEN], large=counts[holes.LARGE], outside_mask=counts[holes.MASKED]),
    )
    return FillResult(
        estimate=estimate,
        std_error=std_error,
        filled=None if marks is None else marks == 1,
        transform=layout.transform,
        crs=layout.crs,
        record=outputs.record,
        _file=rasters.written_estimate(),
        summary=plain(summary),
        text=gap_text(f"Filled {feedback.counted(counts[holes.WANTED], 'cell')}", solver.tuned),
    )


def _mask(source: Shapes | None, layout: LatticeLayout) -> Callable[[Window], Flags] | None:
    if source is None:
        return None
    if layout.transform is None:
        raise InputError(f"{option('mask')} needs a georeferenced raster, and this input has no coordinates.")
    from geointerp.geodata.crs.systems import parse_crs
    from geointerp.geodata.grids.shapes import read_polygons

    t, (rows, columns) = layout.transform, layout.shape
    middle = np.array([[t.c + (t.a * columns + t.b * rows) / 2, t.f + (t.d * columns + t.e * rows) / 2]])
    return partial(layout.covered_by, read_polygons(source, layout.crs and parse_crs(layout.crs.to_wkt()), near=middle))


def _note_what_is_left(counts: list[int]) -> None:
    reasons = {
        holes.OPEN: f"in gaps that reach the raster's edge; {option('everywhere')} or {option('mask')} fills those",
        holes.LARGE: f"in holes larger than {option('max_hole')}",
        holes.MASKED: "outside the mask",
    }
    for kind, reason in reasons.items():
        if counts[kind]:
            feedback.note(f"Left {feedback.counted(counts[kind], 'missing cell')} {reason}.")
    if not counts[holes.WANTED]:
        feedback.warn("There was no cell to fill, so the result equals the input.")


def _with_marks(solved: Solved) -> list[Floats]:
    return [solved.estimate, solved.std_error, np.where(np.isnan(solved.estimate), np.nan, solved.filled)]
