"""The errors that geointerp raises on purpose. Each message names the value, the cause and the remedy."""


class GeointerpError(Exception):
    """A problem that the user can put right. The command line prints it and exits with status 2."""


class InputError(GeointerpError, ValueError):
    """A file, a field, an option or the data themselves do not allow the job."""


class LimitError(GeointerpError):
    """The job is past a stated limit, or past the free memory or disk."""


class OutputError(GeointerpError):
    """A result cannot be written where it was asked for."""
