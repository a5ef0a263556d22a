"""``variogram`` and ``bootstrap``: the spatial structure of the values, or of what a drift or a trend leaves."""

from dataclasses import dataclass, fields
from typing import Any

from geointerp.engines.kriging.estimator import Kriging
from geointerp.engines.wrapper import innermost
from geointerp.geodata.crs import unit_name
from geointerp.geodata.outputs import Outputs
from geointerp.tasks.estimating import scale_name
from geointerp.tasks.inputs import Inputs, fit_and_describe, load_inputs
from geointerp.tasks.methods import build_engine, choose_method
from geointerp.tasks.options.methods import MethodOptions
from geointerp.tasks.options.structure import (
    BOOTSTRAP,
    VARIOGRAM,
    BootstrapOptions,
    StructureOptions,
    VariogramTaskOptions,
)
from geointerp.tasks.running import Drawable, runs, save_plot
from geointerp.tasks.tables import text_table
from geointerp.variogram.curves import curves_for, model_curve
from geointerp.variogram.empirical import EmpiricalVariogram
from geointerp.variogram.fitting import is_given
from geointerp.variogram.models import Variogram, model_text


@dataclass(kw_only=True)
class VariogramResult(Drawable):
    model: Variogram


@runs(VARIOGRAM)
def fit_variogram(options: VariogramTaskOptions, outputs: Outputs) -> VariogramResult:
    """Returns a result with the fitted ``model``. The lags are in its ``summary``."""
    # The lags always shape the plot, even where the fit has no use for them.
    no_lags = options.fit in ("ml", "reml") or (options.anisotropy is None and is_given(options.variogram))
    inputs, kriging, summary = _fit(options, **(dict.fromkeys(("estimator", "lag", "max_lag")) if no_lags else {}))
    model = kriging.variogram_
    curves = curves_for(
        kriging.xy_, kriging._residuals(), model, lag=options.lag, max_lag=options.max_lag, estimator=options.estimator,
        directions=options.directions, tolerance=options.angle_tolerance, faults=inputs.faults,
    )  # fmt: skip
    lags = [row for curve in curves for row in _rows(curve, model)]
    summary |= {"lags": lags, "pairs_sampled": curves[0].sampled}
    if options.table:
        import pandas as pd

        outputs.write_text(options.table, pd.DataFrame(lags).to_csv(index=False, lineterminator="\n"))
    overall = [row for row in lags if row["azimuth"] is None]
    table = text_table(
        overall, {"distance": "distance", "pairs": "pairs", "semivariance": "semivariance", "model": "model"}
    )
    draw = ("variograms:variogram_figure", curves, model, scale_name(inputs, options), unit_name(inputs.survey.crs))
    result = VariogramResult(
        summary=summary, text="\n".join([table, "", *_model_lines(summary)]), model=model, _figure=draw
    )
    return _written(result, options, outputs)


@runs(BOOTSTRAP)
def bootstrap(options: BootstrapOptions, outputs: Outputs) -> VariogramResult:
    """Returns a result with the chosen ``model``. Its ``summary`` has ``parameters`` and ``candidates``."""
    _, kriging, summary = _fit(options, bootstrap=True)
    summary |= summary.pop("bootstrap")
    parameters = [
        {"name": name, **found, "interval": "{:.4g} to {:.4g}".format(*found["interval"])}
        for name, found in summary["parameters"].items()
    ]
    chosen = summary["chosen"]["corrected"]
    candidates = [
        {
            "corrected": ", ".join(each["corrected"]) or "nothing",
            "msse": each["msse"],
            "mark": "chosen" * (each["corrected"] == chosen),
        }
        for each in summary["candidates"]
    ]
    headings = {
        "estimate": "estimate",
        "bias": "bias",
        "std_error": "std error",
        "interval": "95% of replicates",
        "corrected": "corrected",
    }
    lines = [
        "{replicates[used]:,} replicates of {blocks[columns]} x {blocks[rows]} blocks\n".format(**summary),
        text_table(parameters, {"name": "", **headings}) + "\n",
        text_table(candidates, {"corrected": "corrected", "msse": "MSSE", "mark": ""}) + "\n",
        *_model_lines(summary),
        "The chosen MSSE is optimistic, since these samples chose it. It speaks of the error bars, not of the "
        "estimates.",
    ]
    draw = ("variograms:bootstrap_figure", kriging._bootstrap)
    return _written(
        VariogramResult(summary=summary, text="\n".join(lines), model=kriging.variogram_, _figure=draw),
        options,
        outputs,
    )


def _fit(options: StructureOptions, **changes: Any) -> tuple[Inputs, Kriging, dict[str, Any]]:
    """Fit kriging as ``map`` would with these options, and return the engine that holds the variogram."""
    shared = {each.name: getattr(options, each.name) for each in fields(MethodOptions) if hasattr(options, each.name)}
    detrended = any(p.methods == ("svr-kriging",) for p in MethodOptions(**shared).given())
    as_method = MethodOptions(**{**shared, **changes, "method": "svr-kriging" if detrended else "kriging"})
    method, inputs = choose_method(as_method), load_inputs(as_method)
    engine = build_engine(as_method, method, faults=inputs.faults)
    summary = fit_and_describe(engine, inputs, method)
    core = innermost(engine)
    return inputs, getattr(core, "kriging_", core), summary


def _rows(curve: EmpiricalVariogram, model: Variogram) -> list[dict[str, Any]]:
    fitted = model_curve(model, curve.distance, curve.azimuth)
    columns = {name: getattr(curve, name) for name in ("lower", "upper", "distance", "pairs", "semivariance")} | {
        "model": fitted
    }
    return [
        {"azimuth": curve.azimuth, **dict(zip(columns, row, strict=True))}
        for row in zip(*(c.tolist() for c in columns.values()), strict=True)
    ]


def _model_lines(summary: dict[str, Any]) -> list[str]:
    variogram = summary["variogram"]
    lines = [f"Model ({variogram['fit']}): {variogram['text']}"]
    return lines + [
        "  {family}: practical range {range:.6g}, scale {scale:.6g}".format(**each) for each in variogram["structures"]
    ]


def _written(result: VariogramResult, options: Any, outputs: Outputs) -> VariogramResult:
    if options.output:
        outputs.write_text(options.output, model_text(result.model))
    save_plot(result, options.plot, outputs)
    return result
