"""What a command may do to its own process, and a library may not."""

import atexit
import gc
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from geointerp.numerics.threads import load_blas_serial

_REUSED_BYTES = 8 * 2**20


@contextmanager
def owning_the_process() -> Iterator[None]:
    load_blas_serial()
    # Importing the scientific stack makes a million lasting objects. Searching them for cycles as they appear, and
    # taking them apart at exit, would take a third of a short run.
    gc.set_threshold(200_000, 20, 100)
    succeeded = False
    atexit.register(lambda: _leave() if succeeded else gc.freeze())
    # Once it has freed a block of some size, glibc reuses smaller ones, and asks for no fresh pages for each tile.
    bytes(_REUSED_BYTES)
    # A polite kill unwinds like Ctrl-C, so that unfinished files are removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        yield
    except SystemExit as ending:
        succeeded = not ending.code and _is_the_whole_program()
        raise


def _is_the_whole_program() -> bool:
    """False if another program called the command, and may go on after it."""
    started_as = sys.orig_argv[-len(sys.argv) :]
    return started_as[1:] == sys.argv[1:] and any(Path(word).name == "geointerp" for word in started_as[:1])


def _leave() -> None:
    """Called after every later handler, when all files have been closed."""
    with suppress(OSError, ValueError, AttributeError):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(0)
