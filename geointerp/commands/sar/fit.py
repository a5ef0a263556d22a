"""``sar fit``: a model of a raster or a plot grid."""

from dataclasses import dataclass, replace

from geointerp import feedback
from geointerp.commands.options.sar import FIT, FitOptions
from geointerp.commands.runner.running import runs
from geointerp.commands.sar.inputs import fit_settings, open_lattice
from geointerp.commands.sar.saved import described_lattice
from geointerp.commands.sar.summaries import FitSummary, GridSummary, SelectionSummary
from geointerp.core.result import Result
from geointerp.core.summary import plain
from geointerp.geodata.writing.outputs import Outputs
from geointerp.sar import SarModel
from geointerp.sar.fitting import Fit
from geointerp.sar.model import model_text
from geointerp.sar.selection import fit_lattice


@dataclass(kw_only=True)
class FitResult(Result):
    """A fitted SAR model."""

    model: SarModel


@runs(FIT)
def sar_fit(options: FitOptions, outputs: Outputs) -> FitResult:
    """The result has ``model``, a SarModel, and ``summary``, with the standard errors and the likelihood."""
    with open_lattice(options) as lattice:
        selection = fit_lattice(lattice, fit_settings(options))
    model = replace(selection.fit.model, fitted_to=described_lattice(lattice, options))
    if not model.is_stable:
        feedback.warn(f"{model} is unstable: it can predict and fill, but not extend. The values may have a trend.")
    if options.output:
        outputs.write_text(options.output, model_text(model))
    summary = FitSummary(selection=SelectionSummary.of(selection), grid=GridSummary.of(lattice.layout))
    return FitResult(model=model, summary=plain(summary), text=_fit_text(selection.fit))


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
