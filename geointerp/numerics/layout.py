"""How a survey's samples lie, and how far from them it is asked to estimate."""

from collections.abc import Callable
from copy import copy
from functools import cached_property

import numpy as np

from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.numerics.coverage import Coverage, coverage_of
from geointerp.numerics.declustering import cell_weights, even_spacing
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.holes import hole_centres, infer_holes
from geointerp.numerics.matching import Matched, Rung, matched
from geointerp.numerics.plane import at_most, diameter
from geointerp.numerics.points import Points
from geointerp.numerics.search import Neighborhood, Search
from geointerp.numerics.thinning import cell_numbers

PROBES = 4000
_OUTLINED = 4000
_HELD_OUT = 4000
_MOST_RUNGS = 9
_SPREAD_NEIGHBORS = 40
_ACROSS = 3.0
_FEWEST_HOLES = 5
_HOLES_IN_A_SEARCH = 6


class Layout:
    """Facts about how samples lie. Each is worked out when first asked for, and then shared by their engines."""

    def __init__(
        self,
        locations: Floats,
        asked: Floats | None = None,
        holes: Integers | None = None,
        *,
        has_many_targets: bool = True,
    ) -> None:
        self.locations = locations
        self._stated_holes = holes
        self.asked = asked  # the distances of some of the targets; None for the ground that the samples cover
        self.has_many_targets = has_many_targets  # so that work which they can share is worth doing
        self._holdouts: dict[bytes, Matched] = {}

    def toward(self, asked: Floats) -> "Layout":
        """Return a layout of the same samples, for targets at the distances ``asked``."""
        aimed = copy(self)
        aimed.asked = asked
        return aimed

    def of(self, locations: Floats, holes: Integers | None = None) -> "Layout":
        """Return a layout of these samples, for the same targets' distances."""
        is_same = locations is self.locations or np.array_equal(locations, self.locations)
        is_same &= holes is None or self._stated_holes is not None
        return self if is_same else Layout(locations, self.asked, holes, has_many_targets=self.has_many_targets)

    @cached_property
    def holes(self) -> Integers | None:
        """Each sample's hole, from 0. None in the plane, and where the samples are not in holes, or mostly in one."""
        if self.locations.shape[1] == 2:
            return None
        stated = infer_holes(self.locations) if self._stated_holes is None else self._stated_holes
        _, holes, sizes = np.unique(stated, return_inverse=True, return_counts=True)
        return holes if 1 < sizes.max() <= len(holes) / 2 and len(sizes) >= _FEWEST_HOLES else None

    def blocks(self, side: float, shift: float = 0.0) -> Integers:
        """Return the block of this side that each sample is hidden with. A hole goes whole with its centre's square."""
        if self.holes is None:
            return cell_numbers(self.locations, side, shift)
        return cell_numbers(hole_centres(self.locations, self.holes)[:, :2], side, shift)[self.holes]

    @cached_property
    def coverage(self) -> Coverage:
        """The ground that the samples cover."""
        return coverage_of(self.locations, _OUTLINED)

    @cached_property
    def nearest(self) -> Search:
        """A search for the one nearest sample."""
        return Search(self.locations, Neighborhood(count=1))

    @cached_property
    def probes(self) -> Floats:
        """Places spread over the covered ground. In space, each is level with a sample that is near it in plan."""
        places = self.coverage.scatter(PROBES)
        if self.locations.shape[1] == 2:
            return places
        some = self.locations[at_most(len(self.locations), 5 * PROBES)]
        near = Search(np.ascontiguousarray(some[:, :2]), Neighborhood(count=32)).query(places).rows
        picked = near[np.arange(PROBES), np.random.default_rng(0).integers(near.shape[1], size=PROBES)]
        return np.column_stack([places, some[picked, 2]])

    @cached_property
    def gaps(self) -> Floats:
        """How far the covered ground lies from the nearest sample."""
        return self.nearest.distances(self.probes)

    def nearest_rows(self, places: Floats) -> Integers:
        """Return the row of the sample that is nearest each place."""
        return self.nearest.apply(Points.at(places), lambda _, found: 1.0 * found.rows)[0].astype(np.int64)

    def samples_under(self, places: Floats) -> tuple[Flags, Integers]:
        """Return which places lie exactly on a sample, and on which."""
        on = self.nearest.distances(places) == 0
        return on, self.nearest_rows(places[on])

    @property
    def reach(self) -> float:
        """The distance from a sample beyond which next to none of the covered ground lies."""
        return max(float(np.quantile(self.gaps, 0.995)), 1.5 * self.coverage.margin)

    @property
    def area_side(self) -> float:
        """The side of the cells in which samples share the ground."""
        return max(1.5 * even_spacing(self.locations, len(self.locations)), 2 * float(np.quantile(self.gaps, 0.5)))

    @cached_property
    def areas(self) -> Floats:
        """The share of the ground that each sample stands for."""
        return cell_weights(self.locations, self.area_side)

    @cached_property
    def has_wide_gaps(self) -> bool:
        """Whether samples lie much nearer to each other than the ground between them does, as on lines and clusters."""
        return not self.singly.is_near_enough(self.gaps)

    @cached_property
    def spans_the_plane(self) -> bool:
        """False for a transect, whose scatter to either side is too small to fix a slope across it."""
        across = np.sqrt(max(np.linalg.eigvalsh(np.cov(self.locations[:, :2].T))[0], 0))
        return bool(across > 0.5 * np.quantile(self.gaps, 0.9))

    def spread_search(self, count: int = _SPREAD_NEIGHBORS) -> Neighborhood:
        """Return a search with no seams, which across wide gaps reaches the next line, cluster or hole."""
        if self.holes is not None:
            return Neighborhood(count=count, per_hole=-(-count // min(_HOLES_IN_A_SEARCH, int(self.holes.max()))))
        thinning = float(f"{np.quantile(self.gaps, 0.9):.2g}") if self.has_wide_gaps else None
        return Neighborhood(count=count, taper=True, thinning=thinning)

    @property
    def focus(self) -> Floats:
        """The distances that a choice should serve: those of the targets on covered ground, unless they are few."""
        if self.asked is None:
            return self.gaps
        within = self.asked[self.asked <= self.reach]
        return within if len(within) >= 0.1 * len(self.asked) else self.asked

    def matched(self, targets: Floats) -> Matched:
        """Return samples held out at distances like ``targets``."""
        if (key := targets.tobytes()) not in self._holdouts:
            rungs = self.rungs(targets, self.least_hidden, self.blocks, step=2)
            self._holdouts[key] = matched(rungs, targets)
        return self._holdouts[key]

    def matched_across(self, targets: Floats) -> Matched:
        """Return a hold-out for measuring errors, with some blocks large enough to leave only the next lines.

        A sample in a short cut in its line is predicted along that line, whose slope is known. A cell has no such help.
        """
        if self.least_hidden.is_near_enough(targets):
            return self.matched(targets)
        return self.matched(np.append(targets, _ACROSS * np.sort(targets[targets <= self.reach])[::2]))

    @cached_property
    def singly(self) -> Rung:
        """The rung that hides single samples."""
        return self.rung(0.0, np.arange(len(self.locations)))

    @cached_property
    def least_hidden(self) -> Rung:
        """The rung that hides single samples, or whole holes."""
        return self.singly if self.holes is None else self.rung(0.0, self.holes)

    def rungs(self, targets: Floats, first: Rung, grouped: Callable[[float], Integers], step: float) -> list[Rung]:
        """Return ``first``, and unless that will do, ``grouped(side)`` for blocks from too small to too large.

        The sides are powers of ``step`` times one length, so with a step of 2 each block lies within a larger one.
        """
        if first.is_near_enough(targets):
            return [first]
        largest = min(6 * float(np.quantile(targets, 0.95)), diameter(self.locations) / 2.5)
        smallest = max(float(np.quantile(targets, 0.3)), 2 * float(np.median(first.distances)))
        unit = 1.013 * float(np.quantile(self.gaps, 0.9))  # a little off, to keep the edges from following a grid
        top = int(np.floor(np.log(largest / unit) / np.log(step)))
        bottom = int(np.clip(np.ceil(np.log(smallest / unit) / np.log(step)), top - _MOST_RUNGS, top - 1))
        found = (self.rung(side, grouped(side)) for side in unit * float(step) ** np.arange(bottom, top + 1))
        return [first, *(rung for rung in found if len(rung.rows))]

    def rung(self, side: float, groups: Integers) -> Rung:
        """Return the rung that hides these groups, which are blocks of this side unless it is 0."""
        rows = at_most(len(groups), _HELD_OUT)
        if side:  # hiding most of a survey would say nothing about its map
            numbers, sizes = np.unique(groups[rows], return_counts=True)
            rows = rows[np.isin(groups[rows], numbers[sizes <= len(rows) / 2])]
        distances = self.nearest.distances(self.locations[rows], Holdout.by(groups, rows))
        return Rung(side, groups, rows, distances, self.areas[rows] / (self.areas[rows].sum() or 1))
