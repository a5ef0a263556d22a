"""``bootstrap``: the bias and the uncertainty of a variogram's parameters."""

from typing import Any

from geointerp.commands.options.structure import BOOTSTRAP, BootstrapOptions
from geointerp.commands.runner.running import runs
from geointerp.commands.steps.structure import VariogramResult, fit_kriging, model_lines, variogram_of, written
from geointerp.commands.steps.tables import text_table
from geointerp.core.summary import plain
from geointerp.engines.kriging.estimator import Kriging
from geointerp.geodata.writing.outputs import Outputs

_HEADINGS = {
    "name": "",
    "estimate": "estimate",
    "bias": "bias",
    "std_error": "std error",
    "interval": "95% of replicates",
    "corrected": "corrected",
}


@runs(BOOTSTRAP)
def bootstrap(options: BootstrapOptions, outputs: Outputs) -> VariogramResult:
    """Returns a result with the chosen ``model``. Its ``summary`` has ``parameters`` and ``candidates``."""
    fitted = fit_kriging(options, {"bootstrap": True})
    summary = plain(fitted.describe())
    summary.update(summary.pop("bootstrap"))
    blocks = summary["blocks"]
    lines = [
        f"{summary['replicates']['used']:,} replicates of {blocks['columns']} x {blocks['rows']} blocks\n",
        _parameter_table(summary) + "\n",
        _candidate_table(summary) + "\n",
        *model_lines(summary),
        "The chosen MSSE is optimistic, since these samples chose it. It speaks of the error bars, not of the "
        "estimates.",
    ]
    figure = ("variograms:bootstrap_figure", fitted.first.engine.part(Kriging).correction_)
    result = VariogramResult(summary=summary, text="\n".join(lines), model=variogram_of(fitted), _figure=figure)
    return written(result, options, outputs)


def _parameter_table(summary: dict[str, Any]) -> str:
    rows = []
    for name, found in summary["parameters"].items():
        low, high = found["interval"]
        rows.append({"name": name, **found, "interval": f"{low:.4g} to {high:.4g}"})
    return text_table(rows, _HEADINGS)


def _candidate_table(summary: dict[str, Any]) -> str:
    rows = []
    for each in summary["candidates"]:
        is_chosen = each["corrected"] == summary["chosen"]["corrected"]
        corrected = ", ".join(each["corrected"]) or "nothing"
        rows.append({"corrected": corrected, "msse": each["msse"], "mark": "chosen" if is_chosen else ""})
    return text_table(rows, {"corrected": "corrected", "msse": "MSSE", "mark": ""})
