"""``bootstrap``: the bias and the uncertainty of a variogram's parameters."""

from geointerp.commands.options.structure import (
    BOOTSTRAP,
    BootstrapOptions,
)
from geointerp.commands.runner.running import runs
from geointerp.commands.steps.structure import VariogramResult, fit_structure, model_lines, written
from geointerp.commands.steps.tables import text_table
from geointerp.geodata.writing.outputs import Outputs


@runs(BOOTSTRAP)
def bootstrap(options: BootstrapOptions, outputs: Outputs) -> VariogramResult:
    """Returns a result with the chosen ``model``. Its ``summary`` has ``parameters`` and ``candidates``."""
    _, kriging, model, summary = fit_structure(options, bootstrap=True)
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
        *model_lines(summary),
        "The chosen MSSE is optimistic, since these samples chose it. It speaks of the error bars, not of the "
        "estimates.",
    ]
    draw = ("variograms:bootstrap_figure", kriging.correction_)
    return written(
        VariogramResult(summary=summary, text="\n".join(lines), model=model, _figure=draw),
        options,
        outputs,
    )
