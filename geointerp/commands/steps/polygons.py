"""Each polygon's mean and total, with a standard error that allows for the correlation between its points."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from geointerp import feedback
from geointerp.commands.options.mapping import SQUARE_METRES, PredictOptions
from geointerp.commands.steps.estimating import Estimation, exceedance_name, quantile_name
from geointerp.commands.steps.inputs import Inputs
from geointerp.engines.base import Engine
from geointerp.engines.blocks import finest_gap
from geointerp.engines.bounded import Bounded, clipped
from geointerp.engines.cokriging.estimator import CoKriging
from geointerp.engines.kriging.areas import error_variance
from geointerp.engines.kriging.estimator import GLOBAL_UP_TO, Kriging
from geointerp.engines.prediction import Gamma, Normal, Prediction, report_counts
from geointerp.engines.scales import skewness
from geointerp.engines.tied import Tied
from geointerp.engines.yardstick import for_plain_kriging
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import metres_per_unit, parse_crs
from geointerp.geodata.grids.features import Features, holds_polygons, nodes_of, read_features
from geointerp.geodata.reading.columns import carried
from geointerp.geodata.reading.lab import LabRules
from geointerp.geodata.reading.names import find_name
from geointerp.geodata.reading.sources import open_table
from geointerp.geodata.reading.table import ReadSettings, Table, name_rows
from geointerp.geodata.survey.covariates import CovariateReader
from geointerp.geodata.survey.survey import Targets
from geointerp.geodata.writing.additions import with_columns
from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import at_most
from geointerp.numerics.points import Points
from geointerp.variogram.covariance import covariance_of

_FEWEST_NODES, _MOST_NODES, _NODES_A_GAP = 100, 20_000, 4
_SKEWED, _NEARLY_ALL = 0.5, 0.95
TOTALS = ("total", "total_error")


@dataclass(frozen=True)
class Polygons:
    features: Features
    inputs: Inputs
    options: PredictOptions
    targets: Targets  # a point inside each

    def some_points(self, reader: CovariateReader) -> Points:
        """Places in the polygons, at whose distances from the samples a method is to be judged."""
        rows = np.flatnonzero(shapely.area(self.features.shapes) > 0)
        rows = rows[at_most(len(rows), 200)]
        nodes = [nodes_of(self.features.shapes[i], 2000 // len(rows))[0] for i in rows]
        return reader.points(np.vstack(nodes), self.targets.columns.iloc[rows.repeat(list(map(len, nodes)))])

    def estimates(self, estimation: Estimation, reader: CovariateReader) -> dict[str, Floats]:
        shapes, source = self.features.shapes, self.features.source
        estimation = replace(estimation, quantiles=(), thresholds=())
        kriging = _kriging_for(estimation.engine, self.inputs) if estimation.errors else None
        mean, error, covered = np.full((3, len(shapes)), np.nan)
        counts = Counter[str]()
        gap = finest_gap(estimation.engine)
        advance = feedback.progress("Averaging", len(shapes))
        for i in np.flatnonzero(shapely.area(shapes) > 0):
            count = np.clip(shapes[i].area * (_NODES_A_GAP / gap) ** 2, _FEWEST_NODES, _MOST_NODES)
            xy, shares = nodes_of(shapes[i], int(count))
            # A hair off, since a node exactly on a sample would bring that sample's nugget into the mean.
            xy += 1e-6 * np.sqrt(shapes[i].area / count)
            nodes = reader.points(xy, self.targets.columns.iloc[np.full(len(xy), i)])
            mean[i], error[i], covered[i], counted = _mean_over(nodes, shares, estimation, kriging)
            counts.update(dict.fromkeys(+counted, 1))
            advance(1)
        report_counts(Counter({f"held points that {message}": n for message, n in counts.items()}), "polygon")
        if len(rows := source.rows[covered < 1 - 1e-9]):
            (feedback.warn if np.nanmin(covered) < _NEARLY_ALL else feedback.note)(
                f"Part of {feedback.counted(len(rows), 'polygon')} has no estimate ({name_rows(rows)}). It is taken to "
                "be like the rest; a polygon with under half of its area estimated is left blank."
            )
        areas = self._areas()
        totals = dict(zip(TOTALS, (mean * areas, error * areas), strict=True))
        return {"estimate": mean, "std_error": error, **self._chances(mean, error), **totals}

    def _chances(self, mean: Floats, error: Floats) -> dict[str, Floats]:
        values, options = self.inputs.survey.values, self.options
        shape = Gamma(min(0.0, values.min()), mean, error) if skewness(values) > _SKEWED else Normal(mean, error)
        low = -np.inf if options.lower_bound is None else options.lower_bound
        high = np.inf if options.upper_bound is None else options.upper_bound
        bounded = clipped(Prediction(mean, error, shape=shape), low, high).distribution
        found = {quantile_name(each): bounded.quantile(each) for each in options.quantiles}
        return found | {exceedance_name(each): bounded.exceedance(each) for each in options.exceed}

    @property
    def _unit(self) -> str:
        return self.options.area_unit or "m2"

    def _areas(self) -> Floats:
        return shapely.area(self.features.shapes) * metres_in(self.inputs.survey.crs) ** 2 / SQUARE_METRES[self._unit]

    def table(self, columns: dict[str, Floats]) -> pd.DataFrame:
        """The polygons as read, moved if a CRS was asked for, with their areas and ``columns``."""
        survey, table = self.inputs.survey, self.features.table
        feedback.note(f"Each total is the mean of {survey.name!r} times the area in {self._unit} (--area-unit).")
        if self.options.target_crs is not None:
            table = self.features.table_in(parse_crs(self.options.target_crs), survey.crs)
        return with_columns(table, {f"area_{self._unit}": self._areas(), **columns})


def target_polygons(options: PredictOptions, inputs: Inputs) -> Polygons | None:
    """None if the targets are points, or if columns of coordinates are named."""
    settings = ReadSettings(layer=None if options.at_layer is None else str(options.at_layer))
    if options.at_x is not None or options.at_y is not None or not _are_polygons(options.at, settings):
        if options.area_unit is not None:
            raise InputError("--area-unit is for polygons, and the targets are points.")
        return None
    if options.block_size is not None:
        raise InputError("Each polygon is its own block, so --block-size cannot be given too.")
    if inputs.samples.dimensions > 2:
        raise InputError("Polygons have no height, so they cannot be the targets with --z. Give points.")
    features = read_features(open_table(options.at, settings), inputs.survey.crs, options.at_crs)
    inside = shapely.point_on_surface(features.shapes)
    inside[shapely.is_empty(inside)] = None
    xy = np.column_stack([shapely.get_x(inside), shapely.get_y(inside)])
    columns = _columns(features.source, inputs.columns)
    targets = Targets(table=features.table, xy=xy, columns=columns, source_xy=xy, source_crs=inputs.survey.crs)
    return Polygons(features, inputs, options, targets)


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


def metres_in(crs: Any) -> float:
    """In one unit of the coordinates."""
    if crs is None:
        feedback.note("The samples have no CRS, so their coordinates are taken to be in metres for areas.")
    return metres_per_unit(crs) or 1.0


def _kriging_for(engine: Engine, inputs: Inputs) -> Kriging | CoKriging:
    """The engine itself if it is linear kriging, its co-kriging, or else kriging in the data's own units."""
    if cokriging := engine.find(CoKriging):
        return cokriging
    while isinstance(engine, Bounded | Tied):
        engine = engine.estimator_
    if isinstance(engine, Kriging):
        return engine
    layout, samples = engine.layout_, for_plain_kriging(engine.samples_, engine.samples_)
    search = layout.spread_search() if len(engine.y_) > GLOBAL_UP_TO else None
    with feedback.recording(quiet=True):
        return Kriging(neighbors=search, faults=inputs.faults).learn(samples, engine.y_, layout)


def _mean_over(
    nodes: Points, shares: Floats, estimation: Estimation, kriging: Kriging | CoKriging | None
) -> tuple[float, float, float, Counter[str]]:
    """The mean, its standard error, and the share of the area behind them.

    Errors at points partly cancel in a mean. Their sizes are the method's own, and their correlations are kriging's.
    """
    found, counts = estimation.at(nodes)
    known = np.isfinite(found["estimate"])
    if (covered := float(shares[known].sum())) < 0.5:
        return np.nan, np.nan, covered, counts
    mean = float(shares[known] @ found["estimate"][known]) / covered
    if kriging is None:
        return mean, np.nan, covered, counts
    nodes, shares, own = nodes[known], shares[known], found["std_error"][known]
    nodes = nodes if kriging.samples_.covariate_count else nodes.without_covariates()
    kriged = own if kriging is estimation.engine else np.asarray(kriging.evaluate(nodes, True).std_error)
    if not (both := np.isfinite(kriged + own)).any():
        return mean, np.nan, covered, counts
    factors = shares[both] / shares[both].sum() * own[both] / np.where(kriged > 0, kriged, np.inf)[both]
    if isinstance(kriging, CoKriging):
        return mean, float(np.sqrt(kriging.error_variance(nodes[both], factors))), covered, counts
    covariance, weights = covariance_of(kriging.variogram_), kriging.summed_weights(nodes[both], factors)
    variance = error_variance(covariance, kriging.samples_.locations, weights, nodes.locations[both], factors)
    return mean, float(np.sqrt(variance)), covered, counts
