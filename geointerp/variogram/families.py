"""Correlation as a function of t = distance / scale. A new family is one function here.

The formulas and the meaning of ``scale`` are gstat's (Pebesma 2004).
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from geointerp.numerics.arrays import Floats

MAX_SMOOTHNESS = 1000


def spherical(t: Floats, _: float | None = None) -> Floats:
    """1 - 1.5 t + 0.5 t^3 below t = 1, else 0."""
    t = np.minimum(t, 1.0)
    return 1 - 1.5 * t + 0.5 * t**3


def exponential(t: Floats, _: float | None = None) -> Floats:
    """exp(-t)."""
    return np.exp(-t)


def gaussian(t: Floats, _: float | None = None) -> Floats:
    """exp(-t^2)."""
    return np.exp(-(t**2))


def matern(t: Floats, smoothness: float) -> Floats:
    """t^v K_v(t) / (2^(v - 1) Gamma(v)), with v the smoothness."""
    if smoothness == 0.5:
        return np.exp(-t)
    if smoothness == 1.5:
        return (1 + t) * np.exp(-t)
    if smoothness > 2:
        # K_v overflows for a large order. The recurrence in v adds positive terms only, so it is stable.
        steps = int(np.ceil(smoothness - 2))
        order = smoothness - steps
        lower, upper = matern(t, order - 1), matern(t, order)
        for v in order + np.arange(steps):
            lower, upper = upper, upper + t**2 / (4 * v * (v - 1)) * lower
        return upper
    from scipy.special import gamma, kv

    safe = np.maximum(t, 1e-100)
    return np.where(t > 0, safe**smoothness * kv(smoothness, safe) / (2 ** (smoothness - 1) * gamma(smoothness)), 1.0)


FAMILIES: dict[str, Callable[..., Floats]] = {
    each.__name__: each for each in (spherical, exponential, gaussian, matern)
}


@lru_cache(maxsize=256)
def range_per_scale(family: str, smoothness: float | None) -> float:
    """The practical range in scales: where 95% of the partial sill is reached, or all of it for the spherical."""
    if family == "spherical":
        return 1.0
    low, high = np.log(1e-300), np.log(1e3)
    for _ in range(11):
        trials = np.linspace(low, high, 65)
        above = int(np.clip(np.count_nonzero(FAMILIES[family](np.exp(trials), smoothness) > 0.05), 1, 64))
        low, high = trials[above - 1], trials[above]
    return float(np.exp(low))
