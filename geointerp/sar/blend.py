"""The Gaussian field that gaps are filled under: one SAR model, or the weighted precision of several corners."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Condition
from typing import Any

import numpy as np
from scipy import ndimage

from geointerp.numerics.arrays import Flags, Floats
from geointerp.numerics.memory import require_memory
from geointerp.remedies import option
from geointerp.sar.cells import Shape
from geointerp.sar.dissection import solve_unknown
from geointerp.sar.model import Lag, SarModel, described
from geointerp.sar.precision import cell_kinds, precision_stencils, stand_in


class _Allowance:
    """Makes large solves wait for one another, so that memory does not grow with the number of threads."""

    def __init__(self, size: float) -> None:
        self._size, self._taken, self._changed = size, 0, Condition()

    @contextmanager
    def held(self, size: int) -> Iterator[None]:
        with self._changed:
            self._changed.wait_for(lambda: not self._taken or self._taken + size <= self._size)
            self._taken += size
        try:
            yield
        finally:
            with self._changed:
                self._taken -= size
                self._changed.notify_all()


_solver_memory = _Allowance(1e9)


@dataclass(frozen=True, kw_only=True)
class Conditional:
    """A window with its gaps solved."""

    estimate: Floats
    std_error: Floats  # given the window's other cells
    inherited: Floats  # what the errors of those other cells add


@dataclass(frozen=True)
class Blend:
    """Q = sum of weight * B'B / variance, over models that share their order and mean."""

    models: tuple[SarModel, ...]
    weights: tuple[float, ...] = (1.0,)
    persistent: bool = False
    _stencils: dict[tuple[Shape, frozenset[str]], Floats] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    @property
    def order(self) -> Lag:
        return self.models[0].order

    @property
    def bytes_per_cell(self) -> int:
        """The memory that the solver needs for each cell of a wide hole."""
        return 400 + 350 * max(self.order) ** 2

    def __str__(self) -> str:
        shares = " + ".join(f"{w:.0%} {model.origin}" for w, model in zip(self.weights, self.models, strict=True))
        name = str(self.models[0]) if len(self.models) == 1 else f"SAR({self.order[0]},{self.order[1]}) from {shares}"
        return "persistent " + name if self.persistent else name

    def summary(self) -> dict[str, Any]:
        models = [{"weight": w, **described(model)} for w, model in zip(self.weights, self.models, strict=True)]
        return {"name": str(self), "order": self.order, "persistent": self.persistent, "models": models}

    def condition(
        self, values: Floats, wanted: Flags, *, errors: bool, cut: Collection[str] = (), given: Floats | None = None
    ) -> Conditional:
        """Solve the wanted gaps, and with them every gap that they are tied to.

        ``given`` holds the errors of values that are themselves estimates. They are taken to move together, and are
        carried into the gaps as the values are.
        """
        mean, missing = self.models[0].mean, np.isnan(values)
        unknown = _tied_to(wanted & missing, missing, self.order)
        size = int(unknown.sum())
        estimate, std_error = values.copy(), np.zeros(values.shape)
        inherited = np.zeros(values.shape) if given is None else given.copy()
        if size:
            require_memory(
                size * self.bytes_per_cell, f"Solving {size:,} cells together", f"Use a lower {option('order')}."
            )
            known = np.stack([np.where(missing, 0.0, values - mean), *([] if given is None else [given])])
            stencils, kinds = self.stencils(values.shape, cut), cell_kinds(values.shape, self.order)
            with _solver_memory.held(size * self.bytes_per_cell):
                solution, variances = solve_unknown(unknown, known, stencils, kinds, variances=errors)
            estimate[unknown], std_error[unknown] = mean + solution[:, 0], np.sqrt(np.maximum(variances, 0))
            if given is not None:
                inherited[unknown] = solution[:, 1]
        return Conditional(estimate=estimate, std_error=std_error, inherited=inherited)

    def stencils(self, shape: Shape, cut: Collection[str] = ()) -> Floats:
        key = stand_in(shape, self.order), frozenset(cut)
        if key not in self._stencils:
            each = [precision_stencils(model, shape, cut) for model in self.models]
            self._stencils[key] = np.tensordot(self.weights, each, axes=1)
        return self._stencils[key]


def _tied_to(wanted: Flags, missing: Flags, order: Lag) -> Flags:
    """The missing cells that a chain of stencils joins to a wanted one."""
    if np.array_equal(wanted, missing):
        return missing
    # Two cells are within a stencil's reach when boxes of the order's size around them touch.
    boxes = ndimage.maximum_filter(missing, size=(max(order[0], 1), max(order[1], 1)))
    labels, count = ndimage.label(boxes, np.ones((3, 3)))
    chosen = np.zeros(count + 1, bool)
    chosen[labels[wanted]] = True
    return chosen[labels] & missing
