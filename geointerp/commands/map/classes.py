"""A map whose value is a class: the likeliest in each cell, the chance that it is wrong, and every probability."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.map.sheet import MapSheet
from geointerp.commands.map.surface import Surface
from geointerp.commands.steps.classes import class_accuracy, score_lines
from geointerp.commands.steps.estimating import wanted_by
from geointerp.commands.steps.lines import method_lines
from geointerp.commands.steps.tables import text_table
from geointerp.core.samples import Samples
from geointerp.core.sinks import Tally, ToCanvas
from geointerp.engines.prediction import chance_name
from geointerp.geodata.grids.grid import Canvas
from geointerp.geodata.writing.classes import class_colours
from geointerp.geodata.writing.outputs import Outputs

_CHANCE_CELLS = 150_000
_MOST_DRAWN = 12


@dataclass(frozen=True)
class _Values:
    """What the classes come to."""

    expected_accuracy: float


def map_classes(sheet: MapSheet) -> Surface:
    """Return the map of a sheet, with all its files written."""
    options = sheet.options
    samples = sheet.model.samples
    chances = {}
    if options.report:
        chances = {chance_name(number): Canvas(sheet.targets.grid, _CHANCE_CELLS) for number in _commonest(samples)}
    mapped = {number: Tally(only=number) for number in samples.classes}
    expected = {number: Tally(chance_name(number)) for number in samples.classes}
    wrong = Tally("std_error")
    sinks = [*mapped.values(), *expected.values(), wrong, *(ToCanvas(name, canvas) for name, canvas in chances.items())]
    drawn = sheet.draw(wanted_by(options), ["estimate", "std_error"], sinks)

    estimated = drawn.estimates.count
    classes = _class_rows(sheet, mapped, expected, estimated)
    if drawn.outlined is not None:
        _write_polygons(drawn.outlined, classes, str(options.classes), sheet.outputs)
    accuracy = sheet.accuracy()
    values = _Values(expected_accuracy=1 - wrong.total / estimated)
    summary = sheet.summary(drawn, values, classes=classes, validation=class_accuracy(accuracy, samples.classes))
    surface = sheet.surface(drawn, summary, _lines(summary))
    if options.report:
        from geointerp.report.classes import class_page

        sheet.outputs.write_text(options.report, class_page(sheet.evidence(drawn, summary, accuracy), chances))
    return surface


def _commonest(samples: Samples) -> list[int]:
    """Return the numbers of the classes whose probabilities the report draws."""
    by_count = sorted(samples.classes, key=lambda number: -np.sum(samples.values == number))
    return sorted(by_count[:_MOST_DRAWN])


def _class_rows(
    sheet: MapSheet, mapped: dict[int, Tally], expected: dict[int, Tally], estimated: int
) -> list[dict[str, Any]]:
    """Return the table of the classes, with the share that each is mapped on and is expected to have."""
    samples = sheet.model.samples
    grid = sheet.targets.grid
    colours = class_colours(samples.classes)
    is_planar = grid.crs is None or not grid.crs.is_geographic
    return [
        {
            "number": number,
            "class": name,
            "colour": colours[number],
            "samples": int(np.sum(samples.values == number)),
            "share": mapped[number].count / estimated,
            "expected_share": expected[number].total / estimated,
            "expected_area": expected[number].total * abs(grid.transform.determinant) if is_planar else None,
        }
        for number, name in samples.classes.items()
    ]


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
    outputs.describe_file(target, next_column="class")
    write_layer(polygons[columns], target, outputs)


def _lines(summary: dict[str, Any]) -> list[str]:
    figures = summary["map"]
    headings = {
        "number": "number",
        "class": "class",
        "samples": "samples",
        "share": "share",
        "expected_share": "expected",
    }
    return [
        *method_lines(summary),
        *score_lines(summary),
        f"Map: {figures['estimated']:,} cells, of which {figures['expected_accuracy']:.0%} should be right",
        text_table(summary["classes"], headings),
    ]
