"""A map whose value is a number: its estimates, their errors, and its contours."""

from dataclasses import dataclass
from typing import Any

from geointerp import feedback
from geointerp.commands.map.outlines import write_outlines
from geointerp.commands.map.sheet import MapSheet
from geointerp.commands.map.surface import Surface
from geointerp.commands.steps.estimating import wanted_by, write_model_files
from geointerp.commands.steps.lines import accuracy_lines, method_lines
from geointerp.commands.steps.tables import text_table
from geointerp.core.quantities import exceedance_name
from geointerp.core.sinks import Tally

_PICTURED_THRESHOLDS = 2


@dataclass(frozen=True, kw_only=True)
class _Values:
    """What the estimates come to."""

    mean: float
    min: float
    max: float
    mean_change_from_bounds: float


def map_numbers(sheet: MapSheet) -> Surface:
    """Return the map of a sheet, with all its files written."""
    options = sheet.options
    write_model_files(sheet.model, options, sheet.outputs, sheet.targets.grid.crs)
    pictured = ["estimate"]
    if sheet.model.has_errors and (options.error or options.plot or options.report or not options.output):
        pictured.append("std_error")
    pictured += map(exceedance_name, options.exceed[:_PICTURED_THRESHOLDS])
    clipping = Tally("clipping")
    drawn = sheet.draw(wanted_by(options), pictured, [clipping])

    values = _values(drawn.estimates, clipping)
    levels, classes = write_outlines(sheet, drawn)
    accuracy = sheet.accuracy()
    validation = None if accuracy is None else accuracy.summary
    summary = sheet.summary(drawn, values, levels=levels, classes=classes, validation=validation)
    surface = sheet.surface(
        drawn, summary, [*method_lines(summary), *accuracy_lines(summary, "cells"), *_lines(summary)]
    )
    if options.report:
        from geointerp.report.page import report_page

        sheet.outputs.write_text(options.report, report_page(sheet.evidence(drawn, summary, accuracy)))
    return surface


def _values(estimates: Tally, clipping: Tally) -> _Values:
    mean = estimates.mean
    change = clipping.total / estimates.count
    if change:
        feedback.note(
            f"Keeping the estimates within bounds takes the map's mean from {mean - change:.5g} to {mean:.5g}."
        )
    return _Values(mean=mean, min=estimates.least, max=estimates.most, mean_change_from_bounds=change)


def _lines(summary: dict[str, Any]) -> list[str]:
    whole = summary["map"]
    digits = feedback.digits_for(whole["min"], whole["max"])
    figures = "{estimated:,} cells, from {min:.{0}g} to {max:.{0}g}, mean {mean:.{0}g}"
    lines = ["Map: " + figures.format(digits, **whole)]
    if "inside" in whole:
        lines.append("Inside the footprint: " + figures.format(digits, **whole["inside"]))
    classes = summary.get("classes")
    if classes:
        headings = {"label": "class", "area": "area"}
        if "expected_area" in classes[0]:
            headings["expected_area"] = "expected"
        lines.append(text_table(classes, headings))
    return lines
