"""The neighbourhood of local co-kriging."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geointerp.engines.neighbors import NeighborsSetting, neighborhood_of
from geointerp.errors import LimitError
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.declustering import even_spacing
from geointerp.numerics.joint import JointSearch
from geointerp.numerics.layout import Layout
from geointerp.numerics.points import BlockSize, Points
from geointerp.numerics.search import MAX_NEIGHBORS, Neighborhood, Search
from geointerp.numerics.thinning import one_per_cell
from geointerp.remedies import option
from geointerp.variogram.coregionalization import Coregionalization
from geointerp.variogram.models import main_structure

# Of the value and of each secondary, by the number of secondaries. The cost grows as the cube of their sum.
_DEFAULT_COUNTS = ((20, 16), (16, 10), (14, 8), (12, 6), (10, 5), (8, 4))
_AMONG_HOLES = 1.75  # times as many, to reach several holes
_MOST_FOR_A_BLOCK = (48, 120)  # of the value, and of all the secondaries


def joint_search(
    neighbors: NeighborsSetting,
    layouts: Sequence[Layout],
    model: Coregionalization,
    faults: Floats | None,
    block_size: BlockSize | None,
) -> JointSearch:
    """A stated count or radius holds for each variable, to the letter. Otherwise each sample brings its companions."""
    is_stated, main = _is_stated(neighbors), main_structure(model.direct(0))
    shape, searches = Neighborhood().shaped_like(main.ellipsoid) if main else Neighborhood(), []
    for v, layout in enumerate(layouts):
        count = _DEFAULT_COUNTS[min(len(layouts) - 2, len(_DEFAULT_COUNTS) - 1)][v > 0 and not is_stated]
        count = count if layout.holes is None else int(_AMONG_HOLES * count)
        covering = min(_to_cover(layout, block_size), _most_for_a_block(v, len(layouts)))
        if neighbors is None and covering <= count:
            own = layout.spread_search(count)
        else:
            own = neighborhood_of(neighbors, max(count, covering), len(layout.locations))
        own = own.shaped_like(main.ellipsoid) if main else own
        searches.append(
            Search(layout.locations, replace(own, minimum=1, min_holes=1) if v else own, faults, layout.holes)
        )
    companions = [] if is_stated else [_companions(layouts[0], each, shape, faults) for each in layouts[1:]]
    search = JointSearch(searches, [len(each.locations) for each in layouts], companions)
    if search.size > MAX_NEIGHBORS:
        raise LimitError(
            f"A neighbourhood holds at most {MAX_NEIGHBORS:,} readings, and those of {len(layouts)} variables come to "
            f"{search.size:,}. Lower {option('neighbors')}."
        )
    return search


def rows_for_blocks(neighbors: NeighborsSetting, layouts: Sequence[Layout], size: BlockSize | None) -> list[Integers]:
    """The rows of each variable that are used. A secondary is thinned until its neighbourhood can span a block."""
    found: list[Integers] = [np.arange(len(each.locations)) for each in layouts]
    for v, layout in enumerate(layouts[1:], 1):
        if (
            size
            and not _is_stated(neighbors)
            and _to_cover(layout, size) > (most := _most_for_a_block(v, len(layouts)))
        ):
            spread = one_per_cell(layout.locations, float(np.max(size)) * np.sqrt(2 / most))
            found[v] = np.union1d(spread, layout.nearest_rows(layouts[0].locations))
    return found


def _is_stated(neighbors: NeighborsSetting) -> bool:
    if isinstance(neighbors, Neighborhood):
        return neighbors.count is not None or neighbors.radius is not None
    return neighbors is not None


def _to_cover(layout: Layout, size: BlockSize | None) -> int:
    """How many neighbours reach a little beyond a block in the plane."""
    if not size or layout.locations.shape[1] > 2:
        return 0
    return int(2 * (np.max(size) / even_spacing(layout.locations, len(layout.locations))) ** 2)


def _most_for_a_block(v: int, variables: int) -> int:
    return _MOST_FOR_A_BLOCK[1] // (variables - 1) if v else _MOST_FOR_A_BLOCK[0]


def _companions(samples: Layout, readings: Layout, shape: Neighborhood, faults: Floats | None) -> Integers:
    is_plain = faults is None and shape.ellipsoid is None
    search = readings.nearest if is_plain else Search(readings.locations, replace(shape, count=1), faults)
    found = search.apply(Points.at(samples.locations), lambda _, near: np.where(near.count[:, None], near.rows, -1.0))
    return found[0].astype(np.int64)
