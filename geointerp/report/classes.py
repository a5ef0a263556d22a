"""The pictures and the report of a map of classes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geointerp.engines.prediction import chance_name
from geointerp.geodata.grids.grid import Canvas
from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.arrays import Floats
from geointerp.report.covariates import influence_figure
from geointerp.report.figures import BLUE, GREY, literal, new_figure
from geointerp.report.maps import aspect_of, draw_points, map_panels, surface_figure
from geointerp.report.page import LIBRARIES, Evidence
from geointerp.report.rendering import embedded, rendered
from geointerp.report.verdicts import OF_A_MAP, Words

_NUMBERED_UP_TO = 16  # classes
_LITTLE_SKILL = 0.05


def class_page(evidence: Evidence, chances: Mapping[str, Canvas], points: Figure | None = None) -> str:
    """Return the HTML report on a map of classes, or on classes that were predicted and are drawn in ``points``.

    ``chances`` holds a map's layer of each class's probability.
    """
    survey = evidence.model.samples
    summary = evidence.summary
    scores = summary.get("validation")
    figures = {
        "maps": points or surface_figure(evidence.layers, survey, survey.faults, evidence.footprint),
        "chances": _chances_figure(chances, survey.classes) if chances else None,
        "influence": influence_figure(summary),
        "validation": scores and confusion_figure(scores),
    }
    return rendered(
        "classes.html",
        summary,
        LIBRARIES,
        pictures={name: embedded(figure) for name, figure in figures.items() if figure},
        words=Words("prediction", "target", "targets") if points else OF_A_MAP,
        class_count=len(survey.classes),
        doubts=[*summary["warnings"], *_doubts(scores)],
        command=evidence.command,
    )


def _doubts(scores: dict[str, Any] | None) -> list[str]:
    if not scores:
        return ["The accuracy of this map was not measured."]
    doubts = []
    right = scores["accuracy"]
    stated = scores["stated_accuracy"]
    if (scores["brier_skill"] or 0) < _LITTLE_SKILL:
        doubts.append(
            "The probabilities did hardly better than the classes' overall shares. The classes change over shorter "
            "distances than the sampling, so do not rely on the boundaries."
        )
    if abs(right - stated) > max(0.05, 2 * np.sqrt(stated * (1 - stated) / scores["count"])):
        doubts.append(
            f"The probabilities promised {stated:.0%} right, and {right:.0%} were: they are too "
            f"{'sure' if stated > right else 'cautious'}."
        )
    if missed := [each["name"] for each in scores["classes"] if each["found"] == 0]:
        doubts.append(f"No held-out sample of {', '.join(missed)} was found, so the map understates that ground.")
    return doubts


def _chances_figure(chances: Mapping[str, Canvas], classes: Mapping[int, str]) -> Figure:
    drawn = {name: chances[chance_name(number)] for number, name in classes.items() if chance_name(number) in chances}
    height, width = next(iter(drawn.values())).values.shape
    columns = min(len(drawn), _most_columns(height / width, len(drawn)))
    rows = -(-len(drawn) // columns)
    figure = new_figure(9, rows * (8 / columns * min(height / width, 1.5) + 0.35))
    for place, (name, canvas) in enumerate(drawn.items()):
        axes = figure.add_subplot(rows, columns, place + 1)
        image = axes.imshow(canvas.values, cmap="YlGnBu", vmin=0, vmax=1, interpolation="nearest")
        axes.set(xticks=[], yticks=[])
        axes.set_title(literal(name[:30]), fontsize=10)
    figure.colorbar(image, ax=figure.axes, shrink=0.7, label="Probability")
    return figure


def _most_columns(aspect: float, panels: int) -> int:
    if aspect < 0.25:
        return 1
    if aspect < 0.6:
        return 2
    return 3 if panels < 7 else 4


def class_points_figure(xy: Floats, numbers: Floats, uncertainty: Floats, survey: Survey) -> Figure:
    """Draw the likeliest class at each point, beside the chance that it is wrong."""
    figure, (left, right) = map_panels(2, aspect_of(xy))
    draw_points(left, xy, numbers, survey.name, "", survey.crs, classes=survey.classes)
    draw_points(right, xy, uncertainty, "Chance that the class is wrong", "magma_r", survey.crs)
    return figure


def confusion_figure(scores: dict[str, Any]) -> Figure:
    """Draw the held-out samples' confusion matrix, beside how often each stated probability came true."""
    figure = new_figure(10, 4.6 + 0.1 * max(len(scores["classes"]) - 8, 0))
    table, reliability = figure.subplots(1, 2, width_ratios=(1.3, 1))
    _draw_confusion(table, np.array(scores["confusion"]), [literal(each["name"][:24]) for each in scores["classes"]])
    stated, right, count = (
        np.array([band[key] for band in scores["reliability"]]) for key in ("stated", "right", "count")
    )
    noise = 2 * np.sqrt(stated * (1 - stated) / count)
    reliability.axline((0, 0), slope=1, color=GREY, linewidth=1)
    reliability.errorbar(100 * stated, 100 * stated, 100 * noise, fmt="none", color="0.8", lw=5, label="within chance")
    reliability.plot(100 * stated, 100 * right, "o-", color=BLUE, clip_on=False)
    reliability.set(xlabel="Probability of the likeliest class (%)", ylabel="Samples where it was right (%)")
    reliability.set(xlim=(0, 100), ylim=(0, 100), aspect="equal")
    reliability.set_title("Can the probabilities be believed?", fontsize=11)
    reliability.legend(frameon=False, fontsize=9, loc="upper left")
    return figure


def _draw_confusion(axes: Axes, counts: np.ndarray, names: list[str]) -> None:
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    axes.imshow(shares, cmap="Blues", vmin=0, vmax=1)
    if len(names) <= _NUMBERED_UP_TO:
        for row, column in np.argwhere(counts):
            colour = "white" if shares[row, column] > 0.55 else "black"
            axes.text(column, row, str(counts[row, column]), ha="center", va="center", color=colour, fontsize=9)
    axes.set_xticks(range(len(names)), names, rotation=40, ha="right", fontsize=8)
    axes.set_yticks(range(len(names)), names, fontsize=8)
    axes.set(xlabel="Predicted", ylabel="Observed")
    axes.set_title("Held-out samples", fontsize=11)
