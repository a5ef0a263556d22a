"""The search for a Python or uv to make an environment with. On Windows and macOS ``sys.executable`` is QGIS."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .environment import child_environment
from .process import Child, EngineError
from .targets import TARGETS, VERSIONS

# Windows reports the computer's processor, which need not be the one that this Python was built for.
_DESCRIBE = """
import os, platform, sys, sysconfig
processor = sysconfig.get_platform().split("-")[-1] if os.name == "nt" else platform.machine()
if sys.maxsize < 2**32: processor = "32-bit"
program = os.path.realpath(getattr(sys, "_base_executable", sys.executable))
print("python|%d.%d|%s %s|%s" % (*sys.version_info[:2], sys.platform, processor, program), flush=True)
"""
_ADVICE = {
    "win32": "Install Python 3.12 from python.org, or uv",
    "darwin": "Install Python 3.12 from python.org or with Homebrew, or uv",
}
_LINUX_ADVICE = (
    f"Install Python {min(VERSIONS)} to {max(VERSIONS)} with its venv module (on Debian and Ubuntu, python3-venv), "
    "or uv"
)


def find_uv() -> str | None:
    """Return the program of uv, if the user has installed it."""
    return shutil.which("uv", path=_search_path())


@dataclass(frozen=True)
class Python:
    """A Python that has been asked about itself."""

    command: list[str]
    version: str  # blank if it does not run
    fault: str  # why it cannot hold the engine; blank if it seems able to
    program: str = ""  # the same for every command that leads to this Python

    def __str__(self) -> str:
        return " ".join(self.command)


def find_pythons(feedback: Any, named: str = "", earlier: Sequence[str] = ()) -> list[Python]:
    """Return the named Python; or else ``earlier`` and each that is found, once, with the preferred versions first."""
    commands = [[named]] if named else [list(earlier), *_candidates()]
    distinct: dict[str, Python] = {}
    for command in filter(None, commands):
        python = examined(command, "ensurepip, ssl, venv", feedback)
        distinct.setdefault(python.program or str(python), python)
    return sorted(distinct.values(), key=lambda each: (*VERSIONS, each.version).index(each.version))


def advice() -> str:
    """Return what to install on this system, where no Python serves."""
    return _ADVICE.get(sys.platform, _LINUX_ADVICE)


def examined(command: list[str], modules: str, feedback: Any) -> Python:
    """Ask a Python what it is. It has a fault if the lock does not cover it, or if it cannot import ``modules``."""
    try:
        child = Child([*command, "-c", f"{_DESCRIBE}import {modules}"])
    except EngineError as error:
        return Python(command, "", str(error))
    has_failed = child.follow(feedback)
    last_words = child.lines[-1] if child.lines else "it does not run"
    answer = next((line for line in child.lines if line.startswith("python|")), None)
    if answer is None:
        return Python(command, "", last_words)
    _, version, system, program = answer.split("|", 3)
    if system not in TARGETS:
        return Python(command, version, f"it is built for {system}, for which no libraries are locked", program)
    if version not in TARGETS[system]:
        locked = f"{min(TARGETS[system])} to {max(TARGETS[system])}"
        return Python(command, version, f"it is Python {version}, and the libraries are locked for {locked}", program)
    return Python(command, version, last_words if has_failed else "", program)


def _candidates() -> list[list[str]]:
    path = _search_path()
    commands = []
    if os.name == "nt" and (launcher := shutil.which("py", path=path)):
        commands += [[launcher, f"-{version}"] for version in (*VERSIONS, "3")]
    own = [sys.prefix, str(Path(sys.prefix, "bin")), str(Path(sys.executable or "/").parent / "bin")]
    names = [*(f"python{version}" for version in VERSIONS), "python3", "python"]
    found = [shutil.which(name, path=folder) for folder in (*own, *path.split(os.pathsep)) for name in names]
    distinct = {os.path.realpath(program): program for program in found if program}
    return [*commands, *([program] for program in distinct.values())]


def _search_path() -> str:
    """A program started from the desktop has a short PATH, so the usual places are added."""
    folders = [Path.home() / ".local/bin", Path.home() / ".cargo/bin"]
    if sys.platform == "darwin":
        folders += [Path("/opt/homebrew/bin"), Path("/usr/local/bin")]
        folders += sorted(Path("/Library/Frameworks/Python.framework/Versions").glob("3*/bin"), reverse=True)
    if os.name == "nt":
        # OSGeo4W resets PATH, so python.org's install manager, its older installers and the launcher are looked for.
        local = Path(os.environ.get("LOCALAPPDATA", "~")).expanduser()
        folders += [local / "Python" / "bin", *sorted(local.glob("Programs/Python/*"), reverse=True)]
        folders += sorted(Path(os.environ.get("PROGRAMFILES", "/")).glob("Python3*"), reverse=True)
        folders += [Path(os.environ.get("SYSTEMROOT", "/"))]
    return os.pathsep.join([*filter(None, [child_environment().get("PATH")]), *map(str, folders)])
