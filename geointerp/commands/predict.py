"""``predict``: estimates at the points of another layer, or the means of its polygons."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.commands.options.mapping import PREDICT, PredictOptions
from geointerp.commands.runner.running import Drawable, runs
from geointerp.commands.steps import estimating
from geointerp.commands.steps.accuracy import POINTS_ONLY, accuracy_at, accuracy_lines, accuracy_summary, aim_at
from geointerp.commands.steps.classes import class_accuracy, class_columns, score_lines
from geointerp.commands.steps.estimating import Estimation, exceedance_name, quantile_name
from geointerp.commands.steps.inputs import Inputs, fit_and_describe, load_inputs
from geointerp.commands.steps.joining import joined, side_by_side
from geointerp.commands.steps.loading import check_elevations, load_targets
from geointerp.commands.steps.methods import build_engine, choose_method
from geointerp.commands.steps.parts import naming_failures, parts_of, tags_of, with_tagged_outputs
from geointerp.commands.steps.polygons import TOTALS, target_polygons
from geointerp.commands.steps.saved import with_saved_settings
from geointerp.commands.steps.target_tables import target_table
from geointerp.commands.steps.values import load_values, options_by_part
from geointerp.engines.prediction import report_counts
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import parse_crs
from geointerp.geodata.grids.footprint import Footprint
from geointerp.geodata.survey.covariates import CovariateReader
from geointerp.geodata.survey.survey import Survey, Targets
from geointerp.geodata.writing.layers import check_layer_target, write_layer
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Floats
from geointerp.numerics.layout import Layout
from geointerp.numerics.plane import diameter
from geointerp.numerics.points import Points
from geointerp.numerics.sharing import Topic, sharing
from geointerp.numerics.threads import slices

_TARGETS_PER_STEP = 100_000


@dataclass(kw_only=True)
class Predictions(Drawable):
    table: pd.DataFrame = field(repr=False)


@runs(PREDICT)
def predict(options: PredictOptions, outputs: Outputs) -> Predictions:
    """Returns a result whose ``table`` is the targets' (Geo)DataFrame with the new columns."""
    method = choose_method(options)
    if options.output:
        check_layer_target(options.output)
    with sharing(Topic.PART_FITS):
        result = _of_value(options, method, outputs) if options.by is None else _by_parts(options, method, outputs)
    if options.output:
        write_layer(result.table, options.output, outputs)
    return result


def _by_parts(options: PredictOptions, method: str, outputs: Outputs) -> Predictions:
    parts, results = parts_of(options), {}
    for part, tag in zip(parts, tags_of(part.label for part in parts), strict=True):
        own = with_tagged_outputs(replace(options, where=part.where), tag, outputs, shared=("summary", "output"))
        with naming_failures(part.label, options):
            results[part.label] = _of_value(own, method, outputs)
    first = results[parts[0].label]
    return replace(
        first,
        table=joined(parts, [each.table for each in results.values()], first.summary["columns"]),
        summary={**first.summary, "parts": {label: each.summary for label, each in results.items()}},
        text="\n\n".join(f"{label}\n{each.text}" for label, each in results.items()),
    )


def _of_value(options: PredictOptions, method: str, outputs: Outputs) -> Predictions:
    """The parts of a whole get columns such as estimate_sand."""
    if not options.part:
        return _predictions(options, method, outputs)
    parts, results = options_by_part(options), {}
    tags = tags_of(parts)
    for (name, own), tag in zip(parts.items(), tags, strict=True):
        results[name] = _predictions(
            with_tagged_outputs(own, tag, outputs, shared=("summary", "output")), method, outputs
        )
    first = next(iter(results.values()))
    added = first.summary["columns"]
    return replace(
        first,
        table=side_by_side(list(results), [each.table for each in results.values()], added),
        summary=first.summary
        | {"columns": [f"{name}_{tag}" for tag in tags for name in added]}
        | {"parts": {name: each.summary for name, each in results.items()}},
        text="\n\n".join(f"{name}\n{each.text}" for name, each in results.items()),
    )


def _classes(options: PredictOptions, inputs: Inputs) -> Predictions:
    survey, targets = inputs.survey, _target_points(options, inputs)
    _check_overlap(targets.xy, survey)
    check_elevations(targets, survey)
    with CovariateReader(inputs.covariates, survey.crs) as covariates:
        points = covariates.points(targets.locations, targets.columns)
    layout = Layout(inputs.samples.locations, holes=survey.holes)
    aim = aim_at(points, Footprint(layout, survey.crs), options.max_distance)
    engine = build_engine(options, "auto", inputs)
    summary = fit_and_describe(engine, inputs, "auto", aim.layout)
    found = _estimate(Estimation.of(engine, options, errors=True), points)
    columns, estimated = class_columns(found, survey.classes), int(np.isfinite(found["estimate"]).sum())
    expected = 1 - np.nansum(found["std_error"]) / estimated if estimated else 0.0
    summary["columns"] = list(columns)
    summary["targets"] = {"count": len(points), "estimated": estimated, "expected_accuracy": expected}
    estimating.novel_share(int(np.sum(found.get("novelty", 0) > 1)), estimated, "targets")
    if not options.no_validation:
        accuracy = accuracy_at(aim, build_engine(options, "auto", inputs), inputs, options.seed)
        summary |= class_accuracy(accuracy, survey.classes)
    lines = [
        *estimating.method_lines(summary),
        *score_lines(summary),
        f"Classed {estimated:,} of {len(points):,} targets, of which {expected:.0%} should be right",
    ]
    return Predictions(
        summary=summary,
        text="\n".join(lines),
        table=target_table(targets, columns, survey.crs, options, options.output),
        _figure=("classes:class_points_figure", targets.xy, found["estimate"], found["std_error"], survey),
    )


def _predictions(options: PredictOptions, method: str, outputs: Outputs) -> Predictions:
    inputs = load_inputs(options, load=load_values)
    options = with_saved_settings(options, inputs, method)
    survey = inputs.survey
    polygons = target_polygons(options, inputs)
    if survey.classes and polygons:
        raise InputError("--as-classes estimates at points. For each class's area in a polygon, map with it as --mask.")
    if survey.classes:
        return _classes(options, inputs)
    targets = polygons.targets if polygons else _target_points(options, inputs)
    _check_overlap(targets.xy, survey)
    if options.by is None:  # a part is also asked about the others' targets
        check_elevations(targets, survey)
    if not polygons:
        inputs = inputs.with_readings_at(options.at, options, **_where(options))
    inputs = inputs.toward(None if polygons else targets.locations)
    engine = build_engine(options, method, inputs, options.block_size)
    estimating.check_request(engine, options, errors=False)
    with CovariateReader(inputs.covariates, survey.crs) as covariates:
        points, aim = covariates.points(targets.locations, targets.columns), None
        if method in ("auto", "cokriging") or options.calibrate:
            asked = polygons.some_points(covariates) if polygons else points
            layout = Layout(inputs.samples.locations, holes=survey.holes)
            aim = aim_at(asked, Footprint(layout, survey.crs), options.max_distance)
        summary = fit_and_describe(engine, inputs, method, aim.layout if aim else None)
        estimation = Estimation.of(engine, options, errors=engine.has_errors)
        if estimation.block:
            points = covariates.points(targets.xy, targets.columns, estimation.block)
        found = polygons.estimates(estimation, covariates) if polygons else _estimate(estimation, points)
    if not engine.has_errors:
        feedback.note(f"{engine.title} has no error model, so std_error is blank. --calibrate measures one.")
    names = ["estimate", "std_error", *map(quantile_name, options.quantiles), *map(exceedance_name, options.exceed)]
    if "novelty" in found:
        names.append("novelty")
        estimating.novel_share(int(np.sum(found["novelty"] > 1)), np.isfinite(found["estimate"]).sum(), "targets")
    summary["columns"] = names = [*names, *TOTALS] if polygons else names
    columns = {name: found.get(name, np.full(len(points), np.nan)) for name in names}
    table = polygons.table(columns) if polygons else target_table(targets, columns, survey.crs, options, options.output)
    if aim and method == "auto" and not options.no_validation:
        if options.block_size or polygons:
            feedback.note(POINTS_ONLY)
        of_points = build_engine(options, method, inputs)
        summary |= accuracy_summary(accuracy_at(aim, of_points, inputs, options.seed, engine))
    summary["targets"] = {"count": len(points), "estimated": int(np.isfinite(found["estimate"]).sum())}
    if "clipping" in found and np.isfinite(found["clipping"]).any():
        summary["targets"]["mean_change_from_bounds"] = change = np.nanmean(found["clipping"])
        if change:
            feedback.note(f"Keeping the estimates within bounds moved their mean by {change:+.4g}.")
    estimating.write_model_files(engine, inputs, options, outputs, options.target_crs and parse_crs(options.target_crs))
    lines = [
        *estimating.method_lines(summary),
        *accuracy_lines(summary, "targets"),
        f"Estimated {summary['targets']['estimated']:,} of {len(points):,} {'polygons' if polygons else 'targets'}",
    ]
    drawn = ("maps:points_figure", targets.xy, found["estimate"], found.get("std_error"), survey)
    return Predictions(summary=summary, text="\n".join(lines), table=table, _figure=drawn)


def _target_points(options: PredictOptions, inputs: Inputs) -> Targets:
    return load_targets(options.at, options, inputs.survey, columns=inputs.columns, **_where(options))


def _where(options: PredictOptions) -> dict[str, Any]:
    return {"layer": options.at_layer, "crs": options.at_crs, "x": options.at_x, "y": options.at_y, "z": options.at_z}


def _check_overlap(xy: Floats, survey: Survey) -> None:
    located = xy[np.isfinite(xy).all(axis=1)]
    if not len(located):
        raise InputError("None of the targets has a location.")
    gaps = np.maximum(np.maximum(survey.xy.min(axis=0) - located, located - survey.xy.max(axis=0)), 0)
    if far := int(np.count_nonzero(np.hypot(*gaps.T) > diameter(survey.xy))):
        feedback.warn(
            f"{feedback.counted(far, 'target')} lay further from the survey than it is wide. Check the "
            "coordinates and --at-crs."
        )


def _estimate(estimation: Estimation, points: Points) -> dict[str, Floats]:
    advance, parts, counts = feedback.progress("Predicting", len(points)), [], Counter[str]()
    for part in slices(len(points), _TARGETS_PER_STEP):
        found, counted = estimation.at(points[part])
        parts.append(found)
        counts += counted
        advance(part.stop - part.start)
    report_counts(counts, "target")
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
