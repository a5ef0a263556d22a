"""The moving neighbourhood that every local method shares."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from geointerp.errors import InputError, LimitError
from geointerp.numerics.arrays import Floats, Integers, digest
from geointerp.numerics.compiled import kernel
from geointerp.numerics.ellipsoid import Ellipsoid
from geointerp.numerics.faults import fault_tree
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.holes import infer_holes
from geointerp.numerics.kdtree import Tree, build_tree
from geointerp.numerics.plane import hilbert_order
from geointerp.numerics.points import Points
from geointerp.numerics.selection import Candidates, Neighbors, Rule, Samples, Targets, select_neighbors
from geointerp.numerics.sharing import Topic, shared
from geointerp.numerics.thinning import thinning_levels
from geointerp.numerics.threads import in_parallel, slices
from geointerp.remedies import aside, option

MAX_NEIGHBORS = 1000
# Sectors and faults pass samples over. The search gives up after this many times the count, or the least.
_REACH = 16
_LEAST_SEARCHED = 512
_ENTRIES_PER_CHUNK = 100_000


def most_searched(count: int) -> int:
    """Return how many of the nearest samples a search for ``count`` looks at, before it gives up."""
    return max(_LEAST_SEARCHED, _REACH * count)


@dataclass(frozen=True, kw_only=True)
class Neighborhood:
    """Which samples a local method uses for a target.

    ``count`` nearest samples (None: the method's default), no further than ``radius`` along the major axis of the
    ellipse that ``azimuth`` and ``ratio`` give (None: the variogram's, or a circle). With ``sectors``, each gives an
    equal share at most. ``taper`` fades samples out toward the edge. A target with fewer than ``minimum`` gets no
    estimate. ``thinning`` is for readings along lines: the further away they are, the fewer are used, down to one
    in each square of that side, so that the search reaches the next lines.

    In space, ``plunge``, ``roll`` and ``vertical_ratio`` make the ellipse an ellipsoid, whose ``octants`` can each give
    an equal share at most. Only the nearest ``per_hole`` samples of a hole are offered, and a target whose samples
    come from fewer than ``min_holes`` gets no estimate.
    """

    count: int | None = None
    minimum: int = 1
    radius: float | None = None
    sectors: int = 1
    azimuth: float | None = None
    ratio: float | None = None
    taper: bool = False
    thinning: float | None = None
    plunge: float = 0.0
    roll: float = 0.0
    vertical_ratio: float = 1.0
    octants: bool = False
    per_hole: int | None = None
    min_holes: int = 1

    def __post_init__(self) -> None:
        if self.count is not None and self.count > MAX_NEIGHBORS:
            raise LimitError(f"A neighbourhood holds at most {MAX_NEIGHBORS:,} samples, not {self.count:,}. Use fewer.")
        if min(self.minimum, self.sectors, 1 if self.count is None else self.count) < 1:
            raise InputError("The number of neighbours, their minimum and the number of sectors must be at least 1.")
        if self.count is not None and self.minimum > self.count:
            raise InputError(
                f"{option('min_neighbors', self.minimum)} is more than the {self.count} neighbours searched for."
            )
        if (self.radius is not None and not self.radius > 0) or (self.ratio is not None and not 0 < self.ratio <= 1):
            raise InputError("The search radius must be above 0, and the search ratio (minor / major) in (0, 1].")
        if (self.azimuth is None) != (self.ratio is None):
            raise InputError(f"A search ellipse needs both {option('search_azimuth')} and {option('search_ratio')}.")
        if self.taper and self.sectors > 1:
            raise InputError(
                f"{option('taper')} cannot smooth the steps where samples change sector. Use it without "
                f"{option('sectors')}."
            )
        if self.thinning is not None and not (self.thinning > 0 and self.radius is None and self.sectors == 1):
            raise InputError(
                f"{option('thinning')} must be above 0, and cannot be used with {option('radius')} or "
                f"{option('sectors')}."
            )
        self._check_space()

    def _check_space(self) -> None:
        if not 0 < self.vertical_ratio <= 1 or min(self.min_holes, 1 if self.per_hole is None else self.per_hole) < 1:
            raise InputError("The search's vertical ratio must be in (0, 1], and its limits on holes at least 1.")
        if (self.plunge or self.roll) and self.azimuth is None:
            raise InputError(
                f"{option('search_plunge')} and {option('search_roll')} need {option('search_azimuth')} and "
                f"{option('search_ratio')}."
            )
        if self.octants and (self.sectors > 1 or self.taper or self.thinning):
            raise InputError(
                f"{option('octants')} cannot be used with {option('sectors')}, {option('taper')} or "
                f"{option('thinning')}."
            )
        if self.count is not None and self.min_holes > self.count:
            raise InputError(
                f"{option('min_holes', self.min_holes)} is more than the {self.count} neighbours searched for."
            )

    @property
    def ellipsoid(self) -> Ellipsoid | None:
        """The shape of the search; None if none is stated."""
        if self.ratio is None and self.vertical_ratio == 1:
            return None
        return Ellipsoid(self.azimuth or 0, self.plunge, self.roll, self.ratio or 1, self.vertical_ratio)

    @property
    def counts_holes(self) -> bool:
        """Whether the search must know each sample's hole."""
        return self.per_hole is not None or self.min_holes > 1

    @property
    def leaves_the_choice(self) -> bool:
        """Whether it says neither how many samples to take nor how to spread them."""
        return self.count is None and self.sectors == 1 and not (self.octants or self.taper or self.thinning)

    @property
    def needs_space(self) -> bool:
        """Whether it has a setting that means nothing in the plane."""
        return self.octants or self.counts_holes or not (self.ellipsoid or Ellipsoid()).is_planar

    def shaped_like(self, ellipsoid: Ellipsoid) -> "Neighborhood":
        """Return this neighbourhood with the ellipsoid's shape, unless it states a shape of its own."""
        return self if self.ellipsoid or ellipsoid.is_round else replace(self, **ellipsoid._asdict())


class Search:
    """Finds neighbours, in the plane or in space. A target's answer never depends on which others are asked for."""

    def __init__(
        self, locations: Floats, neighborhood: Neighborhood, faults: Floats | None = None, holes: Integers | None = None
    ) -> None:
        self.neighborhood = neighborhood
        hood = neighborhood
        if hood.needs_space and locations.shape[1] == 2:
            raise InputError(f"Octants, limits on holes and a search ellipsoid need three dimensions{aside('z')}.")
        if holes is None and hood.counts_holes:
            holes = infer_holes(locations)
        self._holes = holes
        sectors = 8 if hood.octants else int(hood.sectors)
        self.size = min(hood.count or MAX_NEIGHBORS, len(locations))
        self._origin = locations.min(axis=0)
        self._frame = None if hood.ellipsoid is None else hood.ellipsoid.frame(locations.shape[1])
        # A shaped search has its variogram's shape, which no other fit or field shares.
        self._name = None if self._frame is not None else digest(locations)

        def built() -> Tree:
            return build_tree(self._reduced(locations), _factors(locations, hood.thinning))

        tree = shared(Topic.GEOMETRY, lambda: (self._name, hood.thinning), built) if self._name else built()
        if faults is not None or holes is not None:
            self._name = self._name and digest(locations, *(each for each in (faults, holes) if each is not None))
        self._limited_holes = 0
        if holes is not None and hood.per_hole:
            tree = tree._replace(holes=holes[tree.rows], per_hole=hood.per_hole)
            self._limited_holes = holes.max() + 1
        on_map = tree.points if self._frame is None else np.ascontiguousarray(locations[tree.rows])
        self._samples = Samples(tree, on_map, fault_tree(faults))
        self._rule = Rule(
            radius=float(hood.radius or np.inf),
            sectors=sectors,
            quota=-(-int(hood.count or self.size) // sectors),
            most_offered=min(len(locations), most_searched(self.size)),
            taper=bool(hood.taper),
            octants=bool(hood.octants),
        )

    def query(self, targets: Floats, holdout: Holdout | None = None, below: Integers | None = None) -> Neighbors:
        """Return each target's neighbours.

        It leaves out what ``holdout`` hides from each target, and the rows from ``below`` on. It is quickest if each
        target lies near the one before.
        """
        if self._name is None or holdout is not None or below is not None:
            return self._query(targets, holdout, below)
        return shared(
            Topic.NEIGHBORS, lambda: (self._name, self.neighborhood, digest(targets)), lambda: self._query(targets)
        )

    def _query(self, targets: Floats, holdout: Holdout | None = None, below: Integers | None = None) -> Neighbors:
        many = len(targets)
        targets = np.require(targets, float, ["C", "W"])
        found = Neighbors.for_targets(many, self.size)
        excluded = np.full(many, -1 if holdout is None else holdout.rows, np.int64)
        limits = np.full(many, len(self._samples.locations) if below is None else below, np.int64)
        asked = Targets(self._reduced(targets), targets, excluded, limits, *_hidden_groups(holdout, many))
        select_neighbors(self._samples, asked, self._rule, Candidates.for_rule(self._rule, self._limited_holes), found)
        if self.neighborhood.minimum > 1:
            found.count[found.count < self.neighborhood.minimum] = 0
        if self.neighborhood.min_holes > 1:
            found.count[self.holes_among(found) < self.neighborhood.min_holes] = 0
        return found

    def holes_among(self, found: Neighbors) -> Integers:
        """Return how many holes each target's neighbours come from."""
        return found.count if self._holes is None else _distinct(self._holes, found)

    def apply(
        self, targets: Points, work: Callable[[Points, Neighbors], Floats], holdout: Holdout | None = None
    ) -> Floats:
        """Call ``work(some targets, their neighbours)`` on all cores, and return its columns of results as rows."""
        order = hilbert_order(targets.locations)

        def solve(part: slice) -> Floats:
            some = targets[order[part]]
            return work(some, self.query(some.locations, None if holdout is None else holdout[order[part]]))

        parts = slices(len(targets), max(8, min(8192, _ENTRIES_PER_CHUNK // self.size))) or [slice(0, 0)]
        inverse = np.empty_like(order)
        inverse[order] = np.arange(len(order))
        return np.concatenate(in_parallel(solve, parts)).take(inverse, axis=0).T

    def distances(self, targets: Floats, holdout: Holdout | None = None) -> Floats:
        """Return each target's distance to the nearest sample; infinite where none is in reach."""

        def nearest(_: Points, found: Neighbors) -> Floats:
            return np.where(found.count[:, None] > 0, found.squared[:, :1], np.inf)

        return np.sqrt(self.apply(Points.at(targets), nearest, holdout)[0])

    def _reduced(self, locations: Floats) -> Floats:
        """Return coordinates in which the search ellipse is a circle. BLAS is avoided, as it rounds by position."""
        if self._frame is None:
            return np.require(locations, float, ["C", "W"])
        offsets = [column - origin for column, origin in zip(locations.T, self._origin, strict=True)]
        return np.column_stack([sum(map(np.multiply, offsets, row)) for row in self._frame])


@kernel
def _distinct(holes: Integers, found: Neighbors) -> Integers:
    counts = np.zeros(len(found.count), np.int64)
    last_seen = np.full(holes.max() + 1, -1)
    for t in range(len(counts)):
        for i in range(found.count[t]):
            hole = holes[found.rows[t, i]]
            counts[t] += last_seen[hole] != t
            last_seen[hole] = t
    return counts


def _factors(locations: Floats, thinning: float | None) -> Floats | None:
    """A sample that only fills in a grid half as wide counts as twice as far away."""
    return None if thinning is None else 4.0 ** thinning_levels(locations, thinning)


def _hidden_groups(holdout: Holdout | None, targets: int) -> tuple[Integers, Integers, Integers]:
    if holdout is None or holdout.groups is None or holdout.grouping is None:
        return np.full(targets, -1, np.int64), np.zeros(targets, np.int64), np.zeros((1, 1), np.int64)
    return holdout.groups[holdout.grouping, holdout.rows], holdout.grouping, holdout.groups
