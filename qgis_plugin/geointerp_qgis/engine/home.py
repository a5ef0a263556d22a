"""The folder in which set-up keeps engines, and which of them is in use.

An environment holds its own path in many files, so it cannot be built in one place and renamed. Each is therefore built
where it will stay, as ``engine-1``, ``engine-2`` and so on, and ``engine.json`` is pointed at it once it works.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, fields
from pathlib import Path

_NAME = re.compile(r"engine(?:-(\d+))?")


@dataclass(frozen=True)
class Record:
    """What is known of an engine that has made a map."""

    number: int
    fingerprint: str  # of the library and the lock that it holds
    has_cluster: bool
    base: list[str]  # the command of the Python that it was made from; empty if uv chose that


def python_in(folder: Path) -> str:
    """Return the program of the environment in ``folder``."""
    return str(folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


@dataclass(frozen=True)
class Home:
    """The engines of one QGIS profile."""

    folder: Path

    def current(self) -> Record | None:
        """Return the engine in use, or None if no set-up has finished."""
        try:
            stored = json.loads((self.folder / "engine.json").read_bytes())
            record = Record(*(stored[each.name] for each in fields(Record)))
        except FileNotFoundError:
            return self._unnumbered()
        except (OSError, ValueError, TypeError, KeyError):
            return None
        return record if self.folder_of(record.number).is_dir() else None

    def folder_of(self, number: int) -> Path:
        """Return the folder of the engine with this number."""
        return self.folder / (f"engine-{number}" if number else "engine")

    def next_number(self) -> int:
        """Return a number above that of every engine here."""
        return 1 + max((number for number, _ in self._engines()), default=0)

    def adopt(self, record: Record) -> None:
        """Make this the engine in use, in one step."""
        staged = self.folder / "engine.json.new"
        with staged.open("w", encoding="utf-8") as file:
            json.dump(asdict(record), file)
            file.flush()
            os.fsync(file.fileno())
        staged.replace(self.folder / "engine.json")

    def remove_earlier(self, first: int = 0) -> None:
        """Remove the replaced engines from the number ``first`` on. One that is running stays, until next time."""
        current = self.current()
        for number, folder in self._engines():
            if current and first <= number < current.number:
                _remove_if_idle(folder)

    def remove_unfinished(self) -> None:
        """Remove what a killed set-up left. Only the holder of the set-up's lock may, as another may be building."""
        current = self.current()
        if current is None and (self.folder / "engine.json").exists():  # it cannot be read, so any may be the good one
            return
        for number, folder in self._engines():
            if number > (current.number if current else 0):
                _remove_if_idle(folder)

    def _unnumbered(self) -> Record | None:
        """Return the engine that an earlier plugin made, which kept its fingerprint inside and has no number."""
        folder = self.folder_of(0)
        try:
            fingerprint = (folder / "geointerp-fingerprint.txt").read_text(encoding="utf-8")
        except (OSError, ValueError):
            return None
        places = ("Lib/site-packages/distributed", "lib/*/site-packages/distributed")
        return Record(0, fingerprint, any(any(folder.glob(place)) for place in places), [])

    def _engines(self) -> Iterator[tuple[int, Path]]:
        for folder in sorted(self.folder.glob("engine*")):
            if (name := _NAME.fullmatch(folder.name)) and folder.is_dir():
                yield int(name[1] or 0), folder


def _remove_if_idle(folder: Path) -> None:
    if not _is_running(folder):
        shutil.rmtree(folder, ignore_errors=True)


def _is_running(folder: Path) -> bool:
    """Windows lets nobody write to a running program. Elsewhere each process holds a lock, which starting.py takes."""
    if sys.platform == "win32":
        try:
            Path(python_in(folder)).open("r+b").close()
        except OSError as error:
            return isinstance(error, PermissionError)
        return False
    import fcntl

    with suppress(OSError), (folder / "pyvenv.cfg").open("r+b") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
    return False
