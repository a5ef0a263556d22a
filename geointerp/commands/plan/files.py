"""A plan as a layer, as waypoints and as the map of errors that it will leave."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from geointerp.commands.options.planning import PlanOptions
from geointerp.commands.plan.model import Knowledge
from geointerp.commands.plan.site import Site
from geointerp.errors import InputError, OutputError
from geointerp.geodata.crs.projection import WGS84
from geointerp.geodata.crs.shifts import state_datum_shift
from geointerp.geodata.crs.systems import parse_crs, transform_xy
from geointerp.geodata.grids.grid import grid_over
from geointerp.geodata.grids.masks import cells_inside
from geointerp.geodata.survey.covariates import CovariateReader
from geointerp.geodata.writing.additions import with_columns
from geointerp.geodata.writing.geotiff import GeoTiffWriter
from geointerp.geodata.writing.layers import as_points, check_layer_target, write_layer
from geointerp.geodata.writing.outputs import Outputs, require_disk
from geointerp.geodata.writing.waypoints import gpx_text
from geointerp.numerics.points import Points

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from numpy.typing import ArrayLike
    from pyproj import CRS


def waypoint_files(options: PlanOptions) -> list[str]:
    """Return the names of the GPX files to write. The layer of new samples may be one too."""
    return [each for each in (options.output, options.gpx) if each and each.lower().endswith(".gpx")]


def check_targets(options: PlanOptions) -> None:
    """Refuse an output whose format cannot be written."""
    if options.gpx and options.gpx not in waypoint_files(options):
        raise OutputError(f"Cannot write {options.gpx}: the name must end in .gpx.")
    if options.output and options.output not in waypoint_files(options):
        check_layer_target(options.output)


def require_crs(options: PlanOptions, crs: CRS | None) -> None:
    """Refuse waypoints for a site that has no CRS."""
    if crs is None and waypoint_files(options):
        raise InputError("GPX is in WGS 84, and the input has no CRS to convert. Give it with --crs.")


def plan_table(site: Site, chosen: list[int], columns: Mapping[str, ArrayLike], options: PlanOptions) -> GeoDataFrame:
    """Return the new samples in the output's CRS, with the columns of the user's candidates last."""
    working = site.grid.crs
    crs = working if options.target_crs is None else parse_crs(options.target_crs)
    xy = transform_xy(site.candidates.xy[chosen], working, crs)
    added = {"order": np.arange(1, len(xy) + 1), "x": xy[:, 0], "y": xy[:, 1], **columns}
    own = pd.DataFrame(index=range(len(xy)))
    if site.given is not None:
        own = site.given.table.iloc[site.rows[chosen]].reset_index(drop=True)
        same = [
            name for name in own if str(name).lower() in ("x", "y") and np.array_equal(own[name], added[name.lower()])
        ]
        own = own.drop(columns=same)
    table = with_columns(own, added)
    return as_points(table[[*added, *(name for name in table if name not in added)]], xy, crs)


def write_plan(table: GeoDataFrame, options: PlanOptions, outputs: Outputs) -> None:
    """Write the new samples as a layer and as waypoints."""
    for target in waypoint_files(options):
        xy = table[["x", "y"]].to_numpy()
        state_datum_shift(xy, table.crs, parse_crs(WGS84), "the waypoints")
        degrees = transform_xy(xy, table.crs, WGS84)
        # Receivers list waypoints by name, so the numbers are of one length.
        digits = len(str(len(table)))
        names = [f"{number:0{digits}}" for number in table["order"]]
        outputs.write_text(target, gpx_text(degrees, names))
    if options.output and options.output not in waypoint_files(options):
        write_layer(table, options.output, outputs)


def write_errors(
    known: Knowledge, site: Site, new: Points, target: str, cell_size: float | None, outputs: Outputs
) -> None:
    """Write the map of the standard error to expect once the new samples are taken."""
    kriging = known.with_samples(new)
    crs = site.grid.crs
    grid = grid_over(site.area.bounds, cell_size or site.grid.transform.a, crs)
    require_disk(target, 3 * grid.cells, "Raise --cell-size, or write to another disk.")
    tags = {"variogram": known.variogram, "samples": len(known.samples), "planned": len(new)}
    with (
        CovariateReader(known.covariates, crs) as covariates,
        GeoTiffWriter(
            outputs.stage(target),
            shape=grid.shape,
            transform=grid.transform,
            crs=crs,
            description="standard error after the plan",
            tags=tags,
        ) as raster,
    ):
        for tile in grid.tiles():
            xy = grid.centres(tile)
            cells = Points.at(xy, covariates.at(xy))
            errors = np.full(len(xy), np.nan)
            wanted = cells_inside(site.area, xy) & np.isfinite(cells.covariates).all(axis=1)
            if wanted.any():
                errors[wanted] = kriging.evaluate(cells[wanted], True).std_error
                errors[wanted] *= known.stretch(cells[wanted])
            raster.write(errors.reshape(tile.height, tile.width), tile.row, tile.column)
