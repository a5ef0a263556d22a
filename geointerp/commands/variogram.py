"""``variogram``: the spatial structure of the values, or of what a drift or a trend leaves."""

from dataclasses import replace
from itertools import zip_longest
from typing import Any

from geointerp import feedback
from geointerp.commands.options.structure import (
    VARIOGRAM,
    VariogramTaskOptions,
)
from geointerp.commands.runner.running import runs
from geointerp.commands.steps.estimating import scale_name
from geointerp.commands.steps.structure import VariogramResult, fit_structure, model_lines, written
from geointerp.commands.steps.tables import text_table
from geointerp.engines.kriging.estimator import Kriging
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import unit_name
from geointerp.geodata.writing.outputs import Outputs
from geointerp.variogram.coregionalization import of_one_variable
from geointerp.variogram.curves import curves_for, model_curve
from geointerp.variogram.directions import curves_in_space
from geointerp.variogram.empirical import EmpiricalVariogram
from geointerp.variogram.fitting import is_given
from geointerp.variogram.models import Variogram


@runs(VARIOGRAM)
def fit_variogram(options: VariogramTaskOptions, outputs: Outputs) -> VariogramResult:
    """Returns a result with the fitted ``model``. The lags are in its ``summary``."""
    if options.plunges and (options.z is None or len(options.plunges) != len(options.directions)):
        raise InputError("--plunges needs --z, and takes one plunge for each of the --directions.")
    # The lags always shape the plot, even where the fit has no use for them.
    no_lags = options.fit in ("ml", "reml") or (
        options.anisotropy is None and is_given(of_one_variable(options.variogram))
    )
    inputs, kriging, model, summary = fit_structure(
        options, **(dict.fromkeys(("estimator", "lag", "max_lag")) if no_lags else {})
    )
    curves, in_space = _curves(options, kriging, model), options.z is not None
    lags = [row for curve in curves for row in _rows(curve, model)]
    summary |= {"lags": lags, "pairs_sampled": curves[0].sampled}
    if options.table:
        import pandas as pd

        outputs.write_text(options.table, pd.DataFrame(lags).to_csv(index=False, lineterminator="\n"))
    headings = ["direction"] * in_space + ["distance", "pairs", "semivariance", "model"]
    table = text_table([row for row in lags if in_space or row["azimuth"] is None], {each: each for each in headings})
    scale = scale_name(inputs, replace(options, transform=summary.get("transform", {}).get("name")))
    figure = "ellipsoids:ellipsoid_figure" if in_space else "variograms:variogram_figure"
    draw = (figure, curves, model, scale, unit_name(inputs.survey.crs))
    result = VariogramResult(
        summary=summary, text="\n".join([table, "", *model_lines(summary)]), model=model, _figure=draw
    )
    return written(result, options, outputs)


def _curves(options: VariogramTaskOptions, kriging: Kriging, model: Variogram) -> list[EmpiricalVariogram]:
    locations, values = kriging.samples_.locations, kriging.residuals()
    shared: dict[str, Any] = {name: getattr(options, name) for name in ("lag", "max_lag", "estimator")}
    shared["tolerance"] = options.angle_tolerance
    if options.z is None:
        return curves_for(locations, values, model, directions=options.directions, faults=kriging.faults, **shared)
    if kriging.faults is not None:
        feedback.note("The model is fitted within the faults. The lags that are shown include pairs across them.")
    directions = list(zip_longest(options.directions, options.plunges, fillvalue=0.0))
    return curves_in_space(locations, values, kriging.layout_.holes, model, directions=directions, **shared)


def _rows(curve: EmpiricalVariogram, model: Variogram) -> list[dict[str, Any]]:
    fitted = model_curve(model, curve.distance, curve.azimuth, curve.plunge)
    in_space = {"plunge": curve.plunge, "direction": curve.name} if curve.name else {}
    columns = {name: getattr(curve, name) for name in ("lower", "upper", "distance", "pairs", "semivariance")} | {
        "model": fitted
    }
    return [
        {"azimuth": curve.azimuth, **in_space, **dict(zip(columns, row, strict=True))}
        for row in zip(*(c.tolist() for c in columns.values()), strict=True)
    ]
