"""Covariates as numeric columns, from rasters or from a layer's own columns. Classes become indicator columns."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from geointerp import feedback
from geointerp.documents import expanded
from geointerp.errors import InputError, LimitError
from geointerp.geodata.crs.systems import describe_crs, transform_xy
from geointerp.geodata.reading.codes import places_of_cells
from geointerp.geodata.reading.names import as_label
from geointerp.geodata.survey.survey import Survey
from geointerp.geodata.survey.terrain import MEASURES, Terrain
from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import diameter
from geointerp.numerics.points import BlockSize, Points, part_offsets
from geointerp.numerics.threads import slices
from geointerp.remedies import option

if TYPE_CHECKING:
    import pandas as pd
    from pyproj import CRS
    from rasterio.io import DatasetReader

    from geointerp.geodata.types import Raster

MAX_CLASSES = 40
_MOST_READ = 48  # values along each side of a block
_RASTER_SUFFIXES = {".tif", ".tiff", ".asc", ".img", ".vrt", ".nc", ".grd", ".sdat", ".jp2", ".bil", ".gpkg", ".ers"}


@dataclass(frozen=True)
class Covariate:
    source: Raster
    categorical: bool
    classes: tuple[str | float, ...] = ()  # those seen at the samples, the commonest first
    terrain: Terrain | None = None  # what is derived from the source, if that is a DEM

    @property
    def is_raster(self) -> bool:
        if self.terrain or not isinstance(self.source, str):
            return True
        try:
            return expanded(self.source).is_file() or Path(self.source).suffix.lower() in _RASTER_SUFFIXES
        except (OSError, ValueError):
            return False

    @property
    def name(self) -> str:
        name = self.source
        if self.is_raster:
            from geointerp.geodata.grids.rasters import name_of

            name = name_of(self.source)
        return f"{name} {self.terrain.measure}" if self.terrain else name

    @property
    def labels(self) -> list[str]:
        return [f"{self.name} = {each}" for each in self.classes[1:]] if self.categorical else [self.name]

    def encoded(self, raw: np.ndarray) -> Floats:
        """NaN for a blank, and for a class that no sample has."""
        if not self.categorical:
            if raw.dtype.kind != "f":
                raise InputError(f"The covariate {self.name!r} holds numbers at the samples, but text at the targets.")
            return raw[:, None]
        if raw.dtype.kind == "f" and not isinstance(self.classes[0], str):
            matches = np.column_stack([raw == each for each in self.classes])
        else:
            matches = places_of_cells(raw, list(map(as_label, self.classes)))[:, None] == np.arange(len(self.classes))
        return np.where(matches.any(axis=1, keepdims=True), matches[:, 1:], np.nan)


def declared(continuous: Sequence[Raster], categorical: Sequence[Raster], dem: Raster | None = None) -> list[Covariate]:
    """One that is named in both lists is categorical. A DEM gives its height and what is derived from that."""
    plain = [Covariate(each, False) for each in continuous if each not in (*categorical, dem)]
    terrain = [] if dem is None else [Covariate(dem, False, terrain=Terrain(measure)) for measure in MEASURES]
    return plain + [Covariate(each, True) for each in categorical] + terrain


class Block(NamedTuple):
    """The rectangle in plan over whose equal parts covariates are averaged."""

    size: BlockSize
    parts_a_side: int


def _mean_of_known(values: Floats, axis: int) -> Floats:
    known = np.isfinite(values).sum(axis=axis)
    return np.nansum(values, axis=axis) / np.where(2 * known >= values.shape[axis], known, np.nan)


class CovariateReader(ExitStack):
    """Holds the rasters open, and reads them by window at points in ``crs``. For one thread only."""

    def __init__(self, covariates: Sequence[Covariate], crs: CRS | None) -> None:
        super().__init__()
        self._covariates, self._crs = covariates, crs
        self._open: dict[int, tuple[DatasetReader, CRS | None]] = {}

    def at(self, xy: Floats, columns: pd.DataFrame | None = None) -> Floats:
        parts = [each.encoded(self.raw(i, xy, columns)) for i, each in enumerate(self._covariates)]
        return np.hstack([np.empty((len(xy), 0)), *parts])

    def points(self, locations: Floats, columns: pd.DataFrame | None = None, block: Block | None = None) -> Points:
        """Return points with their covariates, or with the means of those over blocks. A raster holds at any height.

        A class's mean is its share of the block. A block needs a value in half its area; the rest is taken to be alike.
        """
        xy = np.ascontiguousarray(locations[:, :2])
        if block is None or not any(each.is_raster for each in self._covariates):
            return Points.at(locations, self.at(xy, columns))
        parts = np.concatenate([self._over_parts(i, xy, columns, block) for i in range(len(self._covariates))], axis=2)
        means = _mean_of_known(parts, axis=1)
        if locations.shape[1] == 3:
            return Points.at(locations, means)
        return Points(Points.at(xy).locations, means, np.where(np.isnan(parts), means[:, None], parts))

    def _over_parts(self, i: int, xy: Floats, columns: pd.DataFrame | None, block: Block) -> Floats:
        covariate = self._covariates[i]
        parts = part_offsets(*block)
        if not covariate.is_raster:
            return covariate.encoded(self.raw(i, xy, columns))[:, None].repeat(len(parts), axis=1)
        side = tuple(np.broadcast_to(block.size, 2) / block.parts_a_side)
        per_part = int(np.clip(np.ceil(max(side) / self.cell_size(i) - 1e-6), 1, -(-_MOST_READ // block.parts_a_side)))
        offsets = (parts[:, None] + part_offsets(side, per_part)).reshape(-1, 2)
        found: list[Floats] = [np.empty((0, len(parts), len(covariate.labels)))]
        for piece in slices(len(xy), max(1, 500_000 // len(offsets))):
            values = covariate.encoded(self.raw(i, (xy[piece, None] + offsets).reshape(-1, 2), None))
            found.append(_mean_of_known(values.reshape(-1, len(parts), per_part**2, values.shape[1]), axis=2))
        return np.concatenate(found)

    def cell_size(self, i: int) -> float:
        """Of the raster, in the units of the points, at the raster's middle."""
        raster, crs = self._raster(i)
        column, row = raster.width / 2, raster.height / 2
        corners = np.array([raster.transform * at for at in ((column, row), (column + 1, row), (column, row + 1))])
        moved = transform_xy(corners, crs, self._crs)
        return float(np.nan_to_num(np.hypot(*(moved[1:] - moved[0]).T).min(), nan=np.inf)) or np.inf

    def raw(self, i: int, xy: Floats, columns: pd.DataFrame) -> np.ndarray:
        covariate = self._covariates[i]
        if not covariate.is_raster:
            column = columns[covariate.source]
            return (
                column.to_numpy(float, na_value=np.nan)
                if column.dtype.kind in "fiub"
                else column.to_numpy(object, na_value=None)
            )
        from geointerp.geodata.grids.rasters import sample_raster

        raster, crs = self._raster(i)

        def cells(at: Floats) -> Floats:
            return sample_raster(raster, transform_xy(at, self._crs, crs), nearest=covariate.categorical)

        return covariate.terrain.at(cells, xy) if covariate.terrain else cells(xy)

    def _raster(self, i: int) -> tuple[DatasetReader, CRS | None]:
        from geointerp.geodata.grids.rasters import crs_of, open_raster

        if self._covariates[i].terrain:  # they share one DEM
            i = next(first for first, each in enumerate(self._covariates) if each.terrain)
        if i not in self._open:
            raster, name = (
                self.enter_context(open_raster(self._covariates[i].source, "covariate")),
                self._covariates[i].name,
            )
            self._open[i] = raster, crs_of(raster)
            if raster.count > 1:
                feedback.note(f"The covariate {name} has {raster.count} bands; band 1 is used.")
            if (self._open[i][1] is None) != (self._crs is None):
                known = describe_crs(self._crs or self._open[i][1])
                feedback.warn(
                    f"Only one of the samples and the covariate {name} has a CRS; both are taken to be in {known}."
                )
        return self._open[i]


def at_samples(covariates: Sequence[Covariate], survey: Survey) -> tuple[list[Covariate], Floats]:
    """The covariates with their classes settled, and their columns at the samples, NaN where one is missing."""
    with CovariateReader(covariates, survey.crs) as reader:
        covariates = [
            replace(each, terrain=each.terrain.scaled(reader.cell_size(i), diameter(survey.xy)))
            if each.terrain
            else each
            for i, each in enumerate(covariates)
        ]
    with CovariateReader(covariates, survey.crs) as reader:
        raws = [reader.raw(i, survey.xy, survey.columns) for i in range(len(covariates))]
    present = [np.isfinite(raw) if raw.dtype.kind == "f" else np.not_equal(raw, np.array(None)) for raw in raws]
    for covariate, known in zip(covariates, present, strict=True):
        if not known.any():
            hint = " It misses the survey; check its extent and its CRS." * covariate.is_raster
            raise InputError(f"The covariate {covariate.name} has no value at any sample.{hint}")
    usable = np.all(present, axis=0)
    if not usable.any():
        raise InputError("No sample has a value of every covariate. Leave out the covariates with gaps.")
    kept = [i for i, each in enumerate(covariates) if not _is_idle(each, raws[i][usable])]
    covariates, raws = [covariates[i] for i in kept], [raws[i] for i in kept]
    settled = [_settled(covariate, raw[usable]) for covariate, raw in zip(covariates, raws, strict=True)]
    return settled, np.hstack([covariate.encoded(raw) for covariate, raw in zip(settled, raws, strict=True)])


def _is_idle(covariate: Covariate, values: np.ndarray) -> bool:
    """A plane has no curvature. The user did not name that covariate, so cannot be told to leave it out."""
    if not (covariate.terrain and covariate.terrain.radius) or np.ptp(values) > 1e-3 * np.abs(values).max():
        return False
    feedback.note(f"Left out the covariate {covariate.name}, which is the same at every sample.")
    return True


def _settled(covariate: Covariate, values: np.ndarray) -> Covariate:
    classes, counts = np.unique(values, return_counts=True)
    is_text = values.dtype.kind != "f"
    if len(classes) == 1 or (not is_text and np.ptp(classes) <= 1e-12 * np.abs(classes).max()):
        raise InputError(
            f"The covariate {covariate.name} is {classes[0]} at every sample, so it explains nothing. Leave it out."
        )
    if not (covariate.categorical or is_text):
        return covariate
    if len(classes) > MAX_CLASSES:
        raise LimitError(
            f"The covariate {covariate.name} has {len(classes):,} classes at the samples; the limit is {MAX_CLASSES}. "
            f"Merge some, or give a column or raster of measurements as {option('covariate')}."
        )
    if not covariate.categorical:
        feedback.note(f"The covariate {covariate.name!r} holds text, so it is taken as {len(classes)} classes.")
    return replace(covariate, categorical=True, classes=tuple(classes[np.argsort(-counts, kind="stable")].tolist()))
