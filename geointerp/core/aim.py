"""Where a model will be asked to estimate, and how much of that lies on the ground that its samples cover."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from geointerp import feedback
from geointerp.core.samples import Samples
from geointerp.core.targets import PointTargets, PolygonTargets
from geointerp.geodata.grids.footprint import Footprint
from geointerp.geodata.survey.covariates import CovariateReader
from geointerp.numerics.arrays import Flags
from geointerp.numerics.layout import PROBES, Layout
from geointerp.numerics.plane import at_most
from geointerp.numerics.points import Points
from geointerp.remedies import option

_WORTH_A_NOTE = 0.1
_LARGELY = 0.35
_ENOUGH_TO_OUTLINE = 10


class Probed(Protocol):
    """Targets that can name some places to stand for them all."""

    def probes(self, reader: CovariateReader) -> Points:
        """Return those places, with their covariates."""


@dataclass(frozen=True)
class Aim:
    """Some of the targets, standing for all."""

    layout: Layout  # of the samples; it knows the targets' distances
    targets: Points
    inside: Flags  # the footprint

    @property
    def outside_share(self) -> float:
        """The share of the targets that lie outside the footprint."""
        return float(1 - self.inside.mean()) if len(self.inside) else 0.0


def aim_at(targets: Probed, samples: Samples, max_distance: float | None, footprint: Footprint | None = None) -> Aim:
    """Return the aim at some targets. Those that will get no estimate have no say."""
    footprint = footprint or Footprint(samples.layout, samples.crs)
    with CovariateReader(samples.covariates, samples.crs) as reader:
        probes = targets.probes(reader)
    probes = probes[np.isfinite(probes.locations.sum(axis=1) + probes.covariates.sum(axis=1))]
    name_their_own = isinstance(targets, PointTargets | PolygonTargets) and targets.logged_domains is not None
    if samples.domains.is_divided and not name_their_own:
        modelled = np.flatnonzero(samples.domains.sample_counts() > 1)
        probes = probes[np.isin(samples.domains.at(probes.locations), modelled)]
    probes = probes[np.lexsort(probes.locations.T)[at_most(len(probes), PROBES)]]
    distances = footprint.layout.nearest.distances(probes.locations)
    near = distances <= (max_distance or np.inf)
    probes = probes[near]
    if not len(probes):
        return Aim(footprint.layout, probes, np.zeros(0, bool))
    inside = footprint.covers(probes.locations, distances[near])
    return Aim(footprint.layout.toward(distances[near]), probes, inside)


def say_how_much_is_outside(share: float, samples: int) -> None:
    """Say what share of a map is extrapolated, with a warning if that is large."""
    text = f"{share:.0%} of the map lies outside the ground that the samples cover"
    if share >= _LARGELY and samples >= _ENOUGH_TO_OUTLINE:
        feedback.warn(f"{text}, where it is extrapolation. Add {option('footprint')} to leave that out.")
    elif share >= _WORTH_A_NOTE:
        feedback.note(f"{text}. {option('footprint')} leaves that out.")
