"""The steps of ``predict``: for each part and each value, read, fit and estimate; then join the tables."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.options.mapping import PREDICT, PredictOptions
from geointerp.commands.predict.joining import joined, side_by_side
from geointerp.commands.predict.places import Places, places_for
from geointerp.commands.runner.running import runs
from geointerp.commands.steps.classes import class_accuracy, class_columns, score_lines
from geointerp.commands.steps.estimating import POINTS_ONLY, check_request, novel_share, wanted_by, write_model_files
from geointerp.commands.steps.files import record_of
from geointerp.commands.steps.lines import accuracy_lines, method_lines
from geointerp.commands.steps.methods import choose_method
from geointerp.commands.steps.parts import naming_failures, parts_of, tags_of
from geointerp.commands.steps.several import each_with_own_files, run_each, together
from geointerp.commands.steps.sources import Source
from geointerp.commands.steps.values import options_by_value
from geointerp.core.aim import Aim, aim_at
from geointerp.core.description import Description
from geointerp.core.model import Model
from geointerp.core.result import TableResult
from geointerp.core.summary import inlined, omitted_if_none, plain
from geointerp.core.validating import accuracy_at
from geointerp.geodata.crs.systems import parse_crs
from geointerp.geodata.writing.layers import check_layer_target, write_layer
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Floats
from geointerp.numerics.sharing import Topic, sharing
from geointerp.remedies import option
from geointerp.validation.accuracy import Accuracy


@dataclass(kw_only=True)
class Predictions(TableResult):
    """The targets' rows in order, as ``table``, with the estimates and their errors added."""


_Run = Callable[[PredictOptions], Predictions]


@dataclass(frozen=True, kw_only=True)
class _TargetFigures:
    """The "targets" part of a summary."""

    count: int
    estimated: int
    expected_accuracy: float | None = omitted_if_none()  # of classes
    mean_change_from_bounds: float | None = omitted_if_none()


@dataclass(frozen=True, kw_only=True)
class _Summary:
    """The summary of one value's predictions."""

    model: Description = inlined()
    columns: Sequence[str]
    validation: Mapping[str, Any] | None = omitted_if_none()
    targets: _TargetFigures


@runs(PREDICT)
def predict(options: PredictOptions, outputs: Outputs, source: Source | None = None) -> Predictions:
    """Returns a result whose ``table`` is the targets' (Geo)DataFrame with the new columns."""
    source = source or Source(options)
    method = choose_method(options)
    if options.output:
        check_layer_target(options.output)
    run = partial(_of_value, whole=options, method_name=method, source=source, outputs=outputs)
    with sharing(Topic.PART_FITS):
        result = _of_values(options, run, outputs) if options.by is None else _by_parts(options, run, outputs)
    outputs.record = result.record = result.record.among(result.table.columns)
    if options.output:
        write_layer(result.table, options.output, outputs)
    return result


def _by_parts(options: PredictOptions, run: _Run, outputs: Outputs) -> Predictions:
    """Return the predictions of every part of the rows, in one table."""
    parts = parts_of(options)
    by_label = {part.label: replace(options, where=part.where) for part in parts}
    results = {}
    for label, own in each_with_own_files(by_label, outputs).items():
        with naming_failures(label, options):
            results[label] = _of_values(own, run, outputs)
    added = results[parts[0].label].summary["columns"]
    return together(results, table=joined(parts, [each.table for each in results.values()], added))


def _of_values(options: PredictOptions, run: _Run, outputs: Outputs) -> Predictions:
    """Return the predictions of every value. Several, or the parts of a whole, get columns such as estimate_sand."""
    values = options_by_value(options)
    if len(values) == 1:
        return run(options)
    results = run_each(run, values, outputs)
    added = next(iter(results.values())).summary["columns"]
    own = [name for name in added if name != "domain"]  # all values have the same domains
    result = together(results, table=side_by_side(list(results), [each.table for each in results.values()], own))
    tags = tags_of(values)
    result.summary["columns"] = [f"{name}_{tag}" for tag in tags for name in own] + sorted({*added} - {*own})
    result.record = result.record.updated(next_column=f"estimate_{tags[0]}")
    return result


def _of_value(
    options: PredictOptions, *, whole: PredictOptions, method_name: str, source: Source, outputs: Outputs
) -> Predictions:
    """Return the predictions of one value in one part. ``whole`` are the options of the run."""
    with feedback.recording() as heard:
        method = source.method(options, method_name)
        samples = source.samples(options)
        places = places_for(options, samples)
        check_request(method, options, errors=False)
        samples = places.aiming(samples, reads_secondaries=not source.is_fitted)
        aim = aim_at(places.targets, samples, options.max_distance) if method.is_aimed else None
        model = source.model(method, samples, aim.layout if aim else None, for_blocks=options.block_size is not None)
        supported = model.of_blocks(options.block_size)
        description = supported.describe()
        found = places.estimates(supported, wanted_by(options))
        columns = _columns(model, places, found, options)
        table = places.table(columns)
        accuracy = _accuracy(model, aim, places, options, source)
        summary = plain(_summary(model, description, found, columns, accuracy))
        crs = None if options.target_crs is None else parse_crs(options.target_crs)
        write_model_files(model, options, outputs, crs)

    figure = (*places.drawing(samples), found["estimate"], found.get("std_error"), samples)
    record = record_of(samples, outputs, getattr(table, "crs", None), next_column=next(iter(columns)))
    result = Predictions(summary=summary, text=_text(summary, places.noun), table=table, record=record, _figure=figure)
    if options.report:
        from geointerp.commands.runner.repeating import command_line
        from geointerp.report.page import Evidence, predictions_page

        said = feedback.with_messages(summary, heard)
        evidence = Evidence(summary=said, model=model, accuracy=accuracy, command=command_line(PREDICT, whole))
        if samples.classes:
            from geointerp.report.classes import class_page

            page = class_page(evidence, {}, result.plot())
        else:
            page = predictions_page(evidence, result.plot(), table, places.noun)
        outputs.write_text(options.report, page)
    return result


def _columns(model: Model, places: Places, found: dict[str, Floats], options: PredictOptions) -> dict[str, Any]:
    """Return the columns that the targets gain."""
    samples = model.samples
    if samples.classes:
        columns = class_columns(found, samples.classes)
    else:
        names = ["estimate", "std_error", *wanted_by(options).derived_names, "novelty", "total", "total_error", "pass"]
        found = {"std_error": np.full(len(places.xy), np.nan), **found}
        columns = {name: found[name] for name in names if name in found}
    if not model.has_errors:
        feedback.note(
            f"{model.first.engine.title} has no error model, so std_error is blank. {option('calibrate')} measures one."
        )
    if "novelty" in found:
        novel_share(int(np.sum(found["novelty"] > 1)), int(np.isfinite(found["estimate"]).sum()), "targets")
    if "domain" in found:
        columns["domain"] = samples.domains.named(found["domain"])
    return columns


def _accuracy(
    model: Model, aim: Aim | None, places: Places, options: PredictOptions, source: Source
) -> Accuracy | None:
    """Return the accuracy at the targets. It is measured for a report, and for a method that this run chose."""
    is_chosen = model.method.name == "auto" and not source.is_fitted
    if options.no_validation or not (is_chosen or options.report):
        return None
    if options.block_size or places.noun == "polygons":
        feedback.note(POINTS_ONLY)
    return accuracy_at(aim or aim_at(places.targets, model.samples, options.max_distance), model, options.seed)


def _summary(
    model: Model, description: Description, found: dict[str, Floats], columns: dict[str, Any], accuracy: Accuracy | None
) -> _Summary:
    classes = model.samples.classes
    estimated = int(np.isfinite(found["estimate"]).sum())
    figures = _TargetFigures(count=len(found["estimate"]), estimated=estimated)
    validation = None if accuracy is None else accuracy.summary
    if classes:
        expected = 1 - float(np.nansum(found["std_error"])) / estimated if estimated else 0.0
        figures = replace(figures, expected_accuracy=expected)
        validation = class_accuracy(accuracy, classes)
    if np.isfinite(found.get("clipping", np.nan)).any():
        change = float(np.nanmean(found["clipping"]))
        figures = replace(figures, mean_change_from_bounds=change)
        if change:
            feedback.note(f"Keeping the estimates within bounds moved their mean by {change:+.4g}.")
    return _Summary(model=description, columns=list(columns), validation=validation, targets=figures)


def _text(summary: dict[str, Any], noun: str) -> str:
    figures = summary["targets"]
    done = f"{figures['estimated']:,} of {figures['count']:,} {noun}"
    lines = method_lines(summary)
    if "expected_accuracy" in figures:
        lines += [*score_lines(summary), f"Classed {done}, of which {figures['expected_accuracy']:.0%} should be right"]
    else:
        lines += [*accuracy_lines(summary, "targets"), f"Estimated {done}"]
    return "\n".join(lines)
