"""The search for a Python or uv to make an environment with. On Windows and macOS ``sys.executable`` is QGIS."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .environment import child_environment
from .process import Child, EngineError

# Settled versions first: the newest Python is often without wheels for numba.
_VERSIONS = ("3.13", "3.12", "3.11", "3.14")
_TEST = """
import sys
if sys.version_info < (3, 11): sys.exit("it is Python %d.%d" % sys.version_info[:2])
if sys.maxsize < 2**32: sys.exit("it is a 32-bit Python")
import ensurepip, ssl, venv
"""
_ADVICE = {
    "win32": "Install Python 3.13 from python.org, or uv",
    "darwin": "Install Python 3.13 from python.org or with Homebrew, or uv",
}
_LINUX_ADVICE = "Install Python 3.11 or later with its venv module (on Debian and Ubuntu, python3-venv), or uv"


def find_uv() -> str | None:
    return shutil.which("uv", path=_search_path())


def usable_pythons(feedback: Any, named: str = "") -> Iterator[list[str]]:
    """The command of each Python that seems able to make an environment. When they run out, it says what to install."""
    faults = []
    for command in [[named]] if named else _candidates():
        child = Child([*command, "-c", _TEST])
        if child.follow(feedback):
            faults.append(f"{' '.join(command)}: {child.lines[-1] if child.lines else 'it does not run'}")
        else:
            yield command
            faults.append(f"{' '.join(command)}: it could not make an environment")
    advice = _ADVICE.get(sys.platform, _LINUX_ADVICE)
    raise EngineError("\n".join([f"Found no Python that can hold the engine. {advice}, and run this again.", *faults]))


def _candidates() -> list[list[str]]:
    path = _search_path()
    commands = []
    if os.name == "nt" and (launcher := shutil.which("py", path=path)):
        commands += [[launcher, f"-{version}"] for version in (*_VERSIONS, "3")]
    own = os.pathsep.join([sys.prefix, str(Path(sys.prefix, "bin"))])
    names = [*(f"python{version}" for version in _VERSIONS), "python3", "python"]
    found = [shutil.which(name, path=folders) for folders in (own, path) for name in names]
    distinct = {os.path.realpath(program): program for program in found if program}
    return [*commands, *([program] for program in distinct.values())]


def _search_path() -> str:
    """A program started from the desktop has a short PATH, so the usual places are added."""
    folders = [Path.home() / ".local/bin", Path.home() / ".cargo/bin"]
    if sys.platform == "darwin":
        folders += [Path("/opt/homebrew/bin"), Path("/usr/local/bin")]
    if os.name == "nt":
        programs = Path(os.environ.get("LOCALAPPDATA", "~"), "Programs", "Python").expanduser()
        folders += sorted(programs.glob("*"), reverse=True)
    return os.pathsep.join([*filter(None, [child_environment().get("PATH")]), *map(str, folders)])
