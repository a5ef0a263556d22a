"""A plan as a layer, as waypoints and as the map of errors that it will leave."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from geointerp.commands.options.planning import PlanOptions
from geointerp.commands.plan.model import Knowledge
from geointerp.commands.plan.site import Site
from geointerp.commands.steps.files import RASTER_BYTES, require_room
from geointerp.core.batches import Batch, Piece
from geointerp.core.cells import Cells
from geointerp.core.grid_targets import GridTargets
from geointerp.core.quantities import usable_rows
from geointerp.core.runner import Work, run
from geointerp.core.sinks import ToRaster
from geointerp.engines.kriging.estimator import Kriging
from geointerp.errors import InputError, OutputError
from geointerp.geodata.crs.projection import WGS84
from geointerp.geodata.crs.shifts import state_datum_shift
from geointerp.geodata.crs.systems import parse_crs, transform_xy
from geointerp.geodata.grids.footprint import Footprint
from geointerp.geodata.grids.grid import grid_over
from geointerp.geodata.writing.additions import with_columns
from geointerp.geodata.writing.geotiff import GeoTiffWriter
from geointerp.geodata.writing.layers import as_points, check_layer_target, write_layer
from geointerp.geodata.writing.outputs import Outputs
from geointerp.geodata.writing.waypoints import gpx_text
from geointerp.numerics.points import Points
from geointerp.remedies import option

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
        raise InputError(f"GPX is in WGS 84, and the input has no CRS to convert. Give it with {option('crs')}.")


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


@dataclass(frozen=True)
class _ErrorsAfter:
    """The job that finds the standard error to expect once the new samples are taken."""

    known: Knowledge
    kriging: Kriging  # from the old samples and the new
    block: None = None

    def __call__(self, batch: Batch) -> Piece:
        cells = batch.places()
        rows, counts = usable_rows(cells)
        errors = np.full(len(cells), np.nan)
        if len(rows):
            errors[rows] = self.kriging.evaluate(cells[rows], True).std_error
            errors[rows] *= self.known.stretch(cells[rows])
        return Piece(batch.window, batch.rows, {"std_error": errors}, counts)


def write_errors(
    known: Knowledge, site: Site, new: Points, target: str, cell_size: float | None, outputs: Outputs
) -> None:
    """Write the map of the standard error to expect once the new samples are taken."""
    samples = known.samples
    grid = grid_over(site.area.bounds, cell_size or site.grid.transform.a, samples.crs)
    require_room({target: RASTER_BYTES * grid.cells}, f"Raise {option('cell_size')}, or write to another disk.")
    targets = GridTargets(Cells(grid, samples.crs), Footprint(samples.layout, samples.crs), site.area)
    description = "standard error after the plan"
    outputs.describe_file(target, value=description, unit=samples.record.unit, footprint=site.area)
    with GeoTiffWriter(
        outputs.stage(target),
        shape=grid.shape,
        transform=grid.transform,
        crs=grid.crs,
        description=description,
        tags={"variogram": known.variogram, "samples": len(samples.values), "planned": len(new)},
    ) as writer:
        job = _ErrorsAfter(known, known.with_samples(new))
        run(Work(job, samples, [ToRaster("std_error", writer)]), targets, "Mapping the errors")
