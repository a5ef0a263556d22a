"""Files that another program holds open, which Windows lets nobody replace."""

import time
from contextlib import suppress
from pathlib import Path

from geointerp import feedback
from geointerp.documents import unlimited
from geointerp.errors import OutputError
from geointerp.geodata.writing.sidecars import earlier_files

_IN_USE = "Close it in QGIS, or in whichever program has it open, or choose another name."
_BRIEF_SECONDS = 0.5  # a virus scanner or an indexer opens each new file for a moment
_PAUSE_SECONDS = 0.05


def free_earlier_files(path: Path) -> list[Path]:
    """Return all that is there of an earlier result, once none of it is held."""
    for file in earlier_files(unlimited(path)):
        with suppress(FileNotFoundError):
            # Windows refuses even this rename of a file that another program holds.
            rename(file, file, named=path.with_name(file.name))
    # A GIS saves a raster's statistics beside it as it lets go, so there may be more files now.
    return earlier_files(unlimited(path))


def rename(source: Path, target: Path, *, named: Path) -> None:
    """Rename a file. If it is held, ask the caller to close ``named``, and wait a while for that."""
    if _is_renamed(source, target):
        return
    deadline = time.monotonic() + max(feedback.ask_to_close(str(named)), _BRIEF_SECONDS)
    while not _is_renamed(source, target):
        if time.monotonic() > deadline:
            raise OutputError(f"Cannot write {named}: it is in use or protected. {_IN_USE}")
        time.sleep(_PAUSE_SECONDS)


def _is_renamed(source: Path, target: Path) -> bool:
    try:
        source.replace(target)
    except PermissionError:
        return False
    return True
