"""The job that simulates: realisations at each target, their summaries, and their sums above cut-offs."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from geointerp import feedback
from geointerp.core.batches import Batch, Piece, spread
from geointerp.core.domains import NO_DOMAIN
from geointerp.core.model import Model
from geointerp.core.passes import cut_values
from geointerp.core.quantities import REALIZATIONS, exceedance_name, quantile_name, some_of, usable_rows
from geointerp.engines.base import Engine
from geointerp.engines.kriging.estimator import Kriging
from geointerp.invariants import present
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.points import Points
from geointerp.remedies import option
from geointerp.simulation.conditional import Lattice, Simulator, with_kriging, without_seams
from geointerp.simulation.tonnage import sums_above

FIRST_FEW = "first_few"  # the layer of the realisations that are drawn in pictures
FEW = 4
SIMULATED = "simulated"  # among a piece's sums: the number of targets with a value
TOTALS = "totals"  # and each realisation's sum over them
_OUTSIDE = "lay in no domain and got no value"
_BOUNDED = "had a realisation moved to a bound"


@dataclass(frozen=True, kw_only=True)
class Drawing:
    """A model's simulators, and what is wanted of them."""

    simulators: Mapping[int, Simulator]  # by domain
    constants: Mapping[int, float]  # of the domains whose samples are all alike, such as barren rock
    bounds: tuple[float | None, float | None] = (None, None)
    quantiles: tuple[float, ...] = ()
    thresholds: tuple[float, ...] = ()
    cutoffs: tuple[float, ...] = ()
    smoothers: Mapping[int, Engine] | None = None  # kriging in the data's units, to compare with the tonnage
    names: frozenset[str] = frozenset()  # the layers that a piece holds
    ceiling: float = math.inf  # which no realisation exceeds

    @classmethod
    def of(cls, model: Model, bounds: tuple[float | None, float | None]) -> Drawing:
        """Return the job of a model whose engines are simulators, or else have samples that are all alike."""
        simulators = {}
        constants = {}
        for number, submodel in model.submodels.items():
            if simulator := submodel.engine.find(Simulator):
                simulators[number] = simulator
            else:
                constants[number] = float(cut_values(submodel.engine)[0])
        ceiling = max(each.y_.max() if each.transform == "normal-score" else math.inf for each in simulators.values())
        return cls(simulators=simulators, constants=constants, bounds=bounds, ceiling=ceiling)

    @property
    def block(self) -> None:
        """None, as no covariate is averaged: a block's mean is that of its points, each with its own covariates."""
        return None

    def spent(self) -> Drawing:
        """Return the job without its simulators, which are large, for a result that holds every realisation."""
        return replace(self, simulators={}, smoothers=None)

    def counting(self, cutoffs: tuple[float, ...]) -> Drawing:
        """Return the job that also sums what its batches hold of each zone above these cut-offs."""
        with feedback.recording(quiet=True):
            smoothers = {number: _smoother(each) for number, each in self.simulators.items()}
        return replace(self, cutoffs=cutoffs, smoothers=smoothers)

    def asking(
        self, names: Collection[str], quantiles: tuple[float, ...] = (), thresholds: tuple[float, ...] = ()
    ) -> Drawing:
        """Return the job that finds just these layers, which may be those of further quantiles and thresholds."""
        quantiles = tuple(each for each in (*self.quantiles, *quantiles) if quantile_name(each) in names)
        thresholds = tuple(each for each in (*self.thresholds, *thresholds) if exceedance_name(each) in names)
        return replace(self, names=frozenset(names), quantiles=quantiles, thresholds=thresholds)

    def check_threshold(self, threshold: float) -> None:
        """Warn if no realisation can exceed this."""
        if threshold >= self.ceiling:
            feedback.warn(
                f"Normal scores give no value above the highest sample, {self.ceiling:g}, so nothing exceeds "
                f"{threshold:g}. {option('transform', 'log')} or box-cox goes beyond the samples."
            )

    @property
    def realizations(self) -> int:
        """The number of realisations."""
        return next(iter(self.simulators.values())).realizations

    def __call__(self, batch: Batch) -> Piece:
        points = batch.places()
        per_target = batch.cells.points if batch.cells else 1
        domains = np.zeros(len(points), np.int64) if batch.domains is None else batch.domains.repeat(per_target)
        at_points, counts = self._values_at(points, domains, _lattice_of(batch))
        values = _block_means(at_points, per_target)

        known = np.isfinite(values[0])
        sums: dict[Hashable, Floats] = {
            SIMULATED: known.sum(),
            TOTALS: (values if known.all() else values[:, known]).sum(axis=1),
        }
        if batch.holdings:
            smooth = _block_means(self._smooth_at(points, domains)[None], per_target)
            smooth[:, ~known] = np.nan
            fields = spread(np.vstack([values, smooth]), batch.rows, math.prod(batch.window.shape))
            for zone, cells, amounts in batch.holdings:
                sums[zone] = sums_above(fields, cells, amounts, np.array(self.cutoffs))

        layers = {REALIZATIONS: values, FIRST_FEW: values[:FEW]}
        if self.names - layers.keys():
            layers |= summarised(values, self.quantiles, self.thresholds)
        return Piece(batch.window, batch.rows, {name: layers[name] for name in self.names}, counts, sums)

    def _values_at(self, points: Points, domains: Integers, lattice: Lattice | None) -> tuple[Floats, Counter[str]]:
        """Return (realisations, points), with NaN where there is no value, and the counts of what happened."""
        usable, counts = usable_rows(points)
        counts[_OUTSIDE] = int((domains[usable] == NO_DOMAIN).sum())
        drawn = []
        for number, simulator in self.simulators.items():
            rows = usable[domains[usable] == number]
            if len(rows):
                scores, counted = simulator.scores_at(some_of(points, rows), _narrowed(lattice, rows, len(points)))
                drawn.append((rows, simulator.values_of(scores)))
                counts += counted
        if drawn and len(drawn[0][0]) == len(points):
            values = drawn[0][1]
        else:
            values = np.full((self.realizations, len(points)), np.nan)
            for rows, own in drawn:
                values[:, rows] = own
            for number, constant in self.constants.items():
                values[:, domains == number] = constant
        if self.bounds == (None, None):
            return values, +counts
        bounded = np.clip(values, *self.bounds)
        counts[_BOUNDED] = int((np.abs(bounded - values) > 0).any(axis=0).sum())
        return bounded, +counts

    def _smooth_at(self, points: Points, domains: Integers) -> Floats:
        smoothers = present(self.smoothers)
        usable, _ = usable_rows(points)
        estimate = np.full(len(points), np.nan)
        for number, constant in self.constants.items():
            estimate[domains == number] = constant
        for number, engine in smoothers.items():
            rows = usable[domains[usable] == number]
            if len(rows):
                estimate[rows] = engine.evaluate(some_of(points, rows), False).estimate
        return estimate if self.bounds == (None, None) else np.clip(estimate, *self.bounds)


def summarised(values: Floats, quantiles: tuple[float, ...], thresholds: tuple[float, ...]) -> dict[str, Floats]:
    """Return the mean, the standard deviation, quantiles and probabilities over the first axis of realisations."""
    mean = values.mean(axis=0)
    found = {"estimate": mean, "std_error": np.full(mean.shape, np.nan)}
    if len(values) > 1:
        found["std_error"] = values.std(axis=0, ddof=1)
    if quantiles:
        found.update(zip(map(quantile_name, quantiles), quantiles_of(values, quantiles), strict=True))
    for threshold in thresholds:
        found[exceedance_name(threshold)] = np.where(np.isnan(mean), np.nan, (values > threshold).mean(axis=0))
    return found


def quantiles_of(values: Floats, probabilities: tuple[float, ...]) -> Floats:
    """Return quantiles over the first axis.

    With Weibull's positions, a further realisation falls below each as often as it says, however few there are.
    """
    return np.quantile(values, probabilities, axis=0, method="weibull")


def _lattice_of(batch: Batch) -> Lattice | None:
    """Return the lattice that a batch's points lie on, if they do. Waves are summed much faster on one."""
    if batch.cells is None or not batch.cells.is_lattice:
        return None
    return (*batch.cells.axes(batch.window), batch.cells.on_lattice(batch.window, batch.rows))


def _narrowed(lattice: Lattice | None, rows: Integers, count: int) -> Lattice | None:
    """Return the lattice for some of its ``count`` wanted points."""
    if lattice is None or len(rows) == count:
        return lattice
    lines, eastings, wanted = lattice
    return lines, eastings, rows if isinstance(wanted, slice) else wanted[rows]


def _block_means(values: Floats, per_block: int) -> Floats:
    """Return the mean of each block's points. It needs a value at half of them; the rest are taken to be like those."""
    if per_block == 1:
        return values
    blocks = values.reshape(len(values), -1, per_block)
    known = np.isfinite(blocks[0]).sum(axis=1)
    sums = blocks.sum(axis=2) if (known == per_block).all() else np.nansum(blocks, axis=2)
    return sums / np.where(2 * known >= per_block, known, np.nan)


def _smoother(simulator: Simulator) -> Engine:
    """Return kriging of a simulator's samples in the data's own units."""
    kriging = simulator.estimator.part(Kriging)
    if simulator.transform == "none":
        kriging = replace(kriging, variogram=simulator.kriging_.variogram_)
    else:
        kriging = replace(kriging, variogram=None, mean=None)
    engine = with_kriging(simulator.estimator, without_seams(kriging, simulator.layout_))
    return engine.learn(simulator.samples_, simulator.y_, simulator.layout_)
