"""The kriging engine: fits or takes a variogram, picks a solver, and checks that the system is sound."""

from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, ClassVar, Self

import numpy as np

from geointerp import feedback
from geointerp.engines.base import Regression
from geointerp.engines.conditioning import least_noise, misfit
from geointerp.engines.kriging.correction import BlockBootstrap, Correction, correct
from geointerp.engines.kriging.drift import choose_drift, telling_rows
from geointerp.engines.kriging.local import SINGULAR, LocalSolver
from geointerp.engines.kriging.support import Support, cut_blocks, support_of
from geointerp.engines.kriging.system import ROUNDING, Effects, Solution, System
from geointerp.engines.kriging.whole import GlobalSolver
from geointerp.engines.neighbors import NeighborsSetting, describe_neighborhood, is_global, neighborhood_of
from geointerp.engines.prediction import UNREACHED, Prediction
from geointerp.engines.surroundings import swings
from geointerp.errors import InputError
from geointerp.invariants import present
from geointerp.numerics.arrays import Floats
from geointerp.numerics.declustering import even_spacing
from geointerp.numerics.faults import fault_tree
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.plane import at_most
from geointerp.numerics.points import BlockSize, Points
from geointerp.numerics.search import Neighborhood
from geointerp.numerics.threads import using_threads
from geointerp.remedies import option
from geointerp.variogram.covariance import covariance_of
from geointerp.variogram.fitting import Fitted, VariogramFit, detrended, fit_variogram, is_given, is_smooth, settings_of
from geointerp.variogram.likelihood import Effort, Likelihood
from geointerp.variogram.models import ModelSetting, Variogram, describe_ellipsoid, main_structure

GLOBAL_UP_TO, DEFAULT_NEIGHBORS = 1000, 32
NEIGHBORS_AMONG_HOLES, _MOST_FOR_A_BLOCK = 48, 200
_CALMING_NUGGETS = (0.0, 0.01, 0.03, 0.1, 0.3)  # as shares of the variance
_TRIAL_NUGGETS = 10.0 ** np.arange(-10, 0)


@dataclass(eq=False, repr=False, kw_only=True)
class Kriging(Regression):
    """Kriging: ordinary, simple (``mean``), universal (``drift``), or with further columns of X as external drift.

    ``variogram`` is a Variogram, a saved model's path, text, a VariogramFit, a BlockBootstrap, or None to fit one.
    ``neighbors`` is a count, "all" or a Neighborhood; None means all of up to 1,000 samples, and otherwise 32.
    ``block_size`` asks for the means of squares of that side. ``faults`` has a row (x1, y1, x2, y2) a segment.
    The model that was used is ``variogram_``.
    """

    title: ClassVar[str] = "Kriging"
    works_in_space: ClassVar[bool] = True
    variogram: ModelSetting | VariogramFit | BlockBootstrap | None = None
    neighbors: NeighborsSetting = None
    mean: float | None = None
    drift: str | None = None
    block_size: BlockSize | None = None
    faults: Floats | None = None

    @property
    def is_given(self) -> bool:
        """Whether the variogram leaves nothing to fit."""
        return not isinstance(self.variogram, BlockBootstrap) and is_given(self.variogram)

    def fit_model(self) -> None:
        if self.block_size is not None and not np.min(self.block_size) > 0:
            raise InputError(f"The block size must be above zero, not {self.block_size}.")
        self._drift = choose_drift(self.samples_, self.drift, known_mean=self.mean is not None)
        # An unknown mean is free, and taking it out keeps large values from costing digits.
        self._level = float(self.y_.mean() if self.mean is None else self.mean)
        self._values = (self.y_ - self._level)[:, None]
        self.fitted_ = self._fit_variogram()
        self.variogram_ = self.fitted_.model
        self._neighborhood = self._choose_neighborhood()
        self._effects = self._survey_effects()
        self._solver = self._sound_solver()
        if self._swings_in_gaps():
            self._refit_rough()
        self._settle_support()

    def of_blocks(self, size: BlockSize) -> Self:
        """Return a fitted copy that gives the means of blocks of this size, with the same variogram."""
        other = copy(self)
        other.block_size = size
        wider = other._choose_neighborhood()
        # A search that was changed to calm the gaps stays as it is.
        if wider != self._neighborhood == self._choose_neighborhood():
            other._neighborhood = wider
            other._solver = other._solver_for(self.variogram_)
        other._settle_support()
        return other

    def _settle_support(self) -> None:
        self._faults = fault_tree(self.faults if self.block_size else None)
        self._support = support_of(self.variogram_, self.block_size, self.samples_.dimensions)

    def leave_one_out(self) -> tuple[Floats, Floats]:
        """Each sample's estimate and standard error from all the others, in closed form, keeping ``variogram_``."""
        with using_threads(None):
            held = self.solve_left_out(Holdout(np.arange(len(self.y_))))
        return held.estimates[:, 0], np.sqrt(np.asarray(held.variance))

    def _fit_variogram(self) -> Fitted:
        self.correction_: Correction | None = None
        if isinstance(self.variogram, BlockBootstrap):
            self.correction_ = self._corrected(self.variogram)
            return Fitted(self.correction_.model, "bootstrap")
        if np.ptp(self.y_) == 0 and self.y_[0] == (self.mean or self.y_[0]) and not self.is_given:
            return Fitted(Variogram(1e-140), "constant")
        design, locations = self._drift.design(self.samples_), self.samples_.locations
        return fit_variogram(self.variogram, locations, self._values[:, 0], design, self.faults, self.samples_.holes)

    def _corrected(self, settings: BlockBootstrap) -> Correction:
        if self.samples_.dimensions > 2:
            raise InputError("The bootstrap has no form in three dimensions.")
        if self.faults is not None:
            raise InputError(
                "The bootstrap moves blocks of samples away from their faults, so it cannot be used with "
                f"{option('faults')}."
            )
        if np.ptp(self.y_) == 0:
            raise InputError("Every sample has the same value, so there is no variogram to bootstrap.")
        return correct(settings, self.samples_.locations, self.residuals(), self._msse_with)

    def _msse_with(self, model: Variogram) -> tuple[Variogram, float]:
        """The model as it can be solved, and its leave-one-out MSSE."""
        with feedback.recording(quiet=True):
            trial = replace(self, variogram=model).learn(self.samples_, self.y_)
        rows = at_most(len(self.y_), 5000)
        held = trial.left_out(Holdout(rows))
        standardized = (held.estimate - self.y_[rows]) / present(held.std_error)
        return trial.variogram_, float(np.nanmean(np.square(standardized)))

    def _choose_neighborhood(self) -> Neighborhood | None:
        if is_global(self.neighbors, self.faults, len(self.y_), GLOBAL_UP_TO):
            return None
        default = max(_default_count(self._drift.terms), self._samples_for_a_block())
        neighborhood = neighborhood_of(self.neighbors, default, len(self.y_))
        asked = Neighborhood() if self.neighbors is None else self.neighbors
        if self.layout_.holes is not None and isinstance(asked, Neighborhood) and asked.leaves_the_choice:
            spread = self.layout_.spread_search(max(default, NEIGHBORS_AMONG_HOLES, asked.minimum))
            neighborhood = replace(asked, count=spread.count, per_hole=asked.per_hole or spread.per_hole)
        return _shaped(neighborhood, self.variogram_)

    @property
    def neighborhood_(self) -> Neighborhood | None:
        """The search that is used; None if every sample is."""
        return self._neighborhood

    def _samples_for_a_block(self) -> int:
        """A neighbourhood should reach a little beyond the block."""
        if not self.block_size or self.samples_.dimensions > 2:
            return 0
        across = np.max(self.block_size) / even_spacing(self.samples_.locations, len(self.y_))
        return int(min(2 * across**2, _MOST_FOR_A_BLOCK))

    def _survey_effects(self) -> Effects | None:
        if self._neighborhood is None or not (count := len(self._drift.covariates)):
            return None
        design = self._drift.design(self.samples_)
        rows = telling_rows(design, 3000)
        likelihood = Likelihood(
            self.samples_.locations[rows], self._values[rows, 0], design[rows], restricted=True, effort=Effort(0),
            faults=self.faults,
        )  # fmt: skip
        model = replace(self.variogram_, nugget=max(self.variogram_.nugget, 1e-6 * self.variogram_.total_sill))
        return Effects(*(each[1 : 1 + count] for each in likelihood.coefficients(model)))

    def _swings_in_gaps(self) -> bool:
        """Whether a smooth model that was chosen here throws highs or lows into the gaps between lines or clusters.

        Readings along a pass share their errors, so they look smooth, and two passes that disagree look like a steep
        slope. No held-out sample lies where that slope is carried on, so the gaps themselves are looked at.
        """
        is_chosen = not isinstance(self.variogram, BlockBootstrap) and settings_of(self.variogram).model is None
        if not (is_chosen and is_smooth(self.variogram_) and self._drift.terms <= 1 and self.layout_.has_wide_gaps):
            return False
        return self._swings(self.y_.std())

    def _swings(self, least: float) -> bool:
        support = support_of(self.variogram_, None, self.samples_.dimensions)

        def estimate(at: Points) -> Floats:
            return self._solver.solve(at, support, False).estimates[:, 0]

        return swings(estimate, self.layout_, self._values[:, 0], self.faults, least)

    def _refit_rough(self) -> None:
        """An exponential model, a search that sees across the gap, and the least nugget that then calms the gaps."""
        if isinstance(self.variogram, BlockBootstrap):
            raise TypeError("A bootstrapped variogram has no settings to fit again.")
        rough, design = replace(settings_of(self.variogram), model="exponential"), self._drift.design(self.samples_)
        self.fitted_ = fit_variogram(rough, self.samples_.locations, self._values[:, 0], design, self.faults)
        self.variogram_ = model = self.fitted_.model
        self._neighborhood = self._choose_neighborhood()
        if self._neighborhood is not None and self.neighbors is None:
            self._neighborhood = self.layout_.spread_search()
        for share in _CALMING_NUGGETS:
            self.variogram_ = replace(model, nugget=max(model.nugget, share * float(self.y_.var())))
            self._solver = self._sound_solver()
            if not self._swings(self.y_.std() / 3):
                break
        feedback.note(
            "A smooth variogram fitted best, but it threw false highs or lows into the gaps, as it does where "
            f"neighbouring passes disagree. Used an exponential one, with a nugget of {self.variogram_.nugget:.3g}."
        )

    def _solver_for(self, model: Variogram) -> GlobalSolver | LocalSolver:
        system = System(
            self.samples_, self._values, covariance_of(model, self.samples_.dimensions), self._drift, self._effects
        )
        if self._neighborhood is None:
            return self._global_solver(system)
        return LocalSolver(system, self._neighborhood, self.faults)

    def _global_solver(self, system: System) -> GlobalSolver:
        return GlobalSolver(system)

    def _sound_solver(self) -> GlobalSolver | LocalSolver:
        """A smooth model with no nugget can swing wildly between close samples. Then a nugget is added, and said so."""
        model = self.variogram_
        is_fragile = is_smooth(model) and model.nugget < 1e-3 * model.total_sill
        with suppress(np.linalg.LinAlgError):
            if not is_fragile or self._misfit(model.nugget) < np.inf:
                return self._solver_for(model)
        nugget = least_noise([each for each in _TRIAL_NUGGETS * model.total_sill if each > model.nugget], self._misfit)
        feedback.warn(
            "The kriging system is ill-conditioned: the variogram is too smooth for samples this close together. "
            f"Raised its nugget from {model.nugget:.3g} to {nugget:.3g}."
        )
        self.variogram_ = replace(model, nugget=nugget)
        return self._solver_for(self.variogram_)

    def _misfit(self, nugget: float) -> float:
        rows = at_most(len(self.y_), 200_000)
        try:
            solution = self._solver_for(replace(self.variogram_, nugget=nugget)).left_out(Holdout(rows))
        except np.linalg.LinAlgError:
            return np.inf
        errors = solution.estimates[:, 0] - self._values[rows, 0]
        return np.inf if solution.counts[SINGULAR] else misfit(errors, np.append(self._values, 0))

    def residuals(self) -> Floats:
        """What the variogram describes: the values less their least-squares drift."""
        return detrended(self._values[:, 0], self._drift.design(self.samples_))

    def carry(self, others: Floats) -> None:
        """Krige further variables with the same weights from now on; ``solve`` returns them as further columns."""
        self._values = np.column_stack([self._values[:, 0], others - self._level])
        self._solver = self._solver_for(self.variogram_)

    def summed_weights(self, targets: Points, shares: Floats) -> Floats:
        """Each sample's weight in the sum of ``shares`` times the estimates at these points."""
        return self._solver.summed_weights(targets, shares)

    def solve(self, targets: Points, errors: bool) -> Solution:
        solution = self._solver.solve(targets, self._support, errors)
        return self._finished(self._across_faults(solution, targets) if len(self._faults) else solution)

    def _across_faults(self, solution: Solution, targets: Points) -> Solution:
        """A block that a fault cuts is the weighted mean of its parts, whose errors are independent."""
        covariance = covariance_of(self.variogram_, targets.dimensions)
        parts = cut_blocks(covariance, self._support, targets.locations, self._faults)
        for block, group in groupby(parts, key=lambda part: part.block):
            known = targets.covariates[block : block + 1]
            solved = [(p.share, self._solver.solve(Points.at(p.centre[None], known), p.support, True)) for p in group]
            reached = [(share, each) for share, each in solved if np.isfinite(each.estimates).all()]
            # A sliver with no sample in reach is taken to be like the rest; most of a block is not.
            total = sum(share for share, _ in reached)
            if total < 0.5:
                solution.counts[UNREACHED] += int(np.isfinite(solution.estimates[block, 0]))
                reached, total = solved, np.nan
            solution.estimates[block] = sum(share * each.estimates[0] for share, each in reached) / total
            if solution.shared is not None:
                solution.shared[block] = np.nan
            if solution.variance is not None:
                solution.variance[block] = sum(
                    (share / total) ** 2 * np.asarray(each.variance)[0] for share, each in reached
                )
        return solution

    def solve_left_out(self, holdout: Holdout) -> Solution:
        return self._finished(self._solver.left_out(holdout))

    def _finished(self, solution: Solution) -> Solution:
        estimates, variance, counts, shared = solution
        if variance is not None:
            variance = np.where(variance < ROUNDING * self.variogram_.total_sill, 0.0, variance)
        return Solution(estimates + self._level, variance, counts, shared)

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        solution = self.solve(targets, errors)
        return replace(_prediction(solution), layers=block_quality(solution, self._support))

    def left_out(self, holdout: Holdout) -> Prediction:
        return _prediction(self.solve_left_out(holdout))

    def describe(self) -> dict[str, Any]:
        drift = self._drift
        kinds = []
        if len(drift.covariates):
            kinds.append("external-drift")
        if drift.order:
            kinds.append("universal")
        described = {
            "kriging": " ".join(kinds or ["ordinary" if drift.constant else "simple"]),
            "variogram": describe_variogram(replace(self.fitted_, model=self.variogram_)),
            "neighbors": describe_neighborhood(self._neighborhood),
            "drift": (None, "linear", "quadratic")[drift.order],
            "mean": self.mean,
            "block_size": self.block_size,
        }
        return described | ({"bootstrap": self.correction_.summary()} if self.correction_ else {})


def default_search(variogram: Variogram | None, drift_terms: int) -> Neighborhood:
    """Return the neighbourhood in which points are kriged by default, wherever a search is needed, as with faults."""
    return _shaped(Neighborhood(count=_default_count(drift_terms)), variogram)


def _default_count(drift_terms: int) -> int:
    return max(DEFAULT_NEIGHBORS, min(4 * drift_terms, 128))


def _shaped(neighborhood: Neighborhood, variogram: Variogram | None) -> Neighborhood:
    """Return the neighbourhood with the ellipsoid of the variogram's main structure, if there is one."""
    main = None if variogram is None else main_structure(variogram)
    return neighborhood.shaped_like(main.ellipsoid) if main else neighborhood


def block_quality(solution: Solution, support: Support) -> dict[str, Floats]:
    """Of blocks in space: the kriging efficiency, and the slope of the true values' regression on the estimates."""
    if solution.shared is None or solution.variance is None:
        return {}
    own = support.variance or np.nan
    of_estimate = solution.variance - own + 2 * solution.shared  # w'Cw
    slope = solution.shared / np.where(of_estimate > ROUNDING * own, of_estimate, np.nan)
    return {"efficiency": 1 - solution.variance / own, "slope": slope}


def describe_variogram(fitted: Fitted) -> dict[str, Any]:
    model, main = fitted.model, main_structure(fitted.model)
    return {
        "text": str(model),
        **model.to_dict(),
        "partial_sill": model.total_sill - model.nugget,
        "range": max((each.range for each in model.structures), default=None),
        "azimuth": main.azimuth if main else None,
        "ratio": main.ratio if main else None,
        **({"ellipsoid": describe_ellipsoid(main)} if main and not main.ellipsoid.is_planar else {}),
        "fit": fitted.method,
        "log_likelihood": fitted.log_likelihood,
        "structured": fitted.structured,
    }


def _prediction(solution: Solution) -> Prediction:
    std_error = None if solution.variance is None else np.sqrt(solution.variance)
    return Prediction(solution.estimates[:, 0], std_error, counts=solution.counts)
