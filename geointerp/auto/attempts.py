"""A candidate that cannot be fitted is left out, and the others go on."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from geointerp import feedback
from geointerp.errors import GeointerpError, InputError
from geointerp.numerics.arrays import Flags, Floats
from geointerp.numerics.threads import each_in_parallel

_C = TypeVar("_C")
_R = TypeVar("_R")


def attempted(
    work: Callable[[_C], _R], candidates: Sequence[_C], advance: Callable[[], object] = lambda: None
) -> tuple[dict[_C, _R], dict[_C, Exception]]:
    """The result of each candidate that worked, and the error of each that did not."""

    def guarded(candidate: _C) -> _R | Exception:
        try:
            return work(candidate)
        except (GeointerpError, ArithmeticError, ValueError) as error:
            return error

    results: dict[_C, _R] = {}
    failures: dict[_C, Exception] = {}
    for candidate, outcome in zip(candidates, each_in_parallel(guarded, candidates), strict=True):
        advance()
        if isinstance(outcome, Exception):
            failures[candidate] = outcome
        else:
            results[candidate] = outcome
    return results, failures


def answered_by_all(answers: Floats) -> Flags:
    """Return which held-out samples, a row each, have an answer from every candidate. Only those can compare them."""
    known = np.isfinite(answers).all(axis=tuple(range(1, answers.ndim)))
    if not known.any():
        raise InputError("No sample has others in reach, so methods cannot be compared. Widen the search.")
    return np.asarray(known)


def note_failures(failures: Mapping[_C, Exception]) -> None:
    for candidate, error in failures.items():
        feedback.note(f"Left out the candidate {candidate}. {error}")
