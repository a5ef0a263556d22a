"""A path that knows whether its file has changed."""

from __future__ import annotations

import stat
from pathlib import Path


class StampedPath(str):
    """A file's absolute path, with the size and the time that the file had."""

    stamp: tuple[int, int]
    label = ""  # what to call the file, if not by its name

    @classmethod
    def of(cls, path: Path, like: Path | None = None) -> StampedPath | None:
        """Return the path of a file as it is now, or None if it is no file. ``like`` is about to be renamed to it."""
        stamp = _stamp(like or path)
        if stamp is None:
            return None
        stamped = cls(path.absolute())
        stamped.stamp = stamp
        return stamped

    @property
    def is_unchanged(self) -> bool:
        """Whether the file is still there, and as it was."""
        return _stamp(Path(self)) == self.stamp


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        found = path.stat()
    except (OSError, ValueError):
        return None
    return (found.st_size, found.st_mtime_ns) if stat.S_ISREG(found.st_mode) else None
