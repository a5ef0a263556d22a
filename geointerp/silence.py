"""Catch other libraries' warnings, in a program that may run several jobs on threads."""

import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

# Python keeps one list of filters for the process. Two threads that swap it at once leave each other's filters behind.
_turn = threading.RLock()


@contextmanager
def silenced(category: type[Warning] = Warning, message: str = "") -> Iterator[None]:
    """Ignore these warnings in the block, which must not wait for another thread."""
    with _turn, warnings.catch_warnings():
        warnings.filterwarnings("ignore", message, category)
        yield


@contextmanager
def overheard() -> Iterator[list[warnings.WarningMessage]]:
    """Collect the warnings of the block, which must not wait for another thread."""
    with _turn, warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        yield heard


def _start_afresh() -> None:
    global _turn
    _turn = threading.RLock()


if hasattr(os, "register_at_fork"):  # the thread whose turn it was does not exist in a child
    os.register_at_fork(after_in_child=_start_afresh)
