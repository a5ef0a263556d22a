"""What an engine answers: estimates, their errors and distributions, and counts of what happened."""

from collections import Counter
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Protocol

import numpy as np

from geointerp import feedback
from geointerp.invariants import present
from geointerp.numerics.arrays import Flags, Floats, Integers

UNREACHED = "had too few samples in reach (radius, faults, minimum) and got no estimate"


class Distribution(Protocol):
    """What may be true at each target."""

    def quantile(self, probability: float) -> Floats: ...

    def exceedance(self, threshold: float) -> Floats: ...


@dataclass(frozen=True)
class Normal:
    mean: Floats
    spread: Floats

    def quantile(self, probability: float) -> Floats:
        return self.mean + NormalDist().inv_cdf(probability) * self.spread

    def exceedance(self, threshold: float) -> Floats:
        from scipy.special import ndtr

        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.spread == 0, self.mean > threshold, ndtr((self.mean - threshold) / self.spread))


@dataclass(frozen=True)
class Gamma:
    """Never below ``least``, and near normal where the spread is small beside the mean's height above that."""

    least: float
    mean: Floats
    spread: Floats

    def quantile(self, probability: float | Floats) -> Floats:
        from scipy.special import gammaincinv

        shape, scale, is_certain = self._parameters()
        return np.where(is_certain, self.mean, self.least + scale * gammaincinv(shape, probability))

    def exceedance(self, threshold: float) -> Floats:
        from scipy.special import gammaincc

        shape, scale, is_certain = self._parameters()
        return np.where(is_certain, self.mean > threshold, gammaincc(shape, max(threshold - self.least, 0) / scale))

    def _parameters(self) -> tuple[Floats, Floats, Flags]:
        height = self.mean - self.least
        is_certain = (height <= 0) | (self.spread <= 1e-5 * height)
        height, spread = np.where(is_certain, 1.0, height), np.where(is_certain, 1.0, self.spread)
        return (height / spread) ** 2, spread**2 / height, is_certain


@dataclass(frozen=True)
class Prediction:
    estimate: Floats  # NaN where there is none
    std_error: Floats | None = None
    layers: dict[str, Floats] = field(default_factory=dict)  # by-products, such as the trend
    counts: Counter[str] = field(default_factory=Counter)  # keys complete the sentence "12 cells ..."
    shape: Distribution | None = None  # where it is not normal
    chances: Floats | None = None  # where the value is a class: a column for each

    @property
    def distribution(self) -> Distribution:
        return self.shape or Normal(self.estimate, present(self.std_error))


def chance_name(number: int) -> str:
    """The layer that holds the probability of a class."""
    return f"chance_{number}"


def tally(**flags: Flags | Integers) -> Counter[str]:
    """Count the set flags under each message."""
    return +Counter({message: int(np.count_nonzero(flag)) for message, flag in flags.items()})


def report_counts(counts: Counter[str], noun: str) -> None:
    for message, number in counts.items():
        feedback.note(f"{feedback.counted(number, noun)} {message}.")
