"""Correct a variogram's parameters for their bootstrap bias, where that improves the standard errors."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError, LimitError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.plane import at_most
from geointerp.remedies import option
from geointerp.variogram import empirical
from geointerp.variogram.bootstrap import PARAMETERS, Blocks, choose_blocks, cut_blocks, replicate
from geointerp.variogram.fitting import VariogramFit, fit_variogram, scales_of
from geointerp.variogram.models import Variogram, template_of
from geointerp.variogram.single import SingleFit, is_single
from geointerp.variogram.templates import Template, Term

_METHODS = ("wls", "wls-distance", "ols")
MAX_REPLICATES, _MAX_SAMPLES = 100_000, 5000
Scorer = Callable[[Variogram], tuple[Variogram, float]]  # the model as kriging can use it, and its MSSE


@dataclass(frozen=True, kw_only=True)
class BlockBootstrap:
    """Pass as Kriging's ``variogram`` to fit one isotropic structure by least squares and correct it for bias.

    ``blocks`` is (columns, rows); None chooses them from the extent and the range.
    """

    fit: VariogramFit = field(default_factory=VariogramFit)
    blocks: tuple[int, int] | None = None
    replicates: int = 1000
    seed: int = 0


@dataclass(frozen=True)
class Candidate:
    corrected: tuple[str, ...]
    model: Variogram
    msse: float


@dataclass(frozen=True, kw_only=True)
class Correction:
    estimate: Floats
    corrected: Floats
    replicates: Floats  # those that were used
    failed: int
    unbounded: int
    blocks: Blocks
    xy: Floats  # the samples that were resampled
    candidates: tuple[Candidate, ...]

    @property
    def chosen(self) -> Candidate:
        return min(self.candidates, key=lambda candidate: abs(candidate.msse - 1))

    @property
    def model(self) -> Variogram:
        return self.chosen.model

    def summary(self) -> dict[str, Any]:
        blocks = self.blocks
        parameters = {
            name: {
                "estimate": estimate,
                "bias": draws.mean() - estimate,
                "std_error": draws.std(ddof=1),
                "corrected": corrected,
                "interval": np.quantile(draws, [0.025, 0.975]),
            }
            for name, estimate, corrected, draws in zip(
                PARAMETERS, self.estimate, self.corrected, self.replicates.T, strict=True
            )
        }
        return {
            "parameters": parameters,
            "candidates": [{"corrected": each.corrected, "msse": each.msse} for each in self.candidates],
            "chosen": {"corrected": self.chosen.corrected, "msse": self.chosen.msse, "variogram": str(self.model)},
            "blocks": {
                "columns": blocks.columns,
                "rows": blocks.rows,
                "empty": blocks.columns * blocks.rows - len(blocks.filled),
            },
            "replicates": {"used": len(self.replicates), "failed": self.failed, "unbounded": self.unbounded},
        }


def correct(settings: BlockBootstrap, xy: Floats, values: Floats, score: Scorer) -> Correction:
    """Bootstrap ``values``, which have no drift left in them, and score the eight corrections."""
    _check(settings)
    kept = at_most(len(values), _MAX_SAMPLES, settings.seed)
    if len(kept) < len(values):
        feedback.note(f"The bootstrap uses {len(kept):,} of the {len(values):,} samples, drawn at random.")
    xy, residuals = xy[kept], values[kept]
    wanted = replace(settings.fit, method=settings.fit.method or "wls", anisotropy="none")
    fit = SingleFit(_single_template(wanted, xy, residuals), scales_of(xy, residuals), wanted.resolved_method)
    lags, estimator = empirical.choose_lags(xy, wanted.lag, wanted.max_lag), wanted.estimator or "matheron"
    curve = empirical.estimate(xy, residuals, lags, estimator)
    estimate = fit(curve.distance, curve.semivariance, curve.pairs * 1.0)
    blocks = cut_blocks(xy, *(settings.blocks or choose_blocks(xy, estimate[2])))
    draws = replicate(xy, residuals, blocks, lags, estimator, fit, settings.replicates, settings.seed)
    failed = np.isnan(draws[:, 0])
    # Past twice the longest lag the curve has no sill in sight, and range and partial sill can grow together for ever.
    far = 2 * lags.width * lags.count
    unbounded = (draws[:, 2] > far) & (fit.range_bounds[0] < fit.range_bounds[1])
    if estimate[2] > far and unbounded.any():
        feedback.warn(
            "The variogram reaches no sill within its lags, so its range and partial sill are poorly defined."
        )
        unbounded[:] = False
    used = draws[~failed & ~unbounded]
    _report(blocks, int(failed.sum()), int(unbounded.sum()), len(used))
    corrected = _debiased(estimate, used.mean(axis=0))
    return Correction(
        estimate=estimate,
        corrected=corrected,
        replicates=used,
        failed=int(failed.sum()),
        unbounded=int(unbounded.sum()),
        blocks=blocks,
        xy=xy,
        candidates=_candidates(score, fit, estimate, corrected),
    )


def _check(settings: BlockBootstrap) -> None:
    if not 10 <= settings.replicates <= MAX_REPLICATES:
        raise LimitError(f"The bootstrap takes 10 to {MAX_REPLICATES:,} replicates, not {settings.replicates:,}.")
    if settings.blocks and not (min(settings.blocks) >= 1 and max(settings.blocks) <= 10_000):
        raise InputError(f"{option('blocks')} needs two counts from 1 to 10,000, not {settings.blocks}.")
    if settings.fit.method not in (None, *_METHODS):
        raise InputError(
            f"The bootstrap fits by least squares, not {settings.fit.method}. Choose from: {', '.join(_METHODS)}."
        )


def _single_template(wanted: VariogramFit, xy: Floats, residuals: Floats) -> Template:
    """The family and the smoothness are settled on the survey itself, and kept for every replicate."""
    template = Template(None, (Term("matern"),)) if wanted.model is None else template_of(wanted.model)
    if template.is_complete:
        raise InputError(
            "This variogram has nothing left to fit, so nothing to bootstrap. Give a family, such as spherical."
        )
    if len(template.terms) != 1 or not is_single(
        replace(template, terms=(replace(template.terms[0], family="matern", smoothness=1),))
    ):
        raise InputError(
            f"The bootstrap corrects a nugget and one isotropic structure, such as {option('variogram', 'spherical')}."
        )
    structures = fit_variogram(wanted, xy, residuals).model.structures
    if not structures:
        raise InputError("The drift explains the values exactly, so there is no variogram to bootstrap.")
    return replace(
        template, terms=(replace(template.terms[0], family=structures[0].family, smoothness=structures[0].smoothness),)
    )


def _report(blocks: Blocks, failed: int, unbounded: int, used: int) -> None:
    if empty := blocks.columns * blocks.rows - len(blocks.filled):
        feedback.note(
            f"{empty} of the {blocks.columns} x {blocks.rows} blocks hold no samples; they stay empty in every "
            "replicate."
        )
    if failed:
        feedback.note(f"Left out {feedback.counted(failed, 'replicate')} with too few pairs to fit.")
    if unbounded:
        feedback.note(
            f"Left out {feedback.counted(unbounded, 'replicate')} whose range ran past twice the longest lag."
        )
    if used < max(2, (failed + unbounded + used) // 20):
        raise InputError(
            f"Only {used} bootstrap replicates could be fitted. Use fewer {option('blocks')} or a longer "
            f"{option('max_lag')}."
        )


def _debiased(estimate: Floats, mean: Floats) -> Floats:
    """T - bias. A nugget that would turn negative becomes 0; the others are then corrected by the ratio instead."""
    corrected = 2 * estimate - mean
    for i in np.flatnonzero((corrected < 0) | ((corrected == 0) & (estimate > 0))):
        corrected[i] = 0.0 if i == 0 else estimate[i] ** 2 / mean[i]
        feedback.note(
            f"Removing its bias would make the {PARAMETERS[i].replace('_', ' ')} negative. Used {corrected[i]:.4g}."
        )
    return corrected


def _candidates(score: Scorer, fit: SingleFit, estimate: Floats, corrected: Floats) -> tuple[Candidate, ...]:
    found = []
    for names in (subset for size in range(4) for subset in combinations(PARAMETERS, size)):
        parameters = np.where([name in names for name in PARAMETERS], corrected, estimate)
        if not parameters[:2].any():
            parameters = estimate
        found.append(Candidate(names, *score(fit.model(parameters))))
    return tuple(found)
