"""``sar fit`` and ``sar predict``."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from geointerp import feedback
from geointerp.engines.sar import SarModel
from geointerp.engines.sar.cells import Window
from geointerp.engines.sar.fitting import Fit
from geointerp.engines.sar.model import by_lag_name, described, model_text
from geointerp.engines.sar.prediction import predict_blocks
from geointerp.engines.sar.scoring import ANOMALY, Tally
from geointerp.engines.sar.selection import Selection, check_lattice, fit_lattice
from geointerp.geodata.outputs import Outputs
from geointerp.numerics.arrays import Floats
from geointerp.tasks.options.sar import FIT, PREDICT, FitOptions, PredictOptions
from geointerp.tasks.running import Result, runs
from geointerp.tasks.sar.inputs import fit_settings, model_source, open_lattice
from geointerp.tasks.sar.rasters import Layer, RasterResult, Rasters, layout_summary

_LEAST_COVERAGE, _CELLS_TO_JUDGE = 0.8, 200


@dataclass(kw_only=True)
class FitResult(Result):
    model: SarModel


@dataclass(kw_only=True)
class PredictResult(RasterResult):
    model: SarModel
    residuals: Floats | None = field(repr=False)


@runs(FIT)
def sar_fit(options: FitOptions, outputs: Outputs) -> FitResult:
    """The result has ``model``, a SarModel, and ``summary``, with the standard errors and the likelihood."""
    with open_lattice(options) as lattice:
        selection = fit_lattice(lattice, fit_settings(options))
    model = selection.fit.model
    if not model.is_stable:
        feedback.warn(f"{model} is unstable: it can predict and fill, but not extend. The values may have a trend.")
    if options.output:
        outputs.write_text(options.output, model_text(model))
    summary = {**_fit_summary(selection), "grid": layout_summary(lattice.layout)}
    return FitResult(model=model, summary=summary, text=_fit_text(selection.fit))


@runs(PREDICT)
def sar_predict(options: PredictOptions, outputs: Outputs) -> PredictResult:
    """The result has ``model``, ``summary``, ``transform`` and ``crs``.

    Without ``output`` it also has the arrays ``estimate``, ``std_error`` and ``residuals``.
    """
    source = model_source(options)
    everywhere = inner = Tally()

    def parts() -> Iterator[tuple[Window, list[Floats]]]:
        nonlocal everywhere, inner
        for block in predict_blocks(lattice, model, options.using):
            everywhere, inner = everywhere + block.everywhere, inner + block.inner
            yield block.window, [block.estimate, block.std_error, block.residuals]

    with open_lattice(options) as lattice:
        layers = [
            Layer(options.output, f"{lattice.name} predicted", lattice.dtype),
            Layer(options.error, f"{lattice.name} standard error"),
            Layer(options.residuals, f"{lattice.name} standardised residual"),
        ]
        rasters = Rasters(lattice.layout, layers, outputs)
        if isinstance(source, SarModel):
            check_lattice(lattice)
            model, summary = source, _model_summary(source)
        else:
            selection = fit_lattice(lattice, source)
            model, summary = selection.fit.model, _fit_summary(selection)
        tags = {"method": "sar predict", "using": options.using, **described(model)}
        estimate, std_error, residuals = rasters.deliver(parts(), tags)
    scores = (inner if inner.cells else everywhere).scores()
    if scores["coverage_90"] < _LEAST_COVERAGE and scores["cells"] >= _CELLS_TO_JUDGE:
        feedback.warn(f"90% intervals cover only {scores['coverage_90']:.0%} of the cells: the model fits them badly.")
    summary |= {
        "using": options.using,
        "scores": scores,
        "scores_with_edges": everywhere.scores(),
        "anomalies": {"count": everywhere.anomalies, "threshold": ANOMALY},
        "grid": layout_summary(lattice.layout),
    }
    return PredictResult(
        model=model,
        estimate=estimate,
        std_error=std_error,
        residuals=residuals,
        transform=lattice.layout.transform,
        crs=lattice.layout.crs,
        summary=summary,
        text=_scores_text(summary),
    )


def _model_summary(model: SarModel) -> dict[str, Any]:
    return {"name": str(model), **described(model), "stable": model.is_stable, "root_modulus": model.root_modulus}


def _fit_summary(selection: Selection) -> dict[str, Any]:
    fit = selection.fit
    return {
        **_model_summary(fit.model),
        "std_errors": {**by_lag_name(fit.std_errors), "mean": fit.mean_std_error, "variance": fit.variance_std_error},
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "bic": fit.bic,
        "observed": selection.observed,
        "equations": fit.equations,
        "iterations": fit.iterations,
        "candidates": [
            {"order": each.model.order, "origin": each.model.origin, "aic": each.aic, "bic": each.bic}
            for each in selection.candidates
        ],
    }


def _fit_text(fit: Fit) -> str:
    model = fit.model
    rows: list[tuple[str, float, float | None]]
    rows = [(f"alpha[{k},{m}]", alpha, fit.std_errors[k, m]) for (k, m), alpha in model.coefficients.items()]
    rows += [("mean", model.mean, fit.mean_std_error), ("variance", model.variance, fit.variance_std_error)]
    return "\n".join([
        f"{model}, fitted to {feedback.counted(fit.equations, 'cell')}",
        f"{'':14}{'estimate':>13}{'std. error':>13}",
        *(f"{name:14}{value:13.6g}{'held' if error is None else f'{error:.3g}':>13}" for name, value, error in rows),
        f"Log-likelihood {fit.log_likelihood:,.2f}, AIC {fit.aic:,.2f}, BIC {fit.bic:,.2f}",
        f"{'Stable' if model.is_stable else 'Unstable'}: root modulus {model.root_modulus:.4f}",
    ])  # fmt: skip


def _scores_text(summary: dict[str, Any]) -> str:
    scores, basis = summary["scores"], "all other cells" if summary["using"] == "all" else "the quadrant"
    return "\n".join([
        f"{summary['name']}, predicting from {basis}, scored on {feedback.counted(scores['cells'], 'cell')}",
        f"Mean absolute error (MAPE)           {scores['mae']:.5g}",
        f"Mean squared error (MSPE)            {scores['mse']:.5g}",
        f"Mean absolute relative error (MARE)  {scores['mare']:.5g}",
        f"Coverage of 90% intervals            {scores['coverage_90']:.1%}",
        f"Cells beyond {ANOMALY:g} standard errors       {summary['anomalies']['count']:,}",
    ])  # fmt: skip
