"""Predict samples from fits that never saw them."""

from collections.abc import Mapping

import numpy as np

from geointerp import feedback
from geointerp.engines.base import Engine, fresh
from geointerp.engines.idw import IDW
from geointerp.engines.kriging.estimator import Kriging
from geointerp.engines.mls import LocalPolynomial
from geointerp.engines.rbf import RBF
from geointerp.engines.tied import Tied
from geointerp.errors import InputError, LimitError
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.layout import Layout
from geointerp.numerics.plane import at_most
from geointerp.numerics.points import Points
from geointerp.numerics.threads import each_in_parallel
from geointerp.remedies import option, remedy
from geointerp.validation.scores import HeldOut

MAX_REFITS = 2000


def cross_validate(
    engine: Engine, samples: Points, y: Floats, folds: Integers, label: str = "Validating", asked: Floats | None = None
) -> HeldOut:
    """Refit everything in each fold. Samples of fold -1 only train."""
    numbers = np.unique(folds[folds >= 0])
    if len(numbers) > MAX_REFITS:
        raise LimitError(
            f"That would refit the method {len(numbers):,} times; the limit is {MAX_REFITS:,}. Use k-fold."
        )
    return refitted(engine, samples, y, {int(n): np.flatnonzero(folds == n) for n in numbers}, label, asked)


def refitted(
    engine: Engine,
    samples: Points,
    y: Floats,
    folds: Mapping[int, Integers],
    label: str,
    asked: Floats | None = None,
    most: int | None = None,
) -> HeldOut:
    """Fit without each fold's rows, for targets at the distances ``asked``, and predict up to ``most`` of them."""
    whole = Layout(samples.locations)

    def one(fold: int) -> HeldOut:
        kept = np.ones(len(y), bool)
        kept[folds[fold]] = False
        rest, rows = samples[kept], folds[fold][at_most(len(folds[fold]), most or len(y))]
        try:
            with feedback.recording(quiet=True):
                layout = Layout(rest.locations, asked, has_many_targets=False)
                fitted = engine.without(whole, folds[fold]).learn(rest, y[kept], layout)
        except InputError as error:
            raise InputError(f"With fold {fold + 1} of {len(folds)} held out: {error}") from None
        distances = fitted.layout_.nearest.distances(samples.locations[rows])
        return HeldOut.of(fitted.evaluate(samples[rows], fitted.has_errors), y[rows], rows, fold, distances)

    advance, parts = feedback.progress(label, len(folds)), []
    # Large fits take turns, as each needs its own copy of the survey.
    for part in (each_in_parallel if len(folds) > 1 and len(y) <= 100_000 else map)(one, folds):
        parts.append(part)
        advance()
    return HeldOut.joined(parts)


def leave_one_out(engine: Engine, samples: Points, y: Floats, *, refit: bool, label: str = "Validating") -> HeldOut:
    """In closed form where the method learns nothing from the values, or only a variogram and ``refit`` is off."""
    rows, core = np.arange(len(y)), engine.estimator if isinstance(engine, Tied) else engine
    learns_nothing = isinstance(core, IDW | LocalPolynomial | RBF) or (isinstance(core, Kriging) and core.is_given)
    if not learns_nothing and (refit or not isinstance(core, Kriging)):
        return cross_validate(engine, samples, y, rows, label)
    if not learns_nothing:
        refitting = remedy(f"; {option('refit')} fits one without each sample", needs=["refit"])
        feedback.note(
            "Leave-one-out kriging is in closed form, so it keeps the variogram that was fitted to all samples. "
            f"That flatters it a little{refitting}."
        )
    fitted, holdout = fresh(engine).learn(samples, y), Holdout(rows)
    distances = fitted.layout_.nearest.distances(samples.locations, holdout)
    return HeldOut.of(fitted.left_out(holdout), y, rows, rows, distances)
