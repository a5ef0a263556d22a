"""The steps of a map: read, frame, fit, estimate by tile, write."""

import json
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.map.categories import map_classes
from geointerp.commands.map.classes import write_outlines
from geointerp.commands.map.coverage import Inside, account_for_outside, aim_of_map, write_footprint
from geointerp.commands.map.files import options_by_field, raster_targets, require_room
from geointerp.commands.map.surface import Labelling, Surface, Surfaces, drop_idle_novelty, picture_canvas, whole_canvas
from geointerp.commands.map.tiles import Mapper, Sink, Totals
from geointerp.commands.options.mapping import MAP, MapOptions
from geointerp.commands.runner.running import plain, runs, save_plot
from geointerp.commands.steps import estimating
from geointerp.commands.steps.accuracy import POINTS_ONLY, accuracy_at, accuracy_lines, accuracy_summary
from geointerp.commands.steps.estimating import Estimation, exceedance_name, quantile_name
from geointerp.commands.steps.frame import Frame, frame_for, template_grid
from geointerp.commands.steps.inputs import Inputs, fit_and_describe, load_inputs
from geointerp.commands.steps.loading import read_together
from geointerp.commands.steps.methods import build_engine, choose_method
from geointerp.commands.steps.parts import naming_failures
from geointerp.commands.steps.saved import with_saved_settings
from geointerp.commands.steps.tables import text_table
from geointerp.commands.steps.values import load_values
from geointerp.engines.base import Engine
from geointerp.engines.covariates.novelty import NOVEL
from geointerp.engines.prediction import report_counts
from geointerp.errors import InputError
from geointerp.fieldwork.sensors.rawness import suggest_cleaning
from geointerp.geodata.grids.grid import Canvas, Grid
from geointerp.geodata.writing.geotiff import dtype_for
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.sharing import Topic, sharing

_OUTLINE_CELLS = 16_000_000


@dataclass(frozen=True)
class _Field:
    options: MapOptions
    inputs: Inputs
    rasters: dict[str, str]
    heard: feedback.Recorder  # what was said while it was read


@runs(MAP)
def interpolate(options: MapOptions, outputs: Outputs) -> Surface | Surfaces:
    """Returns a Surface; for several fields, or with ``by`` or ``part``, a mapping from each to its Surface."""
    method, template = choose_method(options), template_grid(options)
    with ExitStack() as stack, sharing(Topic.PART_FITS):
        client = None
        if options.scheduler is not None:
            from geointerp.commands.steps.cluster import connect

            client = connect(options.scheduler, stack)
        fields: dict[str, _Field] = {}
        crs = template.crs if template else None
        maps = options_by_field(options, outputs)
        if len(maps) > 1:
            stack.enter_context(sharing(Topic.TABLES, Topic.NEIGHBORS))
            read_together(next(iter(maps.values())), [str(name) for name in options.value])
        for name, own in maps.items():
            with naming_failures(name, options):
                fields[name] = _read(own, outputs, crs)
            # Fields with different blanks could each choose a CRS of their own.
            crs = fields[name].inputs.survey.crs
        surveys = [field.inputs.survey for field in fields.values()]
        xy = surveys[0].xy if len(surveys) == 1 else np.unique(np.vstack([survey.xy for survey in surveys]), axis=0)
        with feedback.recording() as framing:
            frame = frame_for(options, template, xy, crs)
        require_room([target for field in fields.values() for target in field.rasters.values()], frame.grid)
        surfaces = {}
        for name, field in fields.items():
            if len(fields) > 1:
                feedback.status(f"Mapping {name}.")
            with feedback.recording() as heard, naming_failures(name, options):
                heard.notes, heard.warnings = field.heard.notes + framing.notes, field.heard.warnings + framing.warnings
                surfaces[name] = _map(field, method, frame, client, outputs, heard, options)
    first, *others = surfaces.values()
    if not others and options.by is None:
        return first
    summary = {**first.summary, "fields": {name: surface.summary for name, surface in surfaces.items()}}
    text = "\n\n".join(f"{name}\n{surface.text}" for name, surface in surfaces.items())
    return Surfaces(summary=summary, text=text, _surfaces=surfaces)


def _read(options: MapOptions, outputs: Outputs, crs: Any) -> _Field:
    rasters = raster_targets(options, outputs)
    with feedback.recording() as heard:
        inputs = load_inputs(options, crs=crs, rasters_only=True, load=load_values)
        if not inputs.survey.classes:
            suggest_cleaning(inputs.survey.xy, inputs.survey.values)
    return _Field(options, inputs, rasters, heard)


def _map(
    field: _Field, method: str, frame: Frame, client: Any, outputs: Outputs, heard: feedback.Recorder, whole: MapOptions
) -> Surface:
    if field.inputs.survey.classes:
        return map_classes(field.options, field.inputs, field.rasters, frame, client, outputs, heard)
    options, inputs, grid = with_saved_settings(field.options, field.inputs, method), field.inputs, frame.grid
    frame = frame.for_samples(inputs.samples.locations, options)
    aim = aim_of_map(frame, inputs, options)
    inputs = inputs.toward(aim.targets.locations)
    engine = build_engine(options, method, inputs, _block_size(options, grid))
    estimating.check_request(engine, options, errors=bool(options.error))
    errors = engine.has_errors and bool(options.error or options.plot or options.report or not options.output)
    kept = _kept_in_memory(options, grid, errors)
    summary = {**fit_and_describe(engine, inputs, method, aim.layout), "grid": grid.summary()}
    estimating.write_model_files(engine, inputs, options, outputs, grid.crs)
    mapper = Mapper(Estimation.of(engine, options, errors=errors), frame, inputs.survey.crs, inputs.covariates)
    labelling = Labelling(inputs.survey.name, _tags(engine, summary), dtype_for(engine.y_))
    picture = {name: picture_canvas(grid) for name in ["estimate", "std_error"][: 1 + errors]}
    picture |= {exceedance_name(each): picture_canvas(grid) for each in options.exceed[:2]}
    picture |= {"novelty": picture_canvas(grid)} if inputs.covariates else {}
    outlined = {"estimate": Canvas(grid, _OUTLINE_CELLS)} if options.contours or options.classes else {}
    inside = Inside(frame) if aim.outside_share else None
    with ExitStack() as files:
        sinks: list[tuple[str, Sink]] = [*kept.items(), *picture.items(), *outlined.items()]
        sinks += [("estimate", inside)] if inside else []
        sinks += [
            (name, files.enter_context(labelling.writer(name, path, grid, outputs)))
            for name, path in field.rasters.items()
        ]
        summary["map"] = _account(mapper.run(sinks, client), grid)
    summary["map"] |= account_for_outside(inside, summary["map"]["estimated"], len(engine.y_))
    if inputs.covariates:
        novel = summary["map"]["counts"].get(NOVEL, 0)
        summary["map"]["novel_share"] = estimating.novel_share(novel, summary["map"]["estimated"], "cells")
        drop_idle_novelty(picture, summary["map"]["novel_share"])
    if outlined:
        summary |= write_outlines(outlined["estimate"], mapper, options, outputs)
    if options.footprint_outline:
        write_footprint(frame, options.footprint_outline, outputs)
    accuracy = None
    if (method == "auto" or options.report) and not options.no_validation:
        if options.block or options.block_size:
            feedback.note(POINTS_ONLY)
        accuracy = accuracy_at(aim, build_engine(options, method, inputs), inputs, options.seed, engine)
    summary |= accuracy_summary(accuracy) | {"notes": heard.notes, "warnings": heard.warnings}
    lines = [*estimating.method_lines(summary), *accuracy_lines(summary, "cells"), *_map_lines(summary)]
    veil = frame.footprint if inside else None
    surface = Surface(
        summary=plain(summary),
        text="\n".join(lines),
        _mapper=mapper,
        _labelling=labelling,
        _inputs=outputs.inputs,
        _arrays={name: canvas.values for name, canvas in kept.items()},
        _figure=("maps:surface_figure", picture, inputs.survey, inputs.faults, veil),
    )
    save_plot(surface, options.plot, outputs)
    if options.report:
        from geointerp.commands.runner.repeating import command_line
        from geointerp.report.page import Evidence, report_page

        evidence = Evidence(
            surface.summary, inputs.survey, engine, inputs.faults, accuracy, picture, veil, command_line(MAP, whole)
        )
        outputs.write_text(options.report, report_page(evidence))
    return surface


def _map_lines(summary: dict[str, Any]) -> list[str]:
    digits = feedback.digits_for(summary["map"]["min"], summary["map"]["max"])
    figures = "{estimated:,} cells, from {min:.{0}g} to {max:.{0}g}, mean {mean:.{0}g}"
    lines = ["Map: " + figures.format(digits, **summary["map"])]
    if "inside" in summary["map"]:
        lines.append("Inside the footprint: " + figures.format(digits, **summary["map"]["inside"]))
    if classes := summary.get("classes"):
        headings = {"label": "class", "area": "area"} | (
            {"expected_area": "expected"} if "expected_area" in classes[0] else {}
        )
        lines.append(text_table(classes, headings))
    return lines


def _block_size(options: MapOptions, grid: Grid) -> float | None:
    if not options.block:
        return options.block_size
    if options.block_size is not None:
        raise InputError("--block takes the cell as the block, so --block-size cannot be given too.")
    if (grid.crs is not None and grid.crs.is_geographic) or not np.isclose(grid.transform.a, -grid.transform.e):
        raise InputError("--block needs square cells in a projected CRS. Give --block-size instead.")
    return grid.transform.a


def _kept_in_memory(options: MapOptions, grid: Grid, errors: bool) -> dict[str, Canvas]:
    if options.output:
        return {}
    names = ["estimate", "std_error"][: 1 + errors]
    names += [*map(quantile_name, options.quantiles), *map(exceedance_name, options.exceed)]
    return dict(zip(names, whole_canvas(grid, len(names)), strict=True))


def _tags(engine: Engine, summary: dict[str, Any]) -> dict[str, str]:
    tags = {"method": summary["method"], "field": summary["samples"]["value"], "samples": str(len(engine.y_))}
    if "variogram" in summary:
        tags["variogram"] = summary["variogram"]["text"]
    return {**tags, "parameters": json.dumps(plain(engine.describe()))}


def _account(totals: Totals, grid: Grid) -> dict[str, Any]:
    report_counts(totals.counts, "cell")
    mean, change = totals.total / totals.cells, totals.clipping / totals.cells
    if change:
        feedback.note(
            f"Keeping the estimates within bounds takes the map's mean from {mean - change:.5g} to {mean:.5g}."
        )
    return {
        "cells": grid.cells,
        "estimated": totals.cells,
        "mean": mean,
        "min": totals.least,
        "max": totals.most,
        "mean_change_from_bounds": change,
        "counts": dict(totals.counts),
    }
