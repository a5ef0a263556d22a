"""Points in rows and columns, such as field plots or blast holes, as a lattice. Rows may be turned or staggered."""

from dataclasses import dataclass

import numpy as np
from rasterio.transform import Affine
from scipy.spatial import KDTree

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.grids.lattice import Lattice, array_lattice
from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.arrays import Floats, Integers
from geointerp.remedies import command, option

_TOLERANCE = 0.25  # how far a point may lie from its node, in cells
_LINE_GAP = 0.3  # the empty stretch that parts two rows or columns, as a share of the usual distance between points
_LEAST_FULL = 0.05


@dataclass(frozen=True)
class _Placement:
    nodes: Integers  # the column and row of each point
    transform: Affine
    offsets: Floats  # from each point to its node, in cells


def point_lattice(xy: Floats, survey: Survey) -> Lattice:
    """One cell for each node of the lattice that ``xy``, the survey's own coordinates, lie on."""
    if len(xy) < 4:
        raise InputError(f"A lattice of {feedback.counted(len(xy), 'point')} is too small to fit.")
    distances, nearest = (found[:, 1] for found in KDTree(xy).query(xy, k=2))
    steps = xy[nearest] - xy
    placements = [_place(xy, angle, float(np.median(distances))) for angle in _likely_angles(steps)]
    least = min(each.offsets.max() for each in placements)
    good_enough = max(least, min(2 * least + 1e-6, _TOLERANCE))
    placed = next(each for each in placements if each.offsets.max() <= good_enough)
    _check(placed, survey)
    columns, rows = placed.nodes.T
    values = np.full((rows.max() + 1, columns.max() + 1), np.nan)
    values[rows, columns] = survey.values
    _describe(placed, values)
    return array_lattice(values, transform=placed.transform, crs=survey.source_crs, name=survey.name)


def _likely_angles(steps: Floats) -> list[float]:
    """No turn at all, then the mean direction of the steps to nearest neighbours under each likely symmetry."""
    directions = np.arctan2(steps[:, 1], steps[:, 0])
    means = [float(np.angle(np.exp(1j * folds * directions).sum())) / folds for folds in (4, 2, 6)]
    return [0.0, *((angle + np.pi / 4) % (np.pi / 2) - np.pi / 4 for angle in means)]


def _place(xy: Floats, angle: float, spacing: float) -> _Placement:
    """Number the lines along two axes, then fit the lattice to all the points."""
    centre = xy.mean(axis=0)
    axes = np.array([[np.cos(angle), np.sin(angle)], [np.sin(angle), -np.cos(angle)]])  # along a row; down a column
    along = (xy - centre) @ axes.T
    nodes = np.column_stack([_line_numbers(each, spacing) for each in along.T])
    centred = nodes - nodes.mean(axis=0)
    if angle and np.linalg.matrix_rank(centred) == 2:
        basis = np.linalg.lstsq(centred, xy - centre, rcond=None)[0]
    else:
        spread = (centred**2).sum(axis=0)
        basis = (
            axes * np.where(spread > 0, (centred * along).sum(axis=0) / np.maximum(spread, 1e-300), spacing)[:, None]
        )
    if len(np.unique(nodes.sum(axis=1) % 2)) == 1 and nodes.max(axis=0).all():
        # A staggered pattern takes every other node. Slanting the columns gives each of its points a cell.
        slant = nodes[:, 0] + nodes[:, 1]
        nodes = np.column_stack([(slant - slant.min()) // 2, nodes[:, 1]])
        basis = np.array([2 * basis[0], basis[1] - basis[0]])
        centred = nodes - nodes.mean(axis=0)
    corner = centre - (nodes.mean(axis=0) + 0.5) @ basis
    offsets = np.abs((xy - centre) @ np.linalg.pinv(basis) - centred).max(axis=1)
    return _Placement(nodes, Affine(*basis[:, 0], corner[0], *basis[:, 1], corner[1]), offsets)


def _line_numbers(places: Floats, spacing: float) -> Integers:
    """Which of the evenly spaced lines each place is on. Lines may be absent."""
    order = np.argsort(places)
    line = np.empty(len(places), int)
    line[order] = np.concatenate([[0], np.cumsum(np.diff(places[order]) > _LINE_GAP * spacing)])
    gaps = np.diff(np.bincount(line, places) / np.bincount(line))
    if not gaps.size:
        return line
    step = np.median(gaps[gaps < 1.5 * np.quantile(gaps, 0.25)])
    return np.concatenate([[0], np.cumsum(np.round(gaps / step))]).astype(int)[line]


def _check(placed: _Placement, survey: Survey) -> None:
    count, astray = len(placed.nodes), placed.offsets > _TOLERANCE
    if astray.any():
        raise InputError(
            f"The points are not on a regular lattice: {astray.sum():,} of {count:,} lie more than a quarter of a cell "
            f"from a node (the furthest is row {survey.rows[placed.offsets.argmax()]}). {_needs_a_lattice()}"
        )
    _, node, sharing = np.unique(placed.nodes, axis=0, return_inverse=True, return_counts=True)
    if sharing.max() > 1:
        first, second = survey.rows[node.ravel() == sharing.argmax()][:2]
        raise InputError(
            f"The points are not on a regular lattice: rows {first} and {second} fall in one cell. Merge repeats with "
            f"{option('duplicate_tolerance')}. {_needs_a_lattice()}"
        )
    if count < _LEAST_FULL * np.prod(placed.nodes.max(axis=0) + 1.0):
        raise InputError(f"The points are not on a regular lattice, or fill under 5% of one. {_needs_a_lattice()}")


def _describe(placed: _Placement, values: Floats) -> None:
    across = np.hypot(placed.transform.a, placed.transform.d)
    down = abs(placed.transform.determinant) / across
    turn = np.degrees(np.arctan2(placed.transform.d, placed.transform.a))
    turned = f", turned {abs(turn):.1f}° {'anticlockwise' if turn > 0 else 'clockwise'}" if turn else ""
    feedback.note(
        f"The points form {len(values):,} rows {down:.6g} apart and {values.shape[1]:,} columns {across:.6g} apart"
        f"{turned}, with {feedback.counted(int(np.isnan(values).sum()), 'empty cell')}."
    )
    if moved := int((placed.offsets > 0.01).sum()):
        feedback.note(
            f"Moved {feedback.counted(moved, 'point')} to a node, by up to {placed.offsets.max():.0%} of a cell."
        )


def _needs_a_lattice() -> str:
    return f"SAR needs evenly spaced rows and columns; for other layouts use {command('map', 'interpolate')}."
