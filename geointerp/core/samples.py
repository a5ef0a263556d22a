"""Samples: one value at its places, with all else that a model is fitted to."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from geointerp import feedback
from geointerp.core.domains import Domains, Locator
from geointerp.engines.cokriging.readings import Readings
from geointerp.engines.cokriging.screening import at_shared_places
from geointerp.geodata.survey.covariates import Covariate
from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.arrays import Flags, Floats
from geointerp.numerics.declustering import Declustering, decluster
from geointerp.numerics.layout import PROBES, Layout
from geointerp.numerics.plane import at_most
from geointerp.numerics.points import Points

LITTLE_TO_GAIN = (
    "The secondaries were measured only where the value was, and not at the targets, so there is little to gain from "
    "them. Co-kriging pays where a secondary has more places than the value."
)


@dataclass(frozen=True, kw_only=True)
class Samples(Survey):
    """A survey as it was read, with its covariates, faults, secondaries, domains and weights.

    Each value has its own, since blanks and repeats differ from one column to the next.
    """

    points: Points  # the locations with their covariates and holes, as engines take them
    domains: Domains
    covariates: Sequence[Covariate] = ()
    faults: Floats | None = None
    secondary: Sequence[Readings] = ()
    # By the secondary's name, where its readings have logged domains. The others take the domain of their place.
    secondary_domains: Mapping[str, Locator] = field(default_factory=dict)
    decluster: bool | float = False  # True to search for the size of the cells, or that size

    @classmethod
    def of(cls, survey: Survey, covariate_values: Floats | None = None, **others: Any) -> Self:
        """Return the samples of a survey. Unless ``others`` say so, they are in one domain."""
        read = {each.name: getattr(survey, each.name) for each in fields(Survey)}
        points = replace(Points.at(survey.locations, covariate_values), holes=survey.holes)
        others.setdefault("domains", Domains.undivided(len(points)))
        return cls(**read, points=points, **others)

    @property
    def dimensions(self) -> int:
        """The number of coordinates: 2 or 3."""
        return self.points.dimensions

    @cached_property
    def layout(self) -> Layout:
        """How the samples lie."""
        return Layout(self.points.locations, holes=self.holes)

    @cached_property
    def declustering(self) -> Declustering:
        """The weights behind every declustered figure of a job, and the size of their cells.

        Unless declustering was asked for, the cells follow the spacing of the samples, whatever their values.
        """
        if not self.decluster:
            return Declustering(self.layout.area_side, self.layout.areas)
        return decluster(self.locations, self.values, None if self.decluster is True else self.decluster)

    @property
    def covariate_columns(self) -> list[str]:
        """The names of the covariates that are columns of the layer."""
        return [each.source for each in self.covariates if not each.is_raster]

    @property
    def labels(self) -> list[str]:
        """A name for each coordinate, and for each column of the covariates."""
        axes = ["x", "y", "z"][: self.dimensions]
        return axes + [label for each in self.covariates for label in each.labels]

    def among(self, kept: Flags) -> Self:
        """Return some of the samples."""
        return replace(super().among(kept), points=self.points[kept], domains=self.domains.among(kept))

    def within(self, domain: int) -> Self:
        """Return the samples and the secondary readings of one domain."""
        if not self.domains.is_divided:
            return self
        kept = self.domains.of_samples == domain
        summary = self.summary
        if not kept.all():
            summary = {**summary, "elsewhere": int((~kept).sum())}
        secondary = []
        for readings in self.secondary:
            locate = self.secondary_domains.get(readings.name, self.domains.at)
            secondary.append(readings.only(locate(readings.points.locations) == domain))
        return replace(self.among(kept), summary=summary, secondary=secondary)

    def without_covariates(self) -> Self:
        """Return the samples for a method that takes no covariates."""
        return replace(self, points=self.points.without_covariates(), covariates=())

    def toward(self, targets: Floats | None) -> Self:
        """Return the samples with secondaries that know where estimates are wanted, and say what those can add.

        That decides which readings a validation hides. None stands for the ground that the samples cover.
        """
        if not self.secondary:
            return self
        if targets is not None:
            targets = targets[np.isfinite(targets).all(axis=1)]
            targets = targets[np.lexsort(targets.T)[at_most(len(targets), PROBES)]]
        has_other_places = False
        for each in self.secondary:
            shared = len(at_shared_places(each, self.points.locations, self.values)[0])
            feedback.note(
                f"The secondary {each.name!r} has {len(each.values):,} readings, {shared:,} of them at samples."
            )
            has_other_places |= shared < len(each.values)
        if not has_other_places:
            feedback.note(LITTLE_TO_GAIN)
        return replace(self, secondary=[replace(each, targets=targets) for each in self.secondary])
