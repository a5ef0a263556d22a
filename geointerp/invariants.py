"""Checks of what the code relies on and its types cannot say. Unlike ``assert``, they also hold under ``python -O``.

A failure is a fault in geointerp, never in the user's data.
"""

from typing import TypeVar

_T = TypeVar("_T")


def present(value: _T | None) -> _T:
    """Return an optional value that an earlier step has set."""
    if value is None:
        raise TypeError("A value that an earlier step should have set is None.")
    return value


def of_kind(value: object, kind: type[_T]) -> _T:
    """Return a value that an earlier step has shown to be of this kind."""
    if not isinstance(value, kind):
        raise TypeError(f"Expected {kind.__name__}, not {type(value).__name__}.")
    return value
