"""``validate``: a model's accuracy on samples that it did not see."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.commands.options.validating import VALIDATE, ValidateOptions
from geointerp.commands.runner.running import runs, save_plot
from geointerp.commands.steps.classes import class_columns, confusion_text, named, score_lines
from geointerp.commands.steps.engines import build_engine
from geointerp.commands.steps.files import record_of
from geointerp.commands.steps.methods import choose_method
from geointerp.commands.steps.scoring import HEADINGS, Scores
from geointerp.commands.steps.several import run_each, together
from geointerp.commands.steps.sources import Source
from geointerp.commands.steps.splitting import Split, SplitSummary, split_for
from geointerp.commands.steps.tables import text_table
from geointerp.commands.steps.values import options_by_value
from geointerp.core.samples import Samples
from geointerp.core.summary import inlined, omitted_if_none, plain
from geointerp.engines.prediction import chance_name
from geointerp.geodata.crs.systems import parse_crs, transform_xy
from geointerp.geodata.writing.layers import as_points, check_layer_target, write_layer
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.sharing import Topic, sharing
from geointerp.remedies import option
from geointerp.validation.confusion import class_scores
from geointerp.validation.scores import LEVELS, HeldOut


@dataclass(frozen=True, kw_only=True)
class _Validation:
    """The "validation" part of a summary."""

    split: SplitSummary = inlined()
    scores: Mapping[str, Any] = inlined()
    by_distance: Sequence[Mapping[str, Any]] | None = omitted_if_none()
    by_domain: Sequence[Mapping[str, Any]] | None = omitted_if_none()


@dataclass(frozen=True, kw_only=True)
class _Summary:
    """The summary of one value's validation."""

    method: str
    samples: Mapping[str, Any]
    validation: _Validation


@runs(VALIDATE)
def validate(options: ValidateOptions, outputs: Outputs, source: Source | None = None) -> Scores:
    """Returns a result whose ``table`` is a GeoDataFrame of residuals. The scores are in ``summary["validation"]``."""
    source = source or Source(options)
    method = choose_method(options)
    if options.output:
        check_layer_target(options.output)
    values = options_by_value(options)
    with sharing(Topic.PART_FITS):
        if len(values) == 1:
            result = _of_value(options, method, source, outputs)
        else:
            result = _of_values(values, method, source, outputs)
    outputs.record = result.record
    if options.output:
        write_layer(result.table, options.output, outputs)
    return result


def _of_values(values: dict[str, ValidateOptions], method: str, source: Source, outputs: Outputs) -> Scores:
    """Return the scores of several values, or of the parts of a whole. The residuals say which each is of."""
    results = run_each(lambda own: _of_value(own, method, source, outputs), values, outputs)
    first = next(iter(results.values()))
    column = "part" if next(iter(values.values())).part else "value"
    rows = [{column: name, **each.summary["validation"]} for name, each in results.items()]
    heading = first.text.partition("\n")[0]
    return together(
        results,
        text=f"{heading}\n{text_table(rows, {column: column, **HEADINGS})}",
        table=pd.concat([each.table.assign(**{column: name}) for name, each in results.items()], ignore_index=True),
    )


def _of_value(options: ValidateOptions, method_name: str, source: Source, outputs: Outputs) -> Scores:
    method = source.method(options, method_name)
    split = split_for(options, source)
    scored = split.scored
    held = split.held_out(method, source, "Validating")
    scores = class_scores(held, scored.classes) if scored.classes else held.scores()
    if scores["unpredicted"]:
        missed = feedback.counted(scores["unpredicted"], "held-out sample")
        feedback.warn(f"{missed} got no estimate, and no part in the scores.")
    if not method.has_errors:
        title = build_engine(method.passes()[-1].options, method.name).title
        feedback.note(
            f"{title} has no error model, so there is no MSSE or coverage. {option('calibrate')} measures one."
        )

    validation = _Validation(split=split.summary(), scores=scores)
    if not scored.classes:
        validation = replace(validation, by_distance=held.by_distance(), by_domain=_by_domain(held, scored))
    summary = plain(_Summary(method=method.name, samples=split.samples.summary, validation=validation))
    lines = [f"{method.name}, {scores['count']:,} samples held out by {split}"]
    figure: tuple[Any, ...]
    if scored.classes:
        lines += [*score_lines(summary), confusion_text(scores)]
        columns = _class_columns(held, split)
        figure = ("classes:confusion_figure", scores)
    else:
        lines.append(_score_table(scores, validation.by_domain))
        columns = _residual_columns(held)
        figure = ("accuracy:validation_figure", held, scored)
    table = _table(held, scored, options, columns)
    record = record_of(scored, outputs, table.crs, next_column="class" if scored.classes else "error")
    if not scored.classes:
        record = record.updated(value=f"{record.value} error")
    result = Scores(summary=summary, text="\n".join(lines), table=table, record=record, _figure=figure)
    save_plot(result, options.plot, outputs)
    return result


def _by_domain(held: HeldOut, scored: Samples) -> list[dict[str, Any]] | None:
    """Return the scores of each domain that has any; None if the ground is not divided."""
    if not scored.domains.is_divided:
        return None
    found = []
    for number, name in enumerate(scored.domains.names):
        own = scored.domains.of_samples[held.rows] == number
        known = own & np.isfinite(held.estimate)
        if known.any():
            found.append({"domain": name, **held.scores(known), "unpredicted": int((own & ~known).sum())})
    return found


def _score_table(scores: Mapping[str, Any], by_domain: Sequence[Mapping[str, Any]] | None) -> str:
    if by_domain is None:
        return text_table([scores], HEADINGS)
    return text_table([{"domain": "all", **scores}, *by_domain], {"domain": "domain", "count": "samples", **HEADINGS})


def _class_columns(held: HeldOut, split: Split) -> dict[str, Any]:
    classes = split.samples.classes
    found = {"estimate": held.estimate, "std_error": held.std_error}
    found.update(zip(map(chance_name, classes), held.chances.T, strict=True))
    return {"observed": named(held.observed, split.scored.classes), **class_columns(found, classes)}


def _residual_columns(held: HeldOut) -> dict[str, Any]:
    level = LEVELS.index(0.9)
    with np.errstate(divide="ignore", invalid="ignore"):
        standardised = np.where(held.std_error > 0, held.error / held.std_error, np.nan)
    return {
        "observed": held.observed,
        "estimate": held.estimate,
        "error": held.error,
        "std_error": held.std_error,
        "z_score": standardised,
        "q05": held.lower[:, level],
        "q95": held.upper[:, level],
    }


def _table(held: HeldOut, scored: Samples, options: ValidateOptions, own: dict[str, Any]) -> Any:
    """Return a point for each held-out sample, with its row, its fold and ``own`` columns."""
    columns = {"row": scored.rows[held.rows], "fold": held.fold + 1, **own, "distance": held.distance}
    if scored.domains.is_divided:
        columns["domain"] = scored.domains.named(scored.domains.of_samples[held.rows] + 1.0)
    crs = scored.crs if options.target_crs is None else parse_crs(options.target_crs)
    return as_points(pd.DataFrame(columns), transform_xy(scored.locations[held.rows], scored.crs, crs), crs)
