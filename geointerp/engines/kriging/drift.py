"""The terms of the unknown mean: a constant, then covariates, then a polynomial in x and y."""

from dataclasses import dataclass

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.numerics.arrays import Flags, Floats, Integers

ORDERS = {None: 0, "linear": 1, "quadratic": 2}
# A term is undetermined if less than this share of its spread is independent of the terms before it.
_INDEPENDENT = 1e-4


@dataclass(frozen=True)
class Drift:
    constant: bool  # False for simple kriging
    covariates: Integers  # the columns of X in use
    order: int
    centre: Floats  # of each column of X
    spread: Floats

    def design(self, X: Floats, block_size: float = 0.0) -> Floats:
        """A column a term. Northings near 5,000,000 would swamp the constant, so everything is centred and scaled."""
        scaled = (X - self.centre) / self.spread
        x, y = scaled[:, 0], scaled[:, 1]
        columns = [np.ones(len(X))] * self.constant + list(scaled[:, self.covariates].T)
        if self.order >= 1:
            columns += [x, y]
        if self.order == 2:
            block_mean_square = (block_size / self.spread[0]) ** 2 / 12
            columns += [x * x + block_mean_square, x * y, y * y + block_mean_square]
        return np.column_stack(columns) if columns else np.empty((len(X), 0))


def choose_drift(X: Floats, drift: str | None, *, known_mean: bool) -> Drift:
    """Keep the terms that these samples determine, and say which they do not."""
    if drift not in ORDERS:
        raise InputError(f"The drift cannot be {drift!r}. Choose from: linear, quadratic.")
    if known_mean and (drift or X.shape[1] > 2):
        raise InputError(
            "--mean asks for simple kriging, whose mean is known. It cannot have a --drift or a --covariate."
        )
    spread = X.std(axis=0)
    spread[:2] = np.hypot(*spread[:2])
    spread[spread <= 1e-12 * np.abs(X).max(axis=0)] = np.inf
    covariates = np.arange(2, X.shape[1])
    if not drift and not len(covariates):
        return Drift(not known_mean, covariates, 0, X.mean(axis=0), spread)
    usable = independent_columns(Drift(True, covariates, ORDERS[drift], X.mean(axis=0), spread).design(X))[1:]
    kept, polynomial = covariates[usable[: len(covariates)]], usable[len(covariates) :]
    if len(kept) < len(covariates):
        dropped = feedback.counted(len(covariates) - len(kept), "covariate column")
        feedback.note(f"Left out {dropped}: constant at the samples, or a combination of the others.")
    order = ORDERS[drift] if polynomial.all() else int(polynomial[:2].all())
    if order < ORDERS[drift]:
        feedback.note(
            f"The samples are too few, or lie on one line or curve, so they cannot fix a {drift} drift. "
            f"Used a {('constant mean', 'linear drift')[order]} instead."
        )
    return Drift(True, kept, order, X.mean(axis=0), spread)


def independent_columns(design: Floats) -> Flags:
    """Which standardised columns add something to those before them, while a degree of freedom is left."""
    gram, kept = design.T @ design / len(design), np.zeros(design.shape[1], bool)
    for j in range(len(gram)):
        if gram[j, j] > _INDEPENDENT**2 and kept.sum() < len(design) - 1:
            kept[j] = True
            gram = gram - np.outer(gram[j], gram[j]) / gram[j, j]
    return kept
