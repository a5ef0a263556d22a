"""``validate``: a method's accuracy on samples that it did not see."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.commands.options.validating import VALIDATE, ValidateOptions
from geointerp.commands.runner.running import runs, save_plot
from geointerp.commands.steps.classes import class_columns, confusion_text, named, score_lines
from geointerp.commands.steps.methods import build_engine, choose_method
from geointerp.commands.steps.parts import tags_of, with_tagged_outputs
from geointerp.commands.steps.saved import with_saved_settings
from geointerp.commands.steps.scoring import HEADINGS, Scores
from geointerp.commands.steps.splitting import Split, split_for
from geointerp.commands.steps.tables import text_table
from geointerp.commands.steps.values import options_by_part
from geointerp.engines.prediction import chance_name
from geointerp.geodata.crs.systems import parse_crs, transform_xy
from geointerp.geodata.writing.layers import as_points, check_layer_target, write_layer
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.sharing import Topic, sharing
from geointerp.validation.confusion import class_scores
from geointerp.validation.scores import LEVELS, HeldOut


@runs(VALIDATE)
def validate(options: ValidateOptions, outputs: Outputs) -> Scores:
    """Returns a result whose ``table`` is a GeoDataFrame of residuals. The scores are in ``summary["validation"]``."""
    method = choose_method(options)
    if options.output:
        check_layer_target(options.output)
    with sharing(Topic.PART_FITS):
        result = _of_parts(options, method, outputs) if options.part else _of_value(options, method, outputs)
    if options.output:
        write_layer(result.table, options.output, outputs)
    return result


def _of_parts(options: ValidateOptions, method: str, outputs: Outputs) -> Scores:
    """The parts of a whole share their folds. The residuals say which part they are of."""
    parts, results = options_by_part(options), {}
    for (name, own), tag in zip(parts.items(), tags_of(parts), strict=True):
        results[name] = _of_value(with_tagged_outputs(own, tag, outputs, shared=("summary", "output")), method, outputs)
    first = next(iter(results.values()))
    rows = [{"part": name, **each.summary["validation"]} for name, each in results.items()]
    return replace(
        first,
        summary={**first.summary, "parts": {name: each.summary for name, each in results.items()}},
        text="\n".join([first.text.partition("\n")[0], text_table(rows, {"part": "part", **HEADINGS})]),
        table=pd.concat([each.table.assign(part=name) for name, each in results.items()], ignore_index=True),
    )


def _of_value(options: ValidateOptions, method: str, outputs: Outputs) -> Scores:
    split = split_for(options)
    options = with_saved_settings(options, split.inputs, method)
    engine = build_engine(options, method, split.inputs)
    held = split.held_out(engine, "Validating")
    scores = class_scores(held, split.scored.classes) if split.scored.classes else held.scores()
    if scores["unpredicted"]:
        feedback.warn(
            f"{feedback.counted(scores['unpredicted'], 'held-out sample')} got no estimate, and no part in the scores."
        )
    if not engine.has_errors:
        feedback.note(f"{engine.title} has no error model, so there is no MSSE or coverage. --calibrate measures one.")
    result = (_of_classes if split.scored.classes else _of_numbers)(held, scores, split, options, method)
    save_plot(result, options.plot, outputs)
    return result


def _of_numbers(held: HeldOut, scores: dict[str, Any], split: Split, options: ValidateOptions, method: str) -> Scores:
    return Scores(
        summary={
            "method": method,
            "samples": split.inputs.survey.summary,
            "validation": {**split.summary(), **scores, "by_distance": held.by_distance()},
        },
        text=f"{method}, {scores['count']:,} samples held out by {split}\n{text_table([scores], HEADINGS)}",
        table=_residuals(held, split, options),
        _figure=("accuracy:validation_figure", held, split.scored),
    )


def _of_classes(held: HeldOut, scores: dict[str, Any], split: Split, options: ValidateOptions, method: str) -> Scores:
    summary = {"method": method, "samples": split.inputs.survey.summary, "validation": {**split.summary(), **scores}}
    classes = split.inputs.survey.classes
    found = {"estimate": held.estimate, "std_error": held.std_error}
    found |= dict(zip(map(chance_name, classes), held.chances.T, strict=True))
    columns = {"observed": named(held.observed, split.scored.classes), **class_columns(found, classes)}
    lines = [
        f"{method}, {scores['count']:,} samples held out by {split}",
        *score_lines(summary),
        confusion_text(scores),
    ]
    table = _table(held, split, options, columns)
    return Scores(summary=summary, text="\n".join(lines), table=table, _figure=("classes:confusion_figure", scores))


def _residuals(held: HeldOut, split: Split, options: ValidateOptions) -> Any:
    level = LEVELS.index(0.9)
    with np.errstate(divide="ignore", invalid="ignore"):
        standardised = np.where(held.std_error > 0, held.error / held.std_error, np.nan)
    columns = {
        "observed": held.observed,
        "estimate": held.estimate,
        "error": held.error,
        "std_error": held.std_error,
        "z_score": standardised,
        "q05": held.lower[:, level],
        "q95": held.upper[:, level],
    }
    return _table(held, split, options, columns)


def _table(held: HeldOut, split: Split, options: ValidateOptions, own: dict[str, Any]) -> Any:
    survey = split.scored
    columns = {"row": survey.rows[held.rows], "fold": held.fold + 1, **own, "distance": held.distance}
    crs = survey.crs if options.target_crs is None else parse_crs(options.target_crs)
    return as_points(pd.DataFrame(columns), transform_xy(survey.locations[held.rows], survey.crs, crs), crs)
