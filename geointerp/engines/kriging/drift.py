"""The terms of the unknown mean: a constant, then covariates, then a polynomial in the coordinates."""

from dataclasses import dataclass, replace

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.numerics.points import Points
from geointerp.remedies import option, remedy

ORDERS = {None: 0, "linear": 1, "quadratic": 2}
# A term is undetermined if less than this share of its spread is independent of the terms before it.
_INDEPENDENT = 1e-4


@dataclass(frozen=True)
class Drift:
    constant: bool  # False for simple kriging
    covariates: Integers  # those in use
    order: int
    centre: Points  # of the samples
    length: Floats  # the unit of each coordinate
    spreads: Floats  # the unit of each covariate

    @property
    def terms(self) -> int:
        return (
            self.constant + len(self.covariates) + ((0, 2, 5) if self.centre.dimensions == 2 else (0, 3, 9))[self.order]
        )

    def design(self, points: Points, block_size: Floats | float = 0.0) -> Floats:
        """A column a term. Northings near 5,000,000 would swamp the constant, so everything is centred and scaled."""
        covariates = ((points.covariates - self.centre.covariates) / self.spreads)[:, self.covariates]
        columns = [np.ones(len(points))] * self.constant + list(covariates.T)
        if self.order >= 1:
            axes = list(((points.locations - self.centre.locations) / self.length).T)
            columns += axes
        if self.order == 2:
            block_squares = np.eye(len(axes)) * (block_size / self.length) ** 2 / 12
            columns += [axes[i] * axes[j] + block_squares[i, j] for i in range(len(axes)) for j in range(i + 1)]
        return np.column_stack(columns) if columns else np.empty((len(points), 0))


def choose_drift(samples: Points, drift: str | None, *, known_mean: bool) -> Drift:
    """Keep the terms that these samples determine, and say which they do not."""
    if drift not in ORDERS:
        raise InputError(f"The drift cannot be {drift!r}. Choose from: linear, quadratic.")
    if known_mean and (drift or samples.covariate_count):
        covariate = remedy(f" or a {option('covariate')}", needs=["covariate"])
        raise InputError(
            f"{option('mean')} asks for simple kriging, whose mean is known. "
            f"It cannot have a {option('drift')}{covariate}."
        )
    wanted = _every_term(samples, ORDERS[drift], constant=not known_mean)
    covariates = wanted.covariates
    if not drift and not len(covariates):
        return wanted
    usable = independent_columns(wanted.design(samples))[1:]
    kept, polynomial = covariates[usable[: len(covariates)]], usable[len(covariates) :]
    if len(kept) < len(covariates):
        dropped = feedback.counted(len(covariates) - len(kept), "covariate column")
        feedback.note(f"Left out {dropped}: constant at the samples, or a combination of the others.")
    order = ORDERS[drift] if polynomial.all() else int(polynomial[: samples.dimensions].all())
    if order < ORDERS[drift]:
        feedback.note(
            f"The samples are too few, or lie on one line, curve or plane, so they cannot fix a {drift} drift. "
            f"Used a {('constant mean', 'linear drift')[order]} instead."
        )
    return replace(wanted, covariates=kept, order=order)


def _every_term(samples: Points, order: int, *, constant: bool) -> Drift:
    columns, first = samples.columns(), samples.dimensions
    centre, spread = columns.mean(axis=0, keepdims=True), columns.std(axis=0)
    spread[:2] = np.hypot(*spread[:2])
    spread[spread <= 1e-12 * np.abs(columns).max(axis=0)] = np.inf  # a constant column then gives zeros
    middle = Points.at(centre[:, :first], centre[:, first:])
    spread[:2] = spread[:2].max()
    return Drift(constant, np.arange(samples.covariate_count), order, middle, spread[:first], spread[first:])


def independent_columns(design: Floats) -> Flags:
    """Which standardised columns add something to those before them, while a degree of freedom is left."""
    gram, kept = design.T @ design / len(design), np.zeros(design.shape[1], bool)
    for j in range(len(gram)):
        if gram[j, j] > _INDEPENDENT**2 and kept.sum() < len(design) - 1:
            kept[j] = True
            gram = gram - np.outer(gram[j], gram[j]) / gram[j, j]
    return kept


def telling_rows(design: Floats, most: int) -> Integers:
    """About ``most`` rows: some at random, and those at the ends of each column, so that a rare class is among them."""
    if len(design) <= most:
        return np.arange(len(design))
    each, mixed = max(3, most // (8 * design.shape[1])), np.random.default_rng(0).permutation(len(design))
    orders = (mixed[np.argsort(column[mixed], kind="stable")] for column in design.T)
    return np.unique(np.concatenate([mixed[: 3 * most // 4], *(np.append(o[:each], o[-each:]) for o in orders)]))
