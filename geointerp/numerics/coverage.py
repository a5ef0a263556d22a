"""The ground that samples cover, in plan: their Delaunay triangles, less those that span an unusual void.

A triangle's size is half its longest side. Between survey lines that is half their spacing, however close the readings
along them, so lines make one piece; a bay, a lake or the land between two sites is a lone void, and is cut out.
"""

from dataclasses import dataclass, replace

import numpy as np

from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import at_most, diameter
from geointerp.numerics.thinning import cell_numbers, one_per_cell

# A size of void is part of the survey's pattern if triangles at least that large would fill this many such circles.
_RECURRING = 3.0
# Among random samples, one triangle in a million is this many times the usual size.
_UNUSUAL = 2.5
_MARGIN = 0.7  # of the usual size: half the spacing of a square grid


@dataclass(frozen=True)
class Coverage:
    """The pieces that make up the covered ground."""

    triangles: Floats  # (m, 3, 2)
    voids: Floats  # the triangles that were cut out
    links: Floats  # (k, 2, 2): short sides that belong to no kept triangle, as along a lone transect
    points: Floats  # the samples, or some of them
    margin: float  # by which all of these are widened
    is_whole: bool  # whether every sample had a part in it

    def scatter(self, count: int) -> Floats:
        """Return places spread evenly over the covered ground."""
        generator = np.random.default_rng(0)
        areas = _areas(self.triangles)
        strips = 2 * self.margin * np.hypot(*(self.links[:, 1] - self.links[:, 0]).T)
        pieces = np.concatenate([self.triangles, self.links[:, [0, 1, 1]], self.points[:1, None].repeat(3, axis=1)])
        sizes = np.concatenate([areas, strips, [1e-300]])
        chosen = generator.choice(len(pieces), count, p=sizes / sizes.sum())
        places = np.einsum("ij,ijk->ik", generator.dirichlet((1, 1, 1), count), pieces[chosen])
        is_on_link = chosen >= len(areas)
        offsets = generator.uniform(-0.7, 0.7, (count, 2)) * self.margin
        places[is_on_link] += offsets[is_on_link]
        return places

    def scatter_in_voids(self, count: int) -> Floats:
        """Return places spread evenly over the triangles that were cut out."""
        return replace(self, triangles=self.voids, links=self.links[:0]).scatter(count)


def coverage_of(locations: Floats, most: int) -> Coverage:
    """Return the covered ground, from at most about ``most`` of the samples, which bounds the cost and the detail."""
    import shapely

    points, cell = _thinned(locations[:, :2], most)
    pieces = shapely.delaunay_triangles(shapely.linestrings(np.vstack([points, points[:1]])))
    triangles = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3]
    sides = np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=2)
    if not len(triangles):  # all in one line, along which they are sorted
        sides = np.stack([points[:-1], points[1:]], axis=1)[:, None]
    lengths = np.linalg.norm(sides[:, :, 1] - sides[:, :, 0], axis=2)
    sizes = lengths.max(axis=1) / 2
    usual = _usual_size(sizes[: len(triangles)], _areas(triangles)) or _usual_step(points)
    kept = (sizes <= _UNUSUAL * usual) & (len(triangles) > 0)
    short = sides[~kept][lengths[~kept] <= 2 * _UNUSUAL * usual]
    others = sides[kept].reshape(-1, 2, 2)[:, ::-1]
    inner = {side.tobytes() for side in others[np.isin(others[:, 0, 0], short[:, 0, 0])]}
    links = short[[side.tobytes() not in inner for side in short]].reshape(-1, 2, 2)
    return Coverage(
        triangles[kept[: len(triangles)]],
        triangles[~kept[: len(triangles)]],
        links,
        points,
        max(_MARGIN * usual, 1.3 * cell),
        not cell,
    )


def _thinned(xy: Floats, most: int) -> tuple[Floats, float]:
    """Return distinct points in a fixed order, and the side of the cells that they stand for."""
    if len(xy) <= most:
        return np.unique(xy, axis=0), 0.0
    pilot = xy[at_most(len(xy), 20 * most)]
    side = diameter(xy) / most
    while (occupied := 1 + np.count_nonzero(np.diff(np.sort(cell_numbers(pilot, side))))) > most:
        side *= max(1.2, np.sqrt(occupied / most))
    return np.unique(xy[one_per_cell(xy, side)], axis=0), side


def _areas(triangles: Floats) -> Floats:
    first = triangles[:, 1] - triangles[:, 0]
    second = triangles[:, 2] - triangles[:, 0]
    return np.abs(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2


def _usual_size(sizes: Floats, areas: Floats) -> float:
    """Return the median size by area, among triangles of a size that recurs; zero if too few show a pattern."""
    order = np.argsort(-sizes, kind="stable")
    sizes = sizes[order]
    areas = areas[order]
    circles = np.cumsum(areas / (np.pi * sizes**2))
    if not len(sizes) or circles[-1] < 0.02 * min(len(sizes), 50):  # slivers along one line
        return 0.0
    recurring = circles >= min(_RECURRING, circles[-1] / 4)
    ground = np.cumsum(areas[recurring])
    return float(sizes[recurring][np.searchsorted(ground, ground[-1] / 2)])


def _usual_step(points: Floats) -> float:
    """For samples along a line, return the size that a square grid would have, at the median step by length."""
    centred = points - points.mean(axis=0)
    steps = np.sort(np.diff(np.sort(centred @ np.linalg.eigh(centred.T @ centred)[1][:, -1])))
    if not len(steps):
        return 1.0
    steps = steps[: max(1, len(steps) - 2)]  # a long step or two are breaks in the line
    return float(steps[np.searchsorted(np.cumsum(steps), steps.sum() / 2)] / np.sqrt(2))
