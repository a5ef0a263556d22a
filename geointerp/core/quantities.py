"""The names of what is found at a target, and what every job says of the targets at which nothing can be."""

from collections import Counter
from decimal import Decimal

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.numerics.arrays import Integers
from geointerp.numerics.points import Points

REALIZATIONS = "realizations"
NO_COVARIATE = "had no value of a covariate, or a class that no sample has, and got no estimate"
_NO_LOCATION = "had no location and got no estimate"


def quantile_name(probability: float) -> str:
    """Return the name of a quantile's layer: q05, q50, q02_5."""
    percent = (Decimal(repr(probability)) * 100).normalize()
    whole, _, fraction = format(percent, "f").partition(".")
    return f"q{whole:0>2}_{fraction}" if fraction else f"q{whole:0>2}"


def exceedance_name(threshold: float) -> str:
    """Return the name of the layer that holds the probability of a value above ``threshold``."""
    return f"above_{threshold:.12g}"


def nothing_found(finding: str, counts: Counter[str], noun: str) -> InputError:
    """Return the error of a run that found nothing, with the counts of what happened to each ``noun`` as its causes."""
    causes = [f"{feedback.counted(number, noun)} {message}" for message, number in counts.items()]
    return InputError(f"{finding}: {'; '.join(causes)}.")


def usable_rows(targets: Points) -> tuple[Integers, Counter[str]]:
    """Return the targets that have a location and every covariate, and the counts of the others."""
    if np.isfinite(targets.locations).all() and np.isfinite(targets.covariates).all():
        return np.arange(len(targets)), Counter()
    located = np.isfinite(targets.locations.sum(axis=1))
    usable = located & np.isfinite(targets.covariates.sum(axis=1))
    counts = Counter({_NO_LOCATION: int((~located).sum()), NO_COVARIATE: int((located & ~usable).sum())})
    return np.flatnonzero(usable), +counts


def some_of(targets: Points, rows: Integers) -> Points:
    """Return the targets at ``rows``, which rise, with no copy if that is all of them."""
    return targets if len(rows) == len(targets) else targets[rows]
