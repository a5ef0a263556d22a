"""Targets: the places at which a model is asked, in batches. Here are the protocol, points and polygons."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Protocol

import numpy as np
import shapely

from geointerp.core.batches import Batch, listed_window
from geointerp.core.domains import Domains
from geointerp.geodata.survey.covariates import Block, CovariateReader
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.plane import at_most
from geointerp.numerics.points import Points
from geointerp.numerics.threads import slices

if TYPE_CHECKING:
    import pandas as pd

    from geointerp.geodata.types import Geometries

_FEWEST_NODES = 100
_MOST_NODES = 20_000
_NODES_A_GAP = 4
_PROBED_POLYGONS = 200
_PROBES = 2000


class Targets(Protocol):
    """What the runner asks of any kind of targets. It asks on its own thread, so they may read files."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of an array with a value for each target."""

    @property
    def fewest_for_a_thread(self) -> float:
        """With fewer targets than this for each thread, batches take turns, and the engines share out each one."""

    def batches(self, domains: Domains) -> Iterator[Batch]:
        """Yield every window once, with its wanted targets and their domains."""

    def with_covariates(self, batch: Batch, reader: CovariateReader, block: Block | None) -> Batch:
        """Return a batch with the covariates at its points, or with their means over a ``block`` around each."""


@dataclass(frozen=True)
class PointTargets:
    """Points, or the centres of blocks, in the model's CRS. One with no location is NaN."""

    locations: Floats
    columns: pd.DataFrame  # the covariates that are not rasters
    logged_domains: Integers | None = None  # where the targets name their own
    batch_size: int = 100_000
    fewest_for_a_thread: float = math.inf

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of points."""
        return (len(self.locations),)

    def batches(self, domains: Domains) -> Iterator[Batch]:
        """Yield the points in order."""
        for rows in slices(len(self.locations), self.batch_size):
            points = Points.at(self.locations[rows])
            numbers = _domains_of(points.locations, domains, self.logged_domains, rows)
            yield Batch(listed_window(rows.start, rows.stop), points=points, domains=numbers)

    def with_covariates(self, batch: Batch, reader: CovariateReader, block: Block | None) -> Batch:
        """Return a batch with its covariates."""
        start = batch.window.tile.column
        columns = self.columns.iloc[start : start + len(batch)]
        return replace(batch, points=reader.points(batch.places().locations, columns, block))

    def probes(self, reader: CovariateReader) -> Points:
        """Return the places at whose distances from the samples a method is to be judged."""
        return reader.points(self.locations, self.columns)


@dataclass(frozen=True)
class PolygonTargets:
    """Polygons in the model's CRS. Each is a batch of the points that stand for it."""

    shapes: Geometries
    columns: pd.DataFrame  # the covariates that are not rasters
    gap: float = math.inf  # how far the ground usually lies from a sample; the points are several times closer
    logged_domains: Integers | None = None  # where the polygons name their own
    fewest_for_a_thread: float = math.inf

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of polygons."""
        return (len(self.shapes),)

    def batches(self, domains: Domains) -> Iterator[Batch]:
        """Yield the polygons in order. One with no area has no points."""
        for row, shape in enumerate(self.shapes):
            xy, shares = self._nodes(shape)
            numbers = _domains_of(xy, domains, self.logged_domains, np.full(len(xy), row))
            yield Batch(listed_window(row, row + 1), points=Points.at(xy), domains=numbers, shares=shares)

    def _nodes(self, shape: shapely.Geometry) -> tuple[Floats, Floats]:
        from geointerp.geodata.grids.features import nodes_of

        if not shapely.area(shape) > 0:
            return np.empty((0, 2)), np.empty(0)
        count = np.clip(shape.area * (_NODES_A_GAP / self.gap) ** 2, _FEWEST_NODES, _MOST_NODES)
        xy, shares = nodes_of(shape, int(count))
        # A hair off, since a point exactly on a sample would bring that sample's nugget into the mean.
        return xy + 1e-6 * np.sqrt(shape.area / count), shares

    def with_covariates(self, batch: Batch, reader: CovariateReader, block: Block | None) -> Batch:
        """Return a polygon's batch with the covariates at its points."""
        xy = batch.places().locations
        columns = self.columns.iloc[np.full(len(xy), batch.window.tile.column)]
        return replace(batch, points=reader.points(xy, columns))

    def probes(self, reader: CovariateReader) -> Points:
        """Return places in the polygons, at whose distances from the samples a method is to be judged."""
        from geointerp.geodata.grids.features import nodes_of

        rows = np.flatnonzero(shapely.area(self.shapes) > 0)
        rows = rows[at_most(len(rows), _PROBED_POLYGONS)]
        nodes = [nodes_of(self.shapes[row], _PROBES // len(rows))[0] for row in rows]
        owners = rows.repeat([len(each) for each in nodes])
        return reader.points(np.vstack(nodes), self.columns.iloc[owners])


def _domains_of(
    locations: Floats, domains: Domains, logged: Integers | None, rows: slice | Integers
) -> Integers | None:
    """Return the domains that the targets at ``rows`` name, or else those of their places; None if there are none."""
    if logged is not None:
        return logged[rows]
    return domains.at(locations) if domains.is_divided else None
