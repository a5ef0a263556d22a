"""Notes, warnings and progress, from any layer to whoever is listening.

With no listener, notes and warnings go to the ``geointerp`` logger and progress goes nowhere.
"""

import logging
import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TypeVar

_logger = logging.getLogger("geointerp")


class Listener:
    """Receives a job's messages. This one logs them."""

    def note(self, text: str) -> None:
        _logger.info(text)

    def warn(self, text: str) -> None:
        _logger.warning(text)

    def status(self, text: str) -> None:
        """Something about this run rather than its result, so it is kept out of summaries and reports."""
        _logger.info(text)

    def progress(self, label: str, done: int, total: int) -> None:
        pass


class Recorder(Listener):
    """Keeps each distinct note and warning, and passes them on unless it is quiet."""

    def __init__(self, parent: Listener, *, quiet: bool, show_progress: bool) -> None:
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self._parent, self._quiet, self._show_progress = parent, quiet, show_progress

    def note(self, text: str) -> None:
        self._keep(text, self.notes, self._parent.note)

    def warn(self, text: str) -> None:
        self._keep(text, self.warnings, self._parent.warn)

    def status(self, text: str) -> None:
        self._parent.status(text)

    def progress(self, label: str, done: int, total: int) -> None:
        if self._show_progress:
            self._parent.progress(label, done, total)

    def repeat(self) -> None:
        """Say again what was kept, to whoever is listening now."""
        for text in self.notes:
            note(text)
        for text in self.warnings:
            warn(text)

    def _keep(self, text: str, kept: list[str], pass_on: Callable[[str], None]) -> None:
        if text not in kept:
            kept.append(text)
            if not self._quiet:
                pass_on(text)


_L = TypeVar("_L", bound=Listener)
_DEFAULT = Listener()
_listener: ContextVar[Listener] = ContextVar("listener", default=_DEFAULT)


@contextmanager
def listening(listener: _L) -> Iterator[_L]:
    token = _listener.set(listener)
    try:
        yield listener
    finally:
        _listener.reset(token)


def recording(*, quiet: bool = False, show_progress: bool = False) -> AbstractContextManager[Recorder]:
    """Collect what is said inside the block. Trial fits, such as those of a fold, are quiet."""
    return listening(Recorder(_listener.get(), quiet=quiet, show_progress=show_progress or not quiet))


def note(text: str) -> None:
    """Say what was done to the data or decided for the user."""
    _listener.get().note(text)


def warn(text: str) -> None:
    """Say what the user should look at before trusting the result."""
    _listener.get().warn(text)


def status(text: str) -> None:
    _listener.get().status(text)


def progress(label: str, total: int) -> Callable[..., None]:
    """Start a stage of ``total`` steps, and return the function that counts steps as done."""
    listener, done = _listener.get(), 0
    listener.progress(label, 0, total)

    def advance(steps: int = 1) -> None:
        nonlocal done
        done += steps
        listener.progress(label, done, total)

    return advance


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """'1 row', '1,200 rows'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def roughly(size: float) -> str:
    """To three digits, and in the thousands without an exponent."""
    return f"{float(f'{size:.3g}'):,.10g}"


def digits_for(low: float, high: float, least: int = 5) -> int:
    """The significant digits that show three of the difference between two numbers: 979812.069 and 979812.145."""
    size, spread = max(abs(low), abs(high)), abs(high - low)
    return min(max(least, math.ceil(math.log10(size / spread)) + 3), 15) if 1e-13 * size < spread < math.inf else least
