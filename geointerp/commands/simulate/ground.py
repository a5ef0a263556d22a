"""Which cells of a map, or which blocks of a model, are simulated."""

from dataclasses import dataclass

import numpy as np

from geointerp.commands.options.simulation import SimulateOptions
from geointerp.commands.simulate.cells import Cells
from geointerp.commands.steps.accuracy import aim_at, say_how_much_is_outside
from geointerp.commands.steps.frame import Frame, frame_for
from geointerp.commands.steps.inputs import Inputs
from geointerp.commands.steps.volume import Volume, volume_for
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import transform_xy
from geointerp.geodata.grids.blocks import Slab
from geointerp.geodata.grids.footprint import Footprint
from geointerp.geodata.grids.grid import Grid, Tile
from geointerp.geodata.survey.covariates import CovariateReader
from geointerp.numerics.arrays import Floats
from geointerp.numerics.layout import PROBES, Layout
from geointerp.numerics.points import Points

_IN_SPACE = ("block_sides", "block_extent", "top", "base")
_SIDES, _BOX = "--block-sides DX DY DZ", "--block-extent XMIN YMIN ZMIN XMAX YMAX ZMAX"
_IN_THE_PLANE = {"cell_size": _SIDES, "extent": _BOX, "extent_crs": _BOX, "like": f"{_SIDES} and {_BOX}"}


@dataclass(frozen=True)
class Ground:
    cells: Cells
    outline: Frame | Volume

    def shares(self, tile: Tile) -> Floats:
        """(levels, cells): 0 outside, 1 inside, and with --all-touched the part that is inside."""
        if isinstance(self.outline, Volume):
            return self.outline.shares(Slab(tile, 0, self.cells.levels)).reshape(self.cells.levels, -1)
        centres = self.cells.grid.centres(tile)
        inside = self.outline.inside(centres)
        shares = np.ones(len(centres)) if inside is None else 1.0 * inside
        if self.outline.all_touched:
            from geointerp.geodata.grids.features import covered

            cells, parts, _ = covered(self.outline.area, centres, self.cells.sides)
            shares[cells] *= parts
        return shares[None]


def check_dimensions(options: SimulateOptions) -> None:
    for parameter in options.given():
        if options.z is None and parameter.name in _IN_SPACE:
            raise InputError(f"{parameter.flag} is for a block model. Name the column of elevations with --z.")
        if options.z is not None and parameter.name in _IN_THE_PLANE:
            raise InputError(f"{parameter.flag} is for a map. With --z, give {_IN_THE_PLANE[parameter.name]}.")


def ground_for(options: SimulateOptions, template: Grid | None, inputs: Inputs) -> Ground:
    survey = inputs.survey
    if survey.z is None:
        frame = frame_for(options, template, survey.xy, survey.crs).for_samples(survey.xy, options)
        ground = Ground(Cells(frame.grid, survey.crs), frame)
    else:
        volume = volume_for(options, survey, options.block_sides, options.block_extent)
        ground = Ground(Cells(volume.grid.plan, survey.crs, volume.grid), volume)
        frame = Frame(volume.grid.plan, volume.area, Footprint(Layout(survey.locations), survey.crs))
    if not options.footprint:
        xy = transform_xy(frame.some_cells(PROBES), frame.grid.crs, survey.crs)
        with CovariateReader(inputs.covariates, survey.crs) as reader:
            xy = xy[np.isfinite(reader.at(xy).sum(axis=1))]
        say_how_much_is_outside(_outside_share(xy, frame.footprint, survey.z is not None), len(survey.values))
    return ground


def _outside_share(xy: Floats, footprint: Footprint, in_space: bool) -> float:
    if not in_space:
        return aim_at(Points.at(xy), footprint, None).outside_share
    import shapely

    return float(1 - shapely.intersects_xy(footprint.polygon, *xy.T).mean()) if len(xy) else 0.0
