"""Whether a grid's cells are of a size that could have been meant."""

import numpy as np

from geointerp import feedback
from geointerp.geodata.grids.grid import Grid
from geointerp.numerics.arrays import Floats
from geointerp.remedies import option

_METRES_PER_DEGREE = 111_000
_MANY_CELLS, _CELLS_A_SAMPLE = 25_000_000, 100_000


def warn_if_out_of_proportion(grid: Grid, xy: Floats) -> None:
    """``xy`` are the samples, in the grid's CRS."""
    size, width = grid.transform.a, float(np.ptp(xy, axis=0).max())
    if grid.crs is not None and grid.crs.is_geographic and size >= 0.1 and size > width / 2:
        meant = float(f"{size / _METRES_PER_DEGREE:.2g}")
        feedback.warn(
            f"{option('cell_size')} is in degrees here, so {size:g} is about {size * _METRES_PER_DEGREE / 1000:,.0f} "
            f"km, and the samples span {width:.2g} degrees. If metres were meant, give {option('cell_size', meant)} "
            "or choose a projected CRS."
        )
    elif grid.cells > max(_MANY_CELLS, _CELLS_A_SAMPLE * len(xy)):
        enough = size * np.sqrt(grid.cells / max(500_000, 4 * len(xy)))
        rounded = float(f"{enough:.1g}")
        feedback.warn(
            f"{grid.cells:,} cells are out of all proportion to {feedback.counted(len(xy), 'sample')}: they take "
            f"long and add no detail. {option('cell_size', rounded)} would show as much."
        )
