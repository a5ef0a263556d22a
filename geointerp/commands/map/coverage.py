"""How much of a map lies on the ground that its samples cover."""

from collections import Counter
from typing import Any

from geointerp.commands.map.tiles import Totals
from geointerp.commands.options.mapping import MapOptions
from geointerp.commands.steps.accuracy import Aim, aim_at, say_how_much_is_outside
from geointerp.commands.steps.frame import Frame
from geointerp.commands.steps.inputs import Inputs
from geointerp.geodata.crs.systems import transform_xy
from geointerp.geodata.grids.grid import Tile
from geointerp.geodata.grids.masks import cells_inside
from geointerp.geodata.survey.covariates import CovariateReader
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Floats
from geointerp.numerics.layout import PROBES


def aim_of_map(frame: Frame, inputs: Inputs, options: MapOptions) -> Aim:
    crs = inputs.survey.crs
    with CovariateReader(inputs.covariates, crs) as reader:
        cells = reader.points(transform_xy(frame.some_cells(PROBES), frame.grid.crs, crs))
    aim = aim_at(cells, frame.footprint, options.max_distance)
    if options.footprint:
        aim.inside[:] = True  # cells that it only touches too
    return aim


class Inside:
    """A sink that sums the estimates inside the footprint."""

    def __init__(self, frame: Frame) -> None:
        self._grid, self._polygon = frame.grid, frame.footprint.in_crs(frame.grid.crs)
        self.totals = Totals(Counter())

    def write(self, values: Floats, row: int, column: int) -> None:
        centres = self._grid.centres(Tile(row, column, *values.shape))
        self.totals.include(values.ravel()[cells_inside(self._polygon, centres)])


def account_for_outside(inside: Inside | None, estimated: int, samples: int) -> dict[str, Any]:
    """Say how much of the map is extrapolated, and return its figures for the rest."""
    if inside is None:
        return {"outside_share": 0.0}
    totals = inside.totals
    share = 1 - totals.cells / estimated
    say_how_much_is_outside(share, samples)
    if not totals.cells:
        return {"outside_share": share}
    figures = {"estimated": totals.cells, "mean": totals.total / totals.cells, "min": totals.least, "max": totals.most}
    return {"outside_share": share, "inside": figures}


def write_footprint(frame: Frame, target: str, outputs: Outputs) -> None:
    import geopandas

    from geointerp.geodata.writing.layers import write_layer

    polygon, area = frame.footprint.in_crs(frame.grid.crs), frame.footprint.polygon.area
    write_layer(geopandas.GeoDataFrame({"area": [area]}, geometry=[polygon], crs=frame.grid.crs), target, outputs)
