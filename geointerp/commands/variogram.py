"""``variogram``: the spatial structure of the values, or of what a drift or a trend leaves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from geointerp import feedback
from geointerp.commands.options.kriging import OF_THE_LAGS
from geointerp.commands.options.structure import VARIOGRAM, VariogramTaskOptions
from geointerp.commands.runner.running import runs
from geointerp.commands.steps.estimating import scale_name
from geointerp.commands.steps.structure import VariogramResult, fit_kriging, model_lines, variogram_of, written
from geointerp.commands.steps.tables import text_table
from geointerp.core.description import Description
from geointerp.core.summary import inlined, plain
from geointerp.engines.kriging.estimator import Kriging
from geointerp.errors import InputError
from geointerp.geodata.writing.outputs import Outputs
from geointerp.geodata.writing.spreadsheets import write_csv
from geointerp.remedies import option
from geointerp.variogram.coregionalization import of_one_variable
from geointerp.variogram.curves import curves_for, model_curve
from geointerp.variogram.directions import curves_in_space
from geointerp.variogram.empirical import EmpiricalVariogram
from geointerp.variogram.fitting import is_given
from geointerp.variogram.models import Variogram


@dataclass(frozen=True, kw_only=True)
class _Summary:
    """The fit, and a row for each lag of each direction."""

    model: Description = inlined()
    lags: Sequence[Mapping[str, Any]]
    pairs_sampled: bool


@runs(VARIOGRAM)
def fit_variogram(options: VariogramTaskOptions, outputs: Outputs) -> VariogramResult:
    """Returns a result with the fitted ``model``. The lags are in its ``summary``."""
    in_space = options.z is not None
    if options.plunges and (not in_space or len(options.plunges) != len(options.directions)):
        raise InputError(
            f"{option('plunges')} needs {option('z')}, and takes one plunge for each of the {option('directions')}."
        )
    # The lags always shape the plot, even where the fit has no use for them.
    unused = {} if _fit_uses_lags(options) else dict.fromkeys(OF_THE_LAGS)
    fitted = fit_kriging(options, unused)
    model = variogram_of(fitted)
    curves = _curves(options, fitted.first.engine.part(Kriging), model)
    lags = [row for curve in curves for row in _rows(curve, model)]
    summary = plain(_Summary(model=fitted.describe(), lags=lags, pairs_sampled=curves[0].sampled))
    if options.table:
        import pandas as pd

        write_csv(pd.DataFrame(lags), outputs.stage(options.table))
    scale = scale_name(fitted.samples, summary.get("transform", {}).get("name"))
    figure = "ellipsoids:ellipsoid_figure" if in_space else "variograms:variogram_figure"
    result = VariogramResult(
        summary=summary,
        text="\n".join([_lag_table(lags, in_space), "", *model_lines(summary)]),
        model=model,
        _figure=(figure, curves, model, scale, fitted.samples.distance_unit),
    )
    return written(result, options, outputs)


def _fit_uses_lags(options: VariogramTaskOptions) -> bool:
    has_nothing_to_fit = options.anisotropy is None and is_given(of_one_variable(options.variogram))
    return not (options.fit in ("ml", "reml") or has_nothing_to_fit)


def _curves(options: VariogramTaskOptions, kriging: Kriging, model: Variogram) -> list[EmpiricalVariogram]:
    locations = kriging.samples_.locations
    values = kriging.residuals()
    settings: dict[str, Any] = {name: getattr(options, name) for name in OF_THE_LAGS}
    settings["tolerance"] = options.angle_tolerance
    if options.z is None:
        return curves_for(locations, values, model, directions=options.directions, faults=kriging.faults, **settings)
    if kriging.faults is not None:
        feedback.note("The model is fitted within the faults. The lags that are shown include pairs across them.")
    directions = list(zip_longest(options.directions, options.plunges, fillvalue=0.0))
    return curves_in_space(locations, values, kriging.layout_.holes, model, directions=directions, **settings)


def _rows(curve: EmpiricalVariogram, model: Variogram) -> list[dict[str, Any]]:
    """Return a row for each lag of one direction."""
    direction: dict[str, Any] = {"azimuth": curve.azimuth}
    if curve.name:
        direction.update(plunge=curve.plunge, direction=curve.name)
    columns = {name: getattr(curve, name) for name in ("lower", "upper", "distance", "pairs", "semivariance")}
    columns["model"] = model_curve(model, curve.distance, curve.azimuth, curve.plunge)
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [direction | dict(zip(columns, row, strict=True)) for row in rows]


def _lag_table(lags: list[dict[str, Any]], in_space: bool) -> str:
    """Return the lags as text: in the plane those of all directions together, and in space those of each."""
    headings = ["distance", "pairs", "semivariance", "model"]
    if in_space:
        headings.insert(0, "direction")
    else:
        lags = [row for row in lags if row["azimuth"] is None]
    return text_table(lags, {each: each for each in headings})
