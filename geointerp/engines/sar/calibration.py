"""Standard errors scaled to the errors that were really made on hidden cells."""

from dataclasses import dataclass

import numpy as np

from geointerp.numerics.arrays import Floats

_MOST_GROUPS, _LEAST_IN_GROUP = 8, 400


@dataclass(frozen=True)
class Calibration:
    """Factors at a few levels of the model's standard error. The default changes nothing."""

    levels: tuple[float, ...] = (1.0,)
    factors: tuple[float, ...] = (1.0,)

    def __call__(self, std_error: Floats) -> Floats:
        levels, factors = np.array(self.levels), np.array(self.factors)
        held = np.clip(std_error, levels[0], levels[-1])
        return std_error * np.interp(held, levels, levels * factors) / held


def calibrate(misses: Floats, std_error: Floats) -> Calibration:
    """Group the hidden cells by their standard error, and give each group its root mean square error.

    Groups are pooled where need be, so that a cell further from the data never gets the smaller error.
    """
    from scipy.optimize import isotonic_regression

    groups = np.array_split(np.argsort(std_error), np.clip(len(misses) // _LEAST_IN_GROUP, 1, _MOST_GROUPS))
    levels = np.array([np.sqrt(np.mean(std_error[group] ** 2)) for group in groups])
    ratios = np.array([np.mean((misses[group] / std_error[group]) ** 2) for group in groups])
    actual = np.sqrt(isotonic_regression(ratios * levels**2).x)
    return Calibration(tuple(levels.tolist()), tuple((actual / levels).tolist()))
