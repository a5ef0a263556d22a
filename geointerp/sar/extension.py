"""Grow a lattice past its edges.

The new cells are gaps like any other. Past the two far edges of one model, their conditional mean is the paper's
recursion (equations 19 to 24), and their variance is the cumulated squared impulse response.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.numerics.arrays import Flags
from geointerp.remedies import option
from geointerp.sar.blend import Blend
from geointerp.sar.cells import Cells, Reframed, Shape, Window, overlap, shape_of, whole, within
from geointerp.sar.filling import coarse_settings
from geointerp.sar.holes import WANTED, map_holes
from geointerp.sar.model import OPPOSITE, SarModel
from geointerp.sar.selection import Settings
from geointerp.sar.tiles import STEP, CoarseSurface, GapSolver, Solved, Solver, decimated, paste
from geointerp.sar.trials import margin_trials
from geointerp.sar.tuning import Tuned, choose_blend, measure

_RUNAWAY = 1.02  # growth a cell, beyond what a fit to a smooth but steady surface shows


def extended_frame(shape: Shape, sides: Collection[str], width: int) -> Window:
    """The grown lattice, in the rows and columns of the original."""
    north, east, south, west = (width * (side in sides) for side in ("north", "east", "south", "west"))
    return slice(-north, shape[0] + south), slice(-west, shape[1] + east)


@dataclass(frozen=True, kw_only=True)
class Extension:
    cells: Cells
    width: int
    source: Settings | SarModel
    errors: bool
    calibrated: bool

    def plan(self, sides: Collection[str]) -> Solver:
        """Fit and tune, and return the solver of the grown lattice."""
        blend = choose_blend(self.cells, self.source, margin_trials(self.cells, sides, self.width))
        model = blend.models[0]
        near = [side for side in sides if side[0] in model.origin]
        far = [side for side in sides if side not in near]
        if len(blend.models) > 1 or model.edges == "unknown" or not near:
            return self._part(blend, sides)
        # A model whose edges equal the mean says nothing of its two near sides: the opposite corner has to reach them.
        _require_stable(blend)
        opposite = self._opposite(model)
        if not far:
            return self._part(opposite, near)
        with feedback.recording(quiet=True):
            corners = self._part(Blend((replace(model, edges="unknown"),)), sides)
        parts = [(self._part(blend, far), far), (self._part(opposite, near), near)]
        frame = extended_frame(self.cells.shape, sides, self.width)
        placed = [(part, within(extended_frame(self.cells.shape, own, self.width), frame)) for part, own in parts]
        return _Patchwork(corners, placed)

    def _opposite(self, model: SarModel) -> Blend:
        origin = OPPOSITE[model.origin]
        feedback.note(f"{model} cannot reach the sides next to its origin, so those are grown from {origin}.")
        if isinstance(self.source, SarModel):
            return Blend((replace(model, origin=origin),))
        return choose_blend(self.cells, replace(self.source, order=model.order, origin=origin), [])

    def _part(self, blend: Blend, sides: Collection[str], *, with_gaps: bool = False) -> GapSolver:
        _require_stable(blend)
        tuned = measure(blend, margin_trials(self.cells, sides, self.width), calibrated=self.calibrated and self.errors)
        frame = extended_frame(self.cells.shape, sides, self.width)
        grown, original = Reframed(self.cells, frame), within(whole(self.cells.shape), frame)

        def is_new(window: Window) -> Flags:
            new = np.ones(shape_of(window), bool)
            new[within(overlap(window, original), window)] = False
            return new

        def coarsen() -> CoarseSurface:
            width = self.width // STEP + 2
            coarse = replace(self, cells=decimated(self.cells), width=width, source=coarse_settings(self.source))
            blend = choose_blend(coarse.cells, coarse.source, margin_trials(coarse.cells, sides, width))
            top, left = (STEP * part.start for part in extended_frame(coarse.cells.shape, sides, width))
            corner = original[0].start + top, original[1].start + left
            return CoarseSurface(coarse._part(blend, sides, with_gaps=True), corner)

        if with_gaps:
            state = map_holes(grown, enclosed_only=False)
            return GapSolver(grown, lambda window: state[window] == WANTED, tuned, coarsen, errors=self.errors)
        return GapSolver(grown, is_new, tuned, coarsen, errors=self.errors)


@dataclass(frozen=True)
class _Patchwork:
    """``base``, overlaid with other solvers that each cover a window of it."""

    base: Solver
    parts: list[tuple[GapSolver, Window]]

    @property
    def shape(self) -> Shape:
        return self.base.shape

    @property
    def tuned(self) -> Tuned:
        return self.parts[0][0].tuned

    def solve(self, window: Window) -> Solved:
        base = self.base.solve(window)
        solved = Solved(base.estimate.copy(), base.std_error.copy(), base.filled.copy())
        for part, frame in self.parts:
            shared = overlap(window, frame)
            if min(shape_of(shared)):
                paste(part.solve(within(shared, frame)), solved, within(shared, window))
        return solved


def _require_stable(blend: Blend) -> None:
    """One unstable corner would explode. In a blend, each corner is held in check by the opposite one."""
    worst = max(blend.models, key=lambda model: model.root_modulus)
    if len(blend.models) == 1 and not worst.is_stable:
        raise InputError(
            f"{worst} is unstable (its root modulus, {worst.root_modulus:.4g}, is not below 1), so an extension would "
            f"explode. Leave out {option('model')} and {option('origin')} to blend the four corners, or try another "
            f"{option('order')}."
        )
    if worst.root_modulus > _RUNAWAY and not blend.persistent:
        feedback.warn(
            f"{worst} is unstable (root modulus {worst.root_modulus:.4g}). The other corners hold it in check, but "
            "the values may have a runaway trend that the extension does not follow."
        )
