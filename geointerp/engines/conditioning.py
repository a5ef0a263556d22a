"""Catch an exact interpolator that swings wildly between close samples, and find the least noise that calms it."""

from collections.abc import Callable, Iterable

import numpy as np

from geointerp.numerics.arrays import Floats


def misfit(errors: Floats, values: Floats) -> float:
    """The RMSE of leave-one-out ``errors``, or infinity if one is over twice the span of the ``values``."""
    errors = np.nan_to_num(errors)
    wild = np.abs(errors).max() > 2 * np.ptp(values) + 1e-9 * np.abs(values).max()
    return np.inf if wild else float(np.sqrt(np.mean(errors**2)))


def least_noise(trials: Iterable[float], misfit_with: Callable[[float], float]) -> float:
    """The first of the rising ``trials`` whose misfit is within 5% of the best; the last if all are wild."""
    misfits = {trial: misfit_with(trial) for trial in trials}
    least = min(misfits.values())
    return min(trial for trial, found in misfits.items() if found <= 1.05 * least) if least < np.inf else max(misfits)
