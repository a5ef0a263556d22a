"""What ``map``, ``predict`` and ``validate`` say and write when the value is a class."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from geointerp.commands.steps.parts import tags_of
from geointerp.commands.steps.tables import text_table
from geointerp.engines.prediction import chance_name
from geointerp.numerics.arrays import Floats
from geointerp.validation.accuracy import Accuracy
from geointerp.validation.confusion import class_scores


def named(numbers: Floats, classes: Mapping[int, str]) -> np.ndarray:
    """Return the name of each class, and None where there is none."""
    names = np.full(len(numbers), None, object)
    for number, name in classes.items():
        names[numbers == number] = name
    return names


def class_columns(found: Mapping[str, Floats], classes: Mapping[int, str]) -> dict[str, Any]:
    """Return the columns of the likeliest class, the chance that it is wrong, and each class's probability."""
    chances = zip(tags_of(classes.values()), classes, strict=True)
    return {
        "class": named(found["estimate"], classes),
        "uncertainty": found["std_error"],
        **{f"p_{tag.lower()}": found[chance_name(number)] for tag, number in chances},
        **{name: found[name] for name in ["novelty"] if name in found},
    }


def class_accuracy(accuracy: Accuracy | None, classes: Mapping[int, str]) -> dict[str, Any] | None:
    """Return the scores of held-out classes, with the scheme that held them out."""
    if accuracy is None:
        return None
    scheme = ("scheme", "folds", "block", "target_distance", "held_out_distance")
    return {key: accuracy.summary[key] for key in scheme} | class_scores(accuracy.held, classes)


def score_lines(summary: Mapping[str, Any]) -> list[str]:
    """Return the line that says how often the likeliest class was right."""
    if not (scores := summary.get("validation")):
        return []
    return [
        f"Accuracy: the likeliest class was right for {scores['accuracy']:.0%} of {scores['count']:,} held-out "
        f"samples; its probabilities promised {scores['stated_accuracy']:.0%}, and the commonest class has "
        f"{scores['commonest_share']:.0%}"
    ]


def confusion_text(scores: dict[str, Any]) -> str:
    """Return the table of observed classes by row, and predicted ones by column."""
    classes = scores["classes"]
    rows = [
        {"name": each["name"], **{str(i): int(n) for i, n in enumerate(counts)}, "found": _percent(each["found"])}
        for each, counts in zip(classes, scores["confusion"], strict=True)
    ]
    headings = {str(i): each["name"][:12] for i, each in enumerate(classes)}
    return text_table(rows, {"name": "observed \\ predicted", **headings, "found": "found"})


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{share:.0%}"
