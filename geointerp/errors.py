"""The errors that geointerp raises on purpose. Each message names the value, the cause and the remedy."""

from collections.abc import Iterable

from geointerp.remedies import advised


class GeointerpError(Exception):
    """A problem that the user can put right. The command line prints it and exits with status 2.

    ``cause`` says what is wrong, and ``remedies`` are the alternatives that are open to this caller. The message is the
    one followed by the others.
    """

    def __init__(self, cause: str = "", *, remedies: Iterable[str] = ()) -> None:
        self.cause = cause
        self.remedies = tuple(clause for clause in remedies if clause)
        super().__init__(advised(cause, *self.remedies))


class InputError(GeointerpError, ValueError):
    """A file, a field, an option or the data themselves do not allow the job."""


class LimitError(GeointerpError):
    """The job is past a stated limit, or past the free memory or disk."""


class OutputError(GeointerpError):
    """A result cannot be written where it was asked for."""
