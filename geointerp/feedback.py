"""Notes, warnings and progress, from any layer to whoever is listening; and how numbers are written in them.

With no listener, notes and warnings go to the ``geointerp`` logger and progress goes nowhere.
"""

import logging
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

_logger = logging.getLogger("geointerp")
_WRITTEN_IN_FULL_BELOW = 1e12


class Listener:
    """Receives a job's messages. This one logs them."""

    def note(self, text: str) -> None:
        """Receive what was done to the data or decided for the user."""
        _logger.info(text)

    def warn(self, text: str) -> None:
        """Receive what the user should look at before trusting the result."""
        _logger.warning(text)

    def status(self, text: str) -> None:
        """Receive news of this run rather than of its result, which is kept out of summaries and reports."""
        _logger.info(text)

    def progress(self, label: str, done: int, total: int) -> None:
        """Receive how many of a stage's steps are done."""
        pass

    def ask_to_close(self, path: str) -> float:
        """Hear that a file to be replaced is held open, and return the seconds to wait for it to be closed."""
        return 0.0


class Recorder(Listener):
    """Keeps each distinct note and warning, and passes them on unless it is quiet."""

    def __init__(self, parent: Listener, *, quiet: bool, show_progress: bool) -> None:
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self._parent = parent
        self._quiet = quiet
        self._show_progress = show_progress

    def note(self, text: str) -> None:
        """Keep a note, and pass it on if it is new."""
        self._keep(text, self.notes, self._parent.note)

    def warn(self, text: str) -> None:
        """Keep a warning, and pass it on if it is new."""
        self._keep(text, self.warnings, self._parent.warn)

    def status(self, text: str) -> None:
        """Pass on news of this run, even when quiet."""
        self._parent.status(text)

    def progress(self, label: str, done: int, total: int) -> None:
        """Pass on progress, if it is to be shown."""
        if self._show_progress:
            self._parent.progress(label, done, total)

    def ask_to_close(self, path: str) -> float:
        """Pass the request on, even when quiet."""
        return self._parent.ask_to_close(path)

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
    """Send what is said inside the block to ``listener``."""
    token = _listener.set(listener)
    try:
        yield listener
    finally:
        _listener.reset(token)


def recording(*, quiet: bool = False, show_progress: bool = False) -> AbstractContextManager[Recorder]:
    """Collect what is said inside the block. Trial fits, such as those of a fold, are quiet."""
    return listening(Recorder(_listener.get(), quiet=quiet, show_progress=show_progress or not quiet))


def with_messages(summary: Mapping[str, Any], *heard: Recorder) -> dict[str, Any]:
    """Return a summary with the notes and the warnings that these recorders have kept so far, each once."""
    notes = dict.fromkeys(text for each in heard for text in each.notes)
    warnings = dict.fromkeys(text for each in heard for text in each.warnings)
    return {**summary, "notes": list(notes), "warnings": list(warnings)}


def note(text: str) -> None:
    """Say what was done to the data or decided for the user."""
    _listener.get().note(text)


def warn(text: str) -> None:
    """Say what the user should look at before trusting the result."""
    _listener.get().warn(text)


def status(text: str) -> None:
    """Say something about this run rather than its result."""
    _listener.get().status(text)


def ask_to_close(path: str) -> float:
    """Ask the caller to close a file that is to be replaced, and return the seconds to wait for that."""
    return _listener.get().ask_to_close(path)


def progress(label: str, total: int) -> Callable[..., None]:
    """Start a stage of ``total`` steps, and return the function that counts steps as done."""
    listener = _listener.get()
    done = 0
    listener.progress(label, 0, total)

    def advance(steps: int = 1) -> None:
        nonlocal done
        done += steps
        listener.progress(label, done, total)

    return advance


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """Return a number with its noun: '1 row', '1,200 rows'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def number_text(number: float, digits: int = 4, *, grouped: bool = True) -> str:
    """Return a number as people read it: to ``digits`` significant digits, but never 1.235e+04 for 12,346.

    An integer keeps all its digits. ``grouped`` puts commas between the thousands of those that are written in full.
    """
    comma = "," if grouped else ""
    if isinstance(number, int):
        return f"{number:{comma}}"
    rounded = f"{number:.{digits}g}"
    if "e+" in rounded and abs(number) < _WRITTEN_IN_FULL_BELOW:
        return f"{number:{comma}.0f}"
    return rounded


def roughly(size: float) -> str:
    """Return a size rounded to three digits: '0.0123', '1,540'."""
    return number_text(float(f"{size:.3g}"), 3)


def digits_for(low: float, high: float, least: int = 5) -> int:
    """Return the significant digits that show three of the difference between two numbers: 979812.069, 979812.145."""
    size = max(abs(low), abs(high))
    spread = abs(high - low)
    if not 1e-13 * size < spread < math.inf:
        return least
    needed = math.ceil(math.log10(size / spread)) + 3
    return min(max(least, needed), 15)
