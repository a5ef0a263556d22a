"""``sar fill`` and ``sar extend``."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.engines.sar import holes
from geointerp.engines.sar.cells import SIDES, Window
from geointerp.engines.sar.extension import Extension, extended_frame
from geointerp.engines.sar.filling import plan_fill
from geointerp.engines.sar.tiles import Solved, solve_tiles
from geointerp.engines.sar.tuning import Tuned
from geointerp.errors import InputError
from geointerp.geodata.lattice.base import Lattice, Layout
from geointerp.geodata.outputs import Outputs
from geointerp.numerics.arrays import Flags, Floats
from geointerp.tasks.options.sar import EXTEND, FILL, ExtendOptions, FillOptions
from geointerp.tasks.running import runs
from geointerp.tasks.sar.inputs import model_source, open_lattice
from geointerp.tasks.sar.rasters import Layer, RasterResult, Rasters, layout_summary

_LEFT = {
    holes.OPEN: ("open", "in gaps that reach the raster's edge; --everywhere or --mask fills those"),
    holes.LARGE: ("large", "in holes larger than --max-hole"),
    holes.MASKED: ("outside_mask", "outside the mask"),
}


@dataclass(kw_only=True)
class FillResult(RasterResult):
    filled: Flags | None = field(repr=False)


@runs(FILL)
def sar_fill(options: FillOptions, outputs: Outputs) -> FillResult:
    """The result has ``summary``, ``transform`` and ``crs``.

    Without ``output`` it also has the arrays ``estimate``, ``std_error`` and ``filled``, which is True where a cell
    was filled.
    """
    if options.everywhere and options.mask is not None:
        raise InputError("--everywhere and --mask both say where to fill. Give one of them.")
    source = model_source(options)
    with open_lattice(options) as lattice:
        layout = lattice.layout
        layers = [*_layers(options, lattice), Layer(options.filled, "1 where filled, 0 where observed")]
        rasters = Rasters(layout, layers, outputs)
        enclosed_only = not options.everywhere and options.mask is None
        inside = _mask(options.mask, layout)
        state = holes.map_holes(lattice, enclosed_only=enclosed_only, max_hole=options.max_hole, inside=inside)
        counts = holes.count_states(state)
        errors = _wants_errors(options, rasters)
        solver = plan_fill(lattice, state, source, errors=errors, calibrated=not options.uncalibrated)
        _note_what_is_left(counts)
        parts = ((window, _with_marks(solved)) for window, solved in solve_tiles(solver, "Filling"))
        estimate, std_error, marks = rasters.deliver(parts, {"method": "sar fill", "model": solver.tuned.blend})
    summary = {
        **_summary(solver.tuned, layout),
        "observed": counts[holes.OBSERVED],
        "filled": counts[holes.WANTED],
        "left": {name: counts[kind] for kind, (name, _) in _LEFT.items()},
    }
    return FillResult(
        estimate=estimate,
        std_error=std_error,
        filled=None if marks is None else marks == 1,
        transform=layout.transform,
        crs=layout.crs,
        summary=summary,
        text=_text(f"Filled {feedback.counted(counts[holes.WANTED], 'cell')}", solver.tuned),
    )


@runs(EXTEND)
def sar_extend(options: ExtendOptions, outputs: Outputs) -> RasterResult:
    """The result has ``summary``, and the ``transform`` and ``crs`` of the grown raster.

    Without ``output`` it also has the arrays ``estimate`` and ``std_error``.
    """
    source = model_source(options)
    sides = [side for side in SIDES if side in (options.sides or SIDES)]
    gaps = 0

    def parts() -> Iterator[tuple[Window, list[Floats]]]:
        nonlocal gaps
        for window, solved in solve_tiles(solver, "Extending"):
            gaps += int(np.isnan(solved.estimate).sum())
            yield window, [solved.estimate, solved.std_error]

    with open_lattice(options) as lattice:
        layout = lattice.layout.reframed(extended_frame(lattice.shape, sides, options.cells))
        rasters = Rasters(layout, _layers(options, lattice), outputs)
        errors, calibrated = _wants_errors(options, rasters), not options.uncalibrated
        extension = Extension(cells=lattice, width=options.cells, source=source, errors=errors, calibrated=calibrated)
        solver = extension.plan(sides)
        estimate, std_error = rasters.deliver(parts(), {"method": "sar extend", "model": solver.tuned.blend})
    if gaps:
        feedback.note(f"Left {feedback.counted(gaps, 'missing cell')} inside the raster; 'sar fill' fills those.")
    added = layout.shape[0] * layout.shape[1] - lattice.shape[0] * lattice.shape[1]
    return RasterResult(
        estimate=estimate,
        std_error=std_error,
        transform=layout.transform,
        crs=layout.crs,
        summary={**_summary(solver.tuned, layout), "added": added, "sides": sides},
        text=_text(f"Added {feedback.counted(added, 'cell')}", solver.tuned),
    )


def _layers(options: FillOptions | ExtendOptions, lattice: Lattice) -> list[Layer]:
    return [Layer(options.output, lattice.name, lattice.dtype), Layer(options.error, f"{lattice.name} standard error")]


def _wants_errors(options: FillOptions | ExtendOptions, rasters: Rasters) -> bool:
    wanted = rasters.in_memory or options.error is not None
    if options.uncalibrated and not wanted:
        raise InputError("--uncalibrated changes only the standard errors. Write them with --error, or leave it out.")
    return wanted


def _mask(source: Any, layout: Layout) -> Callable[[Window], Flags] | None:
    if source is None:
        return None
    if layout.transform is None:
        raise InputError("--mask needs a georeferenced raster, and this input has no coordinates.")
    from geointerp.geodata.crs import parse_crs
    from geointerp.geodata.shapes import read_polygons

    return partial(layout.covered_by, read_polygons(source, layout.crs and parse_crs(layout.crs.to_wkt())))


def _note_what_is_left(counts: list[int]) -> None:
    for kind, (_, reason) in _LEFT.items():
        if counts[kind]:
            feedback.note(f"Left {feedback.counted(counts[kind], 'missing cell')} {reason}.")
    if not counts[holes.WANTED]:
        feedback.warn("There was no cell to fill, so the result equals the input.")


def _with_marks(solved: Solved) -> list[Floats]:
    return [solved.estimate, solved.std_error, np.where(np.isnan(solved.estimate), np.nan, solved.filled)]


def _summary(tuned: Tuned, layout: Layout) -> dict[str, Any]:
    return {**tuned.blend.summary(), "trial": tuned.trial, "grid": layout_summary(layout)}


def _text(done: str, tuned: Tuned) -> str:
    text = f"{done} with {tuned.blend}"
    if trial := tuned.trial:
        scores = f"RMSE {trial['rmse']:.4g}, MAE {trial['mae']:.4g}"
        text += f"\nOn {trial['cells']:,} observed cells hidden for a trial: {scores}"
    return text
