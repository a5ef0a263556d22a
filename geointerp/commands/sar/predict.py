"""``sar predict``: each cell from its neighbours."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from geointerp import feedback
from geointerp.commands.options.sar import PREDICT, PredictOptions
from geointerp.commands.runner.running import runs
from geointerp.commands.sar.inputs import carry_record, model_source, open_lattice
from geointerp.commands.sar.rasters import Layer, RasterResult, Rasters, error_layer
from geointerp.commands.sar.saved import check_saved_model
from geointerp.commands.sar.summaries import Anomalies, GridSummary, ModelSummary, PredictSummary, SelectionSummary
from geointerp.core.summary import plain
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Floats
from geointerp.sar import SarModel
from geointerp.sar.cells import Window
from geointerp.sar.model import described
from geointerp.sar.prediction import predict_blocks
from geointerp.sar.scoring import ANOMALY, Tally
from geointerp.sar.selection import check_lattice, fit_lattice

_LEAST_COVERAGE = 0.8
_CELLS_TO_JUDGE = 200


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
            everywhere = everywhere + block.everywhere
            inner = inner + block.inner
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
            model = source
            origin: ModelSummary | SelectionSummary = ModelSummary.of(model)
        else:
            selection = fit_lattice(lattice, source)
            model = selection.fit.model
            origin = SelectionSummary.of(selection)
        tags = {"method": "sar predict", "using": options.using, **described(model)}
        estimate, std_error, residuals = rasters.deliver(parts(), tags)
    scores = (inner if inner.cells else everywhere).scores()
    if scores["coverage_90"] < _LEAST_COVERAGE and scores["cells"] >= _CELLS_TO_JUDGE:
        feedback.warn(f"90% intervals cover only {scores['coverage_90']:.0%} of the cells: the model fits them badly.")
    summary = PredictSummary(
        model=origin,
        using=options.using,
        scores=scores,
        scores_with_edges=everywhere.scores(),
        anomalies=Anomalies(count=everywhere.anomalies, threshold=ANOMALY),
        grid=GridSummary.of(lattice.layout),
    )
    return PredictResult(
        model=model,
        estimate=estimate,
        std_error=std_error,
        residuals=residuals,
        transform=lattice.layout.transform,
        crs=lattice.layout.crs,
        record=outputs.record,
        _file=rasters.written_estimate(),
        summary=plain(summary),
        text=_scores_text(model, summary),
    )


def _scores_text(model: SarModel, summary: PredictSummary) -> str:
    scores = summary.scores
    basis = "all other cells" if summary.using == "all" else "the quadrant"
    return "\n".join([
        f"{model}, predicting from {basis}, scored on {feedback.counted(int(scores['cells']), 'cell')}",
        f"Mean absolute error (MAPE)           {scores['mae']:.5g}",
        f"Mean squared error (MSPE)            {scores['mse']:.5g}",
        f"Mean absolute relative error (MARE)  {scores['mare']:.5g}",
        f"Coverage of 90% intervals            {scores['coverage_90']:.1%}",
        f"Cells beyond {ANOMALY:g} standard errors       {summary.anomalies.count:,}",
    ])  # fmt: skip
