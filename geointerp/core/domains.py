"""Domains: parts of the ground that are estimated apart, with hard boundaries, in the plane or in space.

A locator says where they lie. It is called with locations, and answers with a domain's number for each, or -1.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.numerics.layout import Layout

if TYPE_CHECKING:
    from geointerp.geodata.grids.surfaces import Horizon
    from geointerp.geodata.types import Geometries

NO_DOMAIN = -1
Locator = Callable[[Floats], Integers]
# GEOS builds the index of a prepared shape at its first use, and crashes if two threads do so at once.
_PREPARED_SHAPES = threading.Lock()


@dataclass(frozen=True)
class Domains:
    """The domains' names, the domain of each sample, and the way to find that of any other place."""

    names: tuple[str, ...]  # one blank name if the ground is not divided
    of_samples: Integers
    locate: Locator | None = None
    column: str | None = None  # of the samples, if one names their domains

    @classmethod
    def undivided(cls, count: int) -> Domains:
        """Return one domain that holds all of ``count`` samples, and all the ground."""
        return cls(("",), np.zeros(count, np.int64))

    @property
    def is_divided(self) -> bool:
        """Whether the user asked for domains."""
        return self.names != ("",)

    def at(self, locations: Floats) -> Integers:
        """Return the number of the domain that holds each location."""
        if self.locate is None or not len(locations):
            return np.zeros(len(locations), np.int64)
        located = np.isfinite(locations).all(axis=1)
        if located.all():
            return self.locate(locations)
        numbers = np.full(len(locations), NO_DOMAIN)
        numbers[located] = self.at(locations[located])
        return numbers

    def sample_counts(self) -> Integers:
        """Return the number of samples in each domain."""
        return np.bincount(self.of_samples[self.of_samples != NO_DOMAIN], minlength=len(self.names))

    def may_have_ground(self, number: int) -> bool:
        """Return whether some place may be in a domain. One that samples draw has none without a sample."""
        return not isinstance(self.locate, LikeNearest) or number in self.locate.numbers

    def among(self, kept: Flags) -> Domains:
        """Return the same domains for some of the samples."""
        return replace(self, of_samples=self.of_samples[kept])

    def redrawn(self, locations: Floats) -> Domains:
        """Return the domains as the samples at ``locations`` alone would draw them, if it is samples that do."""
        if not isinstance(self.locate, LikeNearest):
            return self
        return replace(self, locate=LikeNearest.of(locations, self.of_samples))

    def named(self, numbers: Floats) -> np.ndarray:
        """Return the names of a layer's domains, which are numbered from 1, with None where it has none."""
        names = np.array([None, *self.names], object)
        return names[np.nan_to_num(numbers).astype(np.int64)]


def about_domain(name: str) -> AbstractContextManager[None]:
    """Put the domain's name, if it has one, on whatever is said, or goes wrong, inside the block."""
    return about(f"Domain {name}") if name else nullcontext()


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Put a subject before whatever is said, or goes wrong, inside the block."""
    prefix = f"{subject}: "
    try:
        with feedback.recording(quiet=True, show_progress=True) as heard:
            yield
    except InputError as error:
        raise InputError(prefix + error.cause, remedies=error.remedies) from None
    for text in heard.notes:
        feedback.note(prefix + text)
    for text in heard.warnings:
        feedback.warn(prefix + text)


@dataclass(frozen=True)
class LikeNearest:
    """Gives a place the domain of the nearest sample."""

    layout: Layout
    numbers: Integers

    @classmethod
    def of(cls, locations: Floats, numbers: Integers) -> LikeNearest:
        """Return the locator of those samples that have a domain."""
        known = numbers != NO_DOMAIN
        return cls(Layout(locations[known]), numbers[known])

    def __call__(self, locations: Floats) -> Integers:
        return self.numbers[self.layout.nearest_rows(locations)]


@dataclass(frozen=True)
class Prisms:
    """Polygons, each from above its base up to its top. Where they overlap, the first counts."""

    shapes: Geometries
    numbers: Integers
    spans: Floats  # (polygons, 2); infinite where there is no limit

    def __call__(self, locations: Floats) -> Integers:
        found = np.full(len(locations), NO_DOMAIN)
        xy = locations[:, :2]
        heights = locations[:, 2] if locations.shape[1] == 3 else np.zeros(len(locations))
        bounds = shapely.bounds(self.shapes)
        may_hold = (bounds[:, 2:] >= xy.min(axis=0)) & (bounds[:, :2] <= xy.max(axis=0))
        for i in np.flatnonzero(may_hold.all(axis=1)):
            base, top = self.spans[i]
            rows = np.flatnonzero((found == NO_DOMAIN) & (heights > base) & (heights <= top))
            with _PREPARED_SHAPES:
                shapely.prepare(self.shapes[i])
                inside = shapely.intersects_xy(self.shapes[i], *xy[rows].T)
            found[rows[inside]] = self.numbers[i]
        return found


@dataclass(frozen=True)
class Strata:
    """Layers between surfaces, from the top down. Where surfaces cross, the upper one cuts the lower off."""

    contacts: tuple[Horizon, ...]
    numbers: Integers

    def __call__(self, locations: Floats) -> Integers:
        found = np.full(len(locations), NO_DOMAIN)
        is_below = np.ones(len(locations), bool)
        for contact, number in zip(self.contacts, self.numbers, strict=False):
            elevations = contact.at(locations)
            found[is_below & (locations[:, 2] > elevations)] = number
            is_below &= locations[:, 2] <= elevations
        found[is_below] = self.numbers[-1]
        return found
