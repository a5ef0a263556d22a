"""The area of a plan: the cells whose error counts, and the places where a sample may go."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from geointerp import feedback
from geointerp.commands.options.planning import PlanOptions
from geointerp.commands.steps.ground import cells_in, centres_of, covered_by
from geointerp.commands.steps.loading import load_targets
from geointerp.errors import InputError
from geointerp.fieldwork.sampling.sight import Sight
from geointerp.fieldwork.sampling.sites import Sites
from geointerp.geodata.crs.projection import working_crs
from geointerp.geodata.crs.systems import means_no_crs, parse_crs, unit_name
from geointerp.geodata.grids.grid import Grid, grid_over
from geointerp.geodata.grids.masks import check_faults, mapped_area
from geointerp.geodata.grids.shapes import read_lines, read_polygons
from geointerp.geodata.reading.sources import open_table
from geointerp.geodata.reading.table import ReadSettings
from geointerp.geodata.survey.covariates import Covariate, CovariateReader
from geointerp.geodata.survey.survey import Survey, TargetRows
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.numerics.plane import at_most
from geointerp.numerics.points import Points
from geointerp.numerics.search import Neighborhood, Search
from geointerp.remedies import option

if TYPE_CHECKING:
    from pyproj import CRS
    from shapely import Geometry

_MOST_CELLS = 300_000
_MOST_IN_BOUNDS = 20_000_000  # cells of the rectangle around the area
_MOST_LOOKED_AT = 3000  # samples, and candidates, in a search for ground that faults hide from all of them


@dataclass(frozen=True, kw_only=True)
class Site:
    """The area that is to be mapped, its cells, and the candidates for a sample."""

    area: Geometry
    excluded: Geometry | None
    sight: Sight
    grid: Grid
    inside: Flags  # the cells of ``grid`` that are ``ground``
    ground: Sites
    candidates: Sites
    given: TargetRows | None  # the user's candidates
    rows: Integers  # of the candidates, among the user's


def read_outline(options: PlanOptions) -> tuple[Geometry, CRS | None, CRS | None]:
    """Return the outline of a first survey in a projected CRS; that CRS; and the outline's own."""
    import geopandas

    source = options.input
    own = None
    if isinstance(source, str) and options.layer:
        source = f"{source}|layername={options.layer}"
    if isinstance(source, geopandas.GeoSeries):
        own = source.crs
    elif not isinstance(source, shapely.Geometry):
        own = open_table(source, ReadSettings(shapes_only=True), shape="Polygon").crs
    try:
        outline = read_polygons(source, own, role="outline")
    except InputError as error:
        raise InputError(f"{error} If it holds samples, name their column with {option('value')}.") from None
    if options.crs is not None:
        own = None if means_no_crs(options.crs) else parse_crs(options.crs)
    target = None if options.target_crs is None else parse_crs(options.target_crs)
    if own is None and target is not None:
        raise InputError(
            f"The outline has no CRS, so it cannot be converted to {option('target_crs')}. Give its own with "
            f"{option('crs')}."
        )
    crs = working_crs(shapely.get_coordinates(outline), own, target)
    return read_polygons(geopandas.GeoSeries([outline], crs=own), crs, role="outline"), crs, own


def read_faults(options: PlanOptions, crs: CRS | None) -> Floats | None:
    """Return the segments of the faults in the working CRS, if any are given."""
    return None if options.faults is None else read_lines(options.faults, crs)


def site_for(
    options: PlanOptions,
    survey: Survey,
    *,
    covariates: Sequence[Covariate],
    outline: Geometry | None,
    faults: Floats | None,
    cells: int,
) -> Site:
    """Lay out the site, with about ``cells`` to stand for its area. A first survey has an outline, and no samples."""
    crs = survey.crs
    given = None
    if options.candidates is not None:
        given = load_targets(options.candidates, options, survey, crs=options.candidates_crs, role="candidates")
    area = _area(options, survey, outline, given)
    if faults is not None:
        check_faults(faults, shapely.get_coordinates(area), of_samples=False)
    excluded = None if options.exclude is None else read_polygons(options.exclude, crs, role="exclusion")
    allowed = _allowed(area, excluded, options.clearance)

    grid = _grid(area, area if given else allowed, cells, options.cell_size, crs)
    inside = cells_in(area, grid)
    with CovariateReader(covariates, crs) as reader:
        xy = centres_of(inside, grid)
        points = Points.at(xy, reader.at(xy))
        known = _with_covariates(points, grid)
        inside[inside] = known
        ground = Sites.of_cells(points[known], grid.transform.a)
        offered = ground if given is None else Sites.scattered(Points.at(given.xy, reader.at(given.xy)))

    rows = _open_rows(offered, allowed, survey.xy, options.min_distance)
    if given and 0 < len(rows) < len(offered):
        feedback.note(
            f"{len(offered) - len(rows):,} of the {len(offered):,} candidates were set aside: outside the area, on "
            "excluded ground, too near a sample or without a covariate."
        )
    site = Site(
        area=area,
        excluded=excluded,
        sight=Sight(faults),
        grid=grid,
        inside=inside,
        ground=ground,
        candidates=offered[rows],
        given=given,
        rows=rows,
    )
    if faults is None or not len(rows):
        return site
    return _without_hidden_ground(site, survey.xy)


def _area(options: PlanOptions, survey: Survey, outline: Geometry | None, given: TargetRows | None) -> Geometry:
    """Return the ground that the outline, the mask and the extent share."""
    limits = [] if outline is None else [outline]
    if options.mask is not None:
        limits.append(read_polygons(options.mask, survey.crs))
    if options.extent is not None:
        limits.append(_extent(options, options.extent, survey.crs))
    if not limits:
        return _covered_ground(survey, given)
    area = shapely.intersection_all(limits).buffer(0)
    if not area.area:
        raise InputError(
            f"The outline, the {option('mask')} and the {option('extent')} share no ground. Check their CRSs."
        )
    if len(survey.xy) and options.mask is not None:
        mapped_area(area, survey.xy, hull=False)
    elif len(survey.xy) and not area.intersects(shapely.box(*survey.xy.min(axis=0), *survey.xy.max(axis=0))):
        feedback.warn(f"No sample lies inside the {option('extent')}. Check it, and {option('extent_crs')}.")
    return area


def _covered_ground(survey: Survey, given: TargetRows | None) -> Geometry:
    if given is None:
        feedback.note(f"The area is the ground that the samples cover ({option('mask')}).")
        return covered_by(survey.xy)
    feedback.note(f"The area is the ground that the samples and candidates cover ({option('mask')}).")
    placed = given.xy[np.isfinite(given.xy).all(axis=1)]
    return covered_by(np.unique(np.vstack([survey.xy, placed]), axis=0))


def _without_hidden_ground(site: Site, samples: Floats) -> Site:
    """Return the site less the cells that faults hide from every sample and candidate, which no plan can map."""
    viewpoints = [xy[at_most(len(xy), _MOST_LOOKED_AT)] for xy in (site.candidates.xy, samples)]
    seen = site.sight.sees_any(site.ground.xy, np.vstack(viewpoints))
    if seen.all():
        return site
    if not seen.any():
        raise InputError(f"The {option('faults')} hide all of the area from every place where a sample may go.")
    feedback.warn(
        f"Faults hide {1 - seen.mean():.2%} of the area from every sample, and from every place where one may go. "
        "That ground is left out of the errors, and a map will have no estimate there."
    )
    inside = site.inside.copy()
    inside[inside] = seen
    return replace(site, inside=inside, ground=site.ground[seen])


def _extent(options: PlanOptions, extent: tuple[float, float, float, float], crs: CRS | None) -> Geometry:
    """Return the extent as a polygon in the working CRS."""
    import geopandas

    west, south, east, north = extent
    if not (west < east and south < north):
        raise InputError(
            f"{option('extent')} is XMIN YMIN XMAX YMAX, with each minimum below its maximum; not {extent}."
        )
    own = options.target_crs if options.extent_crs is None else options.extent_crs
    if own is None or crs is None:
        return shapely.box(*extent)
    return read_polygons(geopandas.GeoSeries([shapely.box(*extent)], crs=parse_crs(own)), crs, role="extent")


def _allowed(area: Geometry, excluded: Geometry | None, clearance: float) -> Geometry:
    """Return the ground on which a sample may lie."""
    if excluded is not None and not excluded.intersects(area.buffer(clearance)):
        feedback.warn("The excluded ground lies outside the area, so it changes nothing. Check its CRS.")
    # A buffer's arcs are chords, which lie a little inside the true distance.
    margin = clearance * 1.002
    allowed = area.buffer(-margin)
    if excluded is not None:
        allowed = allowed.difference(excluded.buffer(margin))
    if not allowed.area > 1e-9 * area.area:
        raise InputError(
            f"There is no room for a sample: {option('exclude')} and {option('clearance')} leave none of the area."
        )
    shapely.prepare(allowed)
    return allowed


def _grid(area: Geometry, allowed: Geometry, cells: int, cell_size: float | None, crs: CRS | None) -> Grid:
    """Return a grid with about ``cells`` on the allowed ground."""
    west, south, east, north = area.bounds
    finest = math.sqrt(max(area.area / _MOST_CELLS, (east - west) * (north - south) / _MOST_IN_BOUNDS))
    size = max(math.sqrt(allowed.area / cells), finest)
    if cell_size is None:
        return grid_over(area.bounds, float(f"{size:.2g}"), crs)
    # The centre of an odd number of cells each way is the centre of one of them.
    across = 2 * math.floor(size / cell_size / 2) + 1
    return grid_over(area.bounds, cell_size * across, crs)


def _with_covariates(cells: Points, grid: Grid) -> Flags:
    """Return which cells have a value of every covariate."""
    if not len(cells):
        size = f"{grid.transform.a:g} {unit_name(grid.crs)}"
        raise InputError(
            f"There is no room for a sample: the area holds no cell of {size}. Lower {option('cell_size')}."
        )
    known = np.isfinite(cells.covariates.sum(axis=1))
    if not known.any():
        raise InputError("The covariates have no value in the area. Check their extent and their CRS.")
    if not known.all():
        feedback.note(f"{1 - known.mean():.1%} of the area has no value of a covariate, and is left out.")
    return known


def _open_rows(offered: Sites, allowed: Geometry, samples: Floats, apart: float) -> Integers:
    """Return the rows of the offered sites that are allowed, have every covariate and are clear of the samples."""
    usable = shapely.intersects_xy(allowed, *offered.xy.T) & np.isfinite(offered.points.covariates).all(axis=1)
    rows = np.flatnonzero(usable)
    if not len(samples) or not len(rows):
        return rows
    squared = Search(samples, Neighborhood(count=1)).query(offered.xy[rows]).squared[:, 0]
    return rows[(squared >= apart**2) & (squared > 0)]
