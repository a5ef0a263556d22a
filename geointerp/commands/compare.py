"""``compare``: methods ranked on the same held-out samples."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.commands.options.validating import COMPARE, CompareOptions
from geointerp.commands.runner.running import runs, save_plot
from geointerp.commands.steps.methods import build_engine, require_used
from geointerp.commands.steps.saved import with_saved_settings
from geointerp.commands.steps.scoring import HEADINGS, Scores
from geointerp.commands.steps.splitting import Split, split_for
from geointerp.commands.steps.tables import text_table
from geointerp.errors import GeointerpError, InputError
from geointerp.geodata.writing.outputs import Outputs
from geointerp.validation.scores import HeldOut, within_noise


@runs(COMPARE)
def compare(options: CompareOptions, outputs: Outputs) -> Scores:
    """Returns a result whose ``table`` is a DataFrame of the methods, best first."""
    methods = list(dict.fromkeys(options.methods))
    if options.z is not None and options.methods == CompareOptions.methods:
        methods = ["kriging", "idw", "nearest"]
    if options.secondary and not any(parameter.name == "methods" for parameter in options.given()):
        methods.append("cokriging")
    if len(methods) < 2:
        raise InputError("--methods needs at least two methods to compare. For one, use validate.")
    require_used(options, methods)
    split = split_for(options)
    rows = _ranked(_run_all(methods, options, split), split)
    table = text_table(rows, {"rank": "", "method": "method", **HEADINGS, "verdict": ""})
    result = Scores(
        summary={"samples": split.inputs.survey.summary, **split.summary(), "methods": rows, "best": rows[0]},
        text=f"{rows[0]['count']:,} samples held out by {split}\n{table}",
        table=pd.DataFrame(rows).drop(columns="coverage"),
        _figure=("accuracy:comparison_figure", rows, split.scored.name),
    )
    if options.output:
        outputs.write_text(options.output, result.table.to_csv(index=False, lineterminator="\n"))
    save_plot(result, options.plot, outputs)
    return result


def _run_all(methods: list[str], options: CompareOptions, split: Split) -> dict[str, HeldOut]:
    settings = {method: with_saved_settings(_for_method(options, method), split.inputs, method) for method in methods}
    engines = {method: build_engine(own, method, split.inputs) for method, own in settings.items()}
    found, failures = {}, []
    for method, engine in engines.items():
        if not engine.takes_covariates and split.inputs.covariates:
            feedback.note(f"{method} takes no covariates, and is scored without them.")
        try:
            found[method] = (split if engine.takes_covariates else split.without_covariates()).held_out(
                engine, f"Validating {method}"
            )
        except GeointerpError as error:
            failures.append(error)
            feedback.warn(f"{method} failed and is left out. {error}")
    if not found:
        raise failures[0]
    return found


def _for_method(options: CompareOptions, method: str) -> CompareOptions:
    return replace(options, **{p.name: p.default for p in options.given() if p.methods and method not in p.methods})


def _ranked(found: dict[str, HeldOut], split: Split) -> list[dict[str, Any]]:
    shared = np.all([np.isfinite(held.estimate) for held in found.values()], axis=0)
    if not shared.any():
        raise InputError("No held-out sample got an estimate from every method. Widen the search.")
    if not shared.all():
        feedback.warn(
            f"{feedback.counted(int((~shared).sum()), 'sample')} got no estimate from some method, and no part in "
            "any score."
        )
    scores = {method: held.scores(shared) for method, held in found.items()}
    order = sorted(found, key=lambda method: scores[method]["rmse"])
    best, rows = found[order[0]], []
    root = np.sqrt(best.weight[shared])
    for rank, method in enumerate(order, 1):
        close = within_noise(
            root * found[method].error[shared], root * best.error[shared], split.scored.xy[best.rows][shared]
        )
        verdict = "best" if rank == 1 else "within the noise of the best" if close else "worse"
        rows.append({"rank": rank, "method": method, **scores[method], "within_noise": close, "verdict": verdict})
    return rows
