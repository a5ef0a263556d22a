"""Samples at one location become one sample."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.threads import slices
from geointerp.remedies import option

_BLOCK = 1 << 14
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class Groups:
    """Samples by location, with the locations in the order in which they first appear."""

    firsts: Integers  # each location's first sample
    labels: Integers  # each sample's location

    @classmethod
    def led_by(cls, leaders: Integers) -> "Groups":
        """From each sample's first companion, which may be itself."""
        firsts = np.flatnonzero(leaders == np.arange(len(leaders)))
        numbers = np.empty_like(leaders)
        numbers[firsts] = np.arange(len(firsts))
        return cls(firsts, numbers.take(leaders))

    def first_of(self, cells: np.ndarray) -> np.ndarray:
        """Each location's first sample's row of ``cells``."""
        return cells if self.all_single else cells.take(self.firsts, axis=0)

    @cached_property
    def sizes(self) -> Integers:
        return np.bincount(self.labels)

    @property
    def all_single(self) -> bool:
        return len(self.firsts) == len(self.labels)

    def joined(self, coarser: "Groups") -> "Groups":
        """``coarser`` groups these locations further."""
        return Groups(self.firsts[coarser.firsts], coarser.labels[self.labels])


def group_equal(xy: Floats) -> Groups:
    """Only the samples that share a hash, which in most surveys are few or none, are compared exactly."""
    leaders, keys = np.arange(len(xy)), np.empty(len(xy), np.uint64)
    low = np.uint64((1 << len(xy).bit_length()) - 1)
    for part in slices(len(xy), _BLOCK):
        # The low bits give way to the sample's position, so that a plain sort does the work of a much slower argsort.
        keys[part] = _hashes(xy[part]) & ~low | leaders[part].view(np.uint64)
    keys.sort()
    if not len(alike := np.flatnonzero((keys[1:] ^ keys[:-1]) <= low)):
        return Groups(leaders, leaders)
    is_suspect = np.zeros(len(xy), bool)
    is_suspect[keys[np.concatenate([alike, alike + 1])] & low] = True
    suspects = np.flatnonzero(is_suspect)
    x, y = (pd.factorize(xy[suspects, axis] + 0.0)[0] for axis in (0, 1))
    labels = pd.factorize(x * len(xy) + y)[0]
    leaders[suspects] = suspects[_firsts(labels)][labels]
    return Groups.led_by(leaders) if labels.max() < len(labels) - 1 else Groups(leaders, leaders)


def _hashes(xy: Floats) -> np.ndarray:
    x, y = ((xy[:, axis] + 0.0).view(np.uint64) for axis in (0, 1))  # adding zero makes -0.0 and 0.0 alike
    half = np.uint64(32)
    mixed = (x ^ x >> half) * _GOLDEN ^ y
    return (mixed ^ mixed >> half) * _GOLDEN


def _firsts(labels: Integers) -> Integers:
    """Where each label first appears, given that they appear in order."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(labels), prepend=-1))


def group_near(xy: Floats, tolerance: float) -> Groups:
    """Each point joins the earliest kept point within ``tolerance``. Close points along a line do not chain."""
    from geointerp.geodata.survey.nearby import find_leaders

    if np.ptp(xy, axis=0).max() / tolerance > 2e9:
        raise InputError(
            f"{option('duplicate_tolerance', tolerance)} is too small for the extent of the samples. Leave it out."
        )
    cells = ((xy - xy.min(axis=0)) / tolerance).astype(np.int64) + 1
    stride = int(cells[:, 1].max()) + 2
    keys = cells[:, 0] * stride + cells[:, 1]
    order = np.argsort(keys)
    return Groups.led_by(find_leaders(np.ascontiguousarray(xy), keys, order, keys[order], stride, float(tolerance)))


def merge(values: Floats, columns: dict[str, np.ndarray], groups: Groups, rule: str) -> tuple[Floats, pd.DataFrame]:
    """One value and one row of the other columns for each location."""
    if groups.all_single:
        return values, _frame(columns, len(values))
    if rule in ("mean", "median"):
        merged = {name: _combined(cells, groups, rule) for name, cells in columns.items()}
        return _averaged(values, groups, rule), _frame(merged, len(groups.firsts))
    grouped = pd.Series(values if rule in ("min", "max") else np.arange(len(values))).groupby(groups.labels)
    picked = (grouped.idxmin() if rule in ("min", "first") else grouped.idxmax()).to_numpy()
    return values[picked], _frame({name: cells[picked] for name, cells in columns.items()}, len(picked))


def _averaged(values: Floats, groups: Groups, rule: str) -> Floats:
    if rule == "median" or np.isnan(values).any():
        return pd.Series(values).groupby(groups.labels).agg(rule).to_numpy(copy=True)
    # As departures from the first, so that equal values stay exactly what they were.
    means, shared = groups.first_of(values), np.flatnonzero((groups.sizes > 1).take(groups.labels))
    labels = groups.labels[shared]
    np.add.at(means, labels, (values[shared] - means[labels]) / groups.sizes[labels])
    return means


def _combined(cells: np.ndarray, groups: Groups, rule: str) -> np.ndarray:
    """Whole numbers may be codes or hole numbers, whose average means nothing; they take the first, as text does."""
    if cells.dtype != object and np.any(np.nan_to_num(cells) % 1):
        return _averaged(cells, groups, rule)
    known = np.flatnonzero(pd.notna(cells))
    places, earliest = np.unique(groups.labels[known], return_index=True)
    merged = cells[groups.firsts]
    merged[places] = cells[known[earliest]]
    return merged


def _frame(columns: dict[str, np.ndarray], count: int) -> pd.DataFrame:
    return pd.DataFrame({name: pd.Series(cells, dtype=cells.dtype) for name, cells in columns.items()}, range(count))
