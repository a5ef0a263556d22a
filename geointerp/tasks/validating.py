"""``validate`` and ``compare``."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import GeointerpError, InputError
from geointerp.geodata.crs import parse_crs, transform_xy
from geointerp.geodata.outputs import Outputs
from geointerp.geodata.writing import as_points, check_layer_target, write_layer
from geointerp.tasks.methods import build_engine, choose_method, require_used
from geointerp.tasks.options.validating import COMPARE, VALIDATE, CompareOptions, ValidateOptions
from geointerp.tasks.running import Drawable, runs, save_plot
from geointerp.tasks.splitting import Split, split_for
from geointerp.tasks.tables import text_table
from geointerp.validation.scores import LEVELS, HeldOut, within_noise

_HEADINGS = {
    "rmse": "RMSE",
    "mae": "MAE",
    "mean_error": "mean error",
    "median_error": "median error",
    "r2": "R²",
    "msse": "MSSE",
    "coverage_90": "90% coverage",
}


@dataclass(kw_only=True)
class Scores(Drawable):
    table: Any = field(repr=False)


@runs(VALIDATE)
def validate(options: ValidateOptions, outputs: Outputs) -> Scores:
    """Returns a result whose ``table`` is a GeoDataFrame of residuals. The scores are in ``summary["validation"]``."""
    method = choose_method(options)
    if options.output:
        check_layer_target(options.output)
    split = split_for(options)
    engine = build_engine(options, method, faults=split.inputs.faults)
    held = split.held_out(engine, "Validating")
    scores = held.scores()
    if scores["unpredicted"]:
        feedback.warn(
            f"{feedback.counted(scores['unpredicted'], 'held-out sample')} got no estimate, and no part in the scores."
        )
    if not engine.has_errors:
        feedback.note(f"{engine.title} has no error model, so there is no MSSE or coverage. --calibrate measures one.")
    result = Scores(
        summary={"method": method, "samples": split.inputs.survey.summary, "validation": {**split.summary(), **scores}},
        text=f"{method}, {scores['count']:,} samples held out by {split}\n{text_table([scores], _HEADINGS)}",
        table=_residuals(held, split, options),
        _figure=("accuracy:validation_figure", held, split.scored),
    )
    if options.output:
        write_layer(result.table, options.output, outputs)
    save_plot(result, options.plot, outputs)
    return result


@runs(COMPARE)
def compare(options: CompareOptions, outputs: Outputs) -> Scores:
    """Returns a result whose ``table`` is a DataFrame of the methods, best first."""
    methods = list(dict.fromkeys(options.methods))
    if len(methods) < 2:
        raise InputError("--methods needs at least two methods to compare. For one, use validate.")
    require_used(options, methods)
    split = split_for(options)
    rows = _ranked(_run_all(methods, options, split), split)
    table = text_table(rows, {"rank": "", "method": "method", **_HEADINGS, "verdict": ""})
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
    engines = {
        method: build_engine(_for_method(options, method), method, faults=split.inputs.faults) for method in methods
    }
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
    for rank, method in enumerate(order, 1):
        close = within_noise(found[method].error[shared], best.error[shared], split.scored.xy[best.rows][shared])
        verdict = "best" if rank == 1 else "within the noise of the best" if close else "worse"
        rows.append({"rank": rank, "method": method, **scores[method], "within_noise": close, "verdict": verdict})
    return rows


def _residuals(held: HeldOut, split: Split, options: ValidateOptions) -> Any:
    survey, level = split.scored, LEVELS.index(0.9)
    with np.errstate(divide="ignore", invalid="ignore"):
        standardised = np.where(held.std_error > 0, held.error / held.std_error, np.nan)
    columns = {
        "row": survey.rows[held.rows],
        "fold": held.fold + 1,
        "observed": held.observed,
        "estimate": held.estimate,
        "error": held.error,
        "std_error": held.std_error,
        "z_score": standardised,
        "q05": held.lower[:, level],
        "q95": held.upper[:, level],
    }
    crs = survey.crs if options.target_crs is None else parse_crs(options.target_crs)
    return as_points(pd.DataFrame(columns), transform_xy(survey.xy[held.rows], survey.crs, crs), crs)
