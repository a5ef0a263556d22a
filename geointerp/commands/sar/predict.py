"""``sar predict``: each cell from its neighbours."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from geointerp import feedback
from geointerp.commands.options.sar import PREDICT, PredictOptions
from geointerp.commands.runner.running import runs
from geointerp.commands.sar.inputs import carry_record, model_source, open_lattice
from geointerp.commands.sar.rasters import Layer, RasterResult, Rasters, error_layer, layout_summary
from geointerp.commands.sar.saved import check_saved_model
from geointerp.commands.sar.summaries import fit_summary, model_summary
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Floats
from geointerp.sar import SarModel
from geointerp.sar.cells import Window
from geointerp.sar.model import described
from geointerp.sar.prediction import predict_blocks
from geointerp.sar.scoring import ANOMALY, Tally
from geointerp.sar.selection import check_lattice, fit_lattice

_LEAST_COVERAGE, _CELLS_TO_JUDGE = 0.8, 200


@dataclass(kw_only=True)
class PredictResult(RasterResult):
    """Each cell as its neighbours predict it."""

    model: SarModel
    residuals: Floats | None = field(repr=False)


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
        check_saved_model(source, lattice, options)
        carry_record(lattice, options, outputs)
        layers = [
            Layer(options.output, f"{lattice.name} predicted", lattice.dtype),
            error_layer(options.error, lattice.name),
            Layer(options.residuals, f"{lattice.name} standardised residual", quantity="residual", has_unit=False),
        ]
        rasters = Rasters(lattice.layout, layers, outputs)
        if isinstance(source, SarModel):
            check_lattice(lattice)
            model, summary = source, model_summary(source)
        else:
            selection = fit_lattice(lattice, source)
            model, summary = selection.fit.model, fit_summary(selection)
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
        record=outputs.record,
        _file=rasters.written_estimate(),
        summary=summary,
        text=_scores_text(summary),
    )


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
