"""``sar extend``: a raster grown past its edges."""

from collections.abc import Iterator

import numpy as np

from geointerp import feedback
from geointerp.commands.options.sar import EXTEND, ExtendOptions
from geointerp.commands.runner.running import runs
from geointerp.commands.sar.gaps import gap_layers, gap_text, wants_errors
from geointerp.commands.sar.inputs import carry_record, model_source, open_lattice
from geointerp.commands.sar.rasters import RasterResult, Rasters
from geointerp.commands.sar.saved import check_saved_model
from geointerp.commands.sar.summaries import BlendSummary, ExtendSummary
from geointerp.core.summary import plain
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Floats
from geointerp.sar.cells import SIDES, Window
from geointerp.sar.extension import Extension, extended_frame
from geointerp.sar.tiles import solve_tiles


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
        check_saved_model(source, lattice, options)
        carry_record(lattice, options, outputs)
        layout = lattice.layout.reframed(extended_frame(lattice.shape, sides, options.cells))
        rasters = Rasters(layout, gap_layers(options, lattice), outputs)
        errors = wants_errors(options, rasters)
        calibrated = not options.uncalibrated
        extension = Extension(cells=lattice, width=options.cells, source=source, errors=errors, calibrated=calibrated)
        solver = extension.plan(sides)
        estimate, std_error = rasters.deliver(parts(), {"method": "sar extend", "model": solver.tuned.blend})
    if gaps:
        feedback.note(f"Left {feedback.counted(gaps, 'missing cell')} inside the raster; 'sar fill' fills those.")
    added = layout.shape[0] * layout.shape[1] - lattice.shape[0] * lattice.shape[1]
    summary = ExtendSummary(blend=BlendSummary.of(solver.tuned, layout), added=added, sides=sides)
    return RasterResult(
        estimate=estimate,
        std_error=std_error,
        transform=layout.transform,
        crs=layout.crs,
        record=outputs.record,
        _file=rasters.written_estimate(),
        summary=plain(summary),
        text=gap_text(f"Added {feedback.counted(added, 'cell')}", solver.tuned),
    )
