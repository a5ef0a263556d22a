"""The layer at which ``predict`` estimates: points, or polygons with their areas and totals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import shapely

from geointerp import feedback
from geointerp.commands.options.mapping import PredictOptions
from geointerp.commands.steps.loading import check_elevations, load_targets, mark_names
from geointerp.commands.steps.points import logged_domains, point_targets, target_table
from geointerp.commands.steps.secondary import with_readings_at
from geointerp.core.estimation import Estimation, Wanted
from geointerp.core.model import Model
from geointerp.core.polygons import PolygonMeans, chances_of_means
from geointerp.core.runner import Job, Work, run
from geointerp.core.samples import Samples
from geointerp.core.sinks import ToArray
from geointerp.core.targets import PointTargets, PolygonTargets, Targets
from geointerp.engines.blocks import finest_gap
from geointerp.engines.prediction import chance_name, report_counts
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import parse_crs
from geointerp.geodata.grids.features import Features, holds_polygons, read_features
from geointerp.geodata.reading.columns import carried
from geointerp.geodata.reading.lab import LabRules
from geointerp.geodata.reading.names import find_name
from geointerp.geodata.reading.sources import open_table
from geointerp.geodata.reading.table import ReadSettings, Table, name_rows
from geointerp.geodata.survey.grid_unit import metres_for_amounts
from geointerp.geodata.survey.survey import TargetRows
from geointerp.geodata.units import SQUARE_METRES
from geointerp.geodata.writing.additions import with_columns
from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import diameter
from geointerp.remedies import aside, option

_NEARLY_ALL = 0.95


@dataclass(frozen=True)
class PointPlaces:
    """The rows of a point layer or a table."""

    noun: ClassVar[str] = "targets"
    rows: TargetRows
    targets: PointTargets
    options: PredictOptions
    crs: Any  # of the model

    @property
    def xy(self) -> Floats:
        """Where each row lies in plan."""
        return self.rows.xy

    def aiming(self, samples: Samples, *, reads_secondaries: bool) -> Samples:
        """Return the samples with secondaries that know the targets, and perhaps with the targets' own readings."""
        if reads_secondaries:
            samples = with_readings_at(samples, self.options.at, self.options, **reading_of(self.options))
        return samples.toward(self.rows.locations)

    def estimates(self, model: Model, wanted: Wanted) -> dict[str, Floats]:
        """Return what the model finds at the points, by name."""
        samples = model.samples
        names = ["estimate", "clipping", *wanted.derived_names, *map(chance_name, samples.classes)]
        optional = {
            "std_error": model.has_errors,
            "novelty": bool(samples.covariates),
            "domain": samples.domains.is_divided and self.targets.logged_domains is None,
            "pass": len(model.first.passes) > 1,
        }
        names += [name for name, is_there in optional.items() if is_there]
        job = Estimation.of(model, wanted).asking(names)
        return _found(job, samples, self.targets, names, "Predicting", "target")

    def drawing(self, samples: Samples) -> tuple[str, Any]:
        """Return the name of the figure that shows estimates at these places, and its first argument."""
        return ("classes:class_points_figure" if samples.classes else "maps:points_figure"), self.xy

    def table(self, columns: dict[str, Any]) -> pd.DataFrame:
        """Return the rows as read, with ``columns``."""
        return target_table(self.rows, columns, self.crs, self.options, self.options.output)


@dataclass(frozen=True)
class PolygonPlaces:
    """The rows of a polygon layer."""

    noun: ClassVar[str] = "polygons"
    features: Features
    xy: Floats  # a point inside each
    targets: PolygonTargets
    options: PredictOptions
    samples: Samples

    def aiming(self, samples: Samples, *, reads_secondaries: bool) -> Samples:
        """Return the samples with secondaries that are meant for all of their ground."""
        return samples.toward(None)

    def estimates(self, model: Model, wanted: Wanted) -> dict[str, Floats]:
        """Return each polygon's mean and total, with their errors."""
        targets = replace(self.targets, gap=min(finest_gap(each.engine) for each in model.submodels.values()))
        names = ["estimate", "std_error", "covered"]
        found = _found(PolygonMeans.of(model, wanted), model.samples, targets, names, "Averaging", "polygon")
        self._say_what_is_missing(found.pop("covered"))
        mean = found["estimate"]
        error = found["std_error"]
        areas = self._areas()
        return (
            found | chances_of_means(model, wanted, mean, error) | {"total": mean * areas, "total_error": error * areas}
        )

    def drawing(self, samples: Samples) -> tuple[str, Any]:
        """Return the name of the figure that shows estimates at these places, and its first argument."""
        return "maps:polygons_figure", self.features.shapes

    def table(self, columns: dict[str, Any]) -> pd.DataFrame:
        """Return the polygons as read, moved if a CRS was asked for, with their areas and ``columns``."""
        unit = self._unit
        feedback.note(f"Each total is the mean of {self.samples.name!r} times the area in {unit}{aside('area_unit')}.")
        table = self.features.table
        if self.options.target_crs is not None:
            table = self.features.table_in(parse_crs(self.options.target_crs), self.samples.crs)
        return with_columns(table, {f"area_{unit}": self._areas(), **columns})

    @property
    def _unit(self) -> str:
        return self.options.area_unit or "m2"

    def _areas(self) -> Floats:
        metres = metres_for_amounts(self.samples.crs, self.samples.grid_unit)
        return shapely.area(self.features.shapes) * metres**2 / SQUARE_METRES[self._unit]

    def _say_what_is_missing(self, covered: Floats) -> None:
        rows = self.features.source.rows[covered < 1 - 1e-9]
        if not len(rows):
            return
        say = feedback.warn if np.nanmin(covered) < _NEARLY_ALL else feedback.note
        say(
            f"Part of {feedback.counted(len(rows), 'polygon')} has no estimate ({name_rows(rows)}). It is taken to be "
            "like the rest; a polygon with under half of its area estimated is left blank."
        )


Places = PointPlaces | PolygonPlaces


def places_for(options: PredictOptions, samples: Samples) -> Places:
    """Read the targets. They are points unless the layer holds polygons and no columns of coordinates are named."""
    settings = ReadSettings(layer=None if options.at_layer is None else str(options.at_layer))
    if options.at_x is None and options.at_y is None and _are_polygons(options.at, settings):
        places = _polygons(options, settings, samples)
        _check_overlap(places.xy, samples)
        return places
    if options.area_unit is not None:
        raise InputError(f"{option('area_unit')} is for polygons, and the targets are points.")
    rows = load_targets(options.at, options, samples, columns=samples.covariate_columns, **reading_of(options))
    _check_overlap(rows.xy, samples)
    if options.by is None:  # a part is also asked about the others' targets
        check_elevations(rows, samples)
    return PointPlaces(rows, point_targets(rows, samples), options, samples.crs)


def reading_of(options: PredictOptions) -> dict[str, Any]:
    """Return how the targets' layer is to be read."""
    return {"layer": options.at_layer, "crs": options.at_crs, "x": options.at_x, "y": options.at_y, "z": options.at_z}


def _found(
    job: Job, samples: Samples, targets: Targets, names: Sequence[str], label: str, noun: str
) -> dict[str, Floats]:
    """Run a job, say what happened to its targets, and return its layers."""
    sinks = [ToArray(name, targets.shape) for name in names]
    report_counts(run(Work(job, samples, sinks), targets, label), noun)
    return {sink.name: sink.values for sink in sinks}


def _polygons(options: PredictOptions, settings: ReadSettings, samples: Samples) -> PolygonPlaces:
    if options.block_size is not None:
        raise InputError(f"Each polygon is its own block, so {option('block_size')} cannot be given too.")
    if samples.dimensions > 2:
        raise InputError(f"Polygons have no height, so they cannot be the targets with {option('z')}. Give points.")
    if samples.classes:
        raise InputError(
            f"{option('as_classes')} estimates at points. For each class's area in a polygon, make a map with the "
            "polygon as its mask."
        )
    table = open_table(options.at, settings)
    mark_names(table, options)
    features = read_features(table, samples.crs, options.at_crs)
    inside = shapely.point_on_surface(features.shapes)
    inside[shapely.is_empty(inside)] = None
    xy = np.column_stack([shapely.get_x(inside), shapely.get_y(inside)])
    columns = _columns(features.source, samples.covariate_columns)
    targets = PolygonTargets(features.shapes, columns, logged_domains=logged_domains(features.table, xy, samples))
    return PolygonPlaces(features, xy, targets, options, samples)


def _are_polygons(source: Any, settings: ReadSettings) -> bool:
    with feedback.recording(quiet=True):
        try:
            return holds_polygons(open_table(source, replace(settings, preview=True)))
        except InputError:  # the reader of points knows more of the file, and says what is wrong with it
            return False


def _columns(table: Table, names: list[str]) -> pd.DataFrame:
    rows = np.arange(len(table.rows))
    cells = {asked: carried(table, find_name(asked, table.names, table.label), rows, LabRules()) for asked in names}
    return pd.DataFrame({name: pd.Series(each, dtype=each.dtype) for name, each in cells.items()}, rows)


def _check_overlap(xy: Floats, samples: Samples) -> None:
    located = xy[np.isfinite(xy).all(axis=1)]
    if not len(located):
        raise InputError("None of the targets has a location.")
    gaps = np.maximum(np.maximum(samples.xy.min(axis=0) - located, located - samples.xy.max(axis=0)), 0)
    far = int(np.count_nonzero(np.hypot(*gaps.T) > diameter(samples.xy)))
    if far:
        feedback.warn(
            f"{feedback.counted(far, 'target')} lay further from the survey than it is wide. Check the coordinates and "
            f"{option('at_crs')}."
        )
