"""A map whose value is a class: the likeliest in each cell, the chance that it is wrong, and every probability."""

import json
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.map.coverage import Inside, account_for_outside, aim_of_map, write_footprint
from geointerp.commands.map.surface import Labelling, Surface, drop_idle_novelty, picture_canvas, whole_canvas
from geointerp.commands.map.tiles import Mapper, Sink
from geointerp.commands.options.mapping import MAP, MapOptions
from geointerp.commands.runner.running import plain, save_plot
from geointerp.commands.steps import estimating
from geointerp.commands.steps.accuracy import accuracy_at
from geointerp.commands.steps.classes import class_accuracy, score_lines
from geointerp.commands.steps.estimating import Estimation
from geointerp.commands.steps.frame import Frame
from geointerp.commands.steps.inputs import Inputs, fit_and_describe
from geointerp.commands.steps.methods import build_engine
from geointerp.commands.steps.tables import text_table
from geointerp.engines.covariates.novelty import NOVEL
from geointerp.engines.prediction import chance_name, report_counts
from geointerp.geodata.grids.grid import Canvas
from geointerp.geodata.writing.classes import class_colours
from geointerp.geodata.writing.geotiff import GeoTiffWriter
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Floats

_OUTLINE_CELLS, _CHANCE_CELLS, _MOST_DRAWN = 16_000_000, 150_000, 12


@dataclass(frozen=True)
class _Band:
    writer: GeoTiffWriter
    level: int

    def write(self, values: Floats, row: int, column: int) -> None:
        self.writer.write(values, row, column, self.level)


@dataclass
class _Sum:
    """Of the values, or with ``only`` of the cells that have that one."""

    only: int | None = None
    total: float = 0.0

    def write(self, values: Floats, row: int, column: int) -> None:
        self.total += float(np.nansum(values if self.only is None else values == self.only))


def map_classes(
    options: MapOptions, inputs: Inputs, rasters: dict[str, str], frame: Frame, client: Any, outputs: Outputs,
    heard: feedback.Recorder,
) -> Surface:  # fmt: skip
    survey, grid, classes = inputs.survey, frame.grid, inputs.survey.classes
    frame = frame.for_samples(inputs.samples.locations, options)
    engine, aim = build_engine(options, "auto", inputs), aim_of_map(frame, inputs, options)
    names = [] if options.output else ["estimate", "std_error", *map(chance_name, classes)]
    kept = dict(zip(names, whole_canvas(grid, len(names)), strict=True))
    summary = {**fit_and_describe(engine, inputs, "auto", aim.layout), "grid": grid.summary()}
    mapper = Mapper(Estimation.of(engine, options, errors=True), frame, survey.crs, inputs.covariates)
    tags = {"method": "auto", "field": survey.name, "samples": str(len(engine.y_))}
    labelling = Labelling(survey.name, tags | {"parameters": json.dumps(plain(engine.describe()))}, classes=classes)
    picture = {name: picture_canvas(grid) for name in ["estimate", "std_error", *["novelty"] * bool(inputs.covariates)]}
    commonest = sorted(sorted(classes, key=lambda number: -np.sum(survey.values == number))[:_MOST_DRAWN])
    chances = {chance_name(number): Canvas(grid, _CHANCE_CELLS) for number in commonest if options.report}
    outlined = {"estimate": Canvas(grid, _OUTLINE_CELLS)} if options.classes else {}
    mapped, expected = ({number: _Sum(number if counts else None) for number in classes} for counts in (True, False))
    wrong, inside = _Sum(), Inside(frame) if aim.outside_share else None
    with ExitStack() as files:
        sinks: list[tuple[str, Sink]] = [*kept.items(), *picture.items(), *chances.items(), *outlined.items()]
        sinks += [("estimate", each) for each in (*mapped.values(), inside) if each]
        sinks += [("std_error", wrong), *((chance_name(number), each) for number, each in expected.items())]
        sinks += [
            (name, files.enter_context(labelling.writer(name, to, grid, outputs))) for name, to in rasters.items()
        ]
        if options.probabilities:
            writer = GeoTiffWriter(
                outputs.stage(options.probabilities), shape=grid.shape, transform=grid.transform, crs=grid.crs,
                description=list(classes.values()), tags={**tags, "layer": "probabilities"},
            )  # fmt: skip
            files.enter_context(writer)
            sinks += [(chance_name(number), _Band(writer, level)) for level, number in enumerate(classes)]
        totals = mapper.run(sinks, client)
    report_counts(totals.counts, "cell")
    outside = account_for_outside(inside, totals.cells, len(engine.y_))["outside_share"]
    summary["map"] = {"cells": grid.cells, "estimated": totals.cells, "counts": totals.counts, "outside_share": outside}
    summary["map"]["expected_accuracy"] = 1 - wrong.total / totals.cells
    if inputs.covariates:
        summary["map"]["novel_share"] = estimating.novel_share(totals.counts[NOVEL], totals.cells, "cells")
        drop_idle_novelty(picture, summary["map"]["novel_share"])
    colours, is_planar = class_colours(classes), grid.crs is None or not grid.crs.is_geographic
    summary["classes"] = [
        {"number": number, "class": name, "colour": colours[number], "samples": int(np.sum(survey.values == number))}
        | {"share": mapped[number].total / totals.cells, "expected_share": expected[number].total / totals.cells}
        | {"expected_area": expected[number].total * abs(grid.transform.determinant) if is_planar else None}
        for number, name in classes.items()
    ]
    if outlined:
        _write_polygons(outlined["estimate"], summary["classes"], str(options.classes), outputs)
    if options.footprint_outline:
        write_footprint(frame, options.footprint_outline, outputs)
    accuracy = None
    if not options.no_validation:
        accuracy = accuracy_at(aim, build_engine(options, "auto", inputs), inputs, options.seed)
    summary |= class_accuracy(accuracy, classes) | {"notes": heard.notes, "warnings": heard.warnings}
    veil = frame.footprint if inside else None
    surface = Surface(
        summary=plain(summary),
        text=_text(summary),
        _mapper=mapper,
        _labelling=labelling,
        _inputs=outputs.inputs,
        _arrays={name: canvas.values for name, canvas in kept.items()},
        _figure=("maps:surface_figure", picture, survey, inputs.faults, veil),
    )
    save_plot(surface, options.plot, outputs)
    if options.report:
        from geointerp.commands.runner.repeating import command_line
        from geointerp.report.classes import class_page
        from geointerp.report.page import Evidence

        command = command_line(MAP, options)
        evidence = Evidence(surface.summary, survey, engine, inputs.faults, accuracy, picture, veil, command)
        outputs.write_text(options.report, class_page(evidence, chances))
    return surface


def _write_polygons(canvas: Canvas, classes: list[dict[str, Any]], target: str, outputs: Outputs) -> None:
    import pandas as pd

    from geointerp.geodata.grids.outlines import class_polygons
    from geointerp.geodata.writing.layers import write_layer

    if canvas.step > 1:
        feedback.note(f"The classes are traced on one cell in {canvas.step} each way, to bound their size.")
    table = pd.DataFrame(classes)[["number", "class", "colour", "expected_share"]]
    polygons = class_polygons(canvas.values, canvas.grid, [each["number"] - 0.5 for each in classes[1:]])
    polygons = polygons.assign(number=polygons["mean"].round().astype(int)).merge(table, on="number")
    polygons["expected_area"] = polygons["expected_share"] * polygons["area"].sum()
    columns = ["number", "class", "colour", "area", "share", "expected_area", "expected_share", "geometry"]
    write_layer(polygons[columns], target, outputs)


def _text(summary: dict[str, Any]) -> str:
    headings = {name: name for name in ("number", "class", "samples", "share")} | {"expected_share": "expected"}
    lines = [*estimating.method_lines(summary), *score_lines(summary)]
    lines.append("Map: {estimated:,} cells, of which {expected_accuracy:.0%} should be right".format(**summary["map"]))
    return "\n".join([*lines, text_table(summary["classes"], headings)])
