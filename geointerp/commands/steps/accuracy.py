"""Where ``map`` and ``predict`` are asked to estimate, and how accurate they are there."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.steps.inputs import Inputs
from geointerp.engines.base import Engine
from geointerp.engines.cokriging.estimator import CoKriging
from geointerp.errors import InputError
from geointerp.geodata.grids.footprint import Footprint
from geointerp.numerics.arrays import Flags
from geointerp.numerics.layout import PROBES, Layout
from geointerp.numerics.plane import at_most
from geointerp.numerics.points import Points
from geointerp.validation.accuracy import Accuracy, measure_accuracy

_WORTH_A_NOTE, _LARGELY = 0.1, 0.35
_ENOUGH_TO_OUTLINE = 10
POINTS_ONLY = "The accuracy is that of point estimates, since samples are points. Block means are surer."


@dataclass(frozen=True)
class Aim:
    """Some of the targets, standing for all."""

    layout: Layout  # which knows their distances
    targets: Points
    inside: Flags  # the footprint

    @property
    def outside_share(self) -> float:
        return float(1 - self.inside.mean()) if len(self.inside) else 0.0


def aim_at(targets: Points, footprint: Footprint, max_distance: float | None) -> Aim:
    """Targets that will get no estimate have no say."""
    targets = targets[np.isfinite(targets.locations.sum(axis=1) + targets.covariates.sum(axis=1))]
    targets = targets[np.lexsort(targets.locations.T)[at_most(len(targets), PROBES)]]
    distances = footprint.layout.nearest.distances(targets.locations)
    near = distances <= (max_distance or np.inf)
    if not near.any():
        return Aim(footprint.layout, targets[near], near[near])
    targets, distances = targets[near], distances[near]
    return Aim(footprint.layout.toward(distances), targets, footprint.covers(targets.locations, distances))


def say_how_much_is_outside(share: float, samples: int) -> None:
    text = f"{share:.0%} of the map lies outside the ground that the samples cover"
    if share >= _LARGELY and samples >= _ENOUGH_TO_OUTLINE:
        feedback.warn(f"{text}, where it is extrapolation. Add --footprint to leave that out.")
    elif share >= _WORTH_A_NOTE:
        feedback.note(f"{text}. --footprint leaves that out.")


def accuracy_at(aim: Aim, engine: Engine, inputs: Inputs, seed: int, fitted: Engine | None = None) -> Accuracy | None:
    """``engine`` estimates points. The figures allow for whatever it selects and tunes.

    ``fitted`` is the method as it was run, of which only its co-kriging matters.
    """
    if not len(aim.targets):
        return None
    found = fitted.find(CoKriging) if fitted else None
    cokriging = found.of_blocks(None) if found and len(found.y_) == len(inputs.samples) else None
    try:
        return measure_accuracy(
            engine,
            inputs.samples,
            inputs.survey.values,
            aim.layout,
            aim.targets,
            aim.inside,
            seed,
            inputs.faults,
            cokriging,
        )
    except InputError as error:
        feedback.warn(f"The accuracy could not be measured. {error}")
        return None


def accuracy_summary(accuracy: Accuracy | None) -> dict[str, Any]:
    return {} if accuracy is None else {"validation": accuracy.summary}


def accuracy_lines(summary: dict[str, Any], noun: str) -> list[str]:
    if not (scores := summary.get("validation")):
        return []
    coverage = "" if scores["coverage_90"] is None else f"; the 90% intervals hold {scores['coverage_90']:.0%} of them"
    lines = [
        f"Accuracy: RMSE {scores['rmse']:.4g} and MAE {scores['mae']:.4g}, from {scores['count']:,} samples held "
        "out at "
        f"the {noun}' distances{', in whole holes' * scores.get('whole_holes', False)}{coverage}"
    ]
    if inside := scores.get("inside"):
        lines.append(f"Accuracy inside the footprint: RMSE {inside['rmse']:.4g} and MAE {inside['mae']:.4g}")
    return lines
